"""The immutable graph that every function works on."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .._html import preview, summary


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
        What was merged or assumed while the graph was made.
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
    # Forms that kernels derive from the edges, kept so that repeated runs share them.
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
        return len(self.nodes)

    @property
    def n_edges(self) -> int:
        return len(self.sources)

    @property
    def weighted(self) -> bool:
        return self.weights is not None

    @property
    def bipartite(self) -> bool:
        return self.sides is not None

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
            "nodes": f"{n:,}" + (f": {preview(self.nodes, n)}" if n else ""),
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
        if n:
            facts["degree"] = f"mean {degrees.mean():.1f}, largest {degrees.max():,}"
        oddities = {"loops": self.sources == self.targets, "isolated nodes": degrees == 0}
        facts |= {name: f"{found.sum():,}" for name, found in oddities.items() if found.any()}
        return summary("Graph", facts, notes=self.notes)
