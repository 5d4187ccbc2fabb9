"""
Synchronous averaging: from a record of many revolutions to one.

The average is the trigonometric polynomial in the shaft angle that is nearest to
the samples. Unlike interpolating them, this does not weaken high harmonics.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import floor
from typing import Any

import numpy as np

from . import fourier
from .arrays import as_count, largest
from .rotation import SLACK, Rotation

#: The most samples that an average has by default, if the record must be resampled.
DEFAULT_SAMPLES = 1 << 14


def _solve_toeplitz(column: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Solve a positive definite Toeplitz system, near a multiple of 1, by conjugate gradients."""
    n, size = len(b), 1 << (2 * len(b)).bit_length()
    kernel = np.fft.fft(np.concatenate([column, np.zeros(size - 2 * n + 1), column[:0:-1].conj()]))
    x, residual, direction = np.zeros_like(b), b, b
    first = error = np.vdot(b, b).real
    for _ in range(500):
        if error <= 1e-28 * first:
            return x
        image = np.fft.ifft(kernel * np.fft.fft(direction, size))[:n]
        length = error / np.vdot(direction, image).real
        x, residual = x + length * direction, residual - length * image
        previous, error = error, np.vdot(residual, residual).real
        direction = residual + error / previous * direction
    raise ValueError("the samples cover the revolution too unevenly; ask for fewer samples")


def _fitted_coefficients(
    channels: np.ndarray, rotation: Rotation, top: int
) -> Iterator[np.ndarray]:
    """Yield the coefficients up to the order ``top`` of least error, by the normal equations."""
    angle = rotation.angle or (lambda n: n / rotation.period)
    times = [(angle(n), part) for n, part in fourier.pieces(rotation.start, rotation.stop)]
    gram = fourier.scattered_sums(((t, np.ones(len(t))) for t, _ in times), 2 * top)
    for record in channels:
        scale = largest(record) or 1.0
        sums = fourier.scattered_sums(((t, record[part] / scale) for t, part in times), top)
        yield _solve_toeplitz(gram, np.concatenate([sums[:0:-1].conj(), sums]))[top:] * scale


def _available_samples(rotation: Rotation) -> int:
    """Return the number of samples in the fastest revolution."""
    if rotation.period + SLACK < 3:
        raise ValueError(
            f"too few samples: a revolution has {rotation.period:.3g}; check the units of the rates"
        )
    return floor(rotation.period + SLACK)


def average(
    channels: np.ndarray, rotation: Rotation, samples: Any = None, limit: int = DEFAULT_SAMPLES
) -> list[np.ndarray]:
    """Return the mean revolution of each channel, by default on at most ``limit`` samples."""
    available = _available_samples(rotation)
    samples = None if samples is None else as_count(samples, "samples", 1)
    if samples is not None and samples > available:
        raise ValueError(f"too few samples: a revolution has {available}, not the {samples} asked")
    is_whole = abs(rotation.period - available) * rotation.revolutions <= SLACK
    if rotation.angle is None and is_whole and samples in (None, available):
        length = available * rotation.revolutions
        return [record[:length].reshape(-1, available).mean(axis=0) for record in channels]
    samples = samples or min(available, limit)
    fits = _fitted_coefficients(channels, rotation, (samples - 1) // 2)
    return [fourier.series(values, samples) for values in fits]
