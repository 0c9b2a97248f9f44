"""All that the view shows, as plain data: the whole network, and each community opened up."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from ...analysis.describe import describe
from ...graph.convert import as_graph, known_part
from ...graph.core import Graph
from ...graph.nodes import data_of
from ...metrics.support import evidence
from ...solvers.registry import detect
from ..colours import by_size, coloured, colours_of, looks
from ..network.arguments import positions
from ..network.placement import by_forces

MAX_NODES = 100_000
_MAX_EDGES = 300_000
# The largest communities get a layout and parts of their own, unless they are tiny.
_MAX_OPENED, _LEAST_OPENED = 100, 5
_MAX_COLUMNS = 12
_GRID = 1_000_000  # positions are sent as whole numbers up to this


class Scene:
    """`data` goes to the browser. The other attributes turn its positions back into ids."""

    def __init__(self, graph: Any, partition: Any, pos: Any) -> None:
        self.graph, self.partition = known_part(as_graph(graph), partition)
        graph = as_graph(self.graph, signed=False)
        if graph.n_nodes > MAX_NODES:
            raise ValueError(
                f"The view takes up to {MAX_NODES:,} nodes, and this graph has {graph.n_nodes:,}. "
                "View a part of it, as in graph.subgraph(partition.communities[0]), or draw it "
                "with plot_community_graph."
            )
        self.labels, self.communities, look = coloured(self.partition, graph.nodes)
        self.points, self.aspect = positions(graph, pos, self.labels)
        # From the corner, or a small map far from the origin would be lost to rounding.
        points = (self.points - np.fmin.reduce(self.points, initial=np.inf)) * [1, self.aspect]
        inner, self.parts, part_looks = _opened(graph, self.labels, points)
        by_attributes = isinstance(pos, tuple | list) and isinstance(next(iter(pos), 0), str)
        if by_attributes or self.aspect != 1:  # a map stays one
            inner = points
        inside = self.labels[graph.sources] == self.labels[graph.targets]
        shown = np.random.default_rng(0).permutation(graph.n_edges)[:_MAX_EDGES]
        names = dict(zip(graph.nodes, (self.communities[c] for c in self.labels), strict=True))
        owners = self.labels[np.unique(self.parts, return_index=True)[1]]
        part_names = [
            f"{self.communities[owner]}.{rank + 1}"
            for owner, rank in zip(owners, part_looks, strict=True)
        ]
        columns = list(data_of(graph.nodes).items())[:_MAX_COLUMNS]
        self.data = {
            "names": list(map(_text, graph.display_names)),
            "ids": list(map(_text, graph.nodes)),
            "weighted": graph.weighted,
            "columns": [
                [_text(name), [_text(column.get(at, "")) for at in range(graph.n_nodes)]]
                for name, column in columns
            ],
            "sources": graph.sources[shown].tolist(),
            "targets": graph.targets[shown].tolist(),
            "whole": _level(graph, names, self.communities, self.labels, look, points),
            "opened": _level(
                _with_edges(graph, inside),
                [part_names[part] for part in self.parts],
                part_names,
                self.parts,
                part_looks,
                inner,
            ),
        }


def _text(value: Any) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return text[:200].encode(errors="replace").decode()


def _reach(points: np.ndarray) -> float:
    return float(np.abs(points[np.isfinite(points)]).max(initial=0))


def _with_edges(graph: Graph, kept: np.ndarray) -> Graph:
    weights = None if graph.weights is None else graph.weights[kept]
    return replace(graph, sources=graph.sources[kept], targets=graph.targets[kept], weights=weights)


def _opened(
    graph: Graph, labels: np.ndarray, points: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each node's place and part within its community, and each part's look.

    Leiden splits any graph, so its parts are kept only if there is evidence for them.
    """
    points, within = 1000 * points / (_reach(points) or 1), np.zeros(graph.n_nodes, np.int64)
    bare = replace(graph, nodes=tuple(range(graph.n_nodes)))
    for label in by_size(labels)[:_MAX_OPENED]:
        members = np.flatnonzero(labels == label)
        if len(members) < _LEAST_OPENED:
            break
        community = bare.subgraph(members.tolist())
        places = by_forces(community, np.random.default_rng(0), steps=70)
        points[members] = np.column_stack([places.real, places.imag])
        if community.n_edges and (community.weights is None or community.weights.any()):
            found = detect(community, "leiden", seed=0)
            if evidence(community, found) > 0:
                within[members] = looks(found.labels)[found.labels]
    _, first, parts = np.unique(labels * len(labels) + within, True, True)
    return points, parts, within[first]


def _level(
    graph: Graph,
    partition: Any,
    titles: list[Any],
    labels: np.ndarray,
    look: np.ndarray,
    points: np.ndarray,
) -> dict[str, Any]:
    description = describe(graph, partition)
    table = description.communities
    table = table.iloc[[table.index.get_loc(title) for title in titles]]
    facts = table.drop(columns=["name", "size"]).round(3).astype(object)
    facts = facts.map(_text).mask(facts.isna(), "")
    reach = _reach(points) or 1
    x, y = ([None if v != v else round(v) for v in axis] for axis in points.T / reach * _GRID)
    return {
        "x": x,
        "y": y,
        "group": labels.tolist(),
        "strength": [float(f"{value:.4g}") for value in description.nodes.strength],
        "titles": list(map(_text, titles)),
        "called": list(map(_text, table.name)),
        "colours": [to_hex(colour) for colour in colours_of(look)],
        "facts": facts.to_dict("list"),
    }
