"""The instances of the notebooks on ego networks."""

from types import SimpleNamespace

import numpy as np
import pytest

import cdlib_local as cd
from cdlib_local.datasets.dataset import Dataset
from cdlib_local.experiments import egos
from cdlib_local.experiments.egos import circles_as_partition, ego_table, load_egos, spread_sample


def test_a_sample_has_one_network_from_each_band_of_sizes():
    table = ego_table()
    sample = spread_sample(table, 84)
    sizes, bounds = np.sort(table.nodes), np.arange(85) * 983 // 84
    assert sample.index.is_unique
    assert (sizes[bounds[:-1]] <= sample.nodes).all()
    assert (sample.nodes <= sizes[bounds[1:] - 1]).all()
    assert sample.equals(spread_sample(table, 84))
    assert not sample.equals(spread_sample(table, 84, seed=1))
    assert set(spread_sample(table, 983).index) == set(table.index)


@pytest.mark.parametrize("count", [0, 13])
def test_a_sample_that_cannot_be_drawn_is_refused(count):
    with pytest.raises(ValueError, match="ask for 1 to 12"):
        spread_sample(ego_table(generated=True), count)


def test_stand_ins_look_like_the_real_networks():
    table = ego_table(generated=True)
    assert table.dtypes.equals(ego_table().dtypes)
    for ego, row in zip(load_egos(table), table.itertuples(), strict=True):
        assert (ego.name, ego.graph.n_edges, ego.info["lines"]) == (row.Index, row.edges, row.lines)
        assert len(ego.features) == row.nodes
        assert set().union(*ego.circles) < set(ego.graph.nodes)


def test_a_sample_comes_from_the_collection_asked_for():
    names = [ego.name for ego in egos.ego_sample("ego-twitter", 4, generated=True)]
    assert len(set(names)) == 4 and all("ego-twitter" in name for name in names)
    assert len(egos.ego_sample(generated=True)) == 12
    with pytest.raises(ValueError, match="not 'twitter'"):
        egos.ego_sample("twitter")


@pytest.mark.parametrize(
    "similarity, weights",
    [
        ("topology", {"ab": 2 / 3, "ac": 1 / 3, "bc": 2 / 3}),
        ("profile", {"ac": 1 / 2}),
        ("mixed", {"ab": 1 / 3, "ac": 5 / 12, "bc": 1 / 3}),
    ],
)
def test_the_similarity_graph_of_a_path(similarity, weights):
    features = np.array([[1, 1], [0, 0], [0, 1]])
    ego = Dataset("path", cd.as_graph([("a", "b"), ("b", "c")]), _read_features=lambda: features)
    edges = cd.io.to_networkx(egos.similarity_graph(ego, similarity)).edges(data="weight")
    assert {u + v: weight for u, v, weight in edges} == pytest.approx(weights)


def test_a_node_goes_to_its_first_circle_and_the_rest_stay_together():
    path = cd.as_graph([(1, 2), (2, 3), (3, 4), (4, 5)])
    ego = Dataset("path", path, circles=((2, 3), (3, 4)))
    assert circles_as_partition(ego) == {1: -1, 2: 0, 3: 0, 4: 1, 5: -1}


@pytest.mark.parametrize("budget, n_runs", [(0.5, 1), (6.5, 6)])
def test_only_restarts_that_end_within_grasps_time_count(monkeypatch, budget, n_runs):
    now, found = [0.0], []

    def grasp(graph, **options):
        now[0] += budget

    def detect(*arguments, **options):
        now[0] += 1
        found.append(cd.detect(*arguments, **options))
        return found[-1]

    monkeypatch.setattr(egos, "time", SimpleNamespace(process_time=lambda: now[0]))
    monkeypatch.setattr(egos, "grasp", grasp)
    monkeypatch.setattr(egos, "detect", detect)
    graph = load_egos(ego_table(generated=True))[-1].graph
    best = egos.restarts_in_grasp_time(graph, solver="louvain")
    assert (best.seconds, best.history[-1].iteration) == (budget, n_runs)
    assert best.modularity == max(run.modularity for run in found[1 : 1 + n_runs])
