"""Clique partitioning: choose x[i, j] = 1 for the pairs that share a group, for the most gain.

Every constraint used here is a star (a 2-partition inequality of Grötschel and Wakabayashi, 1990):
for an apex s and a set T of leaves, Σ_t x[s, t] − Σ_{t < u} x[t, u] ≤ 1. With two leaves it is the
triangle inequality, which makes "shares a group" transitive.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Star = tuple[int, ...]  # the apex, then the leaves in ascending order

_VIOLATED = 1e-6
_STAR_VIOLATED = 0.02  # weaker stars cost more in the program than they bring
_MOST_LEAVES = 10
_STARS_PER_APEX = 3


def value_of(gains: np.ndarray, labels: np.ndarray) -> float:
    return float(gains[labels[:, None] == labels].sum()) / 2


def rounded(gains: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Join the gainful pairs that x joins.

    If x is integral and `violated_triangles` finds nothing, this partition is worth at least
    as much as x (Miyauchi, Sonobe and Sukegawa, 2018).
    """
    return connected_components(sparse.csr_array((gains > 0) & (x > 0.75)), directed=False)[1]


def contract(gains: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Merge pairs that some optimum keeps together, such as a leaf and its neighbour.

    If u gains with v at least all that it could gain or lose with the others, moving u to v
    never hurts. Returns the remaining gains, each node's merged node, and the gain secured.
    """
    gains, owner, secured = gains.copy(), np.arange(len(gains)), 0.0
    merged = True
    while merged:
        merged = False
        for u, row in enumerate(gains):
            v = row.argmax()
            if row[v] > 0 and 2 * row[v] >= np.abs(row).sum() * (1 - 1e-14):
                secured += row[v]
                gains[v] += row
                gains[v, v] = gains[u] = gains[:, u] = 0
                gains[:, v] = gains[v]
                owner[owner == u] = v
                merged = True
    kept, owner = np.unique(owner, return_inverse=True)
    return gains[np.ix_(kept, kept)], owner, secured


def spectral_bound(gains: np.ndarray) -> float:
    """A quick bound, which beats the first rounds of cuts on dense graphs.

    With d each node's positive gains, a group's indicator z has zᵀGz ≤ λ·zᵀDz, where λ is the
    largest eigenvalue of G scaled by 1/√d on both sides. Nodes with d = 0 are best left alone.
    """
    positive = gains.clip(min=0).sum(axis=1)
    keep = np.flatnonzero(positive)
    if not len(keep):
        return 0.0
    root = np.sqrt(positive[keep])
    values = np.linalg.eigvalsh(gains[np.ix_(keep, keep)] / root / root[:, None])
    rounding = 1e-12 * np.abs(values).max()
    return float((values[-1] + rounding) * positive.sum() / 2)


def violated_triangles(
    gains: np.ndarray,
    x: np.ndarray,
    limit: int,
    rng: np.random.Generator,
    stopped: Callable[[], bool],
) -> list[Star]:
    """For each pair of leaves the most violated triangle with a gainful pair at its apex."""
    n = len(x)
    worst, apex_of = np.zeros((n, n)), np.zeros((n, n), np.int64)
    for apex in range(n):
        if stopped():
            return []
        near = np.flatnonzero(x[apex] > _VIOLATED)
        gainful = near[gains[apex, near] > 0]
        block = np.ix_(gainful, near)
        excess = x[apex, gainful, None] + x[apex, near] - x[block] - 1
        excess[gainful[:, None] == near] = 0
        # Noise spreads ties over the apexes, so that the cuts do not all lean on one hub.
        excess *= (excess > _VIOLATED) * (1 + 0.01 * rng.random(excess.shape))
        rows, columns = np.nonzero(excess > worst[block])
        worst[gainful[rows], near[columns]] = excess[rows, columns]
        apex_of[gainful[rows], near[columns]] = apex
    apex_of = np.where(worst.T > worst, apex_of.T, apex_of)
    worst = np.triu(np.maximum(worst, worst.T))
    first, second = np.nonzero(worst)
    chosen = np.argsort(-worst[first, second], kind="stable")[:limit]
    triangles = np.column_stack([apex_of[first, second], first, second])[chosen]
    return list(map(tuple, triangles.tolist()))


def violated_stars(x: np.ndarray, stopped: Callable[[], bool]) -> list[Star]:
    """Grow stars greedily, one from each fractional pair, and keep each apex's best."""
    stars: list[Star] = []
    for apex in range(len(x)):
        if stopped():
            return []
        near = np.flatnonzero((x[apex] > _VIOLATED) & (x[apex] < 1 - _VIOLATED))
        if len(near) < 3:
            continue
        starts = np.arange(len(near))
        among = x[np.ix_(near, near)]
        np.fill_diagonal(among, np.inf)
        chosen, total, extra = np.eye(len(near), dtype=bool), x[apex, near], x[apex, near] - among
        for _ in range(_MOST_LEAVES - 1):
            leaf = extra.argmax(axis=1)
            growing = starts[extra[starts, leaf] > _VIOLATED]
            if not len(growing):
                break
            total[growing] += extra[growing, leaf[growing]]
            chosen[growing, leaf[growing]] = True
            extra[growing] -= among[leaf[growing]]
        used = np.zeros(len(near), bool)
        found = 0
        for start in np.argsort(-total, kind="stable"):
            if total[start] < 1 + _STAR_VIOLATED or found == _STARS_PER_APEX:
                break
            if 2 * used[chosen[start]].sum() <= chosen[start].sum():  # unlike those before it
                used |= chosen[start]
                stars.append((apex, *near[chosen[start]].tolist()))
                found += 1
    return stars
