"""Simulated gears with planted faults, computed from cosines."""

import numpy as np

TEETH = 23
TURN = np.arange(1024) / 1024


def vibration(turns, weak=(), dip=0.4, angle=0, sizes=(1, 0.6, 0.4), teeth=TEETH):
    """Return a gear whose ``weak`` teeth lose ``dip`` of their amplitude."""
    mesh = 2 * np.pi * teeth * turns + angle
    carrier = sum(size * np.cos(k * mesh + k**2) for k, size in enumerate(sizes, 1))
    return (1 - dip * np.isin(np.floor(teeth * turns) % teeth, weak)) * carrier


def wave(order, turns=TURN):
    return np.sin(2 * np.pi * order * turns)


def noise(seed, samples=TURN.size):
    return np.random.default_rng(seed).standard_normal(samples)


def resonating(signal, order, quality):
    """Return one revolution as it comes out of a damped oscillator, with variance 1."""
    ratio = np.arange(len(signal) // 2 + 1) / order
    output = np.fft.irfft(np.fft.rfft(signal) / (1 - ratio**2 + 1j * ratio / quality))
    return output / output.std()


def says(result, words):
    """Return whether a result is unreliable for this cause, and names no tooth."""
    is_named = any(words in warning for warning in result.warnings)
    return is_named and not result.is_reliable and result.damaged_teeth == []
