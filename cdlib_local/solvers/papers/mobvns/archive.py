"""A bounded archive of partitions that are non-dominated in two minimised objectives.

The points are sorted by rising NRA, hence falling ratio cut, so one bisection finds the only
point that can dominate a candidate. A full archive always takes a new end, and drops the point
whose neighbours lie closest. It takes an inner point only in exchange for one that alone
dominates less area. That spreads the points evenly and keeps the knees, and since each entry
extends the front or raises its hypervolume, a search cannot go round in circles.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined, kernel, unsigned
from ....kernels.jit.cache import record
from ....kernels.network import NODE, TIE
from ....kernels.state import copy_into

# Positions in `Archive.counts`.
SIZE, ENTRIES, _LAST_DOMINATOR = 0, 1, 2


@record
class Archive(NamedTuple):
    """The arrays have room for one point more than the archive keeps."""

    nra: np.ndarray
    cut: np.ndarray
    modularity: np.ndarray
    rows: np.ndarray  # each point's row of `labels`, followed by the unused rows
    labels: np.ndarray
    counts: np.ndarray  # points held, points that ever entered, and a hint
    least_area: np.ndarray  # what a newcomer must beat once the archive is full
    tie: float  # objectives closer than this are equal


def new_archive(n: int, capacity: int, tie: float) -> Archive:
    room = capacity + 1
    return Archive(
        nra=np.full(room, np.inf),
        cut=np.full(room, np.inf),
        modularity=np.zeros(room),
        rows=np.arange(room, dtype=NODE),
        labels=np.empty((room, n), NODE),
        counts=np.zeros(3, np.int64),
        least_area=np.zeros(1),
        tie=tie,
    )


@inlined
def _count_up_to(archive: Archive, nra: float) -> int:
    low, high = 0, archive.counts[SIZE]
    while low < high:
        middle = (low + high) >> 1
        if archive.nra[unsigned(middle)] <= nra:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def admits(archive: Archive, nra: float, cut: float) -> bool:
    """Whether a point would enter."""
    tie, size = archive.tie, archive.counts[SIZE]
    # Successive candidates lie close together, so the last one's dominator usually settles it.
    hint = unsigned(archive.counts[_LAST_DOMINATOR])
    if archive.nra[hint] <= nra + tie and archive.cut[hint] <= cut + tie:
        return False
    after = _count_up_to(archive, nra + tie)
    if after == 0:
        return True
    left, right = unsigned(after - 1), unsigned(after)
    if archive.cut[left] <= cut + tie:
        archive.counts[_LAST_DOMINATOR] = after - 1
        return False
    if after == size or size < len(archive.rows) - 1:
        return True
    if archive.nra[left] >= nra - tie or archive.cut[right] >= cut - tie:
        return True  # it takes the place of a point that it dominates
    area = (archive.nra[right] - nra - tie) * (archive.cut[left] - cut - tie)
    return area > archive.least_area[0] * (1 + 4 * TIE)


@inlined
def _shift(archive: Archive, target: int, source: int) -> None:
    to, of = unsigned(target), unsigned(source)
    archive.nra[to], archive.cut[to] = archive.nra[of], archive.cut[of]
    archive.modularity[to], archive.rows[to] = archive.modularity[of], archive.rows[of]


@kernel
def _remove(archive: Archive, position: int) -> None:
    row, size = archive.rows[position], archive.counts[SIZE] - 1
    for i in range(position, size):
        _shift(archive, i, i + 1)
    archive.rows[size], archive.counts[SIZE] = row, size


@kernel
def _most_crowded(archive: Archive, whole_gap: bool) -> tuple[int, float]:
    """The inner point with the least area, and that area.

    It is the area between the point's neighbours, or else what the point alone dominates.
    """
    position, least = 0, np.inf
    for i in range(1, archive.counts[SIZE] - 1):
        width = archive.nra[i + 1] - archive.nra[i - whole_gap]
        area = width * (archive.cut[i - 1] - archive.cut[i + whole_gap])
        if area < least * (1 - TIE):
            position, least = i, area
    return position, least


@kernel
def insert(archive: Archive, labels: np.ndarray, nra: float, cut: float, quality: float) -> int:
    """Add a point that the archive `admits`, and return the row that holds its labels."""
    position, size = _count_up_to(archive, nra - archive.tie), archive.counts[SIZE]
    if position < size and archive.cut[position] >= cut - archive.tie:
        row = archive.rows[position]
        while position + 1 < archive.counts[SIZE]:
            if archive.cut[position + 1] < cut - archive.tie:
                break
            _remove(archive, position + 1)
    else:
        row = archive.rows[size]
        for i in range(size, position, -1):
            _shift(archive, i, i - 1)
        archive.counts[SIZE] = size + 1
    archive.nra[position], archive.cut[position] = nra, cut
    archive.modularity[position], archive.rows[position] = quality, row
    copy_into(archive.labels[row], labels, archive.labels.shape[1])
    if archive.counts[SIZE] == len(archive.rows):
        _remove(archive, _most_crowded(archive, position == 0 or position == size)[0])
    if archive.counts[SIZE] == len(archive.rows) - 1:
        archive.least_area[0] = _most_crowded(archive, False)[1]
    archive.counts[ENTRIES] += 1
    archive.counts[_LAST_DOMINATOR] = 0
    return row


@kernel
def offer(archive: Archive, labels: np.ndarray, score: np.ndarray) -> None:
    """Add a partition with `score` (NRA, ratio cut, Q) if the archive admits it."""
    if admits(archive, score[0], score[1]):
        insert(archive, labels, score[0], score[1], score[2])
