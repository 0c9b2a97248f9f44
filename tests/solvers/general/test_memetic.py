from importlib.util import find_spec
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import all_labelings, graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.experiments import Method, peers, run_study, scaling
from cdlib_local.graph.labels import as_labels
from cdlib_local.kernels.multilevel import new_levels
from cdlib_local.kernels.network import modularity
from cdlib_local.kernels.state import new_state
from cdlib_local.solvers._run import network_of
from cdlib_local.solvers.general.memetic.adoption import adopt
from cdlib_local.solvers.general.reductions import sure_groups, without_loners


def optimum(graph, resolution, groups=None):
    """By enumeration, from the modularity matrix."""
    adjacency = nx.to_numpy_array(graph)
    if not graph.is_directed():
        adjacency += np.diag(adjacency.diagonal())
    total = adjacency.sum()
    matrix = adjacency - resolution * np.outer(adjacency.sum(1), adjacency.sum(0)) / total
    labels = np.array(all_labelings(len(graph)))[:, slice(None) if groups is None else groups]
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
    assert runs.status[:2].tolist() == ["ok", "ok" if find_spec("networkit") else "not run"]
    assert runs.status.isin(["ok", "not run"]).all()
    assert np.allclose(runs.modularity.dropna(), 5 / 14)


def test_peers_refuse_what_they_would_ignore():
    with pytest.raises(ValueError, match="without direction, weights or loops"):
        peers.igraph_leiden(nx.karate_club_graph())


def test_traced_memory_covers_at_least_the_edges_and_the_adjacency():
    graph = scaling.shuffled_planted(20_000)
    assert graph.n_edges == pytest.approx(20_000, rel=0.05)
    assert scaling.traced(graph, solver="leiden").params["peak_bytes"] > 16 * graph.n_edges


@settings(max_examples=150)
@given(
    graphs(max_nodes=6), st.lists(st.integers(0, 5), max_size=2), st.sampled_from([0.3, 1.0, 3.0])
)
def test_folding_loses_nothing(graph, copied, resolution):
    for node in (node % len(graph) for node in copied):  # plant twins
        twin = len(graph)
        edges = [
            [twin if end == node else end for end in ends] + [data]
            for *ends, data in graph.edges(data=True)
            if node in ends
        ]
        graph.add_edges_from([*map(tuple, edges), (node, twin), (twin, node)])
    net = network_of(cd.as_graph(graph), resolution)
    groups = sure_groups(net, leaves=resolution <= 1, least=0.0)
    assert optimum(graph, resolution, groups) == pytest.approx(
        optimum(graph, resolution), abs=1e-12
    )


def test_pendant_cliques_leaves_and_light_components_fold():
    graph = nx.disjoint_union(nx.cycle_graph(30), nx.path_graph(3))
    graph.add_edges_from([*nx.complete_graph([0, 33, 34, 35]).edges, (5, 36)])
    groups = sure_groups(network_of(cd.as_graph(graph)), leaves=True, least=0.0)
    folded = [
        nodes for nodes in nx.utils.groups(dict(enumerate(groups))).values() if len(nodes) > 1
    ]
    assert folded == [{5, 36}, {30, 31, 32}, {33, 34, 35}]


@given(graphs(max_nodes=8), st.sampled_from([0.5, 1.0, 2.0]), st.integers(0, 999))
def test_leaving_loners_out_keeps_q(core, resolution, seed):
    graph = type(core)([(-1, -1)])  # the first node has only a loop, and the last nothing
    graph.update(core)
    graph.add_node(-2)
    graph = nx.convert_node_labels_to_integers(graph)
    net, place = without_loners(network_of(cd.as_graph(graph), resolution))
    assert net.n == sum(bool(set(nx.all_neighbors(graph, v)) - {v}) for v in graph)
    labels = np.arange(len(graph), dtype=np.uint32)
    labels[: net.n] = np.random.default_rng(seed).integers(max(net.n, 1), size=net.n)
    assert modularity(net, labels, np.empty(net.n, complex)) == pytest.approx(
        networkx_modularity(graph, labels[place], resolution), abs=1e-12
    )


@pytest.mark.parametrize("objective", ["modularity", "cpm"])
def test_light_components_and_loners_come_back_as_communities(objective):
    parts = [nx.empty_graph(2), nx.path_graph(2), nx.ring_of_cliques(4, 5), nx.cycle_graph(3)]
    found = cd.detect(nx.disjoint_union_all(parts), objective=objective, resolution=0.5)
    assert found.labels.tolist() == np.repeat(range(8), [1, 1, 2, 5, 5, 5, 5, 3]).tolist()


@settings(max_examples=150)
@given(st.lists(graphs(max_nodes=6, directed=False), min_size=1, max_size=3), st.integers(0, 999))
def test_a_child_keeps_the_better_parent_of_every_region(parts, seed):
    graph, rng = nx.disjoint_union_all(parts), np.random.default_rng(seed)
    region = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    a, b = (as_labels(3 * region + rng.integers(3, size=len(graph))) for _ in "ab")
    net = network_of(cd.as_graph(graph))
    state = new_state(net.n)
    state.labels[:] = a
    gained = adopt(net, state, new_levels(net), b.astype(np.uint32))
    quality = networkx_modularity(graph, state.labels)
    assert gained == pytest.approx(quality - networkx_modularity(graph, a), abs=1e-9)
    for choice in product([False, True], repeat=len(parts)):
        mixed = np.where(np.array(choice)[region], a, b + len(graph))
        assert quality >= networkx_modularity(graph, mixed) - 1e-9


def test_the_generated_kinds_are_what_they_say():
    grid, points, authors = (
        cd.io.to_networkx(make(2000, seed=1))
        for make in (scaling.power_grid, scaling.geometric, scaling.coauthors)
    )
    assert nx.is_connected(grid) and nx.is_planar(grid) and 2.5 < 2 * grid.size() / 2000 < 2.9
    assert 7 < 2 * points.size() / 2000 < 8.5 and nx.average_clustering(authors) > 0.5
