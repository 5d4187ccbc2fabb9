"""Noncommutative algebras whose elements are sums of ordered monomials."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from operator import mul
from typing import Any

from sage.algebras.weyl_algebra import DifferentialWeylAlgebra
from sage.categories.algebras import Algebras
from sage.misc.latex import latex, latex_variable_name
from sage.misc.misc_c import prod
from sage.misc.repr import repr_lincomb
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import AlgebraElement, Expression, Matrix, RingElement, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from .._storage import Storable
from ..engine.backends import Backend, SingularBackend, from_rows, rows_of
from ..engine.covers import Cover
from ..engine.g_algebras import (
    Relation,
    from_terms,
    g_algebra,
    is_g_algebra,
    require_small_degree,
    weights_for,
    with_names,
)
from ..engine.kinds import is_polynomial_ring, require_exact
from ..engine.terms import Exponents, Terms, terms_of
from .parsing import generators_of
from .reading import evaluated, require_characteristic, standardized


class Operator(Storable, AlgebraElement):
    r"""
    An element of an operator algebra.

    EXAMPLES::

        sage: from sage_rankfact import WeylAlgebra
        sage: W.<x, dx> = WeylAlgebra(QQ)
        sage: dx^2 * x
        x*dx^2 + 2*dx
    """

    _kind = "operator"

    def __init__(self, parent: OperatorAlgebra, value: RingElement) -> None:
        AlgebraElement.__init__(self, parent)
        self._value = value

    def _new(self, value: RingElement) -> Any:
        return type(self)(self.parent(), value)

    def _state(self) -> dict[str, Any]:
        return {"algebra": self.parent(), "terms": self._terms()}

    @classmethod
    def _from_state(cls, **state: Any) -> Operator:
        return state["algebra"]._from_terms(state["terms"])

    def _terms(self) -> dict[Exponents, RingElement]:
        return terms_of(self._value)

    def _add_(self, other: Operator) -> Operator:
        return self._new(self._value + other._value)

    def _sub_(self, other: Operator) -> Operator:
        return self._new(self._value - other._value)

    def _neg_(self) -> Operator:
        return self._new(-self._value)

    def _mul_(self, other: Operator) -> Operator:
        require_small_degree(self._value.degree() + other._value.degree())
        return self._new(self._value * other._value)

    def _div_(self, other: Operator) -> Operator:
        return self * ~other

    def __invert__(self) -> Operator:
        if not self:
            raise ZeroDivisionError("division by zero")
        if not self.is_unit():
            raise ArithmeticError(f"{self} has no inverse in {self.parent()}")
        return self.parent()._from_terms({e: ~c for e, c in self._terms().items()})

    def __bool__(self) -> bool:
        return bool(self._value)

    def __hash__(self) -> int:
        """Equal operators of other algebras, and equal polynomials, have the same hash."""
        algebra, terms = self.parent(), self._terms()
        names = algebra.variable_names()
        used = {i for e in terms for i, k in enumerate(e) if k}
        rules = [rule for rule in algebra._relations if {rule.i, rule.j} <= used]
        if not rules:
            order = sorted(range(len(names)), key=names.__getitem__)
            ordered = {tuple(e[i] for i in order): c for e, c in terms.items()}
            return hash(algebra._commuting(ordered)) if used else hash(sum(terms.values()))
        # With the generators in another order, only the highest monomials stay the same.
        if any(sum(e) > 1 for rule in rules for e, _ in rule.rest):
            return 0
        top = max(map(sum, terms))
        return hash(frozenset(named_powers(names, e) for e in terms if sum(e) == top))

    def _richcmp_(self, other: Operator, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return bool(self._value - other._value) == (op == op_NE)

    def _repr_(self) -> str:
        return with_names(repr(self._value), self.parent().variable_names())

    def _latex_(self) -> str:
        names = self.parent()._monomial_latex_names()

        def monomial(exponents: Exponents) -> str:
            powers = (x if k == 1 else f"{x}^{{{k}}}" for x, k in zip(names, exponents) if k)
            return " ".join(powers) or "1"

        terms = [(e, self._terms()[e]) for e in self.exponents()]
        return repr_lincomb(
            terms, is_latex=True, repr_monomial=monomial, latex_scalar_mult=" ", strip_one=True
        )

    def is_unit(self) -> bool:
        r"""
        Return whether this operator is invertible.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 'x')('x').is_unit()
            False
            sage: WeylAlgebra(QQ, 'x', rational=True)('x').is_unit()
            True
        """
        return self.degree() == 0

    def degree(self) -> int:
        r"""
        Return the total degree; with rational coefficients, in the operators alone.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 'x')('x^2*dx').degree()
            3
            sage: WeylAlgebra(QQ, 'x', rational=True)('x^2*dx').degree()
            1
        """
        if self and self.parent()._is_weighted:
            return max(map(sum, self._terms()))
        return self._value.degree() if self else -1

    def exponents(self) -> list[Exponents]:
        r"""
        Return the exponents of the monomials, from the leading one down.

        With rational coefficients, only the operators have exponents.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 'x')('dx*x^2').exponents()
            [(2, 1), (1, 0)]
        """
        weights = self.parent()._weights
        return sorted(self._terms(), key=lambda e: (-sum(map(mul, weights, e)), e[::-1]))

    def coefficients(self) -> list[RingElement]:
        r"""
        Return the coefficients, in the order of :meth:`exponents`.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 'x')('dx*x^2').coefficients()
            [1, 2]
        """
        terms = self._terms()
        return [terms[e] for e in self.exponents()]

    def subs(self, /, *arguments: Any, **values: Any) -> RingElement:
        r"""
        Substitute for parameters and generators, as the method ``subs`` of a matrix does.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: W = WeylAlgebra(QQ, 't', parameters='a')
            sage: W('t*dt + a').subs(a=1), W('t*dt').subs(t='dt', dt='-t')
            (t*dt + 1, -t*dt - 1)
        """
        from .substitution import substituted  # it builds rings of this class

        return substituted(self.parent(), [self], arguments, values)[1][0]

    substitute = subs

    def formal_adjoint(self) -> Operator:
        r"""
        Return the formal adjoint: products are reversed, and derivations change sign.

        The adjoint of a shift is its inverse, which is not in the algebra. A
        variable that is shifted is therefore reflected as well, `x \to -x`.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 'x')('x*dx').formal_adjoint()
            -x*dx - 1
        """
        self.parent()._require_action()
        return self.parent()._reversed(self)

    def apply(self, function: Any) -> Any:
        r"""
        Return the result of this operator on a polynomial, rational or symbolic function.

        EXAMPLES::

            sage: from sage_rankfact import OreAlgebra
            sage: A = OreAlgebra(QQ, 't', derivations={'d': 't'}, delays={'delta': 't'})
            sage: t = polygen(QQ, 't')
            sage: A('t*d + delta').apply(t^2)
            3*t^2 - 2*t + 1
        """
        self.parent()._require_action()
        return self.parent()._apply(self, standardized(function))


def named_powers(names: Sequence[str], exponents: Exponents) -> frozenset[tuple[str, int]]:
    """Return a monomial in a form that does not depend on the algebra."""
    return frozenset((name, k) for name, k in zip(names, exponents) if k)


def spelled_out(x: Any) -> tuple[Sequence[str], Terms] | None:
    """Return a polynomial or an operator of any kind as names, and terms in which they are ordered."""
    home = parent(x)
    if isinstance(x, Operator):
        return home._monomial_names(), x._terms()
    if isinstance(home, DifferentialWeylAlgebra):
        return home.variable_names(), {(*xs, *ds): c for (xs, ds), c in x}
    if isinstance(home, OrePolynomialRing) or (is_polynomial_ring(home) and hasattr(x, "list")):
        return home.variable_names(), {(k,): c for k, c in enumerate(x.list()) if c}
    if is_g_algebra(home) or is_polynomial_ring(home):
        return home.variable_names(), terms_of(x)
    return None


class _OperatorBackend(SingularBackend):
    def involution(self, A: Matrix) -> Matrix:
        return reversed_matrix(A)


def reversed_matrix(A: Matrix) -> Matrix:
    """Transpose ``A`` and reverse the products in its entries."""
    ring = A.base_ring()
    rows = [list(map(ring._reversed, row)) for row in rows_of(A.transpose())]
    return from_rows(ring._opposite(), rows, A.nrows())


class OperatorAlgebra(Storable, UniqueRepresentation, Parent):
    r"""
    A G-algebra: the home of an :class:`OperatorMatrix` over any of Sage's ``g_algebra``.

    Weyl and Ore algebras are the subclass :class:`OreAlgebra`.

    EXAMPLES::

        sage: from sage_rankfact import OperatorMatrix
        sage: F.<x, y> = FreeAlgebra(QQ)
        sage: A = OperatorMatrix(F.g_algebra({y*x: 2*x*y}), [["y*x"]])
        sage: A, A.base_ring()
        ([2*x*y], G-algebra in x, y over Rational Field)
    """

    Element = Operator
    _kind = "G-algebra"

    def __init__(self, K: Parent, names: Sequence[str], relations: Sequence[Relation]) -> None:
        self._relations = tuple(relations)
        self._plural = g_algebra(K, names, relations)
        self._weights = weights_for(len(names), relations)
        self._is_weighted = max(self._weights) > 1
        Parent.__init__(self, base=K, names=tuple(names), category=Algebras(K).NoZeroDivisors())

    def _state(self) -> dict[str, Any]:
        relations = [tuple(relation) for relation in self._relations]
        return {"field": self.base_ring(), "names": self.variable_names(), "relations": relations}

    @classmethod
    def _from_state(cls, **state: Any) -> OperatorAlgebra:
        return cls(state["field"], state["names"], tuple(Relation(*r) for r in state["relations"]))

    def _repr_(self) -> str:
        return f"G-algebra in {', '.join(self.variable_names())} over {self.base_ring()}"

    def _monomial_names(self) -> Sequence[str]:
        """Return the names of the generators that have exponents."""
        return self.variable_names()

    def _monomial_latex_names(self) -> list[str]:
        return [latex_variable_name(name) for name in self.variable_names()]

    def _latex_(self) -> str:
        return rf"{latex(self.base_ring())}\langle {', '.join(map(latex, self.gens()))} \rangle"

    def _from_terms(self, terms: Terms) -> Operator:
        return self.element_class(self, from_terms(self._plural, terms))

    def _constant(self, c: RingElement) -> Operator:
        return self.element_class(self, self._plural(c))

    @cached_property
    def _gens(self) -> tuple[Operator, ...]:
        return tuple(self.element_class(self, x) for x in self._plural.gens())

    @cached_property
    def _commuting(self) -> Parent:
        """The polynomials in the names of the generators, sorted."""
        names = sorted(self.variable_names())
        return PolynomialRing(self.base_ring(), len(names), names, implementation="generic")

    def _with_fractions(self) -> OperatorAlgebra:
        """Return the algebra with rational coefficients, if there is one."""
        return self

    def _named(self, names: Sequence[str]) -> list[Operator]:
        gens = dict(zip(self.variable_names(), self.gens()))
        if not gens.keys() >= set(names):
            gens = generators_of(self)
        if not gens.keys() >= set(names):
            raise TypeError(f"{self} has no generator {min(set(names) - set(gens))}")
        return [gens[name] for name in names]

    def _evaluate(self, names: Sequence[str], terms: Terms) -> Operator:
        """Return a sum of ordered monomials in generators that are given by name."""
        used = [i for i in range(len(names)) if any(e[i] for e in terms)]
        gens = dict(zip(used, self._named([names[i] for i in used])))
        return self.sum(
            self(c) * prod(x ** e[i] for i, x in gens.items()) for e, c in terms.items()
        )

    def _element_constructor_(self, x: Any) -> Operator:
        K, x = self.base_ring(), standardized(x)
        if isinstance(x, (str, Expression)):
            return evaluated(x, self)
        if K.has_coerce_map_from(parent(x)):
            return self._constant(K(x))
        if isinstance(x, (float, complex)):
            raise TypeError(f"{x} is not exact; write it as a fraction")
        if isinstance(x, RingElement):
            require_exact(x.parent())
            require_characteristic(x, self)
        if (found := spelled_out(x)) is not None:
            home = x.parent()
            if not self.has_coerce_map_from(home) and not self._respects(home, found[0]):
                raise TypeError(f"the generators of {home} do not multiply as in {self}")
            return self._evaluate(*found)
        if hasattr(x, "denominator") and callable(x.denominator) and x.denominator() != 1:
            try:
                return self(x.numerator()) / self(x.denominator())
            except ArithmeticError:
                raise TypeError(f"{x} does not lie in {self}") from None
        if hasattr(x, "numerator") and callable(x.numerator) and parent(x.numerator()) != parent(x):
            return self(x.numerator())
        with suppress(TypeError, ValueError, ArithmeticError, NotImplementedError):
            return self._constant(K(x))
        raise TypeError(f"{x!r} does not lie in {self}")

    def _respects(self, other: Parent, names: Sequence[str]) -> bool:
        """Return whether our generators with these ``names`` satisfy the relations of ``other``."""
        ours = dict(zip(self.variable_names(), self.gens()))
        theirs = dict(zip(other.variable_names(), other.gens()))
        shared = [name for name in names if name in ours and name in theirs]
        return all(
            ours[b] * ours[a] == self._evaluate(*spelled_out(theirs[b] * theirs[a]))  # type: ignore[misc]
            for a, b in combinations(shared, 2)
        )

    def _coerce_map_from_(self, other: Parent) -> bool:
        """Polynomials and operators coerce if their generators, taken by name, multiply as ours."""
        from .conversion import algebra_for  # it needs the subclasses of this class

        if self.base_ring().has_coerce_map_from(other):
            return True
        if not is_polynomial_ring(other):
            try:
                ours = algebra_for(other)
            except (TypeError, NotImplementedError):
                return False
            if ours is None:
                return False
            if ours is not other:
                return self.has_coerce_map_from(ours)
            if other._is_rational and not self._is_rational:
                return False
        names = other.variable_names()
        return (
            set(names) <= set(self.variable_names())
            and self.has_coerce_map_from(other.base_ring())
            and self._respects(other, names)
        )

    _is_rational = False

    def _an_element_(self) -> Operator:
        return prod(reversed(self.gens())) + 2

    def _backend(self) -> Backend:
        cover = Cover(self._plural, (), lambda f: f._value, lambda p: self.element_class(self, p))
        return _OperatorBackend(self, cover)

    def _opposite(self) -> OperatorAlgebra:
        """Return the algebra in which :meth:`_reversed` takes its values."""
        last = self.ngens() - 1
        relations = (
            Relation(last - j, last - i, factor, tuple(sorted((e[::-1], c) for e, c in rest)))
            for i, j, factor, rest in self._relations
        )
        names = self.variable_names()[::-1]
        return OperatorAlgebra(self.base_ring(), names, tuple(sorted(relations, key=_by_columns)))

    def _reversed(self, f: Operator) -> Operator:
        """Apply a map of order two that reverses products."""
        return self._opposite()._from_terms({e[::-1]: c for e, c in f._terms().items()})

    def _require_action(self) -> None:
        raise NotImplementedError(f"{self} does not act on functions, so it has no formal adjoint")

    def gens(self) -> tuple[Operator, ...]:
        r"""
        Return the generators: the variables, then the operators.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 'x1,x2').gens()
            (x1, x2, dx1, dx2)
        """
        return self._gens

    def gen(self, i: int = 0) -> Operator:
        r"""
        Return the ``i``-th generator.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 't').gen(1)
            dt
        """
        return self._gens[i]

    def ngens(self) -> int:
        r"""
        Return the number of generators.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 3).ngens()
            6
        """
        return len(self.variable_names())

    def characteristic(self) -> int:
        r"""
        Return the characteristic of the field of constants.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 't').characteristic()
            0
        """
        return self.base_ring().characteristic()

    def is_commutative(self) -> bool:
        r"""
        Return whether all generators commute.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 't').is_commutative()
            False
        """
        return not self._relations

    def is_integral_domain(self, proof: bool = True) -> bool:
        r"""
        Return whether the algebra is commutative. It never has zero divisors.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 't').is_integral_domain()
            False
        """
        return self.is_commutative()

    def is_field(self, proof: bool = True) -> bool:
        r"""
        Return ``False``.

        EXAMPLES::

            sage: from sage_rankfact import WeylAlgebra
            sage: WeylAlgebra(QQ, 't', rational=True).is_field()
            False
        """
        return False


def _by_columns(relation: Relation) -> tuple[int, int]:
    return relation.j, relation.i
