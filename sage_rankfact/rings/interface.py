"""
What algorithms may ask of elements and of operator algebras, beyond their public methods.

These are functions because every method without an underscore is promised to users. Groebner
bases come from ``engine.backends``, and the theorems that hold over a ring from ``structure``.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ..engine.g_algebras import Relation, eliminate
from ..engine.terms import Terms, terms_of
from .operator_algebra import OperatorAlgebra
from .operators import Operator, RationalOperator
from .ore_algebra import OreAlgebra, RationalOreAlgebra

# Elements of any ring. Sage's polynomials have no common class, so they are known by their methods.


def has_exponents(f: RingElement) -> bool:
    """Return whether ``f`` is a sum of monomials: a polynomial, Laurent or not, or an operator."""
    return hasattr(f, "exponents")


def terms_in(f: RingElement) -> int:
    """Return the number of terms of a polynomial or an operator; one for anything else."""
    if hasattr(f, "number_of_terms"):
        return f.number_of_terms()
    if isinstance(f, RationalOperator):
        return sum(map(terms_in, f._parts_of_coefficients())) - len(f.exponents())
    return len(f.exponents()) if hasattr(f, "exponents") else int(bool(f))


def full_degree(f: RingElement) -> int:
    """Return the degree of a nonzero ``f``, plus that of the rational coefficients of an operator."""
    if isinstance(f, RationalOperator):
        return f.degree() + max(part.degree() for part in f._parts_of_coefficients())
    return f.degree() if hasattr(f, "exponents") else 0


def coefficients_in(entries: Sequence[RingElement]) -> tuple[list[RingElement], RingElement]:
    """Return the coefficients of nonzero sums of monomials, and the leading one of the first."""
    coefficients, first = [c for f in entries for c in f.coefficients()], entries[0]
    return coefficients, first.lc() if hasattr(first, "lc") else coefficients[0]


# Any ring.


def is_rational(ring: Parent) -> bool:
    """Return whether ``ring`` is an Ore algebra whose coefficients are rational functions."""
    return isinstance(ring, RationalOreAlgebra)


def commutation_rules(ring: Parent) -> Sequence[Relation]:
    """Return a rule for each pair of generators that do not commute."""
    return ring._relations if isinstance(ring, OperatorAlgebra) else ()


def cleared(A: Matrix) -> tuple[Matrix, list[RingElement]]:
    """Return ``A`` without rational coefficients, and the units that its rows took for it."""
    ring = A.base_ring()
    return ring._cleared(A) if is_rational(ring) else (A, [ring.one()] * A.nrows())


# Operator algebras. With rational coefficients, only the operators have exponents.


def exponent_count(algebra: OperatorAlgebra) -> int:
    """Return the number of exponents in a monomial."""
    return len(algebra._monomial_names())


def operator_terms(f: Operator) -> Terms:
    """Return the coefficient of each ordered monomial of ``f``."""
    return f._terms()


def operator_from(algebra: OperatorAlgebra, terms: Terms) -> Operator:
    """Undo :func:`operator_terms`."""
    return algebra._from_terms(terms)


def in_all_generators(algebra: OperatorAlgebra, terms: Terms) -> Operator:
    """Return the operator with these terms, in which the variables always have exponents too."""
    return algebra._evaluate(algebra.variable_names(), terms)


# Ore algebras.


def function_ring(algebra: OreAlgebra) -> Parent:
    """Return the polynomials in the variables."""
    return algebra._functions


def shift_names(algebra: OreAlgebra) -> list[str]:
    """Return the names of the shifts and the delays."""
    return [action.name for action in algebra._actions if action.step is not None]


def coefficient_functions(f: Operator) -> Terms:
    """Return the function of the variables that multiplies each monomial in the operators."""
    return f.parent()._split(f)


def left_ideal_part(
    algebra: OreAlgebra, generators: Sequence[Operator], kept: Sequence[int]
) -> list[Operator]:
    """Return the part of a left ideal in the generators ``kept``. Coefficients are polynomial."""
    found = eliminate(algebra._plural, [f._value for f in generators], kept)
    return [algebra._from_terms(terms_of(f)) for f in found]
