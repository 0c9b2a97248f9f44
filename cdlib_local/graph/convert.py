"""Conversion between Graph and the graphs of other libraries."""

import os
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import (
    as_weights,
    from_array,
    from_edges,
    is_sparse,
    refuse_name,
    two_mode_array,
    weight_name,
)
from ._foreign import as_pandas, id_attribute, igraph_nodes, is_instance
from ._frames import from_frame
from .bipartite import KIND_NAMES, split_ends, with_sides
from .build import build_graph, check_kind, with_edges
from .core import CHECK, Graph
from .direction import with_direction
from .nodes import (
    Data,
    beside,
    by_column,
    data_of,
    filled,
    groups_of,
    joined,
    with_coordinates,
    with_data,
)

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
    source: Hashable = None,
    target: Hashable = None,
    node_data: Any = None,
) -> Graph:
    """Make a Graph of what you hold. The input is not modified.

    Parameters
    ----------
    obj
        A Graph or data set; a networkx, igraph or NetworKit graph, whose parallel edges add; an
        adjacency matrix (scipy sparse, a square array or a DataFrame), where 0 and NaN are no edge;
        or edges (a table of pandas, polars or Arrow, a Series indexed by pairs, an array of 2 or 3
        columns, or `(source, target[, weight])` tuples), whose repeats merge, and whose integer
        ids are sorted, as in a file.
    weight
        The attribute or column that holds the weights. "auto" takes `weight`, `weights` or
        `edge_weight`, in any case, if there is one; None gives an unweighted graph.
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
    source, target
        The columns, or levels of the index, that hold the ends in a table of edges. By default
        their cells tell; where they do not, that is an error.
    node_data
        A DataFrame with a row for each node, which its index or one of its columns names. The
        other columns join `Graph.node_data`, and replace those of the same name.

    Notes
    -----
    **Ids.** An igraph graph's ids are its vertices' `name` if that is unique, and else their
    numbers. A matrix without labels has the ids 0 to n − 1. A DataFrame's labels may be on one axis
    alone, or in its first column, and a `crosstab` may lack some on each side.

    **Matrix or edges?** A 2 × 2 or 3 × 3 array of numbers is a matrix. With `bipartite=True`, a
    grid of numbers is a table of one kind against the other if its rows have labels, if it holds
    many zeros or only 0 and 1, or if it has over 20 columns. An array of whole numbers with 2 or 3
    columns is refused if it could be either. To say "table", name the axes of a DataFrame:
    `frame.rename_axis(index="user", columns="film")`. To say "edges", pass `source` and `target`,
    or `array.tolist()`.

    **Weights.** An edge that lacks the attribute weighs 1. Unlike in a file, the columns `value`
    and `count` are not taken unasked. A tuple's third item is a weight, so pass a multigraph itself
    and not its keyed edges. With `signed=True`, a column `sign`, `rating`, `correlation` or `corr`
    serves too, and having no weights is an error. `weight=None` drops the signs and keeps the
    edges, so that enemies count as friends.

    **Two kinds of node.** The kind in `(kind, id)` is the name of the column or axis, or else
    "source" and "target", or "row" and "column". If your edges list the kinds in no fixed order,
    make a plain graph first, and then pass that with `bipartite=True`. A graph in several pieces
    needs the attribute, since its edges do not tell which kind is which. An edge within one kind is
    an error.

    **Node data.** The ids are in the table's index, or in the column that names the most nodes.
    A column of the nodes' names serves too, and wins if it contradicts the ids. Rows of other nodes
    are left out, and nodes without a row have gaps. `Graph.notes` says what was assumed.
    """
    check_kind(weight, directed, signed, bipartite)
    if not isinstance(obj, Graph) and isinstance(getattr(obj, "graph", None), Graph):
        obj = obj.graph
    obj = as_pandas(obj)
    if is_instance(obj, "pandas", "Series") and obj.index.nlevels == 2:
        obj, weight = _pairs_in_index(obj), weight and "weight"
    if is_instance(obj, "pandas", "DataFrame"):
        graph = from_frame(obj, weight, directed, bool(signed), bipartite, (source, target))
    elif (source, target) != (None, None):
        raise ValueError(f"source= and target= name columns, and a {type(obj).__name__} has none.")
    else:
        graph = _converted(obj, weight, directed, signed, bipartite)
    doubts = [] if isinstance(obj, Graph) else [n for n in graph.notes if n.startswith(CHECK)]
    if node_data is not None:
        nodes, notes, unsure = joined(graph.nodes, node_data)
        unsure = [CHECK + doubt for doubt in unsure]
        graph = replace(graph, nodes=nodes, notes=(*graph.notes, *notes, *unsure))
        doubts += unsure
    if doubts:
        warnings.warn("\n".join(doubts), stacklevel=2)
    return graph._with_edge_data(obj._derived.get("edge_data") if isinstance(obj, Graph) else None)


def _pairs_in_index(series: Any) -> Any:
    """What `groupby` or `stack` gives, as a frame. As in a matrix, 0 and NaN are no edge."""
    names = list(series.index.names)
    if None in names or names[0] == names[1]:
        names = ["source", "target"]
    return series[series.notna() & (series != 0)].rename_axis(names).to_frame("weight")


def known_part(graph: Graph, partition: Any) -> tuple[Graph, Any]:
    """The arguments as they are; for an attribute's name, the nodes that have it and its values."""
    if not isinstance(partition, str):
        return graph, partition
    groups = groups_of(partition, graph.nodes)
    return graph if len(groups) == graph.n_nodes else graph.subgraph(groups), groups


def _converted(
    obj: Any, weight: Hashable, directed: bool | None, signed: bool | None, bipartite: bool | None
) -> Graph:
    signs = bool(signed)
    kind_names: Sequence[str] = ()
    if isinstance(obj, Graph):
        if weight != "weight" or not obj.weighted:
            refuse_name(weight, "A Graph")
        graph = _from_graph(obj, weight, signed, bipartite)
    elif is_instance(obj, "networkx", "Graph") or is_instance(obj, "networkit", "Graph"):
        graph, kind_names = _from_library(obj, weight, signs), KIND_NAMES[:1]
    elif is_instance(obj, "igraph", "Graph"):
        graph, kind_names = _from_library(obj, weight, signs), KIND_NAMES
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
    return with_sides(graph, kind_names) if bipartite and not graph.bipartite else graph


def _from_graph(
    graph: Graph, weight: Hashable, signed: bool | None, bipartite: bool | None
) -> Graph:
    if graph.bipartite and bipartite is not None and not bipartite:
        graph = replace(graph, sides=None)
    if graph.signed and graph.weights is not None and signed is not None and not signed:
        keep = graph.weights >= 0
        notes = (*graph.notes, f"Dropped {(~keep).sum():,} negative edges.")
        graph = replace(with_edges(graph, keep), signed=False, notes=notes)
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
    data, edges = data_of(graph.nodes), edge_columns(graph)
    if graph.sides is not None:
        data = beside(data, {"bipartite": dict(enumerate(graph.sides.astype(int).tolist()))})
    result = networkx.DiGraph() if graph.directed else networkx.Graph()
    result.add_nodes_from((node, _row(data, at)) for at, node in enumerate(graph.nodes))
    result.add_edges_from((*pair, _row(edges, at)) for at, pair in enumerate(_pairs(graph)))
    return result


def to_igraph(graph: Any) -> "igraph.Graph":
    """An igraph graph with the ids in `name`, any weights in `weight`, and any kinds in `type`."""
    import igraph

    graph = as_graph(graph)
    result = igraph.Graph(n=graph.n_nodes, directed=graph.directed)
    result.add_edges(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    own: Data = {"name": dict(enumerate(graph.nodes))}
    if graph.sides is not None:
        own["type"] = dict(enumerate(graph.sides.tolist()))
    data = beside(data_of(graph.nodes), own)
    for items, columns in ((result.vs, data), (result.es, edge_columns(graph))):
        for name, column in columns.items():
            items[str(name)] = list(map(column.get, range(len(items))))
    return result


def edge_columns(graph: Graph) -> Data:
    """The weights, and what else a file said of each edge; of merged edges, the first counts."""
    data: Data = {}
    if "edge_data" in graph._derived:
        ids, ends, columns = graph._derived["edge_data"]
        lines = [((ids[u], ids[v]), at) for at, (u, v) in enumerate(ends.T.tolist())][::-1]
        first = {pair[::-1]: at for pair, at in lines} | dict(lines)
        places = [first[pair] for pair in _pairs(graph)]
        data = by_column({name: of.get(at) for name, of in columns.items()} for at in places)
    if graph.weights is not None:
        data["weight"] = dict(enumerate(graph.weights.tolist()))
    return data


def _pairs(graph: Graph) -> Iterator[tuple[Hashable, Hashable]]:
    ends = ([graph.nodes[at] for at in end.tolist()] for end in (graph.sources, graph.targets))
    return zip(*ends, strict=True)


def _row(data: Data, at: int) -> dict[Any, Any]:
    return {name: column[at] for name, column in data.items() if at in column}


def _from_library(obj: Any, weight: Hashable, signed: bool) -> Graph:
    """The graph of networkx, igraph or NetworKit, with its node data. Parallel edges add."""
    notes: list[str] = []
    nodes: Any
    data: Data = {}
    if is_instance(obj, "networkx", "Graph"):
        nodes, edges = {node: i for i, node in enumerate(obj)}, list(obj.edges(data=True))
        ends: Any = [[nodes[edge[end]] for edge in edges] for end in (0, 1)]
        name = weight_name(weight, {key for edge in edges for key in edge[2]}, bool(edges), notes)
        values = None if name is None else [edge[2].get(name) for edge in edges]
        data = with_coordinates(by_column(row for _, row in obj.nodes(data=True)))
    elif is_instance(obj, "igraph", "Graph"):
        nodes, ends = igraph_nodes(obj), np.array(obj.get_edgelist(), np.int64).reshape(-1, 2).T
        name = weight_name(weight, obj.es.attributes(), obj.ecount() > 0, notes)
        values, ids = None if name is None else obj.es[name], id_attribute(obj)
        data = {key: filled(obj.vs[key]) for key in obj.vs.attributes() if key != ids}
    else:
        nodes, table = list(obj.iterNodes()), np.array(list(obj.iterEdgesWeights())).reshape(-1, 3)
        ends = np.searchsorted(nodes, table[:, :2].T)  # removed nodes leave gaps
        name = weight_name(weight, ["weight"] * obj.isWeighted(), True, notes)
        values = None if name is None else table[:, 2].tolist()
    nodes = with_data(nodes, data)
    return build_graph(
        nodes,
        ends[0],
        ends[1],
        as_weights(nodes, ends[0], ends[1], values, notes),
        directed=obj.isDirected() if hasattr(obj, "isDirected") else obj.is_directed(),
        signed=signed,
        repeats="lines" if weight is None else "add",
        notes=notes,
    )
