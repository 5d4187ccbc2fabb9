"""Bases over Laurent polynomials, and over localizations in two variables."""

from __future__ import annotations

from sage.structure.element import Matrix

from ... import solvers
from ...engine import ideals
from ...engine.backends import mapped
from ...linalg import laurent_division, minors
from ...linalg.cleared import Cleared
from ...linalg.laurent_pivots import Reduction
from ...linalg.numerators import bivariate_numerators
from ...linalg.sides import Pair
from ...linalg.torus import is_laurent, length, scaled
from ...solvers import clearing
from ..bivariate.syzygies import syzygy_basis
from ..homology.analysis import Analysis
from ..homology.inverted import LaurentAnalysis
from ..homology.resolutions import Resolution, shortened
from ..quillen_suslin import laurent
from .outputs import with_plain_outputs


def bivariate_kernel(A: Matrix, algorithm: str | None = None, check: bool = True) -> Matrix | None:
    """Return a basis of the kernel over a ring with inverted elements, in at most two variables."""
    ring = A.base_ring()
    if is_laurent(ring):
        cleared = Cleared(A)
        if cleared.variables > 2 or not cleared.torus.base.is_field():
            return None
        Q = cleared.kernel_of(syzygy_basis(cleared.matrix, algorithm, check))
        return laurent_division.short_generators(Q.transpose()).transpose()
    if (flat := bivariate_numerators(A)) is None:
        return None
    return mapped(ring, flat.down_matrix(syzygy_basis(flat.matrix, algorithm, check)), ring)


def _independent(R: Matrix) -> Matrix:
    """Return independent relations of the same projective module, with more unknowns that vanish."""
    flat = Cleared(R)
    matrices = list(map(flat.down_matrix, Resolution(solvers.pruned(flat.matrix)).finite()))
    if not matrices:
        return R[:0]
    matrices[0] = scaled(matrices[0], columns=flat.inverses(flat.columns))
    return shortened(matrices)[0]


def _any_pair(R: Matrix, rank: int, shortcuts: bool) -> Pair:
    p = R.ncols()
    if R.nrows() + rank != p:
        if shortcuts and (Q := laurent.kernel_basis(R)) is not None:
            S = clearing.right_inverse(Q.transpose())
            assert S is not None
            return Q, S.transpose()
        R = _independent(R)
    U, V = laurent.completion(R, shortcuts)
    return U[:p, R.nrows() :], V[R.nrows() :, :p]


def laurent_pair(analysis: Analysis, shortcuts: bool) -> Pair:
    """Return ``(Q, T)`` for a free module, with plain unknowns as outputs or else with few terms."""
    R = analysis.R
    known = analysis if isinstance(analysis, LaurentAnalysis) else LaurentAnalysis(R)
    reduction = known.reduction if shortcuts else Reduction(R)
    pair = reduction.kernel_pair(*_any_pair(reduction.rest(), known.rank, shortcuts))
    Q, T = laurent_division.short_pair(*pair)
    if not Q.ncols() or length(T) == Q.ncols():
        return Q, T
    return with_plain_outputs(Q) or laurent_division.short_pair(Q, laurent_division.shortened(T, R))


def is_row_basis(B: Matrix, A: Matrix) -> bool:
    """Return whether the Laurent rows of ``B`` are a basis of the module that those of ``A`` span."""
    if not B.nrows():
        return not A
    flat = Cleared(B.stack(A))
    F, G = flat.matrix[: B.nrows()], flat.matrix[B.nrows() :]
    if len(columns := minors.pivots(F)[1]) < B.nrows():
        return False
    square = F.matrix_from_columns(columns)
    minor = minors.determinant(square)
    numerators = G.matrix_from_columns(columns) * minors.adjugate(square)
    entries = ideals.exact_quotients(numerators.list(), clearing.stripped(minor, flat.units))
    if entries is None:
        return False
    # The coordinates of the rows of A must span everything.
    C = numerators.parent()(entries)
    rest = LaurentAnalysis(flat.down_matrix(C))
    return G * clearing.unit_part(minor, flat.units) == C * F and not rest.rank and rest.is_free()
