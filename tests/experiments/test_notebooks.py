import json
import re
from pathlib import Path

import nbformat
import networkx as nx
import pytest

from cdlib_local.experiments.notebooks import (
    execute_notebook,
    find_notebooks,
    parameter_names,
)
from cdlib_local.experiments.refresh import MOST_BYTES
from cdlib_local.experiments.reporting.records import PAPERS, folder_of, read_record, record_path

NOTEBOOKS = find_notebooks()
COMPARISONS = [path for path in NOTEBOOKS if path.stem.endswith("comparison")]
OTHERS = [path for path in NOTEBOOKS if path not in COMPARISONS]
FIGURES = NOTEBOOKS[0].parent.parent / "figures"
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def run_quick(path, folder, **parameters):
    """Run a notebook from `folder`, and return its report if it writes one."""
    out = folder / "out"
    assert execute_notebook(path, out, {"profile": "quick", "jobs": 1} | parameters) is None
    executed = (out / "notebooks" / path.name).read_text(encoding="utf-8")
    assert re.findall(r"\d+ runs failed \(.*", executed) == []
    record = record_path(out / "figures", path.stem)
    return read_record(record) if record.exists() else None


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CDLIB_LOCAL_DATA", str(tmp_path / "no data"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run_and_check(path, folder):
    report = run_quick(path, folder, figures=str(FIGURES))
    assert [entry.name for entry in folder.iterdir()] == ["out"]
    if folder_of(path.stem) in PAPERS:
        saved = folder / "out" / "figures" / folder_of(path.stem)
        files = [name for exhibit in report["exhibits"] for name in exhibit["files"]]
        assert files and all((saved / name).stat().st_size for name in files)
        assert [c["statement"] for c in report["claims"] if "did not reach" in c["rule"]] == []
    return report


@pytest.mark.parametrize("path", OTHERS, ids=lambda path: path.stem)
def test_runs_at_the_quick_profile_without_data(path, folder):
    run_and_check(path, folder)


@pytest.mark.parametrize("path", COMPARISONS, ids=lambda path: path.stem)
def test_the_readers_entries_join_the_exhibits_and_leave_the_verdicts(path, folder):
    plain = run_and_check(path, folder)
    ring = nx.ring_of_cliques(5, 6)
    Path("my_ring.csv").write_text("".join(f"n{u},n{v}\n" for u, v in ring.edges))
    Path("mine.py").write_text(
        "import cdlib_local as cd\n"
        "def my_search(graph, seed):\n"
        "    return cd.detect(graph, 'leiden', seed=seed).communities\n"
    )
    entered = run_quick(path, folder, networks=["my_ring.csv"], solvers=["mine:my_search"])
    assert entered["claims"] == plain["claims"]
    tables = [t for t in folder.glob("out/figures/*/*.csv") if not t.name.startswith("protocol")]
    for label in ("my_ring", "my_search"):
        assert any(label in table.read_text(encoding="utf-8") for table in tables)


@each_notebook
def test_is_short(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    lengths = [len(cell.source.splitlines()) for cell in cells]
    assert max(lengths) <= 25 and sum(lengths) <= 250


@each_notebook
def test_committed_verdicts_have_causes_and_tables(path):
    record = record_path(FIGURES, path.stem)
    report = read_record(record) if record.exists() else {"claims": [], "exhibits": []}
    exhibits = {exhibit["name"] for exhibit in report["exhibits"]}
    for claim in report["claims"]:
        needs_cause = claim["kind"] == "claim" and claim["verdict"] != "reproduced"
        assert bool(claim["cause"] and claim["why"]) == needs_cause, claim["statement"]
        assert claim["why"] not in ("We know of no cause.", "We have no result.")
        assert claim["table"] in {"", *exhibits}, claim["statement"]


@each_notebook
def test_is_committed_clean(path):
    assert path.stat().st_size < MOST_BYTES
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    tags = [tag for cell in notebook.cells for tag in cell.metadata.get("tags", ())]
    assert tags.count("parameters") == 1 and "injected-parameters" not in tags
    assert parameter_names(path)[:4] == ["profile", "out", "jobs", "scheduler"]
    for part in (notebook, *notebook.cells):
        assert not {"papermill", "widgets", "execution"} & set(part.metadata)
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        assert output.output_type != "error" and output.get("name") != "stderr"
        output.get("data", {}).pop("image/png", None)
    traces = r"(?<![\w.])/(?:home|Users|tmp|work|root)/|[A-Z]:\\\\Users|widget-view|<script"
    assert re.findall(traces, json.dumps(notebook)) == []


def test_committed_figures_are_those_that_the_reports_list():
    for path in FIGURES.glob("*/*.json"):
        record = read_record(path)
        assert record["provenance"]["profile"] == "paper"
        for exhibit in record["exhibits"]:
            assert all((path.parent / name).is_file() for name in exhibit["files"])
