"""Bases and flat outputs: the methods for matrices whose modules are free."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Matrix

from ... import solvers
from ..._arguments import require_choice, uses_shortcuts
from ..._display import Record
from ...algorithms.bases import bases, inverted
from ...algorithms.bases.completions import COMPLETION, Completion
from ...algorithms.bivariate.syzygies import ALGORITHMS, syzygy_basis
from ...algorithms.homology.inverted import LaurentAnalysis
from ...control.outputs import output_rows, parametrization_by
from ...engine.backends import backend_of
from ...engine.products import product
from ...engine.state import reproducible
from ...errors import verify
from ...linalg.flattening import is_bivariate
from ...linalg.plants import large_plant_of
from ...linalg.sides import identity_like, swap_sides
from ...linalg.torus import is_laurent
from ...modules.freeness import flat_pair_of, no_right_inverse, require_free
from ...rings.structure import is_commutative, is_stafford_algebra
from ..base import MatrixBase
from .arguments import in_two_variables


class InvertiblePair(Record):
    r"""
    A square matrix ``U`` and its inverse ``V``.

    EXAMPLES::

        sage: from sage_rankfact import PolynomialMatrix
        sage: U, V = PolynomialMatrix([["x", "1 - x*y"]]).unimodular_completion()
        sage: (U * V).is_one()
        True
    """

    _kind = "invertible pair"
    _fields = ("U", "V")


class FlatParametrization(Record):
    r"""
    A parametrization ``Q`` and its left inverse ``T``, whose rows are flat outputs.

    EXAMPLES::

        sage: from sage_rankfact import examples
        sage: print(examples.delayed_integrator().flat_parametrization())
        Q = [        1]
            [d + delta]
        T = [1 0]
    """

    _kind = "flat parametrization"
    _fields = ("Q", "T")


class BasisMethods(MatrixBase):
    """
    General algorithms run over polynomials and Laurent polynomials, and over Weyl algebras.

    The coefficients lie in a field or are integers. Localizations in two variables over a field
    have bases too. Over other rings, these methods work if explicit relations or the generators of
    the kernel show a basis, and raise ``NotImplementedError`` otherwise.
    """

    def is_flat(self) -> bool:
        r"""
        Return whether the system has flat outputs, that is, whether its module is free.

        EXAMPLES::

            sage: from sage_rankfact import examples
            sage: examples.two_pendula().is_flat(), examples.wind_tunnel().is_flat()
            (True, False)
        """
        return self.presented_module().is_free()

    def flat_parametrization(
        self, algorithm: str | None = None, check: bool = True, outputs: Any = None
    ) -> FlatParametrization:
        r"""
        Return `(Q, T)` with `A Q = 0` and `T Q = 1`: the solutions are `y = Q \xi`, with `\xi = T y`.

        The flat outputs `\xi` are unknowns of the system if some will do. At most 5000 choices
        are tried; over a Weyl algebra 300, and only up to a degree. With functions as coefficients,
        outputs are preferred whose formulas divide by fewer of them.
        For a system that is not flat, the ``witness`` of the error is its obstruction ideal.

        INPUT:

        - ``algorithm`` -- ``None`` (default), or ``'general'`` to use no shortcut
        - ``check`` -- boolean (default: ``True``); whether to verify the identities
        - ``outputs`` -- proposed outputs, as a matrix `T` or as combinations of the unknowns such as
          ``['2*y', 'x + dt*z']``. If they are not flat, the ``witness`` of the error is the ideal that
          kills what they leave open; over operators, it is the module of that.

        ALGORITHM:

        Corollary 1 of [FQ]_, with a basis found as in :meth:`unimodular_completion`. In one variable,
        the ends of the Krylov chains of a state space are flat outputs.

        EXAMPLES::

            sage: from sage_rankfact import examples
            sage: examples.flat_delay_system().flat_parametrization().T
            [1 0 0]
            sage: examples.divergence().flat_parametrization()
            Traceback (most recent call last):
            ...
            ObstructionError: the system is not flat: its module is not free; the obstruction
            ideal is (dx1, dx2, dx3)
            sage: from sage_rankfact import functional_system
            sage: A = functional_system("x'(t) = u(t)", "x, u")
            sage: A.flat_parametrization(outputs=["2*x"]).Q.list()
            [1/2, 1/2*dt]
            sage: A.flat_parametrization(outputs="u")
            Traceback (most recent call last):
            ...
            ObstructionError: these outputs are not flat: they do not determine x; the obstruction
            ideal is (dt)
        """
        if outputs is not None:
            uses_shortcuts(algorithm)
            T = output_rows(self, outputs)
            Q = parametrization_by(self.presented_module(), T)
            return FlatParametrization(self._like(Q), self._like(T))
        pair = flat_pair_of(
            self._analysis(), "the system is not flat: its module", algorithm, check
        )
        return FlatParametrization(*map(self._like, pair))

    def _has_completion(self) -> bool:
        A = self.plain_matrix()
        return (LaurentAnalysis(A) if is_laurent(A.base_ring()) else self).has_right_inverse()

    def unimodular_completion(
        self, algorithm: str | None = None, check: bool = True
    ) -> InvertiblePair:
        r"""
        Return `(U, V)` with `A U = (1 \; 0)` and `U V = 1`, so that `V` completes the rows of `A`.

        The matrix must have a right inverse. Over polynomials and Laurent polynomials over a field
        or the integers, that is enough (Quillen-Suslin, Swan). Over a Weyl algebra of
        characteristic zero, it is enough with two more columns than rows (Stafford).

        INPUT:

        - ``algorithm`` -- ``None`` (default), or ``'general'`` for normalization,
          Horrocks' local loop and patching with no shortcut in front; over a Weyl algebra,
          for the enumeration of all multipliers
        - ``check`` -- boolean (default: ``True``); whether to verify the identities

        ALGORITHM:

        A basis of the kernel is sought among the syzygies, and by dropping spare columns. Behind
        these stands the Quillen-Suslin theorem as in [FQ]_: normalization, Horrocks' theorem and
        patching. Over Weyl algebras it is Theorem 6 of [QR]_.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: A = PolynomialMatrix([["x^2*y^2 + 1", "x^2*z + 1", "x*y^2*z"]])
            sage: U, V = A.unimodular_completion()
            sage: A * U, V[:1] == A
            ([1 0 0], True)
            sage: L.<x, y> = LaurentPolynomialRing(QQ)
            sage: A = PolynomialMatrix(L, [[1 + x, 1 + 1/y, 1 + x*y]])
            sage: A * A.unimodular_completion().U
            [1 0 0]
            sage: PolynomialMatrix([["x", "y"]]).unimodular_completion()
            Traceback (most recent call last):
            ...
            ObstructionError: no completion: the matrix has no right inverse; the obstruction
            ideal is (x, y);
            x, y were all read as variables (declare constants with parameters=)
        """
        A, shortcuts = self.plain_matrix(), uses_shortcuts(algorithm)

        def flat_pair() -> tuple[Matrix, Matrix]:
            return flat_pair_of(self._analysis(), "no completion: the module", algorithm, check)

        if not (problem := Completion(A, flat_pair)).may_exist():
            raise no_right_inverse(A)
        with reproducible():
            U, V = COMPLETION(problem, shortcuts=shortcuts)
        if check:
            q, one = A.nrows(), identity_like(A, A.ncols())
            # Apart, since the rows of A are far smaller than the others.
            rest = product(A, U).stack(product(V[q:], U)) - one
            verify(not V[:q] - A and not rest, "A U = (1 0), U V = 1")
        return InvertiblePair(self._like(U), self._like(V))

    def _basis_of_rows(self, A: Matrix, subject: str, algorithm: str | None, check: bool) -> Matrix:
        shortcuts = uses_shortcuts(algorithm)
        with reproducible():
            generators, analysis = bases.row_module(A)
            require_free(analysis, subject)
            basis = bases.row_basis(generators, analysis, shortcuts)
        if check:
            backend = backend_of(A.base_ring())
            if is_laurent(A.base_ring()):
                spans = inverted.is_row_basis(basis, A)
            else:
                spans = backend.contains(A, basis) and backend.contains(basis, generators)
            verify(spans and basis.nrows() == analysis.rank, "the rows are a basis")
        return basis

    def row_module_basis(self, algorithm: str | None = None, check: bool = True) -> Matrix:
        r"""
        Return a matrix whose rows are a basis of the module that the rows of this one span.

        The arguments are those of :meth:`flat_parametrization`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["x^2", "x*y"], ["x - x^2*y", "y - x*y^2"]]).row_module_basis()
            [x y]
            sage: PolynomialMatrix([["x"], ["y"]]).row_module_basis()
            Traceback (most recent call last):
            ...
            ObstructionError: no basis: the row module is not free; the obstruction ideal is (x, y);
            x, y were all read as variables (declare constants with parameters=)
        """
        return self._like(
            self._basis_of_rows(self.plain_matrix(), "no basis: the row module", algorithm, check)
        )

    def syzygy_basis(self, algorithm: str | None = None, check: bool = True) -> Matrix:
        r"""
        Return a matrix whose columns are a basis of the right kernel over the ring.

        In at most two variables over a field, the kernel always has a basis. Otherwise,
        if it has none, the ``witness`` of the error is the obstruction ideal.

        INPUT:

        - ``algorithm`` -- one of:

          - ``None`` (default) -- easy cases first, then ``'toeplitz'``
          - ``'toeplitz'`` -- linear algebra in one variable, with bounds on the degrees in the other
          - ``'published'`` -- Algorithm 1 of Fan, Lu, Wang and Zheng as published
          - ``'general'`` -- the general Quillen-Suslin algorithm, with no shortcut

          The default and the last work in any number of variables, and over operators.

        - ``check`` -- boolean (default: ``True``); whether to certify the basis: it
          is in the kernel, has the right size, and its maximal minors are coprime

        ALGORITHM:

        In two variables, kernels of block Toeplitz matrices, with Algorithm 1 of [FLWZ]_ behind them.
        In more, a basis of the module of syzygies by the Quillen-Suslin theorem.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix, PolynomialMatrix
            sage: F = PolynomialMatrix([["s^2", "s*t", "t^2"]])
            sage: B = F.syzygy_basis(); B
            [ t  0]
            [-s  t]
            [ 0 -s]
            sage: F * B == 0
            True
            sage: OperatorMatrix([["dt", "-1"]]).syzygy_basis()
            [ 1]
            [dt]
        """
        A, ring = self.plain_matrix(), self.base_ring()
        require_choice(
            "algorithm", algorithm, (*(ALGORITHMS if is_commutative(ring) else [None]), "general")
        )
        if algorithm is None and (plant := large_plant_of(A)):
            if check:
                verify(not product(A, plant.parametrization), "A B = 0")
            return self._like(plant.parametrization)
        if algorithm != "general":
            with reproducible():
                if (Q := inverted.bivariate_kernel(A, algorithm, check)) is not None:
                    return self._like(Q)
        if algorithm != "general" and (algorithm or is_commutative(ring) and is_bivariate(A)):
            flat = in_two_variables(A)
            with reproducible():
                return self._like(flat.down_matrix(syzygy_basis(flat.matrix, algorithm, check)))
        if (bases.has_general_algorithm(A) or is_laurent(ring)) and self._has_completion():
            return self.unimodular_completion(algorithm, check).U[:, A.nrows() :]
        if is_stafford_algebra(ring) and self.is_flat():
            return self.flat_parametrization(algorithm, check).Q
        rows = solvers.left_syzygies(swap_sides(A))
        return self._like(
            swap_sides(self._basis_of_rows(rows, "no basis: the kernel", algorithm, check))
        )
