"""Handing a graph and its communities to other libraries."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..graph import convert
from ..graph._foreign import igraph_nodes, is_instance
from ..graph.convert import as_graph
from ..graph.labels import is_result, named_labels
from ..graph.nodes import groups_of

if TYPE_CHECKING:
    import igraph
    import networkx


def community_column(partition: Any, nodes: Sequence[Hashable]) -> dict[int, Any]:
    """Each node's community by position: a number, or its value of a named attribute."""
    if isinstance(partition, str):
        groups = groups_of(partition, nodes, "have no community")
        return {at: groups[node] for at, node in enumerate(nodes) if node in groups}
    labels, own = named_labels(partition, nodes)
    return dict(enumerate((np.array(own)[labels] if is_result(partition) else labels).tolist()))


def to_networkx(
    graph: Any, partition: Any = None, *, attribute: str = "community"
) -> "networkx.Graph":
    """A networkx graph with the node data, and each node's community in `attribute`.

    Weights are in `weight`, and two kinds of node in `bipartite`. A networkx graph is copied with
    all its attributes, and is not modified.
    """
    own = is_instance(graph, "networkx", "Graph")
    result = graph.copy() if own else convert.to_networkx(graph)
    if partition is not None:
        nodes = as_graph(graph, None).nodes if isinstance(partition, str) else tuple(result)
        for at, label in community_column(partition, nodes).items():
            result.nodes[nodes[at]][attribute] = label
    return result


def to_igraph(graph: Any, partition: Any = None, *, attribute: str = "community") -> "igraph.Graph":
    """An igraph graph with the node data, and each vertex's community in `attribute`.

    The ids are in `name`, weights in `weight`, and two kinds of node in `type`. An igraph graph is
    copied with all its attributes, and is not modified.
    """
    own = is_instance(graph, "igraph", "Graph")
    result = graph.copy() if own else convert.to_igraph(graph)
    if partition is not None:
        nodes = as_graph(graph, None).nodes if isinstance(partition, str) else igraph_nodes(result)
        result.vs[attribute] = list(map(community_column(partition, nodes).get, range(len(nodes))))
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
    groups: dict[Any, list[Any]] = {}
    nodes = as_graph(graph, None).nodes
    for at, label in community_column(partition, nodes).items():
        groups.setdefault(label, []).append(_native(nodes[at]))
    parameters = {name: _native(value) for name, value in getattr(partition, "params", {}).items()}
    if getattr(partition, "seed", None) is not None:
        parameters["seed"] = _native(partition.seed)
    method = getattr(partition, "method", "")
    return NodeClustering(list(groups.values()), network, method, parameters)


def _native(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value
