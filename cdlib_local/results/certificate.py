"""A proven limit on the modularity of a graph."""

from dataclasses import dataclass

from .._html import summary
from .partition import Partition

# A gap below this is rounding in the linear program.
PROOF_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """How far a partition can be from the optimum. `certify` returns one.

    Attributes
    ----------
    upper_bound
        No partition of the graph has a larger Q.
    modularity
        Q of the partition that was given or, if none was, of `best`.
    best
        The best partition met on the way, which may beat the given one. When `stop_reason` is
        "converged", it is optimal.
    resolution
        The resolution of Q.
    seconds
        The time taken, without compilation.
    stop_reason
        "converged" if the bound is the optimum, "time_limit" if more time might lower it, and
        "stalled" if the solver's precision does not suffice to close the gap.
    """

    upper_bound: float
    modularity: float
    best: Partition
    resolution: float
    seconds: float
    stop_reason: str

    @property
    def gap(self) -> float:
        """The most that any partition can add to `modularity`."""
        return max(self.upper_bound - self.modularity, 0.0)

    @property
    def optimal(self) -> bool:
        """Whether `modularity` is proven to be the maximum, to within 1e-9."""
        return self.gap <= PROOF_TOLERANCE

    @property
    def _verdict(self) -> str:
        if self.optimal:
            return "proven optimal"
        if self.best.modularity > self.modularity + PROOF_TOLERANCE:
            return f"not optimal, since .best reaches {self.best.modularity:.6f}"
        return f"within {self.gap:.3g} of the optimum"

    def __repr__(self) -> str:
        return (
            f"<Certificate: modularity {self.modularity:.6f} is {self._verdict}; "
            f"upper bound {self.upper_bound:.6f}>"
        )

    def _repr_html_(self) -> str:
        facts = {
            "modularity": f"{self.modularity:.6f}",
            "upper bound": f"{self.upper_bound:.6f}",
            "gap": f"{self.gap:.6f}",
            "resolution": f"{self.resolution:g}",
            "ended": f"{self.stop_reason} after {self.seconds:.3g} s",
        }
        return summary(f"Certificate: {self._verdict}", facts)
