"""
Invertible matrices of polynomials or Laurent polynomials as products of elementary ones.

Euclid's algorithm always ends in one variable, and reducing leading terms decides a 2 x 2 matrix of
polynomials. Otherwise cheap reductions go as far as they can, and :mod:`.patching` does the rest.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.structure.element import Matrix

from ...engine import ideals
from ...engine.backends import column_of, identity
from ...errors import NotFoundError
from ...linalg.cleared import Cleared
from ...linalg.minors import determinant
from ...linalg.torus import length, scaled
from ..quillen_suslin import charts
from ..quillen_suslin.completion import polynomial_completion
from ..quillen_suslin.laurent import polynomial_row
from .patching import monomial_and_word
from .reducer import Reducer, lifted
from .words import Word, conjugated, merged


def _placed(word: Word, columns: list[int]) -> Word:
    return [(columns[i], columns[j], f) for i, j, f in word]


def _laurent_word(row: Matrix, shortcuts: bool) -> Word:
    """Return the word of a completion, in variables in which the row is one of polynomials."""
    ring, (flat, power) = row.base_ring(), polynomial_row(row, True)
    V = polynomial_completion(flat.matrix)[1].block_sum(identity(flat.ring, int(row.ncols() == 2)))
    word, D = elementary_factors(V, shortcuts=shortcuts)
    word = conjugated(word, [flat.ring(~u) for u in D.diagonal()], D.diagonal())
    return [
        (i, j, charts.sheared(column_of(ring, [f]), power, -1)[0, 0])
        for i, j, f in lifted(word, flat)
    ]


def _general_step(reducer: Reducer, shortcuts: bool) -> None:
    """Clear a row, or all rows at once, of a matrix with three rows or more."""
    B, (rows, columns) = reducer.B, reducer.open_block()
    flat = Cleared(B)
    if not ideals.can_factor(flat.ring):
        raise NotImplementedError("Park and Woodburn's algorithm needs a characteristic below 2^29")
    if (len(rows) == 2 or flat.variables <= 2) and (
        not flat.units or determinant(flat.matrix).is_unit()
    ):
        C, word = monomial_and_word(flat.matrix)
        reducer.B = scaled(flat.down_matrix(C), *map(flat.inverses, (flat.rows, flat.columns)))
        reducer.right = lifted(word, flat) + reducer.right
        return
    row = min((B[i, columns] for i in rows), key=length)
    flat = Cleared(row)
    if flat.units or len(columns) == 2:
        word = _laurent_word(row, shortcuts)
    else:
        word = lifted(monomial_and_word(flat.matrix)[1], flat)
    reducer.take_off(_placed(word, columns + sorted(set(range(B.ncols())) - set(columns))))
    reducer.pivot()


def elementary_factors(
    A: Matrix, require_invertible: Callable[[Matrix], Any] = bool, shortcuts: bool = True
) -> tuple[Word, Matrix]:
    """
    Return elementary matrices and a diagonal one, whose product is the invertible ``A``.

    The second argument is shown a shortened copy, whose determinant costs far less.
    """
    reducer, n = Reducer(A), A.nrows()
    torus = reducer.torus
    used = {i for f in A.list() for e in torus.terms(f) for i, k in enumerate(e) if k}
    is_univariate = len(used) <= 1 and (not torus.inverted or used <= set(torus.inverted))
    if shortcuts and n > 2 and not reducer.undo_a_transvection():
        reducer.shorten()
    require_invertible(reducer.B)
    if n == 2 and is_univariate:
        reducer.euclid()
    elif n == 2 and used.isdisjoint(torus.inverted):
        reducer.reduce_leading_terms()
    while not reducer.is_monomial():
        if shortcuts or n == 2:
            reducer.shorten()
        if reducer.is_monomial() or reducer.pivot():
            continue
        if is_univariate:
            reducer.euclid()
            reducer.pivot()
        elif (shortcuts or n == 2) and reducer.try_cheap_steps():
            continue
        elif n > 2:
            _general_step(reducer, shortcuts)
        else:
            raise NotFoundError(
                "no elementary factorization was found: no more terms cancel, and no unit appears; "
                "with one more row and column there is one"
            )
    reducer.sort()
    D = reducer.B
    moved = conjugated(reducer.right, D.diagonal(), list(map(torus.inverse, D.diagonal())))
    return merged(reducer.left + moved), D
