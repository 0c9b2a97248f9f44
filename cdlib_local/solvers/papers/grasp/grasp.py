"""GRASP: an agglomerative construction, then a local search that takes the worst nodes first."""

from typing import Literal

import numpy as np

from ....kernels.jit import halted, inlined, kernel, unsigned
from ....kernels.moves import move_node
from ....kernels.network import NODE, Network, edges_of, modularity
from ....kernels.rng import uniform
from ....kernels.state import State
from ..._options import Count, Share
from ..._run import Run
from ..._spec import solver
from ..._starts import Found, Search, run_starts
from .conductance import move_to_lower_mean, summed_conductance
from .construction import Singletons, agglomerate, new_clusters, singletons

# A sort key holds a node in its low bits, under the node's rounded share of links at home.
_NODE_BITS = 32
_SHARE_STEPS = 2.0**30


@inlined
def _share_at_home(net: Network, labels: np.ndarray, v: int) -> float:
    """The paper's r(v): the share of v's edges that stay in its community."""
    own, home, whole = labels[v], 0.0, 0.0
    if len(net.weights):
        for e in edges_of(net, v):
            home += net.weights[e] * (labels[net.indices[e]] == own)
            whole += net.weights[e]
    else:
        count = 0
        for e in edges_of(net, v):
            count += labels[net.indices[e]] == own
        home, whole = float(count), float(net.indptr[v + 1] - net.indptr[v])
    return home / whole if whole else 1.0


@kernel
def _shell_sort(keys: np.ndarray) -> None:
    """Needs no memory, and is quick on the nearly sorted keys of a later pass."""
    gap = len(keys)
    while gap > 1:
        gap = (gap // 3) | 1
        for i in range(gap, len(keys)):
            key, j = keys[unsigned(i)], i
            while j >= gap and keys[unsigned(j - gap)] > key:
                keys[unsigned(j)] = keys[unsigned(j - gap)]
                j -= gap
            keys[unsigned(j)] = key


@kernel
def improve(
    net: Network, state: State, start: Singletons, inside: np.ndarray, keys: np.ndarray
) -> None:
    """Give each node its best move, by rising r(v), until a whole pass moves none."""
    for i in range(net.n):
        keys[i] = i
    moved = True
    while moved:
        moved = False
        for i in range(net.n):
            v = NODE(keys[i])
            share = np.int64(_share_at_home(net, state.labels, v) * _SHARE_STEPS + 0.5)
            keys[i] = share << _NODE_BITS | v
        _shell_sort(keys)
        for i in range(net.n):
            if halted(state.halt):
                return
            v = NODE(keys[i])
            if start.by_conductance:
                moved |= move_to_lower_mean(net, state, inside, v, start.loops[v])
            else:
                moved |= move_node(net, state, v, True) != 0


@solver("GRASP")
def grasp(
    run: Run,
    *,
    alpha: Share | Literal["random"] = "random",
    draw: Literal["largest", "smallest"] = "largest",
    objective: Literal["modularity", "conductance"] = "modularity",
    local_search: bool = True,
    iterations: Count | None = 100,
    patience: Count | None = None,
) -> None:
    """GRASPAGG (Pérez-Peló, Sánchez-Oro, Martín-Santamaría and Duarte, 2018).

    From singletons, a construction draws one of the communities with the best terms of the
    objective, and joins it to its best partner if that improves the whole. A local search then
    moves single nodes, into a new community too, starting with those that have the smallest
    share of their edges at home. The order is made anew for each pass.

    That share is of the node's edges, as in the paper's text; its formula divides by all edges.
    The modularity is Newman's.

    Parameters
    ----------
    alpha
        Greediness: 0 draws among all candidates, 1 among the best alone. "random" draws a value
        for each construction.
    draw
        Which terms count as best: the "largest", as in the paper's Algorithm 1, or the
        "smallest", as in its Section 4.3.
    objective
        "conductance" minimises `metrics.edge_conductance`, which tends to leave one community
        for each component. The result still reports its Q.
    local_search
        Whether each construction is improved.
    iterations
        The number of constructions. The paper does not state it.
    patience
        Stop after this many constructions in a row without improvement.
    """
    net, by_conductance = run.net, objective == "conductance"
    if by_conductance and run.resolution != 1:
        raise ValueError("Conductance has no resolution. Leave it at 1, or optimise modularity.")
    start = singletons(net, by_conductance, draw == "largest")

    def new_search() -> Search:
        state, clusters, keys = run.new_state(), new_clusters(net), np.empty(net.n, np.int64)

        def search(number: int) -> Found:
            rng = run.rng(number)
            greediness = uniform(rng) if isinstance(alpha, str) else alpha
            agglomerate(net, state, start, clusters, rng, greediness)
            if local_search:
                improve(net, state, start, clusters.inside, keys)
            if by_conductance:
                total, count = summed_conductance(net, state, clusters.inside)
                return state.labels.copy(), -total / count
            return state.labels.copy(), modularity(net, state.labels, state.totals)

        return search

    work = 10 * (net.n + len(net.indices))
    run_starts(
        run, new_search, iterations, patience, work=work, scored_by_modularity=not by_conductance
    )
