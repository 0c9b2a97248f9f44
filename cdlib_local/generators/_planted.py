"""The weighted, directed benchmark of Osaba et al. (2018)."""

from typing import Literal, get_args

import numpy as np

from ..datasets.dataset import Dataset
from ..graph.build import build_graph
from ..graph.labels import renumber
from ._checks import checked_seed, number, whole

_WEIGHTS_INSIDE = (10.0, 20.0)
_WEIGHTS_BETWEEN = (0.0, 10.0)

Sizes = Literal["similar", "equal", "uneven"]


def planted_directed(
    n: int = 50,
    groups: int = 5,
    p_in: float = 0.6,
    p_out: float = 0.1,
    *,
    sizes: Sizes = "similar",
    seed: int | None = 0,
) -> Dataset:
    """A weighted, directed network with planted groups, after Osaba et al. (2018).

    The graph is on the nodes 0..n-1, whose order says nothing of the groups, and has no loops.

    Parameters
    ----------
    n, groups
        The numbers of nodes and of groups.
    p_in
        The probability of an arc from a node to another of its group. Each direction is drawn
        separately, with a weight uniform from 10 to 20.
    p_out
        The same between groups, with weights from 0 to 10.
    sizes
        The paper says only that the groups have random sizes. "similar" gives each group one
        node, and lets every other node join a group drawn uniformly. "uneven" cuts a row of the
        nodes at random places. With "equal", sizes differ by at most one.
    seed
        The same seed gives the same network. None draws one.

    Returns
    -------
    Dataset
        `truth` holds the planted groups, and `info` the arguments.

    Examples
    --------
    >>> planted_directed(6, 1, p_in=1).graph
    <Graph: 6 nodes, 30 edges, directed, weighted>
    """
    n = whole("n", n, 1, 2**31)
    groups = whole("groups", groups, 1, n)
    p_in, p_out = number("p_in", p_in, 0, 1), number("p_out", p_out, 0, 1)
    if sizes not in get_args(Sizes):
        raise ValueError(f"sizes must be 'similar', 'equal' or 'uneven', not {sizes!r}.")
    seed = checked_seed(seed)

    # Keyed by the sizes too, or networks that share a seed would share their first draws.
    rng = np.random.default_rng([seed, n, groups])
    truth = renumber(rng.permutation(_memberships(rng, n, groups, sizes)))
    members = np.split(np.argsort(truth, kind="stable"), np.cumsum(np.bincount(truth))[:-1])
    inside = np.hstack([group[_random_arcs(rng, len(group), p_in)] for group in members])
    between = _random_arcs(rng, n, p_out)
    between = between[:, truth[between[0]] != truth[between[1]]]
    weights = [
        rng.uniform(*_WEIGHTS_INSIDE, inside.shape[1]),
        rng.uniform(*_WEIGHTS_BETWEEN, between.shape[1]),
    ]
    sources, targets = np.hstack([inside, between])
    shape = f"n={n}, groups={groups}, p_in={p_in:g}, p_out={p_out:g}"
    shape += "" if sizes == "similar" else f", sizes={sizes!r}"
    return Dataset(
        f"planted_directed({shape}, seed={seed})",
        build_graph(range(n), sources, targets, np.concatenate(weights), directed=True),
        truth,
        "Osaba, Del Ser, Camacho, Galvez, Iglesias, Fister Jr. and Fister (2018)",
        {"n": n, "groups": groups, "p_in": p_in, "p_out": p_out, "sizes": sizes, "seed": seed},
    )


def _memberships(rng: np.random.Generator, n: int, groups: int, sizes: Sizes) -> np.ndarray:
    """A group for each node, leaving no group empty."""
    if sizes == "equal":
        return np.arange(n) % groups
    if sizes == "uneven":
        cuts = np.sort(rng.choice(n - 1, groups - 1, replace=False))
        return np.searchsorted(cuts, np.arange(n))
    return np.concatenate([np.arange(groups), rng.integers(groups, size=n - groups)])


def _random_arcs(rng: np.random.Generator, n: int, probability: float) -> np.ndarray:
    """Sources and targets of the ordered pairs drawn, at a cost that follows their number."""
    pairs = n * (n - 1)
    drawn = rng.choice(pairs, rng.binomial(pairs, probability), replace=False, shuffle=False)
    sources, others = np.divmod(drawn, max(n - 1, 1))
    return np.array([sources, others + (others >= sources)])
