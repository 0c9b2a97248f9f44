"""Bringing a partition to a number of communities and a least size, at the least loss.

It merges communities while that helps, and then moves single nodes. Both go in rounds: score all
candidates by the gain formula, then take the best of them that are still allowed.
"""

import numpy as np

from ...graph.labels import renumber
from ...kernels.network import Network
from ...kernels.rules import PIN
from .limits import Limits

# With few communities every pair is a candidate, linked or not.
_FEW = 200


def repaired(net: Network, labels: np.ndarray, limits: Limits) -> np.ndarray:
    """Labels that keep all limits, from some that keep the upper ones and are not too few."""
    repair = _Repair(net, labels, limits)
    while repair.merge():
        pass
    while excess := max(len(repair.sizes) - limits.most_communities, 0):
        # No two fit together, so the smallest that hold no pin are shared out among the others.
        doomed = np.zeros(len(repair.sizes), bool)
        doomed[np.argsort(repair.loads, kind="stable")[:excess]] = True
        repair.transfer(
            repair.sizes * doomed,
            (limits.most - repair.sizes) * ~doomed,
            repair.sizes[doomed].sum(),
        )
    if (short := np.maximum(limits.least - repair.sizes, 0)).any():
        repair.transfer(np.maximum(repair.sizes - limits.least, 0), short, short.sum())
    return repair.labels


class _Repair:
    def __init__(self, net: Network, labels: np.ndarray, limits: Limits) -> None:
        entries = int(net.indptr[net.n])
        self.tails = np.repeat(np.arange(net.n), np.diff(net.indptr[: net.n + 1]))
        self.heads = net.indices[:entries]
        self.weights = net.weights[:entries] if len(net.weights) else np.ones(entries)
        self.strength, self.penalty, self.limits = net.strength[: net.n], net.penalty, limits
        self._between = self.tails, self.heads, self.weights  # linked communities, by a member each
        self._relabel(labels)

    def _relabel(self, labels: np.ndarray) -> None:
        self.labels = renumber(labels)
        self.loads = np.bincount(self.labels, self.limits.load).astype(np.int64)
        self.sizes = self.loads % PIN
        real, imag = (
            np.bincount(self.labels, part) for part in (self.strength.real, self.strength.imag)
        )
        self.totals = real + 1j * imag

    def _gains(self, link: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Rounded, so that ties stay ties in any unit of weight."""
        return np.round(link - self.penalty * (a.real * b.imag + a.imag * b.real), 7)

    def merge(self) -> bool:
        """One round of merges, each of two communities. Return whether it made any."""
        limits, count, small = self.limits, len(self.sizes), self.sizes < self.limits.crumb
        excess = count - limits.most_communities
        if count <= limits.fewest or (excess <= 0 and not small.any()):
            return False
        member = np.unique(self.labels, return_index=True)[1]
        a, b = self.labels[self._between[0]], self.labels[self._between[1]]
        a, b, link = _summed(a[a < b], b[a < b], self._between[2][a < b], count)
        self._between = (
            np.append(member[a], member[b]),
            np.append(member[b], member[a]),
            np.tile(link, 2),
        )
        light = np.argsort(self.loads, kind="stable")
        unlinked = (
            np.triu_indices(count, 1) if count <= _FEW else np.sort([light[:-1], light[1:]], axis=0)
        )
        a, b, link = _summed(
            np.append(a, unlinked[0]),
            np.append(b, unlinked[1]),
            np.append(link, 0 * unlinked[0]),
            count,
        )

        load = self.loads[a] + self.loads[b]
        wanted = (load < 2 * PIN) & (load % PIN <= limits.most)
        if (urgent := wanted & (small[a] | small[b])).any() or excess <= 0:
            wanted = urgent
        a, b, link = a[wanted], b[wanted], link[wanted]
        gains = self._gains(link, self.totals[a], self.totals[b])
        order = np.lexsort((load[wanted], -gains))
        quota = 1 + min(max(excess, int(small.sum())), count - limits.fewest) // 4
        target, taken = np.arange(count), set[int]()
        for first, second in zip(a[order].tolist(), b[order].tolist(), strict=True):
            if first not in taken and second not in taken:
                target[second] = first
                taken |= {first, second}
                if len(taken) == 2 * quota:
                    break
        self._relabel(target[self.labels])
        return bool(taken)

    def transfer(self, spare: np.ndarray, room: np.ndarray, needed: int) -> None:
        """Move `needed` nodes from communities that have some to `spare` to those with `room`."""
        labels, free, totals = self.labels, self.limits.load == 1, self.totals
        while needed:
            movable = free & (spare[labels] > 0)
            edges = movable[self.tails]
            tails, theirs, weights = (
                self.tails[edges],
                labels[self.heads[edges]],
                self.weights[edges],
            )
            own = np.bincount(tails, weights * (theirs == labels[tails]), len(labels))
            # Each node is also offered one community in turn, in case it has no edge to any.
            nodes, open_ = np.flatnonzero(movable), room[theirs] > 0
            anywhere = np.resize(np.flatnonzero(room > 0), len(nodes))
            nodes, targets, link = _summed(
                np.append(tails[open_], nodes),
                np.append(theirs[open_], anywhere),
                np.append(weights[open_], 0 * nodes),
                len(room),
            )
            strength = self.strength[nodes]
            gains = self._gains(
                link - own[nodes], strength, totals[targets] - totals[labels[nodes]] + strength
            )
            order, goal = np.argsort(-gains, kind="stable"), 3 * needed // 4
            for v, c in zip(nodes[order].tolist(), targets[order].tolist(), strict=True):
                if room[c] > 0 and spare[source := labels[v]] > 0 and movable[v]:
                    spare[source], room[c], labels[v] = spare[source] - 1, room[c] - 1, c
                    totals[source] -= self.strength[v]
                    totals[c] += self.strength[v]
                    movable[v], needed = False, needed - 1
                    if needed == goal:
                        break
        self._relabel(labels)


def _summed(a: np.ndarray, b: np.ndarray, values: np.ndarray, width: int) -> tuple[np.ndarray, ...]:
    """Each pair (a, b) once, with the sum of its values."""
    keys, pair = np.unique(a * width + b, return_inverse=True)
    return keys // width, keys % width, np.bincount(pair, values, len(keys))
