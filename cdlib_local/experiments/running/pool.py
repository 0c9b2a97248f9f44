"""Worker processes that outlive a study, and the two local ways to run its tasks."""

import atexit
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import groupby, islice
from typing import Any

from .runs import Edges, Outcome, Task, execute
from .worker import receive, send

Finished = Generator[tuple[Task, Outcome], None, None]

# multiprocessing would run the caller's script again in each worker, and cannot start one from
# inside a Dask worker.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import serve; serve()"


def _import_path() -> list[str]:
    return [os.path.abspath(folder) for folder in sys.path]


class _Worker:
    def __init__(self) -> None:
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, *_import_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.graph_digest: str | None = None

    def run(self, task: Task, edges: Edges, timeout: float | None) -> Outcome:
        news = None if task.graph_digest == self.graph_digest else edges
        self.graph_digest = task.graph_digest
        try:
            send(self.process.stdin, (_import_path(), task, news, timeout))
            return receive(self.process.stdout)
        except TimeoutError:
            self.stop()
            return Outcome("timeout", f"killed after {timeout:g} s", {"timeout": timeout})
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
            self.stop()
            return Outcome(
                "error",
                f"the worker died (exit code {self.process.returncode}): the method crashed, "
                "or memory ran out",
            )

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


_idle: list[_Worker] = []
_idle_lock = threading.Lock()


def _take_worker(graph_digest: str) -> _Worker:
    with _idle_lock:
        _idle.sort(key=lambda worker: worker.graph_digest == graph_digest)
        while _idle:
            worker = _idle.pop()
            if worker.process.poll() is None:
                return worker
            worker.stop()
    return _Worker()


@atexit.register
def stop_workers() -> None:
    with _idle_lock:
        while _idle:
            _idle.pop().stop()


def run_isolated(
    task: Task, edges: Edges, timeout: float | None, busy: set[_Worker] | None = None
) -> Outcome:
    """Run a task in a worker process, which stands in `busy` meanwhile."""
    busy = set() if busy is None else busy
    worker = _take_worker(task.graph_digest)
    busy.add(worker)
    try:
        outcome = worker.run(task, edges, timeout)
    finally:
        busy.discard(worker)
    with _idle_lock:
        _idle.append(worker)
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


def run_here(tasks: Iterable[Task], graphs: Mapping[str, Edges]) -> Finished:
    for digest, group in groupby(tasks, lambda task: task.graph_digest):
        graph = graphs[digest].to_graph()
        for task in group:
            yield task, execute(task, graph)


def run_on_workers(
    tasks: Iterable[Task], graphs: Mapping[str, Edges], timeout: float | None, jobs: int
) -> Finished:
    busy: set[_Worker] = set()
    unfinished: set[Any] = set()

    def submit(task: Task) -> Any:
        future = threads.submit(run_isolated, task, graphs[task.graph_digest], timeout, busy)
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
