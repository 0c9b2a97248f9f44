"""The names and the legend of a drawing."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from ..fonts import cover_scripts
from ..methods import literal
from ..style import INK, ink_on, panel_inches

# More names than this cannot be kept apart, so each just stands above its node.
_MAX_ARRANGED = 300
_DIRECTIONS = np.exp(2j * np.pi * np.array([3, 9, 0, 6, 1.5, 4.5, 10.5, 7.5, 1, 5, 7, 11]) / 12)
_GAPS = np.array([0.5, 6, 12, 20, 30, 45, 65, 90])  # points between a node and its name


def shortened(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1].rstrip(" ,") + "…"


def write_inside(
    ax: Axes, names: Mapping[int, str], points: np.ndarray, widths: np.ndarray, colours: np.ndarray
) -> None:
    for at, name in names.items():
        look: Any = {"size": min(7, 0.56 * widths[at]), "color": ink_on(colours[at])}
        ax.annotate(literal(name), points[at], ha="center", va="center_baseline", **look)


def write_beside(
    ax: Axes, names: Mapping[int, str], points: np.ndarray, widths: np.ndarray
) -> None:
    look: Any = {"size": 6 if len(names) <= 25 else 5.5, "color": INK, "zorder": 4}
    look |= {"textcoords": "offset points", "ha": "center", "va": "center", "in_layout": False}
    look["bbox"] = {"boxstyle": "round,pad=0.1", "fc": "white", "lw": 0, "alpha": 0.75}
    largest_first = sorted(names, key=lambda at: -widths[at])
    texts = [
        ax.annotate(literal(names[at]), points[at], (0, widths[at] / 2 + 4), **look)
        for at in largest_first
    ]
    if 0 < len(texts) <= _MAX_ARRANGED:
        ax.add_artist(_Arranger(texts, widths[largest_first] / 2))


class _Arranger(Artist):
    """Moves names clear of each other, and draws a line to those that end far from their node.

    It works as the figure is drawn, because only then are the panel's size and scale settled.
    """

    zorder = 3

    def __init__(self, texts: list[Annotation], radii: np.ndarray) -> None:
        super().__init__()
        self._texts, self._radii = texts, radii
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        pixel = renderer.points_to_pixels(1)
        nodes = ax.transData.transform([text.xy for text in self._texts]) @ [1, 1j] / pixel
        low, high = ax.bbox.get_points() @ [1, 1j] / pixel
        # A box is two complex numbers: its centre, and half its diagonal. Named nodes come first.
        centres, halves = list(nodes), list(0.8 * self._radii * (1 + 1j))
        for text, node, radius in zip(self._texts, nodes, self._radii, strict=True):
            if text.axes is None or not text.get_visible():
                continue
            half = complex(*text.get_window_extent(renderer).size) / 2 / pixel + (0.8 + 0.6j)
            rim = np.clip(1.5 * _DIRECTIONS.real, -1, 1) * half.real
            rim = rim + 1j * np.clip(1.5 * _DIRECTIONS.imag, -1, 1) * half.imag
            places = (node + (radius + _GAPS[:, None]) * _DIRECTIONS + rim).ravel()
            covered = _shared(places[:, None], half, np.array(centres), np.array(halves)).sum(1)
            inside = _shared(places, half, (low + high) / 2, (high - low) / 2)
            best = int(np.argmin((covered + 4 * half.real * half.imag - inside).round(3)))
            centres, halves = [*centres, places[best]], [*halves, half]
            text.xyann = ((places[best] - node).real, (places[best] - node).imag)
            ring, way = divmod(best, len(_DIRECTIONS))
            if ring:
                ends = pixel * (node + (radius + np.array([0, _GAPS[ring]])) * _DIRECTIONS[way])
                Line2D(ends.real, ends.imag, linewidth=0.4, color=INK).draw(renderer)


def _shared(centre: Any, half: Any, other: Any, other_half: Any) -> np.ndarray:
    """The area that two boxes have in common."""
    width, height = (
        np.minimum(part(centre + half), part(other + other_half))
        - np.maximum(part(centre - half), part(other - other_half))
        for part in (np.real, np.imag)
    )
    return width.clip(0) * height.clip(0)


def write_legend(ax: Axes, entries: Sequence[tuple[str, Any, str]], title: str) -> None:
    """Set (text, colour, marker) entries under the panel."""
    handles = [
        Line2D([], [], ls="none", marker=marker, mfc=colour, ms=4.5, mec=INK, mew=0.6 * is_white)
        for _, colour, marker in entries
        for is_white in [min(colour) == 1]
    ]
    texts = [" " * text.startswith("_") + literal(text) for text, _, _ in entries]
    entry_inches = 0.2 + 0.046 * max(map(len, texts))
    columns = int(np.clip(1.27 * panel_inches(ax)[0] // entry_inches, 1, len(texts)))
    rows = -(-len(texts) // columns)
    look: Any = {"fontsize": 6, "title_fontsize": 6, "handlelength": 1, "handletextpad": 0.3}
    look |= {"columnspacing": 0.8, "borderaxespad": 0, "ncols": -(-len(texts) // rows)}
    look |= {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
    ax.legend(handles, texts, title=literal(title), **look)


def make_room(ax: Axes) -> None:
    """Heighten the figure by its legend, so that the drawing keeps its size."""
    figure: Any = ax.figure
    if (legend := ax.get_legend()) is not None:
        cover_scripts(legend)
        figure.set_figheight(
            figure.get_figheight() + legend.get_window_extent().height / figure.dpi
        )
