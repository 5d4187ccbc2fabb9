"""Rank, kernels, solutions, inverses, normal forms and submodules, over every kind of ring."""

from functools import reduce
from itertools import product
from random import Random

import pytest
from inherited_checks import agree, minors, vector_over
from ring_kinds import KINDS, class_for, random_entry, random_matrix_of, ring_of
from sage.modules.module import Module

from sage_rankfact import ConstantMatrix, ObstructionError, OperatorMatrix, PolynomialMatrix
from sage_rankfact._sage_globals import (
    GF,
    QQ,
    ZZ,
    LaurentPolynomialRing,
    dumps,
    latex,
    loads,
    matrix,
    vector,
)
from sage_rankfact.engine.backends import rows_of
from sage_rankfact.rings.parsing import generators_of
from sage_rankfact.rings.structure import is_domain, is_field

QUICK = ["integers", "one variable", "two variables", "zero divisors", "one Laurent variable"]
QUICK += ["Weyl", "fractions in one variable"]
every_kind = pytest.mark.parametrize(
    "kind", [pytest.param(k, marks=[] if k in QUICK else pytest.mark.long) for k in KINDS]
)


def invertible_pair(kind, random):
    """Return a product of two triangular matrices, and its inverse."""
    ring, cls = ring_of(kind), class_for(kind)
    f, g = (random_entry(ring, random) for _ in "fg")
    return (
        cls(ring, [[1, f], [0, 1]]) * cls(ring, [[1, 0], [g, 1]]),
        cls(ring, [[1, 0], [-g, 1]]) * cls(ring, [[1, -f], [0, 1]]),
    )


def planted(kind, random):
    """Return a matrix of rank one, a row that it kills and a column that it kills."""
    (U, U_inverse), (V, V_inverse) = invertible_pair(kind, random), invertible_pair(kind, random)
    return U[:, :1] * V[:1, :], U_inverse[1], V_inverse.column(1)


@every_kind
def test_rank_and_kernels(kind):
    A, row, column = planted(kind, Random(1))
    assert not A.left_kernel_matrix() * A and not A * A.right_kernel_matrix().T
    assert (
        A.kernel() == A.left_kernel() == A.parent().change_ring(A.base_ring())([row, row]).image()
    )
    assert column in A.right_kernel() and A.right_kernel() != (0 * A).right_kernel()
    assert isinstance(A.left_kernel_matrix(), class_for(kind))
    if not is_domain(A.base_ring()):
        for method in (A.rank, A.nullity, A.is_singular, A.pivots):
            with pytest.raises(TypeError, match="zero divisors.*fitting_ideals"):
                method()
        return
    assert A.rank() == A.nullity() == A.right_nullity() == A.right_kernel().rank() == 1
    assert A.is_singular() and A.augment(A).right_nullity() == 3
    assert A.pivots() == (0 if A[:, 0] else 1,) and A.pivot_rows() == (0 if A[0, :] else 1,)
    assert sorted(A.pivots() + A.nonpivots()) == [0, 1]


@every_kind
@pytest.mark.parametrize("q, p", [(0, 0), (0, 2), (2, 0), (1, 2)])
def test_zero_matrices(kind, q, p):
    ring = ring_of(kind)
    A = class_for(kind)(ring, q, p)
    assert A.left_kernel_matrix().dimensions() == (q, q) and A.left_kernel_matrix().is_unimodular()
    assert A.right_kernel_matrix().dimensions() == (p, p) and A.right_kernel().degree() == p
    assert not A.row_module().gens() and A.column_module().degree() == q
    assert not is_domain(ring) or A.rank() == 0
    for extend in (True, False):
        assert len(A.solve_right([0] * q, extend=extend)) == p
        assert A.solve_left(A, extend=extend).dimensions() == (q, q)
    if p == q:
        assert A.is_invertible() and A.is_nilpotent() and ~A == A == A.inverse_of_unit()


@every_kind
def test_solutions(kind):
    random, ring = Random(2), ring_of(kind)
    A, X = random_matrix_of(kind, random, 1, 2), random_matrix_of(kind, random, 2, 2)
    for extend in (False, True):
        Y, y = A.solve_right(A * X, extend=extend), A.solve_right(A * X[0], extend=extend)
        Z, z = A.T.solve_left(X * A.T, extend=extend), A.T.solve_left(X[0] * A.T, extend=extend)
        assert A * Y == A * X and A * y == A * X[0] and Z * A.T == X * A.T and z * A.T == X[0] * A.T
        assert extend or all(W.base_ring() == ring for W in (Y, y, Z, z))
    A, row, _ = planted(kind, random)
    for extend in (False, True):
        with pytest.raises(ValueError, match="no solution"):
            A.solve_right(A**0, extend=extend)
    with pytest.raises(ValueError, match="2 rows"):
        A.solve_right([1, 2, 3])


@every_kind
def test_inverses(kind):
    U, V = invertible_pair(kind, Random(3))
    assert U.is_invertible() and U.is_unit() and U.is_unimodular()
    assert ~U == U**-1 == U.inverse() == V and agree(U.inverse_of_unit(), V) and U**-2 == V * V
    assert U.inverse_of_unit().base_ring() == U.base_ring()
    assert U.T / V == U.T * U and (U * V[:, :1]).is_unimodular()
    N = U[:, :1] * V[1:, :]
    assert N.is_nilpotent() and not U.is_nilpotent() and not (U[:, :1] * V[:1, :]).is_nilpotent()
    assert not N.is_invertible() and not N.is_unimodular() and not U[:1].is_invertible()
    for method in (N.inverse, N.inverse_of_unit, U[:1].inverse):
        with pytest.raises(ObstructionError) as caught:
            method()
        assert isinstance(caught.value, ZeroDivisionError)


def test_solutions_stay_inside_the_ring_when_asked():
    for A in ConstantMatrix([[2, 4]]), PolynomialMatrix([["x"]]), PolynomialMatrix([["x", "y"]]):
        assert A * A.solve_right(vector([1])) == vector([1])
        with pytest.raises(ObstructionError):
            A.solve_right(vector([1]), extend=False)
    A = ConstantMatrix([[2, 3]])
    assert A * A.solve_right([1], extend=False) == vector([1])
    assert A.solve_right(vector(QQ["x, y"], ["x"])).base_ring() is QQ["x, y"].fraction_field()
    with pytest.raises(ObstructionError):
        OperatorMatrix([["dx"]]).solve_right(["x*dx"])
    circle = PolynomialMatrix(ring_of("circle"), [["x"]])
    assert circle * circle.solve_right([1]) == vector([1]) and circle * ~circle == 1


def test_units_and_nilpotents_that_are_not_constants():
    R = QQ["x, y"]
    A = PolynomialMatrix(R.quotient(R("x^3"), "x, y"), [["1 + x*y", 0], ["y", 1]])
    assert A.is_invertible() and A * ~A == 1 and (A - 1).is_nilpotent()
    assert not PolynomialMatrix(ring_of("zero divisors"), [["x"]]).is_nilpotent()
    assert ConstantMatrix([[1, 0, 1], [0, 1, 1]]).is_unimodular()
    assert not ConstantMatrix([[1, 0, 2], [0, 1, 1]]).is_unimodular()


def same_up_to_a_unit(f, g):
    f, g = (h.polynomial_construction()[0] for h in (f, g))
    return f.monic() == g.monic() if f and g else f == g


@pytest.mark.parametrize("K", [QQ, GF(3)])
@pytest.mark.parametrize("q, p", [(0, 0), (0, 2), (2, 0), (1, 1), (2, 3), (3, 2), (3, 3)])
def test_normal_forms_over_one_laurent_variable(K, q, p):
    R, random = LaurentPolynomialRing(K, "t"), Random(q + 5 * p)
    t = R.gen()

    def sample(q, p):
        entries = [random_entry(R, random, 2) * t ** -random.randint(0, 2) for _ in range(q * p)]
        return PolynomialMatrix(R, q, p, entries)

    for A in (sample(q, p) * (t - 2), sample(q, 1) * sample(1, p), 0 * sample(q, p)):
        D, U, V = A.smith_form()
        assert U * A * V == D and all(i == j for i, j in D.nonzero_positions())
        assert U.det().is_unit() and V.det().is_unit() and A.smith_form(transformation=False) == D
        total = R.one()
        for k, d in enumerate(A.elementary_divisors(), 1):
            total, common = total * d, reduce(lambda f, g: f.gcd(g), minors(rows_of(A), k))
            assert same_up_to_a_unit(total, common)
        H, W = A.hermite_form(transformation=True)
        assert W * A == H == A.echelon_form() and W.det().is_unit()
        assert (t * U * A).hermite_form() == H
        assert A.hermite_form(include_zero_rows=False).nrows() == A.rank()
        assert A.left_kernel_matrix().nrows() == q - A.rank()


@every_kind
@pytest.mark.parametrize("side", ["left", "right"])
def test_submodules(kind, side):
    random, ring = Random(4), ring_of(kind)
    U, V = invertible_pair(kind, random)
    f = [ring(2), *generators_of(ring).values()][-1] + 3 * bool(generators_of(ring))
    if side == "left":
        span, first, second, mixed = (lambda A: A.row_module()), U[:1], U[1:], V * U * U
        multiple = f * first
    else:
        span, first, second, mixed = (lambda A: A.column_module()), U[:, :1], U[:, 1:], U * V * V
        multiple = first * f
    M, N, whole, smaller = span(first), span(second), span(mixed), span(multiple)
    assert isinstance(M, Module) and M.degree() == 2 and M.base_ring() == ring
    assert vector_over(ring, multiple.list()) in M and vector_over(ring, second.list()) not in M
    assert M != N and whole == M + N and hash(M + N) == hash(whole) and sum([M, N]) == whole
    assert whole > M and whole >= N and not M <= N and M.is_submodule(whole)
    assert not M.intersection(N).gens() and whole.intersection(M) == M
    assert (smaller + N).intersection(M) == smaller and smaller <= M
    assert (smaller == M) == (multiple.is_unimodular() or is_field(ring))
    F = M.ambient_module()
    assert whole == F and whole == F and F != M and M < F and F > M and F.is_submodule(whole)
    assert whole == F + M
    assert loads(dumps(M)) == M and repr(loads(dumps(M))) == repr(M) and latex(M)
    assert M.coordinate_vector(M.basis()[0]).list() == [1]


def test_submodules_against_enumeration():
    R = GF(2)["x, y"]
    S = R.quotient([R("x^2"), R("x*y"), R("y^2")], "x, y")
    elements = [a + b * S.gen(0) + c * S.gen(1) for a, b, c in product([0, 1], repeat=3)]
    pairs, random = list(product(elements, repeat=2)), Random(5)

    def key(v):  # Sage may hand back an equal ring with other names
        return tuple(f.lift() for f in v)

    def members(M):
        return {key(v) for v in pairs if list(v) in M}

    def combinations_of(A):
        return {key((matrix(S, [v]) * A).list()) for v in pairs}

    for _ in range(3):
        A, B = (PolynomialMatrix(S, [random.choice(pairs[:32]) for _ in "ab"]) for _ in "AB")
        M, N = A.row_module(), B.row_module()
        assert members(M) == combinations_of(A)
        assert members(M.intersection(N)) == combinations_of(A) & combinations_of(B)
        assert members(A.left_kernel()) == {key(v) for v in pairs if not matrix(S, [v]) * A}


def test_saving_after_sage_has_asked_a_singular_process():
    R = QQ["x, y"]
    A = PolynomialMatrix(R.quotient(R("x^2 + y^2 - 2"), "x, y"), [["x", "y"]])
    assert A[0, 0] in A.base_ring().ideal(A.list())
    assert loads(dumps(A)) == A


def test_determinants_ignore_the_ring_of_a_singular_process():
    R = ring_of("over a function field")
    (x, y), a = R.gens(), R.base_ring().gen()
    points = [x, y, x + a, 3 * y + 5]
    expected = R.prod(g - f for i, f in enumerate(points) for g in points[i + 1 :])
    for _ in range(2):
        A = PolynomialMatrix(R, 4, 4, lambda i, j: points[i] ** j)
        assert A.det() == expected and A.minors(4) == [expected] and not A.is_invertible()
        R._singular_().parent().ring(3, "(a, x, y)")


def test_sides_of_submodules():
    x, d = (OperatorMatrix(ring_of("Weyl"), [[f]]) for f in ("t", "dt"))
    left, right = x.row_module().intersection(d.image()), x.column_module()
    assert ["t^2*dt"] in left and ["dt*t^2"] not in left
    right = right.intersection(d.column_module())
    assert ["dt*t^2"] in right and ["t^2*dt"] not in right and left != right
    with pytest.raises(TypeError, match="left submodule"):
        left + right


def test_every_method_of_a_submodule_is_right_or_refused():
    R = QQ["x, y"]
    M = PolynomialMatrix(R, [["x", "y"], ["x^2", "x*y"], [0, 0]]).row_module()
    assert M.ngens() == 2 and M.rank() == M.dimension() == 1 and M.matrix().nrows() == 2
    assert M.span(M.basis()) == M and M.basis_matrix().nrows() == 1 and M.an_element() in M
    assert all(v in M for v in M.some_elements()) and 0 in M and "x" not in M and [1] not in M
    assert M.submodule([["x*y", "y^2"]]) < M and M.zero_submodule().is_zero()
    assert M.change_ring(R.fraction_field()).dimension() == 1
    with pytest.raises(TypeError, match="not in the submodule"):
        M([1, 0])
    with pytest.raises(ObstructionError):
        PolynomialMatrix(R, [["x"], ["y"]]).row_module().basis()
    if hasattr(M, "free_resolution"):
        assert M.free_resolution().differential(1).matrix().rank() == 1
    checked = """ambient_module basis basis_matrix change_ring coordinate_vector coordinates degree
        dimension free_resolution gen generators_matrix gens graded_free_resolution intersection
        is_sparse is_submodule is_zero matrix ngens rank some_elements span submodule zero
        zero_submodule zero_vector"""
    of_any_parent = {*dir(ZZ.Hom(ZZ).parent()), *dir(Module), "CartesianProduct", "Element"}
    of_any_parent |= {"cartesian_product", "is_parent_of", "an_element", "sum", "summation"}
    of_any_parent |= {"summation_from_element_class_add", "is_empty"}
    for name in sorted(set(dir(M)) - set(checked.split()) - of_any_parent):
        if name[0] != "_":
            with pytest.raises(NotImplementedError, match="presented_module"):
                getattr(M, name)()
