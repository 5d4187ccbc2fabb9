"""
Lifts of least degree, by linear algebra on the coefficients.

The cost of a Macaulay matrix is known beforehand, and nothing swells beyond the answer: a prime
finds the degree and a square part of the system, and only that is solved exactly.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, combinations_with_replacement, count
from math import comb

from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from .._progress import progress
from ..engine.ansatz import Ansatz, Column, Combination
from ..engine.backends import from_rows, rows_of
from ..engine.covers import layers_of
from ..engine.dense import is_fast_field
from ..engine.terms import Exponents

#: Exponents are packed into one integer, with so many bits each. Packed monomials multiply by adding.
_BITS = 20

#: To write an entry from Python costs as much as to eliminate so many cells.
CELLS_PER_ENTRY = 5

#: A cell costs so many times more where the solution must be integral.
COST_OF_INTEGERS = 6

#: Says from a position and exponents whether a coefficient must match.
Filter = Callable[[int, Exponents], bool]


def has_fast_matrices(ring: Parent) -> bool:
    """Return whether ``ring`` consists of polynomials over ``QQ`` or over a small prime field."""
    layer = layers_of(ring)
    return layer.base is not ZZ and is_fast_field(layer.base) and _is_free(ring)


def _is_free(ring: Parent) -> bool:
    return layers_of(ring).variables > 0 and not layers_of(ring).relations


def has_integer_matrices(ring: Parent) -> bool:
    """Return whether ``ring`` consists of polynomials over ``ZZ``, whose systems must be small."""
    return layers_of(ring).base is ZZ and _is_free(ring)


def _packed(exponents: Sequence[int]) -> int:
    return sum(int(k) << (_BITS * i) for i, k in enumerate(exponents))


def _unpacked(key: int, n: int) -> Exponents:
    return tuple(key >> (_BITS * i) & ((1 << _BITS) - 1) for i in range(n))


@cache
def _monomials(variables: tuple[int, ...], degree: int) -> list[int]:
    choices = combinations_with_replacement(variables, degree)
    return [sum(1 << (_BITS * i) for i in choice) for choice in choices]


class _System:
    """The equations ``X A = B`` for the coefficients of ``X``. A column is a row times a monomial."""

    def __init__(self, A: Matrix, B: Matrix, matters: Filter | None = None) -> None:
        self.ring, self.layer = A.base_ring(), layers_of(A.base_ring())
        self.n, self.matters = self.layer.variables, matters
        terms = [list(map(self.layer.terms, row)) for row in rows_of(A) + rows_of(B)]
        exponents = [{e for f in row for e in f} for row in terms]
        self.variables = tuple(
            i for i in range(self.n) if any(e[i] for row in exponents for e in row)
        )
        degrees = [max(map(sum, row), default=-1) for row in exponents]
        self.degrees, self.lowest = degrees[: A.nrows()], max(degrees[A.nrows() :], default=0)
        K = self.layer.base.fraction_field()
        rows = [
            {_packed((*e, j)): K(c) for j, f in enumerate(row) for e, c in f.items()}
            for row in terms
        ]
        self.ansatz, self.targets = Ansatz(K, rows), [(i, 0) for i in range(A.nrows(), len(terms))]

    def count(self, degree: int) -> int:
        """Return the number of unknowns when no product exceeds this ``degree``."""
        v = len(self.variables)
        return sum(comb(degree - d + v, v) for d in self.degrees if 0 <= d <= degree)

    def unknowns(self, degree: int) -> list[Column]:
        """Return them by the rising degree of the multiplier."""
        return [
            (i, monomial)
            for level in range(degree + 1)
            for i, d in enumerate(self.degrees)
            if 0 <= d <= degree - level
            for monomial in _monomials(self.variables, level)
        ]

    def cells_to_fill(self, unknowns: Sequence[Column]) -> int:
        """Return the cost of writing the matrix, in cells that are only eliminated."""
        return CELLS_PER_ENTRY * sum(len(self.ansatz.keys[i]) for i, _ in unknowns)

    def equations(self, columns: Sequence[Column]) -> list[int]:
        """Return the terms that occur in these multiples of the rows, and matter."""
        keys = self.ansatz.equations(columns)
        if self.matters is None:
            return keys
        matters, n = self.matters, self.n
        return [key for key in keys if matters(key >> (_BITS * n), _unpacked(key, n))]

    def solution(self, unknowns: Sequence[Column], equations: Sequence[int]) -> Matrix | None:
        """Return the solution in the first possible unknowns, if the prime sees one."""
        solve = self._integral_solution if self.layer.base is ZZ else self.ansatz.solution
        found = solve(equations, unknowns, self.targets)
        return None if found is None else self.assembled(found)

    def _integral_solution(
        self, equations: Sequence[int], unknowns: Sequence[Column], targets: Sequence[Column]
    ) -> list[Combination] | None:
        pivots = self.ansatz.image(equations, [*unknowns, *targets]).pivots
        if not pivots or pivots[-1] >= len(unknowns):
            return None
        M, right = (
            self.ansatz.integral_matrix(equations, part).__pari__() for part in (unknowns, targets)
        )
        solutions = [M.matsolvemod(0, column) for column in right]
        if any(x.type() == "t_INT" for x in solutions):
            return None
        return [{column: ZZ(c) for column, c in zip(unknowns, x) if c} for x in solutions]

    def assembled(self, combinations: Sequence[Combination]) -> Matrix:
        """Return a row of polynomials for each combination."""
        rows = []
        for combination in combinations:
            terms: list[dict[Exponents, RingElement]] = [{} for _ in self.degrees]
            for (i, monomial), c in combination.items():
                terms[i][_unpacked(monomial, self.n)] = self.layer.base(c)
            rows.append(list(map(self.layer.element, terms)))
        return from_rows(self.ring, rows, len(self.degrees))

    def levels(self, cells: int, below: float) -> Iterator[tuple[list[Column], list[int]]]:
        """Yield larger and larger systems with at most so many ``cells``."""
        last = 0
        for degree in count(max(self.lowest, 0)):
            size = self.count(degree)
            if (
                degree >= below
                or size**2 > 4 * cells
                or degree > max(self.degrees)
                and size == last
            ):
                return
            # In few variables the systems grow slowly, and most of them can be skipped.
            if size > last and (3 * size >= 4 * last or degree + 1 >= below):
                unknowns, last = self.unknowns(degree), size
                if self.cells_to_fill(unknowns) > cells:
                    return
                equations = self.equations([*unknowns, *self.targets])
                if size * len(equations) > cells:
                    return
                yield unknowns, equations


def least_lift(
    A: Matrix, B: Matrix, cells: int, below: float = float("inf"), matters: Filter | None = None
) -> Matrix | None:
    """
    Return ``X`` of about the least degree with ``X A = B``, or ``None`` if none is in reach.

    The ring consists of polynomials. Systems have at most so many ``cells``, and products a
    degree ``below`` a bound. With ``matters``, only some coefficients of the two sides must agree.
    """
    if not A or not B:
        return None
    system = _System(A, B, matters)
    cells //= COST_OF_INTEGERS if system.layer.base is ZZ else 1
    for unknowns, equations in system.levels(cells, below):
        if len(unknowns) > 500:
            progress("lift", f"{len(equations)} equations in {len(unknowns)} coefficients")
        if (X := system.solution(unknowns, equations)) is not None:
            return X
    return None


def is_seen_to_span(A: Matrix, B: Matrix, cells: int) -> bool:
    """Return whether multiples of the rows of ``A`` give every term of a degree, and so give ``B``."""
    system = _System(A, B)
    return any(
        len(system.ansatz.image(equations, unknowns).pivots) == len(equations)
        for unknowns, equations in system.levels(cells, float("inf"))
        if len(unknowns) >= len(equations)
    )


def needed_in_their_degrees(A: Matrix) -> list[int]:
    """Return the rows that multiples of others do not give within their degree, over a finite field."""
    system, kept = _System(A, A[:0]), []
    for degree in sorted(set(system.degrees)):
        new = [(i, 0) for i, d in enumerate(system.degrees) if d == degree]
        columns = [column for column in system.unknowns(degree) if column[0] in kept] + new
        pivots = system.ansatz.image(system.equations(columns), columns).pivots
        kept += [columns[j][0] for j in pivots if columns[j] in new]
    return sorted(kept)


def _support(model: Matrix) -> list[Column]:
    """Return the terms that occur in some row, by rising degree."""
    terms = {(i, e) for row in rows_of(model) for i, f in enumerate(row) for e in f.exponents()}
    return [(i, key) for _, i, key in sorted((sum(e), i, _packed(e)) for i, e in terms)]


def syzygies_like(A: Matrix, model: Matrix) -> Matrix | None:
    """
    Return as many syzygies of the rows of ``A`` as a ``model`` modulo a prime has, with its monomials.

    Each row of the model has a term that no other has. All are found by one system.
    """
    system = _System(A, A[:0])
    supports = [_support(model[i : i + 1]) for i in range(model.nrows())]
    counts = Counter(chain(*supports))
    leads = [next(term for term in reversed(terms) if counts[term] == 1) for terms in supports]
    unknowns = [term for term in _support(model) if term not in leads]
    found = system.ansatz.solution(system.equations([*unknowns, *leads]), unknowns, leads)
    if found is None:
        return None
    one = system.layer.base.one()
    return system.assembled([{**rest, lead: -one} for rest, lead in zip(found, leads)])


def lift_like(A: Matrix, B: Matrix, model: Matrix, cells: int) -> Matrix | None:
    """Return ``X`` with ``X A = B`` and no monomial that a ``model`` modulo a prime lacks."""
    system, unknowns = _System(A, B), _support(model)
    equations = system.equations([*unknowns, *system.targets])
    if len(unknowns) * len(equations) > cells:
        return None
    return system.solution(unknowns, equations)
