"""The simplest flat outputs: plain unknowns, or else outputs reduced by the equations."""

from __future__ import annotations

from itertools import combinations, islice
from math import comb
from random import Random

from sage.structure.element import Matrix

from ...engine.backends import rows_of
from ...engine.residues import values_at_random_points
from ...rings.structure import is_commutative, is_polynomial_tower
from ..homology.analysis import Analysis
from ..linear import division, sizes
from ..linear.division import Pair
from ..linear.flattening import Flattened

#: How many sets of unknowns are tried as flat outputs.
PLAIN_CHOICES = 5000


def _with_plain_outputs(Q: Matrix, T: Matrix) -> Pair:
    """Take unknowns as the outputs if some are a basis, that is, if their minor of ``Q`` is a unit."""
    p, rank = Q.dimensions()
    values = Flattened(Q, over_a_field=False).matrix
    first, second = islice(values_at_random_points(values, Random(0), one_field=True), 2)
    order = list(range(p))
    if comb(p, rank) > PLAIN_CHOICES:  # a unit minor is likeliest among the rows of low degree
        degrees = [max(f.degree() for f in row) for row in rows_of(values)]
        order = sorted((i for i in order if degrees[i] >= 0), key=degrees.__getitem__)
    for rows in map(sorted, islice(combinations(order, rank), PLAIN_CHOICES)):
        minor = first.matrix_from_rows(rows).det()
        if minor and minor == second.matrix_from_rows(rows).det():
            inverse = division.left_inverse(Q.matrix_from_rows(rows))
            if inverse is not None:
                return Q * inverse, division.identity_like(Q, p).matrix_from_rows(rows)
    return Q, T


def _reduced(analysis: Analysis, T: Matrix) -> Matrix:
    if not is_commutative(analysis.ring):
        return analysis.backend.reduce(analysis.basis, T)
    return division.remainders(
        division.bounded_basis(analysis.R, division.budget_for(analysis.R, T)), T
    )


def tidy_outputs(analysis: Analysis, pair: Pair) -> Pair:
    """Return the pair with plain unknowns as outputs, or else with outputs reduced by the equations."""
    Q, T = pair
    if (
        Q.ncols()
        and is_commutative(analysis.ring)
        and is_polynomial_tower(analysis.ring)
        and sizes.size_of(T) > (0, Q.ncols())
    ):
        Q, T = _with_plain_outputs(Q, T)
    if analysis.plant and sizes.is_large(analysis.R):  # its outputs have the least degree already
        return Q, T
    return Q, min(T, _reduced(analysis, T), key=sizes.size_of)
