"""The operator algebra of the package for each of Sage's noncommutative polynomial rings."""

from __future__ import annotations

from sage.structure.parent import Parent

from .operator_algebra import OperatorAlgebra
from .ore_algebra import ore_algebra
from .recognition import definition_of


def algebra_for(ring: Parent) -> OperatorAlgebra | None:
    """Return our algebra that is a copy of ``ring``, or ``None`` if ``ring`` is of another kind."""
    if isinstance(ring, OperatorAlgebra):
        return ring
    if (definition := definition_of(ring)) is None:
        return None
    K, names, relations, actions, is_rational = definition
    if not actions:
        return OperatorAlgebra(K, names, relations)
    return ore_algebra(K, names[: -len(actions)], actions, is_rational)
