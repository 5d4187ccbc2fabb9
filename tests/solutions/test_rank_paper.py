"""The examples of Dagher, Hubert and Quadrat, corrected where the print is wrong."""

from itertools import product

import pytest
from rank_examples import EXAMPLES
from rank_helpers import assert_charts_right_at, bilinear_ideal, columns, is_nonempty
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from sage_rankfact import ConstantMatrix, PolynomialMatrix


def problem(name):
    example = EXAMPLES[name]
    return ConstantMatrix(QQ, example["M"]), [matrix(QQ, Di) for Di in example["D"]]


def solve(name, algorithm=None):
    M, D = problem(name)
    return M.rank_factorizations(D, algorithm)


@pytest.mark.parametrize("algorithm", [None, "general", "fitting"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_charts_give_every_solution_on_a_grid(name, algorithm):
    (M, D), S = problem(name), solve(name, algorithm)
    assert S.is_empty() != EXAMPLES[name]["solvable"]
    assert all(map(is_nonempty, S.charts()))
    for u in product([-1, 0, 1, 3], repeat=M.nrows()):
        assert_charts_right_at(S.charts(), M, D, vector(QQ, u), disjoint=algorithm != "fitting")


@pytest.mark.parametrize("name", EXAMPLES)
def test_printed_solutions_dimension_and_theorem_1(name):
    (M, D), S = problem(name), solve(name)
    field = QQ["u1,u2,u3,u4"].fraction_field()
    for u, v in EXAMPLES[name]["solutions"]:
        assert (ConstantMatrix(field, [u]), ConstantMatrix(field, v)) in S
    assert S.full_rank_solutions().subspace().ncols() == EXAMPLES[name]["d"]
    assert S.dimension() == bilinear_ideal(M.plain_matrix(), D).dimension()


@pytest.mark.parametrize("name", EXAMPLES)
def test_fitting_data(name):
    (M, D), S, example = problem(name), solve(name), EXAMPLES[name]
    for k in range(len(D)):
        J, K, B, I, E, C, X, Y = S.fitting_data(k)
        R = J.ring()
        assert R.ideal(list(map(R, example["J"][k]))) == J
        assert R.ideal(list(map(R, example["I"][k]))) + J == I + J
        A = columns(D, vector(R.gens())).change_ring(K.base_ring())
        assert X.change_ring(K.base_ring()) * B == A * K and X * Y == M
        assert set(E) == set(C) == {h for h in I.gens() if h not in J.radical()}
        for h in E:
            local = B.change_ring(E[h].base_ring())
            assert (local * E[h]).is_one() and not local * C[h]


@pytest.mark.parametrize("name", EXAMPLES)
def test_charts_are_read_at_a_glance(name):
    text = repr(solve(name).charts())
    assert "<" not in text and len(text.splitlines()) < 45


def test_example_1_has_a_line_of_u_with_v_of_full_rank():
    full = solve("examples_1_and_9").full_rank_solutions()
    (chart,) = full.charts()
    u4 = chart.ring().gen(3)
    assert chart.u().list() == [-u4, 0, 0, u4] and chart.kernel().ncols() == 3
    assert full.dimension() == 1 + 3 * 4
    assert full.an_element().v.det()


def test_example_3_kernel_and_a_solution_of_low_rank():
    S = solve("example_3")
    R = S.charts()[0].ring()
    kernel = ["5*u1^2 + 12*u1*u2", "-3*u1^2 + 5*u1*u2 + 6*u2^2", "-2*u1^2 - 4*u2^2"]
    assert S.charts()[0].kernel() == PolynomialMatrix(R, 3, 1, kernel)
    solution = [1, 1], [[1, 2, 3], [1, 2, 3], [3, 2, 1]]
    assert solution in S and solution not in S.full_rank_solutions()


def test_examples_4_and_5_kernel_over_a_quotient():
    R = QQ["x"]
    Q = PolynomialMatrix(R, [["x + 1", 0], [0, "x - 1"]])
    assert Q.fitting_ideal(0) == R.ideal(R("x^2 - 1"))
    S = R.quotient(Q.fitting_ideal(0))
    K, printed = Q.change_ring(S).right_syzygies(), PolynomialMatrix(S, [["x-1", 0], [0, "x+1"]])
    assert not K.column_normal_form(printed) and not printed.column_normal_form(K)


def test_example_8_has_two_components_of_the_three_in_the_fitting_ideal():
    S = solve("example_8")
    R = S.charts()[0].ring()
    u1, u2, u3, u4 = R.gens()
    expected = [R.ideal(u2, u1 - u3), R.ideal(3 * u1 + u4, 9 * u2 + 6 * u3 + 2 * u4)]
    found = S.admissible_components()
    assert len(found) == 2 and all(P in found for P in expected)
    assert S.admissible_closure() == expected[0].intersection(expected[1])
    assert not S.is_admissible([0, 1, 1, 0])


def test_the_solutions_that_the_printed_algorithm_loses():
    first, second = solve("counterexample_1"), solve("counterexample_2")
    assert not first.fitting_data(0).E and first.an_element() in first
    assert second.an_element(AA).u[1:] == 0
