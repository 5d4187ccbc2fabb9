"""The primitives on row modules over operator algebras."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from . import singular
from .backends import Backend, SingularBackend, backend_of, from_rows, rows_of
from .covers import Cover
from .terms import Exponents, Terms

MatrixMap = Callable[[Matrix], Matrix]


class OperatorBackend(SingularBackend):
    """Groebner bases over an algebra whose cover is one of Singular's G-algebras."""

    def __init__(self, algebra: Parent, cover: Cover, involution: MatrixMap) -> None:
        super().__init__(algebra, cover)
        self._involution = involution

    def involution(self, A: Matrix) -> Matrix:
        return self._involution(A)


class Fractions(NamedTuple):
    """How an algebra with rational coefficients comes from its ``polynomial_algebra``."""

    polynomial_algebra: Parent
    #: Makes a cover of the polynomial algebra whose term order looks at the variables last.
    variables_last: Callable[[], Cover]
    #: Returns a matrix over the polynomial algebra, and the factors that its rows took for it.
    cleared: Callable[[Matrix], tuple[Matrix, Sequence[RingElement]]]
    #: The rational function on each monomial in the operators, and the way back.
    terms: Callable[[RingElement], Terms]
    element: Callable[[Terms], RingElement]


def _leading(row: Sequence[RingElement]) -> tuple[Exponents, int] | None:
    """Return the exponents and the position of the leading term of a row."""
    terms = [(f.exponents()[0], j) for j, f in enumerate(row) if f]
    return max(terms, key=lambda t: (sum(t[0]), [-k for k in t[0][::-1]], t[1]), default=None)


def _divides(small: tuple[Exponents, int], large: tuple[Exponents, int]) -> bool:
    return small[1] == large[1] and all(a <= b for a, b in zip(small[0], large[0]))


class RationalBackend(Backend):
    """
    Groebner bases over an Ore algebra with rational functions as coefficients, such as `B_n(k)`.

    Singular has no noncommuting coefficients. Each row is therefore cleared of its
    denominators, and Groebner bases are taken in the polynomial algebra, in an order
    that looks at the variables last. They remain Groebner bases after localization.
    """

    def __init__(self, algebra: Parent, fractions: Fractions, involution: MatrixMap) -> None:
        self._algebra, self._fractions, self._involution = algebra, fractions, involution
        self._inner = backend_of(fractions.polynomial_algebra)

    def involution(self, A: Matrix) -> Matrix:
        return self._involution(A)

    def _polynomial_basis(self, A: Matrix) -> Matrix:
        """Return rows in the row module of ``A`` that are a minimal basis after localization."""
        cover = self._fractions.variables_last()
        basis = singular.groebner_basis(
            cover.ring, [list(map(cover.up, row)) for row in rows_of(A)]
        )
        rows = [list(map(cover.down, row)) for row in basis]
        leads = [lead for row in rows if (lead := _leading(list(map(self._algebra, row))))]
        minimal = [
            rows[leads.index(lead)]
            for lead in dict.fromkeys(leads)
            if not any(other != lead and _divides(other, lead) for other in leads)
        ]
        return from_rows(A.base_ring(), minimal, A.ncols())

    def _scaled_back(self, X: Matrix, factors: Sequence[RingElement]) -> Matrix:
        """Turn combinations of cleared rows into combinations of the rows themselves."""
        rows = [[self._algebra(f) * q for f, q in zip(row, factors)] for row in rows_of(X)]
        return from_rows(self._algebra, rows, len(factors))

    def _divide(self, basis: Matrix, B: Matrix) -> tuple[Matrix, Matrix]:
        """Return the quotients and the remainders of the rows of ``B``."""
        algebra, divisors = self._algebra, rows_of(basis)
        terms, element = self._fractions.terms, self._fractions.element
        leads = [_leading(row) for row in divisors]
        quotients, remainders = [], []
        for row in rows_of(B):
            quotient, remainder = [algebra.zero()] * len(divisors), [algebra.zero()] * len(row)
            while (lead := _leading(row)) is not None:
                exponents, j = lead
                c = terms(row[j])[exponents]
                i = next((i for i, own in enumerate(leads) if own and _divides(own, lead)), None)
                if i is None:
                    term = element({exponents: c})
                    row[j], remainder[j] = row[j] - term, remainder[j] + term
                    continue
                shift = tuple(a - b for a, b in zip(exponents, leads[i][0]))  # type: ignore[index]
                multiple = [element({shift: 1}) * f for f in divisors[i]]
                c /= terms(multiple[j])[exponents]
                constant = element({(0,) * len(shift): c})
                row = [f - constant * g for f, g in zip(row, multiple)]
                quotient[i] += element({shift: c})
            quotients.append(quotient)
            remainders.append(remainder)
        return from_rows(algebra, quotients, len(divisors)), from_rows(
            algebra, remainders, B.ncols()
        )

    def groebner_basis(self, A: Matrix) -> Matrix:
        return self._polynomial_basis(self._fractions.cleared(A)[0]).change_ring(self._algebra)

    def leading_terms(self, basis: Matrix) -> list[tuple[int, RingElement]]:
        leads = ((row, _leading(row)) for row in rows_of(basis))
        return [(lead[1], row[lead[1]].coefficients()[0]) for row, lead in leads if lead]

    def leading_exponents(self, basis: Matrix) -> list[tuple[int, Exponents]]:
        return [lead[::-1] for lead in map(_leading, rows_of(basis)) if lead]

    def reduce(self, basis: Matrix, B: Matrix) -> Matrix:
        return self._divide(basis, B)[1]

    def syzygies(self, A: Matrix) -> Matrix:
        cleared, factors = self._fractions.cleared(A)
        return self._scaled_back(self._inner.syzygies(cleared), factors)

    def cofactors(self, A: Matrix, B: Matrix) -> Matrix:
        cleared, factors = self._fractions.cleared(A)
        basis = self._polynomial_basis(cleared)
        quotients = self._divide(basis.change_ring(self._algebra), B)[0]
        return quotients * self._scaled_back(self._inner.cofactors(cleared, basis), factors)
