import networkx as nx
import numpy as np
import pytest

import cdlib_local as cd
from cdlib_local.experiments import known


def test_only_the_links_of_the_ring_leave_a_clique():
    data = known.ring(7, 4)
    assert np.bincount(data.truth).tolist() == [4] * 7
    assert (data.truth[data.graph.sources] != data.truth[data.graph.targets]).sum() == 7


@pytest.mark.parametrize("same_density", [False, True])
def test_blocks_have_their_sizes_mixing_degree_and_density(same_density):
    sizes = np.array([100, 200, 400])
    data = known.blocks(sizes, 0.3, same_density=same_density)
    tails, heads = data.truth[data.graph.sources], data.truth[data.graph.targets]
    assert np.bincount(data.truth).tolist() == sizes.tolist()
    assert (tails != heads).mean() == pytest.approx(0.3, abs=0.03)
    assert 2 * data.graph.n_edges / sizes.sum() == pytest.approx(16, rel=0.05)
    even = np.bincount(tails[tails == heads]) / sizes ** (2 if same_density else 1)
    assert even.max() < 1.3 * even.min()


@pytest.mark.parametrize("kind", known.RANDOM_KINDS)
def test_random_graphs_are_connected_simple_and_repeatable(kind):
    graph, again = (known.random_graph(kind, 300, 4, seed=1) for _ in range(2))
    assert nx.is_connected(cd.io.to_networkx(graph)) and graph.n_nodes > 250
    assert not graph.weighted and (graph.sources != graph.targets).all()
    assert np.array_equal(graph.targets, again.targets)


def test_an_unknown_kind_is_refused():
    with pytest.raises(ValueError, match="'regular'"):
        known.random_graph("lattice", 100)
