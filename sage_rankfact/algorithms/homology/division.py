"""Syzygies, lifts and one-sided inverses with small answers, on either side."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from sage.arith.functions import LCM_list
from sage.categories.fields import Fields
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import GCD_list
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement

from ...engine import ideals
from ...engine.backends import backend_of, from_rows, identity, rows_of

Pair = tuple[Matrix, Matrix]

#: Of generators with at most this many terms together, none that can be left out is kept.
THOROUGH_TERMS = 150

#: A row with more terms is taken as dense.
SPARSE_TERMS = 14


def terms_in(f: RingElement) -> int:
    """Return the number of terms of a polynomial or an operator; one for anything else."""
    if hasattr(f, "number_of_terms"):
        return f.number_of_terms()
    if hasattr(f, "_parts_of_coefficients"):
        return sum(map(terms_in, f._parts_of_coefficients())) - len(f.exponents())
    return len(f.exponents()) if hasattr(f, "exponents") else int(bool(f))


def _degree(f: RingElement) -> int:
    parts = f._parts_of_coefficients() if hasattr(f, "_parts_of_coefficients") else ()
    return f.degree() + max((part.degree() for part in parts), default=0)


def text_length(f: RingElement) -> int:
    """Return ``len(str(f))``. Sage never frees the text of a polynomial, so over ``QQ`` it is counted."""
    ring = f.parent()
    if not (f and isinstance(ring, MPolynomialRing_libsingular) and ring.base_ring() is QQ):
        return len(str(f))
    names, length = ring.variable_names(), int(f.lc() < 0) - len(" + ")
    for exponents, c in f.dict().items():
        factors = [names[i] if k == 1 else f"{names[i]}^{k}" for i, k in exponents.sparse_iter()]
        if (digits := str(abs(c))) != "1" or not factors:
            factors.append(digits)
        length += len(" + ") + len("*".join(factors))
    return length


def size(entries: Sequence[RingElement]) -> tuple[int, int]:
    """Return a measure of how much there is to read: the degree, then the length as text."""
    degrees = [_degree(f) for f in entries if f and hasattr(f, "exponents")]
    return max(degrees, default=0), sum(
        text_length(f) if terms_in(f) < 50 else 20 * terms_in(f) for f in entries if f
    )


def size_of(*matrices: Matrix) -> tuple[int, int]:
    """Return the :func:`size` of some matrices together."""
    return size([f for A in matrices for f in A.list()])


def _primitive_scale(coefficients: Sequence[RingElement], lead: RingElement) -> RingElement:
    """Return the factor that clears fractions and common factors, and makes ``lead`` positive."""
    K = lead.parent()
    if K is QQ:
        denominator = LCM_list([c.denominator() for c in coefficients])
        return lead.sign() * denominator / GCD_list([c.numerator() for c in coefficients])
    if not isinstance(K, FractionField_generic) or K.base_ring() not in Fields():
        return ~lead
    denominator = reduce(ideals.lcm, {c.denominator() for c in coefficients})
    scale = K(denominator) / reduce(ideals.gcd, {c.numerator() for c in coefficients})
    numerators = [
        (c * scale).numerator() / (c * scale).denominator().lc() for c in (lead, *coefficients)
    ]
    constants = [c for f in numerators for c in K.ring()(f).coefficients()]
    return scale * _primitive_scale(constants, K.ring()(numerators[0]).lc())


def normalized(row: Sequence[RingElement]) -> list[RingElement]:
    """Scale polynomials or operators by one unit, so that their coefficients are simplest."""
    first = next((f for f in row if f), None)
    if first is None or not hasattr(first, "exponents") or first.base_ring() not in Fields():
        return list(row)
    coefficients = [c for f in row if f for c in f.coefficients()]
    lead = first.lc() if hasattr(first, "lc") else coefficients[0]
    scale = _primitive_scale(coefficients, lead)
    return list(row) if scale == 1 else [first.parent()(scale) * f for f in row]


def identity_like(A: Matrix, n: int) -> Matrix:
    """Return the identity matrix of size ``n`` over the ring of ``A``."""
    return identity(A.base_ring(), n)


def swap_sides(A: Matrix) -> Matrix:
    """Turn a question about columns into one about rows, or back."""
    return backend_of(A.base_ring()).involution(A)


def _needed_rows(A: Matrix, modulo: Matrix) -> list[int]:
    """Return the indices of rows that span all of ``A`` ``modulo`` others, with none to spare."""
    backend, pending = backend_of(A.base_ring()), list(range(A.nrows()))
    kept: list[int] = []
    bases = [backend.groebner_basis(modulo)]
    while pending:
        remainders = rows_of(backend.reduce(bases[-1], A.matrix_from_rows(pending)))
        pending = [i for i, remainder in zip(pending, remainders) if any(remainder)]
        if pending:
            kept.append(pending.pop(0))
        if pending:
            bases.append(backend.groebner_basis(bases[-1].stack(A.matrix_from_rows(kept[-1:]))))
    for k in reversed(range(len(kept) - 1)):
        others = bases[k].stack(A.matrix_from_rows(kept[k + 1 :]))
        if backend.contains(others, A.matrix_from_rows([kept[k]])):
            del kept[k]
    return kept


def _tidy(A: Matrix) -> Matrix:
    rows = sorted((normalized(row) for row in rows_of(A) if any(row)), key=size)
    return from_rows(A.base_ring(), rows, A.ncols())


def is_large(A: Matrix) -> bool:
    """Return whether ``A`` has so many terms that a needless Groebner basis could take long."""
    K = A.base_ring().base_ring()
    patience = 10 if K.characteristic() and K.is_finite() else 1  # coefficients cannot swell
    return sum(map(terms_in, A.list())) > patience * THOROUGH_TERMS


def pruned(A: Matrix, modulo: Matrix | None = None, thorough: bool = False) -> Matrix:
    """
    Return small rows that span the same module as those of ``A``, ``modulo`` other rows.

    Some of the generators can have a far worse Groebner basis than all of them, so a
    large matrix may keep rows that could be left out, unless ``thorough`` is set.
    """
    backend, modulo = backend_of(A.base_ring()), A[:0] if modulo is None else modulo
    if not thorough and is_large(A):
        rest = rows_of(backend.normal_form(modulo, A)) if modulo else rows_of(A)
        A = A.matrix_from_rows([i for i, row in enumerate(rest) if any(row)])
        A = backend.fewer_generators(A) if is_large(A) else A
    A = _tidy(A)
    if not thorough and is_large(A):
        return A
    return A.matrix_from_rows(_needed_rows(*backend.in_cover(A, modulo)))


def left_syzygies(A: Matrix) -> Matrix:
    """Return ``N`` whose rows generate the solutions of ``n A = 0``."""
    N = backend_of(A.base_ring()).syzygies(A)
    return N if A.base_ring() in Fields() else pruned(N)


def right_syzygies(A: Matrix) -> Matrix:
    """Return ``N`` whose columns generate the solutions of ``A n = 0``."""
    return swap_sides(left_syzygies(swap_sides(A)))


def small_kernel(A: Matrix, rank: int) -> Matrix | None:
    """Return few generators of a commutative right kernel of this ``rank``, if they are cheap."""
    if rank > 1 and sum(map(terms_in, A.list())) > SPARSE_TERMS * A.nrows():
        return None
    rows = backend_of(A.base_ring()).syzygies(A.transpose())
    if is_large(rows):
        return rows.transpose() if rows.nrows() == rank else None
    return pruned(rows).transpose()


def lift_left(A: Matrix, B: Matrix) -> Matrix | None:
    """Return a small ``X`` with ``X A = B``, or ``None``."""
    backend = backend_of(A.base_ring())
    X = backend.lift(A, B)
    if X is None or size(X.list())[0] == 0:
        return X
    reduced = backend.normal_form(backend.syzygies(A), X)
    rows = [min(pair, key=size) for pair in zip(rows_of(X), rows_of(reduced))]
    return from_rows(A.base_ring(), rows, A.nrows())


def lift_right(A: Matrix, B: Matrix) -> Matrix | None:
    """Return a small ``X`` with ``A X = B``, or ``None``."""
    X = lift_left(swap_sides(A), swap_sides(B))
    return None if X is None else swap_sides(X)


def left_inverse(A: Matrix) -> Matrix | None:
    """Return ``X`` with ``X A = 1``, or ``None``."""
    return lift_left(A, identity_like(A, A.ncols()))


def right_inverse(A: Matrix) -> Matrix | None:
    """Return ``X`` with ``A X = 1``, or ``None``."""
    return lift_right(A, identity_like(A, A.nrows()))


def has_left_inverse(A: Matrix) -> bool:
    """Return whether the rows of ``A`` span the free module."""
    return backend_of(A.base_ring()).contains(A, identity_like(A, A.ncols()))


def has_right_inverse(A: Matrix) -> bool:
    """Return whether the columns of ``A`` span the free module."""
    return has_left_inverse(swap_sides(A))
