"""
Changes of variables that make a unimodular Laurent row a unimodular row of polynomials.

Let an entry have a unit at a vertex of its Newton polytope. Take a basis of weights that are
all least at that vertex alone. In the variables of that *chart* the entry is a unit times
``1 + x_1 ... x_n g``, which has no zero off the torus, so the cleared row has none at all.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from heapq import heappop, heappush
from itertools import count, islice
from math import gcd
from operator import mul, sub
from random import Random

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ...engine import ideals
from ...engine.backends import backend_of, column_of, mapped
from ...engine.terms import Exponents, Terms
from ...linalg.cleared import Chart, Cleared, changed
from ...linalg.sides import Pair
from ...linalg.sizes import THOROUGH_TERMS
from ...linalg.torus import Torus, scaled, torus_of
from .row import TrackedRow

#: So many weights are compared, and so many charts that need not work are tested.
WEIGHTS, MILD_CHARTS = 60, 12

#: The most exponents that the comparison of the degrees of charts may take.
SEARCH_BUDGET = 5 * 10**4


def _value(w: Sequence[int], e: Exponents) -> int:
    return sum(map(mul, w, e))


def _used(torus: Torus, entries: Sequence[Terms]) -> list[int]:
    """Return the inverted variables that do not go when each entry is cleared."""
    return [i for i in torus.inverted if any(len({e[i] for e in f}) > 1 for f in entries)]


def _embedded(torus: Torus, used: Sequence[int], block: Sequence[Sequence[int]]) -> Chart:
    chart = [[int(i == j) for j in range(torus.variables)] for i in range(torus.variables)]
    for i, row in zip(used, block):
        for j, k in zip(used, row):
            chart[i][j] = int(k)
    return tuple(map(tuple, chart))


def _neighbours(chart: Chart, used: Sequence[int]) -> Iterator[Chart]:
    """Yield the charts in which one weight is negated, or has another added or subtracted."""
    for i in used:
        others = [(sign, j) for j in used if j != i for sign in (1, -1)]
        for sign, j in [(-2, i), *others]:
            w = tuple(a + sign * b for a, b in zip(chart[i], chart[j]))
            yield (*chart[:i], w, *chart[i + 1 :])


def low_charts(A: Matrix) -> list[Chart]:
    """Return the charts in which the entries have the lowest degrees, as far as a search finds."""
    torus = torus_of(A.base_ring())
    used = _used(torus, entries := [torus.terms(f) for f in A.list() if f])
    start, cost = _embedded(torus, [], []), sum(map(len, entries)) * torus.variables
    degrees = {frozenset(start): (_degree(torus, entries, start), 0, start)}
    queue = list(degrees.values())
    while queue and len(degrees) * max(cost, THOROUGH_TERMS) < SEARCH_BUDGET:
        for chart in _neighbours(heappop(queue)[2], used):
            if frozenset(chart) not in degrees:
                found = _degree(torus, entries, chart), len(degrees), chart
                degrees[frozenset(chart)] = found
                heappush(queue, found)
    return [chart for _, _, chart in sorted(degrees.values())[:MILD_CHARTS]]


def _weights(n: int) -> Iterator[tuple[int, ...]]:
    """Yield primitive weights of rising size, which come to lie in every open cone."""
    random = Random(0)
    for bound in count(1):
        drawn = (tuple(random.randint(-bound, bound) for _ in range(n)) for _ in range(WEIGHTS))
        yield from (w for w in dict.fromkeys(drawn) if gcd(*w) == 1)


def _basis_at(w: Sequence[int], edges: Sequence[Exponents], least: int) -> list[list[int]]:
    """Complete ``w``, which is positive on ``edges``, to a basis that is at ``least`` so on them."""
    others = (
        matrix(ZZ, [w]).transpose().echelon_form(transformation=True)[1].inverse().columns()[1:]
    )

    def moved(u: Sequence[int]) -> list[int]:
        k = max((-((_value(u, e) - least) // _value(w, e)) for e in edges), default=0)
        return [a + k * b for a, b in zip(u, w)]

    choices = ([moved([sign * int(a) for a in u]) for sign in (1, -1)] for u in others)
    return [list(w), *(min(pair, key=lambda u: sum(map(abs, u))) for pair in choices)]


def _degree(torus: Torus, entries: Sequence[Terms], chart: Chart) -> int:
    moved = (changed(f, chart) for f in entries)
    return sum(max(map(sum, f)) - sum(torus.lowest(f)) for f in moved)


def vertex_charts(row: Matrix, mild: bool, tries: int | None = None) -> list[Chart]:
    """
    Return charts by rising degree. The last one works, and if ``mild``, earlier ones may.

    None is found only if ``tries`` weights show no unit at a vertex.
    """
    torus = torus_of(row.base_ring())
    entries = [torus.terms(f) for f in row.list() if f]
    if not (used := _used(torus, entries)):
        return [_embedded(torus, [], [])]
    is_sure: dict[Chart, bool] = {}
    for number, w in enumerate(islice(_weights(len(used)), tries)):
        if number >= WEIGHTS and is_sure:
            break
        for f in entries:
            points = {e: tuple(e[i] for i in used) for e in f}
            vertex = min(f, key=lambda e: _value(w, points[e]))
            edges = [tuple(map(sub, points[e], points[vertex])) for e in f if e != vertex]
            if torus.is_unit_term(vertex, f[vertex]) and all(_value(w, e) for e in edges):
                for least in (0, 1) if mild else (1,):
                    chart = _embedded(torus, used, sorted(_basis_at(w, edges, least)))
                    is_sure[chart] = bool(least) or is_sure.get(chart, False)
    charts = sorted(is_sure, key=lambda chart: _degree(torus, entries, chart))
    first = next((k for k, chart in enumerate(charts) if is_sure[chart]), 0)
    return charts[: min(first, MILD_CHARTS)] + charts[first : first + 1]


def _coprime_part(g: RingElement, f: RingElement) -> RingElement:
    """Return the largest divisor of ``g`` that has no factor in common with ``f``."""
    while not (common := ideals.gcd(g, f)).is_unit():
        g = ideals.exact_quotient(g, common)
    return g


def with_a_monic_entry(row: Matrix) -> Pair:
    """
    Return ``(U, V)`` so that ``row U`` has an entry with the leading coefficient 1, over ``ZZ``.

    Of three entries or more, all but the first are made coprime. Then their ideal has height two,
    and so has such an element (Suslin). A high multiple of it is added to the first.
    """
    flat, p = Cleared(row), row.ncols()
    ring, work = flat.ring, TrackedRow(flat.matrix.list())
    if not work.entries[2]:
        work.add(2, {next(j for j in range(p) if work.entries[j]): ring.one()})
    common, second = reduce(ideals.gcd, work.entries[2:]), work.entries[1]
    if not ideals.gcd(common, second).is_unit():
        work.add(1, {0: _coprime_part(common, second)})
    f = work.entries
    order = "degrevlex" if len(flat.units) == flat.variables else "lex"
    # Ordinary variables must weigh most, as they will be shifted by powers of an inverted one.
    names = sorted(ring.gens(), key=lambda x: x in flat.units)
    ordered = ring.change_ring(names=list(map(str, names)), order=order)
    basis = ideals.basis_in_order(ordered, order, list(map(ordered, f[1:])))
    h = ring(min((g for g in basis if g.lc().is_unit()), key=lambda g: g.lm()))
    while not ordered(h).lm() > ordered(f[0]).lm():
        h *= ring(ordered.gen(0)) if order == "lex" else flat.units[0]
    cofactors = backend_of(ring).lift(column_of(ring, f[1:]), column_of(ring, [h]))
    assert cofactors is not None
    work.add(0, dict(enumerate(cofactors.list(), 1)))
    inverse = scaled(flat.down_matrix(work.U_inverse), columns=flat.inverses(flat.columns))
    return flat.kernel_of(work.U), inverse


def sheared(A: Matrix, power: int, sign: int) -> Matrix:
    """Add powers of an inverted variable, with this ``sign``, to those that are not inverted."""
    if not power:
        return A
    ring, torus = A.base_ring(), torus_of(A.base_ring())
    n, last = torus.variables, torus.inverted[-1]

    def variable(i: int, k: int = 1) -> RingElement:
        return torus.monomial(k * (j == i) for j in range(n))

    ordinary = [i for i in reversed(range(n)) if i not in torus.inverted]
    images = {i: variable(i) + sign * variable(last, power**k) for k, i in enumerate(ordinary, 1)}

    def image(e: Exponents, c: RingElement) -> RingElement:
        unit = torus.element({tuple(k * (i not in images) for i, k in enumerate(e)): c})
        return reduce(mul, (y ** e[i] for i, y in images.items()), unit)

    return mapped(lambda f: ring.sum(image(*term) for term in torus.terms(f).items()), A, ring)
