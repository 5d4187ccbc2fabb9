"""Coprime factorizations, checked by their identities and by listing minors."""

from random import Random

import pytest
from sage.arith.misc import gcd
from sage.matrix.constructor import matrix
from sage.matrix.special import block_matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from system_helpers import random_invertible

from sage_rankfact import ConstantMatrix, ObstructionError, PolynomialMatrix, TransferMatrix

KINDS = ["weakly_left", "weakly_right", "weakly_doubly", "left", "right", "doubly"]


def assert_all(P, exist):
    for kind in KINDS:
        method = getattr(P, f"{kind}_coprime_factorization")
        assert getattr(P, f"has_{kind}_coprime_factorization")() == (kind in exist)
        if kind not in exist:
            with pytest.raises(ObstructionError, match=r"no .*coprime") as error:
                method()
            assert not error.value.witness.is_one()
            continue
        found = method()
        assert all(isinstance(A, PolynomialMatrix) for A in found)
        D, N, X, Y = (*found, None, None)[:4]
        if "right" in kind:
            assert P * D == N and gcd(D.stack(N).minors(D.nrows())).is_unit()
            assert "weakly" in kind or (X * D - Y * N).is_one()
        else:
            assert D * P == N and gcd(D.augment(N).minors(D.nrows())).is_unit()
            assert "weakly" in kind or (D * X - N * Y).is_one()
        if "doubly" in kind:
            assert P * found.D_right == found.N_right
        if kind == "doubly":
            V = block_matrix([[D, -N], [-found.Y_right, found.X_right]])
            assert (V * block_matrix([[X, found.N_right], [Y, found.D_right]])).is_one()


def test_examples_13_and_14_of_fabianska_and_quadrat():
    P = TransferMatrix([["(z1^2*z2^2 + 1)/(z1*z2^2*z3)"], ["(z1^2*z3 + 1)/(z1*z2^2*z3)"]])
    assert_all(P, KINDS)


def test_what_does_not_exist():
    assert_all(TransferMatrix([["y/x"]]), KINDS[:3])
    assert_all(TransferMatrix([["y/x", "z/x"]]), ["weakly_left"])
    assert_all(TransferMatrix([["y/x"], ["z/x"]]), ["weakly_right"])


@pytest.mark.parametrize(
    "K", [QQ, GF(2), QuadraticField(2, "a"), QQ["a"].fraction_field()], ids=str
)
@pytest.mark.parametrize("names", ["x", "x, y", "x, y, z"])
@pytest.mark.parametrize("q, r", [(1, 2), (2, 1), (2, 2)])
@pytest.mark.sampled(9)
def test_planted_fractions(K, names, q, r):
    ring, random = K[names], Random(q + 2 * r)
    V = random_invertible(ring, q + r, random, 5)[0]
    while not V[:q, :q].det():
        V = random_invertible(ring, q + r, random, 5)[0]
    D, N = V[:q, :q], V[:q, q:]
    P = TransferMatrix(D * (ring.gen() + 1), N * (ring.gen() + 1))
    assert_all(P, KINDS)
    assert P == TransferMatrix((D, N)) == TransferMatrix(D.T, N.T, side="right").T
    assert P.left_coprime_factorization().D.det().degree() == D.det().degree()


def test_zero_and_polynomial_entries():
    R = QQ["x, y"]
    for P in (TransferMatrix(R, 2, 1), TransferMatrix(matrix(R, [[R.gen(), 1]]))):
        assert P.base_ring() is R.fraction_field()
        assert_all(P, KINDS)
    assert_all(TransferMatrix(matrix([[1 / (2 * ZZ["x"].gen())]])), KINDS)


def test_it_stays_in_its_class():
    P, A = TransferMatrix([["1/x", "y"], [0, 1]]), PolynomialMatrix([["x", "y"], [1, 0]])
    for result in (P + P, P * P, P.T, ~P, P[:1], P.stack(P), P * A, 2 * P, P.subs(y=1)):
        assert isinstance(result, TransferMatrix)
    assert A.plain_matrix() * P.plain_matrix() == A * P
    assert isinstance(ConstantMatrix([["1/a"]]).left_inverse(), ConstantMatrix)


def test_bad_input():
    A = PolynomialMatrix([["x", "y"], ["x", "y"]])
    with pytest.raises(ValueError, match="singular"):
        TransferMatrix(A, A)
    with pytest.raises(ValueError, match="1 x 1"):
        TransferMatrix(A, A[:1])
    with pytest.raises(TypeError, match="rational functions"):
        TransferMatrix([[1.5]])
