"""Freeness over orders of number fields, by the ideal class of the determinant (Steinitz)."""

from __future__ import annotations

from collections.abc import Callable

from sage.rings import abc
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ...engine import ideals
from ...engine.covers import cover_of

#: Past this discriminant, a proved class group may take long.
LARGEST_DISCRIMINANT = 10**9


def as_order(ring: Parent) -> tuple[Parent, Callable[[RingElement], RingElement]] | None:
    """Return the order of a number field that ``ring`` is, with the map to it, if that is evident."""
    if isinstance(ring, abc.Order):
        return (ring, ring) if ring.number_field().is_absolute() else None
    cover = cover_of(ring)
    if cover.ring.base_ring() is not ZZ or not cover.ring.ngens() == len(cover.relations) == 1:
        return None

    def univariate(f: RingElement) -> RingElement:
        return ZZ["a"]({e[0]: c for e, c in f.dict().items()})

    modulus = univariate(cover.relations[0])
    if modulus.degree() < 2 or not modulus.is_monic() or not modulus.is_irreducible():
        return None
    K = NumberField(modulus, "a")
    return K.order(K.gen()), lambda f: univariate(cover.up(f))(K.gen())


def is_free(Q: Matrix) -> bool | None:
    """
    Return whether the rows of ``Q`` span a free module, or ``None`` if that stays open.

    The module must be projective, the columns independent, and the ring one for :func:`as_order`.
    """
    order, embed = as_order(Q.base_ring())  # type: ignore[misc]
    if abs(order.discriminant()) > LARGEST_DISCRIMINANT:
        return None
    K = order.number_field()
    if not K.ideal([K(embed(f)) for f in ideals.minors(Q, Q.ncols())]).is_principal():
        return False
    return order.is_maximal() or None
