"""Generators of the solutions of ``n A = 0``."""

from __future__ import annotations

from math import comb

from sage.categories.fields import Fields
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..engine.backends import backend_of
from ..engine.covers import layers_of
from ..linalg.minors import FEW_MINORS, LAPLACE_SIZE
from ..linalg.modular import has_model
from ..linalg.plants import large_plant_of
from ..linalg.sides import swap_sides
from ..linalg.sizes import SPARSE_TERMS, THOROUGH_TERMS, is_large, terms_in_all
from ..rings.grading import has_polynomial_operators
from ..rings.structure import is_commutative, is_euclidean_algebra, is_polynomial_tower
from .budgets import bounded_basis, budget_for
from .generators import pruned, tidy
from .lifts import has_high_degree
from .modular_syzygies import by_a_modular_basis, cramer_syzygies, has_generic_grade
from .schreyer import few_syzygies
from .strategies import UNDECIDED, Strategy, Table
from .thresholds import PRODUCTS_PER_TERM


def _by_a_groebner_basis(A: Matrix) -> Matrix:
    N = backend_of(ring := A.base_ring()).syzygies(A)
    if is_euclidean_algebra(ring):  # they are a basis
        return tidy(N)
    return N if ring in Fields() else pruned(N)


def _by_a_state_space(A: Matrix) -> Matrix:
    plant = large_plant_of(A.transpose())
    return UNDECIDED if plant is None else tidy(plant.parametrization.transpose())


def _by_schreyer(A: Matrix) -> Matrix:
    """Large syzygies of operators cannot be pruned, but a resolution shows which are redundant."""
    if not is_large(N := _by_a_groebner_basis(A)):
        return N
    fewer = few_syzygies(A, PRODUCTS_PER_TERM * terms_in_all(N))
    return N if fewer is None else min(N, pruned(fewer), key=terms_in_all)


def is_dense(A: Matrix) -> bool:
    """Return whether polynomials over a field have many terms, and few minors."""
    is_free = is_commutative(ring := A.base_ring()) and is_polynomial_tower(ring)
    if not (is_free and layers_of(ring).variables and layers_of(ring).base.is_field()):
        return False
    if A.ncols() > LAPLACE_SIZE or comb(A.nrows(), A.ncols() + 1) > FEW_MINORS:
        return False
    return terms_in_all(A) > SPARSE_TERMS * A.ncols()


def _by_cramers_rule(A: Matrix) -> Matrix:
    """Long ones are rarely redundant, and never if they are graded, unless ``A`` has a unit."""
    N = cramer_syzygies(A)
    is_final = terms_in_all(N) > THOROUGH_TERMS and not any(f.is_unit() for f in A.list())
    return tidy(N) if is_final and not has_model(A) else pruned(N)


def _swells(A: Matrix) -> bool:
    """Return whether the coefficients of a Groebner basis would be far longer than those of the answer."""
    if not (A.nrows() > A.ncols() + 1 and is_dense(A) and layers_of(A.base_ring()).base is QQ):
        return has_model(A)
    if has_high_degree(A):
        return True
    basis = bounded_basis(A, budget_for(A))
    return basis.has_swelled and not basis.is_complete


def _by_a_modular_basis(A: Matrix) -> Matrix:
    return UNDECIDED if (N := by_a_modular_basis(A)) is None else pruned(N)


SYZYGIES = Table(
    "syzygies",
    Strategy(
        "state space", lambda A: is_commutative(A.base_ring()), _by_a_state_space, "Krylov chains"
    ),
    Strategy(
        "Buchsbaum-Rim",
        lambda A: is_dense(A) and has_generic_grade(A),
        _by_cramers_rule,
        "the Buchsbaum-Rim complex is exact where the minors have the generic grade",
    ),
    Strategy(
        "modular support",
        _swells,
        _by_a_modular_basis,
        "undetermined coefficients, on the monomials of a Groebner basis modulo a prime",
    ),
    Strategy(
        "Schreyer",
        lambda A: A and has_polynomial_operators(A.base_ring()),
        _by_schreyer,
        "Schreyer's theorem",
    ),
    general=_by_a_groebner_basis,
    source="Singular, syz",
)


def left_syzygies(A: Matrix, shortcuts: bool = True) -> Matrix:
    """Return ``N`` whose rows generate the solutions of ``n A = 0``."""
    return SYZYGIES(A, shortcuts=shortcuts)


def right_syzygies(A: Matrix, shortcuts: bool = True) -> Matrix:
    """Return ``N`` whose columns generate the solutions of ``A n = 0``."""
    return swap_sides(left_syzygies(swap_sides(A), shortcuts))


def is_sparse(A: Matrix, rank: int) -> bool:
    """Return whether Singular should find a right kernel of this ``rank`` quickly."""
    return rank < 2 or terms_in_all(A) <= SPARSE_TERMS * A.nrows()


def small_kernel(A: Matrix, rank: int) -> Matrix | None:
    """Return few generators of a commutative right kernel of this ``rank``, if they are cheap."""
    if not is_sparse(A, rank):
        return None
    rows = backend_of(A.base_ring()).syzygies(A.transpose())
    if is_large(rows):
        return rows.transpose() if rows.nrows() == rank else None
    return pruned(rows).transpose()
