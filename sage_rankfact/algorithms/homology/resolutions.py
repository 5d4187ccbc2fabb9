"""Free resolutions, their shortening, and the modules ``Ext^i(M, D)``."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ..._progress import progress
from ...engine.backends import backend_of, mapped, rows_of
from ...rings.grading import graded_model, has_integer_polynomials
from ...rings.interface import full_degree
from ...rings.structure import global_dimension_bound
from ..linear import division
from .presentations import evident_inverse, relations_among, simplified


def _syzygies(A: Matrix, pruned: bool = True) -> Matrix:
    """Over the integers, the syzygies of rows that are not homogeneous swell beyond use."""
    if not (A and has_integer_polynomials(A.base_ring())):
        return division.left_syzygies(A) if pruned else backend_of(A.base_ring()).syzygies(A)
    graded, factors, back = graded_model(A)
    N = back(_graded_syzygies(graded, [0] * A.ncols())) * factors
    return division.pruned(N) if pruned else N


class Resolution:
    """
    The matrices ``R_1 = R, R_2, ...`` in which each generates the left syzygies of the last.

    They are computed on demand, and continue with empty matrices.
    """

    def __init__(self, R: Matrix) -> None:
        self._matrices = [MatrixSpace(R.base_ring(), R.ncols(), 0)(0), R]
        self._cycles: dict[int, Matrix] = {}
        self._vanishes: dict[int, bool] = {}

    def __getitem__(self, i: int) -> Matrix:
        while len(self._matrices) <= i:
            step, (q, p) = len(self._matrices) - 1, self._matrices[-1].dimensions()
            progress("resolution", f"step {step}: syzygies of a {q} x {p} matrix")
            self._matrices.append(_syzygies(self._matrices[-1]))
        return self._matrices[i]

    def boundaries(self, i: int) -> Matrix:
        """Return the image in place ``i`` of the dual complex, as rows."""
        return division.swap_sides(self[i])

    def cycles(self, i: int) -> Matrix:
        """Return the kernel in place ``i`` of the dual complex, as rows."""
        if i not in self._cycles:
            progress("resolution", f"computing Ext^{i}")
            self._cycles[i] = _syzygies(self.boundaries(i + 1), pruned=False)
        return self._cycles[i]

    def ext_vanishes(self, i: int) -> bool:
        """Return whether ``Ext^i(M, D)`` is zero."""
        if i not in self._vanishes:
            cycles = self.cycles(i)
            self._vanishes[i] = backend_of(cycles.base_ring()).contains(self.boundaries(i), cycles)
        return self._vanishes[i]

    def ext_generators(self, i: int) -> Matrix:
        """Return cycles that generate ``Ext^i(M, D)``."""
        return division.pruned(self.cycles(i), modulo=self.boundaries(i))

    def ext(self, i: int) -> Matrix:
        """Return a presentation of ``Ext^i(M, D)``, made a left module by the involution."""
        return simplified(relations_among(self.ext_generators(i), self.boundaries(i))).relations

    def first_ext(self, start: int) -> int | None:
        """Return the least ``i >= start`` at which ``Ext^i(M, D)`` is not zero, if there is one."""
        for i in range(start, global_dimension_bound(self[1].base_ring()) + 1):
            if not self[i].nrows():
                break
            if not self.ext_vanishes(i):
                return i
        return None

    def truncated(self, length: int) -> list[Matrix]:
        """Return the first matrices, up to this ``length``, that have a row."""
        matrices: list[Matrix] = []
        while len(matrices) < length and self[len(matrices) + 1].nrows():
            matrices.append(self[len(matrices) + 1])
        return matrices

    def finite(self) -> list[Matrix]:
        """Return a resolution whose last matrix has independent rows."""
        if has_integer_polynomials(self[1].base_ring()) and self[1]:
            return graded_resolution(self[1])
        bound = global_dimension_bound(self[1].base_ring()) + 2
        matrices = self.truncated(bound + 1)
        return matrices if len(matrices) <= bound else graded_resolution(self[1])


def _degrees(H: Matrix, shifts: Sequence[int]) -> list[int]:
    """Return the degrees of homogeneous rows, whose columns have the degrees ``shifts``."""
    return [
        next((full_degree(f) + shift for f, shift in zip(row, shifts) if f), 0)
        for row in rows_of(H)
    ]


def _fewest_over_the_integers(H: Matrix, degrees: Sequence[int]) -> Matrix:
    """
    Return the fewest homogeneous generators of the row module of ``H``.

    Modulo the variables, those of one degree generate an abelian group. Its Smith form shows
    combinations that can be left out, as one of 2 and 3, although none of the rows can.
    """
    ring, relations, result = H.base_ring(), backend_of(H.base_ring()).syzygies(H), H[:0]
    constants = mapped(lambda f: f.constant_coefficient(), relations, ZZ)
    for degree in sorted(set(degrees)):
        indices = [i for i, d in enumerate(degrees) if d == degree]
        rows = H.matrix_from_rows(indices)
        diagonal, _, V = constants.matrix_from_columns(indices).smith_form()
        if spare := diagonal.list().count(1):
            rows = V.inverse_of_unit()[spare:].change_ring(ring) * rows
        result = result.stack(rows)
    return result


def _graded_syzygies(H: Matrix, shifts: Sequence[int]) -> Matrix:
    """Return the fewest homogeneous syzygies of ``H``, whose columns have the degrees ``shifts``."""
    ring = H.base_ring()
    N = division.pruned(backend_of(ring).syzygies(H), thorough=True)
    if ring.base_ring() is not ZZ:
        return N
    return _fewest_over_the_integers(N, _degrees(N, _degrees(H, shifts)))


def graded_resolution(R: Matrix) -> list[Matrix]:
    """
    Return a finite resolution that starts with ``R``.

    The syzygies of a projective module may go on for ever. After homogenizing, Hilbert's syzygy
    theorem still makes some kernel projective, and then its fewest generators are a basis.
    Setting the new variable to one keeps the resolution exact.
    """
    graded, factors, back = graded_model(R)
    matrices, shifts = [R], [0] * R.ncols()
    while (following := _graded_syzygies(graded, shifts)).nrows():
        graded, shifts = following, _degrees(graded, shifts)
        matrices.append(back(graded) * factors if len(matrices) == 1 else back(graded))
    return _cancelled(matrices)


def _cancelled(matrices: Sequence[Matrix]) -> list[Matrix]:
    """Leave out each syzygy that a later relation gives explicitly, and that relation."""
    result = list(matrices)
    for i in range(2, len(result)):
        while pivot := next(
            (
                (r, c, inverse)
                for r, row in enumerate(rows_of(result[i]))
                for c, f in enumerate(row)
                if (inverse := evident_inverse(f)) is not None
            ),
            None,
        ):
            (r, c, inverse), A = pivot, result[i]
            solved = mapped(lambda f: inverse * f, A[r : r + 1], A.base_ring())  # noqa: B023
            result[i] = (A - A[:, c : c + 1] * solved).delete_rows([r]).delete_columns([c])
            result[i - 1] = result[i - 1].delete_rows([c])
            result[i + 1 : i + 2] = [B.delete_columns([r]) for B in result[i + 1 : i + 2]]
    return result[:1] + list(takewhile(lambda A: A.nrows(), result[1:]))


def shortened(matrices: Sequence[Matrix]) -> list[Matrix]:
    """
    Shorten a finite resolution for as long as its last matrix has a right inverse.

    This is Proposition 2 of Fabianska and Quadrat. The last step, to length one,
    adds generators that are zero in the module.
    """
    result = list(matrices)
    while len(result) > 1 and (S := division.right_inverse(result[-1])) is not None:
        result.pop()
        result[-1] = result[-1].augment(S)
        if len(result) > 1:
            before = result[-2]
            result[-2] = before.stack(MatrixSpace(S.base_ring(), S.ncols(), before.ncols())(0))
    return result
