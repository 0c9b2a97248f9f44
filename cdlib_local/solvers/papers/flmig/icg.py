"""Iterated carousel greedy."""

import numpy as np

from ....kernels.jit import kernel, unsigned
from ....kernels.moves import sweep_until_stable
from ....kernels.network import NODE, Network, modularity
from ....kernels.rebuild import destroy, fetch_next, place, rebuild, removal_count
from ....kernels.rng import below, draw_to_front
from ....kernels.state import State, detach, recount, unassigned
from ..._options import Count, Share
from ..._run import Run
from ..._spec import solver
from .annealing import ResettingAnnealer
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


@kernel
def _iterate(
    net: Network,
    state: State,
    rng: np.ndarray,
    nodes: np.ndarray,
    stored: np.ndarray,
    pooled: int,
    turns: int,
) -> float:
    recount(net, state)
    destroy(net, state, rng, nodes, pooled)
    carousel(net, state, rng, nodes, pooled, turns)
    draw_to_front(rng, nodes, pooled, pooled)
    rebuild(net, state, nodes, pooled)
    sweep_until_stable(net, state, stored, net.n)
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
    ones. Sweeps over all nodes follow until none moves, and annealing decides on the result. We
    know the method only second-hand, from the FLMIG authors' paper and code, and anneal as that
    code does.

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
    net, rng = run.net, run.rng()
    state, stored = first_state(run, rng), np.arange(net.n, dtype=NODE)
    nodes = stored.copy()
    pooled, turns = removal_count(beta, net.n), removal_count(alpha, net.n)
    sweep_until_stable(net, state, stored, net.n)
    quality = run.score(state.labels)
    run.offer(state.labels, quality)
    annealer = ResettingAnnealer(state.labels, quality, rng)
    for _ in run.iterate(iterations, patience):
        quality = _iterate(net, state, rng, nodes, stored, pooled, turns)
        run.offer(state.labels, quality)
        annealer.select(state.labels, quality)
