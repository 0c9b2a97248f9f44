"""What the explorer has loaded and run, and the Python that repeats it."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from ... import datasets, io, metrics
from ...graph.convert import as_graph
from ...graph.core import Graph
from ...results.front import Front
from ...results.partition import Partition
from ...solvers.registry import detect, pareto, solver_spec
from ..methods import display_name
from ..network import MAX_DRAWN_NODES
from ..placement import layout


def call_text(function: str, *leading: str, **arguments: Any) -> str:
    """Return the source of a call, on one line if it is short."""
    parts = [*leading, *(f"{name}={value!r}" for name, value in arguments.items())]
    line = f"{function}({', '.join(parts)})"
    if len(line) <= 78:
        return line
    return f"{function}(\n" + "".join(f"    {part},\n" for part in parts) + ")"


@dataclass(frozen=True, eq=False)
class Source:
    """A loaded network, and the expression that loads it again."""

    name: str
    graph: Graph
    code: str
    truth: np.ndarray | None = None
    # The path in an export at which `code` looks for an uploaded file, and its content.
    upload: tuple[str, bytes] | None = None


def from_dataset(name: str) -> Source:
    data = datasets.load(name)
    return Source(name, data.graph, f"cd.datasets.load({name!r}).graph", data.truth)


def _read(file: Any, arguments: dict[str, Any]) -> Graph:
    # The panel shows the graph's notes, which say the same.
    with warnings.catch_warnings(action="ignore", category=io.ReadWarning):
        return io.read_graph(file, **arguments)


def from_file(path: Path, arguments: dict[str, Any]) -> Source:
    code = call_text("cd.read_graph", repr(str(path.resolve())), **arguments)
    return Source(path.name, _read(path, arguments), code)


def from_upload(name: str, content: bytes, arguments: dict[str, Any]) -> Source:
    file = BytesIO(content)
    # The browser names the file; only the last part of that name may reach a path.
    file.name = Path(name.replace("\\", "/")).name.lstrip(".") or "upload"
    kept = f"input/{file.name}"
    code = call_text("cd.read_graph", repr(kept), **arguments)
    return Source(file.name, _read(file, arguments), code, upload=(kept, content))


def from_object(graph: Any) -> Source:
    truth = graph.truth if isinstance(graph, datasets.Dataset) else None
    code = "cd.as_graph(your_graph)  # the one that explore() was given"
    return Source("your graph", as_graph(graph), code, truth)


@dataclass(frozen=True, eq=False)
class Finished:
    """One run of a solver on a source."""

    number: int
    source: Source
    conversion: dict[str, Any]
    graph: Graph
    result: Partition | Front

    @property
    def title(self) -> str:
        return f"Run {self.number}: {display_name(self.result.method)}"

    def partition(self, point: int | None = None) -> Partition:
        """The result; of a front, that point, or the one with the best modularity."""
        if isinstance(self.result, Partition):
            return self.result
        return self.result.best("modularity") if point is None else self.result[point]

    @cached_property
    def positions(self) -> np.ndarray | None:
        """One layout for the whole run, so that nodes stay put along a front."""
        small = self.graph.n_nodes <= MAX_DRAWN_NODES
        return layout(self.graph, self.partition()) if small else None

    def scores(self, point: int | None = None) -> dict[str, str]:
        found = self.partition(point)
        scores = {
            "modularity": f"{found.modularity:.6f}",
            "communities": f"{found.n_communities:,}",
            "disconnected": f"{metrics.disconnected_communities(self.graph, found):,}",
        }
        for name in ("coverage", "conductance"):  # neither is defined for negative weights
            measure = getattr(metrics, name)
            scores[name] = "–" if self.graph.signed else f"{measure(self.graph, found):.4f}"
        if self.source.truth is not None:
            scores["NMI with truth"] = f"{metrics.nmi(found.labels, self.source.truth):.4f}"
        return scores | {"seconds": f"{found.seconds:.3g}", "ended by": found.stop_reason}

    def script(self, point: int | None = None) -> str:
        """Return Python that repeats the run."""
        result = self.result
        lines = ["import cdlib_local as cd", "", f"graph = {self.source.code}"]
        if self.conversion:
            lines.append(f"graph = {call_text('cd.as_graph', 'graph', **self.conversion)}")
        defaults = {name: o.default for name, o in solver_spec(result.method).options.items()}
        defaults |= {"resolution": 1.0, "time_limit": None}
        arguments: dict[str, Any] = {"seed": result.seed}
        arguments |= {k: v for k, v in result.params.items() if v != defaults.get(k)}
        if result.stop_reason == "stopped":
            arguments["time_limit"] = float(f"{result.seconds:.3g}")
        timed = result.stop_reason in ("stopped", "time_limit")
        if timed:
            lines.append("# The clock ended this run, so a repeat may end at another result.")
        if isinstance(result, Front):
            pick = f"front[{point}]"
            if timed or point is None:
                pick = f"front.best('communities', {self.partition(point).n_communities})"
            run = call_text("cd.pareto", "graph", repr(result.method), **arguments)
            lines += [f"front = {run}", f"partition = {pick}"]
        else:
            run = call_text("cd.detect", "graph", repr(result.method), **arguments)
            lines.append(f"partition = {run}")
        return "\n".join(
            [*lines, "print(partition)", "cd.viz.plot_partition(graph, partition)", ""]
        )


def run_solver(
    number: int, source: Source, conversion: dict[str, Any], method: str, **arguments: Any
) -> Finished:
    graph = as_graph(source.graph, **conversion) if conversion else source.graph
    solve: Any = pareto if solver_spec(method).front else detect
    return Finished(number, source, conversion, graph, solve(graph, method, **arguments))
