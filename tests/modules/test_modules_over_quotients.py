"""Projective and free modules over rings whose resolutions may not end."""

from random import Random

import pytest
from ring_kinds import random_matrix_of, ring_of
from sage.groups.abelian_gps.abelian_group import AbelianGroup
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.infinity import Infinity

from sage_rankfact import ConstantMatrix, NotFoundError, ObstructionError, PolynomialMatrix
from sage_rankfact._sage_globals import GF, QQ, ZZ, QuadraticField
from sage_rankfact.algorithms.homology import projectivity


def over(K, names, relations, rows):
    R = K[names]
    return PolynomialMatrix(R.quotient([R(f) for f in relations], R.variable_names()), rows)


def is_unobstructed(A):
    return PolynomialMatrix(A.base_ring(), [A.obstruction_ideal().gens()]).has_right_inverse()


MOEBIUS = QQ, "x,y", ["x^2 + y^2 - 1"], [["1 + x", "y"], ["y", "1 - x"]]
DEDEKIND = ZZ, "x,y", ["x^2 + 5", "y"], [["1 + x", -2], [3, "x - 1"]]


@pytest.mark.parametrize("data", [MOEBIUS, DEDEKIND])
def test_invertible_ideals_are_never_called_free(data):
    A = over(*data)
    M = A.presented_module()
    assert M.is_projective() and M.is_reflexive() and M.projective_dimension() == 0 == M.grade()
    assert is_unobstructed(A) and M.dimension() == 1
    for question in (M.is_free, M.is_stably_free, M.basis):
        with pytest.raises(NotFoundError, match="undecided"):
            question()


@pytest.mark.parametrize(
    "cls, ring",
    [
        (ConstantMatrix, lambda: QuadraticField(-5, "x").maximal_order()),
        (PolynomialMatrix, lambda: ZZ["x"].quotient(ZZ["x"]("x^2 + 5"))),
    ],
)
def test_an_ideal_class_of_order_two(cls, ring):
    w = ring().gens()[-1]
    A = cls(w.parent(), [[1 + w, -2], [3, w - 1]])
    M = A.presented_module()
    assert M.is_projective() and not M.is_stably_free() and not M.is_free()
    assert A.report().verdict == "projective, not free"
    assert M.direct_sum(M).is_free() and not M.direct_sum(M, M).is_free()
    with pytest.raises(ObstructionError, match="ideal class"):
        M.basis()


@pytest.mark.parametrize("n", [6, 8, 12])
def test_cyclic_modules_over_residues(n):
    for a in range(n):
        M, d = ConstantMatrix(Zmod(n), [[a]]).presented_module(), ZZ(a).gcd(n)
        assert M.is_projective() == (d.gcd(n // d) == 1) and M.is_free() == (d in (1, n))
        assert M.projective_dimension() == (0 if M.is_projective() else Infinity)
        assert M.is_reflexive() and M.dimension() == (0 if d > 1 else -1)


@pytest.mark.parametrize("p", [2, 3, 5])
def test_the_theorem_of_maschke(p):
    R = AbelianGroup([4, 3]).algebra(GF(p))
    M = PolynomialMatrix(R, [[g - 1] for g in R.gens()]).presented_module()
    assert M.is_projective() == (p == 5) and not M.is_free() and M.vector_space_dimension() == 1


def test_the_report_on_the_moebius_band():
    A = over(*MOEBIUS)
    assert A.report().verdict == "projective" and "undecided" in repr(A.report())
    assert not A * A.parametrizations()[0]


def test_a_ruling_of_the_cone():
    A = over(QQ, "x,y,z", ["x*y - z^2"], [["z", "-y"], ["x", "-z"]])
    M, S = A.presented_module(), A.base_ring()
    assert M.is_reflexive() and not (M.is_projective() or M.is_stably_free() or M.is_free())
    assert M.projective_dimension() == Infinity and A.report().verdict == "reflexive"
    assert A.obstruction_ideal() == S.ideal(S.gens())
    with pytest.raises(ObstructionError, match="obstruction ideal is"):
        M.basis()


def test_a_disconnected_spectrum():
    M = over(QQ, "x,y", ["x^2 - x"], [["x"]]).presented_module()
    assert M.is_projective() and not M.is_stably_free() and not M.is_free()
    with pytest.raises(ObstructionError, match="rank varies"):
        M.basis()
    whole = M.direct_sum(PolynomialMatrix(M.base_ring(), [["1 - x"]]).presented_module())
    (b,) = whole.basis()
    assert whole.is_free() and whole.submodule([b]) == whole and not b.annihilator()


def test_zero_divisors():
    for entry, dimension, grade in [("x", Infinity, 0), ("x + y", 1, 1), (0, 0, 0)]:
        M = over(GF(3), "x,y", ["x*y"], [[entry]]).presented_module()
        assert (M.projective_dimension(), M.grade()) == (dimension, grade)
        assert M.is_projective() == M.is_free() == (not dimension)
        assert M.is_reflexive() == (not grade)
    A = over(GF(3), "x,y", ["x*y"], [["x + y"]])
    assert A.presented_module().free_resolution().ranks() == [1, 1]
    with pytest.raises(TypeError, match="zero divisors"):
        A.report()


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 2)])
@pytest.mark.parametrize("kind", ["circle", "zero divisors", "quotient over ZZ"])
def test_zero_matrices(kind, shape):
    A = PolynomialMatrix(ring_of(kind), *shape)
    M = A.presented_module()
    assert M.is_free() and M.is_reflexive() and len(M.basis()) == shape[1]
    assert M.projective_dimension() == 0 and is_unobstructed(A)


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(i, marks=pytest.mark.long) for i in range(2, 12))]
)
@pytest.mark.parametrize(
    "kind", ["circle", "zero divisors", "univariate quotient", "quotient over ZZ"]
)
def test_fitting_ideals_agree_with_splittings(kind, seed):
    random = Random(seed)
    A = random_matrix_of(kind, random, random.randint(1, 3), 2)
    M = A.presented_module()
    assert M.is_projective() == projectivity.splits(A.plain_matrix())
    assert M.is_projective() == (is_unobstructed(A)) == (not M.projective_dimension())
    assert M.is_projective() or kind != "univariate quotient"  # a product of fields
    assert M.is_reflexive() or not M.is_projective()


def test_a_large_idempotent():
    P = over(*MOEBIUS).presented_module()
    assert P.direct_sum(P, P, P).is_projective()
    assert not P.direct_sum(
        P, P, P.quotient(P.base_ring().ideal(P.base_ring().gen()))
    ).is_projective()
