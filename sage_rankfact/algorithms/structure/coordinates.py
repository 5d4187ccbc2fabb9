"""A ring as a vector space over its constants, for linear equations in unknown coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations_with_replacement, product
from math import comb
from operator import add
from typing import Any

from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ...engine import ideals
from ...engine.backends import rows_of
from ...engine.covers import cover_of
from ...engine.singular import Row
from ...engine.terms import Exponents
from ...rings.interface import (
    exponent_count,
    full_degree,
    function_letters,
    function_ring,
    in_all_generators,
    is_rational,
    numerator_terms,
    operator_from,
    operator_terms,
)
from ...rings.ore_algebra import OreAlgebra
from ...rings.structure import is_commutative
from .sparse import Sparse, by_elimination, relations


def exponents_up_to(n: int, degree: int) -> list[Exponents]:
    """Return the monomials in ``n`` variables, by rising degree."""
    return [
        tuple(choice.count(i) for i in range(n))
        for level in range(degree + 1)
        for choice in combinations_with_replacement(range(n), level)
    ]


def entries_of(A: Matrix) -> Sparse:
    """Return the entries that are not zero, by their places."""
    return {(i, j): f for i, row in enumerate(rows_of(A)) for j, f in enumerate(row) if f}


class Coordinates:
    """The monomials of a ring, and coefficients in its ``field`` of constants."""

    #: Whether the method ``degree`` of an element agrees with :meth:`degree`.
    has_plain_degrees = True

    #: How many times more it costs than usual to solve for a coefficient.
    cost = 1

    def __init__(self, ring: Parent) -> None:
        self.ring, self.field, self._variables = ring, ring.base_ring(), ring.ngens()

    def scalar(self, c: RingElement) -> RingElement:
        """Return a constant as an element of the ring."""
        return self.ring(c)

    def terms(self, f: RingElement) -> Mapping[Any, RingElement]:
        """Return the coefficient of each monomial."""
        return operator_terms(f)

    def monomials(self, degree: int) -> list[RingElement]:
        """Return the monomials up to this total ``degree``, the lowest first."""
        exponents = exponents_up_to(self.ring.ngens(), degree)
        return [in_all_generators(self.ring, {e: 1}) for e in exponents]

    def vector(self, row: Row) -> Sparse:
        """Return the coefficients of a row, by the column and the monomial."""
        return {(j, e): c for j, f in enumerate(row) if f for e, c in self.terms(f).items()}

    def multiple(self, m: RingElement, row: Row, vector: Sparse) -> Sparse:
        """Return the :meth:`vector` of a monomial times a ``row``, which has this ``vector``."""
        return self.vector([m * f if f else f for f in row])

    def height(self, vector: Sparse) -> int:
        """Return the degree of a :meth:`vector`."""
        return max((self.degree(e) for _, e in vector), default=-1)

    def full_degree(self, A: Matrix) -> int:
        """Return the highest degree of an entry, in which that of rational coefficients counts."""
        if not self.has_plain_degrees:
            return self.height(self.vector(A.list()))
        return max(map(full_degree, filter(None, A.list())), default=-1)

    def count(self, degree: int) -> int:
        """Return about the number of :meth:`monomials`, without listing them."""
        return comb(self._variables + degree, degree) if degree >= 0 else 0

    def degree(self, exponents: Exponents) -> int:
        """Return the degree of a key of :meth:`terms`."""
        return sum(exponents[: self._variables])

    def vectors(self, families: Sequence[Mapping[Any, RingElement]]) -> list[Sparse]:
        """Return vectors of constants that have the same relations as families of elements."""
        known: dict[int, Mapping[Any, RingElement]] = {}
        for family in families:
            for f in family.values():
                if id(f) not in known:
                    known[id(f)] = self.terms(f)
        return [
            {(key, e): c for key, f in family.items() for e, c in known[id(f)].items()}
            for family in families
        ]

    def relations(self, families: Sequence[Mapping[Any, RingElement]]) -> list[Sparse]:
        """Return the :func:`relations` with constant coefficients among families of elements."""
        return self.among(self.vectors(families))

    def independent(self, families: Sequence[Mapping[Any, RingElement]]) -> list[int]:
        """Return the places of the families that are no combination of earlier ones."""
        spare = set(map(max, self.relations(families)))
        return [k for k in range(len(families)) if k not in spare]

    def among(self, vectors: Sequence[Sparse]) -> list[Sparse]:
        """Return the :func:`relations` among vectors."""
        return relations(vectors, self.field)

    def expressed(self, vectors: Sequence[Sparse]) -> Sparse | None:
        """Return the coefficients with which the other ``vectors`` cancel the last, if any do."""
        used = [k for k, vector in enumerate(vectors[:-1]) if vector]
        found = self.among([*(vectors[k] for k in used), vectors[-1]])
        if not found or len(used) not in found[-1]:
            return None
        return {used[k]: c for k, c in found[-1].items() if k < len(used)}


class _Polynomials(Coordinates):
    """A commutative ring, through its cover. Algebraic constants are monomials of degree zero."""

    def __init__(self, ring: Parent) -> None:
        self.ring, self._cover = ring, cover_of(ring)
        self.field, relations = self._cover.ring.base_ring(), self._cover.relations
        self.has_plain_degrees = ring is self._cover.ring
        self._variables = self._cover.ring.ngens() - self._cover.algebraic
        self._basis = ideals.groebner_basis(self._cover.ring, relations) if relations else []

    def scalar(self, c: RingElement) -> RingElement:
        return self._cover.down(self._cover.ring(c))

    def _is_standard(self, monomial: RingElement) -> bool:
        return not any(self._cover.ring.monomial_divides(f.lm(), monomial) for f in self._basis)

    def terms(self, f: RingElement) -> Mapping[Any, RingElement]:
        lifted = f if self.ring is self._cover.ring else self._cover.up(f)
        if self._basis and not all(map(self._is_standard, lifted.monomials())):
            (lifted,) = ideals.remainders(self._cover.ring, self._basis, [lifted])
        return dict(zip(lifted.exponents(as_ETuples=False), lifted.coefficients())) if f else {}

    def multiple(self, m: RingElement, row: Row, vector: Sparse) -> Sparse:
        if self._basis:
            return super().multiple(m, row, vector)
        (shift,) = self.terms(m)
        return {(j, tuple(map(add, e, shift))): c for (j, e), c in vector.items()}

    def monomials(self, degree: int) -> list[RingElement]:
        free, k = self._cover.ring, self._cover.algebraic
        height = sum(f.degree() for f in self._basis) if k else 0
        pairs = product(exponents_up_to(free.ngens() - k, degree), exponents_up_to(k, height))
        standard = filter(self._is_standard, (free({e + constant: 1}) for e, constant in pairs))
        return list(filter(None, map(self._cover.down, standard)))


class _Fractions(Coordinates):
    """Operators with rational coefficients, which are compared over a common denominator."""

    cost = 4

    def __init__(self, ring: Parent) -> None:
        self.ring, self.field, self._variables = ring, ring.base_ring(), sum(_counts(ring))

    def monomials(self, degree: int) -> list[RingElement]:
        found = _words(self.ring, exponents_up_to(self._variables, degree))
        return [found[k] for k in self.independent([{0: m} for m in found])]

    def vectors(self, families: Sequence[Mapping[Any, RingElement]]) -> list[Sparse]:
        vectors: list[Sparse] = [{} for _ in families]
        for key in dict.fromkeys(key for family in families for key in family):
            places = [k for k, family in enumerate(families) if key in family]
            for k, terms in zip(places, numerator_terms([families[k][key] for k in places])):
                vectors[k].update({(key, e): c for e, c in terms.items()})
        return vectors


class _OverFunctions(Coordinates):
    """Operators as a left vector space over their rational coefficients."""

    cost = 10

    def __init__(self, ring: Parent) -> None:
        self.ring, self._variables = ring, exponent_count(ring)
        self.field = ring.one().coefficients()[0].parent()

    def scalar(self, c: RingElement) -> RingElement:
        return operator_from(self.ring, {(0,) * self._variables: self.field(c)})

    def monomials(self, degree: int) -> list[RingElement]:
        return [operator_from(self.ring, {e: 1}) for e in exponents_up_to(self._variables, degree)]

    def among(self, vectors: Sequence[Sparse]) -> list[Sparse]:
        return list(by_elimination(vectors, self.field))


def left_coordinates_of(ring: Parent) -> Coordinates:
    """Return coordinates over the largest field by which rows may be multiplied."""
    return _OverFunctions(ring) if is_rational(ring) else coordinates_of(ring)


def coordinates_of(ring: Parent) -> Coordinates:
    """Return the coordinates of any ring. Over the integers, their ``field`` is none."""
    if is_commutative(ring):
        return _Polynomials(ring)
    return _Fractions(ring) if is_rational(ring) else Coordinates(ring)


def _counts(algebra: Parent) -> tuple[int, int]:
    """Return the numbers of functions and of operators. A G-algebra has only the latter."""
    if not isinstance(algebra, OreAlgebra):
        return 0, algebra.ngens()
    return len(function_letters(algebra)), algebra.ngens() - function_ring(algebra).ngens()


def _words(algebra: Parent, exponents: Iterable[Exponents]) -> list[RingElement]:
    """Return products of powers of the functions and the operators, in that order."""
    n, k = _counts(algebra)
    letters = [*(function_letters(algebra) if n else ()), *algebra.gens()[-k:]]
    return [algebra.prod(x**i for x, i in zip(letters, e) if i) for e in exponents]


def highest_order(A: Matrix) -> int:
    """Return the highest degree of an entry in the operators alone."""
    k = _counts(A.base_ring())[1]
    return max((sum(e[-k:]) for f in A.list() for e in operator_terms(f)), default=0)


def monomial_count(algebra: Parent, order: int, degree: int) -> int:
    """Return the number of :func:`operator_monomials`."""
    n, k = _counts(algebra)
    return comb(n + degree, n) * comb(k + order, k)


def operator_monomials(algebra: Parent, order: int, degree: int) -> list[RingElement]:
    """Return the monomials up to this ``order`` whose coefficients have at most this ``degree``."""
    n, k = _counts(algebra)
    pairs = product(exponents_up_to(n, degree if n else 0), exponents_up_to(k, order))
    return _words(algebra, sorted((a + b for a, b in pairs), key=sum))
