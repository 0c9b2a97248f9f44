"""Expand instances, methods and seeds into the rows of a study, before anything runs."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ... import datasets
from ...datasets.dataset import Dataset
from ...graph.convert import as_graph
from .code import Code, code_of, look_afresh
from .method import Method, options_on
from .runs import Outcome, Task, graph_subject, key_of


@dataclass(frozen=True)
class Row:
    """A row to be. It has a task to run, or else the outcome that says why not."""

    instance: Hashable
    dataset: Dataset | None
    method: Method
    label: str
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


def datasets_of(instances: Any) -> list[Dataset]:
    return [_dataset(label, instance) for label, instance in _labelled(instances)]


def _labels(methods: list[Method]) -> list[str]:
    """Each method's label. A function that shares its name with other code gets its address."""
    labels = []
    for method in methods:
        namesakes = [m for m in methods if m.label == method.label and m._target != method._target]
        if method._named or not namesakes:
            labels.append(method.label)
        elif any(m._address == method._address and not m._named for m in namesakes):
            raise ValueError(
                f"Two functions are called {method.label}; name them with Method(..., label=...)."
            )
        else:
            labels.append(method._address)
    return labels


def _runs_of(
    dataset: Dataset | Outcome, method: Method, code: Code, seeds: list[int]
) -> Iterator[tuple[dict[str, Any], int, Task | Outcome]]:
    for variant in method._variants:
        options = {name: value for name, value in variant.items() if not callable(value)}
        if isinstance(dataset, Outcome):
            refusal = dataset
        elif method._where is not None and not method._where(dataset):
            refusal = Outcome("not run", "left out on this instance")
        else:
            options, graph = options_on(variant, dataset), graph_subject(dataset.graph)
            spelled = method._defaults | options
            for seed in seeds:
                question = key_of(graph.key, code.name, spelled, seed)
                yield options, seed, Task(graph, code, method._address, spelled, seed, question)
            continue
        yield from ((options, seed, refusal) for seed in seeds)


def plan_rows(instances: Any, methods: Any, seeds: list[int]) -> list[Row]:
    methods = _methods(methods)
    look_afresh()
    codes, labels = [code_of(method._target) for method in methods], _labels(methods)
    rows: list[Row] = []
    for name, instance in _labelled(instances):
        dataset: Dataset | Outcome
        try:
            dataset = _dataset(name, instance)
        except datasets.DataUnavailable as error:
            dataset = Outcome("not run", str(error))
        loaded = dataset if isinstance(dataset, Dataset) else None
        for method, code, label in zip(methods, codes, labels, strict=True):
            runs = _runs_of(dataset, method, code, method._seeds or seeds)
            rows += (Row(name, loaded, method, label, *run) for run in runs)
    return rows
