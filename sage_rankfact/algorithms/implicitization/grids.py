"""
Whether a form vanishes after a substitution, over a number field: on a grid, modulo many primes.

Modulo a prime, a polynomial is zero if it is zero on a grid whose sides exceed its degrees. An
algebraic integer is zero if it lies in primes whose product exceeds its norm. So this is a proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import Any

from sage.arith.functions import LCM_list
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...engine.chance import primes_below, seeded_by
from ...engine.linear import MAX_FAST_PRIME
from ...engine.residues import prime_residues
from ...engine.terms import terms_of

#: Sums of fewer products of two residues are exact in floating point. It bounds all degrees.
MAX_DEGREE = 2**9 - 1

#: So many points are in work at a time, which keeps them in the processor's cache.
BLOCK = 2**10

#: A product of matrices takes at most so many. For more, BLAS starts threads and waits for them.
STRIP = 2**7


class _Prime:
    """Arithmetic on arrays of floats that hold the residues of least absolute value."""

    def __init__(self, p: int, root: int) -> None:
        self.p, self.root = p, root

    def reduced(self, x: Any) -> Any:
        """Reduce an array in its place."""
        multiple = x * (1 / self.p)
        multiple.round(out=multiple)
        multiple *= self.p
        x -= multiple
        return x

    def powers(self, x: Any, number: int) -> Any:
        """Return the first powers of ``x``, along a new axis before its last."""
        import numpy as np

        result, known, x = np.ones((*x.shape[:-1], number, x.shape[-1])), 1, x[..., None, :]
        while (new := min(known, number - known)) > 0:
            self.reduced(
                np.multiply(result[..., :new, :], x, out=result[..., known : known + new, :])
            )
            known, x = known + new, self.reduced(x * x)
        return result

    def inverse(self, x: Any) -> Any:
        """Invert by Fermat's theorem."""
        if not x.all():
            raise ZeroDivisionError
        result = x
        for bit in bin(self.p - 2)[3:]:
            result = self.reduced(result * result)
            result = self.reduced(result * x) if bit == "1" else result
        return result


class _Integral:
    """A polynomial times ``scale``, which leaves integers in the powers of the field's generator."""

    def __init__(self, terms: dict, scale: RingElement, shape: Sequence[int]) -> None:
        import numpy as np

        self._shape, self._places = (
            shape,
            tuple(np.array(list(terms), int).reshape(-1, len(shape)).T),
        )
        digits = list(zip(*(c.list() for c in terms.values()))) or [()]
        self._digits = [np.array([int(x * scale) for x in part], object) for part in digits]

    def sizes(self, radius: int) -> Any:
        """Bound the size of each coefficient, where that of the generator is below ``radius``."""
        return sum(abs(part) * radius**k for k, part in enumerate(self._digits))

    def values(self, prime: _Prime, powers: Sequence[Any]) -> Any:
        """Evaluate the first variables on a grid. Their axes come last in the result."""
        import numpy as np

        result = np.zeros(self._shape)
        for part in reversed(self._digits):
            result *= prime.root
            result[self._places] += (part % prime.p).astype(float)
            prime.reduced(result)
        for table in powers:
            result = prime.reduced(np.einsum("k...,kp->...p", result, table[: len(result)]))
        return result


def _integral(polynomials: Sequence[dict]) -> list[_Integral]:
    scale = LCM_list([x.denominator() for f in polynomials for c in f.values() for x in c.list()])
    shape = [max(powers) + 1 for powers in zip(*(e for f in polynomials for e in f))]
    return [_Integral(f, scale, shape) for f in polynomials]


def _primes(K: Parent, random: Random) -> Iterator[_Prime]:
    if K is QQ:
        return (_Prime(int(p), 0) for p in primes_below(MAX_FAST_PRIME, random))
    return (_Prime(int(F.order()), int(to_F(K.gen()))) for F, to_F in prime_residues(K, random))


def _is_zero(prime: _Prime, C: Any, points: Any, degree: int) -> bool:
    """Return whether the polynomial in three variables ``C[q]`` vanishes at all ``points[:, q]``."""
    import numpy as np

    # Some points are repeated, to fill the last strip.
    length = points.shape[2]
    width = -(-length // (strips := -(-length // STRIP)))
    points = points.take(range(strips * width), 2, mode="wrap").reshape(3, len(C), strips, width)
    X, Y, Z = (prime.powers(x, number) for x, number in zip(points, C.shape[1:]))
    sums = np.empty_like(X)
    for i in range(C.shape[1]):
        rest = degree - i + 1
        inner = prime.reduced(C[:, None, i, :rest, :rest] @ Z[:, :, :rest])
        sums[:, :, i] = np.einsum("qrjp,qrjp->qrp", inner, Y[:, :, :rest])
    return not prime.reduced(np.einsum("qrip,qrip->qrp", prime.reduced(sums), X)).any()


def vanishes_on_grids(F: RingElement, P: Sequence[RingElement], sides: Sequence[int]) -> bool:
    """
    Return whether ``F(P) = 0``, given the ``sides`` of a grid for ``s``, ``t`` and the symbols.

    There are at most four coordinates, and the last is not zero.
    """
    import numpy as np

    K, n, random, terms = F.base_ring(), len(P), seeded_by([F]), terms_of(F)
    degree, padding = sum(next(iter(terms))[:n]), (0,) * (4 - n)
    (form,) = _integral([{e[n:] + padding + e[: n - 1]: c for e, c in terms.items()}])
    coordinates = _integral([{} for _ in padding] + list(map(terms_of, P)))

    # The generator times the leading coefficient of its modulus is an algebraic integer.
    modulus = ZZ["x"].gen() if K is QQ else K.polynomial().numerator()
    radius, lead = int(1 + max(map(abs, modulus))), int(abs(modulus.lc())) ** (K.degree() - 1)
    heights = [lead * f.sizes(radius).sum() for f in coordinates[len(padding) :]]
    total = sum(c * prod(map(pow, heights, e)) for e, c in zip(terms, form.sizes(radius)))
    bound = (lead * int(total)) ** int(K.degree())

    primes, size = _primes(K, random), sides[0] * sides[1]
    longest = max(*F.degrees()[n:], *(k for f in P for k in f.degrees())) + 1
    while bound:
        prime = next(primes)
        axes = (np.arange(float(side)) + random.randrange(prime.p) for side in sides)
        tables = [prime.powers(prime.reduced(x), longest) for x in axes]
        C = form.values(prime, tables[2:])
        C = np.moveaxis(C.reshape(*C.shape[:3], -1), -1, 0)
        *affine, w = (f.values(prime, tables).reshape(size, -1).T for f in coordinates)
        with suppress(ZeroDivisionError):
            points = prime.reduced(np.array(affine) * prime.inverse(w))
            batch = max(BLOCK // size, 1)
            for q in range(0, len(C), batch):
                for p in range(0, size, BLOCK):
                    block = points[:, q : q + batch, p : p + BLOCK]
                    if not _is_zero(prime, C[q : q + batch], block, degree):
                        return False
            bound //= prime.p
    return True
