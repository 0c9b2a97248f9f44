"""Contracting groups of nodes into the nodes of a smaller network."""

from typing import NamedTuple

import numpy as np

from .jit import halted, inlined, kernel, prefetch, signed, unsigned
from .jit.cache import record
from .network import CACHED_NODES, LOOKAHEAD, NODE, Network
from .rules import grouped
from .state import State, gather_links


@record
class Room(NamedTuple):
    """Arrays that a contracted network is written into."""

    indptr: np.ndarray
    indices: np.ndarray
    weights: np.ndarray
    strength: np.ndarray
    load: np.ndarray


def new_room(net: Network) -> Room:
    """Room for any contraction of `net`. Pages that are never written take no memory."""
    size = int(net.indptr[net.n]) + LOOKAHEAD
    strength = np.empty(net.n, np.complex128)
    load = np.empty(0 if net.rules is None else net.n, np.int64)
    return Room(np.empty(net.n + 1, NODE), np.empty(size, NODE), np.empty(size), strength, load)


@kernel
def sort_by_group(
    groups: np.ndarray, n: int, count: int, starts: np.ndarray, members: np.ndarray
) -> None:
    """Counting sort: group g's nodes become members[starts[g]:starts[g + 1]]."""
    for g in range(count + 1):
        starts[g] = 0
    for v in range(n):
        starts[groups[v]] += 1
    for g in range(count):
        starts[g + 1] += starts[g]
    for i in range(n):
        v = unsigned(n - 1 - i)
        starts[groups[v]] -= 1
        members[starts[groups[v]]] = v


@inlined
def fetch_members(net: Network, groups: np.ndarray, members: np.ndarray, i: int) -> None:
    """Fetch in stages what the next members need: row bounds, the row, its first groups."""
    prefetch(net.indptr, members[unsigned(i + 12)])
    prefetch(net.strength, members[unsigned(i + 12)])
    row = net.indptr[members[unsigned(i + 6)]]
    prefetch(net.indices, row)
    prefetch(net.indices, row + 16)
    if len(net.weights):
        prefetch(net.weights, row)
        prefetch(net.weights, row + 8)
    row = net.indptr[members[unsigned(i + 2)]]
    for step in range(8):
        prefetch(groups, net.indices[row + step])
    if net.n > 16 * CACHED_NODES:
        for step in range(8, 20):
            prefetch(groups, net.indices[row + step])


@kernel
def contract(net: Network, groups: np.ndarray, count: int, state: State, room: Room) -> Network:
    """The network whose nodes are the groups 0..count-1. A partition has the same Q on both.

    Uses the state's queue and links as scratch. After a halt the result is not valid.
    """
    members, links = state.queue, state.links
    sort_by_group(groups, net.n, count, room.indptr, members)
    size, first, twice_inside = 0, 0, 0.0
    for g in range(count):
        end = room.indptr[g + 1]
        strength, listed = 0j, 0
        links[g] = 1e-300  # not 0, so that g is not listed as its own neighbour
        for i in range(first, end):
            if halted(state.halt):
                break
            if CACHED_NODES < net.n and i + 12 < net.n:
                fetch_members(net, groups, members, i)
            v = members[unsigned(i)]
            strength += net.strength[v]
            listed = gather_links(net, state, groups, v, listed)
        first = signed(end)
        twice_inside += links[g]
        links[g] = 0.0
        for i in range(listed):
            c = state.touched[i]
            room.indices[unsigned(size + i)] = c
            room.weights[unsigned(size + i)] = links[c]
            links[c] = 0.0
        size += listed
        room.indptr[g + 1] = size
        room.strength[g] = strength
    for i in range(LOOKAHEAD):
        room.indices[size + i] = 0
    rules = grouped(net.rules, groups, net.n, count, room.load)
    loops = net.loops + twice_inside / 2
    return Network(
        count,
        room.indptr,
        room.indices,
        room.weights,
        room.strength,
        loops,
        net.total,
        net.penalty,
        net.tie,
        rules,
    )
