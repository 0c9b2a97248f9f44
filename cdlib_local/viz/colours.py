"""A colour and a shape for each community, kept from one partition to the next."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array

from ..graph.labels import is_result, named_labels
from .methods import BLUE, GREEN, INDIGO, OLIVE, ORANGE, PINE, PINK, RED, SAND, SKY, WINE

_STRONG = to_rgba_array([BLUE, ORANGE, GREEN, PINK, SKY, RED, INDIGO, SAND, WINE, OLIVE, PINE])
_COLOURS = np.concatenate([_STRONG, 0.5 + 0.5 * _STRONG])
SHAPES = ("o", "s", "^", "D", "v", "p", "h")
N_STRONG = len(_STRONG)
MUTED = (0.82, 0.82, 0.82, 1.0)
NEGATIVE = (0.8, 0.0, 0.1)  # the ink of negative weights


def by_size(labels: np.ndarray) -> np.ndarray:
    """Return the communities from the largest to the smallest."""
    return np.argsort(-np.bincount(labels), kind="stable")


def size_ranks(labels: np.ndarray) -> np.ndarray:
    """Return each community's place in `by_size`."""
    return np.argsort(by_size(labels))


def overlaps(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the pairs of communities that share nodes, and how many they share."""
    width = second.max(initial=0) + 1
    pairs, counts = np.unique(first * width + second, return_counts=True)
    return pairs // width, pairs % width, counts


def looks(
    labels: np.ndarray, like: np.ndarray | None = None, theirs: np.ndarray | None = None
) -> np.ndarray:
    """Return the number of each community's look; the largest get the clearest ones.

    With `like`, communities are paired off from the largest overlap down and take their
    partner's look in `theirs`. Those left over get looks that `like` does not use.
    """
    if like is None:
        return size_ranks(labels)
    theirs = size_ranks(like) if theirs is None else theirs
    result = np.full(labels.max(initial=-1) + 1, -1)
    free = np.ones(len(theirs), dtype=bool)
    own, other, counts = overlaps(labels, like)
    for pair in np.argsort(-counts, kind="stable"):
        if result[own[pair]] < 0 and free[other[pair]]:
            result[own[pair]], free[other[pair]] = theirs[other[pair]], False
    order = by_size(labels)
    unmatched = order[result[order] < 0]
    result[unmatched] = theirs.max(initial=-1) + 1 + np.arange(len(unmatched))
    return result


def colours_of(look: np.ndarray) -> np.ndarray:
    """Return an RGBA row for each look. Only pale colours repeat, so a legend stays clear."""
    return _COLOURS[np.where(look < N_STRONG, look, N_STRONG + look % N_STRONG)]


def coloured(
    partition: Any, nodes: Sequence[Hashable] | None, like: Any = None
) -> tuple[np.ndarray, list[Any], np.ndarray]:
    """Return the labels of `nodes`, and each community's own name and look.

    On a subgraph, the communities of a Partition keep the looks that they have on the whole.
    """
    labels, names = named_labels(partition, nodes)
    if like is not None:
        theirs, _, their_looks = coloured(like, nodes)
        return labels, names, looks(labels, theirs, their_looks)
    if not is_result(partition):
        return labels, names, looks(labels)
    whole, all_names = named_labels(partition)
    look_of = dict(zip(all_names, looks(whole).tolist(), strict=True))
    return labels, names, np.array([look_of[name] for name in names], np.int64)
