"""Substitution in every class and over every kind of ring."""

import warnings
from random import Random

import pytest
from ring_kinds import KINDS, class_for, random_matrix_of, ring_of

from sage_rankfact import (
    ConstantMatrix,
    LocalizedRing,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    TransferMatrix,
    WeylAlgebra,
    linear_system,
)
from sage_rankfact._sage_globals import (
    CDF,
    GF,
    QQ,
    ZZ,
    AbelianGroup,
    FreeAlgebra,
    LaurentPolynomialRing,
    PowerSeriesRing,
    QuadraticField,
    dumps,
    loads,
)
from sage_rankfact.rings.tower import names_of

R = QQ["x,y"]
x, y = R.gens()
K = QQ["a"].fraction_field()
S = K["x,y"]
CIRCLE = R.quotient(x**2 + y**2 - 1)
DELAY = OreAlgebra(QQ, "t", derivations={"d": "t"}, delays={"e": ("t", "h")}, parameters="h")


def quantum_plane():
    F = FreeAlgebra(K, 2, "x,y")
    u, v = F.gens()
    return F.g_algebra({v * u: K.gen() * u * v})


@pytest.mark.parametrize("kind", KINDS)
def test_substitution_is_a_homomorphism_or_is_refused(kind):
    random, ring = Random(kind), ring_of(kind)
    A, B = (random_matrix_of(kind, random, 2, 2, degree=2) for _ in range(2))
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        with pytest.raises((ValueError, UserWarning), match="substituted? for unheard_of"):
            A.subs(unheard_of=1)
    for name in names_of(ring):
        same = A.subs({name: name})
        assert same == A and same.base_ring() == ring and isinstance(same, class_for(kind))
        for value in (1, f"-{name}", f"{name} + 1"):
            try:
                images = [M.subs({name: value}) for M in (A, B, A * B, A + B)]
                generator = class_for(kind)(ring, [[name]]).subs({name: value})
            except (ValueError, ZeroDivisionError) as error:
                assert str(error).startswith(f"cannot substitute {name} = ")
                continue
            assert generator == class_for(kind)(generator.base_ring(), [[value]]) or (
                str(generator[0, 0]) == value
            )
            if len({M.base_ring() for M in images}) == 1:
                a, b, product, total = images
                assert not any((a * b - product).list() + (a + b - total).list())


@pytest.mark.parametrize(
    "ring",
    [R, ZZ["x,y"], QQ["x"]["y"], S, LaurentPolynomialRing(GF(5), "x,y"), LocalizedRing(R, x * y)],
)
def test_all_values_go_in_at_once(ring):
    A, swapped = (PolynomialMatrix(ring, [row]) for row in (["x + 2*y^2", "x"], ["y + 2*x^2", "y"]))
    u, v = A[0, 1], swapped[0, 1]
    assert A.subs(x="y", y="x") == A(x=v, y=u) == A.substitute({u: v, "y": u}) == swapped
    assert A.subs({x: y}, y=x) == swapped
    assert PolynomialMatrix(ring, [["x + 2*y^2", "x"]]) == A


def test_values_outside_the_ring():
    A, i = PolynomialMatrix(ZZ["x,y"], [["2*x", "y"]]), QuadraticField(-1, "i").gen()
    assert A.subs(x="1/2").base_ring() is A.base_ring()
    assert A.subs(y="1/2").base_ring() is R
    assert A.subs(x=i, y=1).list() == [2 * i, 1]
    assert A.subs(x="1/y").list() == [2 / y, y]
    assert isinstance(A(1, 2), ConstantMatrix)
    assert abs(TransferMatrix([["1/(s + 1)"]])(CDF(0, 1))[0, 0] - CDF(1, -1) / 2) < 1e-15
    assert PolynomialMatrix(S, [["x/a"]]).subs(a=i)[0, 0].coefficients() == [-i]
    t = PowerSeriesRing(QQ, "t").gen()
    assert ConstantMatrix([[1 + t]]).subs(t=t**2)[0, 0] == 1 + t**2


def test_values_with_new_names():
    z = QQ["z"].fraction_field().gen()
    P = TransferMatrix([["k/s"]], parameters="k").subs(s=(z - 1) / (z + 1))
    assert TransferMatrix([["k*(z + 1)/(z - 1)"]], parameters="k") == P
    assert PolynomialMatrix(S, [["x/a"]]).subs(a=z) == PolynomialMatrix(
        z.parent()["x,y"], [["x/z"]]
    )
    assert isinstance(ConstantMatrix([["a"]]).subs(a=x), PolynomialMatrix)
    assert PolynomialMatrix([["self"]]).subs(self=2)[0, 0] == 2


def test_a_character_of_a_group():
    A = ConstantMatrix(AbelianGroup([2, 0], names="g,h").algebra(QQ), [["g + 1/h"]])
    assert A(-1, 2).list() == [QQ(-1) / 2]
    with pytest.raises(ValueError, match=r"breaks the relation g\^2 = 1"):
        A.subs(g=2)


def test_a_parameter_that_defines_the_ring():
    def entry(cls, ring, text, **values):
        return cls(ring, [[text]]).subs(**values)[0, 0]

    assert entry(PolynomialMatrix, S.quotient(S("x^2 - a")), "x", a=2) ** 2 == 2
    assert entry(PolynomialMatrix, K["x"].quotient(K["x"]("x^2 - a")), "x", a=3) ** 2 == 3
    for ring in (LocalizedRing(S, "x - a"), S.localization(S("x - a"))):
        assert entry(PolynomialMatrix, ring, "x - a", a=2).is_unit()
    step = OperatorMatrix(DELAY, [["e"]]).subs(h=3)
    assert step.apply([QQ["t"].gen()])[0] == QQ["t"].gen() - 3
    assert loads(dumps(step)) == step
    plane = entry(OperatorMatrix, quantum_plane(), "x", a=3).parent()
    assert plane("y*x") == plane("3*x*y")


def test_a_pole_that_only_the_normal_form_has():
    P = TransferMatrix([["k/(T*s + 1)"]], parameters="k, T")
    assert P.subs(T=0) == TransferMatrix(P.base_ring(), [["k"]])
    B = WeylAlgebra(K, "t", rational=True)
    assert B("1/(a*t + 1)*dt").subs(a=0) == B("dt")
    assert LocalizedRing(S, "a*x + 1")("y/(a*x + 1)").subs(a=0) == S("y")


def test_the_value_does_not_depend_on_the_representative():
    A = PolynomialMatrix(CIRCLE, [["x^2", "1 - y^2", "x"]])
    assert A.subs(x="3/5", y="4/5") == PolynomialMatrix(CIRCLE, [["9/25", "9/25", "3/5"]])
    f, g, root = A.subs(y=0).list()
    assert f == g == root**2 == 1 and root != 1
    assert PolynomialMatrix(S.quotient(S("a*x")), [["x"]]).subs(a=0).base_ring().gen() == 0


def test_operators():
    W = WeylAlgebra(K, "t")
    A = OperatorMatrix(W, [["dt + a", "a*t"]])
    assert A.subs(a=0) == OperatorMatrix(W, [["dt", 0]])
    assert A.subs(t="dt", dt="-t") == OperatorMatrix(W, [["a - t", "a*dt"]])
    assert W("dt^2 + a").subs(dt=2) == W("4 + a")
    B = OperatorMatrix(DELAY, [["e*t", "d"]])
    assert B.subs(h=0, e=1) == OperatorMatrix(DELAY, [["t", "d"]])
    assert B.subs(h="2*h", t="2*t", d="d/2") == OperatorMatrix(DELAY, [["2*e*t", "d/2"]])


@pytest.mark.parametrize(
    ("cls", "ring", "text", "values", "error", "message"),
    [
        (PolynomialMatrix, S, "x/a", {"a": 0}, ZeroDivisionError, "denominator a vanishes"),
        (PolynomialMatrix, LocalizedRing(R, x), "y/x", {x: 0}, ZeroDivisionError, "x vanishes"),
        (TransferMatrix, R, "x/y", {x: 0, y: 0}, ZeroDivisionError, "y vanishes"),
        (PolynomialMatrix, CIRCLE, "x", {x: 2, y: 0}, ValueError, "breaks the relation"),
        (PolynomialMatrix, R, "x", {x * y: 1}, ValueError, "the names are x, y"),
        (PolynomialMatrix, R, "x", {x: 1, "x": 2}, ValueError, "two values"),
        (PolynomialMatrix, R, "x", {x: "z"}, ValueError, "no generator z"),
        (PolynomialMatrix, R, "x", {x: None}, TypeError, "must be a number"),
        (PolynomialMatrix, R, "x", {x: GF(5)(2)}, TypeError, "would mix"),
        (PolynomialMatrix, R, "x*y", {x: DELAY("d"), y: DELAY("t")}, ValueError, "breaks"),
        (ConstantMatrix, QuadraticField(-1, "i"), "i", {"i": 1}, ValueError, "breaks"),
        (OperatorMatrix, DELAY, "t*d", {"t": 0}, ValueError, "breaks the relation d"),
        (OperatorMatrix, DELAY, "e", {"h": 0}, ValueError, "step of e would be zero"),
        (OperatorMatrix, WeylAlgebra(K, "t"), "a*dt", {"a": "t"}, ValueError, "breaks"),
    ],
)
def test_refusals(cls, ring, text, values, error, message):
    with pytest.raises(error, match=message):
        cls(ring, [[text]]).subs(values)


def test_the_report_at_an_exceptional_parameter():
    ring = QQ["g,L1,L2"].fraction_field()["d"]
    A = linear_system(ring, "x1, x2, u", ["L1*d^2*x1 = g*x1 + u", "L2*d^2*x2 = g*x2 + u"])
    assert A.report().verdict == "free"
    _, L1, L2 = A.report().exceptional_parameters[0].ring().gens()
    report = A.subs({L1: L2}).report()
    assert (report.verdict, report.unknowns) == ("has torsion", ("x1", "x2", "u"))
    assert A.report().verdict == "free"


def test_shapes_and_subdivisions_stay():
    A = PolynomialMatrix(R, [[x, y]])
    A.subdivide(None, 1)
    assert A.subs(x=1).subdivisions() == A.subdivisions()
    assert A[:0].subs(x=1).dimensions() == (0, 2)


def test_symbols():
    SR = pytest.importorskip("sage.symbolic.ring").SR
    A = PolynomialMatrix(R, [[x, y]])
    assert A.subs({SR.var("x"): SR.var("y") ** 2}) == A.subs(SR(x) == SR(y**2)) == A.subs(x=y**2)
    assert A.subs(x=SR.var("w")).list() == list(SR.var("w, y"))


def test_a_name_that_the_ring_lacks_is_never_passed_over_in_silence():
    with pytest.warns(UserWarning, match="nothing is substituted for q: the names are x"):
        assert PolynomialMatrix([["x"]]).subs(x=2, q=1) == 2
    with pytest.raises(ValueError, match="cannot substitute for q"):
        PolynomialMatrix([["x", "y"]]).subs(q=1)
