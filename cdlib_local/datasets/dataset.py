"""A network with what is known about it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..graph.core import Graph


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """A real or generated network. `datasets.load` and the generators return one.

    Attributes
    ----------
    name, graph
        The network and its name.
    truth
        The known community of each node, aligned with `graph.nodes`, or None.
    citation
        Whom to credit.
    info
        Further facts, such as the licence or a generator's parameters.
    circles
        Known communities that overlap or leave nodes out, as tuples of node ids, or None.
    """

    name: str
    graph: Graph
    truth: np.ndarray | None = None
    citation: str = ""
    info: dict[str, Any] = field(default_factory=dict)
    circles: tuple[tuple[Hashable, ...], ...] | None = None
    _read_features: Callable[[], np.ndarray | None] | None = None

    @cached_property
    def features(self) -> np.ndarray | None:
        """An ego network's profiles, read on first use: a row of booleans for each node.

        None on other networks, and if the ego's `.feat` file is missing or altered.
        """
        return None if self._read_features is None else self._read_features()

    def __repr__(self) -> str:
        known = ""
        if self.truth is not None:
            known = f", {len(np.unique(self.truth)):,} known communities"
        elif self.circles is not None:
            known = f", {len(self.circles):,} circles"
        size = f"{self.graph.n_nodes:,} nodes, {self.graph.n_edges:,} edges"
        return f"<Dataset {self.name}: {size}{known}>"
