"""Splitting communities into their connected pieces. Direction is ignored."""

import numpy as np

from .jit import halted, kernel, unsigned
from .moves import fast_local_move
from .network import Network, edges_of
from .state import State, copy_into, recount


@kernel
def connected_pieces(
    net: Network, labels: np.ndarray, pieces: np.ndarray, queue: np.ndarray
) -> int:
    """Number the connected pieces of the communities into `pieces`, and count them.

    `queue` is scratch of n + 1 entries.
    """
    for v in range(net.n):
        pieces[v] = net.n
    count = 0
    for root in range(net.n):
        if pieces[root] != net.n:
            continue
        own = labels[root]
        pieces[root], queue[0] = count, root
        head, tail = 0, 1
        while head < tail:
            for e in edges_of(net, queue[unsigned(head)]):
                u = net.indices[e]
                piece = pieces[u]
                reached = (labels[u] == own) & (piece == net.n)
                pieces[u] = count if reached else piece
                queue[unsigned(tail)] = u
                tail += reached
            head += 1
        count += 1
    return count


@kernel
def split_and_move(net: Network, state: State, pieces: np.ndarray) -> None:
    """Split disconnected communities and move their nodes, until every community is connected."""
    communities = net.n - state.free[0]
    while connected_pieces(net, state.labels, pieces, state.queue) != communities:
        piece_of = state.touched
        for v in range(net.n):
            piece_of[state.labels[v]] = pieces[v]
        for v in range(net.n):
            if piece_of[state.labels[v]] != pieces[v]:
                state.sizes[state.labels[v]] = 0  # marks the community as split
        count = 0
        for v in range(net.n):
            state.queue[count] = v
            count += state.sizes[state.labels[v]] == 0
        copy_into(state.labels, pieces, net.n)
        recount(net, state)
        if halted(state.halt) or fast_local_move(net, state, count, False) == 0:
            return
        communities = net.n - state.free[0]
