import _thread
import functools
import itertools
import threading
import time

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from strategies import all_labelings, graphs, modularity_matrix, signed_or_bipartite

import cdlib_local as cd
from cdlib_local.analysis import certify as _certify
from cdlib_local.analysis import clique_bounds as _clique_bounds
from cdlib_local.analysis.cliques import contract, spectral_bound, value_of

TRIANGLES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]


@functools.cache
def together(n):
    labels = np.array(all_labelings(n))
    return (labels[:, :, None] == labels[:, None, :]).reshape(len(labels), -1) * 1.0


def optimum(graph, resolution=1.0):
    """The largest Q, by trying every partition."""
    arcs = nx.to_numpy_array(graph)
    if not graph.is_directed():
        arcs += np.diag(arcs.diagonal())
    arcs /= arcs.sum()
    gains = arcs - resolution * np.outer(arcs.sum(axis=1), arcs.sum(axis=0))
    return (together(len(graph)) @ gains.ravel()).max()


def random_gains(seed, n=8):
    upper = np.triu(np.random.default_rng(seed).normal(size=(n, n)), 1)
    return upper + upper.T, (together(n) @ upper.ravel()).max()


@pytest.fixture
def unaided(monkeypatch):
    """No heuristic start, so that the program must find the optimum itself."""
    monkeypatch.setattr(_certify, "_STARTS", 0)


def test_the_bound_is_the_optimum_found_by_enumeration(unaided):
    @settings(max_examples=80)
    @given(graphs(max_nodes=8), st.sampled_from([1.0, 0.0, 0.5, 2.0, 1e4]))
    @example(nx.cycle_graph(5), 1.0)
    @example(nx.Graph([(0, 1, {"weight": 1e9}), (1, 2), (2, 3), (3, 4), (4, 2)]), 1.0)
    def holds(graph, resolution):
        proof, best = cd.certify(graph, resolution=resolution), optimum(graph, resolution)
        assert best - 1e-11 <= proof.upper_bound <= best + 1e-9
        assert proof.optimal and proof.stop_reason == "converged"
        assert cd.metrics.modularity(graph, proof.best, resolution) == pytest.approx(best, abs=1e-9)

    holds()


@pytest.mark.parametrize("stars", [True, False])
def test_every_bound_on_the_way_is_valid_and_the_last_is_tight(monkeypatch, stars):
    if not stars:  # which leaves the gap to the integer program
        monkeypatch.setattr(_clique_bounds, "violated_stars", lambda *_: [])
    for seed in range(40):
        gains, best = random_gains(seed)
        steps = list(_clique_bounds.tighten(gains, np.arange(8), 1e-9, lambda: 60.0))
        assert min(bound for bound, _ in steps) == pytest.approx(best, abs=1e-8)
        assert value_of(gains, steps[-1][1]) == pytest.approx(best)


def test_the_bound_is_valid_wherever_time_runs_out(monkeypatch):
    monkeypatch.setattr(_clique_bounds, "violated_stars", lambda *_: [])
    gains, best = random_gains(3)  # its relaxation is fractional, so it reaches the integer program
    bounds = set()
    for looks, then in itertools.product(range(0, 120, 5), (0.0, -np.inf)):
        clock = itertools.chain([60.0] * looks, itertools.repeat(then))
        *_, (bound, _) = _clique_bounds.tighten(gains, np.arange(8), 1e-9, clock.__next__)
        bounds.add(bound)
    assert min(bounds) >= best - 1e-12 and len(bounds) > 3


@given(graphs(max_nodes=8), st.sampled_from([1e-9, 1e-3, 1e-2]))
def test_a_short_time_limit_still_gives_a_bound(graph, seconds):
    proof = cd.certify(graph, time_limit=seconds)
    assert proof.best.modularity - 1e-12 <= optimum(graph) <= proof.upper_bound + 1e-12


def test_contraction_keeps_the_optimum_and_the_spectrum_bounds_it():
    for seed in range(30):
        gains, _ = random_gains(seed)
        gains = gains**5
        smaller, _, secured = contract(gains)
        best, kept = ((together(len(g)) @ g.ravel()).max() / 2 for g in (gains, smaller))
        assert kept + secured == pytest.approx(best)
        assert spectral_bound(gains) >= best


@pytest.mark.parametrize("name", ["karate", "lesmis"])
def test_proves_the_known_optima(name):
    proof = cd.certify(cd.datasets.load(name).graph)
    assert proof.optimal
    assert round(proof.upper_bound, 6) == cd.datasets.best_known().modularity[name]


def test_judges_the_given_partition_at_its_resolution():
    poor = cd.certify(TRIANGLES, [[0, 1], [2, 3, 4, 5]])
    assert (poor.optimal, poor.gap) == (False, pytest.approx(5 / 14 - 6 / 49))
    assert poor.best.communities == [[0, 1, 2], [3, 4, 5]]
    assert "not optimal" in repr(poor) and "0.357143" in poor._repr_html_()
    found = cd.detect(TRIANGLES, "leiden", resolution=0.1)
    proof = cd.certify(TRIANGLES, found)
    assert (proof.optimal, proof.upper_bound) == (True, pytest.approx(0.9))


@pytest.mark.parametrize("n", [0, 1, 3])
def test_a_graph_without_edges(n):
    proof = cd.certify(nx.empty_graph(n))
    assert (proof.upper_bound, proof.optimal, proof.best.n_communities) == (0, True, n)


def test_size_counts_by_component():
    with pytest.raises(ValueError, match="too large.*1,001"):
        cd.certify(nx.path_graph(1001))
    proof = cd.certify(nx.caveman_graph(500, 3))
    assert (proof.optimal, proof.upper_bound) == (True, pytest.approx(1 - 1 / 500))


def test_stops_on_time_and_on_an_interrupt():
    graph = cd.as_graph(nx.gnm_random_graph(150, 600, seed=0))
    proof = cd.certify(graph, time_limit=0.3)
    assert (proof.stop_reason, proof.optimal) == ("time_limit", False)
    assert proof.upper_bound < 0.7  # the sum of all gains is above 0.9
    assert proof.seconds < 2  # the promise is 0.53 s; the rest is for a busy test machine
    threads, started = set(threading.enumerate()), time.perf_counter()
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        cd.certify(graph, time_limit=None)
    for thread in set(threading.enumerate()) - threads:
        thread.join(3)
    assert time.perf_counter() - started < 3


def test_signed_and_bipartite_bounds_are_the_optimum_found_by_enumeration(unaided):
    # The two components gain by joining: each has an end of a negative edge that they lack.
    apart = cd.as_graph([(0, 1, -1), (2, 3, -1)], signed=True)

    @settings(max_examples=120)
    @given(signed_or_bipartite(), st.sampled_from([1.0, 0.0, 0.5, 2.0]))
    @example(apart, 1.0)
    def holds(graph, resolution):
        best = (together(graph.n_nodes) @ modularity_matrix(graph, resolution).ravel()).max()
        proof = cd.certify(graph, resolution=resolution)
        assert best - 1e-11 <= proof.upper_bound <= best + 1e-9
        assert proof.optimal and proof.best.modularity == pytest.approx(best, abs=1e-9)
        assert _certify._Proof(graph, resolution, 0).bound() >= best - 1e-11

    holds()


def test_barbers_optimum_of_the_southern_women(unaided):
    proof = cd.certify(cd.as_graph(cd.datasets.load("davis"), bipartite=True))
    assert proof.optimal and round(proof.modularity, 5) == 0.34554
