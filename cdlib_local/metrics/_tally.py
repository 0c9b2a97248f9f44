"""The weight inside and around each community, from which every quality measure follows."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import as_labels
from ..kernels.jit import kernel
from ..results.consensus import Consensus


class Tally(NamedTuple):
    """One entry per community. Weights are in units of `scale`, so that no sum overflows."""

    size: np.ndarray
    internal: np.ndarray
    leaving: np.ndarray
    entering: np.ndarray
    covered: float  # the weight of the edges that are inside some community
    total: float
    scale: float

    @property
    def cut(self) -> np.ndarray:
        return self.leaving + self.entering


def layers(graph: Graph) -> list[tuple[int, Graph]]:
    """Plain graphs, each with a sign, whose modularities add up to that of this graph.

    A signed graph is its positive edges minus its negative ones. Barber's Q is the directed Q with
    every edge pointing from the first kind to the second; those edges are left unsorted.
    """
    if graph.sides is not None:
        turned = graph.sides[graph.sources]
        sources = np.where(turned, graph.targets, graph.sources)
        targets = np.where(turned, graph.sources, graph.targets)
        return [(1, Graph(graph.nodes, sources, targets, graph.weights, True))]
    if graph.signed and graph.weights is not None:
        return [
            (sign, replace(graph, weights=(sign * graph.weights).clip(min=0), signed=False))
            for sign in (1, -1)
        ]
    return [(1, graph)]


def tally(graph: Any, labels: Any) -> Tally:
    graph = as_graph(graph)
    labels = as_labels(labels, graph.nodes)
    weights, scale = _scaled_weights(graph)
    size = np.bincount(labels)
    internal, leaving, entering = sums = np.zeros((3, len(size)))
    _add_edges(graph.sources, graph.targets, weights, labels.astype(np.uint32), sums)
    covered = float(internal.sum())
    return Tally(size, internal, leaving, entering, covered, covered + float(leaving.sum()), scale)


def tally_circles(graph: Any, circles: Any) -> Tally:
    """Like `tally`, for groups that may overlap and leave nodes out."""
    graph = as_graph(graph)
    member = membership(as_circles(circles), graph.nodes)
    weights, scale = _scaled_weights(graph)
    weights = weights if graph.weighted else np.ones(graph.n_edges)
    at_source, at_target = member[graph.sources], member[graph.targets]
    inside = at_source.multiply(at_target)
    leaving, entering = weights @ (at_source - inside), weights @ (at_target - inside)
    covered = float(weights[inside.sum(axis=1) > 0].sum())
    size, total = member.sum(axis=0), float(weights.sum())
    return Tally(size, weights @ inside, leaving, entering, covered, total, scale)


def as_circles(circles: Any) -> list[list[Hashable]]:
    """The groups that are not empty, from a list of groups or a Partition."""
    circles = circles.partition if isinstance(circles, Consensus) else circles
    groups = getattr(circles, "communities", circles)
    if isinstance(groups, Iterable) and not hasattr(groups, "keys"):
        groups = list(groups)
        if all(isinstance(g, Iterable) and not isinstance(g, str | bytes) for g in groups):
            return [members for group in groups if (members := list(dict.fromkeys(group)))]
    raise TypeError("Give overlapping communities as a list of groups of nodes, or a Partition.")


def membership(circles: list[list[Hashable]], nodes: Iterable[Hashable]) -> Any:
    """A sparse matrix of nodes by circles."""
    from scipy import sparse

    position = {node: i for i, node in enumerate(dict.fromkeys(nodes))}
    try:
        rows = np.array([position[node] for circle in circles for node in circle], np.int64)
    except KeyError as error:
        raise ValueError(
            f"A group holds {error.args[0]!r}, which is not among the nodes; take it out."
        ) from None
    columns = np.repeat(np.arange(len(circles)), [len(circle) for circle in circles] or 0)
    return sparse.csr_array((np.ones_like(rows), (rows, columns)), (len(position), len(circles)))


def _scaled_weights(graph: Graph) -> tuple[np.ndarray, float]:
    """The weights over a power of two near the largest, which is exact; none if unweighted."""
    if graph.weights is None:
        return np.empty(0), 1.0
    if graph.signed and (graph.weights < 0).any():
        raise ValueError(
            "This measure is not defined for negative weights. Use modularity or cpm, or score "
            "the positive edges alone with as_graph(graph, signed=False)."
        )
    scale = float(np.ldexp(1.0, np.frexp(graph.weights.max(initial=0.0))[1] - 1))
    return graph.weights / scale, scale


@kernel
def _add_edges(
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    labels: np.ndarray,
    sums: np.ndarray,
) -> None:
    for e in range(len(sources)):
        tail, head = labels[sources[e]], labels[targets[e]]
        weight = weights[e] if len(weights) else 1.0
        if tail == head:
            sums[0, tail] += weight
        else:
            sums[1, tail] += weight
            sums[2, head] += weight
