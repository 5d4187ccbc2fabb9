"""Every shortcut of every table is made to run, and agrees with the general method."""

from random import Random

import pytest
from sage.combinat.integer_vector import IntegerVectors
from sage.matrix.constructor import matrix
from sage.misc.verbose import set_verbose
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import OperatorMatrix, PolynomialMatrix, TransferMatrix, solvers
from sage_rankfact.algorithms.quillen_suslin import completion
from sage_rankfact.matrices.methods.coprime_factorizations import FRACTION
from sage_rankfact.solvers.strategies import TABLES

F = GF(32003)
R = QQ["x, y, z"]
x, y, z = R.gens()


def dense(K, n, q, p, degree):
    ring, random = K[",".join("xyz"[:n])], Random(0)
    exponents = [tuple(e)[1:] for e in IntegerVectors(degree, n + 1)]
    entries = [ring({e: random.randint(-4, 4) for e in exponents}) for _ in range(q * p)]
    return PolynomialMatrix(ring, q, p, entries)


def with_a_parameter(A):
    A = A.change_ring(A.base_ring().change_ring(QQ["a"].fraction_field()))
    A[0, 0] += A.base_ring().base_ring().gen()
    return A


def polynomials(*rows):
    return PolynomialMatrix(R, list(rows))


def column(*entries):
    return polynomials(*([f] for f in entries))


def chain_of_integrators():
    return PolynomialMatrix(R, matrix(R, 5, 6, lambda i, j: x * (i == j) - (j == i + 1)))


def laurent_row():
    u, v = LaurentPolynomialRing(QQ, "u, v").gens()
    return PolynomialMatrix([[1 + u, v + u * v + ~u, u - v]])


def elementary_row():
    b = x * y + z**2 + x
    a = 1 + (y**2 + z + x) * b
    b += (x * z + y + 1) * a
    return polynomials([a, b, y + (x**2 - y + z) * b])


def spans_the_same(A, B):
    return not (A.row_normal_form(B) or B.row_normal_form(A))


def lift(A, shortcuts):
    """Two lifts differ by syzygies, so their products are compared."""
    B = A[:1] * (1 + A.base_ring().gen()) + A[1:2]
    return A.lift_left(B, check=False, algorithm=None if shortcuts else "general") * A - B == 0


def inverse(A, shortcuts):
    return (A * A.right_inverse(check=False, algorithm=None if shortcuts else "general")).is_one()


def syzygies(A, shortcuts):
    return A.left_syzygies(algorithm=None if shortcuts else "general").groebner_basis()


def generators(A, shortcuts):
    rows = solvers.pruned(A.plain_matrix(), shortcuts=shortcuts)
    return rows.nrows(), PolynomialMatrix(rows).groebner_basis()


def resolution(A, shortcuts):
    found = A.presented_module().free_resolution(algorithm=None if shortcuts else "general")
    matrices = list(found)
    assert not matrices[-1].left_syzygies().nrows()
    assert all(spans_the_same(B.left_syzygies(), C) for B, C in zip(matrices, matrices[1:]))
    return sum((-1) ** k * rank for k, rank in enumerate(found.ranks()))


def kernel_basis(A, shortcuts):
    """The general method is far too slow for most of these, so it is Singular's kernel here."""
    if not shortcuts:
        return syzygies(A.T, False)
    Q, T = completion.KERNEL_BASIS(completion._Kernel(A.plain_matrix(), completion.FULL))
    assert (T * Q).is_one()
    return PolynomialMatrix(Q).T.groebner_basis()


def complete(A, shortcuts):
    U, V = A.unimodular_completion(check=False, algorithm=None if shortcuts else "general")
    assert (V * U).is_one() and V[: A.nrows()] == A
    return True


def syzygy_basis(A, shortcuts):
    return A.syzygy_basis(None if shortcuts else "published").T.groebner_basis()


def fraction(P, shortcuts):
    return FRACTION(P.plain_matrix(), True, shortcuts=shortcuts).groebner_basis()


ANSWERS = {
    "lift": lift,
    "inverse": inverse,
    "syzygies": syzygies,
    "minimal generators": generators,
    "resolution": resolution,
    "kernel basis": kernel_basis,
    "completion": complete,
    "bivariate syzygy basis": syzygy_basis,
    "coprime fraction": fraction,
}

INPUTS = {
    ("lift", "Macaulay matrix"): lambda: dense(QQ, 2, 2, 1, 6),
    ("lift", "modular support"): lambda: dense(QQ, 2, 2, 1, 6),
    ("inverse", "state space"): chain_of_integrators,
    ("inverse", "adjugate"): lambda: polynomials([1 + x * y, x**2], [-(y**2), 1 - x * y]),
    ("inverse", "Laurent pivots"): laurent_row,
    ("inverse", "elementary division"): elementary_row,
    ("inverse", "lift"): lambda: polynomials([x, 1 - x * y]),
    ("syzygies", "clearing"): lambda: laurent_row().T,
    ("syzygies", "homogenization"): lambda: dense(ZZ, 1, 3, 1, 2),
    ("syzygies", "state space"): lambda: chain_of_integrators().T,
    ("syzygies", "Buchsbaum-Rim"): lambda: dense(F, 3, 4, 2, 2),
    ("syzygies", "least degrees"): lambda: with_a_parameter(dense(QQ, 2, 3, 1, 3)),
    ("minimal generators", "modular choice"): lambda: with_a_parameter(dense(QQ, 2, 4, 1, 2)),
    ("bivariate syzygy basis", "modular support"): lambda: with_a_parameter(dense(QQ, 2, 2, 4, 1)),
    ("syzygies", "Schreyer"): lambda: OperatorMatrix([["x*dx + y*dy"], ["dx*dy"], ["dx^2 - dy^2"]]),
    ("minimal generators", "graded"): lambda: column(x * y, x * z, x * y + x * z, x**2 * y),
    ("minimal generators", "unit relations"): lambda: column(
        *((x - 1) ** k * y for k in range(10))
    ),
    ("minimal generators", "bounded membership"): lambda: column(x - 1, y, x * y + x - 1),
    ("resolution", "minimal graded"): lambda: column(x * y, x * z, y * z, x**2),
    ("resolution", "Koszul"): lambda: dense(QQ, 3, 3, 1, 2),
    ("resolution", "iterated syzygies"): lambda: column(x - 1, y, z + x * y),
    ("kernel basis", "choice of syzygies"): lambda: polynomials([x, 1 - x * y]),
    ("kernel basis", "two variables"): lambda: dense(F, 2, 1, 3, 2),
    ("kernel basis", "second syzygies"): lambda: dense(F, 3, 2, 6, 1),
    ("kernel basis", "unit pivots"): lambda: polynomials([1, x, y, 0], [z, 1 + x * z, x, y]),
    ("kernel basis", "spare column"): lambda: dense(F, 2, 2, 5, 1),
    ("kernel basis", "easy row"): lambda: polynomials([x, 1 - x * y, z]),
    ("kernel basis", "unimodular syzygy"): lambda: polynomials([x, 1 - x * y, z]),
    ("kernel basis", "row by row"): lambda: polynomials([1, x, y, 0], [z, 1 + x * z, x, y]),
    ("kernel basis", "hard row"): lambda: dense(F, 2, 1, 3, 2),
    ("completion", "state space"): chain_of_integrators,
    ("completion", "Laurent pivots"): laurent_row,
    ("completion", "kernel basis"): lambda: polynomials([x, 1 - x * y, z]),
    ("completion", "flat outputs"): lambda: OperatorMatrix([["dt", "-t", "1"]]),
    ("bivariate syzygy basis", "one variable"): lambda: polynomials([x**2, x + 1, x**3]),
    ("bivariate syzygy basis", "unit pivots"): lambda: polynomials([1, x, y]),
    ("bivariate syzygy basis", "few generators"): lambda: polynomials([x**2, x * y, y**2]),
    ("bivariate syzygy basis", "block Toeplitz"): lambda: dense(F, 2, 1, 3, 2),
    ("coprime fraction", "minimal realization"): lambda: TransferMatrix(
        [["1/s", "s^2/(s + 1)"], ["1/s^2", "2"]]
    ),
}


def test_every_shortcut_has_an_input_and_a_source():
    strategies = {(name, s.name): s for name, table in TABLES.items() for s in table.shortcuts}
    assert strategies.keys() == INPUTS.keys()
    assert all(strategy.source for strategy in strategies.values())


def logged(compute, capsys, level):
    set_verbose(level)
    try:
        return compute(), capsys.readouterr().out
    finally:
        set_verbose(0)


@pytest.mark.parametrize(("operation", "name"), INPUTS)
def test_a_shortcut_agrees_with_the_general_method(operation, name, monkeypatch, capsys):
    table, A, answer = TABLES[operation], INPUTS[operation, name](), ANSWERS[operation]
    expected, log = logged(lambda: answer(A, False), capsys, level=1)
    assert f"({operation}) strategy: general" in log or operation == "kernel basis"
    monkeypatch.setattr(table, "shortcuts", sorted(table.shortcuts, key=lambda s: s.name != name))
    found, log = logged(lambda: answer(A, True), capsys, level=1)
    assert f"({operation}) strategy: {name}" in log
    assert found == expected and found is not False


def test_the_general_kernel_basis(capsys):
    A = polynomials([x, 1 - x * y, z])
    (Q, T), log = logged(lambda: completion.kernel_basis(A.plain_matrix(), False), capsys, level=1)
    assert "(kernel basis) strategy: general" in log and (T * Q).is_one()
    assert spans_the_same(PolynomialMatrix(Q).T, A.T.left_syzygies())
