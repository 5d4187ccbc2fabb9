"""What makes the matrix classes behave as Sage matrices that stay in their class."""

from __future__ import annotations

from typing import Any, ClassVar

from sage.matrix.matrix_dense import Matrix_dense
from sage.matrix.matrix_space import MatrixSpace
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.rings.fraction_field import FractionField_generic
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from .._storage import Storable
from .._wrapping import matrix_classes
from .construction import read_matrix
from .inherited import implementation
from .spaces import Space, plain, plain_copy


class MatrixBase(Storable, Matrix_dense, metaclass=InheritComparisonClasscallMetaclass):
    """A dense Sage matrix. A subclass sets ``_kind``, and says which rings it takes."""

    _takes: ClassVar[str]
    _commutative = True
    _public: ClassVar[type[MatrixBase]]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "_kind" in vars(cls) and all(cls._kind != other._kind for other in matrix_classes):
            matrix_classes.append(cls)

    @staticmethod
    def __classcall__(cls: Any, *arguments: Any, **options: Any) -> MatrixBase:
        if hasattr(cls, "_public"):
            if arguments and isinstance(arguments[0], MatrixSpace):
                return type.__call__(cls, *arguments, **options)  # Sage builds an element
            cls = cls._public
        A = read_matrix(arguments, options, cls._ring_of_names, cls._own_ring)
        if not cls._accepts(A.base_ring()):
            raise TypeError(f"{cls.__name__} takes {cls._takes}, not {A.base_ring()}")
        result = cls._wrap(A)
        if options.get("immutable"):
            result.set_immutable()
        return result

    @staticmethod
    def _is_home(ring: Parent) -> bool:
        """Return whether this is the natural class for matrices over ``ring``."""
        raise NotImplementedError

    @classmethod
    def _accepts(cls, ring: Parent) -> bool:
        return cls._is_home(ring)

    @staticmethod
    def _own_ring(ring: Parent) -> Parent:
        """Return the ring that is used in place of the one that a user gave."""
        return ring

    @staticmethod
    def _ring_of_names(names: list[str]) -> Parent:
        """Return the ring for entries that are strings with these names in them."""
        raise NotImplementedError

    @classmethod
    def _class_over(cls, ring: Parent, old_ring: Parent) -> type[MatrixBase] | None:
        """Return the class for a result over ``ring``, or ``None`` for a plain matrix."""
        if ring is old_ring or cls._is_home(ring):
            return cls
        if isinstance(ring, FractionField_generic):
            return None
        return next((other for other in matrix_classes if other._is_home(ring)), None)

    @classmethod
    def _space(cls: Any, ring: Parent, nrows: int, ncols: int) -> Space:
        native = MatrixSpace(ring, nrows, ncols).Element
        return Space(ring, nrows, ncols, implementation=implementation(cls, native))

    @classmethod
    def _wrap(cls, A: Matrix) -> Any:
        space = cls._space(A.base_ring(), A.nrows(), A.ncols())
        result = space.element_class(space, A.list(), False, False)
        if any(A.subdivisions()):
            result.subdivide(*A.subdivisions())
        return result

    def _like(self, value: Any) -> Any:
        """Wrap ``value``, if it is a matrix, as a result computed from this one."""
        if not isinstance(value, Matrix) or value.is_sparse():
            return value
        if isinstance(value, MatrixBase) and isinstance(value.parent(), Space):
            return value
        cls = self._public._class_over(value.base_ring(), self.base_ring())
        result = plain(value) if cls is None else cls._wrap(value)
        if value.is_immutable():
            result.set_immutable()
        return result

    def _state(self) -> dict[str, Any]:
        return {
            "ring": self.base_ring(),
            "shape": self.dimensions(),
            "entries": self.list(),
            "subdivisions": self.subdivisions(),
            "immutable": self.is_immutable(),
        }

    @classmethod
    def _from_state(cls, **state: Any) -> MatrixBase:
        result = cls._wrap(MatrixSpace(state["ring"], *state["shape"])(state["entries"]))
        if any(state["subdivisions"]):
            result.subdivide(*state["subdivisions"])
        if state["immutable"]:
            result.set_immutable()
        return result

    def plain_matrix(self) -> Matrix:
        r"""
        Return a copy of this matrix in Sage's own class for its ring.

        EXAMPLES::

            sage: from sage_rankfact import ConstantMatrix
            sage: type(ConstantMatrix(QQ, [[1, 2]]).plain_matrix())
            <class 'sage.matrix.matrix_rational_dense.Matrix_rational_dense'>
        """
        return plain_copy(self)

    def matrix_space(
        self, nrows: int | None = None, ncols: int | None = None, sparse: bool | None = None
    ) -> MatrixSpace:
        r"""
        Return the space of plain matrices like this one, of another shape if one is given.

        EXAMPLES::

            sage: from sage_rankfact import ConstantMatrix
            sage: ConstantMatrix(QQ, [[1, 2]]).matrix_space(nrows=3)
            Full MatrixSpace of 3 by 2 dense matrices over Rational Field
        """
        nrows = self.nrows() if nrows is None else nrows
        ncols = self.ncols() if ncols is None else ncols
        return MatrixSpace(self.base_ring(), nrows, ncols, sparse=bool(sparse))

    def subs(self, *arguments: Any, **values: Any) -> Matrix:
        r"""
        Substitute in every entry. The ring is kept if the results lie in it.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: R.<x, y> = QQ[]
            sage: A = PolynomialMatrix(R, [[x, y]]).subs(x=1, y=2)
            sage: A, isinstance(A, PolynomialMatrix)
            ([1 2], True)
        """
        result = self.plain_matrix().subs(*arguments, **values)
        if self.base_ring().has_coerce_map_from(result.base_ring()):
            result = result.change_ring(self.base_ring())
        return self._like(result)

    substitute = subs

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return self.transpose()

    @property
    def C(self) -> Matrix:
        """The conjugate."""
        return self.conjugate()

    @property
    def H(self) -> Matrix:
        """The conjugate transpose."""
        return self.conjugate_transpose()
