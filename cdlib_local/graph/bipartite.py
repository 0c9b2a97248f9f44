"""Graphs with two kinds of node: from a table, from two columns, or from a graph."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .build import build_graph, without_unit_weights
from .columns import margin_doubts
from .core import Graph
from .nodes import data_of

KIND_NAMES = ("bipartite", "type")  # the node attributes of networkx and of igraph
_AS_PAIRS = "Or give the edges as (first kind, second kind) pairs."


def table_graph(
    ids: tuple[Sequence[Hashable], Sequence[Hashable]],
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    *,
    weighted: bool = True,
    names: Sequence[Any] = (None, None),
) -> Graph:
    """The graph between a table's rows and its columns, which have these `ids` and `names`."""
    for labels in ids:
        if len(set(labels)) < len(labels):
            twice = next(label for i, label in enumerate(labels) if label in labels[:i])
            raise ValueError(f"The label {twice!r} occurs twice on one side. Rename or merge them.")
    values = np.where(values == values, values, 0)  # an empty cell is no edge
    notes = margin_doubts(ids[0], values, rows) + margin_doubts(ids[1], values, columns)
    keep = values != 0
    weights = values[keep] if weighted else None
    kinds = _kinds(names, ("row", "column"))
    graph = _between(ids, rows[keep], columns[keep], weights, kinds, tuple(dict.fromkeys(notes)))
    return without_unit_weights(graph)


def split_ends(arcs: Graph, names: Sequence[Any] = (None, None)) -> Graph:
    """The graph between the sources and the targets of a directed one, read from two columns."""
    (firsts, rows), (seconds, columns) = (
        np.unique(end, return_inverse=True) for end in (arcs.sources, arcs.targets)
    )
    ids = [arcs.nodes[i] for i in firsts.tolist()], [arcs.nodes[i] for i in seconds.tolist()]
    kinds = _kinds(names, ("source", "target"))
    return _between(ids, rows, columns, arcs.weights, kinds, arcs.notes)


def _kinds(names: Sequence[Any], defaults: tuple[str, str]) -> tuple[str, str]:
    first, second = (
        name if name and isinstance(name, str) else default
        for name, default in zip(names, defaults, strict=True)
    )
    return defaults if first == second else (first, second)


def _between(
    ids: tuple[Sequence[Hashable], Sequence[Hashable]],
    rows: np.ndarray,
    columns: np.ndarray,
    weights: np.ndarray | None,
    kinds: tuple[str, str],
    notes: tuple[str, ...],
) -> Graph:
    nodes, seconds = [*ids[0], *ids[1]], set(ids[1])
    if shared := [node for node in ids[0] if node in seconds]:
        nodes = [(kind, node) for kind, side in zip(kinds, ids, strict=True) for node in side]
        notes += (
            f"Both kinds of node use the id {shared[0]!r}, so every id became a pair (kind, id): "
            f"{(kinds[0], shared[0])!r} is not {(kinds[1], shared[0])!r}.",
        )
    graph = build_graph(nodes, rows, columns.astype(np.int64) + len(ids[0]), weights, notes=notes)
    return replace(graph, sides=np.arange(len(nodes)) >= len(ids[0]))


def with_sides(graph: Graph, attributes: Sequence[str] = ()) -> Graph:
    """The graph as a bipartite one. One of the `attributes` tells the kinds, or else the edges."""
    if graph.directed:
        raise ValueError(
            "A bipartite graph cannot be directed. Pass directed=False to join opposite arcs."
        )
    data = data_of(graph.nodes)
    marks = next((data[name] for name in attributes if name in data), None)
    sides = _marked_sides(graph, marks) if marks else _two_colours(graph)
    for at in np.flatnonzero(sides[graph.sources] == sides[graph.targets])[:1]:
        edge = (graph.nodes[graph.sources[at]], graph.nodes[graph.targets[at]])
        why = "" if marks else ", as it closes a cycle of odd length"
        raise ValueError(
            f"Edge {edge!r} joins two nodes of one kind{why}. Drop it, or leave out bipartite=True."
        )
    return replace(graph, sides=sides)


def _marked_sides(graph: Graph, marks: dict[int, Any]) -> np.ndarray:
    for at, node in enumerate(graph.nodes):
        if at not in marks:
            raise ValueError(f"Node {node!r} has no kind, though others do. Give it one too.")
    kinds = sorted(set(marks.values()), key=str)
    if len(kinds) > 2:
        raise ValueError(
            f"The nodes are of {len(kinds):,} kinds, such as {kinds[:3]}. Mark each as 0 or 1 in "
            f"the attribute 'bipartite'. {_AS_PAIRS}"
        )
    return np.array([marks[at] != kinds[0] for at in range(graph.n_nodes)], bool)


def _two_colours(graph: Graph) -> np.ndarray:
    """Whether each node is an odd number of steps from the first."""
    from scipy import sparse
    from scipy.sparse.csgraph import dijkstra

    if not (n := graph.n_nodes):
        return np.zeros(0, bool)
    ends = graph.sources.astype(np.int32), graph.targets.astype(np.int32)
    links = sparse.csr_array((np.ones(graph.n_edges), ends), (n, n))
    steps = dijkstra(links, directed=False, indices=0, unweighted=True)
    for at in np.flatnonzero(np.isinf(steps))[:1]:
        raise ValueError(
            f"No path joins {graph.nodes[0]!r} and {graph.nodes[at]!r}, so the edges do not tell "
            "whether they are of one kind. Mark each node as 0 or 1 in the attribute 'bipartite'. "
            + _AS_PAIRS
        )
    return steps % 2 == 1
