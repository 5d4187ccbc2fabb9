"""Theorem 1: the solutions in which ``v`` has full row rank, by linear algebra alone."""

from __future__ import annotations

from itertools import combinations
from math import comb

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ..._limits import enforce
from ...engine.determinants import det
from .chart import ChartData
from .conditions import Conditions, independent, small_factors
from .cramer import cramer_chart
from .problem import ProblemData


def full_rank_charts(problem: ProblemData) -> list[ChartData]:
    """
    Return charts, which may overlap, for the ``u`` with ``Q(u) = 0`` and ``P(u)`` of rank `l`.

    A minor of ``P`` is left out if the others span it, or if it is non-zero only
    where another one is.
    """
    if not problem.l <= problem.r <= problem.n:
        return []
    space = problem.kernel_of_q
    P, number = space.rows(range(problem.l)), comb(problem.r, problem.l)
    enforce("minors", number, f"listing {number} minors")
    choices = list(combinations(range(problem.r), problem.l))
    columns = {det(P.matrix_from_columns(J)): J for J in reversed(choices)}
    units = {minor: small_factors(minor) for minor in independent(list(columns))}
    kept: list = []
    for minor in sorted(units, key=lambda minor: len(units[minor])):
        if not any(set(units[other]) <= set(units[minor]) for other in kept):
            kept.append(minor)
    dimensions = (space.dimension, space.dimension)
    return [cramer_chart(Conditions(space, [], units[f]), (), columns[f], dimensions) for f in kept]


def completed_to_full_rank(v: Matrix, kernel: Matrix) -> Matrix:
    """Return ``v + kernel * Y`` of full row rank, where ``v`` has the least rank of all such."""
    taken = v.pivots()
    spare = [j for j in range(v.ncols()) if j not in taken][: kernel.ncols()]
    Y = matrix(v.base_ring(), kernel.ncols(), v.ncols(), dict.fromkeys(enumerate(spare), 1))
    return v + kernel * Y.dense_matrix()
