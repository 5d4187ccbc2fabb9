"""Ctrl-C at random moments: how often the next call is right, and how often Sage is lost."""

import os
import select
import signal
import time
from itertools import count
from random import Random

from cysignals.signals import init_cysignals

from sage_rankfact import ConstantMatrix, OperatorMatrix, PolynomialMatrix

from .harness import Table

INTERRUPTS = 900

OUTCOMES = ("recovered", "ignored", "other error", "wrong", "lost")

#: A session that says nothing for so many seconds has hung.
PATIENCE = 8

D = [[[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 2, 0], [0, 0, 3]]]


def _short(k):
    PolynomialMatrix([[f"x*y + {k}", "x^2", "x*z + y"]]).right_syzygies()
    PolynomialMatrix([[f"x^2*y + {k}", "x + y - 2", "2*x*y"]]).unimodular_completion()
    OperatorMatrix([[f"dt + {k}", "t^2", "dt^2"]]).report()
    ConstantMatrix([[k], [0], [1]]).rank_factorizations(D).admissible_closure()


def _long(k):
    names = [f"x{i}" for i in range(10)] * 2
    cyclic = [" + ".join("*".join(names[i : i + n]) for i in range(10)) for n in range(1, 11)]
    operators = [f"dx^3 + y*dz + {k}*x", "x^2*dy^2 + dx + z", "dz^2*y + x*dy + 1"]
    (PolynomialMatrix([cyclic]) if k % 2 else OperatorMatrix([operators])).right_syzygies()


def _probe():
    return str(PolynomialMatrix([["x*y + 1", "x^2", "y*z"]]).unimodular_completion())


def _session(work, pipe):
    """Write a letter for each interrupt: ``r`` if the next answer is right, else ``w``."""
    expected, numbers = _probe(), count(1)
    while True:
        try:
            os.write(pipe, b"!")
            while True:
                work(next(numbers))
        except KeyboardInterrupt:
            os.write(pipe, b"r" if _probe() == expected else b"w")
        except Exception:
            os.write(pipe, b"e" if _probe() == expected else b"w")


def stress(work, interrupts, longest):
    """Return how often each outcome was seen. A session that is lost is replaced."""
    random = Random(0)
    seen = dict.fromkeys(OUTCOMES, 0)
    while sum(seen.values()) < interrupts:
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
                os.environ["CYSIGNALS_CRASH_NDEBUG"] = "yes"
                _session(work, writing)
            finally:
                os._exit(0)
        os.close(writing)

        def letter(seconds, reading=reading):
            return os.read(reading, 1) if select.select([reading], [], [], seconds)[0] else None

        while sum(seen.values()) < interrupts and letter(PATIENCE) == b"!":
            time.sleep(random.uniform(0.01, longest))
            os.kill(child, signal.SIGINT)
            if (answer := letter(PATIENCE / 4)) is None:
                os.kill(child, signal.SIGINT)
                answer = letter(PATIENCE) and b"i"
            outcomes = {b"r": "recovered", b"e": "other error", b"i": "ignored", b"w": "wrong"}
            seen[outcomes.get(answer, "lost")] += 1
            if not answer:
                break
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        os.close(reading)
    return seen


def main():
    init_cysignals()
    _short(1)
    table = Table("Ctrl-C", ["inside", *OUTCOMES])
    table.row("calls of milliseconds", *stress(_short, INTERRUPTS, 0.04).values())
    table.row("long Groebner bases", *stress(_long, 200, 0.5).values())
    table.rule()
