"""Louvain, its pruned form and Leiden: one multilevel loop under three schemes."""

from ..kernels.multilevel import LEIDEN, LOUVAIN, PRUNED, multilevel, new_levels
from ._options import Count
from ._run import Run
from ._spec import solver


def _climb(run: Run, scheme: int, iterations: int | None, patience: int | None) -> None:
    state, levels, rng = run.new_state(), new_levels(run.net), run.rng()
    for _ in run.iterate(iterations, patience):
        run.offer(state.labels, multilevel(run.net, state, levels, rng, scheme))


@solver("Louvain", initial=True)
def louvain(run: Run) -> None:
    """Louvain (Blondel, Guillaume, Lambiotte and Lefebvre, 2008).

    Sweeps all nodes until none moves, contracts the communities, and repeats on the smaller
    graph. A community can come out disconnected.
    """
    _climb(run, LOUVAIN, 1, None)
    run.stop_reason = "converged"


@solver("Prune Louvain", initial=True)
def prune_louvain(run: Run) -> None:
    """Louvain that revisits only neighbours of moved nodes (Ozaki, Tezuka and Inaba, 2016)."""
    _climb(run, PRUNED, 1, None)
    run.stop_reason = "converged"


@solver("Leiden", initial=True, connected=True)
def leiden(run: Run, *, iterations: Count | None = 2, patience: Count | None = None) -> None:
    """Leiden (Traag, Waltman and van Eck, 2019). Every community is connected.

    Two departures buy speed. The refinement is greedy, where the paper draws a node's part at
    random and tests parts for being well connected. And a pass from singletons gives each level
    of over 500 nodes two sweeps, low degrees first; later passes move nodes until none gains.

    Parameters
    ----------
    iterations
        Passes up the levels, each starting from the last one's result. With None, and no
        patience or time limit, it stops at the first pass that improves nothing.
    patience
        Stop after this many passes in a row without improvement.
    """
    if iterations is None and patience is None and run.time_limit is None:
        patience = 1
    _climb(run, LEIDEN, iterations, patience)
