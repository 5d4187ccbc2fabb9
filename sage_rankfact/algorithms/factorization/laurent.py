"""Factors of a cleared Laurent matrix, brought back to the matrix itself."""

from __future__ import annotations

from sage.structure.element import Matrix, RingElement

from ..linear import cancelling
from ..linear.clearing import Cleared, determinant
from ..linear.division import Pair
from ..linear.torus import length, scaled


def restored(flat: Cleared, G: Matrix, H: Matrix, f: RingElement) -> Pair:
    """
    Return Laurent factors, from polynomial ones whose product is right up to a monomial.

    A square left factor gets the determinant ``f``, which lies in the Laurent ring.
    """
    torus, pairs = flat.torus, zip(flat.matrix.list(), (G * H).list())
    units = [torus.unit_between(flat.down(a), flat.down(b)) for a, b in pairs if a and b][:1]
    G = scaled(flat.down_matrix(G), flat.inverses(flat.rows))
    H = scaled(flat.down_matrix(H), units * H.nrows(), flat.inverses(flat.columns))
    Y, X = cancelling.short_pair(H.transpose(), G.transpose())
    choices = [(G, H), cancelling.short_pair(G, H), (X.transpose(), Y.transpose())]
    G, H = min(choices, key=lambda pair: sum(map(length, pair)))
    units = [cancelling.centring_unit(G[:, j]) for j in range(G.ncols())]
    if units and G.is_square():
        units[0] *= torus.unit_between(f, determinant(scaled(G, columns=units)))
    return scaled(G, columns=units), scaled(H, flat.inverses(units))
