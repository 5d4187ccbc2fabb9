"""Rings that Singular lacks are converted, and answers come back in the user's ring."""

from itertools import product
from random import Random
from unittest import mock

import pytest

from sage_rankfact import ConstantMatrix, PolynomialMatrix, TransferMatrix, WeylAlgebra
from sage_rankfact._sage_globals import (
    GF,
    QQ,
    ZZ,
    AbelianGroup,
    AdditiveAbelianGroup,
    FunctionField,
    NumberField,
    QuadraticField,
    Zmod,
    matrix,
    next_prime,
)
from sage_rankfact.engine import singular
from sage_rankfact.engine.covers import cover_of

LARGE = next_prime(2**30)


def _square_root_field(p):
    line = GF(p)["t"]
    return GF(p**2, "w", modulus=line.gen() ** 2 - GF(p).multiplicative_generator())


def _elliptic_function_field():
    K = FunctionField(QQ, "a")
    return K.extension(K["b"]("b^2") - K.gen() ** 3 - 1, "b")


def _relative_field():
    K = QuadraticField(2, "r")
    return K.extension(K["t"]("t^2 + 1"), "i")


FIELDS = {
    "large prime": lambda: GF(LARGE),
    "large extension": lambda: _square_root_field(LARGE),
    "function field": lambda: FunctionField(QQ, "a"),
    "function field over GF(9)": lambda: FunctionField(GF(9, "w"), "a"),
    "algebraic functions": _elliptic_function_field,
    "complex parameters": lambda: QuadraticField(-1, "i")["a, b"].fraction_field(),
    "parameters over residues": lambda: Zmod(5)["a"].fraction_field(),
    "nested parameters": lambda: QQ["a"].fraction_field()["b"].fraction_field(),
    "parameters of a tower": lambda: ZZ["a"]["b"].fraction_field(),
    "parameters over a relative field": lambda: _relative_field()["a"].fraction_field(),
}


def _two_constants(K):
    """Return two constants that involve the generators of every level."""
    c, level = K(2), K
    while level is not level.base_ring() or level.gen() != 1:
        c += K(level.gen())
        if level is level.base_ring():
            break
        level = level.base_ring()
    return c, 1 / (c + 1)


@pytest.mark.parametrize("field", FIELDS)
def test_a_cover_is_an_isomorphism(field):
    K = FIELDS[field]()
    R, (a, b) = K["x, y"], _two_constants(K)
    cover, f, g = cover_of(R), a * R.gen(0) + b, b * R.gen(1) - a**2
    assert cover.down(cover.up(f) * cover.up(g) + cover.up(g)) == f * g + g


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.sampled(3)
def test_the_main_methods_over_each_field(field):
    K = FIELDS[field]()
    R, (a, b) = K["x, y"], _two_constants(K)
    x, y = R.gens()
    row = PolynomialMatrix(R, [[x - a, x * y + b, y**2]])
    U, V = row.unimodular_completion()
    assert (row * U).list() == [1, 0, 0] and (U * V).is_one() and U.base_ring() is R

    M = PolynomialMatrix(R, [[x - a], [y - b]]).presented_module()
    assert M.free_resolution().ranks() == [1, 2, 1] and M.dimension() == 0
    assert (M.rank(), M.grade(), M.vector_space_dimension()) == (0, 2, 1)
    assert PolynomialMatrix(R, [[x - a, y - b]]).report().verdict == "torsion-free"

    F = PolynomialMatrix(R, [[(x + a * y) * x, (x + a * y) * (y + b)]])
    d = F.gcd_of_minors()
    assert d * ~d.lc() == x + a * y and (F * F.syzygy_basis()).is_zero()


def test_factors_and_fractions_over_complex_parameters():
    K = FIELDS["complex parameters"]()
    F = PolynomialMatrix(K["x, y"], [["x^2 + a^2*y^2", "(x^2 + a^2*y^2)*x"]])
    assert sorted(G.det().degree() for G, _ in F.factorizations()) == [0, 1, 1, 2]
    P = TransferMatrix(K["s"].fraction_field(), [["b/(s + i*a)", "1/(s^2 + a^2)"]])
    D, N, _, _ = P.left_coprime_factorization()
    assert D * P == N and D.det().degree() == 2


def test_the_rank_problem_over_complex_parameters():
    M = ConstantMatrix([["I*a", 1], [1, "a"], ["I", 0]])
    D = [matrix.identity(3), matrix.diagonal([1, 2, 3])]
    u, v = M.rank_factorizations(D).an_element()
    assert D[0] * u * v[0, :] + D[1] * u * v[1, :] == M


def test_what_singular_cannot_do_in_a_large_characteristic_is_refused():
    R = GF(LARGE)["a"].fraction_field()["x"]
    with pytest.raises(NotImplementedError, match=r"parameters need a characteristic below 2\^29"):
        PolynomialMatrix(R, [["x/(a + 1)"], ["x^2 + a"]]).left_syzygies()
    with pytest.raises(NotImplementedError, match="operators over"):
        WeylAlgebra(_square_root_field(LARGE), "t")
    try:
        t, dt = WeylAlgebra(GF(LARGE), "t").gens()
    except NotImplementedError as error:
        assert "below 2^29" in str(error)
    else:
        assert dt * t - t * dt == 1


def _span(rows, scalars, width):
    span = {(scalars[0] * 0,) * width}
    for row in rows:
        span = {tuple(a + c * b for a, b in zip(v, row)) for v in span for c in scalars}
    return span


def _elements(algebra):
    basis = [algebra.monomial(g) for g in algebra.indices()]
    choices = product(algebra.base_ring(), repeat=len(basis))
    return [algebra.sum(c * b for c, b in zip(choice, basis)) for choice in choices]


FINITE_RINGS = {
    "Z/8": lambda: (R := Zmod(8), list(R)),
    "Z/12": lambda: (R := Zmod(12), list(R)),
    "GF(2)[C4]": lambda: (R := AbelianGroup([4]).algebra(GF(2)), _elements(R)),
    "Z/4[C2]": lambda: (R := AbelianGroup([2]).algebra(Zmod(4)), _elements(R)),
    "GF(2)[Z/2 + Z/2]": lambda: (R := AdditiveAbelianGroup([2, 2]).algebra(GF(2)), _elements(R)),
}


@pytest.mark.parametrize("ring", FINITE_RINGS)
def test_syzygies_and_normal_forms_by_enumeration(ring):
    (R, elements), random = FINITE_RINGS[ring](), Random(0)
    for _ in range(4):
        f, g = random.sample(elements, 2)
        A = ConstantMatrix(R, [[f], [g]])
        kernel = {(a, b) for a, b in product(elements, repeat=2) if not a * f + b * g}
        N = A.left_syzygies()
        assert _span([N[i : i + 1].list() for i in range(N.nrows())], elements, 2) == kernel
        forms = A.row_normal_form(ConstantMatrix(R, len(elements), 1, elements)).list()
        assert len(set(forms)) * len(_span([[f], [g]], elements, 1)) == len(elements)


@pytest.mark.parametrize("polynomial", ["t^2 + 5", "t^2 + 23", "t^3 + t^2 - 2*t + 8"])
def test_ideals_of_an_order_agree_with_pari(polynomial):
    K, random = NumberField(QQ["t"](polynomial), "w"), Random(0)
    order = K.ring_of_integers()

    def element():
        return order.sum(random.randint(-4, 4) * order(b) for b in order.basis())

    for _ in range(6):
        f, g, h = order(6), element(), element()
        A = ConstantMatrix(order, [[f], [g]])
        assert (not A.row_normal_form([[h]])) == (K(h) in K.ideal(f, g))
        assert A.has_left_inverse() == (K.ideal(f, g) == K.ideal(1))
        assert A.presented_module().rank() == 0 and A.left_syzygies().base_ring() is order


@pytest.mark.parametrize(
    "ring, relations, is_domain",
    [
        (ZZ["x, y"], ["x^2 + 5"], True),
        (ZZ["x, y"], ["2*x - 1", "y^2 - 3"], True),
        (ZZ["x, y"], ["3", "x^2 + 1"], True),
        (ZZ["x, y"], ["5", "x^2 + 1"], False),
        (ZZ["x, y"], ["2*x"], False),
        (ZZ["x, y"], ["4"], False),
        (ZZ["x, y"], ["x^2 - 2", "y^2 - 8"], False),
        (GF(3)["a"].fraction_field()["x, y"], ["x^2 - a", "y^2 - a - 1"], True),
        (GF(3)["a"].fraction_field()["x, y"], ["x^3 - a", "y^3 - a - 1"], False),
        (GF(2**20, "a")["x, y, z"], ["x^2 + a*y^3 + x", "z^2 - a*x"], True),
        (QQ["x, y"], ["x^2"], False),
    ],
)
def test_rank_needs_a_domain(ring, relations, is_domain):
    S = ring.quotient([ring(f) for f in relations])
    M = PolynomialMatrix(S, [[S.gen(0), 1], [S.gen(0) * S.gen(1), S.gen(1)]]).presented_module()
    if is_domain:
        assert M.rank() == 1
    else:
        with pytest.raises(TypeError, match="without zero divisors"):
            M.rank()


@pytest.mark.parametrize("field", [name for name in FIELDS if "large" not in name])
def test_exceptional_parameters_over_each_field(field):
    if field == "algebraic functions":
        with pytest.raises(NotImplementedError, match="parameters are analysed in rational"):
            PolynomialMatrix(FIELDS[field]()["d"], [["d + a", "d + 1"]]).exceptional_parameters()
        return
    A = PolynomialMatrix(FIELDS[field]()["d, z"], [["d + a", "(d + 1)*z"]])
    assert [str(I.gens()[0]) for I in A.exceptional_parameters()] in (["a - 1"], ["a + 4"])


def test_modules_over_the_integers_with_a_relation_of_one_term():
    """Singular's ``modulo`` damages its memory on these, so it must not be called."""
    R = ZZ["x"]
    M = PolynomialMatrix(R, [[4, 0], [-1, 1], ["6*x - 1", 0], [0, "6*x - 1"]]).presented_module()
    with mock.patch.object(singular, "call", wraps=singular.call) as call:
        assert M([-1, 0]).annihilator().list() == [1]
    assert "modulo" not in {arguments[0] for arguments, _ in call.call_args_list}
