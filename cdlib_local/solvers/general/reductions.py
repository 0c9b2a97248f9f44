"""Groups of nodes that some best partition keeps together, so that they can be one node."""

from typing import Any

import numpy as np

from ...kernels.connectivity import connected_pieces
from ...kernels.network import LOOKAHEAD, NODE, TIE, Network


def sure_groups(net: Network, *, leaves: bool, least: float) -> np.ndarray | None:
    """Number the nodes by such groups; None if that spares less than the share `least` of them.

    `leaves` says that the objective is modularity, at a resolution up to 1.
    """
    leader = np.arange(net.n)
    _join_twins(net, leader)
    if leaves:
        join_leaves(net, leader)
    _join_small_components(net, leader)
    return numbered(leader, least)


def without_loners(net: Network) -> tuple[Network, np.ndarray]:
    """The network of the nodes that have links, and each node's number, with the others last.

    Its Q is that of `net` with each of those others alone.
    """
    ends = net.indptr[1 : net.n + 1]
    alone, strength = ends == net.indptr[: net.n], net.strength[: net.n]
    place = np.empty(net.n, NODE)
    place[np.argsort(alone, kind="stable")] = np.arange(net.n)
    return net._replace(
        n=int(np.count_nonzero(~alone)),
        indptr=np.append(NODE(0), ends[~alone]),
        indices=np.append(place[net.indices[: ends[-1]]], np.zeros(LOOKAHEAD, NODE)),
        strength=strength[~alone],
        loops=net.loops - net.penalty * float((strength.real * strength.imag)[alone].sum()),
    ), place


def numbered(leader: np.ndarray, least: float) -> np.ndarray | None:
    leads = leader == np.arange(len(leader))
    if np.count_nonzero(leads) > (1 - least) * len(leader):
        return None
    return (np.cumsum(leads, dtype=NODE) - NODE(1))[leader]


def join_leaves(net: Network, leader: np.ndarray) -> None:
    """A leaf without a loop never does better apart from its neighbour."""
    single = np.diff(net.indptr) == 1
    leaves = np.flatnonzero(single)
    entries = net.indptr[leaves]
    stems, strength = net.indices[entries], net.strength[leaves]
    link = net.weights[entries] if len(net.weights) else 1.0
    bare = strength.real + strength.imag <= link * (1 + TIE)
    folds = bare & (~single[stems] | (stems < leaves))
    leader[leaves[folds]] = stems[folds]


def _join_twins(net: Network, leader: np.ndarray) -> None:
    """Twins are linked, equally strong, and linked alike to all others, as in a pendant clique.

    Of two twins apart, one can join the other without loss, since the two gains sum to twice that
    of the pair. Rows are compared by 64-bit sums of random numbers.
    """
    degrees, entries = np.diff(net.indptr), int(net.indptr[net.n])
    tails, heads = np.repeat(np.arange(net.n), degrees), net.indices[:entries]
    marks = np.random.default_rng(0).integers(2**64, size=net.n, dtype=np.uint64)
    weights = net.weights[:entries] if len(net.weights) else np.ones(entries)
    kinds: Any = np.uint64(1)
    if len(net.weights):
        kinds = (weights.view(np.uint64) ^ (weights.view(np.uint64) >> np.uint64(29))) * np.uint64(
            2
        ) + kinds
    terms = marks[heads] * kinds
    running = np.zeros(entries + 1, np.uint64)
    np.cumsum(terms, out=running[1:])
    rows = np.diff(running[net.indptr])
    pairs = np.flatnonzero(rows[tails] - terms == rows[heads] - marks[tails] * kinds)
    a, b = net.strength[tails[pairs]], net.strength[heads[pairs]]
    alike = abs(a - b) <= TIE * abs(a)
    pairs = pairs[alike & (weights[pairs] >= 2 * net.penalty * a.real * a.imag)]
    np.minimum.at(leader, tails[pairs], heads[pairs])
    leader[:] = leader[leader]


def _join_small_components(net: Network, leader: np.ndarray) -> None:
    """Splitting a component cuts an edge, which costs more than a light one's whole penalty."""
    pieces = np.empty(net.n, NODE)
    if connected_pieces(net, np.zeros(net.n, NODE), pieces, np.empty(net.n + 1, NODE)) > 1:
        outward, inward = (
            np.bincount(pieces, part) for part in (net.strength.real, net.strength.imag)
        )
        lightest = net.weights[: net.indptr[net.n]].min(initial=np.inf) if len(net.weights) else 1.0
        light = (net.penalty * outward * inward <= lightest)[pieces]
        first = np.unique(pieces, return_index=True)[1]
        leader[light] = first[pieces[light]]
