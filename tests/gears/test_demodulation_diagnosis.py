"""Warnings and damaged teeth, on gears whose faults are planted."""

import numpy as np
import pytest
from gear_signals import TEETH, TURN, noise, resonating, says, vibration, wave
from sage.misc.latex import latex
from scipy.stats import kurtosis

from sage_rankfact import demodulate

GOOD = vibration(TURN) + noise(0) / 20


@pytest.mark.parametrize(
    "signal, teeth, cause",
    [
        (GOOD, 19, "strongest line is at order 23"),
        (vibration(TURN, sizes=[0.3, 1, 0.2]), 46, "fit 23 teeth better"),
        (vibration(TURN, sizes=[0.3, 1], teeth=48) + noise(0) / 20, 32, "fit 48 teeth better"),
        (resonating(noise(1), 23, 3), TEETH, "No mesh line"),
        (vibration(TURN, sizes=[0.1]) + resonating(noise(2), 29, 30) / 8, TEETH, "carrier is weak"),
        (GOOD * (1 + 1.2 * wave(1)), TEETH, "amplitude is negative"),
        (vibration(TURN, angle=0.4 * wave(1)), TEETH, "model='exact'"),
        (GOOD * (1 + 0.3 * wave(15)), TEETH, "overlap"),
        (vibration(1.002 * TURN), TEETH, "drifts by 0.04"),
        (vibration(2 * TURN, [7]), TEETH, "long record"),
        (vibration(np.arange(20000) / 431.7) + noise(3, 20000), TEETH, "long record"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_warning_names_its_cause(signal, teeth, cause):
    assert says(demodulate(signal, teeth), cause)


def test_warnings_come_first():
    found = demodulate(GOOD, 22, 2)
    first = found.warnings[0][:40]
    assert first in repr(found).splitlines()[1] and "at tooth" not in repr(found)
    assert latex(found).index(first) < latex(found).index("Demodulation")
    assert first in found.plot().matplotlib().texts[0].get_text()


def test_no_wrong_number_of_teeth_is_reliable():
    assert [n for n in range(8, 72) if demodulate(GOOD, n, 2).is_reliable] == [TEETH]


@pytest.mark.parametrize("model, trials", [("linear", 40), ("exact", 2)])
def test_coloured_noise_is_no_gear(model, trials):
    for seed in range(trials):
        signal = resonating(noise(seed), 10 + 2 * seed, 1 + seed % 10)
        assert not demodulate(signal, TEETH, 3, model=model).is_reliable


def test_a_noisy_band_is_no_harmonic():
    hum = np.diff(resonating(noise(4), 8 * TEETH, 10), prepend=0)
    assert demodulate(GOOD + hum / 3, TEETH).harmonics == 3


def behind_a_resonance(seed, weak):
    order, quality = np.random.default_rng(seed).uniform([15, 2], [90, 10])
    signal = resonating(vibration(TURN, weak), order, quality)
    return demodulate(signal + resonating(noise(seed), 120, 0.7) / 10, TEETH)


def test_a_tooth_is_found_behind_a_resonance():
    right = [behind_a_resonance(k, [k % TEETH]).damaged_teeth == [k % TEETH] for k in range(40)]
    assert sum(right) >= 38


def test_a_good_gear_has_no_damaged_tooth():
    fits = [behind_a_resonance(seed, []) for seed in range(40)]
    assert all(fit.is_reliable for fit in fits)
    assert sum(bool(fit.damaged_teeth) for fit in fits) <= 2


def test_the_tooth_is_where_the_ringing_begins():
    found = demodulate(resonating(vibration(TURN, [7]), 2 * TEETH, 15), TEETH)
    assert found.position[found.amplitude.argmin()] > 8 and found.damaged_teeth == [7]


@pytest.mark.parametrize("weak", [[], [0], [3, 15], [7, 8], [0, 22], [7, 8, 9], [2, 9, 17]])
def test_teeth_of_an_eccentric_gear(weak):
    signal = (1 + wave(1) / 5) * vibration(TURN, weak, angle=wave(2) / 20)
    found = demodulate(signal + noise(5) / 50, TEETH)
    assert found.is_reliable and found.damaged_teeth == weak
    assert {type(tooth) for tooth in found.damaged_teeth} <= {int}


def test_a_tooth_is_judged_by_the_others_and_not_by_the_noise():
    strengths = 1 + noise(6, TEETH) / 25
    uneven = vibration(TURN) * strengths[(TEETH * TURN).astype(int)]
    assert demodulate(uneven, TEETH).damaged_teeth == []
    assert demodulate(vibration(TURN, [5], 0.08), TEETH).damaged_teeth == [5]
    assert demodulate(vibration(TURN), TEETH).damaged_teeth == []


@pytest.mark.parametrize("teeth", [7, 12, 64])
def test_a_late_tooth_and_a_strong_one(teeth):
    late = vibration(TURN, angle=-0.15 * (np.floor(teeth * TURN) == 4), teeth=teeth)
    for signal in (late, 1e200 * vibration(TURN, [4], -0.4, teeth=teeth)):
        assert demodulate(signal, teeth).damaged_teeth == [4]


def test_the_residual_shows_an_impact():
    impact = np.exp(-(((TURN - 0.5) * 200) ** 2)) * wave(300)
    quiet, found = demodulate(GOOD, TEETH), demodulate(GOOD + impact, TEETH, 3)
    assert found.kurtosis == pytest.approx(kurtosis(found.signal - found.fitted, fisher=False))
    assert abs(quiet.kurtosis - 3) < 0.5 and found.kurtosis > 10
    assert abs(np.abs(found.residual).argmax() - 512) < 5


@pytest.mark.parametrize("model", ["linear", "exact"])
@pytest.mark.parametrize("bands", [[2], (4, 2), np.array([2])])
def test_single_harmonics_leave_the_others_out(model, bands):
    amplitude = 1 + wave(3) / 5
    signal = amplitude * vibration(TURN, sizes=[0, 1, 0, 0.5]) + 3 * wave(25) + wave(69)
    found = demodulate(signal, TEETH, bands, model=model)
    assert found.bands == sorted(bands) and np.allclose(found.amplitude, amplitude, atol=1e-10)
    assert np.abs(found.angle).max() < 1e-10
    assert ("harmonics 2 and 4" if len(bands) > 1 else "harmonic 2,") in repr(found)
