"""A Laurent matrix under invertible operations on its rows and its columns."""

from __future__ import annotations

from copy import copy

from sage.structure.element import Matrix, RingElement

from ..engine.products import product
from .laurent_division import cancel_terms, take_a_detour
from .sides import Pair
from .torus import torus_of
from .tracked import Inverted
from .unit_pivots import Entry, Relations


class Reduction(Inverted):
    """The ``pivots`` are ones, alone in their lines. The other ``rows`` and ``columns`` hold the rest."""

    def __init__(self, A: Matrix) -> None:
        super().__init__(A)
        self.torus = torus_of(A.base_ring())
        self.rows, self.columns = (list(range(n)) for n in A.dimensions())
        self.pivots: dict[int, int] = {}

    def copy(self) -> Reduction:
        """Return one that can go on by itself."""
        other = copy(self)
        for name in ("B", "V", "U", "U_inverse", "rows", "columns", "pivots"):
            setattr(other, name, copy(getattr(self, name)))
        return other

    def inverse(self, unit: RingElement) -> RingElement:
        return self.torus.inverse(unit)

    def rest(self) -> Matrix:
        """Return the part that has no pivots yet."""
        return self.B.matrix_from_rows_and_columns(self.rows, self.columns)

    def pivot(self) -> bool:
        """Clear the lines of the unit that makes fewest terms, if there is one."""
        terms = self.torus.terms
        rest = Relations(self.rest(), entry=lambda f: Entry(f, len(terms(f)), self.inverse(f)))
        if (pivot := min(rest.pivots(), key=lambda pivot: pivot[:3], default=None)) is None:
            return False
        i, j = self.rows.pop(pivot.row), self.columns.pop(pivot.column)
        self.rescale_row(i, pivot.inverse)
        self.clear(i, j)
        self.pivots[i] = j
        return True

    def simplify(self) -> Reduction:
        """Cancel terms and take pivots for as long as possible. Rows that vanish are dropped."""
        while self.rows and (cancel_terms(self, self.rows, self.columns).columns or self.pivot()):
            pass
        self.rows = [i for i in self.rows if self.B[i : i + 1]]
        return self

    def take_detours(self) -> None:
        """Go on where :meth:`simplify` has ended, by a few steps uphill at a time."""
        while take_a_detour(self, self.rows, self.columns):
            self.simplify()

    def right_inverse(self, X: Matrix) -> Matrix:
        """Turn a right inverse of the rest into one of the matrix, which has lost no row."""
        pivots = self.U.matrix_from_columns(list(self.pivots.values()))
        U = pivots.augment(product(self.U.matrix_from_columns(self.columns), X))
        return product(U, self.V.matrix_from_rows([*self.pivots, *self.rows]))

    def kernel_pair(self, Q: Matrix, T: Matrix) -> Pair:
        """Turn a basis of the kernel of the rest, and a left inverse, into those for the matrix."""
        U, V = self.open_pair()
        return product(U, Q), product(T, V)

    def open_pair(self) -> Pair:
        """Return the columns of ``U`` that have no pivot, and those rows of its inverse."""
        columns = self.columns
        return self.U.matrix_from_columns(columns), self.U_inverse.matrix_from_rows(columns)
