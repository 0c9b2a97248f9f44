"""Our calls of igraph, which run in a child process.

As in our Q, a loop must add twice its weight to a degree. Where igraph counts it otherwise, the
call makes up for that.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Weights = list[float] | None


class Converted(NamedTuple):
    """A graph without its zero weights and isolated nodes, which some of the methods refuse."""

    network: Any
    weights: list[float] | None
    nodes: np.ndarray  # each vertex's position in the whole graph


def convert(
    n_nodes: int,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    directed: bool,
) -> Converted:
    import igraph

    ends = np.column_stack([sources, targets])
    if weights is not None:
        weights = weights / weights.max()
        ends, weights = ends[weights > 0], weights[weights > 0]
        # igraph has absolute temperatures and exact comparisons. A mean of 1 and rounding make
        # it see the same numbers in whatever unit the weights come.
        fractions, exponents = np.frexp(weights / weights.mean())
        weights = np.ldexp(np.rint(fractions * 2**32), exponents - 32)
    linked = np.bincount(ends.ravel(), minlength=n_nodes) > 0
    edges = (np.cumsum(linked) - 1)[ends]
    network = igraph.Graph(int(linked.sum()), edges, directed)
    plain = weights is None or (weights == 1).all()
    return Converted(network, None if plain else np.asarray(weights).tolist(), linked.nonzero()[0])


def labels_by(
    graph: Converted, method: Callable[..., Any], arguments: tuple
) -> tuple[np.ndarray, np.ndarray]:
    """The linked nodes, and for each the first node of its community."""
    found = method(graph.network, graph.weights, *arguments)
    _, first, community = np.unique(found, return_index=True, return_inverse=True)
    return graph.nodes, graph.nodes[first][community]


def edge_betweenness(network: Any, weights: Weights) -> list[int]:
    return network.community_edge_betweenness(weights=weights).as_clustering().membership


def fast_greedy(network: Any, weights: Weights) -> list[int]:
    return network.community_fastgreedy(weights).as_clustering().membership


def louvain(network: Any, weights: Weights, resolution: float) -> list[int]:
    return network.community_multilevel(weights, resolution=resolution).membership


def label_propagation(network: Any, weights: Weights) -> list[int]:
    return network.community_label_propagation(_loops_doubled(network, weights)).membership


def infomap(network: Any, weights: Weights, trials: int) -> list[int]:
    return network.community_infomap(_loops_doubled(network, weights), trials=trials).membership


def _loops_doubled(network: Any, weights: Weights) -> Weights:
    if network.is_directed() or not any(loops := network.is_loop()):
        return weights
    return ((1.0 + np.array(loops)) * (weights or 1.0)).tolist()


def leading_eigenvector(network: Any, weights: Weights) -> list[int]:
    import igraph

    options = igraph.ARPACKOptions()
    options.mxiter = 100_000  # the default gives up where eigenvalues are close
    try:
        found = network.community_leading_eigenvector(weights=weights, arpack_options=options)
    except igraph.InternalError as error:
        raise RuntimeError(
            f"leading_eigenvector failed on this graph ({error}). Try another seed or method."
        ) from error
    labels = found.membership
    if any(network.is_loop()):  # igraph never splits a pair, which loops can make worth it
        strength = network.strength(weights=weights)
        total = sum(strength)
        for u, v in (group for group in found if len(group) == 2):
            edge = network.get_eid(u, v, error=False)
            link = 0.0 if edge < 0 else weights[edge] if weights else 1.0
            if link * total < strength[u] * strength[v] * (1 - 1e-10):
                labels[v] = len(labels) + v
    return labels


def walktrap(network: Any, weights: Weights, steps: int) -> list[int]:
    stages = network.community_walktrap(weights, steps)
    if not any(network.is_loop()):
        return stages.as_clustering().membership
    # igraph's Q of the stages leaves out loops, so the merges are scored again.
    strength = network.strength(weights=weights)
    total, n = sum(strength), network.vcount()
    members, group = [[v] for v in range(n)], list(range(n))
    stands_for = list(range(n))  # each node of the dendrogram, as its group
    gains = [0.0]
    for pair in stages.merges:
        small, large = sorted((stands_for[i] for i in pair), key=lambda g: len(members[g]))
        edges = [network.es[e] for v in members[small] for e in network.incident(v)]
        between = [e.index for e in edges if large in (group[e.source], group[e.target])]
        link = sum(weights[e] for e in between) if weights else len(between)
        gains.append(gains[-1] + link - strength[small] * strength[large] / total)
        for v in members[small]:
            group[v] = large
        members[large] += members[small]
        strength[large] += strength[small]
        stands_for.append(large)
    return stages.as_clustering(
        n - int(np.argmax(np.round(np.array(gains) / total, 12)))
    ).membership


def spinglass(network: Any, weights: Weights, spins: int, resolution: float) -> np.ndarray:
    import igraph

    # igraph ignores loops. Each becomes a leaf, which follows its node and adds as much degree.
    n, edges = network.vcount(), network.get_edgelist()
    leaves = iter(range(n, n + len(edges)))
    network = igraph.Graph(n, [(u, next(leaves) if u == v else v) for u, v in edges])
    network.vs["position"] = range(network.vcount())
    network.es["weight"] = weights or 1.0
    total = sum(network.es["weight"])
    labels = np.zeros(network.vcount(), np.int64)
    for number, part in enumerate(network.decompose()):
        own = np.array(part.es["weight"])
        gamma = resolution * own.sum() / total
        found = part.community_spinglass((own / own.mean()).tolist(), spins, gamma=gamma)
        labels[part.vs["position"]] = number * spins + np.array(found.membership)
    return labels[:n]


def leiden(network: Any, weights: Weights, iterations: int, resolution: float) -> list[int]:
    # igraph's "modularity" objective leaves out loops and mistakes in-degrees. Its other
    # objective is Q exactly, given the strengths.
    outward = network.strength(mode="out", weights=weights)
    inward = network.strength(mode="in", weights=weights) if network.is_directed() else None
    return network.community_leiden(
        "CPM",
        weights,
        resolution=resolution / sum(outward),
        n_iterations=iterations,
        node_weights=outward,
        node_in_weights=inward,
    ).membership
