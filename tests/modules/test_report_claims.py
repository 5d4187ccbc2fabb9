"""A report claims only what is proved, and hides nothing for good."""

from itertools import product
from random import Random

import pytest
from sage.rings.function_field.constructor import FunctionField
from system_helpers import random_system, same_rows

from sage_rankfact import (
    LocalizedRing,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    WeylAlgebra,
    examples,
    linear_system,
)
from sage_rankfact._sage_globals import QQ, ZZ, QuadraticField
from sage_rankfact.algorithms.homology.localizations import becomes_free

FLAT, PROJECTIVE = "It becomes flat", "The module becomes projective"
RANK, POLES = "The parametrization may lose rank", "The formulas above divide by zero"


def section(report, title):
    found, is_inside = [], False
    for line in report.str().splitlines():
        is_inside = line.startswith(title) or is_inside and line.startswith(" ")
        found += [line.strip()] * (is_inside and line.startswith(" "))
    return found


def test_undoing_a_delay_may_leave_a_module_that_is_not_free():
    W = OreAlgebra(QQ, "t", {"d": "t"}, delays={"delta": "t"})
    report = OperatorMatrix(W, [["d", "-t*delta"]]).report()
    assert section(report, PROJECTIVE) == ["delta"] and FLAT not in repr(report)


def test_a_localization_of_polynomials_may_have_modules_that_are_not_free():
    # Inverting q gives the tangent bundle of a sphere.
    R = QQ["x,y,z"]
    row, q = PolynomialMatrix(R, [R.gens()]).plain_matrix(), R("x^2 + y^2 + z^2")
    assert not becomes_free(row, 2, q) and becomes_free(row, 2, R.gen() * q)
    assert len(section(examples.divergence().report(), FLAT)) == 3


def test_what_is_said_to_become_flat_does():
    A = examples.wind_tunnel()
    for f in section(A.report(), FLAT):
        assert A.change_ring(LocalizedRing(A.base_ring(), f)).presented_module().basis()


def test_the_stirred_tank_at_equal_concentrations():
    K = QQ["theta,c0,c1,c2,V0"].fraction_field()
    equations = [
        "d*x1 + x1/(2*theta) = u1 + u2",
        "d*x2 + x2/theta = delta*((c1 - c0)*u1 + (c2 - c0)*u2)/V0",
    ]
    report = linear_system(K["d,delta"], "x1, x2, u1, u2", equations).report()
    assert "c1 - c2 = 0" in section(report, RANK)


def test_flat_outputs_that_divide():
    assert section(examples.two_pendula().report(), POLES) == ["g = 0", "L1 - L2 = 0"]


def test_an_equation_that_fails_where_the_verdict_holds():
    A = linear_system(QQ["a"].fraction_field()["d"], "x", ["a*d*x = 0", "d^2*x = 0"])
    assert section(A.report(), "The equations of the autonomous") == ["a = 0"]


def test_an_inversion_that_fails_where_the_verdict_holds():
    R = QQ["a"].fraction_field()["d,s"]
    report = PolynomialMatrix(R, [["s", "d^2 - d", "a*d"]]).report()
    assert "d" in section(report, FLAT) and section(report, "Inverting may") == ["a = 0"]
    assert "generic" in repr(PolynomialMatrix(R, [["s", "d^2 - d", "a*d"]] * 2).report())


def test_an_operator_system_that_is_flat_for_one_value():
    W = WeylAlgebra(QQ["a"].fraction_field(), "t")
    report = OperatorMatrix(W, [["dt", "a*t + 1"]]).report()
    assert report.verdict == "stably free, not free" and "a = 0" in section(report, "The verdict")


@pytest.mark.parametrize(
    "seed", [0, 1, 2, *(pytest.param(i, marks=pytest.mark.long) for i in range(3, 30))]
)
def test_the_parametrization_holds_where_there_is_no_warning(seed):
    random, P = Random(seed), QQ["a,b,d,s"]
    A = random_system(P, *random.choice([(1, 2), (1, 3), (2, 3), (2, 4)]), random, 2, 3)
    ring = QQ["a,b"].fraction_field()["d,s"]
    report = PolynomialMatrix(ring, [list(map(str, row)) for row in A.rows()]).report()
    cases = [case for title in ("The verdict", RANK, POLES) for case in section(report, title)]
    cases = [[P(f) for f in case.replace(" = 0", "").split(",")] for case in cases]
    for a, b in product(range(-2, 3), repeat=2):
        if all(any(f(a, b, 0, 0) for f in case) for case in cases):

            def at(B, values={"a": a, "b": b}):  # noqa: B006
                entries = [P.fraction_field()(str(f))(**values) for f in B.list()]
                return PolynomialMatrix(P, *B.dimensions(), list(map(P, entries)))

            Q = at(report.parametrization)
            assert not at(A) * Q and Q.plain_matrix().rank() == report.rank
            assert report.autonomous_elements or same_rows(Q.left_syzygies(), at(A))


def test_parameters_under_other_rings_are_not_overlooked():
    K = QQ["a"].fraction_field()
    B = PolynomialMatrix(K["d"]["s"], [["d - a", "d - 1"]])
    assert section(B.report(), "The verdict") == ["a - 1 = 0"]
    C = PolynomialMatrix(LocalizedRing(K["d,s"], "s"), [["d - a", "d - 1"]])
    assert "not analysed" in repr(C.report())


@pytest.mark.parametrize(
    "field",
    [
        lambda: ZZ["m,n"].fraction_field(),
        lambda: QuadraticField(-1, "i")["m"].fraction_field(),
        lambda: FunctionField(QQ, "m"),
    ],
)
def test_other_fields_of_parameters(field):
    report = PolynomialMatrix(field()["d,s"], [["d - m", "(d - 1)*s"]]).report()
    assert section(report, "The verdict") == ["m - 1 = 0"]


def test_what_is_left_out_can_be_seen():
    report = PolynomialMatrix(QQ["d"], [["(d + 1)^100", -1]]).report()
    assert "print(r.str())" in repr(report) and "r.str()" in report._latex_()
    assert str(report.system[0, 0]) in report.str() and "<" not in report.str()
    many = PolynomialMatrix(QQ["d"], [[f"d^{k}"] for k in range(1, 51)]).report()
    assert "10 more" in repr(many) and "r.str()" in repr(many) and "d^50*y1" in many.str()
    assert "r.str()" not in repr(examples.linearized_einstein().report())
