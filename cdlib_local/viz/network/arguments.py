"""What the arguments of a drawing mean, node by node. Whatever names nodes is matched by id."""

from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from ...graph.core import Graph
from ...graph.nodes import data_of, groups_of
from .placement import layout

_MAX_DRAWN_EDGES = 30_000
_AXES = (("x", "y"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))


def positions(graph: Graph, pos: Any, labels: np.ndarray) -> tuple[np.ndarray, float]:
    """An n × 2 array, with NaN where an attribute has a gap; and the aspect ratio of the axes."""
    if pos is None or (isinstance(pos, str) and pos in ("forces", "discs")):
        return layout(graph, labels if pos == "discs" else None), 1.0
    if isinstance(pos, tuple | list) and len(pos) == 2 and all(isinstance(x, str) for x in pos):
        pos = sorted(pos, key=_is_latitude)  # north is up, also for ("lat", "lon")
        columns = [groups_of(name, graph.nodes, "are not drawn") for name in pos]
        rows = [[column.get(node, np.nan) for column in columns] for node in graph.nodes]
        points = _numbers(rows, f"The attributes {pos[0]!r} and {pos[1]!r}")
        return points, _aspect(points, pos[1])
    if isinstance(pos, str):
        raise ValueError(
            f"pos is 'forces', 'discs' or a pair of attributes such as ('x', 'y'), not {pos!r}."
        )
    upward = None
    if isinstance(pos, pd.DataFrame):
        pos = _two_columns(pos.set_index("node") if "node" in pos else pos)
        upward, pos = pos.columns[1], pd.Series(pos.to_numpy().tolist(), pos.index)
    if isinstance(pos, Mapping | pd.Series):
        pos = _by_node(graph, pos, "pos has no position")
    points = _numbers(pos, "pos")
    if points.shape != (graph.n_nodes, 2) or not np.isfinite(points).all():
        raise ValueError(f"pos needs a finite (x, y) for each of the {graph.n_nodes} nodes.")
    return points, _aspect(points, upward)


def _two_columns(table: pd.DataFrame) -> pd.DataFrame:
    named = {str(column).lower(): column for column in table}
    pairs = [[named[x], named[y]] for x, y in _AXES if x in named and y in named]
    # Row numbers would pass for the nodes 0, 1, 2 and so on, whatever a column of ids says.
    hides_ids = table.shape[1] > 2 and isinstance(table.index, pd.RangeIndex)
    if (hides_ids and table.index.name is None) or (not pairs and table.shape[1] != 2):
        raise ValueError(
            f"pos has the columns {list(table)}. Put the nodes in its index and pick two, "
            "as in pos=table.set_index('id')[['x', 'y']]."
        )
    return table[pairs[0] if pairs else sorted(table, key=_is_latitude)]


def _is_latitude(name: Any) -> bool:
    return str(name).lower() in ("lat", "latitude")


def _aspect(points: np.ndarray, upward: Any) -> float:
    """Away from the equator, a degree of longitude is shorter than one of latitude."""
    degrees = points[np.isfinite(points[:, 1]), 1]
    if _is_latitude(upward) and len(degrees) and np.abs(degrees).max() <= 90:
        return float(1 / max(np.cos(np.radians((degrees.min() + degrees.max()) / 2)), 0.2))
    return 1.0


def _by_node(graph: Graph, values: Any, lacks: str) -> list[Any]:
    if isinstance(values, pd.Series) and not values.index.is_unique:
        raise ValueError(f"The node {values.index[values.index.duplicated()][0]!r} has two rows.")
    values = dict(values.items())
    if missing := [node for node in graph.nodes if node not in values]:
        raise ValueError(f"{lacks} for node {missing[0]!r}. Index it by the graph's node ids.")
    return [values[node] for node in graph.nodes]


def _numbers(values: Any, what: str) -> np.ndarray:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must hold numbers ({error}).") from None


def is_width(size: Any) -> bool:
    if isinstance(size, bool) or (isinstance(size, Real) and not 0 < float(size) < np.inf):
        raise ValueError(f"size as one number is a width in points, such as 4; not {size!r}.")
    return isinstance(size, Real)


def amounts(graph: Graph, size: Any) -> np.ndarray:
    """What the nodes' areas stand for."""
    if isinstance(size, str):
        column = groups_of(size, graph.nodes, "get the smallest size")
        size = [column.get(node, 0) for node in graph.nodes]
    elif isinstance(size, Mapping | pd.Series):
        size = _by_node(graph, size, "size has no value")
    values = _numbers(size, "size")
    if values.shape != (graph.n_nodes,) or not (np.isfinite(values) & (values >= 0)).all():
        raise ValueError(
            f"size needs a finite number, 0 or more, for each of the {graph.n_nodes} nodes, in a "
            "list or a dict such as dict(network.degree); or one width in points for all."
        )
    return values


def chosen_names(graph: Graph, names: Any, importance: np.ndarray) -> dict[int, str]:
    """The text to write at some positions. A node of importance -inf is never among the top."""
    shown = graph.display_names
    if isinstance(names, bool | np.bool_):
        return dict(enumerate(shown)) if names else {}
    if isinstance(names, Integral) and int(names) >= 0:
        top = np.argsort(-importance, kind="stable")[: int(names)].tolist()
        return {at: shown[at] for at in top if importance[at] > -np.inf}
    if isinstance(names, str) and names in data_of(graph.nodes):
        return {at: str(value) for at, value in data_of(graph.nodes)[names].items()}
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise ValueError(
            "names is True, False, a count, an attribute, a mapping from nodes to text, or a list "
            f"of nodes such as [{names!r}]; not {names!r}."
        )
    if isinstance(names, pd.Series) and names.dtype.kind != "b":
        raise TypeError(
            "A Series as names could mean two things. Pass list(names) if it lists nodes, or "
            "dict(names) if it maps nodes to text."
        )
    if isinstance(names, Mapping):
        found = zip(_find(graph, list(names)), names.values(), strict=True)
        return {at: str(text) for places, text in found for at in places}
    return {at: shown[at] for at in marked(graph, names)}


def marked(graph: Graph, nodes: Any) -> list[int]:
    """The positions of some nodes, given by id, by display name, or as True and False for all."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise TypeError(f"Give a list of nodes, such as [{nodes!r}].")
    items = list(nodes)
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        return np.flatnonzero(
            graph._mask(nodes if isinstance(nodes, pd.Series) else items)
        ).tolist()
    return [at for places in _find(graph, items) for at in places] if items else []


def _find(graph: Graph, nodes: list[Any]) -> list[list[int]]:
    """The position of each id, or those of all nodes with that display name."""
    known: dict[Any, list[int]] = {}
    for at, (node, name) in enumerate(zip(graph.nodes, graph.display_names, strict=True)):
        if name != str(node):
            known.setdefault(name, []).append(at)
    known |= {node: [at] for at, node in enumerate(graph.nodes)}
    for node in nodes:
        if node not in known:
            raise ValueError(
                f"The plot is given {node!r}, which is not a node of the graph. Its ids begin "
                f"{list(graph.nodes[:3])}."
            )
    return [known[node] for node in nodes]


def highlighted(highlight: Any, communities: list[Any]) -> np.ndarray:
    """Whether each community keeps its colour."""
    if highlight is None:
        return np.ones(len(communities), bool)
    if isinstance(highlight, pd.Series) and highlight.dtype.kind == "b":
        highlight = highlight[highlight].index
    several = isinstance(highlight, Iterable) and not isinstance(highlight, str)
    wanted = list(highlight) if several else [highlight]
    truths = bool | np.bool_
    has_truths = any(isinstance(name, truths) for name in communities)
    for name in wanted:
        # True and False would pass for the communities 1 and 0.
        if name not in communities or (isinstance(name, truths) and not has_truths):
            raise ValueError(
                f"highlight names {name!r}, which is no community. They begin {communities[:5]}; "
                "partition[node] gives that of a node."
            )
    return np.array([name in wanted for name in communities], bool)


def chosen_edges(graph: Graph, edges: Any, labels: np.ndarray, placed: np.ndarray) -> np.ndarray:
    """The positions of the edges to draw."""
    sources, targets = graph.sources, graph.targets
    wanted = (sources != targets) & placed[sources] & placed[targets]
    most, weights = _MAX_DRAWN_EDGES, None
    if isinstance(edges, bool | np.bool_):
        wanted &= edges
    elif isinstance(edges, Integral) and int(edges) >= 0:
        most, weights = int(edges), graph.weights
    elif isinstance(edges, str) and edges in ("inside", "between"):
        wanted &= (labels[sources] == labels[targets]) == (edges == "inside")
    else:
        raise ValueError(f"edges is True, False, 'inside', 'between' or a count, not {edges!r}.")
    shown = np.flatnonzero(wanted)
    if len(shown) > most:
        shown = np.random.default_rng(0).permutation(shown)
        if weights is not None:
            shown = shown[np.argsort(-np.abs(weights[shown]), kind="stable")]
    return shown[:most]
