"""Smaller bases of a free module."""

from __future__ import annotations

from collections.abc import Iterator

from sage.structure.element import Matrix

from ...engine.backends import backend_of, from_rows, rows_of
from ...engine.products import product
from ...engine.singular import Row
from ...rings.structure import is_commutative
from .division import pruned, swap_sides
from .sizes import is_large, normalized, size, size_of


def reduced_by(A: Matrix, B: Matrix) -> Matrix:
    """Subtract combinations of the rows of ``A`` from those of ``B``; a normal form if ``A`` is small."""
    backend = backend_of(A.base_ring())
    # Over operators, even a small matrix can have a huge basis.
    cheap = is_commutative(A.base_ring()) and not is_large(A)
    return backend.reduce(backend.groebner_basis(A) if cheap else A, B)


def _reductions(rows: list[Row]) -> Iterator[tuple[int, Row]]:
    """Reduce rows modulo the others, in place, while that shrinks them. Yield each index and change."""
    ring, width = rows[0][0].parent(), len(rows[0])
    improved = len(rows) > 1
    while improved:
        improved = False
        for i in sorted(range(len(rows)), key=lambda i: size(rows[i]), reverse=True):
            others = from_rows(ring, rows[:i] + rows[i + 1 :], width)
            rest = reduced_by(others, from_rows(ring, [rows[i]], width)).list()
            if size(normalized(rest)) < size(normalized(rows[i])):
                yield i, [f - g for f, g in zip(rest, rows[i])]
                rows[i], improved = rest, True


def shrunk_rows(Y: Matrix, V: Matrix) -> tuple[Matrix, Matrix]:
    """Shrink the rows of ``Y`` by elementary operations, and keep ``Y V = 1``."""
    if not Y.nrows():
        return Y, V
    ring, rows = Y.base_ring(), rows_of(Y)
    for i, change in _reductions(rows):
        multiples = product(from_rows(ring, [change], len(change)), V)
        V = V - product(V[:, i], multiples)
    tidy, units = list(map(normalized, rows)), []
    for before, after in zip(rows, tidy):
        old, new = next(
            (f.coefficients()[0], g.coefficients()[0]) for f, g in zip(before, after) if f
        )
        units.append(ring(old / new))
    order = sorted(range(len(rows)), key=lambda i: size(tidy[i]))
    inverse = [[row[i] * units[i] for i in order] for row in rows_of(V)]
    return from_rows(ring, [tidy[i] for i in order], Y.ncols()), from_rows(
        ring, inverse, len(order)
    )


def shrunk_pair(Q: Matrix, T: Matrix) -> tuple[Matrix, Matrix]:
    """Shrink the columns of ``Q`` by elementary operations, and keep ``T Q = 1``."""
    Y, V = shrunk_rows(swap_sides(Q), swap_sides(T))
    return swap_sides(Y), swap_sides(V)


def shrunk_generators(A: Matrix) -> Matrix:
    """Return rows that span the same module as those of ``A``, and are no larger and no more."""
    rows = [row for row in rows_of(A) if any(row)]
    for _ in _reductions(rows) if rows else ():
        pass
    rows = sorted((normalized(row) for row in rows if any(row)), key=size)
    return from_rows(A.base_ring(), rows, A.ncols())


def shrunk_basis(B: Matrix) -> Matrix:
    """Return independent rows that span the same module as those of ``B``, and are no larger."""
    best = shrunk_generators(B)
    if not is_large(best):
        fewest = pruned(backend_of(B.base_ring()).groebner_basis(best))
        if fewest.nrows() == best.nrows():
            best = min(best, fewest, key=size_of)
    return best
