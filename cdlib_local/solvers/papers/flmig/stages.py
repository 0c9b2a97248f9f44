"""FLMIG's first iteration, stage by stage, for pictures such as the paper's Figure 1."""

from typing import Any

import numpy as np

from ....graph.convert import as_graph
from ....graph.labels import renumber
from ....kernels.aggregate import new_room
from ....kernels.connectivity import split_and_move
from ....kernels.multilevel import PRUNED_CONNECTED, new_levels
from ....kernels.network import NODE
from ....kernels.rebuild import removal_count
from ....kernels.rng import new_rng
from ....kernels.state import new_state, recount
from ..._run import network_of
from .flmig import _merge_communities, _move_nodes, isolate, reinsert


def first_iteration(graph: Any, *, seed: int = 0) -> tuple[list[np.ndarray], list[Any]]:
    """The stages of `flmig(graph, node_moves="none")`, which is Algorithm 5 as printed.

    Returns the labels at the start, after destruction, after reinsertion and after the merging
    of communities; and the nodes that the destruction isolated.
    """
    graph = as_graph(graph)
    net, rng = network_of(graph), new_rng(seed)
    state, nodes, count = new_state(net.n), np.empty(net.n + 1, NODE), removal_count(0.5, net.n)
    stages = []

    def keep() -> None:
        stages.append(renumber(state.labels.astype(np.int64)))

    recount(net, state)
    _move_nodes(net, state, rng, nodes, "fast")
    split_and_move(net, state, nodes)
    keep()
    isolate(net, state, rng, nodes, count)
    isolated = [graph.nodes[v] for v in nodes[:count]]
    keep()
    reinsert(net, state, rng, nodes, count, 0.01)
    _move_nodes(net, state, rng, nodes, "none")
    split_and_move(net, state, nodes)
    keep()
    _merge_communities(net, state, new_levels(net), new_room(net), rng, PRUNED_CONNECTED)
    keep()
    return stages, isolated
