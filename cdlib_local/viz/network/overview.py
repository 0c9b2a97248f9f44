"""A network drawn as one disc for each community."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle
from scipy import sparse

from ...graph.convert import as_graph, known_part
from ..colours import by_size, coloured, colours_of
from ..methods import literal
from ..style import axes_or_new, ink_on, styled
from .discs import community_links, pack_discs
from .marks import frame


@styled
def plot_community_graph(
    graph: Any, partition: Any, *, like: Any = None, top: int = 200, ax: Axes | None = None
) -> Axes:
    """Draw a disc for each of the `top` largest communities, and their strongest positive links.

    A disc's area follows its size, and it bears the community's number where there is room. The
    other arguments are those of `plot_partition`.
    """
    if top < 1:
        raise ValueError(f"top is the number of communities to draw, at least 1; got {top}.")
    graph, partition = known_part(as_graph(graph), partition)
    labels, names, look = coloured(partition, graph.nodes, like)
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
    scale = frame(ax, (centres - reach).min(axis=0), (centres + reach).max(axis=0), 0.02)

    pairs = sparse.triu(links).tocoo()
    strongest = np.argsort(pairs.data, kind="stable")[-3 * len(shown) :]
    if pairs.data.any():
        segments: Any = centres[np.column_stack([pairs.row, pairs.col])[strongest]]
        widths = pairs.data[strongest] / pairs.data.max()
        widths = 0.1 + min(2.5, 12 / np.sqrt(widths.sum() * 4)) * widths
        ax.add_collection(LineCollection(segments, colors="#55555566", linewidths=widths, zorder=1))
    discs = [Circle(centre, radius) for centre, radius in zip(centres, radii, strict=True)]
    ax.add_collection(PatchCollection(discs, facecolors=colours, edgecolors="white", zorder=2))
    for (x, y), radius, label, colour in zip(centres, radii, shown, colours, strict=True):
        text = literal(names[label])
        if (points := min(7, 3 * scale * radius / max(2, len(text)))) >= 4.5:
            ax.text(x, y, text, size=points, color=ink_on(colour), ha="center", va="center")
    caption = f"Communities: {len(look):,}; area shows size, up to {sizes[0]:,} nodes"
    if len(shown) < len(look):
        share = sizes.sum() / graph.n_nodes
        caption = f"Largest {len(shown):,} of {len(look):,} communities ({share:.1%} of nodes)"
    ax.text(0.5, 0, caption, size=6, ha="center", va="top", transform=ax.transAxes)
    return ax
