"""Discs side by side: for the communities of a partition, or the components of a graph."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from ...graph.convert import as_graph
from ...graph.core import Graph

# Up to this many nodes, all pairwise distances are fitted.
_MAX_STRESS_NODES = 150
# The largest communities are placed by their links; the rest go on rings around them.
_MAX_PACKED = 300
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def in_discs(graph: Graph, labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return a point, as a complex number, for each node, with a disc for each community.

    On small graphs the discs then relax until distances on the page follow those in the graph.
    """
    adjacency = symmetric(graph.sources, graph.targets, np.ones(graph.n_edges), graph.n_nodes)
    radii = np.sqrt(np.bincount(labels))
    centres = pack_discs(1.15 * radii + 0.4, community_links(graph, labels, weighted=False))
    leaning = _leanings(adjacency, labels, centres, rng)
    points = (centres[labels] + _fill_discs(leaning, labels)) @ [1, 1j]
    if graph.n_nodes > _MAX_STRESS_NODES:
        return points
    return spread(_relax(points, _wanted_distances(adjacency, labels)), 0.75)


def symmetric(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, n: int) -> Any:
    apart = rows != columns
    matrix = sparse.csr_array((values[apart], (rows[apart], columns[apart])), shape=(n, n))
    return matrix + matrix.T


def community_links(graph: Graph, labels: np.ndarray, *, weighted: bool = True) -> Any:
    """Return the sparse symmetric matrix of the positive weight between communities."""
    graph = as_graph(graph, signed=False)
    values = graph.weights if weighted and graph.weights is not None else np.ones(graph.n_edges)
    k = labels.max(initial=-1) + 1
    return symmetric(labels[graph.sources], labels[graph.targets], values, k)


def pack_discs(radii: np.ndarray, links: Any = None) -> np.ndarray:
    """Return centres for discs that do not overlap, with linked ones near each other.

    From the largest down, each takes the free point of a grid that is closest to its neighbours.
    Points are complex numbers here.
    """
    order = np.argsort(-radii, kind="stable")
    packed, rest = order[:_MAX_PACKED], order[_MAX_PACKED:]
    own = radii[packed]
    strength = np.zeros((len(own),) * 2) if links is None else links[packed][:, packed].toarray()
    ticks = np.linspace(-1, 1, 161) * (1.6 * np.linalg.norm(own) + own[:2].sum())
    grid = (ticks[:, None] + 1j * ticks).ravel()
    clearance = np.full(len(grid), np.inf)
    placed = np.zeros(len(packed), complex)
    for index, radius in enumerate(own):
        middle = np.average(placed[:index], weights=own[:index] ** 2) if index else 0
        pull = strength[index, :index] ** 2
        wish = (middle + pull @ placed[:index] / pull.sum()) / 2 if pull.any() else middle
        free = grid[clearance >= min(radius, clearance.max())]
        placed[index] = free[np.abs(free - wish).argmin()]
        clearance = np.minimum(clearance, np.abs(grid - placed[index]) - radius)
    centres = np.zeros(len(radii), complex)
    if len(packed):
        centres[packed] = placed - np.average(placed, weights=own**2)
        centres[rest] = _rings(radii[rest], (np.abs(centres[packed]) + own).max())
    return np.column_stack([centres.real, centres.imag])


def _rings(radii: np.ndarray, inner: float) -> np.ndarray:
    """Return centres on rings outside `inner`, for radii in falling order."""
    centres = np.zeros(len(radii), complex)
    start = 0
    while start < len(radii):
        distance = inner + radii[start]
        room = int(np.pi / np.arcsin(radii[start] / distance))
        count = min(room, len(radii) - start)
        centres[start : start + count] = distance * np.exp(2j * np.pi * np.arange(count) / count)
        inner, start = distance + radii[start], start + count
    return centres


def _leanings(
    adjacency: Any, labels: np.ndarray, centres: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Return where in its disc each node would like to be: by its neighbours, in and out."""
    edges = adjacency.tocoo()
    inside = labels[edges.row] == labels[edges.col]
    within = sparse.csr_array((inside * 1.0, (edges.row, edges.col)), shape=edges.shape)
    away = centres[labels[edges.col[~inside]]] - centres[labels[edges.row[~inside]]]
    outward = np.zeros((len(labels), 2))
    np.add.at(outward, edges.row[~inside], 2 * away / np.hypot(*away.T)[:, None].clip(1e-9))
    degrees = np.bincount(edges.row, minlength=len(labels))[:, None]
    sizes = np.bincount(labels)
    points = rng.normal(size=outward.shape)
    for _ in range(25):
        points = (points + within @ points + outward) / (1 + degrees)
        for values in points.T:
            values -= (np.bincount(labels, values) / sizes)[labels]
            values /= np.sqrt(np.bincount(labels, values**2) / sizes)[labels] + 1e-12
    return points


def _fill_discs(leaning: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Give each node its own seed of a sunflower, in the order of the nodes' leanings."""
    sizes = np.bincount(labels)
    owner = np.sort(labels)
    place = np.arange(len(labels)) - (np.cumsum(sizes) - sizes)[owner]
    angle = place * _GOLDEN_ANGLE
    radius = np.sqrt(place + 0.5) * (sizes[owner] > 1)
    seeds = radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    strip = place // np.ceil(np.sqrt(sizes))[owner]

    def in_strips(points: np.ndarray, groups: np.ndarray) -> np.ndarray:
        across = np.lexsort((points[:, 0], groups))
        return across[np.lexsort((points[across, 1], strip, owner))]

    offsets = np.empty_like(seeds)
    offsets[in_strips(leaning, labels)] = seeds[in_strips(seeds, owner)]
    return offsets


def _wanted_distances(adjacency: Any, labels: np.ndarray) -> np.ndarray:
    hops = shortest_path(adjacency.toarray() > 0, unweighted=True)
    hops = np.minimum(hops, hops[np.isfinite(hops)].max() + 1)
    moat = max(2.2, 0.38 * np.sqrt(len(labels)))
    return np.where(labels[:, None] == labels, hops, 0.7 * hops + moat)


def _relax(places: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Fit distances on the page to `wanted` by stress majorisation (Gansner, Koren and North)."""
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    solve = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, rtol=1e-10, hermitian=True)
    for _ in range(120):
        apart = places[:, None] - places
        pull = (weights * wanted * apart / np.abs(apart).clip(1e-9)).sum(axis=1)
        places = (solve * pull).sum(axis=1)  # too small a product to wake BLAS threads for
    return places


def spread(places: np.ndarray, gap: float, rounds: int = 30) -> np.ndarray:
    """Push apart the points, given as complex numbers, that are closer than `gap`."""
    places = places.copy()
    for _ in range(rounds):
        tree = KDTree(np.column_stack([places.real, places.imag]))
        first, second = tree.query_pairs(gap, output_type="ndarray").T
        apart = places[first] - places[second]
        push = 0.3 * apart * (gap / np.abs(apart).clip(1e-9) - 1)
        np.add.at(places, np.r_[first, second], np.r_[push, -push])
    return places
