"""Move nodes, contract, repeat: the loop behind Louvain, Leiden and their descendants."""

from typing import NamedTuple

import numpy as np

from .aggregate import Room, contract, new_room
from .connectivity import connected_pieces, split_and_move
from .jit import halted, kernel, signed, unsigned
from .jit.cache import record
from .moves import best_adjacent, best_allowed, fast_local_move, sweep, sweep_until_stable
from .network import NODE, Network, degree_of, modularity, tolerance
from .rng import draw_to_front
from .rules import has_floor, is_signed
from .state import State, copy_into, recount, renumber

# What `multilevel` does on each level.
LOUVAIN = 0  # sweep all nodes until none moves; contract the communities
PRUNED = 1  # the fast local move; contract the communities
PRUNED_CONNECTED = 2  # as PRUNED, but split disconnected communities first
LEIDEN = 3  # the fast local move; contract well-knit parts of the communities

# From singletons, Leiden gives a contracted level above this size two sweeps only. The long tail of
# moves would cost more than all else, and the next level or pass makes the same moves in bulk. The
# first level needs that tail: without it, co-authorship graphs lose up to 0.003.
_ROUGH_ABOVE = 500
_BLOCK = 16384
_DEGREES = 64


@record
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
    run = min(1 + n // 2048, 256)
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


@kernel
def _low_degrees_first(net: Network, order: np.ndarray, out: np.ndarray, bins: np.ndarray) -> None:
    """Sort `order` by degree into `out`, block by block, so that memory is still read locally."""
    for first in range(0, net.n, _BLOCK):
        end = min(first + _BLOCK, net.n)
        for degree in range(_DEGREES + 1):
            bins[degree] = 0
        for i in range(first, end):
            bins[min(degree_of(net, order[i]), _DEGREES - 1) + 1] += 1
        for degree in range(_DEGREES):
            bins[degree + 1] += bins[degree]
        for i in range(first, end):
            degree = min(degree_of(net, order[i]), _DEGREES - 1)
            out[first + bins[degree]] = order[i]
            bins[degree] += 1


@kernel
def refine(net: Network, state: State, parts: np.ndarray, order: np.ndarray) -> None:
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
        within = signed(state.labels[v])
        found = best_adjacent(net, state, parts, v, within)
        best, value = best_allowed(net, net.rules, state, parts, v, within, found)
        if value > tolerance(net, net.strength[v]):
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
    rough = scheme == LEIDEN
    may_split = not (is_signed(net.rules) or has_floor(net.rules))
    while True:
        n = level.n
        communities = recount(level, state)
        rough &= n > _ROUGH_ABOVE and (n < net.n or communities == n)
        visiting_order(rng, levels.order, n)
        if scheme == LOUVAIN:
            sweep_until_stable(level, state, levels.order, n)
        elif rough:
            _low_degrees_first(level, levels.order, state.queue, state.touched)
            sweep(level, state, state.queue, n)
            if n < net.n:
                sweep(level, state, levels.order, n)
            else:
                copy_into(state.queue, levels.order, n)
                fast_local_move(level, state, n, False)
        else:
            copy_into(state.queue, levels.order, n)
            fast_local_move(level, state, n, scheme == LEIDEN)
        if scheme == PRUNED_CONNECTED:
            split_and_move(level, state, parts)
        if renumber(labels, n, state.queue) == n:
            break
        if scheme == LEIDEN:
            refine(level, state, parts, levels.order)
        else:
            copy_into(parts, labels, n)
        count = renumber(parts, n, state.queue)
        if count == n and not may_split:
            copy_into(parts, labels, n)
            count = renumber(parts, n, state.queue)
        elif count == n:  # nothing grew, through ties or a halt: contract what is connected
            count = connected_pieces(level, labels, parts, state.queue)
            copy_into(labels, parts, n)
            if count == n:
                break
        coarse = contract(level, parts, count, state, room)
        if halted(state.halt):
            if scheme >= PRUNED_CONNECTED and may_split:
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
