"""
Fields of functions, as fractions of the polynomials of one libSingular ring.

Parameters, variables and functions such as ``sin(t)`` are all variables of that ring, because
Singular's own fractions are many times slower. Over ``QQ``, all coefficients are kept integers.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from operator import methodcaller, mul

from sage.arith.functions import LCM_list
from sage.rings.integer import GCD_list
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from . import ideals

#: A numerator and a denominator.
Fraction = tuple[RingElement, RingElement]

length = methodcaller("number_of_terms")


def _quotient(f: RingElement, divisor: RingElement) -> RingElement:
    """Sage's ``//`` takes quadratic time for a divisor of one term."""
    return f.quo_rem(divisor)[0] if length(divisor) == 1 < length(f) else f // divisor


def coefficients_of(f: RingElement, x: RingElement) -> list[RingElement]:
    """Return the coefficients of the powers of ``x``. Sage's own method is far slower than Taylor's."""
    ring, degree = f.parent(), f.degree(x)
    if 0 < ring.characteristic() <= degree:
        return [f.coefficient({x: k}) for k in range(degree + 1)]
    found = []
    for k in range(1, degree + 1):
        found.append(ring(f.subs({x: ring.zero()})))
        f = f._derivative(x) * ~ring.base_ring()(k)
    return [*found, f]


class Numerators:
    """
    The rational functions in the generators of ``ring``, each of which has the derivative one.

    A subclass may have square roots among its generators. Denominators are kept free of them.
    """

    #: Returns the normal form of a product.
    times: Callable[[RingElement, RingElement], RingElement] = staticmethod(mul)

    def __init__(self, ring: Parent) -> None:
        self.ring, self.one = ring, ring.one()
        self._is_integral = ring.base_ring() is QQ
        self._is_native = ideals.can_factor(ring)
        self.quotient = _quotient if self._is_native else ideals.exact_quotient

    def roots_in(self, *polynomials: RingElement) -> list[RingElement]:
        """Return the generators that occur and are roots."""
        return []

    def conjugates(self, f: RingElement) -> RingElement:
        """Return a factor that frees ``f`` of roots."""
        return self.one

    def derivative(self, f: RingElement, variable: int) -> Fraction:
        """Differentiate by the generator of this index."""
        return f._derivative(self.ring.gen(variable)), self.one

    def shifted(self, f: RingElement, variable: int, step: Fraction) -> Fraction:
        """Add a constant to the generator of this index."""
        x = self.ring.gen(variable)
        return self.substituted(f, [(x, (x * step[1] + step[0], step[1]))])

    def substituted(
        self, f: RingElement, images: Sequence[tuple[RingElement, Fraction]]
    ) -> Fraction:
        """Replace some generators by fractions, all at once. The result is not cancelled."""
        if not images or not f:
            return f, self.one
        (x, (top, bottom)), total, common = images[0], f.parent().zero(), self.one
        for degree, coefficient in enumerate(coefficients_of(f, x)[::-1]):
            part, below = self.substituted(coefficient, images[1:])
            part = self.times(part, bottom**degree)
            total, common = self.sum([(self.times(total, top), common), (part, below)])
        return total, self.times(common, bottom**degree)

    def _polynomial_gcd(self, f: RingElement, g: RingElement) -> RingElement:
        if f.is_constant() or g.is_constant():
            return self.one
        return f.gcd(g) if self._is_native else ideals.gcd(f, g)

    def _number_in(self, polynomials: Sequence[RingElement]) -> RingElement:
        """Return the constant to take out, so that the first polynomial is positive or monic."""
        lead = polynomials[0].lc()
        if not self._is_integral:
            return lead
        common = GCD_list([f.lc() for f in polynomials])
        for f in polynomials:
            if common == 1:
                break
            common = GCD_list([common, *f.coefficients()])
        return common if lead > 0 else -common

    def _without_factor(
        self, polynomials: Sequence[RingElement]
    ) -> tuple[list[RingElement], RingElement]:
        """Divide polynomials by their gcd, up to a number. Return that too."""
        first, *others = sorted(range(len(polynomials)), key=lambda i: length(polynomials[i]))
        common = polynomials[first]
        if not others and not common.is_constant():
            return [self.one], common
        common = self._polynomial_gcd(common, polynomials[others[0]]) if others else common
        quotients: list[RingElement] = []
        for f in polynomials:
            if common.is_constant():
                break
            # A division that succeeds costs far less than a gcd. One that fails may cost more.
            is_likely = self._is_native and (
                not self._is_integral or (f.lc() / common.lc()).is_integer()
            )
            quotient, rest = f.quo_rem(common) if is_likely else (f, f)
            if rest:
                smaller = self._polynomial_gcd(common, f)
                lost, common = self.quotient(common, smaller), smaller
                quotients, quotient = [g * lost for g in quotients], self.quotient(f, smaller)
            quotients.append(quotient)
        return (list(polynomials), self.one) if common.is_constant() else (quotients, common)

    def primitive(
        self, polynomials: Sequence[RingElement]
    ) -> tuple[list[RingElement], RingElement]:
        """Divide polynomials, none of them zero, by their content. Return that too."""
        result, content = self._without_factor(polynomials)
        if (number := self._number_in(result)) == 1:
            return result, content
        inverse = ~number
        return [f * inverse for f in result], content * number

    def lowest(self, polynomials: Sequence[RingElement]) -> list[RingElement]:
        """Return the simplest multiple of polynomials by one function. It may take long to find."""
        return self.primitive(polynomials)[0]

    def cancelled(self, top: RingElement, bottom: RingElement) -> Fraction:
        """Return a fraction in lowest terms."""
        if not top or bottom.is_one():
            return top, self.one
        bottom, top = self.primitive([bottom, top])[0]
        return top, bottom

    def integral(self, top: RingElement, bottom: RingElement) -> Fraction:
        """Return a fraction in lowest terms, for polynomials whose coefficients are any numbers."""
        if self._is_integral and top:
            scale = LCM_list([top.denominator(), bottom.denominator()])
            top, bottom = top * scale, bottom * scale
        return self.cancelled(top, bottom)

    def lcm(self, f: RingElement, g: RingElement) -> RingElement:
        """Return the least common multiple."""
        return (
            f
            if g.is_one() or f == g
            else g
            if f.is_one()
            else self.times(f, self.cancelled(g, f)[0])
        )

    def over_one_denominator(
        self, fractions: Sequence[Fraction]
    ) -> tuple[list[RingElement], RingElement]:
        """Return the numerators over the least common denominator, and that."""
        if all(bottom.is_one() for _, bottom in fractions):
            return [top for top, _ in fractions], self.one
        common = reduce(self.lcm, (bottom for _, bottom in fractions))
        tops = [f if g == common else self.times(f, self.quotient(common, g)) for f, g in fractions]
        return tops, common

    def sum(self, fractions: Sequence[Fraction]) -> Fraction:
        """Return the sum of at least one fraction, not cancelled."""
        tops, common = self.over_one_denominator(fractions)
        return sum(tops[1:], tops[0]), common

    def product(self, a: Fraction, b: Fraction) -> Fraction:
        """Return the product in lowest terms."""
        return self.cancelled(self.times(a[0], b[0]), self.times(a[1], b[1]))

    def quotient_of(self, top: RingElement, bottom: RingElement) -> Fraction:
        """Return a fraction in lowest terms, for a ``bottom`` that may have roots."""
        if not (factor := self.conjugates(bottom)).is_one():
            top, bottom = self.times(top, factor), self.times(bottom, factor)
        return self.cancelled(top, bottom)

    def inverse(self, a: Fraction) -> Fraction:
        """Return the inverse of a fraction that is not zero."""
        return self.quotient_of(a[1], a[0])
