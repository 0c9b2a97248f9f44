"""The first front of MOBVNS: randomised greedy merges, from singletons down to two communities.

Communities are named after a member, and `ring` links the members of each in a circle.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import halted, inlined, kernel, signed
from ....kernels.jit.cache import record
from ....kernels.network import NODE, TIE, Network
from ....kernels.rng import below
from ....kernels.state import State, clear_links, gather_links
from .archive import Archive, offer
from .ratios import Ratios, links_of, merge, rescore


@kernel
def list_partners(net: Network, state: State, ring: np.ndarray, a: int) -> int:
    """List in `state.touched` the communities that a has links to. It may be one of them."""
    count, v = 0, a
    for _ in range(state.sizes[a]):
        count = gather_links(net, state, state.labels, v, count)
        v = signed(ring[v])
    return count


@inlined
def _merged_density(state: State, ratios: Ratios, a: int, b: int, link: float) -> float:
    """The paper's greedy function, equation 1."""
    inside = ratios.inside[a] + ratios.inside[b] + link
    return inside / (float(state.sizes[a]) + float(state.sizes[b]))


@inlined
def _threshold(low: float, high: float, alpha: float) -> float:
    return high - alpha * (high - low) - TIE * high


@kernel
def _start(net: Network, state: State, ratios: Ratios, work: np.ndarray) -> None:
    for v in range(net.n):
        state.labels[v] = work[0, v] = work[1, v] = work[2, v] = v
    rescore(net, state, ratios)


@kernel
def construct(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    rng: np.ndarray,
    work: np.ndarray,
    alpha: float,
) -> None:
    """Draw each merge among a sample of the pairs, and offer every partition on the way.

    The sample is one random community with each of its neighbours, and with one more random
    community. One of k communities has 2m/k edges on average, so this takes O(m log n).
    """
    ring, alive, place = work[0], work[1], work[2]
    _start(net, state, ratios, work)
    for k in range(net.n, 2, -1):
        if halted(state.halt):
            return
        drawn = signed(below(rng, k))
        a, stranger = signed(alive[drawn]), alive[(drawn + 1 + signed(below(rng, k - 1))) % k]
        count = list_partners(net, state, ring, a)
        state.touched[count] = stranger
        count += state.links[stranger] == 0
        low, high, bar, seen, partner = np.inf, 0.0, np.inf, 0, 0
        for _ in range(2):  # first find the range of the greedy function, then draw
            for j in range(count):
                b = signed(state.touched[j])
                if b != a:
                    density = _merged_density(state, ratios, a, b, state.links[b])
                    low, high = min(low, density), max(high, density)
                    seen += density >= bar
                    if density >= bar and below(rng, seen) == 0:
                        partner = b
            bar = _threshold(low, high, alpha)
        link = state.links[partner]
        clear_links(state, count)
        kept, gone = (a, partner) if state.sizes[a] >= state.sizes[partner] else (partner, a)
        merge(net, state, ratios, ring, kept, gone, link)
        alive[place[gone]], place[alive[k - 1]] = alive[k - 1], place[gone]
        offer(archive, state.labels, ratios.score)


@record
class Pairs(NamedTuple):
    """For each community, the range of the greedy function over its pairs with older ones.

    Those pairs can only vanish, so a stale range still bounds the true one.
    """

    lowest: np.ndarray
    highest: np.ndarray
    partners: np.ndarray  # those that gave the two ends
    stale: np.ndarray  # whether one of them has merged since


def new_pairs(n: int) -> Pairs:
    return Pairs(np.zeros(n), np.zeros(n), np.zeros((n, 2), NODE), np.zeros(n, np.uint8))


@kernel
def _measure(
    net: Network, state: State, ratios: Ratios, work: np.ndarray, pairs: Pairs, age: int
) -> None:
    ring, alive = work[0], work[1]
    a, low, high, worst, best = signed(alive[age]), np.inf, -np.inf, alive[0], alive[0]
    count = list_partners(net, state, ring, a)
    for i in range(age):
        b = alive[i]
        density = _merged_density(state, ratios, a, b, state.links[b])
        if density <= low:
            low, worst = density, b
        if density >= high:
            high, best = density, b
    clear_links(state, count)
    pairs.lowest[a], pairs.highest[a], pairs.stale[a] = low, high, 0
    pairs.partners[a, 0], pairs.partners[a, 1] = worst, best


@kernel
def construct_from_all_pairs(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    rng: np.ndarray,
    work: np.ndarray,
    alpha: float,
    pairs: Pairs,
) -> None:
    """The paper's Algorithm 2: each merge is uniform over all pairs that pass the threshold.

    The pairs are never listed. They are drawn until one passes, from the communities that have
    such a pair, which takes about O(n · m) where a list would take O(n³).
    """
    ring, alive, hopeful = work[0], work[1], work[2]  # `alive` goes from the oldest to the youngest
    _start(net, state, ratios, work)
    for v in range(net.n):
        pairs.lowest[v], pairs.highest[v], pairs.stale[v] = -np.inf, np.inf, 1
    for k in range(net.n, 2, -1):
        low, high, bar, count = np.inf, -np.inf, np.inf, 0
        for _ in range(2):  # first find the range of the greedy function, then who can pass
            for age in range(k - 1, 0, -1):
                c = alive[age]
                if pairs.stale[c] and (
                    pairs.lowest[c] < low or pairs.highest[c] > high or pairs.highest[c] >= bar
                ):
                    if halted(state.halt):
                        return
                    _measure(net, state, ratios, work, pairs, age)
                low, high = min(low, pairs.lowest[c]), max(high, pairs.highest[c])
                hopeful[count] = age
                count += pairs.highest[c] >= bar
            bar = _threshold(low, high, alpha)
        while True:
            if halted(state.halt):
                return
            younger, older = signed(hopeful[below(rng, count)]), signed(below(rng, k - 1))
            if older >= younger:
                continue
            kept, gone = signed(alive[older]), signed(alive[younger])
            if state.sizes[kept] < state.sizes[gone]:
                kept, gone = gone, kept
            link, v = 0.0, gone
            for _ in range(state.sizes[gone]):
                link += links_of(net, state.labels, v, kept)[0]
                v = signed(ring[v])
            if _merged_density(state, ratios, kept, gone, link) >= bar:
                break
        merge(net, state, ratios, ring, kept, gone, link)
        count = older
        for age in range(older + 1, k):
            c = alive[age]
            worst, best = pairs.partners[c, 0], pairs.partners[c, 1]
            pairs.stale[c] |= (worst == kept) | (worst == gone) | (best == kept) | (best == gone)
            alive[count] = c
            count += age != younger
        alive[k - 2] = kept
        _measure(net, state, ratios, work, pairs, k - 2)
        offer(archive, state.labels, ratios.score)
