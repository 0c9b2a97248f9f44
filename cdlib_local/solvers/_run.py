"""One run of a solver: its clock, its stop flag, its threads and its best partition so far."""

import itertools
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np

from ..graph.core import Graph
from ..graph.labels import renumber as renumbered
from ..kernels.connectivity import connected_pieces
from ..kernels.jit import clock
from ..kernels.network import CACHED_NODES, NODE, Network, at_resolution, build_network, modularity
from ..kernels.parallel.leiden import is_large
from ..kernels.parallel.locality import local_order, reordered
from ..kernels.parallel.team import Team
from ..kernels.rng import new_rng
from ..kernels.state import State, new_state, renumber
from ..results.partition import Partition, Step

Progress = Callable[[float, float], Any]
Item = TypeVar("Item")
Result = TypeVar("Result")

# Modularities closer than this are equal.
SAME_Q = 1e-12
_TICK_SECONDS = 0.1


def network_of(graph: Graph, resolution: float = 1.0) -> Network:
    """The graph as kernels see it. It is built once for each graph."""
    if "network" not in graph._derived:
        edges = (graph.sources, graph.targets, graph.weights)
        graph._derived["network"] = build_network(
            graph.n_nodes, *edges, graph.directed, graph.signed, graph.sides
        )
    return at_resolution(graph._derived["network"], resolution)


def evidence_for_summary(graph: Graph, labels: np.ndarray) -> float | None:
    from ..metrics.support import evidence

    return None if graph.signed else evidence(graph, labels)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Run:
    """What a search works with.

    The search runs in a thread of its own, while the caller's thread keeps the time, reports
    progress and hears interrupts. It raises `halt`, which kernels poll, to end the search.
    """

    def __init__(
        self,
        graph: Graph,
        *,
        method: str,
        options: dict[str, Any],
        seed: int,
        resolution: float = 1.0,
        time_limit: float | None = None,
        threads: int | None = None,
    ) -> None:
        self.graph, self.method, self.seed = graph, method, seed
        self.params = {**options, "resolution": resolution, "time_limit": time_limit}
        self.resolution, self.time_limit = resolution, time_limit
        self.threads = threads or available_cores()
        self.halt = np.zeros(1, np.uint8)
        self.initial: np.ndarray | None = None
        self.best_labels: np.ndarray | None = None
        self.best_modularity = self._best_merit = -math.inf
        self.notes: list[str] = []
        self.scorers: dict[str, Callable[[np.ndarray], float]] = {}  # of scores other than Q
        self.iteration = 0
        self.improved_at = 0
        self.stop_reason = "converged"
        self._halt_reason: str | None = None
        self._history: list[Step] = []
        self._order: np.ndarray | None = None
        self.sums_afresh = False  # the Q of an offer carries no rounding from earlier moves
        self._pool: ThreadPoolExecutor | None = None
        self._started = clock()

    @cached_property
    def net(self) -> Network:
        """The network whose Q is reported. CPM's resolution is not Q's."""
        is_q = self.params.get("objective") != "cpm"
        return network_of(self.graph, self.resolution if is_q else 1.0)

    @property
    def seconds(self) -> float:
        return clock() - self._started

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def reason(self) -> str:
        """Why the run ended: a halt, or else the search's own `stop_reason`."""
        return self._halt_reason or self.stop_reason

    def localise(self) -> None:
        """On a large graph, search a copy in which neighbours lie close together in memory.

        That costs about a pass of Leiden once, and spares a long search most of its cache misses.
        Call it first: it renumbers `net` and `initial`, and `partition` undoes that.
        """
        if not (is_large(self.net) and self.net.n > CACHED_NODES):
            return
        derived = self.graph._derived
        if "local" not in derived:
            net = network_of(self.graph)
            order = local_order(net, self.halt, self.team)
            if self.halted:
                return
            derived["local"] = order, reordered(net, order)
        self._order, local = derived["local"]
        self.net = local._replace(penalty=self.net.penalty, tie=self.net.tie)
        if self.initial is not None:
            self.initial = renumbered(self.initial[self._order]).astype(NODE)
        if self.best_labels is not None:
            self.best_labels = self.best_labels[self._order]

    def on(self, graph: Graph) -> "Run":
        """A run on another graph, such as a part of this one, with the same halt and threads."""
        inner = Run(graph, method=self.method, options={}, seed=self.seed, threads=self.threads)
        inner.halt, inner.team = self.halt, self.team
        return inner

    @cached_property
    def team(self) -> Team:
        """The threads for work that is shared in microseconds, which needs a core for each."""
        threads = min(self.threads, available_cores())
        return Team(threads, self._workers() if threads > 1 else None)

    def _workers(self) -> ThreadPoolExecutor:
        self._pool = self._pool or ThreadPoolExecutor(self.threads)
        return self._pool

    def rng(self, *stream: int) -> np.ndarray:
        return new_rng(self.seed, *stream)

    def new_state(self) -> State:
        """A state that holds the initial partition, or singletons. It is not yet counted."""
        state = new_state(self.net.n, self.halt)
        if self.initial is not None:
            state.labels[:] = self.initial
        return state

    def score(self, labels: np.ndarray) -> float:
        return modularity(self.net, labels, np.empty(self.net.n, np.complex128))

    def start_from(self, labels: np.ndarray, *, split: bool) -> None:
        self.initial = labels.astype(NODE)
        if split:
            queue = np.empty(self.net.n + 1, NODE)
            connected_pieces(self.net, labels.astype(NODE), self.initial, queue)
        self.offer(self.initial)

    def offer(
        self, labels: np.ndarray, quality: float | None = None, *, merit: float | None = None
    ) -> bool:
        """Keep a copy of the labels (all below n) if they beat the best so far.

        They are judged by their Q, which is `quality` if known, or else all by their `merit`.
        """
        labels = labels.astype(NODE, copy=False)
        if merit is None:
            merit = quality = self.score(labels) if quality is None else quality
        if not self.would_keep(merit):
            return False
        quality = self.score(labels) if quality is None else quality
        self.best_labels, self.best_modularity, self._best_merit = labels.copy(), quality, merit
        self.improved_at = self.iteration
        self._history.append(Step(self.seconds, quality, self.iteration))
        return True

    def would_keep(self, merit: float) -> bool:
        return merit > self._best_merit + SAME_Q

    def iterate(self, iterations: int | None, patience: int | None = None) -> Iterator[int]:
        """Count from 1 until a halt, `iterations` in all, or `patience` without improvement."""
        if iterations is None and patience is None and self.time_limit is None:
            raise ValueError(f"{self.method} would never stop: set iterations or a time_limit.")
        for iteration in itertools.count(self.iteration + 1):
            if iterations is not None and iteration > iterations:
                self.stop_reason = "iterations"
            elif patience is not None and iteration > self.improved_at + patience:
                self.stop_reason = "patience"
            elif not self.halted:
                self.iteration = iteration
                yield iteration
                continue
            return

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Apply `task` on the run's threads. Results come in the order of the items."""
        if self.threads == 1:
            return map(task, items)
        return self._workers().map(task, items)

    def partition(self) -> Partition:
        """The best partition offered, or singletons, with its Q computed afresh."""
        n = self.graph.n_nodes
        labels = np.arange(n, dtype=NODE) if self.best_labels is None else self.best_labels
        is_known = self.sums_afresh and self.best_labels is not None
        quality = self.best_modularity if is_known else None
        if self._order is not None:
            labels = labels[np.argsort(self._order)]
        renumber(labels, n, np.empty(n, NODE))
        if quality is None:
            quality = self.score(labels if self._order is None else labels[self._order])
        seconds = self.seconds
        # Incremental scores carry rounding, which must not make the history end on a descent.
        steps = [
            step._replace(modularity=quality) if abs(step.modularity - quality) < SAME_Q else step
            for step in self._history
        ]
        return Partition(
            nodes=self.graph.nodes,
            labels=labels.astype(np.int64),
            modularity=quality,
            method=self.method,
            params=self.params,
            seed=self.seed,
            seconds=seconds,
            stop_reason=self.reason,
            history=(*steps, Step(seconds, quality, self.iteration)),
            scores={name: score(labels) for name, score in self.scorers.items()},
            notes=tuple(self.notes),
        )._weighed_by(partial(evidence_for_summary, replace(self.graph)))

    def supervise(
        self, work: Callable[[], Result], progress: Progress | None = None, *, inline: bool = False
    ) -> Result:
        """Do the work, in a thread unless `inline`, and end it on time or on an interrupt."""
        try:
            result = work() if inline else self._watch(work, progress)
        finally:
            if self._pool is not None:
                self._pool.shutdown(wait=False, cancel_futures=True)
        self._report(progress)
        return result

    def _watch(self, work: Callable[[], Result], progress: Progress | None) -> Result:
        results: list[Result] = []
        errors: list[BaseException] = []
        done = threading.Event()

        def guarded() -> None:
            try:
                results.append(work())
            except BaseException as error:
                errors.append(error)
            done.set()

        try:
            threading.Thread(target=guarded, name=self.method, daemon=True).start()
            while not done.wait(self._seconds_to_next_look()):
                if self.time_limit is not None and self.seconds >= self.time_limit:
                    self._stop("time_limit")
                elif self._report(progress):
                    self._stop("stopped")
        except BaseException:
            self._stop("stopped")
            done.wait(1.0)  # no longer, since the thread may be compiling
            raise
        if errors:
            self._stop("stopped")
            raise errors[0]
        return results[0]

    def _seconds_to_next_look(self) -> float:
        if self.time_limit is None or self.halted:
            return _TICK_SECONDS
        return min(_TICK_SECONDS, max(self.time_limit - self.seconds, 0.001))

    def _report(self, progress: Progress | None) -> bool:
        """Tell `progress` where the run stands, and return whether it asks for a stop."""
        if progress is None:
            return False
        best = self.best_modularity if self.best_modularity > -math.inf else math.nan
        answer = progress(self.seconds, best)
        return isinstance(answer, bool | np.bool_) and bool(answer)

    def _stop(self, reason: str) -> None:
        self._halt_reason = self._halt_reason or reason
        self.halt[0] = 1
