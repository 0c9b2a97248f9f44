"""Which members of a community are central."""

import numpy as np

from ..graph.core import Graph


def strengths(graph: Graph, labels: np.ndarray | None = None) -> np.ndarray:
    """The positive weight at each node, in and out; with `labels`, that inside its community."""
    weights = np.ones(graph.n_edges) if graph.weights is None else graph.weights.clip(min=0)
    if labels is not None:
        weights = weights * (labels[graph.sources] == labels[graph.targets])
    ends = (graph.sources, graph.targets)
    return np.add(*(np.bincount(end, weights, graph.n_nodes) for end in ends), dtype=float)


def leaders(owners: np.ndarray, scores: np.ndarray, count: int) -> dict[int, list[int]]:
    """For each owner, the positions of its `count` highest scores. The first wins a tie."""
    order = np.lexsort((-scores, owners))
    place = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    found: dict[int, list[int]] = {}
    for owner, at in zip(*np.array([owners[order], order])[:, place < count].tolist(), strict=True):
        found.setdefault(owner, []).append(at)
    return found
