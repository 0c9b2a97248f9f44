"""Run instances × methods × options × seeds, and return one tidy table."""

import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...solvers._run import available_cores
from .code import packed
from .method import seed_list
from .plan import Row, plan_rows
from .pool import Finished, run_here, run_on_workers
from .runs import Outcome, Task, as_stored, is_current, stale
from .store import RunStore
from .stored import reusable
from .table import Metric, frame_of, measures_of, outcome_columns

# Set while a notebook runs in batch, where nobody would see a widget.
BATCH_VARIABLE = "_CDLIB_LOCAL_BATCH"


def run_study(
    instances: Any,
    methods: Any,
    *,
    seeds: int | Iterable[int] = 1,
    metrics: Iterable[str] | Mapping[str, str | Metric] = (),
    timeout: float | None = None,
    store: str | Path | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run every method on every instance with every seed.

    Parameters
    ----------
    instances
        Data set names or Datasets, or a mapping from a label to one of those or to a graph.
    methods
        Solver names, functions and `Method` objects.
    seeds
        A list, or a count n for the seeds 0 to n - 1.
    metrics
        More columns: names in `cdlib_local.metrics`, or a mapping from a column to such a name
        or to `f(dataset, result)`.
    timeout
        Seconds after which a run is killed, compilation aside.
    store
        The file that keeps each finished run, so that none is done twice.
    jobs
        Worker processes; None means one per core.
    scheduler
        The address of a Dask scheduler, or a Client, to run on instead.
    progress
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        One row per run. Its `status` is "ok", "error", "timeout" or "not run", and
        `row.result.load()` gives its Partition or Front.

    Notes
    -----
    Rows come by instance, method, grid point and seed. Their columns:

    - `instance`, `method` and `seed`; `solver`, the name of the solver or function; and the
      instance's `n_nodes` and `n_edges`.
    - One for each scalar option. One that shares a column's name gets the prefix `option_`.
    - `status`, and the reason in `error`. A missing data set or package is "not run". Unless the
      status is "ok", the results are missing values.
    - `modularity`, at the run's resolution, and `n_communities`. For a front, these and the named
      metrics describe its point of highest Q.
    - `nmi`, against the data set's truth if it has one.
    - `seconds` without compilation, `stop_reason`, the last of its `iterations`, and `history`.
    - `result`, whose `provenance` says what code and hardware made it.

    Metrics are computed in your process from the kept results, so a lambda works, and a new metric
    repeats no run. Workers stay alive for the next study. With `jobs=1` and no `timeout`, runs
    happen in your process. To keep the best partition so far, use a solver's `time_limit` and not
    `timeout`.
    """
    if jobs is not None and not (isinstance(jobs, Integral) and jobs >= 1):
        raise ValueError(f"jobs must be a positive whole number or None, not {jobs!r}.")
    if timeout is not None and not (isinstance(timeout, Real) and 0 < timeout < 1e9):
        raise ValueError(f"timeout must be a positive number of seconds or None, not {timeout!r}.")
    timeout = None if timeout is None else float(timeout)
    measures = measures_of(metrics)
    rows = plan_rows(instances, methods, seed_list(seeds))
    first_rows = {row.task.key: row for row in reversed(rows) if isinstance(row.task, Task)}
    tasks = {row.task.key: row.task for row in rows if isinstance(row.task, Task)}

    with ExitStack() as stack:
        kept = None if store is None else stack.enter_context(closing(RunStore(store)))
        outcomes, passed_over = ({}, 0) if kept is None else reusable(kept, tasks.values(), timeout)
        if passed_over:
            print(
                f"cdlib-local: passed over {passed_over:,} stored run{'s' * (passed_over > 1)} "
                "that other code made; read_runs(store) reads all.",
                file=sys.stderr,
            )
        pending = [task for key, task in tasks.items() if key not in outcomes]
        if pending:
            if kept is not None:
                kept.prepare_to_write()
            bar = stack.enter_context(_progress_bar(len(tasks), len(outcomes), progress))
            finished = _start(pending, timeout, jobs or available_cores(), scheduler)
            for task, outcome in stack.enter_context(closing(finished)):
                if outcome.status == "ok" and not is_current(outcome, task):
                    outcome = stale("a worker has other code for a solver that this method calls")
                # Errors are not kept: their cause may be gone next time.
                if kept is not None and outcome.status in ("ok", "timeout"):
                    labelled = _labelled(outcome, first_rows[task.key])
                    outcome = kept.put(task.key_with(labelled), labelled)
                outcomes[task.key] = outcome
                bar.update()
    records = [
        _record(row, outcomes[row.task.key] if isinstance(row.task, Task) else row.task, measures)
        for row in rows
    ]
    return frame_of(records, measures)


def _record(row: Row, outcome: Outcome, measures: dict[str, Metric]) -> dict[str, Any]:
    record: dict[str, Any] = {
        "instance": row.instance,
        "method": row.label,
        "solver": row.method._name,
        "seed": row.seed,
        "options": row.options,
    }
    record |= outcome_columns(outcome, None if row.dataset is None else row.dataset.graph)
    if row.dataset is not None and outcome.status == "ok":
        result = record["result"].load()
        record |= {column: measure(row.dataset, result) for column, measure in measures.items()}
    return record


def _labelled(outcome: Outcome, row: Row) -> Outcome:
    """The outcome with what `read_runs` cannot work out from it."""
    record = _record(row, outcome, measures_of(()))
    names = ("instance", "method", "solver", "seed", "n_nodes", "n_edges", "nmi")
    labels = {name: record[name] for name in names if name in record}
    labels["options"] = {k: v for k, v in row.options.items() if v is None or np.isscalar(v)}
    return replace(outcome, provenance=outcome.provenance | {"row": as_stored(labels)})


def _start(tasks: list[Task], timeout: float | None, jobs: int, scheduler: Any) -> Finished:
    if scheduler is None and jobs == 1 and timeout is None:
        return run_here(tasks)
    codes = {task.code.digest: task.code for task in tasks}
    codes = {digest: packed(code) for digest, code in codes.items()}
    tasks = [task._replace(code=codes[task.code.digest]) for task in tasks]
    if scheduler is None:
        return run_on_workers(tasks, timeout, jobs)
    from .cluster import run_on_cluster

    return run_on_cluster(tasks, timeout, scheduler)


def _progress_bar(total: int, done: int, shown: bool) -> Any:
    in_batch = os.environ.get(BATCH_VARIABLE)
    shown = shown and in_batch != "quiet"
    if in_batch or not shown:
        from tqdm import tqdm
    else:
        from tqdm.auto import tqdm
    return tqdm(total=total, initial=done, unit="run", leave=False, disable=not shown, delay=0.5)
