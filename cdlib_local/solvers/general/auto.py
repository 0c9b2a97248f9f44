"""The communities that describe a graph most briefly, however many they are."""

import numpy as np

from ...kernels.connectivity import connected_pieces
from ...kernels.description import NODES
from ...kernels.moves import sweep_until_stable
from ...kernels.multilevel import LEIDEN, multilevel, new_levels
from ...kernels.network import NODE, Network, build_network
from ...kernels.state import recount
from ...metrics.support import Links, Verdict
from .._run import Run
from .limits import Limits, limited_solver
from .shortest import rounds_for, shortest
from .space import Space, state_for, within

# Below this many links, a second search costs little.
_FEW_LINKS = 100_000


@limited_solver("Auto", resolution=False, signed=False)
def auto(run: Run, limits: Limits) -> None:
    """The communities with the most evidence (see `metrics.evidence`). It needs no setting.

    It finds small and large communities alike, and none where chance explains the graph as well:
    then each connected component is one community. The result's `notes` say which model won and
    by how many bits, and `scores["evidence"]` holds that number.
    """
    links = Links(run.graph)
    rounds = rounds_for(links.cuts[0])
    labels, verdict = most_evident(run, links, rounds)
    if not limits.met_by(labels):
        labels, verdict = _search(run, links, limits, rounds)
    run.notes.append(_explained(verdict, links) if verdict else no_communities(labels))
    run.scorers["evidence"] = lambda _: (verdict or links.weigh(labels)).bits
    run.offer(labels)


def most_evident(run: Run, links: Links, rounds: int) -> tuple[np.ndarray, Verdict | None]:
    """Communities with their evidence; or the components and None, if nothing beats those."""
    plain = components(run.net, np.zeros(run.net.n, NODE))
    if links.cuts[0]:
        labels, verdict = _search(run, links, Limits(()), rounds)
        if verdict.bits > 1e-6 and (
            not plain.any() or verdict.bits > links.weigh(plain).bits + 1e-6
        ):
            return labels, verdict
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
        state = state_for(run.net, run.halt)
        multilevel(run.net, state, new_levels(run.net), run.rng(0), LEIDEN)
        glance = links.weigh(state.labels)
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
        space.start(state := state_for(space.net, run.halt), new_levels(space.net), run.rng())
        return limits.of_nodes(state.labels)
    if run.graph.weighted or run.graph.directed:
        net = build_network(net.n, links.tails[:n_links], links.heads[:n_links], None, False)
    labels = limits.of_groups(shortest(run, net, whole, nodes, limits, rounds).labels)
    net = within(run.net, limits)
    if n_links < links.cuts[0]:  # nodes with light links only go where modularity puts them
        state = state_for(net, run.halt)
        state.labels[:] = labels
        recount(net, state)
        heavy = np.bincount(limits.of_nodes(np.arange(net.n)), nodes[:, NODES])
        light = np.flatnonzero(heavy == 0).astype(NODE)
        sweep_until_stable(net, state, light, len(light))
        labels = state.labels
    return limits.of_nodes(labels if limits.has_floor else components(net, labels))


def no_communities(labels: np.ndarray) -> str:
    beyond = " beyond the separate components" * bool(labels.any())
    return f"No communities found{beyond}: chance and the degrees explain the edges as well."


def _explained(verdict: Verdict, links: Links) -> str:
    share = verdict.n_links / max(links.cuts[0], 1)
    reading = f", on the heaviest {share:.0%} of the links" * (0 < share < 1)
    if verdict.bits <= 0:
        return f"Within these limits no communities have evidence: {verdict.bits:,.1f} bits."
    return (
        f"The model '{verdict.model}' beats 'no communities' by {verdict.bits:,.1f} bits{reading}."
    )
