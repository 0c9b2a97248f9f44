"""A start for MOBVNS beyond the paper: Leiden's partitions, each followed along the front."""

from collections.abc import Iterable

import numpy as np

from ....kernels.jit import halted, kernel, signed
from ....kernels.multilevel import LEIDEN, multilevel, new_levels
from ....kernels.network import Network, at_resolution
from ....kernels.rng import draw_to_front, uniform
from ....kernels.state import State, clear_links
from .archive import Archive, offer
from .front_search import FrontSearch
from .mobvns_merges import list_partners
from .mobvns_steps import descend
from .ratios import Ratios, merge, merge_change, rescore

_GOLDEN_STEP = (5**0.5 - 1) / 2
_LOWEST_RESOLUTION = 0.05
_SLOPES = 16


def sweep(search: FrontSearch, rng: np.ndarray, work: np.ndarray, starts: Iterable[int]) -> None:
    """Offer a Leiden partition for each start, and coarsen it under falling slopes.

    A slope is how much ratio cut one unit of NRA is worth.
    """
    run, net = search.run, search.run.net
    state, levels = run.new_state(), new_levels(net)
    parts = (net, search.state, search.ratios, search.archive, work)
    degree = max(2 * net.total / net.n, 1.0)
    # From n / degree on, two nodes of mean degree gain no modularity by joining.
    highest = 2 * max(net.n / degree, 1.0)
    for start in starts:
        # Golden steps cover the range wherever a time limit cuts them. The root favours fine
        # partitions, which can be coarsened. Resolution 0 gives the end without any cut.
        position = ((0.5 + (start - 1) * _GOLDEN_STEP) % 1) ** 0.5
        resolution = _LOWEST_RESOLUTION ** (1 - position) * highest**position if start else 0.0
        state.labels[:] = work[0] = np.arange(net.n)
        multilevel(at_resolution(net, resolution), state, levels, rng, LEIDEN)
        search.offer(state.labels)
        draw_to_front(rng, work[0], net.n, net.n)
        for slope in np.geomspace(4 * degree, 0.1, _SLOPES) * (1 + uniform(rng) / 2):
            if run.halted:
                return
            descend(*parts, slope / (1 + slope), True)
            _merge_neighbours(*parts, slope / (1 + slope))


@kernel
def _merge_neighbours(
    net: Network, state: State, ratios: Ratios, archive: Archive, work: np.ndarray, emphasis: float
) -> None:
    """Let each community make its best merge, if that lowers the weighted objective."""
    order, leader, ring = work[0], work[1], work[2]
    for c in range(net.n):
        leader[c] = net.n
    for v in range(net.n):  # name each community after a member, as `merge` needs
        own = state.labels[v]
        if leader[own] == net.n:
            leader[own] = ring[v] = v
        else:
            ring[v], ring[leader[own]] = ring[leader[own]], v
        state.labels[v] = leader[own]
    rescore(net, state, ratios)
    for i in range(net.n):
        a = signed(order[i])
        if state.sizes[a] == 0 or halted(state.halt):
            continue
        count = list_partners(net, state, ring, a)
        best, link, to_beat = a, 0.0, -archive.tie
        for j in range(count):
            b = signed(state.touched[j])
            nra, cut = merge_change(state, ratios, a, b, state.links[b])
            value = emphasis * nra + (1 - emphasis) * cut
            if b != a and value < to_beat:
                best, link, to_beat = b, state.links[b], value - archive.tie
        clear_links(state, count)
        if best != a:
            merge(net, state, ratios, ring, best, a, link)
            offer(archive, state.labels, ratios.score)
