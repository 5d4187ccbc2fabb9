"""The cheap ways to clear a matrix by elementary operations: Euclid, pivots, and searches."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import permutations, product
from operator import sub

from sage.structure.element import Matrix, RingElement

from ... import solvers
from ...engine import ideals
from ...errors import ObstructionError
from ...linalg.cleared import Cleared
from ...linalg.laurent_division import cancel_terms, take_a_detour
from ...linalg.minors import LAPLACE_SIZE
from ...linalg.torus import length, torus_of
from ..quillen_suslin.laurent import inverse as inverse_of
from .cohn import cohn_word
from .words import Factored, Word, conjugated, inverted, transvection


class Reducer(Factored):
    """A matrix of polynomials or Laurent polynomials, and the cheap ways to clear it."""

    def __init__(self, A: Matrix) -> None:
        super().__init__(A)
        self.torus = torus_of(A.base_ring())

    def inverse(self, unit: RingElement) -> RingElement:
        return self.torus.inverse(unit)

    def shorten(self) -> None:
        """Cancel terms for as long as that gains. Outside the open block, it could undo a pivot."""
        while any(cancel_terms(self, *self.open_block())):
            pass

    def take_a_detour(self) -> None:
        """Go a few steps uphill, if that leads to fewer terms."""
        take_a_detour(self, *self.open_block())

    def shorten_the_inverse(self) -> None:
        """Take the steps that clear the inverse of the open block, which has other local minima."""
        rows, columns = self.open_block()
        other = Reducer(inverse_of(self.B[rows, columns]))
        other.shorten()
        while other.pivot() or take_a_detour(other, *other.open_block()):
            other.shorten()
        for i, j, f in reversed(other.right):
            self.add_row(rows[i], rows[j], f)
        for i, j, f in other.left:
            self.add_column(columns[j], columns[i], f)

    def is_monomial(self) -> bool:
        """Return whether each row and each column has one entry."""
        return next(self.open_entries(), None) is None

    def pivot(self) -> bool:
        """Clear the row and the column of the unit that needs the fewest operations, if there is one."""
        for _, i, j in sorted(self.open_entries()):
            if self.inverse(self.B[i, j]) is not None:
                self.clear(i, j)
                return True
        return False

    def _span(self, f: RingElement) -> tuple[int, int]:
        """Return the lowest and the highest degree, in one variable; the lowest is 0 for polynomials."""
        degrees = list(map(sum, self.torus.terms(f)))
        return min(degrees) if self.torus.inverted else 0, max(degrees)

    def _quotient(self, f: RingElement, g: RingElement) -> RingElement:
        """Divide in one variable. A Laurent polynomial loses terms at both ends, to keep a symmetry."""
        (low, high), (bottom, top), quotient = self._span(f), self._span(g), 0 * f
        for k in range(high - low - (top - bottom) + 1):
            is_low = bool(self.torus.inverted) and k % 2
            place = low + k // 2 if is_low else high - (k // 2 if self.torus.inverted else k)
            e, c = (min if is_low else max)(self.torus.terms(g).items())
            for d, b in self.torus.terms(f).items():
                if sum(d) == place:
                    term = self.torus.element({tuple(map(sub, d, e)): b / c})
                    f, quotient = f - term * g, quotient + term
        return quotient

    def euclid(self) -> None:
        """Leave one entry, a unit, in the first column that has several."""

        def width(i: int) -> int:
            return -sub(*self._span(self.B[i, j]))

        for j in range(self.B.ncols()):
            if not (rows := self.B.nonzero_positions_in_column(j))[1:]:
                continue
            while rows[1:]:
                least, *others = sorted(rows, key=width)
                for i in others:
                    self.add_row(i, least, -self._quotient(self.B[i, j], self.B[least, j]))
                rows = self.B.nonzero_positions_in_column(j)
            return

    def reduce_leading_terms(self) -> None:
        """Clear the first column of a 2 x 2 matrix of polynomials, which is possible if it is elementary."""
        while self.B[0, 0] and self.B[1, 0]:
            leads = [max(self.torus.terms(self.B[i, 0]).items(), key=_by_degree) for i in (0, 1)]
            i = int(_by_degree(leads[1]) > _by_degree(leads[0]))
            (e, c), (d, b) = leads[i], leads[1 - i]
            if min(shift := tuple(map(sub, e, d))) < 0:
                raise ObstructionError(
                    "no elementary factorization: the first column reduces to two entries of which "
                    "neither leading term divides the other",
                    self.B,
                )
            self.add_row(i, 1 - i, self.torus.element({shift: -c / b}))

    def undo_a_transvection(self) -> bool:
        """
        Write ``1 + v w`` as a commutator, if `w v = 0` and both vanish at one place (Whitehead).

        Cohn's matrix with one more row and column is of this kind.
        """
        N, n = self.B - 1, self.B.nrows()
        if not any(not N[k, :] and not N[:, k] for k in range(n)) or N * N:
            return False
        if (pair := _rank_one_factors(N)) is None:
            return False
        self.take_off(transvection(*pair))
        return True

    def cancel_factors(self, i: int, j: int, k: int) -> None:
        """Take those factors out of entry `j` of a row modulo which entry `k` is a unit."""
        flat = Cleared(self.B[i, [j, k]])
        (f, g), (m, n) = flat.matrix.list(), flat.inverses([flat.rows[0] * u for u in flat.columns])
        for t in ideals.factors(f):
            u = ideals.remainders(flat.ring, [t], [g])[0]
            if self.inverse(flat.down(u)) is not None:
                a, b = (flat.down(ideals.exact_quotient(h, t)) for h in (f, g - u))
                i = self.cancel_a_factor(i, (j, k), flat.down(t), (m * a, n * b))
                if self.inverse(self.B[i, j]) is None:
                    self.cancel_factors(i, j, *set(self.open_block()[1]) - {j})
                return

    def undo_cohn_matrices(self) -> None:
        """Take off matrices of Cohn's type, on either side, that give a unit or fewer terms."""
        rows, columns = self.open_block()
        flat = Cleared(self.B)
        if word := cohn_word(flat.matrix, rows, columns):
            self.take_off(lifted(word, flat))
            return
        flat = Cleared(self.B.transpose())
        for j, i, f in inverted(lifted(cohn_word(flat.matrix, columns, rows), flat)):
            self.add_row(i, j, f)

    def use_a_spare_entry(self) -> None:
        """Make an entry 1, if the others in its column generate the unit ideal."""
        rows, columns = self.open_block()
        for j, i in product(columns, rows):
            others = [k for k in rows if k != i]
            if (weights := solvers.left_inverse(self.B[others, j])) is not None:
                rest = 1 - self.B[i, j]
                for k, f in zip(others, weights.list()):
                    self.add_row(i, k, rest * f)
                return

    def _cheap_steps(self) -> Iterator[Callable[[Reducer], None]]:
        rows, columns = self.open_block()
        if self.B.nrows() > 2:
            yield Reducer.undo_cohn_matrices
        for i in rows if len(rows) == 2 < self.B.nrows() else ():
            for j, k in permutations(columns):
                yield partial(Reducer.cancel_factors, i=i, j=j, k=k)
        yield Reducer.take_a_detour
        if 2 < len(rows) <= LAPLACE_SIZE:
            yield Reducer.shorten_the_inverse
        yield Reducer.use_a_spare_entry

    def measure(self) -> tuple[int, int]:
        """Return the size of the open block, and the number of terms."""
        return len(self.open_block()[0]), length(self.B)

    def try_cheap_steps(self) -> bool:
        """Take the first step that leaves a smaller block or fewer terms, if there is one."""
        for step in self._cheap_steps():
            step(trial := Reducer(self.B))
            if trial.left or trial.right:
                trial.pivot()
                trial.shorten()
            if trial.measure() < self.measure():
                self.B, self.left = trial.B, self.left + trial.left
                self.right = trial.right + self.right
                return True
        return False

    def sort(self) -> None:
        """Make a monomial matrix diagonal. An exchange of rows, with a sign, is three operations."""
        one = self.B.base_ring().one()
        for j in range(self.B.ncols()):
            if (i := self.B.nonzero_positions_in_column(j)[0]) != j:
                for operation in ((j, i, one), (i, j, -one), (j, i, one)):
                    self.add_row(*operation)


def _by_degree(term: tuple[tuple[int, ...], RingElement]) -> tuple[int, tuple[int, ...]]:
    return sum(term[0]), term[0]


def _rank_one_factors(N: Matrix) -> tuple[list[RingElement], list[RingElement]] | None:
    """Return a column and a row whose product is ``N``, if it has rank 1."""
    if not N:
        return None
    flat, (i, j) = Cleared(N), N.nonzero_positions()[0]
    F = flat.matrix
    row = ideals.exact_quotients(F[i], reduce(ideals.gcd, F[i])) or []
    column = ideals.exact_quotients(F[:, j].list(), row[j]) or []
    v, w = (
        [flat.down(f) * unit for f, unit in zip(entries, flat.inverses(units))]
        for entries, units in ((column, flat.rows), (row, flat.columns))
    )
    return (v, w) if [f * g for f in v for g in w] == N.list() else None


def lifted(word: Word, flat: Cleared) -> Word:
    """Return operations on the columns of a cleared matrix as such on the Laurent matrix."""
    word = [(i, j, flat.down(f)) for i, j, f in word]
    units = [*flat.columns, flat.original.one()]  # one more, for the border of a 2 x 2 block
    return conjugated(word, units, flat.inverses(units))
