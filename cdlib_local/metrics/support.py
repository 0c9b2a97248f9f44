"""How much shorter a partition makes the description of a graph."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import as_labels
from .description import (
    IN,
    INNER,
    MODELS,
    NODES,
    OUT,
    SECOND,
    SELF,
    Whole,
    nats_saved,
    rows_by,
    whole_of,
)


def evidence(graph: Any, labels: Any) -> float:
    """The bits that a partition saves in describing the graph, against "no communities".

    Above 0, the communities explain more than it costs to name them, and each bit doubles the
    odds in their favour. At 0 or below, chance and the degrees explain the graph as well. One
    community scores 0.

    Direction and the two kinds of a bipartite graph count. Weights count by their order alone.
    Loops and nodes without edges do not count. A signed graph is refused.
    docs/metrics.md has the formula.

    Parameters
    ----------
    graph, labels
        As in `modularity`.

    Examples
    --------
    >>> import networkx as nx
    >>> evidence(nx.barbell_graph(6, 0), [0] * 6 + [1] * 6) > 0
    True
    """
    graph = as_graph(graph)
    return Links(graph).weigh(as_labels(labels, graph.nodes)).bits


class Verdict(NamedTuple):
    bits: float
    model: str  # the one that saves most
    n_links: int  # how many of the heaviest links it reads
    of_links: int


class Links:
    """The linked pairs of a graph, heaviest first.

    Weights are not counts of edges: read as such, random ones would pass for communities. So the
    graph is read several times without weights: all links, the heaviest 71 %, 50 %, 35 % and so
    on. `cuts` holds those numbers of links.
    """

    def __init__(self, graph: Graph) -> None:
        if graph.signed:
            raise ValueError(
                "The evidence for communities is not defined on a signed graph. Keep its positive "
                "edges with as_graph(graph, signed=False). If they are correlations, beware that "
                "even noise can then show evidence; 'leiden' and 'memetic' take the signs."
            )
        self.n, self.sides = graph.n_nodes, graph.sides
        tails, heads, weights = graph.sources, graph.targets, graph.weights
        kept = tails != heads if weights is None else (tails != heads) & (weights > 0)
        if not kept.all():
            tails, heads = tails[kept], heads[kept]
            weights = None if weights is None else weights[kept]
        forward = None  # the share of each link that runs from its tail to its head
        if graph.directed:
            tails, heads, forward, weights = _paired(self.n, tails, heads, weights)
        elif self.sides is not None:
            forward = 1.0 * self.sides[heads]
        self.cuts = [len(tails)]
        if weights is not None and len(weights):
            order, self.cuts = _heaviest_first(weights, self.n)
            tails, heads = tails[order], heads[order]
            forward = None if forward is None else forward[order]
        self.tails, self.heads, self._forward = tails, heads, forward

    def nodes(self, n_links: int) -> tuple[Whole, np.ndarray]:
        """The graph of the heaviest links, and a row for each node."""
        tails, heads = self.tails[:n_links], self.heads[:n_links]
        degrees = np.bincount(tails, minlength=self.n) + np.bincount(heads, minlength=self.n)
        rows = np.zeros((self.n, 6))
        rows[:, NODES], rows[:, OUT] = degrees > 0, degrees / 2
        if self._forward is not None:
            share = self._forward[:n_links]
            rows[:, OUT] = np.bincount(tails, share, self.n) + np.bincount(heads, 1 - share, self.n)
        rows[:, IN] = degrees - rows[:, OUT]
        rows[:, SELF] = rows[:, OUT] * rows[:, IN]
        if self.sides is not None:
            rows[:, SECOND] = rows[:, NODES] * self.sides
        return whole_of(rows, bipartite=self.sides is not None), rows

    def weigh(self, labels: np.ndarray) -> Verdict:
        if not self.cuts[0]:
            return Verdict(0.0, MODELS[0], 0, 0)
        at_tail = labels[self.tails]
        inside = at_tail == labels[self.heads]
        savings = []
        for n_links in self.cuts:
            whole, nodes = self.nodes(n_links)
            rows = rows_by(nodes, labels)
            rows[:, INNER] = np.bincount(at_tail[:n_links], inside[:n_links], len(rows))
            savings.append(nats_saved(whole, rows))
        # Averaging the odds pays for the choice of a reading and a model.
        most = np.max(savings)
        nats = most + math.log(np.exp(np.array(savings) - most).mean())
        cut, model = divmod(int(np.argmax(savings)), len(MODELS))
        return Verdict(float(nats) / math.log(2), MODELS[model], self.cuts[cut], self.cuts[0])


def _paired(
    n: int, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray | None]:
    """Opposite arcs as one link, since an arc that is answered is no second piece of evidence."""
    keys = np.minimum(tails, heads).astype(np.int64) * n + np.maximum(tails, heads)
    keys, link = np.unique(keys, return_inverse=True)
    forward = np.bincount(link, tails < heads) / np.bincount(link)
    heavier = None
    if weights is not None:
        np.maximum.at(heavier := np.zeros(len(keys)), link, weights)
    return keys // n, keys % n, forward, heavier


def _heaviest_first(weights: np.ndarray, n_nodes: int) -> tuple[np.ndarray, list[int]]:
    """An order of the links, and cuts in it down to about one link for two nodes."""
    steps = np.arange(max(2 * math.log2(2 * len(weights) / n_nodes), 1))
    counts = np.ceil(len(weights) * 0.5 ** (steps / 2)).astype(int)
    thresholds = np.unique(np.sort(weights)[-counts])
    grade = (len(thresholds) - np.searchsorted(thresholds, weights, "right")).astype(np.uint8)
    return np.argsort(grade, kind="stable"), np.bincount(grade).cumsum()[::-1].tolist()
