"""Stafford's theorems on random, degenerate and wrong input, with the search on and off."""

from itertools import islice
from random import Random

import pytest
from stafford_helpers import (
    assert_flat,
    assert_isomorphic,
    assert_quotient,
    assert_splits,
    random_matrix,
    random_operator,
    same_rows,
    spans,
)

from sage_rankfact import (
    NotFoundError,
    ObstructionError,
    OperatorMatrix,
    OreAlgebra,
    WeylAlgebra,
    examples,
)
from sage_rankfact.algorithms.stafford import candidates, search

# isort: split
from sage.arith.misc import previous_prime
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ

A1, B1 = WeylAlgebra(QQ, "t"), WeylAlgebra(QQ, "t", rational=True)
A2, B2 = WeylAlgebra(QQ, "x,y"), WeylAlgebra(QQ, "x,y", rational=True)
A3 = WeylAlgebra(QQ, "x,y,z")
ALGORITHMS = [None, "general"]


def column(W, *entries):
    return OperatorMatrix(W, len(entries), 1, list(entries))


def diagonal(W, *entries):
    return OperatorMatrix(
        W, [[f if i == j else 0 for j in range(len(entries))] for i, f in enumerate(entries)]
    )


def assert_two_generators(A, **options):
    G, X, Y = A.two_generators(certificate=True, **options)
    assert G.nrows() <= 2 and G == X * A and A == Y * G
    assert A.two_generators(**options) == G


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "A",
    [
        column(A2, "x^2", "x*y", "y^2"),
        column(A3, "dx + z", "dy + y", "dz + x"),
        column(A3, "dx", 0, "dy", "dx + dy", "dz"),
        column(B2, "dx^2/y", "(1/x)*dx*dy", "dy^2"),
        column(WeylAlgebra(QQ["a"].fraction_field(), "x,y,z"), "dx - a", "a*dy", "z*dz - 1/a"),
        column(WeylAlgebra(QuadraticField(-1, "i"), "x,y,z"), "dx - i", "i*y + 1", "dz"),
        column(OreAlgebra(QQ, "x,y", {"q": "y", "p": "x"}, rational=True), "p^2", "p*q", "q^2"),
        column(A1),
        column(A1, 0, 0, 0),
    ],
)
@pytest.mark.sampled(5)
def test_two_generators(A, algorithm):
    assert_two_generators(A, algorithm=algorithm)


@pytest.mark.parametrize("W", [A1, A2, B1, B2])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.sampled(2)
def test_random_ideals(W, seed):
    random, x, d = Random(seed), W.gens()[0], W.gens()[-1]
    planted = column(W, d**2, d * x, x**2) if W is A2 else column(W, d**3, x * d**2 - d)
    A = random_matrix(W, random, 4, planted.nrows()) * planted
    assert same_rows(A, A.two_generators())
    row = A.formal_adjoint()
    G, X, Y = row.two_generators(certificate=True)
    assert G.ncols() <= 2 and row * X == G and row == G * Y


def test_a_principal_ideal_gets_one_generator():
    assert column(A2, "dx*dy", "x*dy", "y*dy").two_generators().list() == [A2("dy")]
    assert column(B1, "dt^2", "t*dt - 1").two_generators().nrows() == 1


@pytest.mark.parametrize("W", [A1, A2, B1, B2])
@pytest.mark.parametrize("seed", range(2))
def test_random_strong_forms_and_quadratic_equations(W, seed):
    random = Random(seed)
    a, b, c, d1, d2 = (random_operator(W, random, 1, 1) * W.gens()[-1] for _ in range(5))
    u, v, G, _ = column(W, a, b, c).stafford_multipliers(d1, d2)
    assert G.list() == [a + d1 * u * c, b + d2 * v * c] and spans(G, column(W, c))
    y, z = diagonal(W, d1, d2).solve_quadratic()
    assert y[0, 0] * d1 * z[0, 0] + y[0, 1] * d2 * z[1, 0] == 1


@pytest.mark.parametrize("W", [A1, A2, B1])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.sampled(2)
def test_random_modules(W, seed):
    random, d = Random(seed), W.gens()[-1]
    A = random_matrix(W, random, 3, 3) * diagonal(W, d, d, d)
    B, X, U = A.stafford_reduction()
    assert B.ncols() == 2 and B.nrows() <= 2
    assert_isomorphic(A, B, X, U)
    A = d * random_matrix(W, random, 1, 3)
    lam, mu = A.unimodular_element()
    assert not A * mu and lam * mu == 1
    assert_splits(A, A.split_free_part())


@pytest.mark.parametrize("W", [A1, A2, B1])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.sampled(2)
def test_bases_of_planted_stably_free_modules(W, seed):
    random, (x, d) = Random(seed), W.gens()[:: W.ngens() // 2]
    A = OperatorMatrix(W, [[d, x**2, 0, 0], [0, 0, d + 1, x]])
    for i, j in ((0, 2), (3, 1)):
        E = OperatorMatrix(W, 4, 4, 1)
        E[i, j] = random_operator(W, random, 1, 2)
        A *= E
    assert_flat(A, *A.flat_parametrization())
    U, V = A.unimodular_completion()
    assert OperatorMatrix(W, 4, 4, 1)[:2] == A * U and U * V == 1 == V * U


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_bases_under_the_names_for_constant_coefficients(algorithm):
    A = OperatorMatrix(A1, [["dt^2", "t^2", "t*dt"]])
    dependent = A.stack(A1("dt") * A)
    for system in (A, dependent, OperatorMatrix(A1, [["dt", "t", 0], ["t*dt", "t^2", 0]])[::-1]):
        assert_flat(system, *system.flat_parametrization(algorithm))
    N = A.syzygy_basis(algorithm)
    assert N.ncols() == 2 and same_rows(N.formal_adjoint(), A.right_syzygies().formal_adjoint())
    assert len(A.presented_module().basis(algorithm)) == 2
    rows = OperatorMatrix(A1, [["t^2", 0], ["t*dt + 2", 0], [0, "dt"]])
    basis = rows.row_module_basis(algorithm)
    assert basis.nrows() == 2 and same_rows(basis, rows)


def test_flat_outputs_are_unknowns_where_they_can_be():
    A = OperatorMatrix(A1, [["dt", 1, "dt", "t^2"], ["dt^2", "t", "t*dt + 1", "t"]])
    A = OperatorMatrix(A1, [["t*dt + 2", "dt"], ["t", 1]]) * A
    Q, T = A.flat_parametrization()
    assert_flat(A, Q, T)
    assert set(T.list()) == {0, 1} and A.report().flat_outputs == T


@pytest.mark.parametrize("W", [A1, B1])
def test_the_enumeration_alone(W):
    A = diagonal(W, "dt", "dt", "dt")
    for method in (A.stafford_reduction, A.fewest_generators, A.fewest_equations, A.cyclic_vector):
        assert_isomorphic(A, *method("general"))
    assert_quotient(A, A.as_quotient_of_ideals("general"))
    y, z = A[:2, :2].solve_quadratic("general")
    assert y * A[:2, :2] * z == 1


@pytest.mark.parametrize("W", [A2, B2])
def test_unimodular_elements_by_the_enumeration_alone(W):
    A = OperatorMatrix(W, [["dx", "dy", "dx^2"]]) * diagonal(W, "dx", "dx", "dy")
    for within in (None, diagonal(W, "dx", "dx", "dx")):
        lam, mu = A.unimodular_element(within, "general")
        assert not A * mu and lam * mu == 1 and (within is None or spans(within, lam))
    assert_splits(A, A.split_free_part("general"))
    row = OperatorMatrix(W, [[0, 0, 0]])
    shift, mu = A.reduce_unimodular_element(1, row, "general")
    assert not A * mu and shift * mu == 1


@pytest.mark.parametrize("W", [A2, B2])
def test_strong_forms_and_observers_by_the_enumeration_alone(W):
    x, y, dx, dy = W.gens()
    a, b, c = dx**2, dy**2, dx * dy
    u, v, G, _ = column(W, a, b, c).stafford_multipliers(dx, y, "general")
    assert G.list() == [a + dx * u * c, b + y * v * c] and spans(G, column(W, c))
    A = diagonal(W, dx, dx, dy)
    G, S, T = A.observing_outputs("general")
    assert G.nrows() == 2 and S * G + T * A == 1


def test_the_enumeration_takes_over_when_the_search_gives_up(monkeypatch):
    monkeypatch.setattr(search, "PROMISING", -19)
    A = examples.divergence(weyl=True)
    assert_splits(A, A.split_free_part())


def test_the_enumeration_reaches_every_multiplier():
    K = QQ["a"].fraction_field()
    found = list(islice(candidates.field_elements(K, K.gens()), 60))
    assert len(set(found)) == 60 and {K(1) / 2, -K.gen(), 1 / (K.gen() + 1)} <= set(found)
    tried = [frozenset(c) for c in islice(candidates.by_weight(2, [1, 1], [1, -1, 2]), 5000)]
    assert len(set(tried)) == len(tried)
    assert {(0, (1, 1), 1), (1, (0, 1), -1)} in tried and {(1, (0, 2), 2)} in tried


def test_unlucky_primes():
    p = previous_prime(2**23)
    assert_two_generators(column(A3, "dx", f"dy/{p} + 1", "dz"))
    A = OperatorMatrix(A1, [["dt", 0], [0, f"dt + {p}*t"]])
    y, z = A.solve_quadratic()
    assert y * A * z == 1
    # Modulo the prime, the first column alone has a left inverse.
    A = OperatorMatrix(A1, [[f"{p}*dt + 1", 0], [0, "dt"]])
    y, z = A.solve_quadratic()
    assert y * A * z == 1


@pytest.mark.parametrize(
    "A",
    [
        examples.stokes(2, weyl=True),
        examples.stokes(3, weyl=True),
        examples.maxwell(weyl=True),
        examples.curl(weyl=True).change_ring(WeylAlgebra(QQ, 3, rational=True)),
    ],
)
def test_systems_of_physics_lose_an_unknown_and_an_equation(A):
    B, X, U = A.stafford_reduction()
    assert B.ncols() == A.ncols() - 1 and B.nrows() < A.nrows()
    assert_isomorphic(A, B, X, U)


@pytest.mark.parametrize(
    "A",
    [
        examples.divergence(4, weyl=True),
        examples.curl(weyl=True),
        examples.divergence(weyl=True).change_ring(WeylAlgebra(QQ, 3, rational=True)),
        OperatorMatrix(A2, [["dx", "dy", 0, 0], [0, 0, "dx", 0]]),
        OperatorMatrix(A1, [["dt", 0]]),
        OperatorMatrix(A1, [["dt"]]),
        OperatorMatrix(A1, [[1]]),
        OperatorMatrix(A1, 0, 2),
        OperatorMatrix(A1, 0, 0),
    ],
)
def test_splittings(A):
    assert_splits(A, A.split_free_part())
    assert_isomorphic(A, *A.fewest_generators())


def test_a_torsion_module_that_may_not_be_cyclic():
    A = diagonal(A2, "dx", "dx")
    assert not A._analysis().is_holonomic and diagonal(A1, "dt", "t")._analysis().is_holonomic
    assert_isomorphic(A, *A.cyclic_vector())


def test_a_quotient_of_ideals_without_a_cyclic_vector(monkeypatch):
    monkeypatch.setattr(search, "HOPEFUL", -19)
    A = diagonal(A2, "dx", "dx")
    with pytest.raises(NotFoundError, match="holonomic"):
        A.cyclic_vector()
    with pytest.raises(NotFoundError, match="holonomic"):
        A.presented_module().minimal_number_of_generators()
    assert_quotient(A, A.as_quotient_of_ideals())
    f = A.presented_module().as_quotient_of_ideals()
    assert f.is_isomorphism() and f.inverse() * f == f.domain().identity()


def test_the_zero_module():
    A = OperatorMatrix(A1, [["dt", 1], ["t", 0], ["dt", 0]])
    assert A.fewest_generators().B.ncols() == 0
    assert_isomorphic(A, *A.cyclic_vector())
    assert_quotient(A, A.as_quotient_of_ideals())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_cancelling_two_copies(algorithm):
    A = OperatorMatrix(A1, [["dt", "t", 0, 0], [0, 0, 1, "dt"]])
    X = A.stack(1 - A.right_inverse() * A)
    assert_flat(A, *A.cancellation(A[:0, :2], X, algorithm))


def test_cancellation_for_a_module_that_is_not_projective():
    A = examples.divergence(weyl=True)
    M, D = A.presented_module("u, v, w"), A[:0, :1].presented_module()
    lam, mu = A.unimodular_element()
    swap = (0 * lam * mu).augment(lam).stack(mu.augment(1 - mu * lam))
    f = D.direct_sum(M).hom(swap).cancellation()
    assert f.domain() is f.codomain() is M
    assert_isomorphic(A, A, f.matrix(), f.inverse().matrix())


@pytest.mark.parametrize("name", ["stafford_reduction", "fewest_generators", "split_free_part"])
def test_modules_return_isomorphisms(name):
    M = examples.curl(weyl=True).presented_module()
    f = getattr(M, name)()
    assert f.is_isomorphism() and f.inverse() * f == M.identity()
    assert f * f.inverse() == f.codomain().identity()


def test_rank_one_is_decided():
    A = OperatorMatrix(A1, [["dt", "t"], ["t*dt", "t^2"]])
    y, z = A.solve_quadratic()
    assert y * A * z == 1
    with pytest.raises(ObstructionError, match="rank 1"):
        A.unimodular_element()
    with pytest.raises(ObstructionError, match="submodule has rank 1"):
        A[:0].unimodular_element(within=["dt", 0])
    assert OperatorMatrix(A1, [["dt", "t", 0]]).stafford_reduction().B.dimensions() == (0, 2)


def test_failed_hypotheses_are_named():
    free, torsion = OperatorMatrix(A1, [["dt", "t", 0]]), diagonal(A1, "dt", "t")
    one = OperatorMatrix(A1, 4, 4, 1)
    shifts = OreAlgebra(QQ, "n", shifts={"S": "n"})
    modular = OperatorMatrix(WeylAlgebra(GF(7), "t"), [["dt", "t", 0]])
    not_injective = free[:0].presented_module().hom(["y1", "y2", "y1"])
    for error, words, call in [
        (NotImplementedError, "characteristic zero", modular.two_generators),
        (NotImplementedError, "characteristic zero", modular.presented_module().split_free_part),
        (NotFoundError, "characteristic zero", modular.flat_parametrization),
        (NotImplementedError, "Weyl algebra", OperatorMatrix(shifts, [["S"]]).cyclic_vector),
        (TypeError, "Weyl algebra", examples.curl().presented_module().stafford_reduction),
        (ValueError, "column for a left ideal", torsion.two_generators),
        (ValueError, "three entries", torsion[:1].stafford_multipliers),
        (ValueError, "not be zero", lambda: free.stafford_multipliers(0, 1)),
        (ValueError, "unknown algorithm", lambda: free.stafford_reduction("fast")),
        (ObstructionError, "rank 0", torsion.unimodular_element),
        (ObstructionError, "rank at least two", free[:0].stafford_reduction),
        (ObstructionError, "rank 2", free.cyclic_vector),
        (ObstructionError, "not free", free[:, :2].cyclic_vector),
        (ObstructionError, "must be torsion", free.as_quotient_of_ideals),
        (ObstructionError, "injective", not_injective.unimodular_element),
        (ValueError, "rank at least two", lambda: torsion.reduce_unimodular_element(1, [0, 0])),
        (ValueError, "unimodular", lambda: free.reduce_unimodular_element("t", [0, 0, "t"])),
        (ValueError, "rank at least two", lambda: torsion.cancellation(torsion, one[:3, :3])),
        (ValueError, "rows and", lambda: free.cancellation(free, one[:, :3])),
        (ObstructionError, "not surjective", lambda: free.cancellation(free, one[:, [0, 1, 2, 0]])),
        (ObstructionError, "not injective", lambda: free[:0].cancellation(free, one)),
        (ObstructionError, "not sent to zero", lambda: free.cancellation(free[:0], one)),
        (ValueError, "no relation", free.presented_module().identity().cancellation),
    ]:
        with pytest.raises(error, match=words):
            call()
