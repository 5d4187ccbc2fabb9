"""
The Smith form over ``K[s]``, with small transformations.

On two entries at a time, Euclid's algorithm compounds degrees and coefficients. Here it takes a
whole column at once, and the rows of the transformation are kept in a normal form. Each is then the
solution of a linear system in the input, and no longer than that system makes it. Rows are kept
free of fractions and of common factors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from math import inf
from random import Random

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix, RingElement

from ..._progress import counted
from ...engine.backends import from_rows, identity, rows_of
from ...engine.fields import has_transcendentals
from ...engine.residues import values_at_random_points
from ...linalg.tracked import Tracked
from .line import content, primitive, quotient

Row = list[RingElement]

#: The multiples of one column that are tried on another.
MULTIPLIERS = (1, -1, 2, 3, -5)

#: The number of random points in the check.
POINTS = 3


def _leading(row: Row) -> tuple[int, int]:
    """Return the degree of a row, and the last place that has it."""
    return max((f.degree(), j) for j, f in enumerate(row))


def _reduced(row: Row, pivot: Row, j: int) -> Row:
    """Return a multiple of ``row``, with its entry ``j`` reduced by that of the ``pivot``."""
    if row[j].degree() < pivot[j].degree():
        return row
    scale, factor = primitive([row[j].parent().one(), quotient(row[j], pivot[j])])
    return primitive([scale * f - factor * g for f, g in zip(row, pivot)])


def _euclid(column: Row, leads: Sequence[tuple[int, int]]) -> Matrix:
    """
    Return an invertible matrix that takes a column to its gcd, followed by zeros.

    It is to multiply rows with these ``leads``. Among the entries of least degree, the one whose
    row of that product has the least leading term divides the others.
    """
    line, n = column[0].parent(), len(column)
    rows = [[f, *unit] for f, unit in zip(column, rows_of(identity(line, n)))]

    def rank(row: Row) -> tuple[float, tuple[int, int]]:
        lead = max((f.degree() + degree, j) for f, (degree, j) in zip(row[1:], leads) if f)
        return row[0].degree() if row[0] else inf, lead

    while True:
        pivot, *others = sorted(rows, key=rank)
        rows = [pivot, *(_reduced(row, pivot, 0) for row in others)]
        if not any(row[0] for row in rows[1:]):
            return from_rows(line, [row[1:] for row in rows], n)


def _remainder(row: Row, basis: dict[int, Row]) -> Row:
    """Reduce a row by some others, which are listed under their leading places."""
    while places := [j for j in basis if row[j].degree() >= basis[j][j].degree()]:
        j = max((row[j].degree(), j) for j in places)[1]
        row = _reduced(row, basis[j], j)
    return row


def _popov(rows: Sequence[Row]) -> dict[int, Row]:
    """Return the basis that depends only on the span of independent rows, by leading places."""
    basis: dict[int, Row] = {}
    waiting = list(map(primitive, rows))
    while waiting:
        waiting.sort(key=_leading)
        row = _remainder(waiting.pop(0), basis)
        degree, j = _leading(row)
        waiting += [basis.pop(k) for k in list(basis) if basis[k][j].degree() >= degree]
        basis[j] = row
    return basis


class _Reduction(Tracked):
    """A matrix on its way to a diagonal one."""

    def __init__(self, N: Matrix) -> None:
        super().__init__(N)
        self._line, self._N = N.base_ring(), N

    @contextmanager
    def _on_columns(self) -> Iterator[None]:
        """Let the operations on rows act on columns."""
        self._transpose()
        yield
        self._transpose()

    def _transpose(self) -> None:
        self._N, self.B, self.V, self.U = (X.transpose() for X in (self._N, self.B, self.U, self.V))

    def _order(self, entries: Matrix) -> float:
        """Return the degree of the gcd."""
        return content(self._line, entries.list()).degree() if entries else inf

    def _clear_below(self, k: int) -> None:
        """Leave the gcd of what lies in column ``k`` from row ``k`` on, and zeros below it."""
        column, V = self.B[k:, k].list(), self.V[k:]
        (common,) = primitive([content(self._line, column)])
        W = _euclid(primitive([f // common for f in column]), list(map(_leading, rows_of(V))))
        first, *others = rows_of(W * V)
        basis = _popov(others)
        rows = [_remainder(primitive(first), basis), *(basis[j] for j in sorted(basis))]
        self.V[k:, :] = V = from_rows(self._line, rows, V.ncols())
        self.B[k:, :] = V * (self._N * self.U)

    def _gather(self, k: int, target: float) -> bool:
        """Try to give row ``k`` the gcd of the whole block, by constant multiples of later rows."""
        B, rows = self.B, range(k, self.B.nrows())
        best = min(rows, key=lambda i: (self._order(B[i, k:]), B[i, k:].degree()))
        self.swap_rows(k, best)
        order = self._order(B[k, k:])
        for i in rows[1:]:
            if order > target and (goal := self._order(B[[k, i], k:])) < order:
                for c in MULTIPLIERS:
                    if self._order(B[k, k:] + c * B[i, k:]) == goal:
                        self.add_row(k, i, c)
                        order = goal
                        break
        return order == target

    def pivot(self, k: int) -> None:
        """Bring the gcd of the block from ``k`` on to its corner, with zeros below."""
        target = self._order(self.B[k:, k:])
        while True:
            with self._on_columns():
                is_done = self._gather(k, target)
            self._clear_below(k)
            if is_done:
                return
            # Constants do not suffice in rank one, or in a small field. Polynomials always gain.
            corner, rows = self.B[k, k], range(k, self.B.nrows())
            i = next(i for i in rows if any(f % corner for f in self.B[i, k:].list()))
            self.add_row(k, i, int(i > k))
            with self._on_columns():
                self._clear_below(k)

    def _reduce(self, pairs: Iterator[tuple[int, int]]) -> None:
        """For each pair, reduce that entry of ``B`` by the diagonal one in its column."""
        for i, j in pairs:
            self.replace_row(i, _reduced(self.whole_row(i), self.whole_row(j), j))

    def finish(self, rank: int) -> None:
        """Clear what lies above the diagonal: by rows as far as they can, and then by columns."""
        self._reduce((i, j) for i in reversed(range(rank)) for j in range(i + 1, rank))
        with self._on_columns():
            self._reduce((j, i) for i in range(rank) for j in range(i + 1, self.B.nrows()))


def smith_form(N: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Return ``(S, U, V)`` with ``U N V = S``. Each entry on the diagonal divides the next."""
    if N.nrows() < N.ncols():
        S, U, V = (X.transpose() for X in smith_form(N.transpose()))
        return S, V, U
    reduction, rank = _Reduction(N), 0
    for k in counted("Smith form", "column", range(N.ncols())):
        if reduction.B[k:, k:]:
            reduction.pivot(k)
            rank += 1
    reduction.finish(rank)
    return reduction.B, reduction.V, reduction.U


def is_equivalence(U: Matrix, N: Matrix, V: Matrix, S: Matrix) -> bool:
    """
    Return whether ``U N V = S``, and ``U`` and ``V`` have the same determinants at random points.

    With symbols, the product is also taken only there: it is far longer than any of its factors.
    """
    (q, p), determinants = N.dimensions(), set()
    together = U.augment(N).augment(S).stack(matrix(N.base_ring(), p, q + p).augment(V))
    for X in islice(values_at_random_points(together, Random(0), one_field=True), POINTS):
        left, right = X[:q, :q], X[q:, q + p :]
        if left * X[:q, q : q + p] * right != X[:q, q + p :]:
            return False
        determinants.add(left.det() * right.det())
    is_exact = has_transcendentals(N.base_ring().base_ring()) or U * N * V == S
    return is_exact and len(determinants) == 1 and all(determinants)
