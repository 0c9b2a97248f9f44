"""The publication style, and figures at a journal's column widths."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from string import ascii_lowercase
from threading import RLock
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from .fonts import OWN_FONT, cover_scripts
from .methods import PALETTE, literal

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

# Matplotlib's settings are global, and the explorer draws from a thread.
_SETTINGS_LOCK = RLock()

WIDTHS = {"one": 3.4, "two": 7.0}
INK = "#222222"
# Set to their defaults, since importing a library can change them: networkit sets a seaborn theme.
_DEFAULTS = ("axes.", "grid.", "xtick.", "ytick.", "lines.", "patch.", "legend.", "text.color")
STYLE: dict[Any, Any] = {
    **{key: value for key, value in mpl.rcParamsDefault.items() if key.startswith(_DEFAULTS)},
    # DejaVu ships with matplotlib, so a figure is the same on every machine.
    "font.family": OWN_FONT,
    "font.size": 8,
    "text.usetex": False,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.labelsize": 8,
    "axes.linewidth": 0.6,
    "axes.edgecolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=PALETTE),
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.minor.width": 0.4,
    "ytick.minor.width": 0.4,
    "xtick.minor.size": 1.5,
    "ytick.minor.size": 1.5,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.8,
    "lines.markeredgewidth": 0.5,
    "patch.linewidth": 0.5,
    "hatch.linewidth": 0.4,
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.labelspacing": 0.3,
    "legend.columnspacing": 1.4,
    "figure.figsize": (WIDTHS["one"], 2.5),
    "figure.dpi": 130,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "savefig.dpi": 300,
    "savefig.bbox": None,
    # Journals refuse matplotlib's default, Type 3 fonts.
    "pdf.fonttype": 42,
    "svg.hashsalt": "cdlib-local",
}


def use_style() -> None:
    """Make the publication style matplotlib's default, for what you draw yourself."""
    mpl.rcParams.update(STYLE)


@contextmanager
def style_context() -> Iterator[None]:
    """Apply the style for a while.

    `rc_context` would also undo what Jupyter's backend sets when it loads inside the block,
    after which no figure shows.
    """
    with _SETTINGS_LOCK:
        before = {key: mpl.rcParams[key] for key in STYLE}
        use_style()
        try:
            yield
        finally:
            mpl.rcParams.update(before)


def styled(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Run `function` under the style."""

    @wraps(function)
    def wrapper(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        with style_context():
            result = function(*args, **kwargs)
            if isinstance(result, Axes):
                cover_scripts(result)
            return result

    return wrapper


@styled
def figure(
    width: str = "one",
    *,
    rows: int = 1,
    cols: int = 1,
    height: float | None = None,
    panels: Sequence[object] | None = None,
    sharex: bool = False,
    sharey: bool = False,
) -> tuple[Figure, Any]:
    """Return a figure and its axes, like `plt.subplots`.

    Parameters
    ----------
    width
        "one" or "two" columns of a journal page.
    rows, cols
        The grid of panels.
    height
        In inches. By default it follows from the grid.
    panels
        A title for each panel. They are lettered and laid out in rows of `cols`, and the axes
        come back as a flat array.
    sharex, sharey
        Whether the panels have one scale.
    """
    import matplotlib.pyplot as plt

    if width not in WIDTHS:
        raise ValueError(f"width is 'one' or 'two' (columns), not {width!r}.")
    if panels is not None:
        cols = max(1, min(cols, len(panels)))
        rows = max(1, -(-len(panels) // cols))
    if height is None:
        height = rows * float(np.clip(0.74 * WIDTHS[width] / cols, 2.1, 2.8))
    size = (WIDTHS[width], height)
    fig, axes = plt.subplots(rows, cols, figsize=size, sharex=sharex, sharey=sharey)
    if panels is None:
        return fig, axes
    axes = np.ravel(axes)
    for index, title in enumerate(panels):
        letter = ascii_lowercase[index % 26] * (index // 26 + 1)
        axes[index].set_title(f"({letter}) {literal(title)}")
    for index in range(len(panels), len(axes)):
        axes[index].remove()
        if index >= cols:
            axes[index - cols].tick_params(labelbottom=True)
    return fig, axes[: len(panels)]


def axes_or_new(ax: Axes | None, height: float | None = None) -> Axes:
    return figure(height=height)[1] if ax is None else ax


def panel_inches(ax: Axes) -> np.ndarray:
    """Estimate a panel's width and height, before the layout is settled."""
    return np.array(ax.bbox.size) / ax.figure.dpi


def ink_on(color: Any) -> str:
    """Return a colour for text on a background of `color`."""
    return "white" if np.dot(to_rgb(color), (0.299, 0.587, 0.114)) < 0.5 else INK


def add_legend(ax: Axes, title: str | None = None, *, crowded: bool = False) -> None:
    """Name the labelled artists, outside the plot if they would cover it."""
    handles, labels = ax.get_legend_handles_labels()
    if not handles:
        return
    if len(handles) <= 5 and not crowded:
        ax.legend(handles, labels, title=title)
        return
    ax.legend(handles, labels, title=title, loc="center left", bbox_to_anchor=(1, 0.5))
    fig = ax.figure
    if isinstance(fig, Figure) and len(fig.axes) == 1 and fig.get_figwidth() <= WIDTHS["one"]:
        shared_legend(fig)


@styled
def shared_legend(fig: Figure) -> None:
    """Replace the legends of all panels by one under the figure, which grows to hold it."""
    entries: dict[str, Any] = {}
    titles = set()
    for ax in fig.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
        if (legend := ax.get_legend()) is not None:
            titles.add(legend.get_title().get_text())
            legend.remove()
    if not entries:
        return
    entry_inches = 0.45 + 0.055 * max(map(len, entries))
    n_rows = -(-len(entries) // max(1, int(fig.get_figwidth() / entry_inches)))
    if not fig.legends:
        fig.set_figheight(fig.get_figheight() + 0.1 + 0.13 * n_rows)
    fig.legends.clear()
    fig.legend(
        list(entries.values()),
        list(entries),
        title=titles.pop() or None if len(titles) == 1 else None,
        loc="outside lower center" if fig.get_constrained_layout() else "lower center",
        ncols=-(-len(entries) // n_rows),
    )
