"""Other packages' solvers as methods of a study, on one thread, for simple undirected graphs.

Each is timed around its own call alone, after conversion, and scored by our `modularity`.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import renumber
from ..metrics.quality import modularity
from ..results.partition import Partition, Step
from ..solvers.classical.isolation import with_igraph
from .running.runs import graph_subject

__all__ = ["igraph_leiden", "leidenalg", "networkit_plm", "vieclus"]


def igraph_leiden(
    graph: Any, *, seed: int = 0, iterations: int = 2, time_limit: float | None = None
) -> Partition:
    """igraph's Leiden at its fastest: the bare call, with igraph's own random numbers.

    Python cannot seed those, so `seed` only numbers the run. With `time_limit` it restarts
    until the time is spent. Negative `iterations` go on until nothing changes.
    """
    return _apart(_igraph_leiden, graph, seed, iterations, time_limit)


def _igraph_leiden(graph: Graph, seed: int, iterations: int, time_limit: float | None) -> Partition:
    network = _igraph_of(graph)
    return _timed(
        graph,
        "igraph_leiden",
        seed,
        lambda: network.community_leiden("modularity", n_iterations=iterations).membership,
        time_limit,
    )


def leidenalg(graph: Any, *, seed: int = 0) -> Partition:
    """Traag's leidenalg, with its default of two iterations."""
    return _apart(_leidenalg, graph, seed)


def _leidenalg(graph: Graph, seed: int) -> Partition:
    from leidenalg import ModularityVertexPartition, find_partition

    network = _igraph_of(graph)
    return _timed(
        graph,
        "leidenalg",
        seed,
        lambda: find_partition(network, ModularityVertexPartition, seed=seed).membership,
    )


def networkit_plm(graph: Any, *, seed: int = 0) -> Partition:
    """NetworKit's parallel Louvain method, with its defaults."""
    import networkit

    graph = _simple(graph)
    network = networkit.Graph(graph.n_nodes)
    network.addEdges((graph.sources.astype(np.uint64), graph.targets.astype(np.uint64)))
    threads = networkit.getMaxNumberOfThreads()
    networkit.setNumberOfThreads(1)
    networkit.setSeed(seed, False)
    try:
        return _timed(
            graph,
            "networkit_plm",
            seed,
            lambda: networkit.community.PLM(network).run().getPartition().getVector(),
        )
    finally:
        networkit.setNumberOfThreads(threads)


def vieclus(graph: Any, *, seed: int = 0, time_limit: float, leiden: bool = False) -> Partition:
    """VieClus (Biedermann, Henzinger, Schulz and Schuster, 2018), in its Louvain or Leiden mode."""
    if not _vieclus_loads():
        raise ModuleNotFoundError(
            "vieclus is not installed, or was built for another processor. "
            "Build it here with: pip install --force-reinstall --no-binary vieclus vieclus"
        )
    from vieclus import cluster

    graph = _simple(graph)
    tails = np.concatenate([graph.sources, graph.targets])
    heads = np.concatenate([graph.targets, graph.sources])[np.argsort(tails, kind="stable")]
    starts = [0, *np.bincount(tails, minlength=graph.n_nodes).cumsum().tolist()]
    arrays = ([1] * graph.n_nodes, starts, [1] * len(heads), heads.tolist())
    with _silenced():
        return _timed(
            graph,
            "vieclus",
            seed,
            lambda: cluster(*arrays, seed=seed, time_limit=time_limit, leiden=leiden)[1],
        )


@contextmanager
def _silenced() -> Iterator[None]:
    """VieClus writes its progress to standard output, whatever it is told."""
    kept = os.dup(1)
    try:
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


@cache
def _vieclus_loads() -> bool:
    """Tried in another process, because its wheel crashes on some processors."""
    trial = subprocess.run([sys.executable, "-c", "import vieclus"], capture_output=True)
    return trial.returncode == 0


def _simple(graph: Any) -> Graph:
    graph = as_graph(graph)
    if graph.directed or graph.weighted or (graph.sources == graph.targets).any():
        raise ValueError(
            "The peers race on graphs without direction, weights or loops. Remove the loops and "
            "convert with as_graph(graph, weight=None, directed=False)."
        )
    return graph


def _apart(function: Callable[..., Partition], graph: Any, *arguments: Any) -> Partition:
    graph = _simple(graph)
    found = with_igraph(function, graph_subject(graph), *arguments, seed=None)
    return replace(found, nodes=graph.nodes)


def _igraph_of(graph: Graph) -> Any:
    import igraph

    return igraph.Graph(graph.n_nodes, np.column_stack([graph.sources, graph.targets]))


def _calls(
    call: Callable[[], Sequence[int]], time_limit: float | None
) -> Iterator[tuple[float, Sequence[int]]]:
    """Each result, with the time spent in calls so far."""
    seconds = 0.0
    while True:
        started = time.perf_counter()
        found = call()
        seconds += time.perf_counter() - started
        yield seconds, found
        if time_limit is None or seconds >= time_limit:
            return


def _timed(
    graph: Graph,
    method: str,
    seed: int,
    call: Callable[[], Sequence[int]],
    time_limit: float | None = None,
) -> Partition:
    steps: list[Step] = []
    for number, (seconds, found) in enumerate(_calls(call, time_limit), 1):
        labels = renumber(np.asarray(found, np.int64))
        quality = modularity(graph, labels)
        if not steps or quality > steps[-1].modularity:
            best = labels
            steps.append(Step(seconds, quality, number))
    end = Step(seconds, steps[-1].modularity, number)
    reason = "converged" if time_limit is None else "time_limit"
    return Partition(
        graph.nodes, best, end.modularity, method, {}, seed, seconds, reason, (*steps, end)
    )
