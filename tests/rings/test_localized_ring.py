import pytest
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.quotient_ring import QuotientRing_generic
from sage.rings.rational_field import QQ

from sage_rankfact import LocalizedRing

R = QQ["x, y"]
x, y = R.gens()


@pytest.mark.parametrize(
    "ring, g",
    [
        (R, "x*y"),
        (R, 1),
        (R.quotient(x * y), x),
        (QQ["x"], "x^2 - 1"),
        (QQ["x"].quotient(QQ["x"]("x^3 - x")), "x"),
        (ZZ["x, y"], "2*x"),
        (PolynomialRing(GF(4, "z"), "x, inverse", order="lex"), "x + z"),
        (QQ["a"].fraction_field()["x, y"], "a*x + y"),
    ],
)
def test_is_a_proper_parent(ring, g):
    S = LocalizedRing(ring, g)
    Suite(S).run(raise_on_failure=True)
    assert S is LocalizedRing(ring, g) and isinstance(S, QuotientRing_generic)
    assert S.has_coerce_map_from(ring) and S(S.inverted_element()) * S.gens()[-1] == 1
    element = S.an_element() ** 2 + ring.gen()
    assert S(element.numerator()) == element * element.denominator()
    assert S(str(element)) == element and latex(S) and latex(element)


def test_arithmetic_agrees_with_fractions():
    S = LocalizedRing(R, x * (x + y))
    a, b = (y + 1) / x**2, x / (x + y)
    for result, expected in [(S(a) + S(b), a + b), (S(a) * S(b), a * b), (S(a) / S(b), a / b)]:
        assert result.numerator() / result.denominator() == expected
    with pytest.raises(ArithmeticError, match="not a multiple"):
        S(1 / y)
    with pytest.raises(ZeroDivisionError):
        S(1) / S(0)


def test_coercions_go_one_way():
    small, large = LocalizedRing(R, x), LocalizedRing(R, x * y)
    assert (~small(x) + ~large(y)).parent() is large
    assert not small.has_coerce_map_from(large)
    assert not small.has_coerce_map_from(R.quotient(y))
    assert LocalizedRing(R.quotient(x * y), x).has_coerce_map_from(R.quotient(y))
    assert ~LocalizedRing(R, y)(y) + large(0) == large(1 / y)


def test_other_rings_are_refused():
    with pytest.raises(TypeError, match="polynomial ring"):
        LocalizedRing(ZZ, 2)
