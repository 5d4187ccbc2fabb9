"""The same seeded laws over every kind of ring."""

from random import Random

import pytest
from ring_kinds import KINDS, class_for, random_entry, random_matrix_of, ring_of
from sage.misc.persist import dumps, loads

from sage_rankfact import ObstructionError, TransferMatrix
from sage_rankfact.rings.parsing import generators_of

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.long) for seed in (1, 2, 3))]

pytestmark = pytest.mark.parametrize("seed", SEEDS)
every_ring = pytest.mark.parametrize("kind", KINDS)
rings_with_modules = pytest.mark.parametrize(
    "kind", [kind for kind in KINDS if class_for(kind) is not TransferMatrix]
)


def matrices(kind, seed, *shapes):
    random = Random(f"{kind} {seed}")
    return [random_matrix_of(kind, random, *shape) for shape in shapes]


def frozen(A):
    A = A.__copy__()
    A.set_immutable()
    return A


@every_ring
def test_equal_matrices_compare_and_hash_alike(kind, seed):
    A, B, C = matrices(kind, seed, (2, 2), (2, 2), (2, 2))
    one = A**0
    for left, right in [((A + B) * C, A * C + B * C), (A * (B * C), (A * B) * C), (-A, A - A - A)]:
        assert left == right and not left != right  # noqa: SIM202
        assert hash(frozen(left)) == hash(frozen(right))
        assert left + one != right and not left + one == right  # noqa: SIM201
    assert (one + A - A).is_one() and (A - A).is_zero()


@rings_with_modules
def test_normal_forms_are_canonical(kind, seed):
    A, B, X = matrices(kind, seed, (2, 2), (3, 2), (3, 2))
    A = A.stack(6 * B[:1]) if seed % 2 else 2 * A
    X = X.augment(X[:, :1]) if seed % 2 else X
    rest = A.row_normal_form(B)
    assert str(A.row_normal_form(B + X * A)) == str(rest) == str(A.row_normal_form(rest))
    assert A.lift_left(B - rest) * A == B - rest


@rings_with_modules
def test_equal_elements_of_a_module_compare_and_hash_alike(kind, seed):
    A, B, X = matrices(kind, seed, (1, 2), (2, 2), (1, 1))
    M = (2 * A).presented_module()
    x, y = M(B[:1]), M(B[1:])
    pairs = [(x, M(B[:1] + 2 * X * A)), (M(A), -M(A)), (x + y, y + x), (x - y + y, x)]
    for left, right in pairs:
        assert left == right and hash(left) == hash(right) and not left - right
    assert (x == y) == (not x - y)


@rings_with_modules
def test_planted_lifts_on_both_sides(kind, seed):
    A, X, Y = matrices(kind, seed, (2, 2), (1, 2), (2, 1))
    assert A.lift_left(X * A) * A == X * A
    assert A * A.lift_right(A * Y) == A * Y
    if A.row_normal_form(X):
        with pytest.raises(ObstructionError):
            A.lift_left(X)
    else:
        assert A.lift_left(X) * A == X


@rings_with_modules
def test_planted_syzygies_are_found(kind, seed):
    A, X = matrices(kind, seed, (2, 1), (1, 2))
    planted = X.augment(-(X[:, :1] ** 0))
    N = A.stack(X * A).left_syzygies()
    assert N.base_ring() == ring_of(kind) and not N.row_normal_form(planted)


@every_ring
def test_elementary_operations_are_products(kind, seed):
    (A,) = matrices(kind, seed, (2, 2))
    cls, ring = class_for(kind), ring_of(kind)
    c = random_entry(ring, Random(seed + 1))
    scaling, adding = cls(ring, [[c, 0], [0, 1]]), cls(ring, [[1, c], [0, 1]])
    assert A.with_rescaled_row(0, c) == scaling * A
    assert A.with_rescaled_col(0, c) == A * scaling
    assert A.with_added_multiple_of_row(0, 1, c) == adding * A
    assert A.with_added_multiple_of_column(1, 0, c) == A * adding


@every_ring
def test_substitution_respects_sums_and_products(kind, seed):
    """Parameters and free variables take a number. Any other name is right, or refused."""
    A, B = matrices(kind, seed, (2, 2), (2, 2))
    for name, generator in generators_of(ring_of(kind)).items():
        marked = class_for(kind)(ring_of(kind), [[generator]])
        try:
            value, a, b, c = (M.subs({name: 1}) for M in (marked, A, B, A * B + A))
        except (TypeError, ValueError, ZeroDivisionError) as error:
            assert name in str(error)
            assert not kind.startswith(("one ", "two ", "over a function", "tower"))
        else:
            assert value == 1 and c == a * b + a


@every_ring
def test_save_and_load(kind, seed):
    A, B = matrices(kind, seed, (1, 2), (1, 2))
    copy = loads(dumps(A))
    assert type(copy) is type(A) and copy == A and str(copy) == str(A)
    if class_for(kind) is not TransferMatrix:
        x = A.presented_module()(B)
        assert loads(dumps(x)).lift() == x.lift()
        assert copy.right_syzygies() == A.right_syzygies()
