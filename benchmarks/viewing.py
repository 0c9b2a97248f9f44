"""The time to lay out and show 20,000 nodes and 120,000 edges, and to describe a million edges.

Run as `python benchmarks/viewing.py`. It writes figures/benchmarks/viewing.csv. The browser's part
needs the extra `browser`, and Chromium on the PATH.
"""

import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import cdlib_local as cd
from cdlib_local.experiments import scaling

OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "viewing.csv"


def timed(function, *arguments, **options):
    started = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - started


def browser_seconds(path):
    """From opening the file until its first drawing is on the canvas."""
    try:
        from playwright.sync_api import sync_playwright
    except ModuleNotFoundError:
        return np.nan
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        started = time.perf_counter()
        page.goto(path.as_uri())
        page.wait_for_selector("canvas[data-zoom]")
        page.screenshot()
        return time.perf_counter() - started


def main():
    small = cd.generators.lfr(1_000).graph  # so that no time below is spent on compiling
    cd.viz.view(small, cd.detect(small, "leiden"))._repr_mimebundle_()

    graph = cd.generators.lfr(20_000, mean_degree=12, min_community=50, max_community=800).graph
    found = cd.detect(graph, "leiden")
    pos, layout = timed(cd.viz.layout, graph)
    _, peer = timed(cd.io.to_igraph(graph).layout_fruchterman_reingold)
    _, view = timed(lambda: cd.viz.view(graph, found, pos=pos)._repr_mimebundle_())
    with tempfile.TemporaryDirectory() as folder:
        browser = browser_seconds(cd.viz.save_html(graph, found, Path(folder, "view"), pos=pos))

    large = scaling.shuffled_planted(1_000_000)
    kinds = np.random.default_rng(0).integers(20, size=large.n_nodes)
    large = cd.as_graph(large, node_data=pd.Series(kinds, name="kind"))
    found, leiden = timed(cd.detect, large, "leiden", threads=1)
    _, describe = timed(cd.describe, large, found)
    rows = {
        "layout": (graph.n_edges, layout, "igraph's Fruchterman-Reingold", peer),
        "view, with its static figure": (graph.n_edges, view, "", np.nan),
        "first drawing in the browser": (graph.n_edges, browser, "", np.nan),
        "describe": (large.n_edges, describe, "our leiden", leiden),
    }
    table = pd.DataFrame(rows.values(), rows, ["edges", "seconds", "peer", "peer_seconds"]).round(2)
    print(table.to_string())
    table.rename_axis("step").to_csv(OUT)


if __name__ == "__main__":
    main()
