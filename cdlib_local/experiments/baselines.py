"""The equal-time baseline: a solver, restarted for as long as its rival ran."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ..graph.convert import as_graph
from ..kernels.jit import clock
from ..results.partition import Partition, Step
from ..solvers.registry import detect, solver_spec


def restarts(
    graph: Any, *, seed: int = 0, solver: str, time_limit: float, **options: Any
) -> Partition:
    """Run a solver again and again for `time_limit` seconds, and return its best partition.

    The first run has `seed` and always ends by itself, so the result is never worse than one
    run. The history's iterations count the runs. `options` go to the solver, on one thread
    unless they say otherwise.

    This is the baseline for a race at equal time. Each restart is a whole call of `detect`, whose
    fixed cost counts against the baseline on tiny graphs.
    """
    if not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        raise ValueError(f"time_limit must be a positive number of seconds, not {time_limit!r}.")
    graph, options = as_graph(graph), {"threads": 1} | options
    can_stop = not solver_spec(solver).inline
    seeds = np.random.default_rng(seed)
    started = clock()
    best = detect(graph, solver, seed=seed, **options)
    n_runs = 1
    history = [Step(clock() - started, best.modularity, n_runs)]
    while (left := time_limit - (clock() - started)) > 0:
        next_seed = int(seeds.integers(2**32))
        limit = left if can_stop else None
        found = detect(graph, solver, seed=next_seed, time_limit=limit, **options)
        n_runs += 1
        if found._merit > best._merit:
            best = found
            history.append(Step(clock() - started, best.modularity, n_runs))
    seconds = clock() - started
    return replace(
        best,
        method=f"{solver} restarts",
        params=best.params | {"solver": solver, "time_limit": time_limit},
        seed=seed,
        seconds=seconds,
        stop_reason="time_limit",
        history=(*history, Step(seconds, best.modularity, n_runs)),
    )
