"""Conversion between Graph and the graphs of other libraries."""

import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ._foreign import is_instance
from .build import build_graph
from .columns import end_columns, weight_column
from .core import Graph
from .direction import matrix_graph, with_direction
from .labels import is_missing

if TYPE_CHECKING:
    import igraph
    import networkx


def as_graph(obj: Any, weight: Hashable = "auto", *, directed: bool | None = None) -> Graph:
    """Make a Graph of what you hold. The input is not modified.

    Parameters
    ----------
    obj
        A Graph or data set; a networkx or igraph graph, whose parallel edges add; an adjacency
        matrix (scipy sparse, a square array, or a DataFrame with the same labels on both axes);
        or edges (a DataFrame, an array of 2 or 3 columns, or `(source, target[, weight])` tuples),
        whose repeats merge as the lines of a file do.
    weight
        The attribute or column that holds the weights. "auto" takes `weight` if there is one;
        None gives an unweighted graph.
    directed
        None keeps the object's own direction: a matrix is directed unless it is symmetric, and
        edges are undirected. False joins opposite arcs, adding their weights if they have any.
        True turns each edge of an undirected graph into two arcs.
    """
    if directed not in (None, True, False):
        raise ValueError(f"directed must be True, False or None, not {directed!r}.")
    if isinstance(obj, Graph) or isinstance(getattr(obj, "graph", None), Graph):
        graph = obj if isinstance(obj, Graph) else obj.graph
        if weight != "weight" or not graph.weighted:
            _refuse_name(weight, "A Graph")
        if weight is None and graph.weighted:
            graph = replace(graph, weights=None)
    elif is_instance(obj, "networkx", "Graph"):
        graph = _from_networkx(obj, weight)
    elif is_instance(obj, "igraph", "Graph"):
        graph = _from_igraph(obj, weight)
    elif is_instance(obj, "pandas", "DataFrame"):
        return _from_frame(obj, weight, directed)
    elif _is_sparse(obj) or (isinstance(obj, np.ndarray) and not _is_edge_array(obj)):
        return _from_matrix(obj, None, weight, directed)
    elif isinstance(obj, str | bytes | os.PathLike):
        raise TypeError("This is a name, not a graph: use read_graph(path) or datasets.load(name).")
    elif isinstance(obj, Iterable) and not isinstance(obj, Mapping):
        return _from_edges(_rows(obj) if isinstance(obj, np.ndarray) else obj, weight, directed)
    else:
        raise TypeError(
            f"Cannot make a graph of {type(obj).__name__}. Give a networkx or igraph graph, an "
            "adjacency matrix, a DataFrame of edges or a list of (source, target) pairs."
        )
    return graph if directed is None else with_direction(graph, directed)


def to_networkx(graph: Any) -> "networkx.Graph":
    """A networkx graph with the same ids, and any weights in the attribute `weight`."""
    import networkx

    graph = as_graph(graph)
    result = networkx.DiGraph() if graph.directed else networkx.Graph()
    result.add_nodes_from((node, {}) for node in graph.nodes)
    ends = [[graph.nodes[i] for i in end.tolist()] for end in (graph.sources, graph.targets)]
    if graph.weights is None:
        result.add_edges_from(zip(*ends, strict=True))
    else:
        result.add_weighted_edges_from(zip(*ends, graph.weights.tolist(), strict=True))
    return result


def to_igraph(graph: Any) -> "igraph.Graph":
    """An igraph graph with the ids in the attribute `name`, and any weights in `weight`."""
    import igraph

    graph = as_graph(graph)
    result = igraph.Graph(n=graph.n_nodes, directed=graph.directed)
    result.add_edges(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    result.vs["name"] = list(graph.nodes)
    if graph.weights is not None:
        result.es["weight"] = graph.weights.tolist()
    return result


def igraph_nodes(obj: "igraph.Graph") -> Sequence[Hashable]:
    """The ids of an igraph graph: its names if each vertex has its own, else its indices."""
    for attribute in ("name", "_nx_name"):
        if attribute in obj.vs.attributes() and len(set(obj.vs[attribute])) == obj.vcount():
            return list(obj.vs[attribute])
    return range(obj.vcount())


def _from_networkx(obj: "networkx.Graph", weight: Hashable) -> Graph:
    position = {node: i for i, node in enumerate(obj)}
    edges = list(obj.edges(data=True))
    sources, targets = ([position[edge[end]] for edge in edges] for end in (0, 1))
    name = _weight_name(weight, {key for edge in edges for key in edge[2]}, bool(edges))
    values = None if name is None else [edge[2].get(name) for edge in edges]
    return _from_multigraph(list(position), sources, targets, values, weight, obj.is_directed())


def _from_igraph(obj: "igraph.Graph", weight: Hashable) -> Graph:
    sources, targets = np.array(obj.get_edgelist(), np.int64).reshape(-1, 2).T
    name = _weight_name(weight, obj.es.attributes(), obj.ecount() > 0)
    values = None if name is None else obj.es[name]
    return _from_multigraph(igraph_nodes(obj), sources, targets, values, weight, obj.is_directed())


def _weight_name(weight: Hashable, present: Any, has_edges: bool) -> Hashable:
    if weight == "auto":
        return "weight" if "weight" in present else None
    if weight is not None and weight not in present and has_edges:
        known = ", ".join(sorted(map(repr, present))) or "none"
        raise ValueError(f"No edge has the attribute {weight!r}. The edges' attributes: {known}.")
    return weight if has_edges else None


def _from_multigraph(
    nodes: Sequence[Hashable],
    sources: Any,
    targets: Any,
    values: list[Any] | None,
    weight: Hashable,
    directed: bool,
) -> Graph:
    weights, notes = _weights(nodes, sources, targets, values)
    return build_graph(
        nodes,
        sources,
        targets,
        weights,
        directed=directed,
        repeats="lines" if weight is None else "add",
        notes=notes,
    )


def _weights(
    nodes: Sequence[Hashable], sources: Any, targets: Any, values: list[Any] | None
) -> tuple[np.ndarray | None, list[str]]:
    if values is None:
        return None, []
    weights = np.ones(len(values))
    absent = 0
    for i, value in enumerate(values):
        try:
            if value is None:
                absent += 1
            else:
                weights[i] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"Edge {(nodes[sources[i]], nodes[targets[i]])!r} has weight {value!r}, which is "
                "not a number. Fix it, or pass weight=None to ignore weights."
            ) from None
    return weights, [f"{absent:,} edges have no weight and count as 1."] if absent else []


def _refuse_name(weight: Hashable, what: str) -> None:
    if weight not in ("auto", None):
        raise ValueError(f"{what} has no attribute {weight!r}; weight may be 'auto' or None.")


def _is_sparse(obj: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(obj)


def _is_edge_array(array: np.ndarray) -> bool:
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        return False
    return array.shape[0] != array.shape[1] or array.dtype.kind in "US"


def _rows(edges: np.ndarray) -> list[Any]:
    rows, ends = np.array(edges, object), np.asarray(edges[:, :2])
    if ends.dtype.kind == "f" and (np.abs(ends) < 2**53).all() and (ends == ends.round()).all():
        rows[:, :2] = ends.astype(np.int64)  # a column of weights made floats of the ids
    return rows.tolist()


def _from_matrix(
    matrix: Any, nodes: list[Hashable] | None, weight: Hashable, directed: bool | None
) -> Graph:
    _refuse_name(weight, "A matrix")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"An adjacency matrix must be square, not of shape {matrix.shape}.")
    if matrix.dtype.kind not in "biufO":
        raise ValueError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    if _is_sparse(matrix):
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        matrix = np.asarray(matrix, float if matrix.dtype == object else None)
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    ids = range(matrix.shape[0]) if nodes is None else nodes
    return matrix_graph(ids, rows, columns, values, weighted=weight is not None, directed=directed)


def _from_frame(frame: Any, weight: Hashable, directed: bool | None) -> Graph:
    names = frame.columns.tolist()
    numbered = names in ([0, 1], [0, 1, 2])
    square = len(frame) == len(names) and set(frame.index) == set(names)
    # Two or three edges under pandas' default labels are square too, but have no empty diagonal.
    if square and (not numbered or all(frame.at[i, i] == 0 for i in names)):
        if len(set(names)) < len(names):
            raise ValueError("The labels of an adjacency matrix must not repeat.")
        return _from_matrix(frame.loc[names].to_numpy(), names, weight, directed)
    if len(names) < 2:
        raise ValueError(f"A table of edges needs a source and a target column, not only {names}.")
    ends = end_columns(names)
    if weight == "auto":
        column = 2 if numbered and len(names) == 3 else weight_column(names, ["weight"])
    elif weight is None or weight in names:
        column = None if weight is None else names.index(weight)
    else:
        raise ValueError(f"The table has no column {weight!r}. Its columns are {names}.")
    used = list(ends or [i for i in range(len(names)) if i != column][:2])
    if len(used) < 2:
        raise ValueError(f"A table of edges needs a source and a target column beside {weight!r}.")
    used += [] if column is None else [column]
    edges = zip(*(frame.iloc[:, i].tolist() for i in used), strict=True)
    graph = _from_edges(edges, "auto", directed)
    if len(used) < len(names) and (ends is None or (weight == "auto" and column is None)):
        note = f"Only the columns {[names[i] for i in used]} were read, of {names}."
        return replace(graph, notes=(note, *graph.notes))
    return graph


def _from_edges(edges: Iterable[Any], weight: Hashable, directed: bool | None) -> Graph:
    position: dict[Hashable, int] = {}
    sources, targets, thirds = [], [], []
    for edge in edges:
        if isinstance(edge, str | bytes) or not hasattr(edge, "__len__") or not 2 <= len(edge) <= 3:
            raise ValueError(
                f"An edge is (source, target) or (source, target, weight), not {edge!r}. "
                "Give an adjacency matrix as a numpy array."
            )
        source, target, *rest = edge
        sources.append(position.setdefault(source, len(position)))
        targets.append(position.setdefault(target, len(position)))
        thirds.append(rest[0] if rest else None)
    nodes = list(position)
    for i, node in enumerate(nodes):
        if is_missing(node):
            at = next(k for k, ends in enumerate(zip(sources, targets, strict=True)) if i in ends)
            raise ValueError(f"The edge at position {at} lacks an end ({node!r}). Drop it first.")
    keys = {key for third in thirds if isinstance(third, dict) for key in third}
    name = _weight_name(weight, keys or {"weight"}, bool(thirds))
    values = [third.get(name) if isinstance(third, dict) else third for third in thirds]
    unweighted = weight is None or all(value is None for value in values)
    weights, notes = _weights(nodes, sources, targets, None if unweighted else values)
    return build_graph(nodes, sources, targets, weights, directed=bool(directed), notes=notes)
