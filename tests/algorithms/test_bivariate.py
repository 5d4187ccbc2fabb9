"""Syzygy bases, factorizations and implicit equations in two variables."""

import json
from itertools import product
from pathlib import Path
from random import Random

import pytest
from sage.arith.misc import gcd
from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from system_helpers import random_invertible, random_system, same_rows

from sage_rankfact import ObstructionError, PolynomialMatrix
from sage_rankfact.algorithms.bivariate import kernel, syzygies
from sage_rankfact.algorithms.factorization import bivariate as factorization
from sage_rankfact.engine import residues

R = QQ["s, t"]
s, t = R.gens()
TABLE = json.loads((Path(__file__).parents[2] / "benchmarks" / "table_1.json").read_text())

FIELDS = {
    "QQ": lambda: QQ,
    "GF(2)": lambda: GF(2),
    "GF(4)": lambda: GF(4, "z"),
    "GF(32003)": lambda: GF(32003),
    "QQ(sqrt 2)": lambda: QuadraticField(2, "a"),
    "QQ(a)": lambda: QQ["a"].fraction_field(),
}


@pytest.fixture(params=FIELDS)
def ring(request):
    return FIELDS[request.param]()["s, t"]


@pytest.fixture
def no_fallback(monkeypatch):
    monkeypatch.setattr(syzygies, "published_syzygy_basis", None)


def sample(ring, q, p, random, degree=1):
    A = random_system(ring, q, p, random, degree, terms=3)
    if q and p:
        A[0, 0] += ring.base_ring().gen() * ring.gen(1)
    return A


def assert_is_the_kernel(F, B):
    assert B.ncols() == F.ncols() - F.rank() and same_rows(B.T, F.right_syzygies().T)


def all_minors_gcd(A, size):
    return gcd([f for f in A.plain_matrix().minors(size) if f])


def is_associate(f, g):
    return f * g.lc() == g * f.lc()


@pytest.mark.parametrize("algorithm", [None, "toeplitz", "published"])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sampled(20)
def test_bases_span_the_syzygies_of_the_engine(ring, seed, algorithm):
    random = Random(seed)
    q, rank, p = [(1, 1, 3), (2, 2, 3), (2, 1, 3), (3, 2, 4), (2, 2, 2), (1, 1, 4)][seed]
    H = sample(ring, rank, p, random, 2 if rank == 1 else 1)
    F = H if q == rank else sample(ring, q, rank, random) * H
    assert_is_the_kernel(F, F.syzygy_basis(algorithm))


SPECIAL = {
    "Steiner": [["2*s*t", "2*t", "2*s", "s^2 + t^2 + 1"]],
    "common factor": [["(s + t)*s", "(s + t)*(t^2 + 1)", "(s + t)*(s*t - 2)"]],
    "fat point": [["s^3", "s^2*t", "s*t^2", "t^3"]],
    "zero columns": [[0, "s*t + 1", 0, "s^2 + t"]],
    "equal columns": [["s + t^2", "s + t^2", "s*t"], ["t", "t", "s^2"]],
    "unbalanced": [["s", "t", "s^5 + t^7 + 1", "s*t^6 + 1"]],
    "jumping lines": [["s*t^2 + 1", "(s^2 - 2)*t^3 + s", "(s - 1)*t"]],
    "only s": [["s^2", "s + 1", "s^3"]],
    "only t": [["t^2", "t + 1", "t^3"]],
    "constants": [[1, 2, 3], [2, 4, 6]],
    "unlucky prime": [["8388593*s*t + 1", "t^2/8388593 + s", "8388593*s^2 + t"]],
}


@pytest.mark.parametrize("algorithm", [None, "toeplitz"])
@pytest.mark.parametrize("name", SPECIAL)
def test_special_input_needs_no_fallback(name, algorithm, no_fallback):
    F = PolynomialMatrix(R, SPECIAL[name])
    assert_is_the_kernel(F, F.syzygy_basis(algorithm))


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.sampled(9)
def test_sparse_input_over_small_fields(seed, no_fallback):
    random = Random(seed)
    q = random.randint(1, 2)
    F = random_system(random.choice([GF(2), GF(3), QQ])["s, t"], q, q + 2 + seed % 2, random, 3)
    assert_is_the_kernel(F, F.syzygy_basis("toeplitz"))


@pytest.mark.parametrize("seed", range(10))
def test_unlucky_points_cost_only_time(seed, monkeypatch):
    monkeypatch.setattr(kernel, "random_element", lambda F, random: F(seed % 2))
    F = random_system(R, 1, 3, Random(seed), 3)
    assert_is_the_kernel(F, F.syzygy_basis("toeplitz"))


@pytest.mark.parametrize("name, degree", [("P1", 3), ("P2", 5), ("F1", 19), ("F4", 38), ("F8", 5)])
def test_table_1(name, degree, no_fallback):
    F = PolynomialMatrix(R, TABLE[name]["matrix"])
    B = F.syzygy_basis()
    assert not F * B and B.ncols() == F.ncols() - F.nrows()
    assert max(f.degree() for f in B.list()) <= degree
    # The minors of a basis are the complementary minors of F.
    assert is_associate(B[: B.ncols()].det(), F[:, B.ncols() :].det())


def test_the_certificate_refuses_what_is_no_basis():
    F = PolynomialMatrix(R, SPECIAL["Steiner"]).plain_matrix()
    B = syzygies.syzygy_basis(F)
    assert syzygies.is_syzygy_basis(F, B)
    for wrong in (
        B.with_rescaled_col(0, s + t),
        B[:, :2],
        B.augment(B[:, :1]),
        B + B.parent()(B[::-1]),
    ):
        assert not syzygies.is_syzygy_basis(F, wrong)


@pytest.mark.parametrize("m, n", [(0, 0), (0, 2), (2, 0), (2, 3)])
def test_empty_and_zero_matrices(m, n):
    F = PolynomialMatrix(R, m, n)
    assert F.syzygy_basis() == PolynomialMatrix(R, n, n, 1) and F.gcd_of_minors() == 1
    G, H = F.minor_prime_factorization()
    assert (G.dimensions(), H.dimensions()) == ((m, 0), (0, n))


@pytest.mark.parametrize(
    "make",
    [
        lambda: QQ["s"]["t"],
        lambda: PolynomialRing(QQ, "t, s", order="lex"),
        lambda: QQ["x, s, y, t"],
        lambda: ZZ["a"].fraction_field()["s, t"],
    ],
)
def test_other_forms_of_the_ring(make):
    F = PolynomialMatrix(make(), SPECIAL["common factor"])
    assert F.syzygy_basis().ncols() == 2 and not F * F.syzygy_basis()
    assert F.factorization("s + t").G.list() == [F.base_ring()(F._scalar("s + t"))]


def divisors(d):
    factors = list(d.factor())
    for powers in product(*(range(k + 1) for _, k in factors)):
        yield prod((p**k for (p, _), k in zip(factors, powers)), d.parent().one())


def planted(ring, q, rank, p, random):
    """Return a product whose gcd has a repeated prime, one in s alone and one in both variables."""
    x, y = ring.gens()
    middle = PolynomialMatrix(ring, rank, rank, 1)
    for f in (x, x * y + ring.base_ring().gen(), y**2 + x, y**2 + x):
        U = random_invertible(ring, rank, random, steps=1)[0]
        middle = (middle * U).with_rescaled_col(random.randrange(rank), f)
    while True:
        left = sample(ring, q, rank, random) if q > rank else 1
        F = left * middle * (sample(ring, rank, p, random) if p > rank else 1)
        if F.rank() == rank:
            return F


SHAPES = [(1, 1, 2), (2, 1, 2), (2, 2, 2), (2, 2, 3), (3, 2, 2), (3, 2, 3)]
PRODUCTS = [*product(["QQ", "GF(2)"], SHAPES), *product(list(FIELDS)[2:], SHAPES[1:3])]


@pytest.mark.parametrize("field, shape", PRODUCTS, ids=str)
@pytest.mark.sampled(3)
def test_planted_products_by_every_divisor(field, shape):
    q, rank, p = shape
    F = planted(FIELDS[field]()["s, t"], q, rank, p, Random(q + p))
    d = F.gcd_of_minors()
    assert is_associate(d, all_minors_gcd(F, rank))
    for k, f in enumerate(divisors(d)):
        side = ("left", "right")[k % 2]
        G, H = F.factorization(f, side)
        assert G * H == F and H.nrows() == rank
        assert is_associate(all_minors_gcd(G if side == "left" else H, rank), f)
    assert all_minors_gcd(F.minor_prime_factorization().H, rank).is_constant()
    assert all_minors_gcd(F.minor_prime_factorization("right").G, rank).is_constant()


@pytest.mark.parametrize("K", [QQ, GF(2)])
@pytest.mark.parametrize("q, rank, p", [(2, 2, 3), (3, 3, 4)])
def test_factorization_without_its_shortcut(K, q, rank, p):
    F = planted(K["s, t"], q, rank, p, Random(1))
    d = F.gcd_of_minors()
    f = F._scalar("s*(t^2 + s)")
    G, H = factorization.factorization(F.plain_matrix(), f, d, shortcuts=False)
    assert G * H == F and is_associate(all_minors_gcd(PolynomialMatrix(G), rank), f)


def test_the_determinant_is_exactly_the_divisor():
    F = planted(R, 2, 2, 3, Random(0))
    assert F.factorization(-3 * s).G.det() == -3 * s


@pytest.mark.parametrize("q, rank, p", [(2, 2, 3), (3, 2, 3)])
@pytest.mark.sampled(3)
def test_primitive_factorization_in_either_variable(ring, q, rank, p):
    x, y = ring.gens()
    U = random_invertible(ring, q, Random(0))[0]
    F = planted(ring, q, rank, p, Random(2))
    F = (
        U.with_rescaled_col(0, (x**2 + x + 1) ** 2 * (y**3 + y + 1)) * F
        if q == rank
        else F * (y + 1)
    )
    for variable in (x, y):
        expected = prod(f**k for f, k in F.gcd_of_minors().factor() if f.variables() == (variable,))
        G, H = F.primitive_factorization(variable)
        assert G * H == F and is_associate(all_minors_gcd(G, rank), ring(expected))


@pytest.mark.parametrize("seed", range(10))
def test_gcds_of_minors_of_every_size(seed):
    random, P = Random(seed), [QQ, GF(2)][seed % 2]["x, y, z"]
    F = (
        random_system(P, 3, 2, random)
        * random_system(P, 2, 2, random)
        * random_system(P, 2, 4, random)
    )
    for size in range(1, 4):
        minors = [f for f in F.plain_matrix().minors(size) if f]
        assert (
            is_associate(F.gcd_of_minors(size), gcd(minors))
            if minors
            else not F.gcd_of_minors(size)
        )


def test_ranks_are_right_even_at_unlucky_points(monkeypatch):
    monkeypatch.setattr(residues, "random_element", lambda F, random: F.zero())
    F = PolynomialMatrix(R, [[s * t, s, s**2], [t, t**2, 0]])
    assert F.gcd_of_minors() == s * t
    assert_is_the_kernel(F, F.syzygy_basis())


def test_the_steiner_surface():
    P = PolynomialMatrix(R, SPECIAL["Steiner"])
    printed = [[1, 0, 0], [0, -s * t, t**2 + 1], [-t, -(s**2) - 1, s * t], [0, 2 * s, -2 * t]]
    assert same_rows(P.mu_basis().T, PolynomialMatrix(R, printed).T)
    assert max(f.degree() for f in P.mu_basis().list()) == 2
    x, y, z, w = P.implicit_equation().parent().gens()
    assert P.implicit_equation() == (x * y) ** 2 + (x * z) ** 2 + (y * z) ** 2 - 2 * x * y * z * w


@pytest.mark.parametrize("name, degree", [("P1", 4), ("P2", 8)])
def test_surfaces_with_base_points_get_no_extra_factor(name, degree):
    P = PolynomialMatrix(R, TABLE[name]["matrix"])
    f = P.implicit_equation()
    assert f.degree() == degree and [k for _, k in f.factor()] == [1] and not f(*P.list())


@pytest.mark.parametrize("name", FIELDS)
def test_curves(name):
    K = FIELDS[name]()
    x = K["t"].gen()
    P = PolynomialMatrix([[x**5 + K.gen(), x**3 + x, x**4 + x + 1]])
    assert sum(P.mu_basis().column_degrees()) == 5 and P.implicit_equation().degree() == 5
    traced_twice = PolynomialMatrix([[x**2, x**4, 1]]) * (x + 1)
    X, Y, W = traced_twice.implicit_equation("X, Y, W").parent().gens()
    assert traced_twice.T.implicit_equation("X, Y, W") == X**2 - Y * W
    assert PolynomialMatrix([[x, x, 1]]).implicit_equation().degree() == 1


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda F: F.factorization(t), ObstructionError, r"does not divide .*, s$"),
        (lambda F: F.factorization(0), ObstructionError, "does not divide"),
        (lambda F: F.factorization(s, side="up"), ValueError, "unknown side"),
        (lambda F: F.factorization(0.5), TypeError, "floating-point"),
        (lambda F: F.syzygy_basis("fast"), ValueError, "unknown algorithm"),
        (lambda F: F.primitive_factorization(s + 1), ValueError, "not a variable"),
        (lambda F: F.gcd_of_minors(-1), ValueError, "not negative"),
        (lambda F: F.stack(F).mu_basis(), ValueError, "one row"),
        (lambda F: F.implicit_equation(), ObstructionError, "not a hypersurface"),
        (lambda F: F.change_ring(ZZ["s, t"]).gcd_of_minors(), NotImplementedError, "field"),
        (
            lambda F: F.change_ring(R.quotient(t**2)).gcd_of_minors(),
            NotImplementedError,
            "polynomial",
        ),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call(PolynomialMatrix(R, [[s * t, s**2]]))


@pytest.mark.parametrize("entry", [1, "s"])
def test_zero_rows_in_one_variable(ring, entry):
    F = PolynomialMatrix(ring, [[0, 0, 0], [1, entry, 0], [0, 0, 0]])
    assert_is_the_kernel(F, F.syzygy_basis())
