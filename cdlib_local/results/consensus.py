"""A partition that several runs agree on, with how firmly each node belongs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._html import summary
from .partition import Partition

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Consensus:
    """What `consensus` returns.

    Attributes
    ----------
    partition
        The consensus partition.
    stability
        For each node, in the order of `partition.nodes`, the Jaccard index of its consensus
        community and its community in a run, averaged over the runs. It is 1 if every run gives
        the node exactly that community.
    agreement
        The mean NMI of the runs with the consensus partition.
    runs
        The partitions that were combined.
    """

    partition: Partition
    stability: np.ndarray
    agreement: float
    runs: tuple[Partition, ...]

    def to_frame(self) -> "pd.DataFrame":
        """A table with the columns `node`, `community` and `stability`."""
        return self.partition.to_frame().assign(stability=self.stability)

    def __repr__(self) -> str:
        return (
            f"<Consensus of {len(self.runs):,} runs: {self.partition.n_communities:,} communities, "
            f"modularity {self.partition.modularity:.6f}, agreement {self.agreement:.3f}>"
        )

    def _repr_html_(self) -> str:
        nodes, labels = self.partition.nodes, self.partition.labels
        unstable = [
            v for v in np.argsort(self.stability, kind="stable")[:8] if self.stability[v] < 1
        ]
        facts = {
            "communities": f"{self.partition.n_communities:,}",
            "modularity": f"{self.partition.modularity:.6f}",
            "mean NMI with the runs": f"{self.agreement:.3f}",
            "nodes with stability under 0.5": f"{(self.stability < 0.5).sum():,} of {len(nodes):,}",
        }
        return summary(
            f"Consensus of {len(self.runs):,} runs",
            facts,
            columns=("least stable node", "community", "stability") if unstable else (),
            rows=[(nodes[v], labels[v], f"{self.stability[v]:.2f}") for v in unstable],
        )
