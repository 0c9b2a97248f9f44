"""Repeated runs of one method, for the functions that compare runs with each other."""

import hashlib
import secrets
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Any

from ..graph.core import Graph
from ..results.partition import Partition
from ..solvers._options import Count, Range, Whole, option
from ..solvers._run import available_cores
from ..solvers.registry import detect, solver_spec


def checked_seed(seed: int | None) -> int:
    return secrets.randbits(32) if seed is None else option("seed", Whole).checked(seed)


def child_seeds(seed: int, runs: int) -> list[int]:
    """Seeds that no other `seed` shares, as seed + 1, seed + 2, ... would be."""
    count = option("runs", Annotated[int, Range(2)]).checked(runs)
    keys = (f"{seed} {i}".encode() for i in range(count))
    return [int.from_bytes(hashlib.blake2b(key, digest_size=4).digest(), "little") for key in keys]


def repeat(
    graph: Graph, method: str, seeds: Iterable[int], threads: int | None, **options: Any
) -> list[Partition]:
    """One run for each seed, side by side. An interrupt or an error ends them all."""
    threads = option("threads", Count | None).checked(threads) or available_cores()
    over = False
    if "progress" in options:
        raise TypeError("progress follows a single run; use it with detect.")

    def run(seed: int) -> Partition:
        return detect(graph, method, seed=seed, threads=1, progress=lambda *_: over, **options)

    if solver_spec(method).inline:  # igraph hears an interrupt in the main thread only
        return list(map(run, seeds))
    with ThreadPoolExecutor(threads) as pool:
        try:
            return list(pool.map(run, seeds))
        finally:
            over = True
            pool.shutdown(wait=False, cancel_futures=True)
