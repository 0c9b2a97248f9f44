"""What the four solvers share: their options, their start and their stop rule."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal

import numpy as np

from ....kernels.network import NODE
from ..._options import Count, Range, passing_on
from ..._run import Run
from ..._spec import solver
from .swarm import Swarm, fittest, new_swarm, scatter, settle

Patience = Count | Literal["paper"] | None
Acceptance = Literal["better", "always"]
# `generations(count, bar)` runs up to `count` of them, ends early once a score exceeds `bar`, and
# returns how many it ran. A generation can take a mere microsecond, so they are batched.
Generations = Callable[[int, float], int]

# The paper's rule costs about n³ steps: seconds at this size, and hours at ten times it.
_MOST_NODES_UNBOUNDED = 250
_MOST_GENERATIONS_A_CALL = 2**30


def _idle_limit(run: Run, iterations: int | None, patience: Patience) -> int | None:
    """The patience as a number. Refuses a run that would not end, or not in useful time."""
    n = run.net.n
    unbounded = iterations is None and run.time_limit is None
    if patience is None and unbounded:
        raise ValueError(f"{run.method} would never stop: set iterations or a time_limit.")
    if not isinstance(patience, str):
        return patience
    idle = n * (n + 3) // 2
    if unbounded and n > _MOST_NODES_UNBOUNDED:
        raise ValueError(
            f"On {n:,} nodes, the paper's rule stops {run.method} only after {idle:,} generations "
            "without improvement. Bound the run with time_limit=10, iterations=1000 or "
            "patience=100, say, or use a method made for large graphs, such as 'leiden'."
        )
    return idle


def _random_swarm(run: Run, size: int, rng: np.ndarray) -> Swarm:
    """Individuals with uniform random labels. The first is the initial partition, if any."""
    swarm = new_swarm(run.net, size, run.halt)
    for i in range(size):
        if i == 0 and run.initial is not None:
            swarm.labels[i] = run.initial
        else:
            scatter(rng, swarm.labels[i])
        settle(run.net, swarm, i)
        if run.halted:
            break
    return swarm


def least_change(swarm: Swarm, accept: Acceptance) -> float:
    """The ΔQ that a move must exceed to be made."""
    return swarm.margin if accept == "better" else -math.inf


def swarm_solver(title: str) -> Callable[[Callable[..., Generations]], Callable[..., Any]]:
    """Make a solver of `prepare(run, swarm, rng, *, own options)`, adding the shared options."""

    def publish(prepare: Callable[..., Generations]) -> Callable[..., Any]:
        @passing_on(prepare)
        def search(
            run: Run,
            *,
            population: Annotated[int, Range(2)] = 50,
            iterations: Count | None = None,
            patience: Patience = "paper",
            **own: Any,
        ) -> None:
            """
            population
                The number of partitions.
            iterations
                The most generations to run.
            patience
                Stop after this many generations in a row without improvement. "paper" is
                n(n + 3)/2, which above 250 nodes is refused unless `iterations` or `time_limit`
                bounds the run.
            """
            idle, rng = _idle_limit(run, iterations, patience), run.rng()
            swarm = _random_swarm(run, population, rng)
            _evolve(run, swarm, prepare(run, swarm, rng, **own), iterations, idle)

        return solver(title, initial=True)(search)

    return publish


def _evolve(
    run: Run, swarm: Swarm, generations: Generations, iterations: int | None, patience: int | None
) -> None:
    """Run generations until a stop rule holds, and offer each new best partition."""
    while True:
        best = fittest(swarm)
        # Scored afresh, so that summed rounding errors never pass for an improvement.
        swarm.scores[best] = quality = run.score(swarm.labels[best])
        run.offer(swarm.labels[best], quality)
        in_all = math.inf if iterations is None else iterations - run.iteration
        idle = math.inf if patience is None else run.improved_at + patience - run.iteration
        if run.halted or min(in_all, idle) <= 0:
            run.stop_reason = "iterations" if in_all <= 0 else "patience"
            break
        count = int(min(in_all, idle, _MOST_GENERATIONS_A_CALL))
        run.iteration += generations(count, run.best_modularity + swarm.margin)
    _part_isolated_nodes(run)


def _part_isolated_nodes(run: Run) -> None:
    """Q is blind to a node without edges, so the search leaves it in an arbitrary community."""
    isolated = run.net.strength == 0
    if run.best_labels is not None and isolated.any():
        labels = run.best_labels.copy()
        unused = np.bincount(labels[~isolated], minlength=len(labels)) == 0
        labels[isolated] = np.flatnonzero(unused)[: isolated.sum()].astype(NODE)
        run.best_labels = labels
