"""What the denominators of operators with rational coefficients ask for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sage.structure.element import RingElement

from ..engine.terms import polynomial_of, terms_of
from .ore_algebra import RationalOreAlgebra


class Singularities(NamedTuple):
    """
    The irreducible factors of some denominators.

    They vanish at some ``points`` of the variables. One vanishes everywhere only if a polynomial
    in the ``parameters`` does, or if one of the ``conditions`` does. These have unspecified
    functions, or functions of parameters, and are shifted to where they are shortest.
    """

    points: list[RingElement]
    parameters: list[RingElement]
    conditions: list[RingElement]


def _parameter_coefficient(algebra: RationalOreAlgebra, f: RingElement) -> RingElement | None:
    """Return the simplest coefficient of ``f`` as a polynomial in the parameters, which come last."""
    if not (count := len(algebra._coefficients.parameters)):
        return None
    parts: dict[tuple, dict] = {}
    for e, c in terms_of(f).items():
        parts.setdefault(e[:-count], {})[e[-count:]] = c
    simplest = min(parts.values(), key=lambda terms: (max(map(sum, terms)), len(terms)))
    return polynomial_of(algebra.base_ring().ring(), simplest)


def _sorted(functions: Iterable[RingElement]) -> list[RingElement]:
    texts = {str(f): f for f in functions}
    return [texts[text] for text in sorted(texts, key=lambda text: (len(text), text))]


def singularities(algebra: RationalOreAlgebra, entries: Iterable[RingElement]) -> Singularities:
    """Return the factors of the denominators of some operators."""
    functions, found = algebra._coefficients, Singularities([], [], [])

    def written(f: RingElement) -> RingElement:
        return functions.element((functions.positive(f), functions.one))

    for f in functions.poles([g._value for g in entries if g]):
        if functions.varies(f):
            found.points.append(written(f))
        if functions.is_generic(f):
            found.conditions.append(_sorted(map(written, functions.translates(f)))[0])
        elif (c := _parameter_coefficient(algebra, f)) is not None:
            found.parameters.append(c)
    return Singularities(*map(_sorted, found))
