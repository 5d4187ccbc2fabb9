"""
The diagonal form of a matrix in one operator whose coefficients form a field.

Euclid's algorithm clears the row and the column of an entry of least order. A later entry `b` must
then kill the right module `D / a D` of that entry `a`. If it does not, some product
``d^k x^j b`` with ``k`` below the order of `a` and ``j`` at most that of `b` is no right multiple of `a`:
`b` acts on the coefficients with that order. Adding this multiple of the row of `b` lets `a` fall.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product as pairs

from sage.structure.element import Matrix, RingElement

from ...engine.backends import backend_of, column_of
from ...linalg.sides import swap_sides
from ...linalg.sizes import normalized, size
from ...linalg.tracked import Tracked
from ...rings.interface import acted_variable, leading_function


def _single(f: RingElement) -> Matrix:
    return column_of(f.parent(), [f])


def _left_quotient(f: RingElement, pivot: RingElement) -> RingElement:
    """Return ``q`` such that ``f - q pivot`` has a lower order than ``pivot``."""
    backend = backend_of(f.parent())
    multiple = _single(f) - backend.reduce(_single(pivot), _single(f))
    return backend.lift(_single(pivot), multiple)[0, 0]  # type: ignore[index]


def _right_quotient(f: RingElement, pivot: RingElement) -> RingElement:
    """Return ``q`` such that ``f - pivot q`` has a lower order than ``pivot``."""
    f, pivot = (swap_sides(_single(g))[0, 0] for g in (f, pivot))
    return swap_sides(_single(_left_quotient(f, pivot)))[0, 0]


class _Diagonalization(Tracked):
    """Clears one row and one column after the other."""

    def _block(self, k: int) -> Iterator[tuple[int, int]]:
        """Yield the places from row and column ``k`` on that are not zero."""
        return (place for place in self.B.nonzero_positions() if min(place) >= k)

    def move_least_entry(self, k: int) -> bool:
        """Bring an entry of least order to place ``k`` of the diagonal, if any is left."""
        B = self.B
        if entries := [(B[i, j].degree(), size([B[i, j]]), i, j) for i, j in self._block(k)]:
            *_, i, j = min(entries)
            self.swap_rows(k, i)
            self.swap_columns(k, j)
        return bool(entries)

    def divide(self, k: int) -> bool:
        """Divide the column of a pivot by it, and then its row. Return whether nothing is left."""
        B, pivot = self.B, self.B[k, k]
        for i in set(B.nonzero_positions_in_column(k)) - {k}:
            self.add_row(i, k, -_left_quotient(B[i, k], pivot))
            self.replace_row(i, normalized(self.whole_row(i)))
        if B[k + 1 :, k]:
            return False
        for j in set(B.nonzero_positions_in_row(k)) - {k}:
            self.add_column(j, k, -_right_quotient(B[k, j], pivot))
        return not B[k, k + 1 :]

    def disturb(self, k: int) -> bool:
        """Add a multiple of a row that the pivot does not divide, if there is one."""
        pivot, ring = self.B[k, k], self.B.base_ring()
        x, d = acted_variable(ring), ring.gens()[-1]
        for i, j in self._block(k + 1):
            f = self.B[i, j]
            for a, b in pairs(range(pivot.degree()), range(f.degree() + 1)):
                factor = d**a * x**b
                if factor * f != pivot * _right_quotient(factor * f, pivot):
                    self.add_row(k, i, factor)
                    return True
        return False


def jacobson_form(A: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Return ``(J, V, U)`` with ``V A U = J``, by elementary operations."""
    work, k = _Diagonalization(A), 0
    while work.move_least_entry(k):
        while (is_clear := work.divide(k)) and work.disturb(k):
            pass
        if is_clear:
            work.rescale_row(k, ~leading_function(work.B[k, k]))
            k += 1
    return work.B, work.V, work.U
