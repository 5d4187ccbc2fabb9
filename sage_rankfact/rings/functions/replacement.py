"""Substitution in formulas: for names, and for unspecified functions."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from typing import Any

from sage.structure.element import Expression

from .formulas import Formula, formula_of


def _formula(value: Any) -> Formula:
    return formula_of(value if isinstance(value, Expression) else str(value))


class Replacement:
    """
    The ``arguments`` and ``keywords`` of a call of ``subs``.

    They may give values to some ``names`` and ``functions``. Each of these is listed with those of
    the ``generators`` that its value may have.
    """

    def __init__(
        self,
        names: Mapping[str, Sequence[str]],
        functions: Mapping[str, Sequence[str]],
        generators: Sequence[str],
        arguments: Sequence[Any],
        keywords: Mapping[str, Any],
    ) -> None:
        pairs = list(keywords.items())
        for argument in arguments:
            if isinstance(argument, Mapping):
                pairs += argument.items()
            elif isinstance(argument, Expression) and argument.operator() is operator.eq:
                pairs.append((argument.lhs(), argument.rhs()))
            else:
                raise TypeError("give the values as keywords, such as a='t^2', or in a dictionary")
        known = {name: name for name in [*names, *functions]}
        known.update({f"{name}({', '.join(x)})": name for name, x in functions.items()})
        self._functions, self._values = functions, {}
        for key, value in pairs:
            name, formula = known.get(str(_formula(key))), _formula(value)
            if name is None and str(key) not in generators:
                raise ValueError(f"cannot substitute for {key}: the names are {', '.join(known)}")
            if formula == Formula(name or str(key)):
                continue
            complaint = f"cannot substitute {key} = {value}"
            if name is None:
                raise ValueError(
                    f"{complaint}: with functions, values go to parameters and unspecified functions, "
                    "and to variables where no operator occurs"
                )
            if others := formula.names() & set(generators) - {*{**names, **functions}[name]}:
                raise ValueError(f"{complaint}: the value has {min(others)}")
            self._values[name] = formula
        self._variables = self._values.keys() & set(generators)

    def __bool__(self) -> bool:
        return bool(self._values)

    def moves(self, formula: Formula) -> bool:
        """Return whether a variable of ``formula`` gets a value."""
        return not self._variables.isdisjoint(formula.names())

    def _changed(self, f: Formula) -> Formula:
        name = f.head.rstrip("'")
        if name not in self._values or bool(f.operands) != (name in self._functions):
            return f
        places = dict(zip(self._functions.get(name, ()), f.operands))
        value = self._values[name].replaced(lambda g: g if g.operands else places.get(g.head, g))
        if not (order := f.head.count("'")):
            return value
        if not self._values.keys().isdisjoint(places):
            raise ValueError(f"substitute for {name} first, and then for its variable")
        return Formula("diff", (value, *map(Formula, places), Formula(str(order))))

    def __call__(self, value: Any) -> Formula:
        """Return the formula of ``value``, with the values put in."""
        return _formula(value).replaced(self._changed)
