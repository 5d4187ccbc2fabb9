"""Elements of presented modules."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Matrix, ModuleElement, RingElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from .. import _display as display
from .._storage import Storable
from .._wrapping import wrapped
from ..algorithms.homology.presentations import relations_among
from ..engine.backends import from_rows
from ..rings.reading import element_of
from ..rings.structure import is_commutative


class PresentedModuleElement(Storable, ModuleElement):
    r"""
    A combination of the generators of a module, kept in normal form.

    EXAMPLES::

        sage: from sage_rankfact import OperatorMatrix
        sage: M = OperatorMatrix([["dt", "-t"]]).presented_module('x, u')
        sage: x, u = M.gens()
        sage: t, dt = M.base_ring().gens()
        sage: dt^2 * x == M('t*dt*u + u')
        True
    """

    _kind = "module element"

    def __init__(self, parent: Parent, row: list[RingElement]) -> None:
        ModuleElement.__init__(self, parent)
        self._row = row

    def _state(self) -> dict[str, Any]:
        return {"module": self.parent(), "row": self._row}

    @classmethod
    def _from_state(cls, **state: Any) -> PresentedModuleElement:
        return state["module"](state["row"])

    def _matrix(self) -> Matrix:
        return from_rows(self.base_ring(), [self._row], len(self._row))

    def _in_root(self) -> PresentedModuleElement:
        """Return this element in the outermost module around its own."""
        module, root = self.parent(), self.parent()._root()
        if module is root:
            return self
        return root._reduced((self._matrix() * module._gens_in(root)).list())

    def _add_(self, other: PresentedModuleElement) -> PresentedModuleElement:
        return self.parent()._reduced([f + g for f, g in zip(self._row, other._row)])

    def _neg_(self) -> PresentedModuleElement:
        return self.parent()._reduced([-f for f in self._row])

    def _rmul_(self, scalar: RingElement) -> PresentedModuleElement:
        return self.parent()._reduced([scalar * f for f in self._row])

    def _lmul_(self, scalar: RingElement) -> PresentedModuleElement | None:
        """A left module has no right action, except by scalars that commute with everything."""
        ring = self.base_ring()
        if is_commutative(ring) or all(scalar * x == x * scalar for x in ring.gens()):
            return self._rmul_(scalar)
        raise TypeError(f"this is a left module: write {scalar} on the left")

    def __truediv__(self, scalar: Any) -> PresentedModuleElement:
        ring = self.base_ring()
        return self * element_of(ring, ~element_of(ring, scalar))

    def __bool__(self) -> bool:
        return any(self._row)

    def __hash__(self) -> int:
        return hash(tuple(self._in_root()._row)) if self else 0

    def _richcmp_(self, other: PresentedModuleElement, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._row == other._row) == (op == op_EQ)

    def _repr_(self) -> str:
        return display.combination(self._row, self.parent()._names_of_generators)

    def _latex_(self) -> str:
        return display.combination(self._row, self.parent()._names_of_generators, typeset=True)

    def lift(self) -> Matrix:
        r"""
        Return the coefficients on the generators, as a matrix with one row.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["x", "y"]]).presented_module()(["x + 1", "y"]).lift()
            [1 0]
        """
        return wrapped(self._matrix())

    def annihilator(self) -> Matrix:
        r"""
        Return a column whose entries generate the left ideal that kills this element.

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix
            sage: M = OperatorMatrix([["dt"]]).presented_module('y')
            sage: M('t*y').annihilator()
            [    dt^2]
            [t*dt - 1]
        """
        return wrapped(relations_among(self._matrix(), self.parent()._analysis.basis))

    def is_torsion(self) -> bool:
        r"""
        Return whether a non-zero scalar kills this element.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: M = PolynomialMatrix([["x*y", "x"]]).presented_module()
            sage: M(["y", 1]).is_torsion(), M.gen(0).is_torsion()
            (True, False)
        """
        return not self._matrix() * self.parent()._analysis.parametrization()
