"""Completions of matrices: shortcuts in front of the general algorithm, and smaller answers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations
from random import Random

from sage.structure.element import Matrix, RingElement

from ..._progress import progress
from ...engine import ideals
from ...engine.backends import from_rows, rows_of
from ...engine.products import product
from ..bivariate.syzygies import syzygy_basis
from ..linear import division, sizes
from ..linear.division import Pair
from ..linear.flattening import Flattened, is_bivariate
from ..linear.minors import LAPLACE_SIZE, left_quotient
from ..linear.shrinking import reduced_by, shrunk_pair
from . import lowering
from .general import general_completion
from .row import TrackedRow, by_a_subset, by_constants, by_the_inverse

SPLITTING_VECTORS = 30


def _from_a_kernel(A: Matrix, Q: Matrix) -> Pair:
    """Return the completion whose last columns are ``Q``, a basis of the kernel."""
    S = division.right_inverse(A)
    assert S is not None
    projector = division.identity_like(A, A.ncols()) - S * A
    by_cramer = Q.ncols() <= LAPLACE_SIZE and A.base_ring().base_ring().is_field()
    T = left_quotient(Q, projector) if by_cramer else division.lift_right(Q, projector)
    return S.augment(Q), A.stack(T)


def _by_the_bivariate_kernel(A: Matrix) -> Pair | None:
    if not is_bivariate(A):
        return None
    flat = Flattened(A)
    return _from_a_kernel(A, flat.down_matrix(syzygy_basis(flat.matrix, check=False)))


def _kernel_vectors(kernel: Matrix) -> Iterator[list[RingElement]]:
    """Yield the generators, then each with one entry reduced lexicographically by another generator."""
    columns = rows_of(kernel.transpose())
    yield from columns
    for u, v in permutations(columns, 2):
        for f, g in zip(u, v):
            if f and g and (multiple := f - ideals.lexicographic_remainder(f, [g], finite=False)):
                quotient = ideals.exact_quotient(multiple, g)
                yield [a - quotient * b for a, b in zip(u, v)]


def _by_splitting(A: Matrix, kernel: Matrix) -> Pair | None:
    """Split off a small unimodular vector of the kernel, and complete one more row."""
    for vector in sorted(_kernel_vectors(kernel), key=sizes.size)[:SPLITTING_VECTORS]:
        column = from_rows(A.base_ring(), [vector], A.ncols()).transpose()
        if (row := division.left_inverse(column)) is not None:
            U, V = complete(A.stack(row))
            U[:, A.nrows()] = column
            # The column differs from the one it replaces by a combination of the later ones.
            later = V[A.nrows() + 1 :]
            return U, A.stack(row).stack(later - (later * column) * row)
    return None


def _easy_row(row: TrackedRow) -> Pair | None:
    return (
        by_a_subset(row)
        or by_the_inverse(row)
        or lowering.by_degree(row)
        or by_constants(row, Random(0))
    )


def complete_row(entries: Sequence[RingElement]) -> Pair:
    """Complete a unimodular row by the first method that works."""
    row = TrackedRow(entries)
    if (completion := _easy_row(row)) is not None:
        return completion
    rest = _by_the_bivariate_kernel(row.matrix()) or lowering.by_elimination(
        TrackedRow(row.entries)
    )
    row.apply(*(rest or general_completion(row.entries, complete_row)))
    return row.U, row.V


def _row_by_row(A: Matrix, shortcuts: bool) -> Pair:
    """Complete the smallest row, and go on with what is left of the others."""
    q, p = A.dimensions()
    U, V, reduced = division.identity_like(A, p), division.identity_like(A, p), A
    pending = list(range(q))
    for k in range(q):
        progress("Quillen-Suslin", f"row {k + 1} of {q}")
        rest = rows_of(reduced[:, k:])
        pending.remove(i := min(pending, key=lambda i: sizes.size(rest[i])))
        pair = complete_row(rest[i]) if shortcuts else general_completion(rest[i])
        W, X = (
            division.identity_like(A, k).block_sum(M)
            for M in shrunk(from_rows(A.base_ring(), [rest[i]], p - k), pair)
        )
        U, V, reduced = product(U, W), product(X, V), reduced * W
    # Now A U = (L 0), where L is triangular up to the order of its rows, with ones as pivots.
    return (U[:, :q] * division.right_inverse(reduced[:, :q])).augment(U[:, q:]), A.stack(V[q:])


def shrunk(A: Matrix, completion: Pair) -> Pair:
    """Return a completion of ``A`` with a smaller kernel part, and then a smaller inverse part."""
    (U, V), q = completion, A.nrows()
    progress(
        "Quillen-Suslin", f"shrinking a completion of degree {max(f.degree() for f in U.list())}"
    )
    Q, T = shrunk_pair(U[:, q:], V[q:])
    inverses = [U[:, :q], reduced_by(Q.transpose(), U[:, :q].transpose()).transpose()]
    if A.base_ring().base_ring().is_field():  # over the integers, a lift can take far longer
        inverses.append(division.right_inverse(A))
    S = min(inverses, key=sizes.size_of)
    return S.augment(Q), A.stack(T - product(T, S) * A)


def complete(A: Matrix, shortcuts: bool = True) -> Pair:
    """Complete a matrix with a right inverse, over libSingular's polynomials over a field or ``ZZ``."""
    if not A.nrows():
        return division.identity_like(A, A.ncols()), division.identity_like(A, A.ncols())
    progress("Quillen-Suslin", f"completing a {A.nrows()} x {A.ncols()} matrix")
    if not shortcuts:
        return shrunk(A, _row_by_row(A, shortcuts))
    kernel = division.small_kernel(A, A.ncols() - A.nrows())
    if kernel is not None and kernel.ncols() + A.nrows() == A.ncols():
        return shrunk(A, _from_a_kernel(A, kernel))
    easy = _easy_row(TrackedRow(A.list())) if A.nrows() == 1 else None
    if easy is None and kernel is not None and not is_bivariate(A):
        easy = _by_splitting(A, kernel)
    found = [pair for pair in (easy, _by_the_bivariate_kernel(A)) if pair is not None]
    candidates = [shrunk(A, pair) for pair in found or [_row_by_row(A, shortcuts)]]
    return min(candidates, key=lambda pair: sizes.size_of(pair[0]))


def completion(A: Matrix, shortcuts: bool = True) -> Pair:
    """Complete a matrix with a right inverse over any polynomial ring."""
    flat = Flattened(A, over_a_field=False)
    U, V = complete(flat.matrix, shortcuts)
    return flat.down_matrix(U), flat.down_matrix(V)
