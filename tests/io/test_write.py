"""The ways out: tables, Gephi's formats, other libraries, and saved results."""

import csv
import io
import json
import sys
import types
from dataclasses import fields, replace
from datetime import date
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from file_helpers import as_file, edges_of
from hypothesis import given
from hypothesis import strategies as st

import cdlib_local as cd
from cdlib_local.io import ReadError
from cdlib_local.io.atomic import atomic_path
from cdlib_local.results.partition import Step

NAMES = ("<b>x</b>", "$a_1$", "50% & more", "=1+1", "'=2", "@a", "007", "#b", 'Zoë, "Z"', "x;=1")
GRAPH = nx.Graph((u, v, {"weight": 0.1}) for u, v in nx.utils.pairwise(NAMES))
LABELS = {name: i // 4 for i, name in enumerate(NAMES)}
PARTITION = cd.Partition(
    NAMES, np.array(list(LABELS.values())), 0.25, "leiden", {"resolution": np.float64(1)}, 3
)
RECORD = ("flmig", {"beta": 0.5, "limit": float("inf")}, 2**63, 1.5, "patience", (Step(1, 0.5, 2),))
IDS = (1, "1", (2, "é"), None, date(2020, 1, 2))
VERSION_1 = {
    "partition": cd.Partition(IDS, np.array([0, 0, 1, 2, 1]), 0.5, *RECORD),
    "front": cd.Front(IDS, [[0, 1, 1, 2, 2], [0] * 5], [[-3, 2], [-1, 0]], [0.5, 0], *RECORD),
}


def same(a, b):
    return type(a) is type(b) and all(
        np.array_equal(x, y) if isinstance(x, np.ndarray) else x == y
        for x, y in ((getattr(a, f.name), getattr(b, f.name)) for f in fields(a))
    )


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".graphml", ".gexf"])
def test_awkward_names_come_back(suffix, tmp_path):
    path = tmp_path / "new" / f"out{suffix}"
    cd.io.write_partition(PARTITION, path, GRAPH)
    assert cd.read_labels(path, label="community") == LABELS
    assert list(path.parent.iterdir()) == [path]


def test_no_cell_is_a_formula(tmp_path):
    stream = io.StringIO()
    cd.io.write_partition({"=1+1": 0, "-2+3": 0, " +a": 0, -5: 1, "x;=1": 1}, stream)
    cells = [row[0] for row in csv.reader(io.StringIO(stream.getvalue()))]
    assert cells == ["node", "'=1+1", "'-2+3", "' +a", "-5", "x;=1"]
    assert '"x;=1"' in stream.getvalue()
    cd.io.write_partition(PARTITION, tmp_path / "a.xlsx")
    column = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in column] == [(name, "s") for name in NAMES]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("name", "read"), [("a.graphml", nx.read_graphml), ("a.gexf", nx.read_gexf)]
)
def test_networkx_reads_what_gephi_gets(name, read, directed, tmp_path):
    graph = GRAPH.to_directed() if directed else GRAPH
    cd.io.write_partition(PARTITION, tmp_path / name, graph)
    back = read(tmp_path / name)
    assert dict(back.nodes(data="community")) == LABELS and edges_of(back) == edges_of(graph)


@pytest.mark.parametrize(
    ("partition", "name", "message"),
    [
        (PARTITION, "a.pdf", "Use one of"),
        (PARTITION, "a.gexf", "pass the graph"),
        ([0, 1], "a.csv", "pass the graph"),
        ({1: 0, "1": 1}, "a.csv", "written alike"),
        ({"\x01": 0}, "a.xlsx", "XML forbids"),
    ],
)
def test_what_cannot_be_written(partition, name, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        cd.io.write_partition(partition, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_onto_other_libraries():
    graph = GRAPH.copy()
    graph.nodes["007"]["age"] = 3
    assert cd.io.to_networkx(graph, PARTITION).nodes["007"] == {"age": 3, "community": 1}
    assert graph.nodes["007"] == {"age": 3}
    theirs = cd.io.to_igraph(graph)
    marked = cd.io.to_igraph(theirs, dict(LABELS), attribute="group")
    assert dict(zip(marked.vs["name"], marked.vs["group"], strict=True)) == LABELS
    assert "group" not in theirs.vs.attributes()


def test_cdlib_gets_native_values(monkeypatch):
    monkeypatch.setitem(sys.modules, "cdlib", None)
    with pytest.raises(ModuleNotFoundError, match="pip install cdlib"):
        cd.io.to_cdlib(GRAPH, PARTITION)
    monkeypatch.setitem(sys.modules, "cdlib", types.SimpleNamespace(NodeClustering=lambda *a: a))
    nodes = tuple(np.arange(3))
    partition = replace(PARTITION, nodes=nodes, labels=np.array([0, 0, 1]))
    groups, graph, *record = cd.io.to_cdlib(nx.path_graph(nodes), partition)
    assert (
        json.dumps([groups, record])
        == '[[[0, 1], [2]], ["leiden", {"resolution": 1.0, "seed": 3}]]'
    )
    assert isinstance(graph, nx.Graph)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as temporary:
        temporary.write_text("new")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("kind", VERSION_1)
def test_results_come_back(kind, tmp_path):
    for name in ("a.json", "a.json.gz"):
        cd.save(VERSION_1[kind], tmp_path / name)
        assert same(cd.load(tmp_path / name), VERSION_1[kind])
    assert same(
        cd.load(Path(__file__).parents[1] / "fixtures" / f"{kind}-v1.json"), VERSION_1[kind]
    )


scalars = st.one_of(
    *(st.none(), st.booleans(), st.integers(), st.floats(allow_nan=False), st.text(), st.binary()),
    *(st.dates(), st.datetimes(), st.uuids(), st.fractions(), st.decimals(allow_nan=False)),
)


@given(st.lists(scalars | st.tuples(scalars, st.frozensets(scalars, max_size=2)), unique=True))
def test_ids_keep_their_types(tmp_path_factory, nodes):
    path = tmp_path_factory.getbasetemp() / "ids.json"
    cd.save(cd.Partition(tuple(nodes), np.arange(len(nodes)), 0.0, "test"), path)
    assert [(type(x), x) for x in cd.load(path).nodes] == [(type(x), x) for x in nodes]


def test_ids_of_other_libraries_stay_equal_or_are_refused(tmp_path):
    def save(*nodes):
        cd.save(cd.Partition(nodes, np.arange(len(nodes)), 0.0, "test"), tmp_path / "a")

    save(np.int64(3), np.str_("a"), pd.Timestamp("2020-01-02"))
    assert cd.load(tmp_path / "a").nodes == (3, "a", pd.Timestamp("2020-01-02"))
    for node in (object(), pd.Timestamp(1)):
        with pytest.raises(TypeError, match="without pickle"):
            save(node)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"version":1', '"version":2'), "version 2.*Upgrade"),
        (lambda text: text.replace("[0,0,1,2,1]", "[0,1,1,2,1]"), "checksum"),
        (lambda text: text[:-30], "cut short"),
        (lambda text: text[:40] + "[" * 100_000, "damaged"),
        (lambda text: "node,community\n", "not written by save"),
    ],
)
def test_damaged_results(damage, message):
    text = (Path(__file__).parents[1] / "fixtures" / "partition-v1.json").read_text()
    with pytest.raises(ReadError, match=message):
        cd.load(as_file(damage(text)))
