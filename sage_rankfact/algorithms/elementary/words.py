"""Words in elementary matrices, and a matrix that keeps the words by which it was changed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from sage.structure.element import Matrix, RingElement

from ...engine.backends import rows_of
from ...linalg.tracked import Operation, Operations

Word = list[Operation]


def inverted(word: Word) -> Word:
    """Return the word of the inverse matrix."""
    return [(i, j, -f) for i, j, f in reversed(word)]


def conjugated(word: Word, units: Sequence[RingElement], inverses: Sequence[RingElement]) -> Word:
    """Return the word of ``D W D^-1``, where `D` is the diagonal matrix of the ``units``."""
    return [(i, j, units[i] * f * inverses[j]) for i, j, f in word]


def merged(word: Iterable[Operation]) -> Word:
    """Join the factors at one place, where all between them commute with them."""
    result: Word = []
    for i, j, f in word:
        k = len(result) - 1
        while k >= 0 and result[k][:2] != (i, j) and result[k][1] != i and result[k][0] != j:
            k -= 1
        if k >= 0 and result[k][:2] == (i, j):
            f += result.pop(k)[2]
        result += [(i, j, f)] * bool(f)
    return result


def transvection(v: Sequence[RingElement], w: Sequence[RingElement]) -> Word:
    """Return ``1 + v w`` as Whitehead's commutator, for a row with a zero entry and ``w v = 0``."""
    support = [j for j, f in enumerate(w) if f]
    if len(support) < 2:
        return [(i, j, f * w[j]) for j in support for i, f in enumerate(v) if f]
    k = max((j for j in range(len(w)) if j not in support), key=lambda j: bool(v[j]))
    column, row = [(i, k, f) for i, f in enumerate(v) if i != k], [(k, j, w[j]) for j in support]
    return merged([*column, *row, *inverted(column), *((k, j, (v[k] - 1) * f) for _, j, f in row)])


class Factored(Operations):
    """Keeps ``A = left B right``, for two words."""

    def __init__(self, A: Matrix) -> None:
        super().__init__(A)
        self.left: Word = []
        self.right: Word = []

    def record_row(self, i: int, j: int, f: RingElement) -> None:
        self.left.append((i, j, -f))

    def record_column(self, i: int, j: int, f: RingElement) -> None:
        self.right.insert(0, (j, i, -f))

    def take_off(self, word: Word) -> None:
        """Multiply on the right by the inverse of a ``word``."""
        for i, j, f in inverted(word):
            self.add_column(j, i, f)

    def open_entries(self) -> Iterator[tuple[int, int, int]]:
        """Yield the entries that are not alone in their row and column, after how many others are."""
        rows = rows_of(self.B)
        widths = [sum(map(bool, row)) for row in rows]
        heights = [sum(map(bool, column)) for column in zip(*rows)]
        for i, j in self.B.nonzero_positions():
            if others := widths[i] + heights[j] - 2:
                yield others, i, j

    def open_block(self) -> tuple[list[int], list[int]]:
        """Return the rows and the columns that remain to be cleared."""
        places = [(i, j) for _, i, j in self.open_entries()]
        return sorted({i for i, _ in places}), sorted({j for _, j in places})

    def cancel_a_factor(
        self, i: int, columns: tuple[int, int], t: RingElement, quotients: Sequence[RingElement]
    ) -> int:
        """
        Take a factor out of row `i` of a 2 x 2 block, and return the row that takes its place.

        The entries in the ``columns`` are ``t a`` and ``u + t b``, for the ``quotients`` `a`, `b`
        and a unit `u`. As Mennicke's symbols are multiplicative, `t` moves to the opposite corner,
        by way of a row that is clear.
        """
        rows = self.open_block()[0]
        r, c = next(place for place in self.B.nonzero_positions() if place[0] not in rows)
        (j, k), (a, b), inverse = columns, quotients, self.inverse(self.B[r, c])
        self.add_column(j, c, a * inverse)
        self.add_row(i, r, -t)
        self.add_column(k, c, b * inverse)
        self.clear(i, k)
        return r
