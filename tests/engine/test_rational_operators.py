"""The engine over rational operators, beside Singular on the same rows with polynomial coefficients."""

from itertools import combinations_with_replacement
from random import Random

import pytest
from system_helpers import random_invertible, random_system

from sage_rankfact import OperatorMatrix, OreAlgebra, WeylAlgebra
from sage_rankfact._sage_globals import GF, QQ, QuadraticField, dumps, loads
from sage_rankfact.engine import backend_of
from sage_rankfact.engine.buchberger import Basis
from sage_rankfact.rings.interface import cleared, with_rational_coefficients

ALGEBRAS = {
    "one variable": lambda: WeylAlgebra(QQ, "t"),
    "two variables": lambda: WeylAlgebra(QQ, "x, y"),
    "a parameter": lambda: WeylAlgebra(QQ, "t", parameters="a"),
    "a number field": lambda: WeylAlgebra(QuadraticField(2, "r"), "t"),
    "a small field": lambda: WeylAlgebra(GF(3), "x, y"),
    "a finite field": lambda: WeylAlgebra(GF(4, "w"), "t"),
    "a shift": lambda: OreAlgebra(QQ, "n", shifts={"S": ("n", "1/h")}, parameters="h"),
    "a delay": lambda: OreAlgebra(GF(101), "t", {"d": "t"}, delays={"delta": "t"}),
}


def is_saturated_into(B, A):
    """Ask Singular whether a polynomial in the variables takes each row of ``B`` into those of ``A``."""
    backend, ring = backend_of(A.base_ring()), A.base_ring()
    from sage_rankfact.rings.interface import function_ring, left_ideal_part

    variables = range(function_ring(ring).ngens())
    killers = (backend.preimage(B[i : i + 1], A).list() for i in range(B.nrows()))
    return all(left_ideal_part(ring, column, variables) for column in killers)


@pytest.mark.sampled(8)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ALGEBRAS)
def test_the_modules_are_those_of_singular(kind, seed):
    ring, random = ALGEBRAS[kind](), Random(f"{kind} {seed}")
    P = random_system(ring, *random.choice([(2, 1), (3, 2), (2, 2)]), random).plain_matrix()
    A = with_rational_coefficients(P)
    ours, theirs = backend_of(A.base_ring()), backend_of(ring)
    G, N = ours.groebner_basis(A), ours.syzygies(A)
    assert ours.rank(A) == ours.rank(A, G) == theirs.rank(P)
    assert is_saturated_into(cleared(G)[0], P)
    assert not ours.reduce(G, with_rational_coefficients(theirs.groebner_basis(P)))
    assert not cleared(N)[0] * P
    expected = with_rational_coefficients(theirs.syzygies(P))
    assert ours.lift(N, expected) * N == expected and ours.lift(A, G) * A == G


@pytest.mark.sampled(8)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ALGEBRAS)
def test_arithmetic_is_that_of_singular(kind, seed):
    ring, random = ALGEBRAS[kind](), Random(seed)
    A, B = (random_system(ring, 2, 2, random, degree=3, terms=3) for _ in range(2))
    rational = with_rational_coefficients(A.plain_matrix()).base_ring()
    C, D = A.change_ring(rational), B.change_ring(rational)
    assert C * D == A * B and C.formal_adjoint() == A.formal_adjoint()
    unit = rational.gen(0) ** 2 + rational(ring.base_ring().gen())
    E = C * ~unit
    assert E * unit == C and (E * D).formal_adjoint() == D.formal_adjoint() * E.formal_adjoint()
    assert loads(dumps(E)) == E == OperatorMatrix(rational, 2, 2, list(map(str, E.list())))


def test_the_chain_criterion_loses_nothing(monkeypatch):
    W = WeylAlgebra(QQ, "x, y, z", rational=True)
    A = OperatorMatrix(
        W, [["dx*dy - z"], ["dy*dz - x*dx"], ["dx*dz"], ["dz^2 + dy"]]
    ).plain_matrix()
    backend = backend_of(W)
    G, N = backend.groebner_basis(A), backend.syzygies(A)
    monkeypatch.setattr(Basis, "_is_needless", lambda *_: False)
    monkeypatch.setattr(backend, "_recent", {})
    assert backend.groebner_basis(A) == G and backend.contains(N, backend.syzygies(A))


def test_an_interrupted_basis_is_not_used_again(monkeypatch):
    W = WeylAlgebra(QQ, "x, y, z", rational=True)
    A = OperatorMatrix(W, [["dz^2 - y*dx^2 + dy"], ["dy^2"]]).plain_matrix()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Basis, "_insert", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        backend_of(W).groebner_basis(A)
    assert backend_of(W).contains(backend_of(W).groebner_basis(A), A)


def killing(W, metric):
    """Return the Killing operator of a diagonal metric."""
    n, g = len(metric), list(map(W, metric))
    d, rows = W.gens()[n:], []
    for i, j in combinations_with_replacement(range(n), 2):
        row = [(d[k] * g[i] - g[i] * d[k]) * int(i == j) for k in range(n)]
        row[j] += g[j] * d[i]
        row[i] += g[i] * d[j]
        rows.append(row)
    return OperatorMatrix(W, rows)


@pytest.mark.parametrize(
    ("variables", "metric", "fields", "conditions"),
    [
        ("x, y", ["1/(1 + x^2 + y^2)^2"] * 2, 3, [2]),
        ("x, y, z", ["1/z^2"] * 3, 6, [2] * 5),  # Bianchi's identity gives the sixth
        ("u, v", ["1", "sin(u)^2"], 3, [2]),
        ("u, v", ["1", "exp(2*u)"], 3, [2]),
        ("u, v", ["1", "f(u)^2"], 1, None),
    ],
)
def test_killing_operators(variables, metric, fields, conditions):
    functions = [g for g in metric if "(u)" in g or "exp" in g] or None
    A = killing(WeylAlgebra(QQ, variables, rational=True, functions=functions), metric)
    N = A.left_syzygies()
    assert A.presented_module().holonomic_rank() == fields and not N * A
    assert conditions in (None, [max(f.degree() for f in row) for row in N.rows()])


@pytest.mark.long
def test_schwarzschild():
    W = WeylAlgebra(QQ, "t, r, c, p", rational=True, parameters="m")
    A = killing(W, ["1 - m/r", "-r/(r - m)", "-r^2/(1 - c^2)", "-r^2*(1 - c^2)"])
    M = A.presented_module()
    ranks = [A.ncols(), *(B.nrows() for B in M.free_resolution())]
    assert M.holonomic_rank() == 4 == M.projective_dimension()
    assert sum(ranks[::2]) == sum(ranks[1::2]) and ranks[2] <= 18


@pytest.mark.sampled(5)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "kind", ["one variable", "a parameter", "a number field", "a finite field", "a shift"]
)
def test_planted_jacobson_forms(kind, seed):
    ring, random = ALGEBRAS[kind](), Random(seed)
    x, d = ring.gens()
    planted = OperatorMatrix(ring, [[d + x, 0, 0], [0, d**2 * (seed % 2), 0]])
    A = (
        random_invertible(ring, 2, random, 2)[0]
        * planted
        * random_invertible(ring, 3, random, 2)[0]
    )
    J, V, U = A.jacobson_form()
    orders = [f.degree() for f in J.diagonal() if f]
    assert V * A * U == J and V.is_invertible() and U.is_invertible()
    assert all(i == j for i, j in J.nonzero_positions()) and len(orders) == 1 + seed % 2
    assert sum(orders) == 1 + 2 * (seed % 2) and not any(orders[:-1])


def test_a_shift_may_leave_several_entries():
    ring = OreAlgebra(QQ, "n", shifts={"S": "n"}, rational=True)
    J = OperatorMatrix(ring, [["S^2 + S", 0], [0, "n*S"]]).jacobson_form().J
    assert J[0, 0] == ring("S") and J[1, 1].degree() == 2
    assert OperatorMatrix(ring, 0, 2).jacobson_form().U.is_one()
    with pytest.raises(TypeError, match="single operator"):
        OperatorMatrix([["dx", "dy"]]).jacobson_form()
