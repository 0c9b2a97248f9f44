from collections import Counter
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local import metrics

TRIANGLES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
HALVES = [0, 0, 0, 1, 1, 1]
labelings = st.lists(st.integers(0, 3), min_size=10, max_size=10)
covers = st.lists(st.sets(st.integers(0, 9)), max_size=4)


def test_known_values():
    assert metrics.modularity(TRIANGLES, HALVES) == pytest.approx(5 / 14)
    heavy = [(u, v, 1 if (u, v) == (2, 3) else 2) for u, v in TRIANGLES]
    assert metrics.modularity(heavy, HALVES) == pytest.approx(11 / 26)
    looped = [(1, 1), (1, 2), (1, 3), (1, 4), (2, 4), (3, 5)]
    assert metrics.modularity(looped, [{1, 2, 4}, {3, 5}]) == pytest.approx(5 / 24)
    assert metrics.coverage(TRIANGLES, HALVES) == pytest.approx(6 / 7)
    assert metrics.conductance(TRIANGLES, HALVES) == pytest.approx(1 / 7)
    assert metrics.edge_conductance(TRIANGLES, HALVES) == pytest.approx(1 / 3)


@given(graphs(), labelings, st.floats(0, 3))
def test_modularity_agrees_with_networkx_and_igraph(graph, labels, resolution):
    labels = labels[: len(graph)]
    ours = metrics.modularity(graph, labels, resolution)
    weights = [weight for *_, weight in graph.edges(data="weight", default=1)]
    other = igraph.Graph(len(graph), list(graph.edges), graph.is_directed())
    assert abs(ours - other.modularity(labels, weights, resolution)) < 1e-12
    assert abs(ours - networkx_modularity(graph, labels, resolution)) < 1e-12


@pytest.mark.parametrize("weight", [5e-324, 1e-200, 1.7e308])
def test_the_unit_of_weight_changes_nothing(weight):
    edges = [(u, v, weight) for u, v in TRIANGLES]
    assert metrics.modularity(edges, HALVES) == pytest.approx(5 / 14)
    assert metrics.edge_conductance(edges, HALVES) == pytest.approx(1 / 3)


def plain_scores(graph, groups):
    """Coverage and both conductances, straight from their definitions."""
    edges = list(graph.edges(data="weight", default=1))
    by_volume, by_edges = [], []
    for group in groups:
        out, cut, inside = (
            sum(w for u, v, w in edges if (u in group) + (v in group) == ends) for ends in range(3)
        )
        by_volume.append(cut and cut / min(2 * inside + cut, 2 * out + cut))
        by_edges.append(cut and (cut / min(inside + cut, out) if out else 1))
    covered = sum(w for u, v, w in edges if any({u, v} <= group for group in groups))
    return covered / graph.size("weight"), np.mean(by_volume), np.mean(by_edges)


def scores(*args, **options):
    measures = (metrics.coverage, metrics.conductance, metrics.edge_conductance)
    return tuple(measure(*args, **options) for measure in measures)


@given(graphs(), labelings)
def test_partition_scores_follow_their_definitions(graph, labels):
    labels = labels[: len(graph)]
    groups = list(nx.utils.groups(dict(enumerate(labels))).values())
    assert scores(graph, labels) == pytest.approx(plain_scores(graph, groups))
    broken = sum(not nx.is_connected(nx.Graph(graph).subgraph(group)) for group in groups)
    assert metrics.disconnected_communities(graph, labels) == broken


@given(graphs(), covers)
def test_circle_scores_follow_their_definitions(graph, circles):
    circles = [circle & set(graph) for circle in circles] + [{0}]
    expected = plain_scores(graph, [circle for circle in circles if circle])
    assert scores(graph, circles, overlapping=True) == pytest.approx(expected)


def test_community_scores_agree_with_networkx():
    graph = nx.karate_club_graph()
    groups = [set(range(5)), set(range(5, 30)), set(range(30, 34))]
    table = metrics.community_scores(graph, groups)
    assert table["size"].tolist() == [5, 25, 4]
    for column, measure in [("cut", nx.cut_size), ("conductance", nx.conductance)]:
        expected = [measure(graph, group, weight="weight") for group in groups]
        assert table[column].tolist() == pytest.approx(expected)


def test_nothing_to_score():
    assert metrics.modularity(nx.empty_graph(3), [0, 1, 1]) == 0
    assert scores(nx.empty_graph(3), [0, 1, 1]) == (0, 0, 0)
    assert scores(TRIANGLES, [], overlapping=True) == pytest.approx(
        (0, np.nan, np.nan), nan_ok=True
    )
    assert metrics.disconnected_communities([(0, 1, 0.0), (1, 2, 1.0)], [0, 0, 0]) == 1
    assert metrics.nmi([], []) == metrics.omega([], []) == 1


@given(labelings, labelings)
def test_agreement_agrees_with_igraph(a, b):
    a[0] = 4  # igraph gives NaN for two trivial partitions
    assert metrics.nmi(a, b) == pytest.approx(igraph.compare_communities(a, b, "nmi"), abs=1e-12)
    rand = igraph.compare_communities(a, b, "adjusted_rand")
    assert metrics.adjusted_rand(a, b) == pytest.approx(rand, abs=1e-12)
    groups = [nx.utils.groups(dict(enumerate(labels))).values() for labels in (a, b)]
    assert metrics.omega(*groups) == pytest.approx(rand, abs=1e-12)


@given(covers, covers)
def test_omega_follows_its_definition(a, b):
    pairs = list(combinations(range(10), 2))
    x, y = ([sum(set(pair) <= group for group in cover) for pair in pairs] for cover in (a, b))
    seen = np.mean(np.equal(x, y))
    chance = sum(count * y.count(shared) for shared, count in Counter(x).items()) / 45**2
    expected = 1 if seen == 1 else (seen - chance) / (1 - chance)
    assert metrics.omega(a, b, nodes=range(10)) == pytest.approx(expected)


def test_omega_and_rand_agree_on_many_nodes():
    a = np.random.default_rng(0).integers(60, size=5000)
    b = (a + np.random.default_rng(1).integers(30, size=5000)) % 60
    groups = [nx.utils.groups(dict(enumerate(labels))).values() for labels in (a, b)]
    assert metrics.omega(*groups) == pytest.approx(metrics.adjusted_rand(a, b))


def test_partitions_are_matched_by_node():
    found = cd.Partition(("c", "a", "d", "b"), np.array([0, 1, 0, 1]), 0.0, "given")
    mapping = {"a": "x", "b": "x", "c": "y", "d": "y"}
    forms = [mapping, [["a", "b"], ["c", "d"]], found.to_series().sort_index(), [5, 7, 5, 7]]
    for form in forms:
        assert metrics.nmi(found, form) == metrics.adjusted_rand(form, found) == 1
    assert metrics.nmi([{0, 2}, {1, 3}], [0, 1, 0, 1]) == 1
    assert metrics.nmi([0, 1, 0, 1], {2: 0, 0: 0, 1: 1, 3: 1}) == 1


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: metrics.modularity(TRIANGLES, HALVES, -1), "resolution"),
        (lambda: metrics.modularity(TRIANGLES, HALVES[1:]), "6"),
        (lambda: metrics.nmi([0, 1], [0, 1, 1]), "3"),
        (lambda: metrics.nmi({"a": 0, "b": 1}, {"a": 0, "c": 1}), "'[bc]'"),
        (lambda: metrics.coverage(TRIANGLES, [[0, "z"]], overlapping=True), "'z'"),
        (lambda: metrics.nmi([["b"], ["a", "c"]], [0, 1, 1]), "no order"),
        (lambda: metrics.omega(HALVES, HALVES), "groups of nodes"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
