"""
Bases of syzygies in two variables, by linear algebra over ``K[s]``.

Bound the degree in `t` of each component. The syzygies within the bounds are the
kernel of a block Toeplitz matrix over ``K[s]``. The bounds are raised one column at
a time until that kernel spans all but one of the syzygies over ``K(s, t)``. Raising all
bounds once more then shows the last, which is only determined modulo the others;
a Bezout equation in `s` picks the one that completes a basis.

Unequal bounds are the point. They make the kernel a vector bundle of type
``(0, ..., 0, -1)`` on the `t`-line, and for generic input that type is the same for
every value of `s`. With equal bounds it jumps at the roots of a polynomial of high
degree, which Algorithm 1 must then take out over a large number field. Special
input has more levels, or a few jumps, which primitive factorization removes.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count, cycle, islice, product
from random import Random

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ..._progress import progress
from ...engine.backends import from_rows, rows_of
from ...engine.linear import kernel_rows
from ...engine.residues import random_element, residues, value_at
from ..linear.minors import adjugate, determinant, likely_pivots, pivots
from ..linear.sizes import normalized
from .primitive import (
    coefficients_in_t,
    content_bound,
    from_coefficients,
    line_of,
    sampled_minors,
    without_content,
)
from .univariate import least_solution, minimal_kernel

#: If some bounds leave a content to take out, so many are tried.
ATTEMPTS = 3

#: A component of a syzygy and a power of `t`.
Slot = tuple[int, int]

#: A column, with each entry as its coefficients in `t`.
Column = list[list[RingElement]]


class UnluckyPoint(Exception):
    """A rank at the random point was not the generic one."""


def _slots(bounds: Sequence[int]) -> list[Slot]:
    return [(j, k) for j, bound in enumerate(bounds) for k in range(bound + 1)]


def _toeplitz(ring: Parent, F: Sequence[Column], slots: Sequence[Slot]) -> Matrix:
    """Return the matrix that multiplies the coefficients ``slots`` of a column by the rows ``F``."""
    entries, start = {}, 0
    for row in F:
        for column, (j, k) in enumerate(slots):
            entries.update({(start + k + i, column): c for i, c in enumerate(row[j]) if c})
        start += max([0] + [k + len(row[j]) for j, k in slots])
    return matrix(ring, start, len(slots), entries, sparse=False)


class _Fibre:
    """The syzygies at one random value of `s`, over a finite field."""

    def __init__(self, F: Sequence[Column], field: Parent, random: Random) -> None:
        for self.field, residue in residues(field, random):
            s, self.t = (random_element(self.field, random) for _ in range(2))
            try:
                self.rows = [[[value_at(c, residue, [s]) for c in f] for f in row] for row in F]
            except ZeroDivisionError:
                continue
            break

    def count(self, bounds: Sequence[int]) -> tuple[int, int]:
        """Return the dimension of the syzygies within ``bounds``, and their rank over `t`."""
        slots = _slots(bounds)
        kernel = kernel_rows(_toeplitz(self.field, self.rows, slots))
        if not kernel.nrows():
            return 0, 0
        at_t = {(i, j): self.t**k for i, (j, k) in enumerate(slots)}
        return kernel.nrows(), (
            kernel * matrix(self.field, len(slots), len(bounds), at_t, sparse=False)
        ).rank()


def _content(A: Matrix) -> RingElement:
    """Return a multiple of the gcd of the maximal minors of independent columns over ``K[s]``."""
    bound = A.base_ring().zero()
    for minor in sampled_minors(A):
        if (bound := bound.gcd(minor)).is_constant():
            break
    return bound


def _index(known: Matrix, new: list[RingElement], minor: RingElement) -> RingElement:
    """Return a large divisor of ``minor`` modulo which ``new`` is a combination of ``known``."""
    # Where ``known`` itself drops rank, leave the factor to primitive factorization.
    index, drops = _content(known.augment(matrix(len(new), 1, new))).gcd(minor), _content(known)
    while not (common := index.gcd(drops)).is_constant():
        index //= common
    return index


def _telling_rows(cofactors: Matrix, minor: RingElement, shifts: list[int]) -> list[int]:
    """Return few rows whose entries have no more in common with ``minor`` than all rows do."""
    rows: list[int] = []
    common = minor
    for j in sorted(range(cofactors.nrows()), key=lambda j: (-shifts[j], -j)):
        smaller = reduce(lambda f, g: f.gcd(g), cofactors[j], common)
        if smaller.degree() < common.degree():
            rows, common = [*rows, j], smaller
    return rows


def _saturated(
    known: Matrix, square: list[int], new: list[RingElement], shifts: list[int]
) -> list[RingElement]:
    """
    Return a column ``b`` of least degree such that ``new`` is a multiple of it modulo ``known``.

    In the rows ``square``, ``known`` is invertible and ``new`` is zero. With ``y`` for
    those rows of ``b``, it is ``new / l + known * known[square]^-1 * y``. One other row
    being a polynomial is a Bezout equation for ``y``, and is usually enough for all.
    """
    line, block = known.base_ring(), known.matrix_from_rows(square)
    minor, cofactors = determinant(block), known * adjugate(block)
    index = _index(known, new, minor)
    right = [f * (minor // index) for f in new]
    b = [line.zero()] * len(square)
    rows: list[int] = []
    while True:
        numerators = (cofactors * matrix(line, len(square), 1, b[: len(square)])).list()
        divisions = [(f + g).quo_rem(minor) for f, g in zip(right, numerators)]
        failing = [j for j, (_, rest) in enumerate(divisions) if rest]
        if not failing:
            return normalized([quotient for quotient, _ in divisions])
        rows = (
            [*rows, failing[-1]]
            if rows
            else _telling_rows(cofactors, minor, shifts) or failing[-1:]
        )
        system = cofactors.matrix_from_rows(rows).augment(
            matrix(line, len(rows), len(rows), -minor)
        )
        solution = least_solution(
            system, [-right[j] for j in rows], [shifts[j] for j in square + rows]
        )
        if solution is None:  # the index was too large
            return new
        b = solution


class _Plan:
    """A matrix with independent rows, and bounds that are raised from column ``first`` on."""

    def __init__(self, F: Matrix, swap: bool, first: int, random: Random) -> None:
        self.swap, self.ring, self.m = swap, F.base_ring(), F.ncols()
        self.rank, F = F.ncols() - F.nrows(), swapped(F) if swap else F
        self.rows = [[coefficients_in_t(f) for f in row] for row in rows_of(F)]
        self.fibre = _Fibre(self.rows, self.ring.base_ring(), random)
        bounds, columns = [-1] * self.m, cycle([*range(first, self.m), *range(first)])
        while (found := self.fibre.count(bounds))[1] < max(self.rank - 1, 1):
            bounds[next(columns)] += 1
        #: Zero if all but one of the syzygies appear at once, as they do for generic input.
        self.imbalance = found[0] - found[1]
        self.offsets = [bound - max(bounds) for bound in bounds]


def _plans(F: Matrix) -> Iterator[_Plan]:
    """Yield a few plans, the balanced ones first."""
    random, unbalanced = Random(0), []
    for first, swap in product(dict.fromkeys((0, F.ncols() // 2, F.ncols() - 1)), (False, True)):
        plan = _Plan(F, swap, first, random)
        if plan.imbalance:
            unbalanced.append(plan)
        else:
            yield plan
    yield from sorted(unbalanced, key=lambda plan: plan.imbalance)


def _coefficients(columns: Sequence[Column], slots: Sequence[Slot], ring: Parent) -> Matrix:
    """Return the columns, times each power of `t` that fits, as coefficients in ``slots``."""
    top, shifted = dict(slots), []
    for column in columns:
        room = min(top.get(j, -1) + 1 - len(f) for j, f in enumerate(column) if f)
        for power in range(room + 1):
            shifted.append(
                [column[j][k - power] if 0 <= k - power < len(column[j]) else 0 for j, k in slots]
            )
    return from_rows(ring, shifted, len(slots)).transpose()


def _column(values: Sequence[RingElement], slots: Sequence[Slot], m: int) -> Column:
    column: Column = [[] for _ in range(m)]
    for (j, _), f in zip(slots, values):
        column[j].append(f)
    for entry in column:
        while entry and not entry[-1]:
            entry.pop()
    return column


def _nearly_a_basis(plan: _Plan) -> Matrix:
    """Return a basis of the kernel over ``K(s)[t]``. For generic input it is one over ``K[s, t]``."""
    ring, m, rank, rows, fibre = plan.ring, plan.m, plan.rank, plan.rows, plan.fibre
    line = line_of(ring)
    columns: list[Column] = []
    highest = sum(max(map(len, row)) for row in rows) + 1
    for level in count():
        if len(columns) == rank:
            break
        if level > highest:
            raise UnluckyPoint
        bounds = [level + offset for offset in plan.offsets]
        slots = _slots(bounds)
        known, shifts = _coefficients(columns, slots, line), [k for _, k in slots]
        while len(columns) < rank and fibre.count(bounds)[0] > known.ncols():
            progress("bivariate", f"syzygies of degree {level}; {len(columns)} of {rank} found")
            square = _leading_rows(known, shifts)
            free = [i for i in range(len(slots)) if i not in square]
            T = _toeplitz(line, rows, [slots[i] for i in free])
            kernel = rows_of(minimal_kernel(T, [shifts[i] for i in free]).transpose())
            if not kernel:
                raise UnluckyPoint
            found = [
                [dict(zip(free, b)).get(i, line.zero()) for i in range(len(slots))] for b in kernel
            ]
            if square:
                found = [_saturated(known, square, found[0], shifts)]
            columns += [_column(b, slots, m) for b in found]
            known = _coefficients(columns, slots, line)
    entries = [[from_coefficients(ring, f) for f in column] for column in columns]
    return from_rows(ring, entries, m).transpose()


def _leading_rows(known: Matrix, shifts: Sequence[int]) -> list[int]:
    """Return rows in which ``known`` is invertible, those with the highest terms first."""
    if not known.ncols():
        return []
    degrees = [
        max(f.degree() + shift if f else -1 for f in row)
        for row, shift in zip(rows_of(known), shifts)
    ]
    order = sorted(range(known.nrows()), key=lambda i: (-degrees[i], -shifts[i]))
    return [order[i] for i in pivots(known.matrix_from_rows(order), in_order=True)[0]]


def swapped(A: Matrix) -> Matrix:
    """Exchange the two variables."""
    ring = A.base_ring()
    return A.parent()([ring({(k, i): c for (i, k), c in f.dict().items()}) for f in A.list()])


def fast_syzygy_basis(F: Matrix) -> Matrix:
    """Return a basis of the right kernel; raise ``UnluckyPoint`` if a random choice misled."""
    F = F.matrix_from_rows(likely_pivots(F)[0])
    if not F.nrows():
        raise UnluckyPoint
    if F.nrows() == F.ncols():
        return F[:0].transpose()
    attempts = []
    for plan in islice(_plans(F), ATTEMPTS):
        B = _nearly_a_basis(plan)
        attempts.append((content_bound(B), B, plan.swap))
        if attempts[-1][0].is_constant():
            break
    bound, B, swap = min(attempts, key=lambda attempt: attempt[0].degree())
    B = without_content(B, bound)[0]
    return swapped(B) if swap else B
