"""
Laurent polynomials: polynomials over a field or the integers, with some variables inverted.

Sage's Laurent rings are such, as are towers like ``K[x, 1/x][y]`` and localizations at monomials.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from operator import sub
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ..engine.backends import from_rows, rows_of
from ..engine.covers import layers_of
from ..engine.kinds import has_variables, is_field_of_constants, is_laurent_ring, is_polynomial_ring
from ..engine.layers import Layer
from ..engine.terms import Exponents, Terms, polynomial_of, terms_of
from ..rings.structure import is_commutative, unlocalized


class Torus(NamedTuple):
    """The ``terms`` of an ``element``, whose exponents may be negative in the places ``inverted``."""

    base: Parent
    variables: int
    inverted: tuple[int, ...]
    terms: Callable[[RingElement], Terms]
    element: Callable[[Terms], RingElement]

    def monomial(self, exponents: Iterable[int]) -> RingElement:
        """Return the monomial with these exponents."""
        return self.element({tuple(exponents): self.base.one()})

    def is_unit_term(self, e: Exponents, c: RingElement) -> bool:
        """Return whether the term with exponents ``e`` and coefficient ``c`` is invertible."""
        return c.is_unit() and not any(k for i, k in enumerate(e) if i not in self.inverted)

    def inverse(self, f: RingElement) -> RingElement | None:
        """Return the inverse of ``f``, or ``None`` if it has none."""
        if len(terms := self.terms(f)) != 1:
            return None
        ((e, c),) = terms.items()
        if not self.is_unit_term(e, c):
            return None
        return self.element({tuple(-k for k in e): self.base(~c)})

    def lowest(self, exponents: Iterable[Exponents]) -> Exponents:
        """Return the exponents of the largest unit that leaves polynomials when divided out."""
        least = [min(powers) for powers in zip(*exponents)] or [0] * self.variables
        return tuple(k if i in self.inverted else 0 for i, k in enumerate(least))

    def stripped(self, f: RingElement) -> RingElement:
        """Return the polynomial that is ``f`` up to a unit, and has no invertible factor."""
        terms = self.terms(f)
        lowest = self.lowest(terms)
        return self.element({tuple(map(sub, e, lowest)): c for e, c in terms.items()})

    def unit_between(self, f: RingElement, g: RingElement) -> RingElement:
        """Return ``f / g``, given that it is a single term."""
        (e, c), (d, b) = (max(self.terms(h).items()) for h in (f, g))
        return self.element({tuple(map(sub, e, d)): self.base(c / b)})


def _inverted_monomials(layer: Layer) -> dict[int, Exponents] | None:
    """Return each relation ``t m - 1`` as the place of `t` and the exponents of ``t m``."""
    found: dict[int, Exponents] = {}
    for relation in layer.relations:
        e = max(relation)
        if len(relation) != 2 or any(min(relation)) or sum(relation.values()):
            return None
        t = max(i for i, k in enumerate(e) if k)
        if e[t] != 1 or not relation[e].is_unit() or any(e[s] for s in found):
            return None
        found[t] = e
    return found


def _without_inverses(layer: Layer, monomials: dict[int, Exponents]) -> Torus:
    """Write the variables that stand for the inverses of ``monomials`` as negative exponents."""
    kept = [i for i in range(layer.variables) if i not in monomials]

    def terms(f: RingElement) -> Terms:
        result: dict[Exponents, RingElement] = {}
        for e, c in layer.terms(f).items():
            key = tuple(e[i] - sum(e[t] * m[i] for t, m in monomials.items()) for i in kept)
            result[key] = result.get(key, 0) + c
        return {e: c for e, c in result.items() if c}

    def covered(exponents: Exponents) -> Exponents:
        given = dict(zip(kept, exponents))
        e = [given.get(i, 0) for i in range(layer.variables)]
        for m in monomials.values():
            power = max(-(a // k) for a, k in zip(e, m) if k)
            e = [a + max(power, 0) * k for a, k in zip(e, m)]
        return tuple(e)

    inverted = tuple(k for k, i in enumerate(kept) if any(m[i] for m in monomials.values()))
    return Torus(
        layer.base,
        len(kept),
        inverted,
        terms,
        lambda terms: layer.element({covered(e): c for e, c in terms.items()}),
    )


@lru_cache(maxsize=64, typed=True)
def _cached_torus(ring: Parent, _identity_of_ring: int) -> Torus | None:
    K = ring
    while has_variables(K) and (is_polynomial_ring(K) or unlocalized(K) is not K):
        K = K.base_ring() if is_polynomial_ring(K) else unlocalized(K)
    if not (K is ZZ or is_field_of_constants(K)) or not ring.is_exact():
        return None
    layer = layers_of(ring)
    if is_laurent_ring(ring) and layer.base is ring.base_ring():
        n = ring.ngens()
        return Torus(layer.base, n, tuple(range(n)), terms_of, partial(polynomial_of, ring))
    monomials = _inverted_monomials(layer)
    return _without_inverses(layer, monomials) if monomials else None


def is_laurent(ring: Parent) -> bool:
    """Return whether ``ring`` consists of polynomials in which some variables are inverted."""
    return is_commutative(ring) and _cached_torus(ring, id(ring)) is not None


def torus_of(ring: Parent) -> Torus:
    """Return the terms and the units of a ring that :func:`is_laurent`, or of polynomials."""
    if (torus := _cached_torus(ring, id(ring))) is not None:
        return torus
    layer = layers_of(ring)
    return Torus(layer.base, layer.variables, (), layer.terms, layer.element)


def scaled(
    A: Matrix, rows: Sequence[RingElement] = (), columns: Sequence[RingElement] = ()
) -> Matrix:
    """Return ``A`` with its ``rows`` and its ``columns`` multiplied by these factors, if given."""
    entries = rows_of(A)
    if rows:
        entries = [[u * f for f in row] for u, row in zip(rows, entries)]
    if columns:
        entries = [[u * f for u, f in zip(columns, row)] for row in entries]
    return from_rows(A.base_ring(), entries, A.ncols())


def length(A: Matrix) -> int:
    """Return the number of terms in a Laurent matrix."""
    torus, ring = torus_of(A.base_ring()), A.base_ring()
    if is_laurent_ring(ring) and ring.base_ring() is torus.base:
        return sum(f.number_of_terms() for f in A.list())
    return sum(len(torus.terms(f)) for f in A.list())
