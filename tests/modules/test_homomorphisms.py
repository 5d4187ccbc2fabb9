"""Hom, Ext and Tor of two modules, and Fitting's theorem."""

from itertools import product
from random import Random

import pytest
from parts_helpers import dense, hidden, needs, parts, system
from ring_kinds import random_matrix_of
from sage.categories.homset import End, Hom
from system_helpers import same_rows

from sage_rankfact import (
    ConstantMatrix,
    ObstructionError,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    WeylAlgebra,
    examples,
)
from sage_rankfact._sage_globals import GF, QQ, ZZ
from sage_rankfact.engine.backends import backend_of
from sage_rankfact.solvers.modular_syzygies import by_a_modular_basis


def module(ring, rows):
    cls = PolynomialMatrix if ring.is_commutative() else OperatorMatrix
    return cls(ring, rows).presented_module()


def finite_module(ring, random, p):
    """Return a module on ``p`` generators that the square of the variables kills."""
    A = dense(ring, random, 1, p, 1, is_graded=True)
    for f in (ring.ideal(ring.gens()) ** 2).gens():
        A = A.stack(f * PolynomialMatrix(ring, p, p, 1))
    return A.presented_module()


@pytest.mark.parametrize("seed", range(3))
def test_hom_has_every_map_that_enumeration_finds(seed):
    ring, random = GF(2)["x, y"], Random(seed)
    A, N = dense(ring, random, 2, 2, 1, is_graded=seed > 0), finite_module(ring, random, 2)
    basis = N.monomial_basis()
    elements = [
        N.sum(b for b, c in zip(basis, cs) if c) for cs in product((0, 1), repeat=len(basis))
    ]
    killed = [[{y: f * y for y in elements} for f in row] for row in A.rows()]
    count = sum(all(a[y] == b[z] for a, b in killed) for y in elements for z in elements)
    assert 2 ** Hom(A.presented_module(), N).module().vector_space_dimension() == count


@pytest.mark.parametrize(
    "kind", ["integers", "residues", "over parameters", "zero divisors", "one Laurent variable"]
)
def test_the_module_presents_the_generators(kind):
    random = Random(kind)
    A, B = random_matrix_of(kind, random, 1, 2), random_matrix_of(kind, random, 2, 2)
    M, N = A.presented_module(), B.presented_module()
    H = Hom(M, N)
    maps, presented = H.gens(), H.module()
    assert [H(f) for f in presented.gens()] == list(maps) and all(
        M.hom(f.matrix(), N) for f in maps
    )
    for relation in presented.presentation().rows():
        assert not sum((c * f for c, f in zip(relation, maps)), H.zero())
    copies = N.direct_sum(N)
    images = [f.matrix().list() for f in maps]
    assert presented.hom(images, copies).is_injective()


def test_the_endomorphisms_of_the_literature():
    for name, count in ("tank_dubois", 3), ("pommaret_janet_6x4", 6):
        assert len(End(system(name).presented_module()).gens()) == count
    M = system("dirac").presented_module()
    P = (PolynomialMatrix(M.base_ring(), [[1, 0, 1, 0], [0, 1, 0, 1]] * 2) / 2).list()
    span = M.direct_sum(M, M, M).submodule([f.matrix().list() for f in End(M).gens()])
    assert P in span


@needs("M2")
@pytest.mark.long
def test_hom_agrees_with_macaulay2():
    ring, random = parts.F["x, y, z"], Random(0)
    A, B = (
        dense(ring, random, 2, 3, 1, is_graded=True),
        dense(ring, random, 3, 2, 1, is_graded=True),
    )
    ours = Hom(A.presented_module(), B.presented_module()).module().presentation()
    assert parts.shape(ours) == parts.macaulay2_hom(A, B).result


def test_syzygies_by_way_of_a_prime_are_those_of_singular():
    A = dense(QQ["x, y"], Random(0), 4, 2, 1).plain_matrix()
    found = by_a_modular_basis(A)
    assert same_rows(
        PolynomialMatrix(found), PolynomialMatrix(backend_of(A.base_ring()).syzygies(A))
    )


def test_ext_and_tor_of_abelian_groups():
    M, N = (ConstantMatrix(ZZ, rows).presented_module() for rows in ([[12, 0]], [[18]]))
    orders = [
        abs(E.presentation().det()) for E in (M.ext(0, N), M.ext(1, N), M.tor(0, N), M.tor(1, N))
    ]
    assert orders == [6 * 18, 6, 6 * 18, 6] and M.ext(2, N).is_zero() and M.tor(2, N).is_zero()


@pytest.mark.parametrize("seed", range(2))
def test_ext_and_tor_of_finite_modules(seed):
    """Tor is symmetric, and for finite length both Euler characteristics vanish."""
    ring, random = GF(7)["x, y"], Random(seed)
    M, N = finite_module(ring, random, 1), finite_module(ring, random, 2)
    tor, ext = ([f(i, N).vector_space_dimension() for i in range(4)] for f in (M.tor, M.ext))
    assert tor == [N.tor(i, M).vector_space_dimension() for i in range(4)]
    assert (
        tor[0] and tor[0] + tor[2] == tor[1] and ext[0] + ext[2] == ext[1] and not ext[3] + tor[3]
    )
    D = PolynomialMatrix(ring, 0, 1).presented_module()
    assert M.ext(2, D).vector_space_dimension() == M.ext(2).vector_space_dimension() > 0


def test_ext_over_a_ring_without_finite_resolutions():
    k = module(QQ["x, y"].quotient(["x*y"], "x, y"), [["x"], ["y"]])
    assert [k.ext(i, k).vector_space_dimension() for i in range(4)] == [1, 2, 2, 2]


def test_maps_over_operators_are_solutions_within_the_bound():
    W = WeylAlgebra(QQ, "x, y")
    harmonic, functions = module(W, [["dx^2 + dy^2"]]), module(W, [["dx"], ["dy"]])
    assert [len(Hom(harmonic, functions).gens(order=1, degree=d)) for d in range(4)] == [1, 3, 5, 7]
    B = WeylAlgebra(QQ, "t", rational=True)
    H = Hom(module(B, [["t*dt^2 + 2*dt"]]), module(B, [["dt"]]))
    assert len(H.gens()) == 1 and len(H.gens(denominator="t")) == 2
    assert "up to order 1 and degree 2, over t; there may be more" in repr(H.gens(denominator="t"))
    S = OreAlgebra(QQ, "n", shifts={"S": "n"})
    assert len(Hom(module(S, [["(S - 1)^3"]]), module(S, [["S - 1"]])).gens(0, 5)) == 3


def test_maps_have_the_functions_of_the_algebra_as_coefficients():
    W = WeylAlgebra(QQ, "t", functions="sin(t)")
    maps = Hom(module(W, [["dt^2 + 4"]]), module(W, [["dt"]])).gens(order=0, degree=2)
    assert len(maps) == 2 and not any(W("dt^2 + 4").apply(str(f.matrix()[0, 0])) for f in maps)
    W = WeylAlgebra(QQ["k"].fraction_field(), "t", functions="exp(k*t)")
    (f,) = Hom(module(W, [["dt - k"]]), module(W, [["dt"]])).gens()
    assert f.matrix()[0, 0] == W("exp(k*t)")


def test_bad_arguments():
    M, L = module(QQ["x"], [["x"]]), module(WeylAlgebra(QQ, "t"), [["dt"]])
    with pytest.raises(TypeError, match="give no bound"):
        End(M).gens(degree=1)
    with pytest.raises(TypeError, match="only a vector space"):
        End(L).module()
    with pytest.raises(ValueError, match="not negative"):
        End(L).gens(order=-1)
    with pytest.raises(ValueError, match="must be invertible"):
        End(L).gens(denominator="t")
    with pytest.raises(NotImplementedError, match="limits.monomials"):
        End(L).gens(10**4, 10**4)
    with pytest.raises(TypeError, match="same ring"):
        M.tor(0, L)
    with pytest.raises(NotImplementedError, match="commutative"):
        L.ext(1, L)
    with pytest.raises(ObstructionError, match="needs an isomorphism"):
        End(M).zero().matrix_equivalence()


@pytest.mark.parametrize("ring", [ZZ["x"], QQ["x, y"], WeylAlgebra(QQ, "t")], ids=str)
def test_fitting_and_the_isomorphism_of_the_transposes(ring):
    random = Random(0)
    B = dense(ring, random, 1, 2, 1)
    A = hidden(B.block_sum(B[:, :1] ** 0), random, steps=0)
    M, N = A.stack(A[:1]).presented_module(), A.presented_module()
    f = N.simplification() * M.hom(N.gens())
    V, U, L, K, V_inverse, U_inverse = f.matrix_equivalence(check=False)
    (q, p), (m, n) = M.presentation().dimensions(), f.codomain().presentation().dimensions()
    assert V * L * U == K and V_inverse * V == 1 and U_inverse * U == 1
    assert L[:q, :p] == M.presentation() and K[-m:, p:] == f.codomain().presentation()
    assert U[:p, p:] == f.matrix() and L.dimensions() == (q + p + m + n, p + n)
    g = f.auslander_isomorphism()
    assert g.domain().hom(g.matrix(), g.codomain()) * g.inverse() == g.codomain().identity()
    assert g.inverse() * g == g.domain().identity()
    assert g.domain().projection(1).codomain() is M.auslander_transpose()
    assert g.domain().ngens() == m + p + q and g.codomain().ngens() == q + n + m


def test_corollary_4_for_the_curl():
    g = examples.curl(weyl=True).presented_module().stafford_reduction().auslander_isomorphism()
    h = g.cancellation(4, check=False)
    assert h.domain().rank() == 2 and h.domain().hom(h.matrix(), h.codomain()).is_isomorphism()
    assert max(f.degree() for f in h.matrix().list()) <= max(f.degree() for f in g.matrix().list())


def test_corollary_4_cancels_down_to_rank_two():
    f = OperatorMatrix([["dt", "-1", 0], ["t", "dt", "t"]]).presented_module().simplification()
    g = f.auslander_isomorphism()
    h = g.cancellation(g.domain().rank() - 2)
    assert h.domain().rank() == 2 and h.domain().hom(h.matrix(), h.codomain()).is_isomorphism()
    with pytest.raises(ValueError, match="rank at least two"):
        g.cancellation(g.domain().rank() - 1)
