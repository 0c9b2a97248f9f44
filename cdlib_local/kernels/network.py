"""The graph as kernels see it, and the one formula for modularity and its gain.

Direction lives in the strengths alone: a node's strength is the complex number out + i·in, so
one addition updates both. An undirected node has half of its degree in each. With S(C) the
summed strength of a community and m the total weight,

    m·Q = Σ_C [ weight inside C − (resolution / m) · S(C).real · S(C).imag ],

which is Newman's Q on an undirected graph and Leicht and Newman's on a directed one. Other
objectives differ in their strengths alone. With one kind of node in each part, it is Barber's Q.
With (p + q) + i·(p − q) for scaled positive and negative degrees p and q, it is the signed Q of
Gómez, Jensen and Arenas. With equal strengths, it is the constant Potts model.
"""

from typing import Any, NamedTuple

import numpy as np

from .jit import inlined, kernel, signed, unsigned
from .jit.cache import record
from .rules import Rules

NODE: Any = np.uint32
# Gains closer than this, relative to the node's strength, are ties.
TIE = 1e-10
# Loops read this far past a row to fetch labels early, so `indices` ends with as many zeros.
LOOKAHEAD = 24
# Above this size the per-node arrays outgrow the cache, and loops fetch ahead.
CACHED_NODES = 30_000


@record
class Network(NamedTuple):
    """Symmetric adjacency without loops or zero weights. The arrays may be longer than needed."""

    n: int
    indptr: np.ndarray
    indices: np.ndarray
    weights: np.ndarray  # both directions added; empty when all are 1
    strength: np.ndarray
    loops: float  # the weight of all loops, which is inside a community whatever the partition
    total: float  # m
    penalty: float  # resolution / m
    tie: float = 2 * TIE  # the margin of a gain, for each unit of strength
    rules: Rules | None = None


def build_network(
    n: int,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    directed: bool,
    is_signed: bool = False,
    sides: np.ndarray | None = None,
) -> Network:
    """The network at resolution 1, with the weights scaled to a mean of 1."""
    values = np.empty(0)
    if weights is not None:
        values = weights / (abs(weights).max(initial=0.0) or 1.0)  # first, lest a sum overflow
        if not (linked := values != 0).all():
            sources, targets, values = sources[linked], targets[linked], values[linked]
        values = np.empty(0) if (values == 1).all() else values / abs(values).mean()
    total = float(abs(values).sum()) if len(values) else float(len(sources))
    sources, targets = _read_only(sources), _read_only(targets)

    strength: np.ndarray = np.zeros(n, np.complex128)
    loops = _sum_strengths(sources, targets, values, strength)
    if is_signed and (values < 0).any():
        strength = _signed_strengths(n, sources, targets, values)
    elif sides is not None:
        strength = (strength.real + strength.imag) * np.where(sides, 1j, 1)
    elif directed:
        sources, targets, values = _add_opposite_arcs(n, sources, targets, values)
    else:
        strength[:] = (strength.real + strength.imag) * (0.5 + 0.5j)
    indptr = np.zeros(n + 2, NODE)
    size = _count_neighbours(sources, targets, indptr)
    indices, both_ways = np.zeros(size + LOOKAHEAD, NODE), np.empty(size if len(values) else 0)
    _fill_rows(sources, targets, values, indptr, indices, both_ways)
    net = Network(n, indptr[:-1], indices, both_ways, strength, loops, total, 1 / (total or 1.0))
    return net._replace(rules=Rules(np.ones(n, np.int64), True)) if is_signed else net


def at_resolution(net: Network, resolution: float) -> Network:
    return net._replace(penalty=resolution / (net.total or 1.0), tie=TIE * (1 + resolution))


def _signed_strengths(
    n: int, sources: np.ndarray, targets: np.ndarray, values: np.ndarray
) -> np.ndarray:
    strength = np.zeros(n, np.complex128)
    for part, direction in ((np.maximum(values, 0), 1 + 1j), (np.maximum(-values, 0), 1 - 1j)):
        if part.any():
            degrees = np.bincount(sources, part, n) + np.bincount(targets, part, n)
            strength += degrees / 2 * np.sqrt(abs(values).sum() / part.sum()) * direction
    return strength


def _read_only(ends: np.ndarray) -> np.ndarray:
    """Numba would compile once for writable arrays and once more for a graph's own."""
    view = np.ascontiguousarray(ends, NODE).view()
    view.flags.writeable = False
    return view


def _add_opposite_arcs(
    n: int, sources: np.ndarray, targets: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    keys = np.minimum(sources, targets).astype(np.int64) * n + np.maximum(sources, targets)
    pairs, pair_of_arc = np.unique(keys, return_inverse=True)
    sums = np.bincount(pair_of_arc, values if len(values) else None).astype(np.float64)
    return _read_only(pairs // n), _read_only(pairs % n), sums


@kernel
def _sum_strengths(
    sources: np.ndarray, targets: np.ndarray, values: np.ndarray, strength: np.ndarray
) -> float:
    loops = 0.0
    for e in range(len(sources)):
        weight = values[e] if len(values) else 1.0
        strength[sources[e]] += complex(weight, 0.0)
        strength[targets[e]] += complex(0.0, weight)
        if sources[e] == targets[e]:
            loops += weight
    return loops


@kernel
def _count_neighbours(sources: np.ndarray, targets: np.ndarray, indptr: np.ndarray) -> int:
    """Leave the start of row v in indptr[v + 1], which filling the row turns into its end."""
    for e in range(len(sources)):
        if sources[e] != targets[e]:
            indptr[sources[e] + 2] += 1
            indptr[targets[e] + 2] += 1
    for v in range(1, len(indptr)):
        indptr[v] += indptr[v - 1]
    return indptr[-1]


@kernel
def _fill_rows(
    sources: np.ndarray,
    targets: np.ndarray,
    values: np.ndarray,
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
) -> None:
    for e in range(len(sources)):
        u, v = sources[e], targets[e]
        if u != v:
            at_u, at_v = indptr[u + 1], indptr[v + 1]
            indptr[u + 1], indptr[v + 1] = at_u + 1, at_v + 1
            indices[at_u], indices[at_v] = v, u
            if len(values):
                weights[at_u] = weights[at_v] = values[e]


@inlined
def edges_of(net: Network, v: int) -> range:
    """The positions of v's neighbours in `net.indices`."""
    return range(unsigned(net.indptr[unsigned(v)]), unsigned(net.indptr[unsigned(v + 1)]))


@inlined
def degree_of(net: Network, v: int) -> int:
    """The number of v's neighbours."""
    return signed(net.indptr[unsigned(v + 1)]) - signed(net.indptr[unsigned(v)])


@inlined
def edge_weight(net: Network, e: int) -> float:
    return net.weights[unsigned(e)] if len(net.weights) else 1.0


@inlined
def gain(net: Network, link: float, strength: complex, total: complex) -> float:
    """m·ΔQ of joining two disjoint groups (or a node and a group) with `link` between them."""
    return link - net.penalty * (strength.real * total.imag + strength.imag * total.real)


@inlined
def tolerance(net: Network, strength: complex) -> float:
    """The margin by which a gain must win, for a node or group of this strength."""
    return net.tie * (strength.real + abs(strength.imag))


@kernel
def modularity(net: Network, labels: np.ndarray, totals: np.ndarray) -> float:
    """Q of labels below `net.n`. Overwrites `totals` with the communities' strengths."""
    for c in range(net.n):
        totals[c] = 0
    twice_inside = 0.0
    for v in range(net.n):
        own = labels[v]
        totals[own] += net.strength[v]
        inside = 0.0
        if len(net.weights):
            for e in edges_of(net, v):
                inside += net.weights[e] * (labels[net.indices[e]] == own)
        else:
            count = 0
            for e in edges_of(net, v):
                count += labels[net.indices[e]] == own
            inside = float(count)
        twice_inside += inside
    expected = 0.0
    for c in range(net.n):
        expected += totals[c].real * totals[c].imag
    if net.total == 0:
        return 0.0
    return (net.loops + twice_inside / 2 - net.penalty * expected) / net.total
