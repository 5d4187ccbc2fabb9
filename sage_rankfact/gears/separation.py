"""The fit of ``offset + carrier * amplitude + carrier' * phase`` to one revolution."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._progress import counted
from . import fourier, frames, lines
from .arrays import largest, norm
from .layout import Layout
from .lines import PROMINENCE, ROUNDING
from .model import Model
from .projection import Minimum, Projection, Term, descend

#: No more harmonics than this are chosen by default.
MAX_HARMONICS = 32
#: The mean phase is set free if that divides the error by this much.
FREE_MEAN_GAIN = 100


def widest_layout(
    samples: int | None, teeth: int, harmonics: int | None, sidebands: int | None
) -> Layout:
    """Return the layout asked for, where ``None`` is as many as the teeth and the samples allow."""
    least = Layout(teeth, harmonics or 1, sidebands or 0)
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


def require_vibration(signal: np.ndarray, name: str) -> None:
    """Refuse a signal that is constant up to rounding."""
    if signal.max() / 2 - signal.min() / 2 <= ROUNDING * largest(signal):
        raise ValueError(f"{name} is flat: it has no vibration to demodulate")


def _signed(bands: Sequence[int]) -> np.ndarray:
    """Return the harmonics of the rows. Row 0 is left out: an imbalance would pass for modulation."""
    return np.concatenate([-np.array(bands)[::-1], bands])


def _real_form(spectrum: np.ndarray, layout: Layout, bands: Sequence[int]) -> np.ndarray:
    """Return the real matrix of these harmonics."""
    return frames.to_real(layout.arrange(spectrum)[layout.harmonics + _signed(bands)])


def _prominent_harmonics(spectrum: np.ndarray, layout: Layout) -> int:
    """
    Return the number of the last mesh harmonic that stands out of its neighbouring orders, or 0.

    Strong sidebands are no noise, so that is at most what no matrix of rank 2 explains. If no line
    stands out, the last that would in white noise is taken, and the result will warn of it.
    """
    teeth, harmonics, sidebands = layout
    k, every = np.arange(1, harmonics + 1), np.arange(layout.top + 1)
    between = spectrum[every[every % teeth > 0]]
    local = lines.background(spectrum, k * teeth, teeth)
    white = lines.deviation(between) if len(between) else 0.0
    freedom = (2 * harmonics - 2) * (2 * sidebands - 1)
    if freedom >= 6:
        X, s, _ = np.linalg.svd(_real_form(spectrum, layout, k), full_matrices=False)
        white = min(white, norm(s[2:]) / np.sqrt(freedom))
        worst_row = np.linalg.norm(X[:, 2:] * s[2:], axis=1).max()
        local = np.minimum(local, 2 * worst_row / np.sqrt(2 * sidebands - 1))
    for noise in (local, white):
        prominent = k[np.abs(spectrum[k * teeth]) > np.maximum(PROMINENCE * noise, ROUNDING)]
        if len(prominent):
            return int(prominent[-1])
    return 0


def _best(terms: list[Term], starts: list[np.ndarray]) -> Minimum:
    """Return the first of the lowest minima that are reached from the ``starts``."""
    minima = [descend(terms, start) for start in counted("demodulation", "start", starts)]
    least = min(minimum.error for minimum in minima)
    return next(m for m in minima if np.sqrt(m.error) <= np.sqrt(least) + ROUNDING)


def _with_phase(
    M: np.ndarray, k: np.ndarray, leading: np.ndarray
) -> tuple[np.ndarray, np.ndarray, bool]:
    """
    Return ``u``, ``v`` and whether they converged, for the real form ``M`` of norm 1.

    A constant in the phase trades against a shift of the carrier: exactly with one
    harmonic or an unmodulated phase, and to first order always. Left free, it would follow
    the noise. So the middle column is fitted without the derivative, which makes the mean
    phase 0, unless the data fit the model far better with another mean.
    """
    harmonics, middle = k[-1], M.shape[1] // 2
    D = frames.to_real(np.array([np.eye(len(k)), np.diag(1j * k / harmonics)]))
    terms = [Term(M[:, [middle]], D[:1]), Term(np.delete(M, middle, axis=1), D)]
    best = _best(terms, [M[:, middle], leading])
    mean, varying = (Projection(term, best.u).v for term in terms)
    v = np.insert(varying, middle, [mean[0, 0], 0], axis=1)

    X, s, _ = np.linalg.svd(M, full_matrices=False)
    target = np.sqrt(best.error) / FREE_MEAN_GAIN
    if len(k) > 2 and max(norm(s[2:]), ROUNDING / FREE_MEAN_GAIN) < target:
        outside = D - X[:, :2] @ (X[:, :2].T @ D)
        theorem_1 = np.linalg.svd(np.concatenate(outside), full_matrices=False)[2][-1]
        whole = Term(M, D)
        free = _best([whole], [theorem_1, best.u])
        if np.sqrt(free.error) < target:
            best, v = free, Projection(whole, free.u).v
    return best.u, v / [[1], [harmonics]], best.converged


def split_mean(row: np.ndarray, amplitude: np.ndarray) -> tuple[float, float]:
    """
    Return the offset and the mean of the carrier, one of which is the mean of the signal.

    The second would be modulated, and so show at the low orders in ``row``. It is
    preferred unless it leaves more there by two standard deviations.
    """
    as_offset, as_carrier = norm(row[1:]), norm(row[1:] - row[0] * amplitude[1:])
    is_offset = as_carrier > as_offset * np.sqrt(1 + 2 / max(len(row) - 1, 1)) + ROUNDING
    return (float(row[0].real), 0.0) if is_offset else (0.0, float(row[0].real))


def separate(
    signal: np.ndarray,
    layout: Layout,
    bands: Sequence[int] | None,
    phase: bool,
    insist: bool,
) -> Model:
    """
    Return the model of least error in these ``bands``, with the amplitude of mean 1.

    If they are left open and there is no mesh line, the first is taken: if the caller should
    ``insist``, or if there is another line, which a warning can point to.
    """
    require_vibration(signal, "the signal")
    scale, (teeth, _, sidebands) = largest(signal), layout
    spectrum = fourier.coefficients(signal, layout.top, scale)
    bands = list(bands or range(1, _prominent_harmonics(spectrum, layout) + 1))
    if not (bands or insist or lines.dominant_order(signal)):
        raise ValueError(
            f"no mesh harmonic of {teeth} teeth stands out of the noise; check the number "
            "of teeth and the length of a revolution, or give the number of harmonics"
        )
    bands = bands or [1]

    M = _real_form(spectrum, layout, bands)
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
        u, v, converged = _with_phase(M, _signed(bands), u)
    mean = v[0, sidebands]
    if abs(mean) <= 1e-9:
        raise no_carrier
    u, v = frames.from_real(u * mean * size, v / mean)

    carrier = np.zeros(bands[-1] + 1, complex)
    offset, carrier[0] = split_mean(spectrum[: sidebands + 1], v[0, sidebands:])
    carrier[bands] = u[len(bands) :]
    rows = (carrier * scale).tolist(), v[0, sidebands:].tolist(), v[1, sidebands:].tolist()
    return Model(*rows, offset * scale, converged, bands, False)
