"""Matrices of polynomials."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ..engine.kinds import has_variables
from .constant import ConstantMatrix
from .inherited.inverses import InverseMethods
from .inherited.kernels import KernelMethods
from .inherited.normal_forms import NormalFormMethods
from .inherited.solving import SolvingMethods
from .methods.bases import BasisMethods
from .methods.curves_and_surfaces import ParametrizationMethods
from .methods.decompositions import DecompositionMethods
from .methods.eliminations import EliminationMethods
from .methods.factorizations import FactorizationMethods
from .methods.fitting import FittingMethods
from .methods.minors import MinorMethods
from .methods.prime_factorizations import PrimeFactorizationMethods
from .methods.quillen_suslin import QuillenSuslinMethods
from .methods.systems import SystemMethods
from .methods.syzygies import SyzygyMethods


class PolynomialMatrix(
    SyzygyMethods,
    BasisMethods,
    SystemMethods,
    EliminationMethods,
    DecompositionMethods,
    FittingMethods,
    MinorMethods,
    FactorizationMethods,
    PrimeFactorizationMethods,
    ParametrizationMethods,
    QuillenSuslinMethods,
    KernelMethods,
    SolvingMethods,
    InverseMethods,
    NormalFormMethods,
):
    r"""
    A matrix over a polynomial ring, a quotient of one, or a localization of either.

    The constructor takes what Sage's :func:`~sage.matrix.constructor.matrix`
    takes, and entries may be strings. The result is a Sage matrix.

    EXAMPLES::

        sage: from sage_rankfact import PolynomialMatrix
        sage: R.<x, y> = QQ[]
        sage: A = PolynomialMatrix(R, [[x, "y^2"], [1, 0]]); A
        [  x y^2]
        [  1   0]
        sage: isinstance(matrix([[1, 2]]) * A.transpose(), PolynomialMatrix)
        True

    Without a ring, the names in the strings are variables over `\QQ`::

        sage: PolynomialMatrix([["s + t/2", "1"]]).base_ring()
        Multivariate Polynomial Ring in s, t over Rational Field
    """

    _kind = "polynomial matrix"
    _takes = "a polynomial ring, or a quotient or localization of one"

    @staticmethod
    def _is_home(ring: Parent) -> bool:
        return has_variables(ring) and ring.is_commutative()

    @classmethod
    def _accepts(cls, ring: Parent) -> bool:
        """Constants are polynomials too, but fractions of polynomials are not."""
        constant = ConstantMatrix._is_home(ring) and not has_variables(ring.base())
        return constant or cls._is_home(ring)

    @staticmethod
    def _ring_of_names(names: list[str]) -> Parent:
        return PolynomialRing(QQ, names) if names else QQ
