"""
Idempotents in a finite-dimensional space of endomorphisms.

If the minimal polynomial of an element has coprime factors, a polynomial in it is idempotent. In
a space that is an algebra, nearly any element will do. In another, hardly any has a minimal
polynomial, and the quadratic equations of an idempotent are solved instead.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement, islice, permutations
from math import inf

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement

from ..._compat import inverse_modulo
from ...engine import ideals
from ...engine.backends import column_of
from ...engine.covers import free_ring
from ...engine.linear import as_columns
from ...engine.products import product
from ...engine.seeding import seeded_by
from ...linalg.sides import identity_like
from ...solvers.budgets import bounded_basis, budget_for
from .coordinates import coordinates_of, entries_of
from .sparse import Sparse

#: So many basis elements, sums, products and random elements are tried, of each.
TRIES = 24

#: Quadratic equations are solved in so many unknowns.
MOST_UNKNOWNS = 12

#: The values that an unknown is given if the equations leave it free.
VALUES = (0, 1, -1, 2)


class Endomorphisms:
    """The span of a ``basis`` of square matrices, which may be taken modulo relations."""

    def __init__(
        self, basis: Sequence[Matrix], reduced: Callable[[Matrix], Matrix] = lambda Z: Z
    ) -> None:
        self._basis, self._reduced = list(basis), reduced
        self._coordinates = coordinates_of(basis[0].base_ring())
        self._one = reduced(identity_like(basis[0], basis[0].nrows()))
        self._random = seeded_by(f for Z in basis for f in Z.list())

    def _times(self, Y: Matrix, Z: Matrix) -> Matrix:
        return self._reduced(product(Y, Z))

    def _combination(self, coefficients: Sequence[RingElement], terms: Sequence[Matrix]) -> Matrix:
        entries = [self._one.base_ring().zero()] * self._one.nrows() ** 2
        for c, Z in zip(coefficients, terms):
            if c and (scalar := self._coordinates.scalar(c)):
                entries = [f + scalar * g if g else f for f, g in zip(entries, Z.list())]
        return self._one.new_matrix(entries=entries)

    def _vectors(self, elements: Sequence[Matrix]) -> list[Sparse]:
        return self._coordinates.vectors(list(map(entries_of, elements)))

    def _outgrows(self, Z: Matrix, ceiling: float) -> bool:
        """Return whether the sum of the rows of a low power shows a degree above the ``ceiling``."""
        row = Z.new_matrix(1, Z.nrows(), [1] * Z.nrows())
        return any(
            self._coordinates.full_degree(row := self._times(row, Z)) > ceiling for _ in range(4)
        )

    def _from_powers(self, Z: Matrix, most: int, ceiling: float) -> Matrix | None:
        """Return an idempotent polynomial in ``Z``, unless its powers outgrow the bounds."""
        if ceiling < inf and self._outgrows(Z, ceiling):
            return None
        powers, degree = [self._one, Z], self._coordinates.full_degree
        while (relation := self._coordinates.expressed(self._vectors(powers))) is None:
            if len(powers) > most or degree(power := self._times(powers[-1], Z)) > ceiling:
                return None
            powers.append(power)
        line = PolynomialRing(self._coordinates.field, "rankfact_t")
        minimal = line({**relation, len(powers) - 1: 1})
        factors = ideals.univariate_factors(minimal) if minimal.degree() > 1 else []
        if len(factors) < 2:
            return None
        first = minimal.gcd(min(factors, key=lambda f: f.degree()) ** minimal.degree())
        return self._combination((first * inverse_modulo(first, minimal // first)).list(), powers)

    def _short_basis(self) -> list[Matrix]:
        """Equal summands give a matrix algebra. Over ``QQ``, only its short elements tend to split."""
        if self._coordinates.field is not QQ or not 3 < len(self._basis) <= TRIES:
            return self._basis
        columns = as_columns(self._vectors(self._basis), QQ)[0]
        lattice = columns.__pari__().matrixqz(-2)
        short = matrix(ZZ, (lattice * lattice.qflll()).sage())
        return [self._combination(row, self._basis) for row in columns.solve_right(short).columns()]

    def _candidates(self, is_algebra: bool) -> Iterator[Matrix]:
        yield from self._basis[:TRIES]
        if is_algebra and len(self._basis) > 2:
            short = self._short_basis()
            yield from short if short is not self._basis else ()
            for _ in range(4 if self._coordinates.field.characteristic() == 0 else TRIES):
                yield self._combination([self._scalar() for _ in short], short)
            yield from (self._times(*pair) for pair in islice(permutations(short, 2), TRIES))
            for Y, Z in islice(combinations(short, 2), TRIES):
                yield from (Y + Z, Y - Z)

    def _scalar(self) -> RingElement:
        K, draw = self._coordinates.field, self._random.randint
        if K.is_finite():
            return K.sum(draw(0, K.characteristic()) * K.gen() ** k for k in range(K.degree()))
        return K(draw(-5, 5))

    def by_minimal_polynomials(self, most: int, ceiling: float = inf) -> Iterator[Matrix]:
        """
        Yield idempotents other than 0 and 1, from elements of degree at ``most`` over the field.

        Unless the space is an algebra, the entries of their powers need a ``ceiling`` on the degree.
        """
        for Z in self._candidates(ceiling == inf) if len(self._basis) > 1 else ():
            if (found := self._from_powers(Z, most, ceiling)) is not None:
                yield found

    def _equations(self, basis: Sequence[Matrix], unknowns: Sequence[RingElement]) -> list:
        """Return the coefficients of ``Z^2 - Z``, for ``Z`` with these coefficients."""
        elements, monomials = [-Z for Z in basis], list(unknowns)
        for i, j in combinations_with_replacement(range(len(basis)), 2):
            Y, Z = basis[i], basis[j]
            elements.append(self._times(Y, Z) + self._times(Z, Y) if i < j else self._times(Y, Y))
            monomials.append(unknowns[i] * unknowns[j])
        sums: dict = defaultdict(unknowns[0].parent().zero)
        for monomial, vector in zip(monomials, self._vectors(elements)):
            for key, c in vector.items():
                sums[key] += c * monomial
        return list(dict.fromkeys(f / f.lc() for f in sums.values()))

    def _with_constant_trace(self, size: int) -> list[Matrix]:
        """Return a basis of the elements whose first ``size`` diagonal entries sum to a constant."""
        traces = [self._one[0, 0], *(sum(Z[i, i] for i in range(size)) for Z in self._basis)]
        return [
            self._combination([found.get(k + 1, 0) for k in range(len(self._basis))], self._basis)
            for found in self._coordinates.relations([{0: f} if f else {} for f in traces])
        ]

    def by_equations(self, trace_size: int = 0) -> Iterator[Matrix]:
        """Yield a solution of ``Z^2 = Z`` other than 0 and 1, if one is found within the budget."""
        given = [self._one, *(self._with_constant_trace(trace_size) if trace_size else self._basis)]
        basis = [given[k] for k in self._coordinates.independent(list(map(entries_of, given)))]
        if not 1 < len(basis) <= MOST_UNKNOWNS:
            return
        ring = free_ring(self._coordinates.field, len(basis) + 1)
        *unknowns, inverse = ring.gens()[::-1]
        equations = _consistent(self._equations(basis, unknowns), [])
        # Some coefficient beside that of 1 is not zero. The last such should come early.
        for k in range(1, len(basis)) if equations else ():
            if not ideals.remainders(ring, equations, [unknowns[k] ** 2])[0]:
                continue
            found = _consistent(equations, [*unknowns[k + 1 :], unknowns[k] * inverse - 1])
            if found and (point := _point(found, unknowns[::-1])) is not None:
                yield self._combination(point[::-1], basis)
                return


def _consistent(basis: Sequence[RingElement], more: Sequence[RingElement]) -> list[RingElement]:
    """Return a Groebner basis with ``more`` equations; none if it is 1 or over the budget."""
    ring = basis[0].parent()
    equations = column_of(ring, ideals.echelonized(ring, [*basis, *more]))
    found = bounded_basis(equations, budget_for(equations))
    return (
        found.rows.list()
        if found.is_complete and not ideals.is_unit_ideal(found.rows.list())
        else []
    )


def _point(basis: list[RingElement], unknowns: Sequence[RingElement]) -> list[RingElement] | None:
    """Return a zero of a Groebner basis over its field, with small values, if one is met."""
    ring, point = basis[0].parent(), []
    for x in unknowns:
        if (value := ideals.remainders(ring, basis, [x])[0]).is_constant():
            point.append(value.constant_coefficient())
            continue
        values = list(map(ring.base_ring(), VALUES))
        if ideals.dimension(ring, basis) == 0:
            factors = ideals.factors(ideals.eliminant(ring, basis, x))
            values = [-f.constant_coefficient() / f.lc() for f in factors if f.degree() == 1]
        for value in values:
            if narrower := _consistent(basis, [x - value]):
                break
        else:
            return None
        basis = narrower
        point.append(value)
    return point
