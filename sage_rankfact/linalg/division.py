"""
Undo elementary operations, by dividing columns by columns and rows by rows while that pays.

No Groebner basis is computed, and every step removes a share of the terms or lowers a degree.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sage.structure.element import Matrix

from ..engine import truncated
from ..engine.products import product
from ..rings.interface import terms_in
from .modular import has_model, modular_image, terms_in_coefficients
from .sizes import THOROUGH_TERMS, terms_in_all
from .tracked import Inverted, Operation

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


def _divisions(A: Matrix, most: float) -> Iterator[Operation]:
    """Divide rows by one another while that shrinks them, and all have at ``most`` so many terms."""
    while terms_in_all(A) <= most and (found := _best_division(A)):
        i, divisors = found
        row, others = A[i : i + 1], A.matrix_from_rows(divisors)
        quotients = truncated.quotients(others, row)
        rest = row - product(quotients, others)
        lower = A[:i].stack(rest).stack(A[i + 1 :])
        if not _gain(row, rest):  # the prime was unlucky
            return
        if has_model(A) and terms_in_coefficients(lower) > SHARE * terms_in_coefficients(A):
            return  # the terms have only moved into the coefficients
        yield from ((i, j, -f) for j, f in zip(divisors, quotients.list()))
        A = lower


def lowered(A: Matrix) -> Inverted | None:
    """Return a smaller matrix with an isomorphic kernel, if division finds one."""
    if A.nrows() in (0, A.ncols()):
        return None
    work, most = Inverted(A), terms_in_all(A) / SHARE + THOROUGH_TERMS
    search, (rows, columns) = partial(_divisions, most=most), map(list, map(range, A.dimensions()))
    while True:
        work.on_columns(search, rows, columns)
        has_changed = work.on_rows(search, rows, columns)
        if terms_in_all(work.B) > most:  # this has become a Groebner basis, and undoes nothing
            return None
        if not has_changed:
            return None if work.B == A else work
