"""Refining communities into parts and contracting those, a chunk of communities at a time.

Nodes are sorted by community, and a part goes by the place of its first node in that order. So
each community works in a stretch of memory of its own, and the contracted network comes out with
its communities side by side, whatever the order of the nodes was.
"""

from typing import NamedTuple

import numpy as np

from ..aggregate import Room, fetch_members
from ..jit import halted, inlined, kernel, prefetch, signed, unsigned
from ..jit.cache import record
from ..moves import best_adjacent, tallied
from ..network import CACHED_NODES, NODE, Network, degree_of, gain, tolerance
from ..rng import mixed
from ..state import State, gather_links
from .team import DONE, TAKEN, TOTAL, TURN, Buffer, add, wait

_WINDOW = 1024  # nodes that are shuffled together


@record
class Parts(NamedTuple):
    members: np.ndarray  # the nodes, by community
    bounds: np.ndarray  # of each community among the members
    part: np.ndarray  # of each node: a place among the members, and in the end a new node
    by_part: np.ndarray  # the nodes, by part
    starts: np.ndarray  # of each part in `by_part`
    volumes: np.ndarray  # of each part: its entries in the adjacency


@kernel
def sort_nodes(n: int, state: State, parts: Parts) -> int:
    """Fill `members` and `bounds`, make each node a part, and count the communities."""
    cursor, count, place = state.sizes, 0, 0
    for c in range(n):
        parts.bounds[count] = place
        size = signed(cursor[c])
        cursor[c] = place
        count, place = count + (size > 0), place + size
    parts.bounds[count] = n
    for v in range(n):
        own = state.labels[v]
        parts.members[cursor[own]], parts.part[v] = v, cursor[own]
        cursor[own] += 1
    return count


@inlined
def _spread(size: int, eager: bool) -> float:
    """What a part's strength is divided by while nodes choose among parts.

    The true gain favours the lightest part, which leaves mere pairs and a next level almost as
    large. So parts compete by their mean strength, and if `eager`, large ones are preferred.
    """
    return float(size) * (float(size) if eager else 1.0)


@inlined
def _refine(
    net: Network, state: State, parts: Parts, low: int, high: int, end: int, eager: bool
) -> int:
    """Let each node that is still alone join its best part, and count the parts."""
    totals, sizes, count = state.totals, state.sizes, high - low
    for i in range(low, high):
        if CACHED_NODES < net.n and i + 12 < end:
            fetch_members(net, parts.part, parts.members, i)
            prefetch(parts.part, parts.members[unsigned(i + 12)])
        v = parts.members[unsigned(i)]
        own = parts.part[v]
        if sizes[own] != 1 or halted(state.halt):
            continue
        strength = totals[own]
        best, value = best_adjacent(net, state, parts.part, v, low, high)
        if value <= 0:
            continue
        total = totals[best] * _spread(sizes[best], eager)
        if gain(net, tallied(state, best), strength, total) > tolerance(net, strength):
            parts.part[v], sizes[own], count = best, 0, count - 1
            sizes[best] += 1
            totals[best] = (total + strength) * (1 / _spread(sizes[best], eager))
    return count


@kernel
def refine_together(
    counters: np.ndarray,
    state: State,
    net: Network,
    parts: Parts,
    chunks: np.ndarray,
    seed: int,
    eager: bool,
    counts: np.ndarray,
) -> None:
    """A job for `Team.share`. `chunks` are bounds among the communities; each gets its count."""
    members = parts.members
    while True:
        chunk = add(counters, TAKEN, 1)
        if chunk >= len(counts):
            break
        end = signed(parts.bounds[chunks[chunk + 1]])
        for i in range(parts.bounds[chunks[chunk]], end):
            prefetch(net.strength, members[min(i + 16, end - 1)])
            state.totals[i], state.sizes[i] = net.strength[members[i]], 1
        for c in range(chunks[chunk], chunks[chunk + 1]):
            low, high = signed(parts.bounds[c]), signed(parts.bounds[c + 1])
            for i in range(low, high - 1):
                bits = mixed(unsigned(seed + i)) >> unsigned(32)
                j = i + (signed(bits) * min(high - i, _WINDOW - (i - low) % _WINDOW) >> 32)
                members[i], members[j] = members[j], members[i]
        for c in range(chunks[chunk], chunks[chunk + 1]):
            low, high = signed(parts.bounds[c]), signed(parts.bounds[c + 1])
            counts[chunk] += _refine(net, state, parts, low, high, end, eager)
        add(counters, DONE, 1)
    wait(counters, DONE, len(counts))


@kernel
def number_together(
    counters: np.ndarray,
    state: State,
    net: Network,
    parts: Parts,
    chunks: np.ndarray,
    firsts: np.ndarray,
    room: Room,
    eager: bool,
) -> None:
    """A job: make the parts nodes, from each chunk's number in `firsts`, with their communities."""
    number = state.sizes
    while True:
        chunk = add(counters, TAKEN, 1)
        if chunk >= len(firsts):
            break
        node = firsts[chunk]
        first, end = signed(parts.bounds[chunks[chunk]]), signed(parts.bounds[chunks[chunk + 1]])
        place = first
        for c in range(chunks[chunk], chunks[chunk + 1]):
            for i in range(parts.bounds[c], parts.bounds[c + 1]):
                if number[i]:
                    size = number[i]
                    place += size
                    parts.starts[node], parts.volumes[node], number[i] = place, 0, node
                    room.strength[node], state.labels[node] = (
                        state.totals[i] * _spread(size, eager),
                        c,
                    )
                    node += 1
        for i in range(first, end):
            prefetch(parts.part, parts.members[min(i + 16, end - 1)])
            prefetch(net.indptr, parts.members[min(i + 16, end - 1)])
            v = parts.members[i]
            own = parts.part[v] = number[parts.part[v]]
            parts.starts[own] -= 1
            parts.by_part[parts.starts[own]] = v
            parts.volumes[own] += degree_of(net, v)
        add(counters, DONE, 1)
    wait(counters, DONE, len(firsts))


@kernel
def contract_together(
    counters: np.ndarray,
    state: State,
    net: Network,
    parts: Parts,
    chunks: np.ndarray,
    room: Room,
    inside: np.ndarray,
    buffer: Buffer,
) -> None:
    """A job: write the new rows. TOTAL counts their entries, and `inside` gets the inner weight."""
    while True:
        chunk = add(counters, TAKEN, 1)
        if chunk >= len(inside):
            break
        size, twice_inside, links = 0, 0.0, state.links
        end = signed(parts.starts[chunks[chunk + 1]])
        for node in range(chunks[chunk], chunks[chunk + 1]):
            listed, links[node] = 0, 1e-300  # not 0, so that it is not listed as its own neighbour
            for i in range(parts.starts[node], parts.starts[node + 1] * (not halted(state.halt))):
                if CACHED_NODES < net.n and i + 12 < end:
                    fetch_members(net, parts.part, parts.by_part, i)
                listed = gather_links(net, state, parts.part, parts.by_part[i], listed)
            twice_inside, links[node] = twice_inside + links[node], 0.0
            for k in range(listed):
                other = state.touched[k]
                buffer.indices[unsigned(size + k)] = other
                buffer.weights[unsigned(size + k)], links[other] = links[other], 0.0
            size += listed
            room.indptr[node + 1] = size
        wait(counters, TURN, chunk)
        first = add(counters, TOTAL, size)
        add(counters, TURN, 1)
        for node in range(chunks[chunk], chunks[chunk + 1]):
            room.indptr[node + 1] += NODE(first)
        for k in range(size):
            room.indices[unsigned(first + k)] = buffer.indices[k]
            room.weights[unsigned(first + k)] = buffer.weights[k]
        inside[chunk] = twice_inside / 2
        add(counters, DONE, 1)
    wait(counters, DONE, len(inside))
