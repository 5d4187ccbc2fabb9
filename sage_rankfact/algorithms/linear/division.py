"""Syzygies, lifts and one-sided inverses with small answers, on either side."""

from __future__ import annotations

from sage.categories.fields import Fields
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ...engine import truncated
from ...engine.backends import backend_of, from_rows, identity, rows_of
from ...engine.covers import layers_of
from ...engine.kinds import is_field_of_constants
from ...engine.macaulay import has_fast_matrices, has_integer_matrices, least_lift, lift_like
from ...engine.products import product
from ...engine.truncated import PartialBasis
from ...rings.grading import has_polynomial_operators
from ...rings.interface import is_rational, rational_backend, terms_in
from ...rings.structure import is_commutative, is_euclidean_algebra
from .elementary import Lowered, lowered
from .operator_syzygies import few_syzygies
from .shadows import shadow
from .sizes import THOROUGH_TERMS, is_large, normalized, size, terms_in_all

Pair = tuple[Matrix, Matrix]

#: A row with more terms is taken as dense.
SPARSE_TERMS = 14

#: A Groebner basis that only improves an answer may take so many words, plus a multiple of its.
LEAST_BUDGET, BUDGET_FACTOR = 1500, 4

#: Over rational operators all terms that are handled count, so it may take so many times more.
OPERATOR_FACTOR = 10

#: One that is likely to spare the general algorithm may take so many times more.
SEARCH_FACTOR = 20

#: A Macaulay matrix with so few cells costs no more than to ask Singular.
FEW_CELLS = 50000

#: One that only shortens a lift may have so many cells for each term of it.
CELLS_PER_TERM = 300

#: To find fewer syzygies may take so many products of terms for each of their terms.
PRODUCTS_PER_TERM = 50

MOST_CELLS = 2 * 10**7

#: From this degree on, a Groebner basis over ``QQ`` is the last resort for a lift.
HIGH_DEGREE = 6


def identity_like(A: Matrix, n: int) -> Matrix:
    """Return the identity matrix of size ``n`` over the ring of ``A``."""
    return identity(A.base_ring(), n)


def swap_sides(A: Matrix) -> Matrix:
    """Turn a question about columns into one about rows, or back."""
    return backend_of(A.base_ring()).involution(A)


def budget_for(*matrices: Matrix) -> int:
    """Return how heavy a Groebner basis may get that only improves an answer of this size."""
    if is_rational(matrices[0].base_ring()):
        return OPERATOR_FACTOR * (
            LEAST_BUDGET + sum(terms_in(f) for A in matrices for f in A.list())
        )
    if not _counts_work(matrices[0]):
        return 0
    return LEAST_BUDGET + BUDGET_FACTOR * sum(map(truncated.weight_of, matrices))


def _counts_work(A: Matrix) -> bool:
    return is_commutative(A.base_ring()) and not is_field_of_constants(A.base_ring())


def bounded_basis(A: Matrix, budget: int) -> PartialBasis:
    """Return a Groebner basis of the rows, or where work is counted a part within ``budget``."""
    if _counts_work(A):
        return truncated.partial_basis(A, budget)
    if is_rational(A.base_ring()):
        basis = rational_backend(A.base_ring()).bounded_basis(A, budget)
        return PartialBasis(A if basis is None else basis, basis is not None)
    return PartialBasis(backend_of(A.base_ring()).groebner_basis(A), True)


def remainders(basis: PartialBasis, B: Matrix) -> Matrix:
    """Subtract from the rows of ``B`` what a result of :func:`bounded_basis` can."""
    if basis.is_complete or not is_commutative(B.base_ring()):
        return backend_of(B.base_ring()).reduce(basis.rows, B)
    return truncated.remainders(basis.rows, B)


def _needed_rows(A: Matrix, modulo: Matrix, thorough: bool) -> list[int]:
    """Return the indices of rows that span all of ``A`` ``modulo`` others, with few to spare."""
    backend, pending = backend_of(A.base_ring()), list(range(A.nrows()))
    budget = 0 if thorough else budget_for(A, modulo)

    def basis_of(rows: Matrix) -> PartialBasis:
        return (
            PartialBasis(backend.groebner_basis(rows), True)
            if thorough
            else bounded_basis(rows, budget)
        )

    kept: list[int] = []
    bases = [basis_of(modulo)]
    while pending:
        rest = rows_of(remainders(bases[-1], A.matrix_from_rows(pending)))
        pending = [i for i, remainder in zip(pending, rest) if any(remainder)]
        if not bases[-1].is_complete:
            return kept + pending
        if pending:
            kept.append(pending.pop(0))
        if pending:
            bases.append(basis_of(bases[-1].rows.stack(A.matrix_from_rows(kept[-1:]))))
    for k in reversed(range(len(kept) - 1)):
        others = basis_of(bases[k].rows.stack(A.matrix_from_rows(kept[k + 1 :])))
        if not remainders(others, A.matrix_from_rows([kept[k]])):
            del kept[k]
        elif not others.is_complete:
            break
    return kept


def _tidy(A: Matrix) -> Matrix:
    rows = sorted((normalized(row) for row in rows_of(A) if any(row)), key=size)
    return from_rows(A.base_ring(), rows, A.ncols())


def pruned(A: Matrix, modulo: Matrix | None = None, thorough: bool = False) -> Matrix:
    """
    Return small rows that span the same module as those of ``A``, ``modulo`` other rows.

    Some of the generators can have a far worse Groebner basis than all of them, so a
    large matrix may keep rows that could be left out, unless ``thorough`` is set.
    """
    backend, modulo = backend_of(A.base_ring()), A[:0] if modulo is None else modulo
    if not thorough and is_large(A):
        rest = rows_of(remainders(bounded_basis(modulo, budget_for(A, modulo)), A) if modulo else A)
        A = A.matrix_from_rows([i for i, row in enumerate(rest) if any(row)])
        A = backend.fewer_generators(A) if is_large(A) else A
    A = _tidy(A)
    if not thorough and is_large(A):
        return A
    return A.matrix_from_rows(_needed_rows(*backend.in_cover(A, modulo), thorough))


def left_syzygies(A: Matrix) -> Matrix:
    """Return ``N`` whose rows generate the solutions of ``n A = 0``."""
    N = backend_of(ring := A.base_ring()).syzygies(A)
    if is_euclidean_algebra(ring):  # they are a basis
        return _tidy(N)
    if ring in Fields():
        return N
    if is_large(N := pruned(N)) and A and has_polynomial_operators(ring):
        fewer = few_syzygies(A, PRODUCTS_PER_TERM * terms_in_all(N))
        return N if fewer is None else min(N, pruned(fewer), key=terms_in_all)
    return N


def right_syzygies(A: Matrix) -> Matrix:
    """Return ``N`` whose columns generate the solutions of ``A n = 0``."""
    return swap_sides(left_syzygies(swap_sides(A)))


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


def _by_coefficients(X: Matrix, A: Matrix, B: Matrix, cells: int = 0) -> list[Matrix]:
    """Return the lift ``X``, and one of least degree if linear algebra finds that cheaply."""
    if not (_counts_work(A) and has_fast_matrices(A.base_ring())):
        return [X]
    cells = min(max(FEW_CELLS + CELLS_PER_TERM * terms_in_all(X), cells), MOST_CELLS)
    return [X, *filter(None, [least_lift(A, B, cells, size(X.list())[0] + size(A.list())[0])])]


def _by_syzygies(X: Matrix, A: Matrix) -> Matrix:
    return remainders(bounded_basis(backend_of(A.base_ring()).syzygies(A), budget_for(A, X)), X)


def _syzygies_may_pay(X: Matrix, A: Matrix) -> bool:
    """Long fractions are divided only if that lowers the degree modulo a prime."""
    ring = A.base_ring()
    if backend_of(ring).prefers_own_order(A):
        return False
    if not (_counts_work(A) and has_fast_matrices(ring)) or ring.characteristic():
        return True
    if truncated.weight_of(X) < 2 * terms_in_all(X):
        return True
    both = shadow(X.stack(A.transpose()))
    X, A = both[: X.nrows()], both[X.nrows() :].transpose()
    return size(_by_syzygies(X, A).list())[0] < size(X.list())[0]


def _shortened(X: Matrix, A: Matrix, B: Matrix, cells: int = 0) -> Matrix:
    """Return a lift that is no larger than ``X``, for not much more than ``X`` has cost."""
    if size(X.list())[0] == 0 or is_rational(A.base_ring()):  # those lifts have the least order
        return X
    found, terms = _by_coefficients(X, A, B, cells), terms_in_all(X)
    if (len(found) == 1 or terms <= THOROUGH_TERMS) and _syzygies_may_pay(X, A):
        found.append(_by_syzygies(X, A))
    rows = [min(choices, key=size) for choices in zip(*map(rows_of, found))]
    return from_rows(A.base_ring(), rows, A.nrows())


def _has_coefficients_to_solve_for(A: Matrix, B: Matrix) -> bool:
    """Return whether linear algebra may be quicker than Singular for this lift."""
    ring = A.base_ring()
    if not (A and B and _counts_work(A)):
        return False
    if backend_of(ring).prefers_own_order(A):  # degrees are then the wrong measure
        return False
    if has_integer_matrices(ring):
        return terms_in_all(A) > SPARSE_TERMS
    return has_fast_matrices(ring) and not truncated.is_brief(A)


def _has_high_degree(A: Matrix) -> bool:
    return size(A.list())[0] >= HIGH_DEGREE and not truncated.is_brief(A)


def _swells(A: Matrix) -> bool:
    """Return whether Singular's cofactors could be far longer than a lift needs to be."""
    if layers_of(A.base_ring()).base is not QQ:
        return False
    if _has_high_degree(A):  # one round of a Groebner basis may already be too much
        return True
    basis = truncated.partial_basis(A, budget_for(A))
    return basis.has_swelled or not basis.is_complete


def _by_a_model(A: Matrix, B: Matrix) -> Matrix | None:
    """Find a small lift modulo a prime, and solve for the coefficients of its monomials."""
    both = shadow(A.stack(B))
    images = both[: A.nrows()], both[A.nrows() :]
    if (model := backend_of(both.base_ring()).lift(*images)) is None:
        return None
    model = _shortened(model, *images, cells=sum(map(terms_in, model.list())) ** 2)
    return lift_like(A, B, model, MOST_CELLS)


def spans(A: Matrix, B: Matrix) -> bool:
    """Return whether the rows of ``B`` are combinations of those of ``A``."""
    if _has_coefficients_to_solve_for(A, B) and layers_of(A.base_ring()).base is QQ:
        if _has_high_degree(A) and is_large(A) and _by_a_model(A, B):
            return True
        basis = truncated.partial_basis(A, budget_for(A))
        if not (rest := remainders(basis, B)) or basis.is_complete:
            return not rest
        if least_lift(A, B, FEW_CELLS) or basis.has_swelled and _by_a_model(A, B):
            return True
    return backend_of(A.base_ring()).contains(A, B)


def lift_left(A: Matrix, B: Matrix) -> Matrix | None:
    """Return a small ``X`` with ``X A = B``, or ``None``."""
    if _has_coefficients_to_solve_for(A, B):
        X = least_lift(A, B, FEW_CELLS) or (_by_a_model(A, B) if _swells(A) else None)
        if X is not None:
            return X
    X = backend_of(A.base_ring()).lift(A, B)
    return None if X is None else _shortened(X, A, B)


def lift_right(A: Matrix, B: Matrix) -> Matrix | None:
    """Return a small ``X`` with ``A X = B``, or ``None``."""
    X = lift_left(swap_sides(A), swap_sides(B))
    return None if X is None else swap_sides(X)


def _lowered_transpose(A: Matrix) -> Lowered | None:
    """A product of elementary matrices has a far worse Groebner basis than its factors."""
    if not (
        isinstance(ring := A.base_ring(), MPolynomialRing_libsingular) and A.nrows() > A.ncols()
    ):
        return None
    if not (A and (has_fast_matrices(ring) or has_integer_matrices(ring))):
        return None
    return lowered(A.transpose()) if _has_high_degree(A) else None


def left_inverse(A: Matrix) -> Matrix | None:
    """Return ``X`` with ``X A = 1``, or ``None``."""
    one = identity_like(A, A.ncols())
    if (low := _lowered_transpose(A)) is None:
        return lift_left(A, one)
    if (X := lift_left(low.rest.transpose(), one)) is None:
        return None
    X = product(product(low.L.transpose(), X), low.P.transpose())
    return min(_by_coefficients(X, A, one), key=lambda X: size(X.list()))


def right_inverse(A: Matrix) -> Matrix | None:
    """Return ``X`` with ``A X = 1``, or ``None``."""
    return lift_right(A, identity_like(A, A.nrows()))


def has_left_inverse(A: Matrix) -> bool:
    """Return whether the rows of ``A`` span the free module."""
    low = _lowered_transpose(A)
    return spans(low.rest.transpose() if low else A, identity_like(A, A.ncols()))


def looks_invertible(A: Matrix) -> bool:
    """Return whether polynomials have a left inverse modulo a prime, as far as a budget shows."""
    image = shadow(A)
    variables = {x for f in image.list() for x in f.variables()}
    is_likely = A.nrows() - A.ncols() >= len(variables)  # generic entries would have no zero
    basis = bounded_basis(image, (SEARCH_FACTOR if is_likely else 1) * budget_for(image))
    return not remainders(basis, identity_like(image, A.ncols()))


def has_right_inverse(A: Matrix) -> bool:
    """Return whether the columns of ``A`` span the free module."""
    return has_left_inverse(swap_sides(A))
