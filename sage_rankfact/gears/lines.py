"""Lines in an order spectrum. Noise may have any colour, so each is judged by its neighbours."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .arrays import EPSILON, largest

#: A line stands out at this many standard deviations. Noise does so once in 20000 orders.
PROMINENCE = 4
#: The least and the most neighbours on each side of a line that give the noise there.
NEIGHBOURS = 10, 32
#: Another comb of lines matters from this share of the strongest mesh line.
RIVAL = 0.1
#: Coefficients below this fraction of the largest sample are rounding errors.
ROUNDING = 100 * EPSILON


def deviation(values: np.ndarray, axis: int | None = None) -> np.ndarray:
    """Return the standard deviation of complex noise, which a few lines among it do not change."""
    return np.median(np.abs(values), axis=axis) / np.sqrt(np.log(2))


def background(spectrum: np.ndarray, orders: np.ndarray, teeth: int) -> np.ndarray:
    """Return the noise at these ``orders``, from the orders nearby that are no mesh harmonics."""
    every = np.arange(len(spectrum))
    between = every[every % teeth > 0]
    width = min(2 * int(np.clip(teeth // 2, *NEIGHBOURS)), len(between))
    if not width:
        return np.zeros(len(orders))
    first = np.clip(np.searchsorted(between, orders) - width // 2, 0, len(between) - width)
    return deviation(np.abs(spectrum[between])[first[:, None] + np.arange(width)], axis=1)


def prominence(spectrum: np.ndarray, orders: np.ndarray, teeth: int) -> np.ndarray:
    """Return the lines at these ``orders``, in standard deviations of the noise around them."""
    return np.abs(spectrum[orders]) / np.maximum(background(spectrum, orders, teeth), ROUNDING)


def band_of(orders: np.ndarray, teeth: int) -> np.ndarray:
    """Return the mesh harmonic that is nearest to each order."""
    return (orders + teeth // 2) // teeth


def in_bands(top: int, teeth: int, bands: Sequence[int]) -> np.ndarray:
    """Return which of the orders from 0 to ``top`` belong to one of these mesh harmonics."""
    return np.isin(band_of(np.arange(top + 1), teeth), bands)


def dominant_order(signal: np.ndarray) -> float | None:
    """Return the cycles that the strongest tone makes in the whole signal, if one stands out."""
    part = signal[: 1 << 18]
    part = part / (largest(part) or 1)
    sizes = np.abs(np.fft.rfft((part - part.mean()) * np.hanning(len(part))))
    peaks = np.argsort(-sizes, kind="stable")[:64]
    noise = background(sizes, peaks, len(sizes) + 2 * NEIGHBOURS[1])
    standing = peaks[sizes[peaks] > 1.5 * PROMINENCE * noise]
    return float(standing[0] * len(signal) / len(part)) if len(standing) else None
