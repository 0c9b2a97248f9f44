"""Raise data/best_known.csv to the best stored run, and keep that run in data/best_partitions/.

Run it after `make refresh PAPERS=60`. It looks at every run in that store, and scores each again.
"""

from dataclasses import replace
from pathlib import Path

import cdlib_local as cd

ROOT = Path(__file__).resolve().parents[1]
STORE, DATA = ROOT / "results" / "paper" / "runs.sqlite", ROOT / "data"


def main():
    if not STORE.is_file():
        print(f"There is no {STORE}, so the best values stay.")
        return
    table = cd.datasets.best_known()
    runs = cd.experiments.read_runs(STORE, list(table.index))
    (DATA / "best_partitions").mkdir(exist_ok=True)
    for name in table.index:
        graph, path = cd.datasets.load(name).graph, DATA / "best_partitions" / f"{name}.json.gz"
        stored = runs[(runs.instance == name) & (runs.status == "ok")].nlargest(20, "modularity")
        found = [cd.load(path)] if path.exists() else []
        found += [p for result in stored.result if isinstance(p := result.load(), cd.Partition)]
        found = [p for p in found if p.nodes == graph.nodes]
        scored = [(round(cd.metrics.modularity(graph, p), 6), p) for p in found]
        quality, best = max(scored, key=lambda pair: pair[0], default=(0, None))
        if quality >= table.modularity[name]:
            table.loc[name, "modularity"] = quality
            cd.save(replace(best, history=()), path)
        else:
            print(f"{name}: no partition reaches {table.modularity[name]}, only {quality}.")
    table.to_csv(DATA / "best_known.csv", float_format="%.6f")
    print(table.to_string())


if __name__ == "__main__":
    main()
