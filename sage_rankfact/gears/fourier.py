"""Fourier sums of long signals at few orders. An order counts cycles per revolution."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import isqrt

import numpy as np

#: Long signals are read in pieces of this many samples, which bounds the memory.
PIECE = 1 << 16


def pieces(start: int, stop: int) -> Iterator[tuple[np.ndarray, slice]]:
    """Yield the indices from ``start`` to ``stop`` in pieces, as floats and as a slice."""
    for first in range(start, stop, PIECE):
        last = min(first + PIECE, stop)
        yield np.arange(first, last, dtype=float), slice(first, last)


def scattered_sums(
    samples: Iterable[tuple[np.ndarray, np.ndarray]], top: int, least: int = PIECE
) -> np.ndarray:
    """
    Return the sums of ``x exp(-2 pi i q t)`` for ``q = 0, ..., top``, over pieces ``(t, x)``.

    The times ``t`` are in revolutions. Each goes to the nearest point of a fine grid,
    and the exponential is expanded in the distance to it, so each term takes one FFT.
    The grid has at ``least`` this many points: the finer it is, the fewer terms there are.
    """
    size = 1 << max(least - 1, 8 * top).bit_length()
    angle, terms, neglected = np.pi * top / size, 0, 1.0
    while neglected > 1e-14:
        terms += 1
        neglected *= angle / terms
    moments = np.zeros((terms, size))
    for t, x in samples:
        distance = t * size
        nearest = np.rint(distance)
        distance -= nearest
        bins, x = nearest.astype(np.int64) & (size - 1), x.copy()
        low = int(bins.min())
        bins -= low
        for moment in moments:
            sums = np.bincount(bins, x)
            moment[low : low + len(sums)] += sums
            x *= distance
    total, factor = np.zeros(top + 1, complex), -2j * np.pi * np.arange(top + 1) / size
    for power in reversed(range(terms)):
        total = np.fft.rfft(moments[power])[: top + 1] + total * factor / (power + 1)
    return total


def coefficients(signal: np.ndarray, top: int, scale: float = 1) -> np.ndarray:
    """Return the Fourier coefficients of the orders 0 to ``top`` of one revolution, over ``scale``."""
    n = len(signal)
    if n < 1 << 18 or top > n >> 7:
        return np.fft.rfft(signal / scale)[: top + 1] / n
    # A full FFT is ten times slower, and needs gigabytes, if the length has a large prime factor.
    return scattered_sums(((t / n, signal[part] / scale) for t, part in pieces(0, n)), top) / n


def synthesis(orders: np.ndarray, values: np.ndarray, n: int) -> np.ndarray:
    """Return ``n`` samples of the real signal with these coefficients, of orders below ``n / 2``."""
    if n < 1 << 16 or len(orders) > 256:
        spectrum = np.zeros(n // 2 + 1, complex)
        spectrum[orders] = values * n
        return np.fft.irfft(spectrum, n)
    # With the samples as the rows of a square, the exponentials factor: one matrix product.
    width = isqrt(n) + 1
    steps = np.arange(width)[:, None]
    rows = np.exp(2j * np.pi / n * (steps * width * orders % n)) * np.where(orders, 2, 1) * values
    columns = np.exp(-2j * np.pi / n * (steps * orders % n))
    return (rows.view(float) @ columns.view(float).T).ravel()[:n]


def series(values: Sequence[complex] | np.ndarray, n: int) -> np.ndarray:
    """Return ``n`` samples of the real signal with these coefficients of the orders 0, 1, ..."""
    return synthesis(np.arange(len(values)), np.asarray(values), n)


def unwarped(values: np.ndarray, shift: np.ndarray, top: int) -> np.ndarray:
    """Return the coefficients of one revolution by the angle that ``shift`` radians advance."""
    n, spectrum = len(values), np.fft.rfft(shift)
    slope = 1 + np.fft.irfft(1j * np.arange(len(spectrum)) * spectrum, n)
    return scattered_sums([(np.arange(n) / n + shift / (2 * np.pi), values * slope)], top, n) / n


def amplitudes(signal: np.ndarray, top: int) -> np.ndarray:
    """Return the amplitudes of the waves of the orders 0 to ``top`` in one revolution."""
    return np.abs(coefficients(signal, top)) * np.where(np.arange(top + 1), 2, 1)
