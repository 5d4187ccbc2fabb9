"""Sample points: found, proved absent, or honestly not found."""

import pytest
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_rankfact import ConstantMatrix, NotFoundError, ObstructionError
from sage_rankfact.algorithms.rank_problem.points import point_on_cone, real_dimension


def conic_problem(K, a, b):
    """Return the set whose admissible u are the points of u1^2 + a u2^2 + b u3^2 with u1 != 0."""
    # The determinant of Q is u1 times the conic.
    Q = [
        [(1, 0), (a, 1), (b, 2)],
        [(-1, 1), (1, 0), None],
        [(-1, 2), None, (1, 0)],
    ]
    D = [matrix(K, 4, 4) for _ in range(3)]
    for j, row in enumerate(Q):
        for i, entry in enumerate(row):
            if entry:
                D[i][j, entry[1]] = entry[0]
    D[0][3, 0] = 1
    return ConstantMatrix(K, [[0], [0], [0], [1]]).rank_factorizations(D)


def eigenvector_problem(K, square):
    """Return a set in which u1^2 = square * u2^2 and u1 != 0."""
    D = [[[0, square, 0], [1, 0, 0], [1, 0, 0]], [[1, 0, 0], [0, 1, 0], [0, 0, 0]]]
    return ConstantMatrix(K, [[0], [0], [1]]).rank_factorizations(D)


def test_a_point_appears_with_the_square_root():
    S = eigenvector_problem(QQ, 2)
    with pytest.raises(ObstructionError, match="no solution exists over Rational Field"):
        S.an_element()
    for field in (AA, QQbar, QuadraticField(2)):
        u, v = S.an_element(field)
        assert u[0, 0] ** 2 == 2 * u[1, 0] ** 2 and (u, v) in S


def test_no_real_point():
    S = eigenvector_problem(QQ, -1)
    with pytest.raises(ObstructionError, match="no solution exists over Algebraic Real"):
        S.an_element(AA)
    assert not S.is_empty() and S.an_element(QQbar) in S


def test_finite_fields_and_their_extensions():
    S = eigenvector_problem(GF(32003), -1)
    with pytest.raises(ObstructionError, match="no solution exists"):
        S.an_element()
    assert S.an_element(GF(32003**2, "z")) in S
    K = GF(9, "z")
    S = eigenvector_problem(K, K.multiplicative_generator())
    assert S.an_element(GF(81, "w")) in S and S.an_element(GF(3).algebraic_closure()) in S


def test_number_field_without_an_embedding():
    K = QQ.extension(QQ["x"]("x^3 - 2"), "c")
    S = eigenvector_problem(K, K.gen())
    assert S.an_element(AA) in S
    with pytest.raises(TypeError, match="does not contain"):
        S.an_element(QQ)


def test_conics():
    S = conic_problem(QQ, 1, -2)
    assert S.an_element() in S
    with pytest.raises(ObstructionError, match="no solution exists"):
        conic_problem(QQ, 1, 1).an_element()
    # x^2 + y^2 = 3 z^2 has real points and no rational ones, which no search can show.
    S = conic_problem(QQ, 1, -3)
    with pytest.raises(NotFoundError, match="may exist"):
        S.an_element()
    assert S.an_element(AA) in S


@pytest.mark.parametrize(
    "equation, dimension",
    [
        ("x^2 + y^2 - z^2", 2),
        ("x^2 + y^2 + z^2", -1),
        ("(x - 17*z)^2 + (7*y - 19*z)^2", 1),
        ("(1000*x - 17777*z)^2 + (1000*y - 19333*z)^2 - 3*z^2", 2),
        ("x^4 + y^4 + z^4 - x*y*z^2", -1),
    ],
)
def test_real_points_that_small_values_miss(equation, dimension):
    R = QQ["x, y, z"]
    f, z = R(equation), R.gen(2)
    point = point_on_cone([f], z, AA)
    assert (point is None) == (dimension < 0)
    assert point is None or (f(*point) == 0 and point[2] != 0)
    assert real_dimension([f], z) == dimension
