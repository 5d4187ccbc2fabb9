"""A tour on one screen: the rank problem, then a small result from each other subject."""

from textwrap import indent

import numpy as np

from sage_rankfact import ConstantMatrix, OperatorMatrix, PolynomialMatrix, demodulate


def heading(title):
    print(f"\n{title} ".ljust(80, "-"))


def say(text):
    print(indent(str(text), "  "))


def show(**matrices):
    """Print named matrices side by side."""
    blocks = [
        (f"{name} = " + A.str().replace("\n", "\n" + " " * len(f"{name} = "))).splitlines()
        for name, A in matrices.items()
    ]
    for i in range(max(map(len, blocks))):
        say("   ".join(b[i] if i < len(b) else " " * len(b[0]) for b in blocks).rstrip())


heading("The rank problem: all u and v with M = D1 u v1 + D2 u v2")
M = ConstantMatrix([[2, 1], [6, 0], [4, -1]])
D1, D2 = ConstantMatrix(3, 3, 1), ConstantMatrix([[1, 0, 0], [0, 2, 0], [0, 0, 3]])
show(M=M, D1=D1, D2=D2)
solutions = M.rank_factorizations([D1, D2])
say(f"The solutions form a set of dimension {solutions.dimension()}:")
for chart in solutions.charts():
    say(indent(str(chart), "  "))

heading("Demodulation: a simulated gear of 23 teeth, in noise, with one weak tooth")
position = np.arange(2048) * 23 / 2048
mesh = 2 * np.pi * position
signal = np.where(np.floor(position) == 7, 0.6, 1) * (np.cos(mesh) + np.sin(2 * mesh) / 2)
gear = demodulate(signal + np.random.RandomState(0).standard_normal(2048) / 10, 23)
(tooth,) = gear.damaged_teeth
say(f"The amplitude falls to {gear.amplitude.min():.0%} of its mean at tooth {tooth}.")

heading("Two variables: a basis B of the syzygies of a surface P, and its equation")
P = PolynomialMatrix([["2*s*t", "2*t", "2*s", "s^2 + t^2 + 1"]])
say(f"P = (x, y, z, w) = {P.row(0)}")
show(B=P.mu_basis())
say(f"{P.implicit_equation()} = 0")

heading("Prime factorization: F = G H, where the minors of H are coprime")
F = PolynomialMatrix([["x^2 + y", "x*y + z", "x"], ["x*z + y^2", "2*y*z", "z"]])
G, H = F.minor_prime_factorization()
show(F=F, G=G, H=H)

heading("Quillen-Suslin: a flat output f = T y of a system A y = 0 with a delay")
A = PolynomialMatrix([["d", -1, "-delta"], [0, "d", -1]])
Q, T = A.flat_parametrization()
show(A=A, T=T, Q=Q)
say("The solutions are y = Q f, for any function f.")

heading("Stafford's theorem: two differential operators generate any left ideal")
gradient = OperatorMatrix([["dx"], ["dy"], ["dz"]])
generators = gradient.two_generators()
say(f"{tuple(gradient.list())} and {tuple(generators.list())} generate the same one.")

print("\nThe code is in doc/demo.py. Next: make shell, make notebook or make doc.")
