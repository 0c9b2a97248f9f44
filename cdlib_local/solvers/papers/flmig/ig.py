"""Iterated greedy, in the form that the FLMIG paper compares against."""

import numpy as np

from ....kernels.jit import kernel
from ....kernels.network import NODE, Network, modularity
from ....kernels.rebuild import construct, destroy, rebuild, removal_count
from ....kernels.rng import below
from ....kernels.state import State, recount
from ..._options import Count, Share
from ..._run import Run
from ..._spec import solver


def first_state(run: Run, rng: np.ndarray) -> State:
    """The initial partition, or else a random node and then the rest inserted in stored order."""
    state = run.new_state()
    if run.initial is None:
        first = int(below(rng, run.net.n))
        # The order shapes the result, and that of a localised graph would lend it Leiden's work.
        order = (np.arange(run.net.n) if run._order is None else run._order.argsort()).astype(NODE)
        order[: first + 1] = np.roll(order[: first + 1], 1)
        construct(run.net, state, order)
    else:
        recount(run.net, state)
    return state


@kernel
def _iterate(net: Network, state: State, rng: np.ndarray, nodes: np.ndarray, count: int) -> float:
    destroy(net, state, rng, nodes, count)
    rebuild(net, state, nodes, count)
    return modularity(net, state.labels, state.totals)


@solver("IG", initial=True)
def ig(
    run: Run, *, beta: Share = 0.5, iterations: Count | None = 300, patience: Count | None = None
) -> None:
    """Iterated greedy: remove random nodes, insert them greedily, and accept every result.

    The FLMIG paper cites Li and co-authors (2020) for it, but its authors' code follows
    Sánchez-Oro and Duarte (2018), with no local search or merging. This is that form, known to us
    second-hand.

    Parameters
    ----------
    beta
        The share of the nodes that an iteration removes.
    iterations
        Stop after this many iterations.
    patience
        Stop after this many in a row without improvement.
    """
    run.localise()
    net, rng = run.net, run.rng()
    state, nodes = first_state(run, rng), np.arange(net.n, dtype=NODE)
    count = removal_count(beta, net.n)
    run.offer(state.labels)
    for _ in run.iterate(iterations, patience):
        run.offer(state.labels, _iterate(net, state, rng, nodes, count))
