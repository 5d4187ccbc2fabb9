"""Syzygies, lifts and inverses: the methods that matrices have over every exact ring."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Matrix

from ... import solvers
from ..._arguments import uses_shortcuts
from ...engine.backends import backend_of
from ...engine.local import only_locally
from ...engine.products import product
from ...errors import ObstructionError, verify
from ...linalg.sides import identity_like, swap_sides
from ...solvers.generators import reduced_basis
from ..base import MatrixBase
from .arguments import operand


class SyzygyMethods(MatrixBase):
    """A matrix whose rows generate a left module, and whose columns a right module."""

    def _no_lift(self, B: Matrix, side: str, message: str) -> ObstructionError:
        """Return the error whose witness is the first remainder of ``B`` that is not zero."""
        turned = (lambda M: M) if side == "left" else swap_sides
        A, B = turned(self.plain_matrix()), turned(B)
        if only_locally(A, B):
            raise NotImplementedError(
                f"there is a solution in the local ring that the term order of {self.base_ring()} "
                "stands for, but it has denominators; see LocalizedRing"
            )
        rest = backend_of(A.base_ring()).normal_form(A, B)
        rows = ((i, rest[i : i + 1]) for i in range(rest.nrows()))
        index, witness = next((i, row) for i, row in rows if row and not only_locally(A, row))
        return ObstructionError(message.format(index), self._like(turned(witness)))

    def left_syzygies(self, check: bool = True, algorithm: str | None = None) -> Matrix:
        r"""
        Return a matrix `N` whose rows generate the solutions of `n A = 0`.

        The rows are generators over the base ring, and need not be a basis.

        INPUT:

        - ``check`` -- boolean (default: ``True``); whether to verify `N A = 0`
        - ``algorithm`` -- ``'general'`` turns the shortcuts off

        ALGORITHM:

        Singular's ``syz``, or Buchberger's algorithm over rational coefficients; then redundant
        generators are dropped. A large system in one variable goes through Krylov chains on its state
        space. Dense polynomials get the Buchsbaum-Rim complex if that is exact. Other long syzygies give
        way to minimal generators of the homogenized module. These are found modulo a prime, and their
        coefficients are solved for. Rows over the integers are homogenized first, and Laurent rows are
        cleared of monomials.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: PolynomialMatrix(R, [[x], [y]]).left_syzygies()
            [ y -x]
            sage: PolynomialMatrix(R, [[x, y]]).left_syzygies().dimensions()
            (0, 1)

        .. SEEALSO:: :meth:`right_syzygies`
        """
        A = self.plain_matrix()
        N = solvers.left_syzygies(A, uses_shortcuts(algorithm))
        if check:
            verify(not product(N, A), "N A = 0")
        return self._like(N)

    def right_syzygies(self, check: bool = True, algorithm: str | None = None) -> Matrix:
        r"""
        Return a matrix `N` whose columns generate the solutions of `A n = 0`.

        INPUT:

        - ``check`` -- boolean (default: ``True``); whether to verify `A N = 0`
        - ``algorithm`` -- ``'general'`` turns the shortcuts off

        ALGORITHM:

        That of :meth:`left_syzygies`, through the involution.

        EXAMPLES:

        A quotient ring has more syzygies::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x> = QQ[]
            sage: A = PolynomialMatrix(R, [[x + 1, 0], [0, x - 1]])
            sage: A.right_syzygies().ncols()
            0
            sage: A.change_ring(R.quotient(x^2 - 1, 'x')).right_syzygies()
            [x - 1     0]
            [    0 x + 1]

        .. SEEALSO:: :meth:`left_syzygies`
        """
        A = self.plain_matrix()
        N = solvers.right_syzygies(A, uses_shortcuts(algorithm))
        if check:
            verify(not product(A, N), "A N = 0")
        return self._like(N)

    def lift_left(self, B: Any, check: bool = True, algorithm: str | None = None) -> Matrix:
        r"""
        Return a matrix `X` over the base ring with `X A = B`.

        If there is none, the ``witness`` of the error is the normal form of a
        row of `B` that is no combination of the rows of `A`.

        INPUT:

        - ``B`` -- a matrix with as many columns as `A`, or a vector taken as a row
        - ``check`` -- boolean (default: ``True``); whether to verify the product
        - ``algorithm`` -- ``'general'`` turns the shortcuts off

        ALGORITHM:

        Undetermined coefficients in a Macaulay matrix, if that is small or a lift modulo a prime
        gives the monomials. Otherwise the cofactors of a Groebner basis, reduced modulo the syzygies.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: A = PolynomialMatrix(R, [[x, y]])
            sage: A.lift_left([[x^2, x*y]])
            [x]
            sage: A.lift_left([[1, 0]])
            Traceback (most recent call last):
            ...
            ObstructionError: no solution: row 0 of B is not a combination of the rows

        .. SEEALSO:: :meth:`lift_right`, :meth:`row_normal_form`
        """
        A, B = self.plain_matrix(), operand(self, B, "left")
        X = solvers.lift_left(A, B, uses_shortcuts(algorithm))
        if X is None:
            message = "no solution: row {} of B is not a combination of the rows"
            raise self._no_lift(B, "left", message)
        if check:
            verify(not product(X, A) - B, "X A = B")
        return self._like(X)

    def lift_right(self, B: Any, check: bool = True, algorithm: str | None = None) -> Matrix:
        r"""
        Return a matrix `X` over the base ring with `A X = B`.

        INPUT:

        - ``B`` -- a matrix with as many rows as `A`, or a vector taken as a column
        - ``check`` -- boolean (default: ``True``); whether to verify the product
        - ``algorithm`` -- ``'general'`` turns the shortcuts off

        ALGORITHM:

        That of :meth:`lift_left`, through the involution.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: A = PolynomialMatrix(R, [[x, y]])
            sage: A.lift_right([[x^2 + y]])
            [x]
            [1]
            sage: A.lift_right([[1]])
            Traceback (most recent call last):
            ...
            ObstructionError: no solution: column 0 of B is not a combination of the columns

        .. SEEALSO:: :meth:`lift_left`, :meth:`column_normal_form`
        """
        A, B = self.plain_matrix(), operand(self, B, "right")
        X = solvers.lift_right(A, B, uses_shortcuts(algorithm))
        if X is None:
            message = "no solution: column {} of B is not a combination of the columns"
            raise self._no_lift(B, "right", message)
        if check:
            verify(not product(A, X) - B, "A X = B")
        return self._like(X)

    def groebner_basis(self) -> Matrix:
        r"""
        Return the reduced Groebner basis of the row module, as the rows of a matrix.

        The order compares monomials first, by degrevlex, and then their positions, of which the last
        is the largest. It is that of :meth:`row_normal_form`. Over a field this is the echelon
        form. Over polynomials with another global term order, that order is used.

        ALGORITHM:

        Buchberger's algorithm, in Singular or, with rational coefficients, in the package.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix, PolynomialMatrix
            sage: PolynomialMatrix([["x^2 - y"], ["x*y - 1"]]).groebner_basis()
            [y^2 - x]
            [x*y - 1]
            [x^2 - y]
            sage: OperatorMatrix([["dx^2"], ["x*dx - 1"], ["x^2*dx^3"]]).groebner_basis()
            [    dx^2]
            [x*dx - 1]
        """
        return self._like(reduced_basis(self.plain_matrix()))

    def row_normal_form(self, B: Any) -> Matrix:
        r"""
        Return the normal forms of the rows of ``B`` modulo the rows of this matrix.

        Two rows have the same normal form if and only if their difference is a
        combination of the rows. The form does not depend on the term order of
        the ring.

        ALGORITHM:

        Division by a Groebner basis.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: PolynomialMatrix(R, [[x, y]]).row_normal_form([[x^2, x*y], [x + 1, y]])
            [0 0]
            [1 0]
        """
        backend = backend_of(self.base_ring())
        return self._like(backend.normal_form(self.plain_matrix(), operand(self, B, "left")))

    def column_normal_form(self, B: Any) -> Matrix:
        r"""
        Return the normal forms of the columns of ``B`` modulo the columns of this matrix.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: PolynomialMatrix(R, [[x, y]]).column_normal_form([[x*y + 3, y]])
            [3 0]
        """
        A, B = map(swap_sides, (self.plain_matrix(), operand(self, B, "right")))
        return self._like(swap_sides(backend_of(A.base_ring()).normal_form(A, B)))

    def left_inverse(self, check: bool = True, algorithm: str | None = None) -> Matrix:
        r"""
        Return a matrix `X` over the base ring with `X A = 1`.

        INPUT:

        - ``check`` -- boolean (default: ``True``); whether to verify the product
        - ``algorithm`` -- ``'general'`` turns the shortcuts off

        ALGORITHM:

        A lift of the identity, after elementary operations that lower the degree. A small square
        matrix takes its adjugate, and a large system in one variable its state space.

        EXAMPLES::

            sage: from sage_rankfact import LocalizedRing, PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: A = PolynomialMatrix(R, [[x], [y]])
            sage: A.left_inverse()
            Traceback (most recent call last):
            ...
            ObstructionError: no left inverse: the rows span a proper submodule
            sage: A.change_ring(LocalizedRing(R, x)).left_inverse()
            [1/x   0]

        .. SEEALSO:: :meth:`has_left_inverse`, :meth:`right_inverse`
        """
        A = self.plain_matrix()
        X, one = solvers.left_inverse(A, uses_shortcuts(algorithm)), identity_like(A, A.ncols())
        if X is None:
            raise self._no_lift(one, "left", "no left inverse: the rows span a proper submodule")
        if check:
            verify(not product(X, A) - one, "X A = 1")
        return self._like(X)

    def right_inverse(self, check: bool = True, algorithm: str | None = None) -> Matrix:
        r"""
        Return a matrix `X` over the base ring with `A X = 1`.

        INPUT:

        - ``check`` -- boolean (default: ``True``); whether to verify the product
        - ``algorithm`` -- ``'general'`` turns the shortcuts off

        ALGORITHM:

        That of :meth:`left_inverse`, through the involution.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: PolynomialMatrix(R, [[x, 1 - x*y]]).right_inverse()
            [y]
            [1]

        Full row rank is not enough::

            sage: PolynomialMatrix(R, [[x, y]]).right_inverse()
            Traceback (most recent call last):
            ...
            ObstructionError: no right inverse: the columns span a proper submodule

        .. SEEALSO:: :meth:`has_right_inverse`, :meth:`left_inverse`
        """
        A = self.plain_matrix()
        X, one = solvers.right_inverse(A, uses_shortcuts(algorithm)), identity_like(A, A.nrows())
        if X is None:
            message = "no right inverse: the columns span a proper submodule"
            raise self._no_lift(one, "right", message)
        if check:
            verify(not product(A, X) - one, "A X = 1")
        return self._like(X)

    def has_left_inverse(self) -> bool:
        r"""
        Return whether some `X` over the base ring has `X A = 1`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["x"], ["x + 1"]]).has_left_inverse()
            True
        """
        A = self.plain_matrix()
        return solvers.has_left_inverse(A) or only_locally(A, identity_like(A, A.ncols()))

    def has_right_inverse(self) -> bool:
        r"""
        Return whether some `X` over the base ring has `A X = 1`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["x", "y"]]).has_right_inverse()
            False
        """
        A = self.plain_matrix()
        one = identity_like(A, A.nrows())
        return solvers.has_right_inverse(A) or only_locally(A.transpose(), one)
