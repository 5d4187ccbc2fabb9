r"""
Linear systems from the literature, each written from its equations.

A system with constant coefficients is a :class:`PolynomialMatrix` over its
operators; ``d`` is `d/dt` and ``delta`` a delay. Physical constants are parameters.

EXAMPLES::

    sage: from sage_rankfact import examples
    sage: examples.two_pendula().report().verdict
    'free'
"""

from .control import (
    delayed_integrator,
    flat_delay_system,
    flexible_rod,
    neutral_delay_system,
    singular_at_the_origin,
    string_with_mass,
    time_varying_pair,
    two_pendula,
    water_tank,
    wind_tunnel,
)
from .physics import (
    cauchy_riemann,
    contact_transformations,
    curl,
    dirac,
    divergence,
    gradient,
    linearized_einstein,
    maxwell,
    stokes,
    twisted_divergence,
)

__all__ = [
    "cauchy_riemann",
    "contact_transformations",
    "curl",
    "delayed_integrator",
    "dirac",
    "divergence",
    "flat_delay_system",
    "flexible_rod",
    "gradient",
    "linearized_einstein",
    "maxwell",
    "neutral_delay_system",
    "singular_at_the_origin",
    "stokes",
    "string_with_mass",
    "time_varying_pair",
    "twisted_divergence",
    "two_pendula",
    "water_tank",
    "wind_tunnel",
]
