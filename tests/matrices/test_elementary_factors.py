"""Planted products of elementary matrices, and planted Smith forms."""

from random import Random

import pytest
from sage.misc.misc_c import prod

from sage_rankfact import NotFoundError, ObstructionError, PolynomialMatrix
from sage_rankfact._sage_globals import GF, QQ, LaurentPolynomialRing, diagonal_matrix, matrix
from sage_rankfact.algorithms.elementary import patching


def planted(ring, n, count, random):
    A, low = matrix(ring, n, n, 1), -ring.gen().is_unit()
    for _ in range(count):
        terms = (prod(x ** random.randint(low, 1) for x in ring.gens()) for _ in range(2))
        f = sum(random.choice((1, -1, 2)) * term for term in terms)
        A.add_multiple_of_row(*random.sample(range(n), 2), f)
    return PolynomialMatrix(ring, A)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "ring, n, count",
    [
        (QQ["x"], 2, 6),
        (QQ["x"], 4, 10),
        (LaurentPolynomialRing(QQ, "x"), 2, 6),
        (LaurentPolynomialRing(GF(2), "x"), 30, 150),
        (QQ["x, y"], 2, 8),
        (QQ["x, y"], 3, 20),
        (GF(7)["x, y, z"], 4, 20),
        (LaurentPolynomialRing(QQ, "x, y"), 3, 8),
    ],
    ids=str,
)
def test_planted_products(ring, n, count, seed):
    A = planted(ring, n, count, Random(seed))
    A.rescale_row(0, -1)
    factors, D = A.elementary_factorization()
    assert all(len((E - 1).nonzero_positions()) == 1 and set(E.diagonal()) == {1} for E in factors)
    assert D.is_diagonal() and len(factors) <= 3 * count
    assert n > 4 or prod(factors) * D == A


@pytest.mark.parametrize(("ring", "seed"), [(QQ["x, y"], 3), (GF(7)["x, y, z"], 17)], ids=str)
def test_products_in_which_only_the_inverse_has_terms_to_cancel(ring, seed):
    assert len(factors_of(planted(ring, 3, 20, Random(seed)))) <= 60


def cohn(p, q, c=1):
    return matrix([[1 + c * p * q, -c * p * p, 0], [c * q * q, 1 - c * p * q, 0], [0, 0, 1]])


def factors_of(A, algorithm=None):
    factors, D = PolynomialMatrix(A).elementary_factorization(algorithm, check=False)
    assert all(len((E - 1).nonzero_positions()) == 1 and set(E.diagonal()) == {1} for E in factors)
    whole = D.plain_matrix()
    for E in reversed(factors):
        whole = E.plain_matrix() * whole
    assert D.is_diagonal() and whole == A
    return factors


@pytest.mark.parametrize(
    "ring", [QQ["x, y"], GF(2)["x, y, z"], LaurentPolynomialRing(GF(3), "x, y")], ids=str
)
def test_matrices_of_cohns_type_in_disguise(ring):
    (x, y), z, random = ring.gens()[:2], ring.gens()[-1], Random(1)
    t, turn = x * (y + z + 1), matrix(ring, [[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    for A in (
        cohn(x * x + x - 1, y + 1),
        cohn(x, y + 2, x) * cohn(y * y + 1, z - 1) * cohn(x + y, x * z - 1),
        cohn(x, y) * turn * cohn(y + 1, z - 1),
        planted(ring, 3, 4, random) * cohn(x, y + z * z) * planted(ring, 3, 4, random),
        matrix([[1 + t, x**3, 0], [(y + z + 1) ** 3, 1 - t + t * t, 0], [0, 0, 1]]),
    ):
        assert len(factors_of(A)) <= 60


def without_a_border(v, w):
    return 1 + matrix(3, 1, v) * matrix(1, 3, w)


GENERAL = {
    "Cohn": (QQ["x, y"], cohn),
    "curved": (QQ["x, y"], lambda x, y: cohn(x + 1, y - x * x, y)),
    "product": (GF(2)["x, y"], lambda x, y: cohn(x, y) * cohn(y + 1, x + 1)),
    "four elements": (GF(4, "a")["x, y"], lambda x, y: cohn(x + x.base_ring().gen(), y - x * x, y)),
    "three variables": (QQ["x, y, z"], lambda x, y, z: cohn(x + z, y, z)),
    "full": (GF(5)["x, y"], lambda x, y: without_a_border([x, y, y], [2 * y, -x, -x])),
    "row by row": (
        GF(5)["x, y, z"],
        lambda x, y, z: without_a_border([x, y, z], [y + z, z - x, -x - y]),
    ),
    "Laurent": (LaurentPolynomialRing(QQ, "x, y"), lambda x, y: cohn(x - 1, y - 1)),
    "partly Laurent": (
        LaurentPolynomialRing(QQ, "x")["y, z"],
        lambda y, z: cohn(z + z.base_ring().gen(), y),
    ),
}


@pytest.mark.parametrize("name", GENERAL)
def test_park_and_woodburn(name, monkeypatch):
    ring, make = GENERAL[name]
    found, local_word = [], patching._local_word
    monkeypatch.setattr(patching, "_local_word", lambda *a: found.append(a) or local_word(*a))
    factors_of(make(*ring.gens()), "general")
    assert found


@pytest.mark.parametrize("seed", range(12))
def test_local_words_at_every_prime(seed):
    """Over GF(2) many leading coefficients vanish, so each kind of local step is taken."""
    R, random = GF(2)["x, y"], Random(seed)
    x, y = R.gens()
    A = cohn(x + seed % 2, y + x * (seed % 3), (x + 1) ** (seed % 4))
    A = planted(R, 3, seed // 3, random).plain_matrix() * A
    for prime in ([], [x], [x + 1], [x * x + x + 1]):
        C, word = patching._local_word(A, y, [prime])
        assert len(C.nonzero_positions()) == 3
        for i, j, f in word:
            assert R(f.denominator()).degree(y) == 0 and R(f.denominator()) not in R.ideal(prime)
            C.add_multiple_of_column(j, i, f)
        assert C == A


def test_a_laurent_search_says_when_it_gives_up():
    x, y = LaurentPolynomialRing(QQ, "x, y").gens()
    with pytest.raises(NotFoundError, match="one more row"):
        PolynomialMatrix(cohn(x * x + x - 1, y * y + y + 1)[:2, :2]).elementary_factorization()


def test_what_has_no_factors():
    A = cohn(*QQ["x, y"].gens())[:2, :2]
    disguise = planted(A.base_ring(), 2, 3, Random(0))
    with pytest.raises(ObstructionError, match="leading term"):
        (disguise * A * disguise).elementary_factorization()
    with pytest.raises(ObstructionError, match="not invertible"):
        PolynomialMatrix([["x", 0], [0, 1]]).elementary_factorization()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "diagonal", [["1", "x*y + 1"], ["1", "x", "x*y"], ["y", "y", "0"]], ids=str
)
def test_planted_smith_forms(diagonal, seed):
    R, random, n = QQ["x, y"], Random(seed), len(diagonal)
    S = diagonal_matrix(R, list(map(R, diagonal))).dense_matrix()
    A = planted(R, n, 3, random) * S * planted(R, n, 3, random)
    D, U, V = A.smith_form()
    assert U * A * V == D == S and U.det().is_unit() and V.det().is_unit()


def test_a_fitting_ideal_is_in_the_way():
    with pytest.raises(ObstructionError, match="2 x 2 minors") as caught:
        PolynomialMatrix([[1, 0, 0], [0, "x", "y"]]).smith_form()
    assert caught.value.witness.dimension() == 0


def test_an_open_divisor_keeps_the_others():
    A = PolynomialMatrix(
        [
            ["x^2 - x*y", "y*z + z^2 + y + z", "-y*z - y"],
            ["x*y - y^2", "-x*z + y*z", "x^3 - x^2*y + x*y - y^2"],
            [0, "y + z", "-y"],
        ]
    )
    with pytest.raises(NotImplementedError, match="undecided") as caught:
        A.factorizations()
    assert [G * H for G, H in caught.value.found] == [A] * 8
