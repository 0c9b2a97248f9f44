"""The reader's own networks and solvers, from a notebook's parameters."""

import os
import sys
from collections.abc import Collection, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from ... import datasets
from ...datasets._catalogue import ego_entries, entries
from ...datasets.dataset import Dataset
from ...graph.convert import as_graph
from ...graph.labels import as_labels
from ...io import read_graph, read_labels
from ...viz.methods import METHODS
from ..running.method import Method


def _free_label(label: str, taken: Collection[str]) -> str:
    """A label for something of the reader's that cannot be taken for the paper's."""
    free, count = label, 1
    while free in taken:
        free, count = f"{label} (yours{f', {count}' * (count > 1)})", count + 1
    return free


def _listed(given: Any) -> list[Any]:
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def own_networks(given: Any, taken: Collection[str]) -> list[Dataset]:
    """Read paths, data set names, Datasets, graphs, and mappings of `file` and `truth`.

    A mapping without `file` gives a label to each of several such networks.
    """
    found: dict[str, Dataset] = {}
    for item in _listed(given):
        is_labelled = isinstance(item, dict) and "file" not in item
        for label, network in item.items() if is_labelled else [(None, item)]:
            data = _network(network)
            name = _free_label(data.name if label is None else str(label), {*taken, *found})
            found[name] = replace(data, name=name)
    return list(found.values())


def _network(item: Any) -> Dataset:
    if isinstance(item, Dataset):
        return item
    if isinstance(item, Mapping):
        options = dict(item)
        path, truth = Path(options.pop("file")).expanduser(), options.pop("truth", None)
        graph = read_graph(path, **options)
        if truth is not None:
            truth = as_labels(read_labels(Path(truth).expanduser(), graph), graph.nodes)
        return Dataset(path.name.partition(".")[0] or path.name, graph, truth)
    if not isinstance(item, str | os.PathLike):
        return Dataset("your network", as_graph(item))
    if Path(item).expanduser().is_file():
        return _network({"file": item})
    if item in entries() or item in ego_entries():
        return datasets.load(str(item))
    raise ValueError(
        f"networks: {str(item)!r} is no file (looked for from {Path.cwd()}), and no data set. "
        "Give a path, or a name that `cdlib-local data list` shows."
    )


def own_solvers(given: Any, taken: Collection[str]) -> list[Method]:
    """Read solver names, "module:function" addresses, functions and Methods."""
    found: list[Method] = []
    for item in _listed(given):
        target = _imported(item) if isinstance(item, str) and ":" in item else item
        method = target if isinstance(target, Method) else Method(target)
        label = method.label
        if not method._named and label in METHODS:
            label = METHODS[label][0]
        label = _free_label(label, [*taken, *(other.label for other in found)])
        found.append(method._with(label=label, _named=True))
    return found


def _imported(address: str) -> Any:
    module, _, name = address.rpartition(":")
    file = Path(module).expanduser()
    folder, module = (file.parent, file.stem) if file.suffix == ".py" else (Path(), module)
    if str(folder.absolute()) not in sys.path:
        sys.path.append(str(folder.absolute()))
    try:
        function = getattr(import_module(module), name, None)
    except ModuleNotFoundError as error:
        if not f"{module}.".startswith(f"{error.name}."):  # the module's own import failed
            raise
        raise ValueError(
            f"solvers: cannot find the module {module!r} of {address!r}. Put {module}.py in "
            f"{folder.absolute()}, or give its path, as in 'folder/{module}.py:{name}'."
        ) from None
    if not callable(function):
        raise ValueError(f"solvers: the module {module!r} has no function {name!r}.")
    return function
