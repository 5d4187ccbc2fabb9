"""The public functions on signals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from sage.matrix.special import diagonal_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from .._wrapping import constant_matrix, wrapped
from ..algorithms.rank_problem.lee import complex_field
from ..rings.reading import leaves, standardized
from .results import Demodulation, NearestRankFactorization

if TYPE_CHECKING:
    from numpy import ndarray


def _with_numbers(M: Any) -> Any:
    """Read a matrix that has strings among its entries. The others become arrays directly."""
    if isinstance(M, Matrix) or hasattr(M, "dtype") and M.dtype.kind not in "OU":
        return M
    M = standardized(M)
    return constant_matrix(M) if any(isinstance(f, str) for f in leaves(M)) else M


def nearest_rank_factorization(
    M: Matrix, D: Sequence[Any], centrohermitian: Any, starts: Any, seed: Any
) -> NearestRankFactorization:
    """Return what the method of this name on ``ConstantMatrix`` does."""
    from .arrays import as_matrix
    from .least_squares import nearest

    report = nearest(M, list(map(_with_numbers, D)), centrohermitian, starts, seed)._asdict()
    u, v = as_matrix(report.pop("u")[:, None]), as_matrix(report.pop("v"))
    return NearestRankFactorization(u, v, **report)


def demodulate(
    signal: Any,
    teeth: int,
    harmonics: int | None = None,
    sidebands: int | None = None,
    phase: bool = True,
    *,
    sample_rate: Any = None,
    shaft_rate: Any = None,
    tachometer: Any = None,
) -> Demodulation:
    r"""
    Separate the vibration of a gear into a carrier, an amplitude and a phase.

    The model is ``carrier * amplitude + carrier' * phase``, fitted by least
    squares. The carrier repeats with every tooth, its derivative is by the mesh
    angle, and amplitude and phase repeat with every revolution. The phase is
    linearized: it must be small against `1/k` for each strong harmonic `k`.

    The amplitude has mean 1. The phase has mean 0, which fixes the constant that
    one harmonic leaves undetermined. Only if several harmonics fit the model a
    hundred times better with another mean is that one returned.

    INPUT:

    - ``signal`` -- a list, vector or array of real samples, at equal steps through
      exactly one revolution, without the end point; or a record, see below
    - ``teeth`` -- the number of teeth
    - ``harmonics`` -- the number of mesh harmonics in the carrier (default: up to
      the last that stands out of the noise and that the samples resolve, at most 32)
    - ``sidebands`` -- the number of them on each side of a harmonic, less than
      ``teeth / 2`` (default: all that fit, as it takes to resolve one tooth)
    - ``phase`` -- boolean (default: ``True``); if false, the phase is 0
    - ``sample_rate``, with ``shaft_rate`` or ``tachometer`` -- if given, ``signal`` is a
      record of many revolutions, and its :func:`synchronous_average` is demodulated

    OUTPUT: a :class:`Demodulation`

    EXAMPLES:

    A simulated gear with 11 teeth::

        sage: import numpy as np
        sage: from sage_rankfact import demodulate
        sage: angle = np.linspace(0, 2*np.pi, 256, endpoint=False)
        sage: mesh = 11*angle + np.sin(2*angle)/50
        sage: signal = (1 + np.cos(angle)/10) * (np.cos(mesh) + np.sin(2*mesh)/2)
        sage: gear = demodulate(signal, 11, 2, 3)
        sage: float(gear.amplitude.max()), float(gear.phase.max())  # abs tol 1e-3
        (1.1, 0.021)
        sage: demodulate(signal, 11, 2, 6)
        Traceback (most recent call last):
        ...
        ValueError: the sidebands of neighbouring harmonics overlap: 11 teeth leave room for 5
        on each side, not 6
    """
    from . import averaging
    from .arrays import as_flag, as_series
    from .separation import require_vibration, separate, widest_layout

    phase, given = as_flag(phase, "phase"), as_series(signal, "the signal")
    if sample_rate is None and shaft_rate is None and tachometer is None:
        samples, revolutions = given.copy(), 1
    else:
        needed = 2 * widest_layout(None, teeth, harmonics, sidebands).top + 1
        limit = max(needed, averaging.DEFAULT_SAMPLES)
        samples, revolutions = averaging.average(
            given, sample_rate, shaft_rate, tachometer, limit=limit
        )
        require_vibration(given)
    layout = widest_layout(len(samples), teeth, harmonics, sidebands)
    model = separate(samples, layout, harmonics is None, phase)
    return Demodulation(samples, layout.teeth, revolutions, model)


def synchronous_average(
    record: Any,
    *,
    sample_rate: Any,
    shaft_rate: Any = None,
    tachometer: Any = None,
    samples: int | None = None,
) -> ndarray:
    r"""
    Return the mean of the whole revolutions in a record, at equal steps of the shaft angle.

    Noise, and the vibration of shafts at other speeds, average out.

    INPUT:

    - ``record`` -- a list, vector or array of real samples, the first at time 0
    - ``sample_rate`` -- samples per second
    - ``shaft_rate`` -- revolutions per second, if the speed is constant and precisely
      known; the revolution starts at the first sample
    - ``tachometer`` -- in its place, the times in seconds of one pulse per revolution; the
      revolution starts at a pulse, and a cubic spline gives the angle between them
    - ``samples`` -- the length of the result (default: that of the fastest revolution,
      but at most 16384 if the record must be resampled); orders from half of it are dropped

    OUTPUT: a NumPy array

    EXAMPLES::

        sage: from sage_rankfact import synchronous_average
        sage: synchronous_average([1, 5, 0, 3, 7, 0, 9], sample_rate=6, shaft_rate=2).tolist()
        [2.0, 6.0, 0.0]

    A revolution need not be a whole number of samples::

        sage: record = [cos(2*RDF.pi()*n/4.5) for n in range(45)]
        sage: mean = synchronous_average(record, sample_rate=9, tachometer=[0, 0.5, 1, 1.5])
        sage: mean.tolist()  # abs tol 1e-12
        [1.0, 0.0, -1.0, 0.0]
    """
    from .arrays import as_series
    from .averaging import average

    return average(as_series(record, "the record"), sample_rate, shaft_rate, tachometer, samples)[0]


def fourier_matrix(
    signal: Any, teeth: int, harmonics: int, sidebands: int, *, max_denominator: int | None = None
) -> Matrix:
    r"""
    Return the centrohermitian matrix of the Fourier coefficients of a signal.

    The coefficient of order ``k * teeth + j`` lies in row ``harmonics + k`` and column
    ``sidebands + j``, for `k` from ``-harmonics`` to ``harmonics`` and `j` from
    ``-sidebands`` to ``sidebands``. Other orders are left out.

    INPUT:

    - ``signal`` -- the samples of one revolution; or a dictionary from orders to
      coefficients, which may be exact, and in which the orders from 0 suffice
    - ``teeth``, ``harmonics``, ``sidebands`` -- as for :func:`demodulate`
    - ``max_denominator`` -- if given, the coefficients of samples are rounded to the nearest
      elements of `\QQ(i)` whose real and imaginary parts have no larger denominator

    OUTPUT: a :class:`ConstantMatrix` over ``CDF``, or over an exact ring

    EXAMPLES::

        sage: from sage_rankfact import fourier_matrix
        sage: fourier_matrix({4: "1/3*I", 5: 1}, 5, 1, 1)
        [     0      1 -1/3*I]
        [     0      0      0]
        [ 1/3*I      1      0]
        sage: signal = [2*cos(5*x) - 2/3*sin(4*x) for x in [RDF.pi()*n/8 for n in range(16)]]
        sage: fourier_matrix(signal, 5, 1, 1, max_denominator=100) == _
        True

    .. SEEALSO:: :func:`signal_from_fourier_matrix`, :func:`demodulation_operators`
    """
    from .arrays import as_series
    from .layout import matrix_of_coefficients, matrix_of_samples, read_layout

    layout = read_layout(teeth, harmonics, sidebands)
    if not isinstance(signal, Mapping):
        return wrapped(matrix_of_samples(as_series(signal, "the signal"), layout, max_denominator))
    if max_denominator is not None:
        raise TypeError("max_denominator is for samples; give exact coefficients as they are")
    values = constant_matrix([list(signal.values())])
    return wrapped(matrix_of_coefficients(list(signal), values, layout))


def signal_from_fourier_matrix(M: Any, teeth: int, samples: int) -> ndarray:
    r"""
    Return one revolution of the real signal whose :func:`fourier_matrix` is ``M``.

    A column `u` gives a carrier, and a row of `v` a modulation.

    INPUT:

    - ``M`` -- a centrohermitian matrix with an odd number of rows and of columns
    - ``teeth`` -- the number of teeth
    - ``samples`` -- the length of the result, more than twice the highest order

    OUTPUT: a NumPy array

    EXAMPLES::

        sage: from sage_rankfact import ConstantMatrix, signal_from_fourier_matrix
        sage: u = ConstantMatrix([["I"], [0], ["-I"]])
        sage: signal_from_fourier_matrix(u, 2, 8).tolist()  # abs tol 1e-12
        [0.0, 2.0, 0.0, -2.0, 0.0, 2.0, 0.0, -2.0]
    """
    from .layout import samples_of_matrix

    return samples_of_matrix(_with_numbers(M), teeth, samples)


def demodulation_operators(harmonics: int, phase: bool = True) -> list[Matrix]:
    r"""
    Return the exact `D_i` that make the rank problem of a :func:`fourier_matrix` demodulation.

    They are the identity and, if ``phase`` is true, the derivative by the mesh
    angle. Then `u` is the carrier, and the rows of `v` are amplitude and phase.

    EXAMPLES::

        sage: from sage_rankfact import demodulation_operators
        sage: demodulation_operators(1)
        [
        [1 0 0]  [-I  0  0]
        [0 1 0]  [ 0  0  0]
        [0 0 1], [ 0  0  I]
        ]
    """
    from .arrays import as_count, as_flag

    field, top = complex_field(QQ), as_count(harmonics, "harmonics", 1)
    powers = (0, 1) if as_flag(phase, "phase") else (0,)
    diagonals = [[field([0, k]) ** power for k in range(-top, top + 1)] for power in powers]
    return [wrapped(diagonal_matrix(field, entries, sparse=False)) for entries in diagonals]
