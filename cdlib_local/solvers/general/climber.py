"""Passes of Leiden over one network, by the kernels that suit its size."""

from functools import cached_property

import numpy as np

from ...kernels.multilevel import LEIDEN, Levels, multilevel, new_levels
from ...kernels.network import Network
from ...kernels.parallel.leiden import LargeLeiden, is_large
from ...kernels.parallel.team import Team
from ...kernels.state import new_state


class Climber:
    """One search's state and scratch. Write `state.labels`, then `climb`."""

    def __init__(self, net: Network, halt: np.ndarray, team: Team | None = None) -> None:
        self.state = new_state(net.n, halt, loads=net.rules is not None)
        self.team = team or Team()
        # Only its sizes matter, and a climber that is kept must not keep a graph alive.
        self._net = net._replace(indices=np.empty(0), weights=np.empty(0), strength=np.empty(0))

    @cached_property
    def levels(self) -> Levels:
        return new_levels(self._net)

    @cached_property
    def _large(self) -> LargeLeiden:
        return LargeLeiden(self._net.n)

    def climb(self, net: Network, rng: np.ndarray, scheme: int = LEIDEN) -> float:
        """One pass over the network, or a contraction of it, at any resolution. Returns Q."""
        if scheme == LEIDEN and is_large(net):
            return self._large.climb(net, self.state, rng, self.team)
        return multilevel(net, self.state, self.levels, rng, scheme)
