"""Primeness and factorizations in three variables."""

import json
from pathlib import Path
from random import Random

import pytest
from sage.arith.misc import gcd
from sage.matrix.special import identity_matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from system_helpers import random_invertible, random_system, same_rows

from sage_rankfact import ObstructionError, PolynomialMatrix, examples
from sage_rankfact.algorithms.factorization.multivariate import Factorizer

PAPER = json.loads((Path(__file__).parents[2] / "benchmarks" / "lu_wang_xiao.json").read_text())
Z, R = QQ["z1, z2, z3"], QQ["x, y, z"]
FIELDS = [QQ, GF(2), GF(101), QuadraticField(2, "a"), QQ["a"].fraction_field()]
EXAMPLE_12 = [["z1*z2^2*z3", 0, "-z1^2*z2^2 - 1"], ["z1^2*z3^2 + z3", "-z3", "-z1^3*z3 - z1"]]


def monic(f):
    return f / f.lc()


def minors_gcd(A):
    return monic(gcd([f for f in A.plain_matrix().minors(A.rank()) if f]))


def assert_factors(F, pair, f):
    assert pair.G * pair.H == F and pair.H.nrows() == F.rank() and minors_gcd(pair.G) == monic(f)


def divisors_of(pairs):
    return sorted(minors_gcd(G) for G, _ in pairs)


@pytest.mark.parametrize("name", PAPER)
def test_examples_of_lu_wang_and_xiao(name):
    facts = PAPER[name]
    F, minors = PolynomialMatrix(Z, facts["matrix"]), list(map(Z, facts["column_reduced_minors"]))
    assert F.gcd_of_minors() == Z(facts["gcd_of_minors"])
    assert sorted(map(monic, F.column_reduced_minors())) == sorted(map(monic, minors))
    for f in map(Z, facts["divisors_with_factorization"]):
        assert_factors(F, F.factorization(f), f)
    for f in facts["divisors_without_factorization"]:
        with pytest.raises(ObstructionError, match="no factorization by") as error:
            F.factorization(f)
        assert error.value.witness.dimension() == 0
    for f, rows in facts["quotient_modules"].items():
        quotient = F.row_module_quotient([Z(f) * c for c in minors])
        assert same_rows(quotient, PolynomialMatrix(Z, rows))
        assert quotient.has_free_row_module() == (f in facts["divisors_with_factorization"])
    assert divisors_of(F.factorizations()) == sorted(map(Z, facts["divisors_with_factorization"]))
    for algorithm in (None, "published"):
        found = F.factor_prime_factorizations(algorithm=algorithm)
        assert divisors_of(found) == list(map(Z, facts["flp_divisors"]))
        H = found[0].H
        assert H.is_factor_prime() and H.is_minor_prime() == facts["has_mlp_factorization"]
    with pytest.raises(ObstructionError, match="no zero prime"):
        F.zero_prime_factorization()


@pytest.mark.parametrize("F", [examples.flexible_rod(), PolynomialMatrix(Z, EXAMPLE_12)])
def test_examples_9_to_12_of_fabianska_and_quadrat(F):
    d = F.gcd_of_minors()
    pair = F.zero_prime_factorization()
    assert_factors(F, pair, d)
    assert pair.H.base_ring().ideal(pair.H.minors(2)).is_one() and d.degree() == 1
    U, W = F.determinant_completion(), F.T.determinant_completion("right")
    assert U[:2] == F == W.T[:2] and U.det() == d == W.det()
    assert F.T.zero_prime_factorization("right").G.is_zero_prime("right")


@pytest.mark.parametrize(
    "rows, verdicts",
    [
        ([["x", "1 - x*y"]], 4),
        ([["x", "y", "z"]], 3),
        ([["x", "y"]], 2),
        ([["x", 0, "y"], [0, "x", "z"]], 1),
        ([["x*z", "y*z"]], 0),
        ([["x*z", "y*z^2 + x*z"]], 0),
        ([["x^2", 0, "y"], [0, "x^2", "z"]], 1),
        ([[1, 0], [1, 0]], 0),
        ([[0, 0]], 0),
    ],
)
def test_the_four_kinds_of_primeness(rows, verdicts):
    F = PolynomialMatrix(R, rows)
    for A, side in ((F, "left"), (F.T, "right")):
        tests = A.is_factor_prime, A.is_minor_prime, A.is_weakly_zero_prime, A.is_zero_prime
        assert [test(side) for test in tests] == [k < verdicts for k in range(4)]


def planted(ring, q, p, random):
    """Return a matrix of rank 2, mostly with no minor prime factorization, and a divisor of it."""
    x, y, z = ring.gens()
    core = PolynomialMatrix(ring, [[x, 0, y], [0, x, z]]) * random_invertible(ring, 3, random, 1)[0]
    G = random_invertible(ring, 2, random, 1)[0].with_rescaled_col(0, y + z + 1)
    G = G * PolynomialMatrix(ring, [[y, 1], [x + 1, z]])
    G = G.stack(random_system(ring, q - 2, 2, random, 1, 2) * G) if q > 2 else G
    H = core.augment(core * random_system(ring, 3, p - 3, random, 1, 2)) if p > 3 else core
    return G * H, minors_gcd(G)


@pytest.mark.parametrize("K", FIELDS, ids=str)
@pytest.mark.parametrize("q, p", [(2, 3), (3, 3), (3, 4), (4, 3)])
@pytest.mark.sampled(3)
def test_planted_products(K, q, p):
    F, f = planted(K["x, y, z"], q, p, Random(q * p))
    assert_factors(F, F.factorization(f), f)
    G, H = F.T.factorization(f, "right")
    assert G * H == F.T and minors_gcd(H) == f
    assert divisors_of(F.factor_prime_factorizations()) == [f]
    assert {1, F._scalar("y + z + 1"), f} <= set(divisors_of(F.factorizations()))
    with pytest.raises(ObstructionError, match="no minor prime"):
        F.minor_prime_factorization()


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.sampled(5)
def test_against_the_published_algorithm(seed):
    random, ring = Random(seed), [QQ, GF(2), GF(3)][seed % 3]["x, y, z"]
    while True:
        entries = [0, 1, *ring.gens(), *ring.gens(), ring("x*y"), ring("z + 1")]
        G, H = (
            PolynomialMatrix(ring, *shape, random.choices(entries, k=6))
            for shape in ((3, 2), (2, 3))
        )
        F = G * H if seed % 2 else H
        d = F.gcd_of_minors()
        if F.rank() == 2 and d.degree() > 0 and all(k == 1 for _, k in d.factor()):
            break
    ours, published = (F.factor_prime_factorizations(algorithm=a) for a in (None, "published"))
    assert divisors_of(ours) == divisors_of(published)
    assert all(any(same_rows(H, other) for _, other in published) for _, H in ours)
    general = Factorizer(F.plain_matrix(), shortcuts=False).factorizations()
    assert sorted(monic(f) for _, _, f in general) == divisors_of(F.factorizations())


def test_several_factor_prime_factorizations_or_none():
    koszul = PolynomialMatrix(R, [[0, "z", "-y"], ["-z", 0, "x"], ["y", "-x", 0]])
    assert koszul.factor_prime_factorizations() == [] == koszul.factorizations()
    F = PolynomialMatrix(R, [["x*y", "x*z", 0], [0, "-x", "y"]])
    ours, published = (F.factor_prime_factorizations(algorithm=a) for a in (None, "published"))
    assert divisors_of(ours) == divisors_of(published) == [R("y"), R("x")]


@pytest.mark.parametrize("rows", [[["x", 0], [0, "x"]], [["x^2", "y", 0], [0, "x", "x*z"]]])
def test_regularity_agrees_with_its_definition(rows):
    F = PolynomialMatrix(R, rows)
    for f in Factorizer(F.plain_matrix()).divisors():
        assert F.is_regular_divisor(f) == (minors_gcd(F.augment(f * identity_matrix(2))) == f)


def test_repeated_factors():
    F = PolynomialMatrix(R, [["x", 0], [0, "x*y*z"]]) * PolynomialMatrix(
        R, [[1, "y", 0], ["z", 0, 1]]
    )
    assert not F.is_regular_divisor("x")
    assert_factors(F, F.factorization("x"), R("x"))
    assert divisors_of(F.factor_prime_factorizations()) == [R("x^2*y*z")]
    with pytest.raises(NotImplementedError, match="square-free"):
        F.factor_prime_factorizations(algorithm="published")


def test_the_open_problem_is_never_passed_off_as_solved():
    F = PolynomialMatrix(R, [["x^2", 0, "x*y"], [0, "x^2", "x*z"]])
    with pytest.raises(NotImplementedError, match="open problem"):
        F.factor_prime_factorizations()
    assert not F.is_factor_prime()


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 2)])
def test_zero_matrices(shape):
    F = PolynomialMatrix(R, *shape)
    for G, H in (
        F.zero_prime_factorization(),
        *F.factor_prime_factorizations(),
        *F.factorizations(),
    ):
        assert G * H == F and not H.nrows()
    tests = F.is_factor_prime, F.is_minor_prime, F.is_weakly_zero_prime, F.is_zero_prime
    assert [test() for test in tests] == [not shape[0]] * 4
    assert F.reduced_minors() == F.column_reduced_minors() == [1] and F.has_free_row_module()


def test_bad_input():
    F = PolynomialMatrix(R, [["x*y", "z"], ["x*y", "z"]])
    with pytest.raises(ObstructionError, match="does not divide"):
        F.is_regular_divisor("x")
    with pytest.raises(ObstructionError, match="rows are dependent"):
        PolynomialMatrix(R, [[1, "z"], [1, "z"]]).determinant_completion()
    with pytest.raises(ValueError, match="all zero"):
        F.reduced_minors(2)
    with pytest.raises(ValueError, match="unknown side"):
        F.is_factor_prime("up")
    with pytest.raises(NotImplementedError, match="past the limit"):
        PolynomialMatrix(R, identity_matrix(24)).reduced_minors(12)


@pytest.mark.parametrize("shift", [0, 1])
def test_a_failure_rules_out_only_the_divisors_that_share_it(shift):
    x, y, z = R.gens()
    F = PolynomialMatrix(R, [[x * y, x * z, 0], [0, -x, y]]).subs(z=z + shift)
    F = PolynomialMatrix(R, [[z + 1, 0], [y, x - 1]]) * F
    general = Factorizer(F.plain_matrix(), shortcuts=False).factorizations()
    found = divisors_of(F.factorizations())
    assert found == sorted(f for _, _, f in general) and 1 < len(found) < 16
