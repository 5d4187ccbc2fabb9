"""Small solutions of ``X A = B``, and the test for one."""

from __future__ import annotations

from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..engine import truncated
from ..engine.backends import backend_of, from_rows, rows_of
from ..engine.covers import layers_of
from ..linalg.macaulay import (
    has_fast_matrices,
    has_integer_matrices,
    is_seen_to_span,
    least_lift,
    lift_like,
)
from ..linalg.modular import has_model, modular_pair
from ..linalg.sides import swap_sides
from ..linalg.sizes import SPARSE_TERMS, THOROUGH_TERMS, is_large, size, size_of, terms_in_all
from ..rings.interface import is_rational
from .budgets import bounded_basis, budget_for, counts_work, remainders
from .strategies import Strategy, Table, or_undecided
from .thresholds import (
    CELLS_PER_TERM,
    FEW_CELLS,
    HIGH_DEGREE,
    MOST_CELLS,
    MOST_SHRUNK_TERMS,
)


def with_least_degree(X: Matrix, A: Matrix, B: Matrix, cells: int = 0) -> list[Matrix]:
    """Return the lift ``X``, and one of least degree if linear algebra finds that cheaply."""
    if not (counts_work(A) and has_fast_matrices(A.base_ring())):
        return [X]
    cells = min(max(FEW_CELLS + CELLS_PER_TERM * terms_in_all(X), cells), MOST_CELLS)
    return [X, *filter(None, [least_lift(A, B, cells, size_of(X)[0] + size_of(A)[0])])]


def _modulo_syzygies(X: Matrix, A: Matrix) -> Matrix:
    return remainders(bounded_basis(backend_of(A.base_ring()).syzygies(A), budget_for(A, X)), X)


def _syzygies_may_pay(X: Matrix, A: Matrix) -> bool:
    """Long fractions are divided only if that lowers the degree modulo a prime."""
    ring = A.base_ring()
    if backend_of(ring).prefers_own_order(A):
        return False
    if not (counts_work(A) and has_fast_matrices(ring)) or ring.characteristic():
        return True
    if truncated.weight_of(X) < 2 * terms_in_all(X):
        return True
    X, columns = modular_pair(X, A.transpose())
    return size_of(_modulo_syzygies(X, columns.transpose()))[0] < size_of(X)[0]


def _shortened(X: Matrix, A: Matrix, B: Matrix, cells: int = 0) -> Matrix:
    """Return a lift that is no larger than ``X``, for not much more than ``X`` has cost."""
    if size_of(X)[0] == 0 or is_rational(A.base_ring()):  # those lifts have the least order
        return X
    found, terms = with_least_degree(X, A, B, cells), terms_in_all(X)
    is_long = terms_in_all(A) > 2 * MOST_SHRUNK_TERMS  # its syzygies cost more than the lift did
    if (len(found) == 1 and not is_long or terms <= THOROUGH_TERMS) and _syzygies_may_pay(X, A):
        found.append(_modulo_syzygies(X, A))
    rows = [min(choices, key=size) for choices in zip(*map(rows_of, found))]
    return from_rows(A.base_ring(), rows, A.nrows())


def _by_a_groebner_basis(A: Matrix, B: Matrix) -> Matrix | None:
    X = backend_of(A.base_ring()).lift(A, B)
    return None if X is None else _shortened(X, A, B)


def _has_coefficients_to_solve_for(A: Matrix, B: Matrix) -> bool:
    """Return whether linear algebra may be quicker than Singular for this lift."""
    ring = A.base_ring()
    if not (A and B and counts_work(A)):
        return False
    if backend_of(ring).prefers_own_order(A):  # degrees are then the wrong measure
        return False
    if has_integer_matrices(ring):
        return terms_in_all(A) > SPARSE_TERMS
    return not truncated.is_brief(A) if has_fast_matrices(ring) else has_model(A.stack(B))


def has_high_degree(A: Matrix) -> bool:
    """Return whether one round of a Groebner basis over ``QQ`` may already be too much."""
    return size_of(A)[0] >= HIGH_DEGREE and not truncated.is_brief(A)


def _swells(A: Matrix, B: Matrix) -> bool:
    """Return whether Singular's cofactors could be far longer than a lift needs to be."""
    if not _has_coefficients_to_solve_for(A, B):
        return False
    if layers_of(A.base_ring()).base is not QQ:
        return has_model(A.stack(B))
    if has_high_degree(A):
        return True
    basis = truncated.partial_basis(A, budget_for(A))
    return basis.has_swelled or not basis.is_complete


def _by_a_modular_support(A: Matrix, B: Matrix) -> Matrix | None:
    """Find a small lift modulo a prime, and solve for the coefficients of its monomials."""
    images = modular_pair(A, B)
    if (model := backend_of(images[0].base_ring()).lift(*images)) is None:
        return None
    model = _shortened(model, *images, cells=terms_in_all(model) ** 2)
    return lift_like(A, B, model, MOST_CELLS)


LIFT = Table(
    "lift",
    Strategy(
        "Macaulay matrix",
        _has_coefficients_to_solve_for,
        lambda A, B: or_undecided(least_lift(A, B, FEW_CELLS)),
        "undetermined coefficients",
    ),
    Strategy(
        "modular support",
        _swells,
        lambda A, B: or_undecided(_by_a_modular_support(A, B)),
        "undetermined coefficients, on the monomials of a lift modulo a prime",
    ),
    general=_by_a_groebner_basis,
    source="Singular, lift",
)


def lift_left(A: Matrix, B: Matrix, shortcuts: bool = True) -> Matrix | None:
    """Return a small ``X`` with ``X A = B``, or ``None``."""
    return LIFT(A, B, shortcuts=shortcuts)


def lift_right(A: Matrix, B: Matrix, shortcuts: bool = True) -> Matrix | None:
    """Return a small ``X`` with ``A X = B``, or ``None``."""
    X = lift_left(swap_sides(A), swap_sides(B), shortcuts)
    return None if X is None else swap_sides(X)


def spans(A: Matrix, B: Matrix) -> bool:
    """Return whether the rows of ``B`` are combinations of those of ``A``."""
    if _has_coefficients_to_solve_for(A, B) and layers_of(A.base_ring()).base is QQ:
        if has_high_degree(A) and is_large(A) and _by_a_modular_support(A, B):
            return True
        basis = truncated.partial_basis(A, budget_for(A))
        if not (rest := remainders(basis, B)) or basis.is_complete:
            return not rest
        if least_lift(A, B, FEW_CELLS) or basis.has_swelled and _by_a_modular_support(A, B):
            return True
    elif B and has_model(A.stack(B)) and spans(*modular_pair(A, B)):
        if is_seen_to_span(A, B, FEW_CELLS):
            return True
        if least_lift(A, B, FEW_CELLS) or _by_a_modular_support(A, B):
            return True
    return backend_of(A.base_ring()).contains(A, B)
