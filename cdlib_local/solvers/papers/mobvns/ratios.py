"""Negative ratio association (NRA) and ratio cut, kept up to date under moves and merges.

NRA = −Σ inside(C) / |C| and RC = Σ cut(C) / |C|. Q is carried along for the record.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined, kernel, unsigned
from ....kernels.jit.cache import record
from ....kernels.network import Network, edge_weight, edges_of, gain
from ....kernels.state import State, attach, detach, recount

# Positions in `Ratios.score`.
NRA, CUT, QUALITY = 0, 1, 2


@record
class Ratios(NamedTuple):
    """What the objectives need beside a `State`. After writing its labels, call `rescore`."""

    loop: np.ndarray  # the weight of each node's loop
    degree: np.ndarray  # each node's other edges
    inside: np.ndarray
    cut: np.ndarray
    score: np.ndarray


def new_ratios(net: Network, loop: np.ndarray) -> Ratios:
    ends = net.indptr[: net.n + 1].astype(np.int64)
    owners = np.repeat(np.arange(net.n), np.diff(ends))
    weights = net.weights[: ends[-1]] if len(net.weights) else None
    degree = np.bincount(owners, weights, net.n).astype(np.float64)
    return Ratios(loop, degree, np.zeros(net.n), np.zeros(net.n), np.zeros(3))


@inlined
def links_of(net: Network, labels: np.ndarray, v: int, c: int) -> tuple[float, float]:
    """The weight of v's edges into community c, and that of its other edges."""
    into, rest = 0.0, 0.0
    if len(net.weights):
        for e in edges_of(net, v):
            weight, hit = edge_weight(net, e), labels[net.indices[e]] == c
            into += weight * hit
            rest += weight * (not hit)
    else:
        hits, count = 0, 0
        for e in edges_of(net, v):
            hits += labels[net.indices[e]] == c
            count += 1
        into, rest = float(hits), float(count - hits)
    return into, rest


@kernel
def rescore(net: Network, state: State, ratios: Ratios) -> None:
    """Derive everything from the labels."""
    recount(net, state)
    for c in range(net.n):
        ratios.inside[c] = ratios.cut[c] = 0.0
    for v in range(net.n):
        own = state.labels[v]
        into, rest = links_of(net, state.labels, v, own)
        ratios.inside[own] += into / 2 + ratios.loop[v]
        ratios.cut[own] += rest
    nra, cut, quality = 0.0, 0.0, 0.0
    for c in range(net.n):
        if state.sizes[c]:
            nra -= ratios.inside[c] / state.sizes[c]
            cut += ratios.cut[c] / state.sizes[c]
            quality += gain(net, ratios.inside[c], state.totals[c], state.totals[c] / 2)
    ratios.score[NRA], ratios.score[CUT] = nra, cut
    ratios.score[QUALITY] = quality / net.total if net.total > 0 else 0.0


@inlined
def change(
    state: State, ratios: Ratios, v: int, c: int, link: float, sign: float
) -> tuple[float, float]:
    """What NRA and RC gain if v joins (sign 1) or leaves (sign −1) c, with `link` into it."""
    node, group = unsigned(v), unsigned(c)
    size, inside, cut = float(state.sizes[group]), ratios.inside[group], ratios.cut[group]
    more_inside, more_cut = link + ratios.loop[node], ratios.degree[node] - 2 * link
    if size == 0:
        return -more_inside, more_cut
    if size + sign == 0:
        return inside, -cut
    scale = sign / (size * (size + sign))
    return (inside - size * more_inside) * scale, (size * more_cut - cut) * scale


@inlined
def quality_change(net: Network, state: State, v: int, c: int, old: float, new: float) -> float:
    """ΔQ if v moves to c, with links `old` into its own community and `new` into c."""
    strength, own = net.strength[unsigned(v)], state.labels[unsigned(v)]
    staying = gain(net, old, strength, state.totals[own] - strength)
    return (gain(net, new, strength, state.totals[unsigned(c)]) - staying) / net.total


@kernel
def move(net: Network, state: State, ratios: Ratios, v: int, c: int) -> None:
    """Move v to another community, which has members or was just opened."""
    own = state.labels[v]
    old, new = links_of(net, state.labels, v, own)[0], links_of(net, state.labels, v, c)[0]
    leaving = change(state, ratios, v, own, old, -1.0)
    joining = change(state, ratios, v, c, new, 1.0)
    ratios.score[NRA] += leaving[0] + joining[0]
    ratios.score[CUT] += leaving[1] + joining[1]
    ratios.score[QUALITY] += quality_change(net, state, v, c, old, new)
    ratios.inside[own] -= old + ratios.loop[v]
    ratios.cut[own] -= ratios.degree[v] - 2 * old
    ratios.inside[c] += new + ratios.loop[v]
    ratios.cut[c] += ratios.degree[v] - 2 * new
    detach(net, state, v)
    attach(net, state, v, c)
    if state.sizes[own] == 0:
        ratios.inside[own] = ratios.cut[own] = 0.0


@inlined
def merge_change(state: State, ratios: Ratios, a: int, b: int, link: float) -> tuple[float, float]:
    """What NRA and RC gain if two communities with `link` between them merge."""
    size_a, size_b = float(state.sizes[a]), float(state.sizes[b])
    inside, cut, size = ratios.inside, ratios.cut, size_a + size_b
    return (
        inside[a] / size_a + inside[b] / size_b - (inside[a] + inside[b] + link) / size,
        (cut[a] + cut[b] - 2 * link) / size - cut[a] / size_a - cut[b] / size_b,
    )


@kernel
def merge(
    net: Network, state: State, ratios: Ratios, ring: np.ndarray, a: int, b: int, link: float
) -> None:
    """Merge community b into a, in time proportional to the size of b.

    `ring` links the members of each community in a circle, and node c is in community c.
    """
    nra, cut = merge_change(state, ratios, a, b, link)
    ratios.score[NRA] += nra
    ratios.score[CUT] += cut
    ratios.score[QUALITY] += gain(net, link, state.totals[a], state.totals[b]) / net.total
    ratios.inside[a] += ratios.inside[b] + link
    ratios.cut[a] += ratios.cut[b] - 2 * link
    ratios.inside[b] = ratios.cut[b] = 0.0
    v = b
    for _ in range(state.sizes[b]):
        detach(net, state, v)
        attach(net, state, v, a)
        v = ring[v]
    ring[a], ring[b] = ring[b], ring[a]
