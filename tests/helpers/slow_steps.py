"""Pieces of the plain, slow statements of MSIG, GRASP and the ant colony.

A partition is a dict from node to community.
"""

import random
from collections import Counter

from cdlib_local.kernels.rng import below

TIE = 1e-11


def draw(rng, items, count):
    """Shuffle `count` items to the front of the list, as the kernels do, and return them."""
    for i in range(count):
        j = i + int(below(rng, len(items) - i))
        items[i], items[j] = items[j], items[i]
    return items[:count]


def without_ties(graph):
    """A weighted copy on which no two moves gain the same."""
    weighted, rng = graph.copy(), random.Random(0)
    for _, _, data in weighted.edges(data=True):
        data["weight"] = rng.uniform(0.5, 2)
    return weighted


def best_of(trials, score):
    """The first of the trials that score highest."""
    scores = [score(trial) for trial in trials]
    return next(t for t, s in zip(trials, scores, strict=True) if s >= max(scores) - TIE)


def numbered(labels):
    numbers = {}
    return [numbers.setdefault(labels[v], len(numbers)) for v in sorted(labels)]


def modularity_terms(graph, labels, resolution=1):
    """Each community's part of Q. Nodes without a label belong to none."""
    inside, leaving, entering, m = Counter(), Counter(), Counter(), 0
    for u, v, weight in graph.edges(data="weight", default=1):
        m += weight
        for a, b in [(u, v), (u, v) if graph.is_directed() else (v, u)]:
            leaving[labels.get(a)] += weight / 2
            entering[labels.get(b)] += weight / 2
        if labels.get(u) == labels.get(v):
            inside[labels.get(u)] += weight
    return {
        c: inside[c] / m - resolution * leaving[c] * entering[c] / m**2
        for c in set(labels.values())
    }


def partial_modularity(graph, labels, resolution=1):
    return sum(modularity_terms(graph, labels, resolution).values())
