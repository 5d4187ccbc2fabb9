"""
Parameters as variables: matrices over ``k(a)[x]`` as matrices over ``k[x, a]``, row by row.

Singular cancels a gcd in each operation on a coefficient that has parameters. Here it cancels none.
The generator of a number field becomes a variable in the same way.
"""

from __future__ import annotations

from functools import lru_cache

from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from .backends import from_rows, rows_of
from .covers import free_ring, layers_of
from .fractions import AlgebraicFractions, Fractions, fractions_of, is_number_field
from .kinds import is_polynomial_ring
from .terms import Exponents, last_coefficient, terms_of


class Unfolding:
    """Polynomials over a field of parameters, and a ``ring`` whose last variables are these."""

    def __init__(self, original: Parent, fractions: Fractions) -> None:
        self.original, self.fractions, self._layer = original, fractions, layers_of(original)
        self.variables = self._layer.variables
        self.ring = free_ring(fractions.constants, self.variables + fractions.ring.ngens())

    def _sampled(self, f: RingElement) -> tuple[int, RingElement]:
        return last_coefficient(f) or (len(c := list(self._layer.terms(f).values())), c[-1])

    def length(self, A: Matrix) -> int:
        """Return about how many terms the longest entry has here, judging by one coefficient."""
        parts = (
            (k, self.fractions.parts(c)) for k, c in map(self._sampled, filter(None, A.list()))
        )
        return max((k * sum(g.number_of_terms() for g in pair) for k, pair in parts), default=0)

    def up(self, A: Matrix) -> tuple[Matrix, list[RingElement]]:
        """Return ``A`` with each row multiplied by its denominator, and these."""
        rows, scales = [], []
        for row in rows_of(A):
            terms = list(map(self._layer.terms, row))
            tops, scale = self.fractions.cleared(c for f in terms for c in f.values())
            numerators = map(terms_of, tops)
            entries = ({e + d: c for e in f for d, c in next(numerators).items()} for f in terms)
            rows.append(list(map(self.ring, entries)))
            scales.append(scale)
        return from_rows(self.ring, rows, A.ncols()), scales

    def coefficients(self, f: RingElement) -> dict[Exponents, RingElement]:
        """Return the polynomials in the parameters by which the monomials occur."""
        parts: dict[Exponents, dict[Exponents, RingElement]] = {}
        for e, c in terms_of(f).items():
            parts.setdefault(e[: self.variables], {})[e[self.variables :]] = c
        return {e: self.fractions.ring(part) for e, part in parts.items()}

    def down(self, f: RingElement, bottom: RingElement) -> RingElement:
        """Return ``f`` in the original ring, divided by a polynomial in the parameters."""
        values = ((e, self.fractions.quotient(c, bottom)) for e, c in self.coefficients(f).items())
        return self._layer.element({e: c for e, c in values if c})


@lru_cache(maxsize=64)
def _cached(ring: Parent, _identity_of_ring: int) -> Unfolding | None:
    base = ring
    while is_polynomial_ring(base):
        base = base.base_ring()
    if base is ring or not (fractions_of(base) or is_number_field(base)):
        return None
    K = layers_of(ring).base
    fractions = AlgebraicFractions(K) if is_number_field(K) else fractions_of(K)
    return Unfolding(ring, fractions) if fractions and layers_of(ring).variables else None


def unfolding_of(ring: Parent) -> Unfolding | None:
    """Return the unfolding of polynomials over parameters or a number field, or else ``None``."""
    return _cached(ring, id(ring))
