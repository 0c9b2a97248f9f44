"""The locus encoding: gene v names a neighbour of v, and communities are what these links join."""

import numpy as np

from .jit import inlined, kernel, unsigned
from .network import NODE, Network
from .network import degree_of as degree
from .rng import below


@inlined
def random_neighbour(net: Network, rng: np.ndarray, v: int) -> np.uint32:
    """One of v's neighbours, or v if it has none."""
    count = degree(net, v)
    if count == 0:
        return NODE(v)
    return net.indices[net.indptr[unsigned(v)] + below(rng, count)]


@inlined
def other_neighbour(net: Network, rng: np.ndarray, v: int, current: int) -> np.uint32:
    """One of v's neighbours other than `current`, or `current` if there is no other."""
    count = degree(net, v)
    if count == 0 or (count == 1 and net.indices[net.indptr[unsigned(v)]] == current):
        return NODE(current)
    while True:
        drawn = random_neighbour(net, rng, v)
        if drawn != current:
            return drawn


@inlined
def _root(parents: np.ndarray, v: int) -> np.uint32:
    node = NODE(v)
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel
def decode(genes: np.ndarray, n: int, labels: np.ndarray) -> int:
    """Write the communities of n genes into `labels`, numbered by first appearance. Count them."""
    for v in range(n):
        labels[v] = v
    for v in range(n):  # union-find in which a parent never has a higher number than its child
        a, b = _root(labels, v), _root(labels, genes[v])
        labels[max(a, b)] = min(a, b)
    count = 0
    for v in range(n):
        parent = labels[v]
        labels[v] = NODE(count) if parent == v else labels[parent]
        count += parent == v
    return count
