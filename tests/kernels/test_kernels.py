"""The shared kernels against networkx and against full recomputation."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.kernels import network
from cdlib_local.kernels.aggregate import contract, new_room
from cdlib_local.kernels.connectivity import connected_pieces
from cdlib_local.kernels.moves import fast_local_move, move_node
from cdlib_local.kernels.multilevel import visiting_order
from cdlib_local.kernels.network import NODE, modularity
from cdlib_local.kernels.rng import draw_to_front, new_rng
from cdlib_local.kernels.state import new_state, recount, renumber
from cdlib_local.solvers._run import network_of
from cdlib_local.solvers.general.louvain_family import _leaves_folded

seeds = st.integers(0, 1000)
resolutions = st.sampled_from([0.0, 0.5, 1.0, 2.5])


def random_state(graph, seed, resolution=1.0):
    net = network_of(cd.as_graph(graph), resolution)
    state = new_state(net.n)
    state.labels[:] = np.random.default_rng(seed).integers(max(net.n // 2, 2), size=net.n)
    recount(net, state)
    return net, state


@given(graphs(), seeds, resolutions)
def test_a_move_is_the_best_one_and_gains_what_it_says(graph, seed, resolution):
    net, state = random_state(graph, seed, resolution)
    for v in graph:
        labels = state.labels.tolist()
        before = networkx_modularity(graph, labels, resolution)
        choices = {labels[v], -1, *(labels[u] for u in nx.all_neighbors(graph, v))}
        best = max(
            networkx_modularity(graph, [*labels[:v], c, *labels[v + 1 :]], resolution)
            for c in choices
        )
        gained = move_node(net, state, v, True) / net.total
        after = networkx_modularity(graph, state.labels, resolution)
        assert gained == pytest.approx(after - before, abs=1e-12)
        assert after == pytest.approx(best, abs=1e-9)


@given(graphs(), seeds)
def test_the_fast_local_move_adds_up_its_gains(graph, seed):
    net, state = random_state(graph, seed)
    before = networkx_modularity(graph, state.labels)
    state.queue[: net.n] = np.arange(net.n)
    gained = fast_local_move(net, state, net.n, True) / net.total
    assert gained == pytest.approx(networkx_modularity(graph, state.labels) - before, abs=1e-12)
    assert not state.queued.any()


@given(graphs(), seeds, resolutions)
def test_contraction_keeps_modularity(graph, seed, resolution):
    net, state = random_state(graph, seed, resolution)
    groups = state.labels.copy()
    count = renumber(groups, net.n, state.queue)
    room = new_room(net)
    small = contract(net, groups, count, state, room)
    labels = np.arange(count, dtype=NODE) // 2
    expected = networkx_modularity(graph, labels[groups], resolution)
    assert modularity(small, labels, state.totals) == pytest.approx(expected, abs=1e-12)


@given(graphs(), seeds)
def test_connected_pieces_are_those_of_networkx(graph, seed):
    net, state = random_state(graph, seed)
    pieces = np.empty(net.n, NODE)
    connected_pieces(net, state.labels, pieces, state.queue)
    inside = nx.empty_graph(net.n)
    inside.add_edges_from((u, v) for u, v in graph.edges if state.labels[u] == state.labels[v])
    found = nx.utils.groups(dict(enumerate(pieces.tolist()))).values()
    assert sorted(map(sorted, found)) == sorted(map(sorted, nx.connected_components(inside)))


@pytest.mark.parametrize("n", [1, 2047, 2048, 10_001, 600_001])
def test_a_visiting_order_holds_every_node_once(n):
    order = np.empty(n + 1, NODE)
    visiting_order(new_rng(0), order, n)
    assert np.array_equal(np.sort(order[:n]), np.arange(n))


def test_shuffles_are_uniform():
    rng, counts = new_rng(0), {}
    for _ in range(6000):
        items = np.arange(3, dtype=NODE)
        draw_to_front(rng, items, 3, 3)
        counts[tuple(items)] = counts.get(tuple(items), 0) + 1
    assert len(counts) == 6 and all(880 < count < 1120 for count in counts.values())


@pytest.mark.parametrize("method", ["leiden", "louvain", "prune_louvain"])
def test_a_graph_large_enough_for_fetching_ahead(method):
    cliques, size = 40, 5
    rings = network.CACHED_NODES // (cliques * size) + 1
    graph = nx.disjoint_union_all([nx.ring_of_cliques(cliques, size)] * rings)
    found = cd.detect(graph, method)
    assert found.modularity == pytest.approx(networkx_modularity(graph, found.labels), abs=1e-12)
    assert found.modularity > 0.99


@given(graphs(max_nodes=7), seeds, st.sampled_from([0.3, 1.0]))
def test_folding_leaves_never_lowers_modularity(graph, seed, resolution):
    net, state = random_state(graph, seed, resolution)
    groups = _leaves_folded(net)
    if groups is None:
        assert 5 * np.count_nonzero(np.diff(net.indptr) == 1) < net.n
        return
    # Each group takes the label of its stem: the member of highest degree, or the first of a pair.
    degrees = np.diff(net.indptr)
    stems = [max(np.flatnonzero(groups == group), key=lambda v: degrees[v]) for group in groups]
    before = networkx_modularity(graph, state.labels, resolution)
    assert networkx_modularity(graph, state.labels[stems], resolution) >= before - 1e-12


def test_a_leaf_with_a_heavy_loop_stays_apart():
    graph = nx.star_graph(6)
    graph.add_edge(1, 1, weight=20)
    assert [1] in cd.detect(graph, "leiden").communities


@pytest.mark.parametrize("method", ["leiden", "louvain"])
def test_scratch_of_an_earlier_run_changes_nothing(method):
    one, other = (nx.barabasi_albert_graph(900, 1, seed=seed) for seed in (1, 2))
    cd.detect([(0, 1)], method)
    fresh = cd.detect(one, method)
    cd.detect(other, method, seed=5)
    assert np.array_equal(cd.detect(one, method).labels, fresh.labels)
