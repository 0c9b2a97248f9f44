"""One run of a study: what is asked, how it is done, and what comes back."""

import hashlib
import io
import json
import zlib
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ... import solvers
from ..._processes import Subject
from ...graph.core import Graph
from ...kernels.jit import clock, compiling_for
from ...results.front import Front
from ...results.partition import Partition, Step
from ...solvers._run import evidence_for_summary, network_of
from ...solvers._spec import solvers_called
from ...solvers.registry import SOLVERS
from ..provenance import environment, now
from .code import Code, is_ours, name_of, solver_digest, takes_seed
from .judging import judged

_RUN_FACTS = ("method", "params", "seed", "seconds", "stop_reason")
_FRONT_ARRAYS = ("labels", "objectives", "modularity")


def graph_subject(graph: Graph) -> Subject:
    """A graph without its node ids, which neither methods nor the store's keys depend on."""
    parts = graph.n_nodes, graph.sources, graph.targets, graph.weights, graph.directed
    return Subject(graph._digest, _numbered_graph, (*parts, (), graph.signed, graph.sides))


def _numbered_graph(n_nodes: int, *edges: Any) -> Graph:
    return Graph(tuple(range(n_nodes)), *edges)


class Task(NamedTuple):
    graph: Subject
    code: Code
    address: str  # a solver's name, or "module:function"
    options: dict[str, Any]
    seed: int
    question: str  # a hash of what is asked, whatever code answers

    @property
    def key(self) -> str:
        return f"{self.question}-{self.code.digest}"

    def without_edges(self) -> "Task":
        """For a worker, which gets each graph once."""
        return self._replace(graph=self.graph._replace(parts=()))

    def key_with(self, outcome: "Outcome") -> str:
        """Where an outcome is stored: also under the code of the solvers that it called."""
        called = outcome.provenance["solvers"]
        return f"{self.key}-{key_of(called)}" if called else self.key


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


def as_stored(value: Any) -> Any:
    """A value as the store will return it, so that a resumed study equals a fresh one."""
    return json.loads(json.dumps(value, default=plain))


def key_of(*parts: Any) -> str:
    text = json.dumps(parts, sort_keys=True, default=plain)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def is_current(outcome: Outcome, task: Task) -> bool:
    """Whether the task's code made the outcome, with the solvers as they are now."""
    source = outcome.provenance
    return source["code"] == task.code.digest and all(
        name in SOLVERS and solver_digest(name) == digest
        for name, digest in source["solvers"].items()
    )


def stale(reason: object) -> Outcome:
    return Outcome(
        "error",
        f"{reason}. After editing a file, reload it or restart Python; on a cluster, install the "
        "same packages on every machine",
    )


def provenance_of(task: Task, called: Iterable[str]) -> dict[str, Any]:
    solvers = {name: solver_digest(name) for name in sorted(called) if name in SOLVERS}
    source = {"code": task.code.digest, "solvers": solvers, "graph": task.graph.key}
    return {"finished": now()} | source | environment()


def execute(
    task: Task, graph: Graph, guard: Callable[[], AbstractContextManager] = nullcontext
) -> Outcome:
    """Do a run inside `guard()`. Whatever goes wrong becomes the outcome."""
    target, options = task.code.target, {name: copy(v) for name, v in task.options.items()}
    try:
        with compiling_for(task.code.name):
            network_of(graph)  # or the first method on each graph would pay for all
        function = getattr(solvers, target) if task.code.is_solver else target
        seed = {"seed": task.seed} if takes_seed(function) else {}
        with solvers_called() as called, guard():
            started = clock()
            result = function(graph, **seed, **options)
            seconds = clock() - started
        # Ours time themselves, and leave out a peer's conversions.
        if not (is_ours(function) and isinstance(result, Partition | Front)):
            result = judged(result, graph, name_of(function), task.options, task.seed, seconds)
        facts, payload = _pack(result)
    except ModuleNotFoundError as error:
        return Outcome("not run", f"{error.name} is not installed" if error.name else str(error))
    except (Exception, SystemExit) as error:
        return Outcome("error", f"{type(error).__name__}: {error}")
    provenance = provenance_of(task, () if task.code.is_solver else called)
    return Outcome("ok", None, facts, provenance, payload)


def _pack(result: Partition | Front) -> tuple[dict[str, Any], bytes]:
    if isinstance(result, Partition):
        kind, best = "partition", result
        payload = result.labels.astype("<u4").tobytes()
    else:
        kind, best = "front", result.best("modularity")
        buffer = io.BytesIO()
        for name in _FRONT_ARRAYS:
            np.save(buffer, getattr(result, name), allow_pickle=False)
        payload = buffer.getvalue()
    facts = {name: getattr(result, name) for name in (*_RUN_FACTS, "history")}
    facts |= {"kind": kind, "modularity": best.modularity, "n_communities": best.n_communities}
    if isinstance(result, Partition):
        facts |= {"scores": result.scores, "notes": result.notes}
    return as_stored(facts), zlib.compress(payload, 1)


def history_of(outcome: Outcome) -> tuple[Step, ...]:
    return tuple(Step(*step) for step in outcome.facts.get("history", ()))


class StoredResult:
    """The `result` of a study's row. It stays compressed until it is loaded."""

    def __init__(self, outcome: Outcome, graph: Graph | None) -> None:
        self._outcome, self._graph = outcome, graph

    @property
    def provenance(self) -> dict[str, Any]:
        """When the run ended, digests of its code and graph, versions and hardware."""
        return self._outcome.provenance

    def load(self) -> Any:
        """The Partition or Front, under the graph's own node ids."""
        facts, payload = self._outcome.facts, zlib.decompress(self._outcome.payload)
        run = {name: copy(facts[name]) for name in _RUN_FACTS}
        kind: Any
        if facts["kind"] == "front":
            buffer = io.BytesIO(payload)
            kind, arrays = Front, {name: np.load(buffer) for name in _FRONT_ARRAYS}
        else:
            labels = np.frombuffer(payload, "<u4").astype(np.int64)
            kind, arrays = Partition, {"labels": labels, "modularity": facts["modularity"]}
            run |= {"scores": dict(facts.get("scores", {})), "notes": tuple(facts.get("notes", ()))}
        n_nodes = arrays["labels"].shape[-1]
        nodes = tuple(range(n_nodes)) if self._graph is None else self._graph.nodes
        result = kind(nodes=nodes, history=history_of(self._outcome), **arrays, **run)
        if kind is Partition and self._graph is not None:
            result._weighed_by(partial(evidence_for_summary, self._graph))
        return result

    def __repr__(self) -> str:
        return f"<{self._outcome.facts['kind']}>"
