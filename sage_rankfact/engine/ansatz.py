"""
Undetermined coefficients over any field: find the support modulo a prime, solve, and verify.

The columns of a system are shifted copies of a few sparse vectors, as in a Macaulay or a Toeplitz
matrix. An image in a finite field shows which of them are needed, and as many equations. Only that
square system is solved over the field itself. Independence in the image is a proof, and so is the
product with all equations; an unlucky image costs another one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from .dense import eliminated
from .residues import residues
from .seeding import seeded_by
from .square_systems import Pattern, solver_of

#: The number of a vector, and what is added to its keys.
Column = tuple[int, int]

#: Coefficients by their columns. None of them is zero.
Combination = dict[Column, RingElement]


class Image(NamedTuple):
    """A system over a finite field, with its reduced echelon form ``E``."""

    equations: Sequence[int]
    columns: Sequence[Column]
    matrix: Matrix
    E: Matrix
    pivots: list[int]


class Ansatz:
    """Linear combinations over ``K`` of shifts of some ``vectors``, whose keys are integers."""

    def __init__(self, K: Parent, vectors: Sequence[Mapping[int, RingElement]]) -> None:
        self._solver, self.keys = solver_of(K), [list(vector) for vector in vectors]
        given = [list(vector.values()) for vector in vectors]
        cleared = list(map(self._solver.cleared, given))
        self._values = [c for values, _ in cleared for c in values]
        self._scales = [scale for _, scale in cleared]
        self._starts = [0, *accumulate(map(len, vectors))]
        self._random = seeded_by(self._values)
        self._images = self._reductions()
        self._image = next(self._images)

    def _reductions(self) -> Iterator[tuple[Parent, Sequence[RingElement]]]:
        K, domain = self._solver.field, self._solver.domain
        while K.is_finite():
            yield K, self._values
        is_plain = domain is K or domain is ZZ
        for F, residue in residues(K if is_plain else domain.fraction_field(), self._random):
            with suppress(ZeroDivisionError):
                yield F, list(map(residue, self._values))

    def avoids_swell(self) -> bool:
        """Return whether the work follows the size of a solution."""
        return self._solver.avoids_swell(self._values)

    def equations(self, columns: Sequence[Column]) -> list[int]:
        """Return the keys that occur in these columns."""
        return sorted({key + shift for i, shift in columns for key in self.keys[i]})

    def _pattern(self, equations: Sequence[int], columns: Sequence[Column]) -> Pattern:
        rows = {key: i for i, key in enumerate(equations)}
        places = [
            (rows[key + shift], j, k)
            for j, (i, shift) in enumerate(columns)
            for k, key in enumerate(self.keys[i], self._starts[i])
            if key + shift in rows
        ]
        return Pattern(len(equations), len(columns), places)

    def integral_matrix(self, equations: Sequence[int], columns: Sequence[Column]) -> Matrix:
        """Return the system with its denominators cleared, vector by vector."""
        domain = self._solver.domain
        return self._pattern(equations, columns).filled(domain, self._values, domain is not ZZ)

    def image(self, equations: Sequence[int], columns: Sequence[Column]) -> Image:
        """Return the system over a finite field, up to a factor in each column, and its echelon form."""
        M = self._pattern(equations, columns).filled(*self._image)
        return Image(equations, columns, M, *eliminated(M))

    def _lifted(self, image: Image, targets: Sequence[int]) -> list[Combination] | None:
        """Write the columns in the places ``targets`` by the pivots, or find the image unlucky."""
        X, solver = image.E.matrix_from_columns(targets), self._solver
        needed = [k for k in range(len(image.pivots)) if X[k : k + 1]]
        places, wanted = [image.pivots[k] for k in needed], [image.columns[j] for j in targets]
        used, X, bottom = [image.columns[j] for j in places], X.matrix_from_rows(needed), 1
        if not solver.field.is_finite():
            rows = eliminated(image.matrix.matrix_from_columns(places).transpose())[1]
            square = [image.equations[i] for i in rows]
            system, X = (
                self._pattern(square, [*used, *wanted]),
                matrix(solver.domain, 0, len(wanted)),
            )
            try:
                X, bottom = solver.solution(system, self._values, self._random) if used else (X, 1)
            except ZeroDivisionError:
                return None
            rest = sorted(set(image.equations) - set(() if solver.guesses else square))
            left, right = (self.integral_matrix(rest, part) for part in (used, wanted))
            if bottom * right != left * (X.sparse_matrix() if left.is_sparse() else X):
                return None
        return [
            {
                column: solver.quotient(c * self._scales[column[0]], bottom * self._scales[target])
                for column, c in zip(used, X[:, t].list())
                if c
            }
            for t, (target, _) in enumerate(wanted)
        ]

    def solution(
        self, equations: Sequence[int], unknowns: Sequence[Column], targets: Sequence[Column]
    ) -> list[Combination] | None:
        """Write each target by the first possible ``unknowns``. ``None`` only holds for an image."""
        while True:
            image, n = self.image(equations, [*unknowns, *targets]), len(unknowns)
            if image.pivots and image.pivots[-1] >= n:
                return None
            if (found := self._lifted(image, range(n, n + len(targets)))) is not None:
                return found
            self._image = next(self._images)

    def dependences(
        self, columns: Sequence[Column], choose: Callable[[list[int]], list[int]] = list
    ) -> dict[Column, Combination]:
        """
        Write each column that depends on earlier ones by those of them that do not.

        Of the places of such columns, the caller may ``choose`` some.
        """
        places, equations = {column: j for j, column in enumerate(columns)}, self.equations(columns)
        while True:
            image = self.image(equations, columns)
            free = choose(sorted(set(range(len(columns))) - set(image.pivots)))
            found = self._lifted(image, free) if free else []
            if found is not None and all(places[c] < j for j, x in zip(free, found) for c in x):
                return {columns[j]: combination for j, combination in zip(free, found)}
            self._image = next(self._images)
