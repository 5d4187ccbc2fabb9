"""Matrices of rational functions, and their coprime factorizations."""

from __future__ import annotations

from functools import reduce
from typing import Any

from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, get_coercion_model
from sage.structure.parent import Parent

from .._arguments import require_side, valid_names
from .._display import Record
from ..engine import ideals
from ..engine.backends import mapped
from ..engine.covers import free_copy
from ..engine.determinants import det
from ..engine.kinds import has_variables
from ..errors import ObstructionError, verify
from ..modules.freeness import no_right_inverse, with_ideal
from ..rings.evaluation import Evaluation
from ..rings.parameters import with_parameters
from ..rings.structure import is_polynomial_tower
from ..rings.tower import constants_of, has_relations, names_of, numbers_of, variables_of
from .base import MatrixBase
from .inherited.inverses import InverseMethods
from .inherited.kernels import KernelMethods
from .inherited.solving import SolvingMethods
from .polynomial import PolynomialMatrix


class MatrixFraction(Record):
    r"""
    A denominator and a numerator: `D P = N` on the left, and `P D = N` on the right.

    EXAMPLES::

        sage: from sage_rankfact import TransferMatrix
        sage: TransferMatrix([["1/x"]]).weakly_left_coprime_factorization().D
        [x]
    """

    _kind = "matrix fraction"
    _fields = ("D", "N")


class CoprimeFactorization(Record):
    r"""
    A fraction with `D X - N Y = 1` on the left, or `X D - Y N = 1` on the right.

    EXAMPLES::

        sage: from sage_rankfact import TransferMatrix
        sage: TransferMatrix([["1/x"]]).left_coprime_factorization().Y
        [-1]
    """

    _kind = "coprime factorization"
    _fields = ("D", "N", "X", "Y")


class WeaklyDoublyCoprimeFactorization(Record):
    r"""
    A left fraction, then a right one.

    EXAMPLES::

        sage: from sage_rankfact import TransferMatrix
        sage: TransferMatrix([["1/x"]]).weakly_doubly_coprime_factorization().D_right
        [x]
    """

    _kind = "weakly doubly coprime factorization"
    _fields = ("D", "N", "D_right", "N_right")


class DoublyCoprimeFactorization(Record):
    r"""
    A left coprime factorization, then a right one, with ``X_right Y = Y_right X``.

    EXAMPLES::

        sage: from sage_rankfact import TransferMatrix
        sage: TransferMatrix([["1/x"]]).doubly_coprime_factorization().D_right
        [x]
    """

    _kind = "doubly coprime factorization"
    _fields = ("D", "N", "X", "Y", "D_right", "N_right", "X_right", "Y_right")


class TransferMatrix(MatrixBase, KernelMethods, SolvingMethods, InverseMethods):
    r"""
    A matrix of rational functions over a field.

    The constructor takes what Sage's :func:`~sage.matrix.constructor.matrix` takes, and
    entries may be strings. Given two matrices `D` and `N`, it returns `D^{-1} N`. Names are
    variables, except those in ``parameters``.

    The factors are instances of :class:`PolynomialMatrix`. Where a factorization does not
    exist, the ``witness`` of the error is the obstruction ideal. The argument ``check``
    (default: ``True``) says whether to verify the identities.

    EXAMPLES::

        sage: from sage_rankfact import PolynomialMatrix, TransferMatrix
        sage: P = TransferMatrix([["1/s", "z/(s + 1)"]]); P
        [      1/s z/(s + 1)]
        sage: TransferMatrix(*P.weakly_left_coprime_factorization()) == P
        True
        sage: TransferMatrix([["k/(s + a)"]], parameters="k, a").left_coprime_factorization().D
        [s + a]
    """

    _kind = "transfer matrix"
    _takes = "rational functions over a field"

    @staticmethod
    def __classcall__(cls: Any, *arguments: Any, **options: Any) -> MatrixBase:
        pair = (
            arguments[0] if len(arguments) == 1 and isinstance(arguments[0], tuple) else arguments
        )
        if len(pair) == 2 and all(isinstance(A, Matrix) for A in pair):
            own = {name: options.pop(name) for name in ("side", "parameters") if name in options}
            arguments = (cls.from_fraction(*pair, **own),)
        return MatrixBase.__classcall__(cls, *arguments, **options)

    @staticmethod
    def _is_home(ring: Parent) -> bool:
        return isinstance(ring, FractionField_generic) and has_variables(ring.ring())

    @staticmethod
    def _own_ring(ring: Parent) -> Parent:
        polynomials = ring.ring() if isinstance(ring, FractionField_generic) else ring
        if not (has_variables(polynomials) and is_polynomial_tower(polynomials)):
            return ring
        if polynomials.base_ring() is ZZ:
            polynomials = polynomials.change_ring(QQ)
        return polynomials.fraction_field()

    @staticmethod
    def _ring_of_names(names: list[str]) -> Parent:
        return PolynomialRing(QQ, names).fraction_field() if names else QQ

    @staticmethod
    def _with_parameters(ring: Parent, names: list[str]) -> Parent:
        polynomials = with_parameters(ring.ring() if TransferMatrix._is_home(ring) else ring, names)
        if not has_variables(polynomials):
            raise ValueError("a transfer matrix needs a variable that is not a parameter")
        return TransferMatrix._own_ring(polynomials)

    @staticmethod
    def _variables_in(ring: Parent) -> list[str]:
        return variables_of(ring.ring() if TransferMatrix._is_home(ring) else ring)

    @staticmethod
    def from_fraction(
        D: Matrix, N: Matrix, side: str = "left", parameters: Any = None
    ) -> TransferMatrix:
        r"""
        Return `D^{-1} N`, or `N D^{-1}` with ``side='right'``.

        The names in ``parameters`` become constants.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: R.<s, z> = QQ[]
            sage: TransferMatrix.from_fraction(matrix([[s]]), matrix([[1], [z]]), "right")
            [1/s]
            [z/s]
        """
        require_side(side)
        if not (isinstance(D, Matrix) and isinstance(N, Matrix)):
            raise TypeError("the denominator and the numerator must be matrices")
        size = N.nrows() if side == "left" else N.ncols()
        if D.dimensions() != (size, size):
            raise ValueError(f"the denominator must be {size} x {size} to fit the numerator")
        D, N = _over_one_ring(_as_fractions(D), _as_fractions(N), parameters)
        if not det(D):
            raise ValueError("the denominator is singular")
        return ~D * N if side == "left" else N * ~D

    def _graph(self) -> PolynomialMatrix:
        """Return `(N; D)` with `P D = N` and `D` diagonal: its left kernel holds the left fractions."""
        ring, P = self.base_ring().ring(), self.plain_matrix()
        cover = free_copy(ring)
        denominators = ([cover.up(f.denominator()) for f in column] for column in P.columns())
        multiples = [cover.down(reduce(ideals.lcm, c, cover.ring.one())) for c in denominators]
        D = diagonal_matrix(ring, P.ncols(), multiples, sparse=False)
        return PolynomialMatrix(ring, P * D).stack(D)

    def _left_rows(self, what: str, check: bool) -> PolynomialMatrix:
        """Return `(D, -N)` for the weakly left coprime fraction."""
        try:
            rows = self._graph().T.syzygy_basis(check=check).T
        except ObstructionError as error:
            raise with_ideal(f"no {what} factorization", error.witness) from None
        if check:
            verify(not rows * self._graph() and rows.nrows() == self.nrows(), "D P = N")
        return rows

    def _coprime_rows(self, what: str, check: bool) -> PolynomialMatrix:
        rows = self._left_rows(what, check)
        if not rows.has_right_inverse():
            ideal = no_right_inverse(rows.plain_matrix()).witness
            raise with_ideal(f"no {what} factorization", ideal)
        return rows

    def _fraction(self, what: str, check: bool) -> tuple[Matrix, Matrix]:
        rows, q = self._left_rows(what, check), self.nrows()
        return rows[:, :q], -rows[:, q:]

    def _coprime(self, what: str, check: bool) -> tuple[Matrix, ...]:
        rows, q = self._coprime_rows(what, check), self.nrows()
        S = rows.right_inverse()
        return rows[:, :q], -rows[:, q:], S[:q], S[q:]

    def weakly_left_coprime_factorization(self, check: bool = True) -> MatrixFraction:
        r"""
        Return `(D, N)` with `D P = N`, where the maximal minors of `(D \; N)` are coprime.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: P = TransferMatrix([["y/x", "z/x"]])
            sage: D, N = P.weakly_left_coprime_factorization()
            sage: D, D * P == N
            ([x], True)
        """
        return MatrixFraction(*self._fraction("weakly left coprime", check))

    def weakly_right_coprime_factorization(self, check: bool = True) -> MatrixFraction:
        r"""
        Return `(D, N)` with `P D = N`, where the maximal minors of `D` above `N` are coprime.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: P = TransferMatrix([["y/x", "z/x"]])
            sage: P.weakly_right_coprime_factorization()
            Traceback (most recent call last):
            ...
            ObstructionError: no weakly right coprime factorization; the obstruction ideal is (x, y, z);
            x, y, z were all read as variables (declare constants with parameters=)
        """
        return MatrixFraction(*(A.T for A in self.T._fraction("weakly right coprime", check)))

    def weakly_doubly_coprime_factorization(
        self, check: bool = True
    ) -> WeaklyDoublyCoprimeFactorization:
        r"""
        Return the weakly left coprime factorization, followed by the weakly right coprime one.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: P = TransferMatrix([["1/x", "1/(x*y)"]])
            sage: D, N, D_right, N_right = P.weakly_doubly_coprime_factorization()
            sage: D * N_right == N * D_right
            True
        """
        return WeaklyDoublyCoprimeFactorization(
            *self.weakly_left_coprime_factorization(check),
            *self.weakly_right_coprime_factorization(check),
        )

    def left_coprime_factorization(self, check: bool = True) -> CoprimeFactorization:
        r"""
        Return `(D, N, X, Y)` with `D P = N` and `D X - N Y = 1`.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: P = TransferMatrix([["(1 + x)/x", "y/x"]])
            sage: D, N, X, Y = P.left_coprime_factorization()
            sage: D * P == N, D * X - N * Y
            (True, [1])
        """
        return CoprimeFactorization(*self._coprime("left coprime", check))

    def right_coprime_factorization(self, check: bool = True) -> CoprimeFactorization:
        r"""
        Return `(D, N, X, Y)` with `P D = N` and `X D - Y N = 1`.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: P = TransferMatrix([["(1 + x)/x", "y/x"]])
            sage: D, N, X, Y = P.right_coprime_factorization()
            sage: P * D == N, X * D - Y * N == 1
            (True, True)
        """
        return CoprimeFactorization(*(A.T for A in self.T._coprime("right coprime", check)))

    def doubly_coprime_factorization(self, check: bool = True) -> DoublyCoprimeFactorization:
        r"""
        Return a left and a right coprime factorization that make one Bezout identity.

        The block matrices ``[[D, -N], [-Y_right, X_right]]`` and
        ``[[X, N_right], [Y, D_right]]`` are inverse to each other.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: P = TransferMatrix([["(1 + x)/x", "y/x"]])
            sage: f = P.doubly_coprime_factorization()
            sage: P * f.D_right == f.N_right, f.X_right * f.Y == f.Y_right * f.X
            (True, True)
        """
        U, V = self._coprime_rows("doubly coprime", check).unimodular_completion(check=check)
        q = self.nrows()
        left = V[:q, :q], -V[:q, q:], U[:q, :q], U[q:, :q]
        return DoublyCoprimeFactorization(*left, U[q:, q:], U[:q, q:], V[q:, q:], -V[q:, :q])

    def has_weakly_left_coprime_factorization(self) -> bool:
        r"""
        Return whether :meth:`weakly_left_coprime_factorization` succeeds.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["y/x", "z/x"]]).has_weakly_left_coprime_factorization()
            True
        """
        return self._graph().left_syzygies().has_free_row_module()

    def has_weakly_right_coprime_factorization(self) -> bool:
        r"""
        Return whether :meth:`weakly_right_coprime_factorization` succeeds.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["y/x", "z/x"]]).has_weakly_right_coprime_factorization()
            False
        """
        return self.T.has_weakly_left_coprime_factorization()

    def has_weakly_doubly_coprime_factorization(self) -> bool:
        r"""
        Return whether :meth:`weakly_doubly_coprime_factorization` succeeds.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["y/x", "z/x"]]).has_weakly_doubly_coprime_factorization()
            False
        """
        return (
            self.has_weakly_left_coprime_factorization()
            and self.has_weakly_right_coprime_factorization()
        )

    def has_left_coprime_factorization(self) -> bool:
        r"""
        Return whether :meth:`left_coprime_factorization` succeeds.

        Over polynomials, the left, right and doubly coprime ones exist together.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["y/x"]]).has_left_coprime_factorization()
            False
        """
        return self._graph().has_free_row_module()

    def has_right_coprime_factorization(self) -> bool:
        r"""
        Return whether :meth:`right_coprime_factorization` succeeds.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["1/x"]]).has_right_coprime_factorization()
            True
        """
        return self.has_left_coprime_factorization()

    def has_doubly_coprime_factorization(self) -> bool:
        r"""
        Return whether :meth:`doubly_coprime_factorization` succeeds.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["1/x"]]).has_doubly_coprime_factorization()
            True
        """
        return self.has_left_coprime_factorization()


def _as_fractions(A: Matrix) -> Matrix:
    """Return a matrix over a localization as one of rational functions."""
    ring = A.base_ring()
    if not ring.is_commutative() or has_relations(ring):
        raise TypeError(f"TransferMatrix takes {TransferMatrix._takes}, not {ring}")
    if not has_variables(ring) or is_polynomial_tower(ring):
        return A
    field = PolynomialRing(constants_of(ring), variables_of(ring)).fraction_field()
    return mapped(Evaluation(field, {}), A, field)


def _over_one_ring(D: Matrix, N: Matrix, parameters: Any) -> tuple[Any, Any]:
    """Return two matrices over one field of rational functions, with variables matched by name."""
    rings = [TransferMatrix._own_ring(A.base_ring()) for A in (D, N)]
    entries = [*D.list(), *N.list(), *(ring.zero() for ring in rings)]
    try:
        get_coercion_model().common_parent(*rings)
    except TypeError:
        if any(numbers_of(ring) is not QQ for ring in rings):
            raise TypeError(f"cannot mix entries in {rings[0]} and in {rings[1]}") from None
        # Each ring has only the names of its own entries.
        known = [name for ring in rings for name in names_of(constants_of(ring.ring()))]
        if known:
            parameters = list(dict.fromkeys([*known, *valid_names(parameters, "parameter")]))
        entries = [*map(str, entries), *(name for ring in rings for name in names_of(ring))]
    row = TransferMatrix([entries], parameters=parameters)
    if parameters is None and any(getattr(A, "_guessed", ()) for A in (D, N)):
        row._guessed = tuple(row._variables_in(row.base_ring()))
    values, split = row.list(), D.nrows() * D.ncols()
    parts = (D, values[:split]), (N, values[split : split + N.nrows() * N.ncols()])
    D, N = (row._like(matrix(row.base_ring(), *A.dimensions(), part)) for A, part in parts)
    return D, N
