"""Rings like a given one, over other constants."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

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
from ..engine.g_algebras import Relation
from .conversion import algebra_for
from .evaluation import Evaluation, primitive
from .ideal import ideal_in
from .localized import LocalizedRing
from .operator_algebra import OperatorAlgebra
from .ore_algebra import OreAlgebra, ore_algebra
from .tower import (
    below,
    constants_of,
    inverted_in,
    is_group_algebra,
    is_localized,
    is_rational_function_field,
    layers,
    names_of,
    own_names,
    parameter_field,
    relations_in,
)

Values = Mapping[str, RingElement]


def _algebra_over(K: Parent, algebra: OperatorAlgebra, values: Values) -> OperatorAlgebra:
    K = field_of_constants(K)
    moved = Evaluation(K, values)
    if isinstance(algebra, OreAlgebra):
        actions = [a._replace(step=a.step and moved(a.step)) for a in algebra._actions]
        for name, _, step in actions:
            if step == 0:
                raise ValueError(f"the step of {name} would be zero; substitute {name}=1 as well")
        return ore_algebra(K, algebra._variables, actions, algebra._is_rational)
    names, relations = algebra.variable_names(), []
    for i, j, factor, rest in algebra._relations:
        terms = tuple((e, moved(c)) for e, c in rest if moved(c))
        if not moved(factor):
            raise ValueError(f"{names[j]}*{names[i]} would lose its term {names[i]}*{names[j]}")
        if terms or moved(factor) != 1:
            relations.append(Relation(i, j, moved(factor), terms))
    return OperatorAlgebra(K, names, tuple(relations))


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
    if isinstance(ring, OperatorAlgebra):
        return _algebra_over(R, ring, values)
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
    return LocalizedRing(S, S(units[0])) if is_localized(ring) else S.localization(tuple(units))


def with_parameters(ring: Parent, names: Any) -> Parent:
    """
    Return the ring like ``ring`` whose field of constants has these ``names`` as parameters.

    A variable of that name becomes a parameter. A field of fractions counts as constants.
    """
    ring = algebra_for(ring) or ring
    constants = constants_of(ring)
    K = parameter_field(constants, names)
    for layer in layers(ring):
        is_rigid = isinstance(layer, OperatorAlgebra) or is_group_algebra(layer)
        if is_rigid and (lost := set(own_names(layer)) & set(names_of(K))):
            raise ValueError(f"{min(lost)} is a generator of {layer}, so it cannot be a parameter")
    return ring if K is constants else rebuilt(ring, K, names_of(K), {})
