"""Multi-start iterated greedy."""

from collections.abc import Hashable
from typing import Annotated, Any

import numpy as np

from ....graph.convert import as_graph
from ....graph.labels import renumber
from ....kernels.jit import halted, kernel
from ....kernels.network import NODE, Network, modularity
from ....kernels.rebuild import construct, destroy, rebuild, removal_count
from ....kernels.rng import draw_to_front, new_rng
from ....kernels.state import State, copy_into, new_state, recount
from ..._options import Count, Range, Share
from ..._run import SAME_Q, Run, network_of
from ..._spec import solver
from ..._starts import Found, Search, run_starts


@kernel
def iterated_greedy(
    net: Network,
    state: State,
    rng: np.ndarray,
    nodes: np.ndarray,
    best: np.ndarray,
    removals: int,
    rebuilds: int,
    from_scratch: bool,
) -> float:
    """One start (the paper's Algorithms 1 and 2). Writes its best labels and returns their Q."""
    for v in range(net.n):
        nodes[v] = v
    if from_scratch:
        draw_to_front(rng, nodes, net.n, net.n)
        construct(net, state, nodes)
    else:
        recount(net, state)
    best_quality = modularity(net, state.labels, state.totals)
    copy_into(best, state.labels, net.n)
    for _ in range(rebuilds):
        if halted(state.halt):
            break
        destroy(net, state, rng, nodes, removals)
        rebuild(net, state, nodes, removals)
        quality = modularity(net, state.labels, state.totals)
        if quality > best_quality + SAME_Q:
            best_quality = quality
            copy_into(best, state.labels, net.n)
    return best_quality


@solver("MSIG", initial=True)
def msig(
    run: Run,
    *,
    beta: Share = 0.5,
    rebuilds: Annotated[int, Range(0, 10**9)] = 10,
    iterations: Count | None = 100,
    patience: Count | None = None,
) -> None:
    """Multi-start iterated greedy (Sánchez-Oro and Duarte, 2018).

    A start inserts the nodes in random order, each where Q gains most, or alone if nothing beats
    that. It then removes random nodes and inserts them again, several times, and always goes on
    from the result. The best partition seen is returned. `initial` replaces the first
    construction.

    The paper prints a modularity whose null term counts the edges that touch a community. Its
    worked example fits Newman's Q instead, and that is optimised here. Its tables come back at
    resolution = edges / lines of a SNAP file.

    Parameters
    ----------
    beta
        The share of the nodes that a destruction removes.
    rebuilds
        Destructions and reconstructions in each start. 0 leaves the construction (GCP) alone.
    iterations
        The number of starts.
    patience
        Stop after this many starts in a row without improvement.
    """
    net = run.net
    removals = removal_count(beta, net.n)

    def new_search() -> Search:
        state, nodes = run.new_state(), np.empty(net.n, NODE)

        def search(start: int) -> Found:
            best, from_scratch = np.empty(net.n, NODE), start > 1 or run.initial is None
            rng = run.rng(start)
            return best, iterated_greedy(
                net, state, rng, nodes, best, removals, rebuilds, from_scratch
            )

        return search

    work = (1 + rebuilds) * (net.n + len(net.indices))
    run_starts(run, new_search, iterations, patience, work=work)


def first_rebuild(
    graph: Any, *, beta: float = 0.5, seed: int = 0
) -> tuple[np.ndarray, list[Hashable], np.ndarray]:
    """MSIG's first construction, the nodes that it then removes, and the rebuilt labels."""
    if not 0 <= beta <= 1:
        raise ValueError(f"beta must be a number from 0 to 1, not {beta!r}.")
    graph = as_graph(graph)
    net, rng = network_of(graph), new_rng(seed, 1)
    state, nodes = new_state(net.n), np.arange(net.n, dtype=NODE)
    count = removal_count(beta, net.n)
    draw_to_front(rng, nodes, net.n, net.n)
    construct(net, state, nodes)
    before = renumber(state.labels.astype(np.int64))
    destroy(net, state, rng, nodes, count)
    rebuild(net, state, nodes, count)
    removed = [graph.nodes[v] for v in nodes[:count]]
    return before, removed, renumber(state.labels.astype(np.int64))
