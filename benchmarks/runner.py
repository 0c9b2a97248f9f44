"""The runner's overhead per run, and what a second worker gains.

Run as `python benchmarks/runner.py`. It writes figures/benchmarks/runner.csv.
"""

import tempfile
import time
from pathlib import Path

import pandas as pd

import cdlib_local as cd
from cdlib_local.experiments import Method, run_study

TINY_RUNS = 10_000
LONG_RUNS = 8
OUT = Path(__file__).resolve().parent.parent / "figures" / "benchmarks" / "runner.csv"


def timed(graph: cd.Graph, method: Method, seeds: int, jobs: int) -> tuple[float, pd.DataFrame]:
    """Wall time of a study on a new store, with the workers already started."""
    arguments = {"jobs": jobs, "progress": False}
    run_study({"graph": graph}, [method], seeds=jobs, **arguments)
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "runs.sqlite")
        started = time.perf_counter()
        runs = run_study({"graph": graph}, [method], seeds=seeds, store=store, **arguments)
        seconds = time.perf_counter() - started
    if set(runs.status) != {"ok"}:
        raise RuntimeError(runs.error.dropna().iloc[0])
    return seconds, runs


def overhead_ms(jobs: int) -> float:
    """Worker time that is not spent inside the solver, per run."""
    graph = cd.datasets.load("florentine").graph
    seconds, runs = timed(graph, Method("louvain"), TINY_RUNS, jobs)
    return 1000 * (jobs * seconds - runs.seconds.sum()) / TINY_RUNS


def speedup() -> tuple[float, float]:
    """Two workers against one, on a fixed amount of work that takes about a second a run."""
    graph = cd.generators.lfr(5000, 0.4, seed=0).graph
    trial = cd.detect(graph, "flmig", iterations=None, patience=None, time_limit=1, threads=1)
    method = Method("flmig", iterations=trial.history[-1].iteration, patience=None)
    (one, runs), (two, _) = (timed(graph, method, LONG_RUNS, jobs) for jobs in (1, 2))
    return one / two, runs.seconds.mean()


def main() -> None:
    ratio, run_seconds = speedup()
    rows = [
        ("overhead per run in ms, 1 job", overhead_ms(1), "under 5"),
        ("overhead per run in ms, 2 jobs", overhead_ms(2), "under 5"),
        ("speed of 2 workers over 1", ratio, "at least 1.7"),
        ("seconds of each such run", run_seconds, "about 1"),
    ]
    table = pd.DataFrame(rows, columns=["measure", "value", "target"]).round(3)
    print(table.to_string(index=False))
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(OUT, index=False)


if __name__ == "__main__":
    main()
