"""The ring's own term order is used where it is far better, and changes no answer."""

from random import Random

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.rational_field import QQ

from sage_rankfact import PolynomialMatrix
from sage_rankfact.engine import backends, orders

BLOCKS = TermOrder("wdegrevlex", (5, 5, 6, 6)) + TermOrder("degrevlex", 2)


def integral_closure(order):
    a, b, c, d, y, x = PolynomialRing(QQ, "a,b,c,d,y,x", order=order).gens()
    return [
        a * (y**2 + x) - b * x * y + 20 * x**4,
        4 * a * y + b * (y**2 + x) + x**3 * (96 * y - x**4),
        d * y + x**2 * (a * y - b * x) + y**2 * (y**2 - 16 * x),
        c * x - 20 * b * y + 80 * x**3 - y**2 * (5 * y**4 - 51 * x * y**2 + 336 * x**2),
        c * y - 5 * d * x + 20 * x**6 + y * (y**4 - 16 * x * y**2 + 160 * x**2),
    ]


def test_division_in_a_quotient_with_blocks():
    relations = integral_closure(BLOCKS)
    Q = relations[0].parent().quotient(relations)
    a, b, c, d, y, x = Q.gens()
    f, g = x * y + 3 * a, b * c + d * x**3 - y
    A = PolynomialMatrix(Q, [[f]])
    assert f * A.lift_right([[f * g]])[0, 0] == f * g
    assert not backends.backend_of(Q).contains(A, A.parent()([1]))


def test_lift_over_polynomials_with_blocks():
    relations = integral_closure(BLOCKS)
    a, b, c, d, y, x = relations[0].parent().gens()
    A = PolynomialMatrix([[x * y + 3 * a, *relations]])
    target = A[0, 0] * (b * c + d * x**3 - y) + x * relations[3]
    assert (A * A.lift_right([[target]])).list() == [target]


def test_lex_loses_on_dense_equations():
    R, random = PolynomialRing(QQ, "w,x,y,z", order="lex"), Random(0)
    monomials = ((1 + sum(R.gens())) ** 3).monomials()
    rows = [[sum(random.randint(-5, 5) * m for m in monomials)] for _ in range(4)]
    assert not orders.is_better(R.term_order(), rows)


def test_only_a_global_order_counts():
    found = [orders.own_order(PolynomialRing(QQ, "x,y", order=o)) for o in ("ds", "dp", "lex")]
    assert found == [None, None, TermOrder("lex", 2)]


@pytest.mark.parametrize("K", [QQ, ZZ, GF(4), QQ["a"].fraction_field()], ids=str)
@pytest.mark.parametrize(
    "order",
    ["lex", TermOrder("wdeglex", (3, 1, 2)), TermOrder("lex", 1) + TermOrder("dp", 2)],
    ids=str,
)
def test_answers_in_the_own_order(K, order, monkeypatch):
    monkeypatch.setattr(orders, "FEW_TERMS", 0)
    monkeypatch.setattr(orders, "MARGIN", 0)
    R = PolynomialRing(K, "x,y,z", order=order)
    rows, target = [["x + y^2", "z"], ["y*z", "x"], ["z^2", "y + 1"]], [["x^2", "y^3"]]
    A, usual = PolynomialMatrix(R, rows), PolynomialMatrix(R.change_ring(order="dp"), rows)
    B, N = PolynomialMatrix(R, [["x", "y", "z + 1"]]) * A, A.left_syzygies()
    assert A.lift_left(B) * A == B and N.nrows() == 1 and not N * A
    assert orders.is_better(R.term_order(), backends.rows_of(A))
    assert A.row_normal_form(target).list() == list(map(R, usual.row_normal_form(target).list()))
