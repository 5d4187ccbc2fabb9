"""A row of polynomials as a rational curve or surface."""

from __future__ import annotations

from typing import Any

from sage.rings.ideal import Ideal_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ..._arguments import listed_names
from ...algorithms.bivariate.syzygies import syzygy_basis
from ...algorithms.implicitization import implicit
from ...algorithms.linear.flattening import Flattened
from ...engine.covers import free_ring
from ...engine.state import reproducible
from ...errors import ObstructionError, verify
from ...rings.ideal import ideal_in
from ...rings.parsing import generators_of
from ..base import MatrixBase


def _coordinate_names(given: Any, count: int, K: Parent) -> list[str]:
    """Return the names of the coordinates. One name is numbered; defaults avoid those of ``K``."""
    default = {3: "x, y, w", 4: "x, y, z, w"}.get(count, "x")
    names, taken = listed_names(default if given is None else given), generators_of(K).keys()
    if len(names) == 1 < count:
        names = [f"{names[0]}{i}" for i in range(count)]
    if len(names) != count:
        raise ValueError(f"expected {count} names, one for each coordinate, not {len(names)}")
    if given is None and taken & set(names):
        names = [name.upper() for name in names]
    if clash := taken & set(names):
        raise ValueError(f"{min(clash)} already names a generator of {K}; give other names")
    return names


class ParametrizationMethods(MatrixBase):
    """The methods of :class:`PolynomialMatrix` for homogeneous coordinates in one or two parameters."""

    def _coordinates(self) -> Flattened:
        if min(self.dimensions()) != 1 or not self:
            raise ValueError(
                "a curve or a surface is one row or column of coordinates, not all zero"
            )
        flat = Flattened(
            self.plain_matrix() if self.nrows() == 1 else self.plain_matrix().transpose()
        )
        if flat.variables > 2:
            raise ValueError(
                f"a curve or a surface has at most two parameters, not {flat.variables}"
            )
        return flat

    def mu_basis(self, check: bool = True) -> Matrix:
        r"""
        Return a `\mu`-basis of the curve or surface that has this row as homogeneous coordinates.

        Each column holds the coefficients of a moving line or plane. For a curve
        the degrees are minimal.

        INPUT:

        - ``check`` -- boolean (default: ``True``); whether to certify the basis

        EXAMPLES:

        The circle `(x : y : w) = (1 - t^2 : 2 t : 1 + t^2)`::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["1 - t^2", "2*t", "1 + t^2"]]).mu_basis()
            [ 1  t]
            [ t -1]
            [-1  t]
        """
        flat = self._coordinates()
        with reproducible():
            return self._like(flat.down_matrix(syzygy_basis(flat.matrix, None, check)))

    def implicit_ideal(self, names: Any = None, check: bool = True) -> Ideal_generic:
        r"""
        Return the homogeneous prime ideal of the curve or surface with these coordinates.

        It is computed from the :meth:`mu_basis`.

        INPUT:

        - ``names`` -- names for the coordinates (default: ``x, y, w`` or ``x, y, z, w``,
          and otherwise ``x0, x1, ...``)
        - ``check`` -- boolean (default: ``True``); whether to substitute the coordinates

        EXAMPLES:

        The twisted cubic::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["t", "t^2", "t^3", "1"]]).implicit_ideal().gens()
            [y^2 - x*z, x*y - z*w, x^2 - y*w]
        """
        flat = self._coordinates()
        P, K = flat.matrix.list(), flat.constants
        target = PolynomialRing(K, len(P), _coordinate_names(names, len(P), K))
        with reproducible():
            basis = syzygy_basis(flat.matrix, None, check)
            found = implicit.implicit_ideal(P, basis, free_ring(flat.ring.base_ring(), len(P)))
        if check:
            verify(not any(f(*P) for f in found), "f(P) = 0")
        generators = [target({e: flat.constant(c) for e, c in f.dict().items()}) for f in found]
        return ideal_in(target, generators)

    def implicit_equation(self, names: Any = None, check: bool = True) -> RingElement:
        r"""
        Return the homogeneous equation of a plane curve, or of a surface in space.

        The arguments are those of :meth:`implicit_ideal`.

        EXAMPLES:

        The Steiner surface::

            sage: from sage_rankfact import PolynomialMatrix
            sage: PolynomialMatrix([["2*s*t", "2*t", "2*s", "s^2 + t^2 + 1"]]).implicit_equation()
            x^2*y^2 + x^2*z^2 + y^2*z^2 - 2*x*y*z*w
            sage: PolynomialMatrix([["t", "t^2", "t^3", "1"]]).implicit_equation()
            Traceback (most recent call last):
            ...
            ObstructionError: no single equation: the image is not a hypersurface; see implicit_ideal
        """
        ideal = self.implicit_ideal(names, check)
        if ideal.ngens() != 1 or not ideal.gen(0):
            message = "no single equation: the image is not a hypersurface; see implicit_ideal"
            raise ObstructionError(message, ideal)
        return ideal.gen(0)
