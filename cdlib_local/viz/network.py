"""Drawings of a network by community."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle, FancyArrowPatch
from scipy import sparse
from scipy.spatial import KDTree

from ..graph.convert import as_graph, known_part
from ..graph.core import Graph
from ..graph.labels import as_labels
from ..graph.nodes import groups_of
from .colours import N_LOOKS, NEGATIVE, SHAPES, by_size, colours_of, looks
from .methods import literal
from .placement import community_links, layout, pack_discs
from .style import INK, axes_or_new, ink_on, panel_inches, styled

MAX_DRAWN_NODES = 20_000
_MAX_DRAWN_EDGES = 30_000
_MAX_NAMED_NODES = 40
_MAX_ARROWS = 200
# A layer with more elements is stored as an image, which keeps a PDF small.
_MAX_VECTORS = 1_500


def labels_and_looks(graph: Graph, partition: Any, like: Any) -> tuple[np.ndarray, np.ndarray]:
    labels = as_labels(partition, graph.nodes)
    return labels, looks(labels, None if like is None else as_labels(like, graph.nodes))


def _positions(graph: Graph, pos: Any) -> np.ndarray:
    if isinstance(pos, Mapping):
        if missing := [node for node in graph.nodes if node not in pos]:
            raise ValueError(f"pos has no position for node {missing[0]!r}.")
        pos = [pos[node] for node in graph.nodes]
    points = np.asarray(pos, dtype=float)
    if points.shape != (graph.n_nodes, 2) or not np.isfinite(points).all():
        raise ValueError(f"pos needs a finite (x, y) for each of the {graph.n_nodes} nodes.")
    return points


def _mask(graph: Graph, nodes: Iterable[Hashable]) -> np.ndarray:
    wanted = set(nodes)
    if unknown := wanted.difference(graph.nodes):
        raise ValueError(f"removed names {unknown.pop()!r}, which is not a node of the graph.")
    return np.array([node in wanted for node in graph.nodes], dtype=bool)


def _frame(ax: Axes, low: np.ndarray, high: np.ndarray, margin: float) -> float:
    """Show that box without axes, and return the length of one unit in points."""
    extent = high - low + 2 * margin * ((high - low).max() or 1)
    ax.update_datalim([(low + high - extent) / 2, (low + high + extent) / 2])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return float(72 * (panel_inches(ax) / extent).min())


def _draw_edges(
    ax: Axes, graph: Graph, points: np.ndarray, colours: np.ndarray, group: np.ndarray, size: float
) -> None:
    """Draw edges within a group in its colour, over the others in grey. Dash negative ones."""
    shown = np.flatnonzero(graph.sources != graph.targets)
    if len(shown) > _MAX_DRAWN_EDGES:
        shown = np.random.default_rng(0).choice(shown, _MAX_DRAWN_EDGES, replace=False)
    inside = group[graph.sources[shown]] == group[graph.targets[shown]]
    shown, inside = shown[np.argsort(inside, kind="stable")], np.sort(inside)
    sources, targets = graph.sources[shown], graph.targets[shown]
    inks = np.where(inside[:, None], colours[sources], 0.45)
    faintness = np.clip(12 / np.sqrt(max(1, np.sum(~inside))), 0.1, 1)
    inks[:, 3] = np.where(
        inside, np.clip(1.5 * graph.n_nodes / max(1, inside.sum()), 0.1, 0.6), 0.5 * faintness
    )
    widths = np.full(len(shown), np.clip(8 / np.sqrt(max(1, len(shown))), 0.2, 0.8))
    weights = np.zeros(len(shown)) if graph.weights is None else graph.weights[shown]
    if weights.any():
        widths *= 0.5 + 2.5 * np.sqrt(np.abs(weights) / np.abs(weights).max())
    negative = weights < 0
    inks[negative, :3] = NEGATIVE
    segments: Any = np.stack([points[sources], points[targets]], axis=1)
    if graph.directed and len(shown) <= _MAX_ARROWS:
        head: Any = {"arrowstyle": "-|>", "mutation_scale": 6, "shrinkB": size / 2 + 0.5}
        for ends, ink, width, dashed in zip(segments, inks, widths, negative, strict=True):
            line: Any = {"color": ink, "linewidth": width, "linestyle": "--" if dashed else "-"}
            ax.add_artist(FancyArrowPatch(ends[0], ends[1], **line, **head))
    else:
        layer: Any = {"zorder": 1, "rasterized": len(shown) > _MAX_VECTORS}
        for some, dashes in [(negative, "--")] * bool(negative.any()) + [(~negative, "-")]:
            look: Any = {"colors": inks[some], "linewidths": widths[some], "linestyles": dashes}
            ax.add_collection(LineCollection(segments[some], **look, **layer), autolim=False)


def _name_nodes(
    ax: Axes, names: list[str], points: np.ndarray, colours: np.ndarray, size: float, within: bool
) -> None:
    for name, point, colour in zip(names, points, colours, strict=True):
        place: Any = {"xytext": (0, size / 2 + 1), "va": "bottom", "size": 5.5, "color": INK}
        if within:
            place = {"xytext": (0, 0), "va": "center_baseline", "color": ink_on(colour)}
            place["size"] = min(7, 0.56 * size)
        ax.annotate(literal(name), point, textcoords="offset points", ha="center", **place)


@styled
def plot_partition(
    graph: Any,
    partition: Any,
    *,
    pos: Any = None,
    like: Any = None,
    removed: Iterable[Hashable] = (),
    names: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network, with a colour and a shape for each community.

    Above 20,000 nodes, unless `pos` or `removed` is given, this is `plot_community_graph`. Of more
    than 30,000 edges a sample is drawn. Loops are not drawn. Negative edges are dashed and red. On
    a bipartite graph, the nodes of the second kind have a dark outline.

    Parameters
    ----------
    graph, partition
        Whatever `as_graph` takes; a Partition, labels, a mapping, groups of nodes, or the name of
        a node attribute.
    pos
        An n × 2 array or a mapping from nodes to (x, y); by default `layout(graph, partition)`.
    like
        Another partition. Each community takes the look of its match there.
    removed
        Nodes to draw hollow, as belonging to no community.
    names
        Whether to write the nodes' display names; by default up to 40 nodes.
    """
    graph = as_graph(graph)
    hollow = _mask(graph, removed)
    if pos is None and graph.n_nodes > MAX_DRAWN_NODES and not hollow.any():
        return plot_community_graph(graph, partition, like=like, ax=ax)
    if isinstance(partition, str):
        known = groups_of(partition, graph.nodes, "are drawn hollow")
        hollow |= ~_mask(graph, known)
        partition = dict.fromkeys(graph.nodes, object()) | known
    labels, look = labels_and_looks(graph, partition, like)
    points = layout(graph, labels) if pos is None else _positions(graph, pos)
    ax = axes_or_new(ax, height=2.9)
    if not graph.n_nodes:
        ax.set_axis_off()
        return ax

    named = graph.n_nodes <= _MAX_NAMED_NODES if names is None else names
    texts = list(graph.display_names) if named else []
    within = named and max(map(len, texts)) <= 2
    scale = _frame(ax, points.min(axis=0), points.max(axis=0), 0.07 if named else 0.03)
    spacing = scale * np.median(KDTree(points).query(points, k=2)[0][:, 1])
    size = float(np.clip(0.85 * spacing, *((8, 13) if within else (0.8, 7))))

    colours = np.where(hollow[:, None], 1.0, colours_of(look)[labels])
    groups = np.where(hollow, -1 - np.arange(graph.n_nodes), labels)
    _draw_edges(ax, graph, points, colours, groups, size)
    (x, y), kinds = points.T, look[labels] % N_LOOKS
    nodes: Any = {"zorder": 2, "rasterized": graph.n_nodes > _MAX_VECTORS, "clip_on": False}
    outline: Any = {"edgecolors": "white", "linewidths": 0.4 * (size > 3)}
    # A layer of one colour and shape is stamped, many times faster than a mixed one is drawn.
    for kind in np.unique(kinds[~hollow]):
        chosen, shape = (kinds == kind) & ~hollow, SHAPES[kind % len(SHAPES)]
        if within:  # a triangle has no room for a name
            shape = {"^": "H", "v": "8"}.get(shape, shape)
        # Shapes of one width differ in area.
        area = size**2 * {"s": 0.8, "D": 0.75, "p": 1.25, "h": 1.2, "H": 1.2}.get(shape, 1)
        if graph.sides is not None and size > 3:
            outline = {"edgecolors": np.where(graph.sides[chosen], INK, "white"), "linewidths": 0.7}
        ax.scatter(
            x[chosen], y[chosen], s=area, color=colours_of(kind), marker=shape, **outline, **nodes
        )
    if hollow.any():
        ax.scatter(
            x[hollow], y[hollow], s=size**2, c="white", edgecolors=INK, linewidths=0.7, **nodes
        )
    if named:
        _name_nodes(ax, texts, points, colours, size, within)
    return ax


@styled
def plot_community_graph(
    graph: Any, partition: Any, *, like: Any = None, top: int = 200, ax: Axes | None = None
) -> Axes:
    """Draw a disc for each of the `top` largest communities, and their strongest positive links.

    A disc's area follows its number of nodes, which is written in it where there is room. The
    other arguments are those of `plot_partition`.
    """
    if top < 1:
        raise ValueError(f"top is the number of communities to draw, at least 1; got {top}.")
    graph, partition = known_part(as_graph(graph), partition)
    labels, look = labels_and_looks(graph, partition, like)
    ax = axes_or_new(ax, height=3.1)
    if not graph.n_nodes:
        ax.set_axis_off()
        return ax
    shown = by_size(labels)[:top]
    sizes, colours = np.bincount(labels)[shown], colours_of(look[shown])
    links = community_links(graph, labels)[shown][:, shown]
    radii = np.sqrt(sizes)
    centres = pack_discs(1.2 * radii + 0.25 * radii.mean(), links)
    reach = radii[:, None]
    scale = _frame(ax, (centres - reach).min(axis=0), (centres + reach).max(axis=0), 0.02)

    pairs = sparse.triu(links).tocoo()
    strongest = np.argsort(pairs.data, kind="stable")[-3 * len(shown) :]
    if pairs.data.any():
        segments: Any = centres[np.column_stack([pairs.row, pairs.col])[strongest]]
        widths = pairs.data[strongest] / pairs.data.max()
        widths = 0.1 + min(2.5, 12 / np.sqrt(widths.sum() * 4)) * widths
        ax.add_collection(LineCollection(segments, colors="#55555566", linewidths=widths, zorder=1))
    discs = [Circle(centre, radius) for centre, radius in zip(centres, radii, strict=True)]
    ax.add_collection(PatchCollection(discs, facecolors=colours, edgecolors="white", zorder=2))
    for (x, y), radius, size, colour in zip(centres, radii, sizes, colours, strict=True):
        text = f"{size:,}" if size < 1000 else f"{size / 1000:.{int(size < 10_000)}f}k"
        if (points := min(7, 3 * scale * radius / max(2, len(text)))) >= 4.5:
            ax.text(x, y, text, size=points, color=ink_on(colour), ha="center", va="center")
    caption = f"Communities: {len(look):,}; area shows size"
    if len(shown) < len(look):
        share = sizes.sum() / graph.n_nodes
        caption = f"Largest {len(shown):,} of {len(look):,} communities ({share:.1%} of nodes)"
    ax.text(0.5, 0, caption, size=6, ha="center", va="top", transform=ax.transAxes)
    return ax
