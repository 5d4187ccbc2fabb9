"""
The fit of ``offset + amplitude * carrier(mesh angle + angle)``, with no linearization.

It is the method of Levenberg and Marquardt. The Jacobian is never formed: applying it takes a
few FFTs, and its columns are nearly orthogonal, so that LSQR solves each step in few iterations.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len
from scipy.sparse.linalg import LinearOperator, lsqr

from .._progress import counted
from . import fourier, lines
from .arrays import largest, norm
from .layout import Layout
from .model import Model, mesh_angle, quotient
from .separation import split_mean

#: The steps of a descent from each start, those from the best of them, and the iterations in a step.
FIRST_STEPS, MAX_STEPS, MAX_ITERATIONS = 15, 60, 40
#: A descent ends when a step gains less than this share of the squared error.
TOLERANCE = 1e-9
#: An error below this fraction of the signal is rounding.
EXACT = 1e-13
#: How often the harmonics are chosen anew, from the residual of a fit.
CHOICES = 4


class _Point(NamedTuple):
    """The coefficients of the carrier in the bands, and of the modulations from order 1."""

    carrier: np.ndarray
    amplitude: np.ndarray
    angle: np.ndarray


class _Minimum(NamedTuple):
    point: _Point
    error: float
    converged: bool


class _Problem:
    """The squared error at the orders that belong to some mesh harmonics."""

    def __init__(self, signal: np.ndarray, teeth: int, bands: list[int], phase: bool) -> None:
        self.signal, self.teeth, self.bands, self.phase = signal, teeth, bands, phase
        self.k, self.samples = np.array(bands), len(signal)
        self.mesh = mesh_angle(teeth, np.arange(self.samples), self.samples)
        self.orders = np.flatnonzero(lines.in_bands((self.samples - 1) // 2, teeth, bands))
        self.target = self.seen(signal)

    def seen(self, values: np.ndarray) -> np.ndarray:
        """Return the coefficients at the orders that count."""
        return np.fft.rfft(values)[self.orders] / self.samples

    def curves(self, point: _Point) -> tuple[np.ndarray, np.ndarray]:
        """Return the amplitude, and the wave of each harmonic in a row."""
        amplitude = fourier.series(np.append(1, point.amplitude), self.samples)
        angle = fourier.series(np.append(0, point.angle), self.samples)
        return amplitude, np.exp(1j * np.outer(self.k, self.mesh + angle))

    def fitted(self, point: _Point) -> np.ndarray:
        amplitude, waves = self.curves(point)
        return 2 * amplitude * (point.carrier @ waves).real

    def residual(self, point: _Point) -> np.ndarray:
        return self.target - self.seen(self.fitted(point))

    def start(self, amplitude: np.ndarray, angle: np.ndarray, sidebands: int) -> _Point:
        """Return the point that is near these curves, with the best carrier for them."""
        a, p = (np.fft.rfft(x)[1 : sidebands + 1] / self.samples for x in (amplitude, angle))
        point = _Point(np.zeros(len(self.k)), a, p * self.phase)
        amplitude, waves = self.curves(point)
        columns = [self.seen(2 * amplitude * part) for w in waves for part in (w.real, -w.imag)]
        best = np.linalg.lstsq(np.array(columns).view(float).T, self.target.view(float), rcond=None)
        return point._replace(carrier=best[0].view(complex))

    def step(self, point: _Point, residual: np.ndarray, damping: float) -> _Point:
        """Return the point that the linearization at ``point`` leads to."""
        amplitude, waves = self.curves(point)
        waves *= 2
        by_amplitude = (point.carrier @ waves).real
        by_angle = self.phase * amplitude * (1j * self.k * point.carrier @ waves).real
        factors, waves = np.array([by_amplitude, by_angle]), amplitude * waves
        scales = np.sqrt(np.mean(factors**2, axis=1, keepdims=True)) + EXACT
        factors /= scales
        n, count, sidebands = self.samples, len(self.k), len(point.amplitude)

        def forward(x: np.ndarray) -> np.ndarray:
            z, spectra = x.view(complex), np.zeros((2, sidebands + 1), complex)
            spectra[:, 1:] = n * z[count:].reshape(2, -1)
            change = (z[:count] @ waves).real + (factors * np.fft.irfft(spectra, n)).sum(axis=0)
            return self.seen(change).view(float)

        def backward(y: np.ndarray) -> np.ndarray:
            values = fourier.synthesis(self.orders, y.view(complex), n) / n
            rows = np.fft.rfft(factors * values)[:, 1 : sidebands + 1]
            return np.append((waves @ values).conj() / 2, rows).view(float)

        shape = 2 * len(self.orders), 2 * (count + 2 * sidebands)
        jacobian = LinearOperator(shape, forward, backward, dtype=float)
        target = residual.view(float) / norm(residual)
        x = lsqr(jacobian, target, damping, 1e-6, 1e-4, iter_lim=MAX_ITERATIONS)[0]
        z = x.view(complex) * norm(residual)
        a, p = z[count:].reshape(2, -1) / scales
        return _Point(point.carrier + z[:count], point.amplitude + a, point.angle + p * self.phase)

    def descend(self, point: _Point, steps: int) -> _Minimum:
        """Return the local minimum that is reached from ``point``, or where the ``steps`` end."""
        residual, damping, floor = self.residual(point), 0.1, EXACT * norm(self.target)
        for _ in range(steps):
            error = norm(residual)
            if error <= floor or damping > 1e3:
                return _Minimum(point, error, True)
            trial = self.step(point, residual, damping)
            left = self.residual(trial)
            gain = 1 - (norm(left) / error) ** 2
            if gain > 0:
                point, residual = trial, left
            if abs(gain) < TOLERANCE:
                return _Minimum(point, norm(residual), True)
            damping = damping / 4 if gain > 0 else max(4 * damping, 0.01)
        return _Minimum(point, norm(residual), False)

    def _angle_by_frequency(self, sidebands: int) -> np.ndarray:
        """Return the angle that the local frequency of the whole signal adds up to."""
        spectrum = np.fft.rfft(self.signal)
        orders = np.arange(len(spectrum))
        spectrum[lines.band_of(orders, self.teeth) == 0] = 0
        wave, slope = np.fft.ifft([spectrum, orders * spectrum], self.samples)
        power, weighted = (
            fourier.series(fourier.coefficients((x * wave.conj()).real, sidebands), self.samples)
            for x in (wave, slope)
        )
        frequency = weighted / np.maximum(power, power.mean() / 10)
        return np.cumsum(frequency / frequency.mean() - 1) * 2 * np.pi * self.teeth / self.samples

    def starts(self, linear: Model) -> Iterator[_Point]:
        """
        Yield the rank factorization, the local frequency, and the envelopes of single harmonics.

        The first is near while the angle is small, and the second even if the bands overlap. The
        lowest harmonic is the last to fail as the angle grows, and the strongest as the noise does.
        """
        sidebands, flat = len(linear.amplitude) - 1, np.ones(self.samples)
        amplitude, phase = (
            fourier.series(x, self.samples) for x in (linear.amplitude, linear.phase)
        )
        yield self.start(amplitude, np.clip(quotient(phase, amplitude), -1, 1), sidebands)
        if not (self.phase and sidebands):
            return
        angle = self._angle_by_frequency(sidebands)
        for gain in (1, 2):  # smoothing weakens its fastest part
            yield self.start(flat, gain * angle, sidebands)
        owners = lines.band_of(self.orders, self.teeth)
        strongest = int(np.bincount(owners, np.abs(self.target) ** 2).argmax())
        for k in sorted({*self.bands[:2], strongest}):
            spectrum = np.zeros(self.samples, complex)
            spectrum[self.orders[owners == k] - k * self.teeth] = self.target[owners == k]
            yield self.start(flat, np.unwrap(np.angle(np.fft.ifft(spectrum))) / k, sidebands)

    def best(self, starts: list[_Point]) -> _Minimum:
        """Return the minimum from the first of the ``starts`` that lead lowest in a few steps."""
        best = None
        for start in counted("exact demodulation", "start", starts):
            minimum = self.descend(start, FIRST_STEPS)
            if best is None or minimum.error < (1 - 1e-6) * best.error:
                best = minimum
            if best.error <= 10 * EXACT * norm(self.target):
                break
        assert best is not None
        return best if best.converged else self.descend(best.point, MAX_STEPS)

    def prominent_harmonics(self, point: _Point, most: int) -> int:
        """Return the last harmonic that stands out of the residual, once the angle is undone."""
        shift = fourier.series(np.append(0, point.angle), self.samples) / self.teeth
        top = min((most + 1) * self.teeth, (self.samples - 1) // 2)
        spectrum = fourier.unwarped(
            self.signal - self.signal.mean() - self.fitted(point), shift, top
        )
        spectrum[self.k * self.teeth] += point.carrier
        mesh = self.teeth * np.arange(1, most + 1)
        standing = lines.prominence(spectrum, mesh, self.teeth) > lines.PROMINENCE
        (found,) = np.nonzero(standing & (np.abs(spectrum[mesh]) > 1e-9))
        return int(found[-1]) + 1 if len(found) else self.bands[-1]


def _on_a_short_grid(signal: np.ndarray, teeth: int, harmonics: int) -> np.ndarray:
    """Drop the orders that no gear with these harmonics reaches, even at a large angle."""
    samples = next_fast_len(8 * (harmonics + 2) * teeth, real=True)
    if len(signal) <= samples:
        return signal
    return fourier.series(fourier.coefficients(signal, (samples - 1) // 2), samples)


def refine(signal: np.ndarray, layout: Layout, linear: Model, choose: bool, phase: bool) -> Model:
    """Return the exact model. To ``choose``, it may have as many harmonics as the ``layout``."""
    scale, teeth, sidebands = largest(signal), layout.teeth, layout.sidebands
    signal = _on_a_short_grid(signal / scale, teeth, layout.harmonics)
    problem = _Problem(
        _on_a_short_grid(signal, teeth, linear.bands[-1]), teeth, linear.bands, phase
    )
    best = problem.best(list(problem.starts(linear)))
    for _ in range(CHOICES * choose):
        wide = _Problem(signal, teeth, problem.bands, phase)
        harmonics = wide.prominent_harmonics(best.point, layout.harmonics)
        if harmonics == problem.bands[-1]:
            break
        bands = list(range(1, harmonics + 1))
        problem = _Problem(_on_a_short_grid(signal, teeth, harmonics), teeth, bands, phase)
        a, p = (fourier.series(np.append(0, row), problem.samples) for row in best.point[1:])
        best = problem.best([problem.start(a, p, sidebands), *problem.starts(linear)])

    amplitude, angle = np.append(1, best.point.amplitude), np.append(0, best.point.angle)
    low = fourier.coefficients(problem.signal - problem.fitted(best.point), sidebands)
    carrier = np.zeros(problem.bands[-1] + 1, complex)
    offset, carrier[0] = split_mean(low, amplitude)
    carrier[problem.bands] = best.point.carrier
    rows = (carrier * scale).tolist(), amplitude.tolist(), angle.tolist()
    return Model(*rows, offset * scale, best.converged, problem.bands, True)
