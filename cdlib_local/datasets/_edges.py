"""The catalogue's files as published, and the simple graphs that the papers make of them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..graph.build import build_graph
from ..graph.core import Graph
from ..graph.direction import with_direction
from ..graph.nodes import data_of, with_data
from ..io._options import Options
from ..io.formats.gml import parse_gml
from ..io.read import parse_graph
from ..io.tables.unpack import unpack


def read_edges(path: Path, entry: dict[str, Any]) -> Graph:
    """Read an edge list or a METIS file, with nothing left to guess."""
    if entry["format"] == "metis":
        return parse_graph(path, "metis", Options())
    directed, header = entry.get("directed", False), entry["format"] == "csv"
    signed, bipartite = entry.get("signed", False), entry.get("bipartite", False)
    options = Options(
        directed,
        3 if signed else None,
        header=header,
        comment="#",
        signed=signed,
        bipartite=bipartite,
    )
    return parse_graph(path, "edgelist", options)


def read_contacts(path: Path) -> tuple[Graph, list[str]]:
    """Read SocioPatterns' `time i j class_i class_j`. An edge weighs its number of contacts."""
    cells = np.array(path.read_text(encoding="utf-8").split()).reshape(-1, 5)
    ids, first, ends = np.unique(
        cells[:, 1:3].astype(np.int64).ravel(), return_index=True, return_inverse=True
    )
    graph = build_graph(ids.tolist(), ends[::2], ends[1::2], repeats="add")
    return graph, cells[:, 3:].ravel()[first].tolist()


def read_gml(path: Path, attribute: str | None) -> tuple[Graph, list[str] | None]:
    """Read a GML file, with a node attribute. Unique labels become the ids."""
    document = parse_gml(unpack(path, [])[0].decode())
    graph = document.to_graph(Options())
    labels = [values.get("label") for values in document.nodes.values()]
    if all(labels) and len(set(labels)) == len(labels):
        data = {name: of for name, of in data_of(graph.nodes).items() if name != "label"}
        graph = replace(graph, nodes=with_data(labels, data))
    return graph, document.node_attribute(attribute, "label") if attribute else None


def simplified(graph: Graph) -> Graph:
    """The graph without weights, direction and loops. Signed weights and two kinds are kept."""
    if graph.signed:
        return with_direction(graph, False)
    keep = graph.sources != graph.targets
    dropped = {
        "weights": graph.weighted,
        "direction": graph.directed,
        f"{len(keep) - keep.sum():,} loops": not keep.all(),
    }
    if not (lost := ", ".join(what for what, had in dropped.items() if had)):
        return graph
    note = f"Left out: {lost}. Pass as_published=True to keep them."
    simple = build_graph(graph.nodes, graph.sources[keep], graph.targets[keep], notes=[note])
    return replace(simple, nodes=graph.nodes, sides=graph.sides)
