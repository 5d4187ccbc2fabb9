"""Samples, emptiness and dimensions that come without all the charts."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_rankfact import ConstantMatrix, ObstructionError
from sage_rankfact.solutions import all_solutions


def planted(K, m, r, rank, seed=0, height=9, density=1.0):
    random = Random(seed)

    def entries(nrows, ncols, low, high, density=1.0):
        values = (
            random.randint(low, high) * (random.random() < density) for _ in range(nrows * ncols)
        )
        return matrix(K, nrows, ncols, list(values))

    D, u = [entries(m, m, -9, 9, density) for _ in range(r)], entries(m, 1, 1, height).column(0)
    v = entries(r, rank, 1, 9) * entries(rank, 3, 1, 9)
    return ConstantMatrix(matrix([Di * u for Di in D]).T * v), D, u


def solves(M, D, solution):
    u, v = solution
    return sum(Di * u * v[i : i + 1] for i, Di in enumerate(D)) == M


@pytest.mark.parametrize(
    "K, m, r, height",
    [
        (QQ, 9, 4, 9),
        (QQ, 20, 4, 9),
        (GF(32003), 16, 4, 9),
        (QQ, 7, 3, 10**40),
        (QQ, 5, 3, 9),
        (QQ, 6, 4, 3),
        (GF(32003), 6, 4, 9),
    ],
    ids=[
        "one line",
        "many equations",
        "many modulo a prime",
        "large entries",
        "ten lines",
        "a curve",
        "a finite field",
    ],
)
def test_a_sample_needs_no_chart(K, m, r, height, monkeypatch):
    monkeypatch.setattr(all_solutions, "partition", None)
    M, D, _ = planted(K, m, r, 2, height=height)
    assert solves(M, D, M.rank_factorizations(D).an_element())


@pytest.mark.parametrize("K", [QQ, GF(32003)], ids=str)
def test_the_only_chart_is_the_planted_line(K):
    M, D, u = planted(K, 7, 3, 2, height=10**12)
    S = M.rank_factorizations(D)
    (chart,) = S.charts()
    assert len(chart.equations()) == 6 and not any(f(*u) for f in chart.equations())
    assert chart.denominator()(*u) and S.dimension() == 1


def test_one_solution_settles_emptiness(monkeypatch):
    monkeypatch.setattr(all_solutions, "partition", None)
    M, D, _ = planted(QQ, 12, 4, 2)
    assert not M.rank_factorizations(D).is_empty()


def test_a_rational_sample_serves_a_larger_field():
    M, D, _ = planted(QQ, 7, 3, 2)
    solution = M.rank_factorizations(D).an_element(QQbar)
    assert solution.u.base_ring() is QQbar and solves(M, D, solution)


def test_a_perturbed_problem_has_no_solution():
    M, D, _ = planted(QQ, 7, 3, 2)
    D[0][0, 0] += 1
    assert M.rank_factorizations(D).is_empty() and M.rank_factorizations(D).dimension() == -1
    with pytest.raises(ObstructionError, match="over any field"):
        M.rank_factorizations(D).an_element()


def test_too_few_columns_for_full_rank():
    S = ConstantMatrix([[1], [2]]).rank_factorizations([matrix.identity(2)] * 2)
    with pytest.raises(ObstructionError, match="over any field"):
        S.full_rank_solutions().an_element()


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(2, 24))]
)
def test_the_dimension_is_that_of_all_charts(seed):
    random = Random(seed)
    K, r = random.choice([QQ, GF(32003), GF(3)]), random.randint(2, 3)
    M, D, _ = planted(K, random.randint(5, 6), r, r - 1, seed, density=random.choice([0.3, 0.6, 1]))
    quick, general = M.rank_factorizations(D), M.rank_factorizations(D, "general")
    assert quick.dimension() == general.dimension() and not quick.is_empty()
