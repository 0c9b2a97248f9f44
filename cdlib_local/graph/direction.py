"""Changing a graph's direction, and finding that of a matrix."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from .build import build_graph, with_edges, without_unit_weights
from .columns import margin_doubts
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
    return build_graph(
        graph.nodes,
        sources,
        targets,
        weights,
        directed=directed,
        signed=graph.signed,
        repeats="lines" if weights is None else "add",
        notes=graph.notes,
    )


def matrix_graph(
    nodes: Sequence[Hashable],
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    *,
    weighted: bool = True,
    directed: bool | None = None,
    signed: bool = False,
    typed: bool = False,
) -> Graph:
    """The graph of a matrix's entries. A diagonal entry is a loop, unless the graph is signed.

    NaN is no edge. Where there is some, or the matrix was `typed` into a table, one triangle may
    stand for both.
    """
    keep, notes = values != 0, margin_doubts(nodes, values, rows, columns)
    if signed and (diagonal := keep & (rows == columns)).any():
        keep &= ~diagonal
        notes.append(DIAGONAL_NOTE)
    if (empty := keep & (values != values)).any():
        keep &= ~empty
        notes.append(f"{empty.sum():,} cells hold no number, and are no edges.")
    if directed is None and (typed or empty.any()):
        if (rows < columns)[keep].any() != (rows > columns)[keep].any():
            directed = False
            notes.append(
                "Only one triangle of the matrix is filled, so it was read as undirected; "
                "directed= settles it."
            )
    given = values[keep] if weighted else None
    graph = build_graph(
        nodes, rows[keep], columns[keep], given, directed=True, signed=signed, notes=notes
    )
    graph = without_unit_weights(graph)
    if directed:
        return graph
    if _is_symmetric(graph, 4e-3 if values.dtype == np.float16 else 0):
        return replace(with_edges(graph, graph.sources <= graph.targets), directed=False)
    if directed is None:
        note = (
            "The matrix is not symmetric, so it was read as directed; directed=False undoes that."
        )
        return replace(graph, notes=(*graph.notes, note))
    return with_direction(graph, False)


def _is_symmetric(graph: Graph, tolerance: float) -> bool:
    """Rounding makes a computed matrix slightly asymmetric, so its precision is allowed for."""
    sources, targets, weights = graph.sources, graph.targets, graph.weights
    transposed = np.lexsort((sources, targets))
    same = np.array_equal(sources, targets[transposed])
    same = same and np.array_equal(targets, sources[transposed])
    if weights is None or (same and np.allclose(weights, weights[transposed], rtol=1e-12, atol=0)):
        return same
    some = weights[:: len(weights) // 100 + 1].tolist()
    if not (graph.signed or (weights % 1).any()):
        return False  # counts are exact
    # Single precision, in memory or written out, has nine digits at most.
    single = all(abs(x) < 1e38 and x in (float(np.float32(x)), float(f"{x:.8e}")) for x in some)
    tolerance = max(tolerance, 1e-5 if single or graph.signed else 1e-12)
    # An entry near 0 has the absolute error of the others, and may be 0 on one side alone.
    n, scale = np.int64(graph.n_nodes), np.abs(weights)
    keys, mirrors = sources * n + targets, targets * n + sources
    at = np.searchsorted(keys, mirrors).clip(max=len(keys) - 1)
    opposite = np.where(keys[at] == mirrors, weights[at], 0)
    return bool((np.abs(weights - opposite) <= tolerance * (scale + np.median(scale))).all())
