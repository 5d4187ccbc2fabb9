"""Generators of the solutions of ``n A = 0``."""

from __future__ import annotations

from math import comb

from sage.categories.fields import Fields
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement

from ..engine.backends import backend_of, identity, mapped, rows_of
from ..engine.covers import free_ring, layers_of
from ..linalg.cleared import Cleared
from ..linalg.minors import FEW_MINORS, LAPLACE_SIZE
from ..linalg.modular import has_model, modular_image
from ..linalg.plants import large_plant_of
from ..linalg.sides import swap_sides
from ..linalg.sizes import SPARSE_TERMS, THOROUGH_TERMS, is_large, terms_in_all
from ..linalg.torus import is_laurent
from ..rings.grading import (
    graded_model,
    has_integer_polynomials,
    has_polynomial_operators,
    without_denominators,
)
from ..rings.structure import is_commutative, is_euclidean_algebra, is_polynomial_tower
from .generators import pruned, tidy
from .homogenization import graded_syzygies
from .lifts import spans
from .modular_syzygies import cramer_syzygies, has_generic_grade, lifted, of_least_degrees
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


def _is_over_a_field(A: Matrix) -> bool:
    """Return whether the entries are polynomials over a field."""
    is_free = is_commutative(ring := A.base_ring()) and is_polynomial_tower(ring)
    return is_free and layers_of(ring).variables > 0 and layers_of(ring).base.is_field()


def _has_few_minors(A: Matrix) -> bool:
    return A.ncols() <= LAPLACE_SIZE and comb(A.nrows(), A.ncols() + 1) <= FEW_MINORS


def is_dense(A: Matrix) -> bool:
    """Return whether polynomials over a field have many terms, and few minors."""
    return _is_over_a_field(A) and _has_few_minors(A) and terms_in_all(A) > SPARSE_TERMS * A.ncols()


def _by_cramers_rule(A: Matrix) -> Matrix:
    """Long ones are rarely redundant, and never if they are graded, unless ``A`` has a unit."""
    N = cramer_syzygies(A)
    is_final = terms_in_all(N) > THOROUGH_TERMS and not any(f.is_unit() for f in A.list())
    return tidy(N) if is_final and not has_model(A) else pruned(N)


def _has_trinomials(A: Matrix) -> bool:
    """The syzygies of binomials are short."""
    return A.nrows() > 1 and terms_in_all(A) > 2 * A.nrows()


def _may_be_long(A: Matrix) -> bool:
    """
    In one variable, syzygies are a basis, and those of two rows are one row.

    For a large matrix, their Groebner basis costs far more than they do.
    """
    if not (_is_over_a_field(A) and ((K := layers_of(A.base_ring()).base) is QQ or K.is_finite())):
        return has_model(A)
    is_plain = layers_of(A.base_ring()).variables == 1 or A.nrows() <= 2
    return not is_plain and _has_few_minors(A) and _has_trinomials(A)


def _has_a_left_inverse(A: Matrix) -> bool:
    """Then the complex of Buchsbaum and Rim is exact too."""
    return all(spans(B, identity(B.base_ring(), A.ncols())) for B in (modular_image(A), A))


def _are_short(N: Matrix, is_image: bool) -> bool:
    """Numbers that have swelled would all have different residues."""
    if is_image and len({c for f in N.list() for c in f.coefficients()}) <= SPARSE_TERMS:
        return True
    return N.nrows() == 1 or terms_in_all(N) <= max(THOROUGH_TERMS, SPARSE_TERMS * N.nrows())


def _of_least_degrees(A: Matrix) -> Matrix:
    """Where Singular's syzygies of an image are long, far higher degrees have cancelled on the way."""
    image, (p, q) = modular_image(A), A.dimensions()
    N = backend_of(image.base_ring()).syzygies(image)
    if _are_short(N, image is not A) and not has_model(A):
        return pruned(N) if image is A else UNDECIDED
    model = of_least_degrees(N)
    if _has_few_minors(A) and 0 < comb(p, q + 1) <= model.nrows() and _has_a_left_inverse(A):
        return _by_cramers_rule(A)
    if image is A:
        return pruned(min(model, N, key=lambda B: B.nrows() * terms_in_all(B)))
    return UNDECIDED if (N := lifted(A, model)) is None else pruned(N)


def _height(A: Matrix) -> RingElement:
    return max((abs(c) for f in A.list() for c in f.coefficients()), default=0)


def _has_growing_integers(A: Matrix) -> bool:
    """Singular copes with forms, and where it finds a basis with short numbers over the rationals."""
    if not (has_integer_polynomials(A.base_ring()) and _has_trinomials(without_denominators(A)[0])):
        return False
    if (layer := layers_of(A.base_ring())).relations:  # of a localization
        return True
    degrees = ({sum(e) for f in row for e in layer.terms(f)} for row in rows_of(A))
    if all(len(row) < 2 for row in degrees):
        return False
    ring = free_ring(QQ, layer.variables)
    N = left_syzygies(A := mapped(lambda f: ring(layer.terms(f)), A, ring))
    return N.nrows() > max(A.nrows() - A.ncols(), 0) or _height(N) > _height(A) ** 2


def _by_homogenizing(A: Matrix) -> Matrix:
    """Only a Groebner basis that rises degree by degree keeps these numbers short."""
    H, factors, back = graded_model(A)
    return tidy(back(graded_syzygies(H, [0] * A.ncols())) * factors)


def _by_clearing(A: Matrix) -> Matrix:
    """Localization is exact, so the inverses of the variables need no variables of their own."""
    flat = Cleared(A.transpose())
    N = flat.kernel_of(right_syzygies(flat.matrix)).transpose()
    return pruned(N) if N.nrows() > A.nrows() - A.ncols() else tidy(N)


SYZYGIES = Table(
    "syzygies",
    Strategy(
        "clearing",
        lambda A: A and is_laurent(A.base_ring()),
        _by_clearing,
        "the table of syzygies, over polynomials",
    ),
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
        "least degrees",
        _may_be_long,
        _of_least_degrees,
        "minimal generators of the homogenized module modulo a prime, and undetermined coefficients",
    ),
    Strategy(
        "homogenization",
        _has_growing_integers,
        _by_homogenizing,
        "minimal syzygies of the homogenized rows",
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
