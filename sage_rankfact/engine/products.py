"""Products of matrices of polynomials: without fractions, and packed if they are long."""

from __future__ import annotations

from collections import defaultdict
from itertools import product as pairs_of
from math import prod
from operator import add, mul
from typing import Any

from sage.arith.functions import LCM_list
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_mpair
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement

from .backends import RingWithBackend, backend_of, from_rows, rows_of
from .kinds import has_variables
from .terms import Exponents, terms_of
from .unfolding import Unfolding, unfolding_of

#: A polynomial, as polynomials in `z` by the exponents of the variables that are not packed.
Packed = dict[Exponents, RingElement]

#: Singular multiplies term by term. Packing pays once each packed term replaces so many pairs.
PAIRS_PER_TERM = 8

#: Denominators are taken out of sums of so many products.
LONG_SUM = 10


def _degrees(A: Matrix) -> list[int]:
    return [max(degrees) for degrees in zip(*(f.degrees() for f in A.list()))]


def _packed(row: list[RingElement], weights: list[int]) -> tuple[list[Packed], int]:
    """Return a multiple of ``row`` with its last variables as powers of `z`, and the factor."""
    scale, entries = LCM_list([c.denominator() for f in row for c in f.coefficients()]), []
    for f in row:
        parts: dict[Exponents, dict[int, RingElement]] = defaultdict(dict)
        outer = f.parent().ngens() - len(weights)
        for e, c in terms_of(f).items():
            parts[e[:outer]][sum(map(mul, e[outer:], weights))] = ZZ(c * scale)
        entries.append({e: ZZ["z"](part) for e, part in parts.items()})
    return entries, scale


def packed_product(A: Matrix, B: Matrix, outer: int = 0) -> Matrix:
    """
    Return ``A B`` over polynomials over ``QQ`` by Kronecker substitution, if neither is empty.

    The first ``outer`` variables are left as they are.
    """
    ring, box = A.base_ring(), [a + b + 1 for a, b in zip(_degrees(A), _degrees(B))][outer:]
    weights = [prod(box[:i]) for i in range(len(box))]

    def entry(row: list[Packed], column: list[Packed], scale: int) -> RingElement:
        sums: dict[Exponents, Any] = defaultdict(int)
        for left, right in zip(row, column):
            for (d, f), (e, g) in pairs_of(left.items(), right.items()):
                sums[tuple(map(add, d, e))] += f * g
        terms = ((e, k, c) for e, f in sums.items() for k, c in enumerate(f.list()) if c)
        return ring(
            {(*e, *(k // w % b for w, b in zip(weights, box))): c / scale for e, k, c in terms}
        )

    rows, columns = ([_packed(row, weights) for row in rows_of(M)] for M in (A, B.transpose()))
    entries = [[entry(row, column, a * b) for column, b in columns] for row, a in rows]
    return from_rows(ring, entries, B.ncols())


def _without_fractions(A: Matrix) -> tuple[Matrix, list[RingElement]]:
    """Return ``A`` with each row multiplied by its denominator, and these."""
    scales = [LCM_list([f.denominator() for f in row if f]) for row in rows_of(A)]
    rows = [row if c == 1 else [f * c for f in row] for row, c in zip(rows_of(A), scales)]
    return from_rows(A.base_ring(), rows, A.ncols()), scales


def _cleared_product(A: Matrix, B: Matrix) -> Matrix:
    """Return ``A B`` by sums of integers. Each sum of fractions would cost a gcd."""
    (A, left), (B, right) = _without_fractions(A), _without_fractions(B.transpose())
    rows = zip(rows_of(A * B.transpose()), left)
    entries = [[f * ~(a * b) for f, b in zip(row, right)] for row, a in rows]
    return from_rows(A.base_ring(), entries, B.nrows())


def _is_nonzero(f: RingElement) -> bool:
    """To compare a Laurent polynomial with zero, Sage first reads all its terms."""
    is_laurent = isinstance(f.parent(), LaurentPolynomialRing_mpair)
    return bool(f.number_of_terms() if is_laurent else f)


def _density(A: Matrix) -> float:
    return sum(map(_is_nonzero, entries := A.list())) / max(len(entries), 1)


def sparse_product(A: Matrix, B: Matrix) -> Matrix:
    """Return ``A B`` row by row, with no product of a zero (Gustavson)."""
    right = [[(j, g) for j, g in enumerate(row) if _is_nonzero(g)] for row in rows_of(B)]
    rows = []
    for row in rows_of(A):
        rows.append(sums := [A.base_ring().zero()] * B.ncols())
        for f, other in zip(row, right):
            for j, g in other if _is_nonzero(f) else ():
                sums[j] += f * g
    return from_rows(A.base_ring(), rows, B.ncols())


def _unfolded_product(unfolding: Unfolding, A: Matrix, B: Matrix) -> Matrix:
    (A, left), (B, right) = unfolding.up(A), unfolding.up(B.transpose())
    degrees = [_degrees(M)[unfolding.variables :] for M in (A, B)]
    is_packable = A.base_ring().base_ring() is QQ and sum(map(any, zip(*degrees))) == 1
    if is_packable and min(map(max, degrees)) >= PAIRS_PER_TERM:
        rows = zip(rows_of(packed_product(A, B.transpose(), unfolding.variables)), left)
    else:
        rows = zip(rows_of(product(A, B.transpose())), left)
    entries = [[unfolding.down(f, a * b) for f, b in zip(row, right)] for row, a in rows]
    return from_rows(unfolding.original, entries, B.nrows())


def product(A: Matrix, B: Matrix) -> Matrix:
    """Return ``A B`` over any ring, packed if that is faster."""
    ring = A.base_ring()
    if isinstance(ring, RingWithBackend):
        return backend_of(ring).product(A, B)
    if has_variables(ring) and A.ncols() >= LONG_SUM and 4 * _density(A) * _density(B) < 1:
        return sparse_product(A, B)
    unfolding = unfolding_of(ring)
    if unfolding and unfolding.length(A) * unfolding.length(B) >= LONG_SUM**2:
        return _unfolded_product(unfolding, A, B)
    if not (isinstance(ring, MPolynomialRing_libsingular) and ring.base_ring() is QQ):
        return A * B
    pairs = prod(max((f.number_of_terms() for f in M.list()), default=0) for M in (A, B))
    if pairs < LONG_SUM**2:
        return _cleared_product(A, B) if A.ncols() >= LONG_SUM else A * B
    length = prod(a + b + 1 for a, b in zip(_degrees(A), _degrees(B)))
    return packed_product(A, B) if pairs > PAIRS_PER_TERM * length else _cleared_product(A, B)
