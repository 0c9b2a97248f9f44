"""The kernels of MOBVNS: shaking and the local searches."""

import numpy as np

from ....kernels.jit import halted, inlined, kernel, signed, unsigned
from ....kernels.network import TIE, Network, edges_of
from ....kernels.rng import below, draw_to_front
from ....kernels.state import State, copy_into, gather_links, open_community
from .archive import Archive, dominated_area, has_room, insert, is_dominated, offer
from .ratios import CUT, NRA, QUALITY, Ratios, change, move, quality_change, rescore

NO_SEARCH, ISP, CSP, CSP_BY_MOVE = 0, 1, 2, 3
# In place of an emphasis: NRA and RC take turns, move by move.
_IN_TURNS = -1.0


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
        if not is_dominated(archive, nra, cut):
            quality = ratios.score[QUALITY] + quality_change(net, state, v, c, old, link)
            if has_room(archive, nra, cut, quality):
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


@inlined
def _has_grown(archive: Archive, area: float) -> bool:
    return dominated_area(archive) > area * (1 + TIE)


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

    The objective is emphasis · NRA + (1 − emphasis) · RC. Objectives that take turns can undo
    each other's moves for ever, so they stop after a sweep that adds nothing to the front.
    """
    order, awake, in_turns = work[0], work[1], emphasis == _IN_TURNS
    emphasis = abs(emphasis)
    everyone = True  # between full sweeps, only the neighbours of moved nodes are visited
    while True:
        moved, area = False, dominated_area(archive)
        for i in range(net.n):
            v = signed(order[i])
            if everyone or awake[v]:
                if halted(state.halt):
                    return
                awake[v] = 0
                if _visit(net, state, ratios, archive, v, emphasis, may_open):
                    moved = True
                    emphasis = 1 - emphasis if in_turns else emphasis
                    for e in edges_of(net, v):
                        awake[net.indices[e]] = 1
        if (everyone and not moved) or (in_turns and not _has_grown(archive, area)):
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
        if search == CSP_BY_MOVE:
            descend(net, state, ratios, archive, work, _IN_TURNS, may_open)
        while search in (ISP, CSP):
            area = dominated_area(archive)
            for objective in range(2):
                if search == ISP and objective == CUT:
                    copy_into(state.labels, shaken, net.n)
                    rescore(net, state, ratios)
                descend(
                    net, state, ratios, archive, work, 1.0 if objective == NRA else 0.0, may_open
                )
            if search == ISP or not _has_grown(archive, area):
                break
