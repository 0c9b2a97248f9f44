"""The jitted steps of the memetic search: annealing, and iterated greedy on a small network."""

import math

import numpy as np

from ....kernels.jit import halted, inlined, kernel, signed
from ....kernels.locus import random_neighbour
from ....kernels.multilevel import Levels, multilevel
from ....kernels.network import Network, edges_of, gain
from ....kernels.rng import below, uniform
from ....kernels.rules import has_floor, is_limited, may_join, may_leave
from ....kernels.state import State, attach, copy_into, detach, open_community, recount


@inlined
def link_change(net: Network, labels: np.ndarray, v: int, own: int, other: int) -> float:
    """v's weight into `other`, less that into `own`. Stores nothing, which makes it quick."""
    if len(net.weights):
        weight = 0.0
        for e in edges_of(net, v):
            c = labels[net.indices[e]]
            weight += net.weights[e] * (signed(c == other) - signed(c == own))
        return weight
    count = 0
    for e in edges_of(net, v):
        c = labels[net.indices[e]]
        count += signed(c == other) - signed(c == own)
    return float(count)


@kernel
def anneal(
    net: Network, state: State, rng: np.ndarray, flat: float, graded: float, sweeps: int
) -> None:
    """Offer each node a random neighbour's community by Metropolis's rule, cooling to zero.

    A node starts at the temperature `flat + graded · its strength`, in edge weights. The graded
    part lets hubs move, which a flat temperature does only by melting all else.
    """
    recount(net, state)
    labels = state.labels
    for sweep in range(sweeps):
        heat = 1.0 - sweep / sweeps
        for v in range(net.n):
            own, other = labels[v], labels[random_neighbour(net, rng, v)]
            if other == own:
                continue
            if halted(state.halt):
                return
            if not (
                may_leave(net.rules, state.loads, v, own)
                and may_join(net.rules, state.loads, v, other)
            ):
                continue
            strength = net.strength[v]
            difference = state.totals[other] - state.totals[own] + strength
            change = gain(net, link_change(net, labels, v, own, other), strength, difference)
            temperature = heat * (flat + graded * (strength.real + abs(strength.imag)))
            if change > -10 * temperature and uniform(rng) < math.exp(change / temperature):
                detach(net, state, v)
                attach(net, state, v, other)


@kernel
def _dissolve_or_merge(net: Network, state: State, rng: np.ndarray, merge: bool) -> None:
    """Break a few neighbouring communities into singletons, or make one of them."""
    labels, chosen = state.labels, state.queued
    recount(net, state)
    v = signed(below(rng, net.n))
    chosen[labels[v]] = 1
    for _ in range(below(rng, 3) + merge):
        for _ in range(8):
            v = signed(random_neighbour(net, rng, v))
            if not chosen[labels[v]]:
                break
        chosen[labels[v]] = 1
    target = labels[v]
    for u in range(net.n):
        if chosen[labels[u]]:
            if merge:
                labels[u] = target
            elif state.sizes[labels[u]] > 1:
                detach(net, state, u)
                attach(net, state, u, open_community(state))
    for c in range(net.n):
        chosen[c] = 0


@kernel
def iterated_greedy(
    net: Network,
    state: State,
    levels: Levels,
    rng: np.ndarray,
    scheme: int,
    rounds: int,
    best: np.ndarray,
) -> float:
    """Damage `state.labels`, repair them and keep them if no worse. The result is in `best`."""
    best_quality = -math.inf
    for round_ in range(1 + rounds):
        if round_:
            kind = uniform(rng)
            if kind < 0.3 or has_floor(net.rules):
                anneal(net, state, rng, 0.0, 0.2 * uniform(rng), signed(6))
            else:
                _dissolve_or_merge(net, state, rng, kind < 0.55 and not is_limited(net.rules))
        quality = multilevel(net, state, levels, rng, scheme)
        if quality >= best_quality - 1e-13:
            best_quality = quality
            copy_into(best, state.labels, net.n)
        else:
            copy_into(state.labels, best, net.n)
        if halted(state.halt):
            break
    return best_quality
