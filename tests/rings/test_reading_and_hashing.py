"""Strings whose value lies in a ring, hashes, and messages for bad input."""

import re
from contextlib import suppress

import pytest
from sage.algebras.weyl_algebra import DifferentialWeylAlgebra

from sage_rankfact import (
    ConstantMatrix,
    LocalizedRing,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    TransferMatrix,
    WeylAlgebra,
)
from sage_rankfact._sage_globals import (
    GF,
    QQ,
    ZZ,
    FreeAlgebra,
    LaurentPolynomialRing,
    QuadraticField,
    dumps,
    loads,
    matrix,
)
from sage_rankfact.rings.parsing import parse

R = QQ["x,y"]
W = WeylAlgebra(QQ, "x,y")


@pytest.mark.parametrize(
    ("ring", "text", "factor", "product"),
    [
        (LocalizedRing(ZZ["x"], 2), "1/2", 2, "1"),
        (LocalizedRing(ZZ["x,y"], "6*x"), "y/4 + 3^-1", 12, "3*y + 4"),
        (LocalizedRing(ZZ["x"], "x"), "x/3 + 2*x/3", 1, "x"),
        (LocalizedRing(R, "x"), "1/(y + 1)*(y^2 - 1)", 1, "y - 1"),
        (ZZ["x"].localization(2), "x/3*3/2", 2, "x"),
        (ZZ["x,y"].quotient(ZZ["x,y"].ideal(5)), "x/2", 2, "x"),
        (W, "dx*(1/x)*x^2", 1, "x*dx + 1"),
    ],
)
def test_a_string_is_read_if_its_value_lies_in_the_ring(ring, text, factor, product):
    assert not factor * parse(text, ring) - parse(product, ring)


@pytest.mark.parametrize("text", ["1/3", "1/x", "1/(2 - 2)"])
def test_a_string_whose_value_does_not(text):
    with pytest.raises(TypeError, match="does not lie in"):
        PolynomialMatrix(LocalizedRing(ZZ["x"], 2), [[text]])


def test_the_generator_of_an_order_is_that_of_its_field():
    order = QuadraticField(-1, "i").maximal_order()
    assert parse("i^2", order["x"]) == -1


def test_a_flat_list_of_weyl_operators_is_a_row():
    algebra = DifferentialWeylAlgebra(QQ["t"])
    t, dt = algebra.gens()
    assert OperatorMatrix([dt, dt * t]) == OperatorMatrix([["dt", "t*dt + 1"]])
    assert OperatorMatrix(algebra, 2, 1, [dt, t]) == OperatorMatrix([["dt"], ["t"]])


def test_a_fraction_of_laurent_matrices():
    D = PolynomialMatrix(LaurentPolynomialRing(QQ, "s"), [["1 + 1/s"]])
    assert TransferMatrix(D, matrix([[1]])) == TransferMatrix([["s/(s + 1)"]])


@pytest.mark.parametrize(
    "text", ["0", "-1", "1/2", "x", "x/2 + 1", "x^2*y - 3*y", "1/x", "dx*x", "dx*y + x*dy", "dx/x"]
)
def test_equal_elements_have_equal_hashes(text):
    ours = [
        W,
        WeylAlgebra(QQ, "x"),
        WeylAlgebra(QQ, "y,x"),
        WeylAlgebra(QQ, "x,y", parameters="a"),
        WeylAlgebra(QQ, "x", rational=True),
        WeylAlgebra(QQ, "x,y", rational=True),
        OreAlgebra(QQ, "x", derivations={"dx": "x"}, shifts={"S": "x"}),
        LocalizedRing(R, "x"),
        LocalizedRing(R, "x*y"),
        LocalizedRing(ZZ["x"], "2*x"),
    ]
    elements = []
    for ring in [*ours, R, ZZ["x"], R.fraction_field(), QQ["x"].fraction_field(), QQ, ZZ]:
        with suppress(TypeError, ValueError):
            elements.append(parse(text, ring))
    pairs = [(f, g) for f in elements for g in elements if f.parent() in ours and f == g]
    assert len(pairs) > len([f for f in elements if f.parent() in ours])
    assert [hash(f) for f, _ in pairs] == [hash(g) for _, g in pairs]


def test_equal_matrices_and_records_have_equal_hashes():
    row = [[R("x*y"), 1]]
    matrices = [cls(row, immutable=True) for cls in (matrix, PolynomialMatrix, TransferMatrix)]
    assert len({*matrices, OperatorMatrix(W, row, immutable=True)}) == 1
    records = [TransferMatrix([["1/s"]]).left_coprime_factorization() for _ in range(2)]
    for A in (*records[0], *records[1]):
        A.set_immutable()
    assert len({*records, tuple(records[0])}) == 1


def g_algebras():
    F = FreeAlgebra(QQ, 2, "x,y")
    x, y = F.gens()
    yield F.g_algebra({y * x: x * y + y * y})
    yield F.g_algebra({y * x: x * y + y**3}, order="lex")
    yield F.g_algebra({y * x: x * y + x**2}, order="invlex")


@pytest.mark.parametrize("G", list(g_algebras()))
def test_both_sides_over_a_g_algebra_with_any_order(G):
    x, y = G.gens()
    A = OperatorMatrix(G, [["x", "y"]])
    (a,), (b,) = ([parse(str(f), G)] for f in A.right_syzygies().list())
    assert a and not x * a + y * b
    assert A * A.lift_right([["y*x"]]) == OperatorMatrix(G, [[y * x]])
    assert A.T.left_syzygies().nrows() == 1
    assert A.base_ring()("y*x").degree() == max(map(sum, (y * x).exponents()))
    assert loads(dumps(A)) == A


def test_names_change_no_answer():
    def syzygies(x, a):
        algebra = WeylAlgebra(QQ, x, parameters=a)
        N = OperatorMatrix(algebra, [[f"d{x} + {a}"], [f"{x}^2"]]).left_syzygies()
        return [(f.exponents(), [c(7) for c in f.coefficients()]) for f in N.list()]

    for x, a in [("ab", "op"), ("load", "ring"), ("var", "ab")]:
        assert syzygies(x, a) == syzygies("t", "a")
    assert str(WeylAlgebra(QQ, 11)("dx11*x11 + x1")) == "x11*dx11 + x1 + 1"


@pytest.mark.parametrize("rational", [False, True])
def test_exponents_do_not_wrap_round(rational):
    dt = WeylAlgebra(QQ, "t", rational=rational).gen(1)
    large = dt.parent()._from_terms({(40000,) if rational else (0, 40000): QQ(1)})
    with pytest.raises(OverflowError, match="degree 80000"):
        large * large
    with pytest.raises(OverflowError, match="past the limit"):
        WeylAlgebra(QQ, "t").gen() ** 2**31


@pytest.mark.parametrize(
    "build",
    [
        lambda: PolynomialMatrix(R, [[object]]),
        lambda: PolynomialMatrix(R, [[R.ideal(0)]]),
        lambda: PolynomialMatrix(R, [[W.gen(2)]]),
        lambda: PolynomialMatrix([["x"]], ring=3),
        lambda: PolynomialMatrix([["x"]], parameter="a"),
        lambda: ConstantMatrix(QQ, [[W.gen()]]),
        lambda: OperatorMatrix(W, [[QuadraticField(2).gen()]]),
        lambda: TransferMatrix(matrix(R.quotient("x*y"), [[1]]), matrix(QQ["s"], [[1]])),
        lambda: TransferMatrix(matrix(GF(5)["s"], [[1]]), matrix(QQ["s"], [[1]])),
        lambda: WeylAlgebra("QQ", "t"),
        lambda: WeylAlgebra(QQ, "t", names=3),
        lambda: OreAlgebra(QQ, "t", {"": "t"}),
        lambda: W([1, 2]),
        lambda: LocalizedRing(R, "x")(W.gen(2)),
    ],
)
def test_bad_input_is_named(build):
    with pytest.raises((TypeError, ValueError)) as caught:
        build()
    assert re.match(r"\S+ ", str(caught.value))
    assert not re.search("rankfact_|with_category|_Rows|Could not", str(caught.value))
