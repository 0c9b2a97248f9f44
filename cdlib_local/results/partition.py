"""A partition, with the record of the run that found it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._html import preview, summary
from ..graph.labels import as_labels
from ..graph.nodes import display_names
from .members import leaders, strengths

if TYPE_CHECKING:
    import pandas as pd


_NO_EVIDENCE = (
    "Warning: there is no evidence for these communities, since naming them takes more bits than "
    "they save. A random graph with the same degrees explains the edges as well. The method "
    "'auto' looks for communities that have evidence."
)


class Step(NamedTuple):
    """The best modularity at one moment of a run."""

    seconds: float
    modularity: float
    iteration: int


@dataclass(frozen=True, eq=False, repr=False)
class Partition:
    """Each node's community, and how it was found.

    `found[node]` is a node's community. A community keeps its number in every table, plot and
    export.

    Attributes
    ----------
    nodes, labels
        The caller's node ids, and the community of each, numbered from 0 by first appearance.
    modularity
        Q of the graph as given, at the resolution in `params`; at 1 if the objective was CPM.
    method, params, seed
        What repeats the run: `detect(graph, method, seed=seed, **params)`, plus `initial` if the
        run had one.
    seconds
        Time of the run, without compilation.
    stop_reason
        "converged", "iterations", "patience", "time_limit" or "stopped".
    history
        A `Step` for each improvement, and one for the end. `pandas.DataFrame` takes it as it is.
    scores
        What the solver optimised, if that is not Q: "cpm", or "evidence" in bits.
    notes
        What the solver has to say about the result, in sentences.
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
    scores: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        labels = self.labels
        if not _is_numbered(labels, len(self.nodes)):
            labels = as_labels(labels, self.nodes)
        labels = labels.view()  # the caller's array stays writable
        labels.flags.writeable = False
        object.__setattr__(self, "labels", labels)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_weigh"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"scores": {}, "notes": ()} | state)
        self.__post_init__()  # a copied array is writable again

    def _weighed_by(self, weigh: Callable[[np.ndarray], float | None]) -> "Partition":
        """Let the summary ask for the evidence, which no run should have to wait for."""
        vars(self)["_weigh"] = weigh
        return self

    @property
    def _merit(self) -> float:
        """What the solver optimised."""
        return next(iter(self.scores.values()), self.modularity)

    def _findings(self) -> tuple[dict[str, str], list[str]]:
        """The scores beside Q, and the sentences, for a summary."""
        bits = self.scores.get("evidence")
        if bits is None and "_weigh" in vars(self):
            bits = vars(self)["_weigh"](self.labels)
        facts = {name: f"{score:.6g}" for name, score in self.scores.items()}
        notes = list(self.notes)
        if bits is not None:
            facts["evidence"] = f"{bits:,.1f} bits"
            if bits <= 0 and self.n_communities > 1 and "evidence" not in self.scores:
                notes.append(_NO_EVIDENCE)
        return facts, notes

    @cached_property
    def n_communities(self) -> int:
        """The number of communities."""
        return int(self.labels.max(initial=-1)) + 1

    @property
    def communities(self) -> list[list[Hashable]]:
        """The node ids of each community, in the order of the labels."""
        groups: list[list[Hashable]] = [[] for _ in range(self.n_communities)]
        for node, label in zip(self.nodes, self.labels.tolist(), strict=True):
            groups[label].append(node)
        return groups

    @cached_property
    def _community_of(self) -> dict[Hashable, int]:
        return dict(zip(self.nodes, self.labels.tolist(), strict=True))

    def __getitem__(self, node: Hashable) -> int:
        """The community of a node."""
        if node not in self:
            raise KeyError(
                f"{node!r} is not one of the nodes, whose ids begin {list(self.nodes[:3])}. "
                "For the members of a community, use .communities[number]."
            )
        return self._community_of[node]

    def __contains__(self, node: object) -> bool:
        return isinstance(node, Hashable) and node in self._community_of

    __iter__ = None  # or Python would iterate by asking for the nodes 0, 1, 2 and so on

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
            f"{self.n_communities:,} communities, modularity {self.modularity:.6f}"
            f"{''.join(f'. {note[:-1]}' for note in self.notes)}>"
        )

    def _repr_html_(self) -> str:
        sizes, names = np.bincount(self.labels), display_names(self.nodes)
        # A result that was loaded or copied has lost its graph, which `_weigh` is bound to.
        graph = vars(self)["_weigh"].args[0] if "_weigh" in vars(self) else None
        inner = np.zeros(len(names)) if graph is None else strengths(graph, self.labels)
        members, alone = leaders(self.labels, inner, 8), int((sizes == 1).sum())
        largest = np.argsort(-sizes, kind="stable")[: min(8, len(sizes) - alone)]
        rows = [
            (label, f"{sizes[label]:,}", preview((names[i] for i in members[label]), sizes[label]))
            for label in largest
        ]
        settings = {"seed": self.seed, **self.params}
        scores, notes = self._findings()
        facts = {
            "modularity": f"{self.modularity:.6f}",
            **scores,
            "communities": f"{len(sizes) - alone:,}, of {len(self.nodes) - alone:,} nodes"
            + f"; nodes that stand alone: {alone:,}" * bool(alone),
            "run": f"{self.seconds:.3g} s, ended by: {self.stop_reason}",
            "settings": ", ".join(f"{k}={v!r:.40}" for k, v in settings.items() if v is not None),
        }
        hidden = len(sizes) - alone - len(largest)
        return summary(
            f"Partition by {self.method}",
            facts,
            columns=("community", "nodes", "members" + ", most central first" * bool(graph)),
            rows=rows,
            notes=[f"… and {hidden:,} more; describe() has them all."] * bool(hidden) + notes,
        )


def _is_numbered(labels: Any, n: int) -> bool:
    """Whether there are n labels that use each of the numbers 0 to k - 1."""
    if not isinstance(labels, np.ndarray) or labels.shape != (n,) or labels.dtype != np.int64:
        return False
    return n == 0 or bool(labels.view(np.uint64).max() < n and np.bincount(labels).all())
