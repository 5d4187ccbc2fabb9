"""The equations of a rational curve or surface: by a determinant, with elimination behind it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from sage.structure.element import RingElement

from ..._limits import enforce, limits
from ..._progress import progress
from ...engine.covers import free_ring
from ...engine.terms import Exponents, terms_of
from ...errors import verify
from ...linalg.minors import likely_pivots
from .bezoutian import bezoutian, full_size
from .determinants import Determinant, expanded, needs_lift
from .elimination import eliminated_ideal
from .factors import vanishing_factor
from .low_degrees import curve_ideal, has_fast_matrices, low_equation
from .parametrization import Parametrization, deflated, shortened, with_whole_angles
from .resultants import Resultant
from .samples import has_samples, sampled_equation
from .vanishing import vanishes_on

#: A determinant up to this size is expanded, if symbols make it need so many values for each minor.
SMALL, VALUES_PER_MINOR = 12, 1000

#: Sparse input is left to elimination past this size of the matrix.
SPARSE_SIZE = 150

#: Elimination is quick on so few terms beside the longest coordinate.
SPARSE_TERMS = 4

#: Linear algebra finds an equation first, if the matrix is this many times as large as its degree.
EXCESS = 3

#: Once the rank of the matrix is known, a longer search goes up to this share of it.
SHARE = 0.55

#: It also finds the ideal of a curve in space up to this degree.
SPACE_CURVE_DEGREE = 30


def _lengths(P: Parametrization) -> list[int]:
    """Return the numbers of terms in all coordinates but the longest."""
    return sorted(len({e[:2] for e in terms_of(f)}) for f in P.coordinates)[:-1]


def _is_sparse(P: Parametrization) -> bool:
    """Return whether all coordinates but one are short for their degrees."""
    if P.variables == 1 and full_size(P) ** 2 <= limits.monomials:
        return _lengths(P)[1] == 1  # Singular's resultant is slow already on binomials
    return 2 * sum(_lengths(P)) < full_size(P)


def _multiple(P: Parametrization) -> RingElement | None:
    """Return a likely multiple of the equation, or ``None`` if elimination promises more."""
    n, size, is_short = len(P.coordinates), full_size(P), sum(_lengths(P)) <= SPARSE_TERMS
    if _is_sparse(P) and (is_short or size > SPARSE_SIZE):
        return None
    enforce("monomials", size**2, f"a matrix of moving planes with {size**2} entries")
    plan: Determinant | Resultant
    if P.variables == 1 and size > SMALL and not needs_lift(P.numbers, size):
        plan = Resultant(P)
    else:
        M = bezoutian(P)[0]
        M = M.matrix_from_rows_and_columns(*likely_pivots(M, in_order=True))
        size = M.nrows()
        plan, affordable = Determinant(M, n), min(VALUES_PER_MINOR * 2**size, limits.minors)
        if P.symbols and size <= SMALL and plan.values > affordable:
            return expanded(M)
    progress("implicitization", f"determinant of size {size}")
    enforce("monomials", plan.monomials, f"an equation with up to {plan.monomials} terms")
    enforce("minors", plan.values, f"interpolating {plan.values} determinants")
    is_large = isinstance(plan, Determinant) and size > SMALL and not is_short
    if is_large and has_samples(P) and (F := sampled_equation(P, int(SHARE * size))):
        return F
    return plan.compute()


def _without_elimination(P: Parametrization) -> list[RingElement] | None:
    """Return the generators for the whole space, a hypersurface or a curve; else ``None``."""
    codimension, K = len(P.coordinates) - 1 - P.likely_dimension(), P.numbers
    if not codimension:
        return []
    tries_products = has_fast_matrices(P) and sum(_lengths(P)) > SPARSE_TERMS
    if codimension > 1 or len(P.coordinates) != P.variables + 2:
        is_curve = P.variables == 1 and 0 < P.degrees[0] <= SPACE_CURVE_DEGREE
        return curve_ideal(P) if is_curve and tries_products else None
    if tries_products and (F := low_equation(P, full_size(P) // EXCESS)):
        return [F]
    if not P.coordinates[-1] or K.characteristic() and not K.is_finite():
        return None
    F = (G := _multiple(P)) and vanishing_factor(G, P)
    return [F] if F else None


def _of_a_cone(coordinates: Sequence[RingElement], check: bool) -> list[RingElement] | None:
    """Forms of one degree give a curve. With one more form, of another degree, they give its cone."""
    ring, n = coordinates[0].parent(), len(coordinates)
    if not all(f.is_homogeneous() for f in coordinates) or not all(
        any(f.degree(x) > 0 for f in coordinates) for x in ring.gens()
    ):
        return None
    degrees = Counter(f.degree() for f in coordinates if f)
    base = [
        i
        for i, f in enumerate(coordinates)
        if f.degree() in (-1, max(degrees, key=degrees.__getitem__))
    ]
    if len(base) < max(n - 1, 3):
        return None
    curve = [ring({(e[0], 0): c for e, c in terms_of(coordinates[i]).items()}) for i in base]
    if all(f.is_constant() for f in curve):
        return None

    def spread(e: Exponents) -> Exponents:
        return tuple(dict(zip(base, e)).get(i, 0) for i in range(n))

    found, space = implicit_ideal(curve, check=check), free_ring(ring.base_ring(), n)
    return [space({spread(e): c for e, c in terms_of(f).items()}) for f in found]


def implicit_ideal(
    coordinates: Sequence[RingElement], shortcuts: bool = True, check: bool = True
) -> list[RingElement]:
    """Return generators of the homogeneous ideal of the image of polynomials in two variables."""
    if shortcuts and (cone := _of_a_cone(coordinates, check)) is not None:
        return cone
    coordinates = with_whole_angles(deflated(coordinates)) if shortcuts else coordinates
    P = Parametrization(shortened(coordinates) if shortcuts else coordinates)
    found = _without_elimination(P) if shortcuts else None
    if found is None:
        found = [P.cleared([f])[0] for f in eliminated_ideal(coordinates)]
    if check:
        progress("implicitization", "checking the equations")
        verify(all(vanishes_on(f, P.coordinates) for f in found), "f(P) = 0")
    return [P.over_the_field([f])[0] for f in found]
