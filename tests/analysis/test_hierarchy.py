from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs

import cdlib_local as cd


def check_nested(graph, levels):
    for coarse, fine in pairwise(levels):
        pairs = set(zip(fine.labels.tolist(), coarse.labels.tolist(), strict=True))
        assert coarse.n_communities < fine.n_communities == len(pairs)
    for level in levels:
        assert level.modularity == pytest.approx(cd.metrics.modularity(graph, level), abs=1e-12)


@pytest.mark.parametrize("directed", [False, True])
def test_three_planted_scales_come_back(directed):
    nodes = np.arange(27 * 20)
    chance = np.full((len(nodes),) * 2, 0.001)
    for size, density in [(180, 0.012), (60, 0.09), (20, 0.6)]:
        chance[nodes[:, None] // size == nodes // size] = density
    arcs = np.random.default_rng(0).random(chance.shape) < chance
    graph = cd.as_graph(arcs if directed else np.triu(arcs, 1), directed=directed)
    levels = cd.hierarchy(graph)
    check_nested(graph, levels)
    assert [level.n_communities for level in levels] == [3, 9, 27]
    assert all(cd.metrics.ami(p, nodes // (540 // p.n_communities)) > 0.99 for p in levels)


def test_one_scale_gives_one_level_and_none_gives_the_whole():
    data = cd.generators.lfr(1000, 0.3, seed=5)
    (level,) = cd.hierarchy(data.graph)
    assert cd.metrics.ami(level, data.truth) > 0.99
    (level,) = cd.hierarchy(nx.gnm_random_graph(200, 1000, seed=0))
    assert level.n_communities == 1 and "No communities" in level.notes[0]


def test_a_size_limit_splits_without_evidence_and_says_so():
    graph = nx.planted_partition_graph(3, 50, 0.3, 0.01, seed=1)
    coarse, fine = cd.hierarchy(graph, max_size=20)
    assert coarse.n_communities == 3 and "without evidence" in fine.notes[0]


@given(graphs(), st.integers(1, 5))
def test_levels_nest_and_the_last_keeps_the_limit(graph, max_size):
    levels = cd.hierarchy(graph, max_size=max_size)
    check_nested(graph, levels)
    assert np.bincount(levels[-1].labels).max() <= max_size


def test_an_empty_graph_and_a_signed_one():
    assert [level.n_communities for level in cd.hierarchy(nx.Graph())] == [0]
    with pytest.raises(ValueError, match="signed=False"):
        cd.hierarchy(cd.as_graph([(0, 1, -1.0)], signed=True))


def test_unequal_sizes_are_no_second_scale():
    sizes = [400, 150, 60, *[30] * 6]
    chance = np.full((9, 9), 0.006) + np.diag([14 / size for size in sizes])
    graph = nx.stochastic_block_model(sizes, chance, seed=0)
    assert [level.n_communities for level in cd.hierarchy(graph)] == [9]
