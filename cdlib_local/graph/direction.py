"""Changing a graph's direction, and finding that of a matrix."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from .build import build_graph
from .core import Graph


def with_direction(graph: Graph, directed: bool) -> Graph:
    """The graph with its opposite arcs joined, or with two arcs for each edge."""
    if directed == graph.directed:
        return graph
    sources, targets, weights = graph.sources, graph.targets, graph.weights
    if directed:
        link = sources != targets
        sources, targets = np.append(sources, targets[link]), np.append(targets, sources[link])
        weights = None if weights is None else np.append(weights, weights[link])
    return build_graph(
        graph.nodes,
        sources,
        targets,
        weights,
        directed=directed,
        repeats="lines" if weights is None else "add",
        notes=graph.notes,
    )


def matrix_graph(
    nodes: Iterable[Hashable],
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    *,
    weighted: bool = True,
    directed: bool | None = None,
) -> Graph:
    """The graph of a matrix's entries. A diagonal entry is the weight of a loop."""
    keep = values != 0
    given = values[keep] if weighted else None
    graph = build_graph(nodes, rows[keep], columns[keep], given, directed=True)
    sources, targets, weights = graph.sources, graph.targets, graph.weights
    if weights is not None and (weights == 1).all():
        graph, weights = replace(graph, weights=None), None
    if directed:
        return graph
    transposed = np.lexsort((sources, targets))
    if (
        np.array_equal(sources, targets[transposed])
        and np.array_equal(targets, sources[transposed])
        # Rounding makes a computed similarity matrix slightly asymmetric.
        and (weights is None or np.allclose(weights, weights[transposed], rtol=1e-12, atol=0))
    ):
        upper = sources <= targets
        weights = None if weights is None else weights[upper]
        return Graph(graph.nodes, sources[upper], targets[upper], weights, False, graph.notes)
    if directed is None:
        note = (
            "The matrix is not symmetric, so it was read as directed; directed=False undoes that."
        )
        return replace(graph, notes=(*graph.notes, note))
    return with_direction(graph, False)
