"""
Smith forms of polynomial matrices in several variables.

The first invariant factor generates the ideal of the entries. Once it is divided out, a combination of
the columns that is unimodular completes to a change of basis, and gives a pivot 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ... import solvers
from ...engine import ideals
from ...engine.backends import identity
from ...errors import NotFoundError, ObstructionError
from ...linalg.laurent_division import cancel_terms, take_a_detour
from ...linalg.sizes import size
from ...linalg.tracked import Tracked
from ...rings.ideal import ideal_in
from ..quillen_suslin.completion import polynomial_completion

#: So many random combinations of rows are tried on each side.
TRIALS = 12


def _mixings(B: Matrix) -> Iterator[Matrix]:
    """Yield invertible constant matrices, whose first rows are the combinations to try."""
    ring, n, random = B.base_ring(), B.nrows(), Random(0)
    one = identity(ring, n)
    for i in sorted(range(n), key=lambda i: size(B[i].list())):
        yield one.matrix_from_rows([i, *range(i), *range(i + 1, n)])
    for trial in range(1, TRIALS + 1):
        first = matrix(ring, 1, n, [1, *(random.randint(-trial, trial) for _ in range(n - 1))])
        yield first.stack(one[1:])


def _with_a_pivot(B: Matrix) -> tuple[Matrix, Matrix] | None:
    """Return invertible ``U`` and ``V`` for which ``U B V`` has the first row ``(1, 0, ..., 0)``."""
    for U in _mixings(B):
        if solvers.has_right_inverse(row := U[:1] * B):
            return U, polynomial_completion(row)[0]
    return None


def _split(A: Matrix) -> tuple[Matrix, Matrix]:
    """Return ``U`` and ``V`` that make the first entry 1, alone in its row and its column."""
    work, block = Tracked(A), [list(range(n)) for n in A.dimensions()]
    while True:
        while any(cancel_terms(work, *block)):
            pass
        if (pair := _with_a_pivot(work.B)) is not None:
            break
        if (pair := _with_a_pivot(work.B.transpose())) is not None:
            pair = pair[1].transpose(), pair[0].transpose()
            break
        if not take_a_detour(work, *block):
            raise NotFoundError(
                "no Smith form was found: all Fitting ideals are principal, but no combination of "
                "rows or columns that was tried is unimodular"
            )
    work.B, work.V, work.U = pair[0] * work.B * pair[1], pair[0] * work.V, work.U * pair[1]
    work.clear(0, 0)
    return work.V, work.U


def smith_form(A: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Return ``(D, U, V)`` with ``U A V = D``."""
    ring, (q, p) = A.base_ring(), A.dimensions()
    U, V, rest = identity(ring, q), identity(ring, p), A
    try:
        for k in range(min(q, p)):
            if not (basis := ideals.groebner_basis(ring, rest.list())):
                break
            if basis[1:]:
                raise NotFoundError("the entries have no single generator")
            entries = ideals.exact_quotients(rest.list(), basis[0])
            left, right = _split(rest := matrix(ring, *rest.dimensions(), entries))
            U[k:], V[:, k:] = left * U[k:], V[:, k:] * right
            rest = (left * rest * right)[1:, 1:]
    except NotFoundError:
        _require_principal_ideals(A)
        raise
    return U * A * V, U, V


def _require_principal_ideals(A: Matrix) -> None:
    for k in range(1, min(A.dimensions()) + 1):
        if len(basis := ideals.groebner_basis(A.base_ring(), ideals.minors(A, k))) > 1:
            raise ObstructionError(
                f"no Smith form: the ideal of the {k} x {k} minors is not principal",
                ideal_in(A.base_ring(), basis),
            ) from None
