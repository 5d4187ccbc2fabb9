"""What the least-squares methods return."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.structure.element import Matrix

from .. import _display as display
from .._storage import Storable
from .plot import DemodulationPlot

if TYPE_CHECKING:
    from numpy import ndarray

    from .separation import Model


class NearestRankFactorization(display.Record):
    r"""
    A column ``u`` of norm 1 and a matrix ``v`` for which `A(u) v` is near to `M`.

    It unpacks as ``(u, v)``, and has these further attributes:

    - ``residual`` -- the Frobenius norm of `A(u) v - M`
    - ``relative_residual`` -- the same, divided by the norm of `M`
    - ``lower_bound`` -- no `(u, v)` has a smaller residual than this
    - ``converged`` -- whether a local minimum was reached; if not, `v` may grow without
      bound as the residual falls
    - ``is_proved_global`` -- whether the residual attains the lower bound, within
      `10^{-12}` of the norm of `M`; if not, the minimum may still be global
    - ``condition_number`` -- to first order, the most that `u` turns, in radians, per
      relative change of `M`; infinite if other `u` nearby fit equally well
    - ``uncertainty`` -- the standard error of `u`, in radians, if the residual is weak white
      noise; infinite if `u` is not determined, or no equation is left to estimate the noise

    EXAMPLES::

        sage: from sage_rankfact import ConstantMatrix
        sage: M = ConstantMatrix([[3, 0], [0, 0.5]])
        sage: fit = M.nearest_rank_factorization([identity_matrix(2)])
        sage: u, v = fit
        sage: (u * v - M).norm('frob'), fit.residual, fit.is_proved_global  # abs tol 1e-12
        (0.5, 0.5, True)
    """

    _kind = "nearest rank factorization"
    _fields = ("u", "v")
    _reported = (
        "residual",
        "relative_residual",
        "lower_bound",
        "converged",
        "is_proved_global",
        "condition_number",
        "uncertainty",
    )

    def __new__(cls, u: Matrix, v: Matrix, **report: Any) -> NearestRankFactorization:
        self = super().__new__(cls, u, v)
        vars(self).update({name: report[name] for name in cls._reported})
        return self

    def _state(self) -> dict[str, Any]:
        return {**self._asdict(), **{name: getattr(self, name) for name in self._reported}}

    def _summary(self) -> list[str]:
        kind = "global minimum" if self.is_proved_global else "local minimum, not proved global"
        if self.condition_number == float("inf"):
            determined = "u is not determined"
        elif self.uncertainty == float("inf"):
            determined = f"u has condition number {self.condition_number:.2g}"
        else:
            determined = f"u has standard error {self.uncertainty:.2g}"
        return [
            f"residual {self.residual:.3g} (relative {self.relative_residual:.2g}): "
            + (kind if self.converged else "not converged"),
            determined,
        ]

    def _shown(self) -> display.Record:
        """Return ``u`` and ``v`` to a few digits."""
        from .arrays import shortened

        return _Pair(shortened(self.u), shortened(self.v))

    def __repr__(self) -> str:
        return "\n".join([repr(self._shown()), *self._summary()])

    def _latex_(self) -> str:
        summary = map(display.latex_text, self._summary())
        return display.latex_lines([self._shown()._latex_(), *summary])


class _Pair(display.Record):
    _fields = ("u", "v")


class Demodulation(Storable, display.Typeset):
    r"""
    One revolution of a gear, as ``offset + carrier * amplitude + carrier' * phase``.

    These attributes are NumPy arrays on the grid of the revolution:

    - ``signal`` -- the samples, or the synchronous average of a record
    - ``carrier`` -- the vibration of the mean tooth, which repeats with every tooth
    - ``amplitude`` -- its strength, of mean 1
    - ``phase`` -- its advance, in radians of mesh angle: one tooth is `2 \pi`
    - ``fitted`` -- the model
    - ``position`` -- the shaft angle, counted in teeth from 0

    The others are:

    - ``teeth``, ``harmonics``, ``sidebands`` -- as given or chosen
    - ``revolutions`` -- how many were averaged
    - ``offset`` -- the mean of the signal if it is not modulated with the carrier, or else 0
    - ``relative_residual`` -- the norm of ``signal - fitted``, over that of the
      signal without its mean
    - ``linearization_error`` -- the size of the first term that the model neglects,
      ``carrier'' * phase^2 / 2``, relative to the carrier; strong noise inflates it
    - ``converged`` -- whether the fit reached a minimum; with a phase, it is a local one

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_rankfact import demodulate
        sage: angle = np.linspace(0, 2*np.pi, 200, endpoint=False)
        sage: gear = demodulate((1 + np.cos(angle)/4) * np.sin(11*angle), 11, 1, 2)
        sage: float(gear.amplitude.max()), gear.relative_residual  # abs tol 1e-12
        (1.25, 0.0)
    """

    _kind = "demodulation"

    def __init__(self, signal: ndarray, teeth: int, revolutions: int, model: Model) -> None:
        from . import separation

        self._model, self.signal, self.teeth, self.revolutions = model, signal, teeth, revolutions
        self.harmonics, self.sidebands = len(model.carrier) - 1, len(model.amplitude) - 1
        self.offset, self.converged = model.offset, model.converged
        curves = separation.curves(model, teeth, len(signal))
        self.carrier, self.amplitude, self.phase, self.fitted = curves
        self.relative_residual = separation.relative_residual(signal, self.fitted)
        self.linearization_error = separation.linearization_error(model)

    @property
    def position(self) -> ndarray:
        r"""
        The shaft angle of each sample, counted in teeth: tooth `t` lies from `t` to `t + 1`.

        EXAMPLES::

            sage: from sage_rankfact import demodulate
            sage: demodulate([2, 0, -2, 0] * 2, 2).position.tolist()
            [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75]
        """
        import numpy as np

        return np.arange(len(self.signal)) * self.teeth / len(self.signal)

    def plot(self) -> DemodulationPlot:
        r"""
        Return a picture of the signal and the fit, the carrier, the amplitude and the phase.

        The Sage prompt and notebooks display it. It has the methods ``show()``,
        ``save(filename)``, and ``matplotlib()``, which returns a figure to edit.

        EXAMPLES::

            sage: from sage_rankfact import demodulate
            sage: picture = demodulate([2, 0, -2, 0] * 7, 7).plot(); picture
            Plot of the demodulation of a gear with 7 teeth
            sage: [axes.get_ylabel() for axes in picture.matplotlib().axes]
            ['signal', 'amplitude', 'phase (rad)', 'carrier']
            sage: import tempfile
            sage: with tempfile.TemporaryDirectory() as folder:
            ....:     picture.save(folder + "/gear.png")
        """
        return DemodulationPlot(self)

    def _state(self) -> dict[str, Any]:
        # Bytes, since an array that NumPy 2 saves does not load in NumPy 1.
        return {
            "signal": self.signal.astype("<f8").tobytes(),
            "teeth": self.teeth,
            "revolutions": self.revolutions,
            **self._model._asdict(),
        }

    @classmethod
    def _from_state(cls, **state: Any) -> Demodulation:
        import numpy as np

        from .separation import Model

        signal = np.frombuffer(state.pop("signal"), "<f8").astype(float)
        return cls(signal, state.pop("teeth"), state.pop("revolutions"), Model(**state))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Demodulation) and self._state() == other._state()

    def _settings(self) -> str:
        averaged = f", mean of {self.revolutions} revolutions" * (self.revolutions > 1)
        return (
            f"{len(self.signal)} samples{averaged}: {self.teeth} teeth, "
            f"{display.count(self.harmonics, 'harmonic')}, "
            f"{display.count(self.sidebands, 'sideband')}"
        )

    def _summary(self) -> list[str]:
        def extreme(values: ndarray, centre: float) -> str:
            low, high = int(values.argmin()), int(values.argmax())
            if values[high] - values[low] < 1e-9:
                return f"constant {round(float(values[low]), 3) + 0:g}"
            far = low if centre - values[low] > values[high] - centre else high
            return (
                f"from {values[low]:.3g} to {values[high]:.3g}, "
                f"farthest from {centre} at tooth {far * self.teeth // len(values)}"
            )

        return [
            f"Demodulation of {self._settings()}",
            f"amplitude: {extreme(self.amplitude, 1)}",
            f"phase: {extreme(self.phase, 0)}",
            f"relative residual: {self.relative_residual:.2g}"
            + (" (not converged)" * (not self.converged)),
        ]

    def __repr__(self) -> str:
        return "\n".join(self._summary())

    def _latex_(self) -> str:
        return display.latex_lines(map(display.latex_text, self._summary()))
