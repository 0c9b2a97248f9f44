"""Edges as the published files list them, and the two graphs that we make of them."""

import gzip
import io
import zlib
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...graph.build import build_graph
from ...graph.core import Graph


class Edges(NamedTuple):
    nodes: Sequence[Hashable]
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None = None
    directed: bool = False

    def graph(self, as_published: bool) -> Graph:
        if as_published:
            return build_graph(*self[:4], directed=self.directed)
        keep = self.sources != self.targets
        dropped = {
            "weights": self.weights is not None,
            "direction": self.directed,
            f"{len(keep) - keep.sum():,} loop lines": not keep.all(),
        }
        lost = ", ".join(what for what, had in dropped.items() if had)
        notes = [f"Left out: {lost}. Pass as_published=True to keep them."] if lost else []
        return build_graph(self.nodes, self.sources[keep], self.targets[keep], notes=notes)


def integer_pairs(content: bytes, header: bool = False) -> np.ndarray:
    """Parse lines of two integers, which may be gzipped."""
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.decompress(content)
        except (EOFError, OSError, zlib.error) as error:
            raise ValueError(f"it cannot be decompressed ({error})") from error
    lines = io.BytesIO(content.replace(b",", b" "))
    return np.loadtxt(lines, np.int64, skiprows=int(header), usecols=(0, 1), ndmin=2)


def from_pairs(pairs: np.ndarray, directed: bool = False) -> Edges:
    """Keep the nodes in the order of their ids, whatever the order of the lines."""
    nodes, ends = np.unique(pairs, return_inverse=True)
    return Edges(nodes.tolist(), ends[:, 0], ends[:, 1], directed=directed)


def from_gml(path: Path, attribute: str | None) -> tuple[Edges, list[Hashable] | None]:
    """Read one of Newman's GML files, with a node attribute. Unique labels become the ids."""
    import tempfile
    import warnings
    import zipfile

    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # about "&" in labels
        if path.suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                path = Path(archive.extract(path.stem, folder))
        network = igraph.Graph.Read_GML(str(path))
    nodes = network.vs["label"]
    if len(set(nodes)) < len(nodes):
        nodes = [int(node) for node in network.vs["id"]]
    ends = np.array(network.get_edgelist())
    weights = np.array(network.es["value"]) if "value" in network.es.attributes() else None
    edges = Edges(nodes, ends[:, 0], ends[:, 1], weights, network.is_directed())
    return edges, network.vs[attribute] if attribute else None


def from_graph(graph: Graph) -> Edges:
    return Edges(graph.nodes, graph.sources, graph.targets, graph.weights, graph.directed)
