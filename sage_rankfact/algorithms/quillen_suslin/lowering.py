"""Lower a row by replacing an entry with its normal form modulo the others, an elementary operation."""

from __future__ import annotations

from sage.structure.element import RingElement

from ..._progress import progress
from ...engine import ideals
from ...linalg.sides import Pair
from ...linalg.sizes import SPARSE_TERMS
from ...rings.interface import terms_in
from ...solvers.shrinking import reductions
from .row import TrackedRow, by_a_subset, by_the_inverse

ROUNDS = 3


def _replace(row: TrackedRow, i: int, value: RingElement) -> bool:
    if value == row.entries[i]:
        return False
    degrees = f"from degree {row.entries[i].degree()} to {max(value.degree(), 0)}"
    progress("Quillen-Suslin", f"reducing entry {i} modulo the others, {degrees}")
    row.add(i, row.cofactors(value - row.entries[i], row.others(i)) or {})
    return True


def by_degree(row: TrackedRow) -> Pair | None:
    """Lower total degrees for as long as possible; that undoes products of elementary matrices."""
    for i, (change,) in reductions([[f] for f in row.entries]):
        _replace(row, i, row.entries[i] + change)
        if (completion := by_a_subset(row)) is not None:
            return completion
    return None


def by_elimination(row: TrackedRow) -> Pair | None:
    """Cycle through lexicographic normal forms, which drive the entries into fewer variables."""
    ring = row.ring
    lex = ring.change_ring(order="lex")
    for _ in range(ROUNDS * len(row.entries)):
        changed = False
        for i in sorted(
            range(len(row.entries)), key=lambda j: lex(row.entries[j]).lm(), reverse=True
        ):
            others = [row.entries[j] for j in row.others(i)]
            finite = ring.base_ring().is_field() and not ideals.dimension(
                ring, ideals.groebner_basis(ring, others)
            )
            if finite or sum(map(terms_in, others)) <= SPARSE_TERMS:
                changed = _replace(
                    row, i, ideals.lexicographic_remainder(row.entries[i], others, finite)
                )
            if changed:
                break
        if not changed:
            break
        if (completion := by_a_subset(row)) is not None:
            return completion
    return by_the_inverse(row)
