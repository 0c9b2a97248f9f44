"""An ant colony for ego networks, in the manner of Gonzalez-Pardo, Jung and Camacho (2017).

All tables are dense and in single precision, so that adding a node to a circle is one
vectorised addition of rows.
"""

from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from ....graph.core import Graph
from ....kernels.jit import choose, halted, inlined, kernel, unsigned
from ....kernels.jit.cache import record
from ....kernels.network import NODE
from ....kernels.rng import draw_to_front
from ....kernels.state import copy_into
from ..._options import Count, Range
from ..._run import Run
from ..._spec import solver
from ..._starts import Found, Search, run_starts

MAX_NODES = 5000  # where a thread's tables take 400 MB
_EVAPORATION = np.float32(0.1)
_TIE = 1e-4  # of a pair's typical gain, which is 1; single precision cannot tell much less
_LANES = 16  # rows are padded to a multiple of this, so that no loop has a scalar tail

Similarity = Literal["topology", "profile", "mixed"]


@record
class Colony(NamedTuple):
    """One thread's tables. A double row holds gain + pheromone to each node, then the gain."""

    node_rows: np.ndarray  # a double row for each node
    circle_rows: np.ndarray  # for each circle, the sum of its members' double rows
    order: np.ndarray
    labels: np.ndarray
    best: np.ndarray
    halt: np.ndarray


def new_colony(gains: np.ndarray, halt: np.ndarray) -> Colony:
    n = len(gains)
    width = -(-n // _LANES) * _LANES
    rows = np.zeros((n, 2 * width), np.float32)
    rows[:, width : width + n] = gains
    order, labels, best = np.empty(n, NODE), np.empty(n, NODE), np.zeros(width, NODE)
    return Colony(rows, np.empty_like(rows), order, labels, best, halt)


@inlined
def _walk(colony: Colony, rng: np.ndarray) -> float:
    """One ant's partition, into `colony.labels`. Returns the gain of the pairs that it groups."""
    sums, rows = colony.circle_rows, colony.node_rows
    n, width = len(colony.order), len(colony.best)
    draw_to_front(rng, colony.order, n, n)
    count, fitness = 0, 0.0
    for i in range(n):
        v = colony.order[i]
        chosen, strongest = count, np.float32(0)
        for c in range(count):
            stronger = sums[c, v] > strongest + np.float32(_TIE)
            chosen = choose(stronger, c, chosen)
            strongest = choose(stronger, sums[c, v], strongest)
        circle = unsigned(chosen)
        if chosen == count:
            count += 1
            for u in range(2 * width):
                sums[circle, u] = 0.0
        fitness += sums[circle, unsigned(width + v)]
        for u in range(2 * width):
            sums[circle, u] += rows[v, u]
        colony.labels[v] = chosen
    return fitness


@inlined
def _lay_pheromone(colony: Colony) -> None:
    rows, best, width = colony.node_rows, colony.best, len(colony.best)
    for v in range(len(rows)):
        own = best[v]
        for u in range(width):
            trail = np.float32(1) if best[u] == own else np.float32(-1)
            rows[v, u] += _EVAPORATION * (rows[v, unsigned(width + u)] + trail - rows[v, u])


@kernel
def forage(colony: Colony, rng: np.ndarray, ants: int, steps: int) -> float:
    """One repetition, from no pheromone. Returns the gain of the partition in `colony.best`."""
    rows, best = colony.node_rows, colony.best
    n, width = len(rows), len(best)
    for v in range(n):
        colony.order[v] = v
        for u in range(width):
            rows[v, u] = rows[v, unsigned(width + u)]
    best_fitness = -np.inf
    for walk in range(1, ants * steps + 1):
        fitness = _walk(colony, rng)
        if fitness > best_fitness + _TIE:
            best_fitness = fitness
            copy_into(best, colony.labels, n)
        if halted(colony.halt):
            break
        if walk % ants == 0:
            _lay_pheromone(colony)
    # Summed again in a fixed order, or rounding would make a repeated partition look fitter.
    best_fitness = 0.0
    for v in range(n):
        for u in range(v):
            best_fitness += rows[v, unsigned(width + u)] * (best[u] == best[v])
    return best_fitness


def similarities(
    graph: Graph, similarity: Similarity, features: Any, run: Run | None = None
) -> np.ndarray:
    """The similarity of each two nodes, with 0 on the diagonal."""
    tables = [] if similarity == "topology" else [_profiles(features, graph)]
    tables += [] if similarity == "profile" else [_closed_neighbourhoods(graph)]
    similar = np.zeros((graph.n_nodes, graph.n_nodes), np.float32)
    for owned in tables:
        table = owned.astype(np.float32)
        counts = table.sum(axis=1)
        for first in range(0, len(table), 64):  # in blocks, to hear a halt
            if run is not None and run.halted:
                break
            block = slice(first, first + 64)
            common = table[block] @ table.T
            jaccard = common / np.maximum(counts[block, None] + counts - common, 1)
            similar[block] += jaccard / len(tables)
    np.fill_diagonal(similar, 0)
    return similar


def _gains(similar: np.ndarray) -> np.ndarray:
    """What grouping each pair adds to the fitness, scaled to a mean magnitude of 1."""
    totals = similar.sum(axis=1)
    if not totals.any():
        return similar
    gains = similar - np.outer(totals, totals / totals.sum())
    return gains / np.abs(gains).mean()


def _closed_neighbourhoods(graph: Graph) -> np.ndarray:
    near = np.eye(graph.n_nodes, dtype=bool)
    near[graph.sources, graph.targets] = near[graph.targets, graph.sources] = True
    return near


def _profiles(features: Any, graph: Graph) -> np.ndarray:
    if features is None:
        raise ValueError(
            "This similarity needs features, a table of 0 and 1 with a row for each node. "
            "Pass features=dataset.features, or use similarity='topology'."
        )
    if hasattr(features, "loc"):  # a DataFrame's rows go by node id, not by position
        if missing := [node for node in graph.nodes if node not in features.index]:
            raise ValueError(f"features has no row for node {missing[0]!r}. Index it by node id.")
        features = features.loc[list(graph.nodes)]
    table = np.asarray(features.toarray() if hasattr(features, "toarray") else features)
    if table.ndim != 2 or len(table) != graph.n_nodes:
        raise ValueError(
            f"features must have a row for each of the {graph.n_nodes:,} nodes, in the order of "
            f"graph.nodes; its shape is {table.shape}."
        )
    if table.dtype != bool and not np.isin(table, (0, 1)).all():
        raise ValueError("features must hold only 0 and 1. Give each category a column of its own.")
    return table.astype(bool)


@solver("ACO-style", weighted=False, directed=False, resolution=False)
def aco(
    run: Run,
    *,
    similarity: Similarity = "topology",
    features: np.ndarray | None = None,
    ants: Annotated[int, Range(1, 10**9)] = 10,
    steps: Annotated[int, Range(1, 10**9)] = 50,
    iterations: Count | None = 10,
    patience: Count | None = None,
) -> None:
    """A stand-in for the ant colony of Gonzalez-Pardo, Jung and Camacho (2017).

    The original's formulas are not known to us; the three similarities and the default effort
    are as Sánchez-Oro and Duarte (2018) report them. Fitness is the modularity of the complete
    graph weighted by the similarity s. A pair's gain is what grouping it adds to the fitness,
    scaled to a mean magnitude of 1, and its pheromone starts at 0. An ant visits the nodes in
    random order. Each joins the circle with the largest sum of gain and pheromone to its members,
    or opens one if no sum is positive. After each step the pheromone moves a tenth of the way to
    1 on the pairs that the repetition's fittest partition groups, and to -1 on the others. The
    fittest partition is returned: Q is reported, but not optimised.

    Time and memory grow with the square of the nodes, of which it takes 5,000 at most.

    Parameters
    ----------
    similarity
        s is the Jaccard index of the closed neighbourhoods, of the features, or their mean.
    features
        For "profile" and "mixed": 0 and 1, with a row for each node in the order of
        `graph.nodes`, or a DataFrame indexed by node id.
    ants
        Partitions built in each step.
    steps
        Updates of the pheromone in each repetition.
    iterations
        Repetitions, each from fresh pheromone.
    patience
        Stop after this many repetitions in a row without a fitter partition.
    """
    graph, n = run.graph, run.graph.n_nodes
    if n > MAX_NODES:
        raise ValueError(
            f"aco keeps tables of all node pairs, so it takes {MAX_NODES:,} nodes at most, not "
            f"{n:,}. Use a method for large graphs, such as 'leiden'."
        )
    if similarity == "topology" and features is not None:
        raise ValueError("features would be ignored. Set similarity to 'profile' or 'mixed'.")
    gains = _gains(similarities(graph, similarity, features, run))

    def new_search() -> Search:
        colony = new_colony(gains, run.halt)

        def search(repetition: int) -> Found:
            fitness = forage(colony, run.rng(repetition), ants, steps)
            return colony.best[:n].copy(), fitness

        return search

    work = ants * steps * n * n
    run_starts(run, new_search, iterations, patience, work=work, scored_by_modularity=False)
