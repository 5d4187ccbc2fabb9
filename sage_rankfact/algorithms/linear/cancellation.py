"""Shrink a resolution, by leaving out each syzygy that a later relation gives explicitly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from math import inf
from typing import NamedTuple

from sage.structure.element import Matrix, RingElement

from ...engine.backends import from_rows, rows_of
from ...rings.interface import evident_inverse, terms_in
from ...rings.structure import is_commutative

#: Over operators, a syzygy is left out if that takes so few products of terms, or few for its matrix.
MOST_FILL = 500


class _Entry(NamedTuple):
    value: RingElement
    terms: int
    inverse: RingElement | None


def _entry(f: RingElement) -> _Entry:
    return _Entry(f, terms_in(f), evident_inverse(f))


class _Relations:
    """Some rows of a matrix, without their zeros. Rows and columns keep their first indices."""

    def __init__(self, A: Matrix, rows: Sequence[int]) -> None:
        self.ring, self.columns, dense = A.base_ring(), list(range(A.ncols())), rows_of(A)
        self.rows = {r: {c: _entry(f) for c, f in enumerate(dense[r]) if f} for r in rows}
        self._zero = _entry(self.ring.zero())

    def _pivot(self) -> tuple[int, int] | None:
        """Return the place of the unit that adds the fewest terms, if these are not too many."""
        in_row: Counter[int] = Counter()
        in_column: Counter[int] = Counter()
        units = []
        for r, row in self.rows.items():
            for c, (_, terms, inverse) in row.items():
                in_row[r] += terms
                in_column[c] += terms
                if inverse is not None:
                    units.append((r, c, terms))
        # The products of operators have more terms than their factors, and higher orders.
        most = inf if is_commutative(self.ring) else max(MOST_FILL, sum(in_row.values()) // 4)
        fills = (((in_row[r] - k) * (in_column[c] - k), r, c) for r, c, k in units)
        best = min(fills, default=None)
        return best[1:] if best and best[0] <= most else None

    def cancel(self) -> None:
        """Solve relations for their units, and leave out both the rows and the columns."""
        while pivot := self._pivot():
            r, c = pivot
            relation = self.rows.pop(r)
            inverse = relation.pop(c).inverse
            solved = {k: inverse * entry.value for k, entry in relation.items()}
            self.columns.remove(c)
            for row in (row for row in self.rows.values() if c in row):
                factor = row.pop(c).value
                for k, f in solved.items():
                    if rest := row.pop(k, self._zero).value - factor * f:
                        row[k] = _entry(rest)

    def matrix(self, columns: Sequence[int]) -> Matrix:
        """Return these columns of the rows that are left."""
        entries = [[row.get(c, self._zero).value for c in columns] for row in self.rows.values()]
        return from_rows(self.ring, entries, len(columns))


def cancelled(matrices: Sequence[Matrix]) -> list[Matrix]:
    """Return a resolution with the same first matrix, and fewer rows in the others."""
    if len(matrices) < 2:
        return list(matrices)
    # From the end, so that no work goes into rows that are left out later.
    kept: Sequence[int] = range(matrices[-1].nrows())
    later: list[_Relations] = []
    for A in matrices[:1:-1]:
        later.insert(0, relations := _Relations(A, kept))
        relations.cancel()
        kept = relations.columns
    result = [matrices[1].matrix_from_rows(kept)]
    for relations in later:
        result.append(relations.matrix(kept))
        kept = list(relations.rows)
    return [matrices[0], *takewhile(lambda A: A.nrows(), result)]
