"""The three steps of the general Quillen-Suslin algorithm, and the equivalences that follow from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from sage.rings.ideal import Ideal_generic
from sage.structure.element import Matrix, RingElement

from ..._display import Listing, Record
from ...algorithms.quillen_suslin import general
from ...engine import ideals
from ...engine.backends import mapped
from ...engine.covers import Cover, free_copy
from ...engine.state import reproducible
from ...errors import verify
from ...modules.freeness import no_right_inverse, require_free
from ...rings.reading import generators_in
from ...rings.structure import is_polynomial_tower
from ..base import MatrixBase
from .bases import InvertiblePair


class MonicNormalization(Record):
    r"""
    The ``row`` `\sigma(f) U` with a monic first entry, the inverse ``V`` of ``U``, and the
    dictionaries ``forth`` and ``back`` for the change of variables `\sigma` and its inverse.

    EXAMPLES::

        sage: from sage_rankfact import PolynomialMatrix
        sage: PolynomialMatrix([["x*y + 1", "x^2*y", "x*y^2"]]).monic_normalization("y").row[0, 0]
        x*y + y^2 + 1
    """

    _kind = "monic normalization"
    _fields = ("row", "U", "V", "forth", "back")


class LocalCompletion(Record):
    r"""
    Polynomial ``U`` and ``V`` with `f U = (d, 0, \dots, 0)` and `U V = d`, where ``d`` lacks one variable.

    So `(U/d, V)` is a completion of the row `f` wherever `d` is invertible.

    EXAMPLES::

        sage: from sage_rankfact import PolynomialMatrix
        sage: PolynomialMatrix([["y", "x*y + x", "1 - x"]]).horrocks("y", ["x - 1"]).d
        x
    """

    _kind = "local completion"
    _fields = ("U", "V", "d")


class QuillenSuslinMethods(MatrixBase):
    """The methods of :class:`PolynomialMatrix` that single out a variable."""

    def _cover(self) -> Cover:
        if not is_polynomial_tower(self.base_ring()):
            raise NotImplementedError(f"this needs a polynomial ring, not {self.base_ring()}")
        return free_copy(self.base_ring())

    def _variable(self, x: Any) -> RingElement:
        y = self._cover().up(self._scalar(x))
        if y not in y.parent().gens():
            raise ValueError(f"{x} is not a variable of {self.base_ring()}")
        return y

    def _down(self, A: Matrix) -> Matrix:
        return self._like(mapped(self._cover().down, A, self.base_ring()))

    def _row_in(self, variable: Any, monic: bool = True) -> tuple[list[RingElement], RingElement]:
        """Return the entries of a unimodular row, and a variable, in libSingular's ring."""
        entries, y = list(map(self._cover().up, self.list())), self._variable(variable)
        if self.nrows() != 1 or self.ncols() < 3:
            raise ValueError(
                "this needs one row of at least three entries; see unimodular_completion"
            )
        if not self.has_right_inverse():
            raise no_right_inverse(self.plain_matrix())
        if monic and not general.is_monic(entries[0], y):
            raise ValueError(
                f"the first entry must be monic in {variable}; see monic_normalization"
            )
        return entries, y

    def _local(self, entries: list[RingElement], local: general.LocalSolution) -> LocalCompletion:
        U, V = map(self._down, general.local_matrices(entries, local))
        d = self._cover().down(local.d)
        verify(V[:1] == self and d == V * U, "f U = (d, 0, ..., 0), U V = d")
        return LocalCompletion(U, V, d)

    def monic_normalization(self, variable: Any) -> MonicNormalization:
        r"""
        Make the first entry of this unimodular row monic in ``variable``: the first step.

        It changes the other variables, and over the integers it also combines entries.

        ALGORITHM:

        Lemma 1 of [FQ]_.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: f = PolynomialMatrix([["x*y + 1", "x^2*y", "x*y^2"]])
            sage: row, U, V, forth, back = f.monic_normalization("y")
            sage: row[0, 0], f.subs(forth) * U == row
            (x*y + y^2 + 1, True)
        """
        (entries, y), down = self._row_in(variable, monic=False), self._cover().down
        with reproducible():
            row, *changes = general.normalization(entries, y)
        forth, back = ({down(x): down(f) for x, f in zip(y.parent().gens(), c)} for c in changes)
        return MonicNormalization(*map(self._down, (row.B, row.U, row.U_inverse)), forth, back)

    def horrocks(self, variable: Any, ideal: Ideal_generic | Sequence[Any]) -> LocalCompletion:
        r"""
        Complete this unimodular row, whose first entry is monic in ``variable``, near a point.

        INPUT:

        - ``variable`` -- the variable `y`
        - ``ideal`` -- a maximal ideal of the polynomials in the other variables, or its
          generators; any proper ideal will do. The denominator lies outside of it.

        ALGORITHM:

        Horrocks' theorem, Theorem 7 of [FQ]_.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: f = PolynomialMatrix([["y", "x^2 + 1", "x + y"]])
            sage: U, V, d = f.horrocks("y", ["x^2 + 1"])
            sage: (f * U).list() == [d, 0, 0], d % (f[0, 1]) != 0
            (True, True)
        """
        entries, y = self._row_in(variable)
        given = generators_in(self.base_ring(), ideal)
        basis = ideals.groebner_basis(y.parent(), list(map(self._cover().up, given)))
        if any(f.degree(y) > 0 or f.is_unit() for f in basis):
            raise ValueError(f"the ideal must be proper, and free of {variable}")
        with reproducible():
            return self._local(entries, general.horrocks(entries, y, basis))

    def local_completions(self, variable: Any) -> list[LocalCompletion]:
        r"""
        Return results of :meth:`horrocks` whose denominators generate the unit ideal: the local loop.

        ALGORITHM:

        Algorithm 1 of [FQ]_.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: f = PolynomialMatrix([["y", "x^2 + 1", "x + y"]])
            sage: f.base_ring().ideal([local.d for local in f.local_completions("y")]).is_one()
            True
        """
        entries, y = self._row_in(variable)
        with reproducible():
            return Listing(
                [self._local(entries, local) for local in general.local_loop(entries, y)]
            )

    def patch(self, variable: Any, value: Any = 0) -> InvertiblePair:
        r"""
        Glue the :meth:`local_completions` to `(U, V)`, where `f U` is `f` at ``variable = value``.

        ALGORITHM:

        Lemma 2 and Theorem 8 of [FQ]_.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: f = PolynomialMatrix([["y", "x^2 + 1", "x + y"]])
            sage: f * f.patch("y", 2).U
            [      2 x^2 + 1   x + 2]
        """
        (entries, y), value = self._row_in(variable), self._cover().up(self._scalar(value))
        with reproducible():
            row = general.patch(entries, y, general.local_loop(entries, y), value)
        U, V = self._down(row.U), self._down(row.U_inverse)
        verify(self * U == self._at({y: value}) and (V * U).is_one(), "f U = f(value), U V = 1")
        return InvertiblePair(U, V)

    def _at(self, values: Mapping[RingElement, RingElement], A: Matrix | None = None) -> Matrix:
        cover, A = self._cover(), self if A is None else A
        lifted = mapped(cover.up, A, cover.ring)
        return self._down(
            general.substituted(lifted, [values.get(x, x) for x in cover.ring.gens()])
        )

    def equivalence(
        self, values: Mapping[Any, Any], algorithm: str | None = None, check: bool = True
    ) -> InvertiblePair:
        r"""
        Return `(U, V)` with `U V = 1`, where `F U` is this flat system `F` at ``values``.

        So `y = U z` and `z = V y` match the solutions `y` of `F` with the solutions
        `z` of the simpler system. A controller `C z = 0` becomes `C V y = 0`.

        INPUT:

        - ``values`` -- a dictionary from operators to constants or polynomials; a
          delay is removed by setting it to 1
        - ``algorithm``, ``check`` -- as in :meth:`unimodular_completion`

        ALGORITHM:

        Corollaries 3 and 4 of [FQ]_.

        EXAMPLES:

        The system `\dot x(t) + x(t - h) = u(t)` is equivalent to `\dot z + z = v`::

            sage: from sage_rankfact import examples
            sage: F = examples.delayed_integrator()
            sage: U, V = F.equivalence({'delta': 1})
            sage: F * U
            [d + 1    -1]
            sage: matrix([[0, 1]]) * V  # the controller v = 0
            [-delta + 1          1]
        """
        if not isinstance(values, Mapping):
            raise TypeError(f"expected a dictionary from variables to values, not {values!r}")
        cover, given = self._cover(), values
        values = {self._variable(x): cover.up(self._scalar(f)) for x, f in given.items()}
        if len(values) < len(given):
            raise ValueError("a variable is given two values")
        require_free(self._analysis(), "no equivalence: the system is not flat: its module")
        independent = self if self.has_right_inverse() else self.row_module_basis()
        W, X = independent.unimodular_completion(algorithm, check)
        U, V = W * self._at(values, X), self._at(values, W) * X
        if independent is not self and self * U != self._at(values):
            raise ValueError("the equations must be independent; start from row_module_basis()")
        if check:
            verify(self * U == self._at(values) and (U * V).is_one(), "F U = F(values), U V = 1")
        return InvertiblePair(U, V)
