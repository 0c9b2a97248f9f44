"""A population of partitions, in the label encoding of Osaba et al. (2018)."""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import halted, inlined, kernel, unsigned
from ....kernels.jit.cache import record
from ....kernels.network import NODE, TIE, Network, edge_weight, edges_of, gain, modularity
from ....kernels.rng import below
from ....kernels.state import renumber

_MOST_TABLE_BYTES = 2**26


@record
class Swarm(NamedTuple):
    """Each array but `pairs` and the last three has a row for each individual.

    Labels are always repaired, that is, numbered by first appearance. A community's label thus
    changes often, so what is known of it stands in a slot that does not.
    """

    labels: np.ndarray
    counts: np.ndarray  # of communities
    scores: np.ndarray  # Q
    slots: np.ndarray  # of each label; those past the count are empty
    totals: np.ndarray  # strength of each slot; kept only without tables
    # Two tables, empty on a large graph, make a trial cost the same whatever the degrees.
    pairs: np.ndarray  # [u, v]: the Q that u and v add by sharing a community
    affinity: np.ndarray  # [individual, slot, v]: `pairs` summed over the slot's members
    margin: float  # scores closer than this are ties
    move: np.ndarray  # the best trial, as three times node and label
    scratch: np.ndarray
    halt: np.ndarray


def new_swarm(net: Network, size: int, halt: np.ndarray, tables: bool | None = None) -> Swarm:
    """Room for `size` individuals. Write each one's labels, then `settle` it."""
    n = net.n
    if tables is None:
        tables = 8 * size * n * n <= _MOST_TABLE_BYTES
    side = n if tables else 0
    swarm = Swarm(
        labels=np.zeros((size, n), NODE),
        counts=np.ones(size, np.int64),
        scores=np.full(size, -np.inf),
        slots=np.zeros((size, n), NODE),
        totals=np.zeros((size, n), np.complex128),
        pairs=np.zeros((side, side)),
        affinity=np.zeros((size, side, side)),
        margin=TIE * (1.0 + net.penalty * net.total),
        move=np.zeros(6, NODE),
        scratch=np.zeros((2, n), NODE),
        halt=halt,
    )
    _fill_pairs(net, swarm.pairs)
    return swarm


@kernel
def _fill_pairs(net: Network, pairs: np.ndarray) -> None:
    for u in range(len(pairs)):
        for e in edges_of(net, u):
            pairs[u, net.indices[e]] = edge_weight(net, e)
        for v in range(len(pairs)):
            pairs[u, v] = gain(net, pairs[u, v], net.strength[u], net.strength[v]) / net.total
        pairs[u, u] = 0.0


@kernel
def scatter(rng: np.ndarray, labels: np.ndarray) -> None:
    """Give each of the n nodes a uniform label below n."""
    for v in range(len(labels)):
        labels[v] = below(rng, len(labels))


@kernel
def settle(net: Network, swarm: Swarm, i: int) -> None:
    """Repair and score a new individual, whose labels lie below n."""
    labels = swarm.labels[i]
    swarm.counts[i] = renumber(labels, net.n, swarm.scratch[0])
    swarm.scores[i] = modularity(net, labels, swarm.totals[i])
    for c in range(net.n):
        swarm.slots[i, c] = c
    for u in range(len(swarm.pairs)):
        for v in range(net.n):
            swarm.affinity[i, labels[u], v] += swarm.pairs[u, v]


@inlined
def hamming(labels: np.ndarray, i: int, j: int) -> int:
    """On how many nodes two individuals' labels differ."""
    first, second = labels[unsigned(i)], labels[unsigned(j)]
    distance = 0
    for v in range(len(first)):
        distance += first[v] != second[v]
    return distance


@inlined
def outshines(swarm: Swarm, i: int, j: int) -> bool:
    return swarm.scores[unsigned(i)] > swarm.scores[unsigned(j)] + swarm.margin


@inlined
def fittest(swarm: Swarm) -> int:
    """The best individual; the first of those that tie."""
    best, to_beat = 0, -np.inf
    for i in range(len(swarm.scores)):
        if swarm.scores[i] > to_beat:
            best, to_beat = i, swarm.scores[i] + swarm.margin
    return best


@inlined
def must_report(swarm: Swarm, bar: float) -> bool:
    """Whether a run of generations has to end: on a score above `bar`, or on a halt."""
    return halted(swarm.halt) or swarm.scores[fittest(swarm)] > bar
