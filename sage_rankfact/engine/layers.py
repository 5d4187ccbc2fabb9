"""
A commutative ring as polynomials over a simpler ring, modulo relations.

Each kind of ring has one such *layer*. Layers are stacked until only a field
or the integers are left.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.localization import Localization
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.quotient_ring import QuotientRing_generic
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .kinds import is_laurent_ring, is_polynomial_ring, require_global_order
from .terms import Exponents, Terms, polynomial_of, terms_of

Map = Callable[[RingElement], RingElement]


class Layer(NamedTuple):
    """A ring as ``base[x_1, ..., x_n] / relations``, with the ``terms`` of an ``element``."""

    base: Parent
    variables: int
    relations: Sequence[Terms]
    terms: Callable[[RingElement], Terms]
    element: Callable[[Terms], RingElement]


def value_of(terms: Terms, point: Sequence[RingElement], ring: Parent) -> RingElement:
    """Return the value in ``ring`` of a polynomial whose coefficients convert into it."""
    return ring.sum(ring(c) * prod(x**k for x, k in zip(point, e) if k) for e, c in terms.items())


def quotient_layer(base: Parent, relations: Sequence[RingElement], lift: Map, down: Map) -> Layer:
    """Return the layer of ``base`` modulo ``relations``. With none, it is a copy of ``base``."""
    return Layer(
        base,
        0,
        [{(): f} for f in relations if f],
        lambda s: {(): lift(s)} if s else {},
        lambda terms: down(terms.get((), base.zero())),
    )


def stacked(outer: Layer, inner: Layer, inner_last: bool = False) -> Layer:
    """Return one layer for two, where ``inner`` is that of ``outer.base``."""
    cut = outer.variables if inner_last else inner.variables

    def expanded(terms: Terms) -> Terms:
        return {
            e + d if inner_last else d + e: b
            for e, c in terms.items()
            for d, b in inner.terms(c).items()
        }

    def element(terms: Terms) -> RingElement:
        parts: dict[Exponents, dict[Exponents, RingElement]] = {}
        for key, c in terms.items():
            e, d = (key[:cut], key[cut:]) if inner_last else (key[cut:], key[:cut])
            parts.setdefault(e, {})[d] = c
        return outer.element({e: c for e, part in parts.items() if (c := inner.element(part))})

    zeros = (0,) * outer.variables
    relations = [
        {zeros + d if inner_last else d + zeros: c for d, c in f.items()} for f in inner.relations
    ]
    return Layer(
        inner.base,
        outer.variables + inner.variables,
        [*relations, *map(expanded, outer.relations)],
        lambda f: expanded(outer.terms(f)),
        element,
    )


def inverting_layer(
    base: Parent,
    n: int,
    terms: Callable[[RingElement], Terms],
    element: Callable[[Terms], RingElement],
) -> Layer:
    """Return the layer of ``n`` invertible variables, and one more that inverts their product."""

    def cleared(f: RingElement) -> Terms:
        shifts = ((e, c, -min(0, *e)) for e, c in terms(f).items())
        return {(*(a + k for a in e), k): c for e, c, k in shifts}

    def divided(polynomial: Terms) -> RingElement:
        result: dict[Exponents, RingElement] = {}
        for (*e, k), c in polynomial.items():
            key = tuple(a - k for a in e)
            result[key] = result.get(key, 0) + c
        return element({e: c for e, c in result.items() if c})

    relation = {(1,) * (n + 1): base.one(), (0,) * (n + 1): -base.one()}
    return Layer(base, n + 1, [relation], cleared, divided)


def _localization(S: Parent) -> Layer:
    """Inverting ``g`` adds a variable ``t`` and the relation ``t g - 1``."""
    R = S.base_ring()
    require_global_order(R)
    g = prod(map(R, getattr(S, "_extra_units", None) or S._additional_units), R.one())
    fractions = R.fraction_field()

    def terms(s: RingElement) -> Terms:
        numerator, denominator, power = R(s.numerator()), R(s.denominator()), 0
        while not denominator.is_unit():
            common = denominator.gcd(g)
            numerator, denominator = numerator * R(g / common), R(denominator / common)
            power += 1
        return {(power,): R(numerator / denominator)} if s else {}

    def element(terms: Terms) -> RingElement:
        # Sage's own division fails where both an integer and a polynomial are inverted.
        return S.element_class(S, value_of(terms, [~fractions(g)], fractions))

    relation: Terms = {(1,): g, (0,): -R.one()}
    return Layer(R, 1, [relation], terms, element)


def layer_of_variables(ring: Parent) -> Layer | None:
    """Return the layer of polynomials, of a quotient or of a localization, or else ``None``."""

    def element(terms: Terms) -> RingElement:
        return polynomial_of(ring, terms)

    if is_polynomial_ring(ring):
        return Layer(ring.base_ring(), ring.ngens(), [], terms_of, element)
    if is_laurent_ring(ring):
        return inverting_layer(ring.base_ring(), ring.ngens(), terms_of, element)
    if isinstance(ring, PolynomialQuotientRing_generic):
        return quotient_layer(ring.polynomial_ring(), [ring.modulus()], lambda s: s.lift(), ring)
    if isinstance(ring, QuotientRing_generic):
        cover = ring.cover_ring()
        if cover is not ZZ:
            require_global_order(cover)
        return quotient_layer(cover, ring.defining_ideal().gens(), lambda s: s.lift(), ring)
    return _localization(ring) if isinstance(ring, Localization) else None
