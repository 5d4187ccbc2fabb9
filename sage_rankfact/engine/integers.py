"""Canonical normal forms over the integers. Singular's depend on the representative."""

from __future__ import annotations

from collections.abc import Sequence

from sage.structure.element import RingElement
from sage.structure.parent import Parent

Row = list[RingElement]


def canonical_remainders(
    ring: Parent,
    basis: Sequence[Row],
    leads: Sequence[tuple[int, RingElement]],
    rows: Sequence[Row],
) -> list[Row]:
    """
    Reduce every coefficient into ``(-c/2, c/2]``, where ``c`` is the least that leads there.

    In a strong Groebner basis, that ``c`` divides the leading coefficient of every
    row of the module with this leading monomial, so the result is unique.
    """
    divisors = sorted(zip(leads, basis), key=lambda pair: abs(pair[0][1].lc()))

    def reduced(row: Row) -> Row:
        rest, done = list(row), [ring.zero()] * len(row)
        while any(rest):
            monomial, j = max((f.lm(), j) for j, f in enumerate(rest) if f)
            for (position, lead), divisor in divisors:
                if position == j and ring.monomial_divides(lead.lm(), monomial):
                    c = abs(lead.lc())
                    if quotient := (rest[j].lc() + (c - 1) // 2) // c * lead.lc().sign():
                        factor = ring({monomial.exponents()[0].esub(lead.exponents()[0]): quotient})
                        rest = [f - factor * g for f, g in zip(rest, divisor)]
                    break
            term = rest[j].monomial_coefficient(monomial) * monomial
            rest[j], done[j] = rest[j] - term, done[j] + term
        return done

    return list(map(reduced, rows))
