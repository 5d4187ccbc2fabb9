"""
What makes a stored answer right, whichever version of an algorithm chose it.

Samples that are not named here involve no choice, and must equal today's.
"""

import numpy as np
import stored_samples as given

from sage_rankfact import ConstantMatrix, PolynomialMatrix, examples


def is_zero_in(rows, A):
    return not A.row_normal_form(rows)


def are_inverse_maps(A, B, X, U):
    """Return whether ``X`` maps the module of ``B`` to that of ``A``, with the inverse ``U``."""
    return is_zero_in((B * X).stack(U * X - 1), A) and is_zero_in((A * U).stack(X * U - 1), B)


def splits(found):
    relations = found.C.new_matrix(ncols=found.rank).augment(found.C)
    A = examples.divergence(weyl=True)
    return found.rank == 1 and are_inverse_maps(A, relations, found.X, found.U)


def is_quotient(found):
    relations = found.I.lift_left(found.J).stack(found.I.left_syzygies())
    return are_inverse_maps(given.torsion_system(), relations, found.X, found.U)


def is_left_fraction(found):
    return found.D.det() and found.D * given.transfer() == found.N


def is_right_fraction(found):
    return found.D_right.det() and given.transfer() * found.D_right == found.N_right


def is_coprime(found):
    return is_left_fraction(found) and found.D * found.X - found.N * found.Y == 1


def is_doubly_coprime(found):
    bezout = found.X_right * found.D_right - found.Y_right * found.N_right
    return is_coprime(found) and is_right_fraction(found) and bezout == 1


def is_normalization(found):
    moved = PolynomialMatrix([["y", "1", "x"]]).subs(found.forth)
    undone = all(f.subs(found.back) == x for x, f in found.forth.items())
    return moved * found.U == found.row and found.U * found.V == 1 and undone


def is_local_completion(found):
    row = PolynomialMatrix([["y", "1", "x"]]) * found.U
    return found.d(0, 0) and row.list() == [found.d, 0, 0] and found.d == found.U * found.V


def is_resolution(found):
    pairs = zip(found, [*found[1:], found[-1].new_matrix(0, found[-1].nrows())])
    exact = all(not B * A and is_zero_in(A.left_syzygies(), B) for A, B in pairs)
    return found[0] == examples.gradient(2) and exact


def is_report(found):
    made = examples.wind_tunnel().report()
    names = ("system", "unknowns", "rank", "verdict", "obstruction")
    same = all(getattr(found, name) == getattr(made, name) for name in names)
    return same and is_zero_in(found.parametrization.left_syzygies(), found.system)


def are_autonomous(found):
    A = examples.flexible_rod()
    killed = all(equations and is_zero_in(equations * row, A) for row, equations in found)
    M = A.presented_module()
    return killed and M.submodule([row for row, _ in found]) == M.torsion_submodule()


def is_solution_set(name):
    def check(found):
        made = given.SAMPLES[name]()
        # A number field that another version of Sage saved is isomorphic, but not equal.
        data = [(S._problem.M, S._problem.D, S.dimension()) for S in (found, made)]
        same = data[0] == data[1]
        return same and found.an_element() in made and made.an_element() in found

    return check


def are_charts_of(solutions):
    def check(charts):
        for chart in charts:
            chart._check()
        return {chart._problem for chart in charts} == {c._problem for c in solutions().charts()}

    return check


def is_affine_space(found):
    made = given.SAMPLES["solutions_at"]()
    spans = found.kernel.column_space() == made.kernel.column_space()
    return found.particular_solution in made and spans


def is_fitting_data(found):
    made = given.SAMPLES["fitting_data"]()
    inverses = all((found.B * E).is_one() for E in found.E.values())
    same = (found.J, found.I, found.X * found.Y) == (made.J, made.I, made.X * made.Y)
    return same and found.E and inverses


def is_nearest(found):
    made = given.nearest()
    scales = ConstantMatrix({(k, k): k + 1 for k in range(4)})
    fits = [(fit.u.augment(scales * fit.u) * fit.v).numpy() for fit in (found, made)]
    return np.allclose(*fits) and np.isclose(found.residual, made.residual)


def is_demodulation(found):
    made, curves = given.demodulation(), ("carrier", "amplitude", "phase", "fitted")
    is_whole = found._state().keys() == made._state().keys() and found.bands == [1]
    return is_whole and all(np.allclose(getattr(found, c), getattr(made, c)) for c in curves)


def is_plot(found):
    plots = found, given.demodulation().plot()
    lines = ([line.get_ydata() for line in plot.matplotlib().axes[0].lines] for plot in plots)
    return all(np.allclose(*pair) for pair in zip(*lines))


def is_obstruction(found):
    return str(found).startswith("no completion") and found.witness == given.obstruction().witness


A, T = given.free_system(), given.torsion_system()

CHECKS = {
    "block_decomposition": lambda f: (
        f.V * examples.water_tank() * f.U == f.blocks[0].block_sum(f.blocks[1])
    ),
    "serre_reduction": lambda f: f.is_least and are_inverse_maps(examples.flexible_rod(), *f),
    "purity_filtration": lambda f: (
        f.grades() == [1, 2] and are_inverse_maps(given.embedded_point().presentation(), *f)
    ),
    "matrix_equivalence": lambda f: f.V * f.A * f.U == f.B and f.V * f.V_inverse == 1,
    "bounded_morphisms": lambda f: (f.order, f.degree, len(f)) == (0, 0, 1) and f[0].is_injective(),
    "two_generators": lambda f: A * f.X == f.G and f.G * f.Y == A and f.G.ncols() <= 2,
    "stafford_multipliers": lambda f: f.G * f.Y == A and A[:, :2] == f.G,
    "quadratic_solution": lambda f: f.y * T * f.z == 1,
    "unimodular_element": lambda f: not A * f.mu and f.lam * f.mu == 1,
    "free_splitting": splits,
    "shifted_element": lambda f: not A * f.mu and f.shift * f.mu == 1,
    "inverse_maps": lambda f: are_inverse_maps(A, A, f.X, f.U),
    "equivalent_system": lambda f: f.B.ncols() == 1 and are_inverse_maps(T, *f),
    "quotient_of_ideals": is_quotient,
    "observer": lambda f: f.S * f.G + f.T * T == 1,
    "nearest_rank_factorization": is_nearest,
    "demodulation": is_demodulation,
    "demodulation_plot": is_plot,
    "fraction": is_left_fraction,
    "fractions": lambda f: is_left_fraction(f) and is_right_fraction(f),
    "coprime_factorization": is_coprime,
    "doubly_coprime_factorization": is_doubly_coprime,
    "matrix_factorization": lambda f: (
        PolynomialMatrix([["s*t", "s^2"]]) == f.G * f.H and f.H.is_minor_prime()
    ),
    "completion": lambda f: f.V[:1] == PolynomialMatrix([["x", "1"]]) and f.U * f.V == 1,
    "flat_parametrization": lambda f: not examples.delayed_integrator() * f.Q and f.T * f.Q == 1,
    "normalization": is_normalization,
    "local_completion": is_local_completion,
    "resolution": is_resolution,
    "report": is_report,
    "autonomous_elements": are_autonomous,
    "charts": are_charts_of(given.solutions),
    "centrohermitian_charts": are_charts_of(given.centrohermitian),
    "solution": lambda f: f in given.solutions(),
    "solutions_at": is_affine_space,
    "fitting_data": is_fitting_data,
    "obstruction": is_obstruction,
    "not_found": lambda f: f.args == given.SAMPLES["not_found"]().args,
    **{
        name: is_solution_set(name)
        for name in (
            "solutions",
            "solutions_by_fitting_ideals",
            "full_rank",
            "centrohermitian",
            "centrohermitian_full_rank",
        )
    },
}
