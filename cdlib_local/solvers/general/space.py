"""The partitions that keep some limits: a network whose moves stay among them, and a way in."""

import math

import numpy as np

from ...kernels.aggregate import contract, new_room
from ...kernels.network import NODE, Network
from ...kernels.rules import PIN
from ...kernels.state import new_state
from .._run import Run
from .climber import Climber
from .limits import Limits
from .repair import repaired

_MOST_DOUBLINGS = 40
_BISECTIONS = 7


def within(net: Network, limits: Limits) -> Network:
    """The network under the limits, with each pinned group as one node."""
    if not limits.given:
        return net
    net = net._replace(rules=limits.rules(signed=net.rules is not None))
    if limits.groups is not None:
        net = contract(
            net, limits.groups, len(limits.load), new_state(net.n, loads=True), new_room(net)
        )
        assert net.rules is not None
        net.rules.load[: net.n] = limits.load
    return net


class Space:
    """`net` is the network `within` the limits, at a resolution that gives communities enough."""

    def __init__(self, run: Run, net: Network, limits: Limits) -> None:
        self.run, self.limits, self.net = run, limits, within(net, limits)
        self._natural_crumbs = 0
        self._last: np.ndarray | None = None
        if limits.count is not None and net.total > 0:
            self.net = self.net._replace(penalty=self._lowest_penalty())

    def start(self, climber: Climber, rng: np.ndarray, penalty: float = 0.0) -> None:
        """Write labels that keep the limits: singletons, if those do."""
        state = climber.state
        singletons = np.arange(self.net.n, dtype=NODE)
        if not self.limits.has_floor:
            state.labels[:] = singletons
            return
        net = self.net._replace(penalty=max(penalty, self.net.penalty))
        tries = (self._sizes(net.penalty * 1.1**k, climber, rng) for k in range(8))
        found = not self.run.halted and any(map(self._enough, tries))
        if self.run.halted and self._last is not None:
            # From a search that was cut short, a repair would take long and give little.
            state.labels[:] = self._last
        else:
            labels = state.labels if found else singletons
            state.labels[:] = self._last = repaired(net, labels, self.limits)

    def _sizes(self, penalty: float, climber: Climber, rng: np.ndarray) -> np.ndarray:
        """Run Leiden under the upper limits alone, and return the sizes of its communities."""
        assert self.net.rules is not None
        free = self.net._replace(
            penalty=penalty, rules=self.net.rules._replace(least=0, counted=False)
        )
        state = climber.state
        state.labels[:] = np.arange(free.n, dtype=NODE)
        for _ in range(2):
            climber.climb(free, rng)
        return np.bincount(state.labels, self.limits.load % PIN)

    def _enough(self, sizes: np.ndarray) -> bool:
        """Whether there are communities enough, not counting crumbs that a raise broke off."""
        wanted = self.limits.count or 0
        real = (sizes >= self.limits.crumb).sum() + min(
            (sizes < self.limits.crumb).sum(), self._natural_crumbs
        )
        if self.limits.least == self.limits.crumb:  # those below min_size can be pooled
            real += sizes[sizes < self.limits.least].sum() // self.limits.least
        return real >= wanted or len(sizes) >= min(3 * wanted + self._natural_crumbs, self.net.n)

    def _lowest_penalty(self) -> float:
        """At a lower one, the cheapest way to keep the count is to leave single nodes apart."""
        scratch = Climber(self.net, self.run.halt), self.run.rng(0, 0)
        low = high = self.net.penalty
        sizes = self._sizes(high, *scratch)
        self._natural_crumbs = int(
            ((sizes < self.limits.crumb) & (sizes >= self.limits.least)).sum()
        )
        for _ in range(_MOST_DOUBLINGS):
            if self._enough(sizes) or self.run.halted:
                break
            low, high = high, 2 * high or 0.01 / self.net.total
            sizes = self._sizes(high, *scratch)
        for _ in range(_BISECTIONS if high > low > 0 else 0):
            if self.run.halted:
                break
            middle = math.sqrt(low * high)
            low, high = (
                (low, middle) if self._enough(self._sizes(middle, *scratch)) else (middle, high)
            )
        return high
