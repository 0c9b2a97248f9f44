"""Consensus and the resolution profile."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cdlib_local as cd
from cdlib_local.analysis.consensus import combine


@given(st.lists(st.lists(st.integers(0, 2), min_size=8, max_size=8), min_size=2, max_size=5))
def test_stability_follows_its_definition_and_unanimous_pairs_stay_together(runs):
    runs = [np.unique(run, return_inverse=True)[1] for run in runs]
    labels, stability = combine(runs)
    ours, theirs = labels[:, None] == labels, np.array([run[:, None] == run for run in runs])
    jaccard = (ours & theirs).sum(axis=2) / (ours | theirs).sum(axis=2)
    assert stability == pytest.approx(jaccard.mean(axis=0))
    assert ours[theirs.all(axis=0)].all()


def test_the_consensus_corrects_errors_that_every_run_has():
    rng, truth = np.random.default_rng(0), np.repeat(np.arange(5), 40)
    runs = [np.where(rng.random(200) < 0.2, rng.integers(5, size=200), truth) for _ in range(15)]
    assert max(cd.metrics.nmi(run, truth) for run in runs) < 0.85
    assert (combine(runs)[0] == truth).all()


def test_a_node_between_two_cliques_is_the_least_stable():
    graph = nx.relabel_nodes(nx.barbell_graph(6, 1), {6: "<b>"})
    result = cd.consensus(graph, "igraph_louvain", runs=30)
    table = result.to_frame().set_index("node")
    assert table.stability["<b>"] < table.stability.drop("<b>").min() < 1
    assert result.partition.modularity == pytest.approx(
        cd.metrics.modularity(graph, table.community)
    )
    assert "&lt;b&gt;" in result._repr_html_()


def test_consensus_repeats_from_its_record_on_any_number_of_threads():
    graph = cd.as_graph(nx.gnm_random_graph(100, 300, seed=0))
    first = cd.consensus(graph, runs=6, seed=None, threads=3, resolution=1.5, iterations=1)
    again = cd.consensus(graph, seed=first.partition.seed, threads=1, **first.partition.params)
    assert first.to_frame().equals(again.to_frame())
    assert len({run.seed for run in first.runs}) == 6 and first.agreement < 1


@pytest.mark.parametrize("n", [0, 3])
def test_a_graph_without_edges(n):
    assert cd.consensus(nx.empty_graph(n), runs=2).stability.tolist() == [1] * n
    assert cd.resolution_profile(nx.empty_graph(n), [1, 2]).n_communities.tolist() == [n, n]


def test_the_profile_passes_the_resolution_limit():
    table = cd.resolution_profile(nx.ring_of_cliques(30, 5), [3, 0, 1, 2], runs=3)
    assert table.resolution.tolist() == [0, 1, 2, 3]
    assert table.n_communities[[0, 2, 3]].tolist() == [1, 30, 30] and table.n_communities[1] < 30
    assert (table.agreement[3], table.nmi_previous[3]) == (1, 1) and table.agreement[1] < 1


def test_no_row_of_the_profile_is_beaten_by_another_rows_partition():
    graph = cd.as_graph(nx.gnm_random_graph(60, 150, seed=0, directed=True))
    table = cd.resolution_profile(graph, np.linspace(0.8, 1.2, 9), method="louvain", runs=2)
    assert "resolution_profile" in {partition.method for partition in table.partition}
    for row in table.itertuples():
        scores = [cd.metrics.modularity(graph, other, row.resolution) for other in table.partition]
        assert (scores[row.Index], max(scores)) == pytest.approx((row.modularity,) * 2)


@pytest.mark.parametrize(
    "function, arguments, message",
    [
        ("consensus", {"runs": 1}, "runs must be"),
        ("consensus", {"method": "leidn"}, "'leiden'"),
        ("consensus", {"colour": 1}, "colour"),
        ("resolution_profile", {"resolutions": []}, "resolutions must"),
        ("resolution_profile", {"resolutions": [-1]}, "at least 0"),
        ("resolution_profile", {"resolution": 2}, "resolutions="),
        ("resolution_profile", {"method": "walktrap"}, "cannot take a resolution"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        getattr(cd, function)([(0, 1), (1, 2)], **arguments)
