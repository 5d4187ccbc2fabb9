"""Random rank problems, and checks of their charts that do not use the package."""

from itertools import product

from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.modules.free_module_element import vector


def columns(D, u):
    """Return A(u)."""
    u = vector(u.list()) if hasattr(u, "list") else vector(u)
    return matrix([Di.change_ring(u.base_ring()) * u for Di in D]).transpose()


def random_matrix(K, m, n, random, density=1.0):
    values = list(K) if K.is_finite() and K.order() < 50 else range(-5, 6)
    entries = [random.choice(values) if random.random() < density else 0 for _ in range(m * n)]
    return matrix(K, m, n, entries)


def powers_of_diagonal(K, m, r):
    return [diagonal_matrix(K, [j**i for j in range(1, m + 1)], sparse=False) for i in range(r)]


def planted(D, rank, n, random):
    """Return (M, u, v) with v of this rank."""
    K, m = D[0].base_ring(), D[0].nrows()
    u = vector(K, [random.randint(1, 9) for _ in range(m)])
    while True:
        v = random_matrix(K, len(D), rank, random) * random_matrix(K, rank, n, random)
        if v.rank() == rank:
            return columns(D, u) * v, u, v


def evaluated(A, u):
    field = u.base_ring()
    entries = [
        field(f.numerator()(*u)) / field(f.denominator()(*u)) if A.base_ring().is_field() else f(*u)
        for f in A.list()
    ]
    return matrix(field, *A.dimensions(), entries)


def charts_at(charts, u):
    return [c for c in charts if c.denominator()(*u) and not any(f(*u) for f in c.equations())]


def assert_charts_right_at(charts, M, D, u, disjoint=True):
    """Each chart through u gives solutions, and one gives all. Return whether u is admissible."""
    A = columns(D, u)
    M = M.change_ring(A.base_ring())
    admissible = A.augment(M).rank() == A.rank()
    through = charts_at(charts, u)
    kernels = [evaluated(c.kernel(), u) for c in through]
    for chart, C in zip(through, kernels):
        assert A * evaluated(chart.particular_solution(), u) == M
        assert not A * C
    assert admissible == any(C.rank() == A.ncols() - A.rank() for C in kernels)
    if disjoint:
        assert len(through) <= (1 if M else 2)
        assert all(C.rank() == C.ncols() for C in kernels)
    return admissible


def all_vectors(K, m):
    return [vector(K, entries) for entries in product(K, repeat=m)]


def is_nonempty(chart):
    """Decide by Sage's own Groebner bases."""
    R = chart.denominator().parent()
    T = R.base_ring()[(*R.variable_names(), "t")]
    generators = [*map(T, chart.equations()), T(chart.denominator()) * T.gens()[-1] - 1]
    return list(T.ideal(generators).groebner_basis("libsingular:std")) != [1]


def bilinear_ideal(M, D):
    (m, n), r = M.dimensions(), len(D)
    R = M.base_ring()[tuple(f"z{k}" for k in range(m + r * n))]
    u, v = vector(R.gens()[:m]), matrix(R, r, n, R.gens()[m:])
    return R.ideal((columns(D, u) * v - M.change_ring(R)).list())
