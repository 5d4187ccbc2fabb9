"""The picture of a curve or a patch."""

from __future__ import annotations

from collections.abc import Sequence
from math import isfinite
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Matrix, RingElement

from ..._picture import Picture
from ...engine.terms import terms_of

#: The number of steps along each parameter, for a curve and for a patch.
STEPS = {1: 400, 2: 32}

#: Irrational coefficients are rounded to so many bits.
BITS = 256


def _nodes(interval: Any, steps: int) -> list[RingElement]:
    try:
        ends = [float(QQ(x) if isinstance(x, str) and "/" in x else x) for x in interval]
    except (TypeError, ValueError):
        ends = []
    if len(ends) != 2 or not all(map(isfinite, ends)) or ends[0] == ends[1]:
        raise ValueError(f"a range is a pair of different real numbers, not {interval!r}")
    low, high = map(QQ, ends)
    return [low + (high - low) * k / steps for k in range(steps + 1)]


def _values(f: RingElement, nodes: Sequence[Sequence[RingElement]]) -> Matrix:
    """Evaluate exactly. In floating point, the powers of a Bezier curve of high degree cancel."""
    C = matrix(QQ, *(k + 1 for k in f.degrees()))
    for e, c in terms_of(f).items():
        C[e] = c if c.parent() is QQ else RealField(BITS)(AA(c)).exact_rational()
    S, T = (
        matrix(QQ, [[x**k for k in range(n)] for x in xs]) for xs, n in zip(nodes, C.dimensions())
    )
    return S * C * T.transpose()


def sampled(P: Sequence[RingElement], variables: int, ranges: Sequence[Any]) -> list[Any]:
    """Return each affine coordinate on a grid, with ``None`` where it has just passed a pole."""
    if len(P) not in (3, 4):
        raise ValueError(f"a picture needs two or three affine coordinates, not {len(P) - 1}")
    if len(ranges) not in (0, 1, variables):
        raise ValueError("give one range for each parameter, or one for all")
    ranges = (list(ranges) or [(0, 1)]) * 2
    nodes = [
        _nodes(r, STEPS[variables]) if k < variables else [0] for k, r in enumerate(ranges[:2])
    ]
    *tops, W = (_values(f, nodes) for f in P)

    def value(X: Matrix, i: int, j: int) -> float | None:
        before = W[max(i - 1, 0), j], W[i, max(j - 1, 0)]
        return (
            float(X[i, j] / W[i, j]) if W[i, j] and min(W[i, j] * w for w in before) >= 0 else None
        )

    return [[[value(X, i, j) for j in range(W.ncols())] for i in range(W.nrows())] for X in tops]


class ParametrizationPlot(Picture):
    r"""
    The picture that :meth:`~TransferMatrix.plot_parametrization` returns.

    EXAMPLES::

        sage: from sage_rankfact import TransferMatrix
        sage: TransferMatrix([["s", "t", "s*t"]]).plot_parametrization()
        Plot of a patch in space
    """

    _kind = "parametrization plot"
    _figure = {"figsize": (6, 5), "dpi": 100, "constrained_layout": True}  # noqa: RUF012

    def __init__(self, samples: list[Any]) -> None:
        self._samples = samples

    def _state(self) -> dict[str, Any]:
        return {"samples": self._samples}

    def _is_curve(self) -> bool:
        return len(self._samples[0][0]) == 1

    def _repr_(self) -> str:
        where = "space" if len(self._samples) == 3 else "the plane"
        return f"Plot of a {'curve' if self._is_curve() else 'patch'} in {where}"

    def _draw(self, figure: Any) -> None:
        import numpy as np

        grids = np.array(self._samples, float)
        if len(grids) == 2:
            axes = figure.add_subplot(xlabel="x", ylabel="y")
            axes.set_aspect("equal", adjustable="datalim")
            axes.plot(*grids, color="C0", linewidth=1.5 if self._is_curve() else 0.5)
            axes.plot(*grids.transpose(0, 2, 1), color="C0", linewidth=0.5)
            return
        axes = figure.add_subplot(projection="3d", xlabel="x", ylabel="y", zlabel="z")
        if self._is_curve():
            axes.plot(*grids[:, :, 0], color="C0")
        elif not np.isnan(grids).all():
            axes.plot_surface(*grids, color="white", edgecolor="C0", linewidth=0.3)
        lengths = np.ptp([axes.get_xlim(), axes.get_ylim(), axes.get_zlim()], axis=1)
        axes.set_box_aspect(np.maximum(lengths, lengths.max() / 5), zoom=0.9)
