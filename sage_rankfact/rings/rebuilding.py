"""Rings like a given one, over other constants."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing,
    LaurentPolynomialRing_generic,
)
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..engine.fields import field_of_constants
from .evaluation import Evaluation, primitive
from .ideal import ideal_in
from .tower import (
    below,
    inverted_in,
    is_group_algebra,
    is_localized,
    is_operator_algebra,
    is_rational_function_field,
    own_names,
    relations_in,
)

Values = Mapping[str, RingElement]


def _polynomials_over(K: Parent, ring: Parent, names: list[str]) -> Parent:
    if not names:
        return K
    if is_rational_function_field(ring):
        return PolynomialRing(K, names).fraction_field()
    if len(names) == ring.ngens():
        return ring.change_ring(K)
    if isinstance(ring, LaurentPolynomialRing_generic):
        return LaurentPolynomialRing(K, names)
    is_lex = isinstance(ring, MPolynomialRing_base) and ring.term_order().name() == "lex"
    return PolynomialRing(K, names, order="lex" if is_lex else "degrevlex")


def _quotient_of(R: Parent, ring: Parent, relations: list[RingElement]) -> Parent:
    if not (relations := [f for f in relations if f]):
        return R
    if not own_names(R) or R.base_ring().is_field() and 1 in ideal_in(R, relations):
        raise ValueError(f"the relations of {ring} would have no solution")
    names = dict(zip(own_names(below(ring)), ring.variable_names()))
    return R.quotient(R.ideal(relations), [names[name] for name in own_names(R)])


def rebuilt(ring: Parent, numbers: Parent, dropped: Collection[str], values: Values) -> Parent:
    """
    Return the ring that is made as ``ring`` is, but from ``numbers`` and without ``dropped`` names.

    The ``values`` are substituted in its relations, steps and inverted elements.
    """
    if (lower := below(ring)) is None:
        return numbers
    R = rebuilt(lower, numbers, dropped, values)
    kept = [name for name in own_names(ring) if name not in dropped]
    if is_operator_algebra(ring):
        K = field_of_constants(R)
        return ring._over(K, Evaluation(K, values))
    if is_group_algebra(ring):
        return ring.group().algebra(R) if kept else R
    if own_names(ring):
        return (
            ring if R is lower and len(kept) == ring.ngens() else _polynomials_over(R, ring, kept)
        )
    if isinstance(ring, FractionField_generic):
        return ring if R is lower else R.fraction_field()
    moved = Evaluation(R, values)
    given = [list(map(primitive, part(ring))) for part in (relations_in, inverted_in)]
    relations, units = (list(map(moved, part)) for part in given)
    if R is lower and [relations, units] == given:
        return ring
    if not all(units):
        raise ZeroDivisionError(f"the inverted element {given[1][units.index(0)]} vanishes")
    S = _quotient_of(R, ring, relations)
    if not (units := [g for g in units if not g.is_unit()]):
        return S
    if is_localized(ring):
        return ring._localization_of(S, S(units[0]))
    return S.localization(tuple(units))
