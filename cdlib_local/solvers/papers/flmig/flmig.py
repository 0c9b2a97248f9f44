"""Fast local move iterated greedy. The numbered algorithms are those of the paper."""

import math
from typing import Literal

import numpy as np

from ....kernels.aggregate import Room, contract, new_room
from ....kernels.connectivity import split_and_move
from ....kernels.jit import halted, inlined, kernel, unsigned
from ....kernels.moves import fast_local_move, sweep_until_stable
from ....kernels.multilevel import (
    PRUNED,
    PRUNED_CONNECTED,
    Levels,
    multilevel,
    new_levels,
    visiting_order,
)
from ....kernels.network import NODE, Network, gain, tolerance
from ....kernels.rebuild import removal_count
from ....kernels.rng import below, uniform
from ....kernels.state import (
    State,
    attach,
    clear_links,
    detach,
    gather_links,
    open_community,
    recount,
    renumber,
)
from ..._options import Count, NonNegative, Share
from ..._run import Run
from ..._spec import solver
from .annealing import START_SHARE, Annealer

# A weight of exp(-37) beside 1 is lost in rounding.
_NEGLIGIBLE = 37.0


@kernel
def isolate(net: Network, state: State, rng: np.ndarray, nodes: np.ndarray, count: int) -> None:
    """Algorithm 4: make singletons of `count` random nodes, and list them first in `nodes`."""
    recount(net, state)
    visiting_order(rng, nodes, net.n)
    chosen = 0
    for i in range(net.n):  # selection sampling: every subset is as likely, whatever the order
        nodes[unsigned(chosen)] = nodes[i]
        chosen += 1 if below(rng, net.n - i) < count - chosen else 0
    for i in range(count):
        detach(net, state, nodes[i])
        attach(net, state, nodes[i], open_community(state))


@inlined
def draw_community(net: Network, state: State, v: int, epsilon: float, draw: float) -> int:
    """Equation 4: of the communities where v raises Q, one with weight exp(gain / epsilon).

    `draw` is uniform in [0, 1). If no move raises Q, the result is v's own community.
    """
    links, touched = state.links, state.touched
    own, strength = state.labels[v], net.strength[v]
    count = gather_links(net, state, state.labels, v, 0)
    margin = tolerance(net, strength)
    bar = gain(net, links[own], strength, state.totals[own] - strength) + margin
    choice, best, second = own, -math.inf, -math.inf
    for i in range(count):
        c = touched[i]
        value = -math.inf if c == own else gain(net, links[c], strength, state.totals[c])
        links[c] = value
        choice = c if value > best + margin else choice
        second = max(second, min(best, value))
        best = max(best, value)
    cutoff = max(bar, best - _NEGLIGIBLE * epsilon)
    if second > cutoff:
        total = 0.0
        for i in range(count):
            value = links[touched[i]]
            if value > cutoff:
                total += 1.0 if value > best - margin else math.exp((value - best) / epsilon)
            links[touched[i]] = total
        for i in range(count):
            if links[touched[i]] > draw * total:
                choice = touched[i]
                break
    clear_links(state, count)
    return choice if best > bar else own


@kernel
def reinsert(
    net: Network, state: State, rng: np.ndarray, nodes: np.ndarray, count: int, epsilon: float
) -> None:
    """Algorithm 5, lines 1 to 10."""
    for i in range(count):
        if halted(state.halt):
            return
        v = nodes[i]
        choice = draw_community(net, state, v, epsilon, uniform(rng))
        if choice != state.labels[v]:
            detach(net, state, v)
            attach(net, state, v, choice)


def _move_nodes(net: Network, state: State, rng: np.ndarray, order: np.ndarray, how: str) -> None:
    visiting_order(rng, order, net.n)
    if how == "sweep":
        sweep_until_stable(net, state, order, net.n)
    elif how == "fast":
        state.queue[: net.n] = order[: net.n]
        fast_local_move(net, state, net.n, False)


def _merge_communities(
    net: Network, state: State, levels: Levels, room: Room, rng: np.ndarray, scheme: int
) -> float:
    """Algorithm 5, lines 11 to 21, which begin by contracting. Return Q, or -inf after a halt."""
    groups = state.labels.copy()
    count = renumber(groups, net.n, state.queue)
    coarse = contract(net, groups, count, state, room)
    if state.halt[0]:
        return -math.inf
    state.labels[:count] = np.arange(count)
    quality = multilevel(coarse, state, levels, rng, scheme)
    state.labels[:] = state.labels[groups]
    return quality


@solver("FLMIG", initial=True, connected=True)
def flmig(
    run: Run,
    *,
    beta: Share = 0.5,
    epsilon: NonNegative = 0.01,
    iterations: Count | None = None,
    patience: Count | None = None,
    node_moves: Literal["fast", "sweep", "none"] = "fast",
    refine: bool = True,
    anneal: bool = True,
) -> None:
    """Fast local move iterated greedy (Toumi and co-authors, arXiv 2406.14751, 2024).

    Each iteration isolates random nodes, lets each rejoin a neighbouring community at random,
    runs prune Louvain with disconnected communities split, and accepts the result by annealing.

    The paper's equation 3 has the wrong sign and scale; the gain here is the exact m·ΔQ, in
    units of the mean edge weight, in equation 4 too. Nodes also move on the original graph before
    the first contraction. From 2,048 nodes on, they are visited in shuffled runs of up to 256
    consecutive nodes, which memory can stream; which nodes are isolated stays uniformly random.

    Parameters
    ----------
    beta
        The share of the nodes that an iteration isolates.
    epsilon
        A node rejoins a community that raises Q with weight exp(gain / epsilon). 0 is greedy.
    iterations
        Stop after this many iterations (the paper's Table 3).
    patience
        Stop after this many in a row without improvement (its section 4.3). If no stop rule or
        time limit is set, this is 100, or 50 from 1,000 nodes on, or 10 from 100,000.
    node_moves
        On the original graph: the "fast" local move, which revisits only neighbours of moved
        nodes; a "sweep" of all nodes until none moves; or "none" after reinsertion, as the
        paper's Algorithm 5 is printed.
    refine
        Whether to split disconnected communities. Without it they may be returned.
    anneal
        Whether a worse partition may be accepted.
    """
    run.localise()
    net, state, rng = run.net, run.new_state(), run.rng()
    if iterations is None and patience is None and run.time_limit is None:
        patience = 100 if net.n < 1000 else 50 if net.n < 100_000 else 10
    levels, nodes = new_levels(net), np.empty(net.n + 1, NODE)
    room = None if node_moves == "fast" else new_room(net)
    scheme = PRUNED_CONNECTED if refine else PRUNED
    count = removal_count(beta, net.n)

    recount(net, state)
    _move_nodes(net, state, rng, nodes, "sweep" if node_moves == "sweep" else "fast")
    if refine:
        split_and_move(net, state, nodes)
    quality = run.score(state.labels)
    run.offer(state.labels, quality)
    annealer = Annealer(state.labels, quality, rng, START_SHARE if anneal else 0.0)

    for _ in run.iterate(iterations, patience):
        isolate(net, state, rng, nodes, count)
        reinsert(net, state, rng, nodes, count, epsilon)
        if room is None:
            quality = multilevel(net, state, levels, rng, scheme)
        else:
            _move_nodes(net, state, rng, nodes, node_moves)
            if refine:
                split_and_move(net, state, nodes)
            quality = _merge_communities(net, state, levels, room, rng, scheme)
        run.offer(state.labels, quality)
        annealer.select(state.labels, quality)
