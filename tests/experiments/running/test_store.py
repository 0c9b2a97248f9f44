import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
from study_methods import scatter
from test_study import RING, calls, study

import cdlib_local as cd
from cdlib_local.experiments import Method, StoreError
from cdlib_local.experiments.running.runs import Outcome, StoredResult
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


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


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
    [(kept,)] = execute(store, "SELECT count(*) FROM runs")
    assert started - 2 <= kept < 200  # each worker had at most one run under way
    runs = study(RING, [Method(scatter, log=str(log), pause=0.005)], seeds=200, store=store)
    assert len(calls(log)) - started == 200 - kept
    assert runs.modularity.equals(study(seeds=200).modularity)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_an_interrupt_ends_runs_that_are_under_way(tmp_path):
    process = start_study(tmp_path / "runs", tmp_path / "log", 2, 600)
    wait_for((tmp_path / "runs-wal").exists)
    time.sleep(0.5)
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
    prepare = RunStore._prepare
    with monkeypatch.context() as patch:
        limited = lambda self: (prepare(self), self._db.execute("PRAGMA max_page_count = 6"))  # noqa: E731
        patch.setattr(RunStore, "_prepare", limited)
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


def test_a_store_of_format_1_stays_readable(tmp_path):
    with closing(sqlite3.connect(tmp_path / "runs")) as db:
        db.executescript((TESTS / "fixtures" / "run_store_v1.sql").read_text())
    graph = cd.as_graph([tuple(edge) for edge in "ab bc ac cd de ef df".split()])
    with closing(RunStore(tmp_path / "runs")) as store:
        partition, front = (
            StoredResult(store.get(k), graph).load() for k in ("partition", "front")
        )
        assert store.get("timeout").facts == {"timeout": 2.0}
    assert partition.communities == [list("abc"), list("def")]
    assert partition.modularity == partition.history[-1].modularity == pytest.approx(5 / 14)
    assert front.best("modularity").communities == partition.communities
