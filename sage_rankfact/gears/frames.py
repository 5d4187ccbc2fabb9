"""
Lee's transformation in floating point.

The frames are those of ``rank_problem.lee``, scaled to be unitary, so that a
centrohermitian least-squares problem becomes a real one with the same error.
"""

from __future__ import annotations

import numpy as np

from .arrays import largest


def frame(n: int) -> np.ndarray:
    """Return the unitary matrix that makes a centrohermitian column from real coordinates."""
    F, upper, root = np.zeros((n, n), complex), np.arange(n // 2), np.sqrt(0.5)
    F[upper, upper] = F[n - 1 - upper, upper] = root
    F[upper, n - n // 2 + upper] = 1j * root
    F[n - 1 - upper, n - n // 2 + upper] = -1j * root
    if n % 2:
        F[n // 2, n // 2] = 1
    return F


def is_centrohermitian(A: np.ndarray) -> bool:
    """Return whether reversing the rows and the columns conjugates ``A``, up to rounding."""
    return largest(A - A[::-1, ::-1].conj()) <= 1e-12 * largest(A)


def to_real(A: np.ndarray) -> np.ndarray:
    """Return the real form of the centrohermitian matrix nearest to ``A``, or of each in a stack."""
    m, n = A.shape[-2:]
    return np.ascontiguousarray((frame(m).conj().T @ A @ frame(n)).real)


def from_real(u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the centrohermitian column and rows with these real coordinates."""
    u, v = frame(len(u)) @ u, v @ frame(v.shape[1]).conj().T
    return (u + u[::-1].conj()) / 2, (v + v[:, ::-1].conj()) / 2
