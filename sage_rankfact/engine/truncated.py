"""
Groebner bases of commutative modules, up to a budget.

Singular counts no steps, but it can stop at a degree. So the degree is raised in rounds, until
the basis is complete or outweighs the budget. For modules that are not graded, Singular's bound
is unusable; rows therefore become polynomials, linear in one heavy variable for each column.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from . import singular
from .backends import backend_of, from_rows, rows_of
from .brevity import has_brief_basis
from .covers import cover_of, free_ring
from .singular import Row

#: The degree of the variable of a column. No round reaches a product of two.
HEAVY = 1000


class PartialBasis(NamedTuple):
    """Generators of a module. What they reduce to zero lies in it; if ``is_complete``, nothing else."""

    rows: Matrix
    is_complete: bool

    #: Whether coefficients on the way grew far longer than the given ones.
    has_swelled: bool = False


def _words(c: RingElement) -> int:
    if c.parent() is QQ or c.parent() is ZZ:
        return 1 + (c.numerator().nbits() + c.denominator().nbits()) // 64
    return 1 if c.parent().is_finite() else 1 + len(str(c)) // 10


def weight(polynomials: Iterable[RingElement]) -> int:
    """Return about how many machine words the coefficients take, judging by the outer ones."""
    lists = (f.coefficients() for f in polynomials if f)
    return sum(len(c) * max(_words(c[0]), _words(c[-1])) for c in lists)


def weight_of(A: Matrix) -> int:
    """Return the :func:`weight` of a matrix over a commutative ring."""
    return weight(map(cover_of(A.base_ring()).up, A.list()))


def _longest(polynomials: Iterable[RingElement]) -> int:
    return max(_words(f.lc()) for f in polynomials)


def _rounds(ring: Parent, generators: Row, budget: int) -> tuple[Row, bool, bool]:
    def top(polynomials: Sequence[RingElement]) -> int:
        return max(f.degree() for f in polynomials) - HEAVY

    degree = top(sorted(generators, key=lambda f: f.degree())[:2])
    basis, step, leads = generators, 1, None
    has_swelled = False
    while degree < HEAVY:
        found = singular.call("std", ring, ring.ideal(basis), degree_bound=HEAVY + degree)
        # Singular may drop an element along with the pair that would have replaced it.
        lost = singular.call("reduce", ring, ring.ideal(generators), ring.ideal(list(found)))
        basis, before = [f for f in (*found, *lost) if f], leads
        leads = {f.lt() if ring.base_ring() is ZZ else f.lm() for f in basis}
        has_swelled = has_swelled or _longest(basis) > 2 * _longest(generators) - 1
        if leads == before and degree >= 2 * top(basis) and not any(lost):
            return basis, True, has_swelled
        if weight(basis) > budget:
            break
        if leads == before:
            degree, step = max(min(degree + step, 2 * top(basis)), degree + any(lost)), 2 * step
        else:
            degree, step = min(degree, top(basis)) + 1, 1
    return basis, False, has_swelled


def _in_rounds(ring: Parent, rows: Sequence[Row], budget: int) -> tuple[list[Row], bool, bool]:
    width, n = len(rows[0]), ring.ngens()
    order = TermOrder("wdegrevlex", (HEAVY,) * width + (1,) * n)
    linear = free_ring(ring.base_ring(), width + n, order)
    units = [tuple(int(i + j == width - 1) for i in range(width)) for j in range(width)]
    generators = [
        linear({(*unit, *e): c for unit, f in zip(units, row) for e, c in f.dict().items()})
        for row in rows
    ]
    basis, is_complete, has_swelled = _rounds(linear, generators, budget)

    def row_of(f: RingElement) -> Row:
        parts: dict[tuple[int, ...], dict] = {unit: {} for unit in units}
        for exponents, c in f.dict().items():
            e = tuple(exponents)
            parts[e[:width]][e[width:]] = c
        return [ring(terms) if terms else ring.zero() for terms in parts.values()]

    return list(map(row_of, basis)), is_complete, has_swelled


def is_brief(A: Matrix) -> bool:
    """Return whether ``A`` is so small that its Groebner basis needs no budget."""
    cover = cover_of(A.base_ring())
    rows = [list(map(cover.up, row)) for row in rows_of(A)]
    return has_brief_basis(cover.ring, [*rows, *([f] for f in cover.relations)])


def partial_basis(A: Matrix, budget: int) -> PartialBasis:
    """Return a Groebner basis of the rows, or as much of one as ``budget`` words allow."""
    cover, backend = cover_of(A.base_ring()), backend_of(A.base_ring())
    rows = [list(map(cover.up, row)) for row in rows_of(A) if any(row)]
    width, zero = A.ncols(), cover.ring.zero()
    if len(rows) < 2 and not cover.relations or not rows or is_brief(A):
        return PartialBasis(backend.groebner_basis(A), True)
    rows += [
        [f if i == j else zero for j in range(width)] for i in range(width) for f in cover.relations
    ]
    basis, is_complete, has_swelled = _in_rounds(cover.ring, rows, budget)
    lowered = (list(map(cover.down, row)) for row in basis)
    found = from_rows(A.base_ring(), list(filter(any, lowered)), width)
    if is_complete and cover.relations:
        found = backend.groebner_basis(found)
    return PartialBasis(found, is_complete, has_swelled)


def remainders(basis: Matrix, B: Matrix) -> Matrix:
    """Divide the rows of ``B`` by rows that need not be a Groebner basis, and compute none."""
    cover = cover_of(B.base_ring())
    divisors, rows = ([list(map(cover.up, row)) for row in rows_of(M)] for M in (basis, B))
    rest = singular.remainders(cover.ring, list(filter(any, divisors)), rows) if B else rows
    return from_rows(B.base_ring(), [list(map(cover.down, row)) for row in rest], B.ncols())


def quotients(divisors: Matrix, B: Matrix) -> Matrix:
    """Return the multiples of the ``divisors`` that such a division subtracts."""
    cover = cover_of(B.base_ring())
    given, rows = ([list(map(cover.up, row)) for row in rows_of(M)] for M in (divisors, B))
    found = singular.quotients(cover.ring, given, rows)
    return from_rows(B.base_ring(), [list(map(cover.down, row)) for row in found], len(given))
