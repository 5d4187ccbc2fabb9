"""Planted solutions, over fields of characteristic zero and large finite ones."""

from random import Random

import pytest
from rank_helpers import (
    assert_charts_right_at,
    bilinear_ideal,
    columns,
    is_nonempty,
    planted,
    powers_of_diagonal,
    random_matrix,
)
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_rankfact import ConstantMatrix
from sage_rankfact.algorithms.rank_problem import certificates, strata


def operators(kind, m, r, random):
    if kind == "diagonal":
        return powers_of_diagonal(QQ, m, r)
    return [random_matrix(QQ, m, m, random, 1 if kind == "dense" else 0.3) for _ in range(r)]


@pytest.mark.parametrize("kind", ["diagonal", "dense", "sparse"])
@pytest.mark.parametrize("m", [3, 4, 6])
@pytest.mark.parametrize("r, rank", [(r, rank) for r in (1, 2, 3) for rank in range(r + 1)])
@pytest.mark.sampled(20)
def test_every_rank_over_the_rationals(r, rank, m, kind):
    random = Random(f"{r} {rank} {m} {kind}")
    D = operators(kind, m, r, random)
    M, u, v = planted(D, rank, 3, random)
    S = ConstantMatrix(M).rank_factorizations(D)
    assert (u, v) in S and v in S.solutions_at(u)
    assert assert_charts_right_at(S.charts(), M, D, u)
    for field in (QQ, AA, QQbar):
        sample = S.an_element(field)
        assert sample.u.base_ring() is field and columns(D, sample.u) * sample.v == M
    assert ((u, v) in S.full_rank_solutions()) == (rank == r)


@pytest.mark.parametrize("seed", range(30))
def test_shortcuts_change_nothing(seed, monkeypatch):
    monkeypatch.setattr(strata, "FEW_VARIABLES", 0)
    random = Random(seed)
    m, r = random.choice([(3, 2), (4, 2), (5, 2), (3, 3), (4, 3)])
    D = operators(random.choice(["dense", "sparse"]), m, r, random)
    M = ConstantMatrix(planted(D, random.randint(1, r - 1), r - 1, random)[0])
    fast, slow = M.rank_factorizations(D), M.rank_factorizations(D, "general")
    assert len(fast.charts()) == len(slow.charts()) and all(map(is_nonempty, fast.charts()))
    assert fast.dimension() == slow.dimension()
    if m * r <= 9:
        assert fast.dimension() == bilinear_ideal(M.plain_matrix(), D).dimension()
    for chart in slow.charts():
        assert chart._u_dimension in [other._u_dimension for other in fast.charts()]


@pytest.mark.parametrize("seed", range(20))
def test_unlucky_primes_prove_nothing_false(seed, monkeypatch):
    monkeypatch.setattr(strata, "FEW_VARIABLES", 0)
    monkeypatch.setattr(certificates, "prime_residues", lambda *_: iter([(GF(2), GF(2))]))
    random = Random(seed)
    D = [random_matrix(QQ, 4, 4, random, 0.6) for _ in range(2)]
    M = ConstantMatrix(random_matrix(QQ, 4, 1, random))
    fast, slow = M.rank_factorizations(D), M.rank_factorizations(D, "general")
    assert len(fast.charts()) == len(slow.charts()) and all(map(is_nonempty, fast.charts()))
    assert fast.dimension() == slow.dimension()


FIELDS = {
    "gaussian": lambda: QuadraticField(-1, "i"),
    "relative": lambda: QuadraticField(2, "a").extension(QQ["x"]("x^2 - 3"), "b"),
    "parameter": lambda: QQ["a"].fraction_field(),
    "integer parameters": lambda: ZZ["a, u1"].fraction_field(),
    "modular parameter": lambda: GF(7)["a"].fraction_field(),
    "extension": lambda: GF(7**3, "z"),
    "large prime": lambda: GF(2**31 - 1),
}


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("m, rank", [(3, 1), (5, 1), (4, 2)])
def test_other_fields(name, m, rank):
    K, random = FIELDS[name](), Random(m)
    D = powers_of_diagonal(K, m, 2)
    D[1] += K.gen() * matrix(K, m, m, {(0, 1): 1, (m - 1, 0): 2})
    M, u, v = planted(D, rank, 2, random)
    S = ConstantMatrix(M).rank_factorizations(D)
    assert assert_charts_right_at(S.charts(), M, D, u)
    assert S.dimension() == 3 - rank and S.an_element() in S


@pytest.mark.parametrize("m, rank, dimension", [(21, 1, 2), (41, 1, 2), (201, 2, 1)])
def test_phase_demodulation_at_full_size(m, rank, dimension):
    D = powers_of_diagonal(QQ, m, 2)
    M, u, _ = planted(D, rank, 3, Random(m))
    S = ConstantMatrix(M).rank_factorizations(D)
    assert len(S.charts()) == 1 and S.dimension() == dimension
    assert assert_charts_right_at(S.charts(), M, D, u)
    assert not assert_charts_right_at(S.charts(), M, D, u + vector([1] + [0] * (m - 1)))


@pytest.mark.parametrize("zeros", [0, 1, 3])
@pytest.mark.parametrize("r, rank", [(3, 1), (3, 2), (4, 2)])
def test_sparse_problems_are_solved_from_a_few_rows(r, rank, zeros):
    D = powers_of_diagonal(QQ, 12 + zeros, r)
    M, u, _ = planted(D, rank, 3, Random(r + zeros))
    M[:zeros], u[:zeros] = 0, [0] * zeros
    S = ConstantMatrix(M).rank_factorizations(D)
    assert assert_charts_right_at(S.charts(), M, D, u)
    if rank > 1:
        slow = ConstantMatrix(M).rank_factorizations(D, "general")
        assert (len(S.charts()), S.dimension()) == (len(slow.charts()), slow.dimension())


def test_the_admissible_u_of_a_pencil_close_up_to_a_twisted_cubic():
    D = powers_of_diagonal(QQ, 4, 2)
    (cubic,) = ConstantMatrix([[1]] * 4).rank_factorizations(D).admissible_components()
    assert cubic.dimension() == 2 and [f.degree() for f in cubic.gens()] == [2, 2, 2]
    assert not any(f(*[1 / QQ(5 + j) for j in range(4)]) for f in cubic.gens())
