"""MSIG against a plain statement of its paper's Algorithms 1 and 2, on the same random draws."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_steps import best_of, draw, numbered, partial_modularity, without_ties
from strategies import graphs

import cdlib_local as cd
from cdlib_local.experiments.egos import first_rebuild
from cdlib_local.kernels.rng import new_rng

KARATE = nx.Graph(nx.karate_club_graph().edges)


def insert(graph, labels, v, resolution):
    """Try v alone, then in each cluster."""
    clusters = [max(labels.values(), default=0) + 1, *set(labels.values())]
    trials = [{**labels, v: cluster} for cluster in clusters]
    return best_of(trials, lambda trial: partial_modularity(graph, trial, resolution))


def slow_start(graph, rng, beta, rebuilds, resolution):
    """The partition after the construction and after each reconstruction."""
    nodes, labels = list(graph), {}
    for v in draw(rng, nodes, len(nodes)):
        labels = insert(graph, labels, v, resolution)
    yield labels
    for _ in range(rebuilds):
        removed = draw(rng, nodes, int(beta * len(nodes)))
        labels = {v: cluster for v, cluster in labels.items() if v not in removed}
        for v in removed:
            labels = insert(graph, labels, v, resolution)
        yield labels


@settings(max_examples=40)
@given(
    graphs().map(without_ties),
    st.sampled_from([0, 0.25, 0.5, 1]),
    st.sampled_from([0.5, 1, 2]),
    st.integers(0, 9),
)
def test_every_step_follows_the_pseudocode(graph, beta, resolution, seed):
    starts = [list(slow_start(graph, new_rng(seed, s), beta, 3, resolution)) for s in (1, 2)]
    for iterations, rebuilds in [(1, 0), (1, 1), (1, 2), (1, 3), (2, 3)]:
        seen = [labels for start in starts[:iterations] for labels in start[: rebuilds + 1]]
        best = best_of(seen, lambda labels: partial_modularity(graph, labels, resolution))
        effort = {"iterations": iterations, "rebuilds": rebuilds}
        found = cd.solvers.msig(graph, beta=beta, seed=seed, resolution=resolution, **effort)
        assert found.labels.tolist() == numbered(best)


def test_the_step_that_the_notebook_draws_is_the_solvers_first():
    graph = without_ties(nx.convert_node_labels_to_integers(nx.florentine_families_graph()))
    before, removed, after = first_rebuild(graph, beta=0.4, seed=3)
    assert [before.tolist(), after.tolist()] == [
        numbered(labels) for labels in slow_start(graph, new_rng(3, 1), 0.4, 1, 1)
    ]
    kept = [v for v in graph if v not in removed]
    assert len(removed) == 6
    assert cd.metrics.nmi(before[kept], after[kept]) == pytest.approx(1)


def test_the_scores_of_the_papers_example_fit_newmans_modularity():
    """The paper gives the communities of its Figure 1 and their scores; the edges are made up."""
    graph = nx.path_graph(range(1, 10))
    graph.add_edges_from([(1, 3), (2, 4), (5, 7)])
    groups = [[1, 2, 3, 4], [5, 6, 7], [8, 9]]
    scores = (cd.metrics.coverage, cd.metrics.edge_conductance, cd.metrics.modularity)
    found = [score(graph, groups) for score in scores]
    assert found == pytest.approx([0.82, 0.36, 0.42], abs=0.01)


def test_reaches_the_proven_optimum_of_karate():
    assert cd.solvers.msig(KARATE).modularity == pytest.approx(0.419790, abs=1e-6)


def test_initial_replaces_the_first_construction_alone():
    together = np.zeros(34, int)
    assert cd.solvers.msig(KARATE, initial=together, iterations=1, beta=0).n_communities == 1
    assert cd.solvers.msig(KARATE, initial=together, iterations=2, beta=0).n_communities > 1


@pytest.mark.parametrize(
    "method, options",
    [("msig", {}), ("grasp", {}), ("grasp", {"objective": "conductance"}), ("aco", {"steps": 2})],
)
def test_patience_counts_starts_on_any_number_of_threads(method, options):
    one, three = (
        cd.detect(KARATE, method, iterations=None, patience=7, threads=threads, **options)
        for threads in (1, 3)
    )
    assert one.stop_reason == three.stop_reason == "patience"
    assert one.labels.tolist() == three.labels.tolist()
    last = one.history[-1].iteration
    assert last == three.history[-1].iteration
    shorter = cd.detect(KARATE, method, iterations=last - 7, **options)
    assert shorter.labels.tolist() == one.labels.tolist()
