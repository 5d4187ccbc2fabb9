"""Modules over rings with inverted elements, analysed over the polynomials themselves."""

from __future__ import annotations

from functools import cached_property
from math import comb

from sage.structure.element import Matrix

from ...engine.backends import column_of
from ...linalg import minors
from ...linalg.cleared import Cleared
from ...linalg.laurent_pivots import Reduction
from ...linalg.minors import FEW_MINORS
from ...linalg.numerators import bivariate_numerators
from ...linalg.torus import is_laurent, torus_of
from ...solvers.clearing import spans_all, stripped
from ...solvers.reduced_minors import column_reduced_minors
from .analysis import Analysis


class LaurentAnalysis(Analysis):
    """Over Laurent polynomials, where projective modules are free (Swan)."""

    def __init__(self, R: Matrix) -> None:
        super().__init__(R)
        torus = torus_of(self.ring)
        self.is_regular, self.length_bound = True, torus.variables + (not torus.base.is_field())

    @cached_property
    def reduction(self) -> Reduction:
        """The relations after elementary operations."""
        return Reduction(self.R).simplify()

    @cached_property
    def _flat(self) -> Cleared:
        return Cleared(self.reduction.rest())

    @cached_property
    def rank(self) -> int:
        """The rank of the module."""
        return self._flat.matrix.ncols() - len(minors.pivots(self._flat.matrix)[0])

    @cached_property
    def is_projective(self) -> bool:
        """Whether the largest minors that are not zero have no common zero on the torus."""
        F, units = self._flat.matrix, self._flat.units
        size = F.ncols() - self.rank
        if size in F.dimensions():
            return not size or spans_all(F.transpose() if size == F.nrows() else F, units)
        if torus_of(self.ring).base.is_field() and comb(max(F.dimensions()), size) <= FEW_MINORS:
            d = minors.gcd_of_minors(F, size)
            return stripped(d, units).is_constant() and all(
                spans_all(column_of(F.base_ring(), column_reduced_minors(M)), units)
                for M in (F, F.transpose())
            )
        polynomial = Analysis(F)
        return polynomial.is_projective or spans_all(polynomial.obstruction, units)

    def has_right_inverse(self) -> bool:
        """Return whether the relations are independent, and the module is projective."""
        return self.has_independent_relations and self.is_projective

    def is_free(self) -> bool:
        """Return whether the module is free."""
        return self.is_projective


class _BivariateAnalysis(Analysis):
    """A projective module is the dual of a kernel, which is free already over polynomials."""

    def is_free(self) -> bool:
        return self.is_projective


def analysis_of(R: Matrix) -> Analysis:
    """Return the analysis of the module that ``R`` presents, of the kind that suits its ring."""
    if is_laurent(R.base_ring()):
        return LaurentAnalysis(R)
    return Analysis(R) if bivariate_numerators(R) is None else _BivariateAnalysis(R)
