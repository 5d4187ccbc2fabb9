"""What homological algorithms need to know about a ring."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache

from sage.rings.integer_ring import ZZ
from sage.rings.localization import Localization
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.structure.parent import Parent

from ..engine.covers import cover_of, layers_of
from ..engine.ideals import is_prime, quotient_dimension
from ..engine.kinds import has_variables, is_field_of_constants, is_polynomial_ring, require_exact
from .localized import LocalizedRing
from .operator_algebra import OperatorAlgebra
from .ore_algebra import OreAlgebra, RationalOreAlgebra


def is_commutative(ring: Parent) -> bool:
    """Return whether ``ring`` is one of the commutative rings of the package."""
    return not isinstance(ring, OperatorAlgebra)


def is_polynomial_tower(ring: Parent) -> bool:
    """Return whether ``ring`` is a field or the integers, or polynomials over those."""
    while is_polynomial_ring(ring):
        ring = ring.base_ring()
    if ring is ZZ or is_field_of_constants(ring):
        return True
    return has_variables(ring) and not layers_of(ring).relations


def unlocalized(ring: Parent) -> Parent:
    """Return the ring of which ``ring`` is a localization, or else ``ring`` itself."""
    if isinstance(ring, LocalizedRing):
        return ring if ring._relations or not ring.one() else ring._polynomials
    if isinstance(ring, LaurentPolynomialRing_generic):
        return ring.polynomial_ring()
    return ring.base_ring() if isinstance(ring, Localization) else ring


def is_field(ring: Parent) -> bool:
    """Return whether Sage knows ``ring`` as a field. A quotient in several variables is not asked."""
    if isinstance(ring, PolynomialQuotientRing_generic):
        with suppress(NotImplementedError):
            return is_field(ring.base_ring()) and ring.is_field()
    return is_commutative(ring) and is_field_of_constants(ring)


def is_domain(ring: Parent) -> bool:
    """Return whether ``ring`` has no zero divisors, and is not zero."""
    # Sage's quotient rings can be equal without being the same parent.
    return _is_domain(ring, id(ring))


@lru_cache(maxsize=64, typed=True)
def _is_domain(ring: Parent, _identity_of_ring: int) -> bool:
    if is_polynomial_ring(ring):
        return is_domain(ring.base_ring())
    if unlocalized(ring) is not ring:
        return is_domain(unlocalized(ring))
    if not is_commutative(ring) or is_field(ring):
        return True
    if not has_variables(ring):
        with suppress(NotImplementedError):
            return bool(ring.is_integral_domain())
    try:
        cover = cover_of(ring)
    except TypeError:  # not exact, so nothing can be proved
        return False
    return is_prime(cover.ring, cover.relations)


def require_domain(ring: Parent) -> None:
    """Refuse a ring with zero divisors, over which rank and torsion are not defined."""
    if not is_domain(ring):
        require_exact(ring)
        raise TypeError(f"this needs a ring without zero divisors, unlike {ring}")


def is_stafford_algebra(ring: Parent) -> bool:
    """Return whether ``ring`` is a Weyl algebra in characteristic zero."""
    return isinstance(ring, OreAlgebra) and ring.is_weyl_algebra() and not ring.characteristic()


def is_euclidean_algebra(ring: Parent) -> bool:
    """Return whether ``ring`` has one operator, whose coefficients form a field."""
    return isinstance(ring, RationalOreAlgebra) and len(ring._actions) == 1


def require_stafford_algebra(ring: Parent) -> None:
    """Refuse a ring over which Stafford's theorems do not hold, or are not implemented."""
    if is_commutative(ring):
        raise TypeError(
            f"Stafford's theorems need a Weyl algebra, not {ring}; "
            "make an OperatorMatrix over a WeylAlgebra"
        )
    if p := ring.characteristic():
        raise NotImplementedError(f"Stafford's theorems need characteristic zero, not {p}")
    if not is_stafford_algebra(ring):
        raise NotImplementedError(f"Stafford's theorems need a Weyl algebra, not {ring}")


def frees_projectives(ring: Parent, rank: int) -> bool:
    """Return whether a theorem makes every stably free module of this positive ``rank`` free."""
    if is_commutative(ring):
        # Quillen and Suslin; Swan for Laurent polynomials; the determinant; Bass.
        inner = ring.polynomial_ring() if isinstance(ring, LaurentPolynomialRing_generic) else ring
        return is_polynomial_tower(inner) or rank == 1 or rank > quotient_dimension(ring, [])
    # Stafford's two theorems, and principal ideal domains.
    operators = len(ring._monomial_names())
    return (is_stafford_algebra(ring) and rank > 1) or rank > operators or operators == 1


def global_dimension_bound(ring: Parent) -> int:
    """Return a number past which ``Ext`` vanishes for every module."""
    if isinstance(ring, OperatorAlgebra):
        return ring.ngens() // 2 if is_stafford_algebra(ring) else len(ring._monomial_names())
    ring = unlocalized(ring)
    if not is_polynomial_tower(ring):
        raise NotImplementedError(f"modules over {ring} may have no finite free resolution")
    if is_field_of_constants(ring):
        return 0
    return layers_of(ring).variables + (layers_of(ring).base is ZZ)
