"""Other presentations of a system, its maps, and the parts into which it falls."""
