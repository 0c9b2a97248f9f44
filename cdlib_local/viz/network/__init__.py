"""Drawings of a network: where its nodes go, how they look, and what is written on them."""
