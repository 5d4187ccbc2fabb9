"""Bases of the right kernel in at most two variables, certified."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sage.structure.element import Matrix

from ..._progress import progress
from ...engine.backends import column_of, from_rows, rows_of
from ...engine.ideals import exact_quotient
from ...engine.products import product
from ...engine.seeding import seeded_by
from ...errors import verify
from ...linalg.macaulay import lift_like, syzygies_like
from ...linalg.minors import determinant, gcd_of_minors, pivots
from ...linalg.modular import has_model, modular_image
from ...linalg.sides import identity_like
from ...linalg.sizes import normalized, size
from ...linalg.unit_pivots import simplified
from ...solvers.strategies import UNDECIDED, Strategy, Table, always
from ...solvers.syzygies import small_kernel
from ...solvers.thresholds import MOST_CELLS
from .kernel import UnluckyPoint, fast_syzygy_basis, swapped
from .primitive import coefficients_in_t, from_coefficients, line_of, published_syzygy_basis
from .univariate import minimal_kernel

ALGORITHMS = (None, "toeplitz", "published")

#: After so many unlucky points, the published algorithm takes over.
POINTS = 3


def _has_the_rank_of_the_kernel(F: Matrix, B: Matrix) -> bool:
    """Return whether the independent columns of ``B`` are syzygies, and span all up to torsion."""
    progress("bivariate", "checking the basis")
    rank = F.ncols() - B.ncols()
    return not product(F, B) and len(pivots(F, at_most=rank)[0]) == rank


def is_syzygy_basis(F: Matrix, B: Matrix) -> bool:
    """Return whether the columns of ``B`` are a basis of the kernel: its minors are coprime."""
    k = B.ncols()
    return len(pivots(B)[0]) == k and _has_the_rank_of_the_kernel(F, B) and gcd_of_minors(B, k) == 1


def _in_one_variable(F: Matrix) -> Matrix:
    ring, line = F.base_ring(), line_of(F.base_ring())
    rows = [[sum(coefficients_in_t(f), line.zero()) for f in row] for row in rows_of(F)]
    kernel = minimal_kernel(from_rows(line, rows, F.ncols()))
    entries = [[from_coefficients(ring, [f]) for f in row] for row in rows_of(kernel)]
    return from_rows(ring, entries, kernel.ncols())


def _without_a_variable(F: Matrix) -> Matrix | None:
    s, t = F.base_ring().gens()
    if not any(f.degree(t) > 0 for f in F.list()):
        return _in_one_variable(F)
    if not any(f.degree(s) > 0 for f in F.list()):
        return swapped(_in_one_variable(swapped(F)))
    return None


def _by_unit_pivots(F: Matrix) -> Matrix | None:
    relations, _, images = simplified(F)
    return None if relations.nrows() else images


def _from_few_generators(F: Matrix) -> Matrix | None:
    rank = F.ncols() - len(pivots(F)[0])
    generators = small_kernel(F, rank) if rank > 1 else None
    return generators if generators is not None and generators.ncols() == rank else None


def _certified_basis(F: Matrix) -> Matrix | None:
    """Run the fast method. It takes ranks at random points, so it is certified, or tried again."""
    random = seeded_by(F.list())
    for _ in range(POINTS):
        with suppress(UnluckyPoint):
            if _has_the_rank_of_the_kernel(F, B := fast_syzygy_basis(F, random)):
                return B
    return None


def _by_a_model(F: Matrix, _: str | None) -> tuple[Matrix, bool]:
    """
    Find a basis modulo a prime, and solve for the coefficients of its monomials.

    The last column is singled out by one more linear equation: syzygies are a basis if and only if
    their minors are the complementary minors of ``F``, divided by their gcd.
    """
    model, (rows, columns) = SYZYGY_BASIS(modular_image(F), None)[0].transpose(), pivots(F)
    ring, free = F.base_ring(), [j for j in range(F.ncols()) if j not in columns]
    if model.nrows() != len(free) or not free:
        return UNDECIDED
    found = [syzygies_like(F.transpose(), model[i : i + 1]) for i in range(len(free) - 1)]
    if not all(found):
        return UNDECIDED
    known = from_rows(ring, [normalized(row.list()) for row in found if row], F.ncols())
    block, F = known.matrix_from_columns(free), F.matrix_from_rows(rows)
    cofactors = {j: (-1) ** k * determinant(block.delete_columns([k])) for k, j in enumerate(free)}
    minor = exact_quotient(determinant(F.matrix_from_columns(columns)), gcd_of_minors(F, len(rows)))
    system = F.transpose().augment(column_of(ring, [cofactors.get(j, 0) for j in range(F.ncols())]))
    target = from_rows(ring, [[0] * len(rows) + [minor]], len(rows) + 1)
    last = lift_like(system, target, model[-1:], MOST_CELLS)
    return UNDECIDED if last is None else (known.stack(last).transpose(), True)


def _easy_case(name: str, search: Callable[[Matrix], Matrix | None], source: str) -> Strategy:
    def run(F: Matrix, _: str | None) -> tuple[Matrix, bool]:
        return UNDECIDED if (B := search(F)) is None else (B, False)

    return Strategy(name, lambda F, algorithm: algorithm is None, run, source)


#: An answer is a basis, and whether it has been certified already.
SYZYGY_BASIS = Table(
    "bivariate syzygy basis",
    Strategy(
        "modular support",
        lambda F, algorithm: algorithm is None and has_model(F),
        _by_a_model,
        "undetermined coefficients, on the monomials of a basis modulo a prime",
    ),
    _easy_case("one variable", _without_a_variable, "a minimal kernel basis"),
    _easy_case("unit pivots", _by_unit_pivots, "Gaussian elimination"),
    _easy_case("few generators", _from_few_generators, "Singular, syz"),
    Strategy(
        "block Toeplitz",
        always,
        lambda F, _: UNDECIDED if (B := _certified_basis(F)) is None else (B, True),
        "undetermined coefficients over K[s]",
    ),
    general=lambda F, _: (published_syzygy_basis(F), False),
    source="Fan, Lu, Wang and Zheng, Algorithm 1",
)


def syzygy_basis(F: Matrix, algorithm: str | None = None, check: bool = True) -> Matrix:
    """Return a matrix whose columns are a basis of the right kernel of ``F``."""
    if not F:
        return identity_like(F, F.ncols())
    progress("bivariate", f"basis of the syzygies of a {F.nrows()} x {F.ncols()} matrix")
    B, is_certified = SYZYGY_BASIS(F, algorithm, shortcuts=algorithm != "published")
    if check and not is_certified:
        verify(is_syzygy_basis(F, B), "F B = 0 with coprime minors of B")
    columns = [normalized(column) for column in rows_of(B.transpose())]
    return from_rows(F.base_ring(), sorted(columns, key=size), F.ncols()).transpose()
