"""The time to draw a result on com-dblp and save it as PDF and PNG. The target is 10 s a plot.

Run as `python benchmarks/plotting.py`. It writes figures/benchmarks/plotting.csv. The first plot's
time includes importing matplotlib.
"""

import tempfile
import time
from pathlib import Path

import pandas as pd

import cdlib_local as cd

OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "plotting.csv"


def main():
    graph = cd.datasets.load("com-dblp").graph
    first, second = (cd.detect(graph, "leiden", seed=seed) for seed in (0, 1))
    plots = {
        "plot_partition": lambda: cd.viz.plot_partition(graph, first),
        "plot_partition, every node": lambda: cd.viz.plot_partition(
            graph, first, pos=cd.viz.layout(graph, first)
        ),
        "plot_adjacency": lambda: cd.viz.plot_adjacency(graph, first),
        "plot_sizes": lambda: cd.viz.plot_sizes(first),
        "plot_comparison": lambda: cd.viz.plot_comparison(first, second),
        "plot_convergence": lambda: cd.viz.plot_convergence(first),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, plot in plots.items():
            wall, processor = time.perf_counter(), time.process_time()
            pdf, _ = cd.viz.save_figure(plot(), Path(folder, "figure"))
            times = time.perf_counter() - wall, time.process_time() - processor
            rows.append((name, *times, pdf.stat().st_size / 1000))
    table = pd.DataFrame(rows, columns=["plot", "seconds", "cpu_seconds", "pdf_kb"]).round(2)
    print(table.to_string(index=False))
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(OUT, index=False)


if __name__ == "__main__":
    main()
