"""Polynomials as dictionaries from tuples of exponents to coefficients."""

from __future__ import annotations

from collections.abc import Mapping

from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_univariate
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .kinds import UnivariateRing

Exponents = tuple[int, ...]
Terms = Mapping[Exponents, RingElement]


def terms_of(f: RingElement) -> dict[Exponents, RingElement]:
    """Return the coefficients of a polynomial, Laurent or in a G-algebra, by their exponents."""
    if isinstance(f.parent(), (UnivariateRing, LaurentPolynomialRing_univariate)):
        return {(int(k),): c for k, c in f.dict().items()}
    return {tuple(e): c for e, c in f.dict().items()} if f else {}


def polynomial_of(ring: Parent, terms: Terms) -> RingElement:
    """Undo :func:`terms_of`."""
    if not terms or not ring.ngens():
        return ring(terms.get((), 0))
    if isinstance(ring, (UnivariateRing, LaurentPolynomialRing_univariate)):
        return ring({e[0]: c for e, c in terms.items()})
    return ring(dict(terms))
