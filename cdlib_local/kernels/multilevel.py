"""Move nodes, contract, repeat: the loop behind Louvain, Leiden and their descendants."""

from typing import NamedTuple

import numpy as np

from .aggregate import Room, contract, new_room
from .connectivity import connected_pieces, split_and_move
from .jit import halted, inlined, kernel, unsigned
from .moves import best_listed, fast_local_move, sweep_until_stable
from .network import NODE, Network, edge_weight, edges_of, modularity
from .rng import draw_to_front
from .state import State, copy_into, recount, renumber

# What `multilevel` does on each level.
LOUVAIN = 0  # sweep all nodes until none moves; contract the communities
PRUNED = 1  # the fast local move; contract the communities
PRUNED_CONNECTED = 2  # as PRUNED, but split disconnected communities first
LEIDEN = 3  # the fast local move; contract well-knit parts of the communities


class Levels(NamedTuple):
    """Scratch for `multilevel`. Each thread needs its own."""

    even: Room
    odd: Room
    top: np.ndarray  # each original node's node on the current level
    parts: np.ndarray
    order: np.ndarray


def new_levels(net: Network) -> Levels:
    top, parts, order = (np.empty(net.n + 1, NODE) for _ in range(3))
    return Levels(new_room(net), new_room(net), top, parts, order)


@kernel
def visiting_order(rng: np.ndarray, order: np.ndarray, n: int) -> None:
    """Write 0..n-1 in random order; on a large network, as runs that memory can stream."""
    run = min(1 + n // 2048, 64)
    runs = n // run
    for i in range(runs):
        order[i] = i
    draw_to_front(rng, order, runs, runs)
    if run > 1:
        for i in range(runs - 1, -1, -1):
            first = order[i] * run
            for step in range(run):
                order[unsigned(i * run + step)] = first + step
        for v in range(runs * run, n):
            order[v] = v


@inlined
def _gather_inside(net: Network, state: State, parts: np.ndarray, v: int) -> int:
    """`gather_links` over the parts of v's own community."""
    own, count = state.labels[v], 0
    for e in edges_of(net, v):
        u = net.indices[e]
        c = parts[u] if state.labels[u] == own else NODE(len(state.labels))
        before = state.links[c]
        state.touched[unsigned(count)] = c
        count += before == 0
        state.links[c] = before + edge_weight(net, e)
    return count


@kernel
def _refine(net: Network, state: State, parts: np.ndarray, order: np.ndarray) -> None:
    """Grow connected parts inside each community: a node still alone joins its best part.

    Overwrites the state's totals and sizes.
    """
    for v in range(net.n):
        parts[v] = v
        state.totals[v] = net.strength[v]
        state.sizes[v] = 1
    for i in range(net.n):
        v = order[i]
        if state.sizes[v] != 1 or halted(state.halt):
            continue
        count = _gather_inside(net, state, parts, v)
        best, _ = best_listed(net, state, state.totals, v, count, v, 0.0)
        if best != v:
            parts[v] = best
            state.totals[best] += net.strength[v]
            state.sizes[best] += 1


@kernel
def multilevel(net: Network, state: State, levels: Levels, rng: np.ndarray, scheme: int) -> float:
    """Improve `state.labels` by one pass up the levels, and return their Q.

    The other fields of the state are spent: `recount` before moving single nodes again.
    """
    labels, parts, top = state.labels, levels.parts, levels.top
    for v in range(net.n):
        top[v] = v
    level, room, spare = net, levels.even, levels.odd
    while True:
        n = level.n
        recount(level, state)
        visiting_order(rng, levels.order, n)
        if scheme == LOUVAIN:
            sweep_until_stable(level, state, levels.order, n)
        else:
            copy_into(state.queue, levels.order, n)
            fast_local_move(level, state, n, scheme == LEIDEN)
        if scheme == PRUNED_CONNECTED:
            split_and_move(level, state, parts)
        if renumber(labels, n, state.queue) == n:
            break
        if scheme == LEIDEN:
            _refine(level, state, parts, levels.order)
        else:
            copy_into(parts, labels, n)
        count = renumber(parts, n, state.queue)
        if count == n:  # nothing grew, through ties or a halt: contract what is connected
            count = connected_pieces(level, labels, parts, state.queue)
            copy_into(labels, parts, n)
            if count == n:
                break
        coarse = contract(level, parts, count, state, room)
        if halted(state.halt):
            if scheme >= PRUNED_CONNECTED:
                connected_pieces(level, labels, parts, state.queue)
                copy_into(labels, parts, n)
            break
        for v in range(n):  # in place, since parts[v] <= v
            labels[parts[v]] = labels[v]
        for v in range(net.n):
            top[v] = parts[top[v]]
        level, room, spare = coarse, spare, room
    quality = modularity(level, labels, state.totals)
    copy_into(parts, labels, level.n)
    for v in range(net.n):
        labels[v] = parts[top[v]]
    return quality
