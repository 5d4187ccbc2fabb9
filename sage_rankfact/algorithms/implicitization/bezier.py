"""The coordinates of a Bezier curve or patch."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from sage.structure.element import RingElement


def _bernstein(n: int, x: RingElement, one: RingElement) -> list[RingElement]:
    """Return the terms of ``(x + (one - x))^n``, by rising powers of ``x``."""
    return [comb(n, k) * x**k * (one - x) ** (n - k) for k in range(n + 1)]


def blending_functions(
    lengths: Sequence[int], variables: Sequence[RingElement]
) -> list[RingElement]:
    """
    Return the polynomial that multiplies each control point, for a net with rows of these ``lengths``.

    With one variable, there is one row. Otherwise the first variable leads from the first row to
    the last, and the second along the rows.
    """
    s, t, one, n = variables[0], variables[-1], variables[0].parent().one(), len(lengths) - 1
    if len(set(lengths)) == 1:
        return [f * g for f in _bernstein(n, s, one) for g in _bernstein(lengths[0] - 1, t, one)]
    if list(lengths) == list(range(n + 1, 0, -1)):
        return [comb(n, i) * s**i * g for i in range(n + 1) for g in _bernstein(n - i, t, 1 - s)]
    if list(lengths) == list(range(1, n + 2)):
        return [
            comb(n, i) * (1 - s) ** (n - i) * g for i in range(n + 1) for g in _bernstein(i, t, s)
        ]
    raise ValueError(
        f"a net has rows of one length, or of lengths that fall to one or rise from one, "
        f"not of the lengths {', '.join(map(str, lengths))}"
    )
