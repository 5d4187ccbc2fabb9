"""
Ideals of commutative polynomial rings, as lists of generators.

Groebner bases are for the degree reverse lexicographic order, whatever the
order of the ring. The zero ideal is the empty list.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import comb, prod
from typing import Any

from sage.arith.functions import LCM_list
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from .._limits import enforce
from . import singular
from .backends import backend_of, column_of, rows_of
from .covers import Cover, cover_of, exponent_overflow, free_ring, layers_of, require_room
from .dense import is_fast_field
from .fields import MAX_FACTORING_CHARACTERISTIC, has_transcendentals
from .linear import coefficient_rows, echelon, kernel_rows
from .singular import call, call_library

Polynomials = Sequence[RingElement]

#: A variable is substituted away only while degrees stay below this.
SUBSTITUTED_DEGREE = 100


def _call(name: str, ring: Parent, *ideals: Polynomials, degree_bound: int = 0) -> Any:
    cover = cover_of(ring)
    bound = 0 if cover.relations else degree_bound
    return call(name, cover.ring, *map(cover.ideal, ideals), degree_bound=bound)


def _invariant(name: str, ring: Parent, basis: Polynomials) -> Any:
    """Return what Singular reads off the leading monomials of a Groebner basis."""
    cover = cover_of(ring)
    if can_factor(cover.ring):
        return _call(name, ring, basis)
    # It may take a field this large for a ring, and then answers another question.
    small = free_ring(GF(2), cover.ring.ngens())
    leads = [small.monomial(*f.lm().exponents()[0]) for f in cover.ideal(basis).gens() if f]
    return _call(name, small, leads)


def _lowered(cover: Cover, generators: Iterable[RingElement]) -> list[RingElement]:
    return [f for f in map(cover.down, generators) if f]


def _nonzero(ring: Parent, generators: Iterable[RingElement]) -> list[RingElement]:
    return _lowered(cover_of(ring), generators)


def echelonized(ring: Parent, generators: Polynomials) -> Polynomials:
    """Reduce many long generators by linear algebra, which Singular does far more slowly."""
    K, terms = ring.base_ring(), sum(f.number_of_terms() for f in generators)
    if not is_fast_field(K) or not 15 <= len(generators) <= 5000 or terms < 15 * len(generators):
        return generators
    A, exponents = coefficient_rows(generators)
    return [ring({exponents[j]: c for j, c in row.dict().items()}) for row in echelon(A)[0]]


def groebner_basis(ring: Parent, generators: Polynomials, degree: int = 0) -> list[RingElement]:
    """Return the reduced Groebner basis; of a homogeneous ideal, only up to ``degree`` if given."""
    return _nonzero(ring, _call("std", ring, generators, degree_bound=degree))


def _may_overflow(generators: Polynomials, count: int) -> bool:
    """Return whether Bezout's bound for ``count`` of the generators is too large an exponent."""
    degrees = sorted((int(f.degree()) for f in generators if f), reverse=True)
    return prod(degrees[:count]) >= singular.SAFE_EXPONENT


def basis_in_order(ring: Parent, order: Any, generators: Polynomials) -> list[RingElement]:
    """Return the reduced Groebner basis for another term ``order``."""
    cover = cover_of(ring, order)
    basis = _lowered(cover, call("std", cover.ring, cover.ideal(generators)))
    # Where the order does not follow the degree, tails can overflow unnoticed.
    if _may_overflow(generators, ring.ngens()) and any(
        remainders(ring, groebner_basis(ring, generators), basis)
    ):
        raise exponent_overflow()
    return basis


def is_unit_ideal(basis: Polynomials) -> bool:
    """Return whether a Groebner basis over a field generates the whole ring."""
    return any(f.is_constant() for f in basis)


def remainders(ring: Parent, basis: Polynomials, polynomials: Polynomials) -> list[RingElement]:
    """Return the normal forms of ``polynomials`` modulo a Groebner basis."""
    if not basis or not polynomials:
        return list(polynomials)
    cover = cover_of(ring)
    if cover.ring.base_ring() is ZZ:
        return backend_of(ring).reduce(column_of(ring, basis), column_of(ring, polynomials)).list()
    lifted = cover.ring.ideal(list(map(cover.up, polynomials)))
    return list(map(cover.down, call("reduce", cover.ring, lifted, cover.ideal(basis))))


def exact_quotients(polynomials: Polynomials, divisor: RingElement) -> list[RingElement] | None:
    """Return ``polynomials`` divided by ``divisor``, or ``None`` if it does not divide them all."""
    ring = divisor.parent()
    cover = cover_of(ring)
    if cover.relations:
        found = backend_of(ring).lift(column_of(ring, [divisor]), column_of(ring, polynomials))
        return None if found is None else found.list()
    R, g, lifted = cover.ring, cover.up(divisor), list(map(cover.up, polynomials))
    if any(f and not R.monomial_divides(g.lm(), f.lm()) for f in lifted):
        return None
    K = R.base_ring()
    if not K.is_field() or not can_factor(R) or isinstance(K, FractionField_generic):
        # Sage's own division fails over these; Singular's is slower.
        quotients, rest, _ = _call("division", R, lifted, [g])
        return None if any(rest) else list(map(cover.down, quotients.list()))
    quotients = [f // g for f in lifted]
    return list(map(cover.down, quotients)) if [q * g for q in quotients] == lifted else None


def exact_quotient(f: RingElement, divisor: RingElement) -> RingElement:
    """Return ``f`` divided by one of its divisors."""
    if divisor.is_constant() and divisor.is_unit():
        return f * divisor.parent()(~divisor.constant_coefficient())
    quotients = exact_quotients([f], divisor)
    if quotients is None:
        raise ArithmeticError("a division that should be exact is not; this is a bug")
    return quotients[0]


def divided_out(polynomials: Polynomials, divisors: Polynomials) -> list[RingElement]:
    """Divide ``polynomials``, not all zero, by each of ``divisors`` as often as possible."""
    result = list(polynomials)
    for divisor in divisors:
        while (quotients := exact_quotients(result, divisor)) is not None:
            result = quotients
    return result


def dimension(ring: Parent, basis: Polynomials) -> int:
    """Return the dimension of the zeros of a Groebner basis; -1 if there are none."""
    return int(_invariant("dim", ring, basis))


def multiplicity(ring: Parent, basis: Polynomials) -> int:
    """Return the degree of the zeros of a homogeneous Groebner basis, with their multiplicities."""
    return int(_invariant("mult", ring, basis))


def quotient_dimension(ring: Parent, generators: Polynomials) -> int:
    """Return the Krull dimension of any commutative ring with a cover, modulo an ideal."""
    cover = cover_of(ring)
    lifted = [*map(cover.up, generators), *cover.relations]
    if not layers_of(ring).variables:
        lifted.append(cover.ring.gen())
    return dimension(cover.ring, groebner_basis(cover.ring, lifted))


def _is_prime_over_the_integers(ring: Parent, basis: Polynomials) -> bool:
    """It is prime over the field of its characteristic, and leaves no torsion in characteristic 0."""
    p = next((abs(f.lc()) for f in basis if f.is_constant()), ZZ.zero())
    if p and not p.is_prime():
        return False
    if not p:
        # Only the leading coefficients can kill an element.
        killer = column_of(ring, [ring(LCM_list([f.lc() for f in basis]))])
        torsion = backend_of(ring).preimage(killer, column_of(ring, basis))
        if any(remainders(ring, basis, torsion.list())):
            return False
    over_a_field = ring.change_ring(GF(p) if p else QQ)
    return is_prime(over_a_field, [over_a_field(f.dict()) for f in basis])


def _without_explicit_variables(basis: Polynomials) -> Polynomials:
    """Use up each generator that gives a variable through the others. The quotient stays."""
    for f in basis:
        for x in f.variables():
            if (slope := f.derivative(x)).is_constant() and f.degree(x) == 1:
                value = x - f * ~slope.lc()
                if all(g.degree() * value.degree() < SUBSTITUTED_DEGREE for g in basis):
                    others = (x.parent()(g.subs({x: value})) for g in basis)
                    return _without_explicit_variables([g for g in others if g])
    return basis


def is_prime(ring: Parent, generators: Polynomials) -> bool:
    """Return whether an ideal of libSingular's polynomials, over a field or ``ZZ``, is prime."""
    basis = groebner_basis(ring, generators)
    if ring.base_ring() is ZZ:
        return _is_prime_over_the_integers(ring, basis)
    fewer = min(generators, basis, key=len)
    basis = groebner_basis(ring, _without_explicit_variables(fewer))
    if len(basis) == 1:
        return [f.degree() for f in prime_factors(basis[0])] == [basis[0].degree()]
    primes = minimal_primes(ring, basis)
    return len(primes) == 1 and not any(remainders(ring, basis, primes[0]))


def gcd(f: RingElement, g: RingElement) -> RingElement:
    """Return a greatest common divisor of two polynomials."""
    ring = f.parent()
    cover = cover_of(ring)
    if can_factor(ring) and not cover.relations:
        return cover.down(call("gcd", cover.ring, cover.up(f), cover.up(g)))
    if not (f and g):
        return f or g
    multiples = backend_of(ring).preimage(column_of(ring, [f]), column_of(ring, [g]))
    (cofactor,) = groebner_basis(ring, multiples.list())
    common = exact_quotient(g, cofactor)
    return common * ~common.lc()


def lcm(f: RingElement, g: RingElement) -> RingElement:
    """Return a least common multiple of two polynomials that are not zero."""
    return exact_quotient(f, gcd(f, g)) * g


def support_dimension(A: Matrix) -> int:
    """Return the dimension of the set of points at which a non-zero ``A`` has a right kernel."""
    lifted = backend_of(A.base_ring()).in_cover(A, A)[1]
    cover = cover_of(lifted.base_ring())
    rows = [list(map(cover.up, row)) for row in rows_of(lifted)]
    return max(dimension(cover.ring, leads) for leads in singular.initial_ideals(cover.ring, rows))


def independent_variables(ring: Parent, basis: Polynomials) -> list[RingElement]:
    """Return a largest set of variables with no relation modulo a Groebner basis."""
    return [x for x, free in zip(ring.gens(), _invariant("indepSet", ring, basis)) if free]


def minimal_generators(ring: Parent, generators: Polynomials) -> list[RingElement]:
    """Return a minimal set of generators of a homogeneous ideal."""
    if not cover_of(ring).relations:
        return _nonzero(ring, _call("mstd", ring, generators)[1])
    kept: list[RingElement] = []
    for f in sorted(generators, key=lambda f: f.degree()):
        kept += filter(None, remainders(ring, groebner_basis(ring, kept), [f]))
    return kept


def intersection(ring: Parent, ideals: Sequence[Polynomials]) -> list[RingElement]:
    """Return a Groebner basis of the intersection of ``ideals``."""
    result: Polynomials = [ring.one()]
    for generators in ideals:
        result = _nonzero(ring, _call("intersect", ring, result, generators))
    return groebner_basis(ring, result)


def colon(ring: Parent, generators: Polynomials, g: RingElement) -> list[RingElement]:
    """Return generators of the polynomials whose product with ``g`` lies in an ideal."""
    return backend_of(ring).preimage(column_of(ring, [g]), column_of(ring, generators)).list()


def saturation(ring: Parent, generators: Polynomials, g: RingElement) -> list[RingElement]:
    """
    Return a Groebner basis of ``generators : g^infinity``, all of them homogeneous.

    A new last variable `y` stands for `g`. In a reverse lexicographic order, it
    is enough to divide a Groebner basis by the powers of `y` (Bayer's method).
    """
    if g.is_constant() or not generators:
        return groebner_basis(ring, generators)
    layer, n = layers_of(ring), ring.ngens()
    extended = free_ring(layer.base, n + 1)

    def included(f: RingElement) -> RingElement:
        return extended({(*e, 0): c for e, c in layer.terms(f).items()})

    order = TermOrder("wdegrevlex", (1,) * n + (g.degree(),))
    saturated = []
    for f in basis_in_order(
        extended, order, [*map(included, generators), included(g) - extended.gen(n)]
    ):
        parts: dict[int, dict[Any, RingElement]] = {}
        for (*exponents, k), c in f.dict().items():
            parts.setdefault(k, {})[tuple(exponents)] = c
        saturated.append(sum(layer.element(p) * g ** (k - min(parts)) for k, p in parts.items()))
    return groebner_basis(ring, saturated)


def vanishes_on(ring: Parent, f: RingElement, generators: Polynomials) -> bool:
    """Return whether ``f`` vanishes on the zeros of ``generators``, all of them homogeneous."""
    return is_unit_ideal(saturation(ring, generators, f)) if f else True


def can_factor(ring: Parent) -> bool:
    """Return whether Singular factors the polynomials of ``ring``."""
    return ring.characteristic() < MAX_FACTORING_CHARACTERISTIC


def factors(f: RingElement) -> list[RingElement]:
    """Return the distinct irreducible factors of ``f``, or ``f`` if they are out of reach."""
    ring = f.parent()
    if f.is_constant() or f.degree() == 1 or not can_factor(ring):
        return [] if f.is_constant() else [f]
    cover = cover_of(ring)
    if cover.relations:
        return [p for (p,) in minimal_primes(ring, [f])]
    found = call("factorize", cover.ring, cover.up(f), 1)
    return [cover.down(p) for p in found if not p.is_constant()]


def prime_factors(f: RingElement) -> list[RingElement]:
    """Return the distinct irreducible factors of ``f``, or raise an error."""
    if f.degree() > 1 and not can_factor(f.parent()):
        raise NotImplementedError("Singular factors polynomials only in characteristic below 2^29")
    return factors(f)


def univariate_factors(f: RingElement) -> list[RingElement]:
    """Return the monic irreducible factors. With parameters, Sage would start another Singular."""
    if has_transcendentals(f.base_ring()):
        return [p.monic() for p in prime_factors(f)]
    return [p for p, _ in f.factor()]


def minimal_primes(ring: Parent, generators: Polynomials) -> list[list[RingElement]]:
    """Return Groebner bases of the minimal primes over the base field, in a fixed order."""
    basis = groebner_basis(ring, generators)
    if is_unit_ideal(basis):
        return []
    if all(f.degree() == 1 for f in basis):
        return [basis]
    if not can_factor(ring):
        raise NotImplementedError("Singular decomposes ideals only in characteristic below 2^29")
    cover = cover_of(ring, nameless=True)
    # The method of Gianni, Trager and Zacharias fails or stalls over extensions of a finite field.
    K = layers_of(ring).base
    method = "minAssChar" if K.characteristic() and not K.is_prime_field() else "minAssGTZ"
    primes = call_library("primdec.lib", method, cover.ring, cover.ideal(basis))
    return sorted((groebner_basis(ring, _lowered(cover, prime)) for prime in primes), key=str)


def eliminant(ring: Parent, basis: Polynomials, x: RingElement) -> RingElement:
    """Return the least polynomial in ``x`` alone, in an ideal with finitely many zeros."""
    powers = [ring.one()]
    for _ in range(_invariant("vdim", ring, basis)):
        powers += remainders(ring, basis, [x * powers[-1]])
    relation = kernel_rows(coefficient_rows(powers)[0].transpose())[0]
    return ring.sum(c * x**k for k, c in enumerate(relation))


def lexicographic_basis(ring: Parent, generators: Polynomials) -> list[RingElement]:
    """Return the lexicographic Groebner basis of an ideal with finitely many zeros."""
    cover = cover_of(ring, "lex", nameless=True)
    return _lowered(
        cover, call_library("standard.lib", "stdfglm", cover.ring, cover.ideal(generators))
    )


def require_small_minors(A: Matrix, size: int) -> None:
    """Refuse minors of polynomials whose exponents could overflow, which Singular does not notice."""
    degrees = [[f.degree() for f in row] for row in rows_of(A)]
    bounds = (
        sum(sorted(map(max, lines), reverse=True)[:size]) for lines in (degrees, zip(*degrees))
    )
    require_room(A.base_ring(), min(bounds))


def minors(A: Matrix, size: int) -> list[RingElement]:
    """Return the nonzero minors of this ``size``, over any commutative ring with a cover."""
    ring = A.base_ring()
    if size <= 0:
        return [ring.one()]
    number = comb(A.nrows(), size) * comb(A.ncols(), size)
    if not number:
        return []
    enforce("minors", number, f"listing {number} minors")
    cover = cover_of(ring)
    lifted = MatrixSpace(cover.ring, *A.dimensions())([cover.up(entry) for entry in A.list()])
    require_small_minors(lifted, size)
    return _nonzero(ring, call("minor", cover.ring, lifted, int(size)))


def resultant(f: RingElement, g: RingElement, x: RingElement) -> RingElement:
    """Return the resultant with respect to the variable ``x``."""
    cover = cover_of(f.parent())
    require_room(cover.ring, f.degree() * g.degree(x) + g.degree() * f.degree(x))
    return cover.down(call("resultant", cover.ring, *map(cover.up, (f, g, x))))


def elimination_basis(generators: Polynomials, variables: Polynomials) -> list[RingElement]:
    """Return a Groebner basis of multivariate polynomials, for an order with ``variables`` first."""
    ring, k = variables[0].parent(), len(variables)
    names = [*map(str, variables), *(str(x) for x in ring.gens() if x not in variables)]
    order = TermOrder("degrevlex", k)
    if names[k:]:
        order += TermOrder("degrevlex", len(names) - k)
    places = [ring.variable_names().index(name) for name in names]
    back = sorted(range(len(places)), key=places.__getitem__)

    def permuted(f: RingElement, indices: Sequence[int]) -> RingElement:
        return ring({tuple(e[i] for i in indices): c for e, c in f.dict().items()})

    basis = basis_in_order(ring, order, [permuted(f, places) for f in generators])
    return [permuted(f, back) for f in basis]


def eliminated(generators: Polynomials, variables: Polynomials) -> list[RingElement]:
    """Return generators of the part of an ideal that is free of ``variables``."""
    ring = variables[0].parent()
    if _may_overflow(generators, len(variables) + 1):
        # Singular's own elimination is faster, but does not survive an exponent that is too large.
        basis = elimination_basis(generators, variables)
        return [f for f in basis if not any(f.degree(x) for x in variables)]
    cover = cover_of(ring)
    found = call("eliminate", cover.ring, cover.ideal(generators), cover.up(prod(variables)))
    return _lowered(cover, found)


def lexicographic_remainder(f: RingElement, generators: Polynomials) -> RingElement:
    """Return the lexicographic normal form."""
    ring = f.parent()
    basis = basis_in_order(ring, "lex", generators)
    lex = cover_of(ring, "lex")
    return lex.down(call("reduce", lex.ring, lex.up(f), lex.ideal(basis)))
