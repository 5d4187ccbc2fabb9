"""
The mesh lines of a record, moved down to frequency 0, and the rough course of their speed.

Time is counted in revolutions at the nominal rate. A *deviation* is the relative error of that rate.
"""

from __future__ import annotations

from math import ceil

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d

from .arrays import largest
from .lines import deviation

#: So many mesh harmonics guide the speed.
HARMONICS = 8
#: A line counts by its power up to this many times the noise, and by the logarithm beyond. So several
#: harmonics that agree outweigh one strong tone of another shaft.
SATURATION = 20
#: No noise is taken to be smaller than this fraction of the strongest line.
DYNAMIC_RANGE = 1e-4


def evidence(powers: np.ndarray) -> np.ndarray:
    """Return how much the lines in each column speak for a speed. The noise has power 1."""
    return SATURATION * np.log1p(powers / SATURATION).sum(axis=0)


class Bands:
    """A row of complex samples for each mesh harmonic, in white noise of power 1 per revolution."""

    def __init__(self, record: np.ndarray, period: float, teeth: int, reach: float) -> None:
        self.teeth, self.duration = teeth, len(record) / period
        size = fft.next_fast_len(len(record), real=True)
        spectrum = fft.rfft(((record - record.mean()) / largest(record)).astype(np.float32), size)
        per_order = size / period
        self.k = np.arange(1, int(min(period / 2 / teeth, HARMONICS)) + 1)
        halves = np.ceil((reach * self.k * teeth + 3) * per_order).astype(int)
        width = fft.next_fast_len(2 * int(halves[-1]) + 1)
        self.rate = width / per_order  # samples in a revolution
        self.times = np.arange(ceil(width * len(record) / size)) / self.rate

        sizes = np.abs(spectrum[: (self.k[-1] + 2) * ceil(teeth * per_order)])
        centres, levels = self._noise(sizes, per_order)
        self.rows = np.empty((len(self.k), len(self.times)), np.complex64)
        for row, k, half in zip(self.rows, self.k, halves):
            line = k * teeth * per_order
            bins = np.arange(max(round(line) - half, 1), min(round(line) + half + 1, len(spectrum)))
            offsets, noise = bins - round(line), np.exp(np.interp(bins, centres, levels))
            inside = np.minimum((half - np.abs(offsets)) / per_order / 2, 1)
            band = np.zeros(width, np.complex64)
            band[offsets] = spectrum[bins] * np.sin(np.pi / 2 * inside) ** 2 / noise
            row[:] = fft.ifft(band)[: len(row)] * width * np.sqrt(self.duration) / per_order
            row *= turned((line - round(line)) / per_order * self.times)

    def _noise(self, sizes: np.ndarray, per_order: float) -> tuple[np.ndarray, np.ndarray]:
        """Return the middles of stretches of a spectrum, and the logarithm of the noise in each."""
        stride = ceil(max(self.teeth / 2, 4) * per_order)
        stretches = np.array_split(sizes, max(len(sizes) // stride, 1))
        centres = (np.arange(len(stretches)) + 0.5) * len(sizes) / len(stretches)
        # The skirts of a strong line are no noise: whitening them would level it with its sidebands.
        peaks = np.array([part.max() for part in stretches])
        peaks[centres <= self.teeth * per_order / 2] = 0
        skirts = maximum_filter1d(peaks, 3) / (3 * self.duration)
        floor = skirts + DYNAMIC_RANGE * peaks.max() + 1e-30
        return centres, np.log(np.maximum([deviation(part) for part in stretches], floor))

    def ridge(self, blocks: int, reach: float) -> np.ndarray:
        """
        Return the advance, in teeth, along the strongest ridge of a spectrogram.

        The record is ``blocks`` windows long, and they overlap by half. From one to the next the
        speed may change by a few times what a window resolves.
        """
        length = len(self.times) // blocks
        starts = np.linspace(0, len(self.times) - length, 2 * blocks - 1).astype(int)
        window, size = np.hanning(length).astype(np.float32), fft.next_fast_len(2 * length)
        step = self.rate / size / min(self.k[-1], 4)
        last = int(reach * self.teeth / step)
        offsets = step * np.arange(-last, last + 1)  # in teeth per revolution
        scores = np.zeros((len(starts), len(offsets)), np.float32)
        for k, row in zip(self.k, self.rows):
            spectra = fft.fft(row[starts[:, None] + np.arange(length)] * window, size)
            bins = np.rint(k * offsets * size / self.rate).astype(int) % size
            powers = np.abs(spectra) ** 2 / (self.rate * window @ window)
            scores += evidence(powers[None])[:, bins]
        path = _best_path(scores, 4 * min(self.k[-1], 4))
        speeds = np.interp(self.times, self.times[starts + length // 2], offsets[path])
        return (np.cumsum(speeds) - speeds[0]) / self.rate


def turned(cycles: np.ndarray) -> np.ndarray:
    """Return ``exp(-2 pi i cycles)`` in single precision, which is several times faster."""
    angle = (-2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1).view(np.complex64)[..., 0]


def _best_path(scores: np.ndarray, leap: int) -> np.ndarray:
    """Return a column for each row, at most ``leap`` from the last, by Viterbi's algorithm."""
    moves = np.arange(-leap, leap + 1)
    costs = (4 * np.abs(moves) / leap).astype(np.float32)
    width = scores.shape[1]
    totals = np.full((len(scores), width + 2 * leap), -np.inf, np.float32)
    totals[:, leap:-leap] = scores
    shifted = np.lib.stride_tricks.sliding_window_view(totals, width, axis=1)
    for t in range(1, len(scores)):
        totals[t, leap:-leap] += (shifted[t - 1] - costs[:, None]).max(axis=0)
    path = [int(totals[-1].argmax()) - leap]
    for before in shifted[-2::-1]:
        path.append(path[-1] + moves[(before[:, path[-1]] - costs).argmax()])
    return np.array(path[::-1])
