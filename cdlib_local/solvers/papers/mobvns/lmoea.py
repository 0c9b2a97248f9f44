"""MOEA/D on the locus encoding, with a step that reuses good communities."""

from typing import Annotated, NamedTuple

import numpy as np

from ....kernels.jit import halted, inlined, kernel, signed
from ....kernels.jit.cache import record
from ....kernels.locus import decode
from ....kernels.network import NODE, Network
from ....kernels.rng import below, draw_to_front, uniform
from ....kernels.state import State, copy_into
from ....results.front import Front
from ..._options import Count, Range, Share
from ..._run import Run
from ..._spec import solver
from .archive import Archive, offer
from .front_search import FrontSearch, Points
from .lmoea_affinity import affinities, close_neighbour
from .lmoea_implants import Donor, donate, implant, new_donor
from .ratios import CUT, NRA, Ratios, rescore

_MATE_NEARBY = 0.9
_MOST_REPLACED = 2
_LEAST_WEIGHT = 1e-5


@record
class _Population(NamedTuple):
    """One individual for each subproblem, followed by two children and a trial."""

    genes: np.ndarray
    objectives: np.ndarray
    affinity: np.ndarray  # the odds with which a gene names each neighbour
    donor: Donor
    ideal: np.ndarray  # the lowest value seen of each objective
    nearby: np.ndarray  # scratch: one subproblem's neighbours
    size: int


@solver("LMOEA-style", front=True, resolution=False)
def lmoea(
    run: Run,
    *,
    population: Annotated[int, Range(2, 100_000)] = 100,
    iterations: Count | None = 100,
    crossover: Share = 0.9,
    mutation: Share = 0.1,
    neighbourhood: Count = 40,
    implants: Share = 0.5,
    max_points: Points = 200,
) -> Front:
    """A stand-in for LMOEA (Cheng, Cui, Su, Niu and Zhang, 2018), the rival of `mobvns`.

    MOEA/D (after Gong and others, 2012) gives each individual its own weighting of NRA and ratio
    cut, under an unnormalised Chebyshev cost. Genes prefer neighbours that share many others.
    LMOEA adds a reuse of local communities, whose rule we could not obtain. In ours, an
    individual takes over each community of a child that serves its weighting better than what
    the members had. The front holds the non-dominated points among all that were evaluated.

    Parameters
    ----------
    population
        The number of subproblems.
    iterations
        Generations. None runs until the time limit.
    crossover
        The chance that two parents undergo two-point crossover.
    mutation
        The chance that a gene draws its neighbour anew.
    neighbourhood
        How many of the nearest subproblems mate with, and can be replaced by, a subproblem.
    implants
        The chance that an individual takes over a child's good communities. 0 is plain MOEA/D.
    max_points
        The most points on the front. Beyond that it is thinned evenly, sparing the best Q.
    """
    search, net, rng = FrontSearch(run, max_points), run.net, run.rng()
    if net.total == 0:
        return search.front()
    group = _Population(
        genes=np.empty((population + 3, net.n), NODE),
        objectives=np.zeros((population + 3, 2)),
        affinity=affinities(net, run.halt),
        donor=new_donor(net.n),
        ideal=np.full(2, np.inf),
        nearby=np.zeros(min(neighbourhood, population), NODE),
        size=population,
    )
    parts = (net, search.state, search.ratios, search.archive, group, rng)
    _populate(*parts)
    search.record()
    for _ in run.iterate(iterations):
        _generation(*parts, crossover, mutation, implants)
        search.record()
    return search.front()


@kernel
def _evaluate(
    net: Network, state: State, ratios: Ratios, archive: Archive, group: _Population, row: int
) -> None:
    decode(group.genes[row], net.n, state.labels)
    rescore(net, state, ratios)
    offer(archive, state.labels, ratios.score)
    for objective in range(2):
        group.objectives[row, objective] = ratios.score[objective]
        group.ideal[objective] = min(group.ideal[objective], ratios.score[objective])


@kernel
def _populate(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    group: _Population,
    rng: np.ndarray,
) -> None:
    for row in range(group.size):
        genes, order = group.genes[row], state.queue
        # Two nodes that name each other found a community, so the more NRA counts, the more do.
        mutual = (row / (group.size - 1)) ** 2
        for v in range(net.n):
            genes[v], order[v] = net.n, v
        draw_to_front(rng, order, net.n, net.n)
        for v in order[: net.n]:
            if genes[v] == net.n:
                u = genes[v] = close_neighbour(net, group.affinity, rng, v)
                if genes[u] == net.n and uniform(rng) < mutual:
                    genes[u] = v
        _evaluate(net, state, ratios, archive, group, row)
        if halted(state.halt):
            return


@inlined
def _cost(group: _Population, subproblem: int, row: int) -> float:
    share = subproblem / (group.size - 1)
    return max(
        max(share, _LEAST_WEIGHT) * (group.objectives[row, NRA] - group.ideal[NRA]),
        max(1 - share, _LEAST_WEIGHT) * (group.objectives[row, CUT] - group.ideal[CUT]),
    )


@kernel
def _copy(group: _Population, target: int, source: int) -> None:
    copy_into(group.genes[target], group.genes[source], group.genes.shape[1])
    group.objectives[target, NRA] = group.objectives[source, NRA]
    group.objectives[target, CUT] = group.objectives[source, CUT]


@kernel
def _breed(
    net: Network, group: _Population, rng: np.ndarray, first: int, crossover: float, mutation: float
) -> None:
    """Write two children of parents from the neighbourhood that starts at `first`."""
    mother = first + below(rng, len(group.nearby))
    father = first + below(rng, len(group.nearby))
    if uniform(rng) >= _MATE_NEARBY:
        father = signed(below(rng, group.size))
    a, b = below(rng, net.n + 1), below(rng, net.n + 1)
    if uniform(rng) >= crossover:
        a = b
    for child in range(group.size, group.size + 2):
        for v in range(net.n):
            gene = group.genes[father if min(a, b) <= v < max(a, b) else mother, v]
            if uniform(rng) < mutation:
                gene = close_neighbour(net, group.affinity, rng, v)
            group.genes[child, v] = gene
        mother, father = father, mother


@kernel
def _generation(
    net: Network,
    state: State,
    ratios: Ratios,
    archive: Archive,
    group: _Population,
    rng: np.ndarray,
    crossover: float,
    mutation: float,
    implants: float,
) -> None:
    size, width, trial, tie = group.size, len(group.nearby), group.size + 2, archive.tie
    for i in range(size):
        if halted(state.halt):
            return
        first = min(max(i - width // 2, 0), size - width)
        _breed(net, group, rng, first, crossover, mutation)
        for child in range(size, trial):
            _evaluate(net, state, ratios, archive, group, child)
        child = size + (_cost(group, i, size + 1) < _cost(group, i, size) - tie)
        if uniform(rng) < implants:
            emphasis, genes = i / (size - 1), group.genes[trial]
            # The second child is the one that was scored last.
            donate(net, state, ratios, group.donor, group.genes[size + 1], emphasis)
            _copy(group, trial, i)
            decode(genes, net.n, state.labels)
            rescore(net, state, ratios)
            if implant(net, state, ratios, group.donor, genes, emphasis, tie, group.affinity, rng):
                _evaluate(net, state, ratios, archive, group, trial)
                if _cost(group, i, trial) < _cost(group, i, child) - tie:
                    child = trial
        for j in range(width):
            group.nearby[j] = first + j
        draw_to_front(rng, group.nearby, width, width)
        replaced = 0
        for j in range(width):
            rival = signed(group.nearby[j])
            if _cost(group, rival, child) < _cost(group, rival, rival) - tie:
                _copy(group, rival, child)
                replaced += 1
                if replaced == _MOST_REPLACED:
                    break
