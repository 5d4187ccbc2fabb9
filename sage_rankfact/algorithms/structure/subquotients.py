"""Small presentations of what some rows span modulo others, with few Groebner bases."""

from __future__ import annotations

from typing import NamedTuple

from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ... import solvers
from ...engine.backends import backend_of, from_rows, rows_of
from ...engine.covers import cover_of, layers_of
from ...engine.kinds import has_variables
from ...engine.singular import Row
from ...linalg.modular import modular_image
from ...linalg.sizes import THOROUGH_TERMS, is_large, normalized, size
from ...linalg.unit_pivots import simplified
from ...rings.interface import is_rational, terms_in
from ...rings.structure import is_commutative
from ...solvers.budgets import bounded_basis, budget_for
from ...solvers.modular_syzygies import by_a_modular_basis
from .coordinates import left_coordinates_of
from .lowering import row_degrees

#: Entries with so many terms on average are dense.
DENSE_TERMS = 5

#: With so few columns, a Groebner basis is searched for fewer generators.
FEW_COLUMNS = 3

#: Relations swell if, modulo a prime, they have so many times the terms of the input. Plain
#: syzygies are judged by the Groebner basis on the way, which may have twice as many.
SWELLING = 6


class Subquotient(NamedTuple):
    """Rows, and the relations among them."""

    generators: Matrix
    relations: Matrix


def _terms(row: Row) -> int:
    return sum(map(terms_in, row))


def is_plain(ring: Parent) -> bool:
    """Return whether Singular takes the ring as it is: polynomials or operators over a field."""
    if not is_commutative(ring):
        return not is_rational(ring)
    cover = cover_of(ring)
    return has_variables(ring) and not cover.relations and cover.ring.base_ring().is_field()


def _swells(A: Matrix, B: Matrix) -> bool:
    """If dense rows are not forms, Singular may pass through far higher degrees than the syzygies need."""
    ring, entries = A.base_ring(), list(filter(None, A.list() + B.list()))
    if not (is_commutative(ring) and is_plain(ring)) or ring.characteristic():
        return False
    if _terms(entries) < max(THOROUGH_TERMS, DENSE_TERMS * len(entries)):
        return False
    if all(len(set(map(sum, layers_of(ring).terms(f)))) == 1 for f in entries):
        return False
    image = modular_image(A.stack(B))
    backend, given = backend_of(image.base_ring()), _terms(entries)
    if B:
        found = backend.preimage(image[: A.nrows()], image[A.nrows() :])
        return _terms(found.list()) > SWELLING * given
    return _terms(backend.groebner_basis(image).list()) > 2 * SWELLING * given


def preimage(A: Matrix, B: Matrix) -> Matrix:
    """Return rows that generate the ``n`` with ``n A`` in the row module of ``B``."""
    if _swells(A, B) and (N := by_a_modular_basis(A.stack(B))) is not None:
        return N[:, : A.nrows()]
    return backend_of(A.base_ring()).preimage(A, B)


def _by_degrees(A: Matrix, basis: Matrix) -> list[int]:
    """Take the rows with the lowest remainders, and then divide the others by these too."""
    backend, coordinates = backend_of(A.base_ring()), left_coordinates_of(A.base_ring())
    kept, pending = [], list(range(A.nrows()))
    while A := backend.reduce(basis, A):
        rows, degrees = rows_of(A), row_degrees(A)
        least = min(d for d in degrees if d >= 0)
        lowest = sorted(
            (i for i, d in enumerate(degrees) if d == least), key=lambda i: _terms(rows[i])
        )
        families = [{j: f for j, f in enumerate(rows[i]) if f} for i in lowest]
        chosen = [lowest[k] for k in coordinates.independent(families)]
        kept += [pending[i] for i in chosen]
        if not (higher := [i for i, d in enumerate(degrees) if d > least]):
            break
        basis = backend.groebner_basis(basis.stack(A.matrix_from_rows(chosen)))
        A, pending = A.matrix_from_rows(higher), [pending[i] for i in higher]
    return kept


def needed_rows(A: Matrix, basis: Matrix | None = None) -> list[int]:
    """Return the indices of few rows that span all of ``A``, modulo a Groebner ``basis``."""
    basis = A[:0] if basis is None else basis
    if left_coordinates_of(A.base_ring()).field.is_field():
        return _by_degrees(A, basis)
    backend, kept = backend_of(A.base_ring()), []
    for i in sorted(range(A.nrows()), key=lambda i: size(A[i : i + 1].list())):
        if backend.reduce(basis, A[i : i + 1]):
            kept.append(i)
            basis = backend.groebner_basis(basis.stack(A[i : i + 1]))
    return kept


def few_rows(A: Matrix, basis: Matrix | None = None) -> Matrix:
    """Return few small rows with the same span, modulo a Groebner ``basis``."""
    if not is_plain(A.base_ring()):
        return solvers.pruned(A, modulo=basis)
    if basis:
        rest = backend_of(A.base_ring()).reduce(basis, A)
        rows = [min(pair, key=_terms) for pair in zip(rows_of(A), rows_of(rest))]
        A = from_rows(A.base_ring(), rows, A.ncols())
    A = A.matrix_from_rows(needed_rows(A, basis))
    return from_rows(A.base_ring(), list(map(normalized, rows_of(A))), A.ncols())


def fewer_from_a_basis(A: Matrix) -> Matrix:
    """Return ``A``, unless it is small and a Groebner basis shows fewer generators of its rows."""
    if not A.ncols() < A.nrows() or A.ncols() > FEW_COLUMNS or is_large(A):
        return A
    basis = bounded_basis(A, budget_for(A)).rows
    return A if is_large(basis) else min(A, few_rows(basis), key=lambda rows: rows.nrows())


def subquotient(rows: Matrix, modulo: Matrix, basis: Matrix | None = None) -> Subquotient:
    """Present the span of ``rows`` ``modulo`` others, of which a Groebner ``basis`` may be known."""
    basis = backend_of(rows.base_ring()).groebner_basis(modulo) if basis is None else basis
    generators = few_rows(rows, basis)
    among, kept, _ = simplified(few_rows(preimage(generators, modulo)))
    among = among if len(kept) == generators.nrows() else few_rows(among)
    return Subquotient(generators.matrix_from_rows(kept), fewer_from_a_basis(among))
