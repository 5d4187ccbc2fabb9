"""Sums, intersections and comparisons of modules, and dimensions over the base field."""

from itertools import product
from random import Random

import pytest
from ring_kinds import KINDS, class_for, random_matrix_of, ring_of
from sage.rings.infinity import Infinity

from sage_rankfact import ConstantMatrix, ObstructionError, PolynomialMatrix, limits
from sage_rankfact._sage_globals import GF, QQ, ZZ, PolynomialRing, QuadraticField, matrix

MODULE_KINDS = [kind for kind in KINDS if hasattr(class_for(kind), "presented_module")]


def cyclic(ring, *relations):
    return PolynomialMatrix(ring, [[f] for f in relations]).presented_module("e")


@pytest.mark.parametrize("seed", [0, *(pytest.param(i, marks=pytest.mark.long) for i in (1, 2))])
@pytest.mark.parametrize("kind", MODULE_KINDS)
@pytest.mark.sampled(9)
def test_the_second_isomorphism_theorem(kind, seed):
    if seed and kind == "Sage's localization over ZZ":
        pytest.skip("Sage cannot multiply 1/x by itself in this ring")
    random = Random(f"{kind} {seed}")
    M = random_matrix_of(kind, random, 1, 2).presented_module()
    A, B = (M.submodule(random_matrix_of(kind, random, 1, 2)) for _ in range(2))
    total, common = A + B, A.intersection(B)
    assert common <= A <= total <= M and total == B + A and common == B.intersection(A)
    assert (A <= B) == (total == B) == (common == A) != (total > B)
    assert A.hom([(total / B)(total(A.gen()))], total / B).kernel() == common
    assert A + M == M == M + A and A.intersection(M) == A and len({M, A + M}) == 1
    assert len({A.gen(), M(A.gen()), total(A.gen())}) == 1
    assert A.gen() + B.gen() == M(A.gen()) + M(B.gen()) in total


def test_three_coordinate_planes():
    R = GF(2)["u,v,w"]
    u, v, w = R.gens()
    F = PolynomialMatrix(R, 0, 3).presented_module()
    M, N = F.submodule([[0, 0, 1], [v, w, 0]]), F.submodule([[1, 0, 0], [0, u, v]])
    assert M.intersection(N) == F.submodule([[u * v, u * w, v * w]])
    assert [v, w, 1] in M and "y3" in M and "y1" not in M and [1] not in M and None not in M
    assert not M < N and not M > N and M != N and sum([M, N]) == M + N


def test_subgroups_of_a_cyclic_group():
    G = ConstantMatrix(ZZ, [[36]]).presented_module()
    for a, b in product([0, 1, 4, 6, 9], repeat=2):
        A, B = G.submodule([[a]]), G.submodule([[b]])
        assert G.submodule([[ZZ(a).gcd(b)]]) == A + B
        assert A.intersection(B) == G.submodule([[ZZ(a).lcm(b)]])


def test_nested_submodules():
    M = cyclic(QQ["x,y"], "x^3*y^3")
    X, Y = M.submodule(["x*e"]), M.submodule(["y*e"])
    inner = X.submodule(["x*y*e"])
    assert inner == X.intersection(Y) == X.submodule(["y*z1"]) and inner < Y < M
    assert hash(inner) == hash(X.intersection(Y)) and inner.gen() in Y and Y.gen() not in inner
    assert (inner + X.submodule(["x*z1"])).ambient_module() is X
    assert (inner + Y).ambient_module() is M and inner + Y == Y
    assert inner + M.submodule([]) == inner and inner.intersection(M.submodule([])).is_zero()


def test_equal_modules_with_other_generators():
    M = cyclic(QQ["x"], "x^3")
    A, B = M.submodule(["x*e"]), M.submodule(["x^2*e", "2*x*e"])
    assert A == B and M / A == M / B and hash(M / A) == hash(M / B) and M / A != M
    assert len({(M / A).gen(), (M / B).gen()}) == 1 and M.quotient([]) == M
    assert len({A.inclusion(), B.inclusion()}) == 1 == len({A.identity(), B.identity()})
    assert B.inclusion() * A.identity() == A.inclusion() == A.inclusion() * B.identity()
    assert len({M.zero(), A.zero(), 0}) == 1
    Q = M.quotient(["x^2*e"])
    assert Q(Q.submodule(["x*e"]).gen()) == Q("x*e") and M.gen() not in Q


def test_unrelated_modules():
    M, N = cyclic(QQ["x"], "x^3"), cyclic(QQ["x"], "x^2")
    assert M != N and M.gen() not in N and M.gen() != N.gen()
    for call in (lambda: M + N, lambda: M.intersection(N), lambda: M.intersection(1)):
        with pytest.raises(TypeError, match="submodules of one module"):
            call()
    with pytest.raises(TypeError):
        sorted([M, N])


@pytest.mark.parametrize(
    "kind, relations, dimension",
    [
        ("rationals", [0], 1),
        ("parameters", ["a"], 0),
        ("finite field", [0], 1),
        ("one variable", ["x^3 - 1"], 3),
        ("two variables", ["x*y"], Infinity),
        ("lexicographic", ["x - y^3", "x^2 - 1"], 6),
        ("over a number field", ["x^2 + 1", "y - i"], 2),
        ("over parameters", ["a*x^2 - 1", "y^2 - a"], 4),
        ("tower", ["x^2", "y^3 - x"], 6),
        ("circle", ["x - y"], 2),
        ("circle", [0], Infinity),
        ("zero divisors", ["x^2 - y^3"], 6),
        ("univariate quotient", [0], 3),
        ("one Laurent variable", ["x^3 - x"], 2),
        ("two Laurent variables", ["x^3 + x", "y + 1/y + x"], 4),
        ("Sage's localization", ["x^3 - x", "y^2"], 4),
        ("localized", ["x^3 - x^2", "y^2"], 2),
        ("Weyl", ["dt"], Infinity),
        ("Weyl", ["dt", "t"], 0),
        ("Weyl modulo a prime", ["dt", "t^101"], 101),
        ("rational Weyl", ["t*dt^3 - 1"], 3),
        ("shifts", ["S", "n - 1"], 1),
        ("quantum plane", ["x^2", "y^3"], 6),
    ],
)
def test_dimensions_over_the_base_field(kind, relations, dimension):
    M = class_for(kind)(ring_of(kind), [[f] for f in relations]).presented_module()
    assert M.vector_space_dimension() == dimension
    assert M.direct_sum(M).vector_space_dimension() == 2 * dimension
    assert M.submodule([]).vector_space_dimension() == 0 and not M.submodule([]).monomial_basis()
    if dimension == Infinity:
        with pytest.raises(ObstructionError, match="infinite"):
            M.monomial_basis()
    else:
        basis = M.monomial_basis()
        assert len(set(basis) - {0}) == dimension and all(M(b.lift()) == b for b in basis)


@pytest.mark.parametrize("seed", range(6))
def test_dimensions_agree_with_the_regular_representation(seed):
    random, R = Random(seed), GF(2)["x,y"]
    S = R.quotient([R("x^3 - 1"), R("y^4 - 1")])
    monomials = [R({e: 1}) for e in product(range(3), range(4))]
    rows = [[sum(random.sample(monomials, 4)) for _ in range(2)] for _ in range(2)]

    def flat(row):
        return [S(f).lift().monomial_coefficient(m) for f in row for m in monomials]

    relations = matrix(GF(2), [flat([m * f for f in row]) for row in rows for m in monomials])
    M = PolynomialMatrix(S, rows).presented_module()
    assert M.vector_space_dimension() == 24 - relations.rank()
    basis = matrix(GF(2), [flat(b.lift().list()) for b in M.monomial_basis()])
    assert basis.nrows() == 24 - relations.rank() and relations.stack(basis).rank() == 24


def test_a_base_field_that_singular_lacks():
    R = QuadraticField(-1, "i")["m"].fraction_field()["x,y"]
    M = cyclic(R, "x^2 - i*m", "i*y^2 + x")
    assert M.monomial_basis() == [M(f"{f}*e") for f in ("1", "x", "y", "x*y")]


def test_the_size_of_a_quantum_code():
    R = GF(2)["x,y"]
    relations = ["x^3 + y + y^2", "y^3 + x + x^2", "x^12 - 1", "y^6 - 1"]
    assert 2 * cyclic(R, *relations).vector_space_dimension() == 12  # the [[144, 12, 12]] code


def test_huge_dimensions_are_counted_and_not_listed(monkeypatch):
    R = PolynomialRing(QQ, 20, "x")
    M = cyclic(R, *(x**100 for x in R.gens()), R.gen(0) * R.gen(19))
    assert M.vector_space_dimension() == 199 * 100**18
    with pytest.raises(NotImplementedError, match="limits.monomials"):
        M.monomial_basis()
    monkeypatch.setattr(limits, "monomials", 2)
    assert len(cyclic(QQ["x"], "x^2").monomial_basis()) == 2


@pytest.mark.parametrize("kind", ["integers", "two variables over ZZ", "quotient over ZZ"])
def test_the_integers_are_no_base_field(kind):
    M = class_for(kind)(ring_of(kind), [[2]]).presented_module()
    with pytest.raises(TypeError, match="needs a base field"):
        M.vector_space_dimension()
