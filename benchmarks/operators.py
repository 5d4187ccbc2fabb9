"""
Systems with variable coefficients, beside Macaulay2's Dmodules and Singular.

The equations in ``published_systems.json`` each name their source. Those that are
``model_labelled`` were recalled by a model, and not checked against print.
"""

import json
import shutil
import subprocess
from functools import partial
from pathlib import Path
from random import Random

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import OperatorMatrix, OreAlgebra, PolynomialMatrix, WeylAlgebra
from sage_rankfact.engine import backend_of
from sage_rankfact.rings.interface import cleared
from sage_rankfact.rings.tower import has_functions

from . import macaulay2
from .harness import Table, measure, ratio

SYSTEMS = json.loads((Path(__file__).parent / "published_systems.json").read_text())

#: The systems whose names start like this get a row of their own, and so do slow ones.
SHOWN = ("appell", "gkz_0134", "janet", "killing", "pi_flat_kt", "riccati_at", "sontag_tv_rat")

HOLONOMIC = ("appell_f1", "appell_f1_params", "gkz_0134_12", "gkz_quadric", "janet")
HOLONOMIC += ("killing_sphere", "killing_schwarzschild", "killing_kerr")

#: States and inputs.
PLANTS = [(3, 1), (5, 2), (6, 3), (8, 2)]

SLOW = 1.0


def system(name):
    ring, rows = dict(SYSTEMS[name]["ring"]), SYSTEMS[name]["matrix"]
    K = {"QQ": QQ, "ZZ": ZZ}.get(ring.pop("base")) or QuadraticField(-1, "i")
    if {"derivations", "shifts"} & ring.keys():
        return OperatorMatrix(OreAlgebra(K, **ring), rows)
    R = PolynomialRing(K, ring["variables"])
    if "modulo" in ring:
        R = R.quotient(list(map(R, ring["modulo"])), ring["variables"])
    return PolynomialMatrix(R, rows, parameters=ring.get("parameters"))


def everything(A, length=None):
    """Return the ranks in a resolution, after all the other invariants and the printed report."""
    M = A.presented_module()
    M.rank(), M.torsion_submodule(), M.projective_dimension(), repr(A.report())
    return " ".join(str(B.nrows()) for B in M.free_resolution(length))


def polynomial(A):
    return None if has_functions(A.base_ring()) else cleared(A.plain_matrix())[0]


def singular_syzygies(P):
    """Take syzygies until none is left, or as often as there are generators."""
    for _ in P.base_ring().gens():
        P = backend_of(P.base_ring()).syzygies(P)
        if not P.nrows():
            break


def in_dmodules(expression, A):
    P = polynomial(A)
    if P is None or P.base_ring().is_commutative() or not P.base_ring().is_weyl_algebra():
        return None
    return macaulay2.run(f"({expression}; matrix {{{{1_TheRing}}}})", P, package="Dmodules")


def published():
    columns = ["system", "ours", "resolution".rjust(16), "Macaulay2", "Singular"]
    table, quick = Table("Published systems", columns, 24), []
    for name, entry in SYSTEMS.items():
        A, length = system(name), 3 if "modulo" in entry["ring"] else None
        ours = measure(partial(everything, A, length), str)
        if not name.startswith(SHOWN) and ours.seconds < SLOW:
            quick.append(ours.seconds)
            continue
        theirs, P = in_dmodules("Dres coker transpose A", A), polynomial(A)
        singular = None if P is None else measure(partial(singular_syzygies, P))
        table.row(name, ours, ours.result or "-", theirs or "-", singular or "-")
    table.row(f"slowest of {len(quick)} others", f"{max(quick):.3f}", "-", "-", "-")
    table.rule()


def holonomic_ranks():
    table = Table("Holonomic rank", ["system", "ours", "rank", "Macaulay2"], 24)
    for name in HOLONOMIC:
        A = system(name)
        ours = measure(lambda A=A: A.presented_module().holonomic_rank(), int)
        table.row(name, ours, ours.result, in_dmodules("holonomicRank coker transpose A", A) or "-")
    table.rule()


def plant(states, inputs, rational):
    """Return x' = A(t) x + B(t) u with dense entries of degree one."""
    random, W = Random(f"{states} {inputs}"), WeylAlgebra(QQ, "t", rational=rational)
    t, d = W.gens()

    def entry(i, j):
        return d * int(i == j) + random.randint(-5, 5) + random.randint(1, 5) * t

    return OperatorMatrix(W, states, states + inputs, entry)


def orders(pair):
    return " ".join(str(max(e[-1] for f in A.list() if f for e in f.exponents())) for A in pair)


def singular_jacobson(P):
    rows = ", ".join(str(f).replace("dt", "d") for f in P.list())
    script = f"""
        LIB "jacobson.lib"; ring r = 0, (t, d), Dp; def W = nc_algebra(1, 1); setring W;
        matrix A[{P.nrows()}][{P.ncols()}] = {rows}; list J = jacobson(A); quit;
    """
    subprocess.run(["Singular", "-q"], input=script, text=True, capture_output=True, check=True)


def flat_outputs():
    columns = [
        "states, inputs",
        "rational",
        "orders",
        "polynomial",
        "orders",
        "jacobson()",
        "speed-up",
    ]
    table = Table("Flat outputs of time-varying systems", columns, 16)
    for states, inputs in PLANTS:
        A, P = plant(states, inputs, True), plant(states, inputs, False)
        ours = measure(A.flat_parametrization, orders)
        smooth = measure(P.flat_parametrization, orders) if inputs > 1 else None
        cells = [smooth, smooth.result or "-"] if smooth else ["-", "-"]
        theirs = measure(partial(singular_jacobson, P)) if shutil.which("Singular") else None
        table.row(
            f"{states}, {inputs}",
            ours,
            ours.result,
            *cells,
            theirs or "-",
            ratio(theirs, ours) if theirs else "-",
        )
    table.rule()


def main():
    everything(OperatorMatrix([["dx"], ["dy"]]))
    published()
    holonomic_ranks()
    flat_outputs()
