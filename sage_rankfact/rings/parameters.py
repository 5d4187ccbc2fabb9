"""Adding parameters to the constants of a ring."""

from __future__ import annotations

from typing import Any

from sage.structure.parent import Parent

from .conversion import algebra_for
from .rebuilding import rebuilt
from .tower import (
    constants_of,
    is_group_algebra,
    is_operator_algebra,
    layers,
    names_of,
    own_names,
    parameter_field,
)


def with_parameters(ring: Parent, names: Any) -> Parent:
    """
    Return the ring like ``ring`` whose field of constants has these ``names`` as parameters.

    A variable of that name becomes a parameter. A field of fractions counts as constants.
    """
    ring = algebra_for(ring) or ring
    constants = constants_of(ring)
    K = parameter_field(constants, names)
    for layer in layers(ring):
        is_rigid = is_operator_algebra(layer) or is_group_algebra(layer)
        if is_rigid and (lost := set(own_names(layer)) & set(names_of(K))):
            raise ValueError(f"{min(lost)} is a generator of {layer}, so it cannot be a parameter")
    return ring if K is constants else rebuilt(ring, K, names_of(K), {})
