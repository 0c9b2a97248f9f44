"""The immutable graph that every function works on."""

import hashlib
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._html import preview, summary
from ._foreign import is_instance
from .nodes import as_frame, data_of, display_names, with_data

if TYPE_CHECKING:
    import pandas as pd

CHECK = "Check: "  # starts each note that may mean a wrong graph


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A graph without parallel edges. Get one from `read_graph` or `as_graph`.

    Attributes
    ----------
    nodes
        The caller's node ids.
    sources, targets
        The ends of each edge as positions in `nodes` (uint32), sorted by source, then target.
        An undirected edge stands once, with source <= target.
    weights
        The weight of each edge, or None on an unweighted graph.
    directed
        Whether edges have a direction.
    notes
        What was merged or assumed while the graph was made. A note that may mean a wrong graph
        starts with "Check:".
    signed
        Whether weights may be negative. A signed graph has weights.
    sides
        On a bipartite graph, False for each node of the first kind and True for each of the
        second; else None. Such a graph is neither directed nor signed.
    """

    nodes: tuple[Hashable, ...]
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None
    directed: bool
    notes: tuple[str, ...] = ()
    signed: bool = False
    sides: np.ndarray | None = None
    # Forms that kernels derive from the edges, kept so that repeated runs share them; and under
    # "edge_data" the other attributes of a file's edges, kept for exports.
    _derived: dict[str, Any] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        for array in (self.sources, self.targets, self.weights, self.sides):
            if array is not None:
                array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        edges = (self.sources, self.targets, self.weights)
        return Graph, (self.nodes, *edges, self.directed, self.notes, self.signed, self.sides)

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    @property
    def n_edges(self) -> int:
        """The number of edges, or of arcs if the graph is directed."""
        return len(self.sources)

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self.weights is not None

    @property
    def bipartite(self) -> bool:
        """Whether the graph has two kinds of node."""
        return self.sides is not None

    @property
    def node_data(self) -> "pd.DataFrame":
        """The nodes' attributes, indexed by node. It is a copy: add to it with `as_graph`."""
        return as_frame(self.nodes)

    @cached_property
    def display_names(self) -> tuple[str, ...]:
        """A name to show for each node: its attribute `label` or `name`, or else its id."""
        return display_names(self.nodes)

    def subgraph(self, nodes: Iterable[Hashable]) -> "Graph":
        """These nodes, in the graph's own order, with their data and the edges among them.

        `nodes` are ids, rows of `node_data`, or True or False for each node, as in
        `graph.node_data.age > 30`.
        """
        kept = self._mask(nodes)
        old, new = np.flatnonzero(kept).tolist(), (np.cumsum(kept) - 1).astype(np.uint32)
        inner = kept[self.sources] & kept[self.targets]
        data = {
            name: {i: column[at] for i, at in enumerate(old) if at in column}
            for name, column in data_of(self.nodes).items()
        }
        part = replace(
            self,
            nodes=with_data([self.nodes[at] for at in old], data),
            sources=new[self.sources[inner]],
            targets=new[self.targets[inner]],
            weights=None if self.weights is None else self.weights[inner],
            sides=None if self.sides is None else self.sides[kept],
        )
        return part._with_edge_data(self._derived.get("edge_data"))

    def _mask(self, nodes: Any) -> np.ndarray:
        if isinstance(nodes, str | bytes) or not hasattr(nodes, "__iter__"):
            raise TypeError(f"Give a list of nodes, such as [{nodes!r}].")
        nodes = nodes.index if is_instance(nodes, "pandas", "DataFrame") else nodes
        if is_instance(nodes, "pandas", "Series") and nodes.dtype.kind == "b":
            nodes = nodes.index[nodes.fillna(False).to_numpy(bool)]
        elif (nodes := list(nodes)) and all(isinstance(x, bool | np.bool_) for x in nodes):
            if len(nodes) != self.n_nodes:
                raise ValueError(f"Give True or False for each of the {self.n_nodes:,} nodes.")
            return np.array(nodes, bool)
        wanted = set(nodes)
        kept = np.fromiter(map(wanted.__contains__, self.nodes), bool, self.n_nodes)
        if kept.sum() < len(wanted):
            raise ValueError(
                f"{wanted.difference(self.nodes).pop()!r} is not a node of the graph, whose ids "
                f"begin {list(self.nodes[:3])}."
            )
        return kept

    def _with_edge_data(self, edge_data: Any) -> "Graph":
        if edge_data is not None:
            self._derived["edge_data"] = edge_data
        return self

    @cached_property
    def _digest(self) -> str:
        """A hash of all that a solver sees, which leaves out the node ids."""
        digest = hashlib.sha256(f"{self.n_nodes} {self.directed} {self.weighted}".encode())
        digest.update(b"signed" * self.signed + b"bipartite" * self.bipartite)
        for array in (self.sources, self.targets, self.weights, self.sides):
            if array is not None:
                digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()

    def __repr__(self) -> str:
        direction = "directed" if self.directed else "undirected"
        weighting = "weighted" if self.weighted else "unweighted"
        kind = (
            f"{direction}, {weighting}" + ", signed" * self.signed + ", bipartite" * self.bipartite
        )
        return f"<Graph: {self.n_nodes:,} nodes, {self.n_edges:,} edges, {kind}>"

    def _repr_html_(self) -> str:
        n = self.n_nodes
        degrees = np.bincount(self.sources, minlength=n) + np.bincount(self.targets, minlength=n)
        facts = {
            "nodes": f"{n:,}" + (f": {preview(self.display_names, n)}" if n else ""),
            "edges": f"{self.n_edges:,}, {'directed' if self.directed else 'undirected'}",
            "weights": "none",
        }
        if self.weights is not None and self.n_edges:
            facts["weights"] = f"{self.weights.min():g} to {self.weights.max():g}"
        if self.signed and self.weights is not None:
            facts["signed"] = f"{(self.weights < 0).sum():,} edges are negative"
        if self.sides is not None:
            second = self.sides.sum()
            facts["bipartite"] = f"{n - second:,} nodes of one kind, {second:,} of the other"
        if data := data_of(self.nodes):
            facts["node data"] = preview(data, len(data))
        if n:
            facts["degree"] = f"mean {degrees.mean():.1f}, largest {degrees.max():,}"
        oddities = {"loops": self.sources == self.targets, "isolated nodes": degrees == 0}
        facts |= {name: f"{found.sum():,}" for name, found in oddities.items() if found.any()}
        doubts = [note.removeprefix(CHECK) for note in self.notes if note.startswith(CHECK)]
        if doubts:
            facts = {"⚠ check": " ".join(doubts)} | facts
        return summary("Graph", facts, notes=(n for n in self.notes if not n.startswith(CHECK)))
