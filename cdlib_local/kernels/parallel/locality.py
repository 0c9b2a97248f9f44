"""Renumbering nodes so that neighbours lie close together in memory."""

import numpy as np

from ..jit import kernel, unsigned
from ..network import NODE, Network, edges_of
from ..rng import new_rng
from ..state import new_state
from .leiden import LargeLeiden
from .team import Team


def local_order(net: Network, halt: np.ndarray, team: Team) -> np.ndarray:
    """The nodes by the communities of one pass of Leiden, and in those by its first parts."""
    state, leiden = new_state(net.n, halt), LargeLeiden(net.n)
    leiden.climb(net, state, new_rng(0), team)
    return np.lexsort([*leiden.groupings[:1], state.labels]).astype(NODE)


def reordered(net: Network, order: np.ndarray) -> Network:
    """The network whose node i is `order[i]`."""
    place = np.empty_like(order)
    place[order] = np.arange(net.n, dtype=NODE)
    other = net._replace(
        indptr=np.zeros_like(net.indptr),
        indices=np.zeros_like(net.indices),
        weights=np.empty_like(net.weights),
        strength=net.strength[order],
    )
    _copy_rows(net, order, place, other)
    return other


@kernel
def _copy_rows(net: Network, order: np.ndarray, place: np.ndarray, other: Network) -> None:
    size = 0
    for i in range(net.n):
        for e in edges_of(net, order[i]):
            other.indices[unsigned(size)] = place[net.indices[e]]
            if len(net.weights):
                other.weights[unsigned(size)] = net.weights[e]
            size += 1
        other.indptr[i + 1] = size
