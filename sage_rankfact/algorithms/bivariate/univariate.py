"""Kernels and linear systems over ``K[s]``, with answers of least degree."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import isqrt
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement

from ...engine.ansatz import Ansatz, Column, Combination
from ...engine.backends import column_of, from_rows, rows_of
from ...engine.linear import kernel_rows
from ...engine.residues import modular_terms
from ...engine.seeding import seeded_by
from ...linalg.bareiss import cramer_kernel
from ...linalg.minors import likely_pivots
from ...linalg.sizes import normalized

#: A system in so few unknowns is solved over ``QQ`` sooner than Sage finds its degree modulo a prime.
FEW_UNKNOWNS = 200


def _unknowns(A: Matrix, shifts: Sequence[int], degree: int) -> list[Column]:
    """Return the multiples of the columns up to a shifted ``degree``, lowest first."""
    levels, n = range(min(shifts), degree + 1), A.nrows()
    return [(j, (d - shift) * n) for d in levels for j, shift in enumerate(shifts) if d >= shift]


def _toeplitz(A: Matrix) -> Ansatz:
    """Return the map on coefficients that ``A`` induces. A power shifts a column by its height."""
    n, columns = A.nrows(), rows_of(A.transpose())
    vectors = [
        {k * n + i: c for i, f in enumerate(v) for k, c in f.dict().items()} for v in columns
    ]
    return Ansatz(A.base_ring().base_ring(), vectors)


def _assembled(A: Matrix, combination: Combination) -> list[RingElement]:
    terms: list[dict[int, RingElement]] = [{} for _ in range(A.ncols())]
    for (j, shift), c in combination.items():
        terms[j][shift // A.nrows()] = c
    return list(map(A.base_ring(), terms))


def _primitive(row: list[RingElement]) -> list[RingElement]:
    common = reduce(lambda f, g: f.gcd(g), row)
    return normalized([f // common for f in row] if common.degree() > 0 else row)


def least_solution(
    A: Matrix, b: Sequence[RingElement], shifts: Sequence[int]
) -> list[RingElement] | None:
    """Return a solution of ``A x = b`` of least shifted degree, or ``None``."""
    equations = [_primitive([*row, f]) for row, f in zip(rows_of(A), b)]
    A, b = (
        from_rows(A.base_ring(), [row[:-1] for row in equations], A.ncols()),
        [row[-1] for row in equations],
    )
    degrees = [max(f.degree() for f in row) for row in rows_of(A)]
    spare = max(A.ncols() - A.nrows(), 1)
    start = max([sum(degrees) // spare] + [f.degree() - d for f, d in zip(b, degrees)]) + 1
    ansatz, target = _toeplitz(A.augment(column_of(A.base_ring(), b))), (A.ncols(), 0)
    for degree in (start, sum(degrees) + max(f.degree() for f in b) + 1):
        unknowns = _unknowns(A, shifts, degree + max(shifts))
        if found := ansatz.solution(ansatz.equations([*unknowns, target]), unknowns, [target]):
            return _assembled(A, found[0])
    return None


def triangular_solution(
    A: Matrix, b: Sequence[RingElement], modulus: RingElement, degrees: Sequence[int]
) -> list[RingElement] | None:
    """
    Solve some rows of ``A x = b`` modulo a polynomial, by Euclid's algorithm for one unknown each.

    The unknowns stay below these ``degrees``.
    Return ``None`` if the rows have no such shape, or if Euclid's algorithm would swell.
    """
    K, solution = modulus.base_ring(), {}  # type: ignore[var-annotated]
    if not (K is QQ or K.is_finite()):
        return None
    while len(solution) < A.ncols():
        choices = []
        for row, right in zip(rows_of(A), b):
            unknowns = [j for j, f in enumerate(row) if f and j not in solution]
            if len(unknowns) == 1:
                choices.append((row[unknowns[0]].gcd(modulus), unknowns[0], row, right))
        if not choices:
            return None
        common, j, row, right = min(choices, key=lambda choice: choice[0].degree())
        equation = from_rows(
            A.base_ring(), [[right, *(-row[i] for i in solution)]], len(solution) + 1
        )
        (rest,) = likely_quotients(equation, [A.base_ring().one(), *solution.values()], common)
        f, g = row[j] // common, modulus // common
        if rest is None or g.degree() > degrees[j]:
            return None
        one, inverse, _ = f.xgcd(g)
        solution[j] = (rest % g) * (inverse * ~one[0]) % g
    return [solution[j] for j in range(A.ncols())]


def likely_quotients(A: Matrix, x: Sequence[RingElement], g: RingElement) -> list[Any]:
    """Divide each entry of ``A x`` by ``g``, with ``None`` where that is seen to leave a remainder."""
    line = g.parent()
    if line.base_ring() is not QQ:
        divisions = (f.quo_rem(g) for f in (A * column_of(line, x)).list())
        return [None if rest else q for q, rest in divisions]
    # Only the high terms make a quotient, which is then tested at a point. Over the rationals,
    # FLINT would first multiply by a high power of the leading coefficient.
    primitive, point = normalized([g])[0].numerator(), ZZ(seeded_by([g]).getrandbits(30))
    scale, values, quotients = primitive.lc() / g.lc(), [f(point) for f in x], []
    for row in rows_of(A):
        high = line.sum(_high_terms(a, f, g.degree()) for a, f in zip(row, x) if a and f)
        q = line(high.numerator() // primitive) * (scale / high.denominator())
        divides = q(point) * g(point) == sum(a(point) * c for a, c in zip(row, values))
        quotients.append(q if divides else None)
    return quotients


def _high_terms(a: RingElement, f: RingElement, degree: int) -> RingElement:
    """Return a polynomial that agrees with ``a f`` from this ``degree`` on."""
    cut = max(degree - f.degree(), 0)
    return ((a >> cut) * f) << cut


def _cramer_vector(A: Matrix) -> list[RingElement]:
    """
    Return the primitive kernel vector of an ``n x (n + 1)`` matrix of rank `n` over ``QQ[s]``.

    At a large enough power of two, the digits of its maximal minors are their coefficients.
    """
    line, rows = A.base_ring(), [normalized(row) for row in rows_of(A)]
    hadamard = ZZ.prod(
        isqrt(int(sum(sum(map(abs, f.list())) ** 2 for f in row if f))) + 1 for row in rows
    )
    base = ZZ(2) ** (hadamard.nbits() + 1)
    values = matrix(ZZ, [[f(base) for f in row] for row in rows])
    (kernel,) = kernel_rows(values.change_ring(QQ))
    free = max(kernel.nonzero_positions())
    minor = values.delete_columns([free]).det(algorithm="flint")
    return _primitive([line(_signed_digits(ZZ(c * minor), base)) for c in kernel])


def _signed_digits(n: RingElement, base: RingElement) -> list[RingElement]:
    digits, half = [], base // 2
    while n:
        n, digit = (n + half).quo_rem(base)
        digits.append(digit - half)
    return digits


def _bareiss_vector(A: Matrix) -> list[RingElement]:
    """Return the primitive kernel vector of an ``n x (n + 1)`` matrix of rank `n`."""
    return _primitive(cramer_kernel(rows_of(A))[0] if A.nrows() else [A.base_ring().one()])


def _by_sage(A: Matrix, shifts: Sequence[int]) -> Matrix:
    if A:  # a zero row can make Sage 9.5 fail
        A = A.matrix_from_rows([i for i in range(A.nrows()) if A[i : i + 1]])
    return A.minimal_kernel_basis(shifts=list(shifts), row_wise=False)


def _generic_degree(A: Matrix, shifts: Sequence[int], rank: int) -> int:
    """Return the shifted degree of a kernel whose columns share the degree of the minors evenly."""
    tops = (max(f.degree() - k for f, k in zip(row, shifts) if f) for row in rows_of(A))
    return max(-(-(sum(tops) + sum(shifts)) // rank), min(shifts))


def _likely_degree(A: Matrix, shifts: Sequence[int], rank: int) -> int | None:
    """Return the shifted degree of the kernel modulo a prime, or a guess if little is at stake."""
    line, generic = A.base_ring(), _generic_degree(A, shifts, rank)
    if line.base_ring() is QQ and len(_unknowns(A, shifts, generic)) <= FEW_UNKNOWNS:
        return generic
    entries = A.list()
    for F, images in modular_terms(
        line.base_ring(), [f.dict() for f in entries], seeded_by(entries)
    ):
        reduced = matrix(F["s"], *A.dimensions(), list(map(F["s"], images)))
        if reduced and (guide := _by_sage(reduced, shifts)).ncols() == rank:
            break
        if not reduced or guide.ncols() < rank:
            return None
    return max(guide.column_degrees(shifts=list(shifts)))


def _by_coefficients(A: Matrix, shifts: Sequence[int], rank: int) -> Matrix:
    """Solve for the coefficients, from a likely degree on."""
    line, degree = A.base_ring(), _likely_degree(A, shifts, rank)
    if degree is None:
        return _by_sage(A, shifts)
    ansatz = _toeplitz(A)

    def firsts(free: list[int]) -> list[int]:
        """The first free power of a component is the leading term of a vector in Popov form."""
        found = {unknowns[k][0]: k for k in reversed(free)}
        return sorted(found.values()) if len(found) >= rank else []

    for attempt in range(int(A.nrows() * A.degree() + max(shifts)).bit_length() + 1):
        unknowns = _unknowns(A, shifts, degree + 2**attempt - 1)
        if found := ansatz.dependences(unknowns, firsts):
            break
    one = line.base_ring().one()
    columns = [[-f for f in _assembled(A, {**rest, lead: -one})] for lead, rest in found.items()]
    return from_rows(line, columns, A.ncols()).transpose()


def minimal_kernel(A: Matrix, shifts: Sequence[int] | None = None) -> Matrix:
    """Return a basis of the right kernel over ``K[s]``, as columns of least shifted degree."""
    line, shifts = A.base_ring(), [0] * A.ncols() if shifts is None else shifts
    if not A:
        return matrix(line, A.ncols(), A.ncols(), 1)
    independent = A.matrix_from_rows(likely_pivots(A)[0])
    rank = A.ncols() - independent.nrows()
    if not rank:
        return matrix(line, A.ncols(), 0)
    if line.base_ring().is_finite() and independent and rank == 1:
        kernel = matrix(line, A.ncols(), 1, _bareiss_vector(independent))
    elif line.base_ring().is_finite() or not independent:
        kernel = _by_sage(A, shifts)
    elif line.base_ring() is QQ and rank == 1:
        kernel = matrix(line, A.ncols(), 1, _cramer_vector(independent))
    else:
        kernel = _by_coefficients(independent, shifts, rank)
    if A * kernel:  # the rank was larger than at the random points
        kernel = _by_sage(A, shifts)
    columns = [normalized(column) for column in rows_of(kernel.transpose())]
    return from_rows(line, columns, A.ncols()).transpose()
