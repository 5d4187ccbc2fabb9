"""A chart of centrohermitian solutions, in real coordinates."""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..algorithms.rank_problem import lee
from .chart import Chart


class CentrohermitianChart(Chart):
    r"""
    A family of centrohermitian solutions, in the real coordinates `a_1, a_2, \dots` of `u`.

    In `v = v_0 + C Y`, the rows of `Y` are any centrohermitian rows.

    EXAMPLES::

        sage: from sage_rankfact import ConstantMatrix
        sage: M = ConstantMatrix([["1 + I"], ["1 - I"]])
        sage: M.rank_factorizations([identity_matrix(2)], centrohermitian=True).charts()[0]
        u = ((I + 1)*a2, (-I + 1)*a2)
        a2 != 0
        v = [1] / a2
    """

    _kind = "centrohermitian chart"

    def __init__(self, field: Parent, **real_chart: Any) -> None:
        super().__init__(**real_chart)
        self._field = field

    def _state(self) -> dict[str, Any]:
        return {"field": self._field, **super()._state()}

    def u(self) -> Matrix:
        r"""
        Return `u` as a centrohermitian column of linear forms in the real coordinates.

        EXAMPLES::

            sage: from sage_rankfact import ConstantMatrix
            sage: S = ConstantMatrix(2, 1).rank_factorizations([], centrohermitian=True)
            sage: S.charts()[0].u()
            [   a1 + I*a2]
            [a1 + (-I)*a2]
        """
        ring = self.ring().change_ring(self._field)
        return lee.frame(self._field, self._problem.m).change_ring(ring) * super().u().change_ring(
            ring
        )

    def particular_solution(self) -> Matrix:
        r"""
        Return `v_0`, whose rows are centrohermitian at real coordinates.

        EXAMPLES::

            sage: from sage_rankfact import ConstantMatrix
            sage: M = ConstantMatrix([["I", "-I"]])
            sage: S = M.rank_factorizations([[[1]]], centrohermitian=True)
            sage: S.charts()[0].particular_solution()(2)
            [ 1/2*I -1/2*I]
        """
        ring = self.ring().change_ring(self._field)
        entries = [ring(f.numerator()) / ring(f.denominator()) for f in self._data.inverse.list()]
        inverse = matrix(ring.fraction_field(), *self._data.inverse.dimensions(), entries)
        return inverse * self._constant_factor().change_ring(inverse.base_ring())

    def _constant_factor(self) -> Matrix:
        return self._problem.Y * lee.inverse_frame(self._field, self._problem.n)
