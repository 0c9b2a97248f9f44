"""GRASP against a plain statement of its paper's Algorithm 1 and local search."""

from itertools import combinations
from statistics import mean

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_steps import TIE, best_of, modularity_terms, numbered, without_ties
from strategies import graphs

import cdlib_local as cd
from cdlib_local._bundle import DATA
from cdlib_local.kernels.rng import below, new_rng, uniform
from cdlib_local.solvers.papers.grasp.grasp import _shell_sort

ALPHAS = st.sampled_from([0, 0.25, 0.5, 1, "random"])
DRAWS = st.sampled_from(["largest", "smallest"])


def conductance_terms(graph, labels):
    """Each community's conductance, negated so that more is better."""
    terms = {}
    for c in set(labels.values()):
        by_ends = [0, 0, 0]
        for u, v, weight in graph.edges(data="weight", default=1):
            by_ends[(labels[u] == c) + (labels[v] == c)] += weight
        apart, cut, inside = by_ends
        terms[c] = 0 if cut == 0 else -1 if apart == 0 else -cut / min(cut + inside, apart)
    return terms


class SlowGrasp:
    def __init__(self, graph, objective="modularity", resolution=1, draw="largest"):
        self.graph, self.objective, self.resolution = graph, objective, resolution
        self.sign = 1 if draw == "largest" else -1

    def terms(self, labels):
        if self.objective == "modularity":
            return modularity_terms(self.graph, labels, self.resolution)
        return conductance_terms(self.graph, labels)

    def score(self, labels):
        return (sum if self.objective == "modularity" else mean)(self.terms(labels).values())

    def construct(self, rng, alpha):
        alpha = uniform(rng) if alpha == "random" else alpha
        labels, candidates = {v: v for v in self.graph}, set(self.graph)
        while candidates:
            value = {c: self.sign * term for c, term in self.terms(labels).items()}
            ranked = sorted(candidates, key=lambda c: (round(value[c], 11), c))
            low, high = value[ranked[0]], value[ranked[-1]]
            restricted = [c for c in ranked if value[c] >= low + alpha * (high - low) - TIE]
            first = restricted[below(rng, len(restricted))]
            joins = {
                second: {v: first if c == second else c for v, c in labels.items()}
                for second in [first, *sorted(value)]  # joining itself changes nothing
            }
            second, labels = best_of(list(joins.items()), lambda join: self.score(join[1]))
            candidates.discard(second)
        return labels

    def share_at_home(self, labels, v):
        edges = self.graph.edges(data="weight", default=1)
        own = [(w, labels[a] == labels[b]) for a, b, w in edges if (a == v) != (b == v)]
        return round(sum(w * home for w, home in own) / sum(w for w, _ in own), 9) if own else 1

    def moves(self, labels, v):
        """Staying, joining a community, and opening one: in the order that settles ties."""
        others = sorted(labels.values())
        new = max(set(self.graph) - set(others), default=labels[v])
        targets = [new, *others] if self.objective == "modularity" else [*others, new]
        return [{**labels, v: c} for c in dict.fromkeys([labels[v], *targets])]

    def improve(self, labels):
        before = None
        while labels != before:
            before = labels
            for v in sorted(self.graph, key=lambda v: self.share_at_home(before, v)):
                labels = best_of(self.moves(labels, v), self.score)
        return labels


def check_steps(graph, alpha, seed, **problem):
    slow = SlowGrasp(graph, **problem)
    built = [slow.construct(new_rng(seed, number), alpha) for number in (1, 2)]
    improved = [slow.improve(labels) for labels in built]
    for expected, options in [
        (built[0], {"iterations": 1, "local_search": False}),
        (improved[0], {"iterations": 1}),
        (best_of(improved, slow.score), {"iterations": 2}),
    ]:
        found = cd.solvers.grasp(graph, alpha=alpha, seed=seed, **problem, **options)
        assert found.labels.tolist() == numbered(expected)
    return built, improved


@settings(max_examples=50)
@given(graphs(max_nodes=12), ALPHAS, DRAWS, st.sampled_from([0.5, 1, 2]), st.integers(0, 9))
def test_modularity_follows_the_pseudocode(graph, alpha, draw, resolution, seed):
    check_steps(without_ties(graph), alpha, seed, resolution=resolution, draw=draw)


@settings(max_examples=30)
@given(graphs(max_nodes=12, weighted=False), ALPHAS, st.integers(0, 9))
def test_the_construction_follows_the_pseudocode_where_communities_tie(graph, alpha, seed):
    found = cd.solvers.grasp(graph, alpha=alpha, seed=seed, iterations=1, local_search=False)
    assert found.labels.tolist() == numbered(SlowGrasp(graph).construct(new_rng(seed, 1), alpha))


@settings(max_examples=40)
@given(graphs(), ALPHAS, DRAWS, st.integers(0, 9))
def test_conductance_follows_the_pseudocode(graph, alpha, draw, seed):
    check_steps(graph, alpha, seed, objective="conductance", draw=draw)


def test_the_local_search_follows_the_pseudocode_where_it_opens_and_closes_communities():
    changes = set()
    for seed in range(12):
        graph = without_ties(nx.gnm_random_graph(16, 50, seed))
        built, improved = check_steps(graph, 0, seed, resolution=2)
        changes |= {
            np.sign(len(set(after.values())) - len(set(before.values())))
            for before, after in zip(built, improved, strict=True)
        }
    assert changes == {-1, 0, 1}


@given(graphs())
def test_the_conductance_that_is_optimised_is_the_metric(graph):
    labels = cd.solvers.grasp(graph, iterations=1).labels.tolist()
    score = SlowGrasp(graph, "conductance").score(dict(enumerate(labels)))
    assert -score == pytest.approx(cd.metrics.edge_conductance(graph, labels))


def test_the_conductance_of_community_2_in_the_papers_example():
    community = pd.read_csv(DATA / "published/grasp/table1.csv", index_col="node").community
    named = [("C", "D"), ("C", "H"), ("H", "G"), ("H", "I"), ("R", "H")]
    # The paper names only the edges that touch community 2. Any 26 others will do.
    others = list(combinations(community.index[community != 2], 2))[:26]
    second = community.index[community == 2]
    found = cd.metrics.edge_conductance(named + others, [second], overlapping=True)
    assert found == pytest.approx(3 / 5)


def test_the_pseudocode_itself_grows_oversized_communities_on_a_ring_of_cliques():
    ring = nx.ring_of_cliques(12, 4)
    _, as_printed = check_steps(without_ties(ring), 0.5, 0)
    assert all(len(set(labels.values())) <= 7 for labels in as_printed)

    longer = nx.ring_of_cliques(100, 4)
    assert cd.solvers.grasp(longer, alpha=0.5, iterations=5).n_communities <= 7
    smallest = cd.solvers.grasp(longer, draw="smallest", iterations=5)
    assert smallest.modularity == pytest.approx(1 - 1 / 28 - 1 / 25, abs=0.005)  # 25 groups of 4


def test_conductance_collapses_what_modularity_divides():
    karate = nx.Graph(nx.karate_club_graph().edges)
    assert cd.solvers.grasp(karate).modularity == pytest.approx(0.419790, abs=1e-6)
    assert cd.solvers.grasp(karate, objective="conductance").n_communities == 1


def test_conductance_refuses_a_resolution():
    with pytest.raises(ValueError, match="no resolution"):
        cd.solvers.grasp(nx.path_graph(4), objective="conductance", resolution=2)


@pytest.mark.parametrize("size", [1, 2, 3, 10, 1000])
def test_sort(size):
    keys = np.random.default_rng(size).integers(0, 2**62, size)
    expected = sorted(keys)
    _shell_sort(keys)
    assert keys.tolist() == expected
