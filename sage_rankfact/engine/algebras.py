"""The layers of orders in number fields, and of the algebras of abelian groups."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, product
from typing import Any

from sage.categories.commutative_additive_groups import CommutativeAdditiveGroups
from sage.categories.groups import Groups
from sage.rings import abc
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .layers import Layer, value_of
from .terms import Exponents, Terms


def _monomial(n: int, *indices: int) -> Exponents:
    return tuple(map(indices.count, range(n)))


def _order(order: Parent) -> Layer:
    """The variables are a basis over the integers, and the relations its table of products."""
    basis = [order(b) for b in order.basis()]
    gens = [b for b in basis if b != 1]
    n = len(gens)
    keys = [_monomial(n) if b == 1 else _monomial(n, gens.index(b)) for b in basis]

    def terms(a: RingElement) -> Terms:
        return {key: ZZ(c) for key, c in zip(keys, order.coordinates(a)) if c}

    values = {
        _monomial(n, i, j): gens[i] * gens[j] for i, j in combinations_with_replacement(range(n), 2)
    }
    if n == len(basis):
        values[_monomial(n)] = order.one()
    relations = [{**terms(-value), key: ZZ.one()} for key, value in values.items()]
    return Layer(ZZ, n, relations, terms, lambda terms: value_of(terms, gens, order))


#: Independent generators of a group, their orders (zero for none), and the powers in an element.
Cycles = tuple[Sequence[Any], Sequence[int], Callable[[Any], Sequence[int]]]


def _cycles(G: Parent) -> Cycles | None:
    if hasattr(G, "gens_orders"):
        return G.gens(), G.gens_orders(), lambda g: g.exponents()
    if hasattr(G, "smith_form_gens"):
        return G.smith_form_gens(), G.invariants(), lambda g: g.vector()
    return None


def _by_cycles(algebra: Parent, cycles: Cycles) -> Layer:
    """A generator of infinite order has a second variable, for its inverse."""
    (gens, orders, powers), base = cycles, algebra.base_ring()
    free = [i for i, order in enumerate(orders) if not order]
    n, one = len(gens) + len(free), base.one()
    inverses = [
        -gens[i] if gens[i].parent() in CommutativeAdditiveGroups() else ~gens[i] for i in free
    ]
    point = [algebra.monomial(g) for g in (*gens, *inverses)]

    def exponents(g: Any) -> Exponents:
        e = [int(k % order if order else k) for k, order in zip(powers(g), orders)]
        return (*(max(k, 0) for k in e), *(max(-e[i], 0) for i in free))

    ones = [tuple(k * (j == i) for j in range(n)) for i, k in enumerate(map(int, orders)) if k]
    ones += [_monomial(n, i, len(gens) + k) for k, i in enumerate(free)]
    return Layer(
        base,
        n,
        [{key: one, _monomial(n): -one} for key in ones],
        lambda a: {exponents(g): c for g, c in a},
        lambda terms: value_of(terms, point, algebra),
    )


def _by_listing(algebra: Parent, G: Parent) -> Layer:
    """Each generator of a finite group has a least power in the span of those before it."""
    gens, base = G.gens(), algebra.base_ring()
    n, one = len(gens), base.one()
    words, relations = {G.one(): _monomial(n)}, []
    for i, g in enumerate(gens):
        order = next(k for k in range(1, g.order() + 1) if g**k in words)
        relations.append({_monomial(n, *[i] * order): one, words[g**order]: -one})
        words = {
            h * g**k: (*e[:i], k, *e[i + 1 :]) for (h, e), k in product(words.items(), range(order))
        }
    point = list(map(algebra.monomial, gens))
    return Layer(
        base,
        n,
        relations,
        lambda a: {words[g]: c for g, c in a},
        lambda terms: value_of(terms, point, algebra),
    )


def group_of(ring: Parent) -> Parent | None:
    """Return the group of a group algebra, and ``None`` for another ring."""
    G = ring.indices() if hasattr(ring, "indices") else None
    return G if G in Groups() or G in CommutativeAdditiveGroups() else None


def layer_of_algebra(ring: Parent) -> Layer | None:
    """Return the layer of an order or of the algebra of an abelian group, or else ``None``."""
    if isinstance(ring, abc.Order):
        return _order(ring)
    if (G := group_of(ring)) is None:
        return None
    if (cycles := _cycles(G)) is not None:
        return _by_cycles(ring, cycles)
    return _by_listing(ring, G) if G in Groups().Finite() and G.is_abelian() else None
