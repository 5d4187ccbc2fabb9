"""Bases of the kernel that are found directly: among its syzygies, or in two variables."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice, permutations
from random import Random
from typing import Optional

from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ... import solvers
from ...engine import ideals
from ...engine.backends import backend_of, from_rows, rows_of
from ...engine.products import product
from ...engine.residues import values_at_random_points
from ...linalg import sizes
from ...linalg.flattening import Flattened
from ...linalg.macaulay import has_fast_matrices, least_lift
from ...linalg.minors import LAPLACE_SIZE, first_choices, left_quotient, pivots
from ...linalg.modular import has_model, modular_image
from ...linalg.sides import Pair, identity_like
from ...solvers.modular_syzygies import by_a_modular_basis
from ...solvers.syzygies import is_sparse
from ...solvers.thresholds import FEW_CELLS
from ..bivariate.syzygies import syzygy_basis

#: How many vectors of a kernel are tried as the first of a basis.
SPLITTING_VECTORS = 30

#: With more terms modulo a prime, the kernel is only computed exactly if some generators are a basis.
FEW_TERMS = 1500

KernelPair = Callable[[Matrix], Optional[Pair]]


def with_inverse(A: Matrix, Q: Matrix) -> Pair:
    """Return a basis ``Q`` of the kernel of ``A``, and a left inverse of it."""
    ring = A.base_ring()
    identity = identity_like(Q, Q.ncols())
    if (has_fast_matrices(ring) or has_model(Q)) and (T := least_lift(Q, identity, FEW_CELLS)):
        return Q, T
    projector = identity_like(A, A.ncols()) - product(solvers.right_inverse(A), A)
    by_cramer = Q.ncols() <= LAPLACE_SIZE and ring.base_ring().is_field()
    return Q, left_quotient(Q, projector) if by_cramer else solvers.lift_right(Q, projector)


def in_two_variables(A: Matrix) -> Pair:
    """Return ``(Q, T)`` for polynomials in at most two variables over a field."""
    flat = Flattened(A)
    return with_inverse(A, flat.down_matrix(syzygy_basis(flat.matrix, check=False)))


def _generators(A: Matrix) -> Matrix:
    """Return rows that generate the kernel, the smallest first."""
    if has_model(A) and (N := by_a_modular_basis(A.transpose())) is not None:
        return solvers.pruned(N)
    N = backend_of(A.base_ring()).syzygies(A.transpose())
    if sizes.terms_in_all(N) <= sizes.THOROUGH_TERMS:
        return solvers.pruned(N)
    return from_rows(
        A.base_ring(), sorted(map(sizes.normalized, rows_of(N)), key=sizes.size), N.ncols()
    )


def _likely_bases(A: Matrix, N: Matrix) -> Iterator[Matrix]:
    """Yield rows of ``N`` whose minors seem to be those of ``A``, up to a constant."""
    (q, p), columns = A.dimensions(), pivots(A)[1]
    points = list(islice(values_at_random_points(A.stack(N), Random(0), one_field=True), 2))
    minors = [values[:q].matrix_from_columns(columns).det() for values in points]
    others = [values[q:].delete_columns(columns) for values in points]
    for rows in first_choices(N.nrows(), p - q):
        first, second = (values.matrix_from_rows(rows).det() for values in others)
        if first and first * minors[1] == second * minors[0]:
            yield N.matrix_from_rows(rows)


def _kernel_vectors(N: Matrix) -> Iterator[list[RingElement]]:
    """Yield the generators, then each with one entry reduced lexicographically by another generator."""
    yield from rows_of(N)
    for u, v in permutations(rows_of(N), 2):
        for f, g in zip(u, v):
            if f and g and (multiple := f - ideals.lexicographic_remainder(f, [g])):
                quotient = ideals.exact_quotient(multiple, g)
                yield [a - quotient * b for a, b in zip(u, v)]


class Syzygies:
    """The generators of the kernel of ``A``, if modulo a prime there are few."""

    def __init__(self, A: Matrix) -> None:
        self.A, self.rank, image = A, A.ncols() - A.nrows(), modular_image(A)
        self._image, self.are_few, self._hold_a_basis = image, False, False
        if A.base_ring().base_ring() is ZZ and not is_sparse(A, self.rank):
            return  # no prime can tell whether they swell
        self._model = found = _generators(image)
        is_few = sizes.terms_in_all(found) <= FEW_TERMS
        is_cheap = is_few and not has_model(A)
        self._hold_a_basis = is_cheap or any(True for _ in _likely_bases(image, found))
        self.are_few = is_few or self._hold_a_basis

    @cached_property
    def rows(self) -> Matrix:
        """The generators themselves."""
        return self._model if self._image is self.A else _generators(self.A)

    def by_a_choice(self) -> Pair | None:
        """Return ``(Q, T)`` if some of the generators are a basis."""
        if not self._hold_a_basis:
            return None
        if self.rows.nrows() == self.rank:
            return with_inverse(self.A, self.rows.transpose())
        for basis in islice(_likely_bases(self.A, self.rows), 2):
            if (T := solvers.left_inverse(basis.transpose())) is not None:
                return basis.transpose(), T
        return None

    def by_their_relations(self, kernel_pair: KernelPair) -> Pair | None:
        """Return ``(Q, T)`` if the relations among the generators are a smaller problem."""
        if not self.are_few:
            return None
        R = _generators(self.rows.transpose())
        if R.nrows() + self.rank != R.ncols() or sizes.size_of(R) >= sizes.size_of(self.A):
            return None
        pair = kernel_pair(R)
        return pair and with_inverse(self.A, product(pair[1], self.rows).transpose())

    def by_splitting(self, kernel_pair: KernelPair) -> Pair | None:
        """Split off a small unimodular vector, and go on with one more equation."""
        if not self.are_few or sizes.terms_in_all(self.rows) > sizes.THOROUGH_TERMS:
            return None
        for vector in sorted(_kernel_vectors(self.rows), key=sizes.size)[:SPLITTING_VECTORS]:
            column = from_rows(self.A.base_ring(), [vector], len(vector)).transpose()
            if solvers.looks_invertible(column) and (row := solvers.left_inverse(column)):
                if (pair := kernel_pair(self.A.stack(row))) is None:
                    break
                Q, T = pair
                return column.augment(Q), row.stack(T - product(T, column) * row)
        return None
