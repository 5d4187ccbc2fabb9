"""Every public method of Sage's matrices, with a way to check it that does not use the method."""

from copy import copy
from itertools import combinations, permutations
from random import Random

from ring_kinds import class_for, random_entry, ring_of

from sage_rankfact._sage_globals import ZZ, FreeModule, Integer, MatrixSpace, matrix, prod
from sage_rankfact.engine.backends import rows_of
from sage_rankfact.engine.state import quiet_free_modules
from sage_rankfact.rings.parsing import generators_of


def vector_over(ring, entries):
    with quiet_free_modules():
        return FreeModule(ring, len(entries))(entries)


class Sample:
    """Square matrices ``A`` and ``B`` with rows ``a`` and ``b``, a vector and a scalar."""

    def __init__(self, kind, seed, n):
        random, self.ring, self.n = Random(seed), ring_of(kind), n
        self.cls, self.N = class_for(kind), range(n)
        letters = list(generators_of(self.ring).values()) or [self.ring(2)]
        self.a, self.b = (
            [[random_entry(self.ring, random) for _ in self.N] for _ in self.N] for _ in "ab"
        )
        # Over operators, these entries commute neither with each other nor with the scalar.
        self.s = letters[0] + 2 * letters[-1]
        for i in self.N:
            self.a[i][i] += letters[-(i % 2)]
            self.b[i][0] += letters[i % 2 - 1]
        self.a[0][1] += letters[-1]
        self.a[1][0] += letters[0]
        if seed % 2:
            self.a = [[self.a[min(i, j)][max(i, j)] for j in self.N] for i in self.N]
        self.v = vector_over(self.ring, self.b[0])

    def make(self, rows):
        return self.cls(self.ring, len(rows), len(rows[0]), sum(rows, []))

    @property
    def A(self):
        return self.make(self.a)

    @property
    def B(self):
        return self.make(self.b)

    def table(self, entry):
        return [[entry(i, j) for j in self.N] for i in self.N]

    def all(self, holds):
        return all(holds(i, j) for i in self.N for j in self.N)


def times(a, b):
    return [[sum(x * y for x, y in zip(row, column)) for column in zip(*b)] for row in a]


def plus(a, b, sign=1):
    return [[x + sign * y for x, y in zip(*rows)] for rows in zip(a, b)]


def leibniz(a, q=-1):
    """Return the determinant, or for ``q = 1`` the permanent."""
    n = len(a)
    return sum(
        q ** sum(p[i] > p[j] for i, j in combinations(range(n), 2))
        * prod(a[i][p[i]] for i in range(n))
        for p in permutations(range(n))
    )


def minors(a, k, q=-1):
    return [
        leibniz([[a[i][j] for j in J] for i in I], q)
        for I in combinations(range(len(a)), k)
        for J in combinations(range(len(a[0])), k)
    ]


def agree(x, y):
    """Compare nested lists, vectors and matrices, by the differences of their entries."""
    x, y = (rows_of(z) if hasattr(z, "ncols") else z for z in (x, y))
    if isinstance(y, (list, tuple)):
        return len(x) == len(y) and all(map(agree, list(x), y))
    return x is y if isinstance(y, bool) else not x - y


def changed(A, name, *arguments):
    assert getattr(A, name)(*arguments) is None
    return A


def _adjugate(c):
    def cofactor(i, j):
        rest = [[c.a[k][l] for l in c.N if l != i] for k in c.N if k != j]
        return (-1) ** (i + j) * leibniz(rest)

    return c.table(cofactor)


def _charpoly(c):
    def principal(I):
        return leibniz([[c.a[i][j] for j in I] for i in I])

    return [(-1) ** k * sum(map(principal, combinations(c.N, k))) for k in range(c.n, -1, -1)]


def _elementary(c, i, j, entry):
    return c.table(lambda k, l: entry if (k, l) == (i, j) else c.ring(int(k == l)))


def _replacing(c, i, j):
    return c.table(lambda k, l: c.s if (k, l) == (i, j) else c.ring(int(k == l != 0)))


def _skew(c):
    x = [*c.a[0][:2], *c.a[1][:2], *c.b[0][:2]]
    upper = dict(zip(combinations(range(4), 2), x))
    rows = [[upper.get((i, j), 0) - upper.get((j, i), 0) for j in range(4)] for i in range(4)]
    return c.make(rows), x[0] * x[5] - x[1] * x[4] + x[2] * x[3]


#: The name of a method, and the value that it gives next to the value that it should give.
FORMULAS = {
    "__add__": lambda c: (c.A + c.B, plus(c.a, c.b)),
    "__sub__": lambda c: (c.A - c.s, c.table(lambda i, j: c.a[i][j] - c.s * (i == j))),
    "__mul__": lambda c: (c.A * c.B, times(c.a, c.b)),
    "__pow__": lambda c: (c.A**3, times(c.a, times(c.a, c.a))),
    "__abs__": lambda c: (abs(c.A), leibniz(c.a)),
    "scalar * A": lambda c: (c.s * c.A, c.table(lambda i, j: c.s * c.a[i][j])),
    "A * scalar": lambda c: (c.A * c.s, c.table(lambda i, j: c.a[i][j] * c.s)),
    "vector * A": lambda c: (c.v * c.A, times([c.b[0]], c.a)[0]),
    "A * vector": lambda c: (c.A * c.v, sum(times(c.a, [[x] for x in c.b[0]]), [])),
    "add_to_entry": lambda c: (changed(c.A, "add_to_entry", 0, 1, c.s)[0, 1], c.a[0][1] + c.s),
    "adjugate adjoint adjoint_classical": lambda c, name: (getattr(c.A, name)(), _adjugate(c)),
    "anticommutator": lambda c: (c.A.anticommutator(c.B), plus(times(c.a, c.b), times(c.b, c.a))),
    "commutator": lambda c: (c.A.commutator(c.B), plus(times(c.a, c.b), times(c.b, c.a), -1)),
    "apply_map": lambda c: (
        c.A.apply_map(lambda f: f * c.s),
        c.table(lambda i, j: c.a[i][j] * c.s),
    ),
    "apply_morphism": lambda c: (c.A.apply_morphism(c.ring.Hom(c.ring).identity()), c.a),
    "base_extend change_ring": lambda c, name: (getattr(c.A, name)(c.ring), c.a),
    "charpoly characteristic_polynomial": lambda c, name: (
        getattr(c.A, name)("X").list(),
        _charpoly(c),
    ),
    "density": lambda c: (c.A.density() * c.n**2, sum(map(bool, sum(c.a, [])))),
    "det determinant": lambda c, name: (getattr(c.A, name)(), leibniz(c.a)),
    "elementwise_product": lambda c: (
        c.A.elementwise_product(c.B),
        c.table(lambda i, j: c.a[i][j] * c.b[i][j]),
    ),
    "is_alternating is_skew_symmetric": lambda c, name: (getattr(_skew(c)[0], name)(), True),
    "is_diagonal": lambda c: (c.A.is_diagonal(), c.all(lambda i, j: i == j or not c.a[i][j])),
    "is_triangular": lambda c: (c.A.is_triangular(), c.all(lambda i, j: i >= j or not c.a[i][j])),
    "is_symmetric": lambda c: (c.A.is_symmetric(), c.all(lambda i, j: not c.a[i][j] - c.a[j][i])),
    "is_scalar": lambda c: ([(c.A**0 * c.s).is_scalar(), c.A.is_scalar()], [True, False]),
    "is_one": lambda c: ([(c.A**0).is_one(), c.A.is_one()], [True, False]),
    "is_zero": lambda c: ([(c.A - c.A).is_zero(), c.A.is_zero()], [True, False]),
    "eigenvalue_multiplicity": lambda c: (
        c.make([[c.s, c.ring.one()], [c.ring.zero(), c.s]]).eigenvalue_multiplicity(c.s),
        2,
    ),
    "is_idempotent": lambda c: (c.A.is_idempotent(), agree(times(c.a, c.a), c.a)),
    "iterates": lambda c: (
        [c.A.iterates(c.v, 2)[1], c.A.iterates(c.v, 2, rows=False).column(1)],
        [times([c.b[0]], c.a)[0], sum(times(c.a, [[x] for x in c.b[0]]), [])],
    ),
    "linear_combination_of_rows": lambda c: (
        c.A.linear_combination_of_rows(c.b[0]),
        times([c.b[0]], c.a)[0],
    ),
    "linear_combination_of_columns": lambda c: (
        c.A.linear_combination_of_columns(c.b[0]),
        sum(times(c.a, [[x] for x in c.b[0]]), []),
    ),
    "krylov_matrix": lambda c: (c.B[:1].krylov_matrix(c.A)[1], times([c.b[0]], c.a)[0]),
    "minors": lambda c: (c.A.minors(2), minors(c.a, 2)),
    "permanent": lambda c: (c.A.permanent(), leibniz(c.a, 1)),
    "permanental_minor": lambda c: (c.A.permanental_minor(2), sum(minors(c.a, 2, 1))),
    "pfaffian": lambda c: (_skew(c)[0].pfaffian(), _skew(c)[1]),
    "powers": lambda c: (c.A.powers(3)[2], times(c.a, c.a)),
    "prod_of_row_sums": lambda c: (c.A.prod_of_row_sums([0, 1]), prod(r[0] + r[1] for r in c.a)),
    "qdet quantum_determinant": lambda c, name: (getattr(c.A, name)(c.s), leibniz(c.a, -c.s)),
    "rook_vector": lambda c: (c.A.rook_vector()[1:], [sum(minors(c.a, k + 1, 1)) for k in c.N]),
    "tensor_product": lambda c: (
        c.A.tensor_product(c.B),
        [[x * y for x in r for y in s] for r in c.a for s in c.b],
    ),
    "trace": lambda c: (c.A.trace(), sum(c.a[i][i] for i in c.N)),
    "trace_of_product": lambda c: (
        c.A.trace_of_product(c.B),
        sum(times(c.a, c.b)[i][i] for i in c.N),
    ),
    "nonzero_positions": lambda c: (
        c.A.nonzero_positions(),
        [(i, j) for i in c.N for j in c.N if c.a[i][j]],
    ),
    "nonzero_positions_in_row": lambda c: (
        c.A.nonzero_positions_in_row(0),
        [j for j in c.N if c.a[0][j]],
    ),
    "nonzero_positions_in_column": lambda c: (
        c.A.nonzero_positions_in_column(0),
        [i for i in c.N if c.a[i][0]],
    ),
    "zero_pattern_matrix": lambda c: (
        c.A.zero_pattern_matrix(),
        c.table(lambda i, j: int(not c.a[i][j])),
    ),
}

#: An elementary operation in place and on a copy, its indices, and the product that it is.
ELEMENTARY = {
    "rescale_row with_rescaled_row": ([1], lambda c: times(_elementary(c, 1, 1, c.s), c.a)),
    "rescale_col with_rescaled_col": ([1], lambda c: times(c.a, _elementary(c, 1, 1, c.s))),
    "add_multiple_of_row with_added_multiple_of_row": (
        [0, 1],
        lambda c: times(_elementary(c, 0, 1, c.s), c.a),
    ),
    "add_multiple_of_column with_added_multiple_of_column": (
        [0, 1],
        lambda c: times(c.a, _elementary(c, 1, 0, c.s)),
    ),
    "set_row_to_multiple_of_row with_row_set_to_multiple_of_row": (
        [0, 1],
        lambda c: times(_replacing(c, 0, 1), c.a),
    ),
    "set_col_to_multiple_of_col with_col_set_to_multiple_of_col": (
        [0, 1],
        lambda c: times(c.a, _replacing(c, 1, 0)),
    ),
}

#: Methods that only move entries. They must do what they do to a matrix of integer labels.
MOVES = {
    """antitranspose columns dense_columns dense_matrix dense_rows diagonal list rows T transpose
    sparse_columns sparse_rows reverse_rows_and_columns""": lambda B: (),
    "column row": lambda B: (1,),
    "delete_columns delete_rows matrix_from_columns matrix_from_rows": lambda B: ([1],),
    "matrix_from_rows_and_columns": lambda B: ([1], [1, 0]),
    """submatrix swap_columns swap_rows with_swapped_columns
    with_swapped_rows""": lambda B: (0, 1),
    "augment block_sum stack": lambda B: (B,),
    "set_block": lambda B: (0, 1, B[:1, :1]),
    "set_column set_row": lambda B: (1, B[0].list()),
}


def moved(c, name, arguments):
    """Return the result of a method that moves entries, and the result that the labels predict."""
    entries, size = [c.ring.zero(), *sum(c.a + c.b, [])], c.n**2
    labels = (matrix(ZZ, c.n, range(k, k + size)) for k in (1, size + 1))

    def result(A, B):
        value = A.T if name == "T" else getattr(A, name)(*arguments(B))
        return A if value is None else value

    def unlabelled(x):
        return entries[x] if isinstance(x, Integer) else list(map(unlabelled, x))

    return result(c.A, c.B), unlabelled(result(*labels))


def _is_eigen(A, triples, left):
    """Sage's lists are complete here: the samples have eigenvalues in the ring."""
    return sum(m for _, _, m in triples) == A.nrows() and all(
        (v * A if left else A * v) == e * v for e, vectors, _ in triples for v in vectors
    )


def _is_echelon(E):
    leads = [next((j for j, f in enumerate(r) if f), E.ncols() + i) for i, r in enumerate(E)]
    return leads == sorted(set(leads))


def _same_rows(A, E):
    return A.row_module() == type(A)(E).row_module()


#: Methods whose value is not unique, with the identities that define it. ``A`` is triangular.
IDENTITIES = {
    "eigenvectors_left left_eigenvectors": lambda A, r: _is_eigen(A, r, True),
    "eigenvectors_right right_eigenvectors": lambda A, r: _is_eigen(A, r, False),
    "eigenspaces_left left_eigenspaces": lambda A, r: _is_eigen(
        A, [(e, V.basis(), V.rank()) for e, V in r], True
    ),
    "eigenspaces_right right_eigenspaces": lambda A, r: _is_eigen(
        A, [(e, V.basis(), V.rank()) for e, V in r], False
    ),
    "eigenmatrix_left left_eigenmatrix": lambda A, r: r[1] * A == r[0] * r[1] and r[1].det(),
    "eigenmatrix_right right_eigenmatrix": lambda A, r: A * r[1] == r[1] * r[0] and r[1].det(),
    "eigenvalues": lambda A, r: len(r) == 2 and all(e in r for e in A.diagonal()),
    "fcp": lambda A, r: [(f.degree(), k) for f, k in r if f.degree()] == [(1, 1), (1, 1)],
    "jordan_form": lambda A, r: r.is_diagonal() and all(e in r.diagonal() for e in A.diagonal()),
    "decomposition": lambda A, r: len(r) == 2 and all(V.gen(0) * A in V for V, _ in r),
    # In several variables, Sage's default is to eliminate with constant pivots only.
    "echelon_form echelonize": _same_rows,
    "hermite_form": lambda A, r: _same_rows(A, r) and _is_echelon(r),
    "extended_echelon_form": lambda A, r: r[:, 2:] * A == r[:, :2] and r[:, 2:].is_invertible(),
    "smith_form": lambda A, r: (
        r[1] * A * r[2] == r[0] and r[0].is_diagonal() and (r[1] * r[2]).is_invertible()
    ),
    "elementary_divisors": lambda A, r: _same_rows(A[:1, :1] * A[1, 1], [[r[0] * r[1]]]),
}

#: Methods that must give what they give for the plain matrix over the field of fractions.
OVER_FRACTIONS = {
    """C H LU QR additive_order as_sum_of_permutations block_ldlt cholesky conjugate
    conjugate_transpose diagonalization gram_schmidt hadamard_bound hessenberg_form hessenbergize
    indefinite_factorization inverse_positive_definite is_bistochastic is_diagonalizable
    is_hermitian is_normal is_positive_definite is_positive_semidefinite is_semisimple
    is_skew_hermitian is_skew_symmetrizable is_symmetrizable is_unitary jordan_decomposition
    matrix_over_field minimal_polynomial minpoly n norm numerical_approx order pseudoinverse
    rational_form rref singular_values symplectic_form zigzag_form equimodulus is_conetwork_matrix
    is_network_matrix is_strongly_unimodular is_totally_unimodular
    strong_equimodulus""": lambda c: (),
    "cyclic_subspace maxspin": lambda c: (c.v,),
    "is_similar": lambda c: (c.A.plain_matrix().T,),
    "is_k_equimodular is_strongly_k_equimodular": lambda c: (1,),
}

#: Methods that must give what they give for the plain matrix, whose entries or shape they read.
AS_PLAIN = {
    """base_ring column_ambient_module denominator dict dimensions get_bandwidth get_custom_name
    get_subdivisions is_dense is_immutable is_mutable is_sparse is_square lift lift_centered
    monomial_coefficients ncols new_matrix nrows row_ambient_module set_immutable sparse_matrix str
    subdivisions coefficients leading_coefficient leading_item leading_support
    trailing_coefficient trailing_item trailing_support laurent_matrix_reduction""": lambda c: (),
    "find": lambda c: (bool,),
    "subdivide": lambda c: (1, 1),
    "subdivision": lambda c: (0, 0),
    "subdivision_entry": lambda c: (0, 0, 0, 1),
}

#: These are ours. They and what Sage derives from them are tested in ``test_inherited_algebra``.
REPLACED = """
    column_module column_space fitting_ideal image inverse inverse_of_unit is_invertible
    is_nilpotent is_singular is_unimodular is_unit kernel left_kernel left_kernel_matrix
    left_nullity matrix_space nonpivots nullity pivot_rows pivots rank right_kernel
    right_kernel_matrix right_nullity row_module row_space solve_left solve_right subs substitute
"""

#: Not called: they compute nothing with the entries.
BOOKKEEPING = """
    cartesian_product category coefficient dump dumps items leading_monomial leading_term
    map_coefficients map_item map_support map_support_skip_none matrix_window monomials mutate
    on_left_matrix parent permute_columns permute_rows permute_rows_and_columns rename reset_name
    save support_of_term tensor terms to_matrix trailing_monomial trailing_term
    with_permuted_columns with_permuted_rows with_permuted_rows_and_columns length support
    swapped_columns pseudo_order dense_coefficient_list
"""

#: Only their refusal over operators is checked. They are random, or need special arguments or
#: optional parts of Sage.
COMMUTATIVE_ONLY = """
    LLL_gram act_on_polynomial as_bipartite_graph automorphisms_of_rows_and_columns
    decomposition_of_subspace derivative exp integer_kernel is_Z_operator_on is_cross_positive_on
    is_lyapunov_like_on is_permutation_of is_positive_operator_on kernel_on krylov_basis
    krylov_kernel_basis mod multiplicative_order numpy permutation_normal_form plot
    principal_square_root randomize restrict restrict_codomain restrict_domain visualize_structure
    wiedemann
"""

#: Sage has these only over the integers, some fields or univariate polynomials over a field.
SPECIAL = """
    BKZ LLL frobenius frobenius_form gcd height index_in_saturation insert_row
    integer_valued_polynomials_generators is_LLL_reduced is_primitive null_ideal
    p_minimal_polynomials rational_reconstruction saturation basis_completion coefficient_matrix
    column_degrees constant_matrix degree degree_matrix inverse_series_trunc is_constant is_hermite
    is_minimal_approximant_basis is_minimal_kernel_basis is_popov is_reduced is_weak_popov
    leading_matrix leading_positions left_quo_rem minimal_approximant_basis
    minimal_interpolant_basis minimal_kernel_basis minimal_relation_basis popov_form reduce
    reduced_form reverse right_quo_rem row_degrees shift solve_left_series_trunc
    solve_right_series_trunc truncate weak_popov_form doubly_lexical_ordering is_Gamma_free cling
    slice coefficient_bound
"""


def by_name(table):
    """Return the table with an entry for each of the names in a key."""
    return {
        n: value for key, value in table.items() for n in ([key] if "*" in key else key.split())
    }


def plain_over(ring, A):
    return copy(MatrixSpace(ring, *A.dimensions())(A.list()))
