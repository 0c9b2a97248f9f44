"""Positions for the nodes of a graph."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...graph.convert import as_graph
from ...graph.core import Graph
from ...graph.labels import as_labels
from ...kernels.jit import compiling_for
from .discs import in_discs, pack_discs, spread, symmetric
from .forces import settle

_MAX_SPREAD_NODES = 2_000


def layout(graph: Any, partition: Any = None, *, seed: int = 0) -> np.ndarray:
    """Return a position for each node, as an n × 2 array. The same seed gives the same positions.

    The layout is force-directed: edges pull by their weight, and nodes push each other apart. It
    knows of no communities, so it cannot flatter a partition. Direction and negative edges play
    no part.

    Parameters
    ----------
    partition
        Gives the disc layout instead, in which each community fills a disc of its own. That shows
        sizes and neighbours well, but makes any partition look clear, even one of a random graph.
    """
    graph, rng = as_graph(graph, signed=False), np.random.default_rng(seed)
    labels = None if partition is None else as_labels(partition, graph.nodes)
    if graph.n_nodes < 2:
        return np.zeros((graph.n_nodes, 2))
    with compiling_for("the layout"):
        places = by_forces(graph, rng) if labels is None else _across(in_discs(graph, labels, rng))
    points = np.column_stack([places.real, places.imag])
    points -= points.mean(axis=0)
    return points / np.abs(points).max()


def by_forces(graph: Graph, rng: np.random.Generator, steps: int = 160) -> np.ndarray:
    """Each component is laid out alone, and gets an area that follows its size."""
    weights = np.ones(graph.n_edges) if graph.weights is None else graph.weights
    weights = weights / (weights.max(initial=0) or 1)
    adjacency = symmetric(graph.sources, graph.targets, weights, graph.n_nodes)
    adjacency.eliminate_zeros()
    pieces = connected_components(adjacency, directed=False)[1]
    order, sizes = np.argsort(pieces, kind="stable"), np.bincount(pieces)
    adjacency, pieces, starts = adjacency[order][:, order], pieces[order], np.cumsum(sizes) - sizes
    # The nodes of a tiny component go round a circle.
    turn = (np.arange(len(order)) - starts[pieces]) / sizes[pieces]
    places = 0.7 * (sizes[pieces] > 1) * np.exp(2j * np.pi * turn)
    large = (sizes > 3) | (sizes == graph.n_nodes)
    for start, size in zip(starts[large], sizes[large], strict=True):
        part = slice(start, start + size)
        is_prominent = size > min(30, len(order) / 10)
        places[part] = _component(adjacency[part, part], rng, steps if is_prominent else 40)
    if len(sizes) > 1:
        places = _packed(places, pieces, starts)
    return places[np.argsort(order)]


def _component(adjacency: Any, rng: np.random.Generator, steps: int) -> np.ndarray:
    n = adjacency.shape[0]
    places = _across(settle(adjacency, rng, steps))
    places *= 0.7 * np.sqrt(n) / places.std()  # a node gets about the area of a unit circle
    if n <= _MAX_SPREAD_NODES:
        places = spread(
            places, float(np.interp(np.log(n), np.log([30, 2000]), [1.5, 0.6])), steps // 5
        )
    return places - complex(*((x.min() + x.max()) / 2 for x in (places.real, places.imag)))


def _across(places: np.ndarray) -> np.ndarray:
    """Turn the points so that their longest extent lies across, or a square stands upright."""
    places = places - places.mean()
    stretch, corners = np.mean(places**2), np.mean(places**4)
    if abs(stretch) > 0.05 * places.var():
        places = places * np.exp(-0.5j * np.angle(stretch))
    else:
        places = places * np.exp(-0.25j * np.angle(-corners))
    return -places if places[0].real > 0 else places


def _packed(places: np.ndarray, pieces: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Set the small components in rows under a giant one, or else all of them side by side."""
    sizes, radii = np.bincount(pieces), np.maximum.reduceat(np.abs(places), starts) + 0.7
    giant = sizes.argmax()
    if 2 * sizes[giant] <= len(places):
        return places + (pack_discs(radii) @ [1, 1j])[pieces]
    main, centres = places[pieces == giant], np.zeros(len(sizes), complex)
    # Shrunk if need be, so that they leave most of the page to the giant.
    rest = np.delete(radii, giant)
    scale = min(1, np.sqrt(0.12 * np.ptp(main.real) ** 2 / (4 * rest @ rest)))
    x, top, height = main.real.min(), main.imag.min() - 1, 0.0
    for piece in np.argsort(-radii, kind="stable"):
        if piece != giant:
            radius = scale * radii[piece]
            if x + 2 * radius > main.real.max() + 1 and height:
                x, top, height = main.real.min(), top - height, 0.0
            centres[piece] = complex(x + radius, top - radius)
            x, height = x + 2 * radius, max(height, 2 * radius)
    return np.where(pieces == giant, 1, scale) * places + centres[pieces]
