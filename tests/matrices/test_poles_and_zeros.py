"""Planted Smith-McMillan forms, the definition by minors, and state spaces."""

from collections import Counter
from random import Random

import numpy as np
import pytest
from sage.rings.qqbar import QQbar

from sage_rankfact import ConstantMatrix, ObstructionError, PolynomialMatrix, TransferMatrix
from sage_rankfact._sage_globals import (
    CDF,
    GF,
    QQ,
    FunctionField,
    NumberField,
    QuadraticField,
    gcd,
    identity_matrix,
    lcm,
    matrix,
)
from sage_rankfact.algorithms.transfer import realization, smith

FIELDS = {
    "rationals": lambda: QQ,
    "two elements": lambda: GF(2),
    "nine elements": lambda: GF(9, "a"),
    "complex": lambda: QuadraticField(-1, "i"),
    "a parameter": lambda: QQ["a"].fraction_field(),
}


def unimodular(R, n, random):
    U = identity_matrix(R, n)
    for _ in range(n + 1 if n > 1 else 0):
        U.add_multiple_of_row(*random.sample(range(n), 2), R([random.randint(-2, 2) for _ in "01"]))
    return U


def planted(K, q, p, rank, random):
    """Return the form, its poles and its zeros. The first pole is also the last zero."""
    R = K["s"]
    M, poles, zeros = matrix(R.fraction_field(), q, p), [], []
    chains = {
        root: sorted(random.randint(-2, 1) for _ in range(rank)) for root in {K(0), K.gen() + 1}
    }
    chains[K(1)] = [-1, *[0] * rank][: rank - 1] + [1] * (rank > 0)
    for i in range(rank):
        M[i, i] = R.fraction_field().prod((R.gen() - z) ** k[i] for z, k in chains.items())
        poles += [z for z, k in chains.items() for _ in range(-k[i])]
        zeros += [z for z, k in chains.items() for _ in range(k[i])]
    return M, poles, zeros


def assert_is_the_form(P, expected):
    M, U, V = P.smith_mcmillan_form()
    assert M == expected == U * P * V and isinstance(M, TransferMatrix)
    assert P.smith_mcmillan_form(transformation=False) == expected
    assert all(isinstance(X, PolynomialMatrix) and X.det().is_unit() for X in (U, V))


@pytest.mark.parametrize(
    "q, p, rank", [(1, 1, 1), (3, 3, 3), (4, 2, 2), (2, 3, 2), (3, 3, 1), (3, 4, 2)]
)
@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.sampled(11)
def test_planted_forms(name, q, p, rank):
    K, random = FIELDS[name](), Random(f"{name} {q} {p} {rank}")
    M, poles, zeros = planted(K, q, p, rank, random)
    P = TransferMatrix(unimodular(K["s"], q, random) * M * unimodular(K["s"], p, random))
    assert_is_the_form(P, M)
    assert Counter(P.poles()) == Counter(poles) and Counter(P.zeros()) == Counter(zeros)
    assert P.pole_polynomial() == K["s"].prod(f.denominator().monic() for f in M.list())
    assert P.zero_polynomial() == K["s"].prod(f.numerator().monic() for f in M.list() if f)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.sampled(4)
def test_against_the_minors(seed, monkeypatch):
    random = Random(seed)
    R, q, p = [QQ, GF(2), GF(3)][seed % 3]["s"], random.randint(2, 3), random.randint(2, 3)
    s, F = R.gen(), R.fraction_field()
    entries = [
        F(
            R([random.randint(-1, 1) for _ in range(3)]),
            s ** random.randint(0, 2) * (s + 1) ** random.randint(0, 1),
        )
        for _ in range(q * p)
    ]
    plain, M, last = matrix(F, q, p, entries), matrix(F, q, p), 1
    for k in range(plain.rank()):
        minors = plain.minors(k + 1)
        common = (
            gcd([f.numerator() for f in minors]).monic()
            / lcm([f.denominator() for f in minors]).monic()
        )
        M[k, k], last = common / last, common
    P = TransferMatrix(plain)
    assert_is_the_form(P, M)
    monkeypatch.setattr(smith, "MULTIPLIERS", ())
    assert_is_the_form(P, M)
    at_infinity = max(
        f.numerator().degree() - f.denominator().degree()
        for k in range(4)
        for f in plain.minors(k)
        if f
    )
    assert P.mcmillan_degree() == len(P.poles()) + at_infinity


def system(K, q, p, n, random):
    return [
        matrix(K, *shape, lambda i, j: random.randint(-3, 3) + (i == j == 0) * K.gen())
        for shape in ((n, n), (n, p), (q, n), (q, p))
    ]


def hankel_rank(A, B, C):
    reached, seen = B, C
    for _ in range(A.nrows()):
        reached, seen = B.augment(A * reached), C.stack(seen * A)
    return (seen * reached).rank()


@pytest.mark.parametrize("q, p", [(1, 1), (3, 2), (2, 3)])
@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.sampled(5)
def test_hidden_states_are_dropped(name, q, p):
    K = FIELDS[name]()
    A, B, C, D = system(K, q, p, 5, Random(f"{name} {q}"))
    A[4, :4], B[4], A[1:, 0], C[:, 0] = 0, 0, 0, 0
    P = TransferMatrix(A, B, C, D)
    found = P.minimal_realization()
    assert all(isinstance(X, ConstantMatrix) for X in found) and found.D == D
    assert found.A.nrows() == P.mcmillan_degree() == hankel_rank(A, B, C) <= 3
    assert all(found.C * found.A**k * found.B == C * A**k * B for k in range(8))
    assert TransferMatrix(found) == P
    assert found.A.charpoly("s") == P.pole_polynomial()


def test_poles_and_zeros_are_eigenvalues():
    A, B, C, D = system(QQ, 3, 3, 12, Random(0))
    P = TransferMatrix(A, B, C, D)
    assert P(7) == C * ~(7 - A) * B + D
    for found, X in ((P.poles(), A), (P.zeros(), A - B * ~D * C)):
        values = np.array([complex(CDF(z)) for z in found])
        assert np.allclose(np.poly(values), np.poly(np.array(list(map(list, X)), float)))
        assert np.all(np.diff(values.real) > -1e-9) and {z.parent() for z in found} <= {QQ, QQbar}


@pytest.mark.long
def test_the_transformations_stay_small():
    P = TransferMatrix(*system(QQ, 6, 6, 24, Random(1)))
    _, U, V = P.smith_mcmillan_form()
    assert U.degree() <= 24 and V.degree() <= 48
    assert max(c.height().nbits() for f in U.list() + V.list() for c in f) < 4000


def test_an_unlucky_prime_is_noticed(monkeypatch):
    fields = [(GF(p), GF(p)) for p in (2, 3, 5, 101)]
    monkeypatch.setattr(realization, "residues", lambda K, random: iter(fields))
    assert TransferMatrix([["(s + 16)/(s^2 + 3/2*s + 1/2)"]]).minimal_realization().A.nrows() == 2
    assert TransferMatrix([["(s + 31)/(s^2 + s)"]]).mcmillan_degree() == 2


def test_roots_outside_the_field():
    cubic = NumberField(QQ["x"]("x^3 - 2"), "r")
    for K, text in [(GF(9, "a"), "s^3 - s - 1"), (GF(2), "s^5 + s^4 + 1"), (cubic, "s^3 - 2")]:
        poles = TransferMatrix(K["s"], [[f"1/({text})^2"]]).poles()
        f = QQ["s"](text)
        assert len(poles) == 2 * f.degree() == 2 * len(set(map(str, poles)))
        assert all(f.numerator()(z) == 0 for z in poles)
    for K in (QQ["a"].fraction_field(), FunctionField(QQ, "a")):
        P = TransferMatrix(K["z"], [["(z^2 - a)/((z - a)*(z^2 + 1))"]])
        assert str(P.poles()) == "[a, -1*I, 1*I]"
        with pytest.raises(NotImplementedError, match=r"roots of z\^2 - a.*zero_polynomial"):
            P.zeros()


@pytest.mark.parametrize("q, p", [(0, 2), (2, 0), (2, 3)])
@pytest.mark.parametrize("K, entry", [(QQ, 0), (QQ, 2), (GF(4, "a"), 1)])
def test_constant_matrices(q, p, K, entry):
    P = TransferMatrix(K["s"], q, p, [entry] * (q * p))
    assert (P.poles(), P.zeros(), P.mcmillan_degree()) == ([], [], 0)
    assert_is_the_form(P, matrix(K, q, p, lambda i, j: int(i == j == 0 < entry)))
    found = TransferMatrix(P.minimal_realization())
    assert found == P and found.dimensions() == (q, p)


def test_the_variable_keeps_its_name():
    for P in (
        TransferMatrix(QQ["s, z"], [["z/(z - 2)"]]),
        TransferMatrix([["s*z/(z - 2)"]], parameters="s"),
    ):
        assert str(P.pole_polynomial()) == "z - 2" and P.poles() == [2] and P.zeros() == [0]
        assert str(P.smith_mcmillan_form(transformation=False)) == "[z/(z - 2)]"
        assert str(TransferMatrix(*P.minimal_realization(), variable="z")) == str(P)


def test_a_motor_with_symbolic_constants():
    P = TransferMatrix([["-b/J", "K/J"], ["-K/L", "-R/L"]], [0, "1/L"], [1, 0], 0)
    assert P[0, 0] * P.base_ring().ring()("(J*s + b)*(L*s + R) + K^2") == P.base_ring()("K")
    assert P.mcmillan_degree() == 2 and TransferMatrix(P.minimal_realization()) == P
    assert P.subs(b=0, J=1, K=1, L=1, R=2).poles() == [-1, -1]


def test_a_state_space_from_rings_of_their_own():
    A, B, C = PolynomialMatrix([["-k"]]), TransferMatrix([["1/m"]]), ConstantMatrix([[2]])
    assert TransferMatrix(A, B, C) == TransferMatrix([["-k"]], ["1/m"], [2])


def test_the_form_alone_with_many_parameters():
    names = "abcdef"
    P = TransferMatrix(3, 2, [f"1/(s + {a})" for a in names], parameters=list(names))
    F = P.base_ring()
    P *= TransferMatrix(F, [["(s + a + 1)/(s + 1)", 0], [0, 1]])
    poles = F.prod(F(f"s + {a}") for a in [*names, 1])
    assert P.smith_mcmillan_form(transformation=False).diagonal() == [1 / poles, F("s + a + 1")]
    assert str(P.zeros()) == "[-a - 1]"


def test_bad_input():
    with pytest.raises(ObstructionError, match="not proper") as caught:
        (P := TransferMatrix([["s^3/(s + 1)", "1/s"]])).minimal_realization()
    assert (P - caught.value.witness).minimal_realization().A.nrows() == 2
    with pytest.raises(ValueError, match="one variable, not 2.*parameters="):
        TransferMatrix([["1/(s + a)"]]).poles()
    for arguments, error, message in [
        (([[1, 2]], [1], [1]), ValueError, "A must be 1 x 1"),
        (([[1]], [1, 2], [1]), ValueError, "B must be 1 x 1"),
        (([[1]], [1], [1], [1, 2]), ValueError, "D must be 1 x 1"),
        (([[1, 2], [3]], [1, 2], [1, 2]), ValueError, "rows of A"),
        (([[0.5]], [1], [1]), TypeError, "not exact"),
        (([["s"]], [1], [1]), ValueError, "s names a constant"),
    ]:
        with pytest.raises(error, match=message):
            TransferMatrix(*arguments)
