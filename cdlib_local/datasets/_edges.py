"""The catalogue's files as published, and the simple graphs that the papers make of them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..graph.build import build_graph
from ..graph.core import Graph
from ..io._options import Options
from ..io.formats.gml import parse_gml
from ..io.read import parse_graph
from ..io.tables.unpack import unpack


def read_edges(path: Path, entry: dict[str, Any]) -> Graph:
    """Read an edge list or a METIS file, with nothing left to guess."""
    if entry["format"] == "metis":
        return parse_graph(path, "metis", Options())
    directed, header = entry.get("directed", False), entry["format"] == "csv"
    return parse_graph(path, "edgelist", Options(directed, weight=None, header=header, comment="#"))


def read_gml(path: Path, attribute: str | None) -> tuple[Graph, list[str] | None]:
    """Read one of Newman's GML files, with a node attribute. Unique labels become the ids."""
    document = parse_gml(unpack(path, [])[0].decode())
    graph, labels = document.to_graph(Options()), document.node_attribute("label", "node_id")
    if len(set(labels)) == len(labels):
        graph = replace(graph, nodes=tuple(labels))
    return graph, document.node_attribute(attribute, "label") if attribute else None


def simplified(graph: Graph) -> Graph:
    """The graph without weights, direction and loops."""
    keep = graph.sources != graph.targets
    dropped = {
        "weights": graph.weighted,
        "direction": graph.directed,
        f"{len(keep) - keep.sum():,} loops": not keep.all(),
    }
    if not (lost := ", ".join(what for what, had in dropped.items() if had)):
        return graph
    note = f"Left out: {lost}. Pass as_published=True to keep them."
    return build_graph(graph.nodes, graph.sources[keep], graph.targets[keep], notes=[note])
