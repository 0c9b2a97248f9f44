"""One folder for each paper: its solver, its rivals and their kernels."""
