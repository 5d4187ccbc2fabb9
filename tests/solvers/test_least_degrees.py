"""Syzygies of rows that are not graded, where Singular's own are long."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import PolynomialMatrix
from sage_rankfact.solvers import syzygies
from sage_rankfact.solvers.modular_syzygies import lifted, of_least_degrees

F = GF(32003)


def sparse(ring, q, p, degree, terms, seed=0):
    random, monomials = Random(seed), (sum(ring.gens(), 1) ** degree).monomials()
    entries = [
        sum(random.choice([-3, -2, -1, 1, 2, 3]) * ring(m) for m in random.sample(monomials, terms))
        for _ in range(q * p)
    ]
    return PolynomialMatrix(ring, q, p, entries)


def generates_the_syzygies(N, A):
    """Over ``QQ`` the general method is too slow, so images are compared."""
    if not A.base_ring().characteristic():
        N, A = (B.change_ring(A.base_ring().change_ring(F)) for B in (N, A))
    return N.groebner_basis() == A.left_syzygies(algorithm="general").groebner_basis()


@pytest.mark.parametrize("K", [QQ, F], ids=str)
def test_four_cubics_without_a_common_zero_have_only_koszul_relations(K):
    x, y, z = K["x, y, z"].gens()
    cubics = [
        x**3 + 2 * x * y * z - y**2 + 3 * z + 1,
        y**3 - x**2 * z + 2 * x * y - z**2 + 2,
        z**3 + 3 * x * y**2 - y * z + x - 1,
        x * y * z - 2 * y**2 * z + x**2 + y + 3,
    ]
    N = PolynomialMatrix([cubics]).T.left_syzygies()
    assert N.nrows() == 6
    assert {f / f.lc() for f in N.list() if f} == {f / f.lc() for f in cubics}


@pytest.mark.parametrize("K", [QQ, F, GF(2)], ids=str)
@pytest.mark.parametrize("shape", [(2, 5, 2, 3, 4), (3, 5, 2, 2, 3), (4, 5, 1, 2, 4)], ids=str)
def test_sparse_matrices_get_short_generators(K, shape):
    n, *shape = shape
    ring = PolynomialRing(QQ, n, "x")
    A = sparse(ring, *shape).change_ring(ring.change_ring(K))
    N = A.left_syzygies()
    assert generates_the_syzygies(N, A)
    assert sum(len(str(f)) for f in N.list()) < 10**5


@pytest.mark.long
def test_six_rows_of_binomials():
    A = sparse(QQ["x, y, z"], 6, 3, 2, 2)
    assert generates_the_syzygies(A.left_syzygies(), A)


@pytest.mark.parametrize("shape", [(2, 3, 1, 3, 4), (2, 4, 2, 1, 3), (1, 5, 2, 4, 4)], ids=str)
def test_over_the_integers(shape):
    n, *shape = shape
    A = sparse(PolynomialRing(ZZ, n, "x"), *shape)
    N = A.left_syzygies()
    assert N.nrows() < 9
    for K in (QQ, F):
        ring = A.base_ring().change_ring(K)
        assert generates_the_syzygies(N.change_ring(ring), A.change_ring(ring))


def test_the_syzygies_of_three_integer_cubics_give_the_koszul_relations():
    x, y = ZZ["x, y"].gens()
    f, g, h = 2 * x**3 - 3 * x * y + y + 1, 3 * y**3 + 2 * x**2 - x + 2, 2 * x**2 * y - 3 * y + 3
    N = PolynomialMatrix([[f], [g], [h]]).left_syzygies()
    koszul = PolynomialMatrix([[g, -f, 0], [h, 0, -f], [0, h, -g]])
    assert not N.row_normal_form(koszul)


def test_over_a_localization_of_the_integer_polynomials():
    R = ZZ["x, y"]
    L = R.localization(R.gen() + 1)
    A = sparse(R, 4, 2, 1, 3)
    N = A.change_ring(L).left_syzygies()
    cleared = PolynomialMatrix(R, [[f.numerator() for f in row] for row in N.plain_matrix()])
    assert not cleared.row_normal_form(A.left_syzygies(algorithm="general"))


def test_laurent_polynomials():
    L = LaurentPolynomialRing(GF(32003), "u, v")
    A = sparse(L.polynomial_ring(), 4, 2, 2, 3).change_ring(L)
    A[0, 0] /= L.gen()
    assert generates_the_syzygies(A.left_syzygies(), A)


def test_a_large_matrix_gets_no_groebner_basis_of_its_syzygies(monkeypatch):
    monkeypatch.delattr(syzygies, "of_least_degrees")
    A = sparse(GF(32003)["x, y"], 9, 6, 1, 3)
    assert generates_the_syzygies(A.left_syzygies(), A)


def test_an_unlucky_image_is_noticed():
    x, y = QQ["x, y"].gens()
    A = matrix([[x * y + 7], [x**2], [y**2 + 7 * x]])
    image = PolynomialMatrix(A.change_ring(GF(7)["x, y"]))
    assert lifted(A, of_least_degrees(image.left_syzygies().plain_matrix())) is None
