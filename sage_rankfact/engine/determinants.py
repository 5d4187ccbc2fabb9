"""Determinants that do not depend on the state of a Singular process."""

from __future__ import annotations

from sage.matrix.matrix2 import Matrix as AnyMatrix
from sage.rings.polynomial.multi_polynomial_ring import MPolynomialRing_polydict
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent


def asks_a_process(ring: Parent) -> bool:
    """Return whether Sage may send a determinant to a process, without setting its ring first."""
    return isinstance(ring, MPolynomialRing_polydict)


def det(A: Matrix) -> RingElement:
    """Return the determinant of a square matrix over a commutative ring."""
    return AnyMatrix.determinant(A, algorithm="df") if asks_a_process(A.base_ring()) else A.det()
