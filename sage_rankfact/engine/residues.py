"""Maps from a field to large finite fields, in which ranks and degrees are found cheaply."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from random import Random

from sage.arith.misc import previous_prime
from sage.categories.number_fields import NumberFields
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from .fields import is_native, layer_of_field
from .layers import Layer
from .linear import MAX_FAST_PRIME

#: A map that raises ``ZeroDivisionError`` where it is not defined.
Residue = Callable[[RingElement], RingElement]

ENOUGH_POINTS = 2**14


def prime_residues(field: Parent) -> Iterator[tuple[Parent, Residue]]:
    """Yield maps from subrings of a number field onto prime fields; none for another field."""
    p = MAX_FAST_PRIME
    while field in NumberFields() and field.is_absolute():
        p = previous_prime(p)
        if field is QQ:
            yield GF(p), GF(p)
        elif field.polynomial().denominator() % p and field.polynomial().numerator().lc() % p:
            for root in field.polynomial().change_ring(GF(p)).roots(multiplicities=False)[:1]:
                yield GF(p), _evaluation(root)


def _evaluation(root: RingElement) -> Residue:
    return lambda c: root.parent()(c.polynomial().change_ring(root.parent().prime_subfield())(root))


def random_element(F: Parent, random: Random) -> RingElement:
    """Return an element of a finite field."""
    return F.sum(random.randrange(F.characteristic()) * F.gen() ** k for k in range(F.degree()))


def value_at(f: RingElement, residue: Residue, point: list[RingElement]) -> RingElement:
    """Return the value of a polynomial at a point over the target of ``residue``."""
    total = point[0].parent().zero()
    for exponents, c in f.dict().items():
        term = residue(c)
        for x, k in zip(
            point,
            [exponents] if len(point) == 1 and not hasattr(exponents, "__len__") else exponents,
        ):
            term *= x**k
        total += term
    return total


def _specialization(F: Parent, inner: Residue, point: list[RingElement]) -> Residue:
    return lambda c: value_at(c.numerator(), inner, point) / value_at(c.denominator(), inner, point)


def _extended(layer: Layer, F: Parent, inner: Residue) -> Iterator[tuple[Parent, Residue]]:
    """Extend a map to a copy or a simple extension of its field, if that is easy."""
    line, root, embed = F["z"], F.one(), F
    for relation in layer.relations:
        modulus = line({k: inner(c) for (k,), c in relation.items()})
        least = min(factor.degree() for factor, _ in modulus.factor())
        if least > 1:
            if not layer.base.characteristic():
                return  # another prime will have a root
            F, embed = F.extension(least, "rankfact_z", map=True)
        root = min(F["z"](list(map(embed, modulus))).roots(multiplicities=False), key=str)
    yield F, lambda a: F.sum(embed(inner(c)) * root ** sum(e) for e, c in layer.terms(a).items())


def residues(field: Parent, random: Random) -> Iterator[tuple[Parent, Residue]]:
    """Yield, without end, maps from subrings of ``field`` to finite fields with many points."""
    if isinstance(field, FractionField_generic):
        for F, inner in residues(field.ring().base_ring().fraction_field(), random):
            point = [random_element(F, random) for _ in field.gens()]
            yield F, _specialization(F, inner, point)
    if not field.is_finite() and not is_native(field):
        layer = layer_of_field(field)
        for F, inner in residues(layer.base, random):
            with suppress(ZeroDivisionError):
                yield from _extended(layer, F, inner)
    yield from prime_residues(field)
    degree = 1
    while field.order() ** degree < ENOUGH_POINTS:
        degree += 1
    F = field if degree == 1 else GF(field.order() ** degree, "rankfact_z")
    embed = F
    if F is not field and field.degree() > 1:
        embed = _evaluation(
            min(field.modulus().change_ring(F).roots(multiplicities=False), key=str)
        )
    while True:
        yield F, embed


def values_at_random_points(A: Matrix, random: Random, one_field: bool = False) -> Iterator[Matrix]:
    """Yield a matrix of polynomials at random points of large finite fields, without end."""
    ring = A.base_ring()
    for F, residue in residues(ring.base_ring().fraction_field(), random):
        with suppress(ZeroDivisionError):
            for _ in count() if one_field else range(1):
                point = [random_element(F, random) for _ in ring.gens()]
                yield A.matrix_space().change_ring(F)(
                    [value_at(f, residue, point) for f in A.list()]
                )
