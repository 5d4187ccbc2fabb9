"""
Membership in a left module up to a degree, at a cost that the degree bounds.

A Groebner basis over a Weyl algebra can take very long, and so can the cofactors that
come with it. After homogenizing, with ``d x = x d + h^2``, a basis can be cut off at a
degree. It then decides whether a row is a sum of multiples of at most that degree.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import isqrt
from typing import NamedTuple

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from . import singular
from .g_algebras import Relation, from_terms, g_algebra
from .singular import Row
from .terms import Exponents, Terms, terms_of

#: A row with so many terms doubles the cost of a reduction.
SHORT = 12


class Graded(NamedTuple):
    """A row and its degree, which is -1 for the zero row."""

    row: Row
    degree: int


class Attempt(NamedTuple):
    """
    The least ``degree`` that suffices, or ``None``. A ``final`` one holds for any bound.

    The work was about the square of ``size``.
    """

    degree: int | None
    size: int
    final: bool


def homogenized_terms(terms: Terms, degree: int) -> dict[Exponents, RingElement]:
    """Raise every term to this ``degree`` by a new, last variable."""
    return {(*e, degree - sum(e)): c for e, c in terms.items()}


def homogenized_relations(relations: Sequence[Relation]) -> tuple[Relation, ...]:
    """Return the relations of a G-algebra with a new, last variable that makes them homogeneous."""
    return tuple(
        Relation(i, j, factor, tuple(homogenized_terms(dict(rest), 2).items()))
        for i, j, factor, rest in relations
    )


class Homogenized:
    """A G-algebra in ``n`` generators and ``h``, with its constants mapped to the field ``F``."""

    def __init__(
        self, n: int, relations: Sequence[Relation], F: Parent, to_field: Callable
    ) -> None:
        mapped = [
            Relation(i, j, to_field(factor), tuple((e, to_field(c)) for e, c in rest))
            for i, j, factor, rest in homogenized_relations(relations)
        ]
        self.ring = g_algebra(F, [f"rankfact_x{i}" for i in range(n + 1)], mapped)
        self._to_field, self._h = to_field, self.ring.gen(n)

    def up(self, row: Sequence[Terms]) -> Graded:
        """Homogenize a row."""
        degree = max((sum(e) for f in row for e in f), default=-1)
        mapped = ({e: self._to_field(c) for e, c in f.items()} for f in row)
        return Graded([from_terms(self.ring, homogenized_terms(f, degree)) for f in mapped], degree)

    def _raised(self, graded: Graded, degree: int) -> Row:
        if not 0 <= graded.degree < degree:
            return graded.row
        power = self._h ** (degree - graded.degree)
        return [power * f for f in graded.row]

    def sum(self, parts: Sequence[Graded]) -> Graded:
        """Add rows of any degrees."""
        if len(parts) == 1:
            return parts[0]
        degree = max(part.degree for part in parts)
        columns = zip(*(self._raised(part, degree) for part in parts))
        return Graded([sum(column[1:], column[0]) for column in columns], degree)

    def product(self, left: Graded, u: Terms, right: Graded) -> Graded:
        """Return the product of a row with one entry, an operator and a row."""
        (middle,), degree = self.up([u])
        factor = left.row[0] * middle
        return Graded([factor * f for f in right.row], left.degree + degree + right.degree)

    def _basis(self, rows: Sequence[Graded], bound: int) -> list[Row]:
        low = [row for row, degree in rows if degree <= bound]
        return singular.groebner_basis(self.ring, low, degree_bound=max(bound, 1))

    def _spans(self, basis: Sequence[Row], targets: Sequence[Graded], degree: int) -> bool:
        if any(target.degree > degree for target in targets):
            return False
        raised = [self._raised(target, degree) for target in targets]
        return not any(map(any, singular.remainders(self.ring, basis, raised)))

    def attempt(self, rows: Sequence[Graded], targets: Sequence[Graded], bound: int) -> Attempt:
        """Try to write the ``targets`` as sums of multiples of degree at most ``bound``."""
        basis = self._basis(rows, bound)
        terms = sum(len(f.exponents()) for row in basis[-1:] for f in row)
        size = isqrt(len(basis) ** 2 * (SHORT + terms) // SHORT)
        if self._spans(basis, targets, bound):
            while bound and self._spans(basis, targets, bound - 1):
                bound -= 1
            return Attempt(bound, size, True)
        top = max([f.degree() for row in basis for f in row if f] + [row.degree for row in rows])
        return Attempt(None, size, bound >= top + max(top, *(t.degree for t in targets)))

    def cofactors(
        self, rows: Sequence[Graded], targets: Sequence[Graded], degree: int
    ) -> list[list[Terms]] | None:
        """Return the multipliers of such sums, with ``h`` set to one, or ``None``."""
        if not self._spans(self._basis(rows, degree), targets, degree):
            return None
        used = [i for i, row in enumerate(rows) if 0 <= row.degree <= degree]
        result: list[list[Terms]] = [[{} for _ in rows] for _ in targets]
        raised = [self._raised(target, degree) for target in targets]
        lifted = singular.cofactors(self.ring, [rows[i].row for i in used], raised, max(degree, 1))
        for multipliers, found in zip(result, lifted):
            for i, f in zip(used, found):
                multipliers[i] = {e[:-1]: c for e, c in terms_of(f).items()}
        return result
