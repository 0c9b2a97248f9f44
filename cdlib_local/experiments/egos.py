"""What the notebooks on ego networks share: their instances, and a race at equal time."""

import time
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from ..datasets._egos import each_intact
from ..datasets.dataset import Dataset
from ..graph.build import build_graph
from ..graph.convert import as_graph
from ..graph.core import Graph
from ..results.partition import Partition, Step
from ..solvers.papers.grasp.grasp import grasp
from ..solvers.papers.msig.aco import Similarity, similarities
from ..solvers.papers.msig.msig import first_rebuild as first_rebuild
from ..solvers.registry import detect, solver_spec

# Each collection's stand-ins: how many, and the share of their edges that a file would list twice.
_STAND_INS = {"ego-facebook": (3, 1.0), "ego-twitter": (9, 0.4)}


def ego_table(*, generated: bool = False) -> pd.DataFrame:
    """`datasets.egos()`, or the same table of twelve small generated stand-ins."""
    if not generated:
        return datasets.egos()
    rows = {
        name: (collection, ego.graph.n_nodes, ego.graph.n_edges, ego.info["lines"], True)
        for name, (collection, ego) in _stand_ins().items()
    }
    columns = ["collection", "nodes", "edges", "lines", "features"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("name")


def load_egos(table: pd.DataFrame) -> list[Dataset]:
    """The networks in some rows of `ego_table`, less any whose files are faulty."""
    made = _stand_ins()
    return each_intact(
        lambda name: made[name][1] if name in made else datasets.load(name), table.index
    )


def spread_sample(table: pd.DataFrame, count: int, *, seed: int = 0) -> pd.DataFrame:
    """Sort the rows by `nodes`, cut them into `count` equal runs, and draw one row from each."""
    if not 1 <= count <= len(table):
        raise ValueError(
            f"Cannot draw {count} of {len(table)} networks; ask for 1 to {len(table)}."
        )
    bounds = np.arange(count + 1) * len(table) // count
    drawn = np.random.default_rng(seed).integers(bounds[:-1], bounds[1:])
    return table.sort_values("nodes", kind="stable").iloc[drawn]


def ego_sample(
    collection: str | None = None, count: int | None = None, *, generated: bool = False
) -> list[Dataset]:
    """The networks of one collection or of both: all of them, or a `spread_sample`."""
    table = ego_table(generated=generated)
    if collection is not None:
        table = table[table.collection == collection]
        if table.empty:
            raise ValueError(f"collection is one of {list(_STAND_INS)}, not {collection!r}.")
    return load_egos(table if count is None else spread_sample(table, count))


def similarity_graph(ego: Dataset, similarity: Similarity) -> Graph:
    """The weighted graph whose modularity is the fitness that `aco` maximises."""
    weights = np.triu(similarities(ego.graph, similarity, ego.features))
    sources, targets = np.nonzero(weights)
    return build_graph(ego.graph.nodes, sources, targets, weights[sources, targets].astype(float))


def circles_as_partition(ego: Dataset) -> dict[Hashable, int]:
    """Each node's first circle. The nodes outside all circles make one more community."""
    circles = list(enumerate(ego.circles or ()))
    first = {node: number for number, circle in reversed(circles) for node in circle}
    return {node: first.get(node, -1) for node in ego.graph.nodes}


def restarts_in_grasp_time(
    graph: Any, *, seed: int = 0, solver: str, draw: str = "largest"
) -> Partition:
    """Time GRASP, then restart a solver for as long, and return the solver's best partition.

    Unlike `restarts`, this counts processor time, since runs of milliseconds are too short for
    the wall clock of a busy machine. The first run always counts, and a later one only if it
    ends in time. The result's `seconds` are GRASP's, and its iterations count the runs.
    """
    graph = as_graph(graph)
    grasp(graph, draw=draw, iterations=1)  # so that neither side is timed while it compiles
    detect(graph, solver)
    started = time.process_time()
    grasp(graph, seed=seed, draw=draw, threads=1)
    budget = time.process_time() - started

    seeds, started = np.random.default_rng(seed), time.process_time()
    best = detect(graph, solver, seed=seed, threads=1)
    n_runs, in_igraph = 1, best.seconds
    while True:
        found = detect(graph, solver, seed=int(seeds.integers(2**32)), threads=1)
        in_igraph += found.seconds  # which may run in a child, whose time is not this process's
        if max(time.process_time() - started, in_igraph * solver_spec(solver).inline) > budget:
            end = Step(budget, best.modularity, n_runs)
            return replace(best, seconds=budget, stop_reason="time_limit", history=(end,))
        best = max(best, found, key=lambda partition: partition.modularity)
        n_runs += 1


def _stand_ins() -> dict[str, tuple[str, Dataset]]:
    made: dict[str, tuple[str, Dataset]] = {}
    for collection, (count, mutual) in _STAND_INS.items():
        for number in range(count):
            name = f"stand-in/{collection}/{number}"
            made[name] = collection, _planted_ego(name, 50 + 3 * number, mutual, len(made))
    return made


def _planted_ego(name: str, n: int, mutual: float, seed: int) -> Dataset:
    """Overlapping circles whose members tend to be linked and to share features."""
    rng = np.random.default_rng(seed)
    member = (rng.integers(5, size=(n, 1)) == np.arange(4)) | (rng.random((n, 4)) < 0.05)
    chance = np.where(member @ member.T, 0.35, 0.04)
    graph = build_graph(range(n), *np.nonzero(np.triu(rng.random((n, n)) < chance, 1)))
    features = rng.random((n, 12)) < np.where(np.repeat(member, 3, axis=1), 0.6, 0.1)
    return Dataset(
        name,
        graph,
        info={"lines": round(graph.n_edges * (1 + mutual))},
        circles=tuple(tuple(np.flatnonzero(column).tolist()) for column in member.T),
        _read_features=lambda: features,
    )
