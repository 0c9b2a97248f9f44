"""Handing a graph and its communities to other libraries."""

from typing import TYPE_CHECKING, Any

from ..graph import convert
from ..graph._foreign import igraph_nodes, is_instance
from ..graph.labels import as_labels

if TYPE_CHECKING:
    import igraph
    import networkx


def to_networkx(
    graph: Any, partition: Any = None, *, attribute: str = "community"
) -> "networkx.Graph":
    """A networkx graph, with each node's community in `attribute` if a partition is given.

    A networkx graph is copied with all its attributes, and is not modified.
    """
    own = is_instance(graph, "networkx", "Graph")
    result = graph.copy() if own else convert.to_networkx(graph)
    if partition is not None:
        for node, label in zip(result, as_labels(partition, tuple(result)).tolist(), strict=True):
            result.nodes[node][attribute] = label
    return result


def to_igraph(graph: Any, partition: Any = None, *, attribute: str = "community") -> "igraph.Graph":
    """An igraph graph, with each vertex's community in `attribute` if a partition is given.

    The ids are in `name`. An igraph graph is copied with all its attributes, and is not modified.
    """
    own = is_instance(graph, "igraph", "Graph")
    result = graph.copy() if own else convert.to_igraph(graph)
    if partition is not None:
        result.vs[attribute] = as_labels(partition, igraph_nodes(result)).tolist()
    return result


def to_cdlib(graph: Any, partition: Any) -> Any:
    """A `cdlib.NodeClustering` on a networkx form of the graph. Needs the package cdlib."""
    try:
        from cdlib import NodeClustering
    except ModuleNotFoundError as error:
        if error.name != "cdlib":
            raise
        raise ModuleNotFoundError(
            "to_cdlib needs the package cdlib: pip install cdlib", name="cdlib"
        ) from None
    network = to_networkx(graph)
    groups: dict[int, list[Any]] = {}
    for node, label in zip(network, as_labels(partition, tuple(network)).tolist(), strict=True):
        groups.setdefault(label, []).append(_native(node))
    parameters = {name: _native(value) for name, value in getattr(partition, "params", {}).items()}
    if getattr(partition, "seed", None) is not None:
        parameters["seed"] = _native(partition.seed)
    method = getattr(partition, "method", "")
    return NodeClustering(list(groups.values()), network, method, parameters)


def _native(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value
