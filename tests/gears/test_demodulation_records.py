"""Records as they are measured: tachometers, nominal speeds, channels and MATLAB files."""

from fractions import Fraction
from io import BytesIO

import numpy as np
import pytest
from gear_signals import TEETH, noise, says, vibration, wave
from sage.misc.persist import dumps, loads
from sage.rings.rational_field import QQ
from scipy.io import loadmat, savemat

from sage_rankfact import demodulate, synchronous_average

RATE = 10000
TIME = np.arange(2 * RATE) / RATE
HISS = noise(0, len(TIME))
#: A shaft that speeds up and wobbles. Its first mark comes just after the record begins.
TURNS = 24.3 * TIME + TIME**2 / 4 + 0.02 * np.sin(5 * TIME) - 0.005
RECORD = vibration(TURNS, [7]) + HISS / 4


def times(per_turn=1):
    return np.interp(np.arange(0, TURNS[-1], 1 / per_turn), TURNS, TIME)


def square(per_turn=1, duty=0.3):
    return TURNS * float(per_turn) % 1 < duty


def with_tachometer(channel, per_turn=1, record=RECORD):
    return demodulate(
        record, TEETH, sample_rate=RATE, tachometer=channel, pulses_per_revolution=per_turn
    )


def is_right(found):
    return found.damaged_teeth == [7] and found.relative_residual < 0.08


SPIKES = 30 * (np.arange(len(TIME)) % 9000 == 4321)
TACHOMETERS = {
    "boolean": (square(), 1),
    "counts": (4000 * square(10).astype("int16"), 10),
    "noisy and narrow": (5 * square(1, 0.01) + HISS / 3, 1),
    "pointing down": (5 - 5 * square(2, 0.1), 2),
    "a growing sine": ((1 + TIME) * wave(4, TURNS) + HISS / 10, 4),
    "wandering": (square(10) + 2 * np.sin(TIME), 10),
    "with spikes": (square(5) + SPIKES, 5),
    "fine": (square(128, 0.5), 128),
    "a fraction": (square(20 / 3), QQ(20) / 3),
    "a slower shaft": (times(1 / 3), Fraction(1, 3)),
    "times": (times(30), 30.0),
}


@pytest.mark.parametrize("name", TACHOMETERS)
def test_every_kind_of_tachometer(name):
    channel, per_turn = TACHOMETERS[name]
    copy, found = channel.copy(), with_tachometer(channel, per_turn)
    assert is_right(found) and (channel == copy).all()
    assert found.shaft_rate == pytest.approx(24.8, abs=0.03)


def test_uneven_marks_are_no_modulation():
    marks = np.arange(480) + np.resize([0, 0.03, -0.02, 0.04, 0, -0.03, 0.01, 0, 0.02, -0.04], 480)
    found = with_tachometer(np.interp(marks / 10, TURNS, TIME), 10, vibration(TURNS))
    assert np.abs(found.angle).max() < 0.01


@pytest.mark.parametrize("per_turn", [1, 10])
@pytest.mark.parametrize(
    "lost, extra", [([1], []), ([9, 10, 11, 30], []), ([], [5.5, 20.01, 31.9]), ([12], [0.4, 25.3])]
)
def test_lost_and_extra_pulses_are_mended(per_turn, lost, extra):
    true = times(per_turn)
    pulses = np.sort([*np.delete(true, lost), *np.interp(extra, np.arange(len(true)), true)])
    found = with_tachometer(pulses, per_turn)
    assert is_right(found) and found.mended_pulses == len(lost) + len(extra)
    assert "mended" in repr(found) and repr(loads(dumps(found))) == repr(found)


def test_pulses_that_cannot_be_counted_are_reported():
    pulses = times()
    pulses[20:] += 0.02
    assert says(with_tachometer(pulses), "cannot be counted after time 0.7")
    with pytest.raises(ValueError, match="missing or spurious"):
        synchronous_average(RECORD, sample_rate=RATE, tachometer=pulses)


def test_a_tachometer_that_slips_is_reported():
    assert says(with_tachometer(times(10 / 3), 3.33), "do not keep step")


def test_forgotten_pulses_per_revolution_are_pointed_at():
    with pytest.raises(ValueError, match="247.* per second; check pulses_per_revolution"):
        with_tachometer(square(10))


def at_nominal_rate(turns, options=(), added=0, **gear):
    record = vibration(turns, [7], **gear) + added
    return demodulate(record, TEETH, sample_rate=RATE, shaft_rate=25, **dict(options))


@pytest.mark.parametrize("error", [-0.03, -0.001, 0.0002, 0.025])
def test_a_nominal_rate_is_refined(error):
    found = at_nominal_rate(25 * (1 + error) * TIME, added=HISS / 4)
    assert is_right(found) and found.shaft_rate == pytest.approx(25 * (1 + error), rel=1e-5)


@pytest.mark.parametrize("drift", [TIME**2 / 4, wave(0.7, TIME) / 20])
def test_a_drift_is_followed(drift):
    turns = 24.6 * TIME + drift
    found = at_nominal_rate(turns, added=HISS / 4)
    assert is_right(found) and found.shaft_rate == pytest.approx(turns[-1] / 2, rel=1e-3)


def test_one_strong_line_is_followed_without_a_slip():
    time = np.arange(40000) / RATE
    drift = sum(size / k**2 * wave(k / 8, time) for k, size in enumerate(noise(5, 7), 1))
    record = vibration(25.1 * time + drift / 80, [7], sizes=[1], teeth=53)
    record += noise(5, len(time)) / 15
    assert demodulate(record, 53, sample_rate=RATE, shaft_rate=25).damaged_teeth == [7]


@pytest.mark.parametrize("teeth, period", [(1, 3), (1, 7), (2, 5)])
def test_tracking_through_no_gear_gives_a_result(teeth, period):
    for length in (9 * period // 2 + 1, 70 * period + 1):
        for record in (
            np.arange(length),
            noise(1, length),
            wave(teeth / period, np.arange(length)),
        ):
            assert demodulate(record, teeth, 1, 0, sample_rate=period, shaft_rate=1).revolutions > 3


def test_a_right_rate_is_kept_beside_a_stronger_tone():
    found = at_nominal_rate(25 * TIME, added=HISS / 4 + 3 * wave(585.2, TIME), sizes=[1])
    assert found.shaft_rate == 25 and found.damaged_teeth == [7]


def test_a_sideband_is_not_taken_for_the_mesh_line():
    turns = 25.6 * TIME
    record = vibration(turns, [7], sizes=[1], teeth=42) * (1 + wave(1, turns) / 2)
    found = demodulate(record, 42, sample_rate=RATE, shaft_rate=25.6 * 41 / 42)
    assert found.shaft_rate == pytest.approx(25.6)


def test_a_rate_that_is_not_refined_is_still_checked():
    for turns in (25.025 * TIME, 25 * TIME + wave(1, TIME) / 50):
        found = at_nominal_rate(turns, {"refine_rate": False})
        assert found.shaft_rate == 25 and says(found, "speed drifts")
    assert is_right(at_nominal_rate(25 * TIME, {"refine_rate": False}))


def test_a_speed_that_cannot_be_followed_is_reported():
    assert says(at_nominal_rate(25 * 24 / 23 * TIME), "26.087 revolutions per second")
    assert says(at_nominal_rate(25 * TIME + wave(6, TIME) / 60), "too fast")
    assert says(
        at_nominal_rate(24.7 * TIME, added=3 * wave(585.2, TIME), sizes=[1]), "may be wrong"
    )


def test_refining_does_not_excuse_a_wrong_number_of_teeth():
    record = vibration(25 * TIME, sizes=[0.4, 1, 0.3, 0.3]) + HISS / 4
    assert says(
        demodulate(record, 45, sample_rate=RATE, shaft_rate=25), "1/2 of that mesh frequency"
    )


def test_a_call_with_no_sample_to_spare_keeps_its_result():
    record = vibration(np.arange(4000) / 49.5, sizes=[1])
    assert says(demodulate(record, TEETH, 1, 2, sample_rate=51, shaft_rate=1), "speed drifts")


def test_several_channels():
    table = np.array([RECORD, vibration(TURNS, [3], sizes=[0.5, 1]), HISS])
    first, second, dead = with_tachometer(square(), record=table.T)
    assert first == with_tachometer(square()) and second.damaged_teeth == [3]
    assert says(dead, "No mesh line")
    assert with_tachometer(square(), record=list(table)) == [first, second, dead]
    means = synchronous_average(table, sample_rate=RATE, tachometer=square())
    assert np.array_equal(means, [first.signal, second.signal, dead.signal])
    assert [fit.damaged_teeth for fit in demodulate(means[:2], TEETH)] == [[7], [3]]


def test_channels_share_the_rate_of_the_clearest():
    dead, found = demodulate([HISS, vibration(24.5 * TIME)], TEETH, sample_rate=RATE, shaft_rate=25)
    assert dead.shaft_rate == found.shaft_rate == pytest.approx(24.5)


def test_what_loadmat_gives():
    given = {"signal": RECORD, "teeth": 23.0, "harmonics": 3.0, "sidebands": 11, "phase": True}
    given.update(sample_rate=RATE, tachometer=square(10), pulses_per_revolution=10.0)
    file = BytesIO()
    savemat(file, given)
    read = loadmat(file)
    found = demodulate(**{name: read[name] for name in given})
    assert found == demodulate(**given) and is_right(found) and type(found.teeth) is int
