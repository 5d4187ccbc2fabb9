"""Laurent matrices as polynomial ones, by clearing monomials from their rows and columns."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul, neg, sub

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ..engine.backends import mapped, rows_of
from ..engine.layers import Layer
from ..engine.terms import Exponents, Terms
from .flattening import Flattened
from .torus import Torus, scaled, torus_of

#: A change of variables: the new exponents are the products of these rows with the old ones.
Chart = Sequence[Sequence[int]]


def changed(terms: Terms, chart: Chart) -> Terms:
    """Return the terms in the variables of ``chart``."""
    return {tuple(sum(map(mul, w, e)) for w in chart): c for e, c in terms.items()}


def _in_chart(torus: Torus, chart: Chart) -> Torus:
    back = [list(map(int, row)) for row in matrix(ZZ, chart).inverse().rows()]
    return Torus(
        torus.base,
        torus.variables,
        torus.inverted,
        lambda f: changed(torus.terms(f), chart),
        lambda terms: torus.element(changed(terms, back)),
    )


def _shifts(
    torus: Torus, lowest: list[list[Exponents | None]], width: int
) -> tuple[list[Exponents], list[Exponents]]:
    """Return what to take out of the rows, and then of the columns, given what each entry has."""
    rows = [torus.lowest(filter(None, row)) for row in lowest]
    columns = [
        torus.lowest(tuple(map(sub, row[j], e)) for row, e in zip(lowest, rows) if row[j])  # type: ignore[arg-type]
        for j in range(width)
    ]
    return rows, columns


class Cleared(Flattened):
    """
    The polynomial ``matrix`` of a Laurent matrix whose ``rows`` and ``columns`` got these factors.

    With a ``chart``, the variables are changed first.
    """

    def __init__(self, A: Matrix, over_a_field: bool = False, chart: Chart | None = None) -> None:
        torus = torus_of(A.base_ring())
        self.torus = torus = torus if chart is None else _in_chart(torus, chart)
        q, p = A.dimensions()
        lowest = [[torus.lowest(torus.terms(f)) if f else None for f in row] for row in rows_of(A)]
        transposed = [[row[j] for row in lowest] for j in range(p)]
        shifts = max(
            _shifts(torus, transposed, q)[::-1],
            _shifts(torus, lowest, p),
            key=lambda pair: p * sum(map(sum, pair[0])) + q * sum(map(sum, pair[1])),
        )
        self.rows, self.columns = ([torus.monomial(map(neg, e)) for e in side] for side in shifts)
        layer = Layer(torus.base, torus.variables, [], torus.terms, torus.element)
        self._read(scaled(A, self.rows, self.columns), layer, over_a_field)
        self.units = [x for x, i in zip(self.ring.gens(), self._indices) if i in torus.inverted]

    def inverses(self, units: Sequence[RingElement]) -> list[RingElement]:
        """Return the inverses of ``rows``, of ``columns`` or of other units."""
        return list(map(self.torus.inverse, units))

    def up_rows(self, B: Matrix) -> Matrix:
        """Return rows in the variables of the small ring as polynomials, each up to a monomial."""
        shifts = (
            self.torus.lowest(e for f in row for e in self.torus.terms(f)) for row in rows_of(B)
        )
        factors = [self.torus.monomial(map(neg, e)) for e in shifts]
        return mapped(self.up, scaled(B, factors), self.ring)

    def kernel_of(self, K: Matrix) -> Matrix:
        """Return columns in the kernel of the polynomial matrix as such of the Laurent one."""
        return scaled(self.down_matrix(K), self.columns)
