"""Loading a network by name."""

import gzip
import json
from pathlib import Path
from typing import Any

from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import as_labels
from ._catalogue import credit, entry_of
from ._edges import read_contacts, read_edges, read_gml, simplified
from ._egos import fetch_egos, load_ego
from ._files import has_digest, obtain, root
from .dataset import Dataset


def load(name: str, *, as_published: bool = False) -> Dataset:
    """Load a network, with its known communities and its credit.

    Files come from the folder that the environment variable `CDLIB_LOCAL_DATA` names or, when it
    is not set, by a checked download into the user's cache.

    Parameters
    ----------
    name
        A name from `catalogue()`, such as "dolphins", or from `egos()`, such as
        "ego-facebook/107".
    as_published
        Keep the weights, direction and loops of the source. By default the graph is simple,
        undirected and unweighted, as the papers use it. The nodes are the same either way.
        A signed network always keeps its weights, and a bipartite one its two kinds.

    Raises
    ------
    DataUnavailable
        If a file cannot be had, or is not the one in the catalogue.

    Examples
    --------
    >>> load("karate")
    <Dataset karate: 34 nodes, 78 edges, 2 known communities>
    """
    entry = entry_of(name)
    if entry["format"] == "egos":
        if "/" not in name:
            raise ValueError(
                f"{name!r} is a collection; load a name that datasets.egos({name!r}) lists."
            )
        return load_ego(name, as_published)
    if entry["format"] == "networkx":
        graph, groups = _embedded(name, entry)
    elif entry["format"] == "gml":
        graph, groups = read_gml(_file(name, entry, "file"), entry.get("truth_attribute"))
    elif entry["format"] == "contacts":
        graph, groups = read_contacts(_file(name, entry, "file"))
    else:
        graph, groups = read_edges(_file(name, entry, "file"), entry), None
    if "truth" in entry:
        # These files list every node in order, though not all count from the same number.
        groups = _file(name, entry, "truth").read_text(encoding="utf-8").split()[1::2]
    truth = circles = None
    if groups is not None:
        truth = as_labels(groups)
    if "circles" in entry:
        listed = json.loads(gzip.decompress(_file(name, entry, "circles").read_bytes()))
        circles = tuple(map(tuple, listed["communities"]))
    graph = graph if as_published else simplified(graph)
    return Dataset(name, graph, truth, entry["citation"], credit(entry), circles)


def fetch(name: str) -> Path | None:
    """Download and check a data set for later use, a whole collection of ego networks too.

    Returns the folder that holds its files, or None for an embedded network, which has none.
    Raises `DataUnavailable` as `load` does. In a collection, an ego with a missing or altered
    file is left out with a warning.
    """
    entry = entry_of(name)
    if entry["format"] == "networkx":
        return None
    if entry["format"] == "egos":
        fetch_egos(name)
    else:
        for role in ("file", "truth", "circles"):
            if role in entry:
                _file(name, entry, role)
    return _folder(name)


def _embedded(name: str, entry: dict[str, Any]) -> tuple[Graph, list[str] | None]:
    import networkx as nx

    network = getattr(nx, entry["function"])()
    groups = None
    if name == "karate":
        groups = [club for _, club in network.nodes(data="club")]
        # networkx records the club that each member joined. The papers' labels differ for one.
        groups[8] = groups[33]
    return as_graph(network), groups


def _folder(name: str) -> Path:
    """The networks of a family, such as "flmig-lfr/0.2", share one."""
    return root() / name.partition("/")[0]


def _file(name: str, entry: dict[str, Any], role: str) -> Path:
    file = entry[role]

    def check(path: Path) -> None:
        if "sha256" in file:
            if not has_digest(path.read_bytes(), file["sha256"]):
                raise ValueError(f"its SHA-256 is not {file['sha256']}")
            return
        graph = simplified(read_edges(path, entry))
        if (graph.n_nodes, graph.n_edges) != (entry["nodes"], entry["edges"]):
            raise ValueError(
                f"it has {graph.n_nodes:,} nodes and {graph.n_edges:,} edges, "
                f"not {entry['nodes']:,} and {entry['edges']:,}"
            )

    return obtain(_folder(name) / file["name"], file["url"], check)
