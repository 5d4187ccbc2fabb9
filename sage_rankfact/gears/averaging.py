"""
Synchronous averaging: from a record of many revolutions to one.

The average is the trigonometric polynomial in the shaft angle that is nearest to
the samples. Unlike interpolating them, this does not weaken high harmonics.
"""

from __future__ import annotations

from collections.abc import Callable
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from . import fourier
from .arrays import as_count, as_rate, as_series, largest

#: The most samples that an average has by default, if the record must be resampled.
DEFAULT_SAMPLES = 1 << 14
#: A revolution that lasts this many times longer than its neighbour is a fault of the tachometer.
JUMP = 1.5
#: Counts of samples and revolutions are rounded with this allowance.
SLACK = 1e-7


class _Rotation(NamedTuple):
    """The whole revolutions of a record."""

    start: int
    stop: int
    revolutions: int
    #: The number of samples in a revolution, at the highest speed.
    period: float
    #: From the index of a sample to the angle in revolutions; ``None`` at constant speed.
    angle: Callable[[np.ndarray], np.ndarray] | None


def _at_constant_speed(length: int, period: float) -> _Rotation:
    revolutions = floor((length + SLACK) / period)
    if not revolutions:
        raise ValueError(
            f"the record is shorter than one revolution: it has {length} of {period:.6g} samples"
        )
    return _Rotation(0, min(ceil(revolutions * period - SLACK), length), revolutions, period, None)


def _from_pulses(length: int, times: np.ndarray, sample_rate: float) -> _Rotation:
    from scipy.interpolate import CubicSpline

    if (np.diff(times) <= 0).any():
        raise ValueError("the tachometer times must increase")
    pulses = times * sample_rate
    pulses = pulses[(pulses > -1) & (pulses <= length + SLACK)]
    if len(pulses) < 2:
        raise ValueError(
            "fewer than two tachometer times lie within the record, "
            f"which lasts from 0 to {length / sample_rate:.6g}"
        )
    periods = np.diff(pulses)
    jumps = np.abs(np.diff(np.log(periods))) > np.log(JUMP)
    if jumps.any():
        raise ValueError(
            "a tachometer pulse is missing or spurious: the length of a revolution jumps "
            f"at time {pulses[np.argmax(jumps) + 1] / sample_rate:.6g}"
        )
    angle = CubicSpline(pulses, np.arange(len(pulses)))
    speed = angle(np.concatenate([pulses, pulses[1:] - periods / 2]), 1).max()
    start, stop = (max(ceil(pulse - SLACK), 0) for pulse in pulses[[0, -1]])
    return _Rotation(start, min(stop, length), len(periods), 1 / speed, angle)


def _rotation(length: int, sample_rate: Any, shaft_rate: Any, tachometer: Any) -> _Rotation:
    if (shaft_rate is None) == (tachometer is None):
        raise TypeError("a record needs either shaft_rate or tachometer, and not both")
    if sample_rate is None:
        raise TypeError("a record needs its sample_rate")
    sample_rate = as_rate(sample_rate, "sample_rate")
    if tachometer is not None:
        return _from_pulses(length, as_series(tachometer, "tachometer"), sample_rate)
    period = sample_rate / as_rate(shaft_rate, "shaft_rate")
    return _at_constant_speed(length, max(period, SLACK))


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


def _fitted_coefficients(record: np.ndarray, rotation: _Rotation, top: int) -> np.ndarray:
    """Return the coefficients up to the order ``top`` of least error, by the normal equations."""
    scale, angle = largest(record) or 1.0, rotation.angle or (lambda n: n / rotation.period)
    times = [(angle(n), part) for n, part in fourier.pieces(rotation.start, rotation.stop)]
    sums = fourier.scattered_sums(((t, record[part] / scale) for t, part in times), top)
    gram = fourier.scattered_sums(((t, np.ones(len(t))) for t, _ in times), 2 * top)
    return _solve_toeplitz(gram, np.concatenate([sums[:0:-1].conj(), sums]))[top:] * scale


def average(
    record: np.ndarray,
    sample_rate: Any,
    shaft_rate: Any,
    tachometer: Any,
    samples: Any = None,
    limit: int = DEFAULT_SAMPLES,
) -> tuple[np.ndarray, int]:
    """Return the mean revolution, by default on at most ``limit`` samples, and how many it averages."""
    rotation = _rotation(len(record), sample_rate, shaft_rate, tachometer)
    available = floor(rotation.period + SLACK)
    if available < 3:
        raise ValueError(
            f"too few samples: a revolution has {rotation.period:.3g}; check the units of the rates"
        )
    samples = None if samples is None else as_count(samples, "samples", 1)
    if samples is not None and samples > available:
        raise ValueError(f"too few samples: a revolution has {available}, not the {samples} asked")
    is_whole = abs(rotation.period - available) * rotation.revolutions <= SLACK
    if rotation.angle is None and is_whole and samples in (None, available):
        rows = record[: available * rotation.revolutions].reshape(-1, available)
        return rows.mean(axis=0), rotation.revolutions
    samples = samples or min(available, limit)
    values = _fitted_coefficients(record, rotation, (samples - 1) // 2)
    return fourier.synthesis(np.arange(len(values)), values, samples), rotation.revolutions
