"""How far two sets of communities agree."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ..graph.labels import as_labels, is_result, nodes_of
from ..graph.nodes import groups_of
from ..kernels.contingency import entropy, overlap
from ._chance import expected_information
from ._tally import as_circles, membership

_ROWS_AT_ONCE = 1024
# Mappings, Partitions, Consensus and igraph's clusterings order their nodes; groups do not.
_SIGNS_OF_ORDER = ("keys", "labels", "partition", "membership")


def nmi(a: Any, b: Any) -> float:
    """Normalised mutual information, 2·I(a, b) / (H(a) + H(b)), from 0 to 1.

    This is the normalisation of Danon et al. (2005). Equal partitions score 1, trivial ones too.

    Parameters
    ----------
    a, b
        Each a Partition, labels, a mapping from node to label, or groups of nodes. Those that
        name their nodes are matched by name. Plain labels follow the other's order of nodes,
        which is ascending for groups of integers and for a mapping of 0 to n − 1. Beside a
        Partition, one may be the name of a node attribute; nodes that lack it are left out.

    Examples
    --------
    >>> nmi([0, 0, 1, 1], ["x", "x", "y", "y"])
    1.0
    """
    return overlap(*_aligned(a, b)).nmi


def ami(a: Any, b: Any) -> float:
    """Adjusted mutual information: 1 for equal partitions, about 0 by chance, and possibly less.

    It is (I − E) / ((H(a) + H(b)) / 2 − E), where E is the mean of I over all partitions with these
    sizes of communities (Vinh, Epps and Bailey, 2010). Unlike `nmi`, it does not reward many small
    communities. `a` and `b` are as in `nmi`.

    Examples
    --------
    >>> ami([0, 0, 1, 1], [0, 1, 2, 3])
    0.0
    """
    rows, columns, cells = table = overlap(*_aligned(a, b))
    if table.equal:
        return 1.0
    if {len(rows), len(columns)} & {1, int(rows.sum())}:  # no shuffle would change I
        return 0.0
    apart, chance = entropy(rows) + entropy(columns), expected_information(rows, columns)
    return (apart - entropy(cells) - chance) / (apart / 2 - chance)


def adjusted_rand(a: Any, b: Any) -> float:
    """Hubert and Arabie's adjusted Rand index: 1 for equal partitions, about 0 by chance.

    `a` and `b` are as in `nmi`.
    """
    rows, columns, cells = table = overlap(*_aligned(a, b))
    if table.equal:
        return 1.0
    in_a, in_b, in_both, pairs = map(_pairs, (rows, columns, cells, rows.sum(keepdims=True)))
    return 2 * (in_both * pairs - in_a * in_b) / ((in_a + in_b) * pairs - 2 * in_a * in_b)


def omega(a: Any, b: Any, nodes: Iterable[Hashable] | None = None) -> float:
    """Collins and Dent's Omega index, the adjusted Rand index of overlapping communities.

    It is the share of node pairs that have the same number of groups in common in `a` as in `b`,
    corrected for chance: 1 for full agreement, about 0 by chance.

    Parameters
    ----------
    a, b
        Each a Partition, or groups of nodes that may overlap and leave nodes out.
    nodes
        The nodes whose pairs count, such as `graph.nodes`; by default all that `a` or `b` names.
    """
    if isinstance(a, str) or isinstance(b, str):
        return adjusted_rand(a, b)  # which Omega equals where no groups overlap
    covers = [as_circles(a), as_circles(b)]
    if nodes is None:
        nodes = (node for cover in covers for circle in cover for node in circle)
    nodes = list(nodes)
    first, second = (membership(cover, nodes) for cover in covers)
    pairs = first.shape[0] * (first.shape[0] - 1)  # ordered, like all counts here

    # Nodes in the same groups act alike, so one stands for them all.
    kinds = as_labels(dict(enumerate(zip(_rows(first), _rows(second), strict=True))))
    _, chosen, copies = np.unique(kinds, return_index=True, return_counts=True)
    first, second = first[chosen], second[chosen]
    in_a, in_b, differences = Counter[int](), Counter[int](), Counter[int]()
    for start in range(0, len(chosen), _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        shared_a, shared_b = first[block] @ first.T, second[block] @ second.T
        in_a.update(_count_pairs(shared_a, start, copies))
        in_b.update(_count_pairs(shared_b, start, copies))
        differences.update(_count_pairs(abs(shared_a - shared_b), start, copies))
    if not (disagreeing := differences.total()):
        return 1.0
    in_a[0], in_b[0] = pairs - in_a.total(), pairs - in_b.total()
    by_chance = sum(count * in_b[shared] for shared, count in in_a.items())
    return 1 - disagreeing * pairs / (pairs**2 - by_chance)


def _rows(matrix: Any) -> list[bytes]:
    return [row.tobytes() for row in np.split(matrix.indices, matrix.indptr[1:])[:-1]]


def _count_pairs(block: Any, start: int, copies: np.ndarray) -> dict[int, int]:
    """How many pairs of distinct nodes have each positive value in a block of rows."""
    entries = block.tocoo()
    rows, columns = entries.row + start, entries.col
    counts = np.bincount(entries.data, copies[rows] * (copies[columns] - (rows == columns)))
    return {value: int(count) for value, count in enumerate(counts) if value}


def _pairs(counts: np.ndarray) -> int:
    return int((counts * (counts - 1) // 2).sum())


def _aligned(a: Any, b: Any) -> tuple[np.ndarray, np.ndarray]:
    a, b, nodes = comparable(a, b)
    return as_labels(a, nodes), as_labels(b, nodes)


def comparable(a: Any, b: Any) -> tuple[Any, Any, Sequence[Hashable]]:
    """Two partitions, with an attribute's values in place of its name; and their nodes."""
    a, b = (list(side) if isinstance(side, Iterator) else side for side in (a, b))
    if isinstance(b, str) and not isinstance(a, str):
        b, a, known = comparable(b, a)
        return a, b, known
    if isinstance(a, str):
        groups = groups_of(a, None if isinstance(b, str) else nodes_of(b))
        return groups, b, tuple(groups)
    in_a, in_b = nodes_of(a), nodes_of(b)
    nodes: Sequence[Hashable] | None = in_a or in_b
    if in_a and in_b and len(in_b) > len(in_a) and is_result(b):
        nodes = in_b  # so that the nodes which `a` lacks are refused
    if nodes is None:
        nodes = range(len(as_labels(a)))
    elif in_a is None or in_b is None:
        named = b if in_a is None else a
        if isinstance(named, Mapping) and set(nodes) == set(range(len(nodes))):
            nodes = range(len(nodes))
        elif not any(hasattr(named, sign) for sign in _SIGNS_OF_ORDER):
            if not all(isinstance(node, Integral) for node in nodes):
                raise ValueError(
                    "Groups of named nodes have no order that plain labels could follow. "
                    "Give the labels as dict(zip(graph.nodes, labels))."
                )
    return a, b, nodes
