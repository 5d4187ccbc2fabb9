"""
The calls into Singular that Ctrl-C waits for.

Sage stops Singular by jumping out of it. While a call sets up or cleans up, that damages the
memory. This is a large part of a brief call, so one that is sure to be brief is left to end.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.ideal import Ideal_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent
from sage.structure.sequence import Sequence_generic

_ALWAYS = ("dim", "homog", "indepSet", "lead", "vdim")

#: These take a time that is polynomial in the degrees, with a small exponent.
_DIVISIONS = ("division", "gcd", "reduce")

FEW_TERMS = 300
FEW_MONOMIALS = 5000
FEW_ZEROS = 250


def _rows(argument: Any) -> Sequence[Sequence[RingElement]]:
    if isinstance(argument, Ideal_generic):
        return [[f] for f in argument.gens()]
    if isinstance(argument, Matrix):
        return [argument.list()]
    if isinstance(argument, Sequence_generic):
        return [row.list() for row in argument]
    return [[argument]] if hasattr(argument, "exponents") else []


def is_brief(name: str, ring: Parent, arguments: Sequence[Any]) -> bool:
    """Return whether a command will end within about a second, judging by Bezout's bound."""
    K = ring.base_ring()
    if name in _ALWAYS:
        return True
    if not (K is QQ or K.is_finite()) or not (name in _DIVISIONS or ring.is_commutative()):
        return False
    terms = degree = width = 0
    for argument in arguments:
        for row in _rows(argument):
            width = max(width, len(row))
            for f in filter(None, row):
                terms += f.number_of_terms() if ring.is_commutative() else len(f.exponents())
                if terms > FEW_TERMS:
                    return False
                degree = max(degree, int(f.degree()))
    if name in _DIVISIONS:
        return (degree + 1) ** ring.ngens() <= FEW_MONOMIALS
    return 3 * terms <= FEW_TERMS and (width * degree) ** ring.ngens() <= FEW_ZEROS
