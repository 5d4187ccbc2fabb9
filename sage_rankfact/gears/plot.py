"""The picture of a demodulation. It needs matplotlib only, since Sage's plotting may be absent."""

from __future__ import annotations

import os
import sys
from io import BytesIO
from typing import TYPE_CHECKING, Any

from sage.structure.sage_object import SageObject

from .._storage import Storable

if TYPE_CHECKING:
    from .results import Demodulation

#: A longer curve is drawn through its extremes in this many stretches.
STRETCHES = 4000
CARRIER_TEETH = 2
FIGURE = {"figsize": (9, 7.5), "dpi": 100, "constrained_layout": True}


def _thinned(values: Any, step: float) -> tuple[Any, Any]:
    """Return the positions and the values of the samples that can be told apart in a picture."""
    import numpy as np

    width = len(values) // STRETCHES
    if width < 2:
        return np.arange(len(values)) * step, values
    whole = len(values) - len(values) % width
    rows, starts = values[:whole].reshape(-1, width), np.arange(0, whole, width)
    extremes = [starts + rows.argmin(axis=1), starts + rows.argmax(axis=1)]
    kept = np.unique(np.concatenate([*extremes, np.arange(whole, len(values))]))
    return kept * step, values[kept]


def _draw(figure: Any, gear: Demodulation) -> Any:
    import numpy as np
    from matplotlib.ticker import MaxNLocator

    from .fourier import synthesis

    step = gear.teeth / len(gear.signal)
    signal = figure.add_subplot(4, 1, 1)
    signal.plot(*_thinned(gear.signal, step), color="0.65", linewidth=1.6, label="signal")
    signal.plot(*_thinned(gear.fitted, step), color="C0", linewidth=0.7, label="fit")
    signal.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=2, frameon=False, borderpad=0)
    signal.set_title(gear._settings(), loc="left", fontsize="medium")
    signal.set(ylabel="signal", xlim=(0, gear.teeth))
    for row, (values, centre, label) in enumerate(
        [(gear.amplitude, 1, "amplitude"), (gear.phase, 0, "phase (rad)")], 2
    ):
        axes = figure.add_subplot(4, 1, row, sharex=signal)
        axes.plot(*_thinned(values, step), color=f"C{row - 1}")
        axes.axhline(centre, color="0.4", linewidth=0.6)
        axes.set(ylabel=label)
        if values.max() - values.min() < 1e-9:  # rounding errors are not worth magnifying
            axes.set_ylim(values[0] - 0.1, values[0] + 0.1)
    axes.set_xlabel("tooth number")

    # The carrier repeats, so a few teeth show all of it, and on a finer grid than the signal's.
    points, carrier = 32 * (gear.harmonics + 4), figure.add_subplot(4, 1, 4)
    tooth = synthesis(np.arange(gear.harmonics + 1), np.array(gear._model.carrier), points)
    carrier.plot(*_thinned(np.resize(tooth, CARRIER_TEETH * points + 1), 1 / points), color="C0")
    carrier.set(ylabel="carrier", xlim=(0, CARRIER_TEETH))
    carrier.set_xlabel("tooth number (the carrier is the same on every tooth)")
    for axes in figure.axes:
        axes.xaxis.set_major_locator(MaxNLocator(25, integer=True, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.grid(alpha=0.3)
    figure.align_ylabels()
    return figure


class DemodulationPlot(Storable, SageObject):
    r"""
    The picture that :meth:`Demodulation.plot` returns.

    EXAMPLES::

        sage: from sage_rankfact import demodulate
        sage: demodulate([2, 0, -2, 0] * 7, 7).plot()
        Plot of the demodulation of a gear with 7 teeth
    """

    _kind = "demodulation plot"

    def __init__(self, demodulation: Demodulation) -> None:
        self._demodulation = demodulation

    def _state(self) -> dict[str, Any]:
        return {"demodulation": self._demodulation}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DemodulationPlot) and self._state() == other._state()

    def _repr_(self) -> str:
        return f"Plot of the demodulation of a gear with {self._demodulation.teeth} teeth"

    def _repr_png_(self) -> bytes:
        buffer = BytesIO()
        self.matplotlib().savefig(buffer, format="png")
        return buffer.getvalue()

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        png = display_manager.types.OutputImagePng
        is_wanted = display_manager.preferences.graphics != "disable"
        if is_wanted and png in display_manager.supported_output():
            return png(self._repr_png_())
        return None

    def matplotlib(self) -> Any:
        r"""
        Return the picture as a new matplotlib figure.

        EXAMPLES::

            sage: from sage_rankfact import demodulate
            sage: demodulate([2, 0, -2, 0] * 7, 7).plot().matplotlib()
            <Figure size 900x750 with 4 Axes>
        """
        from matplotlib.figure import Figure

        return _draw(Figure(**FIGURE), self._demodulation)

    def save(self, filename: Any, **options: Any) -> None:
        r"""
        Write the picture to a file, in the format of its extension.

        The ``options`` are those of matplotlib's ``savefig``. With the extension
        ``.sobj`` or none, the object is saved for Sage's ``load``.

        EXAMPLES::

            sage: import os, tempfile
            sage: from sage_rankfact import demodulate
            sage: with tempfile.TemporaryDirectory() as folder:
            ....:     demodulate([2, 0, -2, 0] * 7, 7).plot().save(folder + "/gear.svg")
            ....:     os.listdir(folder)
            ['gear.svg']
        """
        if os.path.splitext(filename)[1] in ("", ".sobj"):
            SageObject.save(self, os.fspath(filename), **options)
        else:
            self.matplotlib().savefig(filename, **options)

    def show(self) -> None:
        r"""
        Display the picture: through Sage or the notebook, and in plain Python in a window.

        EXAMPLES::

            sage: from sage_rankfact import demodulate
            sage: demodulate([2, 0, -2, 0] * 7, 7).plot().show()
        """
        if "sage.repl.rich_output" in sys.modules:
            manager = sys.modules["sage.repl.rich_output"].get_display_manager()
            if manager.types.OutputImagePng in manager.supported_output():
                manager.display_immediately(self)
                return
        from matplotlib import pyplot

        _draw(pyplot.figure(**FIGURE), self._demodulation)
        pyplot.show()
