"""One ring of every kind that the package accepts, and seeded elements of each."""

from functools import cache

from sage_rankfact import (
    ConstantMatrix,
    LocalizedRing,
    OperatorMatrix,
    OreAlgebra,
    PolynomialMatrix,
    TransferMatrix,
    WeylAlgebra,
)
from sage_rankfact._sage_globals import (
    GF,
    QQ,
    ZZ,
    AbelianGroup,
    FreeAlgebra,
    FunctionField,
    LaurentPolynomialRing,
    NumberField,
    PolynomialRing,
    QuadraticField,
    Zmod,
)
from sage_rankfact.rings.parsing import generators_of

LARGE_PRIME = 2**31 - 1


def _localized_integers():
    x = ZZ["x"].gen()
    ring = ZZ["x"].localization((2, x))
    try:
        assert ring(x) ** -1 * ring(x) ** -1
    except TypeError:  # Sage cannot multiply once it has inverted a number
        return ZZ["x"].localization((x + 2, x))
    return ring


def _quotient(R, *relations):
    return R.quotient([R(f) for f in relations], R.variable_names())


def _quantum_plane():
    F = FreeAlgebra(QQ, 2, "x,y")
    x, y = F.gens()
    return OperatorMatrix(F.g_algebra({y * x: 2 * x * y}), 0, 0).base_ring()


def _fractions(K, names):
    return K[names].fraction_field()


def _cubic_order():
    K = NumberField(QQ["t"]("t^3 - 2"), "r")
    return K.order([2 * K.gen(), 2 * K.gen() ** 2])


def _large_finite_field():
    return GF(LARGE_PRIME**2, "i", modulus=GF(LARGE_PRIME)["t"]("t^2 + 1"))


_CONSTANT = {
    "integers": lambda: ZZ,
    "rationals": lambda: QQ,
    "prime field": lambda: GF(7),
    "finite field": lambda: GF(9, "a"),
    "number field": lambda: QuadraticField(-1, "i"),
    "parameters": lambda: _fractions(QQ, "a,b"),
    "residues": lambda: Zmod(12),
    "ring of integers": lambda: QuadraticField(-5, "w").ring_of_integers(),
    "order of a cubic field": _cubic_order,
    "group algebra": lambda: AbelianGroup([4, 2], names="g,h").algebra(GF(5)),
    "group ring": lambda: AbelianGroup([3], names="g").algebra(ZZ),
    "algebra of an infinite group": lambda: AbelianGroup([0, 2], names="g,h").algebra(QQ),
    "localized integers": lambda: ZZ.localization(6),
}

_POLYNOMIAL = {
    "one variable": lambda: QQ["x"],
    "two variables": lambda: QQ["x,y"],
    "lexicographic": lambda: PolynomialRing(GF(5), "x,y", order="lex"),
    "one variable over ZZ": lambda: ZZ["x"],
    "two variables over ZZ": lambda: ZZ["x,y"],
    "over a number field": lambda: QuadraticField(-1, "i")["x,y"],
    "over parameters": lambda: _fractions(QQ, "a")["x,y"],
    "over residues": lambda: Zmod(4)["x,y"],
    "over an order": lambda: QuadraticField(-5, "w").ring_of_integers()["x"],
    "over a large prime field": lambda: GF(LARGE_PRIME)["x,y"],
    "over a large finite field": lambda: _large_finite_field()["x"],
    "over a function field": lambda: FunctionField(QQ, "a")["x,y"],
    "over complex parameters": lambda: _fractions(QuadraticField(-1, "i"), "a")["x,y"],
    "over parameters and a finite field": lambda: _fractions(GF(4, "w"), "a")["x"],
    "over parameters and residues": lambda: _fractions(Zmod(5), "a")["x"],
    "over a tower of parameters": lambda: _fractions(_fractions(QQ, "a"), "b")["x"],
    "tower": lambda: QQ["x"]["y"],
    "circle": lambda: _quotient(QQ["x,y"], "x^2 + y^2 - 1"),
    # No other test may use these relations: Sage confuses quotients that differ only in names.
    "zero divisors": lambda: _quotient(GF(3)["x,y"], "x^2 + x*y"),
    "univariate quotient": lambda: QQ["x"].quotient(QQ["x"]("x^3 - 4*x"), "x"),
    "quotient over ZZ": lambda: _quotient(ZZ["x,y"], 4, "2*x*y"),
    "one Laurent variable": lambda: LaurentPolynomialRing(QQ, "x"),
    "two Laurent variables": lambda: LaurentPolynomialRing(GF(2), "x,y"),
    "Sage's localization": lambda: QQ["x,y"].localization(QQ["x,y"]("x + 1")),
    "Sage's localization over ZZ": _localized_integers,
    "localized over ZZ": lambda: LocalizedRing(_quotient(ZZ["x,y"], 6), "x"),
    "localized": lambda: LocalizedRing(QQ["x,y"], "x"),
}

_OPERATOR = {
    "Weyl": lambda: WeylAlgebra(QQ, "t"),
    "Weyl with a parameter": lambda: WeylAlgebra(_fractions(QQ, "a"), "t"),
    "Weyl modulo a prime": lambda: WeylAlgebra(GF(101), "t"),
    "rational Weyl": lambda: WeylAlgebra(QQ, "t", rational=True),
    "Weyl with functions": lambda: WeylAlgebra(QQ, "t", functions="sin(t), a(t)"),
    "shifts": lambda: OreAlgebra(QQ, "n", shifts={"S": "n"}),
    "quantum plane": _quantum_plane,
}

_TRANSFER = {
    "fractions in one variable": lambda: _fractions(QQ, "s"),
    "fractions in two variables": lambda: _fractions(QQ, "s,z"),
}

_TABLES = {
    ConstantMatrix: _CONSTANT,
    PolynomialMatrix: _POLYNOMIAL,
    OperatorMatrix: _OPERATOR,
    TransferMatrix: _TRANSFER,
}

KINDS = [kind for table in _TABLES.values() for kind in table]


def class_for(kind):
    return next(cls for cls, table in _TABLES.items() if kind in table)


@cache
def ring_of(kind):
    return _TABLES[class_for(kind)][kind]()


def random_entry(ring, random, degree=1):
    """Return a sum of two short words in the generators."""
    letters = list(generators_of(ring).values())
    total = ring.zero()
    for _ in range(2):
        term = ring(random.randint(-3, 3))
        for _ in range(random.randint(0, degree) if letters else 0):
            term *= random.choice(letters)
        total += term
    return total


def random_matrix_of(kind, random, nrows, ncols, degree=1):
    ring = ring_of(kind)
    entries = [random_entry(ring, random, degree) for _ in range(nrows * ncols)]
    return class_for(kind)(ring, nrows, ncols, entries)
