"""The arguments that the methods of several subjects take."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Matrix, Vector

from ..._arguments import require_side, uses_shortcuts
from ...engine.kinds import require_exact
from ...linalg.cleared import Cleared
from ...linalg.flattening import Flattened
from ...linalg.torus import is_laurent
from ...rings.reading import matrix_over, shape_of, standardized
from ...rings.structure import require_stafford_algebra
from ..spaces import plain


def _is_row(value: Any) -> bool:
    """Return whether ``value`` lists entries, and is not one itself."""
    return isinstance(value, (list, Vector))


def operand(A: Matrix, B: Any, side: str, name: str = "B") -> Matrix:
    """Return ``B`` as a plain matrix that can be divided by ``A`` on ``side``."""
    ring = A.base_ring()
    if not shape_of(B):
        B = B.list() if isinstance(B, Vector) else standardized(B)
    if side == "right" and isinstance(B, list) and not any(map(_is_row, B)):
        B = [[f] for f in B]
    if isinstance(B, Matrix) and not ring.has_coerce_map_from(B.base_ring()):
        require_exact(B.base_ring())
        if B.base_ring().characteristic() != ring.characteristic():
            raise TypeError(f"cannot mix entries in {B.base_ring()} with entries in {ring}")
    try:
        B = matrix_over(ring, B)
    except TypeError as error:
        raise TypeError(f"the entries of {name} must lie in {ring}: {error}") from None
    axis, lines = (1, "columns") if side == "left" else (0, "rows")
    needed, given = A.dimensions()[axis], B.dimensions()[axis]
    if given != needed:
        raise ValueError(f"{name} must have as many {lines} as this matrix: {needed}, not {given}")
    return B


def flattened(A: Matrix, side: str = "left") -> Flattened:
    """Return ``A`` in a ring of its own, transposed if ``side`` is the right."""
    require_side(side)
    A = plain(A) if side == "left" else plain(A).transpose()
    return Cleared(A, over_a_field=True) if is_laurent(A.base_ring()) else Flattened(A)


def in_two_variables(A: Matrix, side: str = "left") -> Flattened:
    flat = flattened(A, side)
    if flat.variables > 2:
        raise NotImplementedError(f"this needs at most two variables, not {flat.variables}")
    return flat


def stafford_shortcuts(A: Matrix, algorithm: str | None) -> bool:
    """Check the ring, and read the argument ``algorithm``."""
    require_stafford_algebra(A.base_ring())
    return uses_shortcuts(algorithm)
