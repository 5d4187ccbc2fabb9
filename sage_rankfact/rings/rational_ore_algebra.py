"""
Ore algebras with rational functions as coefficients, such as `B_n(k)`.

Singular has no noncommuting coefficients. Each row is therefore cleared of its
denominators, and Groebner bases are taken in the polynomial algebra, in an order
that looks at the variables last. They remain Groebner bases after localization.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import comb
from typing import Any

from sage.misc.repr import repr_lincomb
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ..engine import ideals, singular
from ..engine.backends import Backend, from_rows, rows_of
from ..engine.g_algebras import from_terms, g_algebra, require_small_degree
from ..engine.terms import Exponents, Terms, terms_of
from .operator_algebra import Operator, named_powers, reversed_matrix
from .ore_algebra import OreAlgebra, act, ore_algebra
from .tower import fraction_hash


class RationalOperator(Operator):
    """An operator kept as a commutative polynomial in the operators, with coefficients on the left."""

    def _mul_(self, other: Operator) -> Operator:
        require_small_degree(self.degree() + other.degree())
        algebra, product = self.parent(), self._value.parent().zero()
        for exponents, c in self._terms().items():
            product += c * algebra._monomial_times(exponents, other._value)
        return self._new(product)

    def __hash__(self) -> int:
        algebra, terms = self.parent(), self._terms()
        if all(c.denominator().is_constant() for c in terms.values()):
            expanded = algebra._expanded(self, algebra._functions.one())
            return hash(algebra._polynomial_algebra._from_terms(expanded))
        if self.degree() == 0:
            return fraction_hash(self.coefficients()[0])
        return hash(frozenset(named_powers(algebra._monomial_names(), e) for e in terms))

    def _parts_of_coefficients(self) -> list[RingElement]:
        """Return the numerators and denominators, which count for the size of an answer."""
        return [f for c in self._value.coefficients() for f in (c.numerator(), c.denominator())]

    def _repr_(self) -> str:
        names, terms = self.parent()._monomial_names(), self._terms()

        def monomial(exponents: Exponents) -> str:
            return "*".join(x + f"^{k}" * (k > 1) for x, k in zip(names, exponents) if k) or "1"

        return repr_lincomb(
            [(e, terms[e]) for e in self.exponents()], repr_monomial=monomial, strip_one=True
        )


class RationalOreAlgebra(OreAlgebra):
    """An :class:`OreAlgebra` made with ``rational=True``."""

    Element = RationalOperator
    _is_rational = True

    def _monomial_names(self) -> Sequence[str]:
        return [action.name for action in self._actions]

    @cached_property
    def _symbols(self) -> Parent:
        names, fractions = self._monomial_names(), self._functions.fraction_field()
        return PolynomialRing(fractions, len(names), names, implementation="generic")

    @cached_property
    def _polynomial_algebra(self) -> OreAlgebra:
        return ore_algebra(self.base_ring(), self._variables, self._actions, rational=False)

    @cached_property
    def _gens(self) -> tuple[Operator, ...]:
        values = [*map(self._symbols, self._functions.gens()), *self._symbols.gens()]
        return tuple(self.element_class(self, value) for value in values)

    def _from_terms(self, terms: Terms) -> Operator:
        return self.element_class(self, self._symbols(dict(terms)))

    def _constant(self, c: RingElement) -> Operator:
        return self._from_terms({(0,) * len(self._actions): self._symbols.base_ring()(c)})

    def _element_constructor_(self, x: Any) -> Operator:
        if isinstance(x, RingElement) and self._symbols.base_ring().has_coerce_map_from(x.parent()):
            return self._constant(x)
        if isinstance(x, Operator) and x.parent() is self._polynomial_algebra:
            return self._from_terms(x.parent()._split(x))
        return super()._element_constructor_(x)

    def _coerce_map_from_(self, other: Parent) -> bool:
        if isinstance(other, FractionField_generic) and other is not self.base_ring():
            return self._symbols.base_ring().has_coerce_map_from(other)
        return super()._coerce_map_from_(other)

    def _split(self, f: Operator) -> dict[Exponents, RingElement]:
        return f._terms()

    def _monomial_times(self, exponents: Exponents, value: RingElement) -> RingElement:
        """Multiply on the left by a monomial in the operators, by Leibniz's rule."""
        fractions = self._symbols.base_ring()
        for (_, index, step), d, k in zip(self._actions, self._symbols.gens(), exponents):
            x = fractions.gen(index)
            if k and step is not None:
                shifted = {e: act(c, x, fractions(step), k) for e, c in value.dict().items()}
                value = d**k * self._symbols(shifted)
            elif k:
                derivative, value = value, d**k * value
                for j in range(1, k + 1):
                    terms = derivative.dict().items()
                    derivative = self._symbols({e: act(c, x, None) for e, c in terms})
                    value += comb(k, j) * d ** (k - j) * derivative
        return value

    def _reversed(self, f: Operator) -> Operator:
        reflected, functions = self._reflected(), self._functions
        images = [-x if i in reflected else x for i, x in enumerate(functions.gens())]
        return self.sum(
            self._reversed_monomial(e)
            * self._constant(functions(c.numerator()(*images)) / c.denominator()(*images))
            for e, c in f._terms().items()
        )

    def _cleared(self, A: Matrix) -> tuple[Matrix, list[Operator]]:
        """Return ``A`` with polynomial coefficients, and the factors that its rows took for it."""
        algebra, rows, factors = self._polynomial_algebra, [], []
        for row in rows_of(A):
            common = self._functions.one()
            for denominator in {c.denominator() for f in row for c in f._terms().values()}:
                common = ideals.lcm(common, denominator)
            factors.append(self._constant(common))
            rows.append([algebra._from_terms(self._expanded(f, common)) for f in row])
        return from_rows(algebra, rows, A.ncols()), factors

    def _expanded(self, f: Operator, common: RingElement) -> dict[Exponents, RingElement]:
        terms = {}
        for e, c in f._terms().items():
            cofactor = ideals.exact_quotient(common, c.denominator())
            for powers, constant in (cofactor * c.numerator()).dict().items():
                terms[((powers,) if len(self._variables) == 1 else tuple(powers)) + e] = constant
        return terms

    def _backend(self) -> Backend:
        return _RationalBackend(self)


def _leading(row: Sequence[Operator]) -> tuple[Exponents, int] | None:
    """Return the exponents and the position of the leading term of a row."""
    terms = [(f.exponents()[0], j) for j, f in enumerate(row) if f]
    return max(terms, key=lambda t: (sum(t[0]), [-k for k in t[0][::-1]], t[1]), default=None)


def _divides(small: tuple[Exponents, int], large: tuple[Exponents, int]) -> bool:
    return small[1] == large[1] and all(a <= b for a, b in zip(small[0], large[0]))


class _RationalBackend(Backend):
    def __init__(self, algebra: RationalOreAlgebra) -> None:
        self._algebra, self._inner = algebra, algebra._polynomial_algebra._backend()

    def _scaled_back(self, X: Matrix, factors: Sequence[Operator]) -> Matrix:
        """Turn combinations of cleared rows into combinations of the rows themselves."""
        rows = [[self._algebra(f) * q for f, q in zip(row, factors)] for row in rows_of(X)]
        return from_rows(self._algebra, rows, len(factors))

    def _polynomial_basis(self, A: Matrix) -> Matrix:
        """Return rows in the row module of ``A`` that are a minimal basis after localization."""
        B, algebra = self._algebra, A.base_ring()
        k, K = len(B._actions), B.base_ring()
        names = (*B._monomial_names(), *B._variables)
        G = g_algebra(K, names, B._commutation(K, operators_first=True), leading=k)
        zeros, n = (0,) * k, len(B._variables)

        def reordered(f: Operator) -> RingElement:
            parts = algebra._split(f).items()
            return (
                sum(
                    from_terms(G, {zeros + e[:n]: c for e, c in algebra(p)._terms().items()})
                    * from_terms(G, {powers + (0,) * n: K.one()})
                    for powers, p in parts
                )
                + G.zero()
            )

        basis = singular.groebner_basis(G, [list(map(reordered, row)) for row in rows_of(A)])
        rows = [[algebra._evaluate(names, terms_of(g)) for g in row] for row in basis]
        leads = [lead for row in rows if (lead := _leading([B(f) for f in row]))]
        minimal = [
            rows[leads.index(lead)]
            for lead in dict.fromkeys(leads)
            if not any(other != lead and _divides(other, lead) for other in leads)
        ]
        return from_rows(algebra, minimal, A.ncols())

    def _divide(self, basis: Matrix, B: Matrix) -> tuple[Matrix, Matrix]:
        """Return the quotients and the remainders of the rows of ``B``."""
        algebra, divisors = self._algebra, rows_of(basis)
        leads = [_leading(row) for row in divisors]
        quotients, remainders = [], []
        for row in rows_of(B):
            quotient, remainder = [algebra.zero()] * len(divisors), [algebra.zero()] * len(row)
            while (lead := _leading(row)) is not None:
                exponents, j = lead
                c = row[j]._terms()[exponents]
                i = next((i for i, own in enumerate(leads) if own and _divides(own, lead)), None)
                if i is None:
                    term = algebra._from_terms({exponents: c})
                    row[j], remainder[j] = row[j] - term, remainder[j] + term
                    continue
                shift = tuple(a - b for a, b in zip(exponents, leads[i][0]))  # type: ignore[index]
                multiple = [algebra._from_terms({shift: 1}) * f for f in divisors[i]]
                c /= multiple[j]._terms()[exponents]
                row = [f - algebra._constant(c) * g for f, g in zip(row, multiple)]
                quotient[i] += algebra._from_terms({shift: c})
            quotients.append(quotient)
            remainders.append(remainder)
        return from_rows(algebra, quotients, len(divisors)), from_rows(
            algebra, remainders, B.ncols()
        )

    def groebner_basis(self, A: Matrix) -> Matrix:
        return self._polynomial_basis(self._algebra._cleared(A)[0]).change_ring(self._algebra)

    def leading_terms(self, basis: Matrix) -> list[tuple[int, RingElement]]:
        leads = ((row, _leading(row)) for row in rows_of(basis))
        return [(lead[1], row[lead[1]].coefficients()[0]) for row, lead in leads if lead]

    def leading_exponents(self, basis: Matrix) -> list[tuple[int, Exponents]]:
        return [lead[::-1] for lead in map(_leading, rows_of(basis)) if lead]

    def reduce(self, basis: Matrix, B: Matrix) -> Matrix:
        return self._divide(basis, B)[1]

    def syzygies(self, A: Matrix) -> Matrix:
        cleared, factors = self._algebra._cleared(A)
        return self._scaled_back(self._inner.syzygies(cleared), factors)

    def _cofactors(self, A: Matrix, B: Matrix) -> Matrix:
        cleared, factors = self._algebra._cleared(A)
        basis = self._polynomial_basis(cleared)
        quotients = self._divide(basis.change_ring(self._algebra), B)[0]
        return quotients * self._scaled_back(self._inner._cofactors(cleared, basis), factors)

    def involution(self, A: Matrix) -> Matrix:
        return reversed_matrix(A)
