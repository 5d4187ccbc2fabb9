"""The simplest flat outputs: plain unknowns, or else outputs reduced by the equations."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import combinations, islice
from math import comb
from random import Random

from sage.structure.element import Matrix

from ... import solvers
from ...engine.backends import from_rows, mapped, rows_of
from ...engine.products import product
from ...engine.residues import random_element, residues, value_at
from ...linalg import sizes
from ...linalg.cleared import Cleared
from ...linalg.minors import first_choices
from ...linalg.modular import has_model
from ...linalg.sides import Pair, identity_like
from ...rings.interface import coefficient_functions, leading_function, rational_backend
from ...rings.ore_algebra import OreAlgebra
from ...rings.structure import is_commutative, is_polynomial_tower
from ...solvers.budgets import bounded_basis, budget_for, remainders
from ...solvers.shrinking import lowered_by_a_model
from ..homology.analysis import Analysis

#: How many sets of unknowns are tried as flat outputs.
PLAIN_CHOICES = 5000


def _samples(flat: Cleared) -> list[Matrix]:
    """Return the values at three points, at which those of a unit are in geometric progression."""
    random, F = Random(0), flat.matrix
    for field, residue in residues(flat.torus.base.fraction_field(), random):
        ratios = {x: random_element(field, random) for x in flat.units}
        points = [
            [
                ratios[x] ** k if x in ratios else random_element(field, random)
                for x in flat.ring.gens()
            ]
            for k in range(3)
        ]
        with suppress(ZeroDivisionError):
            return [mapped(partial(value_at, residue=residue, point=x), F, field) for x in points]
    raise AssertionError("there is no last prime")


def with_plain_outputs(Q: Matrix) -> Pair | None:
    """Take unknowns as the outputs if some are a basis, that is, if their minor of ``Q`` is a unit."""
    (p, rank), flat = Q.dimensions(), Cleared(Q)
    samples, order = _samples(flat), list(range(p))
    if comb(p, rank) > PLAIN_CHOICES:  # a unit minor is likeliest among the rows of low degree
        degrees = [max(f.degree() for f in row) for row in rows_of(flat.matrix)]
        order = sorted((i for i in order if degrees[i] >= 0), key=degrees.__getitem__)
    for rows in map(sorted, islice(combinations(order, rank), PLAIN_CHOICES)):
        minors = (M.matrix_from_rows(rows).det() for M in samples)
        if not (a := next(minors)) or (b := next(minors)) != a and not flat.units:
            continue
        if a * next(minors) == b * b and (
            inverse := solvers.left_inverse(Q.matrix_from_rows(rows))
        ):
            return Q * inverse, identity_like(Q, p).matrix_from_rows(rows)
    return None


def _reduced(analysis: Analysis, T: Matrix) -> Matrix:
    if not is_commutative(analysis.ring):
        return analysis.backend.reduce(analysis.basis, T)
    if has_model(analysis.R.stack(T)):
        return lowered_by_a_model(analysis.R, T)
    return remainders(bounded_basis(analysis.R, budget_for(analysis.R, T)), T)


def _takes_no_operator(T: Matrix) -> bool:
    return not any(any(e) for f in T.list() for e in coefficient_functions(f))


def tidy_outputs(analysis: Analysis, pair: Pair) -> Pair:
    """Return the pair with plain unknowns as outputs, or else with outputs reduced by the equations."""
    Q, T = pair
    if (
        Q.ncols()
        and is_commutative(analysis.ring)
        and is_polynomial_tower(analysis.ring)
        and sizes.size_of(T) > (0, Q.ncols())
    ):
        Q, T = with_plain_outputs(Q) or pair
    if analysis.plant and sizes.is_large(analysis.R):  # its outputs have the least degree already
        return Q, T
    if isinstance(analysis.ring, OreAlgebra) and sizes.is_large(T) and _takes_no_operator(T):
        return Q, T
    return Q, min(T, _reduced(analysis, T), key=sizes.size_of)


def euclidean_pair(analysis: Analysis) -> Pair:
    """Return ``(Q, T)`` in one operator, with the least orders unless plain unknowns are outputs."""
    Q = analysis.parametrization()
    (p, rank), degrees = Q.dimensions(), [sizes.size(row) for row in rows_of(Q)]
    backend = rational_backend(analysis.ring)
    order = sorted(range(p), key=degrees.__getitem__)
    for rows in (sorted(order[k] for k in chosen) for chosen in first_choices(p, rank)):
        square = Q.matrix_from_rows(rows)
        if not backend.has_evident_solutions(square) and solvers.has_left_inverse(square):
            T = identity_like(Q, p).matrix_from_rows(rows)
            return product(Q, solvers.left_inverse(square)), T
    Q, T = tidy_outputs(analysis, (Q, solvers.left_inverse(Q)))
    if sizes.is_large(Q):
        return Q, T
    # The outputs are what people read, so the fractions go to the parametrization, which triples.
    tidy = from_rows(analysis.ring, list(map(sizes.normalized, rows_of(T))), p)
    units = identity_like(Q, rank)
    for i, (old, new) in enumerate(zip(rows_of(T), rows_of(tidy))):
        f, g = next((f, g) for f, g in zip(old, new) if f)
        units[i, i] = leading_function(f) / leading_function(g)
    return product(Q, units), tidy
