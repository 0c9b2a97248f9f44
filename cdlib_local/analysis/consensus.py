"""What repeated runs agree on."""

from typing import Any

import numpy as np
from scipy import sparse

from ..graph.convert import as_graph
from ..graph.labels import renumber
from ..kernels.jit import clock
from ..metrics.agreement import nmi
from ..metrics.quality import modularity
from ..results.consensus import Consensus
from ..results.partition import Partition
from .repeats import checked_seed, child_seeds, repeat

_CANDIDATES = 20  # runs tried as the start, which keeps the work linear in the number of runs


def consensus(
    graph: Any,
    method: str = "leiden",
    *,
    runs: int = 20,
    seed: int | None = 0,
    resolution: float = 1.0,
    threads: int | None = None,
    **options: Any,
) -> Consensus:
    """Run a method several times, and find what the runs agree on.

    The run most like the others is the start. Every community of every run then votes, for all
    of its nodes, for the consensus community that it resembles most, with their Jaccard index as
    the weight. Voting repeats while the mean stability rises. Nodes that are together in every
    run stay together. Time and memory grow with runs × nodes.

    Parameters
    ----------
    graph, method, resolution, threads, options
        As in `detect`. A `time_limit` holds for each run.
    runs
        How many runs to combine, at least 2.
    seed
        The runs' seeds derive from it. None draws one.

    Examples
    --------
    >>> triangles = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
    >>> consensus(triangles)
    <Consensus of 20 runs: 2 communities, modularity 0.357143, agreement 1.000>
    """
    graph, seed, started = as_graph(graph), checked_seed(seed), clock()
    for name in options.keys() & {"n_communities", "max_size", "min_size"}:
        if options[name] is not None:
            raise TypeError(f"A vote among runs cannot keep {name}. Use detect, or leave it out.")
    found = repeat(
        graph, method, child_seeds(seed, runs), threads, resolution=resolution, **options
    )
    labels, stability = combine([run.labels for run in found])
    partition = Partition(
        graph.nodes,
        labels,
        modularity(graph, labels, 1.0 if options.get("objective") == "cpm" else resolution),
        "consensus",
        {"method": method, "runs": len(found), **found[0].params},
        seed,
        clock() - started,
    )
    agreement = float(np.mean([nmi(labels, run.labels) for run in found]))
    return Consensus(partition, stability, agreement, tuple(found))


def combine(runs: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The consensus labels, and each node's stability."""
    labels = max(runs[:_CANDIDATES], key=lambda start: sum(nmi(start, run) for run in runs))
    if len(labels) == 0:
        return labels, np.empty(0)
    stability, voted = _vote(labels, runs)
    while (latest := _vote(voted, runs))[0].mean() > stability.mean() + 1e-12:
        labels, (stability, voted) = voted, latest
    return labels, stability


def _vote(labels: np.ndarray, runs: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Each node's stability under `labels`, and the labels that the runs vote for."""
    n, sizes = len(labels), np.bincount(labels)
    stability, votes = np.zeros(n), sparse.csr_array((n, len(sizes)))
    for run in runs:
        keys, cell, shared = np.unique(run * n + labels, return_inverse=True, return_counts=True)
        theirs, ours = np.divmod(keys, n)
        jaccard = shared / (np.bincount(run)[theirs] + sizes[ours] - shared)
        stability += jaccard[cell]
        match = _best_of_each(theirs, jaccard)[run]
        votes += sparse.csr_array((jaccard[match], ours[match], np.arange(n + 1)), votes.shape)
    counted = votes.tocoo()
    return stability / len(runs), renumber(counted.col[_best_of_each(counted.row, counted.data)])


def _best_of_each(groups: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """The position of the first largest score in each of the groups 0, 1, ..."""
    order = np.lexsort((-scores, groups))
    return order[np.unique(groups[order], return_index=True)[1]]
