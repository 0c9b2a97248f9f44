"""The two objectives of a Pareto front of partitions."""

from typing import Any

from ._tally import tally


def nra(graph: Any, labels: Any) -> float:
    """Negative ratio association: `−Σ inside(C) / |C|` over the communities. Lower is better.

    inside(C) is the weight of the edges within C. Each edge, arc or loop counts once. On its own
    it favours small, dense communities.

    Examples
    --------
    >>> nra([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)], [0, 0, 0, 1, 1, 1])
    -2.0
    """
    sums = tally(graph, labels)
    return 0.0 - float((sums.internal / sums.size).sum()) * sums.scale


def ratio_cut(graph: Any, labels: Any) -> float:
    """Ratio cut: `Σ cut(C) / |C|` over the communities. Lower is better.

    cut(C) is the weight of the edges with exactly one end in C, whichever their direction. On
    its own it favours few, large communities.

    Examples
    --------
    >>> ratio_cut([(0, 1), (1, 2), (2, 3)], [0, 0, 1, 1])
    1.0
    """
    sums = tally(graph, labels)
    return float((sums.cut / sums.size).sum()) * sums.scale
