"""Names that go into the field of constants."""

import pytest
from ring_kinds import KINDS, ring_of

from sage_rankfact import LocalizedRing, WeylAlgebra
from sage_rankfact._sage_globals import GF, QQ, ZZ, Zmod
from sage_rankfact.rings.layers import constants_of, names_of, numbers_of
from sage_rankfact.rings.parameters import with_parameters
from sage_rankfact.rings.parsing import generators_of

QA = QQ["a"].fraction_field()


@pytest.mark.parametrize("kind", KINDS)
def test_every_ring_takes_parameters(kind):
    ring = ring_of(kind)
    assert with_parameters(ring, "") is ring
    try:
        larger = with_parameters(ring, "k, m")
    except (TypeError, ValueError):
        assert not numbers_of(ring).is_field()  # torsion does not survive in a field
        return
    assert sorted(names_of(larger)) == sorted([*names_of(ring), "k", "m"])
    assert names_of(constants_of(larger))[-2:] == ["k", "m"]
    assert generators_of(larger)["k"].is_unit()
    assert with_parameters(larger, "m") is larger


def test_variables_become_parameters():
    R = ZZ["s,a"]
    assert with_parameters(R, "a") is QA["s"]
    assert with_parameters(QQ["a"]["s"], ["a"]) is QA["s"]
    assert with_parameters(R, R.gens()) is QQ["s,a"].fraction_field()
    assert with_parameters(LocalizedRing(R, "s - a"), "a") is LocalizedRing(QA["s"], "s - a")
    assert with_parameters(QQ["s,a"].quotient("s^2 - a"), "a").gen() ** 2 == QA.gen()


@pytest.mark.parametrize(
    ("ring", "names", "message"),
    [
        (WeylAlgebra(QQ, "t"), "t", "t is a generator"),
        (GF(9, "a")["x"], "a", "a is a number"),
        (Zmod(6)["x"], "a", "zero divisors"),
        (QQ["x"], "a, a", "named twice"),
        (QQ["x"], "a+b", "cannot be the name"),
    ],
)
def test_names_that_cannot_be_parameters(ring, names, message):
    with pytest.raises((TypeError, ValueError), match=message):
        with_parameters(ring, names)
