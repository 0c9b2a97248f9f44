"""The kernels of MOBVNS: construction, shaking and the two local searches."""

import numpy as np

from ....kernels.jit import halted, inlined, kernel, signed, unsigned
from ....kernels.network import TIE, Network, edges_of
from ....kernels.rng import below, draw_to_front
from ....kernels.state import State, clear_links, copy_into, gather_links, open_community
from .archive import ENTRIES, Archive, admits, insert, offer
from .ratios import CUT, NRA, QUALITY, Ratios, change, merge, move, quality_change, rescore

NO_SEARCH, ISP, CSP = 0, 1, 2


@kernel
def list_partners(
    net: Network,
    state: State,
    ring: np.ndarray,
    alive: np.ndarray,
    a: int,
    first: int,
    last: int,
) -> int:
    """List in `state.touched` the communities linked to a, and those in `alive[first:last]`."""
    count, v = 0, a
    for _ in range(state.sizes[a]):
        count = gather_links(net, state, state.labels, v, count)
        v = signed(ring[v])
    for i in range(first, last):
        state.touched[count] = alive[i]
        count += state.links[alive[i]] == 0
    return count


@inlined
def _merged_density(state: State, ratios: Ratios, a: int, b: int) -> float:
    """The paper's greedy function, equation 1."""
    inside = ratios.inside[a] + ratios.inside[b] + state.links[b]
    return inside / (float(state.sizes[a]) + float(state.sizes[b]))


@kernel
def construct(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    rng: np.ndarray,
    work: np.ndarray,
    alpha: float,
    all_pairs: bool,
) -> None:
    """Merge singletons down to two communities, offering every partition on the way.

    The candidates are all pairs, or else one random community with each of its neighbours and
    with one more random community. A random one of k communities has 2m/k edges on average,
    which makes a construction O(m log n).
    """
    ring, alive, place = work[0], work[1], work[2]
    for v in range(net.n):
        state.labels[v] = ring[v] = alive[v] = place[v] = v
    rescore(net, state, ratios)
    for k in range(net.n, 2, -1):
        start, stop, first, last = 0, k, 0, k
        if not all_pairs:
            start = signed(below(rng, k))
            first = (start + 1 + signed(below(rng, k - 1))) % k
            stop, last = start + 1, first + 1
        low, high, bar = np.inf, 0.0, np.inf
        seen, kept, gone, link = 0, 0, 0, 0.0
        for _ in range(2):  # first find the range of the greedy function, then draw
            for i in range(start, stop):
                if halted(state.halt):
                    return
                a = signed(alive[i])
                count = list_partners(net, state, ring, alive, a, first, last)
                for j in range(count):
                    b = state.touched[j]
                    if b == a:
                        continue
                    density = _merged_density(state, ratios, a, b)
                    low, high = min(low, density), max(high, density)
                    if density >= bar:
                        seen += 1
                        if below(rng, seen) == 0:
                            kept, gone, link = a, signed(b), state.links[b]
                clear_links(state, count)
            bar = high - alpha * (high - low) - TIE * high
        if state.sizes[kept] < state.sizes[gone]:
            kept, gone = gone, kept
        merge(net, state, ratios, ring, kept, gone, link)
        alive[place[gone]], place[alive[k - 1]] = alive[k - 1], place[gone]
        offer(archive, state.labels, ratios.score)


@kernel
def shake(
    net: Network, state: State, ratios: Ratios, rng: np.ndarray, moves: int, may_open: bool
) -> None:
    """Move random nodes to random other communities, or to a new one if `may_open`."""
    alive, k = state.queue, 0
    for c in range(net.n):
        alive[k] = c
        k += state.sizes[c] > 0
    for _ in range(moves):
        if halted(state.halt):
            return
        v = signed(below(rng, net.n))
        own = state.labels[v]
        opens = may_open and state.sizes[own] > 1
        if k == 1 and not opens:
            return
        while True:
            i = below(rng, k)
            target = alive[i]
            if state.sizes[target] == 0:  # emptied by an earlier move
                k -= 1
                alive[i] = alive[k]
            elif target != own or opens or k == 1:
                break
        if target == own:
            if not opens:
                return
            target = open_community(state)
        move(net, state, ratios, v, signed(target))


@inlined
def _visit(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    v: int,
    emphasis: float,
    may_open: bool,
) -> bool:
    """Offer each move of v to the archive, and make the one that lowers the objective most."""
    own = state.labels[v]
    count = gather_links(net, state, state.labels, v, 0)
    old = state.links[own]
    if may_open and state.sizes[own] > 1:
        state.touched[count] = state.free[state.free[0]]
        count += 1
    left_nra, left_cut = change(state, ratios, v, own, old, -1.0)
    left_nra, left_cut = left_nra + ratios.score[NRA], left_cut + ratios.score[CUT]
    best = own
    to_beat = emphasis * ratios.score[NRA] + (1 - emphasis) * ratios.score[CUT] - archive.tie
    for i in range(count):
        c = state.touched[unsigned(i)]
        link = state.links[c]
        state.links[c] = 0.0
        if c == own:
            continue
        nra, cut = change(state, ratios, v, c, link, 1.0)
        nra, cut = nra + left_nra, cut + left_cut
        if admits(archive, nra, cut):
            quality = ratios.score[QUALITY] + quality_change(net, state, v, c, old, link)
            archive.labels[insert(archive, state.labels, nra, cut, quality), v] = c
        value = emphasis * nra + (1 - emphasis) * cut
        if value < to_beat:
            best, to_beat = c, value - archive.tie
    if best == own:
        return False
    if state.sizes[best] == 0:
        open_community(state)
    move(net, state, ratios, v, signed(best))
    return True


@kernel
def descend(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    work: np.ndarray,
    emphasis: float,
    may_open: bool,
) -> None:
    """Move nodes, in the order of `work[0]`, to a local optimum.

    The objective is emphasis · NRA + (1 − emphasis) · RC.
    """
    order, awake = work[0], work[1]
    everyone = True  # between full sweeps, only the neighbours of moved nodes are visited
    while True:
        moved = False
        for i in range(net.n):
            v = signed(order[i])
            if everyone or awake[v]:
                if halted(state.halt):
                    return
                awake[v] = 0
                if _visit(net, state, ratios, archive, v, emphasis, may_open):
                    moved = True
                    for e in edges_of(net, v):
                        awake[net.indices[e]] = 1
        if everyone and not moved:
            return
        everyone = not moved


@kernel
def shake_and_improve(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    rng: np.ndarray,
    work: np.ndarray,
    starts: np.ndarray,
    moves: int,
    search: int,
    may_open: bool,
) -> None:
    """One round of the VNS over the partitions in `starts`, taken in random order."""
    order, shaken = work[0], work[2]
    for v in range(net.n):
        order[v] = v
    for left in range(len(starts), 0, -1):
        if halted(state.halt):
            return
        start = starts[below(rng, left)]
        copy_into(state.labels, start, net.n)
        copy_into(start, starts[left - 1], net.n)
        rescore(net, state, ratios)
        shake(net, state, ratios, rng, moves, may_open)
        offer(archive, state.labels, ratios.score)
        copy_into(shaken, state.labels, net.n)
        draw_to_front(rng, order, net.n, net.n)
        while search != NO_SEARCH:
            entries = archive.counts[ENTRIES]
            for objective in range(2):
                if search == ISP and objective == CUT:
                    copy_into(state.labels, shaken, net.n)
                    rescore(net, state, ratios)
                descend(
                    net, state, ratios, archive, work, 1.0 if objective == NRA else 0.0, may_open
                )
            if search == ISP or archive.counts[ENTRIES] == entries:
                break
