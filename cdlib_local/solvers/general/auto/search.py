"""The communities that describe a graph most briefly, however many they are."""

import numpy as np

from ....graph.build import with_edges
from ....graph.labels import renumber
from ....kernels.connectivity import connected_pieces
from ....kernels.moves import sweep_until_stable
from ....kernels.network import NODE, Network, build_network
from ....kernels.state import recount
from ....metrics.description import NODES
from ....metrics.support import Links, Verdict
from ..._run import Run
from ..climber import Climber
from ..limits import Limits, limited_solver
from ..space import Space, within
from .shortest import rounds_for, shortest

# Below this many links, a second search costs little.
_FEW_LINKS = 100_000
# Fewer nodes than this never have evidence for a split.
SMALLEST_SPLIT = 6
_CUT_SHORT = "The search was cut short before it found any evidence. Give it more time."


@limited_solver("Auto", resolution=False, signed=False)
def auto(run: Run, limits: Limits) -> None:
    """The communities with the most evidence (see `metrics.evidence`). It needs no setting.

    It finds small and large communities alike, and none where chance explains the graph as well:
    then each connected component is one community. The result's `notes` say which model won and
    by how many bits, and `scores["evidence"]` holds that number.

    Components of under six nodes are always communities of their own. They are left out of the
    test, so the bits in the note can differ from those of the whole graph.

    The search goes in rounds: Leiden, annealing, and then moves of nodes and groups by the evidence
    itself. Each new round starts from the groups on which the last and the best one agree. A small
    graph gets up to 24 rounds, and one of over 500,000 edges a single round. If its usual answer
    keeps the limits below, and there is no time limit, that answer is returned.
    """
    links, labels, verdict = Links(run.graph), None, None
    rounds = rounds_for(links.cuts[0])
    # Under a time limit, a first search without the limits could use up all the time.
    if run.time_limit is None or not limits.given:
        labels, verdict = most_evident(run, rounds, links)
    if labels is None or not limits.met_by(labels):
        labels, verdict = _search(run, links, limits, rounds)
    bits = (
        verdict.bits if verdict and verdict.of_links == links.cuts[0] else links.weigh(labels).bits
    )
    run.notes.append(_explained(run, verdict, links) if verdict else no_communities(run, labels))
    run.scorers["evidence"] = lambda _: bits
    run.offer(labels)


def most_evident(
    run: Run, rounds: int, links: Links | None = None
) -> tuple[np.ndarray, Verdict | None]:
    """Communities with their evidence; or the components and None, if nothing beats those."""
    graph, plain = run.graph, components(run.net, np.zeros(run.net.n, NODE))
    sizes = np.bincount(plain)
    # Components too small to split would only blur the evidence for the others.
    small = (sizes < SMALLEST_SPLIT)[plain]
    if ((1 < sizes) & (sizes < SMALLEST_SPLIT)).any():
        run, links = run.on(with_edges(graph, ~small[graph.sources])), None
    links = links or Links(run.graph)
    if links.cuts[0]:
        labels, verdict = _search(run, links, Limits(()), rounds)
        to_beat = links.weigh(plain).bits if (sizes >= SMALLEST_SPLIT).sum() > 1 else 0.0
        if verdict.bits > max(to_beat, 0) + 1e-6:
            return renumber(np.where(small, plain + len(plain), labels)).astype(NODE), verdict
    return plain, None


def components(net: Network, labels: np.ndarray) -> np.ndarray:
    """The connected pieces of the communities."""
    pieces = np.empty(net.n, NODE)
    connected_pieces(net, labels.astype(NODE), pieces, np.empty(net.n + 1, NODE))
    return pieces


def _search(run: Run, links: Links, limits: Limits, rounds: int) -> tuple[np.ndarray, Verdict]:
    """Search the readings of the weights that promise most."""
    waiting = links.cuts[:1]
    if len(links.cuts) > 1:
        climber = Climber(run.net, run.halt, run.team)
        climber.climb(run.net, run.rng(0))
        glance = links.weigh(climber.state.labels)
        waiting = [glance.n_links] + waiting * (glance.bits <= 0 or links.cuts[0] < _FEW_LINKS)
    results: dict[int, tuple[np.ndarray, Verdict]] = {}
    for n_links in waiting:
        if n_links not in results and len(results) < 3 and not (results and run.halted):
            labels = _on_heaviest(run, links, n_links, limits, rounds)
            results[n_links] = labels, links.weigh(labels)
            waiting.append(results[n_links][1].n_links)
    return max(results.values(), key=lambda result: round(result[1].bits, 3))


def _on_heaviest(run: Run, links: Links, n_links: int, limits: Limits, rounds: int) -> np.ndarray:
    net, (whole, nodes) = run.net, links.nodes(n_links)
    if whole.chance <= 0:  # nothing to describe, so only the limits matter
        space = Space(run, net, limits)
        space.start(climber := Climber(space.net, run.halt), run.rng())
        return limits.of_nodes(climber.state.labels)
    if run.graph.weighted or run.graph.directed:
        net = build_network(net.n, links.tails[:n_links], links.heads[:n_links], None, False)
    labels = limits.of_groups(shortest(run, net, whole, nodes, limits, rounds).labels)
    net = within(run.net, limits)
    if n_links < links.cuts[0]:  # nodes with light links only go where modularity puts them
        state = Climber(net, run.halt).state
        state.labels[:] = labels
        recount(net, state)
        heavy = np.bincount(limits.of_nodes(np.arange(net.n)), nodes[:, NODES])
        light = np.flatnonzero(heavy == 0).astype(NODE)
        sweep_until_stable(net, state, light, len(light))
        labels = state.labels
    return limits.of_nodes(labels if limits.has_floor else components(net, labels))


def no_communities(run: Run, labels: np.ndarray) -> str:
    if run.halted:
        return _CUT_SHORT
    if labels.any():
        return "No communities found inside the separate components, so each is one community."
    return "No communities found: chance and the degrees explain the edges as well."


def _explained(run: Run, verdict: Verdict, links: Links) -> str:
    if verdict.bits <= 0:
        none = f"Within these limits no communities have evidence: {verdict.bits:,.1f} bits."
        return _CUT_SHORT if run.halted else none
    share = verdict.n_links / verdict.of_links
    where = f", on the heaviest {share:.0%} of the links" * (share < 1)
    if verdict.of_links < links.cuts[0]:
        where += f", leaving aside the components of under {SMALLEST_SPLIT} nodes"
    return f"The model '{verdict.model}' beats 'no communities' by {verdict.bits:,.1f} bits{where}."
