"""The solver that chooses the number of communities by description length."""
