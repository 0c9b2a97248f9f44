"""Whether `auto` finds known communities, finds none in noise, and how long it takes.

`python benchmarks/recovery.py` runs all three parts on one thread; `accuracy`, `noise` or `speed`
as an argument runs one. `speed 1000 10000 100000` sets the three sizes, in edges. A peer that is
not installed leaves its column empty. graph-tool is looked for in the system's Python.
"""

import importlib.util
import io
import os
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import cdlib_local as cd
from cdlib_local.experiments import known, scaling

OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks"
FIRST_SEED = 2000  # auto was tuned on graphs of lower seeds; 61_recovery starts at 3000
PEERS = ["leiden", "infomap", "graph_tool"]
INFOMAP_TRIALS = 10
NOISE_NODES = [100] * 7 + [300] * 6 + [1_000] * 6 + [3_000] * 3 + [10_000] * 2 + [100_000]
NOISE_DEGREES = [4, 6, 10, 20]
WEIGHTS = {
    "uniform": lambda rng, n: 1 - rng.random(n),
    "log-normal": lambda rng, n: rng.lognormal(size=n),
    "counts": lambda rng, n: 1.0 + rng.poisson(2, n),
}
SYSTEM_PYTHON = shutil.which("python3", path=os.defpath)
PLANTED_PARTITION = """
import sys
import warnings

warnings.filterwarnings("ignore", "Error importing cairo")  # needed only for drawing

import graph_tool as gt
import numpy as np
from graph_tool.inference import PPBlockState, minimize_blockmodel_dl

gt.openmp_set_num_threads(1)
gt.seed_rng(1)
np.random.seed(1)
graph = gt.Graph(directed=False)
graph.add_vertex(int(sys.argv[1]))
graph.add_edge_list(np.loadtxt(sys.stdin, dtype=int))
print(*minimize_blockmodel_dl(graph, state=PPBlockState).get_blocks().a)
"""


def edges_of(graph):
    return np.column_stack([graph.sources, graph.targets])


@cache
def has_graph_tool():
    trial = [SYSTEM_PYTHON, "-I", "-c", "import graph_tool"]
    return bool(SYSTEM_PYTHON) and subprocess.run(trial, capture_output=True).returncode == 0


def graph_tool(graph):
    """The labels of graph-tool's planted partition, or None if it is not installed."""
    if not has_graph_tool():
        return None
    np.savetxt(edges := io.StringIO(), edges_of(graph), fmt="%d")
    command = [SYSTEM_PYTHON, "-I", "-c", PLANTED_PARTITION, str(graph.n_nodes)]
    env = os.environ | {"OMP_NUM_THREADS": "1"}
    labels = subprocess.check_output(command, input=edges.getvalue(), text=True, env=env)
    return np.array(labels.split(), int)


def infomap(graph, trials):
    """The labels of two-level Infomap and its time without loading; None and NaN without it."""
    if importlib.util.find_spec("infomap") is None:
        return None, np.nan
    from infomap import Infomap, Options

    solver = Infomap(options=Options(two_level=True, num_trials=trials, num_threads=1, seed=1))
    solver.add_nodes(range(graph.n_nodes))
    solver.add_links(edges_of(graph))
    started = time.perf_counter()
    result = solver.run()
    taken, modules = time.perf_counter() - started, result.modules()
    return np.array([modules[node] for node in range(graph.n_nodes)]), taken


def planted_graphs():
    """Each family from clear to faint, with a seed for each graph."""
    seeds = iter(range(FIRST_SEED, FIRST_SEED + 100))
    for n, low, high, mixings in [
        (1_000, 10, 50, [0.5, 0.7]),
        (5_000, 10, 50, [0.3, 0.6, 0.75]),
        (1_000, 20, 200, [0.3, 0.6]),
        (5_000, 20, 1_000, [0.2, 0.4, 0.6]),
    ]:
        for mixing in mixings:
            sizes = {"min_community": low, "max_community": high}
            data = cd.generators.lfr(n, mixing, **sizes, seed=next(seeds))
            yield f"LFR {n}, sizes {low}-{high}, mixing {mixing}", data
    for even, sizes in [
        ("degree", [25, 50, 100, 200, 400, 800]),
        ("density", [50, 100, 150, 200, 250, 300]),
    ]:
        for mixing in (0.3, 0.5):
            data = known.blocks(sizes, mixing, same_density=even == "density", seed=next(seeds))
            yield f"{data.name}, same {even}, mixing {mixing}", data
    for data in (known.ring(200, 5), known.ring(30, 4)):
        yield data.name, data


def labelled_graphs():
    for name in known.LABELLED:
        try:
            yield name, cd.datasets.load(name)
        except cd.datasets.DataUnavailable as error:
            print(f"{name} is left out: {error}")


def accuracy():
    rows = []
    for kind, graphs in [("planted", planted_graphs()), ("labelled", labelled_graphs())]:
        for name, data in graphs:
            found = {m: cd.detect(data.graph, m, threads=1).labels for m in ("auto", "leiden")}
            found["infomap"], _ = infomap(data.graph, INFOMAP_TRIALS)
            found["graph_tool"] = graph_tool(data.graph)
            scores = {
                method: np.nan if labels is None else cd.metrics.ami(labels, data.truth)
                for method, labels in found.items()
            }
            counts = {"known": len(set(data.truth)), "found_by_auto": len(set(found["auto"]))}
            rows.append({"graph": name, "kind": kind} | counts | scores)
    table = pd.DataFrame(rows).set_index("graph")
    table["behind"] = table[PEERS].max(axis=1) - table.auto
    save(table, "accuracy")

    means = table.groupby("kind", sort=False)[["auto", *PEERS]].mean()
    means.loc["all"] = table[["auto", *PEERS]].mean()
    print("Mean AMI:", means.round(3).to_string(), sep="\n")
    gaps = table.behind[table.kind == "planted"]
    print(f"Worst gap to the best peer: {gaps.max():.3f}, on {gaps.idxmax()} (target 0.02)")
    lead = means.auto["all"] - means.loc["all", PEERS].max()
    print(f"Lead in the mean over the best peer: {lead:.3f} (target 0.08)")


def noise():
    rows = []
    for seed, (kind, n) in enumerate(product(known.RANDOM_KINDS, NOISE_NODES), FIRST_SEED):
        rng = np.random.default_rng([seed, 1])  # a stream apart from the graph's own
        graph = known.random_graph(kind, n, int(rng.choice(NOISE_DEGREES)), seed=seed)
        weights = str(rng.choice(list(WEIGHTS))) if seed % 2 else "none"
        if weights in WEIGHTS:
            graph = replace(graph, weights=WEIGHTS[weights](rng, graph.n_edges))
        found = cd.detect(graph, "auto", threads=1)
        result = found.n_communities, found.scores["evidence"]
        rows.append((seed, kind, graph.n_nodes, graph.n_edges, weights, *result))
    columns = ["seed", "kind", "nodes", "edges", "weights", "communities", "evidence"]
    table = pd.DataFrame(rows, columns=columns).set_index("seed")
    save(table, "noise")
    print(f"No communities in {(table.communities == 1).sum()} of {len(table)} (target 99)")


def seconds(graph, method):
    started = time.perf_counter()
    cd.detect(graph, method, threads=1)
    return time.perf_counter() - started


def speed(small=100_000, middle=1_000_000, large=10_000_000):
    """Medians of three rounds; the largest graph gets one round, and no Infomap."""
    seconds(scaling.shuffled_planted(3_000), "auto")  # compiles
    rounds = []
    for size in (small, middle, large):
        graph = scaling.shuffled_planted(size, seed=FIRST_SEED)
        seconds(graph, "leiden")  # builds the arrays that all runs on a graph share
        for _ in range(1 if size == large else 3):
            theirs = np.nan if size == large else infomap(graph, 1)[1]
            rounds.append((size, seconds(graph, "auto"), seconds(graph, "leiden"), theirs))
    table = pd.DataFrame(rounds, columns=["edges", "auto", "leiden", "infomap"])
    table = table.groupby("edges").median()
    ratios = {f"auto_over_{peer}": table.auto / table[peer] for peer in ("infomap", "leiden")}
    table = table.add_suffix("_seconds").assign(**ratios, growth=table.auto / table.auto.shift())
    save(table, "speed")
    print("Targets: on a million edges, under 1 Infomap and at most 10 Leidens; growth at most 20")


def save(table, part):
    table = table.round(4)
    print(table.to_string())
    OUT.mkdir(parents=True, exist_ok=True)
    table.to_csv(OUT / f"recovery_{part}.csv")


def main(part=None, *sizes):
    parts = {"accuracy": accuracy, "noise": noise, "speed": speed}
    if part not in (None, *parts) or (sizes and (part != "speed" or len(sizes) != 3)):
        sys.exit(__doc__)
    for name in [part] if part else parts:
        parts[name](*map(int, sizes))


if __name__ == "__main__":
    main(*sys.argv[1:])
