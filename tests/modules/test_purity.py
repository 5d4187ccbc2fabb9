"""The purity filtration, against the literature, planted filtrations and Singular."""

from random import Random

import pytest
from parts_helpers import (
    SYSTEMS,
    asking,
    assert_equivalent,
    dense,
    diagonal,
    invertible,
    needs,
    parts,
    system,
)
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from sage_rankfact import OperatorMatrix, PolynomialMatrix, WeylAlgebra
from sage_rankfact._sage_globals import GF, QQ, ZZ


def assert_triangular(A, F):
    B, X, U = F
    assert_equivalent(A, B, X, U)
    for i, part in enumerate(F.parts()):
        assert B.subdivision(i, i) == part.presentation() and part.grade() == F.grades()[i]
        assert not any(B.subdivision(i, j) for j in range(i))


@pytest.mark.parametrize("name", [name for name in asking("purity") if "grades" in SYSTEMS[name]])
@pytest.mark.sampled(4)
def test_the_literature(name):
    A, known = system(name), SYSTEMS[name]
    F = A.presented_module().purity_filtration()
    assert F.grades() == known["grades"]
    assert_equivalent(A, *F)
    for part, (q, p) in zip(F.parts(), known.get("parts", ())):
        assert part.presentation().nrows() <= q and part.ngens() <= p


@pytest.mark.parametrize("algorithm", [None, "general"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sampled(3)
def test_planted_direct_sums(seed, algorithm):
    """Complete intersections are pure, so the submodules are known."""
    ring, random = [QQ, GF(101)][seed % 2]["x, y, z"], Random(seed)
    grades = sorted(random.sample(range(4), 2 + seed // 3))
    blocks = [dense(ring, random, *((i, 1) if i else (1, 2)), 1) for i in grades]
    A = diagonal(blocks)
    V, U = (invertible(ring, random, n, steps) for n, steps in zip(A.dimensions(), (1, 0)))
    M = (V * A * U).presented_module()
    F = M.purity_filtration(algorithm)
    assert F.grades() == grades
    for k, grade in enumerate(grades):
        assert F.submodule(grade) == M.submodule(U[sum(B.ncols() for B in blocks[:k]) :])
    assert_triangular(M.presentation(), F)


@pytest.mark.parametrize("is_weyl", [False, True])
def test_a_planted_filtration_that_does_not_split(is_weyl):
    A = parts.planted_filtration(QQ, 2, 1, is_weyl)
    F = A.presented_module().purity_filtration()
    assert F.grades() == [0, 1, 2] and F.submodule(1) == A.presented_module().torsion_submodule()
    assert_triangular(A, F)
    for grade, part in zip(F.grades(), F.parts()):
        higher = [i for i in (1, 2) if i > grade]
        assert all(part.ext(i).grade() > i for i in higher), "the part is not pure"


@needs("Singular")
@pytest.mark.long
def test_singular_finds_the_same_grades():
    for A in (parts.planted_filtration(GF(32003), 3, 1, False), system("homalg_A2_nonholonomic")):
        grades = A.presented_module().purity_filtration().grades()
        assert parts.singular_purity(A).result == " ".join(map(str, grades))


@pytest.mark.parametrize(
    "A, grades",
    [
        (lambda: PolynomialMatrix(ZZ["x"], [[4], ["2*x"]]), [1, 2]),
        (
            lambda: PolynomialMatrix(
                LaurentPolynomialRing(QQ, "x, y"), [["(x - 1)^2"], ["x*y - y"]]
            ),
            [1],
        ),
        (
            lambda: OperatorMatrix(WeylAlgebra(QQ, "x, y", rational=True), [["dx^2"], ["dy*dx"]]),
            [1, 2],
        ),
        (lambda: PolynomialMatrix(QQ["x, y"], [[1, "x"], [0, 1]]), []),
        (lambda: PolynomialMatrix(QQ["x, y"], 0, 2), [0]),
        (lambda: PolynomialMatrix(QQ["x, y"], 2, 0), []),
        (lambda: PolynomialMatrix(QQ, [[1, 2], [2, 4]]), [0]),
    ],
)
def test_other_rings_and_shapes(A, grades):
    F = A().presented_module().purity_filtration()
    assert F.grades() == grades and F.submodule(3).is_zero()
    assert_triangular(A(), F)


def test_solutions_follow_level_by_level():
    """The last level is the constant dx*u, and the first is u up to a function of y."""
    W = WeylAlgebra(QQ, "x, y")
    A = OperatorMatrix(W, [["dx^2"], ["dx*dy"]])
    B, X, U = A.presented_module().purity_filtration()
    z = X.apply(["3*x + y^2"])
    assert not B.apply(z) and z[-1] in QQ and z[-1] and U.apply(z)[0] == z[0].parent()("3*x + y^2")


def test_a_quotient_ring_is_refused():
    with pytest.raises(NotImplementedError, match="finite free resolution"):
        system("hairy_ball").presented_module().purity_filtration()
