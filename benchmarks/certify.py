"""The time that `certify` takes to prove an optimum, beside igraph's exact solver.

Run as `python benchmarks/certify.py`. It writes figures/benchmarks/certify.csv.
"""

import multiprocessing
import time
from pathlib import Path

import pandas as pd

import cdlib_local as cd
from cdlib_local.graph.convert import to_igraph

PROVED = ["karate", "lesmis", "dolphins", "polbooks", "football"]
RACED = ["karate", "lesmis", "dolphins"]
LIMIT = 60.0
OUT = Path(__file__).resolve().parent.parent / "figures" / "benchmarks" / "certify.csv"


def igraph_exact(graph: cd.Graph) -> tuple[float, float]:
    network = to_igraph(graph)
    started = time.perf_counter()
    found = network.community_optimal_modularity()
    return time.perf_counter() - started, cd.metrics.modularity(graph, found.membership)


def race(graph: cd.Graph) -> dict[str, object]:
    """igraph takes no time limit, so it runs in a process that can be ended."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(igraph_exact, (cd.as_graph([(0, 1)]),))  # imports are not part of the race
        try:
            seconds, modularity = pool.apply_async(igraph_exact, (graph,)).get(LIMIT)
        except multiprocessing.TimeoutError:
            return {"igraph_seconds": LIMIT, "igraph_finished": False}
    return {"igraph_seconds": seconds, "igraph_finished": True, "igraph_modularity": modularity}


def main() -> None:
    cd.certify(cd.datasets.load("florentine").graph)
    rows = []
    for name in PROVED:
        try:
            graph = cd.datasets.load(name).graph
        except cd.datasets.DataUnavailable as error:
            print(f"{name}: not run. {error}")
            continue
        proof = cd.certify(graph, time_limit=LIMIT)
        row = {"upper_bound": proof.upper_bound, "optimal": proof.optimal, "seconds": proof.seconds}
        rows.append({"network": name} | row | (race(graph) if name in RACED else {}))
    table = pd.DataFrame(rows)
    table["speedup"] = table.igraph_seconds / table.seconds  # a lower limit if igraph was ended
    print(table.round(6).to_string(index=False))
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.round(6).to_csv(OUT, index=False)


if __name__ == "__main__":
    main()
