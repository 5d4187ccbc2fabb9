"""Smaller bases of a free module."""

from __future__ import annotations

from collections.abc import Iterator

from sage.structure.element import Matrix

from ..engine.backends import backend_of, from_rows, rows_of
from ..engine.kinds import has_variables, is_field_of_constants
from ..engine.products import product
from ..engine.singular import Row
from ..engine.truncated import PartialBasis
from ..linalg.macaulay import least_lift
from ..linalg.modular import has_model, modular_image, terms_in_coefficients
from ..linalg.sides import swap_sides
from ..linalg.sizes import THOROUGH_TERMS, is_large, normalized, size, size_of, terms_in_all
from ..rings.interface import terms_in
from ..rings.structure import is_commutative, is_polynomial_tower
from .budgets import bounded_basis, budget_for, remainders
from .generators import pruned
from .thresholds import FEW_CELLS, MOST_SHRUNK_TERMS


def _pays(image: Matrix, rows: int) -> bool:
    """Return whether the last ``rows`` lose a degree or a third of their terms, modulo the others."""
    before = image[image.nrows() - rows :]
    after = reduced_by(image[: image.nrows() - rows], before)
    return size_of(after)[0] < size_of(before)[0] or 3 * terms_in_all(after) <= 2 * terms_in_all(
        before
    )


def lowered_by_a_model(A: Matrix, B: Matrix) -> Matrix:
    """Cancel the terms of ``B`` above the degree that a division by ``A`` reaches modulo a prime."""
    if terms_in_coefficients(both := A.stack(B)) > MOST_SHRUNK_TERMS:
        return B
    both = modular_image(both)
    degree = size_of(reduced_by(both[: A.nrows()], both[A.nrows() :]))[0]
    if degree >= size_of(B)[0]:
        return B
    X = least_lift(A, B, FEW_CELLS, matters=lambda _, exponents: sum(exponents) > degree)
    return B if X is None else B - product(X, A)


def reduced_by(A: Matrix, B: Matrix) -> Matrix:
    """Subtract combinations of the rows of ``A`` from those of ``B``; a normal form if that is cheap."""
    if not is_commutative(A.base_ring()):  # even a small matrix can have a huge basis
        return backend_of(A.base_ring()).reduce(A, B)
    if has_model(A.stack(B)):
        return lowered_by_a_model(A, B)
    if terms_in_all(A) > THOROUGH_TERMS and not is_field_of_constants(A.base_ring()):
        return remainders(PartialBasis(A, False), B)
    return remainders(bounded_basis(A, budget_for(A)), B)


def reductions(rows: list[Row]) -> Iterator[tuple[int, Row]]:
    """Reduce rows modulo the others, in place, while that shrinks them. Yield each index and change."""
    ring, width = rows[0][0].parent(), len(rows[0])
    has_images = is_commutative(ring) and has_variables(ring) and is_polynomial_tower(ring)
    improved, image = len(rows) > 1, None
    while improved:
        improved = False
        for i in sorted(range(len(rows)), key=lambda i: size(rows[i]), reverse=True):
            A = from_rows(ring, rows, width)
            if has_images and (terms := sum(map(terms_in, rows[i]))) > THOROUGH_TERMS:
                if terms > MOST_SHRUNK_TERMS:
                    continue
                image = modular_image(A) if image is None else image
                if not _pays(image.delete_rows([i]).stack(image[i : i + 1]), 1):
                    continue
            if (rest := reduced_by(A.delete_rows([i]), A[i : i + 1]).list()) == rows[i]:
                continue
            if size(normalized(rest)) < size(normalized(rows[i])):
                yield i, [f - g for f, g in zip(rest, rows[i])]
                rows[i], improved, image = rest, True, None


def shrunk_rows(Y: Matrix, V: Matrix) -> tuple[Matrix, Matrix]:
    """Shrink the rows of ``Y`` by elementary operations, and keep ``Y V = 1``."""
    if not Y.nrows():
        return Y, V
    ring, rows = Y.base_ring(), rows_of(Y)
    for i, change in reductions(rows):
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
    for _ in reductions(rows) if rows else ():
        pass
    rows = sorted((normalized(row) for row in rows if any(row)), key=size)
    return from_rows(A.base_ring(), rows, A.ncols())


def shrunk_basis(B: Matrix) -> Matrix:
    """Return independent rows that span the same module as those of ``B``, and are no larger."""
    best = shrunk_generators(B)
    if not is_large(best):
        fewest = pruned(bounded_basis(best, budget_for(best)).rows)
        if fewest.nrows() == best.nrows():
            best = min(best, fewest, key=size_of)
    return best
