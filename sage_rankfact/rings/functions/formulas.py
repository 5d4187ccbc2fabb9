"""Formulas with functions in them, as trees. Nothing is evaluated as Python."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import Any

from sage.misc.parser import Parser
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "negative": 2, "^": 3}
_SYNONYMS = {"ln": "log", "atan": "arctan", "derivative": "diff"}
_PRIME = "rankfact_prime"
_MAY_CALL = re.compile(r"[\w']\s*\(|(\^|\*\*)\s*[^\d\s]")


@dataclass(frozen=True)
class Formula:
    """
    A sign of arithmetic, or the name of a function, as the ``head`` of some ``operands``.

    A name or a whole number is a head alone. A derivative has primes in its head.
    """

    head: str
    operands: tuple[Formula, ...] = ()

    def __add__(self, other: Formula) -> Formula:
        return Formula("+", (self, other))

    def __sub__(self, other: Formula) -> Formula:
        return Formula("-", (self, other))

    def __mul__(self, other: Formula) -> Formula:
        return Formula("*", (self, other))

    def __truediv__(self, other: Formula) -> Formula:
        return Formula("/", (self, other))

    def __neg__(self) -> Formula:
        return Formula("negative", (self,))

    def __pow__(self, other: Formula) -> Formula:
        if self.head == "e" and not self.operands and other.names():
            return Formula("exp", (other,))
        if other.names() or any(other.calls()) or (2 * (k := other.number())) not in ZZ:
            raise NotImplementedError(
                f"cannot read {Formula('^', (self, other))}: an exponent must be an integer or half "
                "of one; write other powers with exp and log"
            )
        if k in ZZ:
            return Formula("^", (self, other))
        root = Formula("sqrt", (self,))
        return root if 2 * k == 1 else root ** whole_number(2 * k)

    def is_call(self) -> bool:
        """Return whether this is the value of a function."""
        return bool(self.operands) and self.head not in _PRECEDENCE

    def parts(self) -> Iterator[Formula]:
        """Yield all formulas in this one, each after its operands. A long sum is a deep tree."""
        found, pending = [], [self]
        while pending:
            found.append(formula := pending.pop())
            pending += formula.operands
        return reversed(found)

    def calls(self) -> Iterator[Formula]:
        """Yield the values of functions that occur, the inner ones first."""
        return (part for part in self.parts() if part.is_call() and part.head != "diff")

    def names(self) -> set[str]:
        """Return the names that occur, other than those of functions."""
        return {
            part.head for part in self.parts() if not part.operands and part.head.isidentifier()
        }

    def depth(self) -> int:
        """Return how deeply the calls are nested."""
        return max((1 + max(map(Formula.depth, call.operands)) for call in self.calls()), default=0)

    def value(self, leaf: Callable[[Formula], Any]) -> Any:
        """Do the arithmetic on the values that ``leaf`` gives to numbers, names and calls."""
        chain, first = [], self
        while first.head in _OPERATIONS:
            chain.append(first)
            first = first.operands[0]
        if first.head == "negative":
            total = -first.operands[0].value(leaf)
        elif first.head == "^":
            total = first.operands[0].value(leaf) ** ZZ(first.operands[1].number())
        else:
            total = leaf(first)
        for link in reversed(chain):
            total = _OPERATIONS[link.head](total, link.operands[1].value(leaf))
        return total

    def number(self) -> Any:
        """Return the value of a formula with no names."""
        return self.value(lambda leaf: QQ(leaf.head))

    def replaced(self, change: Callable[[Formula], Formula]) -> Formula:
        """Apply ``change`` to each part, once its operands are replaced."""
        done: dict[int, Formula] = {}
        for part in self.parts():
            done[id(part)] = change(Formula(part.head, tuple(done[id(f)] for f in part.operands)))
        return done[id(self)]

    def _bracketed(self, below: int) -> str:
        return f"({self})" if self.operands and _PRECEDENCE.get(self.head, 4) < below else str(self)

    def __str__(self) -> str:
        if not self.operands:
            return self.head
        if self.is_call():
            return f"{self.head}({', '.join(map(str, self.operands))})"
        level, first, last = _PRECEDENCE[self.head], self.operands[0], self.operands[-1]
        if self.head == "negative":
            return "-" + first._bracketed(level)
        sign = f" {self.head} " if level == 1 else self.head
        return first._bracketed(level + (level == 3)) + sign + last._bracketed(level + 1)


def whole_number(n: Any) -> Formula:
    """Return an integer as a formula."""
    return -Formula(str(-n)) if n < 0 else Formula(str(n))


def _parser(text: str) -> Parser:
    def decimal(digits: str) -> Any:
        raise TypeError(f"cannot read {text!r}: {digits} is not exact; write it as a fraction")

    def function(name: str) -> Callable[..., Formula]:
        def call(*operands: Formula) -> Formula:
            if not operands:
                raise ValueError(f"cannot read {text!r}: {name}() has no argument")
            return Formula(_SYNONYMS.get(name, name).replace(_PRIME, "'"), operands)

        return call

    def variable(name: str) -> Formula:
        if _PRIME in name:
            raise ValueError(f"cannot read {text!r}: a derivative needs its argument, as in a'(t)")
        return Formula(name)

    return Parser(make_int=Formula, make_float=decimal, make_var=variable, make_function=function)


def read_formulas(text: str) -> list[Formula]:
    """Return the formulas in a ``text``, which commas separate."""
    try:
        found = _parser(text).parse_expression(f"list({text})".replace("'", _PRIME))
    except SyntaxError:
        found = None
    if not (isinstance(found, Formula) and found.head == "list"):
        hint = "; write products with *" if re.search(r"[\d)]\s*\(|\)\s*\w", text) else ""
        raise ValueError(f"cannot read {text!r}: it is not a formula{hint}")
    return list(found.operands)


def _of_a_call(expression: Expression, operands: tuple[Formula, ...]) -> Formula:
    function = expression.operator()
    if hasattr(function, "parameter_set"):  # a derivative
        call, places = Formula(function.function().name(), operands), function.parameter_set()
        if len(operands) == 1:
            return Formula(call.head + "'" * len(places), operands)
        variables = (Formula(str(expression.operands()[i])) for i in places)
        return Formula("diff", (call, *variables))
    name = getattr(function, "name", lambda: "")()
    is_unspecified = type(function).__name__ == "NewSymbolicFunction"
    if not (is_unspecified or name in ELEMENTARY):
        raise NotImplementedError(f"{expression} cannot be a coefficient; {SUPPORTED}")
    return Formula(name, operands)


def formula_of(value: Any) -> Formula:
    """Return the formula for a string or a symbolic expression."""
    if isinstance(value, str):
        formula, *others = read_formulas(value)
        if others:
            raise ValueError(f"cannot read {value!r}: it is more than one formula")
        return formula
    if not (operands := tuple(map(formula_of, value.operands()))):
        return formula_of(str(value))
    kind = getattr(value.operator(), "__name__", None)
    combined = {"add_vararg": operator.add, "mul_vararg": operator.mul, "pow": operator.pow}
    return reduce(combined[kind], operands) if kind in combined else _of_a_call(value, operands)


#: The functions whose identities are known.
ELEMENTARY = [
    "exp",
    "log",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "arctan",
]

SUPPORTED = f"the functions are {', '.join(ELEMENTARY)}, and unspecified ones such as a(t)"

_SPECIAL_NAMES = r"""
    a(rc)?(sin|cos|tan|cot|sec|csc)[h2]? (se|cs)ch sinc log(2|10|b) abs si?gn floor ceil frac min max
    heaviside unit_step dirac_delta erf[ci]? factorial binomial bessel\w* airy\w* cbrt pow root
    integra(l|te) sum real imag conj(ugate)?
"""
_SPECIAL = re.compile("|".join(_SPECIAL_NAMES.split() + ELEMENTARY), re.IGNORECASE)


def is_unspecified(call: Formula) -> bool:
    """Return whether a call is of a name that stands for any function. Refuse a special function."""
    if call.head not in ELEMENTARY and _SPECIAL.fullmatch(call.head.rstrip("'")):
        raise NotImplementedError(f"{call} cannot be a coefficient; {SUPPORTED}")
    if call.head in ELEMENTARY and len(call.operands) != 1:
        raise TypeError(f"{call.head} has one argument, unlike {call}")
    return call.head not in ELEMENTARY


def calls_in(values: Iterable[Any]) -> list[Formula]:
    """Return the calls in those ``values`` that are formulas. What cannot be read has none."""
    found: list[Formula] = []
    for value in values:
        if isinstance(value, Expression) or isinstance(value, str) and _MAY_CALL.search(value):
            with suppress(ValueError):
                found += formula_of(value).calls()
    return found


def declared_calls(functions: Any) -> list[Formula]:
    """Read the argument ``functions`` of an algebra."""
    if functions is None:
        return []
    found: list[Formula] = []
    for item in functions if isinstance(functions, (list, tuple, set)) else [functions]:
        if not isinstance(item, (str, Expression)):
            raise TypeError(f"functions are strings or symbolic expressions, not {item!r}")
        for formula in read_formulas(item) if isinstance(item, str) else [formula_of(item)]:
            if not (calls := list(formula.calls())):
                raise ValueError(f"{formula} is no function with its arguments, such as a(t)")
            found += calls
    return found
