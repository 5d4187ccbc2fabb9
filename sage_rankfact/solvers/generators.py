"""Minimal generators of a row module, or at least generators with none to spare."""

from __future__ import annotations

from collections.abc import Callable
from math import comb
from random import Random

from sage.structure.element import Matrix

from ..engine.backends import SingularBackend, backend_of, from_rows, rows_of
from ..engine.covers import cover_of
from ..engine.graded import grading_of
from ..engine.kinds import has_variables, is_field_of_constants
from ..engine.linear import echelon
from ..engine.orders import own_order
from ..engine.residues import values_at_random_points
from ..engine.truncated import PartialBasis
from ..linalg.flattening import Flattened
from ..linalg.macaulay import needed_in_their_degrees
from ..linalg.modular import has_model, modular_pair, terms_in_coefficients
from ..linalg.sizes import SPARSE_TERMS, THOROUGH_TERMS, is_large, normalized, size, terms_in_all
from ..linalg.torus import scaled
from ..linalg.unit_pivots import Relations
from ..rings.interface import full_degree, is_rational, leading_function, rational_backend, terms_in
from ..rings.structure import is_commutative, is_polynomial_tower
from .budgets import bounded_basis, budget_for, counts_work, remainders
from .lifts import spans
from .strategies import UNDECIDED, Strategy, Table
from .thresholds import FEW_GENERATORS, MOST_DEGREE_GAP, MOST_GRADED_TERMS


def tidy(A: Matrix) -> Matrix:
    """Return the rows that are not zero, each scaled to be simplest, the smallest first."""
    rows = sorted((normalized(row) for row in rows_of(A) if any(row)), key=size)
    return from_rows(A.base_ring(), rows, A.ncols())


def _independence(A: Matrix, modulo: Matrix) -> Callable[[int, list[int]], bool]:
    """Return a test by the values at a point. Where it holds, others do not span a row."""
    ring = A.base_ring()
    if not (A and is_commutative(ring) and is_polynomial_tower(ring) and has_variables(ring)):
        return lambda i, others: False
    both = Flattened(A.stack(modulo), over_a_field=False).matrix
    values, fixed = next(values_at_random_points(both, Random(0))), range(A.nrows(), both.nrows())

    def is_independent(i: int, others: list[int]) -> bool:
        columns = values.matrix_from_rows([*fixed, *others, i]).transpose()
        return columns.ncols() - 1 in echelon(columns)[1]

    return is_independent


def _needed_rows(
    A: Matrix, modulo: Matrix, basis_of: Callable[[Matrix], PartialBasis]
) -> list[int]:
    """Return the indices of rows that span all of ``A`` ``modulo`` others, with few to spare."""
    pending, kept = list(range(A.nrows())), []  # type: ignore[var-annotated]
    is_independent, bases = _independence(A, modulo), {0: basis_of(modulo)}

    def basis_with(count: int, others: list[int]) -> PartialBasis:
        """Take the first kept rows and some others, going on from the nearest known basis."""
        known = max(k for k in bases if k <= count)
        rows = A.matrix_from_rows([*kept[known:count], *others])
        return basis_of(bases[known].rows.stack(rows)) if rows.nrows() else bases[known]

    while pending:
        if not is_independent(pending[0], kept):
            basis = bases[len(kept)] = basis_with(len(kept), [])
            rest = rows_of(remainders(basis, A.matrix_from_rows(pending)))
            pending = [i for i, remainder in zip(pending, rest) if any(remainder)]
            if not basis.is_complete:
                return kept + pending
        if pending:
            kept.append(pending.pop(0))
    for k in reversed(range(len(kept) - 1)):
        if is_independent(kept[k], kept[:k] + kept[k + 1 :]):
            continue
        others = basis_with(k, kept[k + 1 :])
        if not remainders(others, A.matrix_from_rows([kept[k]])):
            del kept[k]
        elif not others.is_complete:
            break
    return kept


def _by_membership(A: Matrix, modulo: Matrix) -> Matrix:
    """Test each row against the others, by a whole Groebner basis."""
    backend, A = backend_of(A.base_ring()), tidy(A)
    covered = backend.in_cover(A, modulo)

    def basis_of(rows: Matrix) -> PartialBasis:
        return PartialBasis(backend_of(rows.base_ring()).groebner_basis(rows), True)

    return A.matrix_from_rows(_needed_rows(*covered, basis_of))


def _by_bounded_membership(A: Matrix, modulo: Matrix) -> Matrix:
    """Some generators can have a far worse Groebner basis than all of them, so each has a budget."""
    backend = backend_of(A.base_ring())
    if is_large(A):
        rest = rows_of(remainders(bounded_basis(modulo, budget_for(A, modulo)), A) if modulo else A)
        A = A.matrix_from_rows([i for i, row in enumerate(rest) if any(row)])
        if is_large(A) and is_rational(A.base_ring()):
            A = rational_backend(A.base_ring()).fewer_generators(A)
        elif is_large(A) and _has_close_degrees(A) and (grading := grading_of(A)):
            A = min(A, grading.minimal_generators(), key=lambda B: B.nrows())
    if is_large(A := tidy(A)):
        return A
    covered = backend.in_cover(A, modulo)
    budget = budget_for(*covered)
    return A.matrix_from_rows(_needed_rows(*covered, lambda rows: bounded_basis(rows, budget)))


def _has_close_degrees(A: Matrix) -> bool:
    """Return whether the multiples of all rows up to the highest degree have few enough terms."""
    if not (A and counts_work(A)):
        return bool(A)
    rows = [list(filter(None, row)) for row in rows_of(A) if any(row)]
    degrees, n = [max(map(full_degree, row)) for row in rows], cover_of(A.base_ring()).ring.ngens()
    terms, top = [sum(map(terms_in, row)) for row in rows], max(degrees)
    multiples = sum(k * (comb(n + top - d, n) - 1) for k, d in zip(terms, degrees))
    is_close = top - min(degrees) <= MOST_DEGREE_GAP and multiples <= MOST_GRADED_TERMS
    return is_close or max(terms) <= MOST_DEGREE_GAP + 1


def _by_the_grading(A: Matrix, modulo: Matrix) -> Matrix:
    if (grading := grading_of(A := tidy(A))) is None:
        return UNDECIDED
    fewer = grading.minimal_generators()
    return A if fewer.nrows() == A.nrows() else tidy(fewer)


def _has_many_short_rows(A: Matrix, modulo: Matrix) -> bool:
    is_short = not is_large(A) or terms_in_all(A) <= SPARSE_TERMS * A.nrows()
    return A.nrows() > FEW_GENERATORS and counts_work(A) and is_short


def _by_their_relations(A: Matrix, modulo: Matrix) -> Matrix:
    """A row can be dropped if and only if its coefficients in the relations generate the unit ideal."""
    backend, cover, A = backend_of(A.base_ring()), cover_of(A.base_ring()), tidy(A)
    if not bounded_basis(A.stack(modulo), budget_for(A, modulo)).is_complete:
        return UNDECIDED
    relations = Relations(backend.preimage(A, modulo))
    relations.eliminate_all(lambda pivot: (-pivot.column, pivot.fill, pivot.row))
    A, entries = A.matrix_from_rows(relations.columns), relations.rows.values()
    lifted = [*cover.relations, *(cover.up(f.value) for row in entries for f in row.values())]
    if not any(f.constant_coefficient() for f in lifted):
        return A
    one = from_rows(A.base_ring(), [[A.base_ring().one()]], 1)
    columns = (relations.matrix(relations.rows, [j]) for j in relations.columns)
    may_drop = any(not remainders(bounded_basis(C, budget_for(C)), one) for C in columns)
    return _by_bounded_membership(A, modulo) if may_drop else A


def _by_a_model(A: Matrix, modulo: Matrix) -> Matrix:
    """An image says which rows to drop, and only that is then proved."""
    images = modular_pair(A := tidy(A), modulo)
    if terms_in_coefficients(A) > THOROUGH_TERMS and not modulo:
        kept = needed_in_their_degrees(images[0])  # other proofs would be far longer than the rows
    else:
        budget = budget_for(*images)
        kept = _needed_rows(*images, lambda rows: bounded_basis(rows, budget))
    fewer, rest = A.matrix_from_rows(kept), A.delete_rows(kept)
    return fewer if not rest or spans(fewer.stack(modulo), rest) else UNDECIDED


GENERATORS = Table(
    "minimal generators",
    Strategy(
        "modular choice", lambda A, modulo: has_model(A), _by_a_model, "an image modulo a prime"
    ),
    Strategy(
        "graded",
        lambda A, modulo: not modulo and _has_close_degrees(A),
        _by_the_grading,
        "Singular, minbase",
    ),
    Strategy("unit relations", _has_many_short_rows, _by_their_relations, "Nakayama's lemma"),
    Strategy(
        "bounded membership", lambda A, modulo: True, _by_bounded_membership, "Singular, degBound"
    ),
    general=_by_membership,
    source="Singular, std",
)


def reduced_basis(A: Matrix) -> Matrix:
    """Return the reduced Groebner basis of the rows, for the ring's own order if it has a global one."""
    backend, ring = backend_of(A.base_ring()), A.base_ring()
    if counts_work(A) and (order := own_order(ring)) is not None:
        backend = SingularBackend(ring, cover_of(ring, order))
    basis = backend.groebner_basis(A)
    if not (basis and ring.base_ring().is_field()) or is_field_of_constants(ring):
        return basis
    if is_rational(ring):
        places = zip(rows_of(basis), backend.leading_exponents(basis))
        scales = [~leading_function(row[j]) for row, (j, _) in places]
    else:
        cover = backend.cover  # type: ignore[attr-defined]
        scales = [cover.down(cover.ring(~c)) for _, c in backend.leading_terms(basis)]
    return scaled(basis, scales)


def pruned(A: Matrix, modulo: Matrix | None = None, shortcuts: bool = True) -> Matrix:
    """
    Return small rows that span the same module as those of ``A``, ``modulo`` other rows.

    Graded rows of close degrees come back minimal. With shortcuts, other large matrices may keep
    rows to spare.
    """
    return GENERATORS(A, A[:0] if modulo is None else modulo, shortcuts=shortcuts)
