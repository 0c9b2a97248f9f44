"""Wall time of a new process: the import alone, and a first result on karate, beside igraph's.

"Compiling" starts from an empty kernel cache and is run once; the others are medians of five.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "startup.csv"
OURS = "import cdlib_local as cd; cd.detect(cd.datasets.load('karate').graph)"
PEER = "import igraph; igraph.Graph.Famous('Zachary').community_leiden('modularity')"
# Name: the program, its repeats, and the target in seconds.
CASES = {
    "import": ("import cdlib_local", 5, 1),
    "first result, compiling": (OURS, 1, 40),
    "first result": (OURS, 5, 3),
    "igraph's first result": (PEER, 5, None),
}


def seconds(program, cache):
    started = time.perf_counter()
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True)
    return time.perf_counter() - started


def main():
    with tempfile.TemporaryDirectory() as cache:
        rows = [
            (case, statistics.median(seconds(program, cache) for _ in range(repeats)), target)
            for case, (program, repeats, target) in CASES.items()
        ]
    table = pd.DataFrame(rows, columns=["case", "seconds", "target"]).round(2)
    print(table.to_string(index=False))
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(OUT, index=False)


if __name__ == "__main__":
    main()
