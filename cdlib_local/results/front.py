"""A Pareto front of partitions, with the record of the run that found it."""

import operator
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from .._html import summary
from ..graph.labels import as_labels
from .partition import Partition, Step

if TYPE_CHECKING:
    import pandas as pd

_CRITERIA = ("modularity", "nmi", "communities", "knee")


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """Partitions of which none beats another in both NRA and ratio cut.

    `front[i]` is a `Partition`. Points come by rising NRA, so roughly from fine to coarse.

    Attributes
    ----------
    nodes
        The caller's node ids.
    labels
        One row for each point, numbered from 0 by first appearance. It is held in the narrowest
        unsigned type that fits: one byte for each node and point up to 256 communities.
    objectives
        One row for each point: `metrics.nra` and `metrics.ratio_cut`, both minimised.
    modularity
        Q of each point. The search does not use it.
    method, params, seed, seconds, stop_reason
        As on `Partition`.
    history
        A `Step` for each change of the best Q on the front, and one for the end. It can fall,
        when the point that held it is dominated.

    Notes
    -----
    The partition of highest modularity need not be on a front; `detect` searches for that. A search
    needs about 12 bytes for each node and point.
    """

    nodes: tuple[Hashable, ...]
    labels: np.ndarray
    objectives: np.ndarray
    modularity: np.ndarray
    method: str
    params: dict[str, Any] = field(default_factory=dict)
    seed: int | None = None
    seconds: float = 0.0
    stop_reason: str = "converged"
    history: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        labels = np.asarray(self.labels)
        objectives = np.array(self.objectives, float)
        modularity = np.array(self.modularity, float)
        count, n = modularity.size, len(self.nodes)
        shapes = (labels.shape, objectives.shape, modularity.shape)
        if count == 0 or shapes != ((count, n), (count, 2), (count,)):
            raise ValueError(
                f"A front of k >= 1 points on {n} nodes needs labels, objectives and modularity "
                f"of shapes (k, {n}), (k, 2) and (k,), not {shapes}."
            )
        if labels.size and (labels.dtype.kind not in "iu" or labels.min() < 0 or labels.max() >= n):
            raise ValueError(f"The labels of a front must be whole numbers from 0 to {n - 1}.")
        labels = labels.astype(np.min_scalar_type(int(labels.max(initial=0))), copy=False).view()
        arrays = {"labels": labels, "objectives": objectives, "modularity": modularity}
        for name, array in arrays.items():
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # a copied array is writable again

    @cached_property
    def n_communities(self) -> np.ndarray:
        """The number of communities of each point."""
        counts = self.labels.max(axis=1, initial=0).astype(np.int64) + bool(self.nodes)
        counts.flags.writeable = False
        return counts

    def __len__(self) -> int:
        return len(self.objectives)

    def __iter__(self) -> Iterator[Partition]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> Partition:
        index = operator.index(index)
        if not -len(self) <= index < len(self):
            raise IndexError(f"The front has {len(self)} points, so there is no point {index}.")
        return Partition(
            nodes=self.nodes,
            labels=self.labels[index].astype(np.int64),
            modularity=float(self.modularity[index]),
            method=self.method,
            params=dict(self.params),
            seed=self.seed,
            seconds=self.seconds,
            stop_reason=self.stop_reason,
        )

    def best(self, by: str = "modularity", target: Any = None) -> Partition:
        """Pick one partition.

        Parameters
        ----------
        by, target
            `best("modularity")` has the largest Q. `best("nmi", truth)` agrees most with a known
            partition. `best("communities", k)` has k communities, or else the nearest number,
            and among those the largest Q. `best("knee")` lies farthest below the line between
            the front's two ends.
        """
        return self[self.best_index(by, target)]

    def best_index(self, by: str = "modularity", target: Any = None) -> int:
        """The position of the point that `best` picks."""
        if not isinstance(by, str) or by not in _CRITERIA:
            raise ValueError(f"Pick by {', '.join(map(repr, _CRITERIA))}, not by {by!r}.")
        if by == "nmi":
            if target is None:
                raise ValueError("Picking by NMI needs a known partition: best('nmi', truth).")
            return int(self._agreement(target).argmax())
        if by == "communities":
            if isinstance(target, bool) or not isinstance(target, Integral) or int(target) < 1:
                raise ValueError(
                    f"Give a number of communities, as in best('communities', 4), not {target!r}."
                )
            distance = np.abs(self.n_communities - min(int(target), len(self.nodes)))
            return int(np.lexsort((-self.modularity, distance))[0])
        if target is not None:
            raise ValueError(f"Picking by {by} takes no target.")
        if by == "modularity":
            return int(self.modularity.argmax())
        # With both objectives scaled to [0, 1], the line between the ends is x + y = 1.
        span = np.ptp(self.objectives, axis=0)
        scaled = (self.objectives - self.objectives.min(axis=0)) / np.where(span > 0, span, 1)
        return int(scaled.sum(axis=1).argmin())

    def to_frame(self, truth: Any = None) -> "pd.DataFrame":
        """One row for each point: `nra`, `ratio_cut`, `communities`, `modularity`.

        With a `truth`, a column `nmi` holds each point's agreement with it.
        """
        import pandas as pd

        columns = {
            "nra": self.objectives[:, 0],
            "ratio_cut": self.objectives[:, 1],
            "communities": self.n_communities,
            "modularity": self.modularity,
        }
        if truth is not None:
            columns["nmi"] = self._agreement(truth)
        return pd.DataFrame(columns, copy=True).rename_axis("point")

    def _agreement(self, truth: Any) -> np.ndarray:
        from ..kernels.contingency import overlap  # on use only, since it loads numba

        known = as_labels(truth, self.nodes)
        return np.array([overlap(as_labels(row), known).nmi for row in self.labels])

    def __repr__(self) -> str:
        return (
            f"<Front by {self.method}: {len(self):,} partitions of {len(self.nodes):,} nodes, "
            f"best modularity {self.modularity.max():.6f}>"
        )

    def _repr_html_(self) -> str:
        marked = {
            "lowest NRA": int(self.objectives[:, 0].argmin()),
            "knee": self.best_index("knee"),
            "best modularity": self.best_index("modularity"),
            "lowest ratio cut": int(self.objectives[:, 1].argmin()),
        }
        facts = {
            "partitions": f"{len(self):,}",
            "nodes": f"{len(self.nodes):,}",
            "seed": self.seed,
            "run": f"{self.seconds:.3g} s, ended by {self.stop_reason}",
        }
        rows = [
            (
                name,
                index,
                *(f"{value:.6g}" for value in self.objectives[index]),
                f"{self.n_communities[index]:,}",
                f"{self.modularity[index]:.6f}",
            )
            for name, index in marked.items()
        ]
        columns = ("", "point", "NRA", "ratio cut", "communities", "modularity")
        return summary(f"Front by {self.method}", facts, columns=columns, rows=rows)
