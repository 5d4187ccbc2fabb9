"""Other presentations of a system, and its free summands."""
