"""
Completions over Laurent polynomials.

Elementary operations go as far as they can. What is left is completed from a basis of its
polynomial kernel, or as a matrix of polynomials. One row can always be made one (:mod:`.charts`).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from sage.structure.element import Matrix

from ... import solvers
from ..._progress import progress
from ...engine.backends import from_rows
from ...engine.products import product
from ...linalg import laurent_division, minors
from ...linalg.cleared import Chart, Cleared
from ...linalg.laurent_pivots import Reduction
from ...linalg.minors import first_choices
from ...linalg.sides import Pair, identity_like
from ...linalg.torus import length, scaled, torus_of
from ...solvers import clearing
from ...solvers.thresholds import MOST_SHRUNK_TERMS
from ..bivariate.syzygies import syzygy_basis
from . import charts
from .completion import polynomial_completion


def _unimodular(A: Matrix, chart_list: Sequence[Chart | None], is_sure: bool) -> Cleared | None:
    """Clear ``A`` in the first chart in which it is unimodular, as the last ``is_sure`` to be."""
    for chart in chart_list:
        flat = Cleared(A, chart=chart)
        is_likely = chart is chart_list[-1] and is_sure or solvers.looks_invertible(flat.matrix.T)
        if is_likely and solvers.has_right_inverse(flat.matrix):
            return flat
    return None


def polynomial_row(row: Matrix, mild: bool) -> tuple[Cleared, int]:
    """
    Return a row as a unimodular one of polynomials, and the power by which it was sheared, or 0.

    Over the integers, a unit must come to lie at a vertex.
    """
    torus = torus_of(row.base_ring())
    for power in count():
        tries = (
            None if len(torus.inverted) == torus.variables else charts.WEIGHTS * (power + 1) ** 2
        )
        moved = charts.sheared(row, power, 1)
        if flat := _unimodular(moved, charts.vertex_charts(moved, mild, tries), True):
            return flat, power
    raise AssertionError


def _completed(flat: Cleared, shortcuts: bool = True) -> Pair:
    U, V = polynomial_completion(flat.matrix, shortcuts)
    factors = [*flat.rows, *[flat.original.one()] * (len(flat.columns) - len(flat.rows))]
    return (
        scaled(flat.down_matrix(U), flat.columns, factors),
        scaled(flat.down_matrix(V), flat.inverses(factors), flat.inverses(flat.columns)),
    )


def _as_polynomials(A: Matrix, chart_list: Sequence[Chart | None]) -> Pair | None:
    return None if (flat := _unimodular(A, chart_list, False)) is None else _completed(flat)


def kernel_basis(A: Matrix) -> Matrix | None:
    """Return a basis of the kernel in two variables, or if some polynomial generators are one."""
    flat = Cleared(A)
    F = flat.matrix
    if flat.variables <= 2 and flat.torus.base.is_field():
        return flat.kernel_of(syzygy_basis(F, check=False))
    rows, columns = minors.pivots(F)
    free = [j for j in range(F.ncols()) if j not in columns]
    if (kernel := solvers.small_kernel(F, len(free))) is None:
        return None
    generators = laurent_division.short_generators(flat.kernel_of(kernel).transpose())
    if generators.nrows() == len(free):
        return generators.transpose()
    for chosen in first_choices(generators.nrows(), len(free)):
        basis = generators.matrix_from_rows(chosen)
        if _has_coprime_minors(Cleared(basis)):
            return basis.transpose()
    return None


def _has_coprime_minors(flat: Cleared) -> bool:
    F = flat.matrix
    if not flat.torus.base.is_field():
        return clearing.spans_all(F.transpose(), flat.units)
    if len(minors.likely_pivots(F)[0]) < F.nrows():
        return False
    return flat.torus.inverse(flat.down(minors.gcd_of_minors(F, F.nrows()))) is not None


def _from_a_kernel(A: Matrix, Q: Matrix) -> Pair:
    """Return the completion whose last columns are ``Q``, a basis of the kernel."""
    S = clearing.right_inverse(A)
    assert S is not None
    U = laurent_division.shortened(S.transpose(), Q.transpose()).transpose().augment(Q)
    return U, inverse(U)


def inverse(U: Matrix) -> Matrix:
    """Return the inverse of an invertible Laurent matrix."""
    flat = Cleared(U)
    adjugate = minors.adjugate(flat.matrix)
    unit = flat.torus.inverse(flat.down((flat.matrix[:1] * adjugate[:, 0])[0, 0]))
    return scaled(flat.kernel_of(adjugate), columns=[unit * u for u in flat.rows])


def _by_the_kernel(A: Matrix) -> Pair | None:
    return None if (Q := kernel_basis(A)) is None else _from_a_kernel(A, Q)


def _by_a_spare_column(A: Matrix) -> Pair | None:
    """Make a column a unit vector, if the others have a right inverse."""
    (q, p), one = A.dimensions(), identity_like(A, A.ncols())
    i = min(range(q), key=lambda i: length(A[i : i + 1]))
    for j in sorted(range(p), key=lambda j: length(A[:, j])):
        others = A.delete_columns([j])
        if clearing.looks_right_invertible(others) and (X := clearing.right_inverse(others)):
            S = one.delete_columns([j]) * X
            # Any monomial will do as the unit; one that lies among the terms there adds fewest.
            unit = torus_of(A.base_ring()).inverse(
                laurent_division.centring_unit(A[i : i + 1, j], A[:0])
            )
            shear = (S[:, i] * unit - product(S, A[:, j])) * one[j : j + 1]
            return one + shear, one - shear
    return None


def _general_row(row: Matrix, shortcuts: bool) -> Pair:
    """Complete a row over polynomials, after bringing a unit to a vertex if there is none."""
    torus, p = torus_of(row.base_ring()), row.ncols()
    progress("Quillen-Suslin", "changing variables so that a row is unimodular over polynomials")
    if flat := _unimodular(row, charts.vertex_charts(row, shortcuts, charts.WEIGHTS), True):
        return _completed(flat, shortcuts)
    if p == 2:
        a, b = row.list()
        return _from_a_kernel(row, from_rows(row.base_ring(), [[-b], [a]], 1))
    one = identity_like(row, p)
    U, V = (one, one) if torus.base.is_field() else charts.with_a_monic_entry(row)
    flat, power = polynomial_row(row * U, shortcuts)
    X, Y = (charts.sheared(M, power, -1) for M in _completed(flat, shortcuts))
    return U * X, Y * V


def _is_long_and_wide(A: Matrix) -> bool:
    """Return whether a kernel is out of reach, while generic columns leave half of them to spare."""
    needed = A.nrows() + torus_of(A.base_ring()).variables
    return A.ncols() > 2 * needed and length(A) > MOST_SHRUNK_TERMS


def _step(A: Matrix, shortcuts: bool) -> Pair:
    """Return ``(U, V)`` so that ``A U`` has a unit, or is nearer to one."""
    if shortcuts and _is_long_and_wide(A) and (found := _by_a_spare_column(A)):
        return found
    if shortcuts:
        low = charts.low_charts(A)
        found = (
            _as_polynomials(A, low[:1])
            or _by_the_kernel(A)
            or _by_a_spare_column(A)
            or _as_polynomials(A, low[1:])
        )
        if found:
            return found
    row = min((A[i : i + 1] for i in range(A.nrows())), key=length)
    if shortcuts and A.nrows() > 1:
        return completion(row)
    return _general_row(row, shortcuts)


def completion(A: Matrix, shortcuts: bool = True, start: Reduction | None = None) -> Pair:
    """Complete a Laurent matrix with a right inverse. With shortcuts, go on from its ``start``."""
    q, reduction = A.nrows(), Reduction(A)
    if shortcuts:
        reduction = start.copy() if start else reduction.simplify()
        reduction.take_detours()
    while reduction.rows:
        progress("Quillen-Suslin", f"Laurent row {len(reduction.pivots) + 1} of {q}")
        reduction.apply(*_step(reduction.rest(), shortcuts), reduction.columns)
        reduction.pivot()
        if shortcuts:
            reduction.simplify().take_detours()
    S = reduction.right_inverse(reduction.rest().transpose())
    Q, T = laurent_division.short_pair(*reduction.open_pair())
    # A right inverse and the new rows determine each other; either may be the one to shorten.
    X = laurent_division.shortened(S.transpose(), Q.transpose()).transpose()
    Y = laurent_division.shortened(T, A)
    pairs = [
        (X.augment(Q), A.stack(T - product(product(T, X - S), A))),
        ((S - product(Q, product(Y - T, S))).augment(Q), A.stack(Y)),
    ]
    return min(pairs, key=lambda pair: sum(map(length, pair)))
