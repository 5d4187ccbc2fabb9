"""The report on a linear system, beside ``control`` of Singular's control.lib."""

from functools import partial
from random import Random

from sage.libs.singular.function import lib, singular_function
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sequence import Sequence

from sage_rankfact import PolynomialMatrix, examples

from .harness import Table, measure, ratio

#: Rows, columns, variables, degree, and whether a planted left factor gives torsion.
RANDOM = [
    (2, 3, 3, 2, False),
    (2, 4, 3, 2, False),
    (2, 4, 3, 2, True),
    (2, 4, 4, 2, False),
    (2, 5, 3, 2, False),
    (3, 4, 3, 2, False),
    (3, 5, 2, 2, False),
    (3, 5, 3, 1, True),
    (3, 5, 3, 2, False),
    (3, 6, 4, 1, False),
    (4, 4, 3, 2, False),
    (4, 6, 3, 1, False),
    (4, 7, 4, 1, False),
]

#: States, inputs, and whether there is a delay, which a T marks.
PLANTS = [(40, 4, False), (100, 5, False), (8, 3, True), (8, 2, True), (12, 3, True)]


def random_system(q, p, n, degree, torsion):
    random, R = Random(f"{q} {p} {n} {degree}"), PolynomialRing(QQ, n, "d")

    def entry(degree):
        def monomial():
            return R.prod(random.choice(R.gens()) for _ in range(random.randint(0, degree)))

        return sum(random.randint(-5, 5) * monomial() for _ in range(4))

    A = PolynomialMatrix(R, q, p, [entry(degree) for _ in range(q * p)])
    return PolynomialMatrix(R, q, q, [entry(1) for _ in range(q * q)]) * A if torsion else A


def plant(states, inputs, delayed):
    """Return x' = A x + B u with dense small integers, and with as many terms in a delay."""
    random = Random(f"{states} {inputs}")
    R = PolynomialRing(QQ, 1 + delayed, ["d", "delta"][: 1 + delayed])
    d, *delays = R.gens()

    def entry(i, j):
        return d * (i == j) + sum(random.randint(-3, 3) * x for x in [1, *delays])

    return PolynomialMatrix(
        R, [[entry(i, j) for j in range(states + inputs)] for i in range(states)]
    )


def systems():
    yield "wind tunnel", examples.wind_tunnel()
    yield "Maxwell with sources", examples.maxwell(sources=True)
    yield "Stokes", examples.stokes()
    yield "linearized Einstein", examples.linearized_einstein()
    for q, p, n, degree, torsion in RANDOM:
        name = f"{q} x {p}, n = {n}, d = {degree}" + ", G" * torsion
        yield name, random_system(q, p, n, degree, torsion)
    for states, inputs, delayed in PLANTS:
        name = f"{states} states, {inputs} inputs" + ", T" * delayed
        yield name, plant(states, inputs, delayed)


def report(A):
    return A.report()


def control(A):
    return singular_function("control")(Sequence(A.plain_matrix().columns()), ring=A.base_ring())


def main():
    lib("control.lib")
    report(examples.flexible_rod())
    table = Table(
        "Linear systems", ["system", "ours", "MB", "verdict".rjust(12), "control()", "speed-up"], 24
    )
    for name, A in systems():
        ours, theirs = (
            measure(partial(report, A), lambda r: r.verdict),
            measure(partial(control, A)),
        )
        table.row(name, ours, ours.megabytes, ours.result, theirs, ratio(theirs, ours))
    table.rule()
