"""A row under invertible column operations, and the easy ways to bring it to ``(1, 0, ..., 0)``."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from sage.structure.element import RingElement

from ... import solvers
from ..._progress import progress
from ...engine.backends import from_rows
from ...linalg import sizes
from ...linalg.modular import modular_image
from ...linalg.sides import Pair
from ...linalg.tracked import Inverted
from ...solvers.shrinking import reductions


class TrackedRow(Inverted):
    """A row ``f U`` of polynomials, with ``U`` and its inverse."""

    def __init__(self, entries: Sequence[RingElement]) -> None:
        self.ring = entries[0].parent()
        super().__init__(from_rows(self.ring, [list(entries)], len(entries)))

    @property
    def entries(self) -> list[RingElement]:
        """The entries as they are now."""
        return self.B.list()

    def add(self, target: int, multiples: Mapping[int, RingElement]) -> None:
        """Add multiples of other entries to one."""
        for source, c in multiples.items():
            self.add_column(target, source, c)

    def cofactors(
        self, target: RingElement, indices: Sequence[int]
    ) -> dict[int, RingElement] | None:
        """Return the multiples of the entries ``indices`` that add up to ``target``, if there are any."""
        column = from_rows(self.ring, [[self.entries[j]] for j in indices], 1)
        found = solvers.lift_left(column, from_rows(self.ring, [[target]], 1))
        return None if found is None else dict(zip(indices, found.list()))

    def others(self, i: int) -> list[int]:
        """Return the indices other than ``i``."""
        return [j for j in range(len(self.entries)) if j != i]

    def finish(self, i: int) -> Pair:
        """Return the completion, given that entry ``i`` is a unit."""
        self.swap_columns(0, i)
        unit = self.B[:, :1]
        self.apply(unit.new_matrix(entries=[self.inverse(unit[0, 0])]), unit, [0])
        self.clear(0, 0)
        return self.U, self.U_inverse


def _subsets(row: TrackedRow) -> Iterator[tuple[int, ...]]:
    """Yield the proper subsets of entries worth testing: pairs, and all but one."""
    order = sorted(range(len(row.entries)), key=lambda j: sizes.size([row.entries[j]]))
    yield from combinations(order, 2)
    if len(order) > 3:
        yield from combinations(order, len(order) - 1)


def by_a_subset(row: TrackedRow) -> Pair | None:
    """Finish if one entry is a unit, or if two entries or all but one generate the unit ideal."""
    for i, f in enumerate(row.entries):
        if f.is_unit():
            return row.finish(i)
    image = modular_image(row.B).transpose()
    for subset in _subsets(row):
        if len(row.entries) > 2 and not solvers.looks_invertible(image.matrix_from_rows(subset)):
            continue
        if (h := row.cofactors(row.ring.one(), subset)) is None:
            continue
        if len(subset) == 2:
            (f, g), (a, b) = (row.entries[j] for j in subset), h.values()
            U, V = (from_rows(row.ring, M, 2) for M in ([[a, -g], [b, f]], [[f, g], [-b, a]]))
            row.apply(U, V, subset)
            return row.finish(subset[0])
        (i,) = set(range(len(row.entries))) - set(subset)
        row.add(i, row.cofactors(1 - row.entries[i], subset) or {})
        return row.finish(i)
    return None


def by_the_inverse(row: TrackedRow) -> Pair | None:
    """Finish if :func:`by_a_subset` completes a right inverse of the row."""
    inverse = solvers.right_inverse(row.B)
    completion = None if inverse is None else by_a_subset(TrackedRow(inverse.list()))
    if completion is None:
        return None
    row.apply(completion[1].transpose(), completion[0].transpose())
    return row.finish(0)


def by_normal_forms(row: TrackedRow) -> Pair | None:
    """Reduce each entry modulo the others, an elementary operation, until :func:`by_a_subset` finishes."""
    for i, (change,) in reductions([[f] for f in row.entries]):
        progress("Quillen-Suslin", f"reducing entry {i} modulo the others")
        row.add(i, row.cofactors(change, row.others(i)) or {})
        if (completion := by_a_subset(row)) is not None:
            return completion
    return None
