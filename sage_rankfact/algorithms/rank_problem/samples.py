"""Admissible ``u`` over the field of the problem, found without any chart."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ..._progress import progress
from ...engine import ideals
from ..linear.sizes import normalized
from .certificates import sample_points
from .cones import Cone
from .lifting import rational_point
from .points import Point, accepted_point
from .problem import ProblemData, Subspace
from .strata import is_dense

SAMPLE_BOUNDS = (1, 1, 1, 2, 2, 3, 5, 10, 100)

#: So many slices of a cone are tried. On a curve, they reach the fractions of one digit.
SLICES = 120


def _if_admissible(problem: ProblemData, u: Point | None) -> Point | None:
    if u is None or problem.solve(matrix(problem.field, problem.m, 1, u)) is None:
        return None
    return [f.constant_coefficient() for f in normalized(list(map(problem.ring, u)))]


def by_linear_algebra(problem: ProblemData, ranks: Sequence[int]) -> Point | None:
    """Try points at which ``Q`` has one of these ``ranks`` because of a random kernel."""
    random = Random(0)
    for rank in ranks:
        space = problem.space_of(rank)
        for u in () if space.is_hopeless else sample_points(space, rank, SAMPLE_BOUNDS, random):
            if (found := _if_admissible(problem, u)) is not None:
                return found
    return None


def _on_cone(space: Subspace, rank: int) -> Point | None:
    problem, cone = space.problem, Cone(space, rank)
    if problem.field is not QQ:
        equations = [*space.equations, *cone.basis]
        return accepted_point(problem.ring, equations, lambda u: _if_admissible(problem, u), SLICES)
    ring, equations = cone.modular.equations()
    return accepted_point(
        ring, equations, lambda u: _if_admissible(problem, rational_point(space, u)), SLICES
    )


def by_slices(problem: ProblemData, ranks: Sequence[int]) -> Point | None:
    """Cut the cones of these ``ranks`` down to points, over a finite field or modulo a prime."""
    K = problem.field
    if not (K is QQ or K.is_finite()) or not ideals.can_factor(problem.ring):
        return None
    for rank in filter(None, ranks):
        space = problem.space_of(rank)
        if is_dense(space):
            progress("rank problem", f"seeking a point at which Q has rank {rank}")
            if (found := _on_cone(space, rank)) is not None:
                return found
    return None
