"""Hypervolume of MOBVNS, its rival and its sweep start under one time limit; and peak memory.

Takes about a minute. `python benchmarks/fronts.py 60` raises the limit from 3 to 60 seconds.
"""

import resource
import sys
from pathlib import Path

import pandas as pd

import cdlib_local as cd

OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "fronts.csv"
RUNS = {
    "mobvns": {},
    "lmoea": {"method": "lmoea", "iterations": None},
    "sweep": {"init": "sweep"},
}


def main(limit: float = 3.0) -> None:
    graphs = {}
    for name in ("football", "jazz", "netscience", "facebook-pages"):
        try:
            graphs[name] = cd.datasets.load(name).graph
        except cd.datasets.DataUnavailable as error:
            print(f"{name} is left out: {error}")
    shape = {"mean_degree": 20, "min_community": 20, "max_community": 100}
    graphs["lfr-5000"] = cd.generators.lfr(5000, 0.3, **shape).graph
    rows = []
    for name, graph in graphs.items():
        fronts = {run: cd.pareto(graph, time_limit=limit, **RUNS[run]) for run in RUNS}
        volumes = cd.metrics.front_indicators(fronts).hypervolume
        rows += [(name, run, limit, front.seconds, volumes[run]) for run, front in fronts.items()]
    table = pd.DataFrame(rows, columns=["graph", "run", "time_limit", "seconds", "hypervolume"])
    print(table.round(4).to_string(index=False))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak memory: {peak / (1e9 if sys.platform == 'darwin' else 1e6):.2f} GB")
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.round(4).to_csv(OUT, index=False)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:2]))
