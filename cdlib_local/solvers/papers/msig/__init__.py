"""Multi-start iterated greedy (Sánchez-Oro and Duarte, 2018), and its rival, an ant colony."""
