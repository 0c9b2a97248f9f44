"""The Leiden of large networks, here forced onto small ones too."""

from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.experiments.scaling import shuffled_planted
from cdlib_local.kernels.parallel import leiden
from cdlib_local.kernels.parallel.team import Team
from cdlib_local.kernels.rng import new_rng
from cdlib_local.kernels.state import new_state
from cdlib_local.solvers._run import network_of


def passes(graph, threads, resolution=1.0, seed=0):
    net = network_of(cd.as_graph(graph), resolution)
    state, large, rng = new_state(net.n), leiden.LargeLeiden(net.n), new_rng(seed)
    with (
        ThreadPoolExecutor(threads) as pool,
        mock.patch.multiple(leiden, _SMALL_LEVEL=0, _CHUNK=40),
    ):
        team = Team(threads, pool)
        return [(large.climb(net, state, rng, team), state.labels.copy()) for _ in range(3)]


@settings(max_examples=80)
@given(graphs(max_nodes=30), st.sampled_from([0.0, 1.0, 3.0]), st.integers(0, 99))
def test_q_is_right_never_falls_and_communities_are_connected(graph, resolution, seed):
    found = passes(graph, 2, resolution, seed)
    for quality, labels in found:
        assert quality == pytest.approx(networkx_modularity(graph, labels, resolution), abs=1e-12)
        assert cd.metrics.disconnected_communities(graph, labels) == 0
    assert (np.diff([quality for quality, _ in found]) > -1e-12).all()


@pytest.mark.parametrize(
    "graph", [nx.powerlaw_cluster_graph(4000, 3, 0.5, seed=1), nx.grid_2d_graph(60, 60)]
)
def test_any_number_of_threads_gives_the_same_labels(graph):
    alone, *together = (passes(graph, threads)[-1] for threads in (1, 2, 3, 8))
    assert all(q == alone[0] and np.array_equal(labels, alone[1]) for q, labels in together)
    theirs = cd.io.to_igraph(graph).community_leiden("modularity").modularity
    assert alone[0] > theirs - 0.005


@pytest.fixture(scope="module")
def large():
    graph = shuffled_planted(330_000)
    assert leiden.is_large(network_of(graph))
    return graph


@pytest.mark.parametrize("method", ["leiden", "auto", "memetic", "ig", "icg", "flmig"])
def test_solvers_on_a_large_graph(large, method):
    effort = {} if method == "auto" else {"iterations": 4}
    one, two = (cd.detect(large, method, threads=threads, **effort) for threads in (1, 2))
    assert np.array_equal(one.labels, two.labels)
    assert one.modularity == pytest.approx(cd.metrics.modularity(large, one), abs=1e-12)
    assert one.modularity > (0.3 if method == "ig" else 0.6)
    if method != "auto":
        assert (
            cd.detect(large, method, initial=one, seed=1, iterations=1).modularity
            >= one.modularity - 1e-12
        )


@pytest.mark.parametrize("seconds", [0.001, 0.005, 0.02, 0.05])
def test_a_halt_leaves_connected_communities(large, seconds):
    found = cd.detect(large, "leiden", time_limit=seconds, iterations=None)
    assert found.modularity == pytest.approx(cd.metrics.modularity(large, found), abs=1e-12)
    assert cd.metrics.disconnected_communities(large, found) == 0
