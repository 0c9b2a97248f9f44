"""The partitions that keep some limits: a network whose moves stay among them, and a way in."""

import math

import numpy as np

from ...kernels.aggregate import contract, new_room
from ...kernels.multilevel import LEIDEN, Levels, multilevel, new_levels
from ...kernels.network import NODE, Network
from ...kernels.rules import PIN
from ...kernels.state import State, new_state
from .._run import Run
from .limits import Limits
from .repair import repaired

_MOST_DOUBLINGS = 40
_BISECTIONS = 7


def state_for(net: Network, halt: np.ndarray | None = None) -> State:
    return new_state(net.n, halt, loads=net.rules is not None)


def within(net: Network, limits: Limits) -> Network:
    """The network under the limits, with each pinned group as one node."""
    if not limits.given:
        return net
    net = net._replace(rules=limits.rules(signed=net.rules is not None))
    if limits.groups is not None:
        net = contract(net, limits.groups, len(limits.load), state_for(net), new_room(net))
        assert net.rules is not None
        net.rules.load[: net.n] = limits.load
    return net


class Space:
    """`net` is the network `within` the limits, at a resolution that gives communities enough."""

    def __init__(self, run: Run, net: Network, limits: Limits) -> None:
        self.run, self.limits, self.net = run, limits, within(net, limits)
        self._natural_crumbs = 0
        if limits.count is not None and net.total > 0:
            self.net = self.net._replace(penalty=self._lowest_penalty())

    def start(self, state: State, levels: Levels, rng: np.ndarray, penalty: float = 0.0) -> None:
        """Write labels that keep the limits: singletons, if those do."""
        labels = np.arange(self.net.n, dtype=NODE)
        if self.limits.has_floor:
            net = self.net._replace(penalty=max(penalty, self.net.penalty))
            tries = (self._sizes(net.penalty * 1.1**k, state, levels, rng) for k in range(8))
            labels = repaired(
                net, state.labels if any(map(self._enough, tries)) else labels, self.limits
            )
        state.labels[:] = labels

    def _sizes(self, penalty: float, state: State, levels: Levels, rng: np.ndarray) -> np.ndarray:
        """Run Leiden under the upper limits alone, and return the sizes of its communities."""
        assert self.net.rules is not None
        free = self.net._replace(
            penalty=penalty, rules=self.net.rules._replace(least=0, counted=False)
        )
        state.labels[:] = np.arange(free.n, dtype=NODE)
        for _ in range(2):
            multilevel(free, state, levels, rng, LEIDEN)
        return np.bincount(state.labels, self.limits.load % PIN)

    def _enough(self, sizes: np.ndarray) -> bool:
        """Whether there are communities enough, not counting crumbs that a raise broke off."""
        wanted = self.limits.count or 0
        real = (sizes >= self.limits.crumb).sum() + min(
            (sizes < self.limits.crumb).sum(), self._natural_crumbs
        )
        return real >= wanted or len(sizes) >= min(3 * wanted + self._natural_crumbs, self.net.n)

    def _lowest_penalty(self) -> float:
        """At a lower one, the cheapest way to keep the count is to leave single nodes apart."""
        scratch = state_for(self.net, self.run.halt), new_levels(self.net), self.run.rng(0, 0)
        low = high = self.net.penalty
        sizes = self._sizes(high, *scratch)
        self._natural_crumbs = int(
            ((sizes < self.limits.crumb) & (sizes >= self.limits.least)).sum()
        )
        for _ in range(_MOST_DOUBLINGS):
            if self._enough(sizes):
                break
            low, high = high, 2 * high or 0.01 / self.net.total
            sizes = self._sizes(high, *scratch)
        for _ in range(_BISECTIONS if high > low > 0 else 0):
            middle = math.sqrt(low * high)
            low, high = (
                (low, middle) if self._enough(self._sizes(middle, *scratch)) else (middle, high)
            )
        return high
