"""Derivations and shifts: how they are given, act on functions, and pass the variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .._arguments import valid_names
from ..engine.g_algebras import Relation
from ..engine.kinds import has_variables, is_polynomial_ring
from .reading import element_of, is_inexact, standardized


class Action(NamedTuple):
    """The operator ``name`` adds ``step`` to a ``variable``, or differentiates if that is ``None``."""

    name: str
    variable: int
    step: RingElement | None


def read_actions(K: Parent, variables: Sequence[str], table: Any, sign: int) -> list[Action]:
    """Read a dictionary of derivations (``sign`` 0), shifts (1) or delays (-1)."""
    if not isinstance(table or {}, Mapping):
        raise TypeError(f"operators are given as a dictionary such as {{'d': 't'}}, not {table!r}")
    actions = []
    for name, target in (table or {}).items():
        pair = standardized(target) if sign and isinstance(target, (tuple, list)) else [target, 1]
        if len(pair) != 2:
            raise ValueError(f"{name} needs a variable, or a pair of a variable and a step")
        variable, step = pair
        if str(variable) not in variables:
            raise ValueError(f"{name} acts on {variable}, which is not one of the variables")
        if is_inexact(step):
            raise TypeError(f"the step of {name} must be exact, not {step}")
        step = element_of(K, step)
        if not step:
            raise ValueError(f"the step of {name} must not be zero")
        index = variables.index(str(variable))
        actions.append(
            Action(valid_names([name], "generator")[0], index, sign * step if sign else None)
        )
    return actions


def act(function: Any, x: Any, step: Any, times: int = 1) -> Any:
    """Differentiate by ``x``, or add ``step`` to it, a number of ``times``."""
    if not times:
        return function
    home = function.parent()
    if home.is_field() and has_variables(home.base()):
        top, bottom, ring = function.numerator(), function.denominator(), home.base()
        if step is not None:
            return home(
                act(top, ring(x), ring(step), times), act(bottom, ring(x), ring(step), times)
            )
        slope = act(top, ring(x), None) * bottom - top * act(bottom, ring(x), None)
        return act(home(slope, bottom**2), x, None, times - 1)
    if step is None:
        return act(function.derivative(x), x, None, times - 1)
    if is_polynomial_ring(home):
        return home(function(*(y + times * step if y == x else y for y in home.gens())))
    return function.subs({x: x + times * step})


def commutation(K: Parent, n: int, actions: Sequence[Action]) -> list[Relation]:
    """Return the relations between ``n`` variables and the operators that follow them."""
    relations = []
    for d, (_, variable, step) in enumerate(actions, n):
        exponents = tuple(int(i == d and step is not None) for i in range(n + len(actions)))
        rest = ((exponents, K.one() if step is None else step),)
        relations.append(Relation(variable, d, K.one(), rest))
    return relations
