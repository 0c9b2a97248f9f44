"""What the explorer shows of a run, and what it exports."""

import itertools
import shutil
from base64 import b64encode
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ... import _html, io, metrics
from ...analysis.describe import describe
from ...analysis.description import SUFFIXES
from ...results.front import Front
from ..curves import plot_convergence, plot_fronts
from ..export import save_figure
from ..interactive.page import save_html
from ..methods import literal
from ..network.drawing import HEIGHT, MAX_DRAWN_NODES, plot_partition
from ..network.writing import make_room
from ..structure import plot_adjacency, plot_comparison, plot_sizes
from ..style import WIDTHS, styled
from .session import Finished

TRUTH = "The known groups"
_MAX_LINKED_BYTES = 5_000_000

# The figures are not made through pyplot, which would show them in whichever cell runs next.


@styled
def network(run: Finished, point: int | None) -> Figure:
    """Return the figure for a paper, as `plot_partition` draws it by default."""
    fig = Figure(figsize=(WIDTHS["one"], HEIGHT))
    pos = run.positions if run.graph.n_nodes <= MAX_DRAWN_NODES else None
    make_room(plot_partition(run.graph, run.partition(point), pos=pos, ax=fig.subplots()))
    return fig


@styled
def details(run: Finished, point: int | None) -> Figure:
    fig = Figure(figsize=(WIDTHS["two"], 2.4))
    matrix, sizes, search = fig.subplots(1, 3)
    plot_adjacency(run.graph, run.partition(point), ax=matrix).set_title("Edges")
    plot_sizes(run.partition(point), ax=sizes).set_title("Sizes")
    if isinstance(run.result, Front):
        plot_fronts(run.result, mark=point, ax=search).set_title("From fine to coarse")
    else:
        plot_convergence(run.result, ax=search).set_title("The search")
    search.legend().remove()
    return fig


@styled
def comparison(run: Finished, point: int | None, other: Finished | str) -> Figure:
    fig = Figure(figsize=(WIDTHS["two"], 2.5))
    *axes, flows = fig.subplots(1, 3, width_ratios=[3, 3, 2])
    found, theirs = run.partition(point), _partition(run, other)
    titles = run.title, other.title if isinstance(other, Finished) else other
    for ax, title, partition in zip(axes, titles, (found, theirs), strict=True):
        plot_partition(run.graph, partition, pos=run.positions, like=found, names=False, ax=ax)
        ax.set_title(literal(title))
    second = f"Run {other.number}" if isinstance(other, Finished) else "Known"
    plot_comparison(found, theirs, names=(f"Run {run.number}", second), ax=flows)
    return fig


def _partition(run: Finished, other: Finished | str) -> object:
    return other.partition() if isinstance(other, Finished) else run.source.truth


def scores_table(run: Finished, point: int | None, other: Finished | str | None) -> str:
    """The scores of a run. Beside another run, also the settings in which the two differ."""
    graph, columns = run.source.graph, ["", f"Run {run.number}"]
    rows: dict[str, list[Any]] = {name: [score] for name, score in run.scores(graph, point).items()}
    notes = ["All scores are for the network as it was loaded."]
    if isinstance(other, Finished):
        columns.append(f"Run {other.number}")
        theirs, both = other.scores(graph), (run.settings(), other.settings())
        names = [name for name in both[0] | both[1] if both[0].get(name) != both[1].get(name)]
        if "method" in names:  # the options of two methods do not compare
            names = [name for name in names if name in both[0] and name in both[1]]
        differing = {f"Setting: {name}": [side.get(name) for side in both] for name in names}
        rows = differing | {name: [*row, theirs.get(name, "–")] for name, row in rows.items()}
        notes += ["The two runs have the same settings."] * (not differing)
    if other is not None:
        nmi = metrics.nmi(run.partition(point), _partition(run, other))
        notes.append(
            f"The two partitions agree with an NMI of {nmi:.4f}; 1 means that they are equal."
        )
    table = _html.table(columns, ([name, *row] for name, row in rows.items()))
    return f'{table}<div style="line-height:1.4">{_html.text(" ".join(notes))}</div>'


def export(run: Finished, point: int | None, other: Finished | str | None, out: Path) -> Path:
    """Write what the run's script writes, the script, and any comparison, into a new folder."""
    out.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        folder = out / f"{run.result.method}-{number}"
        try:
            folder.mkdir()
            break
        except FileExistsError:
            continue
    try:
        graph, found = run.graph, run.partition(point)
        save_figure(network(run, point), folder / "figure")
        io.write_partition(found, folder / "partition.csv")
        io.write_partition(found, folder / "network.gexf", graph)
        description = describe(graph, found)
        for suffix in SUFFIXES:
            description.save(folder / f"communities{suffix}")
        if run.positions is not None:
            save_html(graph, found, folder / "view.html", pos=run.positions)
        if other is not None:
            save_figure(comparison(run, point, other), folder / "comparison")
        (folder / "repeat.py").write_text(run.script(point), encoding="utf-8")
        if run.source.upload is not None:
            name, content = run.source.upload
            (folder / name).parent.mkdir()
            (folder / name).write_bytes(content)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return folder


def download_links(folder: Path) -> str:
    """Return links that carry an export's files, since the kernel may be on another machine."""
    links = []
    for path in sorted(folder.iterdir()):
        if path.is_file() and path.stat().st_size <= _MAX_LINKED_BYTES:
            address = (
                "data:application/octet-stream;base64," + b64encode(path.read_bytes()).decode()
            )
            name, style = escape(path.name), "color:#0072B2;text-decoration:underline"
            links.append(f'<a download="{name}" href="{address}" style="{style}">{name}</a>')
    return f"{_html.text(f'Saved in {folder}. Download:')} {' · '.join(links)}"
