"""Invertible matrices as products of elementary ones."""

from __future__ import annotations

from ..._arguments import uses_shortcuts
from ..._display import Listing, Record
from ...algorithms.elementary.factors import elementary_factors
from ...algorithms.elementary.words import Factored
from ...engine.backends import identity
from ...engine.state import reproducible
from ...errors import ObstructionError, verify
from ...linalg.torus import is_laurent, torus_of
from ...rings.structure import is_polynomial_tower
from ..base import MatrixBase


class ElementaryFactorization(Record):
    r"""
    Elementary ``factors`` and a diagonal ``D``, whose product in this order is a matrix.

    EXAMPLES::

        sage: from sage_rankfact import PolynomialMatrix
        sage: PolynomialMatrix([[2, "x"], [0, 1]]).elementary_factorization().D
        [2 0]
        [0 1]
    """

    _kind = "elementary factorization"
    _fields = ("factors", "D")


class ElementaryFactorMethods(MatrixBase):
    """For polynomials and Laurent polynomials over a field."""

    def elementary_factorization(
        self, algorithm: str | None = None, check: bool = True
    ) -> ElementaryFactorization:
        r"""
        Return ``(factors, D)``: this invertible matrix is the product of the factors, times `D`.

        Each factor is the identity but for one entry off the diagonal, and `D` is diagonal. They exist
        in one variable, and from 3 x 3 on (Suslin). A 2 x 2 matrix of polynomials may have none, and
        that is decided. For one of Laurent polynomials in several variables, a search may raise
        :class:`NotFoundError`.

        INPUT:

        - ``algorithm`` -- ``None`` or ``'general'``, which takes no shortcut but unit pivots
        - ``check`` -- boolean (default: ``True``); whether to verify the product

        ALGORITHM:

        Euclid's algorithm, with symmetric divisions for Laurent polynomials. For 2 x 2 matrices, the
        reduction of leading terms. Larger ones or their inverses lose terms on both sides, matrices of
        Cohn's type, and factors of their entries by the rules of Mennicke's symbols. What is left goes to
        Park and Woodburn's algorithm [PW]_: Murthy's local factorizations and Quillen's patching. Its
        factors are many and long, and it needs a characteristic below `2^{29}`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: cohn = PolynomialMatrix([["1 + x*y", "x^2"], ["-y^2", "1 - x*y"]])
            sage: cohn.elementary_factorization()
            Traceback (most recent call last):
            ...
            ObstructionError: no elementary factorization: the first column reduces to two entries of
            which neither leading term divides the other; ...
            sage: A = cohn.block_sum(identity_matrix(1))
            sage: factors, D = A.elementary_factorization()
            sage: len(factors), prod(factors) * D == A
            (8, True)
            sage: factors, D = A.elementary_factorization(algorithm="general")
            sage: prod(factors) * D == A
            True
        """
        A, ring, shortcuts = self.plain_matrix(), self.base_ring(), uses_shortcuts(algorithm)
        if (
            not (is_laurent(ring) or is_polynomial_tower(ring))
            or not torus_of(ring).base.is_field()
        ):
            raise TypeError(
                f"this needs polynomials or Laurent polynomials over a field, not {ring}"
            )
        if not A.is_square():
            raise ValueError(f"the matrix must be square, not {A.nrows()} x {A.ncols()}")
        with reproducible():
            operations, D = elementary_factors(A, self._require_invertible, shortcuts)
        factors = []
        for i, j, f in operations:
            factors.append(identity(ring, A.nrows()))
            factors[-1][i, j] = f
        if check:
            whole = Factored(D)
            for operation in reversed(operations):
                whole.add_row(*operation)
            verify(whole.B == A and D.is_diagonal(), "A is the product of its factors")
        return ElementaryFactorization(Listing(list(map(self._like, factors))), self._like(D))

    def _require_invertible(self, equivalent: MatrixBase) -> None:
        if not self._like(equivalent).is_invertible():
            raise ObstructionError("no elementary factorization: the matrix is not invertible")
