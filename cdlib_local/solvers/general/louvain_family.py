"""Louvain, its pruned form and Leiden: one multilevel loop under three schemes."""

import numpy as np

from ...kernels.aggregate import Room, contract, new_room
from ...kernels.multilevel import LEIDEN, LOUVAIN, PRUNED
from ...kernels.network import Network
from ...kernels.parallel.leiden import is_large
from .._options import Count
from .._run import Run
from .._spec import solver
from .climber import Climber
from .goal import Goal, Objective
from .limits import Limits, limited_solver
from .reductions import join_leaves, numbered

# Touching fresh memory takes a good part of a short run, so the last run's scratch is kept for
# the next on the same graph. Above this many nodes and adjacency entries, memory matters more.
_SMALL = 3_000_000
_spare: dict[tuple[int, int, bool], tuple[Climber, Room | None]] = {}


def _leaves_folded(net: Network) -> np.ndarray | None:
    """Number the nodes so that each leaf shares its neighbour's number; None if leaves are few."""
    if np.count_nonzero(np.diff(net.indptr) == 1) < 0.2 * net.n:
        return None
    leader = np.arange(net.n)
    join_leaves(net, leader)
    return numbered(leader, 0.0)


def _climb(goal: Goal, scheme: int, iterations: int | None, patience: int | None) -> None:
    run, net, rng = goal.run, goal.net, goal.run.rng()
    size = net.n, len(net.indices), net.rules is None
    kept = _spare.pop(size, None)
    climber, room = kept or (Climber(net, run.halt), None)
    climber.state, climber.team = (
        climber.state._replace(halt=run.halt),
        run.team.after(climber.team),
    )
    labels = climber.state.labels
    if goal.initial is None:
        goal.start(climber, rng)
    else:
        labels[:] = goal.initial
    run.sums_afresh = scheme == LEIDEN
    may_fold = scheme == LEIDEN and goal.plain and goal.initial is None and run.resolution <= 1
    groups = _leaves_folded(net) if may_fold and net.rules is None and not is_large(net) else None
    if groups is not None:
        room = room or new_room(net)
        net = contract(net, groups, int(groups.max()) + 1, climber.state, room)
    for _ in run.iterate(iterations, patience):
        quality = climber.climb(net, rng, scheme)
        goal.offer(labels if groups is None else labels.take(groups), quality)
    _spare.clear()
    if sum(size) <= _SMALL:
        _spare[size] = climber, room


@solver("Louvain", initial=True)
def louvain(run: Run) -> None:
    """Louvain (Blondel, Guillaume, Lambiotte and Lefebvre, 2008).

    Sweeps all nodes until none moves, contracts the communities, and repeats on the smaller
    graph. A community can come out disconnected.
    """
    _climb(Goal(run), LOUVAIN, 1, None)
    run.stop_reason = "converged"


@solver("Prune Louvain", initial=True)
def prune_louvain(run: Run) -> None:
    """Louvain that revisits only neighbours of moved nodes (Ozaki, Tezuka and Inaba, 2016)."""
    _climb(Goal(run), PRUNED, 1, None)
    run.stop_reason = "converged"


@limited_solver("Leiden", initial=True)
def leiden(
    run: Run,
    limits: Limits,
    *,
    objective: Objective = "modularity",
    iterations: Count | None = 2,
    patience: Count | None = None,
) -> None:
    """Leiden (Traag, Waltman and van Eck, 2019). Every community is connected.

    It departs from the paper for speed. The refinement is greedy, where the paper draws a node's
    part at random and tests parts for being well connected. A pass from singletons begins each
    level of over 500 nodes with a sweep, low degrees first, and gives a contracted one just one
    more; elsewhere nodes move until none gains. The random order shuffles runs of nodes, not single
    ones. And where leaves are many, they join their neighbours beforehand, which loses nothing.

    So of the paper's guarantees only connectedness carries over. docs/solvers.md says how it runs
    on large graphs.

    Parameters
    ----------
    objective
        "cpm" is the constant Potts model: the weight inside communities, less `resolution` for
        each pair of nodes in one. Its resolution is a density, such as 0.05.
    iterations
        Passes up the levels, each starting from the last one's result. With None, and no
        patience or time limit, it stops at the first pass that improves nothing.
    patience
        Stop after this many passes in a row without improvement.
    """
    if iterations is None and patience is None and run.time_limit is None:
        patience = 1
    goal = Goal(run, limits, objective)
    if goal.net.total > 0:
        _climb(goal, LEIDEN, iterations, patience)
