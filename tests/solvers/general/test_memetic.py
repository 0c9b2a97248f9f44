import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import all_labelings, graphs

import cdlib_local as cd
from cdlib_local.experiments import Method, peers, run_study, scaling


def optimum(graph, resolution):
    """By enumeration, from the modularity matrix."""
    adjacency = nx.to_numpy_array(graph)
    if not graph.is_directed():
        adjacency += np.diag(adjacency.diagonal())
    total = adjacency.sum()
    matrix = adjacency - resolution * np.outer(adjacency.sum(1), adjacency.sum(0)) / total
    labels = np.array(all_labelings(len(graph)))
    return ((labels[:, :, None] == labels[:, None, :]) * matrix).sum(axis=(1, 2)).max() / total


@settings(max_examples=80)
@given(graphs(max_nodes=8), st.sampled_from([0.5, 1.0, 2.0]))
def test_finds_the_optimum_of_tiny_graphs(graph, resolution):
    found = cd.detect(graph, resolution=resolution)
    assert found.modularity == pytest.approx(optimum(graph, resolution), abs=1e-9)


@pytest.mark.parametrize("name", ["karate", "lesmis"])
def test_finds_the_proven_optimum(name):
    proven = cd.datasets.best_known().modularity[name]
    found = [cd.detect(cd.datasets.load(name).graph, seed=seed).modularity for seed in range(3)]
    assert found == pytest.approx([proven] * 3, abs=5e-7)


def test_beats_as_many_restarts_of_leiden_where_the_structure_is_weak():
    graph = cd.as_graph(nx.gnm_random_graph(600, 2400, seed=1))
    restarts = max(cd.detect(graph, "leiden", seed=seed).modularity for seed in range(60))
    assert cd.detect(graph, iterations=60).modularity > restarts


@pytest.mark.parametrize("options", [{"iterations": 90}, {"patience": 7, "time_limit": 1000}])
def test_threads_change_nothing(options):
    graph = cd.as_graph(nx.gnm_random_graph(700, 2500, seed=2))
    one, *more = (cd.detect(graph, threads=threads, **options) for threads in (1, 2, 7))
    assert all(np.array_equal(one.labels, other.labels) for other in more)


@pytest.mark.parametrize("population", [1, 2, 500])
def test_any_population_works(population):
    found = cd.detect(nx.barbell_graph(3, 0), population=population, iterations=20)
    assert found.modularity == pytest.approx(5 / 14)


def test_peers_find_two_cliques_or_are_not_run():
    methods = [peers.igraph_leiden, peers.networkit_plm, peers.leidenalg]
    methods += [Method(peers.vieclus, time_limit=0.05)]
    runs = run_study({"barbell": nx.barbell_graph(3, 0)}, methods, jobs=1, progress=False)
    assert runs.status[:2].eq("ok").all() and runs.status.isin(["ok", "not run"]).all()
    assert np.allclose(runs.modularity.dropna(), 5 / 14)


def test_peers_refuse_what_they_would_ignore():
    with pytest.raises(ValueError, match="without direction, weights or loops"):
        peers.igraph_leiden(nx.karate_club_graph())


def test_traced_memory_covers_at_least_the_edges_and_the_adjacency():
    graph = scaling.shuffled_planted(20_000)
    assert graph.n_edges == pytest.approx(20_000, rel=0.05)
    assert scaling.traced(graph, solver="leiden").params["peak_bytes"] > 16 * graph.n_edges
