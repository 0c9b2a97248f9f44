"""A network drawn node by node, by community."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.spatial import KDTree

from ...graph.convert import as_graph
from ...graph.core import Graph
from ...graph.nodes import groups_of
from ...results.members import leaders, strengths
from ..colours import MUTED, N_STRONG, coloured, colours_of
from ..style import axes_or_new, styled
from . import arguments
from .marks import draw_edges, draw_nodes, frame, shapes_of
from .overview import plot_community_graph
from .writing import make_room, shortened, write_beside, write_inside, write_legend

MAX_DRAWN_NODES = 20_000
HEIGHT = 3.1  # inches, without the legend
_MAX_NAMED_NODES = 40
_LONGEST_NAME = 18  # beyond this, a hub bears its community's number, and the legend has its name
_LEAST_GAP = 4  # points; names written inside closer nodes would cover each other
_WHITE, _CLEAR = (1.0, 1.0, 1.0, 1.0), (0.0, 0.0, 0.0, 0.0)


@styled
def plot_partition(
    graph: Any,
    partition: Any,
    *,
    pos: Any = None,
    like: Any = None,
    removed: Iterable[Hashable] = (),
    names: Any = None,
    size: Any = None,
    highlight: Any = None,
    edges: bool | int | str = True,
    legend: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network, with a colour and a shape for each community.

    Loops are not drawn. Negative edges are dashed and red. On a bipartite graph, the nodes of the
    second kind have a dark outline. Above 20,000 nodes this is `plot_community_graph`, unless you
    say how to draw nodes or edges, as with `pos="forces"`.

    Parameters
    ----------
    graph, partition
        Whatever `as_graph` takes; a Partition, labels, a mapping, groups of nodes, or the name of
        a node attribute.
    pos
        "forces", the default, and "discs" are the two kinds of `layout`. Or give two attributes,
        such as ("longitude", "latitude"); a mapping or DataFrame with (x, y) by node; or an n × 2
        array.
    like
        Another partition. Each community takes the look of its match there.
    removed
        Nodes to draw hollow, as belonging to no community.
    names
        Which nodes to name: a list of them, by id or display name; a count of the largest; True
        for all; or False. An attribute, or a mapping from nodes to text, gives other words. By
        default all are named up to 40 nodes, and beyond that the hub of each community in the
        legend: by its name if those are short, or else by the community's number. With False or
        other words, the legend does not name the hubs either.
    size
        What a node's area shows: an attribute, or numbers by node. By default it is the weight of
        the node's edges. A single number is a width in points for all.
    highlight
        The communities that keep their colour, by their number or name, or as a Series of True
        and False by community. The others turn grey.
    edges
        True, False, "inside" or "between" communities; of more than 30,000 a sample is drawn. A
        count draws so many of the heaviest, or a sample if there are no weights.
    legend
        Whether to list the largest communities under the drawing. By default only a drawing that
        has its figure to itself gets one.

    Notes
    -----
    The eleven largest communities each get a strong colour, and the others share pale ones. Arrows
    show directions on up to 200 edges. Up to 300 names are moved clear of each other, as far as
    there is room. Layers of over 1,500 elements are stored as images, so that a PDF stays small.

    The drawing is a map if one coordinate is called `lat` or `latitude`. North is then up, and a
    degree of longitude is shortened to suit the latitude. No coastlines are drawn.
    """
    graph = as_graph(graph)
    hollow = np.zeros(graph.n_nodes, bool)
    hollow[arguments.marked(graph, removed)] = True
    is_plain = all(given is None for given in (pos, size, highlight)) and edges is True
    is_plain &= (names is None or names is False) and not hollow.any()
    if graph.n_nodes > MAX_DRAWN_NODES and is_plain:
        return plot_community_graph(graph, partition, like=like, ax=ax)
    if not (legend is None or isinstance(legend, bool | np.bool_)):
        raise TypeError(
            "legend is True or False. For other names in it, pass the partition as a mapping from "
            "nodes to those names."
        )
    attribute = partition if isinstance(partition, str) else None
    if attribute is not None:
        groups = groups_of(attribute, graph.nodes, "are drawn hollow")
        hollow |= ~graph._mask(groups)
        partition = dict.fromkeys(graph.nodes, object()) | groups
    labels, communities, look = coloured(partition, graph.nodes, like)
    in_focus = arguments.highlighted(highlight, communities)
    is_even = arguments.is_width(size)
    amounts = strengths(graph) if size is None or is_even else arguments.amounts(graph, size)
    points, aspect = arguments.positions(graph, pos, labels)
    placed = np.isfinite(points).all(axis=1)
    shown = arguments.chosen_edges(graph, edges, labels, placed)
    legend = (ax is None or len(ax.figure.axes) == 1) if legend is None else legend

    sizes = np.bincount(labels[~hollow], minlength=len(look))
    listed = np.argsort(-sizes * in_focus, kind="stable")[: min(in_focus.sum(), N_STRONG)]
    is_crowded = highlight is None and len(look) > N_STRONG
    listed = listed[sizes[listed] > is_crowded * max(1, sizes.max(initial=0) / 50)]
    hubs = leaders(labels, np.where(hollow | ~placed, -1, strengths(graph, labels)), 2)
    if names is None and graph.n_nodes > _MAX_NAMED_NODES:
        texts = {hubs[label][0]: graph.display_names[hubs[label][0]] for label in listed if legend}
        if not all(_is_word(text) and len(text) <= _LONGEST_NAME for text in texts.values()):
            texts = {at: shortened(str(communities[labels[at]]), _LONGEST_NAME) for at in texts}
    else:
        importance = np.where(in_focus[labels] & placed, amounts, -np.inf)
        texts = arguments.chosen_names(graph, True if names is None else names, importance)
    texts = {at: text for at, text in texts.items() if placed[at]}

    is_new, ax = ax is None, axes_or_new(ax, height=HEIGHT)
    if not placed.any():
        ax.set_axis_off()
        return ax
    known = points[placed]
    scale = frame(ax, known.min(axis=0), known.max(axis=0), 0.05 if texts else 0.03, aspect)
    inside = size is None and len(texts) == graph.n_nodes and max(map(len, texts.values())) <= 2
    on_page = scale * known * [1, aspect]
    gaps = KDTree(on_page).query(on_page, k=2)[0][:, 1]
    inside &= bool(np.mean(gaps < _LEAST_GAP) <= 0.1)
    widths = _widths(gaps, amounts, inside)
    widths = np.full(graph.n_nodes, float(size)) if is_even else widths
    palette = np.where(in_focus[:, None], colours_of(look), MUTED)
    if highlight is not None and (look[in_focus] >= N_STRONG).any():  # pale would not stand out
        palette[listed] = colours_of(np.arange(len(listed)))
    colours = np.where(hollow[:, None], _WHITE, palette[labels])
    shapes = np.where(in_focus, shapes_of(look, widths, named=inside), "o")

    owners = np.where(hollow | ~in_focus[labels], -1 - np.arange(graph.n_nodes), labels)
    draw_edges(ax, graph, shown, points, widths, colours, owners)
    outlined = hollow if graph.sides is None else hollow | graph.sides
    in_front = (look < N_STRONG if highlight is None else in_focus)[labels]
    marks = widths, colours, np.where(hollow, "o", shapes[labels]), outlined, in_front
    draw_nodes(ax, known, *(values[placed] for values in marks))
    if inside:
        write_inside(ax, texts, points, widths, colours)
    else:
        write_beside(ax, texts, points, widths)
    if legend:
        # Whoever hides or replaces the names may need the people to stay unknown.
        by_hubs = not (attribute or names is False or isinstance(names, str | Mapping))
        entries = [
            (f"{called} ({sizes[label]:,})", palette[label], shapes[label])
            for label in listed
            for called in [_called(graph, communities[label], hubs[label] if by_hubs else [])]
        ]
        if (rest := np.delete(sizes, listed)).any():
            text = f"{np.count_nonzero(rest):,} more ({rest.sum():,})"
            entries.append((text, _CLEAR if highlight is None else MUTED, "o"))
        entries += [(f"none ({hollow.sum():,})", _WHITE, "o")] * bool(hollow.any())
        title = f"{attribute or 'Community'} (nodes)"
        if np.ptp(widths) and (size is None or isinstance(size, str)):
            title += f"; area shows {size or ('strength' if graph.weighted else 'degree')}"
        write_legend(ax, entries, title)
    if is_new:
        make_room(ax)
    return ax


def _widths(gaps: np.ndarray, amounts: np.ndarray, hold_names: bool) -> np.ndarray:
    """Each node's width in points, given the points from each to its nearest."""
    spacing = np.median(gaps)
    if hold_names:
        return np.full(len(amounts), np.clip(0.7 * spacing, 8, 13))
    usual = np.clip(0.7 * spacing, np.clip(60 / np.sqrt(len(gaps)), 0.8, 4), 6)
    if not np.ptp(amounts):
        return np.full(len(amounts), usual)
    roots = np.sqrt(amounts / amounts.max())
    return (roots * min(usual / roots.mean(), 4 + 1.6 * usual)).clip(min=0.6 * usual)


def _called(graph: Graph, community: Any, hubs: list[int]) -> str:
    """A community's own name, or else its number and its hubs."""
    names = [name for at in hubs if _is_word(name := graph.display_names[at])]
    if isinstance(community, str) or not names:
        return shortened(str(community), 50)
    both = " & ".join(names)
    return f"{community}: {both if len(both) <= 22 else shortened(names[0], 50)}"


def _is_word(name: str) -> bool:
    return any(map(str.isalpha, name))
