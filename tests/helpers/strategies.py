"""Random small graphs, and independent ways to score them."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import cdlib_local as cd


@st.composite
def graphs(draw, max_nodes=10, directed=None, weighted=None, loops=True):
    """A networkx graph on the nodes 0..n-1 with at least one edge. None draws the choice."""
    n = draw(st.integers(2, max_nodes))
    directed = draw(st.booleans()) if directed is None else directed
    weighted = draw(st.booleans()) if weighted is None else weighted
    pairs = [(u, v) for u in range(n) for v in range(n) if loops or u != v]
    graph = nx.empty_graph(n, nx.DiGraph if directed else nx.Graph)
    for u, v in draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=3 * n)):
        graph.add_edge(u, v, **({"weight": draw(st.floats(0.1, 10))} if weighted else {}))
    return graph


def all_labelings(n):
    """Every partition of n nodes, once each, as a tuple of labels."""
    labelings = [()]
    for _ in range(n):
        labelings = [(*old, c) for old in labelings for c in range(max(old, default=-1) + 2)]
    return labelings


def networkx_modularity(graph, labels, resolution=1.0):
    groups = nx.utils.groups(dict(zip(graph, labels, strict=True))).values()
    return nx.community.modularity(graph, groups, resolution=resolution)


@st.composite
def signed_or_bipartite(draw, max_nodes=8):
    """A signed Graph, which may be directed and have loops, or a bipartite one."""
    if draw(st.booleans()):
        network = draw(graphs(max_nodes, weighted=True))
        for *_, values in network.edges(data=True):
            values["weight"] *= draw(st.sampled_from([1, -1]))
        return cd.as_graph(network, signed=True)
    network = draw(graphs(max_nodes, directed=False))
    kinds = {node: draw(st.integers(0, 1)) for node in network}
    network.remove_edges_from([(u, v) for u, v in network.edges if kinds[u] == kinds[v]])
    nx.set_node_attributes(network, kinds, "bipartite")
    return cd.as_graph(network, bipartite=True)


def modularity_matrix(graph, resolution=1.0):
    """The matrix whose sum over the pairs in one community is Q, by the papers' formulas."""
    arcs = nx.to_numpy_array(cd.io.to_networkx(graph))
    if graph.bipartite:
        arcs *= np.outer(~graph.sides, graph.sides)
    elif not graph.directed:
        arcs += np.diag(arcs.diagonal())

    def null(part):
        return np.outer(part.sum(axis=1), part.sum(axis=0)) / (part.sum() or 1)

    expected = null(arcs.clip(min=0)) - null((-arcs).clip(min=0))
    return (arcs - resolution * expected) / (np.abs(arcs).sum() or 1)
