"""Size limits, past which a request is refused at once."""

from __future__ import annotations


class Limits:
    r"""
    The size limits of the package. Assign to an attribute to change one.

    - ``minors`` -- the most minors that one step may list
    - ``divisors`` -- the most divisors of a gcd of minors that a factorization may try
    - ``degree`` -- the highest degree of a polynomial given to Singular, whose
      exponents overflow at 2^15 in some rings
    - ``monomials`` -- the most elements that a monomial basis may list; also the most terms of an
      implicit equation that is interpolated, and the most entries of a matrix of moving planes

    EXAMPLES::

        sage: from sage_rankfact import limits
        sage: limits
        Limits(minors=1000000, divisors=10000, degree=30000, monomials=100000)
    """

    __slots__ = ("degree", "divisors", "minors", "monomials")

    def __init__(self) -> None:
        self.minors = 10**6
        self.divisors = 10**4
        self.degree = 30000
        self.monomials = 10**5

    def __repr__(self) -> str:
        names = ("minors", "divisors", "degree", "monomials")
        return f"Limits({', '.join(f'{name}={getattr(self, name)}' for name in names)})"


limits = Limits()


def enforce(name: str, size: int, request: str) -> None:
    """Refuse ``request`` if its ``size`` is past the limit ``name``."""
    limit = getattr(limits, name)
    if size > limit:
        raise NotImplementedError(
            f"{request} is past the limit of {limit}; raise sage_rankfact.limits.{name} to allow it"
        )
