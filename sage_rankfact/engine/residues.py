"""Maps from a field to large finite fields, in which ranks and degrees are found cheaply."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from operator import mul
from random import Random

from sage.categories.number_fields import NumberFields
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomial_libsingular
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from .dense import MAX_FAST_PRIME
from .fields import is_native, layer_of_field
from .layers import Layer
from .seeding import primes_below, seeded_by
from .terms import Terms

#: A map that raises ``ZeroDivisionError`` where it is not defined.
Residue = Callable[[RingElement], RingElement]

ENOUGH_POINTS = 2**14


def prime_residues(field: Parent, random: Random) -> Iterator[tuple[Parent, Residue]]:
    """Yield maps from subrings of a number field onto prime fields; none for another field."""
    if field not in NumberFields() or not field.is_absolute():
        return
    for p in primes_below(MAX_FAST_PRIME, random):
        if field is QQ:
            yield GF(p), GF(p)
        elif field.polynomial().denominator() % p and field.polynomial().numerator().lc() % p:
            for root in field.polynomial().change_ring(GF(p)).roots(multiplicities=False)[:1]:
                yield GF(p), _evaluation(root)


def _evaluation(root: RingElement) -> Residue:
    F, prime = root.parent(), root.parent().prime_subfield()
    return lambda c: F.sum(prime(x) * root**k for k, x in c.polynomial().dict().items())


def random_element(F: Parent, random: Random) -> RingElement:
    """Return an element of a finite field."""
    if F.degree() == 1:
        return F(random.randrange(F.characteristic()))
    return F.sum(random.randrange(F.characteristic()) * F.gen() ** k for k in range(F.degree()))


def _coefficients_modulo(f: RingElement, p: RingElement) -> list[int]:
    """Return the coefficients over ``QQ`` or ``GF(p)`` as machine integers."""
    if f.base_ring() is not QQ:
        return list(map(int, f.coefficients()))
    return [int(c.numerator() % p if c.is_integer() else c % p) for c in f.coefficients()]


def _value_modulo(f: RingElement, point: list[int], p: int) -> int:
    values = _coefficients_modulo(f, ZZ(p))
    for x, exponents in zip(point, zip(*f.exponents(as_ETuples=False))):
        powers = {k: pow(x, k, p) for k in set(exponents)}
        values = list(map(mul, values, map(powers.__getitem__, exponents)))
    return sum(values) % p


def value_at(f: RingElement, residue: Residue, point: list[RingElement]) -> RingElement:
    """Return the value of a polynomial at a point over the target of ``residue``."""
    F, K, is_univariate = point[0].parent(), f.base_ring(), isinstance(f, Polynomial)
    if not f:
        return F.zero()
    if is_univariate and K is QQ:
        return F(f(point[0].lift()))
    if is_univariate and K is F:
        return f(point[0])
    if isinstance(f, MPolynomial_libsingular) and (K is QQ or K is F) and F.degree() == 1:
        return F(_value_modulo(f, list(map(int, point)), int(F.order())))
    total = F.zero()
    for exponents, c in f.dict().items():
        term = residue(c)
        for x, k in zip(point, exponents if hasattr(exponents, "__len__") else [exponents]):
            term *= x**k
        total += term
    return total


def _specialization(F: Parent, inner: Residue, point: list[RingElement]) -> Residue:
    def residue(c: RingElement) -> RingElement:
        if not isinstance(c.parent(), FractionField_generic):
            return value_at(c, inner, point)
        return value_at(c.numerator(), inner, point) / value_at(c.denominator(), inner, point)

    return residue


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
    yield from prime_residues(field, random)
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


def _values(A: Matrix, random: Random, one_field: bool) -> Iterator[Matrix]:
    ring, entries = A.base_ring(), A.list()
    distinct = {id(f): f for f in entries}  # a Toeplitz matrix holds each entry many times
    for F, residue in residues(ring.base_ring().fraction_field(), random):
        with suppress(ZeroDivisionError):
            for _ in count() if one_field else range(1):
                point = [random_element(F, random) for _ in ring.gens()]
                values = {key: value_at(f, residue, point) for key, f in distinct.items()}
                yield A.matrix_space().change_ring(F)([values[id(f)] for f in entries])


def values_at_random_points(A: Matrix, random: Random, one_field: bool = False) -> Iterator[Matrix]:
    """
    Yield a matrix of polynomials at random points of large finite fields, without end.

    The first point mostly settles a question, and is cheapest if it is always the same.
    The others depend on ``A``, as do all if they are to lie in ``one_field``.
    """
    if not one_field:
        yield next(_values(A, random, False))
    yield from _values(A, seeded_by([*A.list(), random.random()]), one_field)


def modular_terms(
    field: Parent, polynomials: Sequence[Terms], random: Random
) -> Iterator[tuple[Parent, list[Terms]]]:
    """Yield, without end, finite fields and the images of polynomials there, with all their terms."""
    for F, residue in residues(field, random):
        with suppress(ZeroDivisionError):
            images: list[Terms] = [{e: residue(c) for e, c in f.items()} for f in polynomials]
            if all(all(f.values()) for f in images):
                yield F, images
