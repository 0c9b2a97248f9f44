"""Conversion between Graph and the graphs of other libraries."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ._foreign import igraph_nodes, is_instance
from ._tables import from_array, from_edges, from_frame, is_sparse
from ._two_mode import two_mode_array, two_mode_frame
from ._weights import as_weights, refuse_name, weight_name
from .bipartite import KIND_NAMES, split_ends, with_sides
from .build import build_graph, check_kind
from .core import Graph
from .direction import with_direction

if TYPE_CHECKING:
    import igraph
    import networkx


def as_graph(
    obj: Any,
    weight: Hashable = "auto",
    *,
    directed: bool | None = None,
    signed: bool | None = None,
    bipartite: bool | None = None,
) -> Graph:
    """Make a Graph of what you hold. The input is not modified.

    Parameters
    ----------
    obj
        A Graph or data set; a networkx or igraph graph, whose parallel edges add; an adjacency
        matrix (scipy sparse, a square array, or a DataFrame with the same labels on both axes);
        or edges (a DataFrame, an array of 2 or 3 columns, or `(source, target[, weight])` tuples),
        whose repeats merge, and whose integer ids are sorted, as in a file.
    weight
        The attribute or column that holds the weights. "auto" takes `weight` if there is one;
        None gives an unweighted graph.
    directed
        None keeps the object's own direction: a matrix is directed unless it is symmetric, and
        edges are undirected. False joins opposite arcs, adding their weights if they have any.
        True turns each edge of an undirected graph into two arcs.
    signed
        True allows negative weights, as in correlations, and drops a matrix's diagonal. None
        keeps a signed Graph signed; False drops its negative edges.
    bipartite
        True reads two kinds of node: a table's rows and columns, or the two ends of listed edges.
        If the kinds share an id, every id becomes `(kind, id)`. In a graph, the node attribute
        `bipartite` (or igraph's `type`) tells the kinds, or else the edges do. None keeps a
        bipartite Graph bipartite; False forgets the kinds.
    """
    check_kind(weight, directed, signed, bipartite)
    signs, marks = bool(signed), None
    if isinstance(obj, Graph) or isinstance(getattr(obj, "graph", None), Graph):
        graph = obj if isinstance(obj, Graph) else obj.graph
        if weight != "weight" or not graph.weighted:
            refuse_name(weight, "A Graph")
        graph = _from_graph(graph, weight, signed, bipartite)
    elif is_instance(obj, "networkx", "Graph"):
        graph = _from_networkx(obj, weight, signs)
        marks = [mark for _, mark in obj.nodes(data="bipartite")] if bipartite else None
    elif is_instance(obj, "igraph", "Graph"):
        graph = _from_igraph(obj, weight, signs)
        marks = next((obj.vs[key] for key in KIND_NAMES if key in obj.vs.attributes()), None)
    elif is_instance(obj, "pandas", "DataFrame"):
        return (
            two_mode_frame(obj, weight) if bipartite else from_frame(obj, weight, directed, signs)
        )
    elif is_sparse(obj) or isinstance(obj, np.ndarray):
        return (
            two_mode_array(obj, weight) if bipartite else from_array(obj, weight, directed, signs)
        )
    elif isinstance(obj, str | bytes | os.PathLike):
        raise TypeError("This is a name, not a graph: use read_graph(path) or datasets.load(name).")
    elif isinstance(obj, Iterable) and not isinstance(obj, Mapping):
        graph = from_edges(obj, weight, bipartite or directed, signs)
        return split_ends(graph) if bipartite else graph
    else:
        raise TypeError(
            f"Cannot make a graph of {type(obj).__name__}. Give a networkx or igraph graph, an "
            "adjacency matrix, a DataFrame of edges or a list of (source, target) pairs."
        )
    graph = graph if directed is None else with_direction(graph, directed)
    return with_sides(graph, marks) if bipartite and not graph.bipartite else graph


def _from_graph(
    graph: Graph, weight: Hashable, signed: bool | None, bipartite: bool | None
) -> Graph:
    if graph.bipartite and bipartite is not None and not bipartite:
        graph = replace(graph, sides=None)
    if graph.signed and graph.weights is not None and signed is not None and not signed:
        keep = graph.weights >= 0
        notes = (*graph.notes, f"Dropped {(~keep).sum():,} negative edges.")
        edges = graph.sources[keep], graph.targets[keep], graph.weights[keep]
        graph = Graph(graph.nodes, *edges, graph.directed, notes)
    if weight is None and graph.weighted:
        lost = ("The signs were dropped with the weights: negative edges count like the others.",)
        graph = replace(graph, weights=None, signed=False, notes=graph.notes + lost * graph.signed)
    if (signed and graph.bipartite) or (bipartite and graph.signed):
        way_out = "bipartite=False to forget the kinds" if signed else "signed=False to drop signs"
        raise ValueError(f"A graph cannot be both bipartite and signed. Pass {way_out}.")
    if signed and not graph.signed:
        parts = graph.nodes, graph.sources, graph.targets, graph.weights
        graph = build_graph(*parts, directed=graph.directed, signed=True, notes=graph.notes)
    return graph


def to_networkx(graph: Any) -> "networkx.Graph":
    """A networkx graph with the same ids, any weights in `weight`, and any kinds in `bipartite`."""
    import networkx

    graph = as_graph(graph)
    result = networkx.DiGraph() if graph.directed else networkx.Graph()
    result.add_nodes_from((node, {}) for node in graph.nodes)
    if graph.sides is not None:
        for node, side in zip(graph.nodes, graph.sides.tolist(), strict=True):
            result.nodes[node]["bipartite"] = int(side)
    ends = [[graph.nodes[i] for i in end.tolist()] for end in (graph.sources, graph.targets)]
    if graph.weights is None:
        result.add_edges_from(zip(*ends, strict=True))
    else:
        result.add_weighted_edges_from(zip(*ends, graph.weights.tolist(), strict=True))
    return result


def to_igraph(graph: Any) -> "igraph.Graph":
    """An igraph graph with the ids in `name`, any weights in `weight`, and any kinds in `type`."""
    import igraph

    graph = as_graph(graph)
    result = igraph.Graph(n=graph.n_nodes, directed=graph.directed)
    result.add_edges(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    result.vs["name"] = list(graph.nodes)
    if graph.sides is not None:
        result.vs["type"] = graph.sides.tolist()
    if graph.weights is not None:
        result.es["weight"] = graph.weights.tolist()
    return result


def _from_networkx(obj: "networkx.Graph", weight: Hashable, signed: bool) -> Graph:
    position = {node: i for i, node in enumerate(obj)}
    edges = list(obj.edges(data=True))
    sources, targets = ([position[edge[end]] for edge in edges] for end in (0, 1))
    name = weight_name(weight, {key for edge in edges for key in edge[2]}, bool(edges))
    values = None if name is None else [edge[2].get(name) for edge in edges]
    return _from_multigraph(
        list(position), sources, targets, values, weight, obj.is_directed(), signed
    )


def _from_igraph(obj: "igraph.Graph", weight: Hashable, signed: bool) -> Graph:
    sources, targets = np.array(obj.get_edgelist(), np.int64).reshape(-1, 2).T
    name = weight_name(weight, obj.es.attributes(), obj.ecount() > 0)
    values = None if name is None else obj.es[name]
    return _from_multigraph(
        igraph_nodes(obj), sources, targets, values, weight, obj.is_directed(), signed
    )


def _from_multigraph(
    nodes: Sequence[Hashable],
    sources: Any,
    targets: Any,
    values: list[Any] | None,
    weight: Hashable,
    directed: bool,
    signed: bool,
) -> Graph:
    weights, notes = as_weights(nodes, sources, targets, values)
    return build_graph(
        nodes,
        sources,
        targets,
        weights,
        directed=directed,
        signed=signed,
        repeats="lines" if weight is None else "add",
        notes=notes,
    )
