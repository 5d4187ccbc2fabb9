"""
Variable projection with Newton's method.

For a fixed ``u``, the best ``v`` solves a linear problem, and the squared error
``f(u)`` is that of projecting ``M`` on the columns of ``A(u)``. It depends on the
direction of ``u`` only, and is minimized on the unit sphere. With ``A(u) = Q R``,
``E = M - A(u) v`` and ``B = A(d)``, eliminating ``v`` to second order gives::

    f(u + d) = f(u) - 2 Re <E, B v> + |B v|^2 - |Q^* B v - R^-* B^* E|^2 + ...

The terms in ``E`` keep the convergence quadratic when the noise is strong. The
data are scaled so that ``M`` and the ``D_i`` have norms near 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import EPSILON

#: Singular values count as zero below this fraction of the largest.
RANK_TOLERANCE = 1e-13
MAX_STEPS = 200


def adjoint(A: np.ndarray) -> np.ndarray:
    """Return the conjugate transpose of a matrix, or of each in a stack."""
    return A.conj().swapaxes(-1, -2)


def in_real_coordinates(A: np.ndarray) -> np.ndarray:
    """Return a vector as its real above its imaginary part, and a matrix as it acts on such."""
    if not np.iscomplexobj(A):
        return A
    left = np.concatenate([A.real, A.imag])
    return left if A.ndim == 1 else np.hstack([left, np.concatenate([-A.imag, A.real])])


def truncated_svd(A: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the singular value decomposition without the values that count as zero."""
    U, s, Vh = np.linalg.svd(A, full_matrices=False)
    rank = np.count_nonzero(s > RANK_TOLERANCE * s[:1])
    return U[:, :rank], s[:rank], Vh[:rank]


class Term:
    """The squared error of ``A(u) v = M``, for a stack ``D`` of matrices that may be oblong."""

    def __init__(self, M: np.ndarray, D: np.ndarray) -> None:
        self.M, self.D, self.adjoints = M, D, np.ascontiguousarray(adjoint(D))
        self.products = (self.adjoints[:, None] @ D).reshape(len(D) ** 2, -1)


class Projection:
    """The best ``v`` of a term at one ``u``, and its error ``E``."""

    def __init__(self, term: Term, u: np.ndarray) -> None:
        self.term = term
        self.Q, s, Vh = truncated_svd((term.D @ u).T)
        self.R_inverse = adjoint(Vh) / s
        coordinates = adjoint(self.Q) @ term.M
        self.v = self.R_inverse @ coordinates
        self.E = term.M - self.Q @ coordinates
        self.E -= self.Q @ (adjoint(self.Q) @ self.E)  # rounding would swamp a small gradient
        self.error = float(np.vdot(self.E, self.E).real)

    def couplings(self) -> tuple[np.ndarray, np.ndarray]:
        """Return ``Q^* B v`` and ``R^-* B^* E``, in a row for each real coordinate of ``d``."""
        adjoints = self.term.adjoints
        r, size, _ = adjoints.shape
        G = ((adjoints @ self.Q).conj().reshape(r, -1).T @ self.v).reshape(size, -1)
        C = (adjoint(self.R_inverse) @ (adjoints @ self.E).transpose(1, 0, 2)).reshape(size, -1)
        if not np.iscomplexobj(G):
            return G, C
        return np.concatenate([G, 1j * G]).view(float), np.concatenate([C, -1j * C]).view(float)

    def expansion(self) -> tuple[np.ndarray, np.ndarray]:
        """Return ``g, H`` with ``f(u + d) = f(u) - 2 g d + d H d + ...`` in real coordinates."""
        term, v = self.term, self.v
        g = np.einsum("ikj,ji->k", term.adjoints, self.E @ adjoint(v))
        H = ((v.conj() @ v.T).ravel() @ term.products).reshape(len(g), len(g))
        K = np.subtract(*self.couplings())
        return in_real_coordinates(g), in_real_coordinates(H) - K @ K.T


class Minimum(NamedTuple):
    """Where a descent ended, with the squared error there."""

    u: np.ndarray
    error: float
    converged: bool


class _Point:
    """A unit vector and the projections of all terms there."""

    def __init__(self, terms: Sequence[Term], u: np.ndarray) -> None:
        self.terms, self.u = terms, u / np.linalg.norm(u)
        self.projections = [Projection(term, self.u) for term in terms]
        self.error = sum(projection.error for projection in self.projections)

    def moved(self, step: np.ndarray) -> _Point:
        size = len(self.u)
        return _Point(
            self.terms, self.u + (step if len(step) == size else step[:size] + 1j * step[size:])
        )

    def expansion(self) -> tuple[np.ndarray, np.ndarray, float]:
        """Return ``g``, ``H`` and the size of ``H``, with steps that only scale ``u`` ruled out."""
        g, H = (sum(parts) for parts in zip(*(p.expansion() for p in self.projections)))
        scalings = [self.u, 1j * self.u] if np.iscomplexobj(self.u) else [self.u]
        N = np.array([in_real_coordinates(direction) for direction in scalings])
        scale = max(float(np.abs(H).max()), *(np.vdot(p.v, p.v).real for p in self.projections))
        H = H - (H @ N.T) @ N
        return g - (N @ g) @ N, H - N.T @ (N @ H - scale * N), scale


def _steps(g: np.ndarray, H: np.ndarray, floor: float, radius: float) -> tuple[np.ndarray, float]:
    """Return a step within ``radius`` that lowers the model, and the most that a step can gain."""
    try:
        shifted = H + floor * np.eye(len(g))
        np.linalg.cholesky(shifted)
        newton = np.linalg.solve(shifted, g)
        if newton @ newton <= radius**2:
            return newton, float(g @ newton)
    except np.linalg.LinAlgError:
        pass
    values, vectors = np.linalg.eigh(H)
    slopes, curvatures = g @ vectors, values - min(values[0], 0) + floor
    step = slopes / curvatures
    gain = float(slopes**2 @ (1 / (np.abs(values) + floor)))
    for _ in range(30):  # Newton's method on the secular equation of the trust region
        length = np.sqrt(step @ step)
        if length <= 1.1 * radius:
            break
        curvatures = curvatures + (length / radius - 1) * length**2 / (step**2 @ (1 / curvatures))
        step = slopes / curvatures
    if values[0] < -1e4 * floor:  # a saddle is left along its steepest direction
        step[0] = np.copysign(np.sqrt(max(radius**2 - step[1:] @ step[1:], step[0] ** 2)), step[0])
        gain = np.inf
    return vectors @ step, gain


def descend(terms: Sequence[Term], start: np.ndarray) -> Minimum:
    """Return the local minimum of the sum of the ``terms`` that is reached from ``start``."""
    point, radius = _Point(terms, start), 0.5
    expansion = None
    for _ in range(MAX_STEPS):
        if point.error <= (4 * EPSILON) ** 2:
            return Minimum(point.u, point.error, True)
        g, H, scale = expansion = expansion or point.expansion()
        if not scale:
            break
        step, gain = _steps(g, H, 10 * EPSILON * scale, radius)
        trial = point.moved(step)
        rounding = 16 * EPSILON * np.sqrt(point.error)
        if gain <= rounding:
            point = trial if trial.error <= point.error + rounding else point
            return Minimum(point.u, point.error, True)
        length = float(np.sqrt(step @ step))
        predicted, actual = 2 * g @ step - step @ H @ step, point.error - trial.error
        if actual <= predicted / 4:
            radius = length / 4
        elif actual > predicted * 3 / 4:
            radius = min(max(radius, 2 * length), 1)
        if actual > 0:
            point, expansion = trial, None
        elif radius < EPSILON:
            return Minimum(point.u, point.error, bool(gain <= 1e3 * rounding))
    return Minimum(point.u, point.error, False)
