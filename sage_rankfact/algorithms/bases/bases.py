"""Bases of free modules from any presentation, and flat outputs."""

from __future__ import annotations

from sage.structure.element import Matrix

from ... import solvers
from ...engine.backends import backend_of
from ...linalg import laurent_division, sizes
from ...linalg.sides import Pair, identity_like, swap_sides
from ...linalg.sizes import SPARSE_TERMS, terms_in_all
from ...linalg.torus import is_laurent
from ...linalg.unit_pivots import simplified
from ...rings.interface import is_rational
from ...rings.structure import (
    is_commutative,
    is_euclidean_algebra,
    is_polynomial_tower,
    is_stafford_algebra,
)
from ...solvers.shrinking import shrunk_basis
from ..homology.analysis import Analysis
from ..homology.inverted import analysis_of
from ..homology.resolutions import Resolution, shortened
from ..quillen_suslin.completion import kernel_basis
from ..stafford.bases import cokernel_basis, plain_basis
from ..stafford.search import small_lift
from .inverted import bivariate_kernel, laurent_pair
from .outputs import euclidean_pair, tidy_outputs
from .staircase import divisors, function_pair
from .time_varying import time_varying_pair


def has_general_algorithm(A: Matrix) -> bool:
    """Return whether the Quillen-Suslin algorithm runs over the ring of ``A``."""
    return is_commutative(A.base_ring()) and is_polynomial_tower(A.base_ring())


def evident_basis(analysis: Analysis) -> Pair | None:
    """Return ``(Q, T)`` for a free module, if explicit relations or its dual's generators show one."""
    relations, kept, images = simplified(analysis.R)
    if not relations.nrows():
        return images, identity_like(images, analysis.R.ncols()).matrix_from_rows(kept)
    Q = analysis.parametrization()
    if Q.ncols() > analysis.rank == 1 and not is_commutative(analysis.ring):
        # A free left ideal is principal: divide the minimal parametrization by its generator.
        column = analysis.minimal_parametrization()
        Q = solvers.lift_left(analysis.backend.groebner_basis(column), column)
    return (Q, solvers.left_inverse(Q)) if Q.ncols() == analysis.rank else None


def _by_completion(analysis: Analysis, shortcuts: bool) -> Pair:
    """Make the relations independent (Proposition 2 of the paper), and complete them."""
    identity = identity_like(analysis.R, analysis.R.ncols())
    R, kept, images = simplified(analysis.R) if shortcuts else (analysis.R, None, identity)
    p, independent = R.ncols(), R
    if R.nrows() + analysis.rank != p:
        matrices = shortened(Resolution(solvers.pruned(R)).finite())
        independent = matrices[0] if matrices else R[:0]
    if is_commutative(analysis.ring):
        Q, T = kernel_basis(independent, shortcuts)
    else:
        Q, T = cokernel_basis(independent, shortcuts)
    if kept is None:
        return Q[:p], T[:, :p]
    return images * Q[:p], T[:, :p] * identity.matrix_from_rows(kept)


def staircase_pair(analysis: Analysis) -> Pair | None:
    """Return ``(Q, T)`` for a time-varying system with several inputs, if its states show them."""
    if (pair := analysis.pair_by(function_pair)) is not None:
        return pair if sizes.is_large(pair[0]) else None
    is_suited = is_stafford_algebra(analysis.ring) and analysis.rank > 1
    return analysis.pair_by(time_varying_pair) if is_suited else None


def _over_a_weyl_algebra(analysis: Analysis, shortcuts: bool) -> Pair:
    """The generators of the dual may be hard to find here, and need not give the smallest basis."""
    stairs = staircase_pair(analysis) if shortcuts else None
    if stairs and sizes.is_large(stairs[0]):
        return stairs
    pair = plain_basis(analysis.R, analysis.rank) if shortcuts else None
    if pair is not None or analysis.rank < 2:
        return pair or evident_basis(analysis)  # type: ignore[return-value]
    tame = analysis.ring.ngens() == 2 or terms_in_all(analysis.R) < SPARSE_TERMS
    evident = evident_basis(analysis) if shortcuts and tame else None
    if evident and (is_rational(analysis.ring) or not simplified(analysis.R).relations):
        return evident
    pairs = filter(None, [evident, stairs or _by_completion(analysis, shortcuts)])
    return min(pairs, key=lambda pair: sizes.size_of(*pair))


def _in_one_operator(analysis: Analysis, shortcuts: bool) -> Pair:
    """Prefer the outputs whose formulas divide by the fewest functions."""
    if not shortcuts or (stairs := analysis.pair_by(function_pair)) is None:
        return euclidean_pair(analysis)
    if sizes.is_large(stairs[0]):
        return stairs
    return min(euclidean_pair(analysis), stairs, key=lambda pair: len(divisors(*pair)))


def flat_pair(analysis: Analysis, shortcuts: bool = True) -> Pair:
    """Return ``(Q, T)`` for a free module: ``R Q = 0``, ``T Q = 1``, and the rows of ``T`` are a basis."""
    if is_euclidean_algebra(analysis.ring):
        return _in_one_operator(analysis, shortcuts)
    if is_stafford_algebra(analysis.ring):
        return tidy_outputs(analysis, _over_a_weyl_algebra(analysis, shortcuts))
    if shortcuts and analysis.plant:
        return tidy_outputs(analysis, analysis.plant.flat_pair)
    if is_laurent(analysis.ring):
        return laurent_pair(analysis, shortcuts)
    if has_general_algorithm(analysis.R) and analysis.has_independent_relations:
        # Its own shortcuts find what is evident, and first ask a prime whether syzygies are cheap.
        return tidy_outputs(analysis, _by_completion(analysis, shortcuts))
    pair = evident_basis(analysis) if shortcuts else None
    if pair is None and shortcuts and (Q := bivariate_kernel(analysis.R)) is not None:
        pair = Q, solvers.left_inverse(Q)
    if pair is None and not has_general_algorithm(analysis.R):
        raise NotImplementedError(
            "no basis is evident, and the general algorithms need polynomials, Laurent or not, or "
            f"a Weyl algebra of characteristic zero, not {analysis.ring}"
        )
    return tidy_outputs(analysis, pair or _by_completion(analysis, shortcuts))


def complement(A: Matrix, Q: Matrix, T: Matrix) -> Matrix:
    """Return a right inverse ``S`` of ``A`` with ``T S = 0`` if that is as small as another."""
    if not is_stafford_algebra(A.base_ring()) or is_rational(A.base_ring()):
        return solvers.right_inverse(A)
    S = swap_sides(small_lift(swap_sides(A), identity_like(A, A.nrows())))
    return min(S - Q * (T * S), S, key=lambda S: sizes.size_of(S, T - T * S * A))


def row_module(A: Matrix) -> tuple[Matrix, Analysis]:
    """Return few generators of the row module of ``A``, and the module presented on them."""
    if is_laurent(A.base_ring()):
        generators = laurent_division.short_generators(A)
        return generators, analysis_of(solvers.left_syzygies(generators))
    generators = solvers.pruned(A)
    return generators, analysis_of(solvers.pruned(backend_of(A.base_ring()).syzygies(generators)))


def row_basis(generators: Matrix, analysis: Analysis, shortcuts: bool = True) -> Matrix:
    """Return a small basis of a free row module, from the results of :func:`row_module`."""
    basis = flat_pair(analysis, shortcuts)[1] * generators if analysis.R.nrows() else generators
    if is_laurent(basis.base_ring()):
        return laurent_division.short_generators(basis)
    return shrunk_basis(basis) if has_general_algorithm(basis) else basis
