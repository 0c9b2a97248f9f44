"""MOBVNS and its LMOEA-style rival."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_fronts import non_dominated, objectives
from strategies import all_labelings, graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.solvers._run import Run
from cdlib_local.solvers.papers.mobvns.front_search import FrontSearch
from cdlib_local.solvers.papers.mobvns.lmoea_affinity import affinities
from cdlib_local.solvers.papers.mobvns.lmoea_implants import donate, implant, new_donor
from cdlib_local.solvers.papers.mobvns.mobvns_merges import (
    construct,
    construct_from_all_pairs,
    new_pairs,
)
from cdlib_local.solvers.papers.mobvns.mobvns_steps import descend, shake
from cdlib_local.solvers.papers.mobvns.mobvns_sweep import _merge_neighbours

KARATE = nx.Graph(nx.karate_club_graph().edges)
VARIANTS = [
    ("mobvns", {"starts": 5, "iterations": 40}),
    ("mobvns", {"starts": 5, "alpha": "random", "all_pairs": True, "local_search": "csp"}),
    ("mobvns", {"starts": 2, "local_search": "csp_by_move", "max_points": 2, "k_step": 0.2}),
    ("mobvns", {"init": "random", "local_search": None, "max_points": 3}),
    ("mobvns", {"init": "sweep", "starts": 3, "k_max": 1, "iterations": 20}),
    ("lmoea", {"population": 10, "iterations": 5}),
]


def search_on(graph, labels=None):
    run = Run(cd.as_graph(graph), method="test", options={}, seed=0)
    search = FrontSearch(run, 1000)
    if labels is not None:
        search.offer(labels)
    work = np.tile(np.arange(len(graph), dtype=np.uint32), (3, 1))
    return search, (run.net, search.state, search.ratios), work


def rounded(points):
    return [(round(x, 9), round(y, 9)) for x, y in points]


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@settings(max_examples=30)
@given(graph=graphs(max_nodes=12), seed=st.integers(0, 99))
def test_points_are_non_dominated_and_rightly_scored(method, options, graph, seed):
    front = cd.pareto(graph, method, seed=seed, **options)
    points = list(map(tuple, front.objectives))
    assert points == non_dominated(points) and len(front) <= options.get("max_points", 200)
    for point, partition in zip(points, front, strict=True):
        assert point == pytest.approx(objectives(graph, partition.labels), abs=1e-12)
        assert partition.modularity == pytest.approx(networkx_modularity(graph, partition.labels))
        assert list(dict.fromkeys(partition.labels)) == list(range(partition.n_communities))


@settings(max_examples=40)
@given(graphs(max_nodes=12), st.booleans())
def test_incremental_scores_equal_fresh_ones(graph, flag):
    search, parts, work = search_on(graph)
    rng, archive = search.run.rng(), search.archive
    order = np.arange(len(graph))

    def check(labels, score):
        assert np.array(score[:2]) * search._unit == pytest.approx(
            objectives(graph, labels), abs=1e-9
        )
        assert score[2] == pytest.approx(networkx_modularity(graph, labels), abs=1e-9)

    for step in (
        lambda: construct(*parts, archive, rng, work, 0.5),
        lambda: construct_from_all_pairs(*parts, archive, rng, work, 0.5, new_pairs(len(graph))),
        lambda: shake(*parts, rng, 20, flag),
        lambda: descend(*parts, archive, work, 1.0, flag),
        lambda: _merge_neighbours(*parts, archive, work, 0.3),
    ):
        work[0] = order
        step()
        check(search.state.labels, search.ratios.score)
        for i, labels in enumerate(search.partitions()):
            check(labels, (archive.nra[i], archive.cut[i], archive.modularity[i]))


@pytest.mark.parametrize("objective", [0, 1])
def test_a_descent_ends_at_a_local_optimum(objective):
    graph = nx.convert_node_labels_to_integers(KARATE)
    search, parts, work = search_on(graph, np.arange(34) % 9)
    descend(*parts, search.archive, work, 1.0 - objective, False)
    labels = search.state.labels
    reached = objectives(graph, labels)[objective]
    assert reached < objectives(graph, np.arange(34) % 9)[objective]
    for u, v in graph.to_directed().edges:
        moved = labels.copy()
        moved[u] = labels[v]
        assert objectives(graph, moved)[objective] > reached - 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_the_greedy_construction_is_algorithm_2(seed):
    graph, weights = nx.gnp_random_graph(12, 0.4, seed=seed), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: weights.random() for edge in graph.edges}, "weight")
    groups, met = [{v} for v in graph], [objectives(graph, range(12))]
    while len(groups) > 2:
        a, b = max(
            combinations(groups, 2),
            key=lambda p: graph.subgraph(p[0] | p[1]).size("weight") / len(p[0] | p[1]),
        )
        groups = [group for group in groups if group not in (a, b)] + [a | b]
        met.append(objectives(graph, [min(next(g for g in groups if v in g)) for v in graph]))
    front = cd.pareto(graph, alpha=0, all_pairs=True, starts=1, iterations=0)
    assert rounded(front.objectives) == non_dominated(rounded(met))


@pytest.mark.parametrize("alpha", [0.25, 0.6, 1.0])
def test_the_construction_from_all_pairs_has_the_distribution_of_algorithm_2(alpha):
    graph = nx.empty_graph(6)
    graph.add_edges_from([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (1, 3)])
    chances = {frozenset(frozenset([v]) for v in graph): 1.0}
    for _ in range(4):
        before, chances = chances, Counter()
        for groups, chance in before.items():
            pairs = combinations(groups, 2)
            greedy = {(a, b): graph.subgraph(a | b).size() / len(a | b) for a, b in pairs}
            low, high = min(greedy.values()), max(greedy.values())
            listed = [pair for pair, g in greedy.items() if g >= high - alpha * (high - low) - 1e-9]
            for a, b in listed:
                chances[groups - {a, b} | {a | b}] += chance / len(listed)
    search, parts, work = search_on(graph)
    rng, pairs, seen, draws = search.run.rng(), new_pairs(6), Counter(), 3000
    for _ in range(draws):
        construct_from_all_pairs(*parts, search.archive, rng, work, alpha, pairs)
        labels = search.state.labels
        seen[frozenset(frozenset(np.flatnonzero(labels == c).tolist()) for c in labels)] += 1
    assert seen.keys() <= chances.keys()
    for groups, chance in chances.items():
        assert abs(seen[groups] - draws * chance) < 4.5 * (draws * chance) ** 0.5 + 1


@pytest.mark.parametrize("method", ["mobvns", "lmoea"])
@settings(max_examples=15)
@given(seed=st.integers(0, 999), max_points=st.integers(2, 6))
def test_a_round_loses_the_best_q_only_to_a_dominating_point(method, seed, max_points):
    graph, options = nx.gnm_random_graph(40, 100, seed=seed), {"max_points": max_points}
    options |= {"population": 10} if method == "lmoea" else {"starts": 3}
    before, after = (cd.pareto(graph, method, iterations=i, seed=seed, **options) for i in (1, 2))
    if after.modularity.max() < before.modularity.max() - 1e-9:
        point = before.objectives[before.best_index()]
        assert (after.objectives <= point + 1e-9).all(axis=1).any()


def test_the_components_are_the_end_without_a_cut():
    graph = nx.disjoint_union_all([nx.path_graph(size) for size in range(2, 30)])
    front = cd.pareto(graph, starts=1, iterations=0)
    assert front.objectives[-1, 1] == 0 and front[-1].n_communities == 28


@pytest.mark.parametrize("seed", range(4))
def test_a_disconnected_graph_keeps_the_fine_end_of_its_front(seed):
    graph = nx.disjoint_union_all([nx.ring_of_cliques(10, 4), *[nx.complete_graph(3)] * 60])
    front = cd.pareto(graph, alpha=0.75, starts=10, iterations=5, seed=seed)
    components = -(70 / 40 + 60)
    assert front.objectives[-1] == pytest.approx([components, 0])
    # Each clique split off the ring gains about 1.5; a search from the components finds none.
    assert front.objectives[0, 0] < components - 2


def test_the_shake_grows_by_its_step_after_each_round_that_gains_too_little():
    def rounds(**options):
        front = cd.pareto(nx.cycle_graph(100), starts=1, min_gain=1e9, **options)
        assert front.stop_reason == "converged"
        return front.history[-1].iteration

    assert [rounds(k_step=step) for step in (0, 0.1, 0.2, 1)] == [30, 3, 2, 1]


def test_fronts_against_enumeration():
    variants = {"sweep": {"init": "sweep"}, "paper": {}, "rival": {"method": "lmoea"}}
    found, total = dict.fromkeys(variants, 0), 0
    for seed in range(20):
        n = 5 + seed % 4
        graph = nx.gnm_random_graph(n, n + seed % 7, seed=seed)
        exact = non_dominated(rounded(objectives(graph, labels) for labels in all_labelings(n)))
        total += len(exact)
        for name, options in variants.items():
            points = rounded(cd.pareto(graph, **options).objectives)
            assert non_dominated(points + exact) == exact
            found[name] += len(set(points) & set(exact))
    assert found["sweep"] == total
    assert min(found.values()) >= 0.75 * total


@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_seed_and_scale(method, options):
    def scaled(factor):
        return [(u, v, factor * (1 + (u * v) % 3)) for u, v in KARATE.edges]

    first, *others = (cd.pareto(scaled(f), method, seed=4, **options) for f in (1, 1e-9, 7e12))
    for other, factor in zip(others, (1e-9, 7e12), strict=True):
        assert np.array_equal(first.labels, other.labels)
        assert other.objectives / factor == pytest.approx(first.objectives)


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@pytest.mark.parametrize("n", [0, 1, 4])
def test_an_edgeless_graph_gives_singletons(method, options, n):
    front = cd.pareto(nx.empty_graph(n), method, **options)
    assert front.objectives.tolist() == [[0, 0]] and front.best("knee").n_communities == n


def test_each_part_can_be_switched_off_and_adds_something():
    fronts = {
        "built": cd.pareto(KARATE, iterations=0),
        "searched": cd.pareto(KARATE, k_max=0),
        "shaken": cd.pareto(KARATE, local_search=None),
        "whole": cd.pareto(KARATE),
    }
    volume = cd.metrics.front_indicators(fronts).hypervolume
    assert volume.built < min(volume.searched, volume.shaken) and volume.shaken < volume.whole
    assert [f.stop_reason for f in fronts.values()] == ["iterations"] + 3 * ["converged"]


@pytest.mark.parametrize("init", ["grasp", "sweep"])
def test_the_front_holds_the_planted_partition(init):
    graph = nx.planted_partition_graph(6, 20, 0.6, 0.04, seed=1)
    truth = np.arange(120) // 20
    assert cd.pareto(graph, init=init, starts=20, iterations=5).to_frame(truth).nmi.max() > 0.99


@pytest.mark.parametrize("method", ["mobvns", "lmoea"])
def test_a_stopped_run_returns_a_valid_front(method):
    graph, best = nx.gnm_random_graph(2000, 8000, seed=0), []
    front = cd.pareto(graph, method, iterations=10**9, progress=lambda _, q: best.append(q) or True)
    assert front.stop_reason == "stopped" and best[-1] == front.modularity.max()
    assert front.objectives[0] == pytest.approx(objectives(graph, front.labels[0]))


@settings(max_examples=30)
@given(graphs(max_nodes=10))
def test_a_genes_odds_follow_the_common_neighbours(graph):
    run = Run(cd.as_graph(graph), method="test", options={}, seed=0)
    net, sums = run.net, affinities(run.net, run.halt)
    rows = [range(net.indptr[v], net.indptr[v + 1]) for v in range(net.n)]
    near = [set(net.indices[row.start : row.stop]) for row in rows]
    for v, row in enumerate(rows):
        odds = [
            (net.weights[e] if len(net.weights) else 1)
            * (len(near[v] & near[net.indices[e]]) + 0.1) ** 4
            / len(near[net.indices[e]])
            for e in row
        ]
        assert sums[row.start : row.stop] == pytest.approx(np.cumsum(odds))


def test_a_host_takes_the_donors_good_communities_and_no_others():
    graph = nx.ring_of_cliques(3, 5)
    search, parts, _ = search_on(graph)
    net, donor = parts[0], new_donor(15)

    def scored(genes):
        groups = list(nx.connected_components(nx.Graph(enumerate(genes.tolist()))))
        search.offer([next(i for i, group in enumerate(groups) if v in group) for v in range(15)])
        return sorted(map(sorted, groups))

    given = np.array([1, 0, 0, 0, 0, 6, 5, 8, 7, 7, 11, 10, 13, 12, 12], np.uint32)
    host = np.array([1, 0, 3, 2, 2, 6, 5, 5, 5, 5, 11, 10, 10, 10, 10], np.uint32)
    scored(given)
    donate(*parts, donor, given, 0.5)
    scored(host)
    assert implant(
        *parts, donor, host, 0.5, 0.0, affinities(net, search.run.halt), search.run.rng()
    )
    assert scored(host) == [list(range(start, start + 5)) for start in (0, 5, 10)]


def test_the_rival_finds_planted_communities_and_gains_by_its_implants():
    data = cd.generators.lfr(300, 0.3, mean_degree=20, min_community=20, max_community=60)
    fronts = [cd.pareto(data.graph, "lmoea", iterations=40, implants=p) for p in (0.5, 0)]
    assert fronts[0].to_frame(data.truth).nmi.max() > 0.95
    volume = cd.metrics.front_indicators(fronts).hypervolume
    assert volume[0] > volume[1] + 0.01
