"""Local moves in batches. All threads propose against the labels as they stand, and the last one
to finish makes the moves, in order, each only if it still gains. So Q never falls.
"""

from typing import NamedTuple

import numpy as np

from ..jit import choose, halted, inlined, kernel, prefetch, signed, unsigned
from ..jit.cache import record
from ..moves import best_adjacent, tallied
from ..network import CACHED_NODES, NODE, Network, degree_of, edge_weight, edges_of, gain, tolerance
from ..state import State, attach, detach, open_community
from .team import DONE, TAKEN, TOTAL, TURN, add, read, wait

CHUNKS = 32  # in a batch
ALONE = NODE(2**32 - 1)  # as a target: a new community
_MOST_SWEEPS = 20
_FINISHED = 1 << 40


@record
class Sweeps(NamedTuple):
    """A chunk is `runs` runs of `run` consecutive nodes, each `stride` runs after the last."""

    run: int
    runs: int
    stride: int
    offset: int
    batches: int  # in a sweep
    once: bool  # a single sweep; else more follow, of the neighbours of those that wanted to move
    settled: bool  # most nodes will stay
    active: np.ndarray  # [sweep % 2, node]
    movers: np.ndarray  # [chunk, :]: how many, then each one's node and target
    leads: np.ndarray  # [chunk, i]: a mover's links to its target, less those to its community
    changed: np.ndarray  # [community]: the last batch in which it lost a node, and gained one


@inlined
def _link_to(net: Network, labels: np.ndarray, v: int, c: int) -> tuple[float, float]:
    """v's weight into community c, and in all."""
    if len(net.weights):
        inside, whole = 0.0, 0.0
        for e in edges_of(net, v):
            inside += net.weights[e] * (labels[net.indices[e]] == c)
            whole += net.weights[e]
        return inside, whole
    count = 0
    for e in edges_of(net, v):
        if net.n > CACHED_NODES:
            prefetch(labels, net.indices[e + unsigned(24)])
        count += labels[net.indices[e]] == c
    return float(count), float(degree_of(net, v))


@inlined
def _proposal(net: Network, state: State, v: int, settled: bool) -> tuple[int, float]:
    """Where v gains most, which may be ALONE, and the lead of its links there.

    It is `move_node` without a write to the partition.
    """
    own, strength = state.labels[unsigned(v)], net.strength[unsigned(v)]
    if settled:  # most nodes will stay, and no gain exceeds its link
        home, whole = _link_to(net, state.labels, v, own)
        if gain(net, home, strength, state.totals[own] - strength) >= whole - home:
            return own, 0.0
    # This undervalues v's own community, whose total holds v, so that one is scored apart.
    best, value = best_adjacent(net, state, state.labels, v, -1)
    home, margin = tallied(state, own), tolerance(net, strength)
    staying = gain(net, home, strength, state.totals[own] - strength)
    if max(value, staying) < -margin:
        return ALONE, -home
    return choose(value > staying + margin, best, own), tallied(state, best) - home


@kernel
def _propose(net: Network, state: State, plan: Sweeps, sweep: int, chunk: int) -> None:
    movers, leads, count = plan.movers[chunk % CHUNKS], plan.leads[chunk % CHUNKS], 0
    now, later = plan.active[sweep % 2], plan.active[1 - sweep % 2]
    n_runs = (net.n + plan.run - 1) // plan.run
    place = (chunk * plan.runs * plan.stride + plan.offset * (sweep + 1)) % n_runs
    everyone = sweep == 0
    for _ in range(min(plan.runs, n_runs - chunk * plan.runs)):
        first = place * plan.run
        place += plan.stride - (n_runs if place + plan.stride >= n_runs else 0)
        if everyone:
            following = place * plan.run
            prefetch(net.indices, net.indptr[following])
            prefetch(net.strength, following)
            prefetch(state.labels, following)
            prefetch(net.indptr, (place + plan.stride) % n_runs * plan.run)
        for v in range(first, min(first + plan.run, net.n)):
            if not everyone:
                if not now[v]:
                    continue
                now[v] = 0
            target, leads[count] = _proposal(net, state, v, plan.settled)
            if target != state.labels[v]:
                movers[2 * count + 1], movers[2 * count + 2] = v, target
                count += 1
                if not plan.once:
                    later[v] = 1
                    for e in edges_of(net, v):
                        if state.labels[net.indices[e]] != target:
                            later[net.indices[e]] = 1
    movers[0] = count


@kernel
def _commit(net: Network, state: State, plan: Sweeps, stamp: int) -> int:
    """Make a batch's moves, and count them."""
    moved, labels, changed = 0, state.labels, plan.changed
    for chunk in range(CHUNKS):
        movers = plan.movers[chunk]
        for i in range(movers[0]):
            v, target, lead = movers[2 * i + 1], movers[2 * i + 2], plan.leads[chunk, i]
            if i + 4 < movers[0] and movers[2 * i + 10] != ALONE:
                prefetch(state.totals, movers[2 * i + 10])
                prefetch(state.sizes, movers[2 * i + 10])
                prefetch(changed, 2 * movers[2 * i + 10])
            own, strength, alone = labels[v], net.strength[v], target == ALONE
            if state.sizes[own] == 1 if alone else state.sizes[target] == 0:
                continue
            # Only these two changes can have shrunk the lead.
            if changed[2 * own + 1] == stamp or (not alone and changed[2 * target] == stamp):
                lead = 0.0
                for e in edges_of(net, v):
                    c = labels[net.indices[e]]
                    lead += edge_weight(net, e) * (signed(c == target) - signed(c == own))
            difference = (0j if alone else state.totals[target]) - state.totals[own] + strength
            if gain(net, lead, strength, difference) > tolerance(net, strength):
                detach(net, state, v)
                target = NODE(open_community(state)) if alone else target
                attach(net, state, v, target)
                changed[2 * own] = changed[2 * target + 1] = stamp
                moved += 1
    return moved


@kernel
def sweep_together(counters: np.ndarray, state: State, net: Network, plan: Sweeps) -> None:
    """A job for `Team.share`. TURN counts the batches made, and TOTAL the moves of this sweep."""
    while True:
        ticket = add(counters, TAKEN, 1)
        batch = ticket // CHUNKS
        wait(counters, TURN, batch)
        if read(counters, TURN) >= _FINISHED:
            return
        sweep = batch // plan.batches
        _propose(net, state, plan, sweep, ticket % (plan.batches * CHUNKS))
        if (add(counters, DONE, 1) + 1) % CHUNKS == 0:
            counters[TOTAL] += _commit(net, state, plan, batch + 1)
            over = halted(state.halt)
            if (batch + 1) % plan.batches == 0:
                # The long tail of moves would cost more than all else.
                over |= plan.once or sweep == _MOST_SWEEPS or 200 * counters[TOTAL] < net.n
                counters[TOTAL] *= over
            add(counters, TURN, _FINISHED if over else 1)
