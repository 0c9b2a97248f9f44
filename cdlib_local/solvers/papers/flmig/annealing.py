"""The acceptance rules of Toumi and co-authors (2024): as printed, and as in their code."""

import math

import numpy as np

from ....kernels.rng import uniform
from ..._run import SAME_Q

START_SHARE = 0.025
COOLING = 0.9


class Annealer:
    """Holds the current partition. A worse one replaces it with probability exp(ΔQ / T).

    T starts at `share` of the first Q, and falls by a tenth with every decision.
    """

    def __init__(
        self, labels: np.ndarray, quality: float, rng: np.ndarray, share: float = START_SHARE
    ) -> None:
        self.labels, self.quality, self.rng = labels.copy(), quality, rng
        self.temperature = self.first_temperature = share * abs(quality)

    def select(self, labels: np.ndarray, quality: float) -> bool:
        """Accept the candidate, or else write the current partition back into `labels`."""
        if not self._bears(self.quality - quality - SAME_Q, -math.log1p(-uniform(self.rng))):
            labels[:] = self.labels
            return False
        self.labels[:], self.quality = labels, quality
        return True

    def _bears(self, loss: float, luck: float) -> bool:
        """Decide on a loss of Q, given an exponential draw, and set the next temperature."""
        bearable = self.temperature * luck
        self.temperature *= COOLING
        return loss <= bearable


class ResettingAnnealer(Annealer):
    """The probability is exp(⌊ΔQ / T⌋), so at most 1/e for any loss.

    T falls only after a loss is accepted, and otherwise returns to its first value.
    """

    def _bears(self, loss: float, luck: float) -> bool:
        accepted = loss <= self.temperature * math.floor(luck)
        cools = accepted and loss > 0
        self.temperature = self.temperature * COOLING if cools else self.first_temperature
        return accepted
