"""n_communities, max_size, min_size and fixed: met exactly, or refused just when impossible."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from strategies import all_labelings, graphs, networkx_modularity, signed_or_bipartite

import cdlib_local as cd

each_method = pytest.mark.parametrize("method", ["leiden", "memetic", "auto"])


def keeps(labels, n_communities=None, max_size=None, min_size=None, fixed=None):
    sizes, pins = np.bincount(labels), (fixed or {}).items()
    return (
        n_communities in (None, len(sizes))
        and (min_size or 1) <= sizes.min() <= sizes.max() <= (max_size or len(labels))
        and all((labels[u] == labels[v]) == (a == b) for u, a in pins for v, b in pins)
    )


def limits_for(n):
    number = st.none() | st.integers(1, n + 1)
    pins = st.dictionaries(st.integers(0, n - 1), st.sampled_from("abc"), max_size=4)
    names = dict(n_communities=number, max_size=number, min_size=number, fixed=pins)
    return st.fixed_dictionaries({}, optional=names)


@each_method
@settings(max_examples=300)
@given(st.data())
def test_limits_are_met_or_impossible(method, data):
    kinds = graphs(7) | signed_or_bipartite(7) | st.integers(1, 5).map(nx.empty_graph)
    graph = cd.as_graph(data.draw(kinds))
    if graph.signed:
        graph = cd.as_graph(graph, directed=False, signed=method != "auto")
    limits = data.draw(limits_for(graph.n_nodes))
    if any(keeps(labels, **limits) for labels in all_labelings(graph.n_nodes)):
        found = cd.detect(graph, method, **limits)
        assert keeps(found.labels, **limits)
        assert found.modularity == pytest.approx(cd.metrics.modularity(graph, found), abs=1e-12)
    else:
        with pytest.raises(ValueError, match="impossible|but max_size"):
            cd.detect(graph, method, **limits)


# The best partition here needs a node to swap into a full community, which not every seed finds.
NEEDS_A_SWAP = nx.empty_graph(7, nx.DiGraph)
NEEDS_A_SWAP.add_weighted_edges_from(
    [(1, 2, 0.34), (3, 2, 3.23), (3, 4, 8.65), (3, 0, 0.34), (6, 1, 1.1)]
)


@settings(max_examples=60)
@given(graphs(7), st.integers(2, 4), st.booleans())
@example(NEEDS_A_SWAP, 3, True)
def test_memetic_finds_the_best_under_upper_limits(graph, max_size, pinned):
    limits = dict(max_size=max_size, fixed={0: "a", 1: "b"} if pinned else None)
    allowed = [labels for labels in all_labelings(len(graph)) if keeps(labels, **limits)]
    best = max(networkx_modularity(graph, labels) for labels in allowed)
    runs = (cd.detect(graph, iterations=200, seed=seed, **limits) for seed in range(20))
    assert any(found.modularity == pytest.approx(best, abs=1e-9) for found in runs)


@each_method
@pytest.mark.parametrize(
    "limits",
    [
        dict(min_size=20, max_size=20),
        dict(n_communities=7, min_size=110, max_size=120, fixed={0: 0, 1: 1, 400: 0}),
        dict(n_communities=300, min_size=2),
        dict(min_size=150),
    ],
)
def test_tight_limits_on_a_larger_graph_also_when_time_runs_out(method, limits):
    graph = nx.disjoint_union(nx.gnm_random_graph(500, 700, seed=1), nx.ring_of_cliques(50, 6))
    effort = {} if method == "auto" else {"iterations": 4}
    for time_limit in (None, 1e-4):
        found = cd.detect(graph, method, time_limit=time_limit, **effort, **limits)
        assert keeps(found.labels, **limits)


@each_method
def test_a_count_gives_useful_groups(method):
    ring = nx.ring_of_cliques(40, 5)  # modularity alone joins the cliques in threes
    assert cd.metrics.ami(cd.detect(ring, method, n_communities=40), np.arange(200) // 5) == 1
    karate = cd.datasets.load("karate")
    assert cd.metrics.ami(cd.detect(karate.graph, method, n_communities=2), karate.truth) > 0.65
    blocks = nx.planted_partition_graph(3, 60, 0.3, 0.01, seed=2)
    assert np.bincount(cd.detect(blocks, method, n_communities=6).labels).min() >= 10


@each_method
def test_pins_go_by_id_and_survive_saving_and_a_study(method, tmp_path):
    graph = nx.les_miserables_graph()
    pins = pd.Series({"Valjean": "x", "Myriel": "x", "Cosette": "y", "Javert": None})
    found = cd.detect(graph, method, fixed=pins)
    labels = found.to_series()
    assert labels.Valjean == labels.Myriel != labels.Cosette
    cd.save(found, tmp_path / "p.json")
    loaded = cd.load(tmp_path / "p.json")
    assert (loaded.params, loaded.scores, loaded.notes) == (found.params, found.scores, found.notes)
    in_study = cd.experiments.Method(method, fixed=pins.dropna())
    again = cd.experiments.run_study({"g": graph}, in_study, jobs=1).result[0].load()
    assert (again.communities, again.notes) == (found.communities, found.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (dict(fixed={99: 0}), "99, which is not a node"),
        (dict(fixed=[0, 1]), "must map"),
        (dict(fixed={0: [1, 2]}), "must map"),
        (dict(fixed=[(0, 1), (0, 2)]), "must map"),
        (dict(n_communities=2, max_size=2), "Choose from 3 to 6"),
        (dict(max_size=2, initial=[0] * 6), "initial partition breaks"),
        (dict(n_communities=1, initial=[0] * 6), "do not go together"),
    ],
)
def test_mistakes_are_explained(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cd.detect(nx.path_graph(6), **options)
