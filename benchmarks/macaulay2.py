"""Run a command of Macaulay2's packages, if Macaulay2 is installed."""

import shutil
import subprocess
import tempfile

from sage.rings.fraction_field import FractionField_generic

from sage_rankfact.engine.backends import rows_of

from .harness import LIMIT, Run


def _ring(ring):
    K = ring.base_ring()
    field = f"ZZ/{K.order()}" if K.is_finite() else "QQ" if K.is_field() else "ZZ"
    if isinstance(K, FractionField_generic):
        field = f"(frac(QQ[{', '.join(K.variable_names())}]))"
    names = list(ring.variable_names())
    if not ring.is_commutative():
        pairs = zip(names[: len(names) // 2], names[len(names) // 2 :])
        names.append("WeylAlgebra => {" + ", ".join(f"{x} => {d}" for x, d in pairs) + "}")
    return f"{field}[{', '.join(names)}]"


def run(expression, A, limit=LIMIT, package="QuillenSuslin", correct="true"):
    """
    Time ``expression`` in the matrix ``A``, and return the degree of its value as the result.

    The value is ``TheValue`` in the condition ``correct``.
    """
    if not shutil.which("M2"):
        return None
    rows = ", ".join("{" + ", ".join(map(str, row)) + "}" for row in rows_of(A))
    script = f"""
        needsPackage "{package}";
        TheRing = {_ring(A.base_ring())}; A = matrix(TheRing, {{{rows}}});
        timed = elapsedTiming ({expression});
        TheValue = timed#1;
        if not ({correct}) then print "WRONG";
        print("RESULT " | toString(timed#0) | " " | toString max apply(
            flatten entries timed#1, f -> if f == 0 then 0 else first degree f));
    """
    with tempfile.NamedTemporaryFile("w", suffix=".m2") as file:
        file.write(script)
        file.flush()
        try:
            command = ["M2", "--script", file.name]
            output = subprocess.run(
                command, capture_output=True, text=True, timeout=limit + 2
            ).stdout
        except subprocess.TimeoutExpired:
            return Run(limit)
    if "WRONG" in output:
        return "wrong"
    if "RESULT " not in output:
        return "error"
    seconds, degree = output.split("RESULT ")[1].split()
    return Run(float(seconds), True, 0, int(degree))
