"""Fast local move iterated greedy (Toumi et al., 2024), and its four rivals."""
