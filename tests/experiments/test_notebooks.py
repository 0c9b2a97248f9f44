import json
import re

import nbformat
import pytest

from cdlib_local.experiments.notebooks import (
    SCOREBOARD,
    execute_notebook,
    find_notebooks,
    parameter_names,
)
from cdlib_local.experiments.refresh import MOST_BYTES
from cdlib_local.experiments.reporting.records import PAPERS, folder_of, read_record, record_path

NOTEBOOKS = find_notebooks()
FIGURES = NOTEBOOKS[0].parent.parent / "figures"
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@each_notebook
def test_runs_at_the_quick_profile_without_data(path, tmp_path, monkeypatch):
    monkeypatch.setenv("CDLIB_LOCAL_DATA", str(tmp_path / "no data"))
    monkeypatch.chdir(tmp_path)
    out = tmp_path / "out"
    parameters = {"profile": "quick", "jobs": 1}
    if path.stem == SCOREBOARD:
        parameters["figures"] = str(FIGURES)
    assert execute_notebook(path, out, parameters) is None
    assert [entry.name for entry in tmp_path.iterdir()] == ["out"]
    executed = (out / "notebooks" / path.name).read_text(encoding="utf-8")
    assert re.findall(r"\d+ runs failed \(.*", executed) == []
    if folder_of(path.stem) in PAPERS:
        record = record_path(out / "figures", path.stem)
        content = read_record(record)
        files = [name for exhibit in content["exhibits"] for name in exhibit["files"]]
        assert files
        assert content["claims"] or path.stem == "50_nature_tuning"  # that paper tunes nothing
        assert all((record.parent / name).stat().st_size for name in files)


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
