"""Greedy insertion and the local move, alone and until no node wants to move."""

import numpy as np

from .jit import halted, inlined, kernel, unsigned
from .network import NODE, Network, edges_of, gain, tolerance
from .state import State, attach, detach, gather_links, open_community, unassigned


@inlined
def best_listed(
    net: Network, state: State, totals: np.ndarray, v: int, count: int, choice: int, bar: float
) -> tuple[np.uint32, float]:
    """The listed community where v gains most, and that gain; `choice` and `bar` if none beats it.

    Clears the links. Of communities that tie, the one listed first wins.
    """
    strength = net.strength[unsigned(v)]
    margin = tolerance(net, strength)
    best, to_beat = NODE(choice), bar + margin
    for i in range(count):
        c = state.touched[i]
        value = gain(net, state.links[c], strength, totals[c])
        state.links[c] = 0.0
        better = value > to_beat
        best = c if better else best
        to_beat = value + margin if better else to_beat
    return best, to_beat - margin


@inlined
def insert_greedily(net: Network, state: State, v: int) -> float:
    """Put a detached node where it gains most, or on its own. Return m·ΔQ over being alone."""
    count = gather_links(net, state, state.labels, v, 0)
    best, value = best_listed(net, state, state.totals, v, count, unassigned(state), 0.0)
    if best == unassigned(state):
        best, value = open_community(state), 0.0
    attach(net, state, v, best)
    return value


@inlined
def move_node(net: Network, state: State, v: int, may_open: bool) -> float:
    """Make v's best move to an adjacent community, or a new one if `may_open`. Return m·ΔQ.

    The result is exactly 0 if v stays.
    """
    own, strength = state.labels[unsigned(v)], net.strength[unsigned(v)]
    count = gather_links(net, state, state.labels, v, 0)
    with_v = state.totals[own]
    state.totals[own] = with_v - strength
    staying = gain(net, state.links[own], strength, with_v - strength)
    best, value = best_listed(net, state, state.totals, v, count, own, staying)
    state.totals[own] = with_v
    alone = may_open and value < -tolerance(net, strength) and state.sizes[own] > 1
    if best == own and not alone:
        return 0.0
    detach(net, state, v)
    if alone:
        best, value = open_community(state), 0.0
    attach(net, state, v, best)
    return value - staying


@kernel
def sweep_until_stable(net: Network, state: State, order: np.ndarray, count: int) -> float:
    """Move the first `count` nodes of `order` in turn until none moves. Return m·ΔQ."""
    gained, moved = 0.0, True
    while moved:
        moved = False
        for i in range(count):
            if halted(state.halt):
                return gained
            step = move_node(net, state, order[i], False)
            gained += step
            moved |= step != 0
    return gained


@kernel
def fast_local_move(net: Network, state: State, count: int, may_open: bool) -> float:
    """Move the first `count` nodes of `state.queue`, then only neighbours of those that moved.

    This is the pruning of Ozaki, Tezuka and Inaba (2016). Returns m·ΔQ.
    """
    queue, queued, labels = state.queue, state.queued, state.labels
    for i in range(count):
        queued[queue[i]] = 1
    room = net.n + 1
    head, tail, gained = 0, count, 0.0
    while head != tail:
        v = queue[unsigned(head)]
        head = head + 1 if head + 1 < room else 0
        queued[v] = 0
        if halted(state.halt):
            continue
        step = move_node(net, state, v, may_open)
        if step != 0:
            gained += step
            own = labels[v]
            for e in edges_of(net, v):
                u = net.indices[e]
                wanted = (labels[u] != own) & (queued[u] == 0)
                queue[unsigned(tail)] = u
                queued[u] |= wanted
                tail += wanted
                tail = tail if tail < room else 0
    return gained
