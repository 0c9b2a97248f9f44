import csv
import io
import json
import subprocess
import sys

import nbformat
import networkx as nx
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from cdlib_local._bundle import NOTEBOOKS
from cdlib_local.cli import main
from cdlib_local.cli._values import parse_pairs
from cdlib_local.experiments import refresh
from cdlib_local.experiments.notebooks import find_notebooks
from cdlib_local.experiments.reporting.records import write_record

EDGES = "source,target,weight\nZoë,b,2\nb,c,2\nZoë,c,2\nc,d,1\nd,e,2\ne,f,2\nd,f,2\n"


def run(*arguments, **settings):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **settings)


@pytest.fixture
def edges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text(EDGES, encoding="utf-8")
    return "edges.csv"


def write_notebook(path, *sources):
    first = 'profile = "quick"\nout = "results"\nsizes = None'
    cells = [new_code_cell(first, metadata={"tags": ["parameters"]}), *map(new_code_cell, sources)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


def test_detect_prints_csv_and_a_summary(edges):
    result = run("detect", edges, "--method", "leiden")
    rows = list(csv.reader(io.StringIO(result.stdout)))
    assert rows == [
        ["node", "community"],
        *map(list, zip(["Zoë", *"bcdef"], "000111", strict=True)),
    ]
    assert f"{11 / 26:.6f}" in result.stderr
    piped = run("detect", "-", "--method", "leiden", "--weight", "none", input=EDGES.encode())
    assert piped.stdout == result.stdout and f"{5 / 14:.6f}" in piped.stderr


def test_detect_writes_files(edges, tmp_path):
    options = ["--method", "leiden", "-p", "iterations", 1, "--directed"]
    assert run("detect", edges, *options, "--out", "a/b.graphml", "--plot", "c.png").stdout == ""
    network = nx.read_graphml("a/b.graphml")
    assert network.is_directed() and network.nodes["f"]["community"] == 1
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "lieden"], "Did you mean 'leiden'"),
        (["--method", "mobvns"], "pareto"),
        (["--method", "leiden", "-p", "beta", 1], "no option 'beta'"),
        (["--method", "leiden", "--time-limit", -1], "time_limit"),
        (["--method", "leiden", "--weight", "size"], "size"),
        (["--method", "fast_greedy", "--directed"], "--undirected"),
        (["--out", "edges.csv"], "own file"),
        (["--out", "edges.csv/below.csv"], "--out"),
        (["--plot", "picture.bmp"], "must end in"),
    ],
)
def test_detect_explains_mistakes(edges, arguments, message):
    result = run("detect", edges, *arguments)
    assert result.exit_code and message in result.stderr and result.stdout == ""


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "cdlib_local", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "reproduce" in done.stdout and "numpy" not in done.stderr


def test_values():
    texts = ["3", "0.5", "None", "true", "karate", "[karate, jazz]", "1,2", '["a"]', "as-22july06"]
    values = [3, 0.5, None, True, "karate", ["karate", "jazz"], [1, 2], ["a"], "as-22july06"]
    assert list(parse_pairs(zip(texts, texts, strict=True)).values()) == values


def test_data(tmp_path, monkeypatch):
    monkeypatch.setenv("CDLIB_LOCAL_DATA", str(tmp_path))
    lines = [line.split() for line in run("data", "list").stdout.splitlines()]
    assert ["karate", "34", "78", "embedded"] in lines
    result = run("data", "get", "dolphins", "karate")
    assert result.exit_code == 1 and str(tmp_path) in result.stderr and "karate" in result.stdout


def test_lab_never_overwrites(tmp_path):
    edited = tmp_path / "80_scoreboard.ipynb"
    edited.write_text("mine")
    assert run("lab", tmp_path, "--copy-only").exit_code == 0
    assert edited.read_text() == "mine"
    assert {p.name for p in tmp_path.iterdir()} == {p.name for p in NOTEBOOKS.glob("*.ipynb")}


def test_notebooks_are_found_by_paper_name_or_number():
    stems = [path.stem for path in find_notebooks(["scoreboard", "msig", "10", "20_grasp_tuning"])]
    assert stems == ["10_msig_tuning", "11_msig_comparison", "20_grasp_tuning", "80_scoreboard"]
    assert "no paper or notebook 'msgi'" in run("reproduce", "msgi").stderr


def test_a_mistyped_parameter_fails_before_any_work(tmp_path):
    notebook = write_notebook(tmp_path / "mine.ipynb")
    result = run("reproduce", notebook, "-p", "size", 3, "--out", tmp_path / "out")
    assert result.exit_code == 1 and "mine: sizes" in result.stderr
    assert not (tmp_path / "out").exists()


def test_reproduce_uses_this_python_and_goes_on_after_a_failure(tmp_path, monkeypatch):
    foreign = tmp_path / "kernels" / "python3" / "kernel.json"
    foreign.parent.mkdir(parents=True)
    foreign.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Other"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    bad = write_notebook(tmp_path / "bad.ipynb", "1 / 0")
    good = write_notebook(tmp_path / "good.ipynb", "import sys; print(sys.prefix, profile, sizes)")
    out = tmp_path / "out"
    write_record(out / "figures/bad/bad.json", {})
    result = run(
        "reproduce", bad, good, "--profile", "paper", "-p", "sizes", "[1, 2]", "--out", out
    )
    assert result.exit_code == 1 and "ZeroDivisionError" in result.stderr
    assert not (out / "figures/bad/bad.json").exists()
    last = nbformat.read(out / "notebooks/good.ipynb", 4).cells[-1]
    assert last.outputs[0].text == f"{sys.prefix} paper [1, 2]\n"


def test_refresh_copies_outputs_but_no_trace_of_the_run(tmp_path):
    root, out = tmp_path, tmp_path / "results" / "paper"
    source = write_notebook(root / "notebooks" / "30_flmig_tuning.ipynb", "work()")
    executed = nbformat.read(source, 4)
    executed.cells.insert(1, new_code_cell("out = 1", metadata={"tags": ["injected-parameters"]}))
    executed.cells[-1].outputs = [
        new_output("stream", name="stderr", text="compiling"),
        new_output("display_data", {"text/html": "<script>setUp()</script>"}),
        new_output("stream", name="stdout", text=f"Saved {out}/x"),
        new_output("display_data", {"application/vnd.jupyter.widget-view+json": {"model_id": "1"}}),
    ]
    (out / "notebooks").mkdir(parents=True)
    nbformat.write(executed, out / "notebooks" / source.name)
    for base, name in ((root, "old.png"), (out, "new.png")):
        folder = base / "figures" / "flmig"
        write_record(folder / "30_flmig_tuning.json", {"exhibits": [{"files": [name]}]})
        (folder / name).touch()
    edited = nbformat.read(source, 4)
    edited.cells.append(new_markdown_cell("Written during the run."))
    nbformat.write(edited, source)

    refresh.publish(source, out, root)
    _, work, prose = nbformat.read(source, 4).cells
    assert [output.text for output in work.outputs] == ["Saved results/x"]
    assert prose.source == "Written during the run."
    assert [path.name for path in (root / "figures/flmig").glob("*.png")] == ["new.png"]

    write_notebook(source, "other_work()")
    with pytest.raises(ValueError, match="edited while it ran"):
        refresh.publish(source, out, root)


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ("absent/../edges.csv", "own file"),
        ("~/edges.csv", "own file"),
        ("edges.csv/a.csv", "folder"),
    ],
)
def test_no_spelling_of_out_overwrites_the_network(edges, tmp_path, monkeypatch, out, message):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    result = run("detect", edges, "--out", out)
    assert result.exit_code == 2 and message in result.output
    assert (tmp_path / edges).read_text(encoding="utf-8") == EDGES


def test_reproduce_takes_braces_magics_and_an_early_exit(tmp_path):
    first = write_notebook(tmp_path / "{in}" / "a.ipynb", "raise SystemExit(0)", "1 / 0")
    second = write_notebook(tmp_path / "b.ipynb", "assert sizes == '{x}'")
    notebook = nbformat.read(second, 4)
    notebook.cells[0].source = "%%time\n%load_ext autoreload\n!echo hello\nsizes = None"
    nbformat.write(notebook, second)
    result = run("reproduce", first, second, "--out", tmp_path / "{out}", "-p", "sizes", "{x}")
    assert result.exit_code == 0 and result.stderr.count("done in") == 2
    assert (tmp_path / "{out}" / "notebooks" / "b.ipynb").is_file()


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("import os; os._exit(1)", "Kernel died"),
        ("import time; time.sleep(600)", "--cell-timeout"),
        ("raise SystemExit(3)", "SystemExit"),
    ],
)
def test_the_copy_of_a_failed_notebook_is_this_runs(tmp_path, ending, message):
    notebook = write_notebook(tmp_path / "a.ipynb", "print('this' + ' run')", ending)
    copy = write_notebook(tmp_path / "out" / "notebooks" / "a.ipynb", "'earlier'")
    result = run("reproduce", notebook, "--out", tmp_path / "out", "--cell-timeout", 8)
    assert result.exit_code == 1 and message in result.stderr and str(copy) in result.stderr
    assert "this run" in copy.read_text() and "earlier" not in copy.read_text()


def groups_in(result, column="community"):
    assert result.exit_code == 0, result.stderr
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    return sorted(map(sorted, nx.utils.groups({r["node"]: r[column] for r in rows}).values()))


def test_detect_takes_objectives_limits_and_pins(edges, tmp_path):
    assert len(groups_in(run("detect", edges, "--n-communities", 3, "--max-size", 2))) == 3
    assert "--min-size" in run("detect", edges, "--min-size", 7).stderr
    assert "cpm 9" in run("detect", edges, "--objective", "cpm", "--resolution", 0.5).stderr
    (tmp_path / "pins.csv").write_text("node,group\nb,left\nf,left\nc,right\n")
    groups = groups_in(run("detect", edges, "--fixed", "pins.csv"))
    assert any({"b", "f"} <= set(group) and "c" not in group for group in groups)


def test_detect_shows_evidence_and_levels(edges):
    nx.write_edgelist(nx.gnm_random_graph(100, 400, seed=0), "noise.txt", data=False)
    assert "random graph" in run("detect", "noise.txt", "--method", "leiden").stderr
    assert "No communities found" in run("detect", "noise.txt", "--method", "auto").stderr
    nx.write_edgelist(nx.ring_of_cliques(8, 6), "ring.txt", data=False)
    result = run("detect", "ring.txt", "--hierarchy", "--max-size", 3)
    assert [len(groups_in(result, f"level_{i}")) for i in (1, 2)] == [8, 16]
    assert run("detect", "ring.txt", "--hierarchy", "--min-size", 3).exit_code == 2


def test_detect_reads_signs_and_two_kinds(edges, tmp_path):
    (tmp_path / "signed.csv").write_text("source,target,weight\na,b,1\nb,c,-1\nc,d,1\n")
    assert "--signed" in run("detect", "signed.csv").stderr
    assert "--positive-only" in run("detect", "signed.csv", "--signed", "--method", "auto").stderr
    for flag in ("--signed", "--positive-only"):
        assert groups_in(run("detect", "signed.csv", flag)) == [["a", "b"], ["c", "d"]]
    (tmp_path / "likes.csv").write_text("user,item\n1,2\n2,1\n")
    assert [len(group) for group in groups_in(run("detect", "likes.csv", "--bipartite"))] == [2, 2]
