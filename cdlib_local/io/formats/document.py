"""Nodes and edges with attributes, as the structured formats hold them, and their Graph."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np

from ...graph.bipartite import KIND_NAMES, with_sides
from ...graph.build import build_graph
from ...graph.columns import plain, weight_column
from ...graph.core import CHECK, Graph
from ...graph.direction import with_direction
from ...graph.nodes import Data, by_column, with_data
from .._options import Options, shown
from ..errors import ReadError
from ..tables.numbers import is_number, parse_weights, typed, typed_column

# Some programs do not escape the quotation marks within a name: "The "Ameria" bank".
QUOTED = r'"((?:[^"]++|"\w[^"\n]*+(?<!\s)"(?=[^"\n]*+"))*+)"'


class Edge(NamedTuple):
    line: int
    source: str
    target: str
    attributes: dict[str, str]
    directed: bool | None = None  # None follows the document


@dataclass
class Document:
    """A network as written. All ids and values are text."""

    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    directed: bool | None = None  # None if the file does not say
    omits_unit_weights: bool = False  # the format says that a missing weight is 1
    numbered: int = 0  # the nodes are 1 to this, and `nodes` has only those with attributes
    types: dict[tuple[str, str], str] = field(default_factory=dict)  # by owner and attribute

    def add_node(self, line: int, node: str | None, attributes: dict[str, str]) -> None:
        if node is None:
            raise ReadError(f"the node on line {line} has no id.")
        if node in self.nodes:
            raise ReadError(f"line {line} declares the node {shown(node)} a second time.")
        self.nodes[node] = attributes

    def node_attribute(self, name: str, argument: str) -> list[str]:
        """Each node's value of an attribute that all must have."""
        present = sorted({key for attributes in self.nodes.values() for key in attributes})
        key = _matching(name, present, argument, "node")
        for node, attributes in self.nodes.items():
            if not attributes.get(key):
                raise ReadError(f"the node {shown(node)} has no {key!r}.")
        return [attributes[key] for attributes in self.nodes.values()]

    def node_names(self, node_id: str | None) -> list[str]:
        """The nodes' ids, or their values of the attribute `node_id`."""
        if node_id in (None, "id"):
            return list(map(str, range(1, self.numbered + 1)) if self.numbered else self.nodes)
        if self.numbered and node_id == "label":
            names = self.node_names(None)
            for node, values in self.nodes.items():
                names[int(node) - 1] = values.get("label", node)
        else:
            names = self.node_attribute(node_id, "node_id")
        if len(set(names)) < max(len(names), self.numbered):
            raise ReadError(
                f"several nodes have the {node_id} {shown(Counter(names).most_common(1)[0][0])}, "
                "so it cannot be their id. Leave out node_id."
            )
        return names

    def to_graph(self, options: Options) -> Graph:
        """The graph with its node data."""
        ends = self._ends()
        graph = self._graph(ends, options)
        places = (int(node) - 1 for node in self.nodes) if self.numbered else None
        data = self._typed("node", by_column(self.nodes.values(), places))
        if all(str(graph.nodes[at]) == str(label) for at, label in data.get("label", {}).items()):
            data.pop("label", None)
        for key in ("label", "name") * (options.node_id is None):
            names = list(data.get(key, {}).values())
            if len(set(names)) == graph.n_nodes and names != list(graph.nodes):
                options.notes.append(
                    f"The nodes have names such as {names[0]!r:.60}, which are in node_data; "
                    f"node_id={key!r} makes them the ids."
                )
                break
        graph = replace(graph, nodes=with_data(graph.nodes, data))
        graph = with_sides(graph, KIND_NAMES) if options.bipartite else graph
        keys = set(chain.from_iterable(edge.attributes for edge in self.edges))
        wanted = {key for key in keys if plain(key) not in ("weight", "networkxkey")}
        others = by_column(edge.attributes for edge in self.edges) if wanted else {}
        others = {key: column for key, column in others.items() if key in wanted}
        edge_data = (graph.nodes, ends, self._typed("edge", others))
        return graph._with_edge_data(edge_data if wanted else None)

    def _typed(self, owner: str, data: Data) -> Data:
        return {
            key: typed_column(data.pop(key), self.types.get((owner, key))) for key in list(data)
        }

    def _ends(self) -> np.ndarray:
        position = {node: i for i, node in enumerate(self.nodes)}
        if self.numbered:
            named = {edge.source for edge in self.edges} | {edge.target for edge in self.edges}
            position = {node: int(node) - 1 for node in named}
        ends = np.empty((2, len(self.edges)), np.uint32)
        try:
            ends[0] = [position[edge.source] for edge in self.edges]
            ends[1] = [position[edge.target] for edge in self.edges]
        except KeyError as error:
            node = error.args[0]
            line = next(edge.line for edge in self.edges if node in (edge.source, edge.target))
            fault = f"names the undeclared node {shown(node)}" if node else "lacks an end"
            raise ReadError(f"the edge on line {line} {fault}.") from None
        return ends

    def _graph(self, ends: np.ndarray, options: Options) -> Graph:
        by_number = self.numbered and options.node_id in (None, "id")
        nodes = (
            range(1, self.numbered + 1) if by_number else typed(self.node_names(options.node_id))
        )
        weights = self._weights(options)
        default = bool(options.directed if self.directed is None else self.directed)
        arcs = [default if edge.directed is None else edge.directed for edge in self.edges]
        if not arcs:
            directed = default if options.directed is None else options.directed
            return build_graph(nodes, [], [], directed=directed, signed=options.signed)
        return with_edge_directions(nodes, ends[0], ends[1], weights, np.array(arcs), options)

    def _weights(self, options: Options) -> np.ndarray | None:
        if options.weight is None or not self.edges:
            return None
        examples = {key: value for edge in self.edges for key, value in edge.attributes.items()}
        if options.weight != "auto":
            key = _matching(str(options.weight), sorted(examples), "weight", "edge")
        else:
            keys = [k for k, value in examples.items() if plain(k) == "weight" or is_number(value)]
            keys = [key for key in keys if plain(key) not in ("id", "key", "label", "networkxkey")]
            if (at := weight_column(keys)) is None:
                if keys:
                    options.notes.append(
                        f"{CHECK}The graph is unweighted; weight={keys[0]!r} would use that "
                        "attribute, and weight=None confirms none."
                    )
                return None
            key = keys[at]
            if plain(key) != "weight":
                options.notes.append(
                    f"Weights were taken from the attribute {key!r}; weight={key!r} confirms "
                    "that, and weight=None ignores it."
                )
        absent = sum(key not in edge.attributes for edge in self.edges)
        if absent and not self.omits_unit_weights:
            options.notes.append(f"{absent:,} edges have no {key!r} and count as 1.")
        texts = [edge.attributes.get(key, "1") for edge in self.edges]
        return parse_weights(texts, [edge.line for edge in self.edges], options)


def with_edge_directions(
    nodes: Sequence[Hashable],
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    arcs: np.ndarray,
    options: Options,
) -> Graph:
    """The graph of edges that each say, in `arcs`, whether they are directed."""
    directed = bool(arcs.any()) if options.directed is None else options.directed
    if directed and not arcs.all():
        # Merge first: an undirected edge and its mirror line make two arcs, not four.
        given = None if weights is None else weights[~arcs]
        both = build_graph(nodes, sources[~arcs], targets[~arcs], given, signed=options.signed)
        twice = with_direction(both, True)
        sources = np.append(sources[arcs], twice.sources)
        targets = np.append(targets[arcs], twice.targets)
        if weights is not None and twice.weights is not None:
            weights = np.append(weights[arcs], twice.weights)
        options.notes += both.notes
        options.notes.append(f"{both.n_edges:,} undirected edges became an arc in each direction.")
    # Opposite arcs are two ties, not one line and its mirror.
    joins_arcs = not directed and weights is not None and arcs.all()
    repeats: Literal["add", "lines"] = "add" if joins_arcs else "lines"
    return build_graph(
        nodes, sources, targets, weights, directed=directed, signed=options.signed, repeats=repeats
    )


def _matching(name: str, present: list[str], argument: str, owner: str) -> str:
    for key in (name, *present):
        if key in present and plain(key) == plain(name):
            return key
    listed = ", ".join(map(shown, present[:20])) or "none"
    raise ReadError(f"{argument}={name!r} is no attribute of the {owner}s, which have {listed}.")
