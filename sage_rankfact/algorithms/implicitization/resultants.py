"""The determinant of Bezout's matrix of a plane curve, as the resultant of two moving lines."""

from __future__ import annotations

from itertools import product
from math import prod

from cypari2.gen import Gen
from sage.matrix.constructor import matrix
from sage.structure.element import Matrix, RingElement

from ...engine import ideals
from ...engine.covers import free_ring
from ...engine.terms import terms_of
from .interpolation import homogenized, interpolated
from .parametrization import Parametrization


def _resultant(A: Matrix | Gen) -> RingElement:
    """Return the resultant of two rows, as the coefficients of forms of one degree."""
    degree = A.ncols() - 1
    if isinstance(A, Gen):
        f, g = (row.Polrev() for row in A.mattranspose())
        a, b, resultant = A[0, degree], A[1, degree], f.polresultant(g)
        lost = degree - int(min(f.poldegree(), g.poldegree())) if f and g else 0
    else:
        entries, line = A.list(), A.base_ring()["rankfact_u"]
        f, g = line(entries[: degree + 1]), line(entries[degree + 1 :])
        a, b, resultant = f[degree], g[degree], f.resultant(g)
        lost = degree - min(f.degree(), g.degree())
    # Where one polynomial has lost degrees, the leading coefficient of the other makes up for each.
    return resultant * (a or (-1) ** degree * b) ** lost


def _two_lines(P: Parametrization) -> Matrix:
    """Return the coefficients of `x W - X` and `y W - Y`, by the powers of ``s``."""
    ring = free_ring(P.numbers, 3 + P.symbols)
    X, Y, W = rows = [[ring.zero()] * (P.degrees[0] + 1) for _ in range(3)]
    for row, f in zip(rows, P.coordinates):
        for (i, _, *e), c in terms_of(f).items():
            row[i] += c * ring.monomial(0, 0, 0, *e)
    lines = [[x * w - f for f, w in zip(row, W)] for x, row in zip(ring.gens(), (X, Y))]
    return matrix(ring, lines)


def _degree_of_fraction(top: RingElement, bottom: RingElement) -> int:
    s = top.parent().gen()
    return max(top.degree(s), bottom.degree(s)) - ideals.gcd(top, bottom).degree(s)


def _degree_of_entries(P: Parametrization, symbol: RingElement) -> int:
    """Bound the degree in a symbol of the entries of Bezout's matrix."""
    return sum(sorted(max(f.degree(symbol), 0) for f in P.coordinates)[1:])


class Resultant:
    """A plan like a ``Determinant``. Each value is quicker, and no matrix is written down."""

    def __init__(self, P: Parametrization) -> None:
        (X, Y, W), d, self._lines = P.coordinates, P.degrees[0], _two_lines(P)
        in_x, in_y = _degree_of_fraction(Y, W), _degree_of_fraction(X, W)
        self._coordinates = [(i, j) for i in range(in_x + 1) for j in range(min(in_y, d - i) + 1)]
        self._symbols = [range(d * _degree_of_entries(P, a) + 1) for a in P.ring.gens()[2:]]
        self.monomials = len(self._coordinates)
        self.values = self.monomials * prod(map(len, self._symbols))

    def compute(self) -> RingElement:
        """Return it up to a constant."""
        exponents = [(*e, 0, *k) for e in self._coordinates for k in product(*self._symbols)]
        terms = interpolated(self._lines, exponents, _resultant)
        return homogenized(self._lines.base_ring(), terms, 3)
