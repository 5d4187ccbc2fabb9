"""The value of a ring element when its generators are given values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..engine.kinds import is_polynomial_ring
from .parsing import divided, generators_of
from .tower import (
    below,
    coerces,
    inverted_in,
    is_fractions,
    is_group_algebra,
    is_localized,
    is_operator_algebra,
    is_rational_function_field,
    number_names,
    own_names,
)

#: Below this degree no exponent overflows in Singular, which would not always notice.
_SAFE_DEGREE = 2**15


def content(f: RingElement) -> RingElement:
    """Return the factor of a polynomial that is a function of the parameters alone."""
    K = f.parent().base_ring()
    if not (f and is_polynomial_ring(f.parent()) and is_fractions(K)):
        return K.one()
    tops, bottoms = zip(*((c.numerator(), c.denominator()) for c in f.coefficients()))
    if all(g.is_constant() for g in tops + bottoms):
        return K.one()
    return K(reduce(lambda a, b: a.gcd(b), tops)) / K(reduce(lambda a, b: a.lcm(b), bottoms))


def primitive(f: RingElement) -> RingElement:
    """Return the multiple of ``f`` that is a polynomial in the parameters too, with no factor in them."""
    return f if (c := content(f)) == 1 else f * ~c


class Evaluation:
    """
    Sends each name to its value in ``target``, or else to the generator of that name.

    It works on the representative of an element, and records in ``used`` the names that it met.
    """

    def __init__(self, target: Parent, values: Mapping[str, Any]) -> None:
        self.target, self._values = target, values
        self._generators = generators_of(target)
        self.used: set[str] = set()

    def image(self, name: str) -> RingElement:
        """Return the value of one generator."""
        self.used.add(name)
        if name in self._values:
            return self._moved(self._values[name])
        if name in self._generators:
            return self._generators[name]
        with suppress(AttributeError):
            return self.target.var(name)  # the symbolic ring has every name
        raise TypeError(f"{self.target} has no generator {name}")

    def _moved(self, value: RingElement) -> RingElement:
        """Return ``value`` in the target, with its names kept."""
        if value.parent() is self.target:
            return value
        if coerces(value.parent(), self.target):
            return self.target(value)
        return Evaluation(self.target, {})(value)

    def sum(self, names: Sequence[str], terms: Iterable[tuple[Any, RingElement]]) -> RingElement:
        """Return the value of a sum of coefficients times ordered monomials."""
        total = self.target.zero()
        for exponents, c in terms:
            term, bottom = self(c), None
            for name, k in zip(names, exponents if hasattr(exponents, "__len__") else [exponents]):
                if k > 0:
                    term *= self.image(name) ** k
                elif k < 0:
                    power = self.image(name) ** -k
                    if not power:
                        raise ZeroDivisionError(f"the denominator {name} vanishes")
                    bottom = power if bottom is None else bottom * power
            total += term if bottom is None else divided(term, bottom, self.target)
        return total

    def _fraction(self, numerator: RingElement, denominator: RingElement) -> RingElement:
        if self._values and (c := content(denominator)) != 1:
            # Sage writes 1/(a*s + 1) as (1/a)/(s + 1/a), which has a value at a = 0 all the same.
            numerator, denominator = numerator * ~c, denominator * ~c
        if not (bottom := self(denominator)):
            raise ZeroDivisionError(f"the denominator {denominator} vanishes")
        top = self(numerator)
        return top if bottom == 1 else divided(top, bottom, self.target)

    def _number(self, c: RingElement) -> RingElement:
        K = c.parent()
        if not self._values or self._values.keys().isdisjoint(number_names(K)):
            return self.target(c)
        digits = c.polynomial().list() if K.characteristic() else c.list()
        return self.sum([K.variable_name()], enumerate(digits))

    def _by_sage(self, f: RingElement) -> RingElement | None:
        """Return the value of a plain polynomial by Sage's compiled code, if that is safe."""
        if not (self._values and is_polynomial_ring(ring := f.parent())):
            return None
        K = ring.base_ring()
        is_point = self.target is K and self._values.keys() >= set(ring.variable_names())
        if not (is_point or self.target is ring):
            return None
        if below(K) is not None or not self._values.keys().isdisjoint(number_names(K)):
            return None
        images = list(map(self.image, ring.variable_names()))
        growth = max(g.degree() for g in images) if self.target is ring else 0
        return self.target(f(*images)) if f.degree() * growth < _SAFE_DEGREE else None

    def __call__(self, f: RingElement) -> RingElement:
        ring = f.parent()
        if (value := self._by_sage(f)) is not None:
            return value
        if (lower := below(ring)) is None:
            return self._number(f)
        if is_operator_algebra(ring):
            return self.sum(ring._monomial_names(), f._terms().items())
        if is_rational_function_field(ring):
            return self(f.element())
        if is_localized(ring):
            return self(f._fraction())
        if isinstance(ring, FractionField_generic) or inverted_in(ring):
            return self._fraction(f.numerator(), f.denominator())
        if is_group_algebra(ring):
            terms = f.monomial_coefficients().items()
            return self.sum(own_names(ring), ((g.exponents(), c) for g, c in terms))
        if names := own_names(ring):
            return self.sum(names, f.dict().items())
        return self(lower(f.lift()))
