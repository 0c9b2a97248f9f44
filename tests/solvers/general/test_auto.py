import networkx as nx
import numpy as np
import pytest

import cdlib_local as cd


def auto(graph, **options):
    found = cd.detect(graph, "auto", **options)
    assert found.scores["evidence"] == pytest.approx(cd.metrics.evidence(graph, found))
    return found


def test_it_finds_every_clique_of_a_ring_and_says_by_how_much():
    found = auto(nx.ring_of_cliques(200, 5))
    assert np.array_equal(found.labels, np.arange(1000) // 5)
    assert f"beats 'no communities' by {found.scores['evidence']:,.1f} bits" in repr(found)


@pytest.mark.parametrize(("mixing", "largest"), [(0.6, 50), (0.4, 400)])
def test_it_recovers_small_and_large_planted_groups(mixing, largest):
    data = cd.generators.lfr(2000, mixing, mean_degree=20, max_community=largest, seed=11)
    assert cd.metrics.ami(auto(data.graph), data.truth) > 0.97


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    "graph",
    [
        nx.gnm_random_graph(200, 900, seed=1),
        nx.random_regular_graph(3, 300, seed=1),
        nx.barabasi_albert_graph(300, 1, seed=1),
        nx.barabasi_albert_graph(300, 3, seed=1).to_directed(),
        nx.complete_graph(40),
        nx.star_graph(30),
    ],
)
def test_it_finds_none_where_there_are_none(graph, weighted):
    graph, rng = graph.copy(), np.random.default_rng(0)
    if weighted:
        nx.set_edge_attributes(graph, {e: rng.lognormal(0, 2) for e in graph.edges}, "weight")
    found = auto(graph)
    assert found.n_communities == 1 and found.notes[0].startswith("No communities found")


def test_components_and_isolated_nodes_stay_apart():
    parts = [nx.gnm_random_graph(60, 300, seed=2), nx.path_graph(2), nx.empty_graph(3)]
    assert np.bincount(auto(nx.disjoint_union_all(parts)).labels).tolist() == [60, 2, 1, 1, 1]
    both = nx.disjoint_union_all([*parts, nx.barbell_graph(8, 0)])
    assert np.bincount(auto(both).labels).tolist() == [60, 2, 1, 1, 1, 8, 8]


def test_weights_alone_can_show_communities():
    rng, truth = np.random.default_rng(0), np.arange(90) % 3
    matrix = np.triu(rng.random((90, 90)) + 0.5 * (truth[:, None] == truth), 1)
    found = auto(matrix + matrix.T)
    assert cd.metrics.ami(found, truth) == 1 and "heaviest" in found.notes[0]


def test_a_node_with_light_links_only_joins_its_neighbours():
    matrix = np.full((41, 41), 1.0) + 9 * np.equal.outer(*[np.arange(41) // 20] * 2)
    matrix[40, :20] = matrix[:20, 40] = 1.5
    np.fill_diagonal(matrix, 0)
    assert auto(matrix).communities == [[*range(20), 40], [*range(20, 40)]]


def test_direction_counts():
    graph = nx.planted_partition_graph(4, 40, 0.2, 0.02, seed=1, directed=True)
    assert cd.metrics.ami(auto(graph), np.arange(160) // 40) > 0.97
    assert auto(graph).scores != auto(graph.to_undirected()).scores


def test_a_bipartite_graph():
    rng = np.random.default_rng(0)
    chance = np.where(np.arange(120)[:, None] % 3 == np.arange(60) % 3, 0.4, 0.03)
    found = auto(cd.as_graph(rng.random(chance.shape) < chance, bipartite=True))
    assert cd.metrics.ami(found.labels, np.arange(180) % 3) > 0.95
    assert auto(cd.as_graph(rng.random(chance.shape) < 0.2, bipartite=True)).n_communities == 1


def test_small_components_do_not_hide_the_communities_of_a_large_one():
    graph = nx.barbell_graph(5, 0)
    alone = auto(graph).communities
    graph.add_edges_from((100 + 2 * i, 101 + 2 * i) for i in range(30))
    found = auto(graph)
    assert len(alone) == 2 and found.communities[:2] == alone and found.n_communities == 32


def test_a_search_that_is_cut_short_draws_no_conclusion():
    graph = cd.as_graph(nx.gnm_random_graph(20_000, 100_000, seed=0))
    for limits in ({}, {"max_size": 50}):
        assert "cut short" in auto(graph, time_limit=1e-3, **limits).notes[0]
