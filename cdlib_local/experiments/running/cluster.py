"""Run a study's tasks on Dask distributed."""

import sys
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

from ..._processes import Subject
from .pool import Finished, keep_busy, run_isolated
from .runs import Outcome, Task

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2


def _hold(graph: Subject) -> Subject:
    return graph


def _connect(scheduler: Any, stack: ExitStack) -> Any:
    try:
        from distributed import Client
    except ModuleNotFoundError:
        raise ModuleNotFoundError(
            "A scheduler needs Dask: pip install 'cdlib-local[cluster]'."
        ) from None
    if isinstance(scheduler, Client):
        return scheduler
    if not isinstance(scheduler, str):
        raise TypeError(f"scheduler must be an address or a Dask Client, not {scheduler!r}.")
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise ConnectionError(
            f"No Dask scheduler answers at {scheduler}. Start one with `dask scheduler`, or "
            "leave the address out to run on this machine."
        ) from error
    stack.callback(client.close)
    return client


def run_on_cluster(tasks: Sequence[Task], timeout: float | None, scheduler: Any) -> Finished:
    """Each Dask thread drives a worker process, so timeouts and crashes act as they do locally."""
    study = uuid.uuid4().hex
    remaining = Counter(task.graph.key for task in tasks)
    held: dict[str, Any] = {}
    n_threads, counted_at = 0, -float("inf")

    def width() -> int:
        nonlocal n_threads, counted_at
        if time.monotonic() - counted_at > _RECOUNT_SECONDS:  # workers come and go
            n_threads, counted_at = sum(client.nthreads().values()), time.monotonic()
        return 2 * max(n_threads, 1)

    def submit(task: Task) -> Any:
        digest = task.graph.key
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            if digest not in held:
                # Scattered data would be lost with its worker; a task can be run again.
                held[digest] = client.submit(_hold, task.graph, key=f"graph-{study}{digest}")
            run = partial(run_isolated, task.without_edges())
            return client.submit(run, held[digest], timeout, key=f"run-{study}{task.key}")

    with ExitStack() as stack:
        client = _connect(scheduler, stack)
        from distributed import KilledWorker

        if not client.nthreads():
            print("The Dask cluster has no worker yet; waiting for one.", file=sys.stderr)
        for task, future in keep_busy(tasks, submit, width):
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Outcome("error", "several Dask workers died while they held this run")
            except Exception as error:
                raise ConnectionError(
                    f"The cluster failed ({error!r}). Check that it is up and that its workers "
                    "have this release of cdlib-local; a study with a store then resumes."
                ) from error
            yield task, outcome
            future.release()
            remaining[task.graph.key] -= 1
            if not remaining[task.graph.key]:
                del held[task.graph.key]
