"""Poles, zeros and realizations of random systems, beside Sage's Smith form of the numerator."""

from random import Random

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_rankfact import TransferMatrix

from .harness import LIMIT, Table, measure, ratio

SHAPES = [(3, 3, 8), (6, 3, 12), (6, 6, 24), (10, 10, 50)]


def random_system(q, p, n):
    random, shapes = Random(n), ((n, n), (n, p), (q, n), (q, p))
    return TransferMatrix(
        *(matrix(QQ, *shape, lambda i, j: random.randint(-9, 9)) for shape in shapes)
    )


def bits(form):
    return max(c.height().nbits() for X in form[1:] for f in X.list() for c in f)


def main():
    random_system(2, 2, 2).poles()
    columns = [
        "shape, degree",
        "poles",
        "zeros",
        "realization",
        "form",
        "bits",
        "Sage",
        "its bits",
        "ratio",
    ]
    table = Table("Transfer matrices", columns, 13)
    for q, p, n in SHAPES:
        P = random_system(q, p, n)
        runs = [measure(method, len) for method in (P.poles, P.zeros, P.minimal_realization)]
        form = measure(P.smith_mcmillan_form, bits, 3 * LIMIT)
        numerator = (P.plain_matrix() * P.pole_polynomial()).change_ring(QQ["s"])
        sage = measure(numerator.smith_form, bits)
        table.row(
            f"{q} x {p}, {n}", *runs, form, form.result, sage, sage.result or "-", ratio(sage, form)
        )
    table.rule()
