"""The decorator that turns a search into a public solver, with the arguments that all share."""

import inspect
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import as_labels
from ..kernels.jit import compiling_for
from ..results.partition import Partition
from ._options import Count, NonNegative, Option, Positive, Whole, option, options_of
from ._run import Progress, Run

_SEED = option("seed", Whole | None)
_RESOLUTION = option("resolution", NonNegative)
_TIME_LIMIT = option("time_limit", Positive | None)
_THREADS = option("threads", Count | None)
GENERAL_OPTIONS = ("objective", "n_communities", "max_size", "min_size", "fixed")

_SHARED_DOC = """

Other Parameters
----------------
graph, seed, resolution, time_limit, threads, initial, progress
    As in `detect`."""


_listeners: tuple[set[str], ...] = ()


@contextmanager
def solvers_called() -> Iterator[set[str]]:
    """Collect the names of the solvers that start meanwhile, in any thread."""
    global _listeners
    names: set[str] = set()
    _listeners += (names,)
    try:
        yield names
    finally:
        _listeners = tuple(other for other in _listeners if other is not names)


@dataclass(frozen=True)
class SolverSpec:
    """What a solver takes and promises. It refuses whatever is marked False."""

    name: str
    title: str = field(compare=False)  # for people: no run depends on it
    options: dict[str, Option]
    weighted: bool = True
    directed: bool = True
    resolution: bool = True
    initial: bool = False
    connected: bool = False  # every community that it returns is connected
    general: bool = False  # it takes signed and bipartite graphs, and sees to `initial` itself
    signed: bool = True  # a general solver may still refuse signs
    front: bool = False  # it returns a Front
    inline: bool = False  # foreign code, which has no best so far and so takes no time limit

    def checked_options(self, given: dict[str, Any]) -> dict[str, Any]:
        """Every option, with its default unless given."""
        for name in given:
            if name not in self.options:
                known = ", ".join(self.options) or "none"
                hint = " 'leiden' and 'memetic' have it." * (name in GENERAL_OPTIONS)
                if name in ("signed", "bipartite", "directed", "weight"):
                    hint = f" Make the graph with as_graph(graph, {name}=...) first."
                raise TypeError(f"{self.name} has no option {name!r}.{hint} Its options: {known}.")
        return {
            name: entry.checked(given[name]) if name in given else entry.default
            for name, entry in self.options.items()
        }

    def _refuse_unsupported(
        self, graph: Graph, resolution: float, time_limit: float | None, initial: Any
    ) -> None:
        other = "" if self.front else ", or use a method that can, such as 'leiden'"
        if graph.signed and graph.directed:
            problem, other = (
                "use signs and directions at once. Convert with as_graph(graph, directed=False)",
                "",
            )
        elif graph.signed and not (self.general and self.signed):
            problem = (
                "use a signed graph. Keep its positive edges with as_graph(graph, signed=False)"
            )
        elif graph.bipartite and not self.general:
            problem = "tell two kinds of node apart. Convert with as_graph(graph, bipartite=False)"
        elif graph.directed and not self.directed:
            problem = "use edge directions. Convert with as_graph(graph, directed=False)"
        elif graph.weighted and not self.weighted:
            problem = "use weights. Drop them with as_graph(graph, weight=None)"
        elif resolution != 1 and not self.resolution:
            problem = "take a resolution. Leave it at 1"
        elif time_limit is not None and self.inline:
            problem = "keep a time_limit. Leave it out"
        elif initial is not None and not self.initial:
            problem = "start from an initial partition. Leave initial out"
        else:
            return
        raise ValueError(f"{self.name} cannot {problem}{other}.")


def solver(title: str, **abilities: bool) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a public solver of `search(run, *, option=default, ...)`.

    The options' annotations (see `_options`) are checked on every call. A search hands its
    partitions to `run.offer` and returns nothing; one marked `front` returns its Front.
    `abilities` are the flags of `SolverSpec`.
    """

    def publish(search: Callable[..., Any]) -> Callable[..., Any]:
        spec = SolverSpec(search.__name__, title, options_of(search), **abilities)

        def solve(
            graph: Any,
            *,
            seed: int | None = 0,
            resolution: float = 1.0,
            time_limit: float | None = None,
            threads: int | None = None,
            initial: Any = None,
            progress: Progress | None = None,
            **options: Any,
        ) -> Any:
            options = spec.checked_options(options)
            resolution = _RESOLUTION.checked(resolution)
            time_limit = _TIME_LIMIT.checked(time_limit)
            if progress is not None and not callable(progress):
                raise TypeError("progress must be a function of (seconds, modularity), or None.")
            graph = as_graph(graph)
            spec._refuse_unsupported(graph, resolution, time_limit, initial)
            run = Run(
                graph,
                method=spec.name,
                options=options,
                seed=secrets.randbits(32) if seed is None else _SEED.checked(seed),
                resolution=resolution,
                time_limit=time_limit,
                threads=_THREADS.checked(threads),
            )
            start = None if initial is None else as_labels(initial, graph.nodes)

            def work() -> Any:
                if spec.front:
                    return search(run, **options)
                if spec.general:
                    run.initial = None if start is None else start.astype(np.uint32)
                    search(run, **options)
                elif run.net.total > 0:
                    if start is not None:
                        run.start_from(start, split=spec.connected)
                    search(run, **options)
                return run.partition()

            for names in _listeners:
                names.add(spec.name)
            with compiling_for(spec.name):
                return run.supervise(work, progress, inline=spec.inline)

        graph, *shared, _ = inspect.signature(solve).parameters.values()
        _, *own = inspect.signature(search).parameters.values()
        result = "Front" if spec.front else Partition
        signature = inspect.Signature([graph, *own, *shared], return_annotation=result)
        solve.__dict__.update(spec=spec, __signature__=signature)
        solve.__annotations__ = {p.name: p.annotation for p in signature.parameters.values()}
        solve.__annotations__["return"] = result
        solve.__name__ = solve.__qualname__ = spec.name
        solve.__module__ = search.__module__
        solve.__doc__ = (inspect.getdoc(search) or "") + _SHARED_DOC
        return solve

    return publish
