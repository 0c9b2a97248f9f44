"""Iterated carousel greedy."""

import numpy as np

from ....kernels.jit import halted, inlined, kernel, unsigned
from ....kernels.moves import best_adjacent, gain_in, move_node
from ....kernels.network import NODE, Network, edges_of, modularity
from ....kernels.rebuild import destroy, fetch_next, place, rebuild, removal_count
from ....kernels.rng import below, draw_to_front
from ....kernels.state import State, detach, recount, unassigned
from ..._options import Count, Share
from ..._run import Run
from ..._spec import solver
from .annealing import Annealer
from .ig import first_state


@kernel
def carousel(
    net: Network, state: State, rng: np.ndarray, nodes: np.ndarray, pooled: int, turns: int
) -> None:
    """Each turn, pool the node placed longest ago and place a random node of the pool.

    The first `pooled` nodes are the pool, before and after. The rest serve as a ring.
    """
    if pooled == net.n:
        return
    head = pooled
    for v in range(net.n):
        if state.labels[v] != unassigned(state):
            nodes[unsigned(head)] = v
            head += 1
    # Who leaves and who enters does not depend on where they land, so all turns are drawn first,
    # and the rows of the next nodes can be fetched early.
    leaving, entering = state.touched, state.queue
    for turn in range(turns):
        head = head + 1 if head + 1 < net.n else pooled
        leaving[turn] = nodes[head]
        drawn = np.int64(below(rng, pooled + 1))
        if drawn < pooled:
            nodes[head], nodes[drawn] = nodes[drawn], nodes[head]
        entering[turn] = nodes[head]
    for turn in range(turns):
        fetch_next(net, entering, turn, turns)
        detach(net, state, leaving[turn])
        place(net, state, entering[turn])


@inlined
def _lead_of_own(net: Network, state: State, v: int) -> float:
    """By how much v gains more in its own community than in any other next to it."""
    own = state.labels[unsigned(v)]
    with_v = state.totals[own]
    state.totals[own] = complex(np.nan, np.nan)  # so that it loses every comparison
    _, elsewhere = best_adjacent(net, state, state.labels, v, -1)
    state.totals[own] = with_v - net.strength[unsigned(v)]
    lead = gain_in(net, state, v, own) - elsewhere
    state.totals[own] = with_v
    return lead


@kernel
def settle(net: Network, state: State, safe_until: np.ndarray) -> None:
    """Sweep in stored order until no node moves, passing over nodes that provably would stay.

    While no neighbour moves, a node's lead shrinks only through the communities' strengths, so it
    holds until the strength moved anywhere reaches `safe_until`, which is scratch.
    """
    for v in range(net.n):
        safe_until[v] = -1.0
    moved, before = 0.0, -1.0
    while moved > before and not halted(state.halt):
        before = moved
        for v in range(net.n):
            if moved < safe_until[v] or halted(state.halt):
                continue
            strength = net.strength[v]
            lead = _lead_of_own(net, state, v)
            if lead >= 0:
                safe_until[v] = moved + lead / (2 * net.penalty * max(strength.real, strength.imag))
            elif move_node(net, state, v, False) != 0:
                moved = np.nextafter(moved + strength.real + strength.imag, np.inf)
                for e in edges_of(net, v):
                    safe_until[net.indices[e]] = -1.0


@kernel
def _iterate(
    net: Network,
    state: State,
    rng: np.ndarray,
    nodes: np.ndarray,
    safe_until: np.ndarray,
    pooled: int,
    turns: int,
) -> float:
    recount(net, state)
    destroy(net, state, rng, nodes, pooled)
    carousel(net, state, rng, nodes, pooled, turns)
    draw_to_front(rng, nodes, pooled, pooled)
    rebuild(net, state, nodes, pooled)
    settle(net, state, safe_until)
    return modularity(net, state.labels, state.totals)


@solver("ICG", initial=True)
def icg(
    run: Run,
    *,
    beta: Share = 0.5,
    alpha: Share = 0.3,
    iterations: Count | None = 300,
    patience: Count | None = None,
) -> None:
    """Iterated carousel greedy (Kong and co-authors, 2019).

    Like `ig`, but before the removed nodes return, a carousel swaps placed nodes with removed
    ones. Sweeps of node moves follow, and annealing as in `flmig` decides on the result. We know
    the method only second-hand, from the FLMIG authors' paper and code.

    Parameters
    ----------
    beta
        The share of the nodes that an iteration removes.
    alpha
        The turns of the carousel, as a share of the nodes. The FLMIG paper gives 0.3; its
        authors' code has 0.6.
    iterations
        Stop after this many iterations.
    patience
        Stop after this many in a row without improvement.
    """
    run.localise()
    net, rng = run.net, run.rng()
    state, nodes, safe_until = first_state(run, rng), np.arange(net.n, dtype=NODE), np.empty(net.n)
    pooled, turns = removal_count(beta, net.n), removal_count(alpha, net.n)
    settle(net, state, safe_until)
    quality = run.score(state.labels)
    run.offer(state.labels, quality)
    annealer = Annealer(state.labels, quality, rng)
    for _ in run.iterate(iterations, patience):
        quality = _iterate(net, state, rng, nodes, safe_until, pooled, turns)
        run.offer(state.labels, quality)
        annealer.select(state.labels, quality)
