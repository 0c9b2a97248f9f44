"""What the explorer has loaded and run, and the Python that repeats it."""

import warnings
from dataclasses import dataclass, field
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
from ..network.placement import layout

# Above this, the explorer draws a disc for each community and offers no view of the nodes.
MAX_VIEWED_NODES = 50_000
_ENDINGS = {
    "converged": "It could improve no further.",
    "iterations": "It did all the rounds that it was allowed.",
    "patience": "It had stopped improving.",
    "time_limit": "Its time was up.",
    "stopped": "You stopped it; this is its best so far.",
}


def _rounded(seconds: float) -> str:
    return np.format_float_positional(seconds, 2, fractional=False, trim="-")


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
    layouts: dict[str, np.ndarray] = field(default_factory=dict)


def from_dataset(name: str) -> Source:
    data = datasets.load(name, as_published=True)
    code = f"cd.datasets.load({name!r}, as_published=True).graph"
    return Source(name, data.graph, code, data.truth)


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
    name = graph.name if isinstance(graph, datasets.Dataset) else "your graph"
    return Source(name, as_graph(graph), code, truth)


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

    @property
    def positions(self) -> np.ndarray | None:
        """One layout for all runs on a graph, so that its nodes stay put."""
        if self.graph.n_nodes > MAX_VIEWED_NODES:
            return None
        if (key := repr(self.conversion)) not in self.source.layouts:
            self.source.layouts[key] = layout(self.graph)
        return self.source.layouts[key]

    def outcome(self, point: int | None = None) -> str:
        """What the run found and why it ended, in plain words."""
        found = self.partition(point)
        sizes = np.bincount(found.labels)
        several, alone = int((sizes > 1).sum()), int((sizes == 1).sum())
        count = f"{several:,} communit{'y' if several == 1 else 'ies'}"
        count += f" and {alone:,} single node{'s' * (alone > 1)}" * bool(alone)
        return f"Found {count} in {_rounded(found.seconds)} s. {_ENDINGS[found.stop_reason]}"

    def settings(self) -> dict[str, Any]:
        chosen = {"network": self.source.name, "method": self.result.method}
        chosen |= {"directions": "ignored" if "directed" in self.conversion else "as loaded"}
        chosen |= {"weights": "ignored" if "weight" in self.conversion else "as loaded"}
        return {**chosen, "seed": self.result.seed, **self.result.params}

    def scores(self, graph: Graph, point: int | None = None) -> dict[str, str]:
        """Scores on `graph` and at resolution 1, so that any two runs compare."""
        found = self.partition(point)
        scores = {
            "Communities": f"{found.n_communities:,}",
            "Modularity Q at resolution 1": f"{metrics.modularity(graph, found):.6f}",
            "Communities in pieces": f"{metrics.disconnected_communities(graph, found):,}",
        }
        if not graph.signed:  # which has no evidence, and no share of weight
            scores["Evidence (bits)"] = f"{metrics.evidence(graph, found):,.1f}"
            scores["Weight inside communities"] = f"{metrics.coverage(graph, found):.1%}"
        if self.source.truth is not None:
            scores["NMI with the known groups"] = f"{metrics.nmi(found, self.source.truth):.4f}"
        return scores | {"Seconds": _rounded(found.seconds)}

    def script(self, point: int | None = None) -> str:
        """Return Python that repeats the run, and writes the files of an export."""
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
        lines += [
            "",
            'cd.viz.save_figure(cd.viz.plot_partition(graph, partition), "figure")',
            'cd.io.write_partition(partition, "partition.csv")',
            'cd.io.write_partition(partition, "network.gexf", graph)',
            "description = cd.describe(graph, partition)",
            'for name in ("communities.csv", "communities.xlsx", "communities.tex"):',
            "    description.save(name)",
        ]
        if self.graph.n_nodes <= MAX_VIEWED_NODES:
            lines.append('cd.viz.save_html(graph, partition, "view.html")')
        return "\n".join([*lines, ""])


def run_solver(
    number: int, source: Source, conversion: dict[str, Any], method: str, **arguments: Any
) -> Finished:
    graph = as_graph(source.graph, **conversion) if conversion else source.graph
    solve: Any = pareto if solver_spec(method).front else detect
    return Finished(number, source, conversion, graph, solve(graph, method, **arguments))
