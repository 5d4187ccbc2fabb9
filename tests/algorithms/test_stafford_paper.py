"""The examples of Quadrat and Robertz. No degree may exceed that of the printed answer."""

import pytest
from stafford_helpers import (
    assert_flat,
    assert_isomorphic,
    assert_quotient,
    assert_splits,
    degree,
    same_rows,
    spans,
)

from sage_rankfact import OperatorMatrix, WeylAlgebra, examples

# isort: split
from sage.rings.rational_field import QQ

A1, B1, A3 = WeylAlgebra(QQ, "t"), WeylAlgebra(QQ, "t", rational=True), WeylAlgebra(QQ, 3)
DIVERGENCE, CURL = examples.divergence(weyl=True), examples.curl(weyl=True)


@pytest.mark.parametrize(
    "A, printed",
    [
        (examples.contact_transformations(), (1, 2)),
        (examples.twisted_divergence(), (0, 2)),
        (DIVERGENCE, (1, 2)),
    ],
)
def test_examples_2_3_and_5_unimodular_elements(A, printed):
    lam, mu = A.unimodular_element()
    assert not A * mu and lam * mu == 1
    assert degree(lam) <= printed[0] and degree(mu) <= printed[1]


def test_example_3_is_free_with_a_summand_that_is_not():
    A = examples.twisted_divergence()
    assert_flat(A, *A.flat_parametrization())
    complement = OperatorMatrix(A3, [["dx1 + x2", "dx2"]])
    assert complement.split_free_part().rank == 0
    assert complement.presented_module().minimal_number_of_generators() == 2


def test_example_4_on_both_sides():
    W = WeylAlgebra(QQ, 2)
    x1, x2, dx1, dx2 = W.gens()
    A = OperatorMatrix(W, [[dx1], [dx2], [x1]])
    u, v, G, _ = A.stafford_multipliers(x2, x1)
    assert G.list() == [dx1 + x2 * u * x1, dx2 + x1 * v * x1] and same_rows(A, G)
    assert degree(G) <= 2
    u, v, G, Y = A.T.stafford_multipliers(dx1 * x1, dx2)
    assert G.list() == [dx1 + x1 * u * dx1 * x1, dx2 + x1 * v * dx2] and A.T == G * Y


def test_example_5_splitting():
    S = DIVERGENCE.split_free_part()
    assert_splits(DIVERGENCE, S)
    assert S.rank == 1 and S.C.dimensions() == (1, 2)
    assert degree(S.C) <= 2 and degree(S.ideal) <= 3 and degree(S.X) <= 3 and degree(S.U) <= 2


@pytest.mark.parametrize("d1, d2, printed", [("dt", "dt", (1, 1)), ("dt + 1", "dt^2", (3, 1))])
def test_examples_5_and_6_quadratic_equations(d1, d2, printed):
    A = OperatorMatrix(A1, [[d1, 0], [0, d2]])
    y, z = A.solve_quadratic()
    assert y * A * z == 1 and degree(y) <= printed[0] and degree(z) <= printed[1]


def test_example_6_in_a_submodule():
    rows = [["dt", "-t", 0, 0, 0, -1], [0, "dt", 0, "-t", 0, 0], [0, 0, "dt", 0, "-t", 0]]
    A, N = OperatorMatrix(A1, [["dt", 0, "-t"]]), OperatorMatrix(A1, rows)
    P = OperatorMatrix(A1, [[0, 0, 1, 0, 0, 0], [1, 0, 0, 0, 0, 1], [0, 0, 0, 0, 1, 0]])
    f = A.presented_module().hom(P, N.presented_module())
    m, phi = f.unimodular_element()
    assert phi(f(m)).lift() == 1 and degree(m.lift(), phi.matrix()) <= 3
    lam, mu = N.unimodular_element(within=P)
    assert spans(P, lam) and not N * mu and lam * mu == 1


def test_examples_7_and_13_the_curl():
    B, X, U = CURL.stafford_reduction()
    assert_isomorphic(CURL, B, X, U)
    assert B.dimensions() == (2, 2) and degree(B) <= 4 and degree(X) <= 1 and degree(U) <= 3
    assert CURL.fewest_generators().B.ncols() == 2
    assert CURL.presented_module().minimal_number_of_generators() == 2


@pytest.mark.long
def test_example_8_a_square_system_has_two_equations_in_two_unknowns():
    A = examples.stokes(2, weyl=True, steady=True)
    B, X, U = A.fewest_equations()
    assert_isomorphic(A, B, X, U)
    assert B.dimensions() == (2, 2)


def test_example_9_two_outputs_observe_any_state():
    E = OperatorMatrix(A1, [[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, "t", 1], [0, 0, 0, "t"]])
    A = A1("dt") - E
    G, S, T = A.observing_outputs()
    assert G.nrows() == 2 and S * G + T * A == 1
    assert all(e[1] == 0 for f in G.list() for e in f.exponents())


def test_example_10_the_derivative_of_dirac():
    A = OperatorMatrix(A1, [["t^2", "t"], ["t*dt + 2", "dt"]])
    quotient = A.as_quotient_of_ideals()
    assert_quotient(A, quotient)
    assert quotient.I == 1 and quotient.J.list() == [A1("t^2"), A1("t*dt + 2")]


@pytest.mark.parametrize(
    "E", [[["t", "1/t"], [1, "t^2"]], [["t", 0], [0, "1/t"]], [["1/t", 0], [0, "1/t"]]]
)
def test_example_11_cyclic_vectors(E):
    A = B1("dt") - OperatorMatrix(B1, E)
    B, X, U = A.cyclic_vector()
    assert_isomorphic(A, B, X, U)
    assert B.dimensions() == (1, 1) and degree(B) == 2 and degree(X) == 0


@pytest.mark.parametrize("W", [A1, B1])
@pytest.mark.long
def test_example_12_an_underdetermined_system_in_one_variable(W):
    A = OperatorMatrix(
        W, [["dt", 0, 0, 0], [0, "dt", 0, 0], [0, 0, "t*dt", "dt"], ["dt", "dt", 0, 0]]
    )
    B, X, U = A.fewest_equations()
    assert_isomorphic(A, B, X, U)
    assert B.dimensions() == (1, 2)


def test_example_14_the_divergence_is_minimal():
    assert DIVERGENCE.presented_module().minimal_number_of_generators() == 3
    assert DIVERGENCE.fewest_generators().B == DIVERGENCE


def test_example_15_reduction_of_a_unimodular_element():
    d, row = A3("dx1"), OperatorMatrix(A3, [[0, 0, "-x1"]])
    shift, mu = DIVERGENCE.reduce_unimodular_element(d, row)
    assert not DIVERGENCE * mu and (row + d * shift) * mu == 1
    assert degree(shift) == 0 and degree(mu) <= 3


def test_example_16_a_basis_directly_and_by_cancellation():
    A = OperatorMatrix(A1, [["dt", "t", 0]])
    X = OperatorMatrix(A1, [A.list(), ["1 - t*dt", "-t^2", 0], ["dt^2", "t*dt + 2", 0], [0, 0, 1]])
    for Q, T in (A.flat_parametrization(), A.cancellation(A[:0, :2], X)):
        assert_flat(A, Q, T)
        assert degree(Q) <= 3 and degree(T) <= 2
