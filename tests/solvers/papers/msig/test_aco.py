"""The ant colony against a plain statement of its rules, on the same random draws."""

from functools import partial
from itertools import permutations
from statistics import mean

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from slow_steps import draw, numbered
from strategies import graphs

import cdlib_local as cd
from cdlib_local.kernels.rng import new_rng
from cdlib_local.solvers.papers.msig.aco import MAX_NODES

PATH = nx.path_graph("abcdef")
TWO_KINDS = np.array([[1, 0], [0, 1]] * 3)


def similarities(graph, features, kind):
    near = {v: {v, *graph[v]} for v in graph}
    owned = {v: set(np.flatnonzero(features[v])) for v in graph}
    tables = {"topology": [near], "profile": [owned], "mixed": [near, owned]}[kind]
    return {
        (u, v): mean(len(sets[u] & sets[v]) / max(len(sets[u] | sets[v]), 1) for sets in tables)
        for u, v in permutations(graph, 2)
    }


def weighted_by(s):
    return nx.Graph((u, v, {"weight": weight}) for (u, v), weight in s.items())


def slow_repetition(nodes, s, rng, ants, steps):
    """Every ant's fitness and labels."""
    complete, gain = weighted_by(s), dict.fromkeys(s, 0.0)
    if any(s.values()):
        matrix = nx.modularity_matrix(complete, sorted(nodes), weight="weight")
        gain = {pair: matrix[pair] / abs(matrix).mean() for pair in s}
    pheromone, most, best = dict.fromkeys(s, 0.0), -1, {}
    for _ in range(steps):
        for _ in range(ants):
            circles = []
            for v in draw(rng, nodes, len(nodes)):
                pulls = [0, *(sum(gain[u, v] + pheromone[u, v] for u in c) for c in circles)]
                chosen = next(c for c, pull in enumerate(pulls) if pull > max(pulls) - 1e-4)
                if chosen == 0:
                    circles.append([])
                circles[chosen - 1].append(v)
            fitness = nx.community.modularity(complete, circles) if any(s.values()) else 0
            labels = {v: c for c, circle in enumerate(circles) for v in circle}
            if fitness > most + 1e-9:
                most, best = fitness, labels
            yield fitness, labels
        for u, v in pheromone:
            pheromone[u, v] += ((1 if best[u] == best[v] else -1) - pheromone[u, v]) / 10


def check_steps(graph, kind, seed, ants, steps):
    features = np.random.default_rng(seed).random((len(graph), 4)) < 0.4
    s = similarities(graph, features, kind)
    walks = [
        walk
        for repetition in (1, 2)
        for walk in slow_repetition(list(graph), s, new_rng(seed, repetition), ants, steps)
    ]
    most = max(fitness for fitness, _ in walks)
    options = {} if kind == "topology" else {"similarity": kind, "features": features}
    found = cd.solvers.aco(graph, seed=seed, ants=ants, steps=steps, iterations=2, **options)
    # The tables are in single precision, so equally fit partitions may differ in the last digit.
    assert found.labels.tolist() in [numbered(labels) for f, labels in walks if f > most - 1e-6]


@settings(max_examples=25)
@given(
    graphs(directed=False, weighted=False),
    st.sampled_from(["topology", "profile", "mixed"]),
    st.integers(0, 9),
)
def test_follows_its_rules(graph, kind, seed):
    check_steps(graph, kind, seed, ants=3, steps=4)


def test_follows_its_rules_once_the_pheromone_matters():
    check_steps(nx.gnp_random_graph(40, 0.15, seed=0), "mixed", 0, ants=2, steps=15)


@pytest.mark.parametrize("kind", ["topology", "profile", "mixed"])
@pytest.mark.parametrize("seed", range(3))
def test_optimises_its_fitness_about_as_well_as_louvain(kind, seed):
    graph = nx.planted_partition_graph(5, 16, 0.3, 0.06, seed=seed)
    typical = np.arange(80)[:, None] // 16 == np.arange(20) // 4
    features = np.random.default_rng(seed).random((80, 20)) < np.where(typical, 0.4, 0.15)
    complete = weighted_by(similarities(graph, features, kind))
    options = {} if kind == "topology" else {"similarity": kind, "features": features}
    found = cd.solvers.aco(graph, seed=seed, **options).communities
    louvain = nx.community.louvain_communities(complete, seed=seed)
    fitness = partial(nx.community.modularity, complete)
    assert fitness(found) >= 0.9 * fitness(louvain) > 0


@pytest.mark.parametrize(
    "features",
    [
        TWO_KINDS,
        TWO_KINDS.tolist(),
        sparse.csr_array(TWO_KINDS),
        pd.DataFrame(TWO_KINDS, index=list(PATH)).loc[list("acebdf")],
    ],
)
def test_profiles_decide_whatever_the_edges(features):
    found = cd.solvers.aco(PATH, similarity="profile", features=features)
    assert found.communities == [list("ace"), list("bdf")]


@pytest.mark.parametrize(
    "similarity, features, message",
    [
        ("profile", None, "needs features"),
        ("topology", TWO_KINDS, "would be ignored"),
        ("mixed", TWO_KINDS[:5], "each of the 6 nodes"),
        ("mixed", TWO_KINDS * np.nan, "only 0 and 1"),
        ("mixed", pd.DataFrame(TWO_KINDS), "no row for node 'a'"),
    ],
)
def test_bad_features_are_refused(similarity, features, message):
    with pytest.raises(ValueError, match=message):
        cd.solvers.aco(PATH, similarity=similarity, features=features)


def test_a_graph_too_large_for_the_tables_is_refused():
    with pytest.raises(ValueError, match="5,000 nodes at most"):
        cd.solvers.aco(nx.path_graph(MAX_NODES + 1))
