"""Run instances × methods × options × seeds, and return one tidy table."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ... import metrics as metric_functions
from ...datasets.dataset import Dataset
from ...results.front import Front
from ..notebooks import BATCH_VARIABLE
from .method import seed_list
from .plan import Row, plan_rows
from .pool import Finished, run_here, run_on_workers
from .provenance import available_cores
from .runs import Edges, Outcome, StoredResult, Task, history_of
from .store import RunStore

Metric = Callable[[Dataset, Any], Any]

_LABELS = ("instance", "method", "solver")
_FACTS = ("seed", "status", "n_nodes", "n_edges", "modularity", "n_communities", "nmi", "seconds")
_DETAILS = ("stop_reason", "iterations", "error", "history", "result")
_COLUMNS = (*_LABELS, *_FACTS, *_DETAILS)
_AGREEMENTS = ("nmi", "adjusted_rand", "omega")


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
        Solver names, functions and `Method`s.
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
    """
    if jobs is not None and not (isinstance(jobs, Integral) and jobs >= 1):
        raise ValueError(f"jobs must be a positive whole number or None, not {jobs!r}.")
    if timeout is not None and not (isinstance(timeout, Real) and 0 < timeout < 1e9):
        raise ValueError(f"timeout must be a positive number of seconds or None, not {timeout!r}.")
    timeout = None if timeout is None else float(timeout)
    measures = _measures(metrics)
    rows = plan_rows(instances, methods, seed_list(seeds))
    tasks = {row.task.key: row.task for row in rows if isinstance(row.task, Task)}
    graphs = {row.dataset.graph._digest: Edges.of(row.dataset.graph) for row in rows if row.dataset}

    with ExitStack() as stack:
        kept = None if store is None else stack.enter_context(closing(RunStore(store)))
        outcomes = {} if kept is None else _reusable(kept, tasks, timeout)
        pending = [task for key, task in tasks.items() if key not in outcomes]
        if pending:
            bar = stack.enter_context(_progress_bar(len(tasks), len(outcomes), progress))
            finished = _start(pending, graphs, timeout, jobs or available_cores(), scheduler)
            for task, outcome in stack.enter_context(closing(finished)):
                # Errors are not kept: their cause may be gone next time.
                if kept is not None and outcome.status in ("ok", "timeout"):
                    outcome = kept.put(task.key, outcome)
                outcomes[task.key] = outcome
                bar.update()
    return _table(rows, outcomes, measures)


def _reusable(store: RunStore, keys: Iterable[str], timeout: float | None) -> dict[str, Outcome]:
    found = ((key, store.get(key)) for key in keys)
    return {
        key: outcome
        for key, outcome in found
        if outcome and (outcome.status == "ok" or outcome.facts["timeout"] >= (timeout or math.inf))
    }


def _start(
    tasks: list[Task], graphs: dict[str, Edges], timeout: float | None, jobs: int, scheduler: Any
) -> Finished:
    if scheduler is not None:
        from .cluster import run_on_cluster

        return run_on_cluster(tasks, graphs, timeout, scheduler)
    if jobs == 1 and timeout is None:
        return run_here(tasks, graphs)
    return run_on_workers(tasks, graphs, timeout, jobs)


def _progress_bar(total: int, done: int, shown: bool) -> Any:
    in_batch = os.environ.get(BATCH_VARIABLE)
    shown = shown and in_batch != "quiet"
    if in_batch or not shown:
        from tqdm import tqdm
    else:
        from tqdm.auto import tqdm
    return tqdm(total=total, initial=done, unit="run", leave=False, disable=not shown, delay=0.5)


def _measures(metrics: Iterable[str] | Mapping[str, str | Metric]) -> dict[str, Metric]:
    if not isinstance(metrics, Mapping):
        names = [metrics] if isinstance(metrics, str) else metrics
        metrics = {name: name for name in names if name not in ("nmi", "modularity")}
    for column in metrics:
        if not isinstance(column, str):
            raise TypeError("Give a metric function its column: metrics={'name': function}.")
        if column in _COLUMNS and column not in ("nmi", "modularity", "n_communities"):
            raise ValueError(f"A study has a column {column!r} already; name the metric otherwise.")
    return {
        column: metric if callable(metric) else _named_metric(metric)
        for column, metric in {"nmi": "nmi", **metrics}.items()
    }


def _named_metric(name: str) -> Metric:
    if name not in metric_functions.__all__:
        raise ValueError(f"Unknown metric {name!r}. Known: {', '.join(metric_functions.__all__)}.")

    def measure(dataset: Dataset, result: Any) -> float:
        if isinstance(result, Front):
            result = result.best("modularity")
        if name in _AGREEMENTS:
            if dataset.truth is None:
                return math.nan
            return getattr(metric_functions, name)(dataset.truth, result.labels)
        return getattr(metric_functions, name)(dataset.graph, result.labels)

    return measure


def _table(rows: list[Row], outcomes: dict[str, Outcome], metrics: dict[str, Metric]) -> Any:
    option_columns: dict[str, None] = {}
    records = []
    for row in rows:
        outcome = outcomes[row.task.key] if isinstance(row.task, Task) else row.task
        options = {
            f"option_{name}" if name in _COLUMNS or name in metrics else name: value
            for name, value in row.options.items()
            if value is None or np.isscalar(value)
        }
        option_columns |= dict.fromkeys(options)
        records.append(options | _record(row, outcome, metrics))
    extra = [column for column in metrics if column not in _COLUMNS]
    table = pd.DataFrame(records, columns=[*_LABELS, *option_columns, *_FACTS, *extra, *_DETAILS])
    table["history"] = pd.Series([record.get("history", ()) for record in records], dtype=object)
    return table


def _record(row: Row, outcome: Outcome, metrics: dict[str, Metric]) -> dict[str, Any]:
    record: dict[str, Any] = {
        "instance": row.instance,
        "method": row.method.label,
        "solver": row.method._name,
        "seed": row.seed,
        "status": outcome.status,
        "error": outcome.error,
        "result": None,
    }
    if row.dataset is None:
        return record
    graph = row.dataset.graph
    record |= {"n_nodes": graph.n_nodes, "n_edges": graph.n_edges}
    if outcome.status != "ok":
        return record
    for name in ("modularity", "n_communities", "seconds", "stop_reason"):
        record[name] = outcome.facts[name]
    record["history"] = history = history_of(outcome)
    record["iterations"] = history[-1].iteration if history else math.nan
    record["result"] = stored = StoredResult(outcome, graph)
    result = stored.load()
    return record | {column: metric(row.dataset, result) for column, metric in metrics.items()}
