"""
The shaft angle from the mesh lines alone, given a nominal speed.

Each length of window gives a ridge: short ones follow a drift, and long ones find weak lines. The
phases of all harmonics along a ridge then give the angle, as the spline of fewest knots that fits.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, log
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.interpolate import BSpline, make_lsq_spline
from scipy.ndimage import uniform_filter1d

from .lines import deviation
from .ridges import Bands, evidence, turned

#: The mean speed is sought within this share of the nominal one: 3% of either, and a little more.
RANGE = 0.032
#: The speed may drift this far from the nominal one.
REACH = 0.1
#: The fewest revolutions in a record that is tracked, in a window, and between two knots.
SHORTEST = 3
#: The most windows in a spectrogram, and the most phases that are measured.
MAX_BLOCKS, MAX_PHASES = 2048, 8192
#: From so many revolutions on, it pays to spare the longer windows.
LONG = 500
#: The evidence that a search through noise does not reach.
CERTAIN = 25
#: An advance of fewer teeth, or a smaller gain in power, is no reason to leave the nominal speed.
NEGLIGIBLE, GAIN = 0.002, 8


class Track(NamedTuple):
    """How many teeth the gear is ahead, as a function of the nominal number of revolutions."""

    advance: BSpline
    evidence: float
    #: The power of its lines, less the price of its coefficients.
    power: float
    #: The relative error of the mean speed.
    deviation: float
    #: The most, in teeth, that the advance differs from 0.
    lead: float
    #: The share of the lines in the power between their sidebands, beyond the noise.
    focus: float


def _spline(x: np.ndarray, y: np.ndarray, unknowns: int) -> BSpline:
    degree = min(unknowns - 1, 3)
    knots = np.pad(np.linspace(x[0], x[-1], unknowns - degree + 1), degree, "edge")
    return make_lsq_spline(x, y, knots, degree)


def _price(points: int) -> float:
    """Return the power, in units of the noise, that one more coefficient must gain."""
    return 1.5 + log(points) / 2


def _smoothest(x: np.ndarray, y: np.ndarray, variance: float) -> BSpline:
    """Return the spline that fits best, with a price on each coefficient."""
    most = (x[-1] - x[0]) / SHORTEST + 1
    sizes = sorted({2, 3, 4, *(3 + round(1.5**power) for power in range(22))})
    best, least = None, np.inf
    for size in (n for n in sizes if n == 2 or n <= min(most, len(x) / 2)):
        if _price(len(x)) * size >= least:
            break
        spline = _spline(x, y, size)
        cost = np.sum((spline(x) - y) ** 2) / (2 * variance) + _price(len(x)) * size
        if cost < least:
            best, least = spline, cost
    return best


def _phasors(bands: Bands, advance: np.ndarray, hop: int) -> tuple[np.ndarray, np.ndarray]:
    """
    Return the times of windows that are ``hop`` revolutions apart, and the lines in each.

    A window is a triangle on whole revolutions, so the sidebands of the gear leave no trace.
    """
    most = 2 * REACH / bands.rate  # a track through noise could even run backwards
    steps = np.clip(np.diff(advance, prepend=0) / bands.teeth, -most, most)
    turns = (bands.times + np.cumsum(steps)) / hop
    count = int(turns[-1] + 0.2 / hop)
    starts = np.searchsorted(turns, np.arange(count + 1))
    rise = (turns - np.floor(turns))[: starts[-1]].astype(np.float32)
    wave = power = turned(advance[: starts[-1]])
    lines = np.empty((len(bands.k), count - 1), complex)
    for line, row in zip(lines, bands.rows):
        values, power = row[: starts[-1]] * power, power * wave
        whole, rising = (np.add.reduceat(x, starts[:-1]) for x in (values, values * rise))
        line[:] = rising[:-1] + (whole - rising)[1:]
    return np.interp(np.arange(1, count), turns, bands.times), lines / (bands.rate * np.sqrt(hop))


def _unwound(bands: Bands, advance: np.ndarray, hop: int) -> np.ndarray:
    """Correct a rough advance by the turn of the lines from one window to the next."""
    times, lines = _phasors(bands, advance, hop)
    if len(times) < 2:
        return advance
    turns = lines[:, 1:] * lines[:, :-1].conj()
    weights = np.maximum(np.abs(turns.mean(axis=1)) - 1, 1e-9) * bands.k
    steps = weights @ np.angle(turns) / (weights @ bands.k) / (2 * np.pi)
    speeds = np.interp(bands.times, (times[1:] + times[:-1]) / 2, steps / np.diff(times))
    return advance + (np.cumsum(speeds) - speeds[0]) / bands.rate


def _locked(bands: Bands, advance: np.ndarray) -> BSpline:
    """Return the smooth advance at which the lines stand still, by Gauss and Newton from near it."""
    hop = ceil(bands.duration / MAX_PHASES)
    for _ in range(3):
        times, lines = _phasors(bands, advance, hop)
        means = lines.mean(axis=1)
        weights = np.maximum(1 - 3 / (len(times) * np.abs(means) ** 2 + 1e-30), 1e-9)
        weights /= np.maximum(2 * np.abs(lines).var(axis=1), 1)  # a tone nearby beats with a line
        information = (2 * np.pi) ** 2 * weights @ np.abs(bands.k * means) ** 2 + 1e-30
        errors = 2 * np.pi * ((weights * bands.k * means.conj()) @ lines).imag / information
        spline = _smoothest(
            times, np.interp(times, bands.times, advance) + errors, 0.5 / information
        )
        spline.c -= spline(0)
        advance = spline(bands.times)
    return spline


def _spectra(bands: Bands, advance: np.ndarray) -> Iterator[np.ndarray]:
    """Yield the spectrum around each line of a track, in which the noise has power 1."""
    wave = power = turned(advance)
    for row in bands.rows:
        yield fft.fft(row * power, fft.next_fast_len(len(row))) / (bands.rate * bands.duration**0.5)
        power = power * wave


def _smear(near: np.ndarray, noise: np.ndarray, close: int) -> np.ndarray:
    """Return the power beyond the noise that is ``close`` to the middle of each row, and no one tone."""
    middle = near.shape[1] // 2
    close = min(close, middle - 1)
    excess = np.abs(near[:, middle - close : middle + close + 1]) ** 2 - noise[:, None]
    excess[:, close] = 0
    tone = 5 * uniform_filter1d(excess, 5, mode="constant").max(axis=1)  # as of another shaft
    return np.maximum(excess.sum(axis=1) - 1.1 * tone - 5 * noise * np.sqrt(2 * close), 0)


def _judged(bands: Bands, spline: BSpline) -> Track:
    """Return the track, with the evidence of its lines against the spectrum right beside them."""
    advance = spline(bands.times)
    width = min(ceil(max(1.5 * bands.duration, 12)), len(advance) // 2)
    near = np.array([spectrum[np.arange(-width, width)] for spectrum in _spectra(bands, advance)])
    powers = np.abs(near[:, width].astype(complex)) ** 2
    noise = np.maximum(deviation(near, axis=1), 0.5) ** 2
    ratios = powers / noise
    smear = _smear(near, noise, int(0.8 * bands.duration))[ratios > min(CERTAIN, ratios.max() / 2)]
    price = 2 * _price(ceil(bands.duration)) * max(len(spline.c) - 2, 0)
    return Track(
        spline,
        float(evidence(ratios * max(1 - price / (ratios.sum() + 1e-30), 0))),
        float(powers.sum() - price),
        float(advance[-1] / bands.times[-1] / bands.teeth),
        float(np.abs(advance).max()),
        float(powers.sum() / (powers.sum() + smear.sum() + 1e-30)),
    )


def _is_sideband(bands: Bands, track: Track, main: Track) -> bool:
    """Return whether one of the first lines of a track lies at a whole order of the ``main`` one."""
    orders = bands.k[:3] * bands.teeth * (track.deviation - main.deviation) / (1 + main.deviation)
    return bool(np.abs(orders - np.rint(orders)).min() < 0.25 / bands.duration)


def _gaps(bands: Bands, track: Track, other: Track) -> np.ndarray:
    """Return how far the speeds of two tracks are apart, in teeth over the whole record."""
    times = np.linspace(0, bands.duration, MAX_PHASES)
    return np.abs(track.advance(times, 1) - other.advance(times, 1)) * bands.duration


def _is_rival(bands: Bands, track: Track, best: Track) -> bool:
    """Return whether a track is a gear of its own, beside the ``best`` one."""
    is_apart = _gaps(bands, track, best).min() > 2 and not _is_sideband(bands, track, best)
    return is_apart and track.evidence > max(CERTAIN, best.evidence / 3)


def _clearest(bands: Bands, tracks: list[Track]) -> Track:
    """
    Return the track of most evidence, or a stronger one along the same lines.

    The evidence of strong lines hardly falls if a track slips by a tooth, but their power does.
    """
    best = max(tracks, key=lambda track: track.evidence)
    alike = (
        track
        for track in tracks
        if track.evidence >= 0.8 * best.evidence and np.quantile(_gaps(bands, track, best), 0.1) < 2
    )
    return max(alike, key=lambda track: track.power, default=best)


def _is_in_reach(bands: Bands, spline: BSpline) -> bool:
    return bool(np.abs(spline(bands.times[::8], 1)).max() < 2 * REACH * bands.teeth)


def _centred(bands: Bands, track: Track) -> Track:
    """Return the track of a far stronger line, if this one runs along the sidebands of that."""
    advance = track.advance(bands.times)
    sizes = np.abs(next(_spectra(bands, advance)))
    if sizes.max() ** 2 < 5 * track.power:
        return track
    offset = fft.fftfreq(len(sizes), 1 / bands.rate)[sizes.argmax()]
    advance = advance + offset * (bands.times + advance / bands.teeth) / (1 + track.deviation)
    main = _judged(bands, _locked(bands, _unwound(bands, advance, 1 + int(bands.duration / 8))))
    is_stronger = main.power > 10 * track.power and _is_in_reach(bands, main.advance)
    return main if is_stronger and _is_sideband(bands, track, main) else track


def _tracks(bands: Bands, reach: float) -> Iterator[Track]:
    """Yield a track for each length of window. A long record is left at the first that is sharp."""
    most = int(min(bands.duration / SHORTEST, MAX_BLOCKS))
    for blocks in sorted({min(3**power, most) for power in range(8)}, reverse=True):
        advance = bands.ridge(blocks, reach)
        spline = _locked(bands, _unwound(bands, advance, max(int(bands.duration / blocks / 4), 1)))
        if _is_in_reach(bands, spline):
            track = _judged(bands, spline)
            yield track
            if bands.duration > LONG and track.focus > 0.98 and track.power > 10 * bands.duration:
                return


def follow(record: np.ndarray, period: float, teeth: int) -> Track | None:
    """
    Return the track of the mesh lines, or ``None`` if there are none.

    The nominal speed is kept where it is right. A track beyond ``RANGE`` is returned only if there
    is no other, or if the other is one of its sidebands.
    """
    bands = Bands(record, period, teeth, REACH)
    nominal = _judged(bands, BSpline([0, 0, 1, 1], np.zeros(2), 1))
    best = _centred(bands, _clearest(bands, list(_tracks(bands, REACH)) or [nominal]))
    is_no_better = best.lead < NEGLIGIBLE or best.lead < 1 and best.power < nominal.power + GAIN
    if is_no_better or _is_rival(bands, nominal, best):
        best = nominal
    elif abs(best.deviation) > RANGE:
        near = (track for track in _tracks(bands, RANGE) if abs(track.deviation) <= RANGE)
        best = _clearest(
            bands, [track for track in near if _is_rival(bands, track, best)] or [best]
        )
    return best if best.evidence > CERTAIN else None
