"""
Completions of matrices: which shortcut is tried when, and the general algorithm behind them.

The work is in finding ``(Q, T)``: a basis of the kernel, and a left inverse of it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from sage.structure.element import Matrix, RingElement

from ... import solvers
from ..._progress import progress
from ...engine.backends import from_rows, rows_of
from ...engine.products import product
from ...linalg import sizes
from ...linalg.division import lowered
from ...linalg.flattening import Flattened, is_bivariate
from ...linalg.modular import has_model, modular_image
from ...linalg.sides import Pair, identity_like
from ...linalg.tracked import Inverted
from ...solvers.shrinking import reduced_by, shrunk_pair
from ...solvers.strategies import Strategy, Table, always, or_undecided
from . import columns, kernels
from .columns import Step
from .general import general_completion
from .row import TrackedRow, by_a_subset, by_normal_forms, by_the_inverse
from .variables import without_a_variable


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
        return not (sizes.is_large(A) or has_model(A))
    return sizes.terms_in_all(A) <= sizes.SPARSE_TERMS


def _completed(A: Matrix, pair: Pair, inverse: Matrix | None = None) -> Pair:
    """Return ``(U, V)``. An ``inverse`` at hand saves a lift that is not cheap."""
    Q, T = pair
    inverses = [] if inverse is None else [inverse, reduced_by(Q.T, inverse.T).T]
    if not inverses:
        inverses.append(solvers.right_inverse(A))
    elif _is_cheap_to_invert(A):
        inverses.append(solvers.lift_right(A, identity_like(A, A.nrows())))
    S = min(inverses, key=sizes.size_of)
    return S.augment(Q), A.stack(T - product(product(T, S), A))


def _complete_row(entries: Sequence[RingElement]) -> Pair:
    return complete(from_rows(entries[0].parent(), [list(entries)], len(entries)))


def _easy_row(row: TrackedRow) -> Pair | None:
    found = by_a_subset(row) or by_the_inverse(row) or by_normal_forms(row)
    return found and _kernel_part(found)


def _hard_row(row: TrackedRow) -> Pair:
    """Return ``(Q, T)`` for the row that ``row`` started from, which has no column to spare."""
    f = row.B
    if is_bivariate(f):
        pair: Pair | None = kernels.in_two_variables(f)
    elif step := columns.by_a_spare_column(f):
        pair = step.back(kernel_pair(step.rest))
    else:
        pair = without_a_variable(f, complete) if row.ring.base_ring().is_field() else None
    if pair is None:
        pair = _kernel_part(general_completion(row.entries, _complete_row))
    return columns.composed((row.U, row.U_inverse), pair)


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
    return _pair_through(A, lowered(A), effort)


def cheap_pair(A: Matrix) -> Pair | None:
    """Return ``(Q, T)`` if shortcuts alone find it. A detour may lead to a harder problem."""
    try:
        return kernel_pair(A, Effort(syzygies=True, hard_rows=False))
    except _TooHard:
        return None


class _Kernel:
    """The kernel of a matrix ``A`` with a right inverse, and what several strategies ask of it."""

    def __init__(self, A: Matrix, effort: Effort) -> None:
        self.A, self.effort = A, effort
        self.row = TrackedRow(A.list()) if A.nrows() == 1 else None

    @cached_property
    def syzygies(self) -> kernels.Syzygies:
        return kernels.Syzygies(self.A)

    def may_use_syzygies(self) -> bool:
        return self.effort.syzygies

    def needs_second_syzygies(self) -> bool:
        """With parameters, each step raises their degrees, and a spare column takes fewer steps."""
        return self.effort.syzygies and not (
            has_model(self.A) and _column_step(modular_image(self.A))
        )

    def in_two_variables(self) -> Pair:
        is_short = self.row and not (sizes.is_large(self.A) or has_model(self.A))
        pairs = [
            kernels.in_two_variables(self.A),
            _easy_row(self.row) if self.row and is_short else None,
        ]
        return min(map(_shrunk, filter(None, pairs)), key=lambda pair: sizes.size_of(pair[0]))

    def by_units(self) -> Pair | None:
        step = columns.by_units(self.A)
        return step and step.back(kernel_pair(step.rest, self.effort))

    def by_a_column(self) -> Pair | None:
        if (step := _column_step(self.A)) is None:
            return None
        # Where the syzygies were many, those of a submatrix are too.
        are_few = self.effort.syzygies and self.syzygies.are_few
        return step.back(kernel_pair(step.rest, self.effort._replace(syzygies=are_few)))

    def of_a_hard_row(self) -> Pair:
        if not self.effort.hard_rows:
            raise _TooHard
        return _hard_row(self.row)  # type: ignore[arg-type]

    def by_patching(self) -> Pair:
        U, V = _general(self.A)
        return U[:, self.A.nrows() :], V[self.A.nrows() :]


def _search(name: str, applies: Callable, run: Callable, source: str) -> Strategy:
    return Strategy(name, applies, lambda kernel: or_undecided(run(kernel)), source)


_PAPER = "Fabianska and Quadrat"

KERNEL_BASIS = Table(
    "kernel basis",
    _search(
        "choice of syzygies",
        _Kernel.may_use_syzygies,
        lambda k: k.syzygies.by_a_choice(),
        "Singular, syz",
    ),
    _search(
        "two variables",
        lambda k: is_bivariate(k.A),
        _Kernel.in_two_variables,
        "Fan, Lu, Wang and Zheng",
    ),
    _search(
        "second syzygies",
        _Kernel.needs_second_syzygies,
        lambda k: k.syzygies.by_their_relations(cheap_pair),
        "Singular, syz",
    ),
    _search("unit pivots", always, _Kernel.by_units, "Gaussian elimination"),
    _search("spare column", always, _Kernel.by_a_column, "the stable range"),
    _search("easy row", lambda k: k.row, lambda k: _easy_row(k.row), f"{_PAPER}, particular cases"),
    _search(
        "unimodular syzygy",
        _Kernel.may_use_syzygies,
        lambda k: k.syzygies.by_splitting(cheap_pair),
        "splitting off a free summand",
    ),
    _search(
        "row by row",
        lambda k: not k.row,
        lambda k: _last_row_apart(k.A, k.effort._replace(syzygies=True)),
        _PAPER,
    ),
    _search("hard row", lambda k: k.row, _Kernel.of_a_hard_row, f"{_PAPER}, a variable at a time"),
    general=_Kernel.by_patching,
    source=f"{_PAPER}: normalization, Horrocks' theorem and patching",
)


def _of_a_low_matrix(A: Matrix, effort: Effort = FULL) -> Pair:
    """Return ``(Q, T)`` by the first method that works."""
    q, p = A.dimensions()
    if q in (0, p):
        identity = identity_like(A, p)
        return identity[:, q:], identity[q:]
    progress("Quillen-Suslin", f"basis of the kernel of a {q} x {p} matrix")
    return KERNEL_BASIS(_Kernel(A, effort))


def _general(A: Matrix) -> Pair:
    """Return ``(U, V)`` by the general algorithm alone, one row after the other."""
    q, p = A.dimensions()
    U, V, reduced = identity_like(A, p), identity_like(A, p), A
    pending = list(range(q))
    for k in range(q):
        progress("Quillen-Suslin", f"row {k + 1} of {q}")
        rest = rows_of(reduced[:, k:])
        pending.remove(i := min(pending, key=lambda i: sizes.size(rest[i])))
        found, row = general_completion(rest[i]), from_rows(A.base_ring(), [rest[i]], p - k)
        pair = _completed(row, _shrunk(_kernel_part(found)), found[0][:, :1])
        W, X = (identity_like(A, k).block_sum(M) for M in pair)
        U, V, reduced = product(U, W), product(X, V), reduced * W
    # Now A U = (L 0), where L is triangular up to the order of its rows, with ones as pivots.
    S = U[:, :q] * solvers.right_inverse(reduced[:, :q])
    return _completed(A, _shrunk((U[:, q:], V[q:])), S)


def _pair_through(A: Matrix, low: Inverted | None, effort: Effort = FULL) -> Pair:
    """Return ``(Q, T)``, from that of the matrix to which division has lowered ``A``, if it has."""
    if low is None:
        return _of_a_low_matrix(A, effort)
    return columns.composed((low.U, low.U_inverse), _of_a_low_matrix(low.B, effort))


def complete(A: Matrix, shortcuts: bool = True) -> Pair:
    """Complete a matrix with a right inverse, over multivariate polynomials over a field or ``ZZ``."""
    if not A.nrows():
        return identity_like(A, A.ncols()), identity_like(A, A.ncols())
    progress("Quillen-Suslin", f"completing a {A.nrows()} x {A.ncols()} matrix")
    if not shortcuts:
        return _general(A)
    low = lowered(A)
    inverse = low and product(product(low.U, solvers.right_inverse(low.B)), low.V)
    return _completed(A, _shrunk(_pair_through(A, low)), inverse)


def polynomial_completion(A: Matrix, shortcuts: bool = True) -> Pair:
    """Return ``(U, V)`` for a matrix with a right inverse over any polynomial ring."""
    flat = Flattened(A, over_a_field=False)
    U, V = complete(flat.matrix, shortcuts)
    return flat.down_matrix(U), flat.down_matrix(V)


def kernel_basis(A: Matrix, shortcuts: bool = True) -> Pair:
    """Return only ``(Q, T)`` for such a matrix: ``A Q = 0`` and ``T Q = 1``."""
    flat = Flattened(A, over_a_field=False)
    if shortcuts or not A.nrows():
        Q, T = _shrunk(kernel_pair(flat.matrix))
    else:
        Q, T = KERNEL_BASIS(_Kernel(flat.matrix, FULL), shortcuts=False)
    return flat.down_matrix(Q), flat.down_matrix(T)
