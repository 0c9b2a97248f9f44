"""The rules that every registered solver keeps. Run one solver's share with `-k flmig`."""

import _thread
import copy
import functools
import json
import os
import pickle
import random
import subprocess
import sys
import threading
import time

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import graphs, networkx_modularity

import cdlib_local as cd
from cdlib_local.solvers.registry import SOLVERS, solver_spec

# Whichever of these options a solver has.
LITTLE_EFFORT = dict(iterations=3, population=12, starts=4, ants=3, steps=4, trials=2, spins=5)
TRIANGLES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]

pytestmark = pytest.mark.parametrize("method", SOLVERS)


def effort(method):
    return {key: n for key, n in LITTLE_EFFORT.items() if key in solver_spec(method).options}


def solve(graph, method, **arguments):
    run = cd.pareto if solver_spec(method).front else cd.detect
    return run(graph, method, **{"threads": 1} | effort(method) | arguments)


def partitions(result):
    return [result] if isinstance(result, cd.Partition) else list(result)


def same(a, b):
    return np.array_equal(a.labels, b.labels)


def graphs_for(method):
    spec = solver_spec(method)
    return graphs(
        directed=None if spec.directed else False, weighted=None if spec.weighted else False
    )


def noisy(method, unit=1.0):
    """A graph without clear communities, so that the result depends on every random choice."""
    spec = solver_spec(method)
    graph = nx.gnm_random_graph(30, 70, seed=1, directed=spec.directed)
    if spec.weighted:
        for number, (u, v) in enumerate(graph.edges):
            graph[u][v]["weight"] = unit * (1 + number % 3)
    return graph


def check(graph, result, method, resolution=1.0):
    for found in partitions(result):
        labels = found.labels.tolist()
        assert found.nodes == tuple(graph)
        assert list(dict.fromkeys(labels)) == list(range(found.n_communities))
        expected = networkx_modularity(graph, labels, resolution) if graph.size("weight") else 0
        assert found.modularity == pytest.approx(expected, abs=1e-12)
        if solver_spec(method).connected:
            assert cd.metrics.disconnected_communities(graph, found) == 0


def test_reports_the_modularity_of_the_graph_as_given(method):
    resolutions = [1.0, 0.0, 0.4, 3.0] if solver_spec(method).resolution else [1.0]

    @settings(max_examples=5 if method == "spinglass" else 15)
    @given(graphs_for(method), st.sampled_from(resolutions))
    def holds(graph, resolution):
        check(graph, solve(graph, method, resolution=resolution), method, resolution)

    holds()


def test_every_node_comes_back_under_its_own_id_and_the_input_is_untouched(method):
    ids = [("a", 1), "1", 1, 2.5, frozenset({7}), -3]
    graph = nx.relabel_nodes(nx.Graph(TRIANGLES), dict(enumerate(ids)))
    graph.add_node("isolated")
    graph.add_edges_from([("looped", "looped"), ("x", "y")])
    before = copy.deepcopy(graph)
    result = solve(graph, method)
    check(graph, result, method)
    assert nx.utils.graphs_equal(graph, before)
    for found in partitions(result):
        assert nx.community.is_partition(graph, list(map(set, found.communities)))


def test_a_graph_without_edges_gives_singletons(method):
    cases = [nx.empty_graph(n) for n in (0, 1, 4)]
    if solver_spec(method).weighted:
        cases.append(nx.Graph([(0, 1, {"weight": 0.0})]))
    for graph in cases:
        (found,) = partitions(solve(graph, method))
        assert (found.labels.tolist(), found.modularity) == (list(graph), 0)


def test_graphs_full_of_ties_end(method):
    ties = [nx.path_graph(2), nx.Graph([(0, 0)]), nx.cycle_graph(8), nx.complete_graph(5)]
    for graph in [*ties, nx.star_graph(5), nx.complete_bipartite_graph(3, 3)]:
        check(graph, solve(graph, method), method)


def test_finds_two_separate_cliques(method):
    graph = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(4))
    options = {"iterations": 60} if "iterations" in effort(method) else {}
    best = max(found.modularity for found in partitions(solve(graph, method, **options)))
    assert best == pytest.approx(0.5)


def test_the_seed_alone_decides(method):
    graph = cd.as_graph(noisy(method))
    states = random.getstate(), pickle.dumps(np.random.get_state())
    first = solve(graph, method, seed=7)
    assert states == (random.getstate(), pickle.dumps(np.random.get_state()))
    random.random(), np.random.random()
    assert same(first, solve(graph, method, seed=7, threads=3))
    drawn = solve(graph, method, seed=None)
    assert (drawn.method, type(drawn.seed)) == (method, int)
    run = getattr(cd.solvers, method)
    assert same(drawn, run(graph, seed=drawn.seed, **drawn.params))


@functools.cache
def labels_from_another_process(methods):
    script = (
        "import json, sys; from test_solver_contract import *\n"
        "print(json.dumps({m: solve(named(noisy(m)), m).labels.tolist() for m in sys.argv[1:]}))"
    )
    paths = os.pathsep.join([os.path.dirname(__file__), *sys.path])
    environment = os.environ | {"PYTHONHASHSEED": "12345", "PYTHONPATH": paths}
    command = [sys.executable, "-c", script, *methods]
    return json.loads(subprocess.check_output(command, env=environment))


def named(graph):
    return nx.relabel_nodes(graph, "node {}".format)


def test_another_process_gives_the_same_result(method, request):
    # One process serves all the selected solvers.
    siblings = [i for i in request.session.items if i.name.startswith(request.node.originalname)]
    theirs = labels_from_another_process(tuple(i.callspec.params["method"] for i in siblings))
    assert solve(named(noisy(method)), method).labels.tolist() == theirs[method]


def test_the_unit_of_weight_changes_nothing(method):
    if not solver_spec(method).weighted:
        with pytest.raises(ValueError, match="weight=None"):
            solve([(0, 1, 2.0), (1, 2, 1.0)], method)
        return
    plain = solve(noisy(method), method)
    for unit in (1e-150, 0.1, 3e150):
        assert same(plain, solve(noisy(method, unit), method))


def test_refuses_what_it_cannot_honour(method):
    spec = solver_spec(method)
    refusals = [
        (True, TRIANGLES, {"colour": 1}, "colour"),
        (True, TRIANGLES, {"time_limit": -1}, "time_limit"),
        (True, TRIANGLES, {"resolution": float("nan")}, "resolution"),
        (True, [("a", "b", -1.0)], {}, "'a', 'b'"),
        (True, [("a", "b", float("inf"))], {}, "'a', 'b'"),
        (not spec.directed, nx.DiGraph(TRIANGLES), {}, "directed=False"),
        (not spec.resolution, TRIANGLES, {"resolution": 2}, "resolution"),
        (not spec.initial, TRIANGLES, {"initial": [0] * 6}, "initial"),
        (spec.inline, TRIANGLES, {"time_limit": 1}, "time_limit"),
        *((True, TRIANGLES, {name: -1}, name) for name, o in spec.options.items() if o.bounds),
    ]
    for applies, graph, arguments, message in refusals:
        if applies:
            with pytest.raises((TypeError, ValueError), match=message):
                solve(graph, method, **arguments)


def test_explains_itself(method):
    spec, result = solver_spec(method), solve(noisy(method), method, seed=5)
    assert (result.method, result.seed) == (method, 5)
    assert result.params.items() >= effort(method).items()
    assert result.stop_reason in ("converged", "iterations", "patience")
    assert [name for name, entry in spec.options.items() if not entry.doc] == []
    seconds, qualities, _ = np.array(result.history).T
    assert (np.diff(seconds) >= 0).all() and 0 <= seconds[-1] <= result.seconds
    assert spec.front or qualities[-1] == result.modularity
    assert same(result, pickle.loads(pickle.dumps(result)))


def test_never_ends_worse_than_its_start(method):
    if not solver_spec(method).initial:
        pytest.skip("takes no initial partition")
    graph = noisy(method)
    good = cd.detect(graph, "leiden", iterations=10).labels
    for start in (good.copy(), np.zeros(30, int), np.arange(30) % 4):
        before = start.copy()
        result = solve(graph, method, initial=start)
        check(graph, result, method)
        best = max(found.modularity for found in partitions(result))
        assert best >= cd.metrics.modularity(graph, start) - 1e-12
        assert (start == before).all()


@functools.cache
def large():
    return cd.as_graph(nx.gnm_random_graph(3000, 15000, seed=0))


def endless(method):
    """Options for a run that goes on until it is told to stop."""
    spec = solver_spec(method)
    if spec.inline or "iterations" not in spec.options:
        pytest.skip("ends by itself")
    solve(noisy(method), method)  # compile first
    defaults = {key: spec.options[key].default for key in effort(method)}
    return defaults | {key: 10**9 for key in ("iterations", "patience") if key in spec.options}


def test_keeps_its_time_limit(method):
    options, graph = endless(method), large()
    result = solve(graph, method, time_limit=0.1, **options)
    assert result.stop_reason == "time_limit"
    assert result.seconds < 1.5  # the promise is 0.31 s; the rest is for a busy test machine
    found = partitions(result)[0]
    assert found.modularity == pytest.approx(cd.metrics.modularity(graph, found), abs=1e-12)


def test_shows_progress_and_stops_on_an_interrupt(method):
    options, graph, threads = endless(method), large(), set(threading.enumerate())
    sent = []

    def interrupt(seconds, modularity):
        sent.append(time.perf_counter())
        _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        solve(graph, method, progress=interrupt, threads=2, **options)
    for thread in set(threading.enumerate()) - threads:
        thread.join(2)
        assert not thread.is_alive()
    assert time.perf_counter() - sent[0] < 2
