"""Minors of polynomial matrices, and what they say about primeness."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product
from math import comb
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ...algorithms.bases.bases import row_module
from ...algorithms.homology.annihilators import ideal_quotient
from ...engine import ideals
from ...engine.covers import layers_of
from ...engine.state import reproducible
from ...linalg import minors
from ...linalg.cleared import Cleared
from ...linalg.flattening import Flattened
from ...linalg.minors import FEW_MINORS
from ...rings.reading import generators_in
from ...solvers import reduced_minors
from ...solvers.clearing import stripped, unit_part
from ...solvers.inverses import has_left_inverse
from ..base import MatrixBase
from .arguments import flattened


def _size(size: Any, rank: int) -> int:
    if size is not None and (size not in ZZ or size < 0):
        raise ValueError(f"the size must be an integer that is not negative, not {size!r}")
    return rank if size is None else int(size)


def _rank(flat: Flattened) -> int:
    return len(minors.pivots(flat.matrix)[0])


def _reduced(flat: Flattened, columns: Sequence[int], size: Any) -> list[RingElement]:
    A = flat.matrix.matrix_from_columns(columns)
    rank = len(minors.pivots(A)[0])
    if (size := _size(size, rank)) > rank:
        raise ValueError(f"the minors of size {size} are all zero, since the rank is {rank}")
    found = list(map(flat.down, reduced_minors.reduced_minors(A, size)))
    if not isinstance(flat, Cleared):
        return found
    # Put back the monomials that clearing and the polynomial gcd took.
    unit = flat.down(unit_part(minors.gcd_of_minors(A, size), flat.units))
    sides = flat.inverses(flat.rows), flat.inverses([flat.columns[j] for j in columns])
    places = product(*(combinations(side, size) for side in sides))
    return [prod(rows + columns, f * unit) for f, (rows, columns) in zip(found, places)]


class MinorMethods(MatrixBase):
    """
    The methods of :class:`PolynomialMatrix` on minors, for polynomials over a field.

    A left prime matrix has independent rows, and a right prime one independent columns.
    Over Laurent polynomials, monomials are units, and only zeros with no vanishing inverted
    variable count. A gcd is then a polynomial with no monomial factor.
    """

    def gcd_of_minors(self, size: int | None = None) -> RingElement:
        r"""
        Return the greatest common divisor of the minors, without listing them.

        INPUT:

        - ``size`` -- the size of the minors (default: the rank)

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["s", 0, "s*t"], [0, "s*t", "t"]])
            sage: F.gcd_of_minors(), F.gcd_of_minors(1)
            (s*t, 1)
            sage: L.<x, y> = LaurentPolynomialRing(QQ)
            sage: PolynomialMatrix(L, [[x - 1/x, y + x*y]]).gcd_of_minors()
            x + 1
        """
        flat = flattened(self)
        with reproducible():
            rank = _rank(flat)
            if _size(size, rank) > rank:
                return self.base_ring().zero()
            d = minors.gcd_of_minors(flat.matrix, _size(size, rank))
            return flat.down(stripped(d, flat.units))

    def reduced_minors(self, size: int | None = None) -> list[RingElement]:
        r"""
        Return the ``minors`` of this ``size`` (default: the rank), divided by their gcd.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["s", 0, "s*t"], [0, "s*t", "t"]]).reduced_minors()
            [s, 1, -s*t]
        """
        flat = flattened(self)
        with reproducible():
            return _reduced(flat, range(self.ncols()), size)

    def column_reduced_minors(self, size: int | None = None) -> list[RingElement]:
        r"""
        Return the :meth:`reduced_minors` of a largest set of independent columns.

        For the default ``size``, the rank, all such sets give the same up to a unit.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["x*z", "x^2"], ["y*z", "x*y"]]).column_reduced_minors()
            [x, y]
        """
        flat = flattened(self)
        with reproducible():
            columns = minors.pivots(flat.matrix, in_order=True)[1]
            return _reduced(flat, columns, size)

    def row_reduced_minors(self, size: int | None = None) -> list[RingElement]:
        r"""
        Return the :meth:`column_reduced_minors` of the transpose.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["x*z", "x^2"], ["y*z", "x*y"]]).row_reduced_minors()
            [z, x]
        """
        return self.transpose().column_reduced_minors(size)

    def row_module_quotient(self, ideal: Any) -> Matrix:
        r"""
        Return generators of the rows that ``ideal`` multiplies into the row module.

        INPUT:

        - ``ideal`` -- an ideal, a list of generators, or one polynomial

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["x*y*z", "x*y^2"]]).row_module_quotient("x")
            [y*z y^2]
        """
        generators = generators_in(self.base_ring(), ideal)
        return self._like(ideal_quotient(self.plain_matrix(), generators))

    def has_free_row_module(self) -> bool:
        r"""
        Return whether the :meth:`column_reduced_minors` generate the unit ideal.

        That is when the rows span a free module, and :meth:`row_module_basis` succeeds.

        ALGORITHM:

        Over polynomials, Proposition 2 of [LWX]_ asks whether the column reduced minors generate the
        unit ideal. Where they are many, the syzygies decide.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["x", "y"]])
            sage: F.has_free_row_module(), F.T.has_free_row_module()
            (True, False)
        """
        flat = flattened(self)
        with reproducible():
            if comb(self.nrows(), _rank(flat)) > FEW_MINORS:
                return row_module(self.plain_matrix() if flat.units else flat.matrix)[1].is_free()
            return reduced_minors.has_free_rows(flat.matrix, flat.units)

    def is_zero_prime(self, side: str = "left") -> bool:
        r"""
        Return whether the minors that use all rows have no common zero.

        With ``side='right'``, they are those that use all columns.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["x", "1 - x*y"]])
            sage: F.is_zero_prime(), F.is_zero_prime("right")
            (True, False)
        """
        flat = flattened(self, side)
        if flat.units:
            return (self if side == "left" else self.transpose())._has_completion()
        return has_left_inverse(flat.matrix.transpose())

    def is_weakly_zero_prime(self, side: str = "left") -> bool:
        r"""
        Return whether the minors that use all rows have finitely many common zeros.

        The zeros have a coordinate for each variable of the ring, over the algebraic closure.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: [PolynomialMatrix(R, [["x", "y"]]).is_weakly_zero_prime()
            ....:  for R in (QQ['x, y'], QQ['x, y, z'])]
            [True, False]
        """
        flat = flattened(self, side)
        if _rank(flat) < flat.matrix.nrows():
            return False
        if not flat.matrix.nrows():
            return True
        if isinstance(flat, Cleared):
            return ideals.support_dimension(flat.down_matrix(flat.matrix.transpose())) <= 0
        dimension = ideals.support_dimension(flat.matrix.transpose())
        codimension = flat.ring.ngens() - dimension
        return bool(dimension < 0 or codimension == layers_of(self.base_ring()).variables)

    def is_minor_prime(self, side: str = "left") -> bool:
        r"""
        Return whether the minors that use all rows, or all columns on the right, are coprime.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["x", "y"]])
            sage: F.is_minor_prime(), F.is_zero_prime()
            (True, False)
        """
        flat = flattened(self, side)
        return _rank(flat) == flat.matrix.nrows() and self.gcd_of_minors().is_unit()
