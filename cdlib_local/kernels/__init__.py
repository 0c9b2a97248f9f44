"""Jitted pieces that solvers share. They see arrays only, and are not public."""
