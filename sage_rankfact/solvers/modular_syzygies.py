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
from ..engine.graded import grading_of
from ..engine.ideals import support_dimension
from ..engine.terms import terms_of
from ..linalg.macaulay import syzygies_like
from ..linalg.minors import determinant
from ..linalg.modular import has_model, modular_image
from ..linalg.sizes import normalized
from ..rings.grading import graded_model


def of_least_degrees(N: Matrix) -> Matrix:
    """
    Return the rows of the reduced Groebner basis of ``N`` that are minimal generators once homogenized.

    No row of the module is then a combination in which a higher degree cancels.
    """
    basis = backend_of(N.base_ring()).groebner_basis(N)
    if (grading := grading_of(H := graded_model(basis)[0])) is None:
        return basis
    fewer = rows_of(grading.minimal_generators())
    kept = [i for i, row in enumerate(rows_of(H)) if row in fewer]
    return basis.matrix_from_rows(kept) if len(kept) == len(fewer) else basis


def lifted(A: Matrix, model: Matrix) -> Matrix | None:
    """
    Lift the syzygies of an image of ``A``, :func:`of_least_degrees`, or find the image unlucky.

    The monomials of such rows allow no other syzygy, so the lifts specialize to them. Their multiples
    fill the kernel of the image in each degree, and so those of the lifts fill the kernel.
    """
    degrees = [max(f.degree() for f in row) for row in rows_of(model)]
    found: list[list[RingElement]] = []
    for degree in sorted(set(degrees)):
        rows = model.matrix_from_rows([i for i, d in enumerate(degrees) if d == degree])
        if (N := syzygies_like(A, rows)) is None:
            return None
        found += map(normalized, rows_of(N))
    return from_rows(A.base_ring(), found, A.nrows())


def by_a_modular_basis(A: Matrix) -> Matrix | None:
    """Return generators of the syzygies that are lifted from an image, unless that is unlucky."""
    image = modular_image(A)
    return lifted(A, of_least_degrees(backend_of(image.base_ring()).syzygies(image)))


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
