import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from studies import RING, calls, study, wait_for
from study_methods import scatter

import cdlib_local as cd
from cdlib_local.experiments import Method, StoreError, read_runs
from cdlib_local.experiments.running.runs import Outcome
from cdlib_local.experiments.running.store import RunStore

TESTS = Path(__file__).parents[2]


def start_study(store, log, seeds, pause):
    """A study in a script without a `__main__` guard, as users write them."""
    script = store.with_name("script.py")
    script.write_text(
        "from study_methods import scatter\n"
        "from cdlib_local.experiments import Method, run_study\n"
        f"method = Method(scatter, log={str(log)!r}, pause={pause})\n"
        f"run_study({RING}, [method], seeds={seeds}, jobs=2, store={str(store)!r}, progress=False)"
    )
    return subprocess.Popen(
        [sys.executable, script], env=os.environ | {"PYTHONPATH": str(TESTS / "helpers")}
    )


def execute(store, statement):
    with closing(sqlite3.connect(store)) as db, db:
        return db.execute(statement).fetchall()


def test_a_killed_study_resumes_without_loss_or_repeat(tmp_path):
    store, log = tmp_path / "runs", tmp_path / "log"
    process = start_study(store, log, 200, 0.005)
    wait_for(lambda: len(calls(log)) >= 30)
    process.kill()
    process.wait()
    time.sleep(0.5)
    started = len(calls(log))
    copy = shutil.copy(store, tmp_path / "copy")
    [(kept,)] = execute(store, "SELECT count(*) FROM runs")
    if not store.with_name("runs-journal").exists():  # else the kill fell inside a write
        assert len(read_runs(copy)) == kept
    assert started - 2 <= kept < 200  # each worker had at most one run under way
    runs = study(RING, [Method(scatter, log=str(log), pause=0.005)], seeds=200, store=store)
    assert len(calls(log)) - started == 200 - kept
    assert runs.modularity.equals(study(seeds=200).modularity)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_an_interrupt_ends_runs_that_are_under_way(tmp_path):
    process = start_study(tmp_path / "runs", tmp_path / "log", 2, 600)
    wait_for((tmp_path / "runs").exists)
    time.sleep(2)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) != 0


def test_two_processes_share_a_store(tmp_path):
    store, log = tmp_path / "runs", tmp_path / "log"
    other = start_study(store, log, "range(150, -1, -1)", 0.005)
    wait_for(log.exists)
    runs = study(RING, [Method(scatter, log=str(log), pause=0.005)], seeds=100, store=store)
    assert other.wait(120) == 0 and set(runs.status) == {"ok"}
    assert execute(store, "SELECT count(*) FROM runs") == [(151,)]


def test_the_first_result_of_a_run_stands(tmp_path):
    with closing(RunStore(tmp_path / "runs")) as store:
        store.put("key", Outcome("timeout", facts={"timeout": 1}))
        first = store.put("key", Outcome("ok", payload=b"first"))
        assert store.put("key", Outcome("ok", payload=b"second")) == first == store.get("key")


def test_a_full_disk_keeps_the_finished_runs(tmp_path, monkeypatch):
    store, log = tmp_path / "runs", tmp_path / "log"
    methods = [Method(scatter, log=str(log))]
    prepare = RunStore.prepare_to_write
    with monkeypatch.context() as patch:
        limited = lambda self: (prepare(self), self._db.execute("PRAGMA max_page_count = 6"))  # noqa: E731
        patch.setattr(RunStore, "prepare_to_write", limited)
        with pytest.raises(StoreError, match="disk is full"):
            study(RING, methods, seeds=100, store=store)
    assert len(calls(log)) > 2
    study(RING, methods, seeds=100, store=store)
    assert len(calls(log)) == 101  # only the run that found no room is done again


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: execute(path, "PRAGMA user_version = 2"), "has format 2"),
        (lambda path: execute(path, "PRAGMA application_id = 7"), "another program"),
        (lambda path: execute(path, "UPDATE runs SET payload = x'00'"), "checksum"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "damaged"),
        (lambda path: path.write_text("node,community\n" * 50), "damaged"),
    ],
)
def test_an_unusable_store_is_explained_and_left_alone(tmp_path, harm, message):
    store = tmp_path / "runs"
    study(seeds=20, store=store)
    harm(store)
    before = store.read_bytes()
    with pytest.raises(StoreError, match=message):
        study(seeds=21, store=store)
    assert store.read_bytes() == before


def released_store(path):
    with closing(sqlite3.connect(path)) as db:
        db.executescript((TESTS / "fixtures" / "run_store_v1.sql").read_text())
        db.execute("PRAGMA journal_mode = WAL")
    return path


def test_a_store_of_release_0_1_stays_readable_and_takes_new_runs(tmp_path):
    store = released_store(tmp_path / "runs")
    before = store.read_bytes()
    runs = read_runs(store)
    assert store.read_bytes() == before and os.listdir(tmp_path) == ["runs"]
    assert runs.status.tolist() == ["ok", "ok", "timeout", "ok"]
    partition, front = (result.load() for result in runs.result[:2])
    assert partition.communities == [[0, 1, 2], [3, 4, 5]]
    assert partition.modularity == partition.history[-1].modularity == pytest.approx(5 / 14)
    assert front.best("modularity").communities == partition.communities
    named = read_runs(store, ["karate"]).iloc[3]
    assert (named.instance, named.method, named.n_edges) == ("karate", "leiden", 78)
    assert 0.5 < named.nmi < 0.8


def test_runs_of_release_0_1_are_counted_as_passed_over(tmp_path, capsys):
    store = released_store(tmp_path / "runs")
    study("karate", "leiden", seeds=2, store=store)
    assert "passed over 1 stored run that" in capsys.readouterr().err
    assert len(read_runs(store)) == 6 and execute(store, "PRAGMA journal_mode") == [("delete",)]


def test_read_runs_gives_the_rows_of_the_study(tmp_path):
    methods = [
        Method("leiden", label="Ours", grid={"resolution": [1, 2]}),
        Method(scatter, groups=3),
    ]
    runs = study("karate", methods, seeds=2, store=tmp_path / "runs")
    stored = read_runs(tmp_path / "runs")
    pd.testing.assert_frame_equal(stored.drop(columns="result"), runs.drop(columns="result"))
    with pytest.raises(StoreError, match="no run store"):
        read_runs(tmp_path / "missing")
    assert os.listdir(tmp_path) == ["runs"]


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    study(store="~/runs")
    report = cd.experiments.Report("mine", out="~/out", jobs=1)
    report.study(RING, scatter)
    report.finish()
    assert os.listdir() == ["home"] and len(read_runs("~/runs")) == 1


@pytest.mark.skipif(os.name != "posix", reason="sets modes")
@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_a_finished_store_reads_from_a_read_only_folder(journal):
    with tempfile.TemporaryDirectory() as folder:  # pytest's own is closed to other users
        store = Path(folder, "runs")
        first = study(seeds=2, store=store)
        study(seeds=2, store=store), read_runs(store)
        execute(store, f"PRAGMA journal_mode = {journal}")
        store.chmod(0o444), store.parent.chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65534)  # root ignores modes
        try:
            assert study(seeds=2, store=store).seconds.equals(first.seconds)
            assert len(read_runs(store)) == 2
            with pytest.raises(StoreError, match="writable folder"):
                study(seeds=3, store=store)
        finally:
            os.seteuid(user)
