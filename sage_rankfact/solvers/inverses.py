"""One-sided inverses, and the test for one. Each strategy can also just decide."""

from __future__ import annotations

from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.structure.element import Matrix

from ..engine.backends import column_of
from ..engine.determinants import det
from ..engine.kinds import has_variables
from ..engine.products import product
from ..linalg import torus
from ..linalg.division import lowered
from ..linalg.laurent_pivots import Reduction
from ..linalg.macaulay import has_fast_matrices, has_integer_matrices
from ..linalg.minors import LAPLACE_SIZE
from ..linalg.modular import modular_image
from ..linalg.plants import large_plant_of
from ..linalg.sides import identity_like, swap_sides
from ..linalg.sizes import size_of
from ..rings.structure import is_commutative
from .budgets import bounded_basis, budget_for, counts_work, remainders
from .lifts import has_high_degree, lift_left, spans, with_least_degree
from .strategies import UNDECIDED, Strategy, Table
from .thresholds import SEARCH_FACTOR


def _by_a_lift(A: Matrix, only_decides: bool, shortcuts: bool = True) -> Matrix | bool | None:
    one = identity_like(A, A.ncols())
    return spans(A, one) or None if only_decides else lift_left(A, one, shortcuts)


def _by_a_state_space(A: Matrix, only_decides: bool) -> Matrix | bool | None:
    if (plant := large_plant_of(A.transpose())) is None:
        return UNDECIDED
    if plant.rank + A.ncols() != A.nrows() or not plant.is_controllable():
        return None
    return only_decides or plant.right_inverse().transpose()


def _is_small_square(A: Matrix, _: bool) -> bool:
    """With no variables, nothing swells in a determinant of any size."""
    is_small = A.nrows() <= LAPLACE_SIZE or not has_variables(A.base_ring())
    return counts_work(A) and 1 < A.nrows() == A.ncols() and is_small


def _by_the_adjugate(A: Matrix, only_decides: bool) -> Matrix | bool | None:
    X = _by_a_lift(column_of(A.base_ring(), [det(A)]), only_decides)
    return X if X is None or only_decides else X[0, 0] * A.adjugate()  # type: ignore[index]


def _by_laurent_pivots(A: Matrix, only_decides: bool) -> Matrix | bool | None:
    """Elementary operations bring units about, and only what they leave needs a lift."""
    reduction = Reduction(A.transpose()).simplify()
    if not reduction.pivots:
        return UNDECIDED
    if len(reduction.pivots) + len(reduction.rows) < A.ncols():
        return None
    X = _by_a_lift(reduction.rest().transpose(), only_decides)
    return X if X is None or only_decides else reduction.right_inverse(X.transpose()).transpose()  # type: ignore[union-attr]


def _may_be_elementary(A: Matrix, _: bool) -> bool:
    ring = A.base_ring()
    if not (isinstance(ring, MPolynomialRing_libsingular) and A.nrows() > A.ncols() and A):
        return False
    return (has_fast_matrices(ring) or has_integer_matrices(ring)) and has_high_degree(A)


def _by_division(A: Matrix, only_decides: bool) -> Matrix | bool | None:
    """A product of elementary matrices has a far worse Groebner basis than its factors."""
    if (low := lowered(A.transpose())) is None:
        return UNDECIDED
    if (X := _by_a_lift(low.B.transpose(), only_decides)) is None or only_decides:
        return X
    X = product(product(low.V.transpose(), X), low.U.transpose())
    return min(with_least_degree(X, A, identity_like(A, A.ncols())), key=size_of)


INVERSE = Table(
    "inverse",
    Strategy(
        "state space",
        lambda A, _: is_commutative(A.base_ring()),
        _by_a_state_space,
        "Krylov chains",
    ),
    Strategy("adjugate", _is_small_square, _by_the_adjugate, "Cramer's rule"),
    Strategy(
        "Laurent pivots",
        lambda A, _: A and torus.is_laurent(A.base_ring()),
        _by_laurent_pivots,
        "Gaussian elimination with Markowitz pivots",
    ),
    Strategy("elementary division", _may_be_elementary, _by_division, "multivariate division"),
    Strategy("lift", lambda A, _: True, _by_a_lift, "the table of lifts"),
    general=lambda A, only_decides: _by_a_lift(A, only_decides, shortcuts=False),
    source="Singular, lift",
)


def left_inverse(A: Matrix, shortcuts: bool = True) -> Matrix | None:
    """Return ``X`` with ``X A = 1``, or ``None``."""
    return INVERSE(A, False, shortcuts=shortcuts)


def right_inverse(A: Matrix, shortcuts: bool = True) -> Matrix | None:
    """Return ``X`` with ``A X = 1``, or ``None``."""
    X = left_inverse(swap_sides(A), shortcuts)
    return None if X is None else swap_sides(X)


def has_left_inverse(A: Matrix) -> bool:
    """Return whether the rows of ``A`` span the free module."""
    return INVERSE(A, True) is not None


def has_right_inverse(A: Matrix) -> bool:
    """Return whether the columns of ``A`` span the free module."""
    return has_left_inverse(swap_sides(A))


def looks_invertible(A: Matrix) -> bool:
    """Return whether polynomials have a left inverse modulo a prime, as far as a budget shows."""
    image = modular_image(A)
    variables = {x for f in image.list() for x in f.variables()}
    is_likely = A.nrows() - A.ncols() >= len(variables)  # generic entries would have no zero
    basis = bounded_basis(image, (SEARCH_FACTOR if is_likely else 1) * budget_for(image))
    return not remainders(basis, identity_like(image, A.ncols()))
