"""The default solver: a population search for the highest score."""
