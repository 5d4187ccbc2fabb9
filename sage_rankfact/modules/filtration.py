"""The purity filtration as a result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from .. import _display as display
from .._storage import Storable, class_of
from .._wrapping import wrapped
from ..algorithms.structure import purity
from ..engine.backends import rows_of
from .homomorphisms import natural_number


class PurityFiltration(Storable, display.Typeset):
    r"""
    The chain `M = t_0 \supseteq t_1 \supseteq \dots` of the largest submodules `t_i` of grade at least `i`.

    The part `t_i / t_{i+1}` is zero, or pure: all its submodules but zero have the grade `i`.
    The filtration unpacks as its :meth:`triangular_system` does.

    EXAMPLES:

    A line with an embedded point::

        sage: from sage_rankfact import PolynomialMatrix
        sage: F = PolynomialMatrix([["x^2"], ["x*y"]]).presented_module('u').purity_filtration(); F
        Purity filtration with 2 parts
          grade 1: u
          grade 2: x*u
        sage: B, X, U = F; B
        [ x|-1]
        [--+--]
        [ 0| y]
        [ 0| x]
    """

    _kind = "purity filtration"

    def __init__(self, module: Any, levels: Sequence[tuple], system: Sequence[Matrix]) -> None:
        self._module, self._levels = module, [purity.Level(*level) for level in levels]
        self._B, self._X, self._U = system

    def _state(self) -> dict[str, Any]:
        levels, system = list(map(tuple, self._levels)), (self._B, self._X, self._U)
        return {"module": self._module, "levels": levels, "system": system}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PurityFiltration) and self._state() == other._state()

    def __iter__(self) -> Iterator[Matrix]:
        return iter(self.triangular_system())

    def _starts(self) -> tuple[list[int], list[int]]:
        """Return the rows and the columns at which the levels start, and their ends."""
        rows = accumulate(level.relations for level in self._levels)
        return [0, *rows], [0, *accumulate(level.generators for level in self._levels)]

    def _generators(self) -> list[tuple[int, Matrix]]:
        starts = self._starts()[1]
        return [(i, self._X[a:b]) for i, a, b in zip(self.grades(), starts, starts[1:])]

    def __repr__(self) -> str:
        lines = [f"Purity filtration with {display.count(len(self._levels), 'part')}"]
        names = self._module._names_of_generators
        for grade, rows in self._generators():
            text = ", ".join(display.combination(row, names) for row in rows_of(rows))
            shown = text if display.is_small(text) else display.count(rows.nrows(), "generator")
            lines.append(f"  grade {grade}: {shown}")
        return "\n".join(lines)

    def _latex_(self) -> str:
        lines = [
            rf"t_{{{grade}}} / t_{{{grade + 1}}} \colon \quad {display.brief_latex(rows)}"
            for grade, rows in self._generators()
        ]
        return display.latex_lines(lines or ["0"])

    def grades(self) -> list[int]:
        r"""
        Return the grades of the parts that are not zero, in ascending order.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: OperatorMatrix([["dx^2", 0], ["dx*dy", 0]]).presented_module().purity_filtration().grades()
            [0, 1, 2]
        """
        return [ZZ(level.grade) for level in self._levels]

    def submodule(self, i: int) -> Any:
        r"""
        Return `t_i`, the largest submodule of grade at least ``i``. The torsion is `t_1`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["x^2"], ["x*y"]]).presented_module('u').purity_filtration()
            sage: F.submodule(2).ambient_gens(), F.submodule(3).is_zero()
            ((x*u,), True)
        """
        i = natural_number(i, "the grade")
        start = sum(level.generators for level in self._levels if level.grade < i)
        return self._module._spanned_by(self._X[start:])

    def parts(self) -> list[Any]:
        r"""
        Return the pure parts as presented modules, one for each of the :meth:`grades`.

        They are presented by the diagonal blocks of the :meth:`triangular_system`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: F = PolynomialMatrix([["x^2"], ["x*y"]]).presented_module().purity_filtration()
            sage: [part.annihilator().gens() for part in F.parts()]
            [[x], [y, x]]
        """
        rows, columns = self._starts()
        names = self._module._fresh_names(columns[-1])
        return [
            self._module._presented_by(self._B[top:bottom, left:right], names[left:right])
            for top, bottom, left, right in zip(rows, rows[1:], columns, columns[1:])
        ]

    def triangular_system(self) -> Any:
        r"""
        Return an :class:`EquivalentSystem` ``(B, X, U)`` whose matrix is upper block triangular.

        Its subdivisions mark the levels, by ascending grade. The unknowns `z = X y` of the last
        level have equations of their own. Each solution of the later levels extends to the one
        before, whose right-hand side always meets its compatibility conditions. Then `y = U z`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: M = PolynomialMatrix([["d1^2", "d1*d2"]]).presented_module()
            sage: print(M.purity_filtration().triangular_system())
            B = [d1 d2|-1]
                [-----+--]
                [ 0  0|d1]
            X = [ 1  0]
                [ 0  1]
                [d1 d2]
            U = [1 0 0]
                [0 1 0]
        """
        B, X, U = map(wrapped, (self._B, self._X, self._U))
        B.subdivide(*(starts[1:-1] for starts in self._starts()))
        return class_of("equivalent system")(B, X, U)

    def isomorphism(self) -> Any:
        r"""
        Return the isomorphism from the module onto that of the :meth:`triangular_system`.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: M = PolynomialMatrix([["x^2"], ["x*y"]]).presented_module('u')
            sage: M.purity_filtration().isomorphism()(M("x*u"))
            z2
        """
        return self._module._onto(self.triangular_system())
