"""Views of a partition that need no layout: blocks, sizes and flows."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from ..graph.convert import as_graph, known_part
from ..metrics.agreement import comparable
from .categories import name_categories
from .colours import NEGATIVE, by_size, coloured, colours_of, overlaps, size_ranks
from .methods import display_name, literal
from .style import axes_or_new, styled
from .tidy import finish

_MAX_CELLS = 400
_MAX_BARS, _MAX_NAMED_BARS = 300, 24
# A block with this share of the nodes has room for its community's number.
_NAMED_SHARE = 0.045
_MAX_BLOCKS = 250
_MAX_FLOWS = 2_000
_REST = (0.75, 0.75, 0.75, 1.0)


@styled
def plot_adjacency(graph: Any, partition: Any, *, like: Any = None, ax: Axes | None = None) -> Axes:
    """Draw the adjacency matrix, with the largest community first and hubs first in each.

    Edges within a community have its colour, and the others are grey. Above 400 nodes a cell
    stands for several, and is darker the more weight it holds. A cell whose weight is negative
    is red. The arguments are those of `plot_partition`.
    """
    graph, partition = known_part(as_graph(graph), partition)
    labels, communities, look = coloured(partition, graph.nodes, like)
    ax, n = axes_or_new(ax, height=3.2), graph.n_nodes
    if not n:
        return finish(ax, "", "")
    degrees = np.bincount(np.concatenate([graph.sources, graph.targets]), minlength=n)
    order = np.lexsort((-degrees, size_ranks(labels)[labels]))
    side = min(n, _MAX_CELLS)
    cell = np.argsort(order) * side // n
    flat = cell[graph.sources] * side + cell[graph.targets]
    weight = np.bincount(flat, graph.weights, side * side).reshape(side, side).astype(float)
    if not graph.directed:
        weight += weight.T - np.diag(weight.diagonal())
    negative, weight, depth = weight < 0, np.abs(weight), np.zeros_like(weight)
    if weight.any():
        positive = weight[weight > 0]
        level = np.log1p(positive / positive.min())
        depth[weight > 0] = np.clip(0.1 + 0.9 * level / np.quantile(level, 0.995), 0, 1)

    owner = labels[order[((np.arange(side) + 0.5) * n / side).astype(int)]]
    block = owner[:, None] == owner
    ink = np.where(block[..., None], colours_of(look)[owner][:, None, :3], 0.25)
    ink[negative] = NEGATIVE
    depth = np.where(block, 0.15 + 0.85 * np.sqrt(depth), depth)
    ax.imshow(1 - depth[..., None] * (1 - ink), extent=(0, n, n, 0), interpolation="none")
    ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    sizes = np.bincount(labels)[by_size(labels)]
    wide = by_size(labels)[sizes >= _NAMED_SHARE * n]
    middles = (np.cumsum(sizes) - sizes / 2)[: len(wide)]
    ax.set_yticks(middles, [literal(communities[label]) for label in wide])
    ax.spines[:].set_visible(True)
    ax.set_xlabel("Target, by community" if graph.directed else "Nodes, by community")
    ax.set_ylabel("Community of the source" if graph.directed else "Community")
    return ax


@styled
def plot_sizes(partition: Any, *, like: Any = None, ax: Axes | None = None) -> Axes:
    """Draw the communities' sizes, largest first; on logarithmic axes where they span widely.

    `like` is another partition, whose colours matching communities take.
    """
    nodes = None
    if like is not None:
        partition, like, nodes = comparable(partition, like)
    labels, communities, look = coloured(partition, nodes, like)
    order = by_size(labels)
    sizes, colours = np.bincount(labels)[order], colours_of(look[order])
    ax, ranks = axes_or_new(ax), np.arange(1, len(order) + 1)
    log = "y" if len(sizes) and sizes[0] > 50 * sizes[-1] else ""
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(
            MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
        )
    if len(sizes) <= _MAX_BARS:
        ax.bar(ranks, sizes, 0.8 if len(sizes) <= 60 else 1, color=colours, linewidth=0)
        ax.set_xlim(0.3, len(sizes) + 0.7)
    else:
        ax.scatter(ranks, sizes, s=6, c=colours, linewidths=0, rasterized=True)
        log = "x" + log
    if len(sizes) > _MAX_NAMED_BARS:
        return finish(ax, "Rank by size", "Nodes", log=log)
    name_categories(ax, [communities[label] for label in order], start=1)
    return finish(ax, "Community", "Nodes", log=log)


def _stack(sizes: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Return where each block starts when they are stacked in `order`, with gaps between."""
    steps = sizes[order] + 0.15 * sizes.sum() / max(1, len(sizes) - 1)
    return (np.cumsum(steps) - steps)[np.argsort(order)]


def _facing(
    own: np.ndarray, other: np.ndarray, counts: np.ndarray, other_order: np.ndarray
) -> np.ndarray:
    """Order one side's blocks so that each faces the block it shares most nodes with."""
    by_count = np.argsort(-counts, kind="stable")
    partner = other[by_count[np.unique(own[by_count], return_index=True)[1]]]
    place = np.argsort(other_order)[partner]
    place[_MAX_BLOCKS:] = len(other_order)
    return np.argsort(place, kind="stable")


def _largest(labels: np.ndarray, look: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the communities by size, merging all beyond the largest few; and colour them."""
    colours = np.vstack([colours_of(look[by_size(labels)[:_MAX_BLOCKS]]), _REST])
    return np.minimum(size_ranks(labels), _MAX_BLOCKS)[labels], colours


def _name_blocks(
    ax: Axes, labels: np.ndarray, communities: list[Any], tops: np.ndarray, x: float, side: str
) -> None:
    sizes = np.bincount(labels)
    for label, top in zip(by_size(labels), tops, strict=False):
        if sizes[label] >= _NAMED_SHARE * len(labels):
            name = literal(communities[label])
            ax.text(x, top + sizes[label] / 2, name, size=6, ha=side, va="center")


@styled
def plot_comparison(
    first: Any, second: Any, *, names: tuple[str, str] | None = None, ax: Axes | None = None
) -> Axes:
    """Draw how nodes flow from the communities of one partition to those of another.

    Beyond the 250 largest, the communities of each side share one grey block, and only the 2,000
    largest flows are drawn. `names` are the two headings, by default the methods.
    """
    if names is not None and not (isinstance(names, tuple | list) and len(names) == 2):
        raise ValueError(
            f"names is a pair of headings, such as ('Before', 'After'); not {names!r}."
        )
    a, b, nodes = comparable(first, second)
    one, left_names, left_looks = coloured(a, nodes)
    two, right_names, right_looks = coloured(b, nodes, a)
    ax = axes_or_new(ax)
    if not len(one):
        return finish(ax, "", "")
    left, left_colours = _largest(one, left_looks)
    right, right_colours = _largest(two, right_looks)
    left_sizes, right_sizes = np.bincount(left), np.bincount(right)
    sources, targets, counts = overlaps(left, right)
    right_order = _facing(targets, sources, counts, np.arange(len(left_sizes)))
    left_tops = _stack(left_sizes, _facing(sources, targets, counts, right_order))
    right_tops = _stack(right_sizes, right_order)
    blocks: Any = {"width": 0.06, "linewidth": 0, "zorder": 2}
    ax.bar(-0.03, left_sizes, bottom=left_tops, color=left_colours, **blocks)
    ax.bar(1.03, right_sizes, bottom=right_tops, color=right_colours, **blocks)
    _name_blocks(ax, one, left_names, left_tops, 0.015, "left")
    _name_blocks(ax, two, right_names, right_tops, 0.985, "right")

    x = np.linspace(0, 1, 24)
    ease = x * x * (3 - 2 * x)
    ribbons = []
    for flow in np.lexsort((right_tops[targets], left_tops[sources])):
        source, target, count = sources[flow], targets[flow], counts[flow]
        top = left_tops[source] + ease * (right_tops[target] - left_tops[source])
        ribbons.append((count, source, np.c_[np.r_[x, x[::-1]], np.r_[top, top[::-1] + count]]))
        left_tops[source] += count
        right_tops[target] += count
    _, origins, shapes = zip(*sorted(ribbons, key=lambda r: -r[0])[:_MAX_FLOWS], strict=True)
    look: Any = {"alpha": 0.45, "linewidths": 0, "rasterized": len(shapes) > 200}
    ax.add_collection(PolyCollection(shapes, facecolors=left_colours[list(origins)], **look))

    names = names or (
        first if isinstance(first, str) else getattr(first, "method", "First"),
        second if isinstance(second, str) else getattr(second, "method", "Second"),
    )
    totals = (one.max() + 1, two.max() + 1)
    headings = [
        f"{display_name(name)}\n{k:,} {'community' if k == 1 else 'communities'}"
        for name, k in zip(names, totals, strict=True)
    ]
    ax.set(xlim=(-0.06, 1.06), ylim=(1.16 * len(one), 0), yticks=[])
    ax.set_xticks([-0.06, 1.06], headings)
    for label, side in zip(ax.get_xticklabels(), ("left", "right"), strict=True):
        label.set(horizontalalignment=side)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax
