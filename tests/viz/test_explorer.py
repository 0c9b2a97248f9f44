"""The explorer, driven through its widgets. test_explorer_browser.py uses a real browser."""

import re
import runpy
import time
from base64 import b64decode
from dataclasses import replace
from datetime import UTC, datetime

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
import pytest

import cdlib_local as cd
from cdlib_local._bundle import NOTEBOOKS
from cdlib_local.experiments.notebooks import execute_notebook
from cdlib_local.solvers.registry import SOLVERS, solver_spec
from cdlib_local.viz.explorer.controls import SolverControls, parse_arguments

EDGES = b"""from,to,calls
<b>x</b>,$a_1$,2
$a_1$,50% & more,2
50% & more,<b>x</b>,2
50% & more,=1+1,1
=1+1,e,2
e,f,2
f,=1+1,2
"""


@pytest.fixture
def panel(tmp_path):
    explorer = cd.viz.explore(cd.datasets.load("karate"), method="leiden", out=tmp_path)
    yield explorer
    explorer._halt.click()
    explorer._wait()
    plt.close("all")


def upload(panel, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    panel._network.upload.value = (file | {"last_modified": datetime.now(UTC)},)
    panel._wait()


def run(panel):
    panel._run.click()
    panel._wait()
    assert panel._error.value == ""
    return panel._runs[-1].result


def repeat(folder, monkeypatch):
    monkeypatch.chdir(folder)
    return runpy.run_path("repeat.py")["partition"]


def test_a_long_run_states_its_seconds_without_an_exponent(panel):
    (first,) = panel._runs
    slow = replace(first, result=replace(first.result, seconds=1234.5))
    assert " in 1200 s." in slow.outcome() and slow.scores(slow.graph)["Seconds"] == "1200"


def test_every_solver_gets_controls_that_hold_its_defaults():
    controls = SolverControls("leiden")
    for name in SOLVERS:
        controls.method.value = name
        spec, arguments = solver_spec(name), controls.arguments()
        assert {key: arguments[key] for key in spec.options} == spec.checked_options({})


def test_it_opens_with_a_result_in_plain_words(panel):
    (first,) = panel._runs
    assert f"Found {first.result.n_communities} communities in" in panel._status.value
    assert first.result.stop_reason not in panel._status.value
    assert len(panel._view._data["names"]) == 34 and panel._results.layout.display is None
    assert [name for _, name in panel._solver.method.options][:3] == ["auto", "memetic", "leiden"]
    assert b64decode(panel._repr_mimebundle_()["image/png"])[:4] == b"\x89PNG"


def test_an_upload_runs_and_its_script_repeats_the_export(panel, tmp_path, monkeypatch):
    panel._network.reading.value = "weight='calls'"
    panel._solver.shared["seed"].value = 5
    upload(panel, "../it's <i>.csv", EDGES)
    found = panel._runs[-1].result
    assert found.modularity == pytest.approx(11 / 26) and "0.423077" in panel._scores.value
    for html in (panel._about, panel._members, panel._script, panel._status, panel._scores):
        assert "<b>" not in html.value and "<i>" not in html.value
    assert "&lt;b&gt;x&lt;/b&gt;" in panel._members.value

    panel._save.click()
    folder = tmp_path / "leiden-1"
    assert pd.read_csv(folder / "partition.csv").community.tolist() == found.labels.tolist()
    made = ["figure.png", "partition.csv", "network.gexf", "communities.tex", "view.html"]
    assert all(f'download="{name}"' in panel._links.value for name in [*made, "repeat.py"])
    exported = {name: (folder / name).read_bytes() for name in made}
    for name in made:
        (folder / name).unlink()
    again = repeat(folder, monkeypatch)
    assert (again.seed, again.communities) == (5, found.communities)
    assert [name for name in made if (folder / name).read_bytes() != exported[name]] == []
    panel._save.click()
    assert (tmp_path / "leiden-2" / "figure.pdf").exists()


def test_two_runs_show_their_settings_and_q_at_one_resolution(panel):
    first, karate = panel._runs[0].result, nx.Graph(list(nx.karate_club_graph().edges))
    panel._solver.shared["resolution"].value = 2
    second = run(panel)
    assert "resolution=2" in panel._script.value and panel._pair.value[:4] == b"\x89PNG"
    text = " ".join(re.sub("<[^>]*>", " ", panel._scores.value).split())
    new, old = (nx.community.modularity(karate, found.communities) for found in (second, first))
    assert "Setting: resolution 2.0 1.0" in text and "Setting: seed" not in text
    assert f"Modularity Q at resolution 1 {new:.6f} {old:.6f}" in text
    assert f"NMI of {cd.metrics.nmi(first, second):.4f}" in text
    before, panel._other.label = panel._pair.value, "the known groups"
    assert panel._error.value == "" and panel._pair.value != before


def test_stop_keeps_the_best_so_far(panel):
    panel._solver.method.value = "flmig"
    panel._solver.options["iterations"].value = panel._solver.options["patience"].value = "1e9"
    panel._solver.shared["time_limit"].value = "120"
    panel._run.click()
    while "best Q" not in panel._status.value and panel._worker.is_alive():
        time.sleep(0.02)
    assert panel._run.disabled and not panel._halt.disabled
    panel._halt.click()
    panel._wait()
    assert panel._runs[-1].result.stop_reason == "stopped"
    assert "may end at another result" in panel._script.value
    assert not panel._run.disabled


def test_sliding_along_a_front(panel, tmp_path, monkeypatch):
    panel._network.dataset.value = "karate"
    panel._wait()
    panel._solver.method.value = "mobvns"
    front = run(panel)
    assert panel._point.value == front.best_index("modularity") != 0
    before = panel._view._data
    panel._point.value = 0
    assert panel._view._data != before and f"{front.modularity[0]:.6f}" in panel._scores.value
    panel._save.click()
    assert repeat(tmp_path / "mobvns-1", monkeypatch).communities == front[0].communities


def test_errors_appear_in_words(panel, tmp_path):
    panel._solver.shared["time_limit"].value = "<soon>"
    panel._run.click()
    panel._wait()
    assert (
        "time_limit must be a number" in panel._error.value and "<soon>" not in panel._error.value
    )
    assert not panel._run.disabled
    upload(panel, "broken.csv", b"source,target,weight\na,b,1\nb,c,-3\n")
    assert 'role="alert"' in panel._error.value and "-3" in panel._error.value
    assert panel._run.disabled
    panel._network.path.value = str(tmp_path / "absent.csv")
    panel._wait()
    assert "absent.csv" in panel._error.value
    panel._solver.shared["time_limit"].value = ""
    panel._network.dataset.value = "karate"
    panel._wait()
    assert panel._error.value == "" and not panel._run.disabled


def test_the_notebook_reports_on_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_bytes(EDGES)
    parameters = {"file": "edges.csv", "weight": "calls", "method": "leiden"}
    assert execute_notebook(NOTEBOOKS / "70_explore.ipynb", tmp_path / "out", parameters) is None
    folder = tmp_path / "out" / "figures" / "explore"
    labels = cd.read_labels(folder / "partition.csv")
    assert labels["<b>x</b>"] == labels["$a_1$"] != labels["=1+1"]
    assert pd.read_csv(folder / "communities.csv").internal.tolist() == [6, 6]
    assert (folder / "network.pdf").is_file()


@pytest.mark.parametrize("text", ["weight", "weight=print(1)", "**{}", "a=1)(b=2", "a=1), f(b=2"])
def test_reading_options_are_literals_only(text):
    with pytest.raises(ValueError, match="Write reading options like"):
        parse_arguments(text)
