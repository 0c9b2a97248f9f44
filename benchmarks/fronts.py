"""Hypervolume of MOBVNS against its rival and its sweep start; time and memory on a large graph.

Takes about three minutes on two cores. `python benchmarks/fronts.py 10` shortens the long runs
from 60 to 10 seconds, and the others in proportion.
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pandas as pd

import cdlib_local as cd

OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "fronts.csv"
# A label, its share of the long time limit, and its options.
RUNS = {
    "mobvns_long": (1, {}),
    "mobvns": (0.1, {}),
    "lmoea": (0.1, {"method": "lmoea", "iterations": None}),
    "sweep": (0.1, {"init": "sweep"}),
}
LARGE = "facebook-pages"


def run(graph, seconds, options):
    """The front's objectives, the time taken, and the process's peak memory in GB."""
    cd.pareto([(0, 1), (1, 2), (2, 3)], **options | {"iterations": 1})  # compiles
    front = cd.pareto(graph, time_limit=seconds, **options)
    unit = 1e9 if sys.platform == "darwin" else 1e6
    return (
        front.objectives,
        front.seconds,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit,
    )


def main(long=60.0):
    graphs = {}
    for name in ("football", "jazz", "netscience", LARGE):
        try:
            graphs[name] = cd.datasets.load(name).graph
        except cd.datasets.DataUnavailable as error:
            print(f"{name} is left out: {error}")
    shape = {"mean_degree": 20, "min_community": 20, "max_community": 100}
    graphs["lfr-5000"] = cd.generators.lfr(5000, 0.3, **shape).graph
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        jobs = {
            (name, label): pool.submit(run, graph, share * long, options)
            for label, (share, options) in RUNS.items()
            for name, graph in graphs.items()
            if name != LARGE or share < 1
        }
        # MOBVNS can end by its own rule before the limit, and then that is the equal time.
        for name, graph in graphs.items():
            _, taken, _ = jobs[name, "mobvns"].result()
            jobs[name, "lmoea_as_long"] = pool.submit(run, graph, taken, RUNS["lmoea"][1])
    rows = []
    for name in graphs:
        done = {label: job.result() for (of, label), job in jobs.items() if of == name}
        limits = {label: share * long for label, (share, _) in RUNS.items()}
        limits["lmoea_as_long"] = done["mobvns"][1]
        volumes = cd.metrics.front_indicators({label: r[0] for label, r in done.items()})
        rows += [
            (name, label, limits[label], seconds, peak, volumes.hypervolume[label])
            for label, (_, seconds, peak) in done.items()
        ]
    columns = ["graph", "run", "time_limit", "seconds", "peak_gb", "hypervolume"]
    table = pd.DataFrame(rows, columns=columns).set_index(["graph", "run"])
    print(table.round(4).to_string())

    volume = table.hypervolume.unstack().drop(LARGE, errors="ignore")
    print("mobvns beats lmoea at one limit:", (volume.mobvns > volume.lmoea).to_dict())
    print("and for the time it takes:", (volume.mobvns > volume.lmoea_as_long).to_dict())
    print("sweep matches the long run:", (volume.sweep >= volume.mobvns_long).to_dict())
    if LARGE in graphs:
        large = table.loc[LARGE]
        kept = (large.seconds <= 1.1 * large.time_limit + 0.2) & (large.peak_gb < 2)
        print(f"{LARGE} within the time limit and 2 GB:", kept.to_dict())
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.round(4).to_csv(OUT)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:2]))
