"""
Syzygies that a finite field proves complete, so that no Groebner basis is computed over the field itself.

Both proofs are by semicontinuity: in an image, ranks can only drop and kernels only grow.
"""

from __future__ import annotations

from itertools import combinations

from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ..engine.backends import backend_of, from_rows, mapped, rows_of
from ..engine.covers import free_ring, layers_of
from ..engine.fields import has_transcendentals
from ..engine.ideals import support_dimension
from ..engine.terms import terms_of
from ..linalg.macaulay import needed_in_their_degrees, syzygies_like
from ..linalg.minors import determinant
from ..linalg.modular import has_model, modular_image


def by_a_modular_basis(A: Matrix) -> Matrix | None:
    """
    Lift syzygies from the reduced Groebner basis of those of an image, or find the image unlucky.

    No other syzygy has only the monomials of such a row, so its lift specializes to it. The multiples
    of the chosen rows fill the kernel of the image in each degree, and so theirs fill the kernel.
    """
    image = modular_image(A)
    backend = backend_of(image.base_ring())
    basis = backend.groebner_basis(backend.syzygies(image))
    return syzygies_like(A, basis.matrix_from_rows(needed_in_their_degrees(basis)))


def _homogenized(column: list[RingElement], ring: Parent) -> list[RingElement]:
    terms = list(map(layers_of(column[0].parent()).terms, column))
    degree = max(sum(e) for f in terms for e in f)
    return [ring({(*e, degree - sum(e)): c for e, c in f.items()}) for f in terms]


def _on_a_subspace(A: Matrix, n: int) -> Matrix:
    """Set all variables but the first ``n`` to zero."""
    ring = free_ring(A.base_ring().base_ring(), n)
    return mapped(
        lambda f: ring({e[:n]: c for e, c in terms_of(f).items() if not any(e[n:])}), A, ring
    )


def has_generic_grade(A: Matrix) -> bool:
    """
    Return whether the maximal minors have the largest possible grade.

    An image proves that if it holds at infinity too. Otherwise it only says that a proof is worth its cost.
    Where they should be the unit ideal, there are fewer syzygies; only parameters make these dear.
    """
    (p, q), layer = A.dimensions(), layers_of(A.base_ring())
    if p <= q or p - q >= layer.variables and not has_transcendentals(layer.base):
        return False
    image = modular_image(A)
    K, n = layers_of(image.base_ring()).base, layer.variables
    ring, columns = free_ring(K, n + 1), rows_of(image.transpose())
    if not all(map(any, columns)):
        return False
    forms = from_rows(ring, [_homogenized(column, ring) for column in columns], p).transpose()
    # Each hyperplane lowers the dimension by at most one, and fewer variables cost far less.
    bound = max(n - (p - q), 0)
    cut = _on_a_subspace(forms, n + 1 - bound)
    if cut and support_dimension(cut) <= 0 or bound and support_dimension(forms) <= bound:
        return True
    return not has_model(A) and all(
        support_dimension(B) == n - (p - q) - 1 >= 0 for B in (image, A)
    )


def cramer_syzygies(A: Matrix) -> Matrix:
    """Return the relations that Cramer's rule gives: the second map of the Buchsbaum-Rim complex."""
    (p, q), ring = A.dimensions(), A.base_ring()
    minors = {rows: determinant(A.matrix_from_rows(rows)) for rows in combinations(range(p), q)}
    found = []
    for rows in combinations(range(p), q + 1):
        entries = {i: (-1) ** k * minors[rows[:k] + rows[k + 1 :]] for k, i in enumerate(rows)}
        found.append([entries.get(i, ring.zero()) for i in range(p)])
    return from_rows(ring, found, p)
