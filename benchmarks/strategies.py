"""Each shortcut of the tables on an input that needs it: the time and the terms, with and without it."""

from functools import partial
from random import Random

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact import OperatorMatrix, PolynomialMatrix, TransferMatrix
from sage_rankfact.linalg.sizes import terms_in_all
from sage_rankfact.solvers.strategies import TABLES

from . import parameters, textbook
from .harness import Table, measure
from .reach import F, dense, planted, states


def _inverse(A):
    return A.right_inverse()


def _completion(A):
    return A.unimodular_completion()[0]


def _syzygies(A):
    return A.left_syzygies()


def _basis(A):
    return A.syzygy_basis()


def _resolution(A):
    return list(A.presented_module().free_resolution())


def _plant(n):
    random = Random(0)
    shapes = (n, n), (n, 3), (3, n)

    def entry(i, j):
        return QQ(random.randint(-9999, 9999)) / 1000

    return TransferMatrix(*(matrix(QQ, q, p, entry) for q, p in shapes))


def _denominator(P):
    return P.weakly_left_coprime_factorization().D


def _lauricella():
    b, total = {"x": "1/3", "y": "3/7", "z": "1/11"}, "x*dx + y*dy + z*dz"
    rows = [[f"d{v}*({total} - 3/5) - ({total} + 1/2)*({v}*d{v} + {b[v]})"] for v in b]
    rows += [[f"({u} - {v})*d{u}*d{v} - {b[v]}*d{u} + {b[u]}*d{v}"] for u, v in ("xy", "xz", "yz")]
    return OperatorMatrix(rows)


def _as_laurent(A):
    return A.change_ring(LaurentPolynomialRing(QQ, A.base_ring().variable_names()))


def cases():
    """Yield an operation, a shortcut, a job and its input."""
    K = parameters.field(1)
    yield "lift", "Macaulay matrix", _inverse, dense(ZZ, 2, 1, 5, 3)
    yield "lift", "modular support", _inverse, dense(QQ, 2, 1, 3, 8)
    yield "inverse", "state space", _inverse, states(30, 3)
    yield "inverse", "adjugate", _inverse, planted(QQ, 3, 4, 4, 16)
    yield "inverse", "Laurent pivots", _inverse, planted(QQ, 3, 3, 6, 24, laurent=True)
    yield "inverse", "elementary division", _inverse, planted(QQ, 3, 2, 4, 20)
    yield "inverse", "lift", _inverse, dense(QQ, 3, 3, 7, 2)
    yield "syzygies", "clearing", _syzygies, _as_laurent(dense(QQ, 3, 5, 2, 2, 3))
    yield "syzygies", "homogenization", _syzygies, dense(ZZ, 2, 4, 2, 2, 3)
    yield "syzygies", "state space", _syzygies, states(30, 3).T
    yield "syzygies", "Buchsbaum-Rim", _syzygies, dense(QQ, 3, 4, 2, 4)
    yield "syzygies", "least degrees", _syzygies, dense(QQ, 3, 5, 2, 2)
    yield "minimal generators", "modular choice", _syzygies, parameters.dense(K, 2, 4, 1, 2)
    yield "syzygies", "Schreyer", _syzygies, _lauricella()
    yield "minimal generators", "graded", _syzygies, textbook.minors(F, 4, 5, 2)
    yield "minimal generators", "unit relations", _syzygies, textbook.blocks(F, 20)
    yield "minimal generators", "bounded membership", _syzygies, dense(QQ, 3, 8, 1, 3)
    yield "resolution", "minimal graded", _resolution, textbook.commuting(F, 3)
    yield "resolution", "Koszul", _resolution, textbook.cyclic(F, 5)
    yield "resolution", "iterated syzygies", _resolution, textbook.sparse(F, 30, 20)
    yield "kernel basis", "choice of syzygies", _completion, planted(QQ, 3, 2, 4, 14)
    yield "kernel basis", "two variables", _completion, dense(F, 2, 2, 5, 3)
    yield "kernel basis", "second syzygies", _completion, planted(GF(2), 4, 3, 6, 30)
    yield "kernel basis", "unit pivots", _completion, dense(QQ, 3, 4, 8, 1)
    yield "kernel basis", "spare column", _completion, dense(F, 3, 4, 8, 1)
    yield "kernel basis", "easy row", _completion, planted(ZZ, 3, 1, 3, 8)
    van_den_essen = PolynomialMatrix(
        QQ["t, x, y, z"], [["2*t*x*z + t*y^2 + 1", "2*t*x*y + t^2", "t*x^2"]]
    )
    yield "kernel basis", "unimodular syzygy", _completion, van_den_essen
    yield "kernel basis", "row by row", _completion, dense(F, 3, 3, 6, 1)
    yield "kernel basis", "hard row", _completion, dense(QQ, 3, 1, 4, 2)
    bivariate = "bivariate syzygy basis"
    yield bivariate, "modular support", _basis, parameters.dense(K, 2, 1, 3, 3)
    yield bivariate, "one variable", _basis, dense(QQ, 1, 2, 5, 20)
    yield bivariate, "unit pivots", _basis, dense(QQ, 2, 3, 2, 4).augment(matrix.identity(3))
    yield bivariate, "few generators", _basis, dense(QQ, 2, 1, 4, 6, 2)
    yield bivariate, "block Toeplitz", _basis, dense(QQ, 2, 2, 4, 4)
    yield "completion", "state space", _completion, states(30, 3)
    yield "coprime fraction", "minimal realization", _denominator, _plant(60)


def _terms(answer):
    return sum(map(terms_in_all, answer if isinstance(answer, list) else [answer]))


def _without(operation, name, job, A):
    table = TABLES[operation]
    table.shortcuts = [strategy for strategy in table.shortcuts if strategy.name != name]
    return job(A)


def main():
    _completion(dense(QQ, 3, 1, 5, 1))  # load what Sage loads on first use
    table = Table("Shortcuts", ["operation: shortcut", "with", "terms", "without", "terms"], 44)
    for operation, name, job, A in cases():
        runs = (
            measure(partial(job, A), _terms),
            measure(partial(_without, operation, name, job, A), _terms),
        )
        table.row(
            f"{operation}: {name}", *(cell for run in runs for cell in (run, run.result or "-"))
        )
    table.rule()
