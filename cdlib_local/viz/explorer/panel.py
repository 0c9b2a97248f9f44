"""The explorer's panel, which connects its controls to runs and pictures."""

import math
import threading
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import ipywidgets as w

from ... import _html
from ...analysis.describe import describe
from ...results.front import Front
from ...solvers.registry import solver_spec
from ..export import screen_png
from ..interactive.scene import Scene
from ..interactive.widget import View
from . import output, session
from .controls import NetworkControls, SolverControls, button, choice, row
from .session import Finished, Source

_TABS = ("Network", "Communities", "Compare", "Details", "Export")
_VIEW_PIXELS = 400


def explore(
    graph: Any = None, method: str = "memetic", *, out: str | PathLike[str] = "results/explorer"
) -> w.Widget:
    """Return a panel in which to load a network, see its communities, compare runs and export.

    Parameters
    ----------
    graph
        The network to start with: the path of a file, a Dataset, or whatever `as_graph` takes.
        By default the characters of Les Misérables.
    method
        The solver of the first run.
    out
        Each export makes a new folder in here.
    """
    return Explorer(graph, method, Path(out).expanduser())


class Explorer(w.VBox):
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
        self._run = button("Run", "play", button_style="primary")
        self._halt = button("Stop", "stop", disabled=True)
        self._bar = w.FloatProgress(max=1, layout={"width": "auto", "display": "none"})
        self._status = w.HTML(layout={"flex": "3", "min_width": "0"})
        self._error, self._about, self._warning = w.HTML(), w.HTML(), w.HTML()
        self._shown, self._other = choice("Show", 2), choice("Compare with", 1)
        self._point = row(w.IntSlider, "Fine to coarse", readout=False, continuous_update=False)
        self._point.layout.width = "80%"
        self._view = View(_height=_VIEW_PIXELS)
        self._discs, self._pair, self._details = (
            w.Image(
                format="png", layout={"width": "100%", "margin": "0", "max_width": f"{pixels}px"}
            )
            for pixels in (480, 980, 980)
        )
        self._scores, self._members, self._script, self._links = (w.HTML() for _ in range(4))
        self._save = button("Export", "download")
        pages = [
            [self._warning, self._view, self._discs],
            [self._members],
            [w.HBox([self._other]), self._pair, self._scores],
            [self._details, self._about],
            [w.HBox([self._save, self._links]), self._script],
        ]
        tabs = w.Tab([w.VBox(page) for page in pages], titles=_TABS)
        self._results = w.VBox([self._point, tabs], layout={"display": "none"})
        settings: list[w.VBox] = [self._network, self._solver]
        for box in settings:
            box.layout = {"flex": "1", "min_width": "0", "margin": "0 8px"}
        choices = [self._network.dataset, self._network.upload, self._solver.method]
        super().__init__(
            [
                w.HBox([*choices, self._run, self._halt]),
                w.Accordion([w.HBox(settings)], titles=("Settings, and files by path",)),
                *(self._error, w.HBox([self._shown, self._status]), self._bar, self._results),
            ]
        )
        self._run.on_click(self._start)
        self._halt.on_click(lambda _: self._stop.set())
        self._save.on_click(self._export)
        for control in (self._shown, self._other, self._point):
            control.observe(self._on_choice, "value")

        if graph is None:
            self._network.dataset.value = "lesmis"
        elif isinstance(graph, str | PathLike):
            self._network.path.value = str(graph)
        else:
            self._load(lambda: session.from_object(graph))
        self._wait()

    def __repr__(self) -> str:
        return "<The explorer: run this cell in JupyterLab to use it>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        bundle = super()._repr_mimebundle_(**options) | {"text/plain": repr(self)}
        if self._runs:
            picture = screen_png(output.network(*self._selection()[:2]))
            bundle["image/png"] = b64encode(picture).decode()
        return bundle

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

    def _say(self, text: str) -> None:
        self._status.value = f'<div style="line-height:1.3;padding:5px 0">{_html.text(text)}</div>'

    def _in_background(self, status: str, job: Callable[[], None]) -> None:
        previous = self._worker

        def work() -> None:
            if previous is not None:
                previous.join()
            self._run.disabled = True
            self._error.value = ""
            self._say(status)
            with self._errors_in_words():
                job()
            self._halt.disabled, self._bar.layout.display = True, "none"
            self._run.disabled = self._source is None

        self._worker = threading.Thread(target=work, name="explorer", daemon=True)
        self._worker.start()

    def _load(self, make: Callable[[], Source]) -> None:
        def job() -> None:
            # After a file that cannot be read, Run must not go on with the network before it.
            self._source, self._results.layout.display = None, "none"
            self._source = make()
            self._solver.offer_conversions(self._source)
            self._solve(self._source)

        self._stop.set()
        self._in_background("Loading…", job)

    def _start(self, _button: Any = None) -> None:
        if (source := self._source) is not None and not self._run.disabled:
            self._run.disabled = True
            self._in_background("Starting…", lambda: self._solve(source))

    def _solve(self, source: Source) -> None:
        method, arguments = self._solver.method.value, self._solver.arguments()
        limit = arguments.get("time_limit")

        def progress(seconds: float, modularity: float) -> bool:
            best = "" if math.isnan(modularity) else f", best Q {modularity:.6f}"
            self._say(f"{'Stopping' if self._stop.is_set() else 'Running'}: {seconds:.1f} s{best}")
            self._bar.value = seconds / limit if limit else seconds / (seconds + 5)
            return self._stop.is_set()

        self._stop.clear()
        self._say("Running… A method's first run compiles it, which takes some seconds.")
        self._halt.disabled = solver_spec(method).inline
        self._bar.value, self._bar.layout.display = 0, None
        number, conversion = len(self._runs) + 1, self._solver.conversion()
        run = session.run_solver(number, source, conversion, method, progress=progress, **arguments)
        self._runs.append(run)
        self._halt.disabled = True
        self._say("Drawing…")
        self._show(run)

    def _show(self, run: Finished) -> None:
        """Set the controls of the results for `run`, and draw it once."""
        with self._drawing:
            self._quiet, before = True, self._shown.value
            self._shown.options = [(f"{r.title}, {r.source.name}", r) for r in self._runs]
            self._shown.value = run
            others: dict[str, Any] = {"nothing": ""}
            if run.source.truth is not None:
                others["the known groups"] = output.TRUTH
            nodes = run.graph.nodes
            others |= {r.title: r for r in self._runs if r is not run and r.graph.nodes == nodes}
            self._other.options = list(others.items())
            choices = list(others.values())
            self._other.index = choices.index(before) if before in choices else 0
            self._point.layout.display = None if isinstance(run.result, Front) else "none"
            if isinstance(run.result, Front):
                self._point.max = len(run.result) - 1
                self._point.value = run.result.best_index("modularity")
            self._quiet = False
            self._about.value = run.source.graph._repr_html_()
            self._redraw()

    def _on_choice(self, change: Any) -> None:
        if self._quiet:
            return
        if change.owner is self._shown:
            self._show(change.new)
        elif change.owner is self._other:
            self._compare()
        else:
            self._redraw()

    def _selection(self) -> tuple[Finished, int | None, Any]:
        run = self._shown.value
        point = self._point.value if isinstance(run.result, Front) else None
        return run, point, self._other.value or None

    def _redraw(self) -> None:
        with self._drawing, self._errors_in_words():
            run, point, _ = self._selection()
            graph, found = run.graph, run.partition(point)
            has_view = run.positions is not None
            self._view.layout.display = None if has_view else "none"
            self._discs.layout.display = "none" if has_view else None
            if has_view:
                self._view._show(Scene(graph, found, run.positions))
            else:
                self._discs.value = screen_png(output.network(run, point))
            self._members.value = describe(graph, found)._repr_html_()
            notes = [*found._findings()[1], *graph.notes]
            self._warning.value = "".join(
                f'<div style="line-height:1.4"><em>{_html.text(note)}</em></div>' for note in notes
            )
            self._details.value = screen_png(output.details(run, point))
            script = _html.text(run.script(point))
            self._script.value = f'<pre style="line-height:1.4;white-space:pre-wrap">{script}</pre>'
            self._compare()
            self._results.layout.display = None
            self._say(run.outcome(point))

    def _compare(self) -> None:
        with self._drawing, self._errors_in_words():
            run, point, other = self._selection()
            self._scores.value, self._links.value = output.scores_table(run, point, other), ""
            self._pair.layout.display = "none" if other is None else None
            if other is not None:
                self._pair.value = screen_png(output.comparison(run, point, other))

    def _export(self, _button: Any = None) -> None:
        with self._drawing, self._errors_in_words():
            self._error.value = ""
            self._links.value = output.download_links(output.export(*self._selection(), self._out))
