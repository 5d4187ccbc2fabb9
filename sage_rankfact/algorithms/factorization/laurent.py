"""Factors of a cleared Laurent matrix, brought back to the matrix itself."""

from __future__ import annotations

from sage.structure.element import Matrix, RingElement

from ...linalg import laurent_division
from ...linalg.cleared import Cleared
from ...linalg.sides import Pair
from ...linalg.torus import length, scaled
from ...solvers.clearing import determinant


def restored(flat: Cleared, G: Matrix, H: Matrix, f: RingElement) -> Pair:
    """
    Return Laurent factors, from polynomial ones whose product is right up to a monomial.

    A square left factor gets the determinant ``f``, which lies in the Laurent ring.
    """
    torus, pairs = flat.torus, zip(flat.matrix.list(), (G * H).list())
    units = [torus.unit_between(flat.down(a), flat.down(b)) for a, b in pairs if a and b][:1]
    G = scaled(flat.down_matrix(G), flat.inverses(flat.rows))
    H = scaled(flat.down_matrix(H), units * H.nrows(), flat.inverses(flat.columns))
    Y, X = laurent_division.short_pair(H.transpose(), G.transpose())
    choices = [(G, H), laurent_division.short_pair(G, H), (X.transpose(), Y.transpose())]
    G, H = min(choices, key=lambda pair: sum(map(length, pair)))
    units = [laurent_division.centring_unit(G[:, j]) for j in range(G.ncols())]
    if units and G.is_square():
        units[0] *= torus.unit_between(f, determinant(scaled(G, columns=units)))
    return scaled(G, columns=units), scaled(H, flat.inverses(units))
