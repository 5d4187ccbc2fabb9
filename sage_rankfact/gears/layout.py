"""
The matrix of a signal: the coefficient of order ``k teeth + j`` lies in row ``k``, column ``j``.

The rows run through the mesh harmonics from ``-harmonics`` to ``harmonics``, and the
columns through the sidebands from ``-sidebands`` to ``sidebands``.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from .._display import count
from ..algorithms.rank_problem.lee import complex_field
from . import fourier, frames
from .arrays import as_array, as_count, as_matrix


class Layout(NamedTuple):
    """The orders that a matrix holds."""

    teeth: int
    harmonics: int
    sidebands: int

    @property
    def top(self) -> int:
        """The highest order."""
        return self.harmonics * self.teeth + self.sidebands

    def orders(self) -> np.ndarray:
        """Return the order of each entry."""
        rows = np.arange(-self.harmonics, self.harmonics + 1)[:, None]
        return rows * self.teeth + np.arange(-self.sidebands, self.sidebands + 1)

    def require_apart(self) -> None:
        """Refuse a layout in which an order occurs twice."""
        if self.harmonics and 2 * self.sidebands >= self.teeth:
            raise ValueError(
                f"the sidebands of neighbouring harmonics overlap: {self.teeth} teeth leave room "
                f"for {(self.teeth - 1) // 2} on each side, not {self.sidebands}"
            )

    def require_samples(self, samples: int) -> None:
        """Refuse a grid on which the highest order is aliased."""
        if samples <= 2 * self.top:
            raise ValueError(
                f"too few samples: {count(self.harmonics, 'harmonic')} of {self.teeth} teeth with "
                f"{count(self.sidebands, 'sideband')} need {2 * self.top + 1} in a revolution, "
                f"but there are {samples}"
            )

    def arrange(self, spectrum: np.ndarray) -> np.ndarray:
        """Return the matrix for the coefficients of the orders 0, 1, ... of a real signal."""
        orders = self.orders()
        values = spectrum[np.abs(orders)]
        return np.where(orders > 0, values, np.where(orders < 0, values.conj(), values.real))


def read_layout(teeth: Any, harmonics: Any, sidebands: Any) -> Layout:
    """Return the layout that a user asks for."""
    layout = Layout(
        as_count(teeth, "teeth", 1),
        as_count(harmonics, "harmonics", 1),
        as_count(sidebands, "sidebands", 0),
    )
    layout.require_apart()
    return layout


def matrix_of_samples(signal: np.ndarray, layout: Layout, max_denominator: Any) -> Matrix:
    """Return the matrix of one revolution, over ``CDF`` or rounded into ``QQ(i)``."""
    layout.require_samples(len(signal))
    M = layout.arrange(fourier.coefficients(signal, layout.top))
    if max_denominator is None:
        return as_matrix(M)
    field, bound = complex_field(QQ), as_count(max_denominator, "max_denominator", 1)

    def rounded(x: float) -> Any:
        fraction = Fraction(abs(x)).limit_denominator(bound)
        return QQ((fraction.numerator if x > 0 else -fraction.numerator, fraction.denominator))

    entries = [field([rounded(z.real), rounded(z.imag)]) for z in M.ravel().tolist()]
    return matrix(field, *M.shape, entries)


def matrix_of_coefficients(orders: list[Any], values: Matrix, layout: Layout) -> Matrix:
    """Return the matrix with the row ``values`` at these ``orders``, and zero at the others."""
    for order in orders:
        if order not in ZZ:
            raise TypeError(f"the order of a coefficient is an integer, not {order!r}")
    rounded = as_array(values, "the coefficients").ravel()
    ring = values.base_ring()
    given = dict(zip(map(int, orders), values.list() if ring.is_exact() else rounded.tolist()))
    allowance = 0 if ring.is_exact() else 1e-12 * np.abs(rounded).max(initial=0)
    for order, value in given.items():
        difference = given.get(-order, value.conjugate()) - value.conjugate()
        if abs(difference) > allowance if allowance else difference:
            raise ValueError(
                f"the signal is not real: the coefficients of the orders {order} and {-order} "
                "must be conjugate"
            )
    given = {**{-order: value.conjugate() for order, value in given.items()}, **given}
    entries = [[given.get(order, 0) for order in row] for row in layout.orders().tolist()]
    return matrix(ring, entries) if ring.is_exact() else as_matrix(np.array(entries, complex))


def samples_of_matrix(given: Any, teeth: Any, samples: Any) -> np.ndarray:
    """Return one revolution of the signal that has this matrix, and no other orders."""
    M = as_array(given, "M")
    if M.ndim != 2 or not M.shape[0] % 2 or not M.shape[1] % 2:
        shape = " x ".join(map(str, M.shape)) or "a number"
        raise ValueError(f"M must have an odd number of rows and of columns, but it is {shape}")
    layout = Layout(as_count(teeth, "teeth", 1), M.shape[0] // 2, M.shape[1] // 2)
    samples = as_count(samples, "samples", 1)
    layout.require_apart()
    layout.require_samples(samples)
    if not frames.is_centrohermitian(M):
        raise ValueError("the signal is not real: reversing the rows and columns must conjugate M")
    orders = layout.orders()
    return fourier.synthesis(orders[orders >= 0], M[orders >= 0], samples)
