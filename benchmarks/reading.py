"""Time `read_graph` against `pandas.read_csv` on edge lists with shuffled ids.

Run as `python benchmarks/reading.py [LINES]`. The figures are CPU seconds in one process, with
the file in the page cache. pandas only makes a table; `read_graph` also numbers the nodes, and
sorts and merges the edges.
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import cdlib_local as cd

OUT = Path(__file__).resolve().parents[1] / "figures" / "benchmarks" / "reading.csv"
# Name: the header, and a line's form.
CASES = {
    "integers": ("", "{} {}\n"),
    "integers, weights": ("source,target,weight\n", "{},{},{}.25\n"),
    "names": ("source,target\n", "user{},user{}\n"),
}


def write(path: Path, header: str, form: str, lines: int) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        file.write(header)
        for done in range(0, lines, 100_000):
            size = min(100_000, lines - done)
            ends = rng.integers(lines // 10, size=(2, size)).tolist()
            file.write("".join(map(form.format, *ends, rng.integers(100, size=size).tolist())))


def measure(path: Path, has_header: bool) -> tuple[float, float]:
    start = time.process_time()
    pd.read_csv(path, **({} if has_header else {"sep": " ", "header": None}))
    middle = time.process_time()
    cd.read_graph(path)
    return middle - start, time.process_time() - middle


def main(lines: int) -> None:
    warnings.simplefilter("ignore", cd.io.ReadWarning)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.txt"
        for case, (header, form) in CASES.items():
            for count in (1000, lines):  # the first pays for imports
                write(path, header, form, count)
                theirs, ours = measure(path, bool(header))
            rows.append((case, count, theirs, ours, ours / theirs))
    table = pd.DataFrame(rows, columns=["ids", "lines", "read_csv_s", "read_graph_s", "ratio"])
    print(table.round(2).to_string(index=False))
    OUT.parent.mkdir(parents=True, exist_ok=True)
    table.round(3).to_csv(OUT, index=False)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000_000)
