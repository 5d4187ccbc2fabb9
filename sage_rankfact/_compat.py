"""
Every difference among the versions of Sage, and every private part of Sage that is relied on.

The package is tested on SageMath 9.5 and 10.9, and on passagemath 10.8. Each private method has a
public one to fall back on. A method of Sage is only replaced once an object that needs it is made,
and a Sage that lacks the method goes without that convenience.
"""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from importlib import import_module
from importlib.util import find_spec
from operator import mul
from typing import Any

from sage.combinat.free_module import CombinatorialFreeModule
from sage.matrix.matrix_space import MatrixSpace
from sage.modules import free_module
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial import polynomial_ring
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement, parent
from sage.structure.parent import Parent
from sage.version import version

UnivariateRing: Any = getattr(polynomial_ring, "PolynomialRing_generic", None) or (
    polynomial_ring.PolynomialRing_general
)

# Sage 9.5 has no class for submodules that are not free.
SageModule: Any = getattr(free_module, "Module_free_ambient", free_module.FreeModule_generic)
SageSubmodule: Any = (
    SageModule
    if SageModule is free_module.FreeModule_generic
    else import_module("sage.modules.submodule").Submodule_free_ambient
)

#: Deprecated methods of matrices that fail in Sage 9.5 on a recent Python, and their new names.
RENAMED_METHODS = {"adjoint": "adjugate"}


def doctest_command() -> list[str]:
    """Return the command that runs doctests."""
    if find_spec("sage.doctest.__main__") is not None:
        return [sys.executable, "-m", "sage.doctest"]
    return [sys.executable, shutil.which("sage-runtests") or "sage-runtests"]


def supply_globals() -> None:
    """Give names such as ``QQ`` to the prompt and the kernel of a small installation."""
    if find_spec("sage.all_cmdline") is None:
        from sage.repl.ipython_extension import SageCustomizations, SageJupyterCustomizations

        names = import_module("._sage_globals", __package__)
        for frontend in (SageCustomizations, SageJupyterCustomizations):
            frontend.all_globals = staticmethod(lambda: names)


def is_symbolic_ring(ring: Any) -> bool:
    """Return whether ``ring`` is symbolic. A small installation has no such ring."""
    module = sys.modules.get("sage.symbolic.ring")
    return module is not None and isinstance(ring, module.SymbolicRing)


def inverted_elements(localization: Parent) -> list[RingElement]:
    """Return what one of Sage's localizations inverts."""
    return list(getattr(localization, "_extra_units", None) or localization._additional_units)


def split_laurent(f: RingElement) -> tuple[RingElement, tuple[int, ...]]:
    """Return a Laurent polynomial in several variables as a polynomial, over these exponents."""
    if hasattr(f, "_fraction_pair"):
        top, bottom = f._fraction_pair()
    else:
        quotient = f.parent().polynomial_ring().fraction_field()(f)
        top, bottom = quotient.numerator() / quotient.denominator().lc(), quotient.denominator()
    return top, tuple(bottom.exponents()[0])


def cleared_of_denominators(A: Matrix) -> tuple[Matrix, Integer]:
    """Return an integer matrix and the least integer whose quotient is the rational matrix ``A``."""
    if hasattr(A, "_clear_denom"):
        return A._clear_denom()
    denominator = A.denominator()
    return (denominator * A).change_ring(ZZ), denominator


def reduced_modulo(A: Matrix, p: int) -> Matrix:
    """Return an integer matrix modulo the prime ``p``."""
    return A._mod_int(p) if hasattr(A, "_mod_int") else A.change_ring(IntegerModRing(p))


def solve_nonsingular(A: Matrix, B: Matrix) -> tuple[Matrix, Integer]:
    """Return integers ``(X, d)`` with `A X = d B`. For a singular `A`, raise ``ZeroDivisionError``."""
    if not (hasattr(A, "_solve_flint") and hasattr(A, "_solve_iml")):
        return cleared_of_denominators(~A.change_ring(QQ) * B)
    # IML is faster on many equations and several right sides. But it always lifts up to Hadamard's
    # bound, which long entries put far above a short solution, and never returns if A is singular.
    is_suited = A.nrows() > 300 and B.ncols() > 1 and A.height().nbits() <= 16
    if is_suited and reduced_modulo(A, 8388593).rank() == A.nrows():
        return A._solve_iml(B)
    with suppress(ArithmeticError, ValueError):
        if (found := A._solve_flint(B))[1]:
            return found
    raise ZeroDivisionError("the matrix is singular")


def inverse_modulo(f: RingElement, modulus: RingElement) -> RingElement:
    """
    Return the inverse of a polynomial over a field, modulo one that is prime to it.

    SageMath 10.9 leaves ``inverse_mod`` to Singular, which is wrong over large finite fields.
    """
    divisor, inverse, _ = f.xgcd(modulus)
    if divisor.degree():
        raise ZeroDivisionError(f"{f} has no inverse modulo {modulus}")
    return inverse * ~divisor[0] % modulus


def lazy_roots(g: RingElement, field: Parent) -> list[RingElement]:
    """
    Return the roots in ``AA`` or ``QQbar`` of an irreducible ``g`` over ``QQ``, for lazy arithmetic.

    Each knows its number field. Sage would seek a nicer generator before the first exact question,
    and never end in a high degree. It is hidden in a product, or Sage would compute in it at once.
    """
    from sage.rings import qqbar

    number = qqbar.AlgebraicReal if field is qqbar.AA else qqbar.AlgebraicNumber
    scale = g.monic().denominator()
    K, roots = NumberField(g(g.parent().gen() / scale).monic(), "a", check=False), []
    for root in g.roots(field, multiplicities=False):
        isolated = qqbar.ANRoot(K.polynomial(), root._value * scale)
        exact = number(qqbar.ANExtensionElement(qqbar.AlgebraicGenerator(K, isolated), K.gen()))
        roots.append(number(qqbar.ANBinaryExpr(exact, field(~scale), mul)))
    return roots


def forget_singular_process(quotient: Parent) -> None:
    """Drop the handles on a Singular process that Sage 9.5 leaves in a quotient, and cannot save."""
    for attributes in (vars(quotient), getattr(quotient.defining_ideal(), "__dict__", {})):
        for name in [name for name in attributes if name.endswith("__singular")]:
            del attributes[name]


def _replace(cls: type, name: str, replacement: Callable[..., Any]) -> None:
    """Put ``replacement(old, self, ...)`` in place of a method that ``cls`` defines, if it can be."""
    if (old := vars(cls).get(name)) is None:
        return

    @wraps(old)
    def method(self: Any, *arguments: Any, **options: Any) -> Any:
        def bound(*arguments: Any, **options: Any) -> Any:
            # Only on demand: once bound, a cached method puts itself in front of this one.
            return old.__get__(self, type(self))(*arguments, **options)

        return replacement(bound, self, *arguments, **options)

    try:
        setattr(cls, name, method)
    except TypeError:  # the class is compiled
        return


@cache
def leave_products_to(space: type) -> None:
    """
    Make plain matrix spaces leave their products with one of the class ``space`` to that.

    Sage asks the left factor first. If the base rings differ, a plain space claims the product and
    then fails an assertion. It offers no other hook. Between plain matrices nothing changes.
    """

    def action(old: Callable, _: Parent, other: Any, *arguments: Any, **options: Any) -> Any:
        return None if isinstance(other, space) else old(other, *arguments, **options)

    _replace(MatrixSpace, "_get_action_", action)


@cache
def leave_comparisons_to(span: type) -> None:
    """
    Make Sage's modules leave sums, intersections and comparisons to an operand of the class ``span``.

    The left operand is asked first, and Sage's would fail or answer ``False`` for lack of an echelon
    form. Between Sage's own modules nothing changes.
    """
    answers: dict[str, Callable[[Parent, Any], Any]] = {
        "__richcmp__": lambda M, ours: NotImplemented,
        "__add__": lambda M, ours: NotImplemented,
        "intersection": lambda M, ours: ours.intersection(M),
        "is_submodule": lambda M, ours: ours._is_beside(M) and ours >= M,
    }

    def yielding(answer: Callable[[Parent, Any], Any]) -> Callable[..., Any]:
        def method(old: Callable, M: Parent, *arguments: Any, **options: Any) -> Any:
            other = next(iter((*arguments, *options.values())), None)
            return answer(M, other) if isinstance(other, span) else old(*arguments, **options)

        return method

    for cls in free_module.FreeModule_ambient_pid.__mro__:
        for name, answer in answers.items() if issubclass(cls, SageModule) else ():
            _replace(cls, name, yielding(answer))


@cache
def mend_scalar_matrices() -> None:
    """
    Let matrix spaces over group algebras have a zero and scalars.

    Sage 9.5 reads such a scalar as its regular representation, and fails on the size.
    """

    def construct(old: Callable, space: MatrixSpace, entries: Any, **options: Any) -> Matrix:
        ring, (q, p) = space.base_ring(), space.dims()
        is_scalar = isinstance(ring, CombinatorialFreeModule) and (
            isinstance(entries, (int, Integer)) or parent(entries) is ring
        )
        if is_scalar and (q == p or not entries):
            entries = [ring(entries if i == j else 0) for i in range(q) for j in range(p)]
        return old(entries, **options)

    def zero(old: Callable, space: MatrixSpace) -> Matrix:
        if not isinstance(space.base_ring(), CombinatorialFreeModule):
            return old()
        result = space._element_constructor_(0)
        result.set_immutable()
        return result

    if version.startswith("9."):
        _replace(MatrixSpace, "_element_constructor_", construct)
        _replace(MatrixSpace, "zero_matrix", zero)
        _replace(MatrixSpace, "zero", zero)
