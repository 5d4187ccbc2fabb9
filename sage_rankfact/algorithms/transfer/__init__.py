"""Matrices of rational functions in one variable: poles, zeros and realizations."""
