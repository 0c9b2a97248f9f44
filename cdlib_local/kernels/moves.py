"""Greedy insertion and the local move, alone and until no node wants to move."""

import numpy as np

from .jit import choose, halted, inlined, kernel, prefetch, signed, unsigned
from .network import (
    CACHED_NODES,
    LOOKAHEAD,
    NODE,
    Network,
    degree_of,
    edge_weight,
    edges_of,
    gain,
    tolerance,
)
from .rules import Rules, is_signed, may_join, may_leave, may_stand_alone
from .state import State, attach, detach, open_community, unassigned

_ALL_PAIRS = 400**2


@inlined
def _label_within(state: State, labels: np.ndarray, u: int, within: int, below: int) -> int:
    label = labels[u]
    if below > 0:
        return choose(NODE(label - NODE(within)) < NODE(below - within), label, unassigned(state))
    if within < 0:
        return label
    return choose(state.labels[u] == within, label, unassigned(state))


@inlined
def best_adjacent(
    net: Network, state: State, labels: np.ndarray, v: int, within: int, below: int = 0
) -> tuple[int, float]:
    """The group next to v, by `labels` and `state.totals`, where v gains most, and that gain.

    Gives `unassigned(state)` if v has no such group. With `within` other than -1, only
    neighbours in that community count; with `below` too, only those labelled from `within` to
    just under it. A group's gain only grows as its edges are met, so one
    loop finds the best; of groups that tie, the first to reach the gain wins.
    """
    tally, totals, indices = state.tally, state.totals, net.indices
    strength = net.strength[unsigned(v)]
    margin = tolerance(net, strength)
    stamp = state.visits[0] + 1.0
    state.visits[0] = stamp
    best, to_beat = unassigned(state), -np.inf
    # Labels are read a step early, since some processors hold loads back behind a store.
    first = net.indptr[unsigned(v)]
    c, ahead = _label_within(state, labels, indices[first], within, below), indices[first + 1]
    for e in edges_of(net, v):
        following, ahead = (
            _label_within(state, labels, ahead, within, below),
            indices[e + unsigned(2)],
        )
        if net.n > CACHED_NODES and below == 0:
            far = indices[e + unsigned(LOOKAHEAD)]
            prefetch(labels, far)
            if within >= 0:
                prefetch(state.labels, far)
            near = labels[indices[e + unsigned(LOOKAHEAD // 2)]]
            prefetch(tally, near)
            prefetch(totals, near)
        seen = tally[c]
        link = (seen.real if seen.imag >= stamp else 0.0) + edge_weight(net, e)
        value = gain(net, link, strength, totals[c])
        tally[c] = complex(link, seen.imag if seen.imag > stamp else stamp)
        best = choose(value > to_beat, c, best)
        to_beat = value + margin if value + margin > to_beat else to_beat
        c = following
    return best, to_beat - margin


@inlined
def tallied(state: State, c: int) -> float:
    """The links to community c of the node that `best_adjacent` has just seen."""
    seen = state.tally[c]
    return seen.real if seen.imag == state.visits[0] else 0.0


@inlined
def gain_in(net: Network, state: State, v: int, c: int) -> float:
    return gain(net, tallied(state, c), net.strength[unsigned(v)], state.totals[c])


@inlined
def best_allowed(
    net: Network,
    rules: Rules | None,
    state: State,
    labels: np.ndarray,
    v: int,
    within: int,
    found: tuple[int, float],
) -> tuple[int, float]:
    """What `best_adjacent` has just `found`, or under rules the best that its tally allows."""
    if rules is None:
        return found
    margin = tolerance(net, net.strength[unsigned(v)])
    best, to_beat = unassigned(state), -np.inf
    # Common enemies draw nodes together that share no edge. Where it is cheap, all are tried.
    everywhere = rules.signed and within < 0 and net.n**2 <= _ALL_PAIRS + 8 * net.indptr[net.n]
    first = signed(net.indptr[unsigned(v)])
    for i in range(net.n if everywhere else degree_of(net, v)):
        c = (
            NODE(i)
            if everywhere
            else _label_within(state, labels, net.indices[first + i], within, 0)
        )
        if c == unassigned(state) or state.sizes[c] == 0:
            continue
        if within >= 0 or may_join(rules, state.loads, v, c):
            value = gain_in(net, state, v, c)
            if value > to_beat:
                best, to_beat = c, value + margin
    return best, to_beat - margin


@inlined
def insert_greedily(net: Network, state: State, v: int) -> float:
    """Put a detached node where it gains most, or on its own. Return m·ΔQ over being alone."""
    best, value = best_adjacent(net, state, state.labels, v, -1)
    if value > tolerance(net, net.strength[unsigned(v)]):
        value = gain_in(net, state, v, best)
    else:
        best, value = open_community(state), 0.0
    attach(net, state, v, best)
    return value


@inlined
def move_node(net: Network, state: State, v: int, may_open: bool) -> float:
    """Make v's best move to an adjacent community, or a new one if `may_open`. Return m·ΔQ.

    The result is exactly 0 if v stays.
    """
    own, strength = state.labels[unsigned(v)], net.strength[unsigned(v)]
    if not may_leave(net.rules, state.loads, v, own):
        return 0.0
    margin = tolerance(net, strength)
    with_v = state.totals[own]
    state.totals[own] = with_v - strength
    found = best_adjacent(net, state, state.labels, v, -1)
    best, value = best_allowed(net, net.rules, state, state.labels, v, -1, found)
    staying = gain_in(net, state, v, own)
    state.totals[own] = with_v
    alone = may_open and max(value, staying) < -margin and state.sizes[own] > 1
    alone = alone and may_stand_alone(net.rules, v)
    if value <= staying + margin and not alone:
        return 0.0
    value = 0.0 if alone else gain_in(net, state, v, best)
    if best == own and not alone or value <= staying:  # a chain of near ties raised the bar
        return 0.0
    detach(net, state, v)
    attach(net, state, v, open_community(state) if alone else best)
    return value - staying


@kernel
def sweep(net: Network, state: State, order: np.ndarray, count: int) -> float:
    """Move each of the first `count` nodes of `order` once. Return m·ΔQ."""
    gained = 0.0
    for i in range(count):
        if halted(state.halt):
            break
        gained += move_node(net, state, order[i], False)
    return gained


@kernel
def sweep_until_stable(net: Network, state: State, order: np.ndarray, count: int) -> float:
    """Sweep until no node moves. Return m·ΔQ."""
    gained, step = 0.0, 1.0
    while step != 0:
        step = sweep(net, state, order, count)
        gained += step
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
                wanted = ((labels[u] != own) | is_signed(net.rules)) & (queued[u] == 0)
                queue[unsigned(tail)] = u
                queued[u] |= wanted
                tail += wanted
                tail = tail if tail < room else 0
    return gained
