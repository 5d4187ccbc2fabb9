"""
Completions of Laurent matrices over number fields that survive rounding.

A column `s` with ``a s = 1`` completes a row `a` if that has two entries, or if one entry of `s` is a
unit. On a given support this is a linear system, and its solution of least norm is taken. A single
missing row is such a solution too, for the row of the maximal minors.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product
from math import prod
from operator import add
from typing import Any

from sage.arith.functions import LCM_list
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ...engine.backends import identity
from ...engine.linear import as_columns
from ...engine.terms import Exponents, Terms
from ...linalg.minors import determinant
from ...linalg.sides import Pair
from ...linalg.torus import torus_of
from . import laurent

#: The search ends once the sums of the sizes of the coefficients of `a` and `s` have this product.
GOOD_NORM = 50

#: A completion is worth balancing if the product of its two norms is so many times what it must be.
HUGE_NORM = 10**8

#: No linear system has more unknowns.
MOST_UNKNOWNS = 400

#: A prime at which the ranks of these systems are read.
PRIME = 8388593

#: An entry of the column, and the exponents of one of its terms.
Place = tuple[int, Exponents]


#: The sum that the coefficients of some entries of the column must have together.
Sums = Mapping[tuple[int, ...], RingElement]


def is_suited(K: Parent) -> bool:
    """Return whether the coefficients are rational, or in a number field with one generator."""
    return isinstance(K, NumberField) and K.is_absolute()


def _coordinates(c: RingElement) -> list[RingElement]:
    return [c] if c.parent() is QQ else c.list()


def _size(c: RingElement) -> RingElement:
    return abs(c) if c.parent() is QQ else abs(c).n().exact_rational()


def norm(A: Matrix) -> RingElement:
    """Return the sum of the sizes of all coefficients."""
    torus = torus_of(A.base_ring())
    return sum(_size(c) for f in A.list() for c in torus.terms(f).values())


def total_of(row: Matrix) -> RingElement:
    """Return the sum of all coefficients."""
    torus = torus_of(row.base_ring())
    return torus.base.sum(c for f in row.list() for c in torus.terms(f).values())


def high_pass_sums(row: Matrix) -> Sums:
    """Return what makes the rows sum to zero that a right inverse adds, if that is possible."""
    return {(j,): ~total for j in range(row.ncols())} if (total := total_of(row)) else {}


def _times(N: Matrix, x: Matrix) -> Matrix:
    """Multiply integers by fractions, with one denominator."""
    return N * (x * (d := x.denominator())).change_ring(ZZ) / d


def _least_solution(system: Matrix, is_rounded: bool) -> list[RingElement] | None:
    """Solve for the last column with the least norm. If it ``is_rounded``, free unknowns get short values."""
    M, image = system[:, :-1], system.change_ring(GF(PRIME))
    if M.ncols() in (pivots := list(image.pivots())) or not pivots:
        return None
    independent = system.matrix_from_rows(image.transpose().pivots())
    N, c = independent[:, :-1], independent[:, -1:]
    x = _times(N.transpose(), (N * N.transpose()).solve_right(c))
    free = [j for j in range(M.ncols()) if j not in pivots]
    for bits in (4 << k for k in count()) if is_rounded and free else ():
        y = matrix(QQ, M.ncols(), 1)
        y[free, 0] = matrix(QQ, [[(x[j, 0] * 2**bits).round() / 2**bits] for j in free])
        y[pivots, 0] = N.matrix_from_columns(pivots).solve_right(c - _times(N, y))
        if sum(map(abs, y.list())) <= 2 * sum(map(abs, x.list())):
            x = y
            break
    return x.list() if _times(M, x) == system[:, -1] else None


def least_inverse(
    row: Matrix,
    places: Sequence[Place],
    sums: Sums,
    fixed: Matrix | None = None,
    is_rounded: bool = False,
) -> Matrix | None:
    """Return a right inverse with some ``sums``: ``fixed`` plus the least terms at some ``places``."""
    torus = torus_of(row.base_ring())
    K, s = torus.base, row.new_matrix(row.ncols(), 1) if fixed is None else fixed[:, :]
    terms, basis = [torus.terms(f) for f in row.list()], K.power_basis()

    def rational(polynomial: Terms, totals: Sequence[RingElement]) -> dict[Any, RingElement]:
        parts = [*polynomial.items(), *enumerate(totals)]
        return {(key, k): a for key, c in parts for k, a in enumerate(_coordinates(K(c))) if a}

    columns = [
        rational(
            {tuple(map(add, d, e)): b * c for d, c in terms[j].items()},
            [b * (j in entries) for entries in sums],
        )
        for (j, e), b in product(places, basis)
    ]
    target = rational(
        torus.terms(1 - (row * s)[0, 0]),
        [total - total_of(s[list(entries), 0]) for entries, total in sums.items()],
    )
    scale = LCM_list([c.denominator() for column in (*columns, target) for c in column.values()])
    whole = [{key: ZZ(c * scale) for key, c in column.items()} for column in (*columns, target)]
    if (x := _least_solution(as_columns(whole, ZZ)[0], is_rounded)) is None:
        return None
    for ((j, e), b), c in zip(product(places, basis), x):
        if c:
            s[j, 0] += torus.element({e: b * c})
    return s


def completed(row: Matrix, s: Matrix, unit: int | None = None) -> Pair:
    """Return ``(U, V)`` from a right inverse ``s``: of two entries, or else with a ``unit`` in one."""
    if unit is None:
        K = row.new_matrix(2, 1, [-row[0, 1], row[0, 0]])
        return s.augment(K), row.stack(row.new_matrix(1, 2, [-s[1, 0], s[0, 0]]))
    one, inverse = identity(row.base_ring(), row.ncols()), torus_of(row.base_ring()).inverse
    K = (one - s * row).delete_columns([unit])
    W = (one - s * one[unit : unit + 1] * inverse(s[unit, 0])).delete_rows([unit])
    return s.augment(K), row.stack(W)


def _candidates(row: Matrix, sums: Sums, needs_a_unit: bool) -> Iterator[tuple[Matrix, int | None]]:
    """Yield right inverses on ever larger boxes around the mirror image of each entry."""
    torus, m = torus_of(row.base_ring()), row.ncols()
    supports = (torus.terms(f) or [(0,) * torus.variables] for f in row.list())
    boxes = [[(-max(k), -min(k)) for k in zip(*support)] for support in supports]
    used = [any(box[i] != (0, 0) for box in boxes) for i in range(torus.variables)]
    widest = max(high - low for box in boxes for low, high in box)
    for margin in range(-widest - 1, 2 * widest + 5):
        below, above = margin // 2, (margin + 1) // 2
        ranges = [
            [range(a - below * u, b + above * u + 1) for (a, b), u in zip(box, used)]
            for box in boxes
        ]
        if sum(prod(map(len, box)) for box in ranges) * torus.base.degree() > MOST_UNKNOWNS:
            return
        places = [(j, e) for j, box in enumerate(ranges) for e in product(*box)]
        for i in range(m) if needs_a_unit else [None]:
            fixed, others = row.new_matrix(m, 1), [place for place in places if place[0] != i]
            if i is not None:
                centre = tuple((a + b) // 2 for a, b in boxes[i])
                fixed[i, 0] = torus.element({centre: sums.get((i,), torus.base(1 / norm(row)))})
            if (s := least_inverse(row, others, sums, fixed, is_rounded=True)) is not None:
                yield s, i
                break


def _best(row: Matrix, sums: Sums, needs_a_unit: bool) -> tuple[Matrix, int | None] | None:
    """Take larger boxes for as long as that lowers the norm, and it is not yet good."""
    best = None
    for s, unit in _candidates(row, sums, needs_a_unit):
        if best and norm(s) >= norm(best[0]):
            break
        best = s, unit
        if norm(s) * norm(row) <= GOOD_NORM:
            break
    return best


def cofactors(A: Matrix) -> Matrix:
    """Return the row whose product with a last row for ``A`` is the determinant."""
    q, m = A.dimensions()
    return A.new_matrix(
        1, m, [(-1) ** (q + j) * determinant(A.delete_columns([j])) for j in range(m)]
    )


def balanced_completion(A: Matrix, is_high_pass: bool = False) -> Pair | None:
    """
    Return a completion with small coefficients, row by row, if this method finds one.

    If it ``is_high_pass`` and the first row does not sum to zero, the new rows do.
    """
    (q, m), row = A.dimensions(), A[:1]
    sums = high_pass_sums(row) if is_high_pass else {}
    if q == m - 1 > 1:
        if not (found := _best(cofactors(A), {tuple(range(m)): 0} if sums else {}, False)):
            return None
        V = A.stack(found[0].transpose())
        return laurent.inverse(V), V
    if not (found := _best(row, sums, m > 2)):
        return None
    U, V = completed(row, *found)
    if q == 1:
        return U, V
    if not (rest := balanced_completion(A[1:] * U[:, 1:])):
        return None
    K = U[:, 1:] * rest[0]
    s = U[:, :1] - K[:, : q - 1] * (A[1:] * U[:, :1])
    return s.augment(K), A.stack(rest[1][q - 1 :] * V[1:])


def rebalanced(A: Matrix, pair: Pair) -> Pair:
    """Return the completion ``pair``, or one with far smaller coefficients."""
    torus = torus_of(A.base_ring())
    is_possible = is_suited(torus.base) and len(torus.inverted) == torus.variables
    if not is_possible or not 0 < A.nrows() < A.ncols():
        return pair
    if torus.variables > 1 and 1 < A.nrows() < A.ncols() - 1:
        return pair  # each row would bring long fractions into a large system for the next
    if prod(map(norm, pair)) <= HUGE_NORM * max(norm(A), 1) ** 2:
        return pair
    return min(filter(None, [pair, balanced_completion(A)]), key=lambda X: prod(map(norm, X)))
