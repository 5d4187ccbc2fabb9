"""Block decompositions and Serre reduction, against the literature and planted answers."""

from random import Random

import pytest
from parts_helpers import SYSTEMS, assert_equivalent, dense, diagonal, hidden, system
from sage.rings.number_field.number_field import QuadraticField

from sage_rankfact import (
    NotFoundError,
    ObstructionError,
    OperatorMatrix,
    PolynomialMatrix,
    WeylAlgebra,
    examples,
)
from sage_rankfact._sage_globals import GF, QQ, ZZ

PLANE, SPACE, LINE = QQ["x, y"], QQ["x, y, z"], WeylAlgebra(QQ, "t")


def blocks_of(A, **options):
    V, U, blocks = A.block_decomposition(check=False, **options)
    assert diagonal(blocks) == V * A * U and V.has_left_inverse() and U.has_left_inverse()
    return list(blocks)


def shapes(blocks):
    """Return the shapes of the blocks that are neither units nor empty."""
    return sorted(B.dimensions() for B in blocks if B and B != 1)


@pytest.mark.parametrize("name", ["dirac", "tank_dubois"])
@pytest.mark.parametrize("algorithm", [None, "general"])
def test_the_blocks_of_the_sources(name, algorithm):
    blocks = blocks_of(system(name), degree=0, algorithm=algorithm)
    assert list(map(list, shapes(blocks))) == SYSTEMS[name]["blocks"]
    assert sum(len(f.monomials()) for B in blocks for f in B.list()) <= {"dirac": 16}.get(name, 5)


def test_the_examples_are_those_of_the_sources():
    assert examples.dirac() == system("dirac") and examples.water_tank() == system("tank_dubois")
    assert examples.string_with_mass() == system("string_mass")


def test_a_free_function_and_a_unit_are_blocks():
    blocks = blocks_of(system("pommaret_janet_6x4"))
    assert [B.dimensions() for B in blocks] == [(1, 1), (2, 1), (3, 1), (0, 1)]
    assert [B.dimensions() for B in blocks_of(PolynomialMatrix(PLANE, 1, 1))] == [(0, 1), (1, 0)]


@pytest.mark.parametrize("ring", [SPACE, GF(5)["x, y, z"], WeylAlgebra(QQ, "x, y")], ids=str)
@pytest.mark.parametrize("steps", [0, 1])
@pytest.mark.sampled(3)
def test_planted_sums(ring, steps):
    random = Random(steps)
    middle = (1, 2, 2) if ring.is_commutative() else (2, 2, 1)  # a row of operators would be flat
    planted = [dense(ring, random, *shape) for shape in [(1, 1, 2), middle, (1, 1, 1)]]
    found = blocks_of(hidden(diagonal(planted), random, steps), degree=1)
    assert shapes(found) == shapes(planted)
    if ring.is_commutative():
        ideals = [{ring.ideal(B.list()).groebner_basis()[0] for B in Bs} for Bs in (found, planted)]
        assert ideals[0] == ideals[1]


def test_equal_summands():
    random = Random(1)
    B = dense(SPACE, random, 2, 2, 1)
    found = blocks_of(hidden(B.block_sum(B), random, steps=0), degree=0)
    assert [(C.det() / B.det()).numerator().degree() for C in found] == [0, 0]


@pytest.mark.parametrize("ring", [PLANE, LINE], ids=str)
def test_the_general_search_solves_for_an_idempotent(ring):
    x, y = ring.gens()
    cls = type(dense(ring, Random(0), 1, 1, 0))
    A = cls(ring, [[x**2 + 1, 0], [0, y**2]]) * cls(ring, [[1 + x, 2 + x], [1, 1]])
    with pytest.raises(NotFoundError, match="up to degree 0"):
        A.block_decomposition(degree=0, algorithm="general")
    assert shapes(blocks_of(A, degree=1, algorithm="general")) == [(1, 1), (1, 1)]


@pytest.mark.parametrize("f", ["sin(t)", "a(t)", "sqrt(t)", "1/(t^2 + 1)"])
def test_blocks_with_functions_as_coefficients(f):
    A = OperatorMatrix([["dt", f], [f, "dt"]])
    planted = {A.base_ring()(f"dt {sign} {f}") for sign in "+-"}
    assert {~B[0, 0].coefficients()[0] * B[0, 0] for B in blocks_of(A)} == planted


def test_fractions_do_not_hide_planted_blocks():
    ring, random = WeylAlgebra(QQ, "t", rational=True), Random(3)
    planted = OperatorMatrix(ring, [["dt^2 + t", 0], [0, "t*dt^2 + dt + 1"]])
    assert [B[0, 0].degree() for B in blocks_of(hidden(planted, random))] == [2, 2]


@pytest.mark.parametrize("factor", ["1", "t^2 - 2"])
def test_a_change_of_unknowns_with_poles_is_undone(factor):
    ring = WeylAlgebra(QQ, "t", rational=True)
    T = OperatorMatrix(ring, [["t", 1], [2, "t"]])
    A = ring(factor) * T.left_inverse() * OperatorMatrix(ring, [["dt - t^5", 0], [0, "dt"]]) * T
    assert [B[0, 0].degree() for B in blocks_of(A, degree=1)] == [1, 1]


@pytest.mark.long
def test_the_sphere_is_combed_over_the_complex_numbers():
    ring = QuadraticField(-1, "i")["x, y, z"].quotient(["x^2 + y^2 + z^2 - 1"], "x, y, z")
    blocks = blocks_of(PolynomialMatrix(ring, [["x", "y", "z"]]), degree=0)
    assert [B.dimensions() for B in blocks] == [(1, 1), (0, 1), (0, 1)]


def test_units_are_spent_on_comaximal_factors():
    assert blocks_of(PolynomialMatrix([[1, "d"], [0, "d^2 - d"]])) in (
        [PolynomialMatrix([[f]]) for f in order] for order in (["d", "d - 1"], ["d - 1", "d"])
    )
    assert shapes(blocks_of(OperatorMatrix([["dt", -1], [-1, "dt"]]))) == [(1, 1), (1, 1)]


def test_a_completion_splits_a_flat_system():
    A = PolynomialMatrix(PLANE, [["x^3", "1 + x^2*y^3", "y^4"]])
    assert [B.dimensions() for B in blocks_of(A, degree=0)] == [(1, 1), (0, 1), (0, 1)]


@pytest.mark.parametrize("rows", [[["x", "y"]], [["x", "y"], [0, "x"]], [["x^2 - x"]]])
def test_no_decomposition(rows):
    with pytest.raises(NotFoundError, match="no decomposition was found"):
        PolynomialMatrix(PLANE, rows).block_decomposition()


def test_bad_arguments():
    with pytest.raises(NotImplementedError, match="field of constants"):
        PolynomialMatrix(ZZ["x"], [["x", 2]]).block_decomposition()
    with pytest.raises(ValueError, match="not negative"):
        examples.water_tank().block_decomposition(degree=-1)
    A = OperatorMatrix(LINE, [["dt", 0, 0], [0, "dt", 0]])
    with pytest.raises(ValueError, match="as many rows"):
        A.serre_reduction([1])
    with pytest.raises(ObstructionError, match="no cyclic vector"):
        A.serre_reduction([1, 1])


@pytest.mark.parametrize(
    "name, algorithm, rows",
    [
        ("string_mass", None, 1),
        ("stirred_tank", "general", 1),
        pytest.param("transmission_line", None, 1, marks=pytest.mark.long),
        ("oseen_3d", None, 4),
    ],
)
def test_serre_reduction_of_the_literature(name, algorithm, rows):
    found = (A := system(name)).serre_reduction(algorithm=algorithm, check=False)
    assert found.B.nrows() == rows and found.is_least
    assert_equivalent(A, *found)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sampled(2)
def test_planted_equations(seed):
    ring, random, rows = [QQ, GF(101)][seed % 2]["x, y, z"], Random(seed), 1 + seed // 2
    B = dense(ring, random, rows, 3, 1, is_graded=True)
    A = hidden(B.block_sum(PolynomialMatrix(ring, 2, 2, 1)), random)
    found = A.stack(A[:1] * ring.gen()).serre_reduction(check=False)
    assert found.B.dimensions() == (rows, 3) and found.is_least
    assert_equivalent(A, *found)


def test_the_least_number_is_claimed_only_if_proved():
    apart = PolynomialMatrix(PLANE, [["x", "y", 0, 0], [0, 0, "x - 1", "y"]]).serre_reduction()
    assert (apart.B.nrows(), apart.is_least) == (1, True)
    flat = PolynomialMatrix(PLANE, [["x", "1 + x*y"]])
    assert flat.serre_reduction().B.nrows() == 0
    proposed = flat.serre_reduction(["x"])
    assert (proposed.B.nrows(), proposed.is_least) == (1, False) and "not proved" in repr(proposed)
    assert OperatorMatrix([["dx"], ["dy"]]).serre_reduction().is_least


def test_a_proposed_vector_need_not_have_a_unit():
    A = PolynomialMatrix(PLANE, [["x - 1", "y", 0, 0], [0, 0, "x - 2", "y"]])
    found = A.serre_reduction(cyclic_vector=["x", "x + y"], check=False)
    assert found.B.nrows() == 1
    assert_equivalent(A, *found)


def test_the_vector_of_magnetostatics_is_judged_at_once():
    A = system("magnetostatics")
    with pytest.raises(NotFoundError, match="the vector is cyclic"):
        A.serre_reduction([0, "x*z", 1])
    with pytest.raises(ObstructionError, match="no cyclic vector"):
        A.serre_reduction([0, 0, 1])


@pytest.mark.parametrize(
    "rows, count", [([["dt", 0], [0, "dt"]], 1), ([["dx", 0], ["dy", "dx"], [0, "dy"]], 2)]
)
def test_a_torsion_module_loses_equations_with_its_unknowns(rows, count):
    found = (A := OperatorMatrix(rows)).serre_reduction(check=False)
    assert found.B.nrows() == count and found.is_least
    assert_equivalent(A, *found)


@pytest.mark.long
def test_corollary_2_for_the_stokes_equations():
    A = OperatorMatrix([["dx^2 + dy^2", 0, "dx"], [0, "dx^2 + dy^2", "dy"], ["dx", "dy", 0]])
    assert A.fewest_generators(few_relations=True).B.dimensions() == (2, 2)


def test_corollary_2_bounds_the_relations():
    random = Random(2)
    A = OperatorMatrix(
        LINE, [["dt", 1, 0, 0], [0, "t", "dt", 0], [0, 0, "t*dt", "t"], ["t", 0, 0, "dt"]]
    )
    A = hidden(A, random, steps=0)
    found = A.fewest_generators(few_relations=True)
    assert found.B.nrows() <= 2 and found.B.ncols() <= 2
