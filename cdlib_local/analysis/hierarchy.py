"""Communities within communities, as far as there is evidence for them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..graph.build import with_edges
from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import renumber
from ..kernels.aggregate import contract, new_room
from ..kernels.jit import compiling_for
from ..kernels.network import NODE, build_network
from ..kernels.state import new_state
from ..metrics.description import IN, NODES, OUT, SECOND, SELF, rows_by, whole_of
from ..metrics.support import Links
from ..results.partition import Partition
from ..solvers._options import Count, option
from ..solvers._run import Run
from ..solvers.general.auto.search import SMALLEST_SPLIT, components, most_evident, no_communities
from ..solvers.general.auto.shortest import rounds_for, shortest
from ..solvers.general.limits import Limits
from ..solvers.general.louvain_family import leiden
from .repeats import checked_seed

_ROUNDS_WITHIN = 4


def hierarchy(
    graph: Any, *, max_size: int | None = None, seed: int | None = 0, threads: int | None = None
) -> list[Partition]:
    """Nested partitions, from the coarsest to the finest.

    It starts from the communities of `detect(graph, "auto")`. Coarser levels group these while
    the edges between them give evidence for groups. Finer levels split a community while its own
    edges give evidence for parts. A graph with one scale gives one level, and each level's `notes`
    say where it comes from.

    Parameters
    ----------
    graph, seed, threads
        As in `detect`. A signed graph is refused.
    max_size
        Communities with more nodes are split in any case, by modularity, so that none on the last
        level is larger. The leaves of a large hub then stay alone.

    Examples
    --------
    >>> import networkx as nx
    >>> [level.n_communities for level in hierarchy(nx.ring_of_cliques(12, 5))]
    [12]
    """
    graph, max_size = as_graph(graph), option("max_size", Count | None).checked(max_size)
    links = Links(graph)
    run = Run(
        graph,
        method="hierarchy",
        options={},
        seed=checked_seed(seed),
        threads=option("threads", Count | None).checked(threads),
    )
    run.params = {"max_size": max_size}
    rounds = rounds_for(links.cuts[0])

    def work() -> list[Partition]:
        labels, verdict = most_evident(run, rounds, links)
        middle = (
            "The communities with the most evidence." if verdict else no_communities(run, labels)
        )
        levels = [(labels, middle)]
        while verdict and (found := _grouped(run, levels[0][0], rounds)):
            levels.insert(0, found)
        while found := _split(run, levels[-1][0], max_size, rounds, evident=bool(verdict)):
            levels.append(found)
        if len(levels) > 1 and not levels[0][0].any():
            del levels[0]  # the whole graph
        return [_level(run, links, *level) for level in levels]

    with compiling_for("hierarchy"):
        return run.supervise(work)


def _level(run: Run, links: Links, labels: np.ndarray, note: str) -> Partition:
    run.best_labels, run.notes = labels.astype(NODE), [note]
    return replace(run.partition(), scores={"evidence": links.weigh(labels).bits})


def _grouped(run: Run, labels: np.ndarray, rounds: int) -> tuple[np.ndarray, str] | None:
    """Group the communities, each as one node, by the edges between them."""
    graph, count = run.graph, int(labels.max()) + 1
    links = Links(with_edges(graph, labels[graph.sources] != labels[graph.targets]))
    cuts, best = links.cuts[::3], None
    most = math.log(len(cuts)) + 1e-6  # what the choice among them costs
    for n_links in cuts:
        rows = rows_by(links.nodes(n_links)[1], labels)
        rows[:, NODES], rows[:, SECOND] = rows[:, NODES] > 0, 0
        rows[:, OUT], rows[:, IN] = _propensities(rows[:, OUT], rows[:, IN])
        rows[:, SELF] = rows[:, OUT] * rows[:, IN]
        whole = whole_of(rows, bipartite=False, simple=False)
        if whole.nodes < 4 or whole.chance <= 0 or run.halted:
            continue
        net = build_network(
            graph.n_nodes, links.tails[:n_links], links.heads[:n_links], None, False
        )
        net = contract(net, labels.astype(NODE), count, new_state(net.n), new_room(net))
        found = shortest(run, net, whole, rows, Limits(()), rounds)
        if found.nats > most and (groups := components(net, found.labels)).max() + 1 < count:
            most, best = found.nats, groups
    if best is None:
        return None
    bits = (most - math.log(len(cuts))) / math.log(2)
    return renumber(
        best[labels]
    ), f"Groups of the next level's communities, with {bits:,.1f} bits of evidence."


def _propensities(outward: np.ndarray, inward: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Factors whose products give these degrees when no edge joins a community to itself.

    The degrees themselves would not do: a large community's edges all go to the others, and the
    misfit would pass for structure.
    """
    a, b = outward, inward
    for _ in range(100 if outward.any() else 0):
        a = outward / np.maximum(b.sum() - b, 1e-9)
        b = inward / np.maximum(a.sum() - a, 1e-9)
        a, b = a * (outward.sum() / a.sum()), b * (outward.sum() / b.sum())
    return a, b


def _split(
    run: Run, labels: np.ndarray, max_size: int | None, rounds: int, *, evident: bool
) -> tuple[np.ndarray, str] | None:
    """Split each community that has evidence for it, or else is too large."""
    sizes = np.bincount(labels)
    too_large = sizes > (max_size or len(labels))
    tested = (sizes >= SMALLEST_SPLIT) & (evident or len(sizes) > 1)
    finer, by_evidence, by_size = labels.astype(np.int64) * len(labels), 0, 0
    for community, members, part in _subgraphs(run.graph, labels, tested | too_large):
        if run.halted:
            return None
        found, verdict = most_evident(run.on(part), min(rounds, _ROUNDS_WITHIN))
        # Among many communities, one would show a little evidence by luck.
        if verdict and verdict.bits > math.log2(max(tested.sum(), 1)):
            finer[members] += found
            by_evidence += 1
        elif too_large[community]:
            limited = leiden(
                part, seed=run.seed, max_size=max_size, threads=1, progress=lambda *_: run.halted
            )
            finer[members] += limited.labels
            by_size += 1
    reasons = [f"{by_evidence:,} by evidence"] * bool(by_evidence)
    reasons += [f"{by_size:,} for max_size, without evidence"] * bool(by_size)
    return (renumber(finer), f"Communities split: {', and '.join(reasons)}.") if reasons else None


def _subgraphs(
    graph: Graph, labels: np.ndarray, wanted: np.ndarray
) -> Iterator[tuple[int, np.ndarray, Graph]]:
    """Each wanted community, with its nodes and their graph."""

    def by_community(owners: np.ndarray) -> list[np.ndarray]:
        ends = np.bincount(owners, minlength=len(wanted)).cumsum()
        return np.split(np.argsort(owners, kind="stable"), ends[:-1])

    inner = np.flatnonzero(labels[graph.sources] == labels[graph.targets])
    nodes, edges = by_community(labels), by_community(labels[graph.sources[inner]])
    position = np.empty(len(labels), NODE)
    for community in np.flatnonzero(wanted).tolist():
        members, part = nodes[community], with_edges(graph, inner[edges[community]])
        position[members] = np.arange(len(members))
        yield (
            community,
            members,
            replace(
                part,
                nodes=tuple(range(len(members))),
                sources=position[part.sources],
                targets=position[part.targets],
                sides=None if graph.sides is None else graph.sides[members],
            ),
        )
