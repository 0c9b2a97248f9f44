"""How the cost of an iteration of FLMIG and its rivals grows with the network.

LFR networks of mean degree 15 and mixing 0.3; default options; one thread; processor time. An
iteration's cost is the mean of iterations 2 to 9, found as the difference between two runs. A
round measures the three sizes in turn, since a machine's speed drifts, and repeats the smaller
ones to the same total of nodes. The table has the median of the rounds.

Name solvers as arguments to measure only those, and keep the table's other rows.
"""

import sys
import time
from pathlib import Path

import pandas as pd

import cdlib_local as cd

METHODS = ("ig", "icg", "cc_ga", "dbat_m", "flmig")
SIZES = (1_000, 10_000, 100_000)
ROUNDS = 5
ITERATIONS = 8
TARGET = 15
OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "rival_scaling.csv"


def seconds(graph, method, iterations):
    started = time.process_time()
    cd.detect(graph, method, iterations=iterations, threads=1)
    return time.process_time() - started


def milliseconds_per_iteration(graph, method):
    repeats = max(SIZES) // graph.n_nodes
    extra = sum(
        seconds(graph, method, 1 + ITERATIONS) - seconds(graph, method, 1) for _ in range(repeats)
    )
    return 1000 * extra / (repeats * ITERATIONS)


def main(names):
    for method in names:
        seconds(cd.datasets.load("karate").graph, method, 2)  # compiles
    graphs = [cd.generators.lfr(n, 0.3).graph for n in SIZES]
    for graph in graphs:
        seconds(graph, "ig", 1)  # builds the arrays that all runs on a graph share
    methods = pd.Index(names * ROUNDS, name="method")
    rows = [[milliseconds_per_iteration(graph, method) for graph in graphs] for method in methods]
    costs = pd.DataFrame(rows, methods, SIZES)
    growth = (costs / costs.shift(axis=1)).iloc[:, 1:]
    rounds = pd.concat([costs.add_prefix("ms_at_"), growth.add_prefix("growth_to_")], axis=1)
    table = rounds.groupby("method", sort=False).median().assign(target=TARGET)
    if OUT.exists():
        table = table.combine_first(pd.read_csv(OUT, index_col=0)).reindex(METHODS)
    print(table.round(2).to_string())
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.round(3).to_csv(OUT)


if __name__ == "__main__":
    main(tuple(sys.argv[1:]) or METHODS)
