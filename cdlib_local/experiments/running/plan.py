"""Expand instances, methods and seeds into the rows of a study, before anything runs."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ... import datasets
from ...datasets.dataset import Dataset
from ...graph.convert import as_graph
from .method import Method, options_on
from .runs import Outcome, Task, new_task


@dataclass(frozen=True)
class Row:
    """A row to be. It has a task to run, or else the outcome that says why not."""

    instance: Hashable
    dataset: Dataset | None
    method: Method
    options: dict[str, Any]
    seed: int
    task: Task | Outcome


def _labelled(instances: Any) -> list[tuple[Any, Any]]:
    if isinstance(instances, Mapping):
        return list(instances.items())
    single = isinstance(instances, (str, Dataset)) or not isinstance(instances, Iterable)
    items = [instances] if single else list(instances)
    if not all(isinstance(item, (str, Dataset)) for item in items):
        raise TypeError("Give graphs a label: pass instances as {'name': graph}.")
    pairs = [(item if isinstance(item, str) else item.name, item) for item in items]
    for label, count in Counter(label for label, _ in pairs).items():
        if count > 1:
            raise ValueError(
                f"{count} instances are named {label!r}; pass them as {{label: instance}}."
            )
    return pairs


def _dataset(label: Any, instance: Any) -> Dataset:
    if isinstance(instance, str):
        instance = datasets.load(instance)
    if not isinstance(instance, Dataset):
        return Dataset(label, as_graph(instance))
    return instance if instance.name == label else replace(instance, name=label)


def _methods(methods: Any) -> list[Method]:
    if isinstance(methods, Mapping):
        raise TypeError("methods is a list; name one with Method(..., label=...).")
    single = isinstance(methods, (str, Method)) or callable(methods)
    items = [methods] if single else methods
    return [item if isinstance(item, Method) else Method(item) for item in items]


def _rows_of(
    label: Hashable, dataset: Dataset | Outcome, method: Method, seeds: list[int]
) -> Iterator[Row]:
    loaded = dataset if isinstance(dataset, Dataset) else None
    for variant in method._variants:
        options = {name: value for name, value in variant.items() if not callable(value)}
        if isinstance(dataset, Outcome):
            refusal = dataset
        elif method._where is not None and not method._where(dataset):
            refusal = Outcome("not run", "left out on this instance")
        else:
            options = options_on(variant, dataset)
            for seed in seeds:
                digest = dataset.graph._digest
                task = new_task(digest, method._target, method._defaults | options, seed)
                yield Row(label, loaded, method, options, seed, task)
            continue
        yield from (Row(label, loaded, method, options, seed, refusal) for seed in seeds)


def plan_rows(instances: Any, methods: Any, seeds: list[int]) -> list[Row]:
    methods = _methods(methods)
    rows: list[Row] = []
    for label, instance in _labelled(instances):
        dataset: Dataset | Outcome
        try:
            dataset = _dataset(label, instance)
        except datasets.DataUnavailable as error:
            dataset = Outcome("not run", str(error))
        for method in methods:
            rows += _rows_of(label, dataset, method, method._seeds or seeds)
    return rows
