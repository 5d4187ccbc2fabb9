"""Generalized inverses, complements of the torsion, elimination and connections."""

from itertools import combinations
from random import Random

import pytest
from parts_helpers import dense, hidden, lies_in, system
from ring_kinds import class_for, random_matrix_of, ring_of
from system_helpers import same_rows

from sage_rankfact import (
    NotFoundError,
    ObstructionError,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    WeylAlgebra,
    linear_system,
)
from sage_rankfact._sage_globals import QQ

PLANE = QQ["x, y"]


@pytest.mark.parametrize(
    "kind",
    ["integers", "residues", "two variables", "circle", "two Laurent variables", "Weyl", "shifts"],
)
def test_generalized_inverses_of_planted_projectors(kind):
    random, one = Random(kind), class_for(kind)(ring_of(kind), 3, 3, 1)
    f, g, h = random_matrix_of(kind, random, 1, 3).list()
    V, U = one + f * one[:, 0] * one[2:], one + one[:, 2] * g * one[:1] + one[:, 1] * h * one[:1]
    A = V.transpose() * one[:, :2] * U.transpose()[:2]
    for B in (A, A[:2], A[:, :2], 0 * A, A[:0]):
        assert B * B.generalized_inverse(check=False) * B == B


def test_a_generalized_inverse_needs_a_projective_module():
    band = PolynomialMatrix(ring_of("circle"), [["1 + x", "y"], ["y", "1 - x"]])
    assert band * band.generalized_inverse() * band == band
    with pytest.raises(ObstructionError, match="not projective"):
        OperatorMatrix([["dt"]]).generalized_inverse()


def assert_complement(M, algorithm=None):
    C, T = M.torsion_complement(algorithm, check=False), M.torsion_submodule()
    assert C + T == M and C.intersection(T).is_zero()


@pytest.mark.parametrize("algorithm", [None, "general"])
def test_complements(algorithm):
    random = Random(0)
    planted = dense(PLANE, random, 1, 1, 1).block_sum(PolynomialMatrix(PLANE, [["x", "y"]]))
    for A in (hidden(planted, random), system("homalg_dershift"), planted[:1, :1], planted[1:]):
        assert_complement(A.presented_module(), algorithm)


def test_a_complement_of_high_degree_comes_from_a_projective_quotient():
    assert_complement(PolynomialMatrix(PLANE, [["x^4", "x + x^3*y^3"]]).presented_module())


def test_no_complement():
    with pytest.raises(ObstructionError, match="not a direct summand"):
        PolynomialMatrix(PLANE, [["x^2", "x*y"]]).presented_module().torsion_complement()
    with pytest.raises(NotFoundError, match="low degree"):
        OperatorMatrix([["x*dx", "x*dy"]]).presented_module().torsion_complement()


def test_elimination_gives_the_transfer_function():
    ring, random = QQ["d"], Random(0)
    F, G, H = (dense(ring, random, *shape, 0) for shape in [(3, 3), (3, 1), (1, 3)])
    A = (
        (ring.gen() - F)
        .augment(-G)
        .augment(0 * G)
        .stack(H.augment(H[:, :1] * 0).augment(-(H[:, :1] ** 0)))
    )
    ((u, y),) = A.eliminate(range(3)).rows()
    assert -u / y == (H.plain_matrix() * ~(ring.gen() - F.plain_matrix()) * G.plain_matrix())[0, 0]


def test_elimination_of_a_potential_gives_the_curl():
    A = linear_system(WeylAlgebra(QQ, "x, y"), "p, u, v", ["dx*p = u", "dy*p = x*v"])
    B = A.eliminate("p")
    assert same_rows(B, OperatorMatrix(A.base_ring(), [["dy", "-dx*x"]]))
    assert B.presented_module().variable_names() == ("u", "v") and A.eliminate(0) == B
    assert same_rows(A.eliminate([]), A) and A.eliminate("p, u, v").dimensions() == (0, 0)
    for unknowns in ("q", 3, [-1]):
        with pytest.raises(ValueError, match="is no unknown"):
            A.eliminate(unknowns)


def test_a_connection_is_integrable_and_carries_solutions():
    A = OperatorMatrix([["x*dx + y*dy - 3"], ["dx^2 + dy^2"]])
    (P, Q), X, U = A.connection()
    x, y = P.base_ring().gens()
    assert P.derivative(y) + P * Q == Q.derivative(x) + Q * P
    z = X.apply([x**3 - 3 * x * y**2])
    assert [z.derivative(x), z.derivative(y)] == [P * z, Q * z] and len(z) == 2
    assert U.apply(z)[0] == x**3 - 3 * x * y**2


def test_connections_of_shifts_and_of_polynomials():
    (C,), _, _ = OperatorMatrix(
        OreAlgebra(QQ, "n", shifts={"S": "n"}), [["n*S^2 - 1"]]
    ).connection()
    assert str(C.list()) == "[0, 1, 1/n, 0]"
    A = PolynomialMatrix(PLANE, [["x^2 - y", 0], ["y^2 - 2", "x"], [0, "y"], [0, "x^2"]])
    matrices, X, U = A.connection()
    assert all(P * Q == Q * P for P, Q in combinations(matrices, 2)) and lies_in(U * X - 1, A)
    assert X.nrows() == A.presented_module().vector_space_dimension()
    with pytest.raises(ObstructionError, match="infinite"):
        A[:1].connection()
