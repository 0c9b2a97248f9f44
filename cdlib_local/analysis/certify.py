"""Proving how much modularity a graph allows."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import as_labels, renumber
from ..kernels.jit import clock
from ..metrics._tally import layers
from ..metrics.quality import modularity
from ..results.certificate import PROOF_TOLERANCE, Certificate
from ..results.partition import Partition
from ..solvers._options import NonNegative, Positive, option
from ..solvers.registry import detect
from .clique_bounds import tighten
from .cliques import contract, spectral_bound, value_of

_MOST_NODES = 1000  # in one component, whose program has a variable for each pair
_STARTS = 10

_Null = list[tuple[float, np.ndarray, np.ndarray]]


def certify(
    graph: Any,
    partition: Any = None,
    *,
    time_limit: float | None = 60,
    resolution: float | None = None,
) -> Certificate:
    """Bound the modularity of every partition of a graph from above.

    Each connected component is a clique-partitioning problem. HiGHS solves its linear
    relaxation, with cuts added as they are violated, and then the integer program.

    Parameters
    ----------
    graph
        Whatever `as_graph` takes. Its weights, direction, signs and two kinds of node count.
    partition
        The partition to judge. Without one, the certificate is about the best that it finds.
    time_limit
        Seconds after which the best bound so far is returned, or None to wait for the proof.
    resolution
        By default that of a given Partition, or else 1.

    Raises
    ------
    ValueError
        At once, if a connected component has more than 1,000 nodes. On a signed graph, all
        components that have a negative edge count as one.

    Notes
    -----
    Pairs that provably belong together are merged first, and an eigenvalue gives a first bound.
    The cuts are triangle and star inequalities. Linear bounds are recomputed from the dual values,
    so they do not rest on the solver's tolerances; those of the integer program do. All arithmetic
    is in floating point.

    Examples
    --------
    >>> triangles = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
    >>> certify(triangles, [0, 0, 0, 1, 1, 1])
    <Certificate: modularity 0.357143 is proven optimal; upper bound 0.357143>
    """
    if resolution is None:
        resolution = getattr(partition, "params", {}).get("resolution", 1.0)
    resolution = option("resolution", NonNegative).checked(resolution)
    seconds = option("time_limit", Positive | None).checked(time_limit) or math.inf
    graph = as_graph(graph)
    given = None if partition is None else as_labels(partition, graph.nodes)
    started = clock()
    proof = _Proof(graph, resolution, started + seconds)
    if given is not None:
        proof.offer(given)
    for seed in range(_STARTS):
        if (left := started + seconds / 4 - clock()) > 0:
            options: dict[str, Any] = {"iterations": 5, "time_limit": time_limit and left}
            proof.offer(detect(graph, "leiden", seed=seed, resolution=resolution, **options).labels)
    proof.run(grace=0.1 + seconds / 20)

    labels = renumber(proof.labels.copy())
    quality = modularity(graph, labels, resolution)
    best = Partition(graph.nodes, labels, quality, "certify", {"resolution": resolution})
    bound, seconds = max(proof.bound(), quality), clock() - started
    reason = "time_limit" if clock() >= proof.deadline else "stalled"
    reason = "converged" if bound - quality <= PROOF_TOLERANCE else reason
    if given is not None:
        quality = modularity(graph, given, resolution)
    best = replace(best, seconds=seconds, stop_reason=reason)
    return Certificate(max(bound, quality), quality, best, resolution, seconds, reason)


def _shares(graph: Graph) -> list[tuple[int, Any]]:
    """Each layer's sign, and its arcs as shares of the weight of all layers."""
    sizes = np.ones(graph.n_edges) if graph.weights is None else np.abs(graph.weights)
    largest = sizes.max(initial=0.0) or 1.0
    total, parts = (sizes / largest).sum() or 1.0, []
    for sign, layer in layers(graph):
        shares = (sizes if layer.weights is None else layer.weights) / largest / total
        arcs = sparse.csr_array((shares, (layer.sources, layer.targets)), (graph.n_nodes,) * 2)
        arcs.eliminate_zeros()
        parts.append((sign, arcs if layer.directed else (arcs + arcs.T) / 2))
    return parts


def _expected(null: _Null, u: np.ndarray, v: np.ndarray) -> Any:
    return sum(factor * (out[u] * into[v] + into[u] * out[v]) for factor, out, into in null)


class _Proof:
    """Q as a constant plus a gain for each pair in one community, and bounds by component.

    A pair without an edge cannot gain, so some optimum keeps the components apart. The
    exception is a pair that is expected to have a negative edge, and gains by lacking it. So all
    nodes with negative edges are put in one component.
    """

    def __init__(self, graph: Graph, resolution: float, deadline: float) -> None:
        n, self.deadline = graph.n_nodes, deadline
        parts = _shares(graph)
        self.arcs = sum((sign * arcs for sign, arcs in parts[1:]), parts[0][1])
        # The null model: for each sign, every node's outward and inward share.
        self.null = [
            (sign * resolution / arcs.sum(), arcs.sum(axis=1), arcs.sum(axis=0))
            for sign, arcs in parts
            if arcs.nnz
        ]
        hostile = np.unique((self.arcs < 0).nonzero())
        chain = sparse.csr_array((np.ones(len(hostile[1:])), (hostile[:-1], hostile[1:])), (n, n))
        self.count, self.component = connected_components(abs(self.arcs) + chain, directed=False)
        self.sizes = np.bincount(self.component)
        if (largest := self.sizes.max(initial=0)) > _MOST_NODES:
            raise ValueError(
                f"This graph is too large to certify: it has a connected component of {largest:,} "
                f"nodes, and the limit is {_MOST_NODES:,}. To see how far runs agree on it, use "
                "consensus(graph)."
            )
        alone = self.arcs.diagonal() - _expected(self.null, np.arange(n), np.arange(n)) / 2
        self.constant = float(alone.sum())
        self.links = sparse.triu(self.arcs + self.arcs.T, 1, format="coo")
        # The first bound lets every pair have its reward for lacking a negative edge.
        costs = [term for term in self.null if term[0] >= 0]
        rewards = [term for term in self.null if term[0] < 0]
        gains = self.links.data - _expected(costs, self.links.row, self.links.col)
        self.upper = self._by_component(gains.clip(min=0)) - self._within(rewards, self.component)
        self.lower, self.labels = np.zeros(self.count), np.arange(n)
        self.cancelled = False

    def bound(self) -> float:
        return self.constant + float(self.upper.sum())

    def offer(self, labels: np.ndarray) -> None:
        """Take these labels in each component where they beat the best so far."""
        keys = labels * self.count + self.component
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        inside = group[self.links.row] == group[self.links.col]
        values = self._by_component(self.links.data * inside) - self._within(self.null, group)
        better = (values > self.lower)[self.component]
        self.labels[better] = first[group][better]
        self.lower = np.maximum(self.lower, values)

    def run(self, grace: float) -> None:
        """Work in a thread, since HiGHS hears no interrupt and can overrun its time limit.

        A result that comes more than `grace` seconds late is not waited for.
        """
        pool = ThreadPoolExecutor(1, "certify")
        try:
            work = pool.submit(self._work)
            while not work.done() and (left := self.deadline + grace - clock()) > 0:
                wait([work], min(left, 0.1))
            if work.done():
                work.result()
        finally:
            self.cancelled = True
            pool.shutdown(wait=False)

    def _work(self) -> None:
        members = np.split(np.argsort(self.component, kind="stable"), self.sizes.cumsum()[:-1])
        # A hard component must not starve the rest, so all but the last get half of the time
        # left. A second pass spends what the others did not need.
        for _ in range(2):
            slack = PROOF_TOLERANCE / 2 / max(1, (self.sizes > 1).sum())
            pending = np.flatnonzero(self.upper - self.lower > slack)
            pending = pending[np.argsort(self.sizes[pending], kind="stable")]
            for component in pending.tolist():
                if self.cancelled or (left := self.deadline - clock()) <= 0:
                    return
                share = left if component == pending[-1] else left / 2
                self._close(component, members[component], slack, clock() + share)

    def _close(self, component: int, nodes: np.ndarray, slack: float, deadline: float) -> None:
        def seconds_left() -> float:
            return -math.inf if self.cancelled else deadline - clock()

        arcs = self.arcs[nodes][:, nodes].toarray()
        whole = arcs + arcs.T - _expected(self.null, nodes[:, None], nodes)
        np.fill_diagonal(whole, 0)
        gains, owner, secured = contract(whole)
        start = self.labels[nodes][np.unique(owner, return_index=True)[1]]
        self.upper[component] = min(self.upper[component], secured + spectral_bound(gains))
        for bound, labels in tighten(gains, start, slack, seconds_left):
            self.upper[component] = min(self.upper[component], secured + bound)
            if (value := secured + value_of(gains, labels)) > self.lower[component]:
                self.lower[component] = value
                self.labels[nodes] = nodes[renumber(labels)[owner]]

    def _within(self, null: _Null, group: np.ndarray) -> np.ndarray:
        """What is expected between the distinct nodes of each group, summed by component."""
        sums = np.zeros(self.count)
        for factor, outward, inward in null:
            expected = outward * (np.bincount(group, inward)[group] - inward)
            sums += factor * np.bincount(self.component, expected)
        return sums

    def _by_component(self, link_values: np.ndarray) -> np.ndarray:
        sums = np.bincount(self.component[self.links.row], link_values, self.count)
        return sums.astype(float)
