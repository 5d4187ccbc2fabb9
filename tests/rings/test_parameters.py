"""Names that go into the field of constants."""

import pytest
from ring_kinds import KINDS, ring_of

from sage_rankfact import (
    ConstantMatrix,
    LocalizedRing,
    ObstructionError,
    OperatorMatrix,
    PolynomialMatrix,
    TransferMatrix,
    WeylAlgebra,
)
from sage_rankfact._sage_globals import GF, QQ, ZZ, Zmod, matrix, vector
from sage_rankfact.rings.parameters import with_parameters
from sage_rankfact.rings.parsing import generators_of, parse
from sage_rankfact.rings.tower import constants_of, names_of, numbers_of

QA = QQ["a"].fraction_field()


@pytest.mark.parametrize("kind", KINDS)
def test_every_ring_takes_parameters(kind):
    ring = ring_of(kind)
    assert with_parameters(ring, "") is ring
    try:
        larger = with_parameters(ring, "k, m")
    except (TypeError, ValueError):
        assert not numbers_of(ring).is_field()  # torsion does not survive in a field
        return
    assert sorted(names_of(larger)) == sorted([*names_of(ring), "k", "m"])
    assert names_of(constants_of(larger))[-2:] == ["k", "m"]
    assert parse("1/k", larger) * generators_of(larger)["k"] == 1
    assert with_parameters(larger, "m") is larger


def test_variables_become_parameters():
    R = ZZ["s,a"]
    assert with_parameters(R, "a") is QA["s"]
    assert with_parameters(QQ["a"]["s"], ["a"]) is QA["s"]
    assert with_parameters(R, R.gens()) is QQ["s,a"].fraction_field()
    assert with_parameters(LocalizedRing(R, "s - a"), "a") is LocalizedRing(QA["s"], "s - a")
    assert with_parameters(QQ["s,a"].quotient("s^2 - a"), "a").gen() ** 2 == QA.gen()


@pytest.mark.parametrize(
    ("ring", "names", "message"),
    [
        (WeylAlgebra(QQ, "t"), "t", "t is a generator"),
        (GF(9, "a")["x"], "a", "a is a number"),
        (Zmod(6)["x"], "a", "zero divisors"),
        (QQ["x"], "a, a", "named twice"),
        (QQ["x"], "a+b", "cannot be the name"),
    ],
)
def test_names_that_cannot_be_parameters(ring, names, message):
    with pytest.raises((TypeError, ValueError), match=message):
        with_parameters(ring, names)


def test_constructors_take_parameters():
    s, a = QQ["s,a"].gens()
    for given in ([["s + a"]], [[s + a]], matrix([[s + a]]), [vector([s + a])], {(0, 0): "a + s"}):
        for names in ("a", ["a"], a):
            A = PolynomialMatrix(given, parameters=names)
            assert A.base_ring() is QA["s"] and A[0, 0] == QA["s"]("s + a")
            assert PolynomialMatrix(QQ["s"], given, parameters=names) == A
            assert TransferMatrix(given, parameters=names).base_ring() is QA["s"].fraction_field()
    assert ConstantMatrix(QQ, [["1/a"]], parameters="a").base_ring() is QA
    W = WeylAlgebra(QQ, "t", parameters="a")
    assert W is WeylAlgebra(QA, "t") is OperatorMatrix([["dt + a"]], parameters="a").base_ring()
    assert OperatorMatrix(WeylAlgebra(QQ, "t"), [["dt/a"]], parameters="a")[0, 0] * W("a") == W(
        "dt"
    )
    assert OperatorMatrix([["dt + damping"]], parameters="damping").base_ring().ngens() == 2


def test_a_first_order_plant_has_a_coprime_factorization():
    P = TransferMatrix([["k/(s + a)"]], parameters="k, a")
    D, N, X, Y = P.left_coprime_factorization()
    assert D * P == N and D * X - N * Y == 1 and D[0, 0].degree() == 1
    D, N = PolynomialMatrix([["s + a"]]), PolynomialMatrix([["k"]])
    assert TransferMatrix(D, N, parameters="k, a") == P
    assert TransferMatrix.from_fraction(D, N, "right", parameters=["k", "a"]) == P
    with pytest.raises(ValueError, match="needs a variable"):
        TransferMatrix([["k/a"]], parameters="k, a")


def test_an_obstruction_says_that_the_variables_were_guessed():
    hint = r"; a, k, s were all read as variables \(declare constants with parameters=\)$"
    P, A = TransferMatrix([["k/(s + a)"]]), PolynomialMatrix([["s + a", "k"]])
    for call in (
        P.left_coprime_factorization,
        (2 * P.T * P).doubly_coprime_factorization,
        TransferMatrix(A[:, :1], A[:, 1:]).right_coprime_factorization,
        A.right_inverse,
        A.T.left_inverse,
        (A * matrix([[1, 1], [0, 1]])).unimodular_completion,
        PolynomialMatrix(A).subs(k="2*k").right_inverse,
    ):
        with pytest.raises(ObstructionError, match=hint) as caught:
            call()
        assert str(caught.value).count("parameters=") == 1
    for B in (
        PolynomialMatrix(A.base_ring(), [["s + a", "k"]]),
        PolynomialMatrix([["s + a", "k"]], parameters=""),
        PolynomialMatrix([["s"]]),
    ):
        with pytest.raises(ObstructionError) as caught:
            B.right_inverse()
        assert "parameters" not in str(caught.value)
