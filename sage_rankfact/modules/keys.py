"""Keys under which modules are cached."""

from __future__ import annotations

from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..engine.backends import from_rows, rows_of


class RowsKey:
    """A private copy of a matrix that can be the key of a cache, ring included."""

    def __init__(self, A: Matrix) -> None:
        self.matrix = from_rows(A.base_ring(), rows_of(A), A.ncols())
        self.matrix.set_immutable()
        self._key = A.base_ring(), repr(A.base_ring().gens()), A.dimensions(), tuple(A.list())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RowsKey) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


class ModuleKey:
    """A module as the key of a cache. Equal submodules may have different generators."""

    def __init__(self, module: Parent) -> None:
        self.module = module

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ModuleKey) and self.module is other.module

    def __hash__(self) -> int:
        return id(self.module)
