"""The steps of an iterated greedy search: build a partition, destroy a part, rebuild it.

`nodes` is the caller's array of all the nodes, in any order.
"""

import numpy as np

from .jit import halted, kernel
from .moves import insert_greedily
from .network import Network
from .rng import draw_to_front
from .state import State, attach, detach, open_community, recount, unassigned


@kernel
def rebuild(net: Network, state: State, nodes: np.ndarray, count: int) -> None:
    """Insert the first `count` nodes, all detached, greedily and in order.

    After a halt the rest become singletons, so the partition always ends whole.
    """
    for i in range(count):
        if halted(state.halt):
            attach(net, state, nodes[i], open_community(state))
        else:
            insert_greedily(net, state, nodes[i])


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
