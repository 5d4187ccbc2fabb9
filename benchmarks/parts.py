"""Hom beside Macaulay2, the purity filtration beside Singular, and decompositions. All in CPU time."""

import json
import re
import shutil
import subprocess
import tempfile
import time
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path
from random import Random

from sage.categories.homset import Hom
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import NotFoundError, OperatorMatrix, OreAlgebra, PolynomialMatrix, WeylAlgebra
from sage_rankfact.engine.backends import rows_of
from sage_rankfact.engine.kinds import is_polynomial_ring

from .harness import LIMIT, Run, Table, measure

SYSTEMS = json.loads((Path(__file__).parents[1] / "tests/data/parts.json").read_text())

F = GF(32003)

#: The field, the variables, the shapes of the two matrices, their degree, and whether they are graded.
RANDOM_HOM = [
    (F, 4, (5, 3), (5, 3), 2, True),
    (F, 4, (6, 4), (6, 4), 1, True),
    (F, 4, (3, 5), (4, 3), 2, True),
    (F, 3, (3, 4), (4, 3), 2, False),
    (QQ, 3, (4, 3), (4, 3), 2, True),
    (QQ, 4, (3, 4), (4, 3), 1, True),
    (QQ, 4, (6, 4), (6, 4), 1, True),
    (QQ, 4, (4, 2), (4, 2), 2, True),
    (QQ, 3, (2, 3), (3, 2), 2, False),
    (QQ, 3, (4, 2), (4, 2), 2, False),
]

#: The field, the variables, the degree, and whether the ring is a Weyl algebra.
RANDOM_PURITY = [
    (F, 3, 4, False),
    (F, 4, 2, False),
    (F, 9, 1, False),
    (QQ, 3, 3, False),
    (QQ, 4, 2, False),
    (QQ, 6, 1, False),
    (QQ, 9, 1, False),
    (QQ, 2, 3, True),
    (QQ, 4, 1, True),
]

#: The field, the shape, the variables and the degree.
DENSE_PURITY = [(F, 5, 3, 4, 2), (F, 4, 6, 4, 2), (QQ, 2, 4, 4, 2), (QQ, 4, 3, 3, 2)]

#: A peer is stopped after so many seconds.
PEER_LIMIT = min(LIMIT, 10)


def system(name, base=None):
    """Return a system of the literature. The file names its source."""
    ring, rows = SYSTEMS[name]["ring"], SYSTEMS[name]["matrix"]
    K = QuadraticField(-1, "i") if (base or ring["base"]) == "QQ(i)" else QQ
    K = PolynomialRing(K, ring["parameters"]).fraction_field() if "parameters" in ring else K
    if "weyl" in ring:
        return OperatorMatrix(WeylAlgebra(K, ring["weyl"]), rows)
    if "shifts" in ring:
        return OperatorMatrix(
            OreAlgebra(K, ring["variables"], ring["derivations"], ring["shifts"]), rows
        )
    R = PolynomialRing(K, ring["variables"])
    return PolynomialMatrix(
        R.quotient(ring["modulo"], R.variable_names()) if "modulo" in ring else R, rows
    )


def asking(question):
    return [name for name, entry in SYSTEMS.items() if question in entry["questions"]]


def dense(ring, random, q, p, degree, is_graded=False, letters=None):
    levels = range(degree * is_graded, degree + 1)
    words = [w for k in levels for w in combinations_with_replacement(letters or ring.gens(), k)]
    entries = [ring.sum(random.randint(-3, 3) * ring.prod(w) for w in words) for _ in range(q * p)]
    return (PolynomialMatrix if ring.is_commutative() else OperatorMatrix)(ring, q, p, entries)


def invertible(ring, random, n, steps, letters=None):
    """Return a product of so many linear elementary matrices, with constant ones between them."""
    U = one = dense(ring, random, n, n, 0) ** 0
    for degree in [0] * n + ([1] + [0] * n) * steps:
        i, j = random.sample(range(n), 2)
        U *= one + one[:, i] * dense(ring, random, 1, 1, degree, letters=letters) * one[j : j + 1]
    return U


def planted_sum(ring, shapes, steps):
    random = Random(f"{shapes} {steps}")
    A, *others = (dense(ring, random, *shape) for shape in shapes)
    for B in others:
        A = A.block_sum(B)
    return (
        invertible(ring, random, A.nrows(), steps) * A * invertible(ring, random, A.ncols(), steps)
    )


def planted_filtration(K, n, degree, is_weyl):
    """Return ``D / (f1) (g1, g2) (h1, h2, h3)`` plus a torsion-free module, in other coordinates."""
    ring = WeylAlgebra(K, n) if is_weyl else PolynomialRing(K, n, "x")
    random, letters = Random(f"{n} {degree}"), ring.gens()[-n:]
    A = dense(ring, random, 1, 1, 0) ** 0
    for count in range(1, min(n, 3) + 1):
        factors = dense(ring, random, count, 1, degree if count == 2 else 1, letters=letters)
        A = A.new_matrix(A.nrows() * count, 1, [f * g for f in factors.list() for g in A.list()])
    A = A.block_sum(dense(ring, random, 1, 2, degree, letters=letters))
    U = invertible(ring, random, 3, 1, ring.gens()[:n])
    return invertible(ring, random, A.nrows(), 0) * A * U


def timed(compute, summary):
    """Return a run in CPU time."""

    def clocked():
        start = time.process_time()
        result = compute()
        return time.process_time() - start, result

    run = measure(clocked, lambda pair: (pair[0], summary(pair[1])))
    return run._replace(seconds=run.result[0], result=run.result[1]) if run.finished else run


def peer(command, script):
    """Run a script that prints ``RESULT seconds ...``, if its program is installed."""
    if not shutil.which(command[0]):
        return None
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(script)
        file.flush()
        try:
            done = subprocess.run(
                [*command, file.name], capture_output=True, text=True, timeout=PEER_LIMIT
            )
        except subprocess.TimeoutExpired:
            return Run(PEER_LIMIT)
    found = re.search(r"^RESULT (\S+) (.*)", done.stdout, re.MULTILINE)
    return found and Run(float(found[1]), True, 0, found[2].strip())


def macaulay2_hom(A, B):
    ring, K = A.base_ring(), A.base_ring().base_ring()
    if K not in (QQ, F) or not is_polynomial_ring(ring):
        return None
    M, N = (
        "coker transpose matrix(R, {"
        + ", ".join("{" + str(row)[1:-1] + "}" for row in rows_of(C))
        + "})"
        for C in (A, B)
    )
    script = f"""
        R = {"QQ" if K is QQ else f"ZZ/{K.order()}"}[{", ".join(ring.variable_names())}];
        graded = M -> coker map(target presentation M, , presentation M);
        M = graded({M}); N = graded({N}); start = cpuTime();
        P = presentation Hom(M, N);
        print("RESULT " | toString(cpuTime() - start) | " " | numcols P | " x " | numrows P);
    """
    return peer(["M2", "--script"], script)


def singular_purity(A):
    ring, (q, p) = A.base_ring(), A.dimensions()
    names = ring.variable_names()
    script = (
        f'LIB "purityfiltration.lib"; ring r = {ring.characteristic()}, ({", ".join(names)}), dp;'
    )
    if not ring.is_commutative():
        rests = (
            y * x - x * y if i < j else 0
            for i, x in enumerate(ring.gens())
            for j, y in enumerate(ring.gens())
        )
        script += f"matrix C[{len(names)}][{len(names)}] = {', '.join(map(str, rests))};"
        script += "def W = nc_algebra(1, C); setring W;"
    script += f"""
        matrix A[{q}][{p}] = {", ".join(map(str, A.list()))};
        system("--ticks-per-sec", 1000); int start = timer;
        list T = purityFiltration(transpose(A)); int used = timer - start;
        string grades;
        for (int k = 1; k <= size(T[2]); k++) {{
            if (dim(std(T[2][k])) >= 0) {{ grades = grades + string(k - 1) + " "; }}
        }}
        print("RESULT " + string(used) + "e-3 " + grades); quit;
    """
    return peer(["Singular", "-q"], script)


def slower(ours, theirs):
    """Return the ratio of the times, unless the peer's is too short to tell."""
    if not (theirs and ours.finished and theirs.seconds >= 0.1):
        return "-"
    return ("" if theirs.finished else "< ") + f"{ours.seconds / theirs.seconds:.2f}"


def shape(A):
    return f"{A.nrows()} x {A.ncols()}"


def hom(A, B):
    H = Hom(A.presented_module(), B.presented_module())
    return H.gens(), H.module().presentation() if A.base_ring().is_commutative() else None


def hom_inputs():
    for name in asking("hom"):
        yield name, system(name), system(name)
    for K, n, first, second, degree, is_graded in RANDOM_HOM:
        ring, random = PolynomialRing(K, n, "x"), Random(f"{n} {first} {degree}")
        A, B = (dense(ring, random, *size, degree, is_graded) for size in (first, second))
        kind = ("p" if K is F else "Q") + ", graded" * is_graded
        yield f"{shape(A)}, n = {n}, d = {degree}, {kind}", A, A if first == second else B


def filtration(A):
    found = A.presented_module().purity_filtration()
    return found.grades(), found.triangular_system().B


def purity_inputs():
    yield from ((name, system(name)) for name in asking("purity"))
    for K, n, degree, is_weyl in RANDOM_PURITY:
        kind = ("p" if K is F else "Q") + ", Weyl" * is_weyl
        yield f"planted, n = {n}, d = {degree}, {kind}", planted_filtration(K, n, degree, is_weyl)
    for n in (5, 6):
        shapes = [(1, 1, 2), (2, 1, 2), (3, 1, 1)]
        yield f"direct sum, n = {n}, d = 2, Q", planted_sum(PolynomialRing(QQ, n, "x"), shapes, 1)
    for K, q, p, n, degree in DENSE_PURITY:
        A = dense(PolynomialRing(K, n, "x"), Random(0), q, p, degree)
        yield f"{shape(A)}, n = {n}, d = {degree}, {'p' if K is F else 'Q'}", A


def blocks(A):
    return ", ".join(map(shape, A.block_decomposition().blocks)).replace(" x ", "x")


def equations(A, cyclic_vector=None):
    found = A.serre_reduction(cyclic_vector)
    return shape(found.B) + ", least" * found.is_least


def complement(A):
    return f"{A.presented_module().torsion_complement().ngens()} generators"


def searched(question, *arguments):
    try:
        return question(*arguments)
    except NotFoundError:
        return "none found"


def other_questions():
    for name in asking("decomposition"):
        yield f"blocks: {name}", blocks, system(name)
    yield "blocks: hairy_ball over Q(i)", blocks, system("hairy_ball", "QQ(i)")
    for ring, label in (QQ["x, y, z"], "Q[x, y, z]"), (WeylAlgebra(QQ, 2), "Weyl, n = 2"):
        for steps in range(3):
            A = planted_sum(ring, [(1, 2, 2), (2, 2, 1), (2, 1, 1)], steps)
            yield f"blocks: {label}, {steps} steps", blocks, A
    for name in asking("serre"):
        yield f"Serre: {name}", equations, system(name)
        if vector := SYSTEMS[name].get("cyclic_vector"):
            yield f"Serre: {name}, proposed", equations, system(name), vector
    for name in asking("complement"):
        yield f"complement: {name}", complement, system(name)


def homomorphisms():
    table = Table(
        "Hom", ["modules", "ours", "MB", "relations", "Macaulay2", "relations", "ratio"], 32
    )
    for name, A, B in hom_inputs():
        ours = timed(partial(hom, A, B), lambda r: len(r[0]) if r[1] is None else shape(r[1]))
        theirs = macaulay2_hom(A, B) if A.base_ring().is_commutative() else None
        sizes = ours.result or "-", theirs and theirs.result or "-"
        table.row(
            name, ours, ours.megabytes, sizes[0], theirs or "-", sizes[1], slower(ours, theirs)
        )
    table.rule()


def filtrations():
    columns = ["system", "ours", "MB", "grades", "system", "Singular", "grades", "ratio"]
    table = Table("Purity filtration", columns, 32)
    for name, A in purity_inputs():
        ours = timed(
            partial(filtration, A), lambda r: (" ".join(map(str, r[0])) or "-", shape(r[1]))
        )
        theirs = singular_purity(A)
        grades = theirs and theirs.result or "-"
        cells = *(ours.result or "--"), theirs or "-", grades, slower(ours, theirs)
        table.row(name, ours, ours.megabytes, *cells)
    table.rule()


def others():
    table = Table(
        "Blocks, equations and complements", ["question", "ours", "MB", "answer".rjust(24)], 32
    )
    for name, *question in other_questions():
        ours = timed(partial(searched, *question), str)
        table.row(name, ours, ours.megabytes, ours.result or "-")
    table.rule()


def main():
    for warm_up in (filtration, blocks):
        warm_up(system("tank_dubois") * 2)
    homomorphisms()
    filtrations()
    others()
