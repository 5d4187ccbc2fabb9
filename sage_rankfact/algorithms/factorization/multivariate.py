"""
Factorizations ``F = G H`` in any number of variables.

The columns of ``G`` span a free module, so a reflexive one, which is known from its
localizations at the prime factors `p` of the gcd `d`. A divisor `f` is *regular* if it
leaves no choice at any `p`: it has all of `p` or none, or the Smith form of ``F`` at `p`
has only one entry that is not a unit. Then there is one candidate, and a factorization
exists if and only if that is free. This extends Theorems 3 and 4 and Lemma 7 of Lu, Wang
and Xiao to every rank. For other divisors there are infinitely many candidates.

For a cleared Laurent matrix, divisors have no monomial factor, a candidate need only be free on
the torus, and the product ``G H`` and the gcd of the minors of ``G`` are right up to monomials.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from sage.misc.misc_c import prod
from sage.structure.element import Matrix, RingElement

from ..._limits import enforce
from ..._progress import counted, progress
from ...engine import ideals
from ...engine.backends import backend_of
from ...linalg import sizes
from ...linalg.cleared import Cleared
from ...linalg.flattening import Flattened
from ...linalg.minors import first_choices, gcd_of_minors, pivots, valuation
from ...linalg.sides import Pair, identity_like
from ...solvers import clearing
from ...solvers.reduced_minors import cramer_relations
from ...solvers.shrinking import shrunk_basis
from ..bases.bases import row_basis, row_module
from ..homology.analysis import Analysis
from ..homology.annihilators import saturation
from . import bivariate
from .lattices import Lattices


class UndecidedError(Exception):
    """The divisor in ``args[0]`` is not regular, and no candidate that was tried is free."""


def laurent_basis(generators: Matrix, flat: Flattened | None) -> Matrix | None:
    """Return polynomial rows that are a basis of these on the torus of ``flat``, if there are any."""
    if not isinstance(flat, Cleared):
        return None
    generators, module = row_module(flat.down_matrix(generators))
    return flat.up_rows(row_basis(generators, module)) if module.is_free() else None


class _LeftFactors:
    """The candidates for the columns of ``G``, as rows."""

    def __init__(self, F: Matrix, rank: int, flat: Flattened | None) -> None:
        self.F, self.rank, self._flat = F, rank, flat

    @cached_property
    def lattices(self) -> Lattices:
        closure = identity_like(self.F, self.F.nrows())
        if self.rank < self.F.nrows():
            relations = cramer_relations(self.F).transpose()
            closure = backend_of(self.F.base_ring()).syzygies(relations)
        return Lattices(self.F, closure)

    def factor(self, f: RingElement, shortcuts: bool) -> Pair | Analysis:
        """Return the factorization, or the candidate if that is not free."""
        generators, module = row_module(self.lattices.generators(f))
        if not module.is_free():
            basis = laurent_basis(generators, self._flat)
            return module if basis is None else self._pair(basis, self._flat.units)  # type: ignore[union-attr]
        choices = first_choices(generators.nrows(), self.rank)
        for rows in choices if shortcuts and module.R.nrows() else ():
            basis = generators.matrix_from_rows(rows)
            independent = len(pivots(basis)[0]) == self.rank
            if independent and gcd_of_minors(basis, self.rank).degree() == f.degree():
                return self._pair(shrunk_basis(basis))
        return self._pair(row_basis(generators, module))

    def _pair(self, basis: Matrix, units: Sequence[RingElement] = ()) -> Pair:
        return basis.transpose(), clearing.left_quotient(basis.transpose(), self.F, units)


class Factorizer:
    """The factorizations of a matrix over libSingular's polynomials over a field, that of ``flat``."""

    def __init__(self, F: Matrix, shortcuts: bool = True, flat: Flattened | None = None) -> None:
        self.F, self.ring, self.shortcuts = F, F.base_ring(), shortcuts
        self.flat, self.units = flat, flat.units if flat else ()
        self.rank = len(pivots(F)[0])
        progress("factorization", f"gcd of the minors of size {self.rank}")
        self._whole_gcd = gcd_of_minors(F, self.rank)
        self.d = clearing.stripped(self._whole_gcd, self.units)
        self._left, self._right = (_LeftFactors(A, self.rank, flat) for A in (F, F.transpose()))
        self._known: dict[RingElement, Pair | Analysis] = {}

    @cached_property
    def _powers(self) -> dict[RingElement, int]:
        return {p: valuation(self.d, p) for p in ideals.prime_factors(self.d)}

    @cached_property
    def _smaller_gcd(self) -> RingElement:
        return gcd_of_minors(self.F, self.rank - 1)

    def is_regular(self, f: RingElement) -> bool:
        """Return whether a divisor of the gcd has only one candidate."""
        shared = ideals.gcd(f, ideals.exact_quotient(self.d, f))
        return shared.is_constant() or ideals.gcd(shared, self._smaller_gcd).is_constant()

    def divisors(self) -> list[RingElement]:
        """Return the divisors of the gcd up to constants, by falling degree."""
        number = prod(n + 1 for n in self._powers.values())
        enforce("divisors", number, f"trying {number} divisors")
        choices = product(*([p**k for k in range(n + 1)] for p, n in self._powers.items()))
        found = (sizes.normalized([prod(powers, self.ring.one())])[0] for powers in choices)
        return sorted(found, key=lambda f: -f.degree())

    def _candidates(self, f: RingElement) -> Iterator[Pair | Analysis]:
        """Try the columns of ``G`` and the rows of ``H``, starting with the cheaper."""
        rest = ideals.exact_quotient(self.d, f)
        rows_first = rest.is_constant() or (not f.is_constant() and self.F.ncols() < self.F.nrows())
        for by_rows in (rows_first, not rows_first):
            if not by_rows:
                yield self._left.factor(f, self.shortcuts)
            elif isinstance(found := self._right.factor(rest, self.shortcuts), Analysis):
                yield found
            else:
                yield found[1].transpose(), found[0].transpose()

    def _search(self, f: RingElement) -> Pair | Analysis:
        F = self.F
        if not self.rank:
            return F[:, :0], F[:0]
        if self.rank == F.nrows() and f.is_constant():
            return identity_like(F, self.rank), F
        if self.rank == F.ncols() and f.degree() == self.d.degree():
            return F, identity_like(F, self.rank)
        for found in self._candidates(f):
            if not isinstance(found, Analysis) or self.is_regular(f):
                return found
        raise UndecidedError(f)

    def factor(self, f: RingElement) -> Pair | Analysis:
        """Return ``(G, H)`` for a divisor of the gcd, or the module that fails to be free."""
        if self.shortcuts and self.ring.ngens() == 2:
            return bivariate.factorization(self.F, f, self._whole_gcd)
        if f not in self._known:
            self._known[f] = self._search(f)
        if isinstance(found := self._known[f], Analysis):
            return found
        is_exact = found[0].is_square() and not self.units
        return bivariate.with_determinant(found[0], self.F, f) if is_exact else found

    def _fails_like_another(self, f: RingElement) -> bool:
        """Return whether a module fails to be free at a point where it equals that of a regular ``f``."""
        for g, found in self._known.items():
            if isinstance(found, Analysis):
                differences = ideals.exact_quotient(f * g, ideals.gcd(f, g) ** 2)
                if not clearing.spans_all(saturation(found.obstruction, [differences]), self.units):
                    return True
        return False

    def _pair(self, f: RingElement) -> Pair | None:
        """Return :meth:`factor`, or ``None`` in place of a reason."""
        if self.shortcuts and self.is_regular(f) and self._fails_like_another(f):
            return None
        return None if isinstance(found := self.factor(f), Analysis) else found

    def factorizations(self) -> Iterator[tuple[Matrix, Matrix, RingElement]]:
        """Yield ``(G, H, f)`` for each divisor ``f`` that has a factorization. An open one fails last."""
        undecided = []
        for f in counted("factorization", "divisor", self.divisors()[::-1]):
            try:
                if found := self._pair(f):
                    yield (*found, f)
            except UndecidedError as error:
                undecided.append(error)
        if undecided:
            raise undecided[0]

    def factor_prime_factorizations(self) -> list[tuple[Matrix, Matrix, RingElement]]:
        """Return every ``(G, H, f)`` in which the rows of ``H`` span a maximal free module."""
        if found := self._pair(self.d):
            return [(*found, self.d)]  # this module contains all the others
        divisors = self.divisors()
        maximal: list[tuple[Matrix, Matrix, RingElement]] = []
        for f in divisors:
            if not self.is_regular(f):
                raise UndecidedError(f)
        for f in counted("factorization", "divisor", divisors):
            is_new = all(ideals.exact_quotients([g], f) is None for _, _, g in maximal)
            if is_new and (found := self._pair(f)):
                maximal.append((*found, f))
        return maximal

    def _proper_divisors(self) -> Iterator[RingElement]:
        """Yield those of positive degree. The primes come before any limit, as they often decide."""
        primes = sorted((sizes.normalized([p])[0] for p in self._powers), key=lambda p: p.degree())
        yield from primes
        yield from (f for f in reversed(self.divisors()[:-1]) if f not in primes)

    def is_factor_prime(self) -> bool:
        """Return whether the rows are independent, and every square left factor is invertible."""
        if self.rank < self.F.nrows() or self.d.is_constant():
            return self.rank == self.F.nrows()
        if self.ring.ngens() == 2 or self.F.is_square():
            return False
        undecided = None
        for f in counted("factorization", "divisor", self._proper_divisors()):
            try:
                if self._pair(f):
                    return False
            except UndecidedError as error:
                undecided = error
        if undecided:
            raise undecided
        return True
