"""Ore algebras of derivations, shifts and delays, with polynomial or rational coefficients."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from math import comb
from typing import Any

from sage.misc.latex import latex_variable_name
from sage.misc.misc_c import prod
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, Matrix, RingElement, get_coercion_model
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from .._arguments import valid_names
from ..engine import ideals
from ..engine.backends import Backend, from_rows, rows_of
from ..engine.covers import Cover
from ..engine.fields import field_of_constants
from ..engine.g_algebras import from_terms, g_algebra
from ..engine.operator_backends import Fractions, RationalBackend
from ..engine.terms import Exponents, Terms, terms_of
from .actions import Action, act, commutation, read_actions
from .operator_algebra import OperatorAlgebra, reversed_matrix
from .operators import Operator, RationalOperator
from .parsing import parse
from .tower import names_of, number_names, parameter_field


class OreAlgebra(OperatorAlgebra):
    r"""
    An algebra of derivations, shifts and delays with polynomial or rational coefficients.

    INPUT:

    - ``base`` -- the field of constants, which may have parameters
    - ``variables`` -- the names of the independent variables
    - ``derivations`` -- a dictionary from the name of an operator to its variable
    - ``shifts`` -- likewise, for `f(n) \to f(n + 1)`; a pair ``(variable, step)``
      gives another step
    - ``delays`` -- likewise, for `f(t) \to f(t - 1)` or `f(t - h)`
    - ``rational`` -- boolean (default: ``False``); whether coefficients are
      rational functions of the variables
    - ``parameters`` -- names to add to the field of constants, such as ``'a, h'``

    The generators are the variables, the derivations, the shifts and the delays.

    EXAMPLES::

        sage: from sage_rankfact import OreAlgebra
        sage: A.<t, d, delta> = OreAlgebra(QQ, 't', derivations={'d': 't'},
        ....:                              delays={'delta': ('t', 'h')}, parameters='h')
        sage: d * t == t * d + 1, delta * t == A('(t - h)*delta')
        (True, True)
        sage: OreAlgebra(QQ, 'n', shifts={'S': 'n'})
        Ore algebra over Rational Field with polynomial coefficients in n and S: n -> n + 1
    """

    _kind = "Ore algebra"

    @staticmethod
    def __classcall__(
        cls: type,
        base: Parent,
        variables: Any,
        derivations: Mapping[str, Any] | None = None,
        shifts: Mapping[str, Any] | None = None,
        delays: Mapping[str, Any] | None = None,
        rational: bool = False,
        names: Sequence[str] | None = None,
        parameters: Any = None,
    ) -> OreAlgebra:
        if not isinstance(base, Parent):
            raise TypeError(f"expected a field of constants, such as QQ, not {base!r}")
        if not isinstance(rational, (bool, int, Integer)):
            raise TypeError(f"rational is True or False, not {rational!r}")
        K = field_of_constants(parameter_field(field_of_constants(base), parameters))
        variables = tuple(valid_names(variables, "variable"))
        tables = ((derivations, 0), (shifts, 1), (delays, -1))
        actions = [a for table, sign in tables for a in read_actions(K, variables, table, sign)]
        algebra = ore_algebra(K, variables, actions, rational)
        if names is not None and tuple(valid_names(names, "generator")) != algebra.variable_names():
            raise ValueError(f"the generators are {', '.join(algebra.variable_names())}")
        return algebra

    def __init__(self, K: Parent, variables: Sequence[str], actions: Sequence[Action]) -> None:
        self._variables, self._actions = tuple(variables), tuple(actions)
        names = (*variables, *(action.name for action in actions))
        super().__init__(K, names, commutation(K, len(variables), actions))

    def _state(self) -> dict[str, Any]:
        return {
            "field": self.base_ring(),
            "variables": self._variables,
            "actions": [tuple(action) for action in self._actions],
            "rational": self._is_rational,
        }

    @classmethod
    def _from_state(cls, **state: Any) -> OreAlgebra:
        actions = [Action(*action) for action in state["actions"]]
        return ore_algebra(state["field"], state["variables"], actions, state["rational"])

    def _repr_(self) -> str:
        kind = "rational" if self._is_rational else "polynomial"
        variables = ", ".join(self._variables)
        if self.is_weyl_algebra():
            operators = ", ".join(action.name for action in self._actions)
            return (
                f"{kind.title()} Weyl algebra in {variables}, {operators} over {self.base_ring()}"
            )
        described = []
        for name, variable, step in self._actions:
            x = self._functions.gen(variable)
            described.append(f"{name} = d/d{x}" if step is None else f"{name}: {x} -> {x + step}")
        return (
            f"Ore algebra over {self.base_ring()} with {kind} coefficients in {variables} "
            f"and {', '.join(described)}"
        )

    def _monomial_latex_names(self) -> list[str]:
        partial = {
            name: rf"\partial_{{{latex_variable_name(self._variables[variable])}}}"
            for name, variable, step in self._actions
            if step is None
        }
        return [partial.get(name) or latex_variable_name(name) for name in self._monomial_names()]

    @cached_property
    def _functions(self) -> Parent:
        """The polynomials in the variables."""
        return PolynomialRing(self.base_ring(), self._variables)

    def _split(self, f: Operator) -> dict[Exponents, RingElement]:
        """Return the function that multiplies each monomial in the operators."""
        n, parts = len(self._variables), {}  # type: ignore[var-annotated]
        for e, c in f._terms().items():
            parts.setdefault(e[n:], {})[e[:n] if n > 1 else e[0]] = c
        return {e: self._functions(terms) for e, terms in parts.items()}

    def _with_fractions(self) -> OreAlgebra:
        return ore_algebra(self.base_ring(), self._variables, self._actions, rational=True)

    def _over(self, K: Parent, moved: Callable[[RingElement], RingElement]) -> OreAlgebra:
        actions = [a._replace(step=a.step and moved(a.step)) for a in self._actions]
        for name, _, step in actions:
            if step == 0:
                raise ValueError(f"the step of {name} would be zero; substitute {name}=1 as well")
        return ore_algebra(K, self._variables, actions, self._is_rational)

    def _opposite(self) -> OreAlgebra:
        return self

    def _reflected(self) -> set[int]:
        """Return the variables that the involution negates: those that are shifted."""
        return {action.variable for action in self._actions if action.step is not None}

    def _reversed_monomial(self, exponents: Exponents) -> Operator:
        """Return the image of a monomial in the operators under the involution."""
        operators, reflected = self.gens()[len(self._variables) :], self._reflected()
        signs = (1 if action.variable in reflected else -1 for action in self._actions)
        return prod(((s * d) ** k for s, d, k in zip(signs, operators, exponents) if k), self.one())

    def _reversed(self, f: Operator) -> Operator:
        n, reflected = len(self._variables), self._reflected()
        parts: dict[Exponents, dict[Exponents, RingElement]] = {}
        for e, c in f._terms().items():
            sign = (-1) ** sum(e[i] for i in reflected)
            parts.setdefault(e[n:], {})[e[:n] + (0,) * len(self._actions)] = sign * c
        return self.sum(self._reversed_monomial(e) * self._from_terms(t) for e, t in parts.items())

    def _require_action(self) -> None:
        return None

    def _apply(self, f: Operator, function: Any) -> Any:
        if isinstance(function, str):
            function = parse(function, self._functions.fraction_field())
        coefficients = self._functions.fraction_field() if self._is_rational else self._functions
        if isinstance(function, Expression):
            home = function.parent()
            variables = [home.var(name) for name in self._variables]
        else:
            try:
                home = get_coercion_model().common_parent(function, coefficients)
            except TypeError:
                home = None
            if home is None or isinstance(home, OperatorAlgebra):
                names = ", ".join(self._variables)
                raise TypeError(f"expected a function of {names}, not {function!r}")
            function, variables = home(function), [home(x) for x in self._functions.gens()]
        result = home.zero()
        for exponents, coefficient in self._split(f).items():
            moved = function
            for (_, index, step), k in zip(self._actions, exponents):
                moved = act(moved, variables[index], step if step is None else home(step), k)
            result += home(coefficient) * moved
        return result

    def is_weyl_algebra(self) -> bool:
        r"""
        Return whether the operators are exactly one derivation for each variable.

        EXAMPLES::

            sage: from sage_rankfact import OreAlgebra
            sage: OreAlgebra(QQ, 't', derivations={'d': 't'}).is_weyl_algebra()
            True
            sage: OreAlgebra(QQ, 'n', shifts={'S': 'n'}).is_weyl_algebra()
            False
        """
        variables = sorted(action.variable for action in self._actions)
        return not self._reflected() and variables == list(range(len(self._variables)))


class RationalOreAlgebra(OreAlgebra):
    """An :class:`OreAlgebra` made with ``rational=True``."""

    Element = RationalOperator
    _is_rational = True

    def _monomial_names(self) -> Sequence[str]:
        return [action.name for action in self._actions]

    @cached_property
    def _symbols(self) -> Parent:
        names, fractions = self._monomial_names(), self._functions.fraction_field()
        return PolynomialRing(fractions, len(names), names, implementation="generic")

    @cached_property
    def _polynomial_algebra(self) -> OreAlgebra:
        return ore_algebra(self.base_ring(), self._variables, self._actions, rational=False)

    @cached_property
    def _gens(self) -> tuple[Operator, ...]:
        values = [*map(self._symbols, self._functions.gens()), *self._symbols.gens()]
        return tuple(self.element_class(self, value) for value in values)

    def _from_terms(self, terms: Terms) -> Operator:
        return self.element_class(self, self._symbols(dict(terms)))

    def _constant(self, c: RingElement) -> Operator:
        return self._from_terms({(0,) * len(self._actions): self._symbols.base_ring()(c)})

    def _element_constructor_(self, x: Any) -> Operator:
        if isinstance(x, RingElement) and self._symbols.base_ring().has_coerce_map_from(x.parent()):
            return self._constant(x)
        if isinstance(x, Operator) and x.parent() is self._polynomial_algebra:
            return self._from_terms(x.parent()._split(x))
        return super()._element_constructor_(x)

    def _coerce_map_from_(self, other: Parent) -> bool:
        if isinstance(other, FractionField_generic) and other is not self.base_ring():
            return self._symbols.base_ring().has_coerce_map_from(other)
        return super()._coerce_map_from_(other)

    def _split(self, f: Operator) -> dict[Exponents, RingElement]:
        return f._terms()

    def _monomial_times(self, exponents: Exponents, value: RingElement) -> RingElement:
        """Multiply on the left by a monomial in the operators, by Leibniz's rule."""
        fractions = self._symbols.base_ring()
        for (_, index, step), d, k in zip(self._actions, self._symbols.gens(), exponents):
            x = fractions.gen(index)
            if k and step is not None:
                shifted = {e: act(c, x, fractions(step), k) for e, c in value.dict().items()}
                value = d**k * self._symbols(shifted)
            elif k:
                derivative, value = value, d**k * value
                for j in range(1, k + 1):
                    terms = derivative.dict().items()
                    derivative = self._symbols({e: act(c, x, None) for e, c in terms})
                    value += comb(k, j) * d ** (k - j) * derivative
        return value

    def _reversed(self, f: Operator) -> Operator:
        reflected, functions = self._reflected(), self._functions
        images = [-x if i in reflected else x for i, x in enumerate(functions.gens())]
        return self.sum(
            self._reversed_monomial(e)
            * self._constant(functions(c.numerator()(*images)) / c.denominator()(*images))
            for e, c in f._terms().items()
        )

    def _cleared(self, A: Matrix) -> tuple[Matrix, list[Operator]]:
        """Return ``A`` with polynomial coefficients, and the factors that its rows took for it."""
        algebra, rows, factors = self._polynomial_algebra, [], []
        for row in rows_of(A):
            common = self._functions.one()
            for denominator in {c.denominator() for f in row for c in f._terms().values()}:
                common = ideals.lcm(common, denominator)
            factors.append(self._constant(common))
            rows.append([algebra._from_terms(self._expanded(f, common)) for f in row])
        return from_rows(algebra, rows, A.ncols()), factors

    def _expanded(self, f: Operator, common: RingElement) -> dict[Exponents, RingElement]:
        terms = {}
        for e, c in f._terms().items():
            cofactor = ideals.exact_quotient(common, c.denominator())
            for powers, constant in (cofactor * c.numerator()).dict().items():
                terms[((powers,) if len(self._variables) == 1 else tuple(powers)) + e] = constant
        return terms

    def _backend(self) -> Backend:
        fractions = Fractions(
            self._polynomial_algebra,
            self._variables_last,
            self._cleared,
            Operator._terms,
            self._from_terms,
        )
        return RationalBackend(self, fractions, reversed_matrix)

    def _variables_last(self) -> Cover:
        """Return a cover of the polynomial algebra whose order looks at the variables last."""
        algebra, K = self._polynomial_algebra, self.base_ring()
        n, k = len(self._variables), len(self._actions)
        names = (*self._monomial_names(), *self._variables)
        G = g_algebra(K, names, commutation(K, n, self._actions, operators_first=True), leading=k)

        def reordered(f: Operator) -> RingElement:
            products = (
                from_terms(G, {(0,) * k + e: c for e, c in terms_of(function).items()})
                * from_terms(G, {powers + (0,) * n: K.one()})
                for powers, function in algebra._split(f).items()
            )
            return sum(products, G.zero())

        return Cover(G, (), reordered, lambda g: algebra._evaluate(names, terms_of(g)))


def ore_algebra(
    K: Parent, variables: Sequence[str], actions: Sequence[Action], rational: bool
) -> OreAlgebra:
    """Return the unique algebra with these variables and operators."""
    names = [*variables, *(action.name for action in actions)]
    parameters = [*number_names(K), *names_of(K)]
    if len({*names, *parameters}) < len(names) + len(parameters):
        raise ValueError(f"the names {', '.join([*parameters, *names])} must all be different")
    if not actions:
        raise ValueError("an Ore algebra needs an operator; use a polynomial ring instead")
    cls = RationalOreAlgebra if rational else OreAlgebra
    return UniqueRepresentation.__classcall__(cls, K, tuple(variables), tuple(actions))
