"""The dots and lines of a drawing."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from ...graph.core import Graph
from ..colours import NEGATIVE, SHAPES
from ..style import INK, panel_inches

_MAX_ARROWS = 200
# A layer with more elements is stored as an image, which keeps a PDF small.
_MAX_VECTORS = 1_500
# Shapes of one width differ in area.
_AREAS = {"s": 0.8, "D": 0.75, "p": 1.25, "h": 1.2, "H": 1.2}


def frame(ax: Axes, low: np.ndarray, high: np.ndarray, margin: float, aspect: float = 1) -> float:
    """Show that box without axes, and return the length of one unit across in points."""
    extent = high - low + 2 * margin * ((high - low).max() or 1)
    ax.update_datalim([(low + high - extent) / 2, (low + high + extent) / 2])
    ax.margins(0)
    ax.set_aspect(aspect, adjustable="datalim")
    ax.set_axis_off()
    return float(72 * (panel_inches(ax) / (extent * [1, aspect])).min())


def draw_edges(
    ax: Axes,
    graph: Graph,
    shown: np.ndarray,
    points: np.ndarray,
    widths: np.ndarray,
    colours: np.ndarray,
    group: np.ndarray,
) -> None:
    """Draw the `shown` edges: those within a group in its colour, over the others in grey."""
    inside = group[graph.sources[shown]] == group[graph.targets[shown]]
    shown, inside = shown[np.argsort(inside, kind="stable")], np.sort(inside)
    sources, targets = graph.sources[shown], graph.targets[shown]
    inks = np.where(inside[:, None], colours[sources], 0.45)
    faintness = np.clip(12 / np.sqrt(max(1, np.sum(~inside))), 0.1, 1)
    inks[:, 3] = np.where(
        inside, np.clip(1.5 * graph.n_nodes / max(1, inside.sum()), 0.1, 0.6), 0.5 * faintness
    )
    strokes = np.full(len(shown), np.clip(8 / np.sqrt(max(1, len(shown))), 0.2, 0.8))
    weights = np.zeros(len(shown)) if graph.weights is None else graph.weights[shown]
    if weights.any():
        strokes *= 0.5 + 2.5 * np.sqrt(np.abs(weights) / np.abs(weights).max())
    negative = weights < 0
    inks[negative, :3] = NEGATIVE
    segments: Any = np.stack([points[sources], points[targets]], axis=1)
    if graph.directed and len(shown) <= _MAX_ARROWS:
        for at, ends in enumerate(segments):
            head: Any = {"arrowstyle": "-|>", "shrinkB": widths[targets[at]] / 2 + 0.5}
            head |= {"color": inks[at], "lw": strokes[at], "ls": "--" if negative[at] else "-"}
            ax.add_artist(FancyArrowPatch(ends[0], ends[1], mutation_scale=6, **head))
    else:
        layer: Any = {"zorder": 1, "rasterized": len(shown) > _MAX_VECTORS}
        for some, dashes in [(negative, "--")] * bool(negative.any()) + [(~negative, "-")]:
            look: Any = {"colors": inks[some], "linewidths": strokes[some], "linestyles": dashes}
            ax.add_collection(LineCollection(segments[some], **look, **layer), autolim=False)


def shapes_of(look: np.ndarray, widths: np.ndarray, *, named: bool) -> np.ndarray:
    """The marker of each look. Tiny nodes are all dots, and a triangle has no room for a name."""
    shapes = [{"^": "H", "v": "8"}.get(shape, shape) for shape in SHAPES] if named else SHAPES
    return np.array(shapes)[look % len(SHAPES) * (np.median(widths) >= 3)]


def draw_nodes(
    ax: Axes,
    points: np.ndarray,
    widths: np.ndarray,
    colours: np.ndarray,
    shapes: np.ndarray,
    outlined: np.ndarray,
    in_front: np.ndarray,
) -> None:
    """Draw each node with its width in points. `outlined` ones get a dark rim."""
    layer: Any = {"rasterized": len(points) > _MAX_VECTORS, "clip_on": False}
    # A layer of one colour and shape is stamped, many times faster than a mixed one is drawn.
    hue = np.unique((255 * colours[:, :3]).round() @ 256 ** np.arange(3), return_inverse=True)[1]
    kinds = np.unique(shapes, return_inverse=True)[1] + 20 * (outlined + 2 * in_front + 4 * hue)
    for kind in np.unique(kinds):
        chosen = np.flatnonzero(kinds == kind)
        chosen = chosen[np.argsort(widths[chosen], kind="stable")]
        first, width = chosen[0], widths[chosen] if np.ptp(widths) else widths[:1]
        rim = np.minimum(0.7, 0.2 * width) if outlined[first] else 0.35 * (width > 2.5)
        layer |= {"edgecolors": INK if outlined[first] else "white", "linewidths": rim}
        layer |= {"color": colours[first], "zorder": 1.5 + 0.5 * in_front[first]}
        area = width**2 * _AREAS.get(shapes[first], 1)
        ax.scatter(points[chosen, 0], points[chosen, 1], area, marker=shapes[first], **layer)
