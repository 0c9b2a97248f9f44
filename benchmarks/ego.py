"""What MSIG and GRASP cost on Twitter ego networks, counted in runs of igraph's Louvain.

One thread; processor time, summed over a fixed sample that is spread over the sizes. Ours is the
whole call of `detect`. igraph's is the bare `community_multilevel` on a graph built beforehand.
"""

import time
from functools import partial
from pathlib import Path

import igraph
import pandas as pd

import cdlib_local as cd
from cdlib_local.experiments.egos import load_egos, spread_sample

SAMPLE = 100
LOUVAIN_RUNS = 20
# The defaults: MSIG makes 100 starts of 10 rebuilds, and GRASP 100 constructions.
TARGETS = {"msig": 40, "grasp": 60}
OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "ego.csv"


def seconds(call, repeats=1):
    started = time.process_time()
    for _ in range(repeats):
        call()
    return (time.process_time() - started) / repeats


def main():
    graphs = [
        ego.graph for ego in load_egos(spread_sample(cd.datasets.egos("ego-twitter"), SAMPLE))
    ]
    for method in TARGETS:
        cd.detect(cd.datasets.load("karate").graph, method, threads=1)  # compiles
    igraph.set_random_number_generator(None)  # its own generator in C, the fastest setting
    rows = []
    for graph in graphs:
        edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
        peer = igraph.Graph(graph.n_nodes, edges)
        ours = {name: seconds(partial(cd.detect, graph, name, threads=1)) for name in TARGETS}
        rows.append(ours | {"igraph_louvain": seconds(peer.community_multilevel, LOUVAIN_RUNS)})
    mean = pd.DataFrame(rows).mean()
    table = pd.DataFrame(
        {
            "ms_per_network": 1000 * mean,
            "louvain_runs": mean / mean["igraph_louvain"],
            "target": pd.Series(TARGETS),
        },
        index=mean.index.rename("method"),
    )
    print(table.round(2).to_string(na_rep=""))
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.round(3).to_csv(OUT)


if __name__ == "__main__":
    main()
