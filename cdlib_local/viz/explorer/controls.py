"""The explorer's inputs: which network, and which solver with which options."""

import ast
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as w

from ... import _html, datasets, solvers
from ...solvers._options import Option
from ...solvers.registry import SOLVERS, solver_spec
from ..methods import display_name
from . import session

_FIRST_METHODS = {
    "auto": "Let the evidence choose (auto)",
    "memetic": "Highest modularity (memetic)",
    "leiden": "Fast (leiden)",
    "mobvns": "From coarse to fine (mobvns)",
}


def row(kind: type, description: str, **traits: Any) -> Any:
    """Return a control that fills a line of the settings."""
    look = {"layout": {"width": "auto"}, "style": {"description_width": "116px"}}
    return kind(description=description, **look, **traits)


def choice(description: str, share: int, **traits: Any) -> w.Dropdown:
    """Return a drop-down list that takes its `share` of a line."""
    layout = {"width": "0", "flex": str(share), "margin": "2px 10px 2px 2px"}
    style = {"description_width": "initial"}
    return w.Dropdown(description=description, layout=layout, style=style, **traits)


def button(description: str, icon: str, kind: type = w.Button, **traits: Any) -> Any:
    layout = {"width": "auto", "flex": "none"}
    return kind(description=description, icon=icon, layout=layout, **traits)


def heading(title: str) -> w.HTML:
    return w.HTML(f'<div style="font-weight:600;border-bottom:1px solid #ccc">{title}</div>')


def _parse(text: str) -> Any:
    """Read a Python literal; anything else is a word, and an empty box is None."""
    try:
        return ast.literal_eval(text.strip() or "None")
    except (ValueError, SyntaxError):
        return text.strip()


def parse_arguments(text: str) -> dict[str, Any]:
    """Read `name=value, …`, where the values are literals. Nothing is evaluated."""
    try:
        call = ast.parse(f"f({text.strip()})", mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and not call.args:
            arguments = {k.arg: ast.literal_eval(k.value) for k in call.keywords if k.arg}
            if len(arguments) == len(call.keywords):
                return arguments
    except (ValueError, SyntaxError):
        pass
    raise ValueError(f'Write reading options like weight="count", directed=True; not {text!r}.')


class NetworkControls(w.VBox):
    """Calls `load` with a function that makes the chosen `Source`, whenever the choice changes.

    The box holds the rarer controls. The panel places `dataset` and `upload` itself.
    """

    def __init__(self, load: Callable[[Callable[[], session.Source]], None]) -> None:
        table = datasets.catalogue().dropna(subset="nodes")
        names = [(f"{name} ({count:,} nodes)", name) for name, count in table["nodes"].items()]
        self.dataset = choice("Network", 4, options=[("your own", ""), *names])
        self.upload = button("Upload", "upload", w.FileUpload)
        self.upload.tooltip = "Jupyter drops uploads above about 10 MB: give a path for those."
        text = partial(row, w.Text, continuous_update=False)
        self.path = text("Path of a file", placeholder="needed above 10 MB")
        self.reading = text("Reading options", placeholder='weight="count"')
        self.reading.tooltip = "Arguments of read_graph, for a file that leaves something open."
        super().__init__([heading("Network"), self.path, self.reading])
        self._load = load
        self._read: Callable[[dict[str, Any]], session.Source] | None = None
        self.dataset.observe(self._on_dataset, "value")
        self.upload.observe(self._on_upload, "value")
        self.path.observe(self._on_path, "value")
        self.reading.observe(self._read_file, "value")

    def _on_dataset(self, change: Any) -> None:
        if change.new:
            self._read, self.path.value = None, ""
            self._load(partial(session.from_dataset, change.new))

    def _on_upload(self, change: Any) -> None:
        if change.new:
            file = change.new[0]
            self._read = partial(session.from_upload, file["name"], bytes(file["content"]))
            # Emptied, so that uploading the same file again counts as a change.
            self.upload.value, self.path.value = (), ""
            self._read_file()

    def _on_path(self, change: Any) -> None:
        if path := change.new.strip().strip("\"'"):
            self._read = lambda arguments: session.from_file(Path(path).expanduser(), arguments)
            self._read_file()

    def _read_file(self, _change: Any = None) -> None:
        if (read := self._read) is not None:
            self.dataset.index, text = 0, self.reading.value
            self._load(lambda: read(parse_arguments(text)))


def _control(option: Option) -> Any:
    make = partial(row, description=option.name, tooltip=option.doc)
    if option.kind is None or option.kind is bool:
        choices = [*([True, False] if option.kind else []), *option.choices]
        return make(w.Dropdown, options=list(map(str, choices)), value=str(option.default))
    if option.kind is int and not option.choices:
        return make(w.IntText, value=option.default)
    if option.kind is float and not option.choices:
        return make(w.FloatText, value=option.default)
    default = "" if option.default is None else str(option.default)
    return make(w.Text, value=default, placeholder=" or ".join(map(str, option.choices)))


def _value(control: Any) -> Any:
    return _parse(control.value) if isinstance(control, w.Text | w.Dropdown) else control.value


class SolverControls(w.VBox):
    """A choice among the registered solvers, with a control for each option of the chosen one."""

    def __init__(self, method: str) -> None:
        solver_spec(method)
        others = {name: display_name(name) for name in SOLVERS if name not in _FIRST_METHODS}
        titles = [(title, name) for name, title in (_FIRST_METHODS | others).items()]
        self.method = choice("Method", 5, options=titles, value=method)
        self.shared = {
            "seed": row(w.IntText, "seed", value=0, tooltip="Another seed is another random run."),
            "resolution": row(
                w.FloatText, "resolution", value=1.0, step=0.1, tooltip="Higher gives more groups."
            ),
            "time_limit": row(w.Text, "time_limit", placeholder="seconds; empty for none"),
        }
        self.options: dict[str, Any] = {}
        self.undirected = w.Checkbox(description="Ignore directions", indent=False)
        self.unweighted = w.Checkbox(description="Ignore weights", indent=False)
        self._about, self._box = w.HTML(), w.VBox()
        top = [heading("Method"), self._about, *self.shared.values()]
        super().__init__([*top, self.undirected, self.unweighted, self._box])
        self.method.observe(self._on_method, "value")
        self._on_method()

    def _on_method(self, _change: Any = None) -> None:
        spec = solver_spec(self.method.value)
        about = _html.text(getattr(solvers, spec.name).__doc__.partition("\n\n")[0])
        self._about.value = f'<div style="line-height:1.3;opacity:0.7">{about}</div>'
        old, self.options = self.options, {n: _control(o) for n, o in spec.options.items()}
        self._box.children = list(self.options.values())
        for control in old.values():
            control.close()
        self.shared["resolution"].disabled = not spec.resolution
        self.shared["time_limit"].disabled = spec.inline

    def offer_conversions(self, source: session.Source) -> None:
        """Show the check boxes that mean something for this graph."""
        graph = source.graph
        for box, applies in ((self.undirected, graph.directed), (self.unweighted, graph.weighted)):
            box.value, box.layout.display = False, None if applies else "none"

    def conversion(self) -> dict[str, Any]:
        """The arguments of `as_graph`."""
        conversion: dict[str, Any] = {"directed": False} if self.undirected.value else {}
        return conversion | ({"weight": None} if self.unweighted.value else {})

    def arguments(self) -> dict[str, Any]:
        """The arguments of the solver, which checks them."""
        controls = self.options | self.shared
        return {name: _value(control) for name, control in controls.items() if not control.disabled}
