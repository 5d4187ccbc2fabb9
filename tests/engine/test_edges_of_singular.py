"""Names, large exponents and child processes."""

import os
import signal
import subprocess
import sys
import time

import pytest

from sage_rankfact import ConstantMatrix, OperatorMatrix, PolynomialMatrix, WeylAlgebra
from sage_rankfact._sage_globals import GF, QQ, PolynomialRing, QuadraticField, matrix
from sage_rankfact.engine import ideals, singular
from sage_rankfact.engine.isolation import isolated

NAMES = ["ab", "op", "load", *(pytest.param(x, marks=pytest.mark.long) for x in ("ring", "std"))]


def _rings_with(name):
    yield PolynomialRing(QQ, [name, "y", "z"])
    for K in (QQ[name].fraction_field(), QuadraticField(3, name), GF(49, name)):
        yield K["x, y, z"]


@pytest.mark.parametrize("name", NAMES)
def test_no_name_changes_a_decomposition(name, monkeypatch):
    procedure = singular._procedure

    def watched(library, command):
        def run(ideal, ring):
            assert name not in repr(ring).replace(",", " ").split()
            return procedure(library, command)(ideal, ring=ring)

        return run

    monkeypatch.setattr(singular, "_procedure", watched)
    for R in _rings_with(name):
        (x, y, z), c = R.gens(), R.base_ring().gen()
        assert ideals.is_prime(R, [x**2 + c * y**2 - 1, z**2 - y**3 - 2])
        assert len(ideals.minimal_primes(R, [x**2 - c**2 * y**2, z**2 - y**3])) == 2
        assert ideals.lexicographic_basis(R, [x**2 - c, y - x, z - y])[0] == z**2 - c


@pytest.mark.parametrize("name", NAMES)
def test_no_name_changes_an_answer(name):
    def answers(name):
        P = PolynomialRing(QQ, ["u", name, "v"])
        S = P.quotient(P(f"u*v - {name}^2"), P.variable_names())
        M = PolynomialMatrix(S, [["u", name]]).presented_module()
        system = PolynomialMatrix(QQ[name].fraction_field()["d"], [[f"d + {name}", "d - 1"]])
        problem = ConstantMatrix([[name], [0], [1]]).rank_factorizations(
            [matrix.identity(3), matrix.diagonal([1, 2, 3])]
        )
        operators = OperatorMatrix(WeylAlgebra(QQ, name), [[f"d{name}", name]])
        found = (
            M.rank(),
            M.is_torsion_free(),
            M.is_projective(),
            system.exceptional_parameters()[0].gens(),
            problem.admissible_closure().gens(),
            operators.right_inverse().list(),
        )
        return str(found).replace(name, "#")

    assert answers(name) == answers("q" * len(name))


P = QQ["x, y, z, w"]
x, y, z, w = P.gens()
f = x**25000
TRIANGULAR = [[f, 1, 0, 0], [0, f, 1, 0], [0, 0, f, 1], [1, 0, 0, 0]]


@pytest.mark.parametrize(
    "call",
    [
        lambda: PolynomialMatrix(P, matrix.diagonal([f, f, f])).fitting_ideal(0),
        lambda: PolynomialMatrix(P, matrix.diagonal([f, f, f, y])).det(),
        lambda: PolynomialMatrix(P, matrix.diagonal([f, f, f, y])).adjugate(),
        lambda: PolynomialMatrix(P, matrix.diagonal([f, f, f, y])).minors(4),
        lambda: PolynomialMatrix(P, matrix.diagonal([f, f, f, y, y, y])).gcd_of_minors(),
        lambda: PolynomialMatrix(P, TRIANGULAR).lift_left([[0, 0, 0, 1]], check=False),
        lambda: PolynomialMatrix(P, TRIANGULAR[:3]).right_syzygies(check=False),
        lambda: PolynomialMatrix(P, [[x**300]]).subs(x=z**300),
        lambda: PolynomialMatrix(P, [[x**300]])(z**300, y, z, w),
        lambda: ideals.eliminated([x - y**260, y - z**260], [y]),
        lambda: ideals.resultant(x**300 - y, x - z**300, x),
        lambda: ideals.lexicographic_remainder(x, [x - y**300, y - z**300]),
    ],
)
def test_exponents_never_wrap_round(call):
    with pytest.raises((NotImplementedError, OverflowError), match="exponent|degree"):
        call()


def test_large_exponents_that_fit_are_computed():
    A = PolynomialMatrix(P, matrix.diagonal([f, f]))
    assert A.fitting_ideal(0).gens() == [x**50000]
    assert PolynomialMatrix(P, [[f], [y]]).left_syzygies().list() in ([y, -f], [-y, f])


WAITING = """
import os, time
from sage_rankfact.engine.isolation import isolated
isolated(lambda: print(os.getpid(), flush=True) or time.sleep(60))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_a_child_ends_with_its_parent():
    with subprocess.Popen([sys.executable, "-c", WAITING], stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        parent.kill()
    for _ in range(500):
        try:
            with open(f"/proc/{child}/stat") as status:
                if status.read().rpartition(")")[2].split()[0] == "Z":
                    return
        except (FileNotFoundError, ProcessLookupError):
            return
        time.sleep(0.01)
    os.kill(child, signal.SIGKILL)
    pytest.fail("the child is still running")


LOADING = """
from sage_rankfact import PolynomialMatrix
from sage_rankfact._sage_globals import GF
from sage.libs.singular.function import lib
A, B = PolynomialMatrix([["x", "y"]]), PolynomialMatrix([["y", "x"]])
A.right_syzygies()
GF(7)["u, v"].gen() ** 2
lib("primdec.lib")
print(B.right_syzygies().ncols())
"""


def test_a_library_loaded_while_another_ring_is_current():
    assert subprocess.check_output([sys.executable, "-c", LOADING], text=True) == "1\n"


def test_children_with_sigchld_ignored():
    previous = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert isolated(lambda: 5) == 5
    finally:
        signal.signal(signal.SIGCHLD, previous)


def test_a_child_that_dies_is_reported():
    with pytest.raises(RuntimeError, match="stopped without an answer"):
        isolated(lambda: os._exit(1))


@pytest.mark.parametrize("p", [32003, 2**31 - 1])
def test_dimensions_do_not_depend_on_the_size_of_the_prime(p, capfd):
    R = PolynomialRing(GF(p), "x,y,z")
    x, y, z = R.gens()
    basis = ideals.groebner_basis(R, [3 * x * y, 5 * z**2])
    assert (ideals.dimension(R, basis), ideals.multiplicity(R, basis)) == (1, 4)
    assert ideals.independent_variables(R, basis) in ([x], [y])
    cases = {2: [[3, 0], [0, x]], -1: [[3, 0], [0, 1]], 3: [[3, x]]}
    assert {d: ideals.support_dimension(matrix(R, A)) for d, A in cases.items()} == {
        d: d for d in cases
    }
    assert not PolynomialMatrix(R, [[3, 0, 0], [0, x, y]]).is_weakly_zero_prime()
    assert (
        not PolynomialMatrix(R, [[3, 0, 0], [0, x * z, x * y]]).presented_module().is_torsion_free()
    )
    assert not capfd.readouterr().out
