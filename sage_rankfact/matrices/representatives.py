"""
One representative for each element of a quotient of polynomials over the integers.

Sage compares and hashes the representatives that Singular leaves, and over the integers equal
elements may have different ones. Matrices of the package therefore hold canonical entries.
"""

from __future__ import annotations

from functools import lru_cache

from sage.rings.integer_ring import ZZ
from sage.rings.quotient_ring import QuotientRing_generic
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..engine.backends import backend_of, column_of
from ..engine.covers import layers_of
from ..rings.tower import is_localized, layers, relations_in


@lru_cache(maxsize=64, typed=True)
def has_loose_representatives(ring: Parent) -> bool:
    """Return whether Sage may take two equal elements of ``ring`` for different."""
    quotients = (R for R in layers(ring) if isinstance(R, QuotientRing_generic) and relations_in(R))
    if all(map(is_localized, quotients)):
        return False
    try:
        return layers_of(ring).base is ZZ
    except (TypeError, NotImplementedError):
        return False


def canonical(ring: Parent, entries: list[RingElement]) -> list[RingElement]:
    """Return equal elements, which compare and hash as they should."""
    if not entries or not has_loose_representatives(ring):
        return entries
    return backend_of(ring).normal_form(column_of(ring, []), column_of(ring, entries)).list()
