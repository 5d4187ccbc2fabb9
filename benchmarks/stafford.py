"""Two generators beside Macaulay2, the examples of Quadrat and Robertz, and systems of physics."""

from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from sage_rankfact import OperatorMatrix, WeylAlgebra, examples
from sage_rankfact.rings.interface import terms_in

from . import macaulay2
from .harness import LIMIT, Table, measure, ratio

A1, B1, A3 = WeylAlgebra(QQ, "t"), WeylAlgebra(QQ, "t", rational=True), WeylAlgebra(QQ, 3)

#: The first three are among the tests of Macaulay2's package Dmodules.
IDEALS = [
    (3, "dx1, dx3, dx2"),
    (3, "dx1 + x2, dx3^2 + x2*dx3 + x3, dx2^2"),
    (3, "dx1 + x3, dx2 + x2, dx3 + x1"),
    (2, "x1^2, x1*x2, x2^2"),
    (4, "dx1, dx2, dx3, dx4"),
]


def sizes(answer):
    parts = [answer] if isinstance(answer, Matrix) else answer
    entries = [f for A in parts if isinstance(A, Matrix) for f in A.list()]
    return max(f.degree() for f in entries), sum(map(terms_in, entries))


def ideals():
    columns = ["left ideal", "ours", "MB", "degree", "terms", "Macaulay2", "degree", "speed-up"]
    table = Table("Two generators", columns, 37)
    for n, generators in IDEALS:
        A = OperatorMatrix(WeylAlgebra(QQ, n), [[f] for f in generators.split(", ")])
        ours = measure(A.two_generators, sizes)
        peer = macaulay2.run(
            "gens stafford ideal A", A, package="Dmodules", correct="ideal TheValue == ideal A"
        )
        compared = (
            ["-", "-"]
            if not peer or isinstance(peer, str)
            else [peer.result or "-", ratio(peer, ours)]
        )
        table.row(
            generators, ours, ours.megabytes, *(ours.result or "--"), peer or "absent", *compared
        )
    table.rule()


def paper():
    """Yield the number of an example, its computation, and the highest degree in the printed answer."""
    divergence, free = examples.divergence(weyl=True), OperatorMatrix(A1, [["dt", "t", 0]])
    three = OperatorMatrix(WeylAlgebra(QQ, 2), [["dx1"], ["dx2"], ["x1"]])
    rows = [["dt", "-t", 0, 0, 0, -1], [0, "dt", 0, "-t", 0, 0], [0, 0, "dt", 0, "-t", 0]]
    submodule = [[0, 0, 1, 0, 0, 0], [1, 0, 0, 0, 0, 1], [0, 0, 0, 0, 1, 0]]
    yield "2", examples.contact_transformations().unimodular_element, 2
    yield "3", examples.twisted_divergence().unimodular_element, 2
    yield "4", lambda: three.stafford_multipliers("x2", "x1"), 3
    yield "5, element", divergence.unimodular_element, 2
    yield "5, splitting", divergence.split_free_part, 3
    yield "6", lambda: OperatorMatrix(A1, rows).unimodular_element(submodule), 3
    yield "7", examples.curl(weyl=True).stafford_reduction, 4
    yield "10", OperatorMatrix(A1, [["t^2", "t"], ["t*dt + 2", "dt"]]).as_quotient_of_ideals, 2
    for case, E in enumerate([["t", "1/t", 1, "t^2"], ["t", 0, 0, "1/t"], ["1/t", 0, 0, "1/t"]]):
        yield f"11, case {case + 1}", (B1("dt") - OperatorMatrix(B1, 2, 2, E)).cyclic_vector, 2
    yield "13", examples.curl(weyl=True).fewest_generators, 4
    yield "14", divergence.fewest_generators, 1
    yield "15", lambda: divergence.reduce_unimodular_element("dx1", [0, 0, "-x1"]), 3
    X = [free.list(), ["1 - t*dt", "-t^2", 0], ["dt^2", "t*dt + 2", 0], [0, 0, 1]]
    yield "16, cancellation", lambda: free.cancellation(free[:0, :2], X), 3
    yield "16, flat outputs", free.flat_parametrization, 3


def physics():
    yield "divergence in 4 variables", examples.divergence(4, weyl=True).split_free_part
    for n in (2, 3):
        yield f"Stokes in {n}, one unknown fewer", examples.stokes(n, weyl=True).stafford_reduction
    yield "Stokes in 3, on two unknowns", examples.stokes(3, weyl=True).fewest_generators
    yield "Maxwell, one unknown fewer", examples.maxwell(weyl=True).stafford_reduction


def main():
    OperatorMatrix([["dx"], ["dy"], ["dz"]]).two_generators()
    ideals()
    table = Table("Quadrat and Robertz", ["example", "ours", "MB", "terms", "degree", "printed"])
    for name, compute, printed in paper():
        ours = measure(compute, sizes)
        table.row(name, ours, ours.megabytes, *(ours.result or "--")[::-1], printed)
    table.rule()
    table = Table("Beyond the paper", ["system", "ours", "MB", "degree", "terms"], 31)
    for name, compute in physics():
        ours = measure(compute, sizes, limit=3 * LIMIT)
        table.row(name, ours, ours.megabytes, *(ours.result or "--"))
    table.rule()
