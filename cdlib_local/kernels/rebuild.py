"""The steps of an iterated greedy search: build a partition, destroy a part, rebuild it.

`nodes` is the caller's array of all the nodes, in any order.
"""

import numpy as np

from .jit import halted, inlined, kernel, prefetch, unsigned
from .moves import insert_greedily
from .network import Network
from .rng import draw_to_front
from .state import State, attach, detach, open_community, recount, unassigned

_AHEAD = 4


@inlined
def fetch_next(net: Network, nodes: np.ndarray, i: int, count: int) -> None:
    """Fetch in stages what the nodes after the i-th need, since a random order misses the cache."""
    if i + 2 * _AHEAD < count:
        soon, later = nodes[unsigned(i + _AHEAD)], nodes[unsigned(i + 2 * _AHEAD)]
        prefetch(net.indptr, later)
        prefetch(net.strength, later)
        prefetch(net.indices, net.indptr[soon])
        prefetch(net.indices, net.indptr[soon] + 16)
        prefetch(net.indices, net.indptr[soon] + 32)


@inlined
def place(net: Network, state: State, v: int) -> None:
    """Insert a detached node greedily; after a halt, on its own, so the partition ends whole."""
    if halted(state.halt):
        attach(net, state, v, open_community(state))
    else:
        insert_greedily(net, state, v)


@kernel
def rebuild(net: Network, state: State, nodes: np.ndarray, count: int) -> None:
    """Place the first `count` nodes, all detached, in order."""
    for i in range(count):
        fetch_next(net, nodes, i, count)
        place(net, state, nodes[i])


@kernel
def construct(net: Network, state: State, nodes: np.ndarray) -> None:
    """Forget the partition and insert all the nodes greedily, in order."""
    for v in range(net.n):
        state.labels[v] = unassigned(state)
    recount(net, state)
    rebuild(net, state, nodes, net.n)


@kernel
def destroy(net: Network, state: State, rng: np.ndarray, nodes: np.ndarray, count: int) -> None:
    """Detach `count` random nodes, and leave them at the front of `nodes` in random order."""
    draw_to_front(rng, nodes, net.n, count)
    for i in range(count):
        detach(net, state, nodes[i])


def removal_count(beta: float, n: int) -> int:
    """⌊βn⌋, where rounding cannot lose a node: 0.29 of 100 is 29."""
    return int(beta * n + 1e-9)
