"""IG, ICG, CC-GA and DBAT-M against plain, slow statements that draw the same random numbers."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_steps import TIE, draw, numbered, partial_modularity, without_ties
from strategies import graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.experiments.scaling import shuffled_planted
from cdlib_local.kernels.locus import decode, other_neighbour
from cdlib_local.kernels.network import NODE
from cdlib_local.kernels.rng import below, new_rng, random_bits, uniform
from cdlib_local.kernels.state import new_state
from cdlib_local.solvers._run import Run, network_of
from cdlib_local.solvers.papers.flmig.annealing import ResettingAnnealer
from cdlib_local.solvers.papers.flmig.cc_ga import clustering

seeds = st.integers(0, 99)
shares = st.sampled_from([0, 0.3, 0.5, 1])


def neighbours(graph, v):
    return sorted(set(nx.all_neighbors(graph, v)) - {v})


def place(graph, labels, v, otherwise):
    """Give v the best adjacent label if that beats `otherwise`. Return whether it does."""
    options = [otherwise, *(labels[u] for u in neighbours(graph, v) if u in labels)]
    scores = [partial_modularity(graph, labels | {v: c}) for c in options]
    labels[v] = options[np.argmax(scores)] if max(scores) > scores[0] + TIE else otherwise
    return labels[v] is not otherwise


def insert(graph, labels, nodes):
    for v in nodes:
        place(graph, labels, v, object())
    return labels


def sweep(graph, labels):
    while any([place(graph, labels, v, labels[v]) for v in graph]):
        pass
    return labels


def construct(graph, rng):
    first = int(below(rng, len(graph)))
    return insert(graph, {}, [first, *(v for v in graph if v != first)])


def assert_same_records(found, scores):
    """The run improved in the iterations, and to the values, that the slow scores say."""
    records = {}
    for iteration, score in enumerate(scores):
        if score > max(records.values(), default=-math.inf) + TIE:
            records[iteration] = score
    assert {s.iteration: s.modularity for s in found.history[:-1]} == pytest.approx(records)


@given(graphs(), shares, seeds)
def test_ig_follows_the_pseudocode(graph, beta, seed):
    graph, rng, nodes = without_ties(graph), new_rng(seed), list(graph)
    labels = construct(graph, rng)
    scores = [partial_modularity(graph, labels)]
    for _ in range(4):
        removed = draw(rng, nodes, int(beta * len(graph)))
        labels = insert(graph, {v: c for v, c in labels.items() if v not in removed}, removed)
        scores.append(partial_modularity(graph, labels))
    assert_same_records(cd.detect(graph, "ig", beta=beta, iterations=4, seed=seed), scores)


@pytest.mark.parametrize(("beta", "alpha"), [(0.5, 0.3), (0.8, 1), (0, 0.5), (1, 0.3)])
@pytest.mark.parametrize("directed", [False, True])
def test_icg_follows_the_pseudocode(beta, alpha, directed):
    graph = without_ties(nx.gnm_random_graph(20, 50, seed=1, directed=directed))
    rng, nodes = new_rng(0), list(graph)
    current = sweep(graph, construct(graph, rng))
    scores = [partial_modularity(graph, current)]
    temperature = 0.025 * scores[0]
    for _ in range(6):
        pool = draw(rng, nodes, int(beta * 20))
        labels = {v: c for v, c in current.items() if v not in pool}
        queue, turns = sorted(labels), int(alpha * 20) if labels else 0
        for _ in range(turns):
            pool.append(queue.pop(0))
            del labels[pool[-1]]
            drawn = int(below(rng, len(pool)))
            pool[drawn], pool[-1] = pool[-1], pool[drawn]
            queue.append(pool.pop())
            insert(graph, labels, queue[-1:])
        sweep(graph, insert(graph, labels, draw(rng, pool, len(pool))))
        nodes = pool + np.roll(np.array(queue, int), turns).tolist()
        scores.append(partial_modularity(graph, labels))
        change = scores[-1] - partial_modularity(graph, current)
        accepted = 1 - uniform(rng) <= math.exp((change + TIE) // temperature)
        current = labels if accepted else current
        temperature = 0.9 * temperature if accepted and change < -TIE else 0.025 * scores[0]
    assert_same_records(cd.detect(graph, "icg", beta=beta, alpha=alpha, iterations=6), scores)


def test_icg_bears_a_loss_by_whole_temperatures_and_cools_only_then():
    labels, accepted = np.zeros(1, NODE), {0.2: 0, 1.2: 0}
    for share in accepted:
        for seed in range(2000):
            annealer = ResettingAnnealer(labels, 0.4, new_rng(seed))
            annealer.temperature = 0.005
            taken = annealer.select(labels, 0.4 - share * 0.005)
            assert annealer.temperature == pytest.approx(0.0045 if taken else 0.01)
            accepted[share] += taken / 2000
    assert accepted == pytest.approx({0.2: math.exp(-1), 1.2: math.exp(-2)}, abs=0.03)
    assert annealer.select(labels, 0.5) and annealer.temperature == pytest.approx(0.01)


@pytest.mark.parametrize("method", ["ig", "icg"])
def test_a_large_graph_is_built_up_in_its_own_order(method, monkeypatch):
    graph = shuffled_planted(320_000)
    found = cd.detect(graph, method, beta=0, iterations=1, threads=1)
    monkeypatch.setattr(Run, "localise", lambda run: None)
    assert found.labels.tolist() == cd.detect(graph, method, beta=0, iterations=1).labels.tolist()


def components(genes):
    links = nx.Graph(list(enumerate(genes)))
    return {v: min(group) for group in nx.connected_components(links) for v in group}


@given(
    st.integers(1, 30).flatmap(lambda n: st.lists(st.integers(0, n - 1), min_size=n, max_size=n))
)
def test_genes_decode_to_connected_components(genes):
    labels = np.empty(len(genes), NODE)
    count = decode(np.array(genes, NODE), len(genes), labels)
    assert labels.tolist() == numbered(components(genes))
    assert count == labels.max() + 1


def test_other_neighbour_differs_if_it_can():
    graph = nx.star_graph(3)
    graph.add_node(4)
    net, rng = network_of(cd.as_graph(graph)), new_rng(0)

    def drawn(v, current):
        return {other_neighbour(net, rng, NODE(v), NODE(current)) for _ in range(40)}

    assert [drawn(0, 2), drawn(1, 0), drawn(1, 1), drawn(4, 4)] == [{1, 3}, {0}, {0}, {4}]


@given(graphs())
def test_clustering_agrees_with_networkx(graph):
    net, coefficients = network_of(cd.as_graph(graph)), np.zeros(len(graph))
    clustering(net, new_state(net.n), np.empty(net.indptr[net.n] // 2, NODE), coefficients)
    assert coefficients == pytest.approx(list(nx.clustering(nx.Graph(graph)).values()))


def pick(rng, items):
    """Reservoir sampling."""
    return [item for i, item in enumerate(items, 1) if below(rng, i) == 0][-1]


def slow_founder(graph, coefficients, rng):
    genes = []
    for v in graph:
        choice, seen = v, []
        for u in neighbours(graph, v):
            seen.append(coefficients[u])
            if seen[-1] == max(seen):
                ties = seen.count(seen[-1])
                choice = u if ties == 1 or below(rng, ties) == 0 else choice
        genes.append(choice)
    return genes


def slow_mutant(graph, genes, rng, nodes, count):
    genes = genes.copy()
    for v in draw(rng, nodes, count):
        old, around = genes[v], neighbours(graph, v)
        while len(around) > 1 and genes[v] == old:
            genes[v] = around[below(rng, len(around))]
        if genes[v] != old and genes[old] == v:
            around = neighbours(graph, old)
            anyone = around[below(rng, len(around))]
            genes[old] = next((u for u in around if genes[u] == old), anyone)
    return genes


def slow_extension(graph, genes, rng, count):
    genes, labels = genes.copy(), components(genes)
    groups = sorted(sorted(group) for group in nx.utils.groups(labels).values() if len(group) > 1)
    for _ in range(count):
        group = groups[below(rng, len(groups))]
        v = group[below(rng, len(group))]
        if outside := [u for u in neighbours(graph, v) if u not in group]:
            genes[v] = pick(rng, outside)
    return genes


@pytest.mark.parametrize("admit", ["distinct", "record"])
@pytest.mark.parametrize("seed", range(2))
def test_cc_ga_follows_the_pseudocode_with_a_pool_that_is_never_trimmed(admit, seed):
    graph = without_ties(nx.gnm_random_graph(40, 70, seed=seed))
    rng, nodes, pool = new_rng(seed), list(graph), {}

    def fitness(genes):
        return round(partial_modularity(graph, components(genes)), 11)

    for stream in range(12):
        genes = slow_founder(graph, nx.clustering(graph), new_rng(seed, stream))
        pool.setdefault(fitness(genes), genes)
    elites, scores = len(pool), [max(pool)]
    for _ in range(8):
        parents, children = [pool[q] for q in sorted(pool, reverse=True)], []
        for i in list(range(0, elites - 1, 2)) * 2:
            coins = int(random_bits(rng))
            children.append([parents[i + 1 - (coins >> v & 1)][v] for v in graph])
        for genes in parents[:10]:
            children += (
                slow_mutant(graph, genes, rng, nodes, 6),
                slow_extension(graph, genes, rng, 2),
            )
        for genes in children:
            if admit == "distinct" or fitness(genes) > max(pool):
                pool.setdefault(fitness(genes), genes)
        scores.append(max(pool))
    options = {"population": 12, "extension": 0.05, "admit": admit, "iterations": 8}
    assert_same_records(cd.detect(graph, "cc_ga", seed=seed, **options), scores)
    assert len(set(scores)) > 2


def slow_pass(graph, labels, nodes, foreign=False, tested=False):
    labels = labels.copy()
    for v in nodes:
        links = Counter()
        for u in neighbours(graph, v):
            if not (foreign and labels[u] == labels[v]):
                links[labels[u]] += graph[v][u]["weight"]
        moved = labels | {v: max(links, key=links.get, default=labels[v])}
        if not tested or partial_modularity(graph, moved) > partial_modularity(graph, labels) + TIE:
            labels = moved
    return labels


@pytest.mark.parametrize("foreign_moves", ["improving", "all"])
@pytest.mark.parametrize("seed", range(3))
def test_dbat_m_follows_the_pseudocode_without_its_shortcuts(foreign_moves, seed):
    graph = without_ties(nx.gnm_random_graph(30, 55, seed=seed))
    rng, nodes, size = new_rng(seed), list(graph), 8
    frequencies, velocities = [uniform(rng) for _ in range(size)], [set() for _ in range(size)]
    bats, loudness, pulse_rate = [], 0.6, 0.5
    for _ in range(size):
        labels = {v: int(below(rng, 101)) for v in graph}
        for v in draw(rng, nodes, 12):
            labels |= dict.fromkeys(neighbours(graph, v), labels[v])
        bats.append(dict(enumerate(numbered(labels))))

    def q(labels):
        return round(partial_modularity(graph, labels), 11)

    record = None

    def offer(candidates):
        nonlocal record
        record = max([record, *candidates] if record else candidates, key=q)
        inside = nx.Graph([(u, v) for u, v in graph.edges if record[u] == record[v]])
        inside.add_nodes_from(graph)
        return q({v: min(piece) for piece in nx.connected_components(inside) for v in piece})

    scores = [max(offer([bat]) for bat in bats)]
    for t in range(1, 7):
        best, worst = (f(range(size), key=lambda i: q(bats[i])) for f in (max, min))
        in_best, in_worst, seen = set(bats[best].values()), set(bats[worst].values()), []
        for i in range(size):
            for v, c in bats[i].items():
                if frequencies[i] * ((c not in in_best) + (c not in in_worst)) >= 1:
                    velocities[i].add(v)
            bats[i] = slow_pass(graph, bats[i], sorted(velocities[i]))
            seen.append(bats[i])
            if uniform(rng) > pulse_rate:
                trial = slow_pass(graph, bats[best], graph, True, foreign_moves == "improving")
                bats[best] = max(bats[best], trial, key=q)
            if uniform(rng) < loudness:
                trial = slow_pass(graph, bats[below(rng, size)], graph)
                if q(trial) > q(bats[i]):
                    bats[i], loudness = trial, 0.9 * loudness
                    pulse_rate = 0.5 * (1 - math.exp(-0.9 * t))
            seen += bats[i], bats[best]
        scores.append(offer(seen))
    options = {"population": size, "foreign_moves": foreign_moves, "iterations": 6}
    assert_same_records(cd.detect(graph, "dbat_m", seed=seed, **options), scores)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("cc_ga", {"population": 1}),
        ("cc_ga", {"elite": 0, "crossover": 0, "mutation": 0, "extension": 0}),
        ("cc_ga", {"elite": 1, "crossover": 1, "mutation": 1, "extension": 1}),
        ("dbat_m", {"population": 1, "loudness": 1, "pulse_rate": 0}),
        ("dbat_m", {"loudness": 0, "pulse_rate": 1}),
    ],
)
@settings(max_examples=10)
@given(graph=graphs())
def test_extreme_options_keep_the_score_true(method, options, graph):
    found = cd.detect(graph, method, iterations=2, **options)
    assert found.history[-2].modularity == pytest.approx(networkx_modularity(graph, found.labels))


@pytest.mark.parametrize(
    ("method", "published"), [("ig", 0.56), ("icg", 0.56), ("cc_ga", 0.56), ("dbat_m", 0.5544)]
)
def test_defaults_come_near_the_published_result_on_lesmis(method, published):
    graph = cd.datasets.load("lesmis").graph
    best = max(cd.detect(graph, method, seed=seed).modularity for seed in range(10))
    assert best >= published - 0.01
