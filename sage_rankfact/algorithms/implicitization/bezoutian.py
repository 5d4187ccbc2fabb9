"""
The matrices of Bezout and of Dixon.

Their columns are moving lines or planes, written down with no linear algebra. Each largest minor
that is not zero is a multiple of the implicit equation, whatever the base points (Buse, Elkadi and
Mourrain). With none, the matrix is square and its determinant is a power of the equation.
"""

from __future__ import annotations

from itertools import combinations

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ...engine.covers import free_ring
from ...engine.terms import terms_of
from .parametrization import Parametrization

Exponents = tuple[int, ...]


def _rows(f: RingElement, variables: int, ring: Parent) -> list[RingElement]:
    """
    Return the divided differences of ``f`` as ``s`` and then ``t`` move to copies, and its value.

    The ``ring`` has ``s``, ``t``, their copies, and the symbols.
    """
    terms = terms_of(f).items()
    in_s = {(k, j, i - 1 - k, 0, *e): c for (i, j, *e), c in terms for k in range(i)}
    in_t = {(0, k, i, j - 1 - k, *e): c for (i, j, *e), c in terms for k in range(j)}
    value = {(0, 0, *e): c for e, c in terms}
    return list(map(ring, [in_s, in_t][:variables] + [value]))


def _cofactors(columns: list[list[RingElement]]) -> list[RingElement]:
    """Return the signed maximal minors of a matrix with two or three rows, and one more column."""
    indices = range(len(columns))
    minors = {
        (i, j): columns[i][-2] * columns[j][-1] - columns[j][-2] * columns[i][-1]
        for i, j in combinations(indices, 2)
    }
    if len(columns) == 4:
        first = [column[0] for column in columns]
        minors = {
            (i, j, k): first[i] * minors[j, k] - first[j] * minors[i, k] + first[k] * minors[i, j]  # type: ignore[misc]
            for i, j, k in combinations(indices, 3)
        }
    return [(-1) ** k * minor for k, minor in enumerate(reversed(minors.values()))]


def full_size(P: Parametrization) -> int:
    """Return the number of rows and of columns that the matrix has at most."""
    m, n = P.degrees[:2]
    return 2 * m * n if n else m


def bezoutian(P: Parametrization) -> tuple[Matrix, list[Exponents]]:
    """
    Return the matrix of a plane curve or a surface, and the powers of ``s`` and ``t`` for its rows.

    The entries are linear in the coordinates, and polynomials in the symbols.
    """
    n, ring = len(P.coordinates), free_ring(P.numbers, 4 + P.symbols)
    entries: dict[tuple[Exponents, Exponents], dict[Exponents, RingElement]] = {}
    for k, minor in enumerate(_cofactors([_rows(f, P.variables, ring) for f in P.coordinates])):
        unit = tuple(int(i == k) for i in range(n))
        for e, c in terms_of(minor).items():
            entries.setdefault((e[:2], e[2:4]), {})[unit + e[4:]] = c
    rows, columns = (sorted({key[side] for key in entries}) for side in (0, 1))
    target = free_ring(P.numbers, n + P.symbols)
    listed = [target(entries.get((row, column), 0)) for row in rows for column in columns]
    return matrix(target, len(rows), len(columns), listed), rows
