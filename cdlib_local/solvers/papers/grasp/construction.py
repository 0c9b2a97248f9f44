"""GRASP's agglomerative construction (Algorithm 1 of the paper).

A community bears the number of its first member. Its links to the others are kept merged, in
the rows that its members have in the network, so a step costs its neighbours and not its edges.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import halted, inlined, kernel, unsigned
from ....kernels.jit.cache import record
from ....kernels.network import NODE, Network, edge_weight, edges_of, gain, tolerance
from ....kernels.rng import below
from ....kernels.state import State, clear_links, recount
from .conductance import best_partner, conductance

# Greedy values are rounded to whole numbers of 1 / _GRID, so that rounding errors decide no tie.
_GRID = 2.0**30


@record
class Singletons(NamedTuple):
    """What every construction starts from."""

    by_conductance: bool
    scale: float  # from a term to a greedy value; negative if the smallest terms are drawn
    loops: np.ndarray
    value: np.ndarray
    order: np.ndarray  # the nodes by (value, number)


@record
class Clusters(NamedTuple):
    """One thread's communities under construction."""

    inside: np.ndarray  # the weight inside each community
    value: np.ndarray  # its greedy value
    candidates: np.ndarray  # the candidate list, by (value, number)
    following: np.ndarray  # the next member of a node's community
    last: np.ndarray  # each community's last member
    n_links: np.ndarray
    ends: np.ndarray  # a member of the community that a link leads to
    weights: np.ndarray


def singletons(net: Network, by_conductance: bool, draw_largest: bool) -> Singletons:
    scale = _GRID if draw_largest else -_GRID
    start = Singletons(
        by_conductance, scale, np.empty(net.n), np.empty(net.n), np.empty(net.n, NODE)
    )
    _value_singletons(net, start)
    start.order[:] = np.argsort(start.value, kind="stable")
    return start


def new_clusters(net: Network) -> Clusters:
    n, size = net.n, int(net.indptr[net.n])
    numbers = [np.empty(n, NODE) for _ in range(4)]
    return Clusters._make(
        [np.empty(n), np.empty(n), *numbers, np.empty(size, NODE), np.empty(size)]
    )


@inlined
def _greedy_value(net: Network, start: Singletons, inside: float, strength: complex) -> float:
    """The community's own term of the objective, scaled so that high values are drawn."""
    if start.by_conductance:
        return np.rint(-start.scale * conductance(net, inside, strength))
    return np.rint(start.scale * (inside - net.penalty * strength.real * strength.imag))


@kernel
def _value_singletons(net: Network, start: Singletons) -> None:
    for v in range(net.n):
        strength = net.strength[v]
        rest = strength.real + strength.imag
        for e in edges_of(net, v):
            rest -= edge_weight(net, e)
        start.loops[v] = rest / 2 if net.loops else 0.0
        start.value[v] = _greedy_value(net, start, start.loops[v], strength)


@inlined
def _position(clusters: Clusters, size: int, value: float, number: int) -> int:
    """How many candidates come before (value, number)."""
    low = 0
    while size:
        half = size >> 1
        c = clusters.candidates[unsigned(low + half)]
        before = (clusters.value[c] < value) | ((clusters.value[c] == value) & (c < number))
        low = low + half + 1 if before else low
        size = size - half - 1 if before else half
    return low


@inlined
def _strike(candidates: np.ndarray, size: int, position: int) -> None:
    for i in range(position, size - 1):
        candidates[unsigned(i)] = candidates[unsigned(i + 1)]


@inlined
def _gather(net: Network, state: State, clusters: Clusters, c: int, count: int) -> int:
    """Like `gather_links`, for a whole community."""
    left, v = np.int64(clusters.n_links[c]), NODE(c)
    while left:
        first = np.int64(net.indptr[v])
        size = min(left, net.indptr[v + 1] - first)
        for e in range(unsigned(first), unsigned(first + size)):
            other = state.labels[clusters.ends[e]]
            before = state.links[other]
            state.touched[unsigned(count)] = other
            count += before == 0
            state.links[other] = before + clusters.weights[e]
        left, v = left - size, clusters.following[v]
    return count


@inlined
def _store(net: Network, state: State, clusters: Clusters, c: int, count: int) -> None:
    """Make the gathered links those of community c, and clear them."""
    v = NODE(c)
    e, end = np.int64(net.indptr[v]), np.int64(net.indptr[v + 1])
    for i in range(count):
        other = state.touched[i]
        while e == end:
            v = clusters.following[v]
            e, end = np.int64(net.indptr[v]), np.int64(net.indptr[v + 1])
        clusters.ends[unsigned(e)] = other
        clusters.weights[unsigned(e)] = state.links[other]
        state.links[other] = 0.0
        e += 1
    clusters.n_links[c] = count


@inlined
def _forget(state: State, own: int, other: int, count: int) -> int:
    """Drop the gathered links between two communities that have joined. Return the new count."""
    state.links[own] = state.links[other] = 0.0
    kept = 0
    for i in range(count):
        c = state.touched[i]
        state.touched[unsigned(kept)] = c
        kept += (c != own) & (c != other)
    return kept


@inlined
def _best_neighbour(net: Network, state: State, own: int, count: int) -> int:
    """The community whose join with `own` raises Q most (the lowest of equals), or `own`."""
    strength = state.totals[own]
    margin = tolerance(net, strength)
    best, most = NODE(own), 0.0
    for i in range(count):
        c = state.touched[i]
        value = gain(net, state.links[c], strength, state.totals[c])
        if value >= most - margin and value > margin and (value > most + margin or c < best):
            best, most = c, value
    return best


@inlined
def _absorb(state: State, clusters: Clusters, own: int, other: int) -> None:
    clusters.inside[own] += clusters.inside[other] + state.links[other]
    v = NODE(other)
    for _ in range(state.sizes[other]):
        state.labels[v] = own
        v = clusters.following[v]
    clusters.following[clusters.last[own]] = other
    clusters.last[own] = clusters.last[other]
    state.totals[own] += state.totals[other]
    state.sizes[own] += state.sizes[other]
    state.sizes[other] = 0


@kernel
def agglomerate(
    net: Network, state: State, start: Singletons, clusters: Clusters, rng: np.ndarray, alpha: float
) -> None:
    """Join communities, from singletons, until no join improves the objective."""
    candidates, value, size = clusters.candidates, clusters.value, net.n
    for v in range(net.n):
        state.labels[v] = clusters.last[v] = clusters.following[v] = v
        clusters.inside[v], value[v], candidates[v] = start.loops[v], start.value[v], start.order[v]
        clusters.n_links[v] = net.indptr[v + 1] - net.indptr[v]
    for e in range(len(clusters.ends)):
        clusters.ends[e], clusters.weights[e] = net.indices[e], edge_weight(net, e)
    recount(net, state)

    # A community that grows is often drawn again at once, so its links stay gathered till then.
    gathered = NODE(0)
    count = _gather(net, state, clusters, gathered, 0)
    while size and not halted(state.halt):
        lowest, highest = value[candidates[0]], value[candidates[size - 1]]
        threshold = min(lowest + alpha * (highest - lowest), highest) - 2  # 2: for the rounding
        first = _position(clusters, size, threshold, 0)
        drawn = first + int(below(rng, size - first))
        own = candidates[drawn]
        _strike(candidates, size, drawn)
        size -= 1
        if own != gathered:
            _store(net, state, clusters, gathered, count)
            gathered, count = own, _gather(net, state, clusters, own, 0)

        if start.by_conductance:
            other = best_partner(net, state, clusters.inside, own)
        else:
            other = _best_neighbour(net, state, own, count)
        if other == own:
            continue

        position = _position(clusters, size, value[other], other)
        if position < size and candidates[position] == other:
            _strike(candidates, size, position)
            size -= 1
        count = _gather(net, state, clusters, other, count)
        _absorb(state, clusters, own, other)
        count = _forget(state, own, other, count)
        inside, strength = clusters.inside[own], state.totals[own]
        value[own] = _greedy_value(net, start, inside, strength)
        position = _position(clusters, size, value[own], own)
        for i in range(size - position):
            candidates[unsigned(size - i)] = candidates[unsigned(size - i - 1)]
        candidates[position] = own
        size += 1
    clear_links(state, count)
    recount(net, state)
