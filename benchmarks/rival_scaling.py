"""How the cost of an iteration of FLMIG and its rivals grows with the network.

LFR networks of mean degree 15 and mixing 0.3; default options; one thread; processor time. An
iteration's cost is the mean of iterations 2 to 5, found as the difference between two runs.
"""

import time
from pathlib import Path

import pandas as pd

import cdlib_local as cd

METHODS = ("ig", "icg", "cc_ga", "dbat_m", "flmig")
REPEATS_BY_SIZE = {1_000: 7, 10_000: 3, 100_000: 1}
ITERATIONS = 4
TARGET = 15
OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "rival_scaling.csv"


def seconds(graph, method, iterations):
    started = time.process_time()
    cd.detect(graph, method, iterations=iterations, threads=1)
    return time.process_time() - started


def milliseconds_per_iteration(graph, method, repeats):
    short, long = (
        min(seconds(graph, method, count) for _ in range(repeats)) for count in (1, 1 + ITERATIONS)
    )
    return 1000 * (long - short) / ITERATIONS


def main():
    for method in METHODS:
        seconds(cd.datasets.load("karate").graph, method, 2)  # compiles
    costs = {}
    for n, repeats in REPEATS_BY_SIZE.items():
        graph = cd.generators.lfr(n, 0.3).graph
        seconds(graph, "ig", 1)  # builds the arrays that all runs on a graph share
        costs[n] = {name: milliseconds_per_iteration(graph, name, repeats) for name in METHODS}
    costs = pd.DataFrame(costs).rename_axis("method")
    growth = (costs / costs.shift(axis=1)).iloc[:, 1:]
    table = costs.add_prefix("ms_at_").join(growth.add_prefix("growth_to_")).assign(target=TARGET)
    print(table.round(2).to_string())
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.round(3).to_csv(OUT)


if __name__ == "__main__":
    main()
