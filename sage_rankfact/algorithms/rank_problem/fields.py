"""The field of a problem, and its embeddings into the fields of sample solutions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.categories.fields import Fields
from sage.categories.number_fields import NumberFields
from sage.rings.algebraic_closure_finite_field import AlgebraicClosureFiniteField_generic
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.qqbar import QQbar
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...engine.kinds import require_exact

Embedding = Callable[[RingElement], RingElement]


def field_of_fractions(ring: Parent) -> Parent:
    """Return the smallest field that contains an exact ring."""
    require_exact(ring)
    if not ring.is_integral_domain():
        raise TypeError(f"the entries must lie in a field, but {ring} has zero divisors")
    if ring.characteristic() and ring.is_finite() and ring.order() == ring.characteristic():
        return GF(ring.order())
    return ring.fraction_field()


def common_field(rings: Sequence[Parent]) -> Parent:
    """Return the one among the fields of ``rings`` that contains all of them."""
    fields = [field_of_fractions(ring) for ring in rings]
    for field in fields:
        if all(field.has_coerce_map_from(ring) or field is own for ring, own in zip(rings, fields)):
            return field
    names = " and ".join(dict.fromkeys(map(str, rings)))
    raise TypeError(f"the entries lie in different fields, {names}; convert them to one field")


def is_algebraically_closed(field: Parent) -> bool:
    """Return whether ``field`` is one of the algebraic closures that Sage computes in."""
    return field is QQbar or isinstance(field, AlgebraicClosureFiniteField_generic)


def embedding(K: Parent, F: Any) -> Embedding:
    """Return the coercion of ``K`` into ``F``, or else always the same embedding."""
    if F not in Fields():
        raise TypeError(f"expected a field, not {F}")
    if not F.is_exact():
        raise TypeError(f"{F} is not exact; use AA or QQbar")
    if F.has_coerce_map_from(K):
        return F
    if K.characteristic() == F.characteristic():
        if K in NumberFields():
            found = list(K.embeddings(F))
            if F is QQbar:  # a square root of -1 goes to I, as Lee's transformation assumes
                found.sort(key=lambda embed: -embed(K.gen()).imag())
            if found:
                return found[0]
        elif K.is_finite():
            for root in sorted(K.modulus().change_ring(F).roots(multiplicities=False), key=str):
                return lambda c: F(c.polynomial()(root))  # noqa: B023
    raise TypeError(f"{F} does not contain the field of the problem, {K}")
