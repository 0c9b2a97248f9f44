"""Figures as files that are ready for print."""

from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..io.atomic import atomic_path
from .fonts import cover_scripts
from .style import styled

# Without dates and version numbers, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
}


def output_paths(path: str | PathLike[str], default: list[str], known: list[str]) -> list[Path]:
    """Return `path` if it ends in a `known` format, or else one path for each `default` format."""
    path = Path(path).expanduser()
    if path.suffix[1:].lower() in known:
        return [path]
    return [path.with_name(f"{path.name}.{suffix}") for suffix in default]


@styled
def write_figure(fig: Figure, target: Any, file_format: str, dpi: float = 300) -> None:
    """Write `fig` to a path or a binary stream."""
    cover_scripts(fig)
    fig.savefig(target, format=file_format, dpi=dpi, metadata=_METADATA[file_format])


def screen_png(fig: Figure) -> bytes:
    """Return `fig` as a picture for a screen."""
    picture = BytesIO()
    write_figure(fig, picture, "png", 150)
    return picture.getvalue()


def save_figure(fig: Figure | Axes, path: str | PathLike[str]) -> list[Path]:
    """Write a figure as `path.pdf`, with its fonts embedded, and as `path.png` at 300 dpi.

    Parameters
    ----------
    fig
        A figure, or one of its axes.
    path
        If it ends in .pdf, .png or .svg, that file alone is written. Missing folders are made.

    Returns
    -------
    list of Path
        The files written.
    """
    whole: Any = fig.figure if isinstance(fig, Axes) else fig
    paths = output_paths(path, ["pdf", "png"], list(_METADATA))
    for target in paths:
        with atomic_path(target) as temporary:
            write_figure(whole, temporary, target.suffix[1:].lower())
    return paths
