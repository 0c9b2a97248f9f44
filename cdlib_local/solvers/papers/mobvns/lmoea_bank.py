"""The local information of the LMOEA-style solver: strong communities, kept and implanted."""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined, kernel
from ....kernels.jit.cache import record
from ....kernels.network import NODE, TIE, Network, edges_of
from ....kernels.rng import below, random_bits
from ....kernels.state import State
from .ratios import Ratios, links_of

_CAPACITY = 200


@record
class Bank(NamedTuple):
    """The densest communities seen in which every member has more links inside than outside."""

    members: np.ndarray
    sizes: np.ndarray
    density: np.ndarray  # inside weight per node
    keys: np.ndarray  # the sum of the members' tokens, which tells communities apart
    held: np.ndarray  # how many communities
    tokens: np.ndarray
    sums: np.ndarray  # scratch: the key of each community of one partition
    marks: np.ndarray  # scratch
    queue: np.ndarray  # scratch


def new_bank(n: int, rng: np.ndarray) -> Bank:
    bank = Bank(
        members=np.empty((_CAPACITY, n // 2), NODE),
        sizes=np.zeros(_CAPACITY, NODE),
        density=np.zeros(_CAPACITY),
        keys=np.zeros(_CAPACITY, np.uint64),
        held=np.zeros(1, np.int64),
        tokens=np.zeros(n, np.uint64),
        sums=np.zeros(n, np.uint64),
        marks=np.zeros(n, np.uint8),
        queue=np.zeros(n, NODE),
    )
    _draw_tokens(rng, bank.tokens)
    return bank


@kernel
def _draw_tokens(rng: np.ndarray, tokens: np.ndarray) -> None:
    for v in range(len(tokens)):
        tokens[v] = random_bits(rng)


@inlined
def _place_for(bank: Bank, key: int, density: float) -> int:
    """Where a community goes, or −1 if it is there already or not dense enough."""
    count, sparsest = bank.held[0], 0
    for i in range(count):
        if bank.keys[i] == key:
            return -1
        if bank.density[i] < bank.density[sparsest] * (1 - TIE):
            sparsest = i
    if count < len(bank.keys):
        bank.held[0] += 1
        return count
    return sparsest if density > bank.density[sparsest] * (1 + TIE) else -1


@kernel
def deposit(net: Network, state: State, ratios: Ratios, bank: Bank) -> None:
    """Keep the strong communities, of 3 to n/2 nodes, of a partition that has been scored."""
    strong = bank.marks
    for c in range(net.n):
        strong[c], bank.sums[c] = 3 <= state.sizes[c] <= net.n // 2, 0
    for v in range(net.n):
        own = state.labels[v]
        if strong[own]:
            into, rest = links_of(net, state.labels, v, own)
            strong[own] = into > rest * (1 + TIE)
            bank.sums[own] += bank.tokens[v]
    for c in range(net.n):
        if not strong[c]:
            continue
        density = ratios.inside[c] / state.sizes[c]
        place = _place_for(bank, bank.sums[c], density)
        if place >= 0:
            size = 0
            for v in range(net.n):
                if state.labels[v] == c:
                    bank.members[place, size] = v
                    size += 1
            bank.sizes[place], bank.density[place], bank.keys[place] = size, density, bank.sums[c]


@kernel
def implant(net: Network, bank: Bank, rng: np.ndarray, genes: np.ndarray) -> None:
    """Rewrite the genes so that a random kept community is one of theirs."""
    outside, waiting, reached = 0, 1, 2
    place, marks, queue = below(rng, bank.held[0]), bank.marks, bank.queue
    for v in range(net.n):
        marks[v] = outside
    for i in range(bank.sizes[place]):
        marks[bank.members[place, i]] = waiting
    root = bank.members[place, 0]
    queue[0], marks[root], tail = root, reached, 1
    for head in range(bank.sizes[place]):  # it came from a genome, so it is connected
        for e in edges_of(net, queue[head]):
            u = net.indices[e]
            if marks[u] == waiting:
                genes[u], marks[u], queue[tail] = queue[head], reached, u
                tail += 1
    genes[root] = queue[1]
    for v in range(net.n):
        if marks[v] == outside and marks[genes[v]] != outside:
            genes[v], seen = v, 0
            for e in edges_of(net, v):
                if marks[net.indices[e]] == outside:
                    seen += 1
                    if below(rng, seen) == 0:
                        genes[v] = net.indices[e]
