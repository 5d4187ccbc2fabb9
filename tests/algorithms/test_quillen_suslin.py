"""Completions, bases and flat outputs, with the shortcuts on and off."""

from random import Random

import pytest
from paper_systems import SYSTEMS, reader
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from system_helpers import random_invertible, random_system, same_rows

from sage_rankfact import (
    ConstantMatrix,
    LocalizedRing,
    ObstructionError,
    PolynomialMatrix,
    examples,
)
from sage_rankfact.algorithms.quillen_suslin import row

COEFFICIENTS = {
    "QQ": lambda: QQ,
    "GF(2)": lambda: GF(2),
    "GF(4)": lambda: GF(4, "c"),
    "GF(101)": lambda: GF(101),
    "QQ(i)": lambda: QuadraticField(-1, "c"),
    "QQ(c)": lambda: QQ["c"].fraction_field(),
    "ZZ": lambda: ZZ,
}


@pytest.fixture(params=COEFFICIENTS)
def K(request):
    return COEFFICIENTS[request.param]()


def assert_completes(A, pair):
    (U, V), (q, p) = pair, A.dimensions()
    assert matrix(A.base_ring(), q, p, lambda i, j: i == j) == A * U and (U * V).is_one()


def assert_flat(A, pair):
    Q, T = pair
    assert (T * Q).is_one() and same_rows(Q.left_syzygies(), A)


def dense_row(ring, length, degree, random):
    while True:
        monomials = ((1 + sum(ring.gens())) ** degree).exponents()
        entries = [ring({e: random.randint(-3, 3) for e in monomials}) for _ in range(length)]
        if (A := PolynomialMatrix(ring, [entries])).has_right_inverse():
            return A


@pytest.mark.parametrize("seed", range(4))
def test_rows_of_products_of_elementary_matrices(K, seed):
    random = Random(seed)
    U = random_invertible(K["x, y, z"], 3 + seed % 2, random, steps=7)[0]
    A = U[: 1 + seed // 2]
    assert_completes(A, A.unimodular_completion())


@pytest.mark.parametrize("n, length, degree", [(1, 2, 3), (2, 3, 2), (2, 4, 2), (3, 4, 1)])
@pytest.mark.sampled(9)
def test_dense_rows(K, n, length, degree):
    if K is ZZ:
        length += 1
    A = dense_row(PolynomialRing(QQ if K is not ZZ else K, n, "x"), length, degree, Random(n))
    A = A.change_ring(PolynomialRing(K, n, "x"))
    if A.has_right_inverse():
        assert_completes(A, A.unimodular_completion())
    else:
        with pytest.raises(ObstructionError):
            A.unimodular_completion()


def test_four_dense_quadrics_in_three_variables():
    A = dense_row(GF(101)["x, y, z"], 4, 2, Random(0))
    assert_completes(A, A.unimodular_completion())


GENERAL = {
    "no rational point": ["y", "x^2 + x + 1 + y", "x*y + x + 1"],
    "no monic entry": ["x*y + 1", "x^2*y", "x*y^2"],
    "no pair is enough": ["x^2 - x", "x*y", "x^3 - x^2 + 1 + x*y^2"],
    "three variables": ["x*z + 1", "y*z + x", "z^2"],
}


@pytest.mark.parametrize("name", GENERAL)
@pytest.mark.sampled(9)
def test_the_general_algorithm(K, name):
    A = PolynomialMatrix(K["x, y, z"], [GENERAL[name]])
    assert_completes(A, A.unimodular_completion("general"))


@pytest.mark.parametrize(
    "rows",
    [
        [[6, 10, 15]],
        [[13, "x^2 - 1", "2*x - 5"]],
        [["2*x + 1", "4*x^2", "2*x*y"]],
        [["2*x*y + 1", "2*x", "3*x*y^2"], [0, 0, 1]],
    ],
)
def test_the_general_algorithm_over_the_integers(rows):
    A = PolynomialMatrix(ZZ["x, y"], rows)
    assert_completes(A, A.unimodular_completion("general"))


def test_the_three_steps_by_hand(K):
    f = PolynomialMatrix(K["x, y"], [GENERAL["no monic entry"]])
    g, U, V, forth, back = f.monic_normalization("y")
    assert f.subs(forth) * U == g and (U * V).is_one() and f.subs(forth).subs(back) == f
    local = g.local_completions("y")
    assert g.base_ring().ideal([d for _, _, d in local]).groebner_basis() == [1]
    for W, X, d in local:
        assert (g * W).list() == [d, 0, 0] and d == W * X and not d.degree(g.base_ring().gen(1))
    assert g * g.patch("y", 1).U == g.subs(y=1)


def test_horrocks_at_a_maximal_ideal_without_a_rational_point():
    R = QQ["x, y"]
    f = PolynomialMatrix(R, [["y", "x^2 + 1 + y", "x^2 - 2"]])
    for ideal in (R.ideal(R("x^2 + 1")), R.ideal(R("x^2 - 2"))):
        assert f.horrocks("y", ideal).d not in ideal
    assert len(f.local_completions("y")) >= 1


def test_each_shortcut():
    R = QQ["x, y, z"]
    x, y, z = R.gens()
    paper = [x**2 * y**2 + 1, x**2 * z + 1, x * y**2 * z]
    for shortcut, entries in [
        (row.by_a_subset, [x, 2 + 0 * x, y]),
        (row.by_a_subset, [z, x, 1 - x * y]),
        (row.by_a_subset, [x, y, x * z + y + 1, z**2]),
        (row.by_the_inverse, paper),
        (row.by_normal_forms, random_invertible(R, 3, Random(1), steps=9)[0][0].list()),
    ]:
        assert_completes(matrix([entries]), shortcut(row.TrackedRow(entries)))


def test_the_row_of_van_den_essen_has_a_small_completion():
    A = PolynomialMatrix(QQ["t, x, y, z"], [["2*t*x*z + t*y^2 + 1", "2*t*x*y + t^2", "t*x^2"]])
    U, V = A.unimodular_completion()
    assert_completes(A, (U, V))
    assert max(f.degree() for f in U.list()) <= 11


@pytest.mark.parametrize("algorithm", [None, "general"])
@pytest.mark.parametrize("name", [f"fq_{k}" for k in range(3, 9)])
@pytest.mark.sampled(5)
def test_examples_3_to_8(name, algorithm):
    example = SYSTEMS[name]
    F = reader(example)(example["matrix"])
    assert F.is_flat() and len(F.presented_module().basis(algorithm)) == F.ncols() - F.nrows()
    assert_completes(F, F.unimodular_completion(algorithm))
    Q, T = F.flat_parametrization(algorithm)
    assert_flat(F, (Q, T))
    if "basis" in example["facts"]:
        assert reader(example)(example["facts"]["basis"]) == T
    for printed in example["facts"].get("equivalences", []):
        U, V = F.equivalence(printed["at"], algorithm)
        assert F * reader(example)(printed["U"]) == F * U and (U * V).is_one()


def test_the_controller_of_example_8():
    F = examples.delayed_integrator()
    controller = matrix([[0, 1]]) * F.equivalence({"delta": 1}).V
    assert F.stack(controller).det() == F.base_ring()("d + 1")


@pytest.mark.parametrize("algorithm", [None, "general"])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sampled(9)
def test_bases_from_redundant_presentations(K, seed, algorithm):
    random, R = Random(2 * seed), K["x, y"]
    U, V = random_invertible(R, 3, random)
    redundant = random_invertible(R, 2, random)[0][:, :1]
    A = redundant * U[:1]
    assert_flat(A, A.flat_parametrization(algorithm))
    rows = random_invertible(R, 3, random)[0][:, :2] * PolynomialMatrix(
        R, [["x", "y", 0], [0, "x", "y"]]
    )
    B = rows.row_module_basis(algorithm)
    assert B.nrows() == 2 and same_rows(B, rows)
    assert same_rows(A.syzygy_basis(algorithm).T, V[:, 1:].T)


def test_kernels_in_three_variables():
    R = GF(101)["x, y, z"]
    A = PolynomialMatrix(R, [["-y", "-z^2", 0], ["x", 0, "-z^2"], [0, "x^2", "x*y"]])
    assert A.syzygy_basis().ncols() == 1 and not A * A.syzygy_basis()
    with pytest.raises(ObstructionError, match="kernel is not free") as caught:
        PolynomialMatrix(R, [R.gens()]).syzygy_basis()
    assert caught.value.witness == R.ideal(R.gens())
    scaled = PolynomialMatrix(R, [GENERAL["three variables"]]) * R("x + y*z")
    assert same_rows(scaled.syzygy_basis().T, scaled.right_syzygies().T)


@pytest.mark.parametrize("seed", range(6))
def test_flat_outputs_are_plain_unknowns_when_they_can_be(seed):
    random, R = Random(seed), QQ["d, delta"]
    explicit = random_system(R, 2, 2, random, 2).augment(PolynomialMatrix(R, 2, 2, 1))
    A = (random_invertible(R, 2, random, steps=4)[0] * explicit)[:, random.sample(range(4), 4)]
    Q, T = A.flat_parametrization()
    assert_flat(A, (Q, T))
    assert sorted(T.list()) == [0] * 6 + [1] * 2


def test_flat_outputs_join_the_report():
    report = examples.two_pendula().report()
    assert (report.flat_outputs * report.parametrization).is_one()
    assert "Flat outputs:\n  xi1 = " in repr(report)
    assert examples.two_pendula().report(flat_outputs=False).flat_outputs is None


def test_other_rings_where_a_basis_is_evident():
    tunnel = examples.wind_tunnel()
    advanced = tunnel.change_ring(LocalizedRing(tunnel.base_ring(), "delta"))
    for A in (advanced, examples.contact_transformations()):
        assert_flat(A, A.flat_parametrization())
    for A in (
        PolynomialMatrix(LaurentPolynomialRing(QQ, "x"), [["x^-1 + 1 + x", "2*x^-2 + 1", "1 - x"]]),
        PolynomialMatrix(QQ["x"]["y"], [GENERAL["no monic entry"]]),
        ConstantMatrix(ZZ, [[6, 10, 15]]),
        ConstantMatrix(QQ, [[0, 2, 3]]),
    ):
        assert_completes(A, A.unimodular_completion())


@pytest.mark.parametrize("q, p", [(0, 0), (0, 2), (1, 1), (2, 2)])
def test_empty_and_square_matrices(q, p):
    R = QQ["x, y, z"]
    A = (random_invertible(R, p, Random(0))[0] * 2)[:q]
    for algorithm in (None, "general"):
        assert_completes(A, A.unimodular_completion(algorithm))
        assert_flat(A, A.flat_parametrization(algorithm))
    assert PolynomialMatrix(R, q, p).row_module_basis().dimensions() == (0, p)


@pytest.mark.parametrize(
    "call, error, message",
    [
        (
            lambda f: (2 * f).change_ring(ZZ["x, y"]).unimodular_completion(),
            ObstructionError,
            r"\(2\)",
        ),
        (lambda f: f.stack(f).unimodular_completion(), ObstructionError, "no right inverse"),
        (lambda f: f.unimodular_completion("fast"), ValueError, "unknown algorithm"),
        (lambda f: f.patch("y"), ValueError, "must be monic"),
        (lambda f: f.stack(f).patch("y"), ValueError, "one row"),
        (lambda f: f.monic_normalization("y").row.horrocks("y", ["y"]), ValueError, "free of y"),
        (lambda f: f.equivalence({"x*y": 1}), ValueError, "not a variable"),
        (lambda f: f.equivalence(["x"]), TypeError, "dictionary"),
        (lambda f: f[:, 1:].equivalence({"x": 0}), ObstructionError, "not flat"),
        (lambda f: f.stack(f * f[0, 1]).equivalence({"x": 0}), ValueError, "independent"),
        (
            lambda f: examples.singular_at_the_origin().flat_parametrization(),
            ObstructionError,
            "rank one",
        ),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call(PolynomialMatrix([GENERAL["no monic entry"]]))
