"""One run of a study: what is asked, how it is done, and what comes back."""

import hashlib
import inspect
import io
import json
import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._sources import source_digest
from ...graph.core import Graph
from ...results.front import Front
from ...results.partition import Partition, Step
from ...solvers.registry import SOLVERS, detect, pareto, solver_spec
from .provenance import environment, now

_RUN_FACTS = ("method", "params", "seed", "seconds", "stop_reason")
_FRONT_ARRAYS = ("labels", "objectives", "modularity")


class Edges(NamedTuple):
    """A graph without its node ids, which neither methods nor the store's keys depend on."""

    n_nodes: int
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None
    directed: bool

    @classmethod
    def of(cls, graph: Graph) -> "Edges":
        return cls(graph.n_nodes, graph.sources, graph.targets, graph.weights, graph.directed)

    def to_graph(self) -> Graph:
        return Graph(tuple(range(self.n_nodes)), *self[1:])


class Task(NamedTuple):
    key: str
    graph_digest: str
    target: str  # a solver's name, or "module:function"
    code: str
    options: dict[str, Any]
    seed: int


@dataclass(frozen=True)
class Outcome:
    status: str
    error: str | None = None
    facts: dict[str, Any] = field(default_factory=dict)
    provenance: dict[str, Any] = field(default_factory=dict)
    payload: bytes = b""


def plain(value: Any) -> Any:
    """JSON's `default`: NumPy scalars become numbers, and an array becomes its description."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        digest = hashlib.sha256(np.ascontiguousarray(value).tobytes()).hexdigest()
        return f"array {value.dtype.str} {value.shape} {digest}"
    return repr(value)


def new_task(graph_digest: str, target: str, options: dict[str, Any], seed: int) -> Task:
    code = code_digest(target, options.get("solver"))
    text = json.dumps([graph_digest, target, code, options, seed], sort_keys=True, default=plain)
    key = hashlib.sha256(text.encode()).hexdigest()[:32]
    return Task(key, graph_digest, target, code, options, seed)


def find_function(target: str) -> Callable[..., Any]:
    module, _, name = target.partition(":")
    return getattr(import_module(module), name)


def code_digest(target: str, inner: Any = None) -> str:
    """The digest of a method's code, and of the solver that its option `solver` names."""
    if isinstance(inner, str) and inner in SOLVERS:
        return f"{_code_digest(target)}+{_code_digest(inner)}"
    return _code_digest(target)


@cache
def _code_digest(target: str) -> str:
    if target in SOLVERS:
        return solver_spec(target).digest
    return source_digest(Path(inspect.getfile(inspect.unwrap(find_function(target)))).resolve())


def execute(
    task: Task, graph: Graph, guard: Callable[[], AbstractContextManager] = nullcontext
) -> Outcome:
    """Do a run inside `guard()`. Whatever goes wrong becomes the outcome."""
    try:
        if code_digest(task.target, task.options.get("solver")) != task.code:
            raise RuntimeError(
                "the worker has other code for this method than the study; restart Python after "
                "an edit, and install the same release on every machine"
            )
        call = _prepare(task, graph)
        with guard():
            result = call()
        facts, payload = _pack(result, graph)
    except ModuleNotFoundError as error:
        return Outcome("not run", f"{error.name} is not installed" if error.name else str(error))
    except (Exception, SystemExit) as error:
        return Outcome("error", f"{type(error).__name__}: {error}")
    provenance = {"finished": now(), "code": task.code, "graph": task.graph_digest}
    return Outcome("ok", None, facts, provenance | environment(), payload)


def _prepare(task: Task, graph: Graph) -> Callable[[], Any]:
    options = {name: copy(value) for name, value in task.options.items()}
    if task.target in SOLVERS or "solver" in options:
        from ...solvers._run import network_of

        network_of(graph)  # or the first method on each graph would pay for all
    if task.target in SOLVERS:
        run = pareto if solver_spec(task.target).front else detect
        return lambda: run(graph, task.target, seed=task.seed, **options)
    function = find_function(task.target)
    return lambda: function(graph, seed=task.seed, **options)


def _pack(result: Any, graph: Graph) -> tuple[dict[str, Any], bytes]:
    if isinstance(result, Partition):
        kind, best = "partition", result
        payload = result.labels.astype("<u4").tobytes()
    elif isinstance(result, Front):
        kind, best = "front", result.best("modularity")
        buffer = io.BytesIO()
        for name in _FRONT_ARRAYS:
            np.save(buffer, getattr(result, name), allow_pickle=False)
        payload = buffer.getvalue()
    else:
        raise TypeError(f"a method must return a Partition or a Front, not {type(result).__name__}")
    if tuple(best.nodes) != graph.nodes or len(best.labels) != graph.n_nodes:
        raise ValueError("the method's result does not have the graph's nodes, in order")
    facts = {name: getattr(result, name) for name in (*_RUN_FACTS, "history")}
    facts |= {"kind": kind, "modularity": best.modularity, "n_communities": best.n_communities}
    # As the store will return them, so that a resumed study equals a fresh one.
    return json.loads(json.dumps(facts, default=plain)), zlib.compress(payload, 1)


def history_of(outcome: Outcome) -> tuple[Step, ...]:
    return tuple(Step(*step) for step in outcome.facts.get("history", ()))


class StoredResult:
    """The `result` of a study's row. It stays compressed until it is loaded."""

    def __init__(self, outcome: Outcome, graph: Graph) -> None:
        self._outcome, self._graph = outcome, graph

    @property
    def provenance(self) -> dict[str, Any]:
        """When the run ended, digests of its code and graph, versions and hardware."""
        return self._outcome.provenance

    def load(self) -> Any:
        """The Partition or Front, under the graph's own node ids."""
        facts, payload = self._outcome.facts, zlib.decompress(self._outcome.payload)
        run = {name: copy(facts[name]) for name in _RUN_FACTS}
        run |= {"nodes": self._graph.nodes, "history": history_of(self._outcome)}
        if facts["kind"] == "front":
            buffer = io.BytesIO(payload)
            return Front(**{name: np.load(buffer) for name in _FRONT_ARRAYS}, **run)
        labels = np.frombuffer(payload, "<u4").astype(np.int64)
        return Partition(labels=labels, modularity=facts["modularity"], **run)

    def __repr__(self) -> str:
        return f"<{self._outcome.facts['kind']}>"
