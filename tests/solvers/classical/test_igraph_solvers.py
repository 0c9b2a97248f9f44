import _thread
import os
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from strategies import graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local._processes import Subject
from cdlib_local.solvers.classical.isolation import with_igraph
from cdlib_local.solvers.registry import SOLVERS, solver_spec

METHODS = [name for name, module in SOLVERS.items() if module == ".classical.methods"]
DIRECT_CALLS = {
    "edge_betweenness": lambda g: g.community_edge_betweenness().as_clustering(),
    "fast_greedy": lambda g: g.community_fastgreedy().as_clustering(),
    "label_propagation": lambda g: g.community_label_propagation(),
    "leading_eigenvector": lambda g: g.community_leading_eigenvector(),
    "infomap": lambda g: g.community_infomap(),
    "walktrap": lambda g: g.community_walktrap().as_clustering(),
    "spinglass": lambda g: g.community_spinglass(),
    "igraph_louvain": lambda g: g.community_multilevel(),
    "igraph_leiden": lambda g: g.community_leiden("modularity"),
}


@pytest.mark.parametrize("method", METHODS)
def test_the_result_is_igraphs_own(method):
    graph = cd.datasets.load("karate").graph
    random.seed(3)
    edges = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    theirs = DIRECT_CALLS[method](igraph.Graph(list(edges)))
    assert cd.metrics.nmi(cd.detect(graph, method, seed=3), theirs.membership) == 1


@pytest.mark.parametrize("method", METHODS)
def test_awkward_graphs_are_taken(method):
    @settings(max_examples=4 if method == "spinglass" else 25)
    @given(graphs(directed=None if solver_spec(method).directed else False))
    def check(graph):
        found = cd.detect(graph, method)
        assert found.modularity == pytest.approx(networkx_modularity(graph, found.labels))

    check()


def test_the_callers_igraph_is_untouched():
    def draw():
        random.seed(1)
        return igraph.Graph.Erdos_Renyi(20, 0.2).get_edgelist()

    before = draw()
    cd.detect(nx.karate_club_graph(), "igraph_louvain", seed=5)
    assert draw() == before


def test_threads_do_not_share_random_numbers():
    graph = cd.as_graph(nx.gnm_random_graph(300, 900, seed=0))

    def labels(seed):
        return cd.detect(graph, "igraph_leiden", seed=seed).labels

    alone = [labels(seed) for seed in range(16)]
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(labels, range(16))), alone)
    assert not np.array_equal(alone[0], alone[1])


def test_spinglass_scores_components_against_the_whole_graph():
    # Alone the barbell splits in two; beside a large clique, keeping it whole is the optimum.
    barbell = nx.barbell_graph(3, 0)
    assert cd.detect(barbell, "spinglass").n_communities == 2
    both = nx.disjoint_union(barbell, nx.complete_graph(12))
    assert cd.detect(both, "spinglass").communities == [list(range(6)), list(range(6, 18))]


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"infomap"}))
@pytest.mark.parametrize(("loop", "communities"), [(0.4, 1), (0.6, 2)])
def test_a_loop_counts_twice_in_the_degree(method, loop, communities):
    # The two nodes are better apart once a loop has over half the weight of their edge.
    assert cd.detect([(0, 0, loop), (0, 1, 1.0), (1, 1, loop)], method).n_communities == communities


def test_infomap_walks_a_loop_as_often_as_its_two_ends():
    for seed in range(5):
        graph = nx.gnm_random_graph(20, 45, seed=seed)
        graph.add_weighted_edges_from((v, v, 1.5) for v in range(0, 20, 2))
        arcs = graph.to_directed()
        arcs.add_weighted_edges_from((v, v, 3.0) for v in range(0, 20, 2))
        edges, weights = zip(
            *(((u, v), w) for u, v, w in arcs.edges(data="weight", default=1) if u <= v),
            strict=True,
        )
        random.seed(0)
        theirs = igraph.Graph(edges).community_infomap(weights, trials=100).membership
        assert cd.metrics.nmi(cd.detect(graph, "infomap", trials=100), theirs) == 1


@pytest.mark.parametrize("seed", range(12))
def test_walktrap_returns_its_best_stage_despite_loops(seed):
    graph = nx.connected_watts_strogatz_graph(12, 4, 0.5, seed=seed)
    graph.add_edges_from((v, v) for v in range(seed % 3, 12, 3))
    stages = igraph.Graph(sorted(graph.edges)).community_walktrap()
    best = max(nx.community.modularity(graph, stages.as_clustering(k)) for k in range(1, 13))
    assert cd.detect(graph, "walktrap").modularity == pytest.approx(best)


@pytest.mark.parametrize("method", METHODS)
def test_an_interrupt_ends_the_run_and_nothing_else(method):
    graph = cd.as_graph(np.random.default_rng(0).integers(20_000, size=(100_000, 2)))
    cd.detect([(0, 1), (1, 2)], method)
    timer = threading.Timer(0.4, _thread.interrupt_main)
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        while True:
            cd.detect(graph, method)
    assert time.monotonic() - started < 20  # left alone, some would take days
    assert cd.detect(nx.barbell_graph(4, 0), method).n_communities <= 2


def test_a_crash_in_igraph_is_an_error():
    with pytest.raises(RuntimeError, match="crashed.*exit code 9"):
        with_igraph(os._exit, Subject("nine", int, (9,)), seed=0)


def test_igraph_leiden_uses_direction():
    # Without direction this is a complete graph, whose optimum is one community.
    graph = nx.DiGraph((u, v) for u in range(8) for v in range(8) if u != v and u // 4 <= v // 4)
    graph.add_weighted_edges_from([(u, v, 2) for u in range(4) for v in range(4, 8)])
    assert cd.detect(graph, "igraph_leiden").communities == [[0, 1, 2, 3], [4, 5, 6, 7]]
