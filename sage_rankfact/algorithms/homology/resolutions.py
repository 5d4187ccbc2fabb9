"""Free resolutions, their shortening, and the modules ``Ext^i(M, D)``."""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.matrix_space import MatrixSpace
from sage.structure.element import Matrix

from ..._progress import progress
from ...engine.backends import backend_of
from ...rings.grading import graded_model
from ...rings.structure import global_dimension_bound
from ..linear import division
from .presentations import relations_among, simplified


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
            self._matrices.append(division.left_syzygies(self._matrices[-1]))
        return self._matrices[i]

    def boundaries(self, i: int) -> Matrix:
        """Return the image in place ``i`` of the dual complex, as rows."""
        return division.swap_sides(self[i])

    def cycles(self, i: int) -> Matrix:
        """Return the kernel in place ``i`` of the dual complex, as rows."""
        if i not in self._cycles:
            progress("resolution", f"computing Ext^{i}")
            after = self.boundaries(i + 1)
            self._cycles[i] = backend_of(after.base_ring()).syzygies(after)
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
        bound = global_dimension_bound(self[1].base_ring()) + 2
        matrices = self.truncated(bound + 1)
        return matrices if len(matrices) <= bound else graded_resolution(self[1])


def graded_resolution(R: Matrix) -> list[Matrix]:
    """
    Return a finite resolution that starts with ``R``.

    The syzygies of a projective module may go on for ever. After homogenizing,
    generators of which none can be left out are minimal, and Hilbert's syzygy
    theorem ends the resolution. Setting the new variable to one keeps it exact.
    """
    graded, factors, back = graded_model(R)
    backend, matrices = backend_of(graded.base_ring()), [R]
    while (graded := division.pruned(backend.syzygies(graded), thorough=True)).nrows():
        matrices.append(back(graded) * factors if len(matrices) == 1 else back(graded))
    return matrices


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
