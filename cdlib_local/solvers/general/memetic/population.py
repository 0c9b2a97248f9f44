"""The memetic population, kept diverse by a distance that shrinks as the budget is spent."""

import numpy as np

from ....kernels.network import Network
from ....kernels.rng import below
from ..._run import SAME_Q

_SAMPLED_EDGES = 16384


class Population:
    """Partitions with their Q. Two are as far apart as the edges that only one of them cuts."""

    def __init__(self, net: Network, seed: int) -> None:
        entries = int(net.indptr[net.n])
        sample = np.arange(entries)
        if entries > _SAMPLED_EDGES:
            sample = np.sort(np.random.default_rng(seed).integers(entries, size=_SAMPLED_EDGES))
        self._ends = (
            np.searchsorted(net.indptr[: net.n + 1], sample, side="right") - 1,
            net.indices[sample],
        )
        self.clear()

    def clear(self) -> None:
        self._members: list[np.ndarray] = []
        self._qualities: list[float] = []
        self._cuts: list[np.ndarray] = []
        self._spread = 0.0

    def __len__(self) -> int:
        return len(self._members)

    def parents(self, rng: np.ndarray, count: int) -> list[np.ndarray]:
        """Up to `count` different members at random. The better of the first two leads."""
        rest = list(range(len(self)))
        drawn = [rest.pop(below(rng, len(rest))) for _ in range(min(count, len(rest)))]
        if len(drawn) > 1 and self._qualities[drawn[1]] > self._qualities[drawn[0]] + SAME_Q:
            drawn[:2] = drawn[1::-1]
        return [self._members[i] for i in drawn]

    def add(self, quality: float, labels: np.ndarray) -> None:
        """Let a founder in, and note how far apart founders lie."""
        cuts = self._cuts_of(labels)
        if self._members:
            self._spread += (self._distances(cuts).mean() - self._spread) / len(self)
        self._members.append(labels)
        self._qualities.append(quality)
        self._cuts.append(cuts)

    def compete(self, quality: float, labels: np.ndarray, reach: float) -> bool:
        """Let a child in if it beats all members within `reach` of the founders' spread.

        It replaces the worst of those, or the worst of all if none is near.
        """
        qualities = np.array(self._qualities)
        if quality <= qualities.min() + SAME_Q or (abs(qualities - quality) <= SAME_Q).any():
            return False
        cuts = self._cuts_of(labels)
        near = np.flatnonzero(self._distances(cuts) <= reach * self._spread)
        if (qualities[near] > quality).any():
            return False
        rivals = near if len(near) else np.arange(len(self))
        loser = rivals[np.argmax(qualities[rivals] <= qualities[rivals].min() + SAME_Q)]
        self._members[loser], self._qualities[loser], self._cuts[loser] = labels, quality, cuts
        return True

    def _cuts_of(self, labels: np.ndarray) -> np.ndarray:
        return np.packbits(labels[self._ends[0]] != labels[self._ends[1]])

    def _distances(self, cuts: np.ndarray) -> np.ndarray:
        return np.bitwise_count(np.array(self._cuts) ^ cuts).sum(axis=1)
