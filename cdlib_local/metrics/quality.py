"""How well a partition fits a graph."""

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ..graph.convert import as_graph
from ..graph.labels import as_labels
from ._tally import Tally, layers, tally, tally_circles

if TYPE_CHECKING:
    import pandas as pd


def modularity(graph: Any, labels: Any, resolution: float = 1.0) -> float:
    """Newman's Q, in the form that fits the graph: directed, bipartite or signed.

    With m the total weight, Q sums over the communities::

        internal / m − resolution · (degree / 2m)²         if undirected,
        internal / m − resolution · out · in / m²          if directed (Leicht and Newman),
        internal / m − resolution · first · second / m²    if bipartite (Barber),

    where first and second are the degree sums of the two kinds of node. A signed graph scores
    (m⁺ · Q⁺ − m⁻ · Q⁻) / (m⁺ + m⁻), from its positive edges alone and its negative edges alone
    (Gómez, Jensen and Arenas, 2009).

    A loop adds twice its weight to the degree. A graph without edges scores 0.

    Parameters
    ----------
    graph
        Whatever `as_graph` takes. Its weights and direction count.
    labels
        A Partition, labels in the order of the nodes, a mapping from node to label, or groups; or
        the name of a node attribute, which scores the subgraph of the nodes that have it.
    resolution
        Above 1 favours smaller communities, below 1 larger ones.

    Examples
    --------
    >>> triangles = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
    >>> round(14 * modularity(triangles, [0, 0, 0, 1, 1, 1]), 9)
    5.0
    """
    resolution, graph = _checked(resolution), as_graph(graph)
    labels = as_labels(labels, graph.nodes) if graph.signed else labels  # it is read twice
    parts = [(sign, layer.directed, tally(layer, labels)) for sign, layer in layers(graph)]
    parts = [part for part in parts if part[2].total]
    unit = max((sums.scale for *_, sums in parts), default=1.0)
    score = total = 0.0
    for sign, directed, sums in parts:
        outward, inward = sums.internal + sums.leaving, sums.internal + sums.entering
        if not directed:
            outward = inward = (outward + inward) / 2
        expected = float((outward * inward).sum()) / sums.total
        score += sign * (sums.covered - resolution * expected) * (sums.scale / unit)
        total += sums.total * (sums.scale / unit)
    return score / total if total else 0.0


def cpm(graph: Any, labels: Any, resolution: float) -> float:
    """The constant Potts model's score: Σ internal − resolution · pairs over the communities.

    A community of n nodes has n(n − 1) / 2 pairs, n(n − 1) if the graph is directed, and the
    product of the numbers of its two kinds if it is bipartite. A loop counts once, and a negative
    weight counts against its community. The score is in units of weight, and so is `resolution`:
    it is the weight per pair that a community must exceed to be worth having. On an undirected
    graph, leidenalg reports twice this score.

    Examples
    --------
    >>> cpm([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)], [0, 0, 0, 1, 1, 1], 0.5)
    3.0
    """
    resolution, graph = _checked(resolution), as_graph(graph)
    labels = as_labels(labels, graph.nodes)
    inside = labels[graph.sources] == labels[graph.targets]
    internal = inside.sum() if graph.weights is None else graph.weights[inside].sum()
    sizes = np.bincount(labels)
    if graph.sides is None:
        pairs = sizes @ (sizes - 1) / (1 if graph.directed else 2)
    else:
        second = np.bincount(labels[graph.sides], minlength=len(sizes))
        pairs = (sizes - second) @ second
    return float(internal - resolution * pairs)


def _checked(resolution: float) -> float:
    if not (isinstance(resolution, Real) and 0 <= resolution < math.inf):
        raise ValueError(f"resolution must be a number of at least 0, not {resolution!r}.")
    return float(resolution)


def coverage(graph: Any, labels: Any, *, overlapping: bool = False) -> float:
    """The share of the edge weight that lies inside communities; 0 without edges.

    With `overlapping=True`, `labels` are groups that may overlap and leave nodes out. An edge
    counts once if some group holds both of its ends.
    """
    sums = _sums(graph, labels, overlapping)
    return sums.covered / sums.total if sums.total else 0.0


def conductance(graph: Any, labels: Any, *, overlapping: bool = False) -> float:
    """The mean over communities of cut / min(volume, volume of the rest). Lower is better.

    A volume is a sum of degrees, and direction is ignored. A community without cut edges
    scores 0. With `overlapping=True`, `labels` are groups that may overlap and leave nodes out,
    and each is scored against the rest of the graph. The mean of no groups is NaN.
    """
    return _mean(_by_volume(_sums(graph, labels, overlapping)))


def edge_conductance(graph: Any, labels: Any, *, overlapping: bool = False) -> float:
    """The conductance of the MSIG and GRASP papers, which counts edges in place of degrees.

    It is the mean over communities of cut / min(edges touching it, edges not touching it), with
    edges counted by weight and direction ignored. Lower is better. A community without cut edges
    scores 0. One that touches most edges can score above 1, and one that has cut edges and
    touches all, where the formula divides by 0, scores 1. `overlapping` is as in `conductance`.
    """
    return _mean(_by_edges(_sums(graph, labels, overlapping)))


def community_scores(graph: Any, labels: Any, *, overlapping: bool = False) -> "pd.DataFrame":
    """A row for each community: `size`, `internal` and `cut` weight, and both conductances.

    A Partition keeps its numbers; other labels are numbered by their first node. With
    `overlapping=True` they keep their order, without the empty ones.
    """
    import pandas as pd

    sums = _sums(graph, labels, overlapping)
    columns = {
        "size": sums.size,
        "internal": sums.internal * sums.scale,
        "cut": sums.cut * sums.scale,
        "conductance": _by_volume(sums),
        "edge_conductance": _by_edges(sums),
    }
    return pd.DataFrame(columns).rename_axis("community")


def disconnected_communities(graph: Any, labels: Any) -> int:
    """How many communities fall into several pieces.

    Direction is ignored, and an edge of weight 0 or less links nothing.
    """
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    graph = as_graph(graph)
    labels = as_labels(labels, graph.nodes)
    inside = labels[graph.sources] == labels[graph.targets]
    if graph.weights is not None:
        inside &= graph.weights > 0
    ends = (graph.sources[inside], graph.targets[inside])
    links = sparse.csr_array((np.ones(len(ends[0])), ends), (graph.n_nodes, graph.n_nodes))
    _, pieces = connected_components(links, directed=False)
    first_nodes = np.unique(pieces, return_index=True)[1]
    return int((np.bincount(labels[first_nodes]) > 1).sum())


def _sums(graph: Any, labels: Any, overlapping: bool) -> Tally:
    return tally_circles(graph, labels) if overlapping else tally(graph, labels)


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if len(values) else math.nan


def _untouched(sums: Tally) -> np.ndarray:
    """The weight of the edges with no end in each community."""
    rest = sums.total - sums.internal - sums.cut
    return np.where(rest > 1e-12 * sums.total, rest, 0.0)  # what is left of 0 after rounding


def _by_volume(sums: Tally) -> np.ndarray:
    return _cut_over(sums, 2 * np.minimum(sums.internal, _untouched(sums)) + sums.cut)


def _by_edges(sums: Tally) -> np.ndarray:
    return _cut_over(sums, np.minimum(sums.internal + sums.cut, _untouched(sums)))


def _cut_over(sums: Tally, denominator: np.ndarray) -> np.ndarray:
    return np.divide(sums.cut, denominator, out=(sums.cut > 0) * 1.0, where=denominator > 0)
