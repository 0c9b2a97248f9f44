import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.special import xlogy
from strategies import all_labelings, graphs

import cdlib_local as cd
from cdlib_local.metrics import evidence


def by_the_manual(graph, labels):
    """The formula of docs/metrics.md, pair by pair, on a simple graph without isolated nodes."""
    groups = [np.flatnonzero(labels == c).tolist() for c in np.unique(labels)]
    n, e, b, k = len(graph), graph.size(), len(groups), graph.degree

    def chance(nodes):
        return sum(k[u] * k[v] for u, v in combinations(nodes, 2))

    x = np.array([chance(group) for group in groups]) / chance(graph)
    inner = np.array([graph.subgraph(group).size() for group in groups])
    volume = np.array([sum(k[v] for v in group) for group in groups])
    inside, share = inner.sum(), x.sum()
    assume(b > 1 and inside > share * e)
    pairs = sum(math.comb(len(group), 2) for group in groups)
    edges = xlogy(inside, inside / e / share) + xlogy(e - inside, (1 - inside / e) / (1 - share))
    for p, seen, due in [
        (pairs, inside, share * e),
        (math.comb(n, 2) - pairs, e - inside, e - share * e),
    ]:
        edges += seen - due + xlogy(p - seen, (p - seen) / (p - due)) if due < p else 0
    even = xlogy(inner, x / share).sum()
    own = (
        math.prod(map(math.factorial, inner))
        * math.factorial(b - 1)
        / math.factorial(inside + b - 1)
    )
    shares = np.array([even, xlogy(inner, volume / (2 * e)).sum(), math.log(own)]) - even
    ways = math.factorial(n) / math.prod(math.factorial(len(g)) for g in groups) / math.factorial(b)
    cost = math.log(b * (b - 1) * math.comb(n - 1, b - 1) * ways * math.sqrt(e))
    return math.log2(np.exp(edges + shares - cost).mean())


@given(st.integers(0, 10**6), st.integers(2, 4))
def test_the_formula(seed, count):
    graph = nx.connected_watts_strogatz_graph(14, 4, 0.2, seed=seed)
    labels = np.sort(np.random.default_rng(seed).integers(count, size=14))
    assert evidence(graph, labels) == pytest.approx(by_the_manual(graph, labels), abs=1e-9)


def test_on_random_graphs_the_odds_of_all_partitions_sum_to_about_one_at_most():
    labelings = all_labelings(7)[1:]
    drawn = (cd.as_graph(nx.gnm_random_graph(7, 10, seed=seed)) for seed in range(12))
    assert np.mean([sum(2 ** evidence(g, p) for p in labelings) for g in drawn]) < 1.5


@given(graphs(), st.integers(0, 99))
def test_loops_isolated_nodes_and_the_scale_of_weights_do_not_count(graph, seed):
    labels = np.random.default_rng(seed).integers(3, size=len(graph) + 1)
    bits = evidence(graph, labels[:-1])
    assert math.isfinite(bits) and evidence(graph, [0] * len(graph)) == 0
    for *_, values in graph.edges(data=True):
        values["weight"] = 1e-9 * values.get("weight", 1)
    graph.add_edge(len(graph), len(graph), weight=5.0)
    assert evidence(graph, labels) == pytest.approx(bits)


def test_an_arc_in_each_direction_is_one_edge_and_avoidance_is_no_community():
    graph, halves = nx.barbell_graph(6, 0), np.arange(12) // 6
    assert evidence(graph.to_directed(), halves) == pytest.approx(evidence(graph, halves))
    assert evidence(nx.complete_bipartite_graph(6, 6), halves) < 0


def test_a_summary_shows_the_evidence_and_warns_without_it():
    noise = cd.detect(nx.gnm_random_graph(200, 600, seed=0), "leiden")._repr_html_()
    graph = nx.ring_of_cliques(6, 6)
    clear = cd.detect(graph, "leiden")
    assert "random graph" in noise and "random graph" not in clear._repr_html_()
    assert f"{evidence(graph, clear):,.1f} bits" in clear._repr_html_()
