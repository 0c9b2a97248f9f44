"""Changing a graph's direction, and finding that of a matrix."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from .build import build_graph
from .core import Graph

DIAGONAL_NOTE = "The matrix's diagonal was dropped: a node's correlation with itself is no edge."


def with_direction(graph: Graph, directed: bool) -> Graph:
    """The graph with its opposite arcs joined, or with two arcs for each edge."""
    if directed == graph.directed:
        return graph
    if graph.bipartite:
        raise ValueError(
            "A bipartite graph cannot be directed. Pass bipartite=False to forget the two kinds."
        )
    sources, targets, weights = graph.sources, graph.targets, graph.weights
    if directed:
        link = sources != targets
        sources, targets = np.append(sources, targets[link]), np.append(targets, sources[link])
        weights = None if weights is None else np.append(weights, weights[link])
    turned = build_graph(
        graph.nodes,
        sources,
        targets,
        weights,
        directed=directed,
        signed=graph.signed,
        repeats="lines" if weights is None else "add",
        notes=graph.notes,
    )
    return replace(turned, nodes=graph.nodes)  # with their data


def matrix_graph(
    nodes: Iterable[Hashable],
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    *,
    weighted: bool = True,
    directed: bool | None = None,
    signed: bool = False,
) -> Graph:
    """The graph of a matrix's entries. A diagonal entry is a loop, unless the graph is signed."""
    keep, notes = values != 0, []
    if signed and (diagonal := keep & (rows == columns)).any():
        keep &= ~diagonal
        notes.append(DIAGONAL_NOTE)
    given = values[keep] if weighted else None
    graph = build_graph(
        nodes, rows[keep], columns[keep], given, directed=True, signed=signed, notes=notes
    )
    sources, targets, weights = graph.sources, graph.targets, graph.weights
    if weights is not None and not signed and (weights == 1).all():
        graph, weights = replace(graph, weights=None), None
    if directed:
        return graph
    if _is_symmetric(graph):
        upper = sources <= targets
        weights = None if weights is None else weights[upper]
        return replace(
            graph, sources=sources[upper], targets=targets[upper], weights=weights, directed=False
        )
    if directed is None:
        note = (
            "The matrix is not symmetric, so it was read as directed; directed=False undoes that."
        )
        return replace(graph, notes=(*graph.notes, note))
    return with_direction(graph, False)


def _is_symmetric(graph: Graph) -> bool:
    """Rounding makes a computed similarity matrix slightly asymmetric, so that is allowed for."""
    sources, targets, weights = graph.sources, graph.targets, graph.weights
    if graph.signed and weights is not None and graph.n_edges:
        from scipy import sparse

        # Correlations may be float32, and one near 0 has the absolute error of the others.
        arcs = sparse.csr_array((weights, (sources, targets)), (graph.n_nodes,) * 2)
        excess = abs(arcs - arcs.T) - 1e-5 * abs(arcs)
        return bool(excess.max() <= 1e-5 * np.median(np.abs(weights)))
    transposed = np.lexsort((sources, targets))
    return (
        np.array_equal(sources, targets[transposed])
        and np.array_equal(targets, sources[transposed])
        and (weights is None or np.allclose(weights, weights[transposed], rtol=1e-12, atol=0))
    )
