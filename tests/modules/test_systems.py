"""Linear systems: the papers' facts, Singular's control.lib, and the classics."""

from itertools import product
from random import Random

import pytest
from paper_systems import SYSTEMS, reader
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from system_helpers import random_system, same_rows, singular_control

from sage_rankfact import (
    LocalizedRing,
    ObstructionError,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    WeylAlgebra,
    examples,
    linear_system,
)


def assert_consistent(A):
    """Check the parametrizations or the autonomous elements by their definitions."""
    M, elements = A.presented_module(), A.autonomous_elements()
    assert M.is_torsion_free() == (not elements)
    if elements:
        closure = A
        for element, equations in elements:
            assert A.row_normal_form(element) and equations
            assert not A.row_normal_form(equations * element)
            closure = closure.stack(element)
        assert closure.presented_module().is_torsion_free()
        with pytest.raises(ObstructionError, match="torsion element") as caught:
            A.minimal_parametrization()
        assert caught.value.witness and caught.value.witness.is_torsion()
        return
    chain = A.parametrizations()
    assert chain[0] == A.parametrization() and (len(chain) == 1 or M.is_reflexive())
    for B, Q in zip([A, *chain], chain):
        assert same_rows(Q.left_syzygies(), B)
    Q = A.minimal_parametrization()
    assert Q.ncols() == M.rank() and same_rows(Q.left_syzygies(), A)


@pytest.mark.parametrize("name", SYSTEMS)
def test_facts_of_the_papers(name):
    example = SYSTEMS[name]
    read, facts = reader(example), example["facts"]
    A = read(example["matrix"])
    M = A.presented_module()
    assert M.rank() == facts.get("module_rank", A.ncols() - facts.get("rank", A.rank()))
    for flag in ("torsion_free", "reflexive", "projective", "free"):
        assert flag not in facts or getattr(M, "is_" + flag)() == facts[flag]
    assert_consistent(A)
    for key in {"right_kernel", "parametrization"} & set(facts):
        K, N = read(facts[key]), A.right_syzygies()
        assert not K.column_normal_form(N) and not N.column_normal_form(K)
    if "left_kernel" in facts:
        assert same_rows(A.left_syzygies(), read(facts["left_kernel"]))
    if "closure" in facts:
        assert same_rows((M / M.torsion_submodule()).presentation(), read(facts["closure"]))
    if "free_modulo_torsion" in facts:
        assert (M / M.torsion_submodule()).is_free() == facts["free_modulo_torsion"]
    if "torsion" in facts:
        element = M(read(facts["torsion"]["generator"]))
        assert same_rows(element.annihilator(), read([[facts["torsion"]["annihilator"]]]))
    if "minors_ideal" in facts:
        assert M.fitting_ideal(M.rank()) == A.base_ring().ideal(
            read([facts["minors_ideal"]]).list()
        )
    if "morphism" in example:
        target = read(example["target"]).presented_module()
        assert M.hom(read(example["morphism"]), target).is_injective()


@pytest.mark.parametrize(
    "name, system",
    [
        ("fq_4", examples.flat_delay_system),
        ("fq_5", examples.neutral_delay_system),
        ("fq_8", examples.delayed_integrator),
        ("fq_9", examples.flexible_rod),
        ("qr_2", examples.contact_transformations),
        ("qr_3", examples.twisted_divergence),
        ("qr_7", lambda: examples.curl(weyl=True)),
        ("qr_10", examples.time_varying_pair),
    ],
)
def test_the_named_systems_are_those_of_the_papers(name, system):
    assert same_rows(system(), reader(SYSTEMS[name])(SYSTEMS[name]["matrix"]))


@pytest.mark.parametrize(
    "system, level",
    [
        (examples.cauchy_riemann, 1),
        (examples.curl, 2),
        (examples.divergence, 3),
        (examples.flexible_rod, 1),
        (examples.wind_tunnel, 2),
        (examples.linearized_einstein, 1),
        (lambda: examples.maxwell(sources=True), 3),
        (lambda: examples.stokes(2), 1),
    ],
)
def test_classics_agree_with_singular(system, level):
    A = system()
    assert A._analysis().first_obstruction == level == singular_control(A)
    assert_consistent(A)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.sampled(9)
def test_random_systems_agree_with_singular(seed):
    random = Random(seed)
    ring = random.choice([QQ, GF(7)])[random.choice(["a, b", "a, b, c"])]
    q, p = random.choice([(1, 2), (1, 3), (2, 3), (2, 4), (3, 3)])
    A = random_system(ring, q, p, random, degree=2)
    if seed % 3 == 0:
        A = random_system(ring, q + seed % 2, q, random) * A
    analysis = A._analysis()
    assert analysis.first_obstruction == singular_control(A) == analysis.dual.first_ext(1)
    assert_consistent(A)
    M = A.presented_module()
    assert A.obstruction_ideal().radical() == M.fitting_ideal(M.rank()).radical()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "algebra",
    [
        lambda: WeylAlgebra(QQ, "t"),
        lambda: WeylAlgebra(QQ, 2),
        lambda: WeylAlgebra(QQ, "t", rational=True),
        lambda: OreAlgebra(QQ, "n", shifts={"S": "n"}),
    ],
)
@pytest.mark.sampled(9)
def test_random_operator_systems(algebra, seed):
    W, random = algebra(), Random(seed)
    x, d = W.gen(0), W.gen(W.ngens() // 2)
    A = random_system(W, 1, 2, random) + OperatorMatrix([[d, x]])
    assert_consistent((d + x) * A if seed % 2 else A)
    assert seed % 2 == 0 or ((d + x) * A).autonomous_elements()


def test_a_parametrization_gives_solutions():
    A = examples.contact_transformations()
    solution = A.parametrization().apply(["x1^3*x2^2*x3 + x2^5"])
    assert solution and not A.apply(solution)


def test_inverting_the_obstruction_makes_a_system_flat():
    A = examples.wind_tunnel()
    R = A.base_ring()
    assert A.obstruction_ideal() == R.ideal(R("delta"), R("d + a"))
    for g in A.obstruction_ideal().gens():
        assert A.change_ring(LocalizedRing(R, g)).presented_module().is_free()
    assert not A.change_ring(LocalizedRing(R, "d")).presented_module().is_projective()
    assert examples.two_pendula().obstruction_ideal() == examples.two_pendula().base_ring().ideal(1)


def test_the_obstruction_of_a_time_varying_delay_system():
    W = OreAlgebra(QQ, "t", {"d": "t"}, delays={"delta": "t"})
    A = linear_system(W, "x, u", ["d*x = t*delta*u"])
    assert A.report().verdict == "torsion-free"
    assert [str(g) for g in A.obstruction_ideal().gens()] == ["delta"]
    with pytest.raises(ValueError, match="commute"):
        A.obstruction_ideal("t, d")


def conditions(A):
    return {", ".join(map(str, I.gens())) for I in A.exceptional_parameters()}


def test_exceptional_parameters_of_the_classics():
    pendula = examples.two_pendula()
    assert conditions(pendula) == {"m1", "m2", "g", "L1", "L2", "L1 - L2"}
    assert conditions(examples.wind_tunnel()) == {"a", "k", "omega"}
    K = pendula.base_ring().base_ring()
    equal = pendula.apply_map(lambda f: f.map_coefficients(lambda c: c.subs(L2=K("L1"))))
    assert equal.autonomous_elements() and not pendula.autonomous_elements()


@pytest.mark.parametrize("rational", [False, True])
def test_exceptional_parameters_of_operators(rational):
    W = WeylAlgebra(QQ["a"].fraction_field(), "t", rational=rational)
    assert "a - 1" in conditions(OperatorMatrix(W, [["dt - t", "dt - a*t"]]))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.sampled(3)
def test_the_verdict_holds_off_the_exceptional_parameters(seed):
    random = Random(seed)
    P = QQ["a, b, d, s" if seed % 2 else "a, b, d"]
    A = random_system(P, *random.choice([(1, 2), (2, 3), (2, 2)]), random, degree=2, terms=3)
    if seed % 4 == 3:
        A = random_system(P, A.nrows() + 1, A.nrows(), random) * A
    names, rows = P.variable_names()[2:], [list(map(str, row)) for row in A.rows()]
    generic = PolynomialMatrix(QQ["a, b"].fraction_field()[names], rows)
    exceptions, analysis = generic.exceptional_parameters(), generic._analysis()
    for a, b in product(range(-2, 3), repeat=2):
        if not any(all(f(a, b) == 0 for f in I.gens()) for I in exceptions):
            rows = [list(map(str, row)) for row in A.subs(a=a, b=b).rows()]
            special = PolynomialMatrix(QQ[names], rows)._analysis()
            assert (special.rank, special.first_obstruction) == (
                analysis.rank,
                analysis.first_obstruction,
            )


def test_reports_name_the_unknowns_and_typeset():
    report = examples.wind_tunnel().report()
    text = repr(report)
    assert "(d + a)*x1" in text and "inverted" in text and "omega = 0" in text
    assert r"\delta\, x_{2}" in report._repr_latex_() and r"\xi_{1}" in report._repr_latex_()
    assert "Mach" in repr(examples.wind_tunnel().report("Mach, vane, speed, u"))
    assert len(repr(examples.linearized_einstein().report())) < 6000


@pytest.mark.parametrize("equation", ["d*x = 1", "x*u = 0", "x*d = u", "d*x + t"])
def test_equations_must_be_linear(equation):
    with pytest.raises(TypeError, match="not linear and homogeneous"):
        linear_system(OreAlgebra(QQ, "t", {"d": "t"}), "x, u", [equation])
