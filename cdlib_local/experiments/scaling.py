"""Graphs of several kinds for timing, and a solver's peak memory on them."""

import random
import tracemalloc
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from scipy import spatial
from scipy.sparse import coo_array, csgraph

from .. import datasets
from ..graph.build import build_graph
from ..graph.core import Graph
from ..results.partition import Partition
from ..solvers.registry import detect

__all__ = ["coauthors", "geometric", "plain", "power_grid", "shuffled_planted", "traced"]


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


def geometric(n_nodes: int, *, seed: int = 0) -> Graph:
    """Random points in a square, each linked to the 8 or so within a fixed distance."""
    points = np.random.default_rng(seed).random((n_nodes, 2))
    pairs = spatial.KDTree(points).query_pairs(np.sqrt(8 / np.pi / n_nodes), output_type="ndarray")
    return build_graph(range(n_nodes), *pairs.T)


def power_grid(n_nodes: int, *, seed: int = 0) -> Graph:
    """A random tree of short lines between points in a square, and some more such lines."""
    rng = np.random.default_rng(seed)
    points = rng.random((n_nodes, 2))
    triangles = spatial.Delaunay(points).simplices
    lines = build_graph(range(n_nodes), triangles.ravel(), np.roll(triangles, 1, axis=1).ravel())
    ends = np.array([lines.sources, lines.targets], np.int32)
    costs = np.linalg.norm(np.subtract(*points[ends]), axis=1) * rng.random(lines.n_edges)
    tree = csgraph.minimum_spanning_tree(coo_array((costs, tuple(ends)), (n_nodes, n_nodes)))
    spare = ends[:, rng.random(lines.n_edges) < 1 / 6]
    return build_graph(range(n_nodes), *np.hstack([tree.nonzero(), spare]))


def coauthors(n_papers: int, *, seed: int = 0) -> Graph:
    """A clique for each paper. An author is new, an earlier partner of the first, or anybody."""
    rng = random.Random(seed)
    partners: list[list[int]] = [[0]]
    authorships, edges = [0], list[tuple[int, int]]()
    for _ in range(n_papers):
        team = [rng.choice(authorships)] * (rng.random() > 0.06)
        for _ in range(min(int(2 * rng.paretovariate(2.2)) - len(team), 40)):
            if (kind := rng.random()) < 0.3 or not team:
                team.append(len(partners))
                partners.append(team[-1:])
            else:
                team.append(rng.choice(partners[team[0]] if kind < 0.92 else authorships))
        authorships += (team := list(dict.fromkeys(team)))
        for author in team:
            partners[author] += (other for other in team if other != author)
        edges += combinations(team, 2)
    return build_graph(range(len(partners)), *np.array(edges).T)


def plain(graph: Graph | str) -> Graph:
    """A graph or data set without weights, direction, loops or kinds, as the peers take it."""
    graph = datasets.load(graph).graph if isinstance(graph, str) else graph
    proper = graph.sources != graph.targets
    return build_graph(graph.nodes, graph.sources[proper], graph.targets[proper])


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
