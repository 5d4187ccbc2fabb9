"""The rank and the gcd of the minors of a matrix of polynomials over a field, from few minors."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice
from math import comb
from random import Random

from sage.misc.misc_c import prod
from sage.structure.element import Matrix, RingElement

from ..engine import ideals
from ..engine.backends import column_of, rows_of
from ..engine.covers import layers_of
from ..engine.determinants import det
from ..engine.linear import echelon
from ..engine.residues import values_at_random_points
from ..rings.interface import terms_in
from .bareiss import elimination
from .modular import modular_images
from .sizes import is_large, normalized

#: Larger determinants are left to Sage.
LAPLACE_SIZE = 5

#: So many minors may be listed where another method is at hand.
FEW_MINORS = 1000

#: How many minors are tried before the factors of their gcd are examined one by one.
SAMPLED_MINORS = 4

#: So many subsets are tried, where some generators or columns may do for all.
CHOICES = 60

Pivots = tuple[list[int], list[int]]


def first_choices(n: int, size: int) -> Iterator[tuple[int, ...]]:
    """Yield the first few subsets of ``range(n)`` of this ``size``."""
    return islice(combinations(range(n), size), CHOICES)


def determinant(A: Matrix) -> RingElement:
    """Return the determinant. Laplace's rule multiplies a column of huge entries only once."""
    if A.nrows() > LAPLACE_SIZE:
        ideals.require_small_minors(A, A.nrows())
        return det(A)
    return by_laplace(A)


def by_laplace(A: Matrix) -> RingElement:
    """Return the determinant with no division, by the minors of ever more columns."""
    minors: dict[tuple[int, ...], RingElement] = {(): A.base_ring().one()}
    for column in rows_of(A.transpose()):
        larger: dict[tuple[int, ...], RingElement] = {}
        for rows, minor in minors.items():
            for i, f in enumerate(column):
                if f and i not in rows:
                    key, term = tuple(sorted((*rows, i))), f * minor
                    term = -term if sum(j > i for j in rows) % 2 else term
                    larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return minors.get(tuple(range(A.nrows())), A.base_ring().zero())


def _eliminate(
    A: Matrix, cost: Callable[[RingElement], int], steps: int
) -> tuple[Pivots, RingElement]:
    """Run Bareiss' elimination with pivots of least ``cost``. Return them, and their minor."""
    found = elimination(rows_of(A), lambda f, _: cost(f), ideals.exact_quotient)
    rows, columns, minor = [], [], A.base_ring().one()
    for i, j, row in islice(found, steps):
        rows.append(i)
        columns.append(j)
        minor = row[j]
    return (sorted(rows), sorted(columns)), minor


def pivots_at(values: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Pivots:
    """Return a largest invertible submatrix of a constant one, preferring earlier rows and columns."""
    shuffled = values.matrix_from_rows_and_columns(rows, columns)
    return (
        sorted(rows[i] for i in echelon(shuffled.transpose())[1]),
        sorted(columns[j] for j in echelon(shuffled)[1]),
    )


def likely_pivots(A: Matrix, in_order: bool = False) -> Pivots:
    """
    Return a submatrix with a non-zero determinant, almost surely a largest one.

    It has the first possible rows and columns if ``in_order``, and else those with few terms.
    """
    weights = [[0 if in_order else terms_in(f) for f in row] for row in rows_of(A)]
    rows = sorted(range(A.nrows()), key=lambda i: sum(weights[i]))
    columns = sorted(range(A.ncols()), key=lambda j: sum(row[j] for row in weights))
    best: Pivots = ([], [])
    for values in islice(values_at_random_points(A, Random(0)), 2 if A else 0):
        best = max(best, pivots_at(values, rows, columns), key=lambda found: len(found[0]))
        if len(best[0]) == min(A.dimensions()):
            break
    return best


def pivots(A: Matrix, in_order: bool = False, at_most: int | None = None) -> Pivots:
    """Return a largest submatrix with a non-zero determinant, whose size is known to be ``at_most``."""
    likely = likely_pivots(A, in_order)
    if len(likely[0]) in (min(A.dimensions()), at_most):
        return likely
    return _eliminate(A, terms_in, min(A.dimensions()))[0]


def valuation(f: RingElement, p: RingElement) -> int:
    """Return how often ``p`` divides a polynomial that is not zero."""
    return (f.degree() - ideals.divided_out([f], [p])[0].degree()) // p.degree()


def _sampled_blocks(A: Matrix, size: int) -> Iterator[Pivots]:
    """Yield a few different square submatrices of this ``size`` whose determinants are not zero."""
    random, seen = Random(0), []
    for values in islice(values_at_random_points(A, random), 2 * SAMPLED_MINORS):
        rows, columns = (random.sample(range(n), n) for n in A.dimensions())
        rows = [rows[i] for i in echelon(values.matrix_from_rows(rows).transpose())[1]][:size]
        if len(rows) == size and (block := pivots_at(values, rows, columns)) not in seen:
            seen.append(block)
            yield block
        if len(seen) in (SAMPLED_MINORS, comb(A.nrows(), size) * comb(A.ncols(), size)):
            return


def _is_seen_coprime(f: RingElement, A: Matrix, size: int) -> bool:
    """
    Return whether a prime proves that no factor of ``f`` divides all minors of this ``size``.

    Where ``f`` keeps its degree, so do its factors.
    """
    both = column_of(A.base_ring(), [f, *A.list()])
    if layers_of(A.base_ring()).relations or (image := next(modular_images(both), None)) is None:
        return False
    common, *entries = image.list()
    reduced = A.matrix_space().change_ring(common.parent())(entries)
    for block in _sampled_blocks(reduced, size):
        common = ideals.gcd(common, determinant(reduced.matrix_from_rows_and_columns(*block)))
        if common.is_constant():
            return True
    return False


def gcd_of_some_minors(A: Matrix, size: int) -> RingElement:
    """Return a multiple, not zero, of the gcd of the minors of a positive ``size`` up to the rank."""
    bound = A.base_ring().zero()
    for k, block in enumerate(_sampled_blocks(A, size)):
        minor = normalized([determinant(A.matrix_from_rows_and_columns(*block))])[0]
        bound = ideals.gcd(bound, minor) if bound else minor
        if bound.is_constant():
            break
        if (
            not k
            and A.dimensions() != (size, size)
            and is_large(A)
            and _is_seen_coprime(bound, A, size)
        ):
            return A.base_ring().one()
    return bound or _eliminate(A, terms_in, size)[1]


def gcd_of_minors(A: Matrix, size: int) -> RingElement:
    """
    Return the gcd of the minors of a ``size`` that is at most the rank.

    A few minors bound it. For each prime factor that is left, elimination with
    pivots of least valuation finds a minor of least valuation.
    """
    ring = A.base_ring()
    if not size or (bound := gcd_of_some_minors(A, size)).is_constant():
        return ring.one()
    if A.dimensions() != (size, size):
        powers = []
        for p in ideals.prime_factors(bound):
            least = _eliminate(A, lambda f, p=p: valuation(f, p), size)[1]  # type: ignore[misc]
            powers.append(p ** valuation(least, p))
        bound = prod(powers, ring.one())
    return normalized([bound])[0]


def right_quotient(F: Matrix, H: Matrix) -> Matrix:
    """Return ``G`` with ``F = G H``, given that it exists and that ``H`` has independent rows."""
    columns = pivots(H)[1]
    square = H.matrix_from_columns(columns)
    numerators, minor = F.matrix_from_columns(columns) * adjugate(square), determinant(square)
    return numerators.parent()([ideals.exact_quotient(f, minor) for f in numerators.list()])


def adjugate(A: Matrix) -> Matrix:
    """Return the transposed matrix of the cofactors."""
    n = A.nrows()
    if n > LAPLACE_SIZE + 1:
        ideals.require_small_minors(A, n)
        return A.adjugate()
    cofactors = [
        (-1) ** (i + j) * determinant(A.delete_rows([j]).delete_columns([i]))
        for i in range(n)
        for j in range(n)
    ]
    return A.parent()(cofactors)


def left_quotient(G: Matrix, F: Matrix) -> Matrix:
    """Return ``H`` with ``F = G H``, given that it exists and that ``G`` has independent columns."""
    return right_quotient(F.transpose(), G.transpose()).transpose()
