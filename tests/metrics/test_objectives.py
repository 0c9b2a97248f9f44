"""Modularity of signed and bipartite graphs, CPM, and adjusted mutual information."""

from dataclasses import replace
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, modularity_matrix, signed_or_bipartite

import cdlib_local as cd
from cdlib_local import metrics

LABELS = st.lists(st.integers(0, 3), min_size=8, max_size=8)
RESOLUTIONS = st.sampled_from([0.0, 0.3, 1.0, 2.5])


@given(signed_or_bipartite(), LABELS, RESOLUTIONS)
def test_modularity_is_the_papers_formula(graph, labels, resolution):
    labels = np.array(labels[: graph.n_nodes])
    expected = modularity_matrix(graph, resolution)[labels[:, None] == labels].sum()
    assert metrics.modularity(graph, iter(labels), resolution) == pytest.approx(expected)
    for factor in (1e-300, 1e307) * graph.weighted:
        scaled = replace(graph, weights=graph.weights * factor)
        assert metrics.modularity(scaled, labels, resolution) == pytest.approx(expected)


def test_a_signed_graph_without_negative_edges_scores_as_usual():
    data = cd.datasets.load("karate", as_published=True)
    signed = cd.as_graph(data.graph, signed=True)
    for measure in (metrics.modularity, metrics.conductance):
        assert measure(signed, data.truth) == measure(data.graph, data.truth)


@given(signed_or_bipartite() | graphs(8).map(cd.as_graph), LABELS, RESOLUTIONS)
def test_cpm_counts_edges_and_pairs(graph, labels, resolution):
    labels, network = labels[: graph.n_nodes], cd.io.to_networkx(graph)
    inner = sum(w for u, v, w in network.edges(data="weight", default=1) if labels[u] == labels[v])
    pairs = sum(
        labels[u] == labels[v] and (not graph.bipartite or graph.sides[u] != graph.sides[v])
        for u, v in (permutations if graph.directed else combinations)(network, 2)
    )
    assert metrics.cpm(graph, labels, resolution) == pytest.approx(inner - resolution * pairs)


def test_cpm_checks_its_resolution_and_takes_an_empty_graph():
    assert metrics.cpm([], [], 1) == 0
    with pytest.raises(ValueError, match="resolution"):
        metrics.cpm(nx.path_graph(2), [0, 0], -1)


@pytest.mark.parametrize(
    "name", ["coverage", "conductance", "edge_conductance", "community_scores", "nra", "ratio_cut"]
)
def test_other_measures_refuse_negative_weights_with_a_way_out(name):
    measure, labels = getattr(metrics, name), [0, 0, 1]
    graph = cd.as_graph([(0, 1, 2), (1, 2, 1), (0, 2, -1)], signed=True)
    with pytest.raises(ValueError, match="signed=False"):
        measure(graph, labels)
    expected = measure([(0, 1, 2), (1, 2, 1)], labels)
    assert np.all(measure(cd.as_graph(graph, signed=False), labels) == expected)
    path = nx.path_graph(3)
    assert np.all(measure(cd.as_graph(path, bipartite=True), labels) == measure(path, labels))


def test_a_negative_edge_holds_no_community_together():
    graph = cd.as_graph([(0, 1, 1), (1, 2, -1)], signed=True)
    assert metrics.disconnected_communities(graph, [0, 0, 0]) == 1


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 6)), min_size=1, max_size=40))
def test_ami_is_scikit_learns(pairs):
    reference = pytest.importorskip("sklearn.metrics").adjusted_mutual_info_score
    a, b = zip(*pairs, strict=True)
    expected = 1 if metrics.nmi(a, b) == 1 else reference(a, b)
    assert metrics.ami(a, b) == pytest.approx(expected, abs=1e-9)


def test_ami_loses_nothing_by_cutting_off_the_tails():
    reference = pytest.importorskip("sklearn.metrics").adjusted_mutual_info_score
    rng = np.random.default_rng(0)
    a = rng.zipf(1.5, 20_000) % 60
    b = np.where(rng.random(len(a)) < 0.5, a, rng.zipf(2, len(a)) % 40)
    assert metrics.ami(a, b) == pytest.approx(reference(a, b), abs=1e-10)


def test_ami_of_trivial_and_of_unrelated_partitions():
    one, each = [0] * 5, list(range(5))
    assert metrics.ami(one, one) == metrics.ami(each, each) == metrics.ami([], []) == 1
    assert metrics.ami(one, each) == metrics.ami(each, [0, 0, 1, 1, 1]) == 0
    a, b = np.random.default_rng(0).integers(5000, size=(2, 100_000))
    assert abs(metrics.ami(a, b)) < 1e-3 and metrics.nmi(a, b) > 0.6
