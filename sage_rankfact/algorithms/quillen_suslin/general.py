"""
The general algorithm: normalization, Horrocks' local loop, and patching, one variable at a time.

Let `y` be the variable to remove, `B` the polynomials in the others, and let the first
entry `f_1` be monic in `y`. Modulo a maximal ideal of `B`, some ``w = f_2 + sum c_j f_j`` is
coprime to `f_1`. The ideal ``(f_1, w)`` then has an element `d` of `B` outside the maximal
ideal, and over ``B[1/d][y]`` these two entries complete the row. This proof of Horrocks'
theorem needs no arithmetic in the residue field, and it patches along `d` itself, where
a general local solution needs a power of it. It works over the integers as over a field.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import chain, count, islice
from math import inf
from random import Random
from typing import NamedTuple

from sage.structure.element import Matrix, RingElement

from ... import _display as display
from ..._progress import progress
from ...engine import ideals
from ...engine.backends import from_rows
from ...engine.covers import require_room
from ...linalg.sides import Pair, identity_like
from ...linalg.sizes import size
from .row import TrackedRow, by_a_subset

Images = list[RingElement]

#: So many denominators are compared before the local loop takes them as they come.
POOL = 12


def substituted(A: Matrix, images: Sequence[RingElement]) -> Matrix:
    """Replace the variables of ``A`` by ``images``."""
    degree = max((f.degree() for f in A.list()), default=0)
    require_room(A.base_ring(), degree * max(f.degree() for f in images))
    return A.parent()([A.base_ring()(f(*images)) for f in A.list()])


def is_monic(f: RingElement, y: RingElement) -> bool:
    """Return whether the leading coefficient of ``f`` in ``y`` is a unit."""
    return bool(f) and f.coefficient({y: f.degree(y)}).is_unit()


def changes_of_variables(
    variables: Images, y: RingElement, degree: int
) -> Iterator[tuple[Images, Images]]:
    """Yield changes of the ``variables`` other than ``y`` with their inverses: mild ones, then Nagata's."""
    gens, others, random = y.parent().gens(), [x for x in variables if x != y], Random(0)

    def shifted(shifts: dict[RingElement, RingElement]) -> tuple[Images, Images]:
        return [x + shifts.get(x, 0) for x in gens], [x - shifts.get(x, 0) for x in gens]

    yield shifted({})
    yield from (shifted({x: sign * y}) for x in others for sign in (1, -1))
    for power in range(1, degree + 1):
        for _ in range(3):
            yield shifted(
                {x: random.randint(-2, 2) * y ** random.randint(1, power) for x in others}
            )
    for base in count(2):
        yield shifted({x: y ** (base ** (k + 1)) for k, x in enumerate(reversed(others))})


def _make_monic(row: TrackedRow, y: RingElement, random: Random) -> bool:
    """Make the first entry monic by elementary operations, if the ideal of the others allows it."""
    monic = [j for j, f in enumerate(row.entries) if is_monic(f, y)]
    if monic:
        row.swap_columns(0, min(monic, key=lambda j: row.entries[j].degree(y)))
        return True
    # A monic element of the ideal of the other entries can be added to an entry. Over the
    # integers that is needed: a change of variables gives one to an ideal of height two (Suslin).
    for j in row.others(0) if not reduce(ideals.gcd, row.entries[1:]).is_unit() else ():
        row.add(j, {0: _random_polynomial(row.ring.gens(), 1, random)})
    for i, f in enumerate(row.entries):
        basis = ideals.elimination_basis([row.entries[j] for j in row.others(i)], [y])
        for h in sorted((h for h in basis if is_monic(h, y)), key=lambda h: h.degree(y)):
            h *= y ** max(f.degree(y) + 1 - h.degree(y), 0)
            row.add(i, row.cofactors(h, row.others(i)) or {})
            row.swap_columns(0, i)
            return True
    return False


class Normalization(NamedTuple):
    """The first entry of ``row``, made from the given one after ``forth``, is monic."""

    row: TrackedRow
    forth: Images
    back: Images


def normalization(entries: Sequence[RingElement], y: RingElement) -> Normalization:
    """Make an entry of a unimodular row of at least three entries monic in ``y``."""
    ring, random = y.parent(), Random(0)
    variables = sorted({x for f in entries for x in f.variables()})
    changes = changes_of_variables(variables, y, max(f.degree() for f in entries))
    while True:
        forth, back = next(changes)
        row = TrackedRow([ring(f(*forth)) for f in entries])
        if _make_monic(row, y, random):
            return Normalization(row, forth, back)


def _random_polynomial(variables: Sequence[RingElement], level: int, random: Random) -> RingElement:
    """Return a constant at level zero; as the level grows, every polynomial gets its chance."""
    ring = variables[0].parent()
    atoms = [ring.one(), *variables, ring(ring.base_ring().gen())]
    terms = (
        random.randint(-2 - level, 2 + level)
        * ring.prod(random.choice(atoms) for _ in range(random.randint(0, level)))
        for _ in range(level + 1)
    )
    return ring.sum(terms)


class LocalSolution(NamedTuple):
    """With ``w = f_2 + sum multiples[j] f_j``, the polynomial ``a f_1 + b w = d`` is free of `y`."""

    multiples: dict[int, RingElement]
    a: RingElement
    b: RingElement
    d: RingElement


def _candidates(
    entries: Sequence[RingElement], y: RingElement
) -> Iterator[tuple[dict[int, RingElement], RingElement]]:
    """Yield, without end, multiples for ``w`` and denominators that they give."""
    random = Random(0)
    variables = sorted({y, *(x for f in entries for x in f.variables())})
    for attempt in count():
        level = attempt // 8
        multiples = {
            j: _random_polynomial(variables, level, random) * bool(attempt)
            for j in range(2, len(entries))
        }
        w = entries[1] + sum(c * entries[j] for j, c in multiples.items())
        free = [d for d in ideals.elimination_basis([entries[0], w], [y]) if not d.degree(y)]
        yield from ((multiples, d) for d in sorted(free, key=lambda d: size([d])))


def _solution(
    entries: Sequence[RingElement], multiples: dict[int, RingElement], d: RingElement
) -> LocalSolution:
    row = TrackedRow(entries)
    row.add(1, multiples)
    a, b = (row.cofactors(d, (0, 1)) or {}).values()
    return LocalSolution(multiples, a, b, d)


def horrocks(
    entries: Sequence[RingElement], y: RingElement, ideal: Sequence[RingElement]
) -> LocalSolution:
    """Return a local solution whose denominator is outside a proper ``ideal`` that is free of ``y``."""
    ring = y.parent()
    basis = ideals.groebner_basis(ring, ideal)
    found = next(c for c in _candidates(entries, y) if ideals.remainders(ring, basis, [c[1]])[0])
    return _solution(entries, *found)


def local_loop(entries: Sequence[RingElement], y: RingElement) -> list[LocalSolution]:
    """Return few local solutions whose denominators generate the unit ideal."""
    ring = y.parent()
    found: list[tuple[dict[int, RingElement], RingElement]] = []
    basis: list[RingElement] = []

    def cover(candidates: Sequence[tuple[dict[int, RingElement], RingElement]]) -> bool:
        return any(f.is_unit() for f in ideals.groebner_basis(ring, [d for _, d in candidates]))

    stream = _candidates(entries, y)
    smallest_first = sorted(islice(stream, POOL), key=lambda candidate: size([candidate[1]]))
    for multiples, d in chain(smallest_first, stream):
        if ideals.remainders(ring, basis, [d])[0]:
            found.append((multiples, d))
            progress("Quillen-Suslin", f"local solution {len(found)}, of degree {d.degree()}")
            basis = ideals.groebner_basis(ring, [*basis, d])
            if any(f.is_unit() for f in basis):
                break
    # Each solution multiplies the size of the answer, so keep only those that are needed.
    for k in reversed(range(len(found) - 1)):
        if cover(found[:k] + found[k + 1 :]):
            del found[k]
    return [_solution(entries, *candidate) for candidate in found]


def local_matrices(entries: Sequence[RingElement], local: LocalSolution) -> Pair:
    """Return polynomial ``U`` and ``V`` with ``f U = (d, 0, ..., 0)`` and ``U V = d``."""
    row, (_, a, b, d) = TrackedRow(entries), local
    row.add(1, local.multiples)
    f, w, *rest = row.entries
    U, V = identity_like(row.U, len(entries)) * d, identity_like(row.U, len(entries))
    U[:2, :] = from_rows(
        row.ring, [[a, -w, *(-a * g for g in rest)], [b, f, *(-b * g for g in rest)]], len(entries)
    )
    V[:2, :] = from_rows(row.ring, [row.entries, [-b, a, *(0 * g for g in rest)]], len(entries))
    return row.U * U, V * row.U_inverse


def _shift(
    row: TrackedRow,
    entries: Sequence[RingElement],
    local: LocalSolution,
    start: Images,
    end: Images,
) -> None:
    """Take ``row`` from the ``entries`` at ``start`` to those at ``end``, which agree modulo ``d``."""
    ring, d = row.ring, local.d

    def at(f: RingElement, images: Images) -> RingElement:
        return ring(f(*images))

    row.add(1, {j: at(c, start) for j, c in local.multiples.items()})
    (f, w), a, b = row.entries[:2], at(local.a, start), at(local.b, start)
    target = [at(g, end) for g in entries]
    multiples = {j: at(c, end) for j, c in local.multiples.items()}
    for j in multiples:
        step = ideals.exact_quotient(target[j] - row.entries[j], d)
        row.add(j, {0: step * a, 1: step * b})
    new_w = target[1] + sum(c * target[j] for j, c in multiples.items())
    there = from_rows(ring, [[target[0], new_w], [-at(local.b, end), at(local.a, end)]], 2)
    p, q, r, s = (
        ideals.exact_quotient(g, d) for g in (from_rows(ring, [[a, -w], [b, f]], 2) * there).list()
    )
    row.apply(from_rows(ring, [[p, q], [r, s]], 2), from_rows(ring, [[s, -q], [-r, p]], 2), (0, 1))
    row.add(1, {j: -c for j, c in multiples.items()})


def patch(
    entries: Sequence[RingElement],
    y: RingElement,
    solutions: Sequence[LocalSolution],
    value: RingElement,
) -> TrackedRow:
    """Return the row at ``y = value``, reached in one step for each local solution."""
    ring, row, position = y.parent(), TrackedRow(entries), y
    weights = TrackedRow([local.d for local in solutions]).cofactors(
        ring.one(), range(len(solutions))
    )
    for k, local in enumerate(solutions):
        progress("Quillen-Suslin", f"patching local solution {k + 1} of {len(solutions)}")
        following = position + (value - y) * (weights or {})[k] * local.d
        start, end = (
            [point if x == y else x for x in ring.gens()] for point in (position, following)
        )
        _shift(row, entries, local, start, end)
        position = following
    return row


def _constant_row(row: TrackedRow) -> Pair:
    """Complete a row of integers or of elements of a field, by Euclid's algorithm."""
    while (completion := by_a_subset(row)) is None:
        i = min((j for j, f in enumerate(row.entries) if f), key=lambda j: abs(row.entries[j].lc()))
        for j in row.others(i):
            row.add(
                j, {i: row.ring(-(row.entries[j].constant_coefficient() // row.entries[i].lc()))}
            )
    return completion


def remove_a_variable(entries: Sequence[RingElement]) -> tuple[TrackedRow, Images]:
    """Return a row without one of the variables, and the change of variables that its matrices need."""
    variables = sorted({x for f in entries for x in f.variables()})
    y = min(variables, key=lambda x: min([f.degree(x) for f in entries if is_monic(f, x)] or [inf]))
    progress(
        "Quillen-Suslin",
        f"general algorithm: {display.count(len(variables), 'variable')} to remove",
    )
    row, _, back = normalization(entries, y)
    patched = patch(row.entries, y, local_loop(row.entries, y), y.parent().zero())
    row.apply(patched.U, patched.U_inverse)
    return row, back


def general_completion(
    entries: Sequence[RingElement], finish: Callable[[Images], Pair] | None = None
) -> Pair:
    """Complete a unimodular row. After one variable is removed, ``finish`` takes over if given."""
    if len(entries) < 3 or all(f.is_constant() for f in entries):
        return _constant_row(TrackedRow(entries))
    row, back = remove_a_variable(entries)
    row.apply(*(finish or general_completion)(row.entries))
    return substituted(row.U, back), substituted(row.U_inverse, back)
