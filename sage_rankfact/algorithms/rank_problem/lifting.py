"""From a point modulo a prime at which ``Q`` drops rank to a rational one, by Newton's method."""

from __future__ import annotations

from contextlib import suppress

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement

from ...engine.linear import echelon, kernel_rows
from .problem import Subspace

Point = list[RingElement]

#: The coordinates of a point may have so many bits more than the entries of the problem.
SPARE_BITS = 40


def _fraction(c: RingElement, modulus: RingElement) -> RingElement | None:
    with suppress(ArithmeticError, ValueError):
        return (c % modulus).rational_reconstruction(modulus)
    return None


def _at(blocks: list[Matrix], u: Matrix) -> Matrix:
    return matrix([block * u for block in blocks]).transpose()


class _Newton:
    """
    Refines ``u`` and a kernel ``K`` with ``Q(u) K = 0``, by one digit a step.

    The coordinates that the equations leave free are those with the simplest fractions, and stay.
    """

    def __init__(self, blocks: list[Matrix], start: Point) -> None:
        self.F, self.blocks = start[0].parent(), blocks
        self.p = self.modulus = self.F.order()
        reduced = [block.change_ring(self.F) for block in blocks]
        Q = _at(reduced, vector(start))
        K, self.bound = kernel_rows(Q), echelon(Q)[1]
        self.rank, self.K = len(self.bound), K.lift().change_ring(QQ)
        self.u = vector(QQ, [_fraction(c.lift(), self.p) or c.lift() for c in start])
        self.order = sorted(range(len(start)), key=lambda j: -self.u[j].height())

        zero = reduced[0].parent().zero()
        by_u = [sum((c * block for c, block in zip(row, reduced)), zero) for row in K]
        by_kernel = matrix.identity(self.F, K.nrows()).tensor_product(Q[:, self.bound], False)
        rows = [row for part in by_u for row in part.matrix_from_columns(self.order)]
        jacobian = by_kernel.augment(matrix(self.F, len(rows), len(start), rows))
        self.rows, self.columns = echelon(jacobian.transpose())[1], echelon(jacobian)[1]
        self.inverse = ~jacobian.matrix_from_rows_and_columns(self.rows, self.columns)

    def step(self) -> None:
        """Gain a digit. Raise ``ZeroDivisionError`` if some equation has lost the last one."""
        errors = [self.F(c / self.modulus) for c in (self.K * _at(self.blocks, self.u).T).list()]
        digits = self.inverse * vector(self.F, [errors[i] for i in self.rows])
        in_kernel = self.K.nrows() * self.rank
        for j, digit in zip(self.columns, digits):
            if j < in_kernel:
                self.K[j // self.rank, self.bound[j % self.rank]] -= digit.lift() * self.modulus
            else:
                self.u[self.order[j - in_kernel]] -= digit.lift() * self.modulus
        self.modulus *= self.p

    def point(self) -> Point | None:
        """Return the fractions that the digits spell, if ``Q`` has the same rank there."""
        u = [_fraction(c, self.modulus) for c in self.u]
        if any(c is None for c in u) or _at(self.blocks, vector(QQ, u)).rank() != self.rank:
            return None
        return u


def rational_point(space: Subspace, start: Point) -> Point | None:
    """
    Return a ``u`` of ``space``, over ``QQ``, at which ``Q`` has the same rank as at ``start``.

    That is a point modulo a prime, of which only the free coordinates are read.
    ``None`` proves nothing.
    """
    problem = space.problem
    bits = max(A.height().nbits() for A in (problem.M, *problem.D)) + SPARE_BITS
    blocks = [block.matrix_from_rows(space.q_rows) for block in space.blocks]
    with suppress(ZeroDivisionError):
        newton, tried = _Newton(blocks, [start[j] for j in space.free]), 0
        while tried <= 2 * bits:
            if newton.modulus.nbits() >= 2 * tried:
                if (u := newton.point()) is not None:
                    return space.point(u)
                tried = newton.modulus.nbits()
            newton.step()
    return None
