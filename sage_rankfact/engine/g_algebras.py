"""Sage's G-algebras, made from a table of commutation relations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.polynomial.plural import NCPolynomialRing_plural, g_Algebra
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .singular import call
from .terms import Exponents, Terms, terms_of

#: Singular keeps 16 bits for an exponent, and does not notice every overflow.
MAX_DEGREE = 2**16 - 1

_MAX_CORRECTIONS = 10**5


class Relation(NamedTuple):
    """The rule ``x_j x_i = factor * x_i x_j + rest``, where ``i < j``."""

    i: int
    j: int
    factor: RingElement
    rest: tuple[tuple[Exponents, RingElement], ...]


def is_g_algebra(ring: Parent) -> bool:
    """Return whether ``ring`` comes from Sage's ``g_algebra``."""
    return isinstance(ring, NCPolynomialRing_plural)


def require_small_degree(degree: int) -> None:
    """Refuse a product in which an exponent could overflow."""
    if degree > MAX_DEGREE:
        raise OverflowError(f"an operator of degree {degree} is past the limit of {MAX_DEGREE}")


def with_names(text: str, names: Sequence[str]) -> str:
    """Return a printed element of a :func:`g_algebra` with the ``names`` of its generators."""
    return re.sub(r"\brankfact_g(\d+)", lambda found: names[int(found[1])], text)


def from_terms(G: Parent, terms: Terms) -> RingElement:
    """Return the element of a G-algebra with these coefficients on the ordered monomials."""
    parts, gens = [], G.gens()
    for exponents, c in terms.items():
        require_small_degree(max(exponents))
        term = G(c)
        for x, k in zip(gens, exponents):
            if k:
                term *= x**k
        parts.append(term)
    while len(parts) > 1:  # adding in pairs avoids copying a long sum again and again
        parts = [sum(parts[i + 1 : i + 2], parts[i]) for i in range(0, len(parts), 2)]
    return parts[0] if parts else G.zero()


def relations_of(G: Parent) -> tuple[Relation, ...]:
    """Return the rules for the generators of a G-algebra that do not commute."""
    gens, relations = G.gens(), []
    for j, y in enumerate(gens):
        for i, x in enumerate(gens[:j]):
            rest = terms_of(y * x)
            factor = rest.pop(next(iter(terms_of(x * y))))
            if factor != 1 or rest:
                relations.append(Relation(i, j, factor, tuple(sorted(rest.items()))))
    return tuple(relations)


def weights_for(n: int, relations: Sequence[Relation]) -> tuple[int, ...]:
    """
    Return weights for which degrevlex puts the rest of each relation below its product.

    They are all 1 if that will do. Any term order that suits the relations can be replaced by
    positive weights, and the perceptron method finds some.
    """
    gaps = [
        [(k in (i, j)) - e[k] for k in range(n)] for i, j, _, rest in relations for e, _ in rest
    ]
    if all((sum(gap), [-k for k in reversed(gap)]) > (0, [0] * n) for gap in gaps):
        return (1,) * n
    gaps += [[int(k == i) for k in range(n)] for i in range(n)]
    weights = [1] * n
    for _ in range(_MAX_CORRECTIONS):
        gap = next((gap for gap in gaps if sum(map(mul, gap, weights)) <= 0), None)
        if gap is None:
            return tuple(map(int, weights))
        weights = [w + k for w, k in zip(weights, gap)]
    raise NotImplementedError("no global term order was found in which the relations lower terms")


def g_algebra(K: Parent, names: Sequence[str], relations: Sequence[Relation]) -> Parent:
    """
    Return the G-algebra with these relations, which are known to be consistent.

    Singular sees neutral names in place of ``names``; :func:`with_names` puts these back.
    """
    n = len(names)
    names, weights = [f"rankfact_g{i}" for i in range(n)], weights_for(n, relations)
    order = TermOrder("wdegrevlex", weights) if max(weights) > 1 else TermOrder("degrevlex", n)
    P = PolynomialRing(K, n, names, order=order)
    factors, rests = matrix(K, n, n, lambda i, j: int(i < j)), matrix(P, n, n)
    for i, j, factor, rest in relations:
        factors[i, j], rests[i, j] = factor, P(dict(rest))
    return g_Algebra(K, factors, rests, names=tuple(names), order=order, check=False)


def eliminate(
    ring: Parent, generators: Sequence[RingElement], kept: Sequence[int]
) -> list[RingElement]:
    """Return generators of the part of a left ideal in which only generators ``kept`` occur."""
    others = ring.one()
    for i, x in enumerate(ring.gens()):
        if i not in kept:
            others *= x
    ideal = ring.ideal([f for f in generators if f] or [ring.zero()])
    result = call("std", ring, ideal) if others == 1 else call("eliminate", ring, ideal, others)
    return [f for f in result if f]
