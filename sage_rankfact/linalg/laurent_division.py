"""
Shorter Laurent vectors by elementary operations, with no Groebner basis.

Every term divides every other, so division can start at any vertex of a Newton polytope. Each is
followed for a few steps, and the one that leaves fewest terms is taken.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from heapq import heappop, heappush, nsmallest
from itertools import chain, count, islice, permutations, product, starmap
from operator import itemgetter, mul
from random import Random
from statistics import median_low
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement

from ..engine.backends import from_rows, rows_of
from ..engine.covers import free_ring
from ..engine.terms import Exponents, Terms
from .sides import Pair
from .sizes import THOROUGH_TERMS, normalized, terms_in_all
from .torus import Torus, scaled, torus_of
from .tracked import Operation, Operations

#: Exponents are packed into one integer, as its digits to this base. They may be negative.
RADIX = 2**40

#: The most directions in which vertices are looked for, each with its opposite.
DIRECTIONS = 8

#: A division is given up after so many steps that did not shorten the vector.
PATIENCE = 3

#: A multiple is worked out only if a third of so many of its terms meet one of the other vector.
SAMPLE = 24

#: The most products of coefficients that one search may take.
BUDGET, TIDYING_BUDGET, DETOUR_BUDGET = 4 * 10**6, 2 * 10**5, 10**5

#: Any two vectors cancel a term or two. In an answer, or by a long divisor, one in so many must go.
TERMS_PER_GAIN = 10

#: A detour tries so many multiples of one vector for each other one.
BRANCHES = 6

Entry = dict[int, RingElement]
Vector = list[Entry]
Path = tuple[tuple[int, int, int, RingElement], ...]


class Row(NamedTuple):
    """A vector, and the vertices of its entries."""

    entries: Vector
    vertices: list[list[int]]


def _collected(terms: Iterable[tuple[int, RingElement]]) -> Entry:
    total: Entry = {}
    for key, c in terms:
        total[key] = total.get(key, 0) + c
    return total


def _length(vector: Vector) -> int:
    return sum(map(len, vector))


def _price(rows: list[Vector]) -> int:
    """Return about how many products of small coefficients one product of these costs."""
    sample = [c for row in rows for f in row for c in islice(f.values(), SAMPLE)]
    if not sample or (K := sample[0].parent()).is_finite() or K is ZZ:
        return 1
    if K is not QQ:
        return 10
    return 1 + sum(c.height().nbits() for c in sample) // (64 * len(sample))


def _fingerprint(rows: list[Vector]) -> frozenset[tuple[frozenset[int], ...]]:
    """Return the supports, up to the order of the rows and to a monomial for each."""
    shifts = (min(chain(*row), default=0) for row in rows)
    return frozenset(
        tuple(frozenset(key - shift for key in f) for f in row) for row, shift in zip(rows, shifts)
    )


class _Divider:
    """Divides vectors by one another, and counts its ``work``."""

    def __init__(self, torus: Torus) -> None:
        self.torus, self.work, self._is_field = torus, 0, torus.base.is_field()
        self._places = [RADIX**i for i in range(torus.variables)]
        self._ordinary = [i for i in range(torus.variables) if i not in torus.inverted]
        self.exponents = cache(self._unpacked)
        n, random = torus.variables, Random(0)
        signs = list(islice(product([1], *[[1, -1]] * (n - 1)), DIRECTIONS))
        weights = [[s * random.randrange(10**3, 10**4) for s in row] for row in signs]
        weights += [
            [random.randrange(-99, 99) + 10**5 * (i == j) for j in range(n)] for i in range(n)
        ]
        orders = [
            cache(lambda key, w=w: sum(map(mul, w, self.exponents(key))))
            for w in weights[: DIRECTIONS if n > 1 else 1]
        ]
        self._directions = list(product(orders, (max, min)))

    def _unpacked(self, key: int) -> Exponents:
        key += sum(self._places) * (RADIX // 2)
        return tuple(key // place % RADIX - RADIX // 2 for place in self._places)

    def packed(self, f: RingElement) -> Entry:
        return {sum(map(mul, e, self._places)): c for e, c in self.torus.terms(f).items()}

    def element(self, entry: Entry) -> RingElement:
        return self.torus.element({self.exponents(key): c for key, c in entry.items() if c})

    def _quotient(self, f: Entry, a: int, g: Entry, b: int) -> tuple[int, RingElement] | None:
        """Return the term that cancels term ``a`` of ``f`` by term ``b`` of ``g``, if the ring has it."""
        if any(self.exponents(a - b)[i] < 0 for i in self._ordinary):
            return None
        if self._is_field:
            return a - b, -f[a] / g[b]
        return None if f[a] % g[b] else (a - b, -f[a] // g[b])

    def plus(self, u: Vector, shift: int, factor: RingElement, v: Vector) -> Vector:
        """Return ``u`` plus a term times ``v``."""
        self.work += _length(v) + _length(u) // 10
        result = [dict(f) for f in u]
        for f, g in zip(result, v):
            for key, c in g.items():
                key += shift
                if key not in f:
                    f[key] = factor * c
                elif total := f[key] + factor * c:
                    f[key] = total
                else:
                    del f[key]
        return result

    def changes(self, u: Vector, v: Vector) -> list[tuple[int, tuple[int, RingElement]]]:
        """Return each term that cancels something, after how much longer it makes ``u``."""
        pairs = [(f, a, g, b) for f, g in zip(u, v) for a in f for b in g]
        overlaps = Counter(a - b for _, a, _, b in pairs)
        terms = Counter(filter(None, starmap(self._quotient, pairs)))
        return [(_length(v) - overlaps[term[0]] - k, term) for term, k in terms.items()]

    def vertices(self, u: Vector) -> list[list[int]]:
        """Return the term of each entry that lies farthest in each direction."""
        self.work += _length(u) * len(self._directions) // 4
        return [[end(f, key=order) for order, end in self._directions] if f else [] for f in u]

    def best(self, u: Row, v: Row, budget: int) -> tuple[int, Entry, Vector]:
        """Return how many terms ``u`` can lose, the multiple of ``v`` to add, and the sum."""
        start, slack = _length(u.entries), _length(v.entries) // 2
        best: tuple[int, Entry, Vector] = (0, {}, u.entries)
        steps: dict[tuple[tuple[int, RingElement], ...], Vector] = {}
        keys = [(k, key) for k, g in enumerate(v.entries) for key in g]
        sample = keys[:: len(keys) // SAMPLE + 1]
        for k in range(len(u.entries)) if slack < start else ():
            for (order, end), a, b in zip(self._directions, u.vertices[k], v.vertices[k]):
                rest, shortest, idle = u.entries, start, 0
                path: tuple[tuple[int, RingElement], ...] = ()
                while 3 * sum(key + a - b in rest[i] for i, key in sample) >= len(sample):
                    term = self._quotient(rest[k], a, v.entries[k], b)
                    if term is None or self.work > budget:
                        break
                    if (path := (*path, term)) not in steps:
                        steps[path] = self.plus(rest, *term, v.entries)
                    length = _length(rest := steps[path])
                    idle, shortest = (0, length) if length < shortest else (idle + 1, shortest)
                    if start - length > best[0]:
                        best = start - length, _collected(path), rest
                    if not rest[k] or idle == PATIENCE or length > shortest + slack:
                        break
                    a = end(rest[k], key=order)
                    self.work += len(rest[k]) // 4
        return best


def _cancellations(A: Matrix, fixed: int = 0, tidying: bool = False) -> Iterator[Operation]:
    """
    Yield ``(i, j, f)`` for as long as adding ``f`` times row `j` to row `i` shortens ``A``.

    The first ``fixed`` rows do not change. If there are such, only they are added. When
    ``tidying`` an answer, the search is short, and ends where only a few terms of many would go.
    """
    if tidying and terms_in_all(A) > TIDYING_BUDGET:
        return
    divider, n = _Divider(torus_of(A.base_ring())), A.nrows()
    vectors = [list(map(divider.packed, row)) for row in rows_of(A)]
    rows = [Row(u, divider.vertices(u)) for u in vectors]
    pairs = [(i, j) for i in range(fixed, n) for j in range(fixed or n) if i != j]
    known: dict[tuple[int, int], tuple[int, Entry, Vector]] = {}
    budget = (TIDYING_BUDGET if tidying else BUDGET) // _price(vectors)
    while pairs:
        for i, j in pairs:
            if (i, j) not in known:
                known[i, j] = divider.best(rows[i], rows[j], budget)
            if divider.work > budget:
                return
        i, j = max(pairs, key=lambda pair: known[pair][0])
        gain, multiple, u = known[i, j]
        # Among short vectors, a small gain often opens the way to a large one.
        divisor = _length(rows[j].entries)
        stake = max(divisor, _length(u) // TERMS_PER_GAIN) if tidying else divisor
        if not gain or (tidying or divisor > THOROUGH_TERMS) and gain * TERMS_PER_GAIN < stake:
            return
        yield i, j, divider.element(multiple)
        rows[i] = Row(u, divider.vertices(u))
        known = {pair: found for pair, found in known.items() if i not in pair}


def _detour(A: Matrix) -> list[Operation]:
    """Return operations as :func:`_cancellations` does, of which only the last need shorten ``A``."""
    divider, n = _Divider(torus_of(A.base_ring())), A.nrows()
    rows = [list(map(divider.packed, row)) for row in rows_of(A)]
    start = length = sum(map(_length, rows))
    queue: list[tuple[int, int, list[Vector], Path]] = []
    order, seen = count(), {_fingerprint(rows)}
    path: Path = ()
    budget = DETOUR_BUDGET // _price(rows)
    while length >= start:
        if (cost := max(length, SAMPLE) ** 2) + divider.work > budget:
            return []
        divider.work += cost
        for i, j in permutations(range(n), 2):
            for change, term in nsmallest(
                BRANCHES, divider.changes(rows[i], rows[j]), itemgetter(0)
            ):
                heappush(queue, (length + change, next(order), rows, (*path, (i, j, *term))))
        while _fingerprint(rows) in seen:
            if not queue:
                return []
            length, _, rows, path = heappop(queue)
            i, j, shift, c = path[-1]
            rows = [*rows[:i], divider.plus(rows[i], shift, c, rows[j]), *rows[i + 1 :]]
        seen.add(_fingerprint(rows))
    return [(i, j, divider.element({shift: c})) for i, j, shift, c in path]


class Changed(NamedTuple):
    """Whether there were operations on ``rows``, and on ``columns``."""

    rows: bool
    columns: bool


def cancel_terms(work: Operations, rows: list[int], columns: list[int]) -> Changed:
    """Shorten the ``rows`` of a block by one another, and then its ``columns``."""
    return Changed(
        *(side(_cancellations, rows, columns) for side in (work.on_rows, work.on_columns))
    )


def take_a_detour(work: Operations, rows: list[int], columns: list[int]) -> bool:
    """Leave a local minimum of the number of terms in a block, and return whether that worked."""
    return work.on_columns(_detour, rows, columns) or work.on_rows(_detour, rows, columns)


def shortened(A: Matrix, modulo: Matrix | None = None) -> Matrix:
    """Return the rows of ``A`` shortened by one another, or else only by those of ``modulo``."""
    if modulo is not None and not modulo.nrows():
        return A
    fixed = 0 if modulo is None else modulo.nrows()
    both = A[:, :] if modulo is None else modulo.stack(A)
    for i, j, f in _cancellations(both, fixed, tidying=bool(fixed)):
        both.add_multiple_of_row(i, j, f)
    return both[fixed:]


def _simplest_scale(terms: list[Terms]) -> RingElement:
    """Return the constant that makes a row simplest, and its first leading coefficient positive."""
    first = next(f[max(f)] for f in terms if f)
    if not (K := first.parent()).is_field():
        return first.sign()
    coefficients = set() if K.is_finite() else {c for f in terms for c in f.values()}
    return normalized(list(map(free_ring(K, 2), [first, *coefficients])))[0].lc() / first


def centring_unit(row: Matrix, dual: Matrix | None = None) -> RingElement:
    """Return the unit that makes a row simplest, and a ``dual`` that is divided by it."""
    torus = torus_of(row.base_ring())
    terms = list(map(torus.terms, row.list()))
    others = [
        term for f in ([] if dual is None else dual.list()) for term in torus.terms(f).items()
    ]
    if len(others) == 1 and torus.is_unit_term(*others[0]):
        return torus.element(dict(others))
    exponents = [e for f in terms for e in f]
    if dual is None:
        centre = torus.lowest(exponents)
    else:
        exponents += [tuple(-k for k in e) for e, _ in others]
        centre = torus.lowest([tuple(map(median_low, zip(*exponents)))])
    return torus.element({tuple(-k for k in centre): _simplest_scale(terms)})


def short_generators(A: Matrix) -> Matrix:
    """Return polynomial rows that span the same module as those of ``A``, with no more terms."""
    torus, ring = torus_of(A.base_ring()), A.base_ring()
    rows = [row for row in rows_of(shortened(A)) if any(row)]
    rows.sort(key=lambda row: sum(len(torus.terms(f)) for f in row))
    A = from_rows(ring, rows, A.ncols())
    return scaled(A, [centring_unit(A[i : i + 1]) for i in range(A.nrows())])


def short_pair(Q: Matrix, T: Matrix) -> Pair:
    """Shorten the columns of ``Q`` by elementary operations, and keep the product ``Q T``."""
    if terms_in_all(Q) > TIDYING_BUDGET:
        return Q, T
    torus, Q, T = torus_of(Q.base_ring()), Q[:, :], T[:, :]
    for i, j, f in _cancellations(Q.transpose(), tidying=True):
        Q.add_multiple_of_column(i, j, f)
        T.add_multiple_of_row(j, i, -f)
    units = [centring_unit(Q[:, i], T[i : i + 1]) for i in range(Q.ncols())]
    return scaled(Q, columns=units), scaled(T, list(map(torus.inverse, units)))
