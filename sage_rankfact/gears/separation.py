"""The fit of ``offset + carrier * amplitude + carrier' * phase`` to one revolution."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._progress import counted
from . import fourier, frames
from .arrays import EPSILON, as_count, largest, norm
from .layout import Layout
from .projection import Minimum, Projection, Term, descend

#: No more harmonics than this are chosen by default.
MAX_HARMONICS = 32
#: A line stands out at this many standard deviations, which noise reaches once in ten million.
PROMINENCE = 4
#: The mean phase is set free if that divides the error by this much.
FREE_MEAN_GAIN = 100
#: Coefficients below this fraction of the largest sample are rounding errors.
ROUNDING = 100 * EPSILON


class Model(NamedTuple):
    """Fourier coefficients, from order 0: the carrier's by mesh harmonic, the others' by sideband."""

    carrier: list[complex]
    amplitude: list[complex]
    phase: list[complex]
    offset: float
    converged: bool


def widest_layout(samples: int | None, teeth: Any, harmonics: Any, sidebands: Any) -> Layout:
    """Return the layout asked for, where ``None`` is as many as the teeth and the samples allow."""
    teeth = as_count(teeth, "teeth", 1)
    least = Layout(
        teeth,
        1 if harmonics is None else as_count(harmonics, "harmonics", 1),
        0 if sidebands is None else as_count(sidebands, "sidebands", 0),
    )
    least.require_apart()
    if samples is None:
        samples = 2 * (max(least.harmonics, MAX_HARMONICS) + 1) * teeth
    if sidebands is None and teeth > 2:
        least = least._replace(sidebands=1)
    least.require_samples(samples)
    top, (_, rows, columns) = (samples - 1) // 2, least
    if sidebands is None:
        columns = min((teeth - 1) // 2, top - rows * teeth)
    if harmonics is None:
        rows = min((top - columns) // teeth, MAX_HARMONICS)
    return Layout(teeth, rows, columns)


def require_vibration(signal: np.ndarray) -> None:
    """Refuse a signal that is constant up to rounding."""
    if signal.max() / 2 - signal.min() / 2 <= ROUNDING * largest(signal):
        raise ValueError("the signal is flat: it has no vibration to demodulate")


def _real_form(spectrum: np.ndarray, layout: Layout) -> np.ndarray:
    """Return the real matrix without row 0, where an imbalance would pass for modulation."""
    return frames.to_real(np.delete(layout.arrange(spectrum), layout.harmonics, axis=0))


def _noise(spectrum: np.ndarray, layout: Layout) -> float:
    """
    Return the standard deviation of a coefficient, by the lower of two estimates.

    Sidebands that fill the spectrum inflate the first, which is from the median. Tones
    of other shafts inflate the second, which is from what no matrix of rank 2 explains.
    """
    between = np.abs(spectrum[np.arange(len(spectrum)) % layout.teeth > 0])
    noise = np.median(between) / np.sqrt(np.log(2)) if len(between) else 0.0
    freedom = (2 * layout.harmonics - 2) * (2 * layout.sidebands - 1)
    if freedom < 6:
        return noise
    s = np.linalg.svd(_real_form(spectrum, layout), compute_uv=False)
    return min(noise, norm(s[2:]) / np.sqrt(freedom))


def _prominent_harmonics(spectrum: np.ndarray, layout: Layout) -> int:
    """Return the number of the last mesh harmonic that stands out of the noise."""
    lines = np.abs(spectrum[layout.teeth :: layout.teeth][: layout.harmonics])
    level = PROMINENCE * _noise(spectrum, layout)
    (prominent,) = np.nonzero(lines > max(level, ROUNDING))
    if not len(prominent):
        raise ValueError(
            f"no mesh harmonic of {layout.teeth} teeth stands out of the noise; check the number "
            "of teeth and the length of a revolution, or give the number of harmonics"
        )
    return int(prominent[-1]) + 1


def _best(terms: list[Term], starts: list[np.ndarray]) -> Minimum:
    """Return the first of the lowest minima that are reached from the ``starts``."""
    minima = [descend(terms, start) for start in counted("demodulation", "start", starts)]
    least = min(minimum.error for minimum in minima)
    return next(m for m in minima if np.sqrt(m.error) <= np.sqrt(least) + ROUNDING)


def _with_phase(M: np.ndarray, leading: np.ndarray) -> tuple[np.ndarray, np.ndarray, bool]:
    """
    Return ``u``, ``v`` and whether they converged, for the real form ``M`` of norm 1.

    A constant in the phase trades against a shift of the carrier: exactly with one
    harmonic or an unmodulated phase, and to first order always. Left free, it would follow
    the noise. So the middle column is fitted without the derivative, which makes the mean
    phase 0, unless the data fit the model far better with another mean.
    """
    harmonics, middle = len(M) // 2, M.shape[1] // 2
    k = np.delete(np.arange(-harmonics, harmonics + 1), harmonics)
    D = frames.to_real(np.array([np.eye(len(k)), np.diag(1j * k / harmonics)]))
    terms = [Term(M[:, [middle]], D[:1]), Term(np.delete(M, middle, axis=1), D)]
    best = _best(terms, [M[:, middle], leading])
    mean, varying = (Projection(term, best.u).v for term in terms)
    v = np.insert(varying, middle, [mean[0, 0], 0], axis=1)

    X, s, _ = np.linalg.svd(M, full_matrices=False)
    target = np.sqrt(best.error) / FREE_MEAN_GAIN
    if harmonics > 1 and max(norm(s[2:]), ROUNDING / FREE_MEAN_GAIN) < target:
        outside = D - X[:, :2] @ (X[:, :2].T @ D)
        theorem_1 = np.linalg.svd(np.concatenate(outside), full_matrices=False)[2][-1]
        whole = Term(M, D)
        free = _best([whole], [theorem_1, best.u])
        if np.sqrt(free.error) < target:
            best, v = free, Projection(whole, free.u).v
    return best.u, v / [[1], [harmonics]], best.converged


def _is_offset(row: np.ndarray, amplitude: np.ndarray) -> bool:
    """
    Return whether the mean of the signal is an offset, and not the mean of the carrier.

    The second would be modulated, and so show at the low orders in ``row``. It is
    preferred unless it leaves more there by two standard deviations.
    """
    as_offset, as_carrier = norm(row[1:]), norm(row[1:] - row[0] * amplitude[1:])
    return as_carrier > as_offset * np.sqrt(1 + 2 / max(len(row) - 1, 1)) + ROUNDING


def separate(signal: np.ndarray, layout: Layout, choose_harmonics: bool, phase: bool) -> Model:
    """Return the model of least error, with the amplitude of mean 1."""
    require_vibration(signal)
    scale = largest(signal)
    spectrum = fourier.coefficients(signal / scale, layout.top)
    if choose_harmonics:
        layout = layout._replace(harmonics=_prominent_harmonics(spectrum, layout))
    teeth, harmonics, sidebands = layout

    M = _real_form(spectrum, layout)
    no_carrier = ValueError(
        f"the signal has no carrier at the mesh harmonics of {teeth} teeth; "
        "check the number of teeth and the length of a revolution"
    )
    size = norm(M)
    if norm(M[:, sidebands]) <= max(ROUNDING, 1e-9 * size):
        raise no_carrier
    M /= size
    u = np.linalg.svd(M, full_matrices=False)[0][:, 0]
    v, converged = np.array([u @ M, np.zeros(M.shape[1])]), True
    if phase and sidebands:
        u, v, converged = _with_phase(M, u)
    mean = v[0, sidebands]
    if abs(mean) <= 1e-9:
        raise no_carrier
    u, v = frames.from_real(u * mean * size, v / mean)

    amplitude, row = v[0, sidebands:], spectrum[: sidebands + 1]
    level = float(row[0].real) * scale
    offset = level if _is_offset(row, amplitude) else 0.0
    carrier = [complex(level - offset), *(u[harmonics:] * scale).tolist()]
    return Model(carrier, amplitude.tolist(), v[1, sidebands:].tolist(), offset, converged)


def curves(model: Model, teeth: int, samples: int) -> tuple[np.ndarray, ...]:
    """Return the carrier, the amplitude, the phase and the fitted signal on a grid."""
    k, j = np.arange(len(model.carrier)), np.arange(len(model.amplitude))
    carrier = fourier.synthesis(k * teeth, np.array(model.carrier), samples)
    amplitude = fourier.synthesis(j, np.array(model.amplitude), samples)
    phase = fourier.synthesis(j, np.array(model.phase), samples)
    fitted = fourier.synthesis(k * teeth, 1j * k * model.carrier, samples)
    for _, part in fourier.pieces(0, samples):
        fitted[part] = model.offset + carrier[part] * amplitude[part] + fitted[part] * phase[part]
    return carrier, amplitude, phase, fitted


def relative_residual(signal: np.ndarray, fitted: np.ndarray) -> float:
    """Return the norm of the error over that of the signal without its mean."""
    parts = [part for _, part in fourier.pieces(0, len(signal))]
    mean = signal.mean()
    norms = np.array([[norm(signal[p] - fitted[p]), norm(signal[p] - mean)] for p in parts])
    return norm(norms[:, 0]) / norm(norms[:, 1])


def linearization_error(model: Model) -> float:
    """Return the root mean square of ``carrier'' phase^2 / 2``, over that of the carrier."""
    j, harmonics = np.arange(len(model.phase)), np.array(model.carrier[1:])
    phase = fourier.synthesis(j, np.array(model.phase), 4 * len(j))
    curvature = norm(np.arange(1, len(harmonics) + 1) ** 2 * harmonics) / norm(harmonics)
    return curvature * float(np.sqrt(np.mean(phase**4))) / 2
