"""
Equations over Laurent polynomials, once their monomials are cleared.

Kernels, ranks and prime factors carry over from polynomials, and need no variable for the
inverses. Equations do not: they are solvable if they are so up to a monomial.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from sage.misc.misc_c import prod
from sage.structure.element import Matrix, RingElement

from ..engine import ideals
from ..engine.backends import backend_of, identity, mapped
from ..engine.covers import free_ring
from ..engine.terms import terms_of
from ..linalg import minors
from ..linalg.cleared import Cleared
from ..linalg.modular import modular_image
from ..linalg.torus import scaled
from .inverses import has_left_inverse, looks_invertible
from .lifts import lift_left


def unit_part(f: RingElement, units: Sequence[RingElement]) -> RingElement:
    """Return the largest monomial in the variables ``units`` that divides a polynomial."""
    lowest = zip(f.parent().gens(), map(min, zip(*terms_of(f))) if units else ())
    return prod((x**k for x, k in lowest if x in units), f.parent().one())


def stripped(f: RingElement, units: Sequence[RingElement]) -> RingElement:
    """Return a polynomial without its :func:`unit_part`."""
    return ideals.exact_quotient(f, unit_part(f, units)) if units else f


def left_quotient(G: Matrix, F: Matrix, units: Sequence[RingElement]) -> Matrix:
    """Return ``H`` with ``G H = m F`` for a monomial `m` in ``units``, given that there is one."""
    if units:
        minor = minors.determinant(G.matrix_from_rows(minors.pivots(G)[0]))
        F = F * unit_part(minor, units)
    return minors.left_quotient(G, F)


def _is_seen_invertible(F: Matrix) -> bool:
    """Over a finite field, the look is a proof."""
    return looks_invertible(F) and (F.base_ring().base_ring().is_finite() or has_left_inverse(F))


def spans_all(F: Matrix, units: Sequence[RingElement]) -> bool:
    """Return whether polynomial rows span the free module once the variables ``units`` are inverted."""
    if not units:
        return has_left_inverse(F)
    if _is_seen_invertible(F):
        return True
    ring = free_ring(F.base_ring().base_ring(), F.base_ring().ngens() + 1)

    def included(f: RingElement) -> RingElement:
        return ring({(*e, 0): c for e, c in terms_of(f).items()})

    relation = ring.gens()[-1] * included(prod(units)) - 1
    return has_left_inverse(mapped(included, F, ring).stack(identity(ring, F.ncols()) * relation))


def looks_right_invertible(A: Matrix) -> bool:
    """Return whether a Laurent matrix has a right inverse modulo a prime."""
    flat = Cleared(A)
    image = modular_image(flat.matrix.transpose())
    variables = zip(image.base_ring().gens(), flat.ring.gens())
    return spans_all(image, [x for x, y in variables if y in flat.units])


def _least_multiplier(basis: Matrix, row: Matrix, units: Sequence[RingElement]) -> RingElement:
    """Return a minimal monomial that takes ``row`` into a module, given that there is one."""
    backend, monomial = backend_of(row.base_ring()), row.base_ring().one()
    rest = backend.reduce(basis, row)
    while rest:
        assert units
        monomial, rest = monomial * prod(units), backend.reduce(basis, rest * prod(units))
    for x in units:
        while monomial.degree(x):
            if backend.reduce(basis, row * (lower := ideals.exact_quotient(monomial, x))):
                break
            monomial = lower
    return monomial


def _inverse_by_a_basis(F: Matrix, units: Sequence[RingElement]) -> Matrix:
    ring, n = F.base_ring(), F.ncols()
    monomials, one = [ring.one()] * n, identity(ring, n)
    if not has_left_inverse(F):
        basis = backend_of(ring).groebner_basis(F)
        monomials = [_least_multiplier(basis, one[i : i + 1], units) for i in range(n)]
    return lift_left(F, scaled(one, monomials))


def right_inverse(A: Matrix) -> Matrix | None:
    """Return a right inverse of a Laurent matrix, or ``None``."""
    flat = Cleared(A)
    F = flat.matrix.transpose()
    X = lift_left(F, identity(flat.ring, F.ncols())) if _is_seen_invertible(F) else None
    if X is None:
        if not spans_all(F, flat.units):
            return None
        X = _inverse_by_a_basis(F, flat.units)
    factors = map(mul, flat.rows, flat.inverses(list(map(flat.down, (X * F).diagonal()))))
    return scaled(flat.kernel_of(X.transpose()), columns=list(factors))


def determinant(A: Matrix) -> RingElement:
    """Return the determinant of a Laurent matrix."""
    flat = Cleared(A)
    return flat.down(minors.determinant(flat.matrix)) * prod(
        flat.inverses(flat.rows + flat.columns)
    )
