"""The elimination of Bareiss over an integral domain, in which every division is exact."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from operator import floordiv
from typing import Any

from sage.structure.element import RingElement

from ..engine.singular import Row


def elimination(
    given: Sequence[Row],
    cost: Callable[[RingElement, int], Any],
    quotient: Callable[[RingElement, RingElement], RingElement] = floordiv,
) -> Iterator[tuple[int, int, dict[int, RingElement]]]:
    """
    Yield the row and the column of each pivot, and what that row then has in the open columns.

    A pivot has the least ``cost`` of an entry and its column. It is the minor of all pivots so far.
    """
    rows, minor = {i: dict(enumerate(row)) for i, row in enumerate(given)}, None
    while costs := [(cost(f, j), i, j) for i, row in rows.items() for j, f in row.items() if f]:
        _, i, j = min(costs)
        yield i, j, (top := rows.pop(i))
        for row in rows.values():
            factor = row.pop(j)
            for k, f in row.items():
                rest = top[j] * f - factor * top[k]
                row[k] = rest if minor is None else quotient(rest, minor)
        minor = top[j]


def cramer_kernel(rows: Sequence[Row]) -> list[Row]:
    """
    Return a kernel vector of independent polynomial ``rows`` for each column that depends on earlier ones.

    Its entries are maximal minors. It is zero in the other dependent columns.
    """
    ring, columns = rows[0][0].parent(), range(len(rows[0]))
    solved = {j: row for _, j, row in elimination(rows, lambda f, j: (j, f.degree()))}
    minor = solved[max(solved)][max(solved)]

    def vector(column: int) -> Row:
        x: dict[int, RingElement] = {column: minor}
        for j, row in reversed(solved.items()):
            x[j] = -ring.sum(row[k] * f for k, f in x.items()) // row[j]
        return [x.get(j, ring.zero()) for j in columns]

    return [vector(j) for j in columns if j not in solved]
