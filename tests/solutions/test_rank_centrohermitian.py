"""Lee's transformation, and the centrohermitian solutions."""

from random import Random

import pytest
from rank_helpers import charts_at, columns, evaluated, random_matrix
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix, identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_rankfact import ConstantMatrix, ObstructionError

K = QuadraticField(-1, "i")


def centrohermitian(m, n, random, field=K):
    A = random_matrix(QQ, m, n, random) + field.gen() * random_matrix(QQ, m, n, random)
    return ConstantMatrix(A + A.conjugate()[::-1, ::-1])


def phase_operators(m, field=K):
    orders = [field.gen() * (2 * k - m + 1) for k in range(m)]
    return [identity_matrix(field, m), diagonal_matrix(orders)]


@pytest.mark.parametrize("m, k, n", [(1, 1, 1), (2, 3, 4), (5, 4, 3), (3, 0, 2)])
def test_lee_transform_respects_products_and_has_an_inverse(m, k, n):
    random = Random(m)
    A, B = centrohermitian(m, k, random), centrohermitian(k, n, random)
    assert A.is_centrohermitian() and A.lee_transform().base_ring() is QQ
    assert (A * B).lee_transform() == A.lee_transform() * B.lee_transform()
    assert A.lee_transform().inverse_lee_transform(K) == A


@pytest.mark.parametrize("field", [K, CyclotomicField(4), QQ.extension(QQ["x"]("x^2 + 1"), "j")])
@pytest.mark.parametrize("m, n, rank", [(3, 3, 1), (4, 2, 1), (7, 3, 1), (5, 3, 2), (6, 4, 2)])
@pytest.mark.sampled(5)
def test_planted_phase_demodulation(m, n, rank, field):
    random, D = Random(m), phase_operators(m, field)
    u, amplitude = centrohermitian(m, 1, random, field), centrohermitian(1, n, random, field)
    v = amplitude.stack(centrohermitian(1, n, random, field) if rank == 2 else 3 * amplitude)
    M = columns(D, u) * v
    S = M.rank_factorizations(D, centrohermitian=True)
    assert (u, v) in S and v in S.solutions_at(u) and S.dimension() == 3 - rank
    assert (field.gen() * u, v / field.gen()) not in S
    assert (field.gen() * u, v / field.gen()) in M.rank_factorizations(D)
    assert S.full_rank_solutions().is_empty() == (rank == 1)

    a = vector(field, u.lee_transform().list())
    (chart,) = charts_at(S.charts(), a)
    assert evaluated(chart.u(), a) == u and evaluated(chart.particular_solution(), a) == v

    carrier, modulation = S.an_element()
    assert ConstantMatrix(carrier).is_centrohermitian() and columns(D, carrier) * modulation == M
    assert S.an_element(QQbar) in S


def real_eigenvector_problem(square):
    real = [[[0], [0], [1]], [[0, square, 0], [1, 0, 0], [1, 0, 0]], diagonal_matrix([1, 1, 0])]
    M, *D = (ConstantMatrix(A).inverse_lee_transform() for A in real)
    return M.rank_factorizations(D), M.rank_factorizations(D, centrohermitian=True)


def test_complex_solutions_need_not_be_centrohermitian():
    every, S = real_eigenvector_problem(-1)
    assert not every.is_empty()
    assert S.is_empty() and S.charts() == [] and S.dimension() == -1


def test_solutions_beyond_the_gaussian_rationals():
    _, S = real_eigenvector_problem(2)
    with pytest.raises(ObstructionError, match="no centrohermitian solution exists"):
        S.an_element()
    assert S.dimension() == 2 and S.an_element(QQbar) in S


def test_errors_name_the_matrix():
    M = ConstantMatrix(K, [[1], [1]])
    with pytest.raises(ValueError, match=r"D\[1\] is not centrohermitian"):
        M.rank_factorizations([identity_matrix(2), matrix([[1, 0], [0, 2]])], centrohermitian=True)
    with pytest.raises(ValueError, match="M is not centrohermitian"):
        (K.gen() * M).rank_factorizations([identity_matrix(2)], centrohermitian=True)
    with pytest.raises(TypeError, match=r"QQ\(i\)"):
        ConstantMatrix(QuadraticField(2), [[1]]).rank_factorizations([[[1]]], centrohermitian=True)
