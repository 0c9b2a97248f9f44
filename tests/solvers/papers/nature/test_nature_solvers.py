import networkx as nx
import numpy as np
import pytest
import slow_nature
from hypothesis import given
from hypothesis import strategies as st
from strategies import all_labelings, graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.kernels.rng import new_rng
from cdlib_local.solvers._run import network_of
from cdlib_local.solvers.papers.nature import swarm as swarms
from cdlib_local.solvers.papers.nature.swarm import hamming, new_swarm, scatter, settle
from cdlib_local.solvers.papers.nature.swarm_moves import (
    MAY_CREATE,
    THREE_NODES,
    best_trial,
    make_move,
)
from cdlib_local.solvers.papers.nature.wca import _stream_shares

METHODS = ["wca", "firefly", "esa", "pvns"]


def swarm_of(graph, *labelings, resolution=1.0, tables=None):
    net = network_of(cd.as_graph(graph), resolution)
    swarm = new_swarm(net, len(labelings), np.zeros(1, np.uint8), tables)
    for i, labels in enumerate(labelings):
        swarm.labels[i] = labels
        settle(net, swarm, i)
    return net, swarm


def test_repair_gives_the_papers_example():
    ambiguous = [4, 2, 4, 4, 2, 2, 2, 3, 3, 3], [7, 1, 7, 7, 1, 1, 1, 4, 4, 4]
    _, swarm = swarm_of(nx.path_graph(10), *ambiguous)
    assert (swarm.labels + 1).tolist() == 2 * [[1, 2, 1, 1, 2, 2, 2, 3, 3, 3]]
    assert hamming(swarm.labels, 0, 1) == 0


def test_hamming_distance_gives_the_papers_example():
    pair = [1, 1, 2, 3, 3, 2, 2, 3, 3, 1], [1, 1, 2, 2, 3, 3, 2, 3, 3, 2]
    _, swarm = swarm_of(nx.path_graph(10), *pair)
    assert hamming(swarm.labels, 0, 1) == 3


@pytest.mark.parametrize("tables", [True, False])
@given(graph=graphs(), resolution=st.sampled_from([1.0, 0.0, 2.5]), seed=st.integers(0, 999))
def test_every_gain_equals_a_recomputation_by_networkx(tables, graph, resolution, seed):
    rng, start = new_rng(seed), np.zeros(len(graph), np.uint32)
    scatter(rng, start)
    net, swarm = swarm_of(graph, start, resolution=resolution, tables=tables)
    before = networkx_modularity(graph, start, resolution)
    assert swarm.scores[0] == pytest.approx(before, abs=1e-12)
    for step in range(24):
        expected = swarm.labels[0].copy()
        change = best_trial(net, swarm, rng, 0, step % 4, 1 + step % 3)
        assert (swarm.labels[0] == expected).all()
        expected[swarm.move[::2]] = swarm.move[1::2]
        make_move(net, swarm, 0, change)
        after = networkx_modularity(graph, expected, resolution)
        assert (change, swarm.scores[0]) == pytest.approx((after - before, after), abs=1e-12)
        assert swarm.labels[0].tolist() == slow_nature.repaired(expected)
        assert swarm.counts[0] == len(set(expected))
        before = after


@pytest.mark.parametrize("operator", range(4))
def test_operators_draw_nodes_and_communities_uniformly(operator):
    net, swarm = swarm_of(nx.path_graph(6), [0, 0, 1, 1, 2, 2])
    rng, drawn = new_rng(0), np.zeros((6, 4 if operator & MAY_CREATE else 3))
    for _ in range(3000):
        best_trial(net, swarm, rng, 0, operator, 1)
        assert len(set(swarm.move[::2])) == (3 if operator & THREE_NODES else 1)
        drawn[swarm.move[::2], swarm.move[1::2]] += 1
    assert drawn / drawn.mean() == pytest.approx(1, abs=0.35)


@pytest.mark.parametrize("table_bytes", [2**26, 0])
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("wca", dict(rivers=2, theta=2, evaporation=0.3, accept="always")),
        ("wca", dict(rivers=3, theta=16, evaporation=0.05, accept="better")),
        ("firefly", dict(theta=4, absorption=0.7, accept="always")),
        ("firefly", dict(theta=1, absorption=1, accept="better")),
        ("esa", {}),
        ("pvns", dict(switch=0.25)),
    ],
)
def test_takes_the_same_path_as_the_plain_statement(method, options, table_bytes, monkeypatch):
    monkeypatch.setattr(swarms, "_MOST_TABLE_BYTES", table_bytes)
    graph = cd.io.to_networkx(cd.generators.planted_directed(16, 4, 0.6, 0.4).graph)
    for seed in range(2):
        settings = dict(seed=seed, population=8, patience=12, **options)
        labels, improvements, last = slow_nature.solve(graph, method, **settings)
        found = cd.detect(graph, method, **settings)
        assert found.labels.tolist() == labels
        assert [step.iteration for step in found.history] == [*improvements, last]


def test_streams_are_shared_by_largest_remainder():
    assert _stream_shares(np.array([5.0, 3.0, 2.0, 0.0]), 7).tolist() == [4, 2, 1, 0]
    assert _stream_shares(np.zeros(3), 7).tolist() == [3, 2, 2]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_finds_the_optimum_and_stops_by_the_papers_rule(method, kind):
    graph = kind(cd.io.to_networkx(cd.generators.planted_directed(7, 3, 0.7, 0.4).graph))
    optimum = max(networkx_modularity(graph, labels) for labels in all_labelings(7))
    found = cd.detect(graph, method)
    assert found.modularity == pytest.approx(optimum)
    assert found.stop_reason == "patience"
    assert found.history[-1].iteration - found.history[-2].iteration == 7 + sum(range(1, 8))


@pytest.mark.parametrize("method", METHODS)
def test_recovers_clear_groups(method):
    data = cd.generators.planted_directed(35, 4, 0.9, 0.1)
    assert cd.detect(data.graph, method).labels.tolist() == data.truth.tolist()


@pytest.mark.parametrize("method", METHODS)
def test_a_hopeless_run_is_refused_with_ways_to_bound_it(method):
    ring = nx.cycle_graph(1000)
    with pytest.raises(ValueError, match="501,500 generations.*time_limit.*iterations.*patience"):
        cd.detect(ring, method)
    with pytest.raises(ValueError, match="never stop"):
        cd.detect(ring, method, patience=None)
    assert cd.detect(ring, method, iterations=2).history[-1].iteration == 2


@pytest.mark.parametrize("method", METHODS)
def test_isolated_nodes_come_back_alone(method):
    graph = nx.empty_graph(12)
    graph.add_edges_from([(3, 4), (7, 8)])
    communities = cd.detect(graph, method).communities
    assert [group for group in communities if len(group) > 1] == [[3, 4], [7, 8]]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("error")
def test_a_limit_that_ends_before_the_population_is_made_still_gives_a_partition(method):
    ring = nx.cycle_graph(2000)
    found = cd.detect(ring, method, population=1000, time_limit=1e-9)
    assert found.modularity == pytest.approx(networkx_modularity(ring, found.labels))


def test_wca_needs_room_for_a_stream():
    with pytest.raises(ValueError, match="lower rivers"):
        cd.detect([(0, 1)], "wca", population=10)
