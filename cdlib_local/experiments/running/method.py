"""A method of a study: a solver or function with its label and options."""

import copy
import inspect
import itertools
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from ...datasets.dataset import Dataset
from ...graph.labels import as_labels
from ...graph.nodes import groups_of
from ...solvers.registry import SOLVERS, solver_spec
from .code import is_ours, name_of, takes_seed

_SHARED_DEFAULTS = {"resolution": 1.0, "time_limit": None, "threads": 1, "initial": None}


def seed_list(seeds: int | Iterable[int]) -> list[int]:
    if isinstance(seeds, Integral):
        found = list(range(seeds))
    else:
        found = list(seeds) if isinstance(seeds, Iterable) else []
    whole = all(isinstance(seed, Integral) and seed >= 0 for seed in found)
    if not found or not whole or len(set(found)) < len(found):
        raise ValueError(
            f"seeds must be a positive count or a list of different whole numbers, not {seeds!r}."
        )
    return [int(seed) for seed in found]


class Method:
    """A solver or function as it takes part in a study.

    Parameters
    ----------
    method
        A solver's name, or any function `f(graph, *, seed, **options)`, from a notebook cell
        too. It returns a partition in any form, or a Front. The study times it and computes Q.
    label
        What the study's `method` column says; the name by default.
    grid
        Values for some options. Every combination runs.
    where
        Takes a Dataset and says whether to run on it.
    seeds
        Replaces the study's seeds.
    **options
        Numbers, text, None, lists of them and arrays, or a function that takes a Dataset and
        returns such a value.

    Notes
    -----
    Our solvers get `threads=1` unless you set it. A function gets a `Graph` whose nodes are
    numbered from 0, the options, and `seed` if it takes one. Its Q is computed at the option
    `resolution`, or else at 1; scores and times in a Partition that it returns are replaced. If it
    shares its name with another method of the study, its label becomes `module:name`.
    """

    def __init__(
        self,
        method: str | Callable[..., Any],
        *,
        label: str | None = None,
        grid: Mapping[str, Iterable[Any]] | None = None,
        where: Callable[[Dataset], bool] | None = None,
        seeds: int | Iterable[int] | None = None,
        **options: Any,
    ) -> None:
        if callable(method) and is_ours(method) and hasattr(method, "spec"):
            method = method.spec.name  # such as cd.solvers.leiden
        axes = {name: _axis(name, values) for name, values in (grid or {}).items()}
        for name in axes.keys() & options.keys():
            raise ValueError(f"{name} is both an option and in the grid; give it once.")
        if "seed" in options or "seed" in axes:
            raise TypeError("A study sets the seed; pass seeds=[...] instead.")
        names = [*options, *axes]
        if callable(method):
            _check_call(method, names)
            short, self._defaults = name_of(method), {}
            self._address = f"{getattr(method, 'func', method).__module__}:{short}"
        else:
            self._defaults = _solver_defaults(method, names)
            short = self._address = method
        self._target, self._named = method, label is not None
        self._name = self._address if short in SOLVERS else short  # no function passes for a solver
        self.label = short if label is None else label
        self._where = where
        self._seeds = None if seeds is None else seed_list(seeds)
        self._variants = [
            options | dict(zip(axes, values, strict=True))
            for values in itertools.product(*axes.values())
        ]

    def _with(self, **attributes: Any) -> "Method":
        changed = copy.copy(self)
        vars(changed).update(attributes)
        return changed

    def __repr__(self) -> str:
        return f"<Method {self.label}>"


def _axis(name: str, values: Iterable[Any]) -> list[Any]:
    found = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not found:
        raise ValueError(f"The grid needs a list of values for {name}, not {values!r}.")
    return found


def _solver_defaults(name: str, given: list[str]) -> dict[str, Any]:
    """Spelled out, so that a run is the same one whether or not a default is given."""
    spec = solver_spec(name)
    own = spec.checked_options({})
    for option in given:
        if option not in own and option not in _SHARED_DEFAULTS:
            known = ", ".join([*own, *_SHARED_DEFAULTS])
            raise TypeError(f"{name} has no option {option!r}. Its options: {known}.")
    return own | _SHARED_DEFAULTS


def _check_call(function: Callable[..., Any], given: list[str]) -> None:
    names = [*given, "seed"] if takes_seed(function) else given
    try:
        inspect.signature(function).bind(None, **dict.fromkeys(names))
    except TypeError as error:
        raise TypeError(
            f"Cannot call {name_of(function)}(graph, seed=..., **options): {error}."
        ) from None


def options_on(variant: Mapping[str, Any], dataset: Dataset) -> dict[str, Any]:
    """A variant's options for one instance, as values that can be keyed and sent to a worker."""
    options = {}
    for name, given in variant.items():
        value = given(dataset) if callable(given) else given
        if name == "initial" and value is not None:
            value = as_labels(value, dataset.graph.nodes)
        if name == "fixed" and isinstance(value, str):
            value = groups_of(value, dataset.graph.nodes, "are free")
        if name == "fixed" and hasattr(value, "items"):  # a method sees its nodes numbered
            position = {node: i for i, node in enumerate(dataset.graph.nodes)}
            value = [(position.get(node, repr(node)), group) for node, group in value.items()]
        options[name] = _portable(name, value)
    return options


def _portable(name: str, value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (int, float, str)):
        return value
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value
    if isinstance(value, (list, tuple)):
        items = [_portable(name, item) for item in value]
        return items if isinstance(value, list) else tuple(items)
    raise TypeError(
        f"The option {name} is a {type(value).__name__}; a study takes numbers, text, None, "
        "lists of them and NumPy arrays. Pass a dict's entries as options, with **."
    )
