"""How far Sage's own linear algebra can be trusted over a ring."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache

from sage.categories.fields import Fields
from sage.rings.integer_ring import ZZ
from sage.rings.localization import Localization
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.structure.parent import Parent

from ...engine.backends import backend_of
from ...engine.kinds import has_variables, is_polynomial_ring
from ...rings.structure import is_commutative, require_domain


def is_field(ring: Parent) -> bool:
    """Return whether Sage knows ``ring`` as a field. A quotient in several variables is not asked."""
    if isinstance(ring, PolynomialQuotientRing_generic):
        with suppress(NotImplementedError):
            return is_field(ring.base_ring()) and ring.is_field()
    return is_commutative(ring) and not has_variables(ring) and ring in Fields()


@lru_cache(maxsize=64)
def _has_gcd(ring: Parent) -> bool:
    """Sage has no greatest common divisors over some fields, such as fractions over ``Zmod(5)``."""
    try:
        return not ring.is_exact() or bool(ring.gen().gcd(ring.gen() + 1))
    except NotImplementedError:
        return False


def is_euclidean(ring: Parent) -> bool:
    """Return whether ``ring`` is a field, the integers, or univariate polynomials over a field."""
    if is_polynomial_ring(ring):
        return isinstance(ring.one(), Polynomial) and is_field(ring.base_ring()) and _has_gcd(ring)
    return ring is ZZ or is_field(ring)


def is_left_to_sage(ring: Parent) -> bool:
    """Return whether Sage's methods are complete over ``ring``, or ours cannot be."""
    return is_euclidean(ring) or not ring.is_exact()


def has_backend(ring: Parent) -> bool:
    """Return whether the engine computes over ``ring``."""
    try:
        backend_of(ring)
    except NotImplementedError:
        return False
    return True


def adjoins_variables(ring: Parent) -> bool:
    """Return whether ``ring`` consists of polynomials or of Laurent polynomials."""
    return is_polynomial_ring(ring) or isinstance(ring, LaurentPolynomialRing_generic)


def is_univariate_laurent(ring: Parent) -> bool:
    """Return whether ``ring`` consists of the Laurent polynomials in one variable over a field."""
    is_laurent = isinstance(ring, LaurentPolynomialRing_generic)
    return is_laurent and ring.ngens() == 1 and is_field(ring.base_ring()) and ring.is_exact()


def is_domain(ring: Parent) -> bool:
    """Return whether ``ring`` has no zero divisors."""
    # Sage's quotient rings can be equal without being the same parent.
    return _is_domain(ring, id(ring))


@lru_cache(maxsize=64, typed=True)
def _is_domain(ring: Parent, _identity_of_ring: int) -> bool:
    if adjoins_variables(ring):
        return is_domain(ring.base_ring())
    if is_field(ring) or not is_commutative(ring):
        return True
    if not has_variables(ring):
        with suppress(NotImplementedError):
            return bool(ring.is_integral_domain())
    try:
        require_domain(ring)
    except TypeError:
        return False
    return True


def has_reduced_fractions(ring: Parent) -> bool:
    """Return whether ``ring`` is a commutative domain whose fractions Sage can cancel."""
    if adjoins_variables(ring) or isinstance(ring, Localization):
        return has_reduced_fractions(ring.base_ring())
    return is_field(ring) or is_commutative(ring) and not has_variables(ring) and is_domain(ring)


def fraction_field(ring: Parent) -> Parent | None:
    """Return Sage's field of fractions of ``ring``, or ``None`` if it has none."""
    with suppress(NotImplementedError, TypeError):
        if is_commutative(ring) and is_domain(ring):
            return ring.fraction_field()
    return None
