"""Stored runs: those that a study may reuse, and all of them as a table."""

import math
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from ...solvers._spec import GENERAL_OPTIONS
from .plan import datasets_of
from .runs import Outcome, StoredResult, Task, is_current, key_of
from .store import RunStore
from .table import frame_of, measures_of, outcome_columns


def reusable(
    store: RunStore, tasks: Iterable[Task], timeout: float | None
) -> tuple[dict[str, Outcome], int]:
    """The outcomes that today's code made, by task, and how many others were passed over."""
    found, missing, passed_over = {}, [], 0
    for task in tasks:
        runs = store.starting_with(f"{task.question}-")
        current = [run for run in runs if is_current(run, task)]
        for run in current:
            if run.status == "ok":
                found[task.key] = run
            elif run.facts["timeout"] >= (timeout or math.inf):
                found.setdefault(task.key, run)
        if not current:
            passed_over += len(runs)
            missing.append(task)
    return found, passed_over + _of_release_0_1(store, missing)


def _of_release_0_1(store: RunStore, tasks: list[Task]) -> int:
    """Count the tasks' runs by that release, whose key was one hash of the task and its code."""
    codes = store.undivided_keys() if tasks else {}
    return sum(
        key_of(task.graph.key, task.address, code, _options_in_0_1(task), task.seed) in keys
        for task in tasks
        for code, keys in codes.get(task.graph.key, {}).items()
    )


def _options_in_0_1(task: Task) -> dict[str, Any]:
    """Its keys spell out every default, but not those of options that came later."""
    if task.address not in ("leiden", "memetic"):
        return task.options
    unset = [name for name in GENERAL_OPTIONS if task.options[name] in (None, "modularity")]
    return {name: value for name, value in task.options.items() if name not in unset}


def read_runs(store: str | Path, instances: Any = ()) -> pd.DataFrame:
    """Every run in a store, whatever code made it, in the columns of `run_study`.

    Rows come in the order in which they were stored, and `row.result.provenance` tells their
    code and date. The file is not changed. Extra metrics are not stored.

    Parameters
    ----------
    store
        The file.
    instances
        As in `run_study`. A store holds no graphs, so results have their nodes numbered from 0.
        Runs on a graph that is given here get its label, node ids and NMI.
    """
    known = {dataset.graph._digest: dataset for dataset in datasets_of(instances)}
    nmi = measures_of(())["nmi"]
    with closing(RunStore(store, create=False)) as kept:
        outcomes = kept.starting_with("")
    records = []
    for outcome in outcomes:
        facts, source = outcome.facts, outcome.provenance
        digest = source.get("graph", "")
        # Release 0.1 kept no labels, so its runs go by the graph's digest and the result's name.
        row = source.get("row") or {
            "instance": digest[:16] or None,
            "method": facts.get("method"),
            "solver": facts.get("method"),
            "seed": facts.get("seed"),
            "options": facts.get("params", {}),
        }
        dataset = known.get(digest)
        graph = None if dataset is None else dataset.graph
        record = row | outcome_columns(outcome, graph)
        if dataset is not None:
            record["instance"] = dataset.name
        if isinstance(stored := record["result"], StoredResult):
            if dataset is not None:
                record["nmi"] = nmi(dataset, stored.load())
            if "n_nodes" not in record:
                record["n_nodes"] = len(stored.load().nodes)
        records.append(record)
    return frame_of(records, ())
