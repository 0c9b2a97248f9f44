from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cdlib_local.generators import planted_directed

shares = st.sampled_from([0, 0.3, 1])
laws = st.sampled_from(["similar", "equal", "uneven"])


@given(st.integers(1, 25), st.integers(1, 25), shares, shares, laws, st.integers(0, 99))
def test_groups_arcs_and_weights_are_as_asked(n, groups, p_in, p_out, sizes, seed):
    groups = min(groups, n)
    data = planted_directed(n, groups, p_in, p_out, sizes=sizes, seed=seed)
    graph, truth = data.graph, data.truth
    assert (graph.nodes, graph.directed, graph.notes) == (tuple(range(n)), True, ())
    assert list(dict.fromkeys(truth)) == list(range(groups))
    assert (graph.sources != graph.targets).all()
    inside = truth[graph.sources] == truth[graph.targets]
    assert (np.abs(graph.weights - np.where(inside, 15, 5)) <= 5).all()
    pairs_inside = (np.bincount(truth) ** 2).sum() - n
    if p_in in (0, 1):
        assert inside.sum() == p_in * pairs_inside
    if p_out in (0, 1):
        assert (~inside).sum() == p_out * (n * (n - 1) - pairs_inside)


def test_each_direction_is_drawn_with_its_probability():
    data = planted_directed(600, 4, 0.6, 0.1)
    matrix = np.zeros((600, 600))
    matrix[data.graph.sources, data.graph.targets] = data.graph.weights
    same = np.equal.outer(data.truth, data.truth)
    for pairs, probability, weight in [(same & ~np.eye(600, dtype=bool), 0.6, 15), (~same, 0.1, 5)]:
        arcs = matrix > 0
        assert arcs[pairs].mean() == pytest.approx(probability, abs=0.01)
        assert (arcs & arcs.T)[pairs].mean() == pytest.approx(probability**2, abs=0.01)
        assert matrix[pairs & arcs].mean() == pytest.approx(weight, abs=0.1)
    assert len(set(np.bincount(data.truth))) > 1


@pytest.mark.parametrize(
    ("sizes", "chances"),
    [  # of the smaller of two groups having 1, 2 or 3 of six nodes
        ("similar", [2 / 16, 8 / 16, 6 / 16]),
        ("equal", [0, 0, 1]),
        ("uneven", [2 / 5, 2 / 5, 1 / 5]),
    ],
)
def test_group_sizes_follow_their_law(sizes, chances):
    truths = (planted_directed(6, 2, sizes=sizes, seed=seed).truth for seed in range(400))
    smaller = Counter(np.bincount(truth).min() for truth in truths)
    assert [smaller[size] / 400 for size in (1, 2, 3)] == pytest.approx(chances, abs=0.07)


def test_a_large_sparse_network_needs_no_square_matrix():
    graph = planted_directed(100_000, 1000, 0.01, 1e-5).graph
    assert graph.n_edges == pytest.approx(200_000, rel=0.02)


def test_the_seed_decides():
    drawn = planted_directed(seed=None)
    assert np.array_equal(planted_directed(**drawn.info).graph.weights, drawn.graph.weights)
    assert not np.array_equal(planted_directed(seed=1).truth, planted_directed(seed=2).truth)


@pytest.mark.parametrize(
    "wrong",
    [{"n": 0}, {"groups": 51}, {"groups": 2.5}, {"p_in": 1.1}, {"p_out": np.nan}, {"sizes": 5}],
)
def test_bad_arguments_are_named(wrong):
    with pytest.raises(ValueError, match=f"^{next(iter(wrong))} must be"):
        planted_directed(**wrong)
