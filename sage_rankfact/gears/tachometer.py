"""From a tachometer's channel or times to the shaft angle at its pulses."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import median_filter

#: An interval that lasts this many times longer than its neighbour is never a change of speed.
JUMP = 1.5
#: A pulse is where it is expected if it is off by less than this share of an interval.
PLAY = 0.2
#: With a larger share of odd intervals, a wrong count could pass unnoticed.
MENDABLE = 1 / 3
#: The trigger fires this share of the height above the middle, and is set again as far below it.
HYSTERESIS = 0.15
#: A waveform that is high for more than this share of the time has pulses that point down.
IDLE = 0.75
#: The speed is followed at this many points in a revolution, or more; other pulses are averaged.
KNOTS = 4


class Pulses(NamedTuple):
    """The pulses that are trusted: their times, in samples, and their numbers, from 0."""

    times: np.ndarray
    numbers: np.ndarray
    #: How many were put in or left out.
    mended: int = 0
    #: The first time at which the count is in doubt.
    doubt: float | None = None


def _triggered(blocks: list[np.ndarray], lows: np.ndarray, highs: np.ndarray) -> np.ndarray:
    """Return the times of the pulses, by a Schmitt trigger with levels of its own in each block."""
    heights = np.maximum(highs - lows, np.median(highs - lows) / 20)
    level = np.concatenate(
        [
            ((x - low) / height - 0.5).astype(np.float32)
            for x, low, height in zip(blocks, lows, heights)
        ]
    )
    is_above = level > 0
    if np.count_nonzero(is_above) > IDLE * len(level):
        level, is_above = -level, ~is_above
    zone = (level > HYSTERESIS).view(np.int8) - (level < -HYSTERESIS)
    zone[0] = 1 if is_above[0] else -1
    (changes,) = np.nonzero(zone[1:] != zone[:-1])
    exits, entries = changes[zone[changes] != 0], changes[zone[changes + 1] != 0] + 1
    entries = entries[entries > exits[0]] if len(exits) else exits
    exits = exits[: len(entries)]
    rises = zone[entries] > zone[exits]

    # Noise crosses the middle several times on the way up. The sum with signs has no bias.
    (before,) = np.nonzero(is_above[1:] != is_above[:-1])
    crossings = before + level[before].astype(float) / (level[before] - level[before + 1])
    sums = np.append(0, np.cumsum(np.where(is_above[before], -crossings, crossings)))
    first, last = np.searchsorted(before, [exits[rises], entries[rises]])
    return sums[last] - sums[first]


def _regularity(times: np.ndarray) -> int:
    """Return the number of intervals like the one before them, less twice the others."""
    steps = np.abs(np.diff(np.log(np.diff(times))))
    return len(times) - 3 * int(np.count_nonzero(steps > PLAY))


def edges(waveform: np.ndarray) -> np.ndarray:
    """
    Return the times, in samples, at which the pulses of a waveform begin.

    Its extremes may be spikes, and its levels may wander. So they are taken from the whole and
    from shorter and shorter blocks, and the most regular pulses win.
    """
    best = np.zeros(0)
    for count in (1, 8, 64):
        blocks = np.array_split(waveform, max(min(count, len(waveform) // 16), 1))
        lows, highs = (
            median_filter([extreme(block) for block in blocks], 5, mode="mirror")
            for extreme in (np.min, np.max)
        )
        if count == 1:
            height = highs[0] - lows[0]
        if np.median(highs - lows) <= height / 50:
            break
        times = _triggered(blocks, lows, highs)
        if len(best) < 2 or _regularity(times) > _regularity(best):
            best = times
        if _regularity(best) == len(best) > 16 and best[-1] - best[0] > 0.99 * len(waveform):
            break
    return best


def _bridged(
    sure: np.ndarray, times: np.ndarray, speeds: np.ndarray
) -> tuple[np.ndarray, float | None]:
    """Number some pulses by the ``speeds`` at nearby ``times``, and say where that is in doubt."""
    gaps = np.diff(sure)
    steps = gaps * np.interp(sure[:-1] + gaps / 2, times, speeds)
    counts = np.maximum(np.rint(steps), 1)
    is_unclear = np.abs(steps - counts) > PLAY
    for gap in np.flatnonzero(counts > 8):  # the speed may vary within it as it does around it
        first, last = np.searchsorted(times, [sure[gap] - gaps[gap], sure[gap + 1] + gaps[gap]])
        is_unclear[gap] |= np.ptp(speeds[first:last]) * gaps[gap] > 2
    doubt = float(sure[is_unclear.argmax()]) if is_unclear.any() else None
    return np.append(0, np.cumsum(counts)), doubt


def counted(times: np.ndarray) -> Pulses:
    """Number the pulses, leaving out extra ones and passing over lost ones."""
    intervals = np.diff(times)
    changes = np.abs(np.diff(np.log(intervals)))
    scatter = np.median(changes) if len(changes) else 0
    is_jump = changes > np.clip(8 * scatter, np.log1p(PLAY), np.log(JUMP))
    if not (is_jump & (np.abs(np.diff(intervals)) > 1.5)).any():  # sampling alone makes up to 1
        return Pulses(times, np.arange(len(times)))
    kept = times[np.append(True, intervals > np.quantile(intervals, 0.75) / 10)]  # no bounces
    intervals = np.diff(kept)
    ranks = np.minimum(21, len(intervals) - 1 + len(intervals) % 2)
    usual = median_filter(intervals, ranks, mode="mirror")
    ratios = intervals / usual
    is_usual = np.abs(ratios - 1) < PLAY
    # An extra pulse close to a true one leaves one usual interval, and no way to tell the two apart.
    is_cut = ratios < 1 - PLAY
    is_sure = np.append(is_usual, False) | np.append(False, is_usual)
    is_sure &= ~(np.append(is_cut, False) | np.append(False, is_cut))
    if np.count_nonzero(is_sure) < 2:
        return Pulses(kept, np.arange(len(kept)), len(times) - len(kept), float(times[0]))

    sure, middles = kept[is_sure], ((kept[1:] + kept[:-1]) / 2)[is_usual]
    speeds = median_filter(1 / intervals[is_usual], 5, mode="nearest")
    numbers, doubt = _bridged(sure, middles, speeds)
    if doubt is None and np.mean(~is_usual) > MENDABLE and np.count_nonzero(~is_usual) > 3:
        doubt = float(kept[is_usual.argmin()])

    # Of the other pulses, the one nearest to each free number is true if it is near enough.
    places = np.interp(kept, sure, numbers)
    places += np.minimum(kept - sure[0], 0) * speeds[0]
    places += np.maximum(kept - sure[-1], 0) * speeds[-1]
    misses = np.abs(places - np.rint(places))
    (near,) = np.nonzero(misses < PLAY / 2)
    near = near[np.argsort(misses[near], kind="stable")]
    numbers, firsts = np.unique(np.rint(places[near]).astype(int), return_index=True)
    mended = len(times) + int(numbers[-1] - numbers[0]) + 1 - 2 * len(numbers)
    return Pulses(kept[near[firsts]], numbers - numbers[0], mended, doubt)


def _marks(times: np.ndarray, period: int) -> np.ndarray:
    """Return how far each of ``period`` marks, which make these pulses in turn, is from its place."""
    whole = (len(times) - 1) // period
    rows = np.diff(times[: whole * period + 1]).reshape(whole, period)
    means = rows.mean(axis=1)
    trend = np.outer(np.gradient(means), (np.arange(period) - (period - 1) / 2) / period)
    widths = np.mean((rows - trend) / means[:, None], axis=0)
    return np.append(0, np.cumsum(widths - 1)[:-1])


def shaft_angle(pulses: Pulses, per_revolution: float) -> tuple[CubicSpline, CubicSpline]:
    """
    Return the splines from time to revolutions, and back.

    Marks that are unevenly spaced would pass for a modulation of the phase, so what repeats with
    every revolution is taken out of the times. Averaging many pulses removes their jitter.
    """
    places = np.arange(pulses.numbers[-1] + 1)
    times = CubicSpline(pulses.numbers, pulses.times)(places) if pulses.mended else pulses.times
    period = Fraction(per_revolution).limit_denominator(1000).numerator
    if 1 < period <= (len(times) - 1) // 2:
        places = places + np.resize(_marks(times, period), len(places))
    turns, group = places / per_revolution, int(min(per_revolution / KNOTS, len(times) / 4))
    if group > 1:

        def means(values: np.ndarray) -> np.ndarray:
            return values[: len(values) - len(values) % group].reshape(-1, group).mean(axis=1)

        centres, middles = means(turns), means(times)
        bends = means(times - CubicSpline(centres, middles)(turns))  # which a mean flattens
        times, turns = middles + bends, centres
    return CubicSpline(times, turns), CubicSpline(turns, times)
