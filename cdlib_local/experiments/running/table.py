"""The table of a study: its columns, and the metrics that add more."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ... import metrics as metric_functions
from ...datasets.dataset import Dataset
from ...graph.core import Graph
from ...results.front import Front
from .runs import Outcome, StoredResult, history_of

Metric = Callable[[Dataset, Any], Any]

_LABELS = ("instance", "method", "solver")
_FACTS = ("seed", "status", "n_nodes", "n_edges", "modularity", "n_communities", "nmi", "seconds")
_DETAILS = ("stop_reason", "iterations", "error", "history", "result")
_COLUMNS = (*_LABELS, *_FACTS, *_DETAILS)
_AGREEMENTS = ("nmi", "ami", "adjusted_rand", "omega")


def measures_of(metrics: Iterable[str] | Mapping[str, str | Metric]) -> dict[str, Metric]:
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
        if name == "cpm":  # it has no default resolution, so only a run of CPM has a score
            return result.scores.get("cpm", math.nan)
        return getattr(metric_functions, name)(dataset.graph, result.labels)

    return measure


def outcome_columns(outcome: Outcome, graph: Graph | None) -> dict[str, Any]:
    record: dict[str, Any] = {"status": outcome.status, "error": outcome.error, "result": None}
    if graph is not None:
        record |= {"n_nodes": graph.n_nodes, "n_edges": graph.n_edges}
    if outcome.status == "ok":
        for name in ("modularity", "n_communities", "seconds", "stop_reason"):
            record[name] = outcome.facts[name]
        record["history"] = history = history_of(outcome)
        record["iterations"] = history[-1].iteration if history else math.nan
        record["result"] = StoredResult(outcome, graph)
    return record


def frame_of(records: list[dict[str, Any]], metrics: Iterable[str]) -> pd.DataFrame:
    """The table of some records. Each scalar among a record's "options" gets a column."""
    extra = [column for column in metrics if column not in _COLUMNS]
    option_columns: dict[str, None] = {}
    for record in records:
        for name, value in record.pop("options").items():
            if value is None or np.isscalar(value):
                column = f"option_{name}" if name in _COLUMNS or name in extra else name
                option_columns[column], record[column] = None, value
    table = pd.DataFrame(records, columns=[*_LABELS, *option_columns, *_FACTS, *extra, *_DETAILS])
    table["history"] = pd.Series([record.get("history", ()) for record in records], dtype=object)
    return table
