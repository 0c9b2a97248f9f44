"""The description length of a simple graph under a partition, against that of no communities.

Both descriptions know the degrees. With communities one must also state each node's community,
and in return the edges inside them cost less. docs/metrics.md has the formula.

A community is a row of the sums below over its nodes. Its `terms` are all that the length needs
of it, and the length depends on their sums alone, so a move is scored in constant time.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import kernel
from ..kernels.jit.cache import record

# Nodes with an edge; those of them of the second kind; out- and in-degree; Σ out·in; inner edges.
NODES, SECOND, OUT, IN, SELF, INNER = range(6)
# How the inner edges are shared out among the communities.
MODELS = ("one density for all", "one share of inner edges for all", "a density for each")
ONE_DENSITY, ONE_SHARE, OWN_DENSITY = range(3)

_LOG_FACTORIALS = np.array([math.lgamma(k + 1) for k in range(256)])
_LOG_ROOT_TAU = math.log(math.tau) / 2

Row = tuple[float, float, float, float, float, float]
Terms = tuple[float, float, float, float, float]  # own saving, chance, pairs, inner edges, 1


@record
class Whole(NamedTuple):
    """The graph as one community."""

    nodes: float
    edges: float
    chance: float  # Σ out·in over the pairs of different nodes
    pairs: float  # that may be linked; 0 if an edge may repeat
    bipartite: bool


def whole_of(rows: np.ndarray, *, bipartite: bool, simple: bool = True) -> Whole:
    nodes, second, outward, inward, own, _ = rows.sum(axis=0)
    pairs = (nodes - second) * second if bipartite else nodes * (nodes - 1) / 2
    return Whole(nodes, outward, outward * inward - own, pairs * simple, bipartite)


@kernel
def log_factorial(x: float) -> float:
    """Stirling's series, which is exact to 1e-12 here and much quicker than lgamma."""
    if x < len(_LOG_FACTORIALS):
        return _LOG_FACTORIALS[int(x)]
    return (x + 0.5) * math.log(x) - x + _LOG_ROOT_TAU + (1 / 12 - 1 / (360 * x * x)) / x


@kernel
def row_of(rows: np.ndarray, c: int) -> Row:
    return rows[c, 0], rows[c, 1], rows[c, 2], rows[c, 3], rows[c, 4], rows[c, 5]


@kernel
def terms(whole: Whole, model: int, row: Row) -> Terms:
    nodes, second, outward, inward, own, inner = row
    chance = outward * inward - own
    saving = log_factorial(nodes)
    if inner > 0 and model == ONE_SHARE:
        saving += inner * math.log(math.sqrt(outward * inward) / chance)
    elif inner > 0 and model == OWN_DENSITY:
        saving += log_factorial(inner) - inner * math.log(chance)
    pairs = (nodes - second) * second if whole.bipartite else nodes * (nodes - 1) / 2
    return saving, chance, pairs, inner, 1.0 if nodes > 0 else 0.0


@kernel
def naming_cost(whole: Whole, model: int, count: float) -> float:
    """The part of the length that depends on the number of communities alone, in nats."""
    if count < 2:
        return 0.0
    n = whole.nodes
    sizes = log_factorial(n - 1) - log_factorial(count - 1) - log_factorial(n - count)
    # Communities have no order, so count! ways to number them say the same.
    members = log_factorial(n) - log_factorial(count)
    cost = math.log(count * (count - 1)) + sizes + members + math.log(whole.edges) / 2
    return cost - log_factorial(count - 1) if model == OWN_DENSITY else cost


@kernel
def _unlinked(pairs: float, edges: float, expected: float) -> float:
    """What is saved since a pair holds one edge at most, which counts of edges overlook."""
    if expected >= pairs:
        return 0.0
    empty = pairs - edges
    return edges - expected + (empty * math.log(empty / (pairs - expected)) if empty > 0 else 0.0)


@kernel
def saving(whole: Whole, model: int, sums: Terms) -> float:
    """The nats saved, before `naming_cost`, by communities whose terms sum to `sums`."""
    saved, chance, pairs, inner, count = sums
    if count < 2:
        return 0.0
    edges, share = whole.edges, min(max(chance / whole.chance, 1e-300), 1 - 1e-15)
    outer = edges - inner
    if model == ONE_DENSITY:
        saved -= inner * math.log(share)
    elif model == ONE_SHARE:
        saved += inner * math.log(whole.chance / edges)
    else:
        saved += inner * math.log(whole.chance) - math.lgamma(inner + count)
    if inner <= share * edges:  # groups that avoid themselves are no communities
        return saved + inner * math.log(share)
    saved += inner * math.log(inner / edges)
    if outer > 0:
        saved += outer * math.log(outer / (edges * (1 - share)))
    if whole.pairs > 0:
        saved += _unlinked(pairs, inner, share * edges)
        saved += _unlinked(whole.pairs - pairs, outer, (1 - share) * edges)
    return saved


@kernel
def plus(a: Terms, b: Terms, times: float) -> Terms:
    return (
        a[0] + times * b[0],
        a[1] + times * b[1],
        a[2] + times * b[2],
        a[3] + times * b[3],
        a[4] + times * b[4],
    )


@kernel
def summed_terms(whole: Whole, model: int, rows: np.ndarray) -> Terms:
    sums = (0.0, 0.0, 0.0, 0.0, 0.0)
    for c in range(len(rows)):
        if rows[c, NODES] > 0:
            sums = plus(sums, terms(whole, model, row_of(rows, c)), 1.0)
    return sums


def nats_saved(whole: Whole, rows: np.ndarray) -> np.ndarray:
    """The evidence for the communities in `rows`, under each model."""
    found = []
    for model in range(len(MODELS)):
        sums = summed_terms(whole, model, rows)
        found.append(saving(whole, model, sums) - naming_cost(whole, model, sums[4]))
    return np.array(found)


def rows_by(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """The rows of groups, without the edges between their members."""
    return np.column_stack([np.bincount(labels, column) for column in rows.T])
