import random
from concurrent.futures import ThreadPoolExecutor

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from strategies import graphs, networkx_modularity

import cdlib_local as cd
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


def test_igraph_gets_its_default_generator_back():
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


@pytest.mark.parametrize("method", ["igraph_leiden", "igraph_louvain", "fast_greedy"])
def test_loops_count_in_the_degree(method):
    # Without its loops a single edge is best kept whole.
    assert cd.detect([(0, 0), (0, 1), (1, 1)], method).modularity == pytest.approx(1 / 6)


def test_igraph_leiden_uses_direction():
    # Without direction this is a complete graph, whose optimum is one community.
    graph = nx.DiGraph((u, v) for u in range(8) for v in range(8) if u != v and u // 4 <= v // 4)
    graph.add_weighted_edges_from([(u, v, 2) for u in range(4) for v in range(4, 8)])
    assert cd.detect(graph, "igraph_leiden").communities == [[0, 1, 2, 3], [4, 5, 6, 7]]
