"""The order in which multipliers are tried."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, islice
from random import Random
from typing import Any, NamedTuple

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...engine.terms import Exponents

#: What a term weighs before its monomial and its coefficient.
TERM_WEIGHT = 2

#: So many of the lightest candidates come before the first random one.
LIGHTEST = 12


class Term(NamedTuple):
    """A term of the multiplier number ``slot``."""

    slot: int
    exponents: Exponents
    coefficient: Any


Candidate = tuple[Term, ...]


def _monomials(weights: Sequence[int], total: int) -> Iterator[Exponents]:
    """Yield the exponents of this weight. A generator of weight zero is not used."""
    if not weights:
        yield from [()] * (total == 0)
        return
    for k in range(total // weights[0], -1, -1) if weights[0] else [0]:
        for rest in _monomials(weights[1:], total - k * weights[0]):
            yield (k, *rest)


def _sums(terms: Sequence[tuple[int, Term]], total: int, start: int = 0) -> Iterator[Candidate]:
    """Yield the sets of weight ``total`` of ``terms``, which are sorted by their weights."""
    if not total:
        yield ()
    for i in range(start, len(terms)):
        weight, term = terms[i]
        if weight > total:
            return
        for rest in _sums(terms, total - weight, i + 1):
            if all(other[:2] != term[:2] for other in rest):
                yield (term, *rest)


def by_weight(
    slots: int, weights: Sequence[int], coefficients: Iterable[Any]
) -> Iterator[Candidate]:
    """Yield every candidate, lightest first. Each coefficient weighs a term more than the last."""
    yield ()
    terms: list[tuple[int, Term]] = []
    known: list[Any] = []
    coefficients = iter(coefficients)
    for total in count() if slots else ():
        known += islice(coefficients, int(total % TERM_WEIGHT == 0))
        terms += [
            (total + TERM_WEIGHT, Term(slot, exponents, c))
            for k, c in enumerate(known)
            for exponents in _monomials(weights, total - k * TERM_WEIGHT)
            for slot in range(slots)
        ]
        yield from sorted(_sums(terms, total + TERM_WEIGHT), key=len)


def _at_random(slots: int, weights: Sequence[int], random: Random) -> Iterator[Candidate]:
    """Yield candidates with more terms, which ``by_weight`` would reach late."""
    odds = [weight and weight**-3 for weight in weights]
    for index in count(1):
        level = index.bit_length()
        terms = {}
        for _ in range(random.randint(2, 2 + level // 2 + slots // 2)):
            chosen = random.choices(range(len(odds)), odds, k=random.randint(0, 1 + level // 3))
            exponents = tuple(map(chosen.count, range(len(odds))))
            terms[random.randrange(slots), exponents] = random.choice([1, 1, 1, -1, 2, level])
        yield tuple(Term(*key, c) for key, c in terms.items())


def promising(slots: int, weights: Sequence[int], seed: int) -> Iterator[Candidate]:
    """Yield light candidates with integer coefficients, and random ones between them."""
    light = by_weight(slots, weights, [1, -1])
    yield from islice(light, LIGHTEST)
    for pair in zip(light, _at_random(slots, weights, Random(seed))):
        yield from pair


def field_elements(field: Parent, generators: Sequence[RingElement]) -> Iterator[RingElement]:
    """Yield every element but zero of an infinite ``field`` that has these ``generators``."""
    found = list(dict.fromkeys([field.one(), -field.one(), *filter(None, map(field, generators))]))
    seen = {field.zero(), *found}
    for i, a in enumerate(found):  # the list grows meanwhile
        yield a
        for b in found[: i + 1]:
            for c in (a + b, a * b, b / a):
                if c not in seen:
                    seen.add(c)
                    found.append(c)


def weights_for(pairs: Mapping[int, int], occurring: set[int]) -> list[int]:
    """
    Weigh the generators of a Weyl algebra, in which ``pairs`` gives each variable its derivation.

    A multiplier helps by not commuting with the data, and functions read best.
    """
    weights = [0] * (2 * len(pairs))
    for x, d in pairs.items():
        if occurring & {x, d} or not occurring:
            weights[x] = 1 if d in occurring else 3
            weights[d] = 3 if x not in occurring else 2 if d in occurring else 1
    return weights
