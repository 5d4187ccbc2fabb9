"""Sage's inverses of square matrices, over every ring."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sage.matrix.matrix_dense import Matrix_dense
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ... import solvers
from ..._arguments import require_choice
from ...engine.products import product
from ...errors import ObstructionError, verify
from ...linalg import euclidean
from ...linalg.ring_types import fraction_field, has_backend, has_reduced_fractions, is_left_to_sage
from ...rings.structure import is_field
from ...solvers import ranks


class NotInvertibleError(ObstructionError, ZeroDivisionError):
    """An obstruction that is also caught as Sage's own errors of inversion are."""

    def __reduce__(self) -> tuple[Any, ...]:
        return ObstructionError, (str(self), self.witness)


def _require_algorithm(algorithm: str | None = None) -> None:
    require_choice("algorithm", algorithm, (None, "df"))


class InverseMethods(Matrix_dense):
    """As in Sage, ``inverse`` may have fractions, and the other methods stay inside the ring."""

    def _is_inverted_by_sage(self) -> bool:
        return is_left_to_sage(self.base_ring()) or not has_backend(self.base_ring())

    @contextmanager
    def _inverting(self) -> Iterator[None]:
        """Report a matrix without an inverse in one way, where Sage has several."""
        if not self.is_square():
            raise NotInvertibleError("no inverse: the matrix is not square")
        try:
            yield
        except ArithmeticError as error:
            if type(error) not in (ArithmeticError, ZeroDivisionError):
                raise
            raise NotInvertibleError(f"no inverse: {error}") from None

    def is_invertible(self) -> bool:
        r"""
        Return whether this matrix is square and has an inverse over its ring.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["1", "dx"], ["x", "x*dx + 1"]]).is_invertible()
            True
        """
        if self._is_inverted_by_sage():
            return self._by_sage("is_invertible")
        return self.is_square() and solvers.has_left_inverse(self.plain_matrix())

    is_unit = is_invertible

    def is_unimodular(self) -> bool:
        r"""
        Return whether this matrix is invertible over its ring, on one side if it is not square.

        For an integer matrix that is not square the word has Sage's meaning: for each basis
        among the columns, the greatest common divisor of its maximal minors is 1.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["1 + x*y", "x"], ["y", 1]]).is_unimodular()
            True
            sage: PolynomialMatrix([["x", "y"]]).is_unimodular()
            False

        .. SEEALSO:: :meth:`has_left_inverse`, :meth:`has_right_inverse`
        """
        if self.is_square():
            return self.is_invertible()
        if self.base_ring() is ZZ:
            return euclidean.has_unimodular_bases(self.plain_matrix())
        if is_field(self.base_ring()):
            return self.rank() == min(self.dimensions())
        return self.has_right_inverse() if self.nrows() < self.ncols() else self.has_left_inverse()

    def inverse_of_unit(self, *arguments: Any, **options: Any) -> Matrix:
        r"""
        Return the inverse over the base ring.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: PolynomialMatrix(R.quotient(x*y - 1, 'x, y'), [[x, 1], [0, 1]]).inverse_of_unit()
            [ y -y]
            [ 0  1]
        """
        if self._is_inverted_by_sage():
            with self._inverting():
                return self._by_sage("inverse_of_unit", *arguments, **options)
        _require_algorithm(*arguments, **options)
        if not self.is_square():
            raise NotInvertibleError("no inverse: the matrix is not square")
        A = self.plain_matrix()
        if (X := solvers.left_inverse(A)) is None:
            raise NotInvertibleError("no inverse: the rows span a proper submodule")
        verify(not product(X, A) - A.parent()(1), "X A = 1")
        return self._like(X)

    def inverse(self, *arguments: Any, **options: Any) -> Matrix:
        r"""
        Return the inverse, over the field of fractions if the base ring has one.

        Over a quotient or a :class:`LocalizedRing`, fractions are used only where needed.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix, PolynomialMatrix
            sage: PolynomialMatrix([["x", "0"], ["0", "y"]]).inverse()
            [1/x   0]
            [  0 1/y]
            sage: OperatorMatrix([["1", "dx"], ["x", "x*dx + 1"]]).inverse()
            [x*dx + 2      -dx]
            [      -x        1]
        """
        if not (self._is_inverted_by_sage() or arguments or options):
            return ~self
        with self._inverting():
            return self._by_sage("inverse", *arguments, **options)

    def __invert__(self) -> Matrix:
        ring = self.base_ring()
        if self._is_inverted_by_sage():
            with self._inverting():
                return self._by_sage("__invert__")
        if not has_reduced_fractions(ring):
            try:
                return self.inverse_of_unit()
            except NotInvertibleError:
                if fraction_field(ring) is None:
                    raise
        with self._inverting():
            return self._like(~self.plain_matrix().change_ring(ring.fraction_field()))

    def is_nilpotent(self) -> bool:
        r"""
        Return whether some power of this square matrix is zero.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix, PolynomialMatrix
            sage: OperatorMatrix([["x*dx", "-x^2"], ["dx^2", "-dx*x"]]).is_nilpotent()
            False
            sage: R.<x, y> = QQ[]
            sage: PolynomialMatrix(R.quotient(x^5), [[x*y]]).is_nilpotent()
            True
        """
        if not self.is_square():
            raise ValueError("only a square matrix has powers")
        return ranks.is_nilpotent(self.plain_matrix())
