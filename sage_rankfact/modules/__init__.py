"""Finitely presented left modules, their elements and morphisms, and the systems they describe."""

from . import direct_sum, quotient, submodule  # noqa: F401  (these are found by their kinds)
