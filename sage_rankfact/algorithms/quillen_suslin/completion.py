"""
Completions of matrices: which shortcut is tried when, and the general algorithm behind them.

The work is in finding ``(Q, T)``: a basis of the kernel, and a left inverse of it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.structure.element import Matrix, RingElement

from ..._progress import progress
from ...engine.backends import from_rows, rows_of
from ...engine.macaulay import has_fast_matrices
from ...engine.products import product
from ...rings.interface import terms_in
from ..homology.plants import large_plant_of
from ..linear import division, sizes
from ..linear.division import Pair
from ..linear.elementary import Lowered, lowered
from ..linear.flattening import Flattened, is_bivariate
from ..linear.shrinking import reduced_by, shrunk_pair
from . import columns, kernels, lowering
from .columns import Step
from .general import general_completion
from .row import TrackedRow, by_a_subset, by_the_inverse
from .variables import without_a_variable

#: A matrix with so few terms is tried in more than one way.
TINY_TERMS = 12


class Effort(NamedTuple):
    """Whether to look among ``syzygies``, and whether to finish rows that no shortcut completes."""

    syzygies: bool
    hard_rows: bool


FULL = Effort(syzygies=True, hard_rows=True)


class _TooHard(Exception):
    """No shortcut completes a row."""


def _kernel_part(completion: Pair) -> Pair:
    """Return ``(Q, T)`` from the completion of a row."""
    return completion[0][:, 1:], completion[1][1:]


def _shrunk(pair: Pair) -> Pair:
    progress("Quillen-Suslin", f"shrinking a basis of degree {sizes.size_of(pair[0])[0]}")
    return shrunk_pair(*pair)


def _is_cheap_to_invert(A: Matrix) -> bool:
    if A.base_ring().base_ring().is_field():
        return not sizes.is_large(A)
    return sum(map(terms_in, A.list())) <= TINY_TERMS


def _completed(A: Matrix, pair: Pair, inverse: Matrix | None = None) -> Pair:
    """Return ``(U, V)``. An ``inverse`` at hand saves a lift that is not cheap."""
    Q, T = pair
    inverses = [] if inverse is None else [inverse, reduced_by(Q.T, inverse.T).T]
    if not inverses or _is_cheap_to_invert(A):
        inverses.append(division.right_inverse(A))
    S = min(inverses, key=sizes.size_of)
    return S.augment(Q), A.stack(T - product(product(T, S), A))


def _complete_row(entries: Sequence[RingElement]) -> Pair:
    return complete(from_rows(entries[0].parent(), [list(entries)], len(entries)))


def _easy_row(row: TrackedRow) -> Pair | None:
    found = by_a_subset(row) or by_the_inverse(row) or lowering.by_degree(row)
    return found and _kernel_part(found)


def _hard_row(row: TrackedRow) -> Pair:
    """Return ``(Q, T)`` for the row that ``row`` started from, which has no column to spare."""
    f = row.matrix()
    if is_bivariate(f):
        pair: Pair | None = kernels.in_two_variables(f)
    elif step := columns.by_a_spare_column(f):
        pair = step.back(kernel_pair(step.rest))
    else:
        pair = without_a_variable(f, complete) if has_fast_matrices(row.ring) else None
    if pair is None:
        found = lowering.by_elimination(TrackedRow(row.entries))
        pair = _kernel_part(found or general_completion(row.entries, _complete_row))
    return columns.composed((row.U, row.V), pair)


def _last_row_apart(A: Matrix, effort: Effort) -> Pair:
    """Without its largest row, a matrix has one more column to spare."""
    *rows, last = sorted(rows_of(A), key=sizes.size)
    pair = _shrunk(kernel_pair(from_rows(A.base_ring(), rows, A.ncols()), effort))
    row = product(from_rows(A.base_ring(), [last], A.ncols()), pair[0])
    return columns.composed(pair, kernel_pair(row, effort))


def _column_step(A: Matrix) -> Step | None:
    """A constant combination costs least, unless it leaves too few columns of low degree."""
    constant = columns.by_a_constant_combination(A)
    if constant is not None:
        degree, variables = sizes.size_of(A)[0], Flattened(A).variables
        low = sum(sizes.size(column)[0] <= degree for column in rows_of(constant.rest.T))
        if A.nrows() == 1 or low >= constant.rest.nrows() + variables:
            return constant
    return columns.by_a_spare_column(A) or constant


def kernel_pair(A: Matrix, effort: Effort = FULL) -> Pair:
    """Return ``(Q, T)`` for a matrix with a right inverse."""
    if low := lowered(A):
        return columns.composed((low.P, low.M), _of_a_low_matrix(low.rest, effort))
    return _of_a_low_matrix(A, effort)


def cheap_pair(A: Matrix) -> Pair | None:
    """Return ``(Q, T)`` if shortcuts alone find it. A detour may lead to a harder problem."""
    try:
        return kernel_pair(A, Effort(syzygies=True, hard_rows=False))
    except _TooHard:
        return None


def _of_a_low_matrix(A: Matrix, effort: Effort = FULL) -> Pair:
    """Return ``(Q, T)`` by the first method that works."""
    q, p = A.dimensions()
    if q in (0, p):
        identity = division.identity_like(A, p)
        return identity[:, q:], identity[q:]
    progress("Quillen-Suslin", f"basis of the kernel of a {q} x {p} matrix")
    syzygies = kernels.Syzygies(A) if effort.syzygies else None
    if syzygies and (pair := syzygies.by_a_choice()):
        return pair
    row = TrackedRow(A.list()) if q == 1 else None
    if is_bivariate(A):
        pairs = [
            kernels.in_two_variables(A),
            _easy_row(row) if row and not sizes.is_large(A) else None,
        ]
        return min(
            (_shrunk(pair) for pair in pairs if pair), key=lambda pair: sizes.size_of(pair[0])
        )
    if syzygies and (pair := syzygies.by_their_relations(cheap_pair)):
        return pair
    if step := columns.by_units(A):
        return step.back(kernel_pair(step.rest, effort))
    if step := _column_step(A):
        # Where the syzygies were many, those of a submatrix are too.
        are_few = syzygies is not None and syzygies.rows is not None
        return step.back(kernel_pair(step.rest, Effort(are_few, effort.hard_rows)))
    if row and (pair := _easy_row(row)):
        return pair
    if syzygies and (pair := syzygies.by_splitting(cheap_pair)):
        return pair
    if row is None:
        return _last_row_apart(A, Effort(True, effort.hard_rows))
    if not effort.hard_rows:
        raise _TooHard
    return _hard_row(row)


def _general(A: Matrix) -> Pair:
    """Return ``(U, V)`` by the general algorithm alone, one row after the other."""
    q, p = A.dimensions()
    U, V, reduced = division.identity_like(A, p), division.identity_like(A, p), A
    pending = list(range(q))
    for k in range(q):
        progress("Quillen-Suslin", f"row {k + 1} of {q}")
        rest = rows_of(reduced[:, k:])
        pending.remove(i := min(pending, key=lambda i: sizes.size(rest[i])))
        found, row = general_completion(rest[i]), from_rows(A.base_ring(), [rest[i]], p - k)
        pair = _completed(row, _shrunk(_kernel_part(found)), found[0][:, :1])
        W, X = (division.identity_like(A, k).block_sum(M) for M in pair)
        U, V, reduced = product(U, W), product(X, V), reduced * W
    # Now A U = (L 0), where L is triangular up to the order of its rows, with ones as pivots.
    S = U[:, :q] * division.right_inverse(reduced[:, :q])
    return _completed(A, _shrunk((U[:, q:], V[q:])), S)


def _small_pair(A: Matrix, low: Lowered | None) -> Pair:
    """Return a small ``(Q, T)``. Division nearly always helps, but a tiny matrix is also tried as it is."""
    if low is None:
        return _shrunk(_of_a_low_matrix(A))
    pairs = [columns.composed((low.P, low.M), _of_a_low_matrix(low.rest))]
    if sum(map(terms_in, A.list())) <= TINY_TERMS:
        pairs.append(_of_a_low_matrix(A))
    return min(map(_shrunk, pairs), key=lambda pair: sizes.size_of(pair[0]))


def complete(A: Matrix, shortcuts: bool = True) -> Pair:
    """Complete a matrix with a right inverse, over multivariate polynomials over a field or ``ZZ``."""
    if not A.nrows():
        return division.identity_like(A, A.ncols()), division.identity_like(A, A.ncols())
    progress("Quillen-Suslin", f"completing a {A.nrows()} x {A.ncols()} matrix")
    if not shortcuts:
        return _general(A)
    low = lowered(A)
    inverse = low and product(product(low.P, division.right_inverse(low.rest)), low.L)
    return _completed(A, _small_pair(A, low), inverse)


def completion(A: Matrix, shortcuts: bool = True) -> Pair:
    """Return ``(U, V)`` for a matrix with a right inverse over any polynomial ring."""
    if shortcuts and (plant := large_plant_of(A)):
        return plant.completion(A)
    flat = Flattened(A, over_a_field=False)
    U, V = complete(flat.matrix, shortcuts)
    return flat.down_matrix(U), flat.down_matrix(V)


def kernel_basis(A: Matrix, shortcuts: bool = True) -> Pair:
    """Return only ``(Q, T)`` for such a matrix: ``A Q = 0`` and ``T Q = 1``."""
    if not shortcuts:
        U, V = completion(A, shortcuts)
        return U[:, A.nrows() :], V[A.nrows() :]
    flat = Flattened(A, over_a_field=False)
    Q, T = _small_pair(flat.matrix, lowered(flat.matrix))
    return flat.down_matrix(Q), flat.down_matrix(T)
