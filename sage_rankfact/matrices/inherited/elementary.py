"""Elementary operations on operators: rows are multiplied from the left, columns from the right."""

from __future__ import annotations

from copy import copy
from operator import index
from typing import Any

from sage.matrix.matrix_dense import Matrix_dense
from sage.structure.element import Matrix, get_coercion_model

from ...rings.operators import Operator
from ...rings.reading import element_of

_ROW, _COLUMN = 0, 1


class ElementaryOperationMethods(Matrix_dense):
    """
    A scalar `s`, which may be a string, multiplies a row from the left and a column from the
    right. Entries before ``start_col`` or ``start_row``, and after the end, are left alone.
    """

    def _combine(
        self, axis: int, i: int, j: int, s: Any, add: bool, start: int = 0, end: int = -1
    ) -> None:
        """Set line ``i`` to the multiple of line ``j`` by ``s``, or ``add`` that to it."""
        count, length = self.dimensions()[axis], self.dimensions()[1 - axis]
        if not (0 <= index(i) < count and 0 <= index(j) < count):
            raise IndexError(f"matrix {'column' if axis else 'row'} index out of range")
        if self.is_immutable():
            raise ValueError("matrix is immutable; please change a copy instead")
        s = element_of(self.base_ring(), s)
        for k in range(length)[start : None if end == -1 else end + 1]:
            target, multiple = ((k, i), self[k, j] * s) if axis else ((i, k), s * self[j, k])
            self[target] = self[target] + multiple if add else multiple

    def _combined(self, axis: int, i: int, j: int, s: Any, *how: Any) -> Matrix:
        """Combine lines in a copy, over an algebra that also contains ``s``."""
        ring = self.base_ring()
        if isinstance(s, Operator):
            ring = get_coercion_model().common_parent(ring, s.parent())
        result = copy(self.change_ring(ring))
        result._combine(axis, i, j, s, *how)
        return result

    def rescale_row(self, i: int, s: Any, start_col: int = 0) -> None:
        r"""
        Replace row `i` by `s` times row `i`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: A = OperatorMatrix([["dx"], ["1"]])
            sage: A.rescale_row(0, "x"); A.list()
            [x*dx, 1]
        """
        self._combine(_ROW, i, i, s, False, start_col)

    def with_rescaled_row(self, i: int, s: Any, start_col: int = 0) -> Matrix:
        r"""
        Return a copy that is changed by :meth:`rescale_row`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["dx"], ["1"]]).with_rescaled_row(0, "x").list()
            [x*dx, 1]
        """
        return self._combined(_ROW, i, i, s, False, start_col)

    def add_multiple_of_row(
        self, i: int, j: int, s: Any, start_col: int = 0, end_col: int = -1
    ) -> None:
        r"""
        Add `s` times row `j` to row `i`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: A = OperatorMatrix([["dx"], ["1"]])
            sage: A.add_multiple_of_row(1, 0, "x"); A.list()
            [dx, x*dx + 1]
        """
        self._combine(_ROW, i, j, s, True, start_col, end_col)

    def with_added_multiple_of_row(
        self, i: int, j: int, s: Any, start_col: int = 0, end_col: int = -1
    ) -> Matrix:
        r"""
        Return a copy that is changed by :meth:`add_multiple_of_row`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["dx"], ["1"]]).with_added_multiple_of_row(1, 0, "x").list()
            [dx, x*dx + 1]
        """
        return self._combined(_ROW, i, j, s, True, start_col, end_col)

    def set_row_to_multiple_of_row(self, i: int, j: int, s: Any) -> None:
        r"""
        Replace row `i` by `s` times row `j`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: A = OperatorMatrix([["dx"], ["1"]])
            sage: A.set_row_to_multiple_of_row(1, 0, "x"); A.list()
            [dx, x*dx]
        """
        self._combine(_ROW, i, j, s, False)

    def with_row_set_to_multiple_of_row(self, i: int, j: int, s: Any) -> Matrix:
        r"""
        Return a copy that is changed by :meth:`set_row_to_multiple_of_row`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["dx"], ["1"]]).with_row_set_to_multiple_of_row(1, 0, "x").list()
            [dx, x*dx]
        """
        return self._combined(_ROW, i, j, s, False)

    def rescale_col(self, i: int, s: Any, start_row: int = 0) -> None:
        r"""
        Replace column `i` by column `i` times `s`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: A = OperatorMatrix([["dx", "1"]])
            sage: A.rescale_col(0, "x"); A.list()
            [x*dx + 1, 1]
        """
        self._combine(_COLUMN, i, i, s, False, start_row)

    def with_rescaled_col(self, i: int, s: Any, start_row: int = 0) -> Matrix:
        r"""
        Return a copy that is changed by :meth:`rescale_col`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["dx", "1"]]).with_rescaled_col(0, "x").list()
            [x*dx + 1, 1]
        """
        return self._combined(_COLUMN, i, i, s, False, start_row)

    def add_multiple_of_column(
        self, i: int, j: int, s: Any, start_row: int = 0, end_row: int = -1
    ) -> None:
        r"""
        Add column `j` times `s` to column `i`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: A = OperatorMatrix([["dx", "1"]])
            sage: A.add_multiple_of_column(1, 0, "x"); A.list()
            [dx, x*dx + 2]
        """
        self._combine(_COLUMN, i, j, s, True, start_row, end_row)

    def with_added_multiple_of_column(
        self, i: int, j: int, s: Any, start_row: int = 0, end_row: int = -1
    ) -> Matrix:
        r"""
        Return a copy that is changed by :meth:`add_multiple_of_column`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["dx", "1"]]).with_added_multiple_of_column(1, 0, "x").list()
            [dx, x*dx + 2]
        """
        return self._combined(_COLUMN, i, j, s, True, start_row, end_row)

    def set_col_to_multiple_of_col(self, i: int, j: int, s: Any) -> None:
        r"""
        Replace column `i` by column `j` times `s`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: A = OperatorMatrix([["dx", "1"]])
            sage: A.set_col_to_multiple_of_col(1, 0, "x"); A.list()
            [dx, x*dx + 1]
        """
        self._combine(_COLUMN, i, j, s, False)

    def with_col_set_to_multiple_of_col(self, i: int, j: int, s: Any) -> Matrix:
        r"""
        Return a copy that is changed by :meth:`set_col_to_multiple_of_col`.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["dx", "1"]]).with_col_set_to_multiple_of_col(1, 0, "x").list()
            [dx, x*dx + 1]
        """
        return self._combined(_COLUMN, i, j, s, False)
