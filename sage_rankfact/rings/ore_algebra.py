"""Weyl algebras, and Ore algebras of derivations, shifts and delays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from sage.misc.latex import latex_variable_name
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement, get_coercion_model
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from .._arguments import valid_names
from ..engine.fields import field_of_constants
from ..engine.g_algebras import Relation
from ..engine.kinds import has_variables, is_polynomial_ring
from ..engine.terms import Exponents
from .operator_algebra import Operator, OperatorAlgebra
from .parsing import parse
from .reading import element_of, is_inexact, standardized
from .tower import names_of, number_names, parameter_field


class Action(NamedTuple):
    """The operator ``name`` adds ``step`` to a ``variable``, or differentiates if that is ``None``."""

    name: str
    variable: int
    step: RingElement | None


def _names(names: Any) -> tuple[str, ...]:
    return tuple(valid_names(names, "variable"))


def _actions(K: Parent, variables: Sequence[str], table: Any, sign: int) -> list[Action]:
    """Read a dictionary of derivations (``sign`` 0), shifts (1) or delays (-1)."""
    if not isinstance(table or {}, Mapping):
        raise TypeError(f"operators are given as a dictionary such as {{'d': 't'}}, not {table!r}")
    actions = []
    for name, target in (table or {}).items():
        pair = standardized(target) if sign and isinstance(target, (tuple, list)) else [target, 1]
        if len(pair) != 2:
            raise ValueError(f"{name} needs a variable, or a pair of a variable and a step")
        variable, step = pair
        if str(variable) not in variables:
            raise ValueError(f"{name} acts on {variable}, which is not one of the variables")
        if is_inexact(step):
            raise TypeError(f"the step of {name} must be exact, not {step}")
        step = element_of(K, step)
        if not step:
            raise ValueError(f"the step of {name} must not be zero")
        index = variables.index(str(variable))
        actions.append(
            Action(valid_names([name], "generator")[0], index, sign * step if sign else None)
        )
    return actions


def ore_algebra(
    K: Parent, variables: Sequence[str], actions: Sequence[Action], rational: bool
) -> OreAlgebra:
    """Return the unique algebra with these variables and operators."""
    from .rational_ore_algebra import RationalOreAlgebra  # a subclass of the class below

    names = [*variables, *(action.name for action in actions)]
    parameters = [*number_names(K), *names_of(K)]
    if len({*names, *parameters}) < len(names) + len(parameters):
        raise ValueError(f"the names {', '.join([*parameters, *names])} must all be different")
    if not actions:
        raise ValueError("an Ore algebra needs an operator; use a polynomial ring instead")
    cls = RationalOreAlgebra if rational else OreAlgebra
    return UniqueRepresentation.__classcall__(cls, K, tuple(variables), tuple(actions))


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
        variables = _names(variables)
        tables = ((derivations, 0), (shifts, 1), (delays, -1))
        actions = [a for table, sign in tables for a in _actions(K, variables, table, sign)]
        algebra = ore_algebra(K, variables, actions, rational)
        if names is not None and tuple(valid_names(names, "generator")) != algebra.variable_names():
            raise ValueError(f"the generators are {', '.join(algebra.variable_names())}")
        return algebra

    def __init__(self, K: Parent, variables: Sequence[str], actions: Sequence[Action]) -> None:
        self._variables, self._actions = tuple(variables), tuple(actions)
        names = (*variables, *(action.name for action in actions))
        super().__init__(K, names, self._commutation(K, operators_first=False))

    def _commutation(self, K: Parent, operators_first: bool) -> list[Relation]:
        """Return the relations, with the generators in their own order or with operators first."""
        n, k, relations = len(self._variables), len(self._actions), []
        for index, (_, variable, step) in enumerate(self._actions):
            x, d = (k + variable, index) if operators_first else (variable, n + index)
            exponents = tuple(int(i == d and step is not None) for i in range(n + k))
            c = K.one() if step is None else step
            rest = ((exponents, -c if operators_first else c),)
            relations.append(Relation(min(x, d), max(x, d), K.one(), rest))
        return relations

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


def act(function: Any, x: Any, step: Any, times: int = 1) -> Any:
    """Differentiate by ``x``, or add ``step`` to it, a number of ``times``."""
    if not times:
        return function
    home = function.parent()
    if home.is_field() and has_variables(home.base()):
        top, bottom, ring = function.numerator(), function.denominator(), home.base()
        if step is not None:
            return home(
                act(top, ring(x), ring(step), times), act(bottom, ring(x), ring(step), times)
            )
        slope = act(top, ring(x), None) * bottom - top * act(bottom, ring(x), None)
        return act(home(slope, bottom**2), x, None, times - 1)
    if step is None:
        return act(function.derivative(x), x, None, times - 1)
    if is_polynomial_ring(home):
        return home(function(*(y + times * step if y == x else y for y in home.gens())))
    return function.subs({x: x + times * step})


def WeylAlgebra(
    base: Parent,
    variables: Any = None,
    rational: bool = False,
    names: Sequence[str] | None = None,
    parameters: Any = None,
) -> OreAlgebra:
    r"""
    Return the Weyl algebra `A_n(k)`, or `B_n(k)` if ``rational`` is true.

    INPUT:

    - ``base`` -- the field `k`, such as ``QQ``, a number field or a field of parameters
    - ``variables`` -- names such as ``'x1,x2'``, or their number `n`; the derivation
      by ``x`` is named ``dx``
    - ``rational`` -- boolean (default: ``False``); whether coefficients are
      rational functions
    - ``parameters`` -- names to add to the field, such as ``'a, b'``

    EXAMPLES::

        sage: from sage_rankfact import WeylAlgebra
        sage: W = WeylAlgebra(QQ, 'x1,x2'); W
        Polynomial Weyl algebra in x1, x2, dx1, dx2 over Rational Field
        sage: W('dx1*x1')
        x1*dx1 + 1
        sage: B.<t, dt> = WeylAlgebra(QQ, rational=True)
        sage: dt * (1/t)
        1/t*dt - 1/t^2
    """
    names = None if names is None else valid_names(names, "generator")
    if variables is None and names is not None:
        variables = names[: len(names) // 2]
    if variables is None:
        raise TypeError("a Weyl algebra needs the names of its variables, or their number")
    if not isinstance(variables, str) and variables in ZZ:
        if variables < 1:
            raise ValueError(f"a Weyl algebra needs at least one variable, not {variables}")
        variables = [f"x{i + 1}" for i in range(variables)]
    variables = _names(variables)
    operators = [f"d{x}" for x in variables] if names is None else names[len(variables) :]
    derivations = dict(zip(operators, variables))
    if len(derivations) != len(variables):
        raise ValueError("give a name to each variable and to each derivation")
    construct: Any = OreAlgebra  # its arguments are those of __classcall__
    return construct(
        base, variables, derivations, rational=rational, names=names, parameters=parameters
    )
