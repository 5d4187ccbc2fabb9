"""Seeded random problems over small fields, compared with a look at every u."""

from random import Random

import pytest
from rank_helpers import (
    all_vectors,
    assert_charts_right_at,
    bilinear_ideal,
    charts_at,
    columns,
    is_nonempty,
    random_matrix,
)
from sage.rings.finite_rings.finite_field_constructor import GF

from sage_rankfact import ConstantMatrix, ObstructionError
from sage_rankfact.algorithms.rank_problem import strata
from sage_rankfact.algorithms.rank_problem.certificates import sample_points


def random_problem(q, seed, largest):
    random, K = Random(1000 * q + seed), GF(q, "z")
    m, n, r = random.randint(1, largest), random.randint(1, 3), random.randint(1, 3)
    density = random.choice([0.3, 0.6, 1])
    D = [random_matrix(K, m, m, random, density) for _ in range(r)]
    rank = random.choice([0, 1, 1, 1, 2, 2, 3])
    left = random_matrix(K, m, rank, random)
    if random.random() < 0.6:
        left = columns(D, random_matrix(K, m, 1, random)) * random_matrix(K, r, rank, random)
    return ConstantMatrix(left * random_matrix(K, rank, n, random)), D


def assert_agrees_with_enumeration(M, D, algorithm):
    S = M.rank_factorizations(D, algorithm)
    charts, K = S.charts(), M.base_ring()
    admissible = [
        u
        for u in all_vectors(K, M.nrows())
        if assert_charts_right_at(charts, M, D, u, disjoint=algorithm != "fitting")
    ]
    assert all(map(is_nonempty, charts))
    assert len(set(charts)) == len(charts)
    assert S.is_empty() == (not charts)
    if admissible:
        assert S.an_element() in S
    else:
        with pytest.raises(ObstructionError, match="no solution exists"):
            S.an_element()
    return S, admissible


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("q, largest", [(2, 6), (3, 5), (4, 3), (5, 4)])
@pytest.mark.sampled(20)
def test_default_algorithm(q, largest, seed, monkeypatch):
    monkeypatch.setattr(strata, "FEW_VARIABLES", 0 if seed % 2 else strata.FEW_VARIABLES)
    assert_agrees_with_enumeration(*random_problem(q, seed, largest), None)


@pytest.mark.parametrize("seed", range(10))
def test_a_sample_point_has_the_rank_asked_for(seed):
    M, D = random_problem(2, seed, 6)
    problem = M.rank_factorizations(D)._problem
    for rank in problem.strata():
        for u in sample_points(problem.whole_space, rank, [1] * 20, Random(0)):
            assert columns(D, u).augment(M).rank() <= rank + M.rank()


@pytest.mark.parametrize("seed", range(25, 37))
@pytest.mark.parametrize("algorithm", ["general", "fitting"])
@pytest.mark.parametrize("q, largest", [(2, 4), (3, 4), (5, 3)])
def test_other_algorithms(q, largest, algorithm, seed):
    assert_agrees_with_enumeration(*random_problem(q, seed, largest), algorithm)


@pytest.mark.parametrize("seed", range(40, 55))
@pytest.mark.parametrize("q", [2, 3, 5])
def test_questions_to_the_set(q, seed):
    M, D = random_problem(q, seed, 3)
    S, admissible = assert_agrees_with_enumeration(M, D, None)
    assert S.dimension() == bilinear_ideal(M.plain_matrix(), D).dimension()
    closure, full = S.admissible_closure(), S.full_rank_solutions()
    for u in all_vectors(M.base_ring(), M.nrows()):
        assert S.is_admissible(u) == (u in admissible)
        A = columns(D, u)
        has_full_rank = u in admissible and A.rank() == M.rank() and M.ncols() >= len(D)
        assert full.is_admissible(u) == has_full_rank == bool(charts_at(full.charts(), u))
        if u in admissible:
            v, C = S.solutions_at(u)
            assert (u, v) in S and C.ncols() == len(D) - A.rank()
            assert not any(f(*u) for f in closure.gens())
    if not S.is_empty():
        assert S.an_element(GF(q).algebraic_closure()) in S
    if any(map(full.is_admissible, admissible)):
        u, v = full.an_element()
        assert v.rank() == len(D) and (u, v) in S


@pytest.mark.parametrize("seed", range(60, 75))
def test_charts_hold_over_an_extension(seed):
    M, D = random_problem(2, seed, 3)
    S, F = M.rank_factorizations(D), GF(4, "w")
    found = [assert_charts_right_at(S.charts(), M, D, u) for u in all_vectors(F, M.nrows())]
    if any(found):
        assert S.an_element(F) in S
    else:
        with pytest.raises(ObstructionError):
            S.an_element(F)
