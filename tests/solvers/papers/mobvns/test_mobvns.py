"""MOBVNS and its LMOEA-style rival."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_fronts import non_dominated, objectives
from strategies import all_labelings, graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.kernels.locus import decode
from cdlib_local.solvers._run import Run
from cdlib_local.solvers.papers.mobvns.front_search import FrontSearch
from cdlib_local.solvers.papers.mobvns.lmoea_bank import deposit, implant, new_bank
from cdlib_local.solvers.papers.mobvns.mobvns_steps import construct, descend, shake
from cdlib_local.solvers.papers.mobvns.mobvns_sweep import _merge_neighbours

KARATE = nx.Graph(nx.karate_club_graph().edges)
VARIANTS = [
    ("mobvns", {"starts": 5, "iterations": 40}),
    ("mobvns", {"starts": 5, "alpha": "random", "all_pairs": True, "local_search": "csp"}),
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
        lambda: construct(*parts, archive, rng, work, 0.5, flag),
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


def test_only_strong_communities_are_kept_and_an_implant_is_whole():
    graph = nx.ring_of_cliques(4, 5)
    search, parts, _ = search_on(graph, [0] * 5 + [1] * 2 + [2] * 13)
    rng, labels = search.run.rng(), np.empty(20, np.uint32)
    bank = new_bank(20, rng)
    deposit(*parts, bank)
    deposit(*parts, bank)
    assert bank.held[0] == 1 and bank.members[0, : bank.sizes[0]].tolist() == [0, 1, 2, 3, 4]
    genes = np.array([min(graph[v]) for v in range(20)], np.uint32)
    implant(parts[0], bank, rng, genes)
    decode(genes, 20, labels)
    assert np.flatnonzero(labels == labels[0]).tolist() == [0, 1, 2, 3, 4]
    assert all(graph.has_edge(v, gene) for v, gene in enumerate(genes))
