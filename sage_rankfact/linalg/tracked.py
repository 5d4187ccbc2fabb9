"""
Operations on rows and columns, and their record.

:class:`Operations` change a matrix in its place, a step at a time. A :class:`Transformed` matrix is a
finished result, which composes with others.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from sage.structure.element import Matrix, RingElement

from ..engine.products import product
from ..engine.singular import Row
from ..rings.interface import evident_inverse
from .sides import identity_like, swap_sides

#: Adds a multiple of the second row to the first. As a matrix, it has that entry at this place.
Operation = tuple[int, int, RingElement]

#: Finds operations that make the rows of a matrix smaller, each meant to follow those before it.
Search = Callable[[Matrix], Iterable[Operation]]


def _add_row(A: Matrix, i: int, j: int, f: RingElement) -> None:
    # In Sage, a Laurent polynomial 0 keeps the exponents of its factors, until they overflow.
    for k in A.nonzero_positions_in_row(j):
        A[i, k] += f * A[j, k]


def _add_column(A: Matrix, i: int, j: int, f: RingElement) -> None:
    for k in A.nonzero_positions_in_column(j):
        A[k, i] += A[k, j] * f


class Operations(ABC):
    """A matrix ``B`` under elementary operations. Factors stand left of rows, and right of columns."""

    def __init__(self, A: Matrix) -> None:
        self.B = A[:, :]

    @abstractmethod
    def record_row(self, i: int, j: int, f: RingElement) -> None:
        """Remember a call of :meth:`add_row`."""

    @abstractmethod
    def record_column(self, i: int, j: int, f: RingElement) -> None:
        """Remember a call of :meth:`add_column`."""

    def add_row(self, i: int, j: int, f: RingElement) -> None:
        """Add ``f`` times row `j` to row `i`."""
        if f:
            _add_row(self.B, i, j, f)
            self.record_row(i, j, f)

    def add_column(self, i: int, j: int, f: RingElement) -> None:
        """Add column `j` times ``f`` to column `i`."""
        if f:
            _add_column(self.B, i, j, f)
            self.record_column(i, j, f)

    def on_rows(self, search: Search, rows: list[int], columns: list[int]) -> bool:
        """Take the steps that a ``search`` finds in a block, and return whether there were any."""
        steps = list(search(self.B[rows, columns])) if rows and columns else []
        for i, j, f in steps:
            self.add_row(rows[i], rows[j], f)
        return bool(steps)

    def on_columns(self, search: Search, rows: list[int], columns: list[int]) -> bool:
        """Likewise for the columns of the block, over a commutative ring."""
        steps = list(search(self.B[rows, columns].transpose())) if rows and columns else []
        for i, j, f in steps:
            self.add_column(columns[i], columns[j], f)
        return bool(steps)

    def inverse(self, unit: RingElement) -> RingElement:
        """Return the inverse of a unit, in the ring of the matrix."""
        return self.B.base_ring()(~unit)

    def clear(self, i: int, j: int) -> None:
        """Clear the column and the row of a unit."""
        inverse = self.inverse(self.B[i, j])
        for k in set(self.B.nonzero_positions_in_column(j)) - {i}:
            self.add_row(k, i, -self.B[k, j] * inverse)
        for k in set(self.B.nonzero_positions_in_row(i)) - {j}:
            self.add_column(k, j, -inverse * self.B[i, k])


class Tracked(Operations):
    """Keeps ``B = V A U``."""

    def __init__(self, A: Matrix) -> None:
        super().__init__(A)
        self.V, self.U = (identity_like(A, n) for n in A.dimensions())

    def record_row(self, i: int, j: int, f: RingElement) -> None:
        _add_row(self.V, i, j, f)

    def record_column(self, i: int, j: int, f: RingElement) -> None:
        _add_column(self.U, i, j, f)

    def swap_rows(self, i: int, j: int) -> None:
        """Exchange two rows."""
        self.B.swap_rows(i, j)
        self.V.swap_rows(i, j)

    def swap_columns(self, i: int, j: int) -> None:
        """Exchange two columns."""
        self.B.swap_columns(i, j)
        self.U.swap_columns(i, j)

    def whole_row(self, i: int) -> Row:
        """Return a row of ``B``, followed by that of ``V``."""
        return self.B[i : i + 1].list() + self.V[i : i + 1].list()

    def replace_row(self, i: int, whole: Row) -> None:
        """Put in an invertible combination of results of :meth:`whole_row`."""
        for j, f in enumerate(whole):
            if j < self.B.ncols():
                self.B[i, j] = f
            else:
                self.V[i, j - self.B.ncols()] = f

    def rescale_row(self, i: int, unit: RingElement) -> None:
        """Multiply a row by a unit."""
        self.replace_row(i, [f and unit * f for f in self.whole_row(i)])


class Inverted(Tracked):
    """Also keeps ``U_inverse``. The last columns of ``U`` and its last rows then give a kernel."""

    def __init__(self, A: Matrix) -> None:
        super().__init__(A)
        self.U_inverse = self.U[:, :]

    def record_column(self, i: int, j: int, f: RingElement) -> None:
        super().record_column(i, j, f)
        _add_row(self.U_inverse, j, i, -f)

    def swap_columns(self, i: int, j: int) -> None:
        super().swap_columns(i, j)
        self.U_inverse.swap_rows(i, j)

    def apply(self, U: Matrix, inverse: Matrix, columns: Sequence[int] | None = None) -> None:
        """Multiply the ``columns``, or all, by a matrix that has this ``inverse``."""
        columns = list(range(self.B.ncols()) if columns is None else columns)
        for M in (self.B, self.U):
            M[:, columns] = product(M.matrix_from_columns(columns), U)
        self.U_inverse[columns, :] = product(inverse, self.U_inverse.matrix_from_rows(columns))


class Transformed(NamedTuple):
    """The matrix ``B = V A U``, with the inverses of ``V`` and ``U``."""

    B: Matrix
    V: Matrix
    U: Matrix
    V_inverse: Matrix
    U_inverse: Matrix

    def then(self, other: Transformed) -> Transformed:
        """Compose with a transformation of ``B``."""
        return Transformed(
            other.B,
            product(other.V, self.V),
            product(self.U, other.U),
            product(self.V_inverse, other.V_inverse),
            product(other.U_inverse, self.U_inverse),
        )

    def swapped(self) -> Transformed:
        """Return the same with rows for columns."""
        B, V, U, V_inverse, U_inverse = map(swap_sides, self)
        return Transformed(B, U, V, U_inverse, V_inverse)

    def permuted(self, rows: Sequence[int], columns: Sequence[int]) -> Transformed:
        """Put the rows and the columns of ``B`` in another order."""
        return Transformed(
            self.B.matrix_from_rows_and_columns(rows, columns),
            self.V.matrix_from_rows(rows),
            self.U.matrix_from_columns(columns),
            self.V_inverse.matrix_from_columns(rows),
            self.U_inverse.matrix_from_rows(columns),
        )


def unchanged(A: Matrix) -> Transformed:
    """Return the transformation that does nothing."""
    V, U = identity_like(A, A.nrows()), identity_like(A, A.ncols())
    return Transformed(A, V, U, V, U)


def side_by_side(parts: Sequence[Transformed]) -> Transformed:
    """Return the transformation of a block diagonal matrix, from those of its blocks."""
    return Transformed(*(reduce(lambda A, B: A.block_sum(B), blocks) for blocks in zip(*parts)))


def added(found: Transformed, targets: Matrix, sources: Matrix) -> Transformed:
    """Multiply the rows by ``1 + targets sources``, where ``sources targets = 0``."""
    B, V = (M + product(targets, product(sources, M)) for M in (found.B, found.V))
    V_inverse = found.V_inverse - product(product(found.V_inverse, targets), sources)
    return Transformed(B, V, found.U, V_inverse, found.U_inverse)


def rescaled(found: Transformed, units: Sequence[RingElement]) -> Transformed:
    """Multiply each row by a unit."""
    forth, back = identity_like(found.B, len(units)), identity_like(found.B, len(units))
    for i, unit in enumerate(units):
        if unit != 1:
            forth[i, i], back[i, i] = unit, evident_inverse(unit)
    B, V, U, V_inverse, U_inverse = found
    return Transformed(product(forth, B), product(forth, V), U, product(V_inverse, back), U_inverse)
