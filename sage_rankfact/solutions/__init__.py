"""
What ``rank_factorizations`` returns: sets of solutions and their charts.

These classes read arguments, print and save. The mathematics, and the notation, are in
``algorithms.rank_problem``.
"""
