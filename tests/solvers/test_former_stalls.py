"""Small inputs on which a needless computation would take very long."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import OperatorMatrix, PolynomialMatrix, TransferMatrix
from sage_rankfact._compat import solve_nonsingular
from sage_rankfact.algorithms.quillen_suslin import balanced


def test_the_inverse_of_many_elementary_laurent_matrices():
    L, random = LaurentPolynomialRing(GF(2), "u, v"), Random(3)
    (u, v), A = L.gens(), matrix.identity(L, 16)
    for _ in range(70):
        unit = u ** random.randint(-1, 1) * v ** random.randint(-1, 1)
        A.add_multiple_of_row(*random.sample(range(16), 2), unit)
    assert (A * PolynomialMatrix(A).inverse_of_unit().plain_matrix()).is_one()


@pytest.mark.long
def test_a_long_laurent_row_has_a_spare_column():
    L, random = LaurentPolynomialRing(GF(2), "u, v"), Random(2)
    box = [(i, j) for i in range(-8, 9) for j in range(-8, 9)]
    A = PolynomialMatrix(L, [[L({e: 1 for e in box if random.getrandbits(1)}) for _ in range(12)]])
    U, V = A.unimodular_completion()
    assert (A * U).list() == [1] + [0] * 11 and V[:1] == A


def test_two_high_frequencies():
    assert OperatorMatrix([["dt", "sin(50*t) + sin(377*t)"]]).report().verdict == "free"


def test_a_scalar_factor_hides_no_blocks():
    R = QQ["x, y, z"]
    x, y, z = R.gens()
    left, right = (
        matrix(R, [[1 + p * q, p**2], [-(q**2), 1 - p * q]]) for p, q in ((x, y), (z, x + y))
    )
    A = PolynomialMatrix(y * left * diagonal_matrix([1, x - y * z]) * right)
    assert sorted(B[0, 0].degree() for B in A.block_decomposition().blocks) == [1, 3]


def test_coprime_factors_of_a_plant_with_many_states():
    random = Random(0)
    A, B, C = (
        matrix(QQ, q, p, lambda i, j: QQ(random.randint(-999, 999)) / 100)
        for q, p in ((30, 30), (30, 2), (2, 30))
    )
    P = TransferMatrix(A, B, C)
    f = P.doubly_coprime_factorization()
    assert (f.D * f.X - f.N * f.Y).is_one() and f.D * P == f.N
    assert f.D.det().monic().list() == A.charpoly().list()


def test_long_equations_with_a_short_solution():
    random, n = Random(0), 310
    A = matrix(ZZ, n, n, lambda i, j: random.getrandbits(2000) * (0 <= j - i < 3))
    X = matrix(ZZ, n, 2, lambda i, j: i - j)
    top, bottom = solve_nonsingular(A, A * X)
    assert top == bottom * X


def dense(ring, q, p, degree):
    random, monomials = Random(0), (sum(ring.gens(), 1) ** degree).monomials()
    entries = [sum(random.randint(1, 6) * m for m in monomials) for _ in range(q * p)]
    return PolynomialMatrix(ring, q, p, entries)


def test_dense_syzygies_that_cramers_rule_does_not_show():
    R = QQ["x, y, z"]
    A = dense(R, 5, 2, 2)
    N = (R.gen() * A).left_syzygies()
    assert N.nrows() == 10 and max(f.degree() for f in N.list()) == 4
    image = N.change_ring(R.change_ring(GF(32003)))
    assert not image.row_normal_form(
        A.change_ring(image.base_ring()).left_syzygies(algorithm="general")
    )


@pytest.mark.parametrize("K", [GF(2**31 - 1), GF(4, "a")], ids=str)
def test_four_quadrics_over_any_field(K):
    R = K["x, y, z"]
    x, y, z = R.gens()
    A = PolynomialMatrix(
        R, [[x**2 + y + K.gen(), y**2 + x * z + z, z**2 + x * y + x, y * z + x + 1]]
    )
    U, V = A.unimodular_completion()
    assert (V * U).is_one() and V[:1] == A and max(f.degree() for f in U.list()) <= 12


def test_integers_that_are_large_already_are_not_balanced(monkeypatch):
    monkeypatch.delattr(balanced, "balanced_completion")
    u, v = LaurentPolynomialRing(QQ, "u, v").gens()
    A = PolynomialMatrix([[1 + 10**6 * (u + v) * (u - ~v), 10**3 * (u + v)]])
    assert A.unimodular_completion().V[:1] == A
