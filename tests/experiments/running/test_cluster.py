from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psutil
import pytest
from studies import RING, calls, study, wait_for
from study_methods import misbehave, scatter

from cdlib_local.experiments import Method

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    settings = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    quiet = dict(
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}, silence_logs=50
    )
    with distributed.LocalCluster(**settings, **quiet) as cluster:
        with distributed.Client(cluster) as client:
            yield client


def comparable(runs):
    return runs.drop(columns=["seconds", "history", "result"])


def test_a_cluster_gives_the_same_rows_and_gets_each_graph_once(client):
    instances = RING | {"club": "karate"}
    methods = ["louvain", scatter, Method(misbehave, how="raise")]
    runs = study(instances, methods, seeds=6, scheduler=client.scheduler.address)
    pd.testing.assert_frame_equal(comparable(runs), comparable(study(instances, methods, seeds=6)))

    arrivals = client.run(
        lambda dask_worker: [
            key for log in dask_worker.transfer_incoming_log for key in log["keys"]
        ]
    )
    assert all(count == 1 for keys in arrivals.values() for count in Counter(keys).values())


def test_a_killed_worker_costs_only_time(client, tmp_path):
    log = tmp_path / "log"
    methods = [Method(scatter, pause=0.05, log=str(log))]
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(study, RING, methods, seeds=40, scheduler=client)
        wait_for(lambda: len(calls(log)) >= 3)
        # The first run was on the Dask worker that holds the graph, or had just fetched it.
        psutil.Process(int(calls(log)[0].split()[1])).parent().kill()
        runs = running.result(120)
    assert runs.modularity.equals(study(seeds=40).modularity)


def test_a_function_of_a_notebook_runs_on_the_cluster(client):
    cell = {"__name__": "__main__"}
    exec("K = 3\ndef mine(graph, seed): return [v % K for v in graph.nodes]", cell)
    assert study(RING, cell["mine"], seeds=2, scheduler=client).n_communities.tolist() == [3, 3]
