"""The rational functions of an Ore algebra: as users see them, and as the engine does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent

from ..engine import ideals
from ..engine.numerators import Fraction, Numerators
from ..engine.ore_rows import OreRow
from ..engine.terms import Exponents, polynomial_of, terms_of
from .tower import fraction_hash


class RationalCoefficients(Numerators):
    """
    The ``field`` `K(x)` as fractions of one ring, in the ``variables`` and then the parameters.

    Its ``polynomials`` are `K[x]`.
    """

    def __init__(self, K: Parent, variables: Sequence[str]) -> None:
        self.constants, self.polynomials = K, PolynomialRing(K, variables)
        self.field = self.polynomials.fraction_field()
        has_parameters = isinstance(K, FractionField_generic)
        self.variables = tuple(variables)
        self.parameters = K.variable_names() if has_parameters else ()
        count, numbers = (
            len(variables) + len(self.parameters),
            K.base_ring() if has_parameters else K,
        )
        super().__init__(PolynomialRing(numbers, count, [f"rankfact_c{i}" for i in range(count)]))

    def _flat(self, f: RingElement) -> Fraction:
        if not self.parameters or not f:
            return self.ring(terms_of(f)), self.one
        return self.sum(
            [
                self.integral(self._times(e, c.numerator()), self._times((), c.denominator()))
                for e, c in terms_of(f).items()
            ]
        )

    def _times(self, exponents: Exponents, f: RingElement) -> RingElement:
        """Return a monomial in the variables times a polynomial in the parameters."""
        exponents = exponents or (0,) * len(self.variables)
        return self.ring({exponents + e: c for e, c in terms_of(f).items()})

    def fraction(self, c: RingElement) -> Fraction:
        """Return a constant, a polynomial or a rational function as a fraction in lowest terms."""
        if parent(c) in (int, ZZ, self.constants):
            c = self.polynomials(c)
        if c.parent() is self.polynomials:
            return self.integral(*self._flat(c))
        c = self.field(c)
        (a, b), (p, q) = self._flat(c.numerator()), self._flat(c.denominator())
        return self.integral(a * q, b * p)

    def degree(self, f: RingElement) -> int:
        """Return the degree of a numerator, in which parameters do not count."""
        if not self.parameters:
            return f.degree()
        return max(sum(e[: len(self.variables)]) for e in f.exponents(as_ETuples=False))

    def are_polynomials(self, tops: Iterable[RingElement], bottom: RingElement) -> bool:
        """Return whether some fractions, in lowest terms together, lie in `K[x]`."""
        return not any(map(bottom.degree, bottom.parent().gens()[: len(self.variables)]))

    def polynomial(self, f: RingElement) -> RingElement:
        """Return a numerator as a polynomial in the variables."""
        if not self.parameters:
            return polynomial_of(self.polynomials, terms_of(f))
        n, K, parts = len(self.variables), self.constants, {}  # type: ignore[var-annotated]
        for e, c in terms_of(f).items():
            parts.setdefault(e[:n], {})[e[n:]] = c
        terms = {e: K(polynomial_of(K.ring(), part)) for e, part in parts.items()}
        return polynomial_of(self.polynomials, terms)

    def poles(self, rows: Iterable[OreRow]) -> list[RingElement]:
        """Return the irreducible factors of the denominators of some rows."""
        return [p for f in {row.denominator for row in rows} for p in ideals.factors(f)]

    def positive(self, f: RingElement) -> RingElement:
        """Return the multiple of ``f`` by a number that is simplest to read."""
        top = self.integral(f, self.one)[0]
        return top * ~self._number_in([top])

    def varies(self, f: RingElement) -> bool:
        """Return whether ``f`` may vanish at some points and not at others."""
        return not self.are_polynomials((), f)

    def is_generic(self, f: RingElement) -> bool:
        """Return whether ``f`` has a function that is unspecified, or is one of parameters."""
        return False

    def translates(self, f: RingElement) -> Iterator[RingElement]:
        """Yield ``f``, and shifts of it that may be shorter to write."""
        yield f

    def hash_of(self, c: RingElement) -> int:
        """Return the hash that equal functions have in all fields."""
        return fraction_hash(c)

    def element(self, fraction: Fraction) -> RingElement:
        """Undo :meth:`fraction`."""
        top, bottom = map(self.polynomial, fraction)
        if bottom != 1 and (bottom.is_constant() or len(self.variables) == 1):
            scale = ~bottom.lc()
            top, bottom = top * scale, bottom * scale
        # Sage would look for a common factor again, which with parameters takes very long.
        return self.field._element_class(self.field, top, bottom, coerce=False, reduce=False)
