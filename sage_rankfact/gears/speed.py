"""The rotation that a user gives, beside the mesh lines: refined by them, or found to disagree."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor

import numpy as np
from scipy.interpolate import PPoly

from . import fourier, lines
from .arrays import largest
from .lines import RIVAL
from .ridges import HARMONICS
from .rotation import Rotation
from .tracking import RANGE, SHORTEST, Track, follow

#: An error of this many teeth in the angle blurs the mean revolution.
BLUR = 0.1
#: A mesh line within this many orders of the nominal one is taken for the gear's own.
NEAR = 0.02
#: Along a track, the mesh lines must gather this share of the power close to them.
FOCUS = 0.5
#: A tachometer is checked in so many pairs of windows, each of about so many samples at most.
PAIRS, WINDOW = 16, 1 << 15
#: A rate is checked on so many samples, at this fraction of the mesh frequency and its multiples.
EXCERPT, PARTS = 1 << 19, 60


class _Excerpt:
    """
    The lines of the beginning of a record, at fractions of the mesh frequency.

    Any tone near that frequency can be taken for it, and averaging then removes all that would
    betray the mistake. So this looks at the record itself.
    """

    def __init__(self, record: np.ndarray, rotation: Rotation, teeth: int) -> None:
        assert rotation.angle is not None
        values = record[rotation.start : rotation.stop][:EXCERPT] / largest(record)
        self.values = (values - values.mean()) * np.hanning(len(values)) / len(values)
        self.mesh = teeth * rotation.angle(rotation.start + np.arange(len(values)))
        top = int(PARTS * min(rotation.period / 2 / teeth, HARMONICS + 0.5))
        sizes = np.abs(fourier.scattered_sums([(self.mesh / PARTS, self.values)], top, 1))
        self.teeth, self.strongest = teeth, sizes[PARTS::PARTS].max() + lines.ROUNDING
        is_line = lines.prominence(sizes, np.arange(top + 1), PARTS) > lines.PROMINENCE
        self.lines = sizes * is_line / self.strongest

    def slower_gear(self) -> str | None:
        """Return a doubt, if the mesh lines are only some of the harmonics of a lower frequency."""
        between = self.lines * (np.arange(len(self.lines)) * self.teeth % PARTS > 0)
        for divisor in range(2, 7):
            others = between[:: PARTS // divisor]
            if others.max() > RIVAL and np.count_nonzero(others > RIVAL / 4) > 1:
                return f"other lines fit a gear with 1/{divisor} of that mesh frequency"
        return None

    def _has_a_twin(self) -> bool:
        """Return whether a line close to the first is neither far weaker nor one of its sidebands."""
        sizes = np.abs(np.fft.fft(self.values * np.exp(-2j * np.pi * self.mesh)))
        offsets = np.arange(3, int(2 * RANGE * self.mesh[-1]))
        per_order = self.mesh[-1] / self.teeth
        offsets = offsets[np.abs(offsets - per_order * np.rint(offsets / per_order)) > 2]
        if not len(offsets):
            return False
        noise = 2 * lines.PROMINENCE * lines.deviation(sizes[offsets])
        return np.abs(sizes[offsets] - sizes[-offsets]).max() > max(2 * RIVAL * sizes[0], noise)

    def few_lines(self) -> str | None:
        """Return a doubt, if one or two lines could as well be those of another shaft."""
        harmonics = np.count_nonzero(self.lines[PARTS::PARTS] > RIVAL**2)
        if harmonics > 2:
            return None
        if harmonics < 2 and self._has_a_twin():
            return "it rests on one line, and another lies as near to the nominal speed"
        tone = np.abs(np.fft.rfft(self.values))[int(self.mesh[-1] / 2) :].max()
        if self.strongest < (RIVAL if harmonics == 2 else 0.8) * tone:
            return "it rests on few lines, and others are stronger"
        return None


def _along(track: Track, nominal: Rotation, length: int, teeth: int) -> Rotation:
    """Return the rotation that a track adds to a constant one."""
    advance = PPoly.from_spline(track.advance)  # three times as fast

    def angle(indices: np.ndarray) -> np.ndarray:
        turns = indices / nominal.period
        return turns + advance(turns) / teeth

    indices = np.linspace(0, length, 4 * nominal.revolutions + 1)
    turns = angle(indices)
    revolutions = floor(turns[-1] + 1e-3)
    last = float(np.interp(revolutions, turns, indices))
    period = float(np.min(np.diff(indices) / np.diff(turns)))
    rate = nominal.rate * nominal.period * float(angle(np.array(last))) / last
    return Rotation(0, min(ceil(last), length), revolutions, period, angle, rate)


def tracked(
    channels: np.ndarray, nominal: Rotation, teeth: int, refine: bool, needed: int
) -> Rotation:
    """
    Compare a constant rotation with the mesh lines, in the channel that shows them best.

    Return theirs if it may be refined and leaves the ``needed`` samples in a revolution, or else a
    warning if they disagree.
    """
    if nominal.revolutions <= SHORTEST or nominal.period <= 2 * teeth:
        return nominal
    tracks = [
        (track, record) for record in channels if (track := follow(record, nominal.period, teeth))
    ]
    if not tracks:
        return nominal
    track, record = max(
        tracks, key=lambda pair: (abs(pair[0].deviation) <= RANGE, pair[0].evidence)
    )
    found = _along(track, nominal, channels.shape[1], teeth) if track.lead else nominal
    if abs(track.deviation) > RANGE:
        return nominal.warned(
            f"The speed is more than 3% off: the mesh lines are those of {found.rate:.5g} "
            f"revolutions per second, not {nominal.rate:.5g}. Check shaft_rate and teeth."
        )
    if not refine or found.period < needed:
        if track.lead > BLUR:
            return nominal.warned(
                f"The speed drifts from shaft_rate: the mesh lines give {found.rate:.6g} "
                f"revolutions per second on average, and move by {track.lead:.2g} teeth. "
                + ("Ask for fewer harmonics" if refine else "Leave refine_rate on")
                + ", or give a tachometer."
            )
        found = nominal
    elif teeth * abs(track.deviation) > NEAR:
        excerpt = _Excerpt(record, found, teeth)
        if doubt := excerpt.slower_gear() or excerpt.few_lines():
            return found.warned(
                f"The speed found, {found.rate:.5g} revolutions per second, may be wrong: {doubt}. "
                "Check the number of teeth, or give a tachometer or a precise shaft_rate."
            )
    if track.focus < FOCUS:
        return found.warned(
            "The speed drifts too fast to be followed: the mesh lines stay smeared, and hold "
            f"{track.focus:.0%} of their power. Give a tachometer, or a steadier part of the record."
        )
    return found


def _lines_along(channels: np.ndarray, rotation: Rotation, teeth: int) -> Iterator[np.ndarray]:
    """Yield the first mesh lines of each channel in pairs of windows, spread over the record."""
    assert rotation.angle is not None
    span = rotation.stop - rotation.start
    turns = max(min(rotation.revolutions // (2 * PAIRS), int(WINDOW / rotation.period)), 2)
    length = turns * span // rotation.revolutions
    k = np.arange(1, min(rotation.period / 2 / teeth, 5))
    for first in np.linspace(rotation.start, rotation.stop - 2 * length, PAIRS).astype(int):
        for start in (first, first + length):
            values = channels[:, start : start + length]
            wave = np.exp(-2j * np.pi * teeth * rotation.angle(np.arange(start, start + length)))
            waves = np.vander(wave, len(k) + 1, increasing=True)[:, 1:]
            yield ((values - values.mean(axis=1, keepdims=True)) * np.hanning(length)) @ waves


def checked(channels: np.ndarray, rotation: Rotation, teeth: int) -> Rotation:
    """Return a tachometer's rotation, with a warning if the mesh lines disagree with it."""
    if rotation.revolutions < 2 * PAIRS or rotation.period <= 2 * teeth:
        return rotation
    found = np.array(list(_lines_along(channels, rotation, teeth)))
    found /= largest(found) or 1
    power, steady = np.mean(np.abs(found) ** 2, axis=0), np.abs(found.mean(axis=0)) ** 2
    is_tone = np.abs(np.mean(found[::2] * found[1::2].conj(), axis=0)) > 0.85 * power
    if not (is_tone & (power > 0.01 * power.max())).any() or (steady > 0.3 * power).any():
        return rotation
    return rotation.warned(
        "The speed drifts from the tachometer's: the mesh lines do not keep step with its pulses. "
        "Check pulses_per_revolution, which must be exact, or give shaft_rate."
    )
