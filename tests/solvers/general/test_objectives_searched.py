"""CPM, signed and bipartite modularity, against enumeration and other packages."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import all_labelings, graphs, modularity_matrix, signed_or_bipartite

import cdlib_local as cd
from cdlib_local.solvers.registry import SOLVERS

each_method = pytest.mark.parametrize("method", ["leiden", "memetic"])


def scores(matrix):
    """The sum of a matrix over the pairs in one community, for every partition."""
    labelings = np.array(all_labelings(len(matrix)))
    return ((labelings[:, :, None] == labelings[:, None, :]) * matrix).sum(axis=(1, 2))


def score(matrix, labels):
    return matrix[labels[:, None] == labels].sum()


def cpm_matrix(graph, resolution):
    pairs = 1 - np.eye(graph.n_nodes)
    if graph.bipartite:
        pairs = graph.sides[:, None] != graph.sides
    matrix = -resolution * pairs / (1 if graph.directed else 2)
    np.add.at(matrix, (graph.sources, graph.targets), 1 if graph.weights is None else graph.weights)
    return matrix


undirected = signed_or_bipartite(7).map(lambda graph: cd.as_graph(graph, directed=False))


@each_method
@settings(max_examples=150)
@given(undirected, st.sampled_from([1.0, 0.4, 2.0]))
def test_signed_and_bipartite_modularity(method, graph, resolution):
    matrix, found = (
        modularity_matrix(graph, resolution),
        cd.detect(graph, method, resolution=resolution),
    )
    assert found.modularity == pytest.approx(score(matrix, found.labels), abs=1e-12)
    if method == "memetic":
        assert found.modularity == pytest.approx(scores(matrix).max(), abs=1e-9)


@each_method
@settings(max_examples=150)
@given(graphs(7).map(cd.as_graph) | undirected, st.sampled_from([0.0, 0.3, 2.0]))
def test_cpm(method, graph, resolution):
    matrix = cpm_matrix(graph, resolution)
    found = cd.detect(graph, method, objective="cpm", resolution=resolution)
    assert found.scores["cpm"] == pytest.approx(score(matrix, found.labels), abs=1e-9)
    assert found.modularity == pytest.approx(cd.metrics.modularity(graph, found), abs=1e-12)
    if method == "memetic":
        assert found.scores["cpm"] == pytest.approx(scores(matrix).max(), abs=1e-8)


@pytest.mark.parametrize("resolution", [0.01, 0.1, 0.5])
def test_cpm_reaches_igraphs_score(resolution):
    graph = cd.generators.lfr(600, 0.5, seed=4).graph
    random.seed(0)
    theirs = cd.io.to_igraph(graph).community_leiden("CPM", resolution=resolution, n_iterations=-1)
    ours = cd.detect(graph, objective="cpm", resolution=resolution, iterations=60)
    assert ours.scores["cpm"] >= cd.metrics.cpm(graph, theirs.membership, resolution) - 1e-9


@each_method
def test_cpms_resolution_scales_with_the_weights_and_a_start_is_kept(method):
    def run(unit, **options):
        edges = [(u, v, unit * w) for u, v, w in nx.les_miserables_graph().edges(data="weight")]
        return cd.detect(
            edges, method, objective="cpm", resolution=0.7 * unit, iterations=5, **options
        )

    first = run(1.0)
    assert np.array_equal(first.labels, run(1e-9).labels)
    assert run(1.0, seed=1, initial=first).scores["cpm"] >= first.scores["cpm"]


def test_barbers_optimum_on_the_southern_women():
    graph = cd.as_graph(nx.davis_southern_women_graph(), bipartite=True)
    assert round(cd.detect(graph).modularity, 5) == 0.34554
    assert cd.certify(graph).gap < 1e-6


@each_method
def test_groups_of_correlated_variables(method):
    rng = np.random.default_rng(0)
    truth = np.arange(600) % 6
    data = rng.normal(size=(6, 80))[truth] + 1.5 * rng.normal(size=(600, 80))
    graph = cd.as_graph(np.corrcoef(data), signed=True)
    assert cd.metrics.ami(cd.detect(graph, method, iterations=4), truth) > 0.97


@pytest.mark.parametrize("name", ["bitcoin-alpha", "marvel"])
def test_real_signed_and_bipartite_networks(name):
    try:
        graph = cd.datasets.load(name).graph
    except cd.datasets.DataUnavailable:
        pytest.skip("needs the data folder")
    found = cd.detect(graph, "leiden")
    assert found.modularity == pytest.approx(cd.metrics.modularity(graph, found), abs=1e-12)
    assert found.modularity > 0.4


@pytest.mark.parametrize("method", sorted(SOLVERS.keys() - {"leiden", "memetic"}))
def test_other_solvers_refuse_with_a_way_out(method):
    signed = cd.as_graph([(0, 1, 1.0), (1, 2, -1.0)], signed=True)
    with pytest.raises(ValueError, match="signed=False"):
        getattr(cd.solvers, method)(signed)
    with pytest.raises(TypeError, match="'leiden' and 'memetic' have it"):
        getattr(cd.solvers, method)(signed, **{"objective" if method == "auto" else "max_size": 2})
    if method != "auto":
        with pytest.raises(ValueError, match="bipartite=False"):
            getattr(cd.solvers, method)(cd.as_graph([("a", 1)], bipartite=True))


def test_signs_with_directions_are_refused_with_a_way_out():
    graph = cd.as_graph([(0, 1, 1.0), (1, 2, -1.0)], signed=True, directed=True)
    with pytest.raises(ValueError, match="directed=False"):
        cd.detect(graph)
    assert cd.detect(cd.as_graph(graph, directed=False)).communities == [[0, 1], [2]]


def test_a_profile_and_a_consensus_of_cpm():
    graph = nx.ring_of_cliques(6, 4)
    profile = cd.resolution_profile(graph, [0.001, 0.5, 2], objective="cpm")
    assert profile.n_communities.tolist() == [1, 6, 24]
    agreed = cd.consensus(graph, objective="cpm", resolution=0.5).partition
    assert agreed.modularity == pytest.approx(nx.community.modularity(graph, agreed.communities))
