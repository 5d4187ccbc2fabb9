"""
Linear combinations of unknowns, read from strings.

The grammar is that of arithmetic, with ``^`` or ``**`` for powers. An operator acts on all
that follows it in a product. Nothing is evaluated as Python.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .._limits import enforce
from ..engine.backends import backend_of, column_of
from ..rings.interface import coefficient_functions, evident_inverse
from ..rings.ore_algebra import OreAlgebra
from ..rings.parsing import generators_of
from ..rings.structure import is_commutative
from ..rings.tower import has_functions

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[^\W\d]\w*|\*\*|==|\S")


class _Form(NamedTuple):
    """The coefficients of some unknowns, and of 1 under the key ``None``, over a denominator."""

    terms: dict[str | None, RingElement]
    denominator: RingElement

    def unknown(self) -> str | None:
        """Return an unknown that occurs, if there is one."""
        return next((name for name, f in self.terms.items() if name and f), None)

    def times(self, f: RingElement, denominator: RingElement) -> _Form:
        """Multiply on the left by a fraction."""
        return _Form({x: f * g for x, g in self.terms.items()}, denominator * self.denominator)

    def plus(self, other: _Form, sign: int) -> _Form:
        if self.denominator != other.denominator:
            first, second = self.denominator, other.denominator
            return self.times(second, second).plus(other.times(first, first), sign)
        terms = dict(self.terms)
        for name, f in other.terms.items():
            terms[name] = terms[name] + sign * f if name in terms else sign * f
        return _Form(terms, self.denominator)


def _is_function(f: RingElement) -> bool:
    """Return whether ``f`` is free of operators, so that it means the same on either side."""
    ring = f.parent()
    if isinstance(ring, OreAlgebra):
        return not any(map(any, coefficient_functions(f)))
    return all(f * x == x * f for x in ring.gens())


class _Reader:
    """A recursive descent, with a method for each level of precedence."""

    def __init__(self, text: str, ring: Parent, unknowns: Sequence[str], complaint: str) -> None:
        self.text, self.ring, self.unknowns, self.complaint = text, ring, unknowns, complaint
        self.tokens = deque(_TOKEN.findall(text))
        self.generators, self.one = generators_of(ring), ring.one()

    def unreadable(self, reason: str, kind: type[Exception] = ValueError) -> Exception:
        return kind(f"cannot read {self.text!r}: {reason}")

    def not_linear(self, reason: str) -> Exception:
        return TypeError(f"{self.text!r} {self.complaint}: {reason}")

    def unexpected(self) -> Exception:
        if not self.tokens:
            return self.unreadable("it is not a formula; it ends too early")
        token = self.tokens[0]
        if token == "(" or token.isalnum():
            hint = "write products with *"
        elif token == "'":
            hint = "write a derivative as a product, such as d*x"
        else:
            hint = f"{token} is out of place"
        return self.unreadable(f"it is not a formula; {hint}")

    def take(self, *choices: str) -> str | None:
        return self.tokens.popleft() if self.tokens and self.tokens[0] in choices else None

    def scalar(self, f: RingElement) -> _Form:
        return _Form({None: f}, self.one)

    def constant(self, form: _Form) -> RingElement:
        return form.terms.get(None, self.ring.zero())

    def sum(self) -> _Form:
        total = self.product()
        while sign := self.take("+", "-"):
            total = total.plus(self.product(), 1 if sign == "+" else -1)
        return total

    def product(self) -> _Form:
        """As in Sage, the ``*`` before a name may be left out."""
        left, right = self.scalar(self.one), self.signed()
        while (sign := self.take("*", "/")) or (self.tokens and self.tokens[0].isidentifier()):
            factor = self.inverse(self.signed()) if sign == "/" else self.signed()
            if right.unknown():
                right = self.from_the_right(self.constant(left), right, factor)
            else:
                left, right = right.times(self.constant(left), left.denominator), factor
        return right.times(self.constant(left), left.denominator)

    def from_the_right(self, operator: RingElement, form: _Form, factor: _Form) -> _Form:
        """Return ``form * factor``, in a product in which ``operator`` stands before both."""
        f, x = self.constant(factor), form.unknown()
        if factor.unknown():
            raise self.not_linear(f"it multiplies {x} by {factor.unknown()}")
        if not is_commutative(self.ring):
            if not _is_function(f):
                raise self.not_linear(f"this is a left module: write {f} on the left of {x}")
            if operator * f != f * operator:
                reason = f"it is unclear whether {operator} acts on {f}; add brackets"
                raise self.unreadable(reason)
        return form.times(f, factor.denominator)

    def inverse(self, form: _Form) -> _Form:
        """A divisor that is no evident unit is kept as a denominator, and must cancel later."""
        if form.unknown():
            raise self.not_linear(f"it divides by {form.unknown()}")
        if not (f := self.constant(form)):
            raise self.unreadable("it divides by zero", ZeroDivisionError)
        if (inverse := evident_inverse(f)) is not None:
            return self.scalar(inverse * form.denominator)
        if not is_commutative(self.ring):
            hint = "; use an algebra with rational=True" * _is_function(f)
            raise self.unreadable(f"{f} has no inverse in {self.ring}{hint}", TypeError)
        if backend_of(self.ring).syzygies(column_of(self.ring, [f])).nrows():
            raise self.unreadable(f"it divides by the zero divisor {f}", ZeroDivisionError)
        return _Form({None: form.denominator}, f)

    def signed(self) -> _Form:
        if sign := self.take("+", "-"):
            return self.signed().times(self.one if sign == "+" else -self.one, self.one)
        return self.power()

    def power(self) -> _Form:
        base = self.atom()
        if not self.take("^", "**") or (k := self.exponent()) == 1:
            return base
        if k < 0:
            base, k = self.inverse(base), -k
        if k and base.unknown():
            raise self.not_linear(f"it has a power of {base.unknown()}")
        enforce("degree", k, f"the exponent {k}")
        return _Form({None: self.constant(base) ** k}, base.denominator**k)

    def exponent(self) -> int:
        """Exponents are read over the rationals, whatever the characteristic."""
        reader = _Reader(self.text, QQ, [*self.unknowns, *self.generators], self.complaint)
        reader.tokens = self.tokens
        form = reader.signed()
        if form.unknown() or reader.constant(form) not in ZZ:
            raise self.not_linear("an exponent must be an integer")
        return int(reader.constant(form))

    def atom(self) -> _Form:
        if self.take("("):
            inner = self.sum()
            if not self.take(")"):
                raise self.unexpected()
            return inner
        token = self.tokens[0] if self.tokens else ""
        if token.isdecimal():
            return self.scalar(self.ring(ZZ(int(self.tokens.popleft()))))
        if token.lstrip(".")[:1].isdecimal():
            raise self.unreadable(f"{token} is not exact; write it as a fraction", TypeError)
        if not token.isidentifier():
            raise self.unexpected()
        self.tokens.popleft()
        if has_functions(self.ring) and token not in (*self.unknowns, *self.generators):
            return self.call(token)
        if self.take("("):
            is_function = isinstance(self.ring, OreAlgebra) and token not in (
                *self.unknowns,
                *self.generators,
            )
            hint = ", or list it in the argument functions of the algebra" * is_function
            raise self.unreadable(f"{token} is used as a function; write products with *{hint}")
        if token in self.unknowns:
            return _Form({token: self.one}, self.one)
        if token not in self.generators:
            raise self.unreadable(
                f"{self.ring} has no generator {token}, and it is neither an unknown nor a parameter"
            )
        return self.scalar(self.generators[token])

    def call(self, name: str) -> _Form:
        """Leave a function, with its primes and its arguments, to the algebra."""
        while self.take("'"):
            name += "'"
        depth = 0
        while self.tokens and (depth or self.tokens[0] == "(" and name[-1] != ")"):
            name += " " * self.tokens[0].isidentifier() + (token := self.tokens.popleft())
            depth += (token == "(") - (token == ")")
            if token in self.unknowns:
                raise self.not_linear(f"it has a function of {token}")
        return self.scalar(self.ring(name))

    def row(self, is_equation: bool) -> list[RingElement]:
        form = self.sum()
        if is_equation and self.take("=", "=="):
            form = form.plus(self.sum(), -1)
        if self.tokens:
            raise self.unexpected()
        if self.constant(form):
            raise self.not_linear("it has a term without an unknown")
        row = [form.terms.get(name, self.ring.zero()) for name in self.unknowns]
        if form.denominator == 1:
            return row
        divisor = column_of(self.ring, [form.denominator])
        if (quotients := backend_of(self.ring).lift(divisor, column_of(self.ring, row))) is None:
            reason = f"{form.denominator} has no inverse in {self.ring}"
            hint = "; constants belong in the base field, as parameters" * (
                form.denominator not in ZZ
            )
            raise self.unreadable(reason + hint, TypeError)
        return quotients.list()


def _read(
    text: str, ring: Parent, unknowns: Sequence[str], complaint: str, is_equation: bool
) -> list[RingElement]:
    reader = _Reader(str(text), ring, unknowns, complaint)
    if any(character.isdigit() and not character.isdecimal() for character in text):
        raise reader.unreadable("write powers with ^, and indices as plain digits")
    try:
        return reader.row(is_equation)
    except RecursionError:
        raise reader.unreadable("its brackets are nested too deeply") from None


def read_combination(text: str, ring: Parent, unknowns: Sequence[str]) -> list[RingElement]:
    """Return the coefficients of the ``unknowns`` in a linear combination."""
    complaint = f"is no combination of {', '.join(unknowns) or 'generators'}"
    return _read(text, ring, unknowns, complaint, is_equation=False)


def read_equation(text: str, ring: Parent, unknowns: Sequence[str]) -> list[RingElement]:
    """Return the coefficients of the ``unknowns`` in the left side minus the right side, if any."""
    return _read(text, ring, unknowns, "is not linear and homogeneous", is_equation=True)
