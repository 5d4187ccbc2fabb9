"""From what users pass to checked NumPy arrays and numbers, and back to Sage matrices."""

from __future__ import annotations

import operator
from math import floor, isfinite, log10
from typing import Any

import numpy as np
from sage.categories.number_fields import NumberFields
from sage.matrix.constructor import matrix
from sage.rings import abc
from sage.rings.complex_double import CDF
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.structure.element import Matrix, Vector, parent

EPSILON = float(np.finfo(float).eps)


def _number(value: Any) -> float | complex:
    """Return a ``float``, unless ``value`` is of a complex kind."""
    if isinstance(value, (str, bytes)):
        raise TypeError(f"{value!r} is a string")
    if isinstance(value, (complex, np.complexfloating)):
        return complex(value)
    ring = parent(value)
    if isinstance(ring, (type, abc.RealField)) or RDF.has_coerce_map_from(ring):
        return float(value)
    if isinstance(ring, abc.SymbolicRing):
        number = complex(value)
        return number if number.imag else number.real
    if ring.characteristic():
        raise TypeError(f"{ring} has positive characteristic")
    if ring in NumberFields() and not CDF.has_coerce_map_from(ring) and value not in QQ:
        raise TypeError(f"{ring} has no embedding into the complex numbers")
    return complex(CDF(value))


def as_array(value: Any, name: str) -> np.ndarray:
    """Return finite doubles, real or complex. The result may share memory with ``value``."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        if isinstance(value, (Matrix, Vector)):
            array = _of_sage(value)
        elif isinstance(value, (list, tuple)):
            array = _of_list(value)
        else:
            array = np.asarray(value)
        if array.dtype.kind == "O":
            array = np.array([_number(x) for x in array.flat]).reshape(array.shape)
        if array.dtype.kind not in "biufc":
            raise TypeError(f"it has the type {array.dtype.name}")
    except (TypeError, ValueError, AttributeError) as error:
        raise TypeError(f"{name} must consist of real or complex numbers: {error}") from None
    except OverflowError:
        raise ValueError(f"{name} has an entry that is too large for double precision") from None
    array = array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    if not np.isfinite(array).all():
        where = tuple(int(k) for k in np.argwhere(~np.isfinite(np.atleast_1d(array)))[0])
        what = "NaN" if np.isnan(np.atleast_1d(array)[where]) else "infinite"
        raise ValueError(f"{name} must be finite, but entry {', '.join(map(str, where))} is {what}")
    return array


def _of_sage(value: Any) -> np.ndarray:
    shape = value.dimensions() if isinstance(value, Matrix) else (len(value),)
    if value.base_ring() in (RDF, CDF) and value.is_dense() and all(shape):
        return value.numpy()
    return _of_list(value.list()).reshape(shape)


def _of_list(values: Any) -> np.ndarray:
    kinds = set(map(type, values))
    if kinds <= {float, int, np.float64}:
        return np.array(values, dtype=float)
    if any(issubclass(kind, (list, tuple, Vector, np.ndarray)) for kind in kinds):
        rows = [_of_list(list(row)) for row in values]
        if len({row.shape for row in rows}) > 1:
            raise ValueError("its rows differ in length")
        return np.array(rows)
    if all(ring is float or RDF.has_coerce_map_from(ring) for ring in set(map(parent, values))):
        return np.fromiter(map(float, values), float, len(values))
    return np.array([_number(x) for x in values])


def as_series(value: Any, name: str) -> np.ndarray:
    """Return a sequence of real numbers, which may come as a single row or column."""
    if isinstance(value, (str, bytes, dict, set)) or not (
        hasattr(value, "__len__") or isinstance(value, Matrix)
    ):
        raise TypeError(f"{name} must be a list, a vector or an array, not {type(value).__name__}")
    array = as_array(value, name)
    if sum(size != 1 for size in array.shape) > 1:
        shape = " x ".join(map(str, array.shape))
        raise ValueError(f"{name} must be one-dimensional, but it is {shape}")
    if np.iscomplexobj(array) and largest(array.imag) > 1e-12 * largest(array.real):
        raise TypeError(f"{name} must be real, but it has complex entries")
    return array.real.reshape(-1)


def as_count(value: Any, name: str, least: int) -> int:
    """Return an integer that is at least ``least``."""
    if isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def as_flag(value: Any, name: str) -> bool:
    """Return a boolean."""
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_rate(value: Any, name: str) -> float:
    """Return a positive real number."""
    try:
        rate = _number(value)
    except (TypeError, ValueError, AttributeError):
        rate = 1j
    if isinstance(rate, complex):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    if not (isfinite(rate) and rate > 0):
        raise ValueError(f"{name} must be positive and finite, not {rate}")
    return rate


def largest(array: np.ndarray) -> float:
    """Return the largest modulus, or 0 if there is no entry."""
    if np.iscomplexobj(array):
        return float(np.abs(array).max(initial=0))
    return float(max(array.max(initial=0), -array.min(initial=0)))


def norm(array: np.ndarray) -> float:
    """Return the Frobenius norm, also where the squares of the entries would overflow or vanish."""
    scale = largest(array)
    if 1e-100 < scale < 1e100:
        return float(np.linalg.norm(array))
    return scale and scale * float(np.linalg.norm(np.abs(array) / scale))


def as_matrix(array: np.ndarray) -> Matrix:
    """Return a plain matrix over ``RDF`` or ``CDF``."""
    return matrix(CDF if np.iscomplexobj(array) else RDF, *array.shape, array.ravel().tolist())


def shortened(A: Matrix) -> Matrix:
    """Return ``A`` with about four digits in its largest entry, for printing."""
    array = as_array(A, "the matrix")
    digits = 3 - floor(log10(largest(array) or 1))

    parts = np.ascontiguousarray(array).view(float)
    rounded = np.array([round(x, digits) + 0.0 for x in parts.ravel().tolist()])
    return as_matrix(rounded.view(array.dtype).reshape(array.shape))
