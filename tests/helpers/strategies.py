"""Random small graphs, and independent ways to score them."""

import networkx as nx
from hypothesis import strategies as st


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
