"""Where the shaft is at each sample of a record: from its rate, its tachometer or its mesh lines."""

from __future__ import annotations

from collections.abc import Callable
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from .arrays import as_rate, as_series

#: Counts of samples and revolutions are rounded with this allowance.
SLACK = 1e-7


class Rotation(NamedTuple):
    """The whole revolutions of a record."""

    start: int
    stop: int
    revolutions: int
    #: The number of samples in a revolution, at the highest speed.
    period: float
    #: From the index of a sample to the angle in revolutions; ``None`` at constant speed.
    angle: Callable[[np.ndarray], np.ndarray] | None
    #: The mean number of revolutions per second.
    rate: float
    mended_pulses: int = 0
    warnings: tuple[str, ...] = ()

    def require_no_warning(self) -> None:
        """Raise the first warning, where no result can carry it."""
        for warning in self.warnings:
            raise ValueError(warning[0].lower() + warning[1:-1].replace(". C", "; c")) from None

    def warned(self, warning: str) -> Rotation:
        return self._replace(warnings=(*self.warnings, warning))


def _at_constant_speed(length: int, sample_rate: float, rate: float) -> Rotation:
    period = max(sample_rate / rate, SLACK)
    revolutions = floor((length + SLACK) / period)
    if not revolutions:
        raise ValueError(
            f"the record is shorter than one revolution: it has {length} of {period:.6g} samples"
        )
    stop = min(ceil(revolutions * period - SLACK), length)
    return Rotation(0, stop, revolutions, period, None, rate)


def _pulse_times(channel: np.ndarray, length: int, sample_rate: float) -> np.ndarray:
    """Return the pulses within the record, in samples, of a list of times or a waveform."""
    from .tachometer import edges

    if (channel[1:] > channel[:-1]).all():
        times = channel * sample_rate
        times = times[(times > -1) & (times <= length + SLACK)]
        if len(times) < 2:
            raise ValueError(
                "fewer than two tachometer times lie within the record, "
                f"which lasts from 0 to {length / sample_rate:.6g}"
            )
        return times
    if len(channel) != length:
        raise ValueError(
            "the tachometer times must increase; a waveform must have as many samples as the "
            f"record, which are {length}, not {len(channel)}"
        )
    times = edges(channel)
    if len(times) < 2:
        raise ValueError("the tachometer's waveform has fewer than two pulses")
    return times


def _from_pulses(length: int, sample_rate: float, channel: np.ndarray, per_turn: float) -> Rotation:
    from .tachometer import counted, shaft_angle

    pulses = counted(_pulse_times(channel, length, sample_rate))
    revolutions = floor(pulses.numbers[-1] / per_turn + SLACK)
    if not 1 <= revolutions <= length:
        raise ValueError(
            f"the tachometer's {len(pulses.times)} pulses span {pulses.numbers[-1] / per_turn:.3g} "
            f"revolutions, {'less than one' if revolutions < 1 else 'more than there are samples'}; "
            "check pulses_per_revolution"
        )
    angle, time = shaft_angle(pulses, per_turn)
    speed = angle(np.concatenate([angle.x, (angle.x[1:] + angle.x[:-1]) / 2]), 1).max()
    first, last = time([0, revolutions]).tolist()
    start, stop = max(ceil(first - SLACK), 0), min(ceil(last - SLACK), length)
    rate = revolutions * sample_rate / (last - first)
    rotation = Rotation(start, stop, revolutions, 1 / speed, angle, rate, pulses.mended)
    if pulses.doubt is None:
        return rotation
    return rotation.warned(
        "Tachometer pulses are missing or spurious, and cannot be counted after time "
        f"{pulses.doubt / sample_rate:.6g}. Cut the record there, or give shaft_rate."
    )


def read_pulses_per_revolution(value: Any, tachometer: Any) -> float:
    """Return that number, and refuse one that would be ignored."""
    pulses = as_rate(value, "pulses_per_revolution")
    if tachometer is None and pulses != 1:
        raise TypeError("pulses_per_revolution is for a tachometer, and there is none")
    return pulses


def read_rotation(
    length: int, sample_rate: Any, shaft_rate: Any, tachometer: Any, pulses_per_revolution: Any
) -> Rotation:
    """Return the rotation that a user gives."""
    if (shaft_rate is None) == (tachometer is None):
        raise TypeError("a record needs either shaft_rate or tachometer, and not both")
    if sample_rate is None:
        raise TypeError("a record needs its sample_rate")
    sample_rate = as_rate(sample_rate, "sample_rate")
    per_turn = read_pulses_per_revolution(pulses_per_revolution, tachometer)
    if tachometer is None:
        return _at_constant_speed(length, sample_rate, as_rate(shaft_rate, "shaft_rate"))
    return _from_pulses(length, sample_rate, as_series(tachometer, "tachometer"), per_turn)
