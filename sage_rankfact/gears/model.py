"""A fitted gear as Fourier coefficients, and its curves on a grid."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from . import fourier
from .arrays import norm


class Model(NamedTuple):
    """Fourier coefficients, from order 0: the carrier's by mesh harmonic, the others' by sideband."""

    carrier: list[complex]
    amplitude: list[complex]
    #: The factor of the carrier's derivative; in the exact model, the angle itself.
    phase: list[complex]
    offset: float
    converged: bool
    #: The mesh harmonics that were fitted, ascending. The others are 0 in the carrier.
    bands: list[int]
    is_exact: bool


def quotient(phase: np.ndarray, amplitude: np.ndarray) -> np.ndarray:
    """Return the angle, and 0 where nothing vibrates."""
    return np.divide(phase, amplitude, out=np.zeros_like(phase), where=amplitude != 0)


def mesh_angle(teeth: int, indices: np.ndarray, samples: int) -> np.ndarray:
    """Return the mesh angle at these points of a grid, within one turn."""
    return 2 * np.pi / samples * (indices.astype(np.int64) * teeth % samples)


def curves(model: Model, teeth: int, samples: int) -> tuple[np.ndarray, ...]:
    """Return the carrier, the amplitude, the phase and the fitted signal on a grid."""
    k, lines = np.arange(len(model.carrier)), np.array(model.carrier)
    carrier = fourier.synthesis(k * teeth, lines, samples)
    amplitude, phase = (fourier.series(row, samples) for row in (model.amplitude, model.phase))
    if model.is_exact:
        fitted = np.empty(samples)
        for indices, part in fourier.pieces(0, samples):
            wave = np.exp(1j * (mesh_angle(teeth, indices, samples) + phase[part]))
            fitted[part] = amplitude[part] * (2 * np.polyval(lines[::-1], wave) - lines[0]).real
        phase *= amplitude
    else:
        fitted = fourier.synthesis(k * teeth, 1j * k * lines, samples)
        for _, part in fourier.pieces(0, samples):
            fitted[part] = carrier[part] * amplitude[part] + fitted[part] * phase[part]
    fitted += model.offset
    return carrier, amplitude, phase, fitted


def relative_residual(signal: np.ndarray, fitted: np.ndarray) -> float:
    """Return the norm of the error over that of the signal without its mean."""
    parts = [part for _, part in fourier.pieces(0, len(signal))]
    mean = signal.mean()
    norms = np.array([[norm(signal[p] - fitted[p]), norm(signal[p] - mean)] for p in parts])
    return norm(norms[:, 0]) / norm(norms[:, 1])


def linearization_error(model: Model) -> float:
    """Return the root mean square of ``carrier'' phase^2 / 2``, over that of the carrier."""
    if model.is_exact:
        return 0.0
    phase = fourier.series(model.phase, 4 * len(model.phase))
    harmonics = np.array(model.carrier[1:])
    curvature = norm(np.arange(1, len(harmonics) + 1) ** 2 * harmonics) / norm(harmonics)
    return curvature * float(np.sqrt(np.mean(phase**4))) / 2


def kurtosis(signal: np.ndarray, fitted: np.ndarray) -> float:
    """Return the kurtosis of the residual, or NaN if that is constant."""
    values = signal - fitted
    values -= values.mean()
    size = norm(values)
    if not size:
        return float("nan")
    values /= size
    values *= values
    return len(values) * float(values @ values)
