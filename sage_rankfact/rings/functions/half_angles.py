"""
Common factors of trigonometric polynomials.

Modulo ``sin^2 + cos^2 = 1`` a factor need not divide a normal form. In the tangent `u` of the half
angle it does, so the polynomials are taken there and back. The generator of the sine stands for `u`.
The same holds for hyperbolic functions, with the other ``sign``.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.structure.element import RingElement

from ...engine.numerators import coefficients_of


class Angle(NamedTuple):
    """Two generators with ``cosine^2 = 1 + sign * sine^2``."""

    sine: RingElement
    cosine: RingElement
    sign: int

    def forth(self, polynomials: Sequence[RingElement]) -> list[RingElement]:
        """Return normal forms as polynomials in `u`, all multiplied by the same unit."""
        u, square = self.sine, self.sign * self.sine**2
        terms = [
            [
                (c, j, k)
                for k, part in enumerate(coefficients_of(f, self.cosine))
                for j, c in enumerate(coefficients_of(part, u))
                if c
            ]
            for f in polynomials
        ]
        degree = max(j + k for own in terms for _, j, k in own)
        return [
            sum(
                c * ((2 * u) ** j * (1 + square) ** k * (1 - square) ** (degree - j - k))
                for c, j, k in own
            )
            for own in terms
        ]

    def back(self, polynomials: Sequence[RingElement]) -> list[RingElement]:
        """Undo :meth:`forth`, up to a common factor, with the least degree. The result is not reduced."""
        (s, c, sign), degree = self, max((f.degree(self.sine) + 1) // 2 for f in polynomials)
        powers = [
            s ** (j % 2) * (sign * (c - 1)) ** (j // 2) * (c + 1) ** (degree - (j + 1) // 2)
            for j in range(2 * degree + 1)
        ]
        return [sum(a * b for a, b in zip(coefficients_of(f, s), powers)) for f in polynomials]
