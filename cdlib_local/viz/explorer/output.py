"""What the explorer shows of a run, and what it exports."""

import itertools
import shutil
from base64 import b64encode
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from ... import _html, io, metrics
from ...results.front import Front
from ..curves import plot_convergence, plot_fronts
from ..export import save_figure
from ..methods import literal
from ..network import plot_community_graph, plot_partition
from ..structure import plot_adjacency, plot_comparison, plot_sizes
from ..style import WIDTHS, styled
from .session import Finished

VIEWS = ("Network", "Communities", "Matrix")
TRUTH = "Truth"
_MAX_LINKED_BYTES = 5_000_000


@styled
def draw(run: Finished, point: int | None, other: Finished | str | None, view: str) -> Figure:
    """Return the figure of a run, beside another run or the truth if `other` is one."""
    # Not through pyplot, which would show the figure in whichever cell runs next.
    fig = Figure(figsize=(WIDTHS["two"], 4.0 if other is None else 5.2))
    if other is None:
        grid = [["first", "search"], ["first", "detail"]]
        axes = fig.subplot_mosaic(grid, width_ratios=[1.7, 1])  # type: ignore[arg-type]
    else:
        grid = [["first", "second"], ["search", "detail"]]
        axes = fig.subplot_mosaic(grid, height_ratios=[1.5, 1])  # type: ignore[arg-type]
    found, like = run.partition(point), run.partition()
    shown: dict[str, tuple[str, object]] = {"first": (run.title, found)}
    if other is not None:
        shown["second"] = (_title(other), _partition(run, other))
    for name, (title, partition) in shown.items():
        if view == "Network":
            plot_partition(run.graph, partition, pos=run.positions, like=like, ax=axes[name])
        else:
            plot = plot_adjacency if view == "Matrix" else plot_community_graph
            plot(run.graph, partition, like=like, ax=axes[name])
        axes[name].set_title(literal(title))

    results = {f"Run {r.number}": r.result for r in (run, other) if isinstance(r, Finished)}
    if isinstance(run.result, Front):
        fronts = {name: result for name, result in results.items() if isinstance(result, Front)}
        plot_fronts(fronts, mark=point, ax=axes["search"])
    else:
        plot_convergence(results, ax=axes["search"])
    if other is None:
        axes["search"].legend().remove()
        plot_sizes(found, like=like, ax=axes["detail"])
    else:
        names = (f"Run {run.number}", _title(other).partition(":")[0])
        plot_comparison(found, shown["second"][1], names=names, ax=axes["detail"])
    return fig


def _title(other: Finished | str) -> str:
    return other.title if isinstance(other, Finished) else other


def _partition(run: Finished, other: Finished | str) -> object:
    return other.partition() if isinstance(other, Finished) else run.source.truth


def scores_table(run: Finished, point: int | None, other: Finished | str | None) -> str:
    rows = {f"Run {run.number}": run.scores(point)}
    agreement = ""
    if isinstance(other, Finished):
        rows[f"Run {other.number}"] = other.scores()
        nmi = metrics.nmi(run.partition(point), other.partition())
        agreement = _html.text(f"NMI between the two runs: {nmi:.4f}")
    columns = ["", *rows[f"Run {run.number}"]]
    return _html.table(columns, ([name, *row.values()] for name, row in rows.items())) + agreement


def export(run: Finished, point: int | None, fig: Figure, out: Path) -> Path:
    """Write the figure, the partition and the script into a new folder under `out`."""
    out.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        folder = out / f"{run.result.method}-{number}"
        try:
            folder.mkdir()
            break
        except FileExistsError:
            continue
    try:
        save_figure(fig, folder / "figure")
        io.write_partition(run.partition(point), folder / "partition.csv")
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
