"""Linear algebra over rings, on plain matrices."""
