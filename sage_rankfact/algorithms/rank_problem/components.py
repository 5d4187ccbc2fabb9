"""The irreducible components of the closure of a union of charts."""

from __future__ import annotations

from collections.abc import Sequence

from sage.structure.parent import Parent

from ..._progress import counted
from ...engine import ideals
from .chart import ChartData
from .points import Basis, components


def primes_of(charts: Sequence[ChartData]) -> list[Basis]:
    """Return the primes of the components of each chart."""
    reported = counted("rank problem", "decomposing chart", charts)
    return [P for chart in reported for P in components(chart.cone, chart.denominator())]


def minimal_among(ring: Parent, primes: Sequence[Basis]) -> list[Basis]:
    """Return the primes that contain no other, those of the largest varieties first."""
    kept: list[Basis] = []
    for prime in sorted(primes, key=lambda P: (-ideals.dimension(ring, P), str(P))):
        if all(any(ideals.remainders(ring, prime, larger)) for larger in kept):
            kept.append(prime)
    return kept
