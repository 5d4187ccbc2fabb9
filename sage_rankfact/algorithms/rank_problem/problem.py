"""The data of a problem, and all that linear algebra says about it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, reduce
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings import abc
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.structure.element import Expression, Matrix, RingElement, Vector
from sage.structure.parent import Parent

from ..._storage import Storable
from ..._wrapping import constant_matrix
from ...engine.backends import backend_of, from_rows, rows_of
from ...engine.covers import cover_of
from ...engine.kinds import has_variables, require_exact
from ...engine.linear import echelon, kernel_rows
from ...rings.reading import has_formulas, is_inexact, matrix_over, standardized, with_leaves
from .fields import common_field, embedding, field_of_fractions


def augmented(blocks: Sequence[Matrix], field: Parent, nrows: int) -> Matrix:
    """Return the matrix with these blocks in a row, of which there may be none."""
    return reduce(lambda left, right: left.augment(right), blocks, matrix(field, nrows, 0))


def as_matrix(value: Any, field: Parent) -> Matrix:
    """Return a matrix, a vector or a list as a plain exact matrix. Formulas prefer ``field``."""
    value = standardized(value)
    if isinstance(value, (Matrix, Vector)) and isinstance(value.base_ring(), abc.SymbolicRing):
        value = list(map(list, value.rows())) if isinstance(value, Matrix) else list(value)
    if has_formulas(value):
        with suppress(TypeError, ValueError):
            return matrix_over(field, value)
    A = constant_matrix(with_leaves(_algebraic, value))
    require_exact(A.base_ring())
    return A


def _algebraic(value: Any) -> Any:
    if not isinstance(value, Expression) or value.variables():
        return value
    with suppress(TypeError, ValueError):
        if not is_inexact(value):
            return QQbar(value)
    raise TypeError(f"{value} is not an exact algebraic number")


class Problem(Storable):
    """The matrices ``M`` and ``D_i`` over one field, and the ring of the coordinates of ``u``."""

    _kind = "rank problem"

    def __init__(self, M: Matrix, D: Sequence[Matrix], prefix: str = "u") -> None:
        self.m, self.n, self.r = M.nrows(), M.ncols(), len(D)
        for i, Di in enumerate(D):
            if Di.dimensions() != (self.m, self.m):
                raise ValueError(
                    f"D[{i}] must be {self.m} x {self.m}, since M has {self.m} rows, "
                    f"but it is {Di.nrows()} x {Di.ncols()}"
                )
        if any(has_variables(Di.base_ring()) for Di in D):
            raise TypeError("the D_i must be constant; for parameters, use their fraction field")
        self.field = common_field([A.base_ring() for A in (M, *D)])
        cover_of(self.field)
        self.M, *self.D = (
            matrix(self.field, *A.dimensions(), A.list(), immutable=True) for A in (M, *D)
        )
        while any(name.startswith(prefix) for name in self.field.variable_names()):
            prefix += prefix[0]
        self.prefix = prefix
        self.ring = PolynomialRing(self.field, self.m, [f"{prefix}{j + 1}" for j in range(self.m)])

        column_basis, self.pivots = echelon(self.M.transpose())
        self.l = len(self.pivots)
        self.X = column_basis.transpose()
        self.Y = self.M.matrix_from_rows(self.pivots)

    def _state(self) -> dict[str, Any]:
        return {"M": self.M, "D": self.D, "prefix": self.prefix}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return (self.field, self.M.dimensions(), self.M, *self.D)

    @cached_property
    def whole_space(self) -> Subspace:
        """The subspace of all ``u``."""
        return Subspace(self, matrix(self.field, 0, self.m))

    @cached_property
    def kernel_of_q(self) -> Subspace:
        """The subspace of Theorem 1, on which ``Q(u)`` is zero."""
        stacked = matrix(self.field, 0, self.m)
        for block in self.blocks:
            stacked = stacked.stack(block[self.l :])
        return Subspace(self, stacked)

    def space_of(self, rank: int) -> Subspace:
        """Return a subspace that holds the ``u`` at which ``Q`` has this ``rank``."""
        return self.whole_space if rank else self.kernel_of_q

    @cached_property
    def blocks(self) -> list[Matrix]:
        """The ``D_i`` after the change of rows: ``blocks[i] u`` is column ``i`` of P above Q."""
        others = [j for j in range(self.m) if j not in self.pivots]
        X = self.X.matrix_from_rows(others)
        tops = [Di.matrix_from_rows(self.pivots) for Di in self.D]
        return [top.stack(Di.matrix_from_rows(others) - X * top) for Di, top in zip(self.D, tops)]

    def strata(self) -> range:
        """Return the ranks that ``Q(u)`` can have at an admissible ``u``."""
        return range(min(self.m, self.r) - self.l + 1)

    def linear_form(self, coefficients: Sequence[RingElement], indices: Sequence[int]) -> Any:
        """Return the combination of the coordinates ``indices`` of ``u``."""
        terms = (c * self.ring.gen(j) for c, j in zip(coefficients, indices) if c)
        return sum(terms, self.ring.zero())

    def point(self, u: Any, *others: Matrix) -> list[Matrix]:
        """Return ``u`` as a column, and ``others``, over one field that contains the problem's."""
        u = as_matrix(u, self.field)
        if len(u.list()) != self.m or min(u.dimensions()) > 1:
            raise ValueError(f"u must be a vector with {self.m} entries")
        given = [matrix(u.base_ring(), self.m, 1, u.list()), *others]
        rings = [A.base_ring() for A in given if not self.field.has_coerce_map_from(A.base_ring())]
        field = field_of_fractions(common_field(rings)) if rings else self.field
        if self.field.characteristic() and not field.characteristic():
            field = self.field  # fractions are read modulo the characteristic
        embed = embedding(self.field, field)
        return [
            self._embedded(A.change_ring(self.field), field, embed)
            if self.field.has_coerce_map_from(A.base_ring())
            else matrix(field, *A.dimensions(), A.list())
            for A in given
        ]

    @staticmethod
    def _embedded(A: Matrix, field: Parent, embed: Any) -> Matrix:
        if A.base_ring() is field:
            return A
        return matrix(field, *A.dimensions(), [embed(c) for c in A.list()])

    def at(self, u: Matrix) -> tuple[Matrix, Matrix]:
        """Return ``A(u)`` and ``M`` over the field of the column ``u``."""
        field = u.base_ring()
        embed = embedding(self.field, field)
        M, *D = (self._embedded(A, field, embed) for A in (self.M, *self.D))
        return augmented([Di * u for Di in D], field, self.m), M

    def solve(self, u: Matrix) -> tuple[Matrix, Matrix] | None:
        """Return one ``v`` for the column ``u`` and a basis of the kernel, or ``None``."""
        A, M = self.at(u)
        v = backend_of(u.base_ring()).lift(A.transpose(), M.transpose())
        return None if v is None else (v.transpose(), kernel_rows(A).transpose())


class Subspace:
    """
    The problem restricted to the solutions ``u`` of some linear equations.

    The last possible coordinates of ``u`` are the free ones, so the equations are
    a Groebner basis and ``P`` and ``Q`` involve free coordinates only.
    """

    def __init__(self, problem: Problem, equations: Matrix) -> None:
        self.problem = problem
        self._echelon, self._bound = echelon(equations)
        self.free = [j for j in range(problem.m) if j not in self._bound]
        self.dimension = len(self.free)

    def cut(self, forms: Sequence[RingElement]) -> Subspace:
        """Return the subspace on which these linear forms vanish as well."""
        ring = self.problem.ring
        rows = [[f.monomial_coefficient(x) for x in ring.gens()] for f in forms if f]
        if not rows:
            return self
        return Subspace(self.problem, self._echelon.stack(matrix(self.problem.field, rows)))

    @cached_property
    def equations(self) -> list[RingElement]:
        """The linear forms that vanish on the subspace."""
        indices = range(self.problem.m)
        return [self.problem.linear_form(row, indices) for row in rows_of(self._echelon)]

    @cached_property
    def basis(self) -> Matrix:
        """The matrix ``Z`` that gives ``u`` from its free coordinates."""
        Z = matrix(self.problem.field, self.problem.m, self.dimension)
        for k, j in enumerate(self.free):
            Z[j, k] = 1
        for j, row in zip(self._bound, self._echelon.matrix_from_columns(self.free)):
            Z[j] = -row
        return Z

    @cached_property
    def blocks(self) -> list[Matrix]:
        """The blocks of the problem, as functions of the free coordinates."""
        if not self._bound:
            return self.problem.blocks
        return [block * self.basis for block in self.problem.blocks]

    @cached_property
    def coefficients(self) -> Matrix:
        """Each row of P above Q, as the coefficients of its linear forms."""
        return augmented(self.blocks, self.problem.field, self.problem.m)

    @cached_property
    def q_rows(self) -> list[int]:
        """The indices of rows of ``Q`` that span all of them over the field, sparse ones first."""
        terms = Counter(j for j, _ in self.coefficients.nonzero_positions(copy=False))
        candidates = sorted(range(self.problem.l, self.problem.m), key=terms.__getitem__)
        chosen = self.coefficients.matrix_from_rows(candidates)
        return [candidates[k] for k in echelon(chosen.transpose())[1]]

    @cached_property
    def is_hopeless(self) -> bool:
        """Whether a combination of the equations ``A(u) v = M`` reads ``0 = 1`` here."""
        rows = [*range(self.problem.l), *self.q_rows]
        return self.coefficients.matrix_from_rows(rows).rank() < len(rows)

    def rows(self, indices: Sequence[int]) -> Matrix:
        """Return these rows of P above Q, as a matrix of linear forms."""
        form = self.problem.linear_form
        forms = [[form(block.row(j), self.free) for block in self.blocks] for j in indices]
        return from_rows(self.problem.ring, forms, self.problem.r)

    def point(self, free_coordinates: Sequence[RingElement]) -> list[RingElement]:
        """Return the ``u`` with these free coordinates."""
        return list(self.basis * vector(self.problem.field, free_coordinates))
