"""Packed products of matrices agree with Sage's."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_rankfact.engine import products


@pytest.mark.parametrize("seed", range(12))
def test_packed_products(seed):
    random, n = Random(seed), 1 + seed % 4
    ring = PolynomialRing(QQ, n, "z")

    def entry():
        exponents = [tuple(random.randrange(5) for _ in range(n)) for _ in range(seed % 6)]
        f = ring({e: QQ((random.randint(1, 99), random.choice([-6, 1, 7]))) for e in exponents})
        return f * random.randrange(3)

    p, q, r = (random.randint(1, 3) for _ in range(3))
    A, B = (matrix(ring, a, b, [entry() for _ in range(a * b)]) for a, b in ((p, q), (q, r)))
    assert products.packed_product(A, B) == A * B == products.product(A, B)


def test_long_entries_are_packed(monkeypatch):
    x, y = QQ["x, y"].gens()
    f, g = (x / 2 + y - 1) ** 25, (x - y / 3 + 2) ** 25
    calls, packed = [], products.packed_product
    monkeypatch.setattr(products, "packed_product", lambda *AB: calls.append(AB) or packed(*AB))
    assert products.product(matrix([[f, 0]]), matrix([[g], [x]])).list() == [f * g] and calls
