"""Invertible operations on rows and columns that lower degrees, and take out units."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import permutations
from itertools import product as pairs_of
from operator import le
from typing import NamedTuple

from sage.structure.element import Matrix, RingElement

from ...engine.backends import from_rows, rows_of
from ...engine.singular import Row
from ...linalg.sides import identity_like, swap_sides
from ...linalg.sizes import THOROUGH_TERMS, is_large, normalized, size, terms_in_all
from ...linalg.tracked import Transformed, added, rescaled, unchanged
from ...linalg.unit_pivots import Relations
from .coordinates import left_coordinates_of
from .sparse import Sparse

#: A row is lowered by at most so many multiples of the others.
MOST_MULTIPLES = 600

#: There are at most so many steps for each degree of a line.
STEPS_PER_DEGREE = 2

#: Steps end once the transformations have so many times the terms of the matrix, or of a small one.
GROWTH = 10


class Step(NamedTuple):
    """Multiples of the other rows to add to one, and the dimension of the space of alternatives."""

    row: int
    multiples: Row
    alternatives: int


def row_degrees(A: Matrix) -> list[int]:
    """Return the degree of each row; with rational coefficients, in the operators alone."""
    coordinates = left_coordinates_of(A.base_ring())
    if coordinates.has_plain_degrees:
        return [max((f.degree() for f in row), default=-1) for row in rows_of(A)]
    return [coordinates.height(coordinates.vector(row)) for row in rows_of(A)]


class _Multiple(NamedTuple):
    """A ``row`` times the ``monomial`` with this ``number``, whose degree is ``height``."""

    row: int
    number: int
    monomial: RingElement
    height: int


class _Rows:
    """The rows of a matrix as vectors, and the steps that make one of them smaller."""

    def __init__(self, A: Matrix) -> None:
        self._coordinates, self._rows = left_coordinates_of(A.base_ring()), rows_of(A)
        self._vectors = list(map(self._coordinates.vector, self._rows))
        self._degrees = list(map(self._coordinates.height, self._vectors))
        self._known: dict[tuple[int, int], Sparse] = {}

    def _above(self, vector: Sparse, level: int) -> Sparse:
        degree = self._coordinates.degree
        return {key: c for key, c in vector.items() if degree(key[1]) >= level}

    def _multiple(self, multiple: _Multiple) -> Sparse:
        j, k, m, _ = multiple
        if (j, k) not in self._known:
            self._known[j, k] = self._coordinates.multiple(m, self._rows[j], self._vectors[j])
        return self._known[j, k]

    def _cancelling(self, i: int, level: int, multiples: list[_Multiple]) -> Step | None:
        """Cancel the terms of row ``i`` from the degree ``level`` on."""
        coordinates, vectors = self._coordinates, self._vectors
        used = [u for u in multiples if u.height + self._degrees[u.row] >= level]
        tops = [self._above(self._multiple(u), level) for u in used]
        target = self._above(vectors[i], level)
        if not target.keys() <= set().union(*tops):
            return None
        found = coordinates.among([*tops, target])
        if not (found and found[-1].pop(len(used), None)):
            return None
        result = [coordinates.ring.zero()] * len(vectors)
        for k, c in found[-1].items():
            result[used[k].row] += coordinates.scalar(c) * used[k].monomial
        return Step(i, result, len(found) - 1 if any(u.height for u in used) else 0)

    def _has_divisible_top(self, i: int, others: Iterable[int]) -> bool:
        """Return whether each highest term of row ``i`` is a multiple of one in the ``others``."""
        divisors = [key for j in others for key in self._above(self._vectors[j], self._degrees[j])]
        return all(
            any(j == k and all(map(le, d, e)) for k, d in divisors)
            for j, e in self._above(self._vectors[i], self._degrees[i])
        )

    def _lowest(self, i: int, floor: int, by_constants: bool) -> Step | None:
        """Cancel as many of the top degrees of row ``i`` as the other rows can."""
        coordinates, top = self._coordinates, self._degrees[i]
        gaps = {j: top - d for j, d in enumerate(self._degrees) if j != i and 0 <= d <= top}
        if not gaps or not (by_constants or any(gaps.values())):
            return None
        if coordinates.has_plain_degrees and not self._has_divisible_top(i, gaps):
            return None
        gaps = dict.fromkeys(gaps, 0) if by_constants else gaps
        if coordinates.cost * sum(map(coordinates.count, gaps.values())) > MOST_MULTIPLES:
            return None
        monomials = coordinates.monomials(max(gaps.values()))
        heights = (coordinates.height(coordinates.vector([m])) for m in monomials)
        multiples = [
            _Multiple(j, k, m, h)
            for k, (m, h) in enumerate(zip(monomials, heights))
            for j in gaps
            if h <= gaps[j]
        ]
        best = None
        for level in range(top, floor if floor else -1, -1):
            if (step := self._cancelling(i, level, multiples)) is None:
                break
            best = step
        return best

    def lowering(self, floor: int, by_constants: bool) -> Iterator[Step]:
        """Yield steps that lower a degree above the ``floor``, for the largest row first."""
        keys = [(degree, len(vector)) for degree, vector in zip(self._degrees, self._vectors)]
        for i in sorted(range(len(keys)), key=keys.__getitem__, reverse=True):
            if step := self._lowest(i, floor, by_constants):
                yield step

    def thinning(self) -> Iterator[Step]:
        """Yield constant multiples of one row that leave another with fewer terms."""
        rows, vectors = self._rows, self._vectors
        for i, j in permutations(range(len(rows)), 2):
            shared = [key for key in vectors[j] if key in vectors[i]]
            if not shared or self._degrees[j] > self._degrees[i]:
                continue
            ratios = Counter(vectors[i][key] / vectors[j][key] for key in shared)
            ((ratio, gone),) = ratios.most_common(1)
            if gone > len(vectors[j]) - len(shared):
                c = self._coordinates.scalar(-ratio)
                after = [f + c * g for f, g in zip(rows[i], rows[j])]
                if size(normalized(after)) < size(normalized(rows[i])):
                    yield Step(i, [c * int(k == j) for k in range(len(rows))], 0)


Steps = Callable[[_Rows], Iterator[Step]]


def _next_step(A: Matrix, kinds: Sequence[Steps]) -> tuple[bool, Step] | None:
    """Return a step with the fewest alternatives, and whether it is one on the columns."""
    found, sides = [], [(False, _Rows(A)), (True, _Rows(swap_sides(A)))]
    for steps, (is_swapped, rows) in pairs_of(kinds, sides):
        for step in steps(rows):
            if not step.alternatives:
                return is_swapped, step
            found.append((is_swapped, step))
    return min(found, key=lambda pair: pair[1].alternatives, default=None)


def _by_steps(A: Matrix, kinds: Sequence[Steps]) -> Transformed:
    """Take steps for as long as there are any. One on rows may undo one on columns, so they are counted."""
    found, seen, most = unchanged(A), [A], GROWTH * (THOROUGH_TERMS + terms_in_all(A))
    if not left_coordinates_of(A.base_ring()).field.is_field():
        return found
    for _ in range(
        STEPS_PER_DEGREE * sum(d + 2 for d in row_degrees(A) + row_degrees(swap_sides(A)))
    ):
        if (chosen := _next_step(found.B, kinds)) is None:
            break
        is_swapped, (i, multiples, _) = chosen
        side = found.swapped() if is_swapped else found
        one = identity_like(side.B, len(multiples))
        side = added(side, one[:, i], from_rows(one.base_ring(), [multiples], len(multiples)))
        if (after := side.swapped() if is_swapped else side).B in seen:
            break
        if sum(map(terms_in_all, after)) > most:
            break
        found = after
        seen.append(found.B)
    return found


def lowered(A: Matrix, floor: int = 0) -> Transformed:
    """Lower the degrees of rows and of columns, for as long as they are above a ``floor``."""
    kinds = [partial(_Rows.lowering, floor=floor, by_constants=flag) for flag in (True, False)]
    return _by_steps(A, kinds)


def _with_simple_rows(found: Transformed) -> Transformed:
    coordinates, units = left_coordinates_of(found.B.base_ring()), []
    for row in rows_of(found.B):
        before, after = (coordinates.vector(entries) for entries in (row, normalized(row)))
        key = next(iter(before), None) if coordinates.field.is_field() else None
        units.append(
            coordinates.scalar(1 if key is None or key not in after else after[key] / before[key])
        )
    return rescaled(found, units)


def with_simple_rows(A: Matrix) -> Transformed:
    """Scale each row, so that it has no fractions and no common factor."""
    return _with_simple_rows(unchanged(A))


def tidied(A: Matrix) -> Transformed:
    """Return a matrix that is simpler to read, with no fractions and few terms."""
    found = _with_simple_rows(unchanged(A) if is_large(A) else _by_steps(A, [_Rows.thinning]))
    other = _with_simple_rows(_with_simple_rows(found.swapped()).swapped())
    return other if size(other.B.list()) < size(found.B.list()) else found


def pivoted(A: Matrix) -> Transformed | None:
    """Make one unit a 1 that is alone in its row and its column, and put it first."""
    pivots = Relations(A).pivots()
    pivot = min(pivots, key=lambda u: (u.fill, size([A[u.row, u.column]]), -u.column), default=None)
    if pivot is None:
        return None
    i, j = pivot.row, pivot.column
    ring, (q, p) = A.base_ring(), A.dimensions()
    found = unchanged(A).permuted(
        [i, *(k for k in range(q) if k != i)], [j, *(k for k in range(p) if k != j)]
    )
    found = rescaled(found, [pivot.inverse, *[ring.one()] * (q - 1)])
    return found.then(cleared(found.B, 1))


def cleared(A: Matrix, count: int) -> Transformed:
    """Clear the rows and the columns of an identity block of this size, in the upper left corner."""
    found = unchanged(A)
    for _ in range(2):
        one = identity_like(found.B, found.B.nrows())
        found = added(found, one[:, :count] - found.B[:, :count], one[:count]).swapped()
    return found
