"""Presentations of submodules, and smaller presentations of the same module."""

from __future__ import annotations

from typing import NamedTuple

from sage.structure.element import Matrix

from ...engine.backends import backend_of, from_rows, rows_of
from ...rings.interface import evident_inverse
from ..linear.division import identity_like, pruned
from ..linear.sizes import size


def relations_among(generators: Matrix, relations: Matrix) -> Matrix:
    """Return a presentation of what the rows of ``generators`` span modulo ``relations``."""
    return pruned(backend_of(generators.base_ring()).preimage(generators, relations))


class Simplified(NamedTuple):
    """A presentation on the generators ``kept``; the rows of ``images`` are all old generators."""

    relations: Matrix
    kept: list[int]
    images: Matrix


def simplified(R: Matrix) -> Simplified:
    """Eliminate the generators that some relation gives explicitly, cheapest first."""
    ring, count = R.base_ring(), R.nrows()
    rows, kept = rows_of(R) + rows_of(identity_like(R, R.ncols())), list(range(R.ncols()))
    while True:
        pivots = [
            (size(row), sum(bool(other[j]) for other in rows[:count]), -j, i, inverse)
            for i, row in enumerate(rows[:count])
            for j, f in enumerate(row)
            if (inverse := evident_inverse(f)) is not None
        ]
        if not pivots:
            break
        *_, negated, i, inverse = min(pivots, key=lambda pivot: pivot[:4])
        j, solved = -negated, [inverse * f for f in rows.pop(i)]
        rows = [[f - row[j] * g for f, g in zip(row, solved)] if row[j] else row for row in rows]
        rows, count = [row[:j] + row[j + 1 :] for row in rows], count - 1
        del kept[j]
    relations = from_rows(ring, [row for row in rows[:count] if any(row)], len(kept))
    return Simplified(relations, kept, from_rows(ring, rows[count:], len(kept)))
