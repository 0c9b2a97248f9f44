"""How two labellings overlap."""

from typing import NamedTuple

import numpy as np

from .jit import kernel


class Overlap(NamedTuple):
    """The sizes of the first's groups, of the second's, and of their non-empty intersections."""

    rows: np.ndarray
    columns: np.ndarray
    cells: np.ndarray

    @property
    def equal(self) -> bool:
        return len(self.rows) == len(self.columns) == len(self.cells)

    @property
    def nmi(self) -> float:
        if self.equal:
            return 1.0
        apart = entropy(self.rows) + entropy(self.columns)
        return max(0.0, 2 * (apart - entropy(self.cells)) / apart)


def overlap(first: np.ndarray, second: np.ndarray) -> Overlap:
    """Each labelling is int64, and uses all numbers up to its largest."""
    rows, columns = np.bincount(first), np.bincount(second)
    cells = np.zeros(len(first), np.int64)
    _count_cells(
        first, second, rows.cumsum(), np.empty_like(cells), np.full(len(columns), -1), cells
    )
    return Overlap(rows, columns, cells[cells > 0])


def entropy(counts: np.ndarray) -> float:
    shares = counts / counts.sum()
    return float(-(shares * np.log(shares)).sum())


@kernel
def _count_cells(
    first: np.ndarray,
    second: np.ndarray,
    starts: np.ndarray,
    by_row: np.ndarray,
    cell_of: np.ndarray,
    cells: np.ndarray,
) -> None:
    """Sort the nodes by their first label, and count each cell at the place of its first node.

    `starts` comes in as the end of each row.
    """
    for v in range(len(first)):
        starts[first[v]] -= 1
        by_row[starts[first[v]]] = v
    for place in range(len(first)):
        v = by_row[place]
        if cell_of[second[v]] < starts[first[v]]:
            cell_of[second[v]] = place
        cells[cell_of[second[v]]] += 1
