"""Bases of syzygies and factorizations of polynomial matrices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sage.structure.element import Matrix, RingElement

from ..._display import Record, brief
from ...algorithms.factorization import bivariate, laurent
from ...algorithms.factorization.multivariate import Factorizer, UndecidedError
from ...algorithms.homology.analysis import Analysis
from ...engine import ideals
from ...engine.state import reproducible
from ...errors import ObstructionError, verify
from ...linalg import minors
from ...linalg.cleared import Cleared
from ...linalg.flattening import Flattened
from ...linalg.sizes import normalized
from ...modules.freeness import with_ideal
from ...rings.ideal import ideal_in
from ...rings.reading import element_of
from ...solvers.clearing import stripped
from ..base import MatrixBase
from ..spaces import plain
from .arguments import flattened, in_two_variables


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


def divisor_in(flat: Flattened, f: Any, d: RingElement) -> RingElement:
    """Return what a user gave as a divisor of the gcd ``d``, in the ring of ``flat``."""
    f = element_of(flat.original, f)
    g = flat.torus.stripped(f) if isinstance(flat, Cleared) else f
    if not g or not flat.contains(g) or ideals.exact_quotients([d], flat.up(g)) is None:
        message = f"{brief(f)} does not divide the gcd of the minors, {brief(flat.down(d))}"
        raise ObstructionError(message, flat.down(d))
    return flat.up(g)


def factored(
    A: MatrixBase,
    flat: Flattened,
    side: str,
    check: bool,
    G: Matrix,
    H: Matrix,
    f: RingElement,
    given: RingElement | None = None,
) -> MatrixFactorization:
    """Check and wrap a factorization in which the minors of ``G`` have the gcd ``f``, or ``given``."""
    if isinstance(flat, Cleared):
        X, Y = laurent.restored(flat, G, H, given or flat.down(f))
    else:
        X, Y = flat.down_matrix(G), flat.down_matrix(H)
    X, Y = (X, Y) if side == "left" else (Y.transpose(), X.transpose())
    if check:
        rank = len(minors.pivots(flat.matrix, at_most=H.nrows())[0])
        is_product = not X * Y - plain(A) if isinstance(flat, Cleared) else flat.matrix == G * H
        verify(is_product and H.nrows() == rank, "F = G H")
        d = stripped(minors.gcd_of_minors(G, rank), flat.units)
        verify(d == normalized([f])[0], "gcd of minors of G = f")
    return MatrixFactorization(A._like(X), A._like(Y))


class FactorizationMethods(MatrixBase):
    """The methods of :class:`PolynomialMatrix` that need polynomials over a field, Laurent or not."""

    def _by_divisor(
        self, f: Any, side: str, check: bool, whole: bool = False
    ) -> MatrixFactorization:
        """Factor by ``f``, or by the ``whole`` gcd."""
        flat = flattened(self, side)
        with deciding(flat):
            problem = Factorizer(flat.matrix, flat=flat)
            given = None if whole else element_of(flat.original, f)
            f = problem.d if whole else divisor_in(flat, given, problem.d)
            if not isinstance(found := problem.factor(f), Analysis):
                return factored(self, flat, side, check, *found, f, given)
            ideal = ideal_in(self.base_ring(), list(map(flat.down, found.obstruction.list())))
        what = "minor prime factorization" if whole else f"factorization by {brief(flat.down(f))}"
        raise with_ideal(f"no {what}: the module of its factor is not free", ideal)

    def factorization(self, f: Any, side: str = "left", check: bool = True) -> MatrixFactorization:
        r"""
        Return `(G, H)` with `F = G H`, where the maximal minors of `G` have gcd ``f``.

        With `r` the rank of this matrix `F`, the matrix `G` has `r` columns. If it is
        square, its determinant is exactly `f`. In at most two variables there is such
        a factorization for every divisor of :meth:`gcd_of_minors`. In more, a regular
        divisor (see :meth:`is_regular_divisor`) gives one or an ``ObstructionError``.
        Any other gives one or, as the problem is open, a ``NotImplementedError``.
        Over Laurent polynomials, monomials are units and divide everything.

        INPUT:

        - ``f`` -- a divisor of the gcd of the minors of size `r`
        - ``side`` -- ``'left'`` (default), or ``'right'`` to have `f` in `H` instead
        - ``check`` -- boolean (default: ``True``); whether to verify the product and the gcd

        ALGORITHM:

        The columns of the left factor are a basis of a module that the local Smith forms cut out. For
        its existence, see Theorem 9 of [FLWZ]_, and Theorems 3 and 4 of [LWX]_.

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

        ALGORITHM:

        The primitive factorization of Guiver and Bose, as in section 2.2 of [FLWZ]_.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["s*t*(s + t)", "s*t"], ["1", "s + 1"]])
            sage: F.primitive_factorization("s").G.det(), F.primitive_factorization("t").G.det()
            (s, t)
        """
        flat, x = in_two_variables(self, side), self._scalar(variable)
        if not flat.is_variable(x):
            raise ValueError(f"{variable} is not a variable of {self.base_ring()}")

        with reproducible():
            F, one = flat.matrix, flat.ring.one()
            d = minors.gcd_of_minors(F, len(minors.pivots(F)[0]))
            if not flat.contains(x):
                return factored(self, flat, side, check, *bivariate.factorization(F, one, d), one)
            G, H, g = bivariate.primitive_factorization(F, d, flat.ring.gens().index(flat.up(x)))
            return factored(self, flat, side, check, G, H, stripped(g, flat.units))
