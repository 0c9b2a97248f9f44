"""The clustering-coefficient genetic algorithm."""

import math
from typing import Annotated, Literal, NamedTuple

import numpy as np

from ....kernels.aggregate import sort_by_group
from ....kernels.jit import halted, kernel, signed, unsigned
from ....kernels.jit.cache import record
from ....kernels.locus import decode, other_neighbour, random_neighbour
from ....kernels.network import NODE, Network, degree_of, edges_of, modularity
from ....kernels.rebuild import removal_count
from ....kernels.rng import below, draw_to_front, random_bits
from ....kernels.state import State, copy_into
from ..._options import Count, Range, Share
from ..._run import SAME_Q, Run
from ..._spec import solver

_MUTANTS = 10


@record
class Pool(NamedTuple):
    """The best individuals, one for each Q, in no order. The others could never breed again."""

    genes: np.ndarray
    scores: np.ndarray  # -inf in an empty row
    records_only: bool
    child: np.ndarray
    nodes: np.ndarray  # all the nodes, in any order
    starts: np.ndarray


@kernel
def clustering(net: Network, state: State, higher: np.ndarray, coefficients: np.ndarray) -> None:
    """Local clustering coefficients, into zeros. `higher` is scratch, one entry an edge.

    Each triangle is found once, along edges that lead to a higher degree, so hubs cost little.
    """
    starts, marked = state.queue, state.queued
    size = 0
    for v in range(net.n):
        starts[v] = size
        for e in edges_of(net, v):
            u = signed(net.indices[e])
            if (degree_of(net, u), u) > (degree_of(net, v), v):
                higher[size] = u
                size += 1
    starts[net.n] = size
    for v in range(net.n):
        if halted(state.halt):
            return
        for i in range(starts[v], starts[v + 1]):
            marked[higher[i]] = 1
        for i in range(starts[v], starts[v + 1]):
            middle = higher[i]
            for j in range(starts[middle], starts[middle + 1]):
                if marked[higher[j]]:
                    coefficients[v] += 1
                    coefficients[middle] += 1
                    coefficients[higher[j]] += 1
        for i in range(starts[v], starts[v + 1]):
            marked[higher[i]] = 0
    for v in range(net.n):
        coefficients[v] /= max(degree_of(net, v) * (degree_of(net, v) - 1) // 2, 1)


@kernel
def found(net: Network, coefficients: np.ndarray, rng: np.ndarray, genes: np.ndarray) -> None:
    """Point each node at a neighbour of highest clustering coefficient. Ties break at random."""
    for v in range(net.n):
        choice, highest, ties = NODE(v), -1.0, 0
        for e in edges_of(net, v):
            u = net.indices[e]
            if coefficients[u] > highest:
                choice, highest, ties = u, coefficients[u], 1
            elif coefficients[u] == highest:
                ties += 1
                choice = u if below(rng, ties) == 0 else choice
        genes[v] = choice


@kernel
def _fitness(net: Network, state: State, genes: np.ndarray) -> float:
    decode(genes, net.n, state.labels)
    return modularity(net, state.labels, state.totals)


@kernel
def _admit(net: Network, state: State, pool: Pool) -> None:
    """Score the child, and let it replace the worst individual if it deserves a place."""
    quality = _fitness(net, state, pool.child)
    worst = 0
    for i in range(len(pool.scores)):
        lead = pool.scores[i] - quality
        if lead >= -SAME_Q and (pool.records_only or lead <= SAME_Q):
            return
        worst = i if pool.scores[i] < pool.scores[worst] else worst
    if quality > pool.scores[worst]:
        pool.scores[worst] = quality
        copy_into(pool.genes[worst], pool.child, net.n)


@kernel
def mutate(net: Network, pool: Pool, rng: np.ndarray, count: int) -> None:
    """Point `count` nodes of the child elsewhere, and each old target that pointed back."""
    genes = pool.child
    draw_to_front(rng, pool.nodes, net.n, count)
    for i in range(count):
        v = pool.nodes[i]
        old = genes[v]
        genes[v] = other_neighbour(net, rng, v, old)
        if genes[v] != old and genes[old] == v:
            genes[old] = random_neighbour(net, rng, old)
            for e in edges_of(net, old):
                if genes[net.indices[e]] == old:
                    genes[old] = net.indices[e]
                    break


@kernel
def extend(net: Network, state: State, pool: Pool, rng: np.ndarray, count: int) -> None:
    """`count` times, point a member of a random community of the child at a neighbour outside."""
    labels, members, groups, starts = state.labels, state.queue, state.touched, pool.starts
    communities = decode(pool.child, net.n, labels)
    sort_by_group(labels, net.n, communities, starts, members)
    listed = 0
    for c in range(communities):
        groups[listed] = c
        listed += starts[c + 1] - starts[c] > 1
    for _ in range(count if listed else 0):
        own = groups[below(rng, listed)]
        v = members[starts[own] + below(rng, starts[own + 1] - starts[own])]
        outside = 0
        for e in edges_of(net, v):
            if labels[net.indices[e]] != own:
                outside += 1
                if below(rng, outside) == 0:
                    pool.child[v] = net.indices[e]


@kernel
def _breed(
    net: Network,
    state: State,
    pool: Pool,
    parents: np.ndarray,
    rng: np.ndarray,
    counts: tuple[int, int, int, int],
) -> None:
    """One generation from `parents`, the pool as it stood, best first."""
    rounds, pairs, mutations, extensions = counts
    for i in range(rounds * pairs):
        if halted(state.halt):
            return
        first, second = parents[2 * (i % pairs)], parents[2 * (i % pairs) + 1]
        coins = unsigned(0)
        for v in range(net.n):
            coins = coins >> unsigned(1) if v % 64 else random_bits(rng)
            heads, tails = first[v], second[v]
            pool.child[v] = heads if coins & unsigned(1) else tails
        _admit(net, state, pool)
    for i in range(2 * min(_MUTANTS, len(parents))):
        if halted(state.halt):
            return
        copy_into(pool.child, parents[i // 2], net.n)
        if i % 2:
            extend(net, state, pool, rng, extensions)
        else:
            mutate(net, pool, rng, mutations)
        _admit(net, state, pool)


def _founders(run: Run, state: State, coefficients: np.ndarray, population: int) -> list[int]:
    """The random streams that give the first individuals: one for each Q, best first."""
    genes, scores = np.empty(run.net.n, NODE), []
    for stream in range(population):
        found(run.net, coefficients, run.rng(stream), genes)
        scores.append(_fitness(run.net, state, genes))
        run.offer(state.labels, scores[-1])
        if run.halted:
            break
    order = np.argsort(np.negative(scores), kind="stable")
    distinct = np.append(True, -np.diff(np.array(scores)[order]) > SAME_Q)
    # The lowest stream stands for each Q, so that rounding cannot decide between equals.
    return np.minimum.reduceat(order, np.flatnonzero(distinct)).tolist()


@solver("CC-GA", connected=True)
def cc_ga(
    run: Run,
    *,
    population: Annotated[int, Range(1, 100_000)] = 200,
    crossover: Share = 0.2,
    mutation: Share = 0.15,
    extension: Share = 0.02,
    elite: Share = 0.1,
    admit: Literal["distinct", "record"] = "distinct",
    iterations: Count | None = 200,
    patience: Count | None = 50,
) -> None:
    """The clustering-coefficient genetic algorithm (Said and co-authors, 2018).

    Each gene links a node to a neighbour, at first to the one of highest clustering coefficient
    (which ignores weights and direction). The operators follow a description of its authors'
    code, and the defaults the FLMIG paper's Table 4. Ours are the default of `admit`, the number
    of extended mutations, and reading a partition from the genes alone.

    Parameters
    ----------
    population
        The number of first individuals. Of those with equal Q one stays.
    crossover
        Rounds of uniform crossover among the elite, as a share of its size; at least 2.
    mutation
        The share of the genes that change in a copy of each of the ten best.
    extension
        The share of the genes that may link to another community, in a second such copy.
    elite
        The share of the first pool that crosses over; all of it, if it holds under 100.
    admit
        Which offspring enter the pool: those of a "distinct" Q, or, as in its authors' code,
        only a "record", which leaves the results further below the FLMIG paper's.
    iterations
        Stop after this many generations.
    patience
        Stop after this many in a row without improvement.
    """
    net, state, rng, n = run.net, run.new_state(), run.rng(), run.net.n
    coefficients = np.zeros(n)
    clustering(net, state, np.empty(net.indptr[n] // 2, NODE), coefficients)
    streams = _founders(run, state, coefficients, population)
    elites = removal_count(elite, len(streams)) if len(streams) >= 100 else len(streams)
    rows = max(elites, _MUTANTS)
    scratch = np.empty(n, NODE), np.arange(n, dtype=NODE), np.empty(n + 1, NODE)
    pool = Pool(np.empty((rows, n), NODE), np.full(rows, -math.inf), admit == "record", *scratch)
    for row, stream in enumerate(streams[:rows]):
        if run.halted:
            return
        found(net, coefficients, run.rng(stream), pool.genes[row])
        pool.scores[row] = _fitness(net, state, pool.genes[row])

    rounds = max(2, removal_count(crossover, elites))
    extensions = max(removal_count(extension, n), int(extension > 0))
    counts = (rounds, elites // 2, removal_count(mutation, n), extensions)
    for _ in run.iterate(iterations, patience):
        ranking = np.argsort(-pool.scores)[: np.isfinite(pool.scores).sum()]
        _breed(net, state, pool, pool.genes[ranking], rng, counts)
        best = pool.scores.argmax()
        decode(pool.genes[best], n, state.labels)
        run.offer(state.labels, float(pool.scores[best]))
