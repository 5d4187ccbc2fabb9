"""Time-varying systems and D-modules: verdicts, conditions, flat outputs, dimensions, resolutions."""

from random import Random

import pytest
from system_helpers import random_system

from sage_rankfact import (
    ObstructionError,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    WeylAlgebra,
)
from sage_rankfact._sage_globals import GF, QQ, Infinity, dumps, latex, loads
from sage_rankfact.algorithms.bases.time_varying import time_varying_pair
from sage_rankfact.algorithms.homology.resolutions import Resolution
from sage_rankfact.engine import backend_of

RICCATI = [["dt", "-a(t)", "-dt"], [1, "-dt", "dt"]]


def test_the_condition_of_the_riccati_system():
    A = OperatorMatrix(RICCATI)
    report = loads(dumps(A.report()))
    assert (
        report.verdict == "free" and "a(t)^2 + a'(t) - a(t) != 0" in str(report) and latex(report)
    )
    assert report.conditions == [A.base_ring()("a'(t) + a(t)^2 - a(t)")]
    for solution in ("0", "1", "1/(1 + 3*exp(-t))"):
        assert A.subs(a=solution).report().verdict == "has torsion"
    assert all(A.subs(a=other).is_flat() for other in ("t", "2", "sin(t)"))


def test_parameters_in_functions_are_conditions_too():
    A = OperatorMatrix([["dt", 0, "sin(a*t)"], [0, "dt", "sin(b*t)"]], parameters="a, b")
    (condition,) = (f for f in A.report().conditions if "cos" in str(f))
    ring = A.base_ring()
    for value, is_flat in (("b", False), ("-b", False), ("2*b", True)):
        assert A.subs(a=value).is_flat() == is_flat == bool(ring(condition).subs(a=value))


def test_the_points_where_formulas_divide_by_zero():
    assert list(map(str, OperatorMatrix([["dt", "t*cos(t)*exp(t)"]]).report().singularities)) == [
        "t",
        "cos(t)",
    ]
    W = WeylAlgebra(QQ, "t", rational=True, parameters="a")
    report = OperatorMatrix(W, [["dt", "a*(2*t - a)"]]).report()
    assert "at the points where:\n  2*t - a = 0" in str(report)
    assert [str(I.gen(0)) for I in report.exceptional_parameters] == ["a"]


def test_trigonometric_answers_have_no_hidden_factor():
    A = OperatorMatrix(
        [["dt", -1, 0, 0], ["cos(t)", "dt", "-sin(t)", "cos(t)"], [0, 1, "dt + sin(t)", 1]]
    )
    assert len(str(A.flat_parametrization().T)) < 150
    report = OperatorMatrix([["dt", "3*sin(t)*cos(t) - 2", 0], [1, "dt", -1]]).report()
    assert list(map(str, report.singularities)) == ["3*sin(t)*cos(t) - 2"]


def delays(**options):
    return OreAlgebra(QQ, "t", {"d": "t"}, delays={"delta": "t"}, rational=True, **options)


@pytest.mark.parametrize(
    "rows",
    [
        [["d", "-k(t)*(delta - delta^2)", 0], [0, "d", "-delta"]],
        [["d", "-(t + 3)*(delta - delta^2)", 0], [0, "d", "-delta"]],
        [["d", "(delta - 1)/t*delta*t", "delta*d"]],
        [["d - t", 0, "delta"], [0, "d", "t*delta^2"]],
        [["d", "delta - 1"]],
    ],
)
def test_pi_flat_outputs(rows):
    D = delays(functions="k(t)" if "k" in str(rows) else None)
    A, d = OperatorMatrix(D, rows), D("d")
    P, Q, T = A.pi_flat_parametrization()
    assert T.nrows() == A.ncols() - A.nrows() and all(
        f and not any(e[0] for e in f.exponents()) for f in P.diagonal()
    )
    solution = A.right_syzygies()[:, :1].apply(["t^5 + 1/t"])
    assert not A.apply(solution) and P.apply(solution) == Q.apply(T.apply(solution))
    (pi,) = A.obstruction_ideal().gens()
    assert A.solve_right(D(pi) * (A * A.formal_adjoint().change_ring(D)) ** 0, extend=False)
    assert d * D(pi) != 0 and "They give the unknowns by" in str(A.report())


def test_an_obstruction_with_functions_is_a_right_ideal():
    D = delays()
    A = OperatorMatrix(D, [["t*d*(1/t)", "t*(delta - 1)*(1/t)"]])
    ideal = loads(dumps(A.report())).obstruction
    (pi,) = ideal.gens()
    assert ideal.side() == "right" and pi.degree() == 1 and pi * D("d") != D("d") * pi
    assert A * A.solve_right(OperatorMatrix([[pi]]), extend=False) == OperatorMatrix([[pi]])
    with pytest.raises(ObstructionError, match="torsion"):
        OperatorMatrix(D, [["d^2", "d*delta"]]).pi_flat_parametrization()


def plant(ring, states, inputs, seed):
    random, (t, d) = Random(seed), ring.gens()

    def entry(i, j):
        return d * int(i == j) + random.randint(-5, 5) + random.randint(-5, 5) * t

    return OperatorMatrix(ring, states, states + inputs, entry)


def orders(A):
    return [
        max(e[-1] for f in A[:, j].list() if f for e in f.exponents()) for j in range(A.ncols())
    ]


@pytest.mark.sampled(2)
@pytest.mark.parametrize(("states", "inputs"), [(5, 2), (4, 1), (4, 2), (5, 3)])
def test_rational_flat_outputs_have_the_controllability_indices(states, inputs):
    A = plant(WeylAlgebra(QQ, "t", rational=True), states, inputs, 1)
    Q, T = A.flat_parametrization()
    assert sorted(orders(Q)) == [(states + k) // inputs for k in range(inputs)]
    assert all(f.degree() <= 0 for f in T.list()) and not T[:, states:]
    outputs = [QQ["t"].gen() ** (k + 3) for k in range(inputs)]
    assert not A.apply(Q.apply(outputs)) and list(T.apply(Q.apply(outputs))) == outputs


@pytest.mark.sampled(2)
@pytest.mark.parametrize(("states", "inputs"), [(5, 2), (2, 2), (4, 2), (2, 3), (4, 3)])
def test_polynomial_flat_outputs(states, inputs):
    A = plant(WeylAlgebra(QQ, "t"), states, inputs, 2)
    Q, T = time_varying_pair(A.plain_matrix())
    assert not A * Q and (T * Q).is_one() and Q.ncols() == inputs
    assert max(orders(Q)) <= states // inputs + 1 and A.flat_parametrization().T.nrows() == inputs
    assert A.parametrization().ncols() == inputs


@pytest.mark.sampled(2)
@pytest.mark.parametrize("algorithm", [None, "general"])
def test_staffords_theorems_with_functions(algorithm):
    A = OperatorMatrix([["dx*exp(y)", 0], ["dy", 0], [0, "dx"], [0, "dy - a(y)"]])
    M = A.presented_module()
    assert M.submodule([M.cyclic_vector(algorithm=algorithm)]) == M
    B = OperatorMatrix([["dx", "dy", "sin(x)*dx*dy + a(y)"]])
    Q, T = B.flat_parametrization(algorithm=algorithm)
    assert not B * Q and (T * Q).is_one()


def appell(a, b, c, e, **options):
    euler = "x*dx + y*dy"
    rows = [
        f"x*dx*({euler} + {e} - 1) - x*({euler} + {a})*(x*dx + {b})",
        f"y*dy*({euler} + {e} - 1) - y*({euler} + {a})*(y*dy + {c})",
        f"(x - y)*dx*dy - ({c})*dx + {b}*dy",
    ]
    return OperatorMatrix(WeylAlgebra(QQ, "x, y", **options), 3, 1, rows)


def gkz(first, second, **options):
    toric = ["dx2*dx3 - dx1*dx4", "dx3^3 - dx2*dx4^2", "dx1*dx3^2 - dx2^2*dx4", "dx2^3 - dx1^2*dx3"]
    euler = [
        f"x1*dx1 + x2*dx2 + x3*dx3 + x4*dx4 - {first}",
        f"x2*dx2 + 3*x3*dx3 + 4*x4*dx4 - {second}",
    ]
    return OperatorMatrix(WeylAlgebra(QQ, 4, **options), 6, 1, toric + euler)


def test_holonomic_invariants():
    M = gkz(1, 2).presented_module()
    assert (M.dimension(), M.grade(), M.projective_dimension(), M.holonomic_rank()) == (4, 4, 4, 5)
    assert M.is_holonomic() and M.ext(3).is_zero()
    assert gkz("a", "b", parameters="a, b").presented_module().holonomic_rank() == 4
    assert appell(*"abce", parameters="a, b, c, e").presented_module().holonomic_rank() == 3
    delta = OperatorMatrix([["x"], ["dy"]]).presented_module()
    assert delta.is_holonomic() and delta.holonomic_rank() == 0
    free = OperatorMatrix([["dx", "dy"]]).presented_module()
    assert (free.dimension(), free.is_holonomic(), free.holonomic_rank()) == (4, False, Infinity)
    zero = OperatorMatrix([["x"], ["dx"]]).presented_module()
    assert (zero.dimension(), zero.is_holonomic(), zero.grade()) == (-1, True, Infinity)
    with pytest.raises(TypeError, match="Weyl algebra or an Ore algebra"):
        PolynomialMatrix([["x"]]).presented_module().holonomic_rank()


def assert_exact(matrices):
    matrices = [A.plain_matrix() for A in matrices]
    backend = backend_of(matrices[0].base_ring())
    for A, B in zip(matrices, matrices[1:]):
        assert not B * A and backend.contains(B, backend.syzygies(A))
    assert backend.rank(matrices[-1]) == matrices[-1].nrows()


@pytest.mark.parametrize("rational", [False, True])
def test_appells_system_has_a_short_resolution(rational):
    A = appell(2, 4, -1, "3/2", rational=rational)
    matrices = list(A.presented_module().free_resolution())
    assert matrices[0] == A and len(matrices) <= 3
    assert_exact(matrices)


def test_lauricellas_system_has_a_short_resolution():
    b, total = {"x": "1/3", "y": "3/7", "z": "1/11"}, "x*dx + y*dy + z*dz"
    rows = [[f"d{v}*({total} - 3/5) - ({total} + 1/2)*({v}*d{v} + {b[v]})"] for v in b]
    rows += [[f"({u} - {v})*d{u}*d{v} - {b[v]}*d{u} + {b[u]}*d{v}"] for u, v in ("xy", "xz", "yz")]
    resolution = OperatorMatrix(rows).presented_module().free_resolution()
    assert OperatorMatrix(rows).left_syzygies().nrows() <= 6
    assert [A.nrows() for A in resolution] == [6, 6, 1]
    rational = WeylAlgebra(QQ, "x, y, z", rational=True)
    assert_exact([A.change_ring(rational) for A in resolution])


@pytest.mark.sampled(4)
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("delayed", [False, True])
def test_invariants_agree_with_ext(delayed, rational, seed):
    operators = ({"dx": "x"}, {"S": "y"}) if delayed else ({"dx": "x", "dy": "y"},)
    ring, random = OreAlgebra(GF(101), "x, y", *operators, rational=rational), Random(seed)
    A = random_system(ring, *random.choice([(2, 1), (3, 2), (2, 2), (1, 2)]), random)
    M, stepwise = A.presented_module(), Resolution(A.plain_matrix())
    nonzero = [i for i in range(5) if not stepwise.ext_vanishes(i)]
    assert nonzero == [i for i in range(5) if not M.ext(i).is_zero()]
    assert M.grade() == min(nonzero, default=Infinity) and M.projective_dimension() == max(
        nonzero, default=0
    )
    assert M.is_torsion_free() == Resolution(A.formal_adjoint().plain_matrix()).ext_vanishes(1)
    assert_exact(M.free_resolution())
