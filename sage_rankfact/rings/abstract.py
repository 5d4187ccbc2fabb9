"""
The rings of the package, as the code that their own methods call sees them.

Reading and substitution lie below the classes of the rings, and know them by these bases.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..engine.backends import RingWithBackend


class AbstractOperatorAlgebra(RingWithBackend):
    """The base of ``OperatorAlgebra``. An element gives its coefficients by ``_terms()``."""

    #: The functions, such as ``sin(t)``, that the coefficients have besides the variables.
    _function_names: tuple[str, ...] = ()

    def _monomial_names(self) -> Sequence[str]:
        """Return the names of the generators that have exponents."""
        raise NotImplementedError

    def _with_fractions(self) -> Parent:
        """Return the algebra with rational coefficients if there is one, and else this one."""
        raise NotImplementedError

    def _over(self, K: Parent, moved: Callable[[RingElement], RingElement]) -> Parent:
        """Return the like algebra over ``K``, to which the constants in its rules are ``moved``."""
        raise NotImplementedError


class AbstractFunction:
    """The base of ``Coefficient``."""

    parent: Callable[[], Parent]

    def _rational(self) -> RingElement:
        """Return this function as one of Sage's rational functions, or raise ``TypeError``."""
        raise NotImplementedError


class AbstractLocalizedRing:
    """The base of ``LocalizedRing``. An element gives a rational function by ``_fraction()``."""

    #: The ring is ``(_polynomials / _relations)[1 / _inverted]``.
    _polynomials: Parent
    _relations: Sequence[RingElement]
    _inverted: RingElement
    #: A Groebner basis of all relations, with the inverse as one more variable.
    _basis: Sequence[RingElement]

    def _localization_of(self, ring: Parent, element: RingElement) -> Parent:
        """Return the ring of the same kind that inverts an ``element`` of another ``ring``."""
        raise NotImplementedError
