"""A partition under change, with what scoring a move needs."""

from typing import Any, NamedTuple

import numpy as np

from .jit import inlined, kernel, prefetch, unsigned
from .jit.cache import record
from .network import CACHED_NODES, NODE, Network, edge_weight, edges_of
from .rules import is_signed, shift_load


@record
class State(NamedTuple):
    """One search's partition and scratch arrays. Each thread needs its own.

    Labels lie below `net.n`, except that of a detached node, which is `unassigned(state)`.
    After writing `labels` directly, call `recount`.
    """

    labels: np.ndarray
    totals: np.ndarray  # strength of each community
    sizes: np.ndarray
    free: np.ndarray  # a stack of the unused labels; its height stands first
    links: np.ndarray  # weight from the current node to each community; 0 between uses
    touched: np.ndarray  # the communities that `links` holds a value for
    tally: np.ndarray  # like `links`, but each value is stamped with its visit and never cleared
    visits: np.ndarray  # one number: the last stamp
    queue: np.ndarray
    queued: np.ndarray  # all 0 between uses
    halt: np.ndarray
    loads: np.ndarray  # of each community, as in `rules`; empty on a plain network


def new_scratch(n: int) -> dict[str, Any]:
    """The fields of a state in which a node's links are added up."""
    links = np.zeros(n + 1)
    links[n] = 1.0  # never 0, so detached neighbours never enter `touched`
    tally = np.zeros(n + 1, np.complex128)
    tally[n] = complex(-np.inf, np.inf)  # always current, and never attractive
    return dict(links=links, touched=np.zeros(n + 1, NODE), tally=tally, visits=np.zeros(1))


def new_state(n: int, halt: np.ndarray | None = None, *, loads: bool = False) -> State:
    """Room for networks of up to n nodes. The labels start as singletons, not yet counted."""
    return State(
        labels=np.arange(n, dtype=NODE),
        totals=np.zeros(n + 1, np.complex128),
        sizes=np.zeros(n, NODE),
        free=np.zeros(n + 1, NODE),
        queue=np.zeros(n + 1, NODE),
        queued=np.zeros(n, np.uint8),
        halt=np.zeros(1, np.uint8) if halt is None else halt,
        loads=np.zeros(n * loads, np.int64),
        **new_scratch(n),
    )


@inlined
def unassigned(state: State) -> int:
    return NODE(len(state.labels))


@inlined
def copy_into(target: np.ndarray, source: np.ndarray, count: int) -> None:
    """Slice assignment compiles slowly and may allocate; this does neither."""
    for i in range(count):
        target[i] = source[i]


@inlined
def _release(state: State, c: int) -> None:
    state.free[0] += 1
    state.free[state.free[0]] = c


@kernel
def recount(net: Network, state: State) -> int:
    """Derive totals, sizes and unused labels from the labels. Return the number of communities."""
    for c in range(net.n):
        state.totals[c] = 0
        state.sizes[c] = 0
    for c in range(min(net.n, len(state.loads))):
        state.loads[c] = 0
    for v in range(net.n):
        own = state.labels[v]
        if own != unassigned(state):
            state.totals[own] += net.strength[v]
            state.sizes[own] += 1
            shift_load(net.rules, state.loads, v, own, 1)
    height = 0
    for c in range(net.n):
        state.free[unsigned(height + 1)] = c
        height += state.sizes[c] == 0
    state.free[0] = height
    return net.n - height


@inlined
def open_community(state: State) -> int:
    """Take an unused label. Attach a node to it at once."""
    c = state.free[state.free[0]]
    state.free[0] -= 1
    return c


@inlined
def detach(net: Network, state: State, v: int) -> None:
    """Take v out of its community. If that empties it, its label comes only by `open_community`."""
    own = state.labels[unsigned(v)]
    state.labels[unsigned(v)] = unassigned(state)
    state.totals[own] -= net.strength[unsigned(v)]
    state.sizes[own] -= 1
    shift_load(net.rules, state.loads, v, own, -1)
    if state.sizes[own] == 0:
        state.totals[own] = 0
        _release(state, own)


@inlined
def attach(net: Network, state: State, v: int, c: int) -> None:
    """Put a detached node into a community that has members or was just opened."""
    state.labels[unsigned(v)] = c
    state.totals[unsigned(c)] += net.strength[unsigned(v)]
    state.sizes[unsigned(c)] += 1
    shift_load(net.rules, state.loads, v, c, 1)


@inlined
def gather_links(net: Network, state: State, labels: np.ndarray, v: int, count: int) -> int:
    """Add v's edges to `state.links` by the neighbours' labels, and list them in `state.touched`.

    `count` labels are listed already (0 for a single node). Returns the new count. The caller
    sets the listed links back to 0, by `clear_links` or as it reads them.
    """
    links, touched = state.links, state.touched
    first = net.indptr[unsigned(v)]
    c, ahead = labels[net.indices[first]], net.indices[first + 1]
    for e in edges_of(net, v):
        following, ahead = labels[ahead], net.indices[e + unsigned(2)]
        if net.n > CACHED_NODES:  # rows come in no order here, so look only a little ahead
            prefetch(labels, net.indices[e + unsigned(8)])
        before = links[c]
        links[c] = before + edge_weight(net, e)
        if is_signed(net.rules):
            links[c] += 1e-300  # links that cancel must not look unmet
        touched[unsigned(count)] = c
        count += before == 0
        c = following
    return count


@inlined
def clear_links(state: State, count: int) -> None:
    for i in range(count):
        state.links[state.touched[i]] = 0.0


@kernel
def renumber(labels: np.ndarray, n: int, scratch: np.ndarray) -> int:
    """Number the first n labels, all below n, by first appearance. Return how many differ."""
    for c in range(n):
        scratch[c] = n
    count = 0
    for v in range(n):
        c = labels[v]
        fresh = scratch[c] == n
        number = NODE(count) if fresh else scratch[c]
        scratch[c] = number
        labels[v] = number
        count += fresh
    return count
