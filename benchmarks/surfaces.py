"""Implicit equations, beside elimination in Singular and in Macaulay2."""

from functools import partial
from random import Random

from sage.libs.singular.function import singular_function
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import PolynomialMatrix

from . import macaulay2
from .harness import LIMIT, Table, measure, ratio

#: Elimination gets this long, and on the bicubic patch long enough to show a factor of thirty.
PEER_LIMIT = LIMIT / 5

bezier = PolynomialMatrix.from_control_points


def net(lengths, dimension=3):
    random = Random(str(lengths))
    return [
        [[random.randint(-99, 99) for _ in range(dimension)] for _ in range(n)] for n in lengths
    ]


def dense_curve(degree):
    return PolynomialMatrix([list(map(QQ["t"], zip(*net([degree + 1])[0])))])


INPUTS = {
    "patch (2, 2)": lambda: bezier(net([3] * 3)),
    "(2, 2), covered": lambda: bezier(net([3] * 3)).subs(s="s^2 + s", t="t^2 - t"),
    "patch (2, 3)": lambda: bezier(net([4] * 3)),
    "patch (3, 3)": lambda: bezier(net([4] * 4)),
    "(3, 3), weighted": lambda: bezier(
        net([4] * 4), [[1, 2, 3, 5], [4, 1, 1, 2], [3, 5, 2, 1], [1, 7, 1, 4]]
    ),
    "(3, 3), collapsed": lambda: bezier([[(0, 0, 1)] * 4, *net([4] * 3)]),
    "patch (4, 4)": lambda: bezier(net([5] * 5)),
    "triangle 4": lambda: bezier(net([5, 4, 3, 2, 1])),
    "rational curve 40": lambda: dense_curve(40),
    "Bezier curve 40": lambda: bezier(net([41], 2)[0]),
    "symbolic cubic": lambda: bezier([(f"a{k}", f"b{k}") for k in range(4)]),
}


def graph(P):
    """Return the equations of the graph, and the variables to eliminate. Symbols are variables."""
    R, K, n = P.base_ring(), P.base_ring().base_ring(), P.ncols() - 1
    symbols = [] if K.is_prime_field() else list(K.variable_names())
    ring = PolynomialRing(K.base_ring(), ["u", *R.variable_names(), *"xyz"[:n], *symbols])
    *tops, w = (ring(str(f)) for f in P.list())
    equations = [w * ring(x) - f for x, f in zip("xyz", tops)]
    equations += [] if w.is_constant() else [ring.gen() * w - 1]
    return PolynomialMatrix(ring, [equations]), ring.gens()[: 1 + R.ngens()]


def by_singular(A, variables):
    return singular_function("eliminate")(
        A.base_ring().ideal(A.list()), A.base_ring().prod(variables)
    )


def sizes(F):
    return F.degree(), F.number_of_terms()


def main():
    INPUTS["patch (2, 2)"]().implicit_equation()
    columns = [
        "input",
        "ours",
        "unchecked",
        "MB",
        "degree",
        "terms",
        "Singular",
        "Macaulay2",
        "ratio",
    ]
    table = Table("Implicit equations", columns, 17)
    for name, make in INPUTS.items():
        P = make()
        ours = measure(P.implicit_equation, sizes, 3 * LIMIT)
        unchecked = measure(partial(P.implicit_equation, check=False), limit=3 * LIMIT)
        A, variables = graph(P)
        limit = max(LIMIT, 40 * ours.seconds) if name == "patch (3, 3)" else PEER_LIMIT
        peers = [
            measure(partial(by_singular, A, variables), limit=limit),
            macaulay2.run(
                f"gens eliminate({{{str(variables)[1:-1]}}}, ideal A)", A, limit, "Elimination"
            ),
        ]
        best = min(run for run in peers if isinstance(run, tuple))
        figures = ours.result or ("-", "-")
        table.row(
            name,
            ours,
            unchecked,
            ours.megabytes,
            *figures,
            peers[0],
            peers[1] or "absent",
            ratio(best, ours),
        )
    table.rule()
