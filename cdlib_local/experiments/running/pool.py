"""The two local ways to run a study's tasks: here, or on worker processes."""

import queue
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from typing import Any

from ..._processes import Child, ChildDied, Subject, borrowed, stop_children
from ...solvers.registry import SOLVERS
from .code import StaleCode
from .runs import Outcome, Task, execute, provenance_of, stale
from .worker import work

Finished = Generator[tuple[Task, Outcome], None, None]


def run_isolated(
    task: Task, graph: Subject, timeout: float | None, busy: set[Child] | None = None
) -> Outcome:
    """Run a task in a worker process, which stands in `busy` meanwhile."""
    busy = set() if busy is None else busy
    for _ in range(2):
        try:
            with borrowed(graph.key) as worker:
                busy.add(worker)
                try:
                    return worker.call(work, graph, task.without_edges(), timeout)
                finally:
                    busy.discard(worker)
        except StaleCode as error:  # a new worker reads the files as they are now
            stop_children()
            outcome = stale(error)
        except TimeoutError:
            # Nobody can say which solvers a function had called, so it depends on them all.
            provenance = provenance_of(task, () if task.code.is_solver else SOLVERS)
            return Outcome(
                "timeout", f"killed after {timeout:g} s", {"timeout": timeout}, provenance
            )
        except ChildDied as code:
            cause = "the method crashed, or memory ran out"
            return Outcome("error", f"the worker died (exit code {code}): {cause}")
    return outcome


def keep_busy(
    tasks: Iterable[Task], submit: Callable[[Task], Any], width: Callable[[], int]
) -> Generator[tuple[Task, Any], None, None]:
    """Keep `width()` futures under way, and yield each with its task as it ends.

    The next task starts only once the caller has taken the last, so that a kill finds no backlog
    of runs that are finished but not stored.
    """
    waiting = iter(tasks)
    running: dict[Any, Task] = {}
    ended: queue.SimpleQueue = queue.SimpleQueue()
    while True:
        for task in islice(waiting, max(width() - len(running), 0)):
            future = submit(task)
            running[future] = task
            future.add_done_callback(ended.put)
        if not running:
            return
        try:
            future = ended.get(timeout=0.5)  # Windows cannot interrupt an endless wait
        except queue.Empty:
            continue
        yield running.pop(future), future


def run_here(tasks: Iterable[Task]) -> Finished:
    key = None
    for task in tasks:
        if task.graph.key != key:
            key, graph = task.graph.key, task.graph.make(*task.graph.parts)
        yield task, execute(task, graph)


def run_on_workers(tasks: Iterable[Task], timeout: float | None, jobs: int) -> Finished:
    busy: set[Child] = set()
    unfinished: set[Any] = set()

    def submit(task: Task) -> Any:
        future = threads.submit(run_isolated, task, task.graph, timeout, busy)
        unfinished.add(future)
        return future

    with ThreadPoolExecutor(jobs) as threads:
        try:
            for task, future in keep_busy(tasks, submit, lambda: jobs):
                unfinished.remove(future)
                yield task, future.result()
        finally:
            for future in unfinished:
                while not future.done():  # its worker may be starting just now
                    for worker in busy.copy():
                        worker.process.kill()
                    with suppress(TimeoutError):
                        future.exception(0.05)
