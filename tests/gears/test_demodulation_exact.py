"""The model ``amplitude * carrier(mesh angle + angle)``, on gears with a large angle."""

import numpy as np
import pytest
from gear_signals import TEETH, TURN, noise, vibration, wave
from sage.misc.persist import dumps, loads
from scipy.optimize import least_squares

from sage_rankfact import demodulate


def modulation(generator, orders, peak):
    curve = sum(
        generator.normal() * wave(j, TURN + generator.random()) for j in range(1, orders + 1)
    )
    return peak * curve / np.abs(curve).max()


@pytest.mark.parametrize("seed", range(8))
def test_exact_at_one_radian(seed):
    generator = np.random.default_rng(seed)
    teeth, harmonics = (9, 16, 23, 40)[seed % 4], 1 + seed % 5
    orders, sizes = generator.integers(1, (teeth + 1) // 2), generator.uniform(0.2, 1, harmonics)
    amplitude, angle = 1 + modulation(generator, orders, 0.4), modulation(generator, orders, 1)
    signal = 5 + amplitude * vibration(TURN, angle=angle, sizes=sizes, teeth=teeth)
    found = demodulate(signal, teeth, model="exact")
    arrays = found.amplitude, found.angle, found.phase, found.carrier, found.fitted
    carrier = vibration(TURN, sizes=sizes, teeth=teeth)
    assert np.allclose(arrays, [amplitude, angle, amplitude * angle, carrier, signal], 0, 1e-9)
    assert found.harmonics == harmonics and found.converged and found.offset == pytest.approx(5)


def test_a_fast_angle_and_a_weak_first_harmonic():
    angle = modulation(np.random.default_rng(2), 11, 1)
    signal = vibration(TURN, angle=angle, sizes=[0.05, 0.2, 1, 0.5, 0.7])
    assert np.allclose(demodulate(signal, TEETH, 5, model="exact").angle, angle, 0, 1e-9)


def test_the_fit_is_that_of_least_squares_in_the_bands():
    def model(x):
        amplitude, angle = x[:8].reshape(2, 4) @ [
            wave(j, TURN + t / j) for j in (1, 2) for t in (0, 0.25)
        ]
        mesh = 2 * np.pi * TEETH * TURN + angle
        carrier = x[8:] @ [f(k * mesh) for k in (1, 2) for f in (np.cos, np.sin)]
        return (1 + amplitude) * carrier

    planted = np.array([0.2, 0, 0, 0.1, 0.5, 0, 0.2, 0.3, 1, 0, 0.3, 0.6])
    signal = model(planted) + noise(0) / 3
    signal -= signal.mean()
    best = least_squares(lambda x: np.fft.rfft(model(x) - signal)[12:58].view(float), planted)
    assert np.allclose(
        demodulate(signal, TEETH, 2, 2, model="exact").fitted, model(best.x), 0, 1e-4
    )


def test_both_models_give_the_angle_in_radians():
    amplitude, angle = 1 + wave(1) / 2, wave(2) / 1000
    signal = amplitude * vibration(TURN, angle=angle)
    for model in ("linear", "exact"):
        assert np.allclose(demodulate(signal, TEETH, model=model).angle, angle, 0, 1e-5)
    assert not demodulate(signal, TEETH, phase=False, model="exact").angle.any()


def test_a_tooth_is_found_under_a_large_angle():
    signal = vibration(TURN, [11], angle=0.8 * wave(1)) + noise(1) / 20
    found = demodulate(signal, TEETH, model="exact")
    assert found.damaged_teeth == [11] and not demodulate(signal, TEETH).is_reliable
    loaded = loads(dumps(found))
    assert (loaded.model, repr(loaded)) == ("exact", repr(found))
    assert np.array_equal(loaded.fitted, found.fitted)


def test_a_long_revolution():
    turn = np.arange(70001) / 70001
    found = demodulate(vibration(turn, angle=wave(3, turn)), TEETH, model="exact")
    assert np.allclose(found.angle, wave(3, turn), 0, 1e-9) and found.relative_residual < 1e-9
