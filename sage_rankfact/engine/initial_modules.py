"""The leading monomials of a row module over a commutative ring, taken in its cover."""

from __future__ import annotations

from sage.structure.element import Matrix

from . import singular
from .backends import rows_of
from .covers import cover_of
from .terms import Exponents


def initial_module(A: Matrix) -> list[tuple[int, Exponents]]:
    """
    Return positions and exponents that generate the leading terms of the rows of ``A``.

    The relations of the ring count as rows. Variables that stand for constants are set to zero,
    so the other monomials are a basis of the quotient over the field of constants.
    """
    cover, width = cover_of(A.base_ring()), A.ncols()
    variables = cover.ring.gens()
    relations = [*cover.relations, *(x for x in variables if not cover.down(x))]
    rows = [list(map(cover.up, row)) for row in rows_of(A)]
    rows += [[f * int(i == j) for j in range(width)] for i in range(width) for f in relations]
    leads = singular.leading_terms(cover.ring, singular.groebner_basis(cover.ring, rows))
    constants = variables[len(variables) - cover.algebraic :]
    leads += [(j, x) for j in range(width) for x in constants]
    return [(j, tuple(f.exponents()[0])) for j, f in leads]
