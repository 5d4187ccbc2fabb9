"""Linear algebra over a ring: division, minors, ranks, and the sizes of answers."""
