"""FLMIG against plain statements of its algorithms."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from slow_steps import numbered, partial_modularity, without_ties
from strategies import graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.kernels.network import NODE
from cdlib_local.kernels.rng import new_rng, uniform
from cdlib_local.kernels.state import new_state
from cdlib_local.solvers._run import network_of
from cdlib_local.solvers.papers.flmig.annealing import Annealer
from cdlib_local.solvers.papers.flmig.flmig import isolate, reinsert
from cdlib_local.solvers.papers.flmig.stages import first_iteration

KARATE = nx.Graph(nx.karate_club_graph().edges)


def slow_reinsert(graph, labels, nodes, epsilon, rng):
    """Equation 4, with each gain found by computing Q twice."""
    for v in nodes:
        draw, before = uniform(rng), partial_modularity(graph, labels)
        around = dict.fromkeys(labels[u] for u in sorted(set(nx.all_neighbors(graph, v))) if u != v)
        gains = {c: partial_modularity(graph, labels | {v: c}) - before for c in around}
        gains = {c: graph.number_of_edges() * q for c, q in gains.items() if q > 1e-11}
        if gains:
            best = max(gains.values())
            weights = [math.exp((g - best) / (epsilon or 1e-300)) for g in gains.values()]
            labels[v] = list(gains)[np.searchsorted(np.cumsum(weights), draw * sum(weights))]


@given(graphs(), st.sampled_from([0.0, 0.01, 1.0, 100.0]), st.integers(0, 99), st.data())
def test_destruction_and_reinsertion_follow_the_pseudocode(graph, epsilon, seed, data):
    graph, n = without_ties(graph), len(graph)
    start = data.draw(st.lists(st.integers(0, n // 3), min_size=n, max_size=n))
    count = data.draw(st.integers(0, n))
    net, state, rng = network_of(cd.as_graph(graph)), new_state(n), new_rng(seed)
    state.labels[:], nodes = start, np.empty(n + 1, NODE)

    isolate(net, state, rng, nodes, count)
    removed = nodes[:count].tolist()
    labels = {v: n + v if v in removed else start[v] for v in graph}
    assert len(set(removed)) == count
    assert numbered(dict(enumerate(state.labels.tolist()))) == numbered(labels)

    slow_reinsert(graph, labels, removed, epsilon, rng.copy())
    reinsert(net, state, rng, nodes, count, epsilon)
    assert numbered(dict(enumerate(state.labels.tolist()))) == numbered(labels)
    assert not state.links[:n].any()


def test_isolated_nodes_are_independent_draws_even_where_visited_in_runs():
    n, count = 10_000, 3_000
    net, state = network_of(cd.as_graph([(v, v + 1) for v in range(n - 1)])), new_state(n)
    nodes = np.empty(n + 1, NODE)
    isolate(net, state, new_rng(0), nodes, count)
    chosen = np.isin(np.arange(n), nodes[:count])
    assert chosen.sum() == count
    assert (chosen[1:] & chosen[:-1]).mean() == pytest.approx(0.3**2, abs=0.015)


def test_equal_gains_are_equally_likely():
    net, state, rng = network_of(cd.as_graph(nx.star_graph(4))), new_state(5), new_rng(0)
    nodes, joined = np.empty(6, NODE), Counter()
    for _ in range(1000):
        state.labels[:] = range(5)
        isolate(net, state, rng, nodes, 0)
        nodes[0] = 0
        reinsert(net, state, rng, nodes, 1, 0.01)
        joined[int(state.labels[0])] += 1
    assert sorted(joined) == [1, 2, 3, 4]
    assert all(200 < times < 300 for times in joined.values())


def test_a_loss_of_one_fortieth_is_accepted_with_probability_one_over_e():
    rng, accepted = new_rng(0), 0
    for _ in range(4000):
        annealer, labels = Annealer(np.array([0, 0]), 0.4, rng), np.array([0, 1])
        taken = annealer.select(labels, 0.39)
        accepted += taken
        assert labels.tolist() == annealer.labels.tolist() == [0, int(taken)]
        assert annealer.quality == (0.39 if taken else 0.4)
    assert accepted / 4000 == pytest.approx(1 / math.e, abs=0.025)
    assert annealer.temperature == pytest.approx(0.9 * 0.025 * 0.4)


def test_without_annealing_only_losses_are_refused():
    annealer = Annealer(np.zeros(2), 0.4, new_rng(0), 0.0)
    assert [annealer.select(np.ones(2), q) for q in (0.399999, 0.4, 0.5)] == [False, True, True]


@pytest.mark.parametrize(("name", "optimum"), [("karate", 0.419790), ("lesmis", 0.560008)])
def test_reaches_the_proven_optimum(name, optimum):
    found = cd.detect(cd.datasets.load(name).graph, "flmig")
    assert found.modularity == pytest.approx(optimum, abs=1e-6)


def test_both_stop_rules():
    capped = cd.detect(KARATE, "flmig", iterations=150)
    assert (capped.stop_reason, capped.history[-1].iteration) == ("iterations", 150)
    large = nx.ring_of_cliques(250, 4)
    for graph, options, patience in [
        (KARATE, {"patience": 7}, 7),
        (KARATE, {}, 100),
        (large, {}, 50),
    ]:
        found = cd.detect(graph, "flmig", **options)
        assert found.stop_reason == "patience"
        assert found.history[-1].iteration == found.history[-2].iteration + patience


@given(graphs(max_nodes=14), st.sampled_from(["fast", "sweep", "none"]), st.booleans(), st.data())
def test_every_variant_keeps_its_score_true(graph, node_moves, refine, data):
    beta = data.draw(st.sampled_from([0, 0.5, 1]))
    found = cd.detect(graph, "flmig", beta=beta, iterations=5, node_moves=node_moves, refine=refine)
    assert found.history[-2].modularity == pytest.approx(networkx_modularity(graph, found.labels))
    if refine:
        assert all(nx.is_connected(nx.Graph(graph).subgraph(c)) for c in found.communities)


@pytest.mark.parametrize("node_moves", ["fast", "sweep", "none"])
def test_refinement_is_what_keeps_communities_connected(node_moves):
    graph = cd.as_graph(nx.gnm_random_graph(1500, 2000, seed=0))

    def disconnected(refine):
        options = {"iterations": 2, "node_moves": node_moves, "refine": refine}
        runs = [cd.detect(graph, "flmig", seed=seed, **options) for seed in range(5)]
        return sum(cd.metrics.disconnected_communities(graph, found) for found in runs)

    assert disconnected(True) == 0 < disconnected(False)


@pytest.mark.parametrize("seed", range(3))
def test_the_stages_are_those_of_the_first_iteration(seed):
    graph = cd.datasets.load("lesmis").graph
    (start, broken, _, end), isolated = first_iteration(graph, seed=seed)
    found = cd.detect(graph, "flmig", node_moves="none", iterations=1, seed=seed)
    scores = [cd.metrics.modularity(graph, labels) for labels in (start, end)]
    assert found.history[0].modularity == pytest.approx(scores[0])
    assert found.modularity == pytest.approx(max(scores))
    assert len(isolated) == 38
    assert all(np.bincount(broken)[broken[graph.nodes.index(v)]] == 1 for v in isolated)
