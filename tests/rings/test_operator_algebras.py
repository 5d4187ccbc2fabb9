"""Weyl and Ore algebras, checked through their action on functions."""

import warnings
from random import Random

import pytest
from sage.algebras.free_algebra import FreeAlgebra
from sage.algebras.weyl_algebra import DifferentialWeylAlgebra
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from system_helpers import random_entry, random_invertible, random_system, same_rows

from sage_rankfact import (
    ObstructionError,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    WeylAlgebra,
)

H = QQ["h"].fraction_field()

ALGEBRAS = {
    "A1": lambda: WeylAlgebra(QQ, "t"),
    "A2": lambda: WeylAlgebra(QQ, 2),
    "A1 over QQ(sqrt 2)": lambda: WeylAlgebra(QuadraticField(2), "t"),
    "A1 with parameters": lambda: WeylAlgebra(QQ["a, b"].fraction_field(), "t"),
    "A1 over GF(5)": lambda: WeylAlgebra(GF(5), "t"),
    "B1": lambda: WeylAlgebra(QQ, "t", rational=True),
    "B2": lambda: WeylAlgebra(QQ, "x, y", rational=True),
    "B1 with a parameter": lambda: WeylAlgebra(H, "t", rational=True),
    "B2 with a parameter": lambda: WeylAlgebra(H, "x, y", rational=True),
    "B2 over QQ(i)": lambda: WeylAlgebra(QuadraticField(-1), "x, y", rational=True),
    "shift": lambda: OreAlgebra(QQ, "n", shifts={"S": "n"}),
    "delay": lambda: OreAlgebra(H, "t", {"d": "t"}, delays={"delta": ("t", "h")}),
    "mixed": lambda: OreAlgebra(QQ, "t, n", {"d": "t"}, shifts={"S": ("n", 2)}),
    "rational shift": lambda: OreAlgebra(QQ, "n", shifts={"S": "n"}, rational=True),
}


@pytest.fixture(params=ALGEBRAS)
def W(request):
    return ALGEBRAS[request.param]()


def noncommuting(W, q, p, random):
    """Return a random matrix in which a variable and its operator both occur."""
    A = random_system(W, q, p, random)
    x, d = W.gen(0), W.gen(len(W._variables))
    A[0, 0] += d / x if x.is_unit() else d
    A[-1, -1] += x * W.base_ring().gen()
    return A


def test_is_a_proper_parent(W):
    Suite(W).run(raise_on_failure=True)
    f = W.an_element() ** 2 / 3 - W.base_ring().gen()
    Suite(f).run(raise_on_failure=True)
    assert W(str(f)) == f and latex(f) and latex(W) and not W.is_commutative()


def test_products_are_compositions(W):
    random = Random(0)
    A, B = noncommuting(W, 2, 2, random), noncommuting(W, 2, 2, random)
    first, last = W._variables[0], W._variables[-1]
    functions = [f"{first}^4*{last} + 1", f"1/({last} + {first}^2 + 1)"]
    assert (A * B).apply(functions) == A.apply(B.apply(functions)) != (B * A).apply(functions)


def test_the_adjoint_reverses_products(W):
    random = Random(1)
    A, B = noncommuting(W, 2, 3, random), noncommuting(W, 3, 1, random)
    assert (A * B).formal_adjoint() == B.formal_adjoint() * A.formal_adjoint()
    assert A.formal_adjoint().formal_adjoint() == A


def test_the_adjoint_integrates_by_parts():
    W, t = WeylAlgebra(QQ, "t"), QQ["t"].gen()
    L, bump = W("t^2*dt^3 + dt*t - 5"), (t * (1 - t)) ** 3
    f, g = bump * (t + 2), t**4 - t
    assert (L.apply(f) * g - f * L.formal_adjoint().apply(g)).integral()(1) == 0


def test_planted_syzygies_and_lifts_on_both_sides(W):
    random = Random(2)
    G, C = noncommuting(W, 1, 2, random), noncommuting(W, 2, 1, random)
    A, planted = G.stack(C * G), C.augment(-matrix(W, 2, 2, 1))
    N = A.left_syzygies()
    assert not N * A and same_rows(N, planted) and A.rank() == 1
    assert A.lift_left(C * G) * A == C * G
    B, K = C.augment(C * G), G.stack(-matrix(W, 2, 2, 1))
    assert not B * B.right_syzygies() and not B.right_syzygies().column_normal_form(K)
    assert B * B.lift_right(C * G) == C * G
    other = noncommuting(W, 1, 2, random)
    assert G.row_normal_form(other + C[0, 0] * G) == G.row_normal_form(other)


def test_planted_inverses(W):
    U, V = random_invertible(W, 3, Random(3))
    assert U.inverse() == V == U**-1 and U.is_invertible()
    assert (U[:2] * U[:2].right_inverse()).is_one() and not U[:2].has_left_inverse()
    assert (U[:, :2].left_inverse() * U[:, :2]).is_one()
    with pytest.raises(ObstructionError, match="no right inverse"):
        OperatorMatrix([[W.gens()[-1]]]).right_inverse()


@pytest.mark.parametrize("m, n", [(0, 0), (0, 2), (2, 0), (2, 3)])
def test_empty_and_zero_matrices(W, m, n):
    A = OperatorMatrix(W, m, n)
    assert A.left_syzygies().dimensions() == (m, m) and A.right_syzygies().dimensions() == (n, n)
    assert A.has_left_inverse() == (n == 0) and A.rank() == 0
    assert A.lift_right(matrix(W, m, 1)).dimensions() == (n, 1)
    assert A.presented_module().rank() == n and A.presented_module().is_free()


def test_the_sides_differ():
    A = OperatorMatrix([["dt"]])
    assert A.lift_left([["t*dt"]]) == OperatorMatrix(A.base_ring(), [["t"]])
    with pytest.raises(ObstructionError):
        A.lift_right([["t*dt"]])


def test_rational_coefficients_make_functions_units():
    A = OperatorMatrix([["x*dx"], ["x^2*y"]])
    B = A.change_ring(WeylAlgebra(QQ, "x, y", rational=True))
    assert not A.has_left_inverse() and (B.left_inverse() * B).is_one()
    euler = OperatorMatrix(B.base_ring(), [["x*dx - y"]])
    assert euler.row_normal_form([["dx^2"]])[0, 0] == B.base_ring()("y*(y - 1)/x^2")


def test_matrices_stay_in_their_class_without_a_warning():
    A = OperatorMatrix([["dt", "t"], [1, "dt*t"]])
    t, dt = A.base_ring().gens()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for B in (A.T, A[1:], A * A, -A, matrix([[1, 2]]) * A, A.stack(A), A**2, A / 2, 1 + A):
            assert isinstance(B, OperatorMatrix)
        assert (t * A)[0, 0] == t * dt and (A * t)[0, 0] == dt * t
        assert list(A[0]) == [dt, t] and len(A.columns()) == len(list(A)) == 2
        assert list(A * A.column(1)) == (A * A[:, 1:]).list()
        assert list(A[0] * A) == (A[:1] * A).list()
    with pytest.raises(TypeError, match="commute"):
        A.det()


def foreign_rings():
    F, R = FreeAlgebra(QQ, 2, "d,t"), QQ["t"]
    d, t = F.gens()
    yield DifferentialWeylAlgebra(R), "t", "dt"
    yield F.g_algebra({t * d: d * t - 1}), "t", "d"
    yield F.g_algebra({t * d: d * t - 2 * d}), "t", "d"
    yield OrePolynomialRing(R, R.derivation(), "d"), "t", "d"
    yield OrePolynomialRing(R.fraction_field(), R.fraction_field().derivation(), "d"), "t", "d"
    yield OrePolynomialRing(R, R.hom([R.gen() + 1]), "d"), "t", "d"


@pytest.mark.parametrize("index", range(6))
def test_rings_of_sage(index):
    S, x_name, d_name = list(foreign_rings())[index]
    names = {**S.base_ring().gens_dict(), **S.gens_dict()}
    x, d = S(names[x_name]), names[d_name]
    given = matrix(S, [[d * x, x * x * d + 1]])
    for A in (OperatorMatrix(given), OperatorMatrix(S, [[d * x, f"t^2*{d_name} + 1"]])):
        W = A.base_ring()
        assert isinstance(W, OreAlgebra) and W(d * d * x) == W(d) ** 2 * W(x)
        assert OperatorMatrix([given.list()]) == A and A.right_syzygies().ncols()
        assert not given * A.right_syzygies()


@pytest.mark.parametrize("kind", ["quantum plane", "sl2"])
def test_other_g_algebras(kind):
    F = FreeAlgebra(QQ, 3, "e,f,h")
    e, f, h = F.gens()
    sl2 = {f * e: e * f - h, h * e: e * h + 2 * e, h * f: f * h - 2 * f}
    G = F.g_algebra(sl2 if kind == "sl2" else {f * e: 3 * e * f})
    A = OperatorMatrix(G, [["e", "f"]])
    assert A.right_syzygies().ncols() and not A * A.right_syzygies()
    assert A.lift_right([["e*f*h + f*e"]]).dimensions() == (2, 1)
    assert A.T.presented_module().grade() == (3 if kind == "sl2" else 2)
    with pytest.raises(NotImplementedError, match="does not act"):
        A.formal_adjoint()


def test_polynomials_coerce_only_if_their_variables_commute():
    W = WeylAlgebra(QQ, "x, y")
    assert OperatorMatrix(W, PolynomialMatrix([["dx*dy", "dx"]])) == OperatorMatrix(
        [["dx*dy", "dx"]]
    )
    assert W.has_coerce_map_from(QQ["x, dy"]) and not W.has_coerce_map_from(QQ["x, dx"])
    assert W.has_coerce_map_from(WeylAlgebra(QQ, "y"))
    assert not W.has_coerce_map_from(WeylAlgebra(QQ, "y", rational=True))
    assert not W.has_coerce_map_from(OreAlgebra(QQ, "x", shifts={"dx": "x"}))
    with pytest.raises(TypeError, match="do not multiply"):
        W(QQ["x, dx"]("x*dx"))
    assert WeylAlgebra(ZZ, "x, y") is W is OreAlgebra(QQ, "x, y", {"dx": "x", "dy": "y"})
    assert random_entry(W, Random(0)) in W


def test_power_series_and_symbolic_functions():
    t = QQ[["t"]].gen()
    assert OperatorMatrix([["dt - 1"]]).apply([t.exp(8)])[0].truncate(7) == 0
    SR = pytest.importorskip("sage.symbolic.ring").SR
    s = SR.var("t")
    A = OperatorMatrix(ALGEBRAS["delay"](), [["t*d", "delta"]])
    assert A.apply([s.sin(), s.exp()])[0] == s * s.cos() + (s - SR.var("h")).exp()


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: WeylAlgebra(RDF, "t"), TypeError, "exact"),
        (lambda: WeylAlgebra(QQ), TypeError, "names of its variables"),
        (lambda: WeylAlgebra(QQ, "x, dx"), ValueError, "different"),
        (lambda: WeylAlgebra(H, "h"), ValueError, "different"),
        (lambda: OreAlgebra(QQ, "t"), ValueError, "needs an operator"),
        (lambda: OreAlgebra(QQ, "t", {"d": "s"}), ValueError, "not one of the variables"),
        (lambda: OreAlgebra(QQ, "t", delays={"S": ("t", 0.5)}), TypeError, "exact"),
        (lambda: OreAlgebra(QQ, "t", "d"), TypeError, "dictionary"),
        (lambda: OperatorMatrix([["x"]]), TypeError, "name a derivation"),
        (lambda: OperatorMatrix(WeylAlgebra(QQ, "t"), [["dt/t"]]), TypeError, "does not lie in"),
        (lambda: OperatorMatrix([["dx/dt"]]), TypeError, "does not lie in"),
        (lambda: OperatorMatrix(QQ["x"], [["x"]]), TypeError, "takes a Weyl algebra"),
        (lambda: OperatorMatrix([["dt"]]).apply([1, 2]), ValueError, "expected 1 function"),
        (lambda: OperatorMatrix([["dt"]]).apply([GF(3)(1)]), TypeError, "function of t"),
        (lambda: WeylAlgebra(QQ, "t")(0.5), TypeError, "exact"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
