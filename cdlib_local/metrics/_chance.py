"""The mutual information that two unrelated partitions have by chance."""

import math

import numpy as np

from ..kernels.jit import kernel

_NEGLIGIBLE = 1e-18  # a probability, as a share of the largest


def expected_information(first: np.ndarray, second: np.ndarray) -> float:
    """The mean mutual information, in nats, of partitions with these sizes of communities."""
    # Communities of one size act alike, and n nodes allow only √(2n) different sizes.
    rows, columns = (np.unique(sizes, return_counts=True) for sizes in (first, second))
    return float(_sum_over_sizes(*rows, *columns, int(first.sum())))


@kernel
def _sum_over_sizes(
    rows: np.ndarray, row_counts: np.ndarray, columns: np.ndarray, column_counts: np.ndarray, n: int
) -> float:
    total = 0.0
    for i in range(len(rows)):
        for j in range(len(columns)):
            total += row_counts[i] * column_counts[j] * _of_one_cell(rows[i], columns[j], n)
    return total / n


@kernel
def _of_one_cell(a: int, b: int, n: int) -> float:
    """The mean of k · ln(nk / ab), where k is the overlap of random sets of a and b nodes.

    Each hypergeometric probability follows from its neighbour's, outward from the likeliest k.
    """
    mode, mean = (a + 1) * (b + 1) // (n + 2), a * b / n
    mass = total = 0.0
    for step in (1, -1):
        k, chance = mode, 1.0
        while chance > _NEGLIGIBLE:
            if step == 1 or k != mode:
                mass += chance
                total += chance * k * math.log(k / mean) if k else 0.0
            if step == 1:
                chance *= (a - k) * (b - k) / ((k + 1) * (n - a - b + k + 1))
            else:
                chance *= k * (n - a - b + k) / ((a - k + 1) * (b - k + 1))
            k += step
    return total / mass
