"""Multi-objective basic VNS (Pérez-Peló et al., 2021), and its rival, an evolutionary search."""
