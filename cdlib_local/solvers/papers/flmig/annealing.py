"""The acceptance rule of FLMIG and ICG (Toumi and co-authors, 2024, section 3.5)."""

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
        self.temperature = share * abs(quality)

    def select(self, labels: np.ndarray, quality: float) -> bool:
        """Accept the candidate, or else write the current partition back into `labels`."""
        bearable_loss = -self.temperature * math.log1p(-uniform(self.rng))
        self.temperature *= COOLING
        if quality < self.quality - bearable_loss - SAME_Q:
            labels[:] = self.labels
            return False
        self.labels[:], self.quality = labels, quality
        return True
