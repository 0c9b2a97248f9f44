"""Large graphs for timing, and a solver's peak memory on them."""

import tracemalloc
from dataclasses import replace
from typing import Any

import numpy as np

from ..graph.build import build_graph
from ..graph.core import Graph
from ..results.partition import Partition
from ..solvers.registry import detect

__all__ = ["shuffled_planted", "traced"]


def shuffled_planted(n_edges: int, *, seed: int = 0) -> Graph:
    """Groups of 50 to 300 nodes, mean degree 20, 30 % of edges between groups, ids in no order."""
    rng = np.random.default_rng(seed)
    n = max(n_edges // 10, 300)
    starts = np.cumsum([0, *rng.integers(50, 301, n // 50)])
    starts = np.append(starts[starts < n], n)
    draws = n_edges + n_edges // 25  # a few are lost as loops and repeats
    tails = rng.integers(n, size=draws)
    group = np.searchsorted(starts, tails, side="right")
    inside = rng.integers(starts[group - 1], starts[group])
    heads = np.where(rng.random(draws) < 0.3, rng.integers(n, size=draws), inside)
    ids, proper = rng.permutation(n), tails != heads
    return build_graph(range(n), ids[tails[proper]], ids[heads[proper]])


def traced(graph: Graph, *, seed: int = 0, solver: str, **options: Any) -> Partition:
    """Run a solver on a fresh copy of the graph, and add `peak_bytes` to the result's params.

    That is the peak of all allocations, used or only reserved, with the graph's edge arrays.
    The time includes building the adjacency.
    """
    detect([(0, 1), (1, 2)], solver, **options)  # loading kernels is not the solver's memory
    tracemalloc.start()
    try:
        fresh = replace(graph, sources=graph.sources.copy(), targets=graph.targets.copy())
        found = detect(fresh, solver, seed=seed, threads=1, **options)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return replace(found, params=found.params | {"peak_bytes": peak})
