"""The explorer's panel, which connects its controls to runs and pictures."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

import ipywidgets as w

from ... import _html
from ...results.front import Front
from ...solvers.registry import solver_spec
from ..export import write_figure
from . import output, session
from .controls import NetworkControls, SolverControls, row
from .session import Finished, Source

_SCREEN_DPI = 150


def explore(
    graph: Any = None, method: str = "memetic", *, out: str | PathLike[str] = "results/explorer"
) -> w.Widget:
    """Return a panel in which to load a network, run solvers, compare and export.

    Parameters
    ----------
    graph
        The network to start with: the path of a file, a Dataset, or whatever `as_graph` takes.
        By default the karate club.
    method
        The solver to start with.
    out
        Each export makes a new folder in here.
    """
    return Explorer(graph, method, Path(out).expanduser())


class Explorer(w.HBox):
    """Loading and solving happen in a thread, so that the kernel is free to hear Stop."""

    def __init__(self, graph: Any, method: str, out: Path) -> None:
        self._out = out
        self._source: Source | None = None
        self._runs: list[Finished] = []
        self._stop = threading.Event()
        self._worker: threading.Thread | None = None
        self._drawing = threading.RLock()
        self._quiet = False

        self._network, self._solver = NetworkControls(self._load), SolverControls(method)
        self._run = w.Button(description="Run", icon="play", button_style="primary")
        self._halt = w.Button(description="Stop", icon="stop", disabled=True)
        self._bar = w.FloatProgress(max=1, layout={"width": "auto", "visibility": "hidden"})
        self._status, self._error, self._about = w.HTML(), w.HTML(), w.HTML()
        self._shown, self._other = w.Dropdown(description="Show"), w.Dropdown(description="beside")
        self._view = w.Dropdown(description="as", options=output.VIEWS)
        choices = (self._shown, self._other, self._view)
        for choice, share in zip(choices, (3, 3, 2), strict=True):
            choice.style.description_width = "initial"
            choice.layout = {"width": "0", "flex": str(share), "margin": "2px 10px 2px 2px"}
        self._point = row(w.IntSlider, "Along the front")
        self._picture = w.Image(format="png", layout={"width": "100%", "max_width": "980px"})
        self._scores, self._members, self._script, self._links = (w.HTML() for _ in range(4))
        self._save = w.Button(description="Export", icon="download", layout={"flex": "none"})
        details = w.Accordion([self._members, self._script], titles=("Communities", "Python"))
        saving = w.HBox([self._save, self._links])
        self._results = w.VBox(
            [w.HBox(choices), self._point, self._picture, self._scores, saving, details]
        )
        buttons = w.HBox([self._run, self._halt])
        side = [self._network, self._solver, buttons, self._bar, self._status]
        main = [self._error, self._about, self._results]
        super().__init__(
            [
                w.VBox(side, layout={"flex": "0 0 300px", "margin": "0 16px 0 0"}),
                w.VBox(main, layout={"flex": "1", "min_width": "0"}),
            ]
        )
        self._results.layout.display = "none"
        self._run.on_click(self._start)
        self._halt.on_click(lambda _: self._stop.set())
        self._save.on_click(self._export)
        for control in (self._shown, self._other, self._view, self._point):
            control.observe(self._on_choice, "value")

        if graph is None:
            self._network.dataset.value = "karate"
        elif isinstance(graph, str | PathLike):
            self._network.path.value = str(graph)
        else:
            self._load(lambda: session.from_object(graph))
        self._wait()

    def __repr__(self) -> str:
        return "<The explorer: run this cell in JupyterLab to use it>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return super()._repr_mimebundle_(**options) | {"text/plain": repr(self)}

    def _wait(self) -> None:
        if self._worker is not None:
            self._worker.join()

    @contextmanager
    def _errors_in_words(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            style = "border-left:4px solid #D55E00;background:#D55E0022;padding:6px;line-height:1.4"
            message = _html.text(str(error) or type(error).__name__)
            self._error.value = f'<div role="alert" style="{style}">{message}</div>'
            self._status.value = ""

    def _in_background(self, status: str, job: Callable[[], None]) -> None:
        previous = self._worker

        def work() -> None:
            if previous is not None:
                previous.join()
            self._run.disabled = True
            self._error.value, self._status.value = "", _html.text(status)
            with self._errors_in_words():
                job()
            self._halt.disabled, self._bar.layout.visibility = True, "hidden"
            self._run.disabled = self._source is None

        self._worker = threading.Thread(target=work, name="explorer", daemon=True)
        self._worker.start()

    def _load(self, make: Callable[[], Source]) -> None:
        def job() -> None:
            # After a file that cannot be read, Run must not go on with the network before it.
            self._source, self._about.value = None, ""
            source = self._source = make()
            self._solver.offer_conversions(source)
            self._describe(source, folded=False)
            self._results.layout.display = "none"
            self._status.value = _html.text(f"Loaded {source.name}. Press Run.")

        self._stop.set()
        self._in_background("Loading…", job)

    def _describe(self, source: Source, *, folded: bool) -> None:
        graph = source.graph
        title = _html.text(f"{source.name}: {graph.n_nodes:,} nodes, {graph.n_edges:,} edges")
        tag = "<details>" if folded else "<details open>"
        self._about.value = f"{tag}<summary>{title}</summary>{graph._repr_html_()}</details>"

    def _start(self, _button: Any = None) -> None:
        source, method = self._source, self._solver.method.value
        if source is None or self._run.disabled:
            return
        conversion, arguments = self._solver.conversion(), self._solver.arguments()
        limit = arguments.get("time_limit")

        def progress(seconds: float, modularity: float) -> bool:
            best = "" if math.isnan(modularity) else f", best Q {modularity:.6f}"
            doing = "Stopping" if self._stop.is_set() else "Running"
            self._status.value = _html.text(f"{doing}: {seconds:.1f} s{best}")
            self._bar.value = seconds / limit if limit else seconds / (seconds + 5)
            return self._stop.is_set()

        def job() -> None:
            self._halt.disabled = solver_spec(method).inline
            self._bar.value, self._bar.layout.visibility = 0, "visible"
            number = len(self._runs) + 1
            run = session.run_solver(
                number, source, conversion, method, progress=progress, **arguments
            )
            self._runs.append(run)
            self._halt.disabled, self._status.value = True, "Drawing…"
            self._show(run)
            self._status.value = _html.text(f"Run {number} ended: {run.result.stop_reason}.")

        self._run.disabled = True
        self._stop.clear()
        self._in_background("Running… (a solver's first run compiles it)", job)

    def _show(self, run: Finished) -> None:
        """Set the controls of the results for `run`, and draw it once."""
        with self._drawing:
            self._quiet, other = True, self._other.value
            self._shown.options = [(f"{r.title}, {r.source.name}", r) for r in self._runs]
            self._shown.value = run
            others: dict[str, Any] = {"nothing": ""}
            if run.source.truth is not None:
                others["the truth"] = output.TRUTH
            nodes = run.graph.nodes
            others |= {r.title: r for r in self._runs if r is not run and r.graph.nodes == nodes}
            self._other.options = list(others.items())
            choices = list(others.values())
            self._other.index = choices.index(other) if other in choices else 0
            self._point.layout.display = None if isinstance(run.result, Front) else "none"
            if isinstance(run.result, Front):
                self._point.max = len(run.result) - 1
                self._point.value = run.result.best_index("modularity")
            self._quiet = False
            self._describe(run.source, folded=True)
            self._redraw()

    def _on_choice(self, change: Any) -> None:
        if self._quiet:
            return
        if change.owner is self._shown:
            self._show(change.new)
        else:
            self._redraw()

    def _selection(self) -> tuple[Finished, int | None, Any]:
        run = self._shown.value
        point = self._point.value if isinstance(run.result, Front) else None
        return run, point, self._other.value or None

    def _redraw(self) -> None:
        with self._drawing, self._errors_in_words():
            run, point, other = self._selection()
            picture = BytesIO()
            write_figure(
                output.draw(run, point, other, self._view.value), picture, "png", _SCREEN_DPI
            )
            self._picture.value = picture.getvalue()
            self._scores.value = output.scores_table(run, point, other)
            self._members.value = run.partition(point)._repr_html_()
            script = _html.text(run.script(point))
            self._script.value = f'<pre style="line-height:1.4">{script}</pre>'
            self._links.value, self._results.layout.display = "", None

    def _export(self, _button: Any = None) -> None:
        with self._drawing, self._errors_in_words():
            self._error.value = ""
            run, point, other = self._selection()
            fig = output.draw(run, point, other, self._view.value)
            self._links.value = output.download_links(output.export(run, point, fig, self._out))
