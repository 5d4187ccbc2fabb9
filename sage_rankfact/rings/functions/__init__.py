"""Fields of functions such as ``sin(t)``, ``exp(-t)`` and ``a(t)``, as coefficients of operators."""
