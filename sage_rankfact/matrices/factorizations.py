"""Bases of syzygies and factorizations of polynomial matrices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sage.structure.element import Matrix, RingElement

from .._arguments import require_choice
from .._display import Record, brief
from ..algorithms.bivariate.syzygies import ALGORITHMS, syzygy_basis
from ..algorithms.factorization import bivariate
from ..algorithms.factorization.multivariate import Factorizer, UndecidedError
from ..algorithms.homology.analysis import Analysis
from ..algorithms.linear import minors
from ..algorithms.linear.flattening import Flattened, is_bivariate
from ..algorithms.linear.sizes import normalized
from ..engine import ideals
from ..engine.state import reproducible
from ..errors import ObstructionError, verify
from ..modules.freeness import with_ideal
from ..rings.ideal import ideal_in
from .minors import MinorMethods


class MatrixFactorization(Record):
    r"""
    Two matrices ``G`` and ``H`` whose product `G H` is the matrix that was factored.

    EXAMPLES::

        sage: from sage_rankfact import PolynomialMatrix
        sage: print(PolynomialMatrix([["s*t", "s^2"]]).factorization("s"))
        G = [s]
        H = [t s]
    """

    _kind = "matrix factorization"
    _fields = ("G", "H")


@contextmanager
def deciding(flat: Flattened) -> Iterator[None]:
    """Compute reproducibly, and say so if that ends at the open problem."""
    try:
        with reproducible():
            yield
    except UndecidedError as error:
        raise NotImplementedError(
            f"undecided: the divisor {brief(flat.down(error.args[0]))} is not regular, "
            "and in more than two variables that is an open problem"
        ) from None


class FactorizationMethods(MinorMethods):
    """The methods of :class:`PolynomialMatrix` that need polynomials over a field."""

    def _in_two_variables(self, side: str = "left") -> Flattened:
        flat = self._flattened(side)
        if flat.variables > 2:
            raise NotImplementedError(f"this needs at most two variables, not {flat.variables}")
        return flat

    def _divisor(self, flat: Flattened, f: Any, d: RingElement) -> RingElement:
        """Return what a user gave as a divisor of the gcd ``d``, in the ring of ``flat``."""
        f = self._scalar(f)
        if not f or not flat.contains(f) or ideals.exact_quotients([d], flat.up(f)) is None:
            message = f"{brief(f)} does not divide the gcd of the minors, {brief(flat.down(d))}"
            raise ObstructionError(message, flat.down(d))
        return flat.up(f)

    def _factored(
        self, flat: Flattened, side: str, check: bool, G: Matrix, H: Matrix, f: RingElement
    ) -> MatrixFactorization:
        """Check and wrap a factorization in which the minors of ``G`` must have the gcd ``f``."""
        if check:
            rank = len(minors.pivots(flat.matrix, at_most=H.nrows())[0])
            verify(flat.matrix == G * H and H.nrows() == rank, "F = G H")
            verify(minors.gcd_of_minors(G, rank) == normalized([f])[0], "gcd of minors of G = f")
        pair = (G, H) if side == "left" else (H.transpose(), G.transpose())
        return MatrixFactorization(*(self._like(flat.down_matrix(A)) for A in pair))

    def _by_divisor(
        self, f: Any, side: str, check: bool, whole: bool = False
    ) -> MatrixFactorization:
        """Factor by ``f``, or by the ``whole`` gcd."""
        flat = self._flattened(side)
        with deciding(flat):
            problem = Factorizer(flat.matrix)
            f = problem.d if whole else self._divisor(flat, f, problem.d)
            if not isinstance(found := problem.factor(f), Analysis):
                return self._factored(flat, side, check, *found, f)
            ideal = ideal_in(self.base_ring(), list(map(flat.down, found.obstruction.list())))
        what = "minor prime factorization" if whole else f"factorization by {brief(flat.down(f))}"
        raise with_ideal(f"no {what}: the module of its factor is not free", ideal)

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

          The default and the last work in any number of variables.

        - ``check`` -- boolean (default: ``True``); whether to certify the basis: it
          is in the kernel, has the right size, and its maximal minors are coprime

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["s^2", "s*t", "t^2"]])
            sage: B = F.syzygy_basis(); B
            [ t  0]
            [-s  t]
            [ 0 -s]
            sage: F * B == 0
            True
        """
        require_choice("algorithm", algorithm, (*ALGORITHMS, "general"))
        if algorithm == "general" or (algorithm is None and not is_bivariate(self.plain_matrix())):
            return super().syzygy_basis(algorithm, check)
        flat = self._in_two_variables()
        with reproducible():
            return self._like(flat.down_matrix(syzygy_basis(flat.matrix, algorithm, check)))

    def factorization(self, f: Any, side: str = "left", check: bool = True) -> MatrixFactorization:
        r"""
        Return `(G, H)` with `F = G H`, where the maximal minors of `G` have gcd ``f``.

        With `r` the rank of this matrix `F`, the matrix `G` has `r` columns. If it is
        square, its determinant is exactly `f`. In at most two variables there is such
        a factorization for every divisor of :meth:`gcd_of_minors`. In more, a regular
        divisor (see :meth:`is_regular_divisor`) gives one or an ``ObstructionError``.
        Any other gives one or, as the problem is open, a ``NotImplementedError``.

        INPUT:

        - ``f`` -- a divisor of the gcd of the minors of size `r`
        - ``side`` -- ``'left'`` (default), or ``'right'`` to have `f` in `H` instead
        - ``check`` -- boolean (default: ``True``); whether to verify the product and the gcd

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["s^2 - t^2", "s + t"], ["s*t", "s^2"]])
            sage: G, H = F.factorization("s*(s + t)")
            sage: G.det(), G * H == F
            (s^2 + s*t, True)
            sage: F.factorization("t")
            Traceback (most recent call last):
            ...
            ObstructionError: t does not divide the gcd of the minors,
            s^4 - s^2*t^2 - s^2*t - s*t^2;
            s, t were all read as variables (declare constants with parameters=)
        """
        return self._by_divisor(f, side, check)

    def minor_prime_factorization(
        self, side: str = "left", check: bool = True
    ) -> MatrixFactorization:
        r"""
        Return `(G, H)` with `F = G H`, where the rows of `H` are independent with coprime minors.

        In more than two variables there may be none. The error then has the obstruction ideal.

        INPUT:

        - ``side`` -- ``'left'`` (default), or ``'right'`` for such columns in `G` instead
        - ``check`` -- boolean (default: ``True``); whether to verify the product and the gcd

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["s^2", "s*t"], ["s*t", "t^2"]])
            sage: print(F.minor_prime_factorization())
            G = [s]
                [t]
            H = [s t]
        """
        return self._by_divisor(None, side, check, whole=True)

    def primitive_factorization(
        self, variable: Any, side: str = "left", check: bool = True
    ) -> MatrixFactorization:
        r"""
        Return the :meth:`factorization` by the part of the gcd that has only ``variable`` in it.

        That part is the content of the gcd with respect to the other variable. This
        is the theorem of Guiver and Bose, for a matrix in at most two variables.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["s*t*(s + t)", "s*t"], ["1", "s + 1"]])
            sage: F.primitive_factorization("s").G.det(), F.primitive_factorization("t").G.det()
            (s, t)
        """
        flat, x = self._in_two_variables(side), self._scalar(variable)
        if not flat.is_variable(x):
            raise ValueError(f"{variable} is not a variable of {self.base_ring()}")

        with reproducible():
            F, one = flat.matrix, flat.ring.one()
            d = minors.gcd_of_minors(F, len(minors.pivots(F)[0]))
            if not flat.contains(x):
                return self._factored(flat, side, check, *bivariate.factorization(F, one, d), one)
            found = bivariate.primitive_factorization(F, d, flat.ring.gens().index(flat.up(x)))
            return self._factored(flat, side, check, *found)
