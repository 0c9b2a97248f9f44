"""Leiden on all threads, for large networks. The result is the same on any number of them."""
