"""Graphs whose communities are known, or known to be absent, from networkx's generators."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from ..datasets.dataset import Dataset
from ..graph.convert import as_graph
from ..graph.core import Graph

__all__ = ["LABELLED", "RANDOM_KINDS", "blocks", "random_graph", "ring"]

LABELLED = (
    *("karate", "dolphins", "football", "polbooks", "polblogs"),
    *("email-eu-core", "cora", "eurosis", "primary-school"),
)
RANDOM_KINDS = ("Erdős–Rényi", "regular", "preferential attachment", "configuration model")


def ring(n_cliques: int, size: int = 5) -> Dataset:
    """Cliques in a circle, each joined to the next by one edge."""
    graph = as_graph(nx.ring_of_cliques(n_cliques, size))
    return Dataset(f"ring of {n_cliques} cliques of {size}", graph, np.array(graph.nodes) // size)


def blocks(
    sizes: Sequence[int],
    mixing: float,
    *,
    same_density: bool = False,
    mean_degree: float = 16,
    seed: int = 0,
) -> Dataset:
    """A stochastic block model in which the share `mixing` of the edges runs between blocks.

    A node expects equally many neighbours inside its block, whatever the block's size, so small
    blocks are dense. With `same_density`, all blocks are equally dense, so small ones are faint.
    """
    counts = np.array(sizes)
    n, inner_pairs = counts.sum(), counts @ (counts - 1)
    chances = np.full((len(counts),) * 2, mixing * mean_degree * n / (n * (n - 1) - inner_pairs))
    partners = inner_pairs / n if same_density else counts - 1
    np.fill_diagonal(chances, (1 - mixing) * mean_degree / partners)
    network = nx.stochastic_block_model(counts.tolist(), chances.tolist(), seed=seed)
    graph = as_graph(network)
    truth = np.array([network.nodes[node]["block"] for node in graph.nodes])
    return Dataset(f"blocks of {counts.min()} to {counts.max()}", graph, truth)


def random_graph(kind: str, n: int, mean_degree: int = 10, *, seed: int = 0) -> Graph:
    """The largest component of a graph without communities, of one of the `RANDOM_KINDS`.

    The configuration model draws its degrees from a power law of exponent 2.5, cut off at n / 2.
    Its loops and repeated edges are dropped, which lowers the mean degree.
    """
    if kind == "Erdős–Rényi":
        network = nx.gnm_random_graph(n, n * mean_degree // 2, seed=seed)
    elif kind == "regular":
        network = nx.random_regular_graph(mean_degree, n, seed=seed)
    elif kind == "preferential attachment":
        network = nx.barabasi_albert_graph(n, mean_degree // 2, seed=seed)
    elif kind == "configuration model":
        drawn = (1 + np.random.default_rng(seed).pareto(1.5, n)) * mean_degree / 3
        degrees = drawn.clip(1, n / 2).round().astype(int)
        degrees[0] += degrees.sum() % 2
        network = nx.configuration_model(degrees.tolist(), nx.Graph, seed=seed)
        network.remove_edges_from(list(nx.selfloop_edges(network)))
    else:
        raise ValueError(f"kind is one of {', '.join(map(repr, RANDOM_KINDS))}, not {kind!r}.")
    network.remove_nodes_from(set(network) - max(nx.connected_components(network), key=len))
    return as_graph(network)
