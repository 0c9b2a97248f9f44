"""The LMOEA-style solver's reuse of local communities: the good ones outlive a poor partition."""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined, kernel
from ....kernels.jit.cache import record
from ....kernels.network import NODE, Network
from ....kernels.state import State, copy_into
from .lmoea_affinity import close_neighbour
from .ratios import Ratios

_TRIES = 8


@record
class Donor(NamedTuple):
    """A partition that offers its communities."""

    genes: np.ndarray
    labels: np.ndarray
    excess: np.ndarray  # what each community costs, beyond what its members cost in the host


def new_donor(n: int) -> Donor:
    return Donor(np.zeros(n, NODE), np.zeros(n, NODE), np.zeros(n))


@inlined
def _node_cost(state: State, ratios: Ratios, v: int, emphasis: float) -> float:
    """An equal share of what v's community adds to emphasis · NRA + (1 − emphasis) · RC."""
    c = state.labels[v]
    cost = (1 - emphasis) * ratios.cut[c] - emphasis * ratios.inside[c]
    return cost / float(state.sizes[c]) ** 2


@kernel
def donate(
    net: Network, state: State, ratios: Ratios, donor: Donor, genes: np.ndarray, emphasis: float
) -> None:
    """Make a donor of the genes whose partition has just been scored."""
    copy_into(donor.genes, genes, net.n)
    copy_into(donor.labels, state.labels, net.n)
    for c in range(net.n):
        donor.excess[c] = 0.0
    for v in range(net.n):
        donor.excess[donor.labels[v]] += _node_cost(state, ratios, v, emphasis)


@kernel
def implant(
    net: Network,
    state: State,
    ratios: Ratios,
    donor: Donor,
    genes: np.ndarray,
    emphasis: float,
    tie: float,
    affinity: np.ndarray,
    rng: np.ndarray,
) -> bool:
    """Give a host, just scored, each community of the donor whose members cost less there.

    Returns whether there was any.
    """
    labels, excess, changed = donor.labels, donor.excess, False
    for v in range(net.n):
        excess[labels[v]] -= _node_cost(state, ratios, v, emphasis)
    for v in range(net.n):
        if excess[labels[v]] < -tie:
            genes[v], changed = donor.genes[v], True
        elif excess[labels[genes[v]]] < -tie:  # it would drag its followers into an implant
            genes[v] = v
            for _ in range(_TRIES):
                u = close_neighbour(net, affinity, rng, v)
                if excess[labels[u]] >= -tie:
                    genes[v] = u
                    break
    return changed
