"""The degrees and community sizes of an LFR network."""

import numpy as np


def _power_law(low: int, high: int, exponent: float) -> tuple[np.ndarray, np.ndarray]:
    values = np.arange(low, high + 1)
    return values, (values / low) ** -exponent


def lowest_mean_degree(max_degree: int, exponent: float) -> float:
    values, weights = _power_law(1, max_degree, exponent)
    return float(np.average(values, weights=weights))


def draw_degrees(
    rng: np.random.Generator, n: int, mean: float, max_degree: int, exponent: float
) -> np.ndarray:
    """Power-law degrees with an even sum, in random order.

    A whole minimum degree can miss the mean by a tenth, so the lowest degree gets just the
    weight that meets it. One draw from each of n equal strata keeps the sample's mean close too.
    """
    values, weights = _power_law(1, max_degree, exponent)
    surplus = weights * (values - mean)
    above = np.append(np.cumsum(surplus[::-1])[::-1][1:], 0.0)
    below_mean = values < mean
    weights[below_mean] *= np.clip(above[below_mean] / -surplus[below_mean], 0, 1)
    shares = np.cumsum(weights) / weights.sum()
    strata = (rng.permutation(n) + rng.random(n)) / n
    degrees = values[np.searchsorted(shares[:-1], strata, side="right")]
    degrees[degrees.argmax()] -= degrees.sum() % 2
    return degrees


def inner_degrees(rng: np.random.Generator, degrees: np.ndarray, mixing: float) -> np.ndarray:
    """Each node's edges inside its community, rounded up or down so that the total is right."""
    running = np.floor(np.cumsum(degrees) * (1 - mixing) + rng.random())
    return np.maximum(np.diff(running, prepend=0).astype(np.int64), np.minimum(degrees, 1))


def draw_sizes(
    rng: np.random.Generator, n: int, low: int, high: int, exponent: float
) -> np.ndarray:
    """Power-law sizes from `low` to `high` that add up to n, which must be possible."""
    values, weights = _power_law(low, high, exponent)
    sizes = rng.choice(values, n // low, p=weights / weights.sum())
    count = int(np.abs(np.cumsum(sizes) - n).argmin()) + 1
    sizes = sizes[: max(count, -(-n // high))]
    while gap := n - int(sizes.sum()):
        adjustable = np.flatnonzero(sizes < high if gap > 0 else sizes > low)
        sizes[rng.permutation(adjustable)[: abs(gap)]] += np.sign(gap)
    return sizes


def can_seat(inner: np.ndarray, sizes: np.ndarray) -> bool:
    """Whether every node can have a community that is larger than its inner degree."""
    return bool((np.sort(inner) < np.sort(np.repeat(sizes, sizes))).all())
