"""Generators of the morphisms between two modules."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from .. import _display as display
from .._limits import enforce
from ..algorithms.structure.coordinates import highest_order, monomial_count, operator_monomials
from ..algorithms.structure.homomorphisms import Ansatz, hom
from ..errors import verify
from ..rings.reading import element_of
from ..rings.structure import is_commutative


def natural_number(value: Any, name: str) -> int:
    """Return an argument that counts something."""
    if value not in ZZ or value < 0:
        raise ValueError(f"{name} must be an integer that is not negative, not {value!r}")
    return int(ZZ(value))


class BoundedMorphisms(display.Listing):
    r"""
    A basis over the constants of the morphisms within some bounds. There may be more beyond them.

    It is a list, with the attributes ``order``, ``degree`` and ``denominator``.

    EXAMPLES::

        sage: from sage_rankfact import OperatorMatrix
        sage: maps = End(OperatorMatrix([["dt^2"]]).presented_module()).gens(order=1, degree=1)
        sage: len(maps), maps.order, maps.degree
        (3, 1, 1)
    """

    _kind = "bounded morphisms"

    def __init__(
        self, items: Sequence[Any], order: int, degree: int, denominator: RingElement
    ) -> None:
        super().__init__(items)
        self.order, self.degree, self.denominator = order, degree, denominator

    def _state(self) -> dict[str, Any]:
        return {"items": list(self), **vars(self)}

    def _heading(self) -> str:
        over = "" if self.denominator == 1 else f", over {display.brief(self.denominator)}"
        return (
            f"{display.count(len(self), 'independent morphism')} up to order {self.order} "
            f"and degree {self.degree}{over}; there may be more beyond this bound"
        )

    def _matrices(self) -> display.Listing:
        return display.Listing([f.matrix() for f in self])

    def __repr__(self) -> str:
        return self._heading() + f"\n{self._matrices()!r}" * bool(self)

    def _latex_(self) -> str:
        return display.latex_lines(
            [display.latex_text(self._heading()), self._matrices()._latex_()]
        )


class HomsetGenerators:
    """The methods of :class:`ModuleHomset` that find its morphisms."""

    @cached_property
    def _solved(self: Any) -> tuple[list[Matrix], Matrix]:
        """The matrices of the generators, and the relations among these."""
        return hom(self.domain()._analysis.R, self.codomain()._analysis.R)

    def _checked(self: Any, matrices: Sequence[Matrix], check: bool) -> list[Any]:
        source, target = self.domain(), self.codomain()
        if check and matrices:
            images = [f for X in matrices for f in (source._analysis.R * X).list()]
            shape = len(matrices) * source._analysis.R.nrows(), target.ngens()
            verify(not target._normal_forms(matrices[0].new_matrix(*shape, images)), "R X = 0")
        return [self.element_class(self, X) for X in matrices]

    def gens(
        self: Any, order: Any = None, degree: Any = None, denominator: Any = 1, check: bool = True
    ) -> Sequence[Any]:
        r"""
        Return morphisms that generate this set as a module, over a commutative ring.

        Over operators the morphisms form only a vector space over the constants, whose dimension
        may be infinite. The result is then a basis of those **within a bound**, and says so; see
        :class:`BoundedMorphisms`.

        INPUT:

        - ``order`` -- over operators, the highest order of an entry (default: that of the
          equations of the codomain)
        - ``degree`` -- over operators, the highest degree of a coefficient, in the variables
          and in the ``functions`` of the algebra (default: 2)
        - ``denominator`` -- with rational coefficients, a function by which these are divided
        - ``check`` -- boolean (default: ``True``); whether to verify that the relations hold

        EXAMPLES::

            sage: from sage_rankfact import OperatorMatrix, PolynomialMatrix
            sage: M = PolynomialMatrix([["x^2"]]).presented_module()
            sage: N = PolynomialMatrix([["x^3"]]).presented_module()
            sage: [f.matrix() for f in Hom(M, N).gens()]
            [[x]]

        The maps that turn solutions of `y' = y` into solutions of `y'' = y`::

            sage: M, N = (OperatorMatrix([[f]]).presented_module() for f in ("dt^2 - 1", "dt - 1"))
            sage: Hom(M, N).gens(order=1, degree=3)
            1 independent morphism up to order 1 and degree 3; there may be more beyond this bound
            [0] [1]
        """
        ring, target = self.domain().base_ring(), self.codomain()._analysis
        if is_commutative(ring):
            if (order, degree, denominator) != (None, None, 1):
                raise TypeError(
                    "over a commutative ring the generators are complete; give no bound"
                )
            return tuple(self._checked(self._solved[0], check))
        order = natural_number(highest_order(target.R) if order is None else order, "the order")
        degree = natural_number(2 if degree is None else degree, "the degree")
        if not (denominator := element_of(ring, denominator)).is_unit():
            raise ValueError(f"the denominator must be invertible in {ring}, unlike {denominator}")
        size = monomial_count(ring, order, degree) * self.domain().ngens() * target.R.ncols()
        enforce("monomials", size, f"a search among {size} monomials")
        monomials = [~denominator * m for m in operator_monomials(ring, order, degree)]
        matrices = Ansatz(self.domain()._analysis.R, target, monomials).kernel()
        return BoundedMorphisms(self._checked(matrices, check), order, degree, denominator)

    @cached_property
    def _module(self: Any) -> Any:
        names = self.domain()._numbered("f", len(self._solved[0]))
        return self.domain()._presented_by(self._solved[1], names)

    def module(self: Any) -> Any:
        r"""
        Return this set as a presented module, over a commutative ring.

        Its generators stand for :meth:`gens`. Calling this set turns an element into a morphism.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: H = End(PolynomialMatrix([["x^2"]]).presented_module())
            sage: H.module().presentation(), H(H.module()("(x + 1)*f1")).matrix()
            ([x^2], [x + 1])
        """
        if not is_commutative(ring := self.domain().base_ring()):
            raise TypeError(
                f"the morphisms over {ring} are only a vector space; see gens(order, degree)"
            )
        return self._module

    def _combination(self: Any, element: Any) -> Matrix:
        """Return the matrix for an element of :meth:`module`."""
        zero = self.zero()._images
        return sum((X * c for X, c in zip(self._solved[0], element._row)), zero)
