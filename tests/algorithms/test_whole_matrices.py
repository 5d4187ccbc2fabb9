"""Completions by columns, by division and by taking out a variable; lifts and budgets."""

from itertools import combinations_with_replacement
from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import PolynomialMatrix, solvers
from sage_rankfact.algorithms.quillen_suslin import columns, completion, kernels, variables
from sage_rankfact.engine import residues, singular, truncated
from sage_rankfact.engine.backends import backend_of
from sage_rankfact.linalg import division, macaulay

F = GF(32003)
long = pytest.mark.long


def monomials(R, degree):
    return [prod(choice) for choice in combinations_with_replacement([R.one(), *R.gens()], degree)]


def dense(K, q, p, degree, n=3, seed=0):
    R, random = PolynomialRing(K, n, "x"), Random(seed)
    entries = [sum(random.randint(-4, 4) * m for m in monomials(R, degree)) for _ in range(q * p)]
    return matrix(R, q, p, entries)


def planted(K, q, p, steps, seed):
    """Return rows of a product of elementary matrices, and the degree of its inverse."""
    R, random = K["x, y, z"], Random(seed)
    V, U = matrix.identity(R, p), matrix.identity(R, p)
    for _ in range(steps):
        i, j = random.sample(range(p), 2)
        f = sum(random.choice([-2, -1, 1, 3]) * m for m in random.sample(monomials(R, 2), 2))
        V.add_multiple_of_column(i, j, f)
        U.add_multiple_of_row(j, i, -f)
    return V[:q], degree_of(U)


def degree_of(A):
    return max(f.degree() for f in A.list())


def assert_kernel_pair(A, pair):
    Q, T = pair
    assert Q.ncols() == A.ncols() - A.nrows() and not A * Q and (T * Q).is_one()


def completed(A):
    """Return ``U``, after a check at a point that does not rest on the package's own."""
    U, V = PolynomialMatrix(A).unimodular_completion()
    point = [2, -1, 3, 5][: A.base_ring().ngens()]
    assert V[: A.nrows()] == A and (V.plain_matrix()(*point) * U.plain_matrix()(*point)).is_one()
    return U


@pytest.mark.parametrize(
    "K, q, p, degree, bound",
    [
        *((K, 2, p, 1, 5) for K in (F, QQ) for p in (5, 6)),
        *((K, 3, 7, 1, 7) for K in (F, QQ)),
        *((K, 1, 4, 2, 8) for K in (F, QQ)),
        (F, 4, 8, 1, 11),
        (F, 2, 6, 2, 12),
        pytest.param(QQ, 4, 8, 1, 11, marks=long),
        pytest.param(F, 3, 6, 1, 60, marks=long),
    ],
)
def test_dense_matrices_in_three_variables(K, q, p, degree, bound):
    assert degree_of(completed(dense(K, q, p, degree))) <= bound


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(k, marks=long) for k in range(2, 10))])
@pytest.mark.parametrize("K", [GF(2), F, QQ])
def test_products_of_a_dozen_elementary_matrices(K, seed):
    A, degree = planted(K, 2, 4, 12, seed)
    assert degree_of(completed(A)) <= degree + 4


@pytest.mark.parametrize("K", [F, QQ, QQ["a"].fraction_field()])
def test_each_column_step(K):
    A = dense(K, 2, 5, 1, n=2)
    R = A.base_ring()
    explicit = A.augment(matrix(R, [[1], [R.gen()]]))
    steps = [columns.by_a_spare_column, columns.by_a_constant_combination, columns.by_units]
    for method, B in zip(steps, (A, A, explicit)):
        step = method(B)
        assert step.rest.dimensions() == (1, B.ncols() - 1)
        assert_kernel_pair(B, step.back(completion.kernel_pair(step.rest)))
    assert degree_of(columns.by_a_spare_column(A).rest) == 1
    assert columns.by_a_spare_column(dense(K, 1, 3, 2, n=2)) is None


@pytest.mark.parametrize("K", [GF(3), QQ, ZZ])
def test_division_gives_an_equivalent_matrix(K):
    A, _ = planted(K, 2, 4, 10, 3)
    low = division.lowered(A)
    assert low.B == low.V * A * low.U and (low.U * low.U_inverse).is_one() and low.V.det().is_unit()
    assert degree_of(low.B) < degree_of(A)


@pytest.mark.parametrize("K", [F, QQ, ZZ])
def test_inverses_undo_elementary_operations(K):
    A, degree = planted(K, 2, 4, 10, 3)
    assert degree_of(A) >= solvers.thresholds.HIGH_DEGREE
    X = solvers.right_inverse(A)
    assert (A * X).is_one() and degree_of(X) <= degree and solvers.has_right_inverse(A)
    singular_factor = matrix([[1, 0], [A[0, 0], A.base_ring().gen()]])
    assert solvers.right_inverse(singular_factor * A) is None
    assert not solvers.has_right_inverse(singular_factor * A)


@pytest.mark.parametrize("n, degree", [(2, 2), (2, 3), (3, 2)])
def test_taking_out_a_variable(n, degree):
    f, seen = dense(QQ, 1, n + 1, degree, n), []

    def complete(rest):
        seen.append(len({x for g in rest.list() for x in g.variables()}))
        return completion.complete(rest)

    assert_kernel_pair(f, variables.without_a_variable(f, complete))
    assert seen == [n - 1]


def test_bases_from_the_syzygies():
    """Each way is checked wherever it applies, and applies somewhere."""
    R = QQ["t, x, y, z"]
    hard = matrix(R, [[R("2*t*x*z + t*y^2 + 1"), R("2*t*x*y + t^2"), R("t*x^2")]])
    successes = set()
    for A in (hard, *(planted(QQ, 1, 3, 7, seed)[0] for seed in range(12))):
        syzygies = kernels.Syzygies(A)
        found = [syzygies.by_a_choice()]
        if not found[0]:
            found += [
                syzygies.by_their_relations(completion.cheap_pair),
                syzygies.by_splitting(completion.cheap_pair),
            ]
        for way, pair in enumerate(found):
            if pair:
                assert_kernel_pair(A, pair)
                successes.add(way)
    assert successes == {0, 1, 2}


def test_a_detour_to_a_harder_problem_is_given_up():
    assert completion.cheap_pair(dense(F, 1, 4, 2)) is None


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("K", [GF(2), F, QQ, ZZ])
def test_lifts_by_coefficients_have_the_planted_degree_at_most(K, seed):
    A, X = dense(K, 3, 2, 2, n=2, seed=seed), dense(K, 2, 3, 1, n=2, seed=seed + 9)
    A = A / 3 if K is QQ else A
    found = macaulay.least_lift(A, X * A, 10**5)
    assert found * A == X * A and degree_of(found) <= 1
    assert macaulay.least_lift(A[:1], A[1:], 10**4) is None


def test_a_prime_that_misleads_gives_no_lift(monkeypatch):
    x, y = QQ["x, y"].gens()
    monkeypatch.setattr(residues, "primes_below", lambda *_: iter([101, 103]))
    A, B = matrix([[x, y]]), matrix([[x, 102 * y]])
    assert macaulay.least_lift(A, B, 1000) is None
    assert solvers.lift_left(A.stack(B), matrix([[0 * x, y]])).list() == [
        -QQ(1) / 101,
        QQ(1) / 101,
    ]


def test_a_dense_inverse_over_the_rationals_never_asks_singular_for_cofactors(monkeypatch):
    cofactors = singular.cofactors

    def modulo_a_prime(ring, *arguments):
        assert ring.characteristic()
        return cofactors(ring, *arguments)

    monkeypatch.setattr(singular, "cofactors", modulo_a_prime)
    assert degree_of(PolynomialMatrix(dense(QQ, 2, 5, 2)).right_inverse()) == 5


def test_sixteen_quadrics_are_not_shortened_for_ever():
    R = PolynomialRing(QQ, 8, "x")
    x = R.gens() * 2
    row = [x[i] * x[i + 1] + x[i + 3] - i for i in range(8)]
    A = PolynomialMatrix(R, [row + [x[i] * x[i + 2] + x[i + 1] - 1 for i in range(8)]])
    assert (A * A.right_inverse()).is_one()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("K", [GF(2), F, QQ])
def test_partial_bases_span_the_module_and_complete_ones_decide(K, seed):
    A = dense(K, 3, 2, 2, seed=seed).stack(dense(K, 1, 2, 1, seed=seed + 9))
    backend = backend_of(A.base_ring())
    whole, B = backend.groebner_basis(A), dense(K, 2, 2, 3, seed=seed + 5)
    for budget in (0, 300, 10**6):
        rows, is_complete, _ = truncated.partial_basis(A, budget)
        assert not backend.reduce(whole, rows) and backend.contains(rows, A)
        assert is_complete or budget < 10**6
        assert not is_complete or backend.reduce(rows, B) == backend.reduce(whole, B)


def test_a_budget_stops_a_basis_that_would_take_hours():
    R = PolynomialRing(QQ, 10, "x")
    x = R.gens() * 2
    cyclic = matrix(R, [[sum(prod(x[i : i + k]) for i in range(10))] for k in range(1, 10)])
    assert not truncated.partial_basis(cyclic, 2000).is_complete
    assert solvers.pruned(cyclic.stack(x[0] * cyclic[:1])).nrows() == 9
