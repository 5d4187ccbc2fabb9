"""
Polynomial matrices modulo a prime, where nothing swells.

A modular image only says what is worth trying. Whatever it suggests is then done exactly, and may fail.
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ..engine.covers import free_ring, layers_of
from ..engine.fractions import fractions_of, is_number_field
from ..engine.residues import modular_terms
from ..engine.seeding import seeded_by
from ..engine.square_systems import solver_of
from ..rings.interface import terms_in
from ..rings.structure import is_commutative, is_polynomial_tower
from .sizes import SPARSE_TERMS


def modular_image(A: Matrix) -> Matrix:
    """Return ``A`` over a finite field. A matrix over one, or over the integers, is its own image."""
    return next(modular_images(A), A)


def modular_pair(A: Matrix, B: Matrix) -> tuple[Matrix, Matrix]:
    """Return the images of two matrices of one width, under the same map."""
    both = modular_image(A.stack(B))
    return both[: A.nrows()], both[A.nrows() :]


def modular_images(A: Matrix) -> Iterator[Matrix]:
    """Yield ``A`` modulo one prime after the other; nothing if it is its own image."""
    layer = layers_of(A.base_ring())
    if layer.base is ZZ or layer.base.is_finite():
        return
    entries = A.list()
    for F, images in modular_terms(layer.base, list(map(layer.terms, entries)), seeded_by(entries)):
        ring = free_ring(F, max(layer.variables, 1))
        yield MatrixSpace(ring, *A.dimensions())(list(map(ring, images)))


def _parts(A: Matrix) -> list[RingElement]:
    layer = layers_of(A.base_ring())
    return solver_of(layer.base).parts([c for f in A.list() for c in layer.terms(f).values()])


def terms_in_coefficients(A: Matrix) -> int:
    """Return the number of terms of polynomials, with those of their coefficients counted."""
    return sum(map(terms_in, _parts(A)))


def has_model(A: Matrix) -> bool:
    """
    Return whether an image should lead the way for dense polynomials over a field with slow arithmetic.

    That is a number field, or a field of few parameters.
    """
    ring = A.base_ring()
    if not (is_commutative(ring) and is_polynomial_tower(ring)):
        return False
    layer = layers_of(ring)
    if not (layer.variables and (is_number_field(layer.base) or fractions_of(layer.base))):
        return False
    parts = _parts(A)
    is_dense = sum(map(terms_in, parts)) > SPARSE_TERMS + min(A.dimensions())  # beside a diagonal
    return is_dense and solver_of(layer.base).avoids_swell(parts)
