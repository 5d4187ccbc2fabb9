"""
Laurent matrices as polynomial ones, by clearing monomials from their rows and columns.

Kernels, ranks and prime factors carry over from polynomials, and need no variable for the
inverses. Equations do not: they are solvable if they are so up to a monomial.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul, neg, sub

from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ..engine import ideals
from ..engine.backends import backend_of, identity, mapped, rows_of
from ..engine.covers import free_ring
from ..engine.layers import Layer
from ..engine.terms import Exponents, Terms, terms_of
from ..linalg import minors
from ..linalg.flattening import Flattened
from ..linalg.modular import modular_image
from ..linalg.torus import Torus, scaled, torus_of
from .inverses import has_left_inverse, looks_invertible
from .lifts import lift_left
from .syzygies import left_syzygies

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


def unit_part(f: RingElement, units: Sequence[RingElement]) -> RingElement:
    """Return the largest monomial in the variables ``units`` that divides a polynomial."""
    lowest = zip(f.parent().gens(), map(min, zip(*terms_of(f))) if units else ())
    return prod((x**k for x, k in lowest if x in units), f.parent().one())


def stripped(f: RingElement, units: Sequence[RingElement]) -> RingElement:
    """Return a polynomial without its :func:`unit_part`."""
    return ideals.exact_quotient(f, unit_part(f, units)) if units else f


def left_quotient(G: Matrix, F: Matrix, units: Sequence[RingElement]) -> Matrix:
    """Return ``H`` with ``G H = m F`` for a monomial `m` in ``units``, given that there is one."""
    if units:
        minor = minors.determinant(G.matrix_from_rows(minors.pivots(G)[0]))
        F = F * unit_part(minor, units)
    return minors.left_quotient(G, F)


def _is_seen_invertible(F: Matrix) -> bool:
    """Over a finite field, the look is a proof."""
    return looks_invertible(F) and (F.base_ring().base_ring().is_finite() or has_left_inverse(F))


def spans_all(F: Matrix, units: Sequence[RingElement]) -> bool:
    """Return whether polynomial rows span the free module once the variables ``units`` are inverted."""
    if not units:
        return has_left_inverse(F)
    if _is_seen_invertible(F):
        return True
    ring = free_ring(F.base_ring().base_ring(), F.base_ring().ngens() + 1)

    def included(f: RingElement) -> RingElement:
        return ring({(*e, 0): c for e, c in terms_of(f).items()})

    relation = ring.gens()[-1] * included(prod(units)) - 1
    return has_left_inverse(mapped(included, F, ring).stack(identity(ring, F.ncols()) * relation))


def looks_right_invertible(A: Matrix) -> bool:
    """Return whether a Laurent matrix has a right inverse modulo a prime."""
    flat = Cleared(A)
    image = modular_image(flat.matrix.transpose())
    variables = zip(image.base_ring().gens(), flat.ring.gens())
    return spans_all(image, [x for x, y in variables if y in flat.units])


def _least_multiplier(basis: Matrix, row: Matrix, units: Sequence[RingElement]) -> RingElement:
    """Return a minimal monomial that takes ``row`` into a module, given that there is one."""
    backend, monomial = backend_of(row.base_ring()), row.base_ring().one()
    rest = backend.reduce(basis, row)
    while rest:
        assert units
        monomial, rest = monomial * prod(units), backend.reduce(basis, rest * prod(units))
    for x in units:
        while monomial.degree(x):
            if backend.reduce(basis, row * (lower := ideals.exact_quotient(monomial, x))):
                break
            monomial = lower
    return monomial


def _inverse_by_a_basis(F: Matrix, units: Sequence[RingElement]) -> Matrix:
    ring, n = F.base_ring(), F.ncols()
    monomials, one = [ring.one()] * n, identity(ring, n)
    if not has_left_inverse(F):
        basis = backend_of(ring).groebner_basis(F)
        monomials = [_least_multiplier(basis, one[i : i + 1], units) for i in range(n)]
    return lift_left(F, scaled(one, monomials))


def right_inverse(A: Matrix) -> Matrix | None:
    """Return a right inverse of a Laurent matrix, or ``None``."""
    flat = Cleared(A)
    F = flat.matrix.transpose()
    X = lift_left(F, identity(flat.ring, F.ncols())) if _is_seen_invertible(F) else None
    if X is None:
        if not spans_all(F, flat.units):
            return None
        X = _inverse_by_a_basis(F, flat.units)
    factors = map(mul, flat.rows, flat.inverses(list(map(flat.down, (X * F).diagonal()))))
    return scaled(flat.kernel_of(X.transpose()), columns=list(factors))


def right_syzygies(A: Matrix) -> Matrix:
    """Return columns that generate the kernel of a Laurent matrix."""
    flat = Cleared(A)
    return flat.kernel_of(left_syzygies(flat.matrix.transpose()).transpose())


def determinant(A: Matrix) -> RingElement:
    """Return the determinant of a Laurent matrix."""
    flat = Cleared(A)
    return flat.down(minors.determinant(flat.matrix)) * prod(
        flat.inverses(flat.rows + flat.columns)
    )
