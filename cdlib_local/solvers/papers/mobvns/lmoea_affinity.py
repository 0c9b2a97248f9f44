"""Which neighbour a gene of the LMOEA-style solver names: mostly one that shares many others."""

import numpy as np

from ....kernels.jit import halted, inlined, kernel, signed
from ....kernels.network import NODE, Network, degree_of, edge_weight, edges_of
from ....kernels.rng import uniform


def affinities(net: Network, halt: np.ndarray) -> np.ndarray:
    """The odds of drawing each neighbour, summed up along each row of the adjacency.

    They are weight · (common neighbours + 0.1)⁴ / the neighbour's degree. Without the division,
    most genes would name a hub, and most genomes would decode to one community.
    """
    odds = np.zeros(len(net.indices))
    _fill(net, odds, np.full(net.n, -1), halt)
    return odds


@kernel
def _fill(net: Network, odds: np.ndarray, seen_from: np.ndarray, halt: np.ndarray) -> None:
    for v in range(net.n):
        if halted(halt):
            return
        for e in edges_of(net, v):
            seen_from[net.indices[e]] = v
        for e in edges_of(net, v):
            u = signed(net.indices[e])
            if degree_of(net, u) <= degree_of(net, v):  # count in the shorter row
                common, back = 0, e
                for f in edges_of(net, u):
                    common += seen_from[net.indices[f]] == v
                    back = f if net.indices[f] == v else back
                odds[e] = odds[back] = edge_weight(net, e) * (common + 0.1) ** 4
    for v in range(net.n):
        total = 0.0
        for e in edges_of(net, v):
            total += odds[e] / degree_of(net, signed(net.indices[e]))
            odds[e] = total


@inlined
def close_neighbour(net: Network, affinity: np.ndarray, rng: np.ndarray, v: int) -> np.uint32:
    """One of v's neighbours, drawn by affinity, or v if it has none."""
    low, high = signed(net.indptr[v]), signed(net.indptr[v + 1]) - 1
    if high < low:
        return NODE(v)
    drawn = uniform(rng) * affinity[high]
    while low < high:
        middle = (low + high) >> 1
        if affinity[middle] <= drawn:
            low = middle + 1
        else:
            high = middle
    return net.indices[low]
