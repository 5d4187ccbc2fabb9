"""Ring elements from strings. Nothing is evaluated as Python, and factors keep their order."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from sage.misc.parser import Parser
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

_NUMBER_OR_NAME = re.compile(r"[\d.]+(?:[eE][+-]?\d+)?|([^\W\d]\w*)")


def names_in(texts: Iterable[str]) -> list[str]:
    """Return the names that occur in ``texts``, sorted, with ``x2`` before ``x10``."""
    names = {name for text in texts for name in _NUMBER_OR_NAME.findall(text) if name}
    return sorted(names, key=lambda name: re.sub(r"\d+", lambda d: d[0].zfill(9), name))


def generators_of(ring: Parent) -> dict[str, RingElement]:
    """Return the named generators of ``ring`` and of the rings below it."""
    named: dict[str, RingElement] = {}
    levels: list[Parent] = []
    level = ring
    while level is not None and all(level is not seen for seen in levels):
        levels.append(level)
        level = level.base_ring()
    for level in reversed(levels):
        if level.base_ring() is level and level.ngens() == 1 and level.gen() == 1:
            continue
        sources = [level]
        for accessor in ("cover_ring", "polynomial_ring"):
            if hasattr(level, accessor) and not hasattr(level, "absolute_degree"):
                sources.insert(0, getattr(level, accessor)())
        for source in sources:
            try:
                named.update(zip(source.variable_names(), map(ring, level.gens())))
            except ValueError:
                continue
    return named


def divided(top: RingElement, bottom: RingElement, ring: Parent) -> RingElement:
    """Return the quotient in ``ring``, or raise ``ArithmeticError`` if it is not there."""
    try:
        return ring(top / bottom)
    except (TypeError, ValueError, ArithmeticError, NotImplementedError):
        raise ArithmeticError(f"{bottom} has no inverse in {ring}") from None


def parse_formula(text: str, ring: Parent, more: Mapping[str, Any]) -> Any:
    """Evaluate ``text``, with ``^`` or ``**`` for powers, in the generators and ``more`` names."""
    if any(character.isdigit() and not character.isdecimal() for character in text):
        raise ValueError(f"cannot read {text!r}: write powers with ^, and indices as plain digits")
    generators = {**generators_of(ring), **more}

    def variable(name: str) -> RingElement:
        if name not in generators:
            raise ValueError(f"cannot read {text!r}: {ring} has no generator {name}")
        return generators[name]

    def decimal(digits: str) -> Any:
        if ring.is_exact():
            raise TypeError(f"cannot read {text!r}: {digits} is not exact; write it as a fraction")
        return ring(digits)

    def function(name: str) -> Any:
        raise ValueError(f"cannot read {text!r}: {name} is used as a function")

    parser = Parser(make_int=ZZ, make_float=decimal, make_var=variable, make_function=function)
    try:
        return parser.parse_expression(str(text))  # NumPy's strings are of a subclass
    except SyntaxError:
        hint = "; write products with *" if re.search(r"[\d)]\s*\(|\)\s*\w", text) else ""
        raise ValueError(f"cannot read {text!r}: it is not a formula{hint}") from None
    except ImportError:  # Sage turned to its symbolic ring, which small installations lack
        raise TypeError(f"cannot read {text!r}: it has a root or a factorial") from None


def parse(text: str, ring: Parent) -> RingElement:
    """Return the element of ``ring`` that ``text`` spells."""
    try:
        value = parse_formula(text, ring, {})
    except (TypeError, ValueError, ArithmeticError) as error:
        if repr(text) in str(error):
            raise
        raise TypeError(f"{text!r} does not lie in {ring}: {error}") from None
    try:
        return ring(value)
    except (TypeError, ValueError, ArithmeticError):
        raise TypeError(f"{text!r} does not lie in {ring}") from None
