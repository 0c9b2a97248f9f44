"""Taking over from another partition each of its local gains, and none of its losses."""

import numpy as np

from ....kernels.aggregate import sort_by_group
from ....kernels.jit import inlined, kernel, signed, unsigned
from ....kernels.multilevel import Levels
from ....kernels.network import Network, edges_of, gain
from ....kernels.state import State, recount
from .steps import link_change

_LEAST_GAIN = 1e-9


@kernel
def _translate(net: Network, state: State, levels: Levels, other: np.ndarray) -> None:
    """Write `other` into `levels.top` in the state's labels.

    A community takes the label that most of its members have, unless another has more of them.
    """
    n, labels, shared = net.n, state.labels, state.links
    starts, members, name, owner = levels.even.indptr, levels.order, levels.parts, levels.odd.indptr
    claim = state.touched
    sort_by_group(other, n, n, starts, members)
    for c in range(n):
        claim[c] = 0
    for c in range(n):
        most = 0.0
        for i in range(starts[c], starts[c + 1]):
            own = labels[members[i]]
            shared[own] += 1
            if shared[own] > most:
                most, name[c] = shared[own], own
        for i in range(starts[c], starts[c + 1]):
            shared[labels[members[i]]] = 0.0
        if most > 0 and most > claim[name[c]]:
            claim[name[c]], owner[name[c]] = most, c
    unused = state.free[0]
    for c in range(n):
        if starts[c + 1] > starts[c] and owner[name[c]] != c:
            name[c] = state.free[unused]
            unused -= 1
    for v in range(n):
        levels.top[v] = name[other[v]]


@inlined
def _swap(net: Network, state: State, wanted: np.ndarray, v: int) -> float:
    """Exchange v's label with the one in `wanted`, and return m·ΔQ."""
    own, target, strength = state.labels[v], wanted[v], net.strength[v]
    lead = link_change(net, state.labels, v, own, target)
    change = gain(net, lead, strength, state.totals[target] - state.totals[own] + strength)
    state.totals[own] -= strength
    state.totals[target] += strength
    state.labels[v], wanted[v] = target, own
    return change


@inlined
def _root(parents: np.ndarray, c: int) -> int:
    while parents[c] != c:
        parents[c] = parents[parents[c]]
        c = signed(parents[c])
    return c


@kernel
def adopt(net: Network, state: State, levels: Levels, other: np.ndarray) -> float:
    """Move nodes to where `other` has them, a patch at a time and only for a gain. Return ΔQ.

    First a patch is a region: all the differences among some communities that exchange no node
    with the rest. Q is a sum over regions, so that keeps the better side of each. Then a patch is
    a connected set of the differences that remain, in either direction.
    """
    n, labels, wanted = net.n, state.labels, levels.top
    recount(net, state)
    _translate(net, state, levels, other)
    parents, patch = levels.parts, levels.odd.indptr
    starts, members, gained = levels.even.indptr, levels.order, 0.0
    for by_region in range(1, -1, -1):
        for v in range(n):
            parents[v] = v
        for v in range(n):
            if labels[v] == wanted[v]:
                continue
            if by_region:
                parents[_root(parents, signed(labels[v]))] = _root(parents, signed(wanted[v]))
                continue
            a, b = labels[v], wanted[v]
            for e in edges_of(net, v):
                u = net.indices[e]
                c, d = labels[u], wanted[u]
                if c != d and ((a == c) | (a == d) | (b == c) | (b == d)):
                    parents[_root(parents, signed(u))] = _root(parents, v)
        count = 0
        for v in range(n):
            if labels[v] != wanted[v]:
                state.queue[count] = v
                patch[count] = _root(parents, signed(labels[v]) if by_region else v)
                count += 1
        sort_by_group(patch, count, n, starts, members)
        for p in range(n):
            change = 0.0
            for undo in range(2):
                if undo and change > _LEAST_GAIN:
                    gained += change
                    break
                for i in range(starts[p], starts[p + 1]):
                    change += _swap(net, state, wanted, unsigned(state.queue[members[i]]))
    return gained / net.total
