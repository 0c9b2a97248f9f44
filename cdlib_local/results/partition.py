"""A partition, with the record of the run that found it."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._html import preview, summary
from ..graph.labels import as_labels

if TYPE_CHECKING:
    import pandas as pd


class Step(NamedTuple):
    """The best modularity at one moment of a run."""

    seconds: float
    modularity: float
    iteration: int


@dataclass(frozen=True, eq=False, repr=False)
class Partition:
    """Each node's community, and how it was found.

    Attributes
    ----------
    nodes, labels
        The caller's node ids, and the community of each, numbered from 0 by first appearance.
    modularity
        Q of the graph as given, at the resolution in `params`.
    method, params, seed
        What repeats the run: `detect(graph, method, seed=seed, **params)`, plus `initial` if the
        run had one.
    seconds
        Time of the run, without compilation.
    stop_reason
        "converged", "iterations", "patience", "time_limit" or "stopped".
    history
        A `Step` for each improvement, and one for the end. `pandas.DataFrame` takes it as it is.
    """

    nodes: tuple[Hashable, ...]
    labels: np.ndarray
    modularity: float
    method: str
    params: dict[str, Any] = field(default_factory=dict)
    seed: int | None = None
    seconds: float = 0.0
    stop_reason: str = "converged"
    history: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        labels = self.labels
        if not _is_numbered(labels, len(self.nodes)):
            labels = as_labels(labels, self.nodes)
        labels = labels.view()  # the caller's array stays writable
        labels.flags.writeable = False
        object.__setattr__(self, "labels", labels)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # a copied array is writable again

    @cached_property
    def n_communities(self) -> int:
        return int(self.labels.max(initial=-1)) + 1

    @property
    def communities(self) -> list[list[Hashable]]:
        """The node ids of each community, in the order of the labels."""
        groups: list[list[Hashable]] = [[] for _ in range(self.n_communities)]
        for node, label in zip(self.nodes, self.labels.tolist(), strict=True):
            groups[label].append(node)
        return groups

    def to_series(self) -> "pd.Series":
        """The community of each node, indexed by node id."""
        import pandas as pd

        # Left to itself, pandas would turn the ids 1 and 2.5 into floats, and None into NaN.
        mixed = len(set(map(type, self.nodes))) > 1
        index = pd.Index(
            list(self.nodes), dtype=object if mixed else None, name="node", tupleize_cols=False
        )
        return pd.Series(self.labels.copy(), index=index, name="community")

    def to_frame(self) -> "pd.DataFrame":
        """A table with the columns `node` and `community`."""
        return self.to_series().reset_index()

    def __repr__(self) -> str:
        return (
            f"<Partition by {self.method}: {len(self.nodes):,} nodes in "
            f"{self.n_communities:,} communities, modularity {self.modularity:.6f}>"
        )

    def _repr_html_(self) -> str:
        sizes = np.bincount(self.labels)
        largest = np.argsort(-sizes, kind="stable")[:8]
        rows = []
        for label in largest:
            members = (self.nodes[i] for i in np.flatnonzero(self.labels == label))
            rows.append((label, f"{sizes[label]:,}", preview(members, sizes[label])))
        settings = {"seed": self.seed, **self.params}
        facts = {
            "modularity": f"{self.modularity:.6f}",
            "communities": f"{self.n_communities:,}, of {len(self.nodes):,} nodes",
            "run": f"{self.seconds:.3g} s, ended by: {self.stop_reason}",
            "settings": ", ".join(f"{k}={v!r:.40}" for k, v in settings.items() if v is not None),
        }
        hidden = len(sizes) - len(largest)
        return summary(
            f"Partition by {self.method}",
            facts,
            columns=("community", "nodes", "members"),
            rows=rows,
            notes=[f"… and {hidden:,} more; to_frame() lists every node."] if hidden else [],
        )


def _is_numbered(labels: Any, n: int) -> bool:
    """Whether there are n labels that use each of the numbers 0 to k - 1."""
    if not isinstance(labels, np.ndarray) or labels.shape != (n,) or labels.dtype != np.int64:
        return False
    return n == 0 or bool(labels.view(np.uint64).max() < n and np.bincount(labels).all())
