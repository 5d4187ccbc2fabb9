"""
Schreyer's free resolutions over a G-algebra with the order degrevlex.

The divisions that verify a Groebner basis are its syzygies. In the order that its leading terms
induce, these are a Groebner basis again, so no other has to be computed. Singular has this method
only for commutative rings.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import le, mul, sub
from typing import NamedTuple

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from .._display import count
from .._progress import progress
from .g_algebras import from_terms
from .singular import Row
from .terms import Exponents

#: Exceeds every exponent in a product of leading terms.
RADIX = 2**24

#: The entries of a row that are not zero, by their positions.
Sparse = dict[int, RingElement]


class _Lead(NamedTuple):
    position: int
    exponents: Exponents

    def place(self) -> tuple[int, Exponents]:
        """Sorted by this, the leading terms of each matrix have a variable fewer than before."""
        return self.position, self.exponents[::-1]


def _sparse(row: Row) -> Sparse:
    return {j: f for j, f in enumerate(row) if f}


def _top(f: RingElement) -> Exponents:
    return tuple(f.lm().exponents()[0])


class Basis:
    """
    A Groebner basis. Each position of its rows stands for a monomial, whose rank is its ``offset``.

    A rank is an integer that orders monomials, and adds up when they are multiplied.
    """

    def __init__(self, ring: Parent, rows: Sequence[Sparse], offsets: Sequence[int]) -> None:
        self._ring, self._offsets, self.width = ring, offsets, len(offsets)
        self._weights = [RADIX ** ring.ngens() - RADIX**k for k in range(ring.ngens())]
        ranked = ((self._lead(row, ranks := self._ranks(row)), row, ranks) for row in rows)
        ordered = sorted(ranked, key=lambda triple: triple[0].place())
        self._leads = [lead for lead, _, _ in ordered]
        self._rows = [(row, ranks) for _, row, ranks in ordered]
        self._monomial, self._divisor = cache(self._monomial_of), cache(self._divisor_of)

    def __len__(self) -> int:
        return len(self._rows)

    def _rank(self, exponents: Exponents) -> int:
        return sum(map(mul, exponents, self._weights))

    def _ranks(self, row: Sparse) -> dict[int, int]:
        return {j: self._rank(_top(f)) + self._offsets[j] for j, f in row.items()}

    def _lead(self, row: Sparse, ranks: dict[int, int]) -> _Lead:
        j = max(zip(ranks.values(), ranks))[1]
        return _Lead(j, _top(row[j]))

    def _divisor_of(self, lead: _Lead) -> int:
        return next(
            i
            for i, (position, exponents) in enumerate(self._leads)
            if position == lead.position and all(map(le, exponents, lead.exponents))
        )

    def _monomial_of(self, exponents: Exponents) -> RingElement:
        return from_terms(self._ring, {exponents: 1})

    def _gap(self, i: int, lead: _Lead) -> Exponents:
        """Return the monomial that takes row ``i`` to this leading term."""
        return tuple(map(sub, lead.exponents, self._leads[i].exponents))

    def _pairs(self) -> Iterator[tuple[int, _Lead]]:
        """Yield each row with its least multiples whose leading terms an earlier row divides."""
        for i, (position, exponents) in enumerate(self._leads):
            earlier = (lead.exponents for lead in self._leads[:i] if lead.position == position)
            common = sorted({tuple(map(max, exponents, other)) for other in earlier})
            for k, multiple in enumerate(common):
                if not any(all(map(le, other, multiple)) for other in common[:k]):
                    yield i, _Lead(position, multiple)

    def _divided(self, row: Sparse) -> Sparse:
        """Return the quotients of a row in the span. The first row that divides a term is used."""
        quotients: Sparse = {}
        row, ranks, zero = dict(row), self._ranks(row), self._ring.zero()
        while ranks:
            lead = self._lead(row, ranks)
            divisor, others = self._rows[i := self._divisor(lead)]
            term, rise = self._monomial(gap := self._gap(i, lead)), self._rank(gap)
            term *= row[lead.position].lc() / (term * divisor[lead.position].lt()).lc()
            quotients[i] = quotients.get(i, zero) + term
            for j, f in divisor.items():
                row[j], rank = row.get(j, zero) - term * f, others[j] + rise
                if ranks.get(j) != rank:
                    ranks[j] = max(ranks.get(j, 0), rank)
                elif row[j]:
                    ranks[j] = self._rank(_top(row[j])) + self._offsets[j]
                else:
                    del ranks[j]
        return quotients

    def _syzygy(self, i: int, lead: _Lead) -> Sparse:
        monomial = self._monomial(self._gap(i, lead))
        multiple = {j: monomial * f for j, f in self._rows[i][0].items()}
        syzygy = {k: -f for k, f in self._divided(multiple).items()}
        return {**syzygy, i: monomial + syzygy.get(i, 0)}

    def _dense(self, rows: Iterable[Sparse], width: int) -> list[Row]:
        zero = self._ring.zero()
        return [[row.get(j, zero) for j in range(width)] for row in rows]

    def rows(self) -> list[Row]:
        """Return the rows."""
        return self._dense((row for row, _ in self._rows), self.width)

    def quotients(self, rows: Sequence[Row]) -> list[Row]:
        """Write ``rows``, which lie in the span, through those of the basis."""
        return self._dense((self._divided(_sparse(row)) for row in rows), len(self))

    def syzygies(self) -> Basis:
        """Return the basis of the syzygies."""
        progress("Schreyer", f"the syzygies of {count(len(self), 'row')}")
        offsets = [self._rank(exponents) + self._offsets[j] for j, exponents in self._leads]
        return Basis(self._ring, [self._syzygy(*pair) for pair in self._pairs()], offsets)


def resolution(ring: Parent, rows: Sequence[Row], length: float) -> list[Basis]:
    """Return a Groebner basis with these ``rows``, then its syzygies, and so on up to a ``length``."""
    bases = [Basis(ring, list(map(_sparse, rows)), [0] * len(rows[0]))]
    while bases[-1] and len(bases) < length:
        bases.append(bases[-1].syzygies())
    return bases
