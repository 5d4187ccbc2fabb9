"""
Undo elementary operations, by dividing columns by columns and rows by rows while that pays.

No Groebner basis is computed, and every step removes a share of the terms or lowers a degree.
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.structure.element import Matrix

from ..engine import truncated
from ..engine.backends import identity
from ..engine.products import product
from ..rings.interface import terms_in
from .modular import has_model, modular_image, terms_in_coefficients
from .sizes import THOROUGH_TERMS, terms_in_all
from .tracked import Transformed, added, unchanged

#: A division that lowers no degree must leave at most this share of the terms.
SHARE = 0.85


def _measure(row: Matrix) -> tuple[int, int]:
    return max(f.degree() for f in row.list()), sum(map(terms_in, row.list()))


def _gain(before: Matrix, after: Matrix) -> float:
    """Return how much a row has lost, or zero if that is too little."""
    (degree, terms), (new_degree, new_terms) = _measure(before), _measure(after)
    if (
        new_degree < degree
        and new_terms <= terms / SHARE
        or new_degree <= degree
        and new_terms < SHARE * terms
    ):
        return 1 + terms - SHARE * new_terms
    return 0


def _divisors(A: Matrix, i: int) -> Iterator[list[int]]:
    degree = _measure(A[i : i + 1])[0]
    lower = [j for j in range(A.nrows()) if j != i and 0 <= _measure(A[j : j + 1])[0] <= degree]
    yield from ([j] for j in lower)
    if len(lower) > 1:
        yield lower


def _best_division(A: Matrix) -> tuple[int, list[int]] | None:
    """Return the largest row that a division shrinks modulo a prime, and its best divisors."""
    image = modular_image(A)
    for i in sorted(range(A.nrows()), key=lambda i: _measure(image[i : i + 1]), reverse=True):
        row = image[i : i + 1]
        gains = [
            (_gain(row, truncated.remainders(image.matrix_from_rows(divisors), row)), divisors)
            for divisors in _divisors(image, i)
        ]
        if gains and (best := max(gains, key=lambda pair: pair[0]))[0]:
            return i, best[1]
    return None


def _by_division(A: Matrix) -> tuple[int, Matrix] | None:
    """Return the index of a row, and the multiples of the others that division subtracts from it."""
    if (found := _best_division(A)) is None:
        return None
    i, divisors = found
    quotients = truncated.quotients(A.matrix_from_rows(divisors), A[i : i + 1])
    multiples = quotients * identity(A.base_ring(), A.nrows()).matrix_from_rows(divisors)
    is_lucky = _gain(A[i : i + 1], A[i : i + 1] - product(multiples, A))
    return (i, multiples) if is_lucky else None


def _lower_rows(A: Matrix, most: float) -> Transformed:
    """Lower rows by one another. The search ends once there are more terms than ``most``."""
    found, one = unchanged(A), identity(A.base_ring(), A.nrows())
    while terms_in_all(A) <= most and (step := _by_division(A)):
        lower = added(found, -one[:, step[0]], step[1])
        if has_model(A) and terms_in_coefficients(lower.B) > SHARE * terms_in_coefficients(A):
            break  # the terms have only moved into the coefficients
        found, A = lower, lower.B
    return found


def lowered(A: Matrix) -> Transformed | None:
    """Return a smaller matrix with an isomorphic kernel, if division finds one."""
    if A.nrows() in (0, A.ncols()):
        return None
    found, most = unchanged(A), terms_in_all(A) / SHARE + THOROUGH_TERMS
    while True:
        columns = _lower_rows(found.B.transpose(), most).swapped()
        rows = _lower_rows(columns.B, most)
        if terms_in_all(rows.B) > most:  # this has become a Groebner basis, and undoes nothing
            return None
        if rows.B == A:
            return None
        found = found.then(columns).then(rows)
        if rows.V.is_one():
            return found
