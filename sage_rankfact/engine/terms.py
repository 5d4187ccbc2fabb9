"""Polynomials as dictionaries from tuples of exponents to coefficients."""

from __future__ import annotations

from collections.abc import Mapping
from operator import sub

from sage.misc.misc_c import balanced_sum
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing_mpair,
    LaurentPolynomialRing_univariate,
)
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomial_libsingular
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .._compat import split_laurent
from .kinds import UnivariateRing

Exponents = tuple[int, ...]
Terms = Mapping[Exponents, RingElement]


#: The terms of so many polynomials with parameters are remembered.
REMEMBERED = 200

#: Sage takes quadratic time to convert a coefficient, so it gets pieces of so many terms.
PIECE = 32

#: Sage converts their coefficients from Singular term by term, so that is done only once.
_known: dict[int, tuple[RingElement, Terms]] = {}


def _is_slow_to_read(f: RingElement) -> bool:
    return type(f) is MPolynomial_libsingular and isinstance(f.base_ring(), FractionField_generic)


def _remember(f: RingElement, terms: Terms) -> None:
    if len(_known) >= REMEMBERED:
        del _known[next(iter(_known))]
    _known[id(f)] = f, terms


def terms_of(f: RingElement) -> dict[Exponents, RingElement]:
    """Return the coefficients of a polynomial, Laurent or in a G-algebra, by their exponents."""
    if known := _known.get(id(f)):
        return dict(known[1])
    if isinstance(f.parent(), (UnivariateRing, LaurentPolynomialRing_univariate)):
        return {(int(k),): c for k, c in f.dict().items()}
    if isinstance(f.parent(), LaurentPolynomialRing_mpair):
        top, lowest = split_laurent(f)
        return {tuple(map(sub, e, lowest)): c for e, c in terms_of(top).items()}
    if type(f) is MPolynomial_libsingular:  # a fifth of the time of its dictionary
        terms = dict(zip(f.exponents(as_ETuples=False), f.coefficients()))
    else:
        terms = {tuple(e): c for e, c in f.dict().items()} if f else {}
    if terms and _is_slow_to_read(f):
        _remember(f, dict(terms))
    return terms


def last_coefficient(f: RingElement) -> tuple[int, RingElement] | None:
    """Return the number of terms and the last coefficient, if all of them would be slow to read."""
    if id(f) in _known or not _is_slow_to_read(f):
        return None
    return f.number_of_terms(), f.monomial_coefficient(f.monomials()[-1])


def _constant(ring: Parent, f: RingElement) -> RingElement:
    """Return a polynomial in the parameters as an element of ``ring``, piece by piece."""
    P, items = f.parent(), list(f.dict().items())
    pieces = (P(dict(items[k : k + PIECE])) for k in range(0, len(items), PIECE))
    return balanced_sum([ring(ring.base_ring()(piece)) for piece in pieces])


def polynomial_of(ring: Parent, terms: Terms) -> RingElement:
    """Undo :func:`terms_of`."""
    if not terms or not ring.ngens():
        return ring(terms.get((), 0))
    if isinstance(ring, (UnivariateRing, LaurentPolynomialRing_univariate)):
        return ring({e[0]: c for e, c in terms.items()})
    if not _is_slow_to_read(ring.one()):
        return ring(dict(terms))
    terms = {tuple(e): c for e, value in terms.items() if (c := ring.base_ring()(value))}
    long = {e for e, c in terms.items() if c.numerator().number_of_terms() > PIECE}
    f = ring({e: c for e, c in terms.items() if e not in long}) if len(long) < len(terms) else 0
    for e in long:
        top, bottom = (_constant(ring, g) for g in (terms[e].numerator(), terms[e].denominator()))
        f += top // bottom * ring.monomial(*e)
    _remember(f := ring(f), terms)
    return f
