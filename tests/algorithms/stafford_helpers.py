"""Checks by whole Groebner bases, which the search for multipliers does not use."""

from sage_rankfact import OperatorMatrix


def degree(*matrices):
    return max(f.degree() for A in matrices for f in A.list())


def spans(A, B):
    return not A.row_normal_form(B)


def same_rows(A, B):
    return spans(A, B) and spans(B, A)


def assert_isomorphic(A, B, X, U):
    """``X`` maps the module of ``B`` to that of ``A``, and ``U`` is its inverse."""
    assert spans(A, B * X) and spans(B, A * U)
    assert spans(A, U * X - 1) and spans(B, X * U - 1)


def assert_splits(A, splitting):
    rank, C, ideal, X, U = splitting
    assert_isomorphic(A, C.new_matrix(ncols=rank).augment(C), X, U)
    module = A.presented_module()
    assert rank + C.presented_module().rank() == module.rank() <= rank + 1
    assert (ideal is not None) == module.is_torsion_free()
    if ideal is not None:
        assert ideal.nrows() <= 2 and same_rows(ideal.left_syzygies(), C)


def assert_quotient(A, quotient):
    I, J, X, U = quotient
    assert spans(I, J) and I.left_syzygies().presented_module().is_projective()
    assert_isomorphic(A, I.stack(J).left_syzygies()[:, : I.nrows()], X, U)


def assert_flat(A, Q, T):
    assert not A * Q and (T * Q).is_one() and spans(A, Q * T - 1)


def random_operator(W, random, degree, terms):
    f = W.zero()
    for _ in range(terms):
        term = W(random.choice([1, -1, 2, 3]))
        for _ in range(random.randint(0, degree)):
            term *= random.choice(W.gens())
        f += term
    return f


def random_matrix(W, random, nrows, ncols, degree=1, terms=2):
    entries = [random_operator(W, random, degree, terms) for _ in range(nrows * ncols)]
    return OperatorMatrix(W, nrows, ncols, entries)
