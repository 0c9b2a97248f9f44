"""The four nature-inspired solvers of Osaba et al. (2018)."""
