"""Long runs say where they are, stop cleanly, refuse hopeless lists, and leave nothing behind."""

import gc
import os
import signal
import subprocess
import sys
from itertools import count

import pytest
from sage.matrix.special import diagonal_matrix, identity_matrix
from sage.misc.misc_c import prod
from sage.misc.randstate import current_randstate
from sage.misc.verbose import get_verbose, set_verbose
from sage.rings.rational_field import QQ

from sage_rankfact import (
    ConstantMatrix,
    OperatorMatrix,
    PolynomialMatrix,
    TransferMatrix,
    WeylAlgebra,
    _progress,
    limits,
)
from sage_rankfact.algorithms.quillen_suslin.row import TrackedRow, by_normal_forms
from sage_rankfact.engine import singular
from sage_rankfact.engine.isolation import isolated
from sage_rankfact.linalg.sizes import text_length

R, W = QQ["x, y, z"], WeylAlgebra(QQ, "t")
x, y, z = R.gens()


def rank_problem(k, algorithm=None):
    D = [identity_matrix(3), diagonal_matrix([1, 2, 3])]
    return ConstantMatrix([[k], [0], [1]]).rank_factorizations(D, algorithm)


def nearest(k):
    M = ConstantMatrix([[1, k, 2], [1, 2, 3.5], [0.5, 3, 4], [1, 4, 5]])
    return M.nearest_rank_factorization(
        [identity_matrix(4), diagonal_matrix([1, 2, 3, 4])], starts=3
    )


def row(*entries):
    return PolynomialMatrix(R, [entries])


#: For a line of progress: what makes an object from a number, and a question to that object.
FAMILIES = {
    "(Singular) syzygies of 3 generators": (lambda k: row(x + k, y, z), "right_syzygies"),
    "(resolution) step 2": (lambda k: row(x + k, y, z).T.presented_module(), "free_resolution"),
    "(parameters) condition 1": (
        lambda k: PolynomialMatrix(QQ["a"].fraction_field()["d"], [[f"d + {k}", "a"]]),
        "report",
    ),
    "(rank problem) testing minor 1": (rank_problem, "charts"),
    "(rank problem) Fitting ideal 0": (lambda k: rank_problem(k, "fitting"), "charts"),
    "(rank problem) decomposing chart 1": (rank_problem, "admissible_closure"),
    "(bivariate) basis": (lambda k: row(x**2 + k, x * y, y**2 + 1), "syzygy_basis"),
    "(Quillen-Suslin) completing a 1 x 3": (
        lambda k: row(x * y + k, x**2, x * z),
        "unimodular_completion",
    ),
    "(factorization) divisor 1 of 4": (
        lambda k: PolynomialMatrix([[(x + k) * y, (x + k) * z, 0], [0, -x - k, y]]),
        "factor_prime_factorizations",
    ),
    "(Stafford) removing one of 2 generators": (
        lambda k: OperatorMatrix(W, [[f"dt + {k}", 0], [0, "t"]]),
        "cyclic_vector",
    ),
}

#: Modules keep what they computed, so each use takes a number of its own.
numbers = count(1000)


@pytest.fixture
def talkative(monkeypatch):
    monkeypatch.setattr(singular, "_pace", _progress.Pace())
    set_verbose(1)
    yield
    set_verbose(0)


def ask(line):
    make, question = FAMILIES[line]
    return getattr(make(next(numbers)), question)()


@pytest.mark.parametrize("line", FAMILIES)
def test_progress_on_request(line, capsys, talkative):
    ask(line)
    printed = capsys.readouterr().out
    assert f"verbose 1 {line}" in printed and "echelonize" not in printed and get_verbose() == 1
    set_verbose(0)
    ask(line)
    assert capsys.readouterr() == ("", "")


def test_progress_of_least_squares_and_of_lowering(capsys, talkative):
    nearest(7)
    f, g, h = x * y + 1, x**2, x * z
    g += (y + z) * f + y * h
    h += z * g + x * f
    f += y * h + z * g
    by_normal_forms(TrackedRow([f, g, h]))
    printed = capsys.readouterr().out
    assert "(least squares) restart 1 of 2" in printed and "(Quillen-Suslin) reducing" in printed


def test_repeated_lines_keep_a_pace(capsys, talkative, monkeypatch):
    clock = count()
    monkeypatch.setattr(_progress, "monotonic", lambda: next(clock) / 100)
    assert list(_progress.counted("subject", "item", range(1000))) == list(range(1000))
    assert 9 <= len(capsys.readouterr().out.splitlines()) <= 11


@pytest.mark.parametrize("line", FAMILIES)
@pytest.mark.sampled(3)
def test_an_interrupt_at_any_step_leaves_nothing_half_done(line, monkeypatch):
    make, question = FAMILIES[line]
    command, steps, stop = singular._command, count(), None

    def interrupting(name):
        def run(*arguments, **options):
            if next(steps) == stop:
                raise KeyboardInterrupt
            return command(name)(*arguments, **options)

        return run

    monkeypatch.setattr(singular, "_command", interrupting)
    ask(line)
    total, random_state = next(steps), current_randstate()
    for moment in sorted({total * i // 5 for i in range(5)}):
        k, stop = next(numbers), None
        expected = isolated(lambda: getattr(make(k), question)())  # noqa: B023
        subject, steps, stop = make(k), count(), moment
        with pytest.raises(KeyboardInterrupt):
            getattr(subject, question)()
        assert current_randstate() is random_state
        assert getattr(subject, question)() == expected


#: Gets a real SIGINT inside a Groebner basis that would take hours, and goes on.
INTERRUPTED = """
import os, signal, time
from sage_rankfact import OperatorMatrix, PolynomialMatrix
from sage.libs.singular.option import opt
from sage_rankfact.engine.isolation import isolated

names = [f"x{i}" for i in range(10)] * 2
cyclic = [" + ".join("*".join(names[i : i + k]) for i in range(10)) for k in range(1, 11)]
hard = [
    PolynomialMatrix([cyclic]),
    OperatorMatrix([["dx^3 + y*dz + x", "x^2*dy^2 + dx + z", "dz^2*y + x*dy + 1"]]),
]
opt["deg_bound"] = 2
for A in hard:
    expected = A[:, :1].augment(A[:, :1]).right_syzygies()
    for call in (A.right_syzygies, lambda: isolated(A.right_syzygies)):
        if not (sender := os.fork()):
            time.sleep(0.4)
            os.kill(os.getppid(), signal.SIGINT)
            os._exit(0)
        try:
            call()
        except KeyboardInterrupt:
            os.waitpid(sender, 0)
        else:
            continue
        # While an interrupt is being handled, Sage 9.5 collects garbage for each integer it frees.
        print(A[:, :1].augment(A[:, :1]).right_syzygies() == expected, opt["deg_bound"])
try:
    os.wait()
except ChildProcessError:
    print("no child is left")
"""


def test_ctrl_c_inside_singular():
    run = subprocess.run(
        [sys.executable, "-c", INTERRUPTED], capture_output=True, text=True, timeout=100
    )
    assert run.stdout == "True 2\n" * 4 + "no child is left\n"


def test_a_ring_prints_as_before_after_an_interrupt(monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(singular, "_with_own_options", interrupted)
    with pytest.raises(KeyboardInterrupt):
        singular.call("std", R, R.ideal(x))
    assert str(x * y**12) == "x*y^12"


def test_a_child_does_not_see_interrupts():
    assert isolated(lambda: os.kill(os.getpid(), signal.SIGINT) or 5) == 5
    assert not signal.pthread_sigmask(signal.SIG_BLOCK, [])


def test_divisors_past_the_limit(monkeypatch):
    d = prod(x + k for k in range(30))
    F = PolynomialMatrix([[d * y, d * z, 0], [0, -x - 40, y]])
    for call in (F.factorizations, F.factor_prime_factorizations):
        with pytest.raises(
            NotImplementedError, match=r"divisors is past the limit of 10000; raise"
        ):
            call()
    assert not F.is_factor_prime() and len(row(d * y, d * z).factor_prime_factorizations()) == 1
    monkeypatch.setattr(limits, "divisors", 3)
    with pytest.raises(NotImplementedError, match=r"trying 4 divisors .*limits\.divisors"):
        row(x * y * z, x * y).factorizations()
    monkeypatch.setattr(limits, "divisors", 4)
    assert len(row(x * y * z, x * y).factorizations()) == 4


def test_minors_past_the_limit():
    A = PolynomialMatrix(R, 20, 40, lambda i, j: x * (i == j) + (i + 20 == j))
    for call in (A.fitting_ideals, A.reduced_minors, lambda: A.fitting_ideal(30)):
        with pytest.raises(NotImplementedError, match=r"limits\.minors"):
            call()


def test_questions_that_need_no_list_of_subsets():
    P = TransferMatrix(R, 14, 14, "1/x")
    assert P.has_left_coprime_factorization() and not (P * y).has_left_coprime_factorization()
    big = WeylAlgebra(QQ, 15)
    derivations = OperatorMatrix([big.gens()[15:]]).T
    assert derivations._analysis().is_holonomic and not derivations[1:]._analysis().is_holonomic


@pytest.mark.parametrize("line", [line for line in FAMILIES if "decomposing" not in line])
@pytest.mark.long
def test_repeated_calls_keep_no_objects(line):
    make, question = FAMILIES[line]

    def objects_after(calls):
        for _ in range(calls):
            getattr(make(1), question)()
        gc.collect()
        return len(gc.get_objects())

    before = objects_after(3)
    assert objects_after(30) - before < 30


def test_the_length_of_a_polynomial_is_counted_as_sage_prints_it():
    S = QQ["long_name, y"]
    samples = [
        *map(R, ["0", "1", "-1", "-x", "x*y^12 - z/3 + 1", "-22/7*x^2 - y - 1"]),
        -(S.gen() ** 2),
    ]
    assert list(map(text_length, samples)) == [len(str(f)) for f in samples]
