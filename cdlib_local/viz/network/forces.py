"""A force-directed layout: edges pull their ends together, and all nodes push each other apart.

As in ForceAtlas2 (Jacomy, Venturini, Heymann and Bastian, 2014), a node pushes by its degree, and
distant nodes push in groups (Barnes and Hut, 1986). The start is Brandes and Pich's pivot MDS.
"""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ...kernels.jit import inlined, kernel, unsigned

_PIVOTS = 20
_LEAF = 4
# A group pushes as one body from this many times its radius, the root of its mean square distance.
_FAR = 1.6
# The pull to the centre, as a share of the push at the rim. It keeps outliers on the page.
_GRAVITY = 0.5


def settle(adjacency: Any, rng: np.random.Generator, steps: int) -> np.ndarray:
    """Return a point, as a complex number, for each node of a connected graph."""
    n = adjacency.shape[0]
    mass = np.diff(adjacency.indptr) + 1.0
    points = _pivot_mds(adjacency, rng)
    points += 0.3 / np.sqrt(n) * (rng.normal(size=n) + 1j * rng.normal(size=n))  # parts twins
    edges = adjacency.tocoo()
    ends = np.array([edges.row, edges.col], np.int64)[:, edges.row < edges.col]
    weights = edges.data[edges.row < edges.col]
    weights = weights / weights.mean()
    # At this scale the pull and the push are in balance.
    pull = weights @ np.abs(np.subtract(*points[ends])) ** 1.5
    points *= ((mass.sum() ** 2 - mass @ mass) / 2 / pull) ** (1 / 1.5)

    bounds = np.array([0, n])
    while bounds[1] >= 2 * _LEAF:  # halved as the k-d tree below halves its points
        bounds = np.union1d(bounds, (bounds[:-1] + bounds[1:]) // 2)
    n_leaves = len(bounds) - 1
    tree, stack = np.zeros((2 * n_leaves, 4)), np.zeros(64, np.int64)
    velocity, order = np.zeros(n, complex), np.arange(n)
    steps_per_tree = 2 if n > 2_000 else 10  # a large tree grows slow as its points move
    for heats in np.array_split(np.linspace(1, 0.02, steps), steps // steps_per_tree):
        if n_leaves > 1:
            order = KDTree(np.column_stack([points.real, points.imag]), _LEAF).indices
        tails, heads = np.argsort(order)[ends]
        near, speed, charge = points[order], velocity[order], mass[order]
        force, stiffness = np.zeros(n, complex), np.zeros(n)
        gravity = _GRAVITY * charge * mass.sum() / (2 * points.var())
        for reach in heats * 0.1 * points.std():
            _push(near, charge, bounds, tree, stack, force)
            force -= gravity * (near - points.mean())
            stiffness[:] = gravity
            _pull_and_move(near, speed, tails, heads, weights, force, stiffness, reach)
        points[order], velocity[order] = near, speed
    return points


def _pivot_mds(adjacency: Any, rng: np.random.Generator) -> np.ndarray:
    """Points whose distances follow the hops to a few far-flung nodes. This unfolds a mesh."""
    hops = [dijkstra(adjacency, unweighted=True, indices=rng.integers(adjacency.shape[0]))]
    while len(hops) < min(_PIVOTS, adjacency.shape[0]):
        hops.append(dijkstra(adjacency, unweighted=True, indices=np.min(hops, axis=0).argmax()))
    squares = np.square(hops)
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(squares @ squares.T)
    x, y = (vectors[:, -2:].T @ squares) / np.maximum(values[-2:, None], 1e-9) ** 0.25
    return (y + 1j * x) / np.sqrt(x.var() + y.var())


@kernel
def _push(
    points: np.ndarray,
    mass: np.ndarray,
    bounds: np.ndarray,
    tree: np.ndarray,
    stack: np.ndarray,
    force: np.ndarray,
) -> None:
    """Set `force` to the push on each point.

    Leaf i of a binary tree holds the points from `bounds[i]` up to the next bound. A row of `tree`
    is a group's centre (x and y), mass and radius, and row k has the children 2k and 2k + 1.
    """
    n_leaves = len(bounds) - 1
    for group in range(2 * n_leaves - 1, 0, -1):
        centre, total, inertia = 0j, 0.0, 0.0
        if group >= n_leaves:
            members = range(bounds[group - n_leaves], bounds[group - n_leaves + 1])
            for i in members:
                centre, total = centre + mass[i] * points[i], total + mass[i]
            centre /= total
            for i in members:
                inertia += mass[i] * _length(points[i] - centre) ** 2
        else:
            for child in range(2 * group, 2 * group + 2):
                centre += tree[child, 2] * complex(tree[child, 0], tree[child, 1])
                total += tree[child, 2]
            centre /= total
            for child in range(2 * group, 2 * group + 2):
                apart = complex(tree[child, 0], tree[child, 1]) - centre
                inertia += tree[child, 2] * (_length(apart) ** 2 + tree[child, 3] ** 2)
        tree[group, 0], tree[group, 1] = centre.real, centre.imag
        tree[group, 2], tree[group, 3] = total, np.sqrt(inertia / total)

    for leaf in range(n_leaves):
        first, end, own = bounds[leaf], bounds[leaf + 1], n_leaves + leaf
        for i in range(first, end):
            force[i] = 0
        stack[0], depth = 1, 1
        middle, field, slope = complex(tree[own, 0], tree[own, 1]), 0j, 0j
        while depth:
            depth -= 1
            group = stack[depth]
            centre = complex(tree[group, 0], tree[group, 1])
            apart = middle - centre
            square = apart.real**2 + apart.imag**2
            if square > (_FAR * (tree[group, 3] + tree[own, 3])) ** 2:
                if square > 9 * tree[own, 3] ** 2:  # so far that its push varies linearly here
                    push = apart * (1 / square)
                    field += tree[group, 2] * push
                    slope -= tree[group, 2] * push * push
                else:
                    _push_from(centre, tree[group, 2], points, first, end, force)
            elif group < n_leaves:
                stack[depth], stack[depth + 1], depth = 2 * group, 2 * group + 1, depth + 2
            else:
                for j in range(bounds[group - n_leaves], bounds[group - n_leaves + 1]):
                    _push_from(points[j], mass[j], points, first, end, force)
        for i in range(first, end):
            force[i] = mass[i] * (force[i] + field + slope * (points[i] - middle).conjugate())


@inlined
def _push_from(
    source: complex, mass: float, points: np.ndarray, first: int, end: int, force: np.ndarray
) -> None:
    for i in range(unsigned(first), unsigned(end)):
        x, y = points[i].real - source.real, points[i].imag - source.imag
        push = mass / (x * x + y * y + 1e-9)
        force[i] += complex(push * x, push * y)


@inlined
def _length(vector: complex) -> float:
    return np.sqrt(vector.real**2 + vector.imag**2)


@kernel
def _pull_and_move(
    points: np.ndarray,
    velocity: np.ndarray,
    tails: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    force: np.ndarray,
    stiffness: np.ndarray,
    reach: float,
) -> None:
    """Add the edges' pull to `force`, and move each point by at most `reach`."""
    for edge in range(len(tails)):
        tail, head = tails[edge], heads[edge]
        apart = points[head] - points[tail]
        # The pull grows with the root of the length, so that long edges do not blur dense groups.
        spring = weights[edge] / np.sqrt(_length(apart) + 1e-9)
        force[tail] += spring * apart
        force[head] -= spring * apart
        stiffness[tail] += spring
        stiffness[head] += spring
    for i in range(len(points)):
        step = 0.85 * velocity[i] + 0.5 * force[i] / stiffness[i]
        velocity[i] = step * min(1.0, reach / (_length(step) + 1e-300))
        points[i] += velocity[i]
