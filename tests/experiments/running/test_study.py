import networkx as nx
import numpy as np
import pandas as pd
import pytest
from studies import RING, calls, study
from study_methods import misbehave, scatter

import cdlib_local as cd
from cdlib_local.experiments import Method, peers, restarts


def test_rows_match_direct_calls_and_networkx():
    network = nx.Graph(nx.les_miserables_graph().edges)
    method = Method("leiden", label="Ours", grid={"resolution": [1.0, 2.0]}, iterations=1)
    runs = study({"book": network, "club": "karate"}, [method], seeds=[5, 3], metrics=["coverage"])
    assert list(zip(runs.instance, runs.resolution, runs.seed, strict=True)) == [
        (name, resolution, seed)
        for name in ("book", "club")
        for resolution in (1, 2)
        for seed in (5, 3)
    ]
    assert set(runs.method) == {"Ours"} and set(runs.option_iterations) == {1}
    assert runs.nmi.notna().tolist() == [False] * 4 + [True] * 4
    for row in runs[:4].itertuples():
        direct = cd.detect(
            network, "leiden", seed=row.seed, resolution=row.resolution, iterations=1
        )
        found = row.result.load()
        assert (found.communities, found.params) == (direct.communities, direct.params)
        quality = nx.community.modularity(network, found.communities, resolution=row.resolution)
        assert row.modularity == pytest.approx(quality)
        coverage, _ = nx.community.partition_quality(network, found.communities)
        assert row.coverage == pytest.approx(coverage)
        assert row.history[-1].modularity == row.modularity
        assert row.result.provenance["versions"]["numpy"] == np.__version__


def test_one_process_several_and_a_store_give_the_same_rows(tmp_path):
    def rows(**arguments):
        runs = study(RING | {"club": "karate"}, ["louvain", scatter], seeds=3, **arguments)
        labels = [result.load().labels.tolist() for result in runs.result]
        return runs.drop(columns=["seconds", "history", "result"]).assign(labels=labels)

    expected = rows()
    pd.testing.assert_frame_equal(rows(jobs=2, store=tmp_path / "runs"), expected)
    pd.testing.assert_frame_equal(rows(store=tmp_path / "runs"), expected)


def test_a_front_comes_back_whole_from_the_store(tmp_path):
    method = Method("lmoea", time_limit=0.05)
    first, again = (study(RING, [method], store=tmp_path / "runs").iloc[0] for _ in range(2))
    front = again.result.load()
    assert front.nodes[:2] == ("n0", "n1") and again.seconds == first.seconds
    assert again.modularity == front.modularity.max()
    for point, (_, ratio_cut) in zip(front, front.objectives, strict=True):
        assert cd.metrics.ratio_cut(RING["ring"], point) == pytest.approx(ratio_cut)


def test_the_key_covers_graph_options_and_seed_but_no_label(tmp_path):
    log = tmp_path / "log"

    def new_runs(instances=RING, seeds=2, **options):
        before = len(calls(log))
        method = Method(scatter, log=str(log), **options)
        study(instances, [method], seeds=seeds, store=tmp_path / "runs")
        return len(calls(log)) - before

    assert new_runs() == 2
    assert new_runs({"renamed": nx.cycle_graph(12)}, label="other") == 0
    assert new_runs(seeds=3) == 1
    assert new_runs({"ring": nx.path_graph(12)}) == 2
    assert new_runs(weights=np.ones(2000)) == 2
    assert new_runs(weights=lambda dataset: np.ones(2000)) == 0
    assert new_runs(weights=np.where(np.arange(2000) == 1000, 2.0, 1.0)) == 2


def test_failures_are_rows_and_only_timeouts_are_not_repeated(tmp_path):
    log = tmp_path / "log"
    hows = ["raise", "crash", "hang", "import", "nothing", "print", "compile"]
    arguments = {"timeout": 1, "jobs": 2, "store": tmp_path / "runs"}
    methods = [Method(misbehave, grid={"how": hows}, log=str(log))]
    runs = study(RING, methods, **arguments)
    assert runs.status.tolist() == ["error", "error", "timeout", "not run", "error", "ok", "ok"]
    words = ["no luck", "exit code 3", "after 1 s", "a_peer_that_nobody_has", "NoneType"]
    assert all(word in error for word, error in zip(words, runs.error, strict=False))
    assert runs.modularity[:5].isna().all()

    assert study(RING, methods, **arguments).status.equals(runs.status)
    assert len(calls(log)) == 7 + 4
    longer = [Method(misbehave, how="hang", log=str(log))]
    assert "1.1 s" in study(RING, longer, **arguments | {"timeout": 1.1}).error.item()


def test_workers_serve_the_next_study(tmp_path):
    from cdlib_local._processes import stop_children

    stop_children()
    for _ in range(3):
        study(methods=[Method(scatter, log=str(tmp_path / "log"))], seeds=4, jobs=2)
    assert len({line.split()[1] for line in calls(tmp_path / "log")}) == 2


def test_missing_data_and_left_out_instances_are_visible(tmp_path, monkeypatch):
    monkeypatch.setenv("CDLIB_LOCAL_DATA", str(tmp_path))
    method = Method(
        scatter, where=lambda d: d.name != "davis", groups=lambda d: len(d.name), seeds=1
    )
    runs = study(["dolphins", "davis", "karate"], [method], seeds=5)
    assert runs.status.tolist() == ["not run", "not run", "ok"]
    assert "dolphins" in runs.error[0] and runs.groups[2] == 6


def test_restarts_use_their_time_and_never_lose_to_one_run():
    graph = nx.gnm_random_graph(80, 300, seed=1)
    method = Method(restarts, solver="louvain", time_limit=0.2)
    single, repeated = study({"g": graph}, ["louvain", method]).itertuples()
    assert repeated.modularity >= single.modularity and repeated.seconds >= 0.2
    communities = repeated.result.load().communities
    assert repeated.modularity == pytest.approx(nx.community.modularity(graph, communities))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Method("lieden"), "Did you mean 'leiden'"),
        (lambda: Method("leiden", grid={"beta": [1]}), "no option 'beta'"),
        (lambda: Method("leiden", grid={"resolution": 1}), "list of values"),
        (lambda: study(methods=[lambda graph: 1, lambda graph: 2]), "Two functions"),
        (lambda: Method(scatter, colour=1), "colour"),
        (lambda: Method("leiden", seed=1), "seeds="),
        (lambda: study(methods=[Method(scatter, groups={1})]), "groups is a set"),
        (lambda: study(["karate", "karate"]), "2 instances are named"),
        (lambda: study([nx.path_graph(3)]), "Give graphs a label"),
        (lambda: study(seeds=0), "seeds must be"),
        (lambda: study(seeds=[1, 1]), "seeds must be"),
        (lambda: study(jobs=0), "jobs must be"),
        (lambda: study(timeout=float("nan")), "timeout must be"),
        (lambda: study(metrics=["covrage"]), "Unknown metric"),
        (lambda: study(metrics={"seed": "coverage"}), "column 'seed'"),
    ],
)
def test_mistakes_fail_before_any_run(attempt, message):
    with pytest.raises((ValueError, TypeError), match=message):
        attempt()


def test_a_function_named_like_a_solver_is_told_from_it():
    runs = study(methods=[Method(peers.igraph_leiden, label="bare"), "igraph_leiden"])
    assert runs.solver.tolist() == ["cdlib_local.experiments.peers:igraph_leiden", "igraph_leiden"]
