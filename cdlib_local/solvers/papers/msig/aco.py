"""An ant colony for ego networks, in the manner of Gonzalez-Pardo, Jung and Camacho (2017).

All tables are dense and in single precision, so that adding a node to a circle is one
vectorised addition of rows.
"""

from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from ....graph.core import Graph
from ....kernels.jit import halted, inlined, kernel, unsigned
from ....kernels.jit.cache import record
from ....kernels.network import NODE
from ....kernels.rng import draw_to_front, uniform
from ....kernels.state import copy_into
from ..._options import Count, Range
from ..._run import SAME_Q, Run
from ..._spec import solver
from ..._starts import Found, Search, run_starts

MAX_NODES = 5000  # where a thread's tables take half a gigabyte
_PERSISTENCE = 0.9
_DEPOSIT = 0.1
_LEAST_OPENING = 1e-6
_LANES = 32  # rows are padded to a multiple of this, so that no loop has a scalar tail


@record
class Colony(NamedTuple):
    """One thread's tables. A double row holds τ·s² to each node, then s to each node."""

    pheromone: np.ndarray
    node_rows: np.ndarray  # a double row for each node
    circle_rows: np.ndarray  # for each circle, the sum of its members' double rows
    affinity: np.ndarray  # each node's summed similarity to the others
    circle_affinity: np.ndarray
    sizes: np.ndarray
    wheel: np.ndarray
    order: np.ndarray
    labels: np.ndarray
    halt: np.ndarray


def new_colony(similarity: np.ndarray, halt: np.ndarray) -> Colony:
    n, width = similarity.shape
    node_rows = np.zeros((n, 2 * width), np.float32)
    node_rows[:, width:] = similarity
    return Colony(
        pheromone=np.empty_like(similarity),
        node_rows=node_rows,
        circle_rows=np.empty_like(node_rows),
        affinity=similarity.sum(axis=1, dtype=np.float64),
        circle_affinity=np.empty(n),
        sizes=np.empty(n),
        wheel=np.empty(n),
        order=np.empty(n, NODE),
        labels=np.zeros(width, NODE),
        halt=halt,
    )


@inlined
def _walk(colony: Colony, rng: np.ndarray, opening: float, total: float) -> float:
    """One ant's partition, into `colony.labels`. Returns its fitness."""
    n, width = colony.pheromone.shape
    sums, rows, wheel = colony.circle_rows, colony.node_rows, colony.wheel
    draw_to_front(rng, colony.order, n, n)
    count, inside = 0, 0.0
    for i in range(n):
        v = colony.order[i]
        reach = 0.0
        for c in range(count):
            reach += sums[c, v] / colony.sizes[c]
            wheel[c] = reach
        spin = uniform(rng) * (reach + opening)
        passed = 0
        for c in range(count):
            passed += wheel[c] <= spin
        chosen = unsigned(passed)
        if passed == count:
            count += 1
            colony.sizes[chosen] = colony.circle_affinity[chosen] = 0.0
            for u in range(2 * width):
                sums[chosen, u] = 0.0
        inside += sums[chosen, unsigned(width + v)]
        for u in range(2 * width):
            sums[chosen, u] += rows[v, u]
        colony.labels[v] = chosen
        colony.sizes[chosen] += 1.0
        colony.circle_affinity[chosen] += colony.affinity[v]
    if total == 0:
        return 0.0
    expected = 0.0
    for c in range(count):
        expected += (colony.circle_affinity[c] / total) ** 2
    return 2 * inside / total - expected


@kernel
def forage(colony: Colony, rng: np.ndarray, best: np.ndarray, ants: int, steps: int) -> float:
    """One repetition, from fresh pheromone. Writes its fittest labels and returns their fitness."""
    pheromone, rows, labels = colony.pheromone, colony.node_rows, colony.labels
    n, width = pheromone.shape
    total = 0.0
    for v in range(n):
        total += colony.affinity[v]
        colony.order[v] = best[v] = v
        for u in range(width):
            pheromone[v, u] = 1.0
    opening = max((total / max(n * (n - 1), 1)) ** 2, _LEAST_OPENING)
    best_fitness = -np.inf
    for _ in range(steps):
        # The ants of a step read only these rows, so each can lay its pheromone at once.
        for v in range(n):
            for u in range(width):
                similar = rows[v, unsigned(width + u)]
                rows[v, u] = pheromone[v, u] * similar * similar
            for u in range(width):
                pheromone[v, u] *= np.float32(_PERSISTENCE)
        for _ in range(ants):
            fitness = _walk(colony, rng, opening, total)
            if fitness > best_fitness + SAME_Q:
                best_fitness = fitness
                copy_into(best, labels, n)
            if halted(colony.halt):
                return best_fitness
            deposit = np.float32(_DEPOSIT * max(fitness, 0.0))
            for v in range(n):
                own = labels[v]
                for u in range(width):
                    pheromone[v, u] += deposit if labels[u] == own else np.float32(0)
    return best_fitness


def jaccard(owned: np.ndarray, run: Run) -> np.ndarray:
    """The Jaccard index of each two rows of a boolean table, padded; 0 on the diagonal."""
    n = len(owned)
    table = owned.astype(np.float32)
    counts = table.sum(axis=1)
    similarity = np.zeros((n, -(-n // _LANES) * _LANES), np.float32)
    for first in range(0, n, 64):  # in blocks, to hear a halt
        if run.halted:
            break
        block = slice(first, first + 64)
        common = table[block] @ table.T
        similarity[block, :n] = common / np.maximum(counts[block, None] + counts - common, 1)
    similarity[range(n), range(n)] = 0
    return similarity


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
    similarity: Literal["topology", "profile", "mixed"] = "topology",
    features: np.ndarray | None = None,
    ants: Annotated[int, Range(1, 10**9)] = 10,
    steps: Annotated[int, Range(1, 10**9)] = 50,
    iterations: Count | None = 10,
    patience: Count | None = None,
) -> None:
    """A stand-in for the ant colony of Gonzalez-Pardo, Jung and Camacho (2017).

    The original's formulas are not known to us; the three similarities and the default effort
    are as Sánchez-Oro and Duarte (2018) report them. An ant visits the nodes in random order. By
    roulette, v joins a circle with the mean of τ(u, v)·s(u, v)² over its members u, or opens one
    with the squared mean similarity. Fitness is the modularity of the complete graph weighted by
    s. After each step τ shrinks by a tenth, and each ant adds a tenth of its fitness to the pairs
    that it grouped. The fittest partition is returned: Q is reported, but not optimised.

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
    tables = [] if similarity == "topology" else [_profiles(features, graph)]
    tables += [] if similarity == "profile" else [_closed_neighbourhoods(graph)]
    similar = jaccard(tables[0], run)
    if similarity == "mixed":
        similar = (similar + jaccard(tables[1], run)) / 2

    def new_search() -> Search:
        colony = new_colony(similar, run.halt)

        def search(repetition: int) -> Found:
            best = np.empty(n, NODE)
            return best, forage(colony, run.rng(repetition), best, ants, steps)

        return search

    work = ants * steps * n * n
    run_starts(run, new_search, iterations, patience, work=work, scored_by_modularity=False)
