"""A bounded archive of partitions that are non-dominated in two minimised objectives.

The points are sorted by rising NRA, hence falling ratio cut, so one bisection finds the only
point that can dominate a candidate. A full archive always takes a new end or a new best Q, and
never drops either for room. It takes any other point only in exchange for one that alone
dominates less area. That spreads the points evenly and keeps the knees.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined, kernel, unsigned
from ....kernels.jit.cache import record
from ....kernels.network import NODE, TIE
from ....kernels.state import copy_into

# Positions in `Archive.counts`.
SIZE, _BEST, _LAST_DOMINATOR = 0, 1, 2


@record
class Archive(NamedTuple):
    """The arrays have room for one point more than the archive keeps."""

    nra: np.ndarray
    cut: np.ndarray
    modularity: np.ndarray
    rows: np.ndarray  # each point's row of `labels`, followed by the unused rows
    labels: np.ndarray
    counts: np.ndarray  # the points held, the position of the best Q, and a hint
    least_area: np.ndarray  # what a newcomer must beat once the archive is full
    tie: float  # objectives closer than this are equal
    worst_cut: float  # no partition has a higher ratio cut


def new_archive(n: int, capacity: int, tie: float, worst_cut: float) -> Archive:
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
        worst_cut=worst_cut,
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
def is_dominated(archive: Archive, nra: float, cut: float) -> bool:
    """Whether a point held is at least as good in both objectives."""
    tie = archive.tie
    # Successive candidates lie close together, so the last one's dominator usually settles it.
    hint = unsigned(archive.counts[_LAST_DOMINATOR])
    if archive.nra[hint] <= nra + tie and archive.cut[hint] <= cut + tie:
        return True
    after = _count_up_to(archive, nra + tie)
    if after == 0 or archive.cut[unsigned(after - 1)] > cut + tie:
        return False
    archive.counts[_LAST_DOMINATOR] = after - 1
    return True


@inlined
def has_room(archive: Archive, nra: float, cut: float, quality: float) -> bool:
    """Whether a point that is not dominated would enter."""
    tie, size = archive.tie, archive.counts[SIZE]
    if size < len(archive.rows) - 1 or quality > archive.modularity[archive.counts[_BEST]] + TIE:
        return True
    after = _count_up_to(archive, nra + tie)
    if after == 0 or after == size:
        return True
    left, right = unsigned(after - 1), unsigned(after)
    if archive.nra[left] >= nra - tie or archive.cut[right] >= cut - tie:
        return True  # it takes the place of a point that it dominates
    area = (archive.nra[right] - nra - tie) * (archive.cut[left] - cut - tie)
    return area > archive.least_area[0] * (1 + 4 * TIE)


@kernel
def dominated_area(archive: Archive) -> float:
    """The hypervolume, up to the worst value that each objective can take.

    Any entry raises it, unless a point is dropped for room. Thinning can drop and take the same
    points again and again, so searches measure their progress by this area and not by entries.
    """
    area, above = 0.0, archive.worst_cut
    for i in range(archive.counts[SIZE]):
        area -= archive.nra[i] * (above - archive.cut[i])
        above = archive.cut[i]
    return area


@inlined
def _shift(archive: Archive, target: int, source: int) -> None:
    to, of = unsigned(target), unsigned(source)
    archive.nra[to], archive.cut[to] = archive.nra[of], archive.cut[of]
    archive.modularity[to], archive.rows[to] = archive.modularity[of], archive.rows[of]


@inlined
def _find_best(archive: Archive) -> None:
    best = 0
    for i in range(1, archive.counts[SIZE]):
        if archive.modularity[i] > archive.modularity[best] + TIE:
            best = i
    archive.counts[_BEST] = best


@kernel
def _remove(archive: Archive, position: int) -> None:
    row, size = archive.rows[position], archive.counts[SIZE] - 1
    for i in range(position, size):
        _shift(archive, i, i + 1)
    archive.rows[size], archive.counts[SIZE] = row, size


@kernel
def _most_crowded(archive: Archive, whole_gap: bool) -> tuple[int, float]:
    """The inner point with the least area, that of the best Q aside, and that area.

    It is the area between the point's neighbours, or else what the point alone dominates.
    Without such a point, as in an archive of two, the coarse end has to go.
    """
    position, least = archive.counts[SIZE] - 1, np.inf
    for i in range(1, archive.counts[SIZE] - 1):
        width = archive.nra[i + 1] - archive.nra[i - whole_gap]
        area = width * (archive.cut[i - 1] - archive.cut[i + whole_gap])
        if area < least * (1 - TIE) and i != archive.counts[_BEST]:
            position, least = i, area
    return position, least


@kernel
def insert(archive: Archive, labels: np.ndarray, nra: float, cut: float, quality: float) -> int:
    """Add a point for which the archive `has_room`, and return the row that holds its labels."""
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
        _find_best(archive)
        _remove(archive, _most_crowded(archive, position == 0 or position == size)[0])
    if archive.counts[SIZE] == len(archive.rows) - 1:
        _find_best(archive)
        archive.least_area[0] = _most_crowded(archive, False)[1]
    archive.counts[_LAST_DOMINATOR] = 0
    return row


@kernel
def offer(archive: Archive, labels: np.ndarray, score: np.ndarray) -> None:
    """Add a partition with `score` (NRA, ratio cut, Q) if the archive admits it."""
    nra, cut, quality = score[0], score[1], score[2]
    if not is_dominated(archive, nra, cut) and has_room(archive, nra, cut, quality):
        insert(archive, labels, nra, cut, quality)
