"""Sage's submodules over univariate polynomials, with a hash that agrees with equality."""

from __future__ import annotations

import operator
from typing import Any

from sage.modules.free_module import FreeModule_submodule_pid
from sage.structure.parent import Parent

from ..._wrapping import wrapped
from ...engine.kinds import is_polynomial_ring


class UnivariateSpan(FreeModule_submodule_pid):
    """Sage hashes an echelon basis, which over polynomials is not unique."""

    def __hash__(self) -> int:
        return hash(self.ambient_module())

    def __reduce__(self) -> tuple[Any, ...]:
        basis = wrapped(self.basis_matrix().change_ring(self.base_ring()))
        return operator.methodcaller("row_module"), (basis,)

    def span(self, *arguments: Any, **options: Any) -> Parent:
        r"""
        Return the module that some vectors generate. Sums and intersections are made by it.

        EXAMPLES::

            sage: from sage_rankfact import PolynomialMatrix
            sage: M = PolynomialMatrix([["x", "1"]]).row_module()
            sage: len({M, M.span([2 * M.gen()])})
            1
        """
        return well_hashed(super().span(*arguments, **options))


def well_hashed(M: Parent) -> Parent:
    """Return a module of Sage, in a class whose hash is right."""
    if not (isinstance(M, FreeModule_submodule_pid) and is_polynomial_ring(M.base_ring())):
        return M
    if M.basis_matrix().base_ring() is not M.base_ring() and M.denominator() != 1:
        return M
    return UnivariateSpan(M.ambient_module(), M.basis(), check=False, already_echelonized=True)
