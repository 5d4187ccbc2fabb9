"""Syzygies, lifts and one-sided inverses with small answers, on either side."""

from __future__ import annotations

from sage.categories.fields import Fields
from sage.structure.element import Matrix

from ...engine.backends import backend_of, from_rows, identity, rows_of
from ...rings.interface import terms_in
from .sizes import is_large, normalized, size

Pair = tuple[Matrix, Matrix]

#: A row with more terms is taken as dense.
SPARSE_TERMS = 14


def identity_like(A: Matrix, n: int) -> Matrix:
    """Return the identity matrix of size ``n`` over the ring of ``A``."""
    return identity(A.base_ring(), n)


def swap_sides(A: Matrix) -> Matrix:
    """Turn a question about columns into one about rows, or back."""
    return backend_of(A.base_ring()).involution(A)


def _needed_rows(A: Matrix, modulo: Matrix) -> list[int]:
    """Return the indices of rows that span all of ``A`` ``modulo`` others, with none to spare."""
    backend, pending = backend_of(A.base_ring()), list(range(A.nrows()))
    kept: list[int] = []
    bases = [backend.groebner_basis(modulo)]
    while pending:
        remainders = rows_of(backend.reduce(bases[-1], A.matrix_from_rows(pending)))
        pending = [i for i, remainder in zip(pending, remainders) if any(remainder)]
        if pending:
            kept.append(pending.pop(0))
        if pending:
            bases.append(backend.groebner_basis(bases[-1].stack(A.matrix_from_rows(kept[-1:]))))
    for k in reversed(range(len(kept) - 1)):
        others = bases[k].stack(A.matrix_from_rows(kept[k + 1 :]))
        if backend.contains(others, A.matrix_from_rows([kept[k]])):
            del kept[k]
    return kept


def _tidy(A: Matrix) -> Matrix:
    rows = sorted((normalized(row) for row in rows_of(A) if any(row)), key=size)
    return from_rows(A.base_ring(), rows, A.ncols())


def pruned(A: Matrix, modulo: Matrix | None = None, thorough: bool = False) -> Matrix:
    """
    Return small rows that span the same module as those of ``A``, ``modulo`` other rows.

    Some of the generators can have a far worse Groebner basis than all of them, so a
    large matrix may keep rows that could be left out, unless ``thorough`` is set.
    """
    backend, modulo = backend_of(A.base_ring()), A[:0] if modulo is None else modulo
    if not thorough and is_large(A):
        rest = rows_of(backend.normal_form(modulo, A)) if modulo else rows_of(A)
        A = A.matrix_from_rows([i for i, row in enumerate(rest) if any(row)])
        A = backend.fewer_generators(A) if is_large(A) else A
    A = _tidy(A)
    if not thorough and is_large(A):
        return A
    return A.matrix_from_rows(_needed_rows(*backend.in_cover(A, modulo)))


def left_syzygies(A: Matrix) -> Matrix:
    """Return ``N`` whose rows generate the solutions of ``n A = 0``."""
    N = backend_of(A.base_ring()).syzygies(A)
    return N if A.base_ring() in Fields() else pruned(N)


def right_syzygies(A: Matrix) -> Matrix:
    """Return ``N`` whose columns generate the solutions of ``A n = 0``."""
    return swap_sides(left_syzygies(swap_sides(A)))


def small_kernel(A: Matrix, rank: int) -> Matrix | None:
    """Return few generators of a commutative right kernel of this ``rank``, if they are cheap."""
    if rank > 1 and sum(map(terms_in, A.list())) > SPARSE_TERMS * A.nrows():
        return None
    rows = backend_of(A.base_ring()).syzygies(A.transpose())
    if is_large(rows):
        return rows.transpose() if rows.nrows() == rank else None
    return pruned(rows).transpose()


def lift_left(A: Matrix, B: Matrix) -> Matrix | None:
    """Return a small ``X`` with ``X A = B``, or ``None``."""
    backend = backend_of(A.base_ring())
    X = backend.lift(A, B)
    if X is None or size(X.list())[0] == 0:
        return X
    reduced = backend.normal_form(backend.syzygies(A), X)
    rows = [min(pair, key=size) for pair in zip(rows_of(X), rows_of(reduced))]
    return from_rows(A.base_ring(), rows, A.nrows())


def lift_right(A: Matrix, B: Matrix) -> Matrix | None:
    """Return a small ``X`` with ``A X = B``, or ``None``."""
    X = lift_left(swap_sides(A), swap_sides(B))
    return None if X is None else swap_sides(X)


def left_inverse(A: Matrix) -> Matrix | None:
    """Return ``X`` with ``X A = 1``, or ``None``."""
    return lift_left(A, identity_like(A, A.ncols()))


def right_inverse(A: Matrix) -> Matrix | None:
    """Return ``X`` with ``A X = 1``, or ``None``."""
    return lift_right(A, identity_like(A, A.nrows()))


def has_left_inverse(A: Matrix) -> bool:
    """Return whether the rows of ``A`` span the free module."""
    return backend_of(A.base_ring()).contains(A, identity_like(A, A.ncols()))


def has_right_inverse(A: Matrix) -> bool:
    """Return whether the columns of ``A`` span the free module."""
    return has_left_inverse(swap_sides(A))
