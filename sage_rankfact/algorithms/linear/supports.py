"""
Inverses up to monomials, by linear algebra on the multiples of a Newton polytope.

A degree ignores the shape of a Laurent polynomial: cleared, ``x + y + z + 1/x + 1/y + 1/z`` has
six of the 35 terms of its degree. Cofactors of the same shape are far shorter.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import add

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix, RingElement

from ...engine.backends import from_rows, rows_of
from ...engine.linear import echelon, solve
from ...engine.macaulay import has_fast_matrices
from ...engine.terms import Exponents, terms_of
from .shadows import shadow

#: The largest system that is set up, and the largest multiple of the polytope.
MOST_CELLS, MOST_MULTIPLES = 10**6, 8

Place = tuple[int, Exponents]


def _multiples(F: Matrix, shifts: Sequence[Exponents]) -> tuple[Matrix, dict[Place, int]]:
    """Return the coefficients of the shifted rows of ``F``, and the column of each term."""
    rows = [list(map(terms_of, row)) for row in rows_of(F)]
    places: dict[Place, int] = {}
    entries = {
        (s * len(rows) + i, places.setdefault((j, tuple(map(add, e, shift))), len(places))): c
        for s, shift in enumerate(shifts)
        for i, row in enumerate(rows)
        for j, f in enumerate(row)
        for e, c in f.items()
    }
    K = F.base_ring().base_ring()
    return matrix(K, len(shifts) * len(rows), len(places), entries, sparse=False), places


def _single_terms(F: Matrix, shifts: Sequence[Exponents]) -> list[Place]:
    """Return the terms that are combinations of the shifted rows."""
    M, places = _multiples(F, shifts)
    (E, pivots), terms = echelon(M), list(places)
    rest = E.delete_columns(pivots)
    return [terms[j] for i, j in enumerate(pivots) if not rest[i : i + 1]]


def _solved(F: Matrix, shifts: Sequence[Exponents], targets: Sequence[Place]) -> Matrix | None:
    (M, places), n, ring = _multiples(F, shifts), F.nrows(), F.base_ring()
    rows = []
    for target in targets:
        if (x := solve(M.transpose(), [int(place == target) for place in places])) is None:
            return None
        rows.append([ring({e: c for e, c in zip(shifts, x[i::n]) if c}) for i in range(n)])
    return from_rows(ring, rows, n)


def inverse_up_to_units(F: Matrix, units: Sequence[RingElement]) -> Matrix | None:
    """Return ``X`` so that ``X F`` is diagonal with monomials in ``units``, if a search finds one."""
    ring = F.base_ring()
    if not (F and has_fast_matrices(ring)):
        return None
    image, support = shadow(F), {e for f in F.list() for e in terms_of(f)}
    ordinary = [i for i, x in enumerate(ring.gens()) if x not in units]
    shifts = [(0,) * ring.ngens()]
    for _ in range(MOST_MULTIPLES):
        sums = sorted({tuple(map(add, e, shift)) for e in support for shift in shifts})
        if len(shifts) * F.nrows() * len(sums) * F.ncols() > MOST_CELLS:
            break
        found = [(j, e) for j, e in _single_terms(image, shifts) if not any(e[i] for i in ordinary)]
        if len(targets := dict(found)) == F.ncols():
            return _solved(F, shifts, sorted(targets.items()))
        shifts = sums
    return None
