"""
The choice between degrevlex and the term order that a ring came with.

Weights and blocks often say how the equations were made, and then give a far smaller Groebner
basis. As often, ``lex`` is only a habit. So both bases are begun modulo a prime, a degree at a
time and the lighter one first, and the ring's order has to win clearly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.quotient_ring import QuotientRing_generic
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from . import singular
from .covers import free_ring, layers_of
from .residues import modular_terms
from .seeding import seeded_by
from .singular import Row
from .terms import Terms

#: A basis for degrevlex with so few terms is good enough.
FEW_TERMS = 300

#: The basis for the ring's order must be so many times lighter, and is given up at this weight.
MARGIN, MOST_TERMS = 3, 2000


def own_order(ring: Parent) -> TermOrder | None:
    """Return the order of polynomials or of a quotient, if it is global and not degrevlex."""
    free = ring
    while isinstance(free, QuotientRing_generic):
        free = free.cover_ring()
    if (
        not isinstance(free, MPolynomialRing_base)
        or not 1 < free.ngens() == layers_of(ring).variables
    ):
        return None
    order = free.term_order()
    return order if order.is_global() and order.name() != "degrevlex" else None


def _as_ideal(rows: Sequence[Sequence[RingElement]]) -> tuple[Parent, list[Terms]]:
    """Return a finite field, and the rows over it as linear forms in one more variable a column."""
    ring, width = rows[0][0].parent(), len(rows[0])
    units = [tuple(int(i == j) for i in range(width)) for j in range(width)] if width > 1 else [()]
    forms = [
        {(*e, *unit): c for unit, f in zip(units, row) for e, c in f.dict().items()} for row in rows
    ]
    K, zeros = ring.base_ring().fraction_field(), (0,) * ring.ngens()
    products = {(*zeros, *map(sum, zip(a, b))) for a in units for b in units if a}
    forms += [{e: K.one()} for e in sorted(products)]
    random = seeded_by(f for row in rows for f in row)
    return (K, list(forms)) if K.is_finite() else next(modular_terms(K, forms, random))


def _weights(F: Parent, forms: Sequence[Terms], order: TermOrder) -> Iterator[int]:
    """Yield the most terms that a basis has had, degree after degree, until it seems complete."""
    n = len(next(iter(forms[0])))
    if n > len(order):
        order += TermOrder("degrevlex", n - len(order))
    ring = free_ring(F, n, order)
    basis = generators = [f for f in map(ring, forms) if f]
    degree, leads, step, weight = min(f.degree() for f in basis), None, 1, 0
    while True:
        # Singular may drop a generator along with the pair that would have replaced it.
        ideal = ring.ideal(list(dict.fromkeys([*basis, *generators])))
        basis = [f for f in singular.call("std", ring, ideal, degree_bound=max(degree, 1)) if f]
        yield (weight := max(weight, sum(f.number_of_terms() for f in basis)))
        before, leads = leads, {f.lm() for f in basis}
        if leads == before and degree >= 2 * max(f.degree() for f in (*basis, *generators)):
            return
        step = step + 1 if leads == before else 1
        degree += step


@lru_cache(maxsize=8)
def _wins(_identity_of_ring: int, rows: tuple[tuple[RingElement, ...], ...], order: Any) -> bool:
    F, forms = _as_ideal(rows)
    usual = _weights(F, forms, TermOrder("degrevlex", len(order)))
    own, weight, is_complete = _weights(F, forms, order), 0, False
    for rival in usual:
        while not is_complete and rival > max(MARGIN * weight, FEW_TERMS):
            following = next(own, None)
            weight, is_complete = following or weight, following is None
        if weight > MOST_TERMS:
            return False
        if is_complete and rival > max(MARGIN * weight, FEW_TERMS):
            return True
    return False


def is_better(order: TermOrder, rows: Sequence[Row]) -> bool:
    """Return whether the ``order`` clearly beats degrevlex on rows over libSingular's polynomials."""
    nonzero = tuple(tuple(row) for row in rows if any(row))
    if len(nonzero) < 2:
        return False
    try:
        return _wins(id(nonzero[0][0].parent()), nonzero, order)
    except (NotImplementedError, OverflowError):  # exponents have left the room of the trial
        return False
