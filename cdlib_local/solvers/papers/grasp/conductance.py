"""GRASP's joins and moves when the objective is the mean conductance of the communities.

A community's conductance is its cut over the smaller of the weight that touches it and the
weight that does not, as in `metrics.edge_conductance`. Since the mean also changes with the
number of communities, a step towards one that is not adjacent can pay, so all are tried.
"""

import numpy as np

from ....kernels.jit import inlined, kernel
from ....kernels.network import NODE, TIE, Network
from ....kernels.state import (
    State,
    attach,
    clear_links,
    detach,
    gather_links,
    open_community,
    unassigned,
)


@inlined
def conductance(net: Network, inside: float, strength: complex) -> float:
    """Of a group with this strength and this weight inside. 0 without a cut."""
    volume = strength.real + strength.imag
    cut, touching = volume - 2 * inside, volume - inside
    if cut <= TIE * volume:
        return 0.0
    apart = net.total - touching
    return cut / min(touching, apart) if apart > TIE * net.total else 1.0


@kernel
def summed_conductance(net: Network, state: State, inside: np.ndarray) -> tuple[float, int]:
    """The sum over the communities, and their number."""
    total, count = 0.0, 0
    for c in range(net.n):
        if state.sizes[c]:
            total += conductance(net, inside[c], state.totals[c])
            count += 1
    return total, count


@kernel
def best_partner(net: Network, state: State, inside: np.ndarray, own: int) -> int:
    """The community whose join with `own` lowers the mean most, or `own`. Reads `state.links`."""
    total, count = summed_conductance(net, state, inside)
    others = total - conductance(net, inside[own], state.totals[own])
    best, lowest = NODE(own), total / count
    for c in range(net.n):
        if state.sizes[c] and c != own:
            within = inside[own] + inside[c] + state.links[c]
            joined = conductance(net, within, state.totals[own] + state.totals[c])
            mean = (others - conductance(net, inside[c], state.totals[c]) + joined) / (count - 1)
            if mean < lowest - TIE:
                best, lowest = NODE(c), mean
    return best


@kernel
def move_to_lower_mean(net: Network, state: State, inside: np.ndarray, v: int, loop: float) -> bool:
    """Make the move of v, whose loop weighs `loop`, that lowers the mean most. Say if it moved."""
    own, strength = state.labels[v], net.strength[v]
    listed = gather_links(net, state, state.labels, v, 0)
    total, count = summed_conductance(net, state, inside)
    best, lowest = own, total / count

    left = inside[own] - state.links[own] - loop
    total -= conductance(net, inside[own], state.totals[own])
    if state.sizes[own] > 1:
        total += conductance(net, left, state.totals[own] - strength)
    else:
        count -= 1
    for c in range(net.n):
        if state.sizes[c] and c != own:
            grown = conductance(net, inside[c] + state.links[c] + loop, state.totals[c] + strength)
            mean = (total - conductance(net, inside[c], state.totals[c]) + grown) / count
            if mean < lowest - TIE:
                best, lowest = NODE(c), mean
    if (total + conductance(net, loop, strength)) / (count + 1) < lowest - TIE:
        best = unassigned(state)

    if best != own:
        detach(net, state, v)
        inside[own] = left
        if best == unassigned(state):
            opened = open_community(state)
            inside[opened] = loop
            attach(net, state, v, opened)
        else:
            inside[best] += state.links[best] + loop
            attach(net, state, v, best)
    clear_links(state, listed)
    return best != own
