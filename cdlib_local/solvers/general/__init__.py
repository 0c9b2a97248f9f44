"""Solvers for everyday use: Leiden and Louvain, and the memetic search."""
