"""The proof that a form vanishes on a curve or surface: it is zero after substitution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import prod
from operator import mul
from typing import Any

from sage.categories.number_fields import NumberFields
from sage.libs.pari import pari
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...engine.terms import terms_of
from .grids import MAX_DEGREE, vanishes_on_grids
from .parametrization import by_first_variables

Terms = dict[tuple[int, ...], Any]

#: Shorter forms are substituted into as they are.
FEW_TERMS = 40

#: So are those whose value has room for this many times as many terms, or for so many in all.
SPARSENESS, MAX_ROOM = 300, 10**6


def _power(x: Any, k: int) -> Any:
    """Over a finite field, Sage 9.5 refuses the zeroth power of the zero polynomial."""
    return x**k if k else 1


def value_of_form(terms: Terms, values: Sequence[Any]) -> Any:
    """Return the value of a form. Its coefficients multiply only products of the last two values."""

    @cache
    def monomial(i: int, j: int) -> Any:
        if 0 < min(i, j) < FEW_TERMS:
            return monomial(i - 1, j - 1) * (values[-2] * values[-1])
        return _power(values[-2], i) * _power(values[-1], j)

    def nested(terms: Terms, axis: int) -> Any:
        if axis == len(values) - 2:
            return sum(c * monomial(*e) for e, c in terms.items())
        parts: dict[int, Terms] = {0: {}}
        for e, c in terms.items():
            parts.setdefault(e[0], {})[e[1:]] = c
        total, last = 0, max(parts)
        for k in sorted(parts, reverse=True):
            total, last = total * _power(values[axis], last - k) + nested(parts[k], axis + 1), k
        return total

    return nested(terms, 0)


def _vanishes_packed(terms: Terms, P: Sequence[RingElement], width: int) -> bool:
    """Decide at ``t = s^width``: products in one variable are quicker."""
    K = P[0].base_ring()
    x = K["rankfact_u"].gen()
    packed = [x.parent()(f(x, x**width)) for f in P]
    if K.degree() > 1:
        packed, terms = list(map(pari, packed)), {e: pari(c) for e, c in terms.items()}
    return value_of_form(terms, packed) == 0


def vanishes_on(F: RingElement, P: Sequence[RingElement]) -> bool:
    """
    Return whether ``F`` is homogeneous in the coordinates, and ``F(P) = 0``.

    Both have the same symbols as their last variables.
    """
    n, ring, terms = len(P), P[0].parent(), terms_of(F)
    K, degrees = ring.base_ring(), {sum(e[:n]) for e in terms}
    if len(degrees) != 1 or n == 1:
        return not F
    rows = [f.degrees() for f in P] + [x.degrees() for x in ring.gens()[2:]]
    sides = [max(sum(map(mul, e, column)) for e in terms) + 1 for column in zip(*rows)]
    if len(terms) > FEW_TERMS and prod(sides) <= min(SPARSENESS * len(terms), MAX_ROOM):
        is_in_space = n > 3 and sides[1] == 1 and K is QQ
        if ring.ngens() == 2 and (K.is_finite() or is_in_space):
            return _vanishes_packed(terms, P, sides[0])
        is_low = all(max(f.degrees()) < MAX_DEGREE for f in (F, *P))
        if K in NumberFields() and n <= 4 and P[-1] and is_low:
            return vanishes_on_grids(F, P, sides)
    parts = by_first_variables(F, n).items()
    return not value_of_form({e: ring({(0, 0, *k): c for k, c in f.items()}) for e, f in parts}, P)
