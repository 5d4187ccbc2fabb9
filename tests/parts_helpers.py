"""The systems of the literature, planted ones, and the identities that answers must satisfy."""

import shutil
from functools import reduce

import pytest

from benchmarks import parts
from benchmarks.parts import SYSTEMS, asking, dense, invertible, system

__all__ = ["SYSTEMS", "asking", "dense", "invertible", "parts", "system"]


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


def diagonal(blocks):
    return reduce(lambda A, B: A.block_sum(B), blocks)


def hidden(A, random, steps=1):
    """Return ``A`` in other coordinates."""
    V, U = (invertible(A.base_ring(), random, n, steps) if n > 1 else 1 for n in A.dimensions())
    return V * A * U


def lies_in(rows, A):
    return not A.row_normal_form(rows)


def assert_equivalent(A, B, X, U):
    assert lies_in((B * X).stack(U * X - (U * X) ** 0), A)
    assert not B.ncols() or lies_in((A * U).stack(X * U - 1), B)
