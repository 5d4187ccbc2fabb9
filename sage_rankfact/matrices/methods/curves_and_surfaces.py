"""A row of polynomials or of fractions as a rational curve or surface."""

from __future__ import annotations

from typing import Any, ClassVar

from sage.rings.ideal import Ideal_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ..._arguments import listed_names, uses_shortcuts
from ..._display import Listing, Record
from ...algorithms.bivariate.roots import is_algebraic
from ...algorithms.bivariate.syzygies import syzygy_basis
from ...algorithms.implicitization import implicit
from ...algorithms.implicitization.incidence import Fibre, image_of
from ...algorithms.linear.denominators import over_one_denominator
from ...algorithms.linear.flattening import Flattened
from ...engine.backends import from_rows, mapped
from ...engine.state import reproducible
from ...engine.terms import terms_of
from ...errors import ObstructionError, verify
from ...rings.ideal import ideal_in
from ...rings.parsing import generators_of
from ..base import MatrixBase
from .geometric_input import bezier_coordinates, read_point
from .geometric_plot import ParametrizationPlot, sampled


class MovingPlanes(Record):
    r"""
    A matrix `M`, linear in the coordinates, and a row of monomials in the parameters.

    On the curve or surface, their product is zero.

    EXAMPLES::

        sage: from sage_rankfact import TransferMatrix
        sage: TransferMatrix([["t", "t^2"]]).moving_planes().monomials
        [1 t]
    """

    _kind = "moving planes"
    _fields = ("M", "monomials")


class LineIntersection(Record):
    r"""
    How many steps along a line a point lies, the point, and the list of its parameters.

    EXAMPLES::

        sage: from sage_rankfact import TransferMatrix
        sage: TransferMatrix([["t", "t^2"]]).line_intersections((3, 0), (0, 1))[0].point
        (3, 9)
    """

    _kind = "line intersection"
    _fields = ("position", "point", "parameters")


def _coordinate_names(given: Any, count: int, is_affine: bool, K: Parent) -> list[str]:
    """Return the names of the coordinates. One name is numbered; defaults avoid those of ``K``."""
    default = {3: "xyw", 4: "xyzw"}.get(count + is_affine, "x")[:count]
    names, taken = listed_names(list(default) if given is None else given), generators_of(K).keys()
    if len(names) == 1 < count:
        names = [f"{names[0]}{i}" for i in range(count)]
    if len(names) != count:
        raise ValueError(f"expected {count} names, one for each coordinate, not {len(names)}")
    if given is None and taken & set(names):
        names = [name.upper() for name in names]
    if clash := taken & set(names):
        raise ValueError(f"{min(clash)} already names a generator of {K}; give other names")
    return names


class _Coordinates(Flattened):
    """Homogeneous coordinates in a ring of their own, and the way of points and forms to and fro."""

    def __init__(self, A: Matrix, is_affine: bool) -> None:
        if min(A.dimensions()) != 1 or not (A or is_affine):
            raise ValueError(
                "a curve or a surface is one row or column of coordinates, not all zero"
            )
        entries = over_one_denominator(A.base_ring().ring(), A.list()) if is_affine else A.list()
        super().__init__(from_rows(entries[0].parent(), [entries], len(entries)))
        if self.variables > 2:
            raise ValueError(
                f"a curve or a surface has at most two parameters, not {self.variables}; "
                "declare constants with parameters="
            )
        self.entries, self._is_affine = self.matrix.list(), is_affine

    def space(self, names: Any) -> Parent:
        """Return the polynomials in the coordinates that the user sees."""
        n, K = len(self.entries) - self._is_affine, self.constants
        return PolynomialRing(K, n, _coordinate_names(names, n, self._is_affine, K))

    def form(self, f: RingElement, space: Parent) -> RingElement:
        """Return a form in that ``space``: if it is affine, with one for the last coordinate."""
        return space({e[: space.ngens()]: self.number(c) for e, c in terms_of(f).items()})

    def number(self, c: RingElement) -> RingElement:
        """Return a constant or an algebraic number for the user."""
        is_own = c.parent() is self.constants or is_algebraic(c.parent())
        return c if is_own else self.constant(c)

    def vector(self, value: Any, name: str, may_be_homogeneous: bool = False) -> list[RingElement]:
        """Read a point or a direction."""
        n = len(self.entries)
        lengths = [n - 1, n] if may_be_homogeneous else [n - 1]
        given = read_point(self.constants, value, lengths, name)
        return [self.up(self.original(x)).constant_coefficient() for x in given]

    def point(self, value: Any) -> list[RingElement]:
        """Read a point, and return homogeneous coordinates."""
        X = [*self.vector(value, "point", not self._is_affine), self.ring.base_ring().one()]
        if not any(X := X[: len(self.entries)]):
            raise ValueError("the homogeneous coordinates of a point are not all zero")
        return X

    def field(self, ring: Any) -> Parent:
        """Read the argument that says where solutions are sought."""
        K = self.ring.base_ring()
        if ring is None:
            return AA if AA.has_coerce_map_from(K) else K
        if ring is self.constants:
            return K
        if is_algebraic(ring) and ring.has_coerce_map_from(K):
            return ring
        raise ValueError(
            f"solutions are sought in {self.constants} or, if they contain it, in AA or QQbar; "
            f"not in {ring}"
        )

    def parameters(self, fibre: Fibre) -> list[Any]:
        """Return numbers for a curve; for a surface, pairs and then polynomials."""
        points = [tuple(map(self.number, point)) for point in fibre[0]]
        return [z if self.variables == 2 else z[0] for z in points] + list(map(self.down, fibre[1]))


class ParametrizationMethods(MatrixBase):
    """The methods for a row of coordinates in one or two parameters."""

    #: Whether the coordinates are fractions. Otherwise the last one is their common denominator.
    _is_affine: ClassVar[bool] = False

    def _coordinates(self) -> _Coordinates:
        return _Coordinates(self.plain_matrix(), self._is_affine)

    @classmethod
    def from_control_points(
        cls, points: Any, weights: Any = None, variables: Any = None, field: Any = None
    ) -> Matrix:
        r"""
        Return the row of coordinates of a Bezier curve or patch.

        A :class:`TransferMatrix` holds the affine coordinates. A :class:`PolynomialMatrix` holds
        their numerators, and then their denominator.

        INPUT:

        - ``points`` -- a list of points for a curve. For a patch, a list of rows of points: of one
          length, or for a triangular patch of lengths that fall to one or rise from one.
          Decimals in strings are exact, and names are symbolic constants.
        - ``weights`` -- (default: all one) a weight for each point, in the same arrangement
        - ``variables`` -- (default: ``t``, or ``s, t``) the names of the parameters. From 0 to 1,
          `s` leads from the first row to the last, and `t` along the rows. In a triangle, `t`
          ends at `1 - s` if the rows get shorter, and at `s` if they get longer.
        - ``field`` -- (default: found from the entries) the field of the coordinates

        EXAMPLES:

        A quarter of a circle::

            sage: from sage_rankfact import PolynomialMatrix, TransferMatrix
            sage: arc = TransferMatrix.from_control_points([(1, 0), (1, 1), (0, 1)], [1, 1, 2]); arc
            [(-t^2 + 1)/(t^2 + 1)        2*t/(t^2 + 1)]
            sage: PolynomialMatrix.from_control_points([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, "0.1")]])
            [       s        t 1/10*s*t        1]
        """
        *P, w = bezier_coordinates(points, weights, variables, field)
        ring = cls._own_ring(w.parent())
        return cls(ring, [[ring(f) / ring(w) for f in P] if cls._is_affine else [*P, w]])

    def mu_basis(self, check: bool = True) -> Matrix:
        r"""
        Return a `\mu`-basis of the curve or surface that has this row as its coordinates.

        Each column holds the coefficients of a moving line or plane, with the constant term last.
        For a curve the degrees are minimal.

        INPUT:

        - ``check`` -- boolean (default: ``True``); whether to certify the basis

        EXAMPLES:

        The circle `(x : y : w) = (1 - t^2 : 2 t : 1 + t^2)`::

            sage: from sage_rankfact import PolynomialMatrix, TransferMatrix
            sage: B = PolynomialMatrix([["1 - t^2", "2*t", "1 + t^2"]]).mu_basis(); B
            [ 1  t]
            [ t -1]
            [-1  t]
            sage: TransferMatrix([["(1 - t^2)/(1 + t^2)", "2*t/(1 + t^2)"]]).mu_basis() == B
            True
        """
        P = self._coordinates()
        with reproducible():
            return self._like(P.down_matrix(syzygy_basis(P.matrix, None, check)))

    def implicit_ideal(
        self, names: Any = None, check: bool = True, algorithm: str | None = None
    ) -> Ideal_generic:
        r"""
        Return the prime ideal of the curve or surface with these coordinates.

        It is homogeneous for a :class:`PolynomialMatrix`, and affine for a :class:`TransferMatrix`.

        INPUT:

        - ``names`` -- names for the coordinates (default: ``x, y`` or ``x, y, z``, followed by
          ``w`` if they are homogeneous; otherwise ``x0, x1, ...``)
        - ``check`` -- boolean (default: ``True``); whether to prove, by substituting the
          coordinates, that the generators vanish
        - ``algorithm`` -- ``'general'`` always eliminates from the :meth:`mu_basis`

        ALGORITHM:

        The equation of a plane curve or a surface is a factor of a determinant of moving planes,
        which is interpolated. Other images, and sparse ones of high degree, need elimination.

        EXAMPLES:

        The twisted cubic::

            sage: from sage_rankfact import PolynomialMatrix, TransferMatrix
            sage: PolynomialMatrix([["t", "t^2", "t^3", "1"]]).implicit_ideal().gens()
            [y^2 - x*z, x*y - z*w, x^2 - y*w]
            sage: TransferMatrix([["t", "t^2", "t^3"]]).implicit_ideal().gens()
            [y^2 - x*z, x*y - z, x^2 - y]
        """
        P, shortcuts = self._coordinates(), uses_shortcuts(algorithm)
        space = P.space(names)
        with reproducible():
            found = implicit.implicit_ideal(P.entries, shortcuts, check)
        return ideal_in(space, [P.form(f, space) for f in found])

    def implicit_equation(
        self, names: Any = None, check: bool = True, algorithm: str | None = None
    ) -> RingElement:
        r"""
        Return the irreducible equation of a plane curve, or of a surface in space.

        It is homogeneous for a :class:`PolynomialMatrix`, and affine for a :class:`TransferMatrix`.
        The arguments are those of :meth:`implicit_ideal`.

        EXAMPLES:

        The Steiner surface, and the folium of Descartes::

            sage: from sage_rankfact import PolynomialMatrix, TransferMatrix
            sage: PolynomialMatrix([["2*s*t", "2*t", "2*s", "s^2 + t^2 + 1"]]).implicit_equation()
            x^2*y^2 + x^2*z^2 + y^2*z^2 - 2*x*y*z*w
            sage: TransferMatrix([["3*t/(1 + t^3)", "3*t^2/(1 + t^3)"]]).implicit_equation()
            x^3 + y^3 - 3*x*y
            sage: PolynomialMatrix([["t", "t^2", "t^3", "1"]]).implicit_equation()
            Traceback (most recent call last):
            ...
            ObstructionError: no single equation: the image is not a hypersurface; see implicit_ideal
        """
        ideal = self.implicit_ideal(names, check, algorithm)
        if ideal.ngens() != 1 or not ideal.gen(0):
            message = "no single equation: the image is not a hypersurface; see implicit_ideal"
            raise ObstructionError(message, ideal)
        return ideal.gen(0)

    def moving_planes(self, names: Any = None, check: bool = True) -> MovingPlanes:
        r"""
        Return a matrix `M` of linear forms whose rows are dependent on the curve or surface.

        The second part of the answer is a row of monomials in the parameters. Its product with
        `M` is a basis of the moving lines or planes with these monomials.

        For a plane curve, and for a rectangular patch with no base points, `M` is square and its
        determinant is a power of the equation. Base points give it more columns, and can make
        the rows dependent off the surface too. The arguments are those of :meth:`implicit_ideal`.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: M, monomials = TransferMatrix([["t^2", "t^3"]]).moving_planes()
            sage: M, monomials, M.det()
            (
            [ 0  y -x]
            [ y -x  0]
            [-x  0  1], [  1   t t^2], x^3 - y^2
            )
        """
        P = self._coordinates()
        space = P.space(names)
        with reproducible():
            M, exponents, _ = image_of(P.entries).planes
        row = from_rows(P.ring, [[P.ring.monomial(*e) for e in exponents]], len(exponents))
        if check:
            planes = mapped(lambda f: f(*P.entries), M, P.ring)
            verify(not row * planes, "monomials M(P) = 0")
        M = mapped(lambda f: P.form(f, space), M, space)
        return MovingPlanes(self._like(M), self._like(P.down_matrix(row)))

    def contains_point(self, point: Any) -> bool:
        r"""
        Return whether a point satisfies the equations of the curve or surface.

        The parameters may lie anywhere, also at infinity. The rank of the :meth:`moving_planes`
        at the point mostly decides, with no need for the equations.

        INPUT:

        - ``point`` -- affine coordinates in the field of constants, or for a
          :class:`PolynomialMatrix` also homogeneous ones. Decimals in strings are exact.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: circle = TransferMatrix([["(1 - t^2)/(1 + t^2)", "2*t/(1 + t^2)"]])
            sage: [circle.contains_point(p) for p in [("0.6", "0.8"), (-1, 0), (1, 1)]]
            [True, True, False]
        """
        P = self._coordinates()
        with reproducible():
            return image_of(P.entries).contains(P.point(point))

    def parameters_of_point(self, point: Any, ring: Any = None) -> list[Any]:
        r"""
        Return all values of the parameters that give a point.

        INPUT:

        - ``point`` -- as for :meth:`contains_point`
        - ``ring`` -- where the values are sought: ``AA``, ``QQbar`` or the field of constants
          (default: ``AA`` if the constants are real, and otherwise their field)

        OUTPUT: a list of numbers for a curve, and of pairs for a surface. Where a whole curve of
        parameters gives the point, as a collapsed edge does, the list ends with its equation.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["t^2 - 2", "t^3 - 2*t"]]).parameters_of_point((0, 0))
            [-1.414213562373095?, 1.414213562373095?]
            sage: cone = TransferMatrix([["s*t", "s*t^2", "s"]])
            sage: [cone.parameters_of_point(p) for p in [(6, 18, 2), (0, 0, 0), (1, 2, 3)]]
            [[(2, 3)], [s], []]
        """
        P = self._coordinates()
        with reproducible():
            return P.parameters(image_of(P.entries).parameters(P.point(point), P.field(ring)))

    def line_intersections(self, point: Any, direction: Any, ring: Any = None) -> list[Any]:
        r"""
        Return where the line ``point + position * direction`` meets the curve or surface.

        The positions are the eigenvalues of the :meth:`moving_planes` along the line. They are
        sought in ``ring``, as in :meth:`parameters_of_point`.

        OUTPUT: a :class:`LineIntersection` for each point, by rising position. Its list of
        parameters is empty if they all lie outside ``ring``, or at infinity.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: bowl = TransferMatrix([["s", "t", "s^2 + t^2"]])
            sage: bowl.line_intersections((0, 1, 3), (1, 0, 0))
            [0] position = -1.414213562373095?
                point = (-1.414213562373095?, 1, 3)
                parameters = [(-1.414213562373095?, 1)]
            [1] position = 1.414213562373095?
                point = (1.414213562373095?, 1, 3)
                parameters = [(1.414213562373095?, 1)]
        """
        P = self._coordinates()
        start, step = P.vector(point, "point"), P.vector(direction, "direction")
        if not any(step):
            raise ValueError("the direction is zero")
        with reproducible():
            crossings = image_of(P.entries).crossings(start, step, P.field(ring))
        return Listing(
            [
                LineIntersection(
                    P.number(c),
                    tuple(P.number(a + c * b if b else a) for a, b in zip(start, step)),
                    P.parameters(fibre),
                )
                for c, fibre in crossings
            ]
        )

    def plot_parametrization(self, *ranges: Any) -> ParametrizationPlot:
        r"""
        Return a picture of the curve or patch, in the plane or in space.

        INPUT:

        - ``ranges`` -- a pair of ends for each parameter, or one pair for all (default: ``(0, 1)``)

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["t^2 - 1", "t^3 - t"]]).plot_parametrization((-1.5, 1.5))
            Plot of a curve in the plane
        """
        P = self._coordinates()
        if not AA.has_coerce_map_from(P.ring.base_ring()):
            raise TypeError(f"a picture needs real coefficients, not those of {P.constants}")
        return ParametrizationPlot(sampled(P.entries, max(P.variables, 1), ranges))
