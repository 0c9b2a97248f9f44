"""Each way out that an error names is taken, and must lead to the right graph or labels."""

import gzip
import io
import tarfile

import networkx as nx
import pandas as pd
import pytest
from file_helpers import as_file, edges_of, read, zipped

import cdlib_local as cd

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PATH = {(1, 2): None, (2, 3): None}
GML = "graph [ node [ id 1 {0} ] node [ id 2 {0} ] node [ id 3 {0} ] {1} ]"
LINKS = "edge [ source 1 target 2 {0} ] edge [ source 2 target 3 {0} ]"
EDGE_LIST, TWO_KINDS = {"format": "edgelist"}, {"bipartite": True}
SQUARE = "1 2 4 4\n2 3 9 9\n1 2 5 7\n2 3 6 6\n"
FIRST_TWO = {"source": 1, "target": 2, "weight": None}
THREE = {("a", "x"): 2, ("b", "x"): 3, ("b", "y"): 4}


def weighing(*weights):
    return dict(zip(PATH, weights, strict=True))


# The file, the arguments that fail, the advice, the arguments that follow it, and the edges.
CASES = [
    ("1:2\n2:3\n", {}, "pass delimiter=", {"delimiter": ":"}, PATH),
    (
        "from,to,weight,weight\n1,2,5,6\n2,3,7,8\n",
        {},
        "number of one",
        {"weight": 4},
        weighing(6, 8),
    ),
    ("from,to,n\n1,2,5\n2,3,7\n", {"weight": "m"}, "one of .*'n'", {"weight": "n"}, weighing(5, 7)),
    ("from,to,weight\n1,2,\n2,3,7\n", {}, "pass weight=None", {"weight": None}, PATH),
    ("1 2 -1\n2 3 1\n", {}, "signed=True", {"signed": True}, weighing(-1, 1)),
    ("1 2 -1\n2 3 1\n", {}, "weight=None", {"weight": None}, PATH),
    ('1,2,"1,250"\n2,3,1\n', {}, "decimal=','", {"decimal": ","}, weighing(1.25, 1)),
    ('1,2,"1,250"\n2,3,1\n', {}, r"decimal='\.'", {"decimal": "."}, weighing(1250, 1)),
    ("1;2;0,5\n2;3;1\n", {"decimal": "."}, "right decimal=", {"decimal": ","}, weighing(0.5, 1)),
    (b"# \xe9\n1 2\n2 3\n", {"encoding": "utf-8"}, "right encoding=", {"encoding": "cp1252"}, PATH),
    (b"1 2\n2 3\n", {"encoding": "ansi?"}, "encoding='cp1252'", {"encoding": "cp1252"}, PATH),
    ("1 2\n2 3\n", {"signed": True}, "leave out signed=True", {}, PATH),
    (
        "from,to,n\n1,2,-5\n2,3,7\n",
        {"signed": True},
        "with weight=",
        {"signed": True, "weight": "n"},
        weighing(-5, 7),
    ),
    ("1 2 9\n2 3 8\n", {"format": "metis"}, "format='edgelist'", EDGE_LIST, weighing(9, 8)),
    ("1 2\n2 3\n", {"format": "mtx"}, "format='edgelist'", EDGE_LIST, PATH),
    (",x,y\na,1,2\nb,2,3\n", {}, "format='edgelist'", EDGE_LIST | {"source": 2, "target": 3}, PATH),
    (",x,y\na,2,0\nb,3,4\n", {}, "bipartite=True", TWO_KINDS, THREE),
    (
        "1 2 4 4\n2 3 9 9\n1 2 5 7\n2 3 6 6\n",
        TWO_KINDS,
        "format='edgelist'",
        EDGE_LIST | FIRST_TWO,
        PATH,
    ),
    ("1\t2\n2\t3\n", {"delimiter": "tabs"}, "'tab'", {"delimiter": "tab"}, PATH),
    ("1;2;0,5\n2;3;1\n", {"decimal": "comma"}, "or ','", {"decimal": ","}, weighing(0.5, 1)),
    ("Id,Label\n1,2\n2,3\n", {}, "source=1 and target=2", {"source": 1, "target": 2}, PATH),
    (
        GML.format('label "x"', LINKS.format("")),
        {"node_id": "label"},
        "Leave out node_id",
        {},
        PATH,
    ),
    (
        GML.format("", LINKS.format("n 2")),
        {"weight": "m"},
        "have 'n'",
        {"weight": "n"},
        weighing(2, 2),
    ),
    (
        GML.format("", "directed 1 " + LINKS.format("")),
        TWO_KINDS,
        "directed=False",
        TWO_KINDS | {"directed": False},
        PATH,
    ),
    (GML.format("type 0", LINKS.format("")), TWO_KINDS, "leave out bipartite=True", {}, PATH),
    (
        "% bip signed\n1 3 -1\n2 3 1\n",
        {"signed": True},
        "weight=None drops",
        {"weight": None},
        {(1, 3): None, (2, 3): None},
    ),
    (
        "%%MatrixMarket matrix coordinate real general\n1 2 1\n1 2 5\n",
        {},
        "bipartite=True",
        TWO_KINDS,
        {(("column", 2), ("row", 1)): 5},
    ),
]


@pytest.mark.parametrize(("text", "first", "advice", "then", "edges"), CASES, ids=range(len(CASES)))
def test_advice_on_arguments(text, first, advice, then, edges):
    with pytest.raises(ValueError, match=advice):
        read(text, **first)
    assert edges_of(read(text, **then)) == edges


def tarred(content):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("a.txt")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("broken", "advice", "mended"),
    [
        ("1 2\n7\n2 3\n", "line 2 .*remove it", "1 2\n2 3\n"),
        ("9\n1 2\n2 3\n", "line 1 .*Remove it", "1 2\n2 3\n"),
        ("from,to,note\n1,2,a,b\n2,3,c\n", "quotation marks", 'from,to,note\n1,2,"a,b"\n2,3,c\n'),
        (GML.format("", "") * 2, "Keep one", GML.format("", LINKS.format(""))),
        (tarred(b"1 2\n2 3\n"), "Unpack it", "1 2\n2 3\n"),
        (zipped({"a": "1 2\n2 3\n", "b": "x"}), "Unpack it", gzip.compress(b"1 2\n2 3\n")),
    ],
    ids=range(6),
)
def test_advice_on_mending_a_file(broken, advice, mended):
    with pytest.raises(ValueError, match=advice):
        read(broken)
    assert edges_of(read(mended)) == PATH


def test_advice_on_an_adjacency_list_with_colons():
    text = "1: 2\n2: 1 3\n3: 2\n"
    with pytest.raises(ValueError, match=r"remove the colons and use as_graph\(networkx.read_adj"):
        read(text)
    assert cd.as_graph(nx.read_adjlist(as_file(text.replace(":", "")))).n_edges == 2


def test_advice_on_labels():
    path, expected = nx.path_graph(3), {0: "a", 1: "a", 2: "b"}
    with pytest.raises(ValueError, match="pass the graph"):
        cd.read_labels(as_file("a\na\nb\n"))
    assert cd.read_labels(as_file("a\na\nb\n"), path) == expected
    with pytest.raises(ValueError, match=r"\+1: read it without the graph, and shift"):
        cd.read_labels(as_file("1 a\n2 a\n3 b\n"), path)
    assert {n - 1: x for n, x in cd.read_labels(as_file("1 a\n2 a\n3 b\n")).items()} == expected
    nx.set_node_attributes(path, expected, "side")
    text = "\n".join(nx.generate_graphml(path))
    with pytest.raises(ValueError, match=r"label=; there are \['side'\]"):
        cd.read_labels(as_file(text))
    assert cd.read_labels(as_file(text), label="side") == expected


def test_advice_on_tables_of_nodes():
    with pytest.raises(TypeError, match=r"pandas.Series\(values, name='group'\); read_graph"):
        cd.as_graph(PATH.keys(), node_data={1: "a"})
    graph = cd.as_graph(PATH.keys(), node_data=pd.Series({1: "a"}, name="group"))
    assert graph.node_data.equals(
        read("1 2\n2 3\n", node_data=as_file("id,group\n1,a\n")).node_data
    )


def test_advice_on_writing(tmp_path):
    for nodes, name, advice in (((1, "1"), "a.csv", "use save"), (("\x01", "b"), "a.xlsx", "CSV")):
        found = cd.Partition(nodes, [0, 1], 0.0, "mine")
        with pytest.raises(ValueError, match=advice):
            cd.io.write_partition(found, tmp_path / name)
        if advice == "CSV":
            cd.io.write_partition(found, tmp_path / "b.csv")
            assert tuple(cd.read_labels(tmp_path / "b.csv")) == nodes
        else:
            cd.save(found, tmp_path / "a.json")
            with pytest.raises(ValueError, match="saved result with load"):
                cd.read_graph(tmp_path / "a.json")
            assert cd.load(tmp_path / "a.json").nodes == nodes
    for name in ("c.csv", "c.gexf"):
        with pytest.raises(ValueError, match="pass the graph"):
            cd.io.write_partition([0, 0, 1], tmp_path / name)
        cd.io.write_partition([0, 0, 1], tmp_path / name, PATH.keys())
        assert cd.read_labels(tmp_path / name) == {1: 0, 2: 0, 3: 1}


def test_advice_on_ends_offers_the_pair_that_shares_values():
    staff = pd.DataFrame({"employee": range(1, 31), "name": list(nx.les_miserables_graph())[:30]})
    staff = staff.assign(team=list("abcab") * 6, boss=[i // 3 + 1 for i in range(30)])
    with pytest.raises(ValueError, match="source='employee', target='boss'"):
        cd.as_graph(staff)
    assert cd.as_graph(staff, source="employee", target="boss").n_nodes == 30


def test_advice_on_cytoscapes_table_offers_no_columns():
    names = [f"n{u} (pp) n{v}" for u, v in nx.karate_club_graph().edges]
    table = pd.DataFrame({"SUID": range(78), "kind": "pp", "name": names, "shared name": names})
    with pytest.raises(ValueError, match="from Cytoscape as GraphML") as caught:
        read(table.to_csv(index=False))
    assert "source=" not in str(caught.value)


def test_advice_on_merged_cells():
    text = "from,to\n2,1\n,3\n"
    with pytest.raises(ValueError, match="fill the column down"):
        read(text)
    assert edges_of(read(pd.read_csv(io.StringIO(text)).ffill().to_csv(index=False))) == PATH


def test_a_doubt_offers_the_column_named_most_like_a_weight():
    trade = pd.DataFrame({"from": [1, 2], "to": [2, 3], "product": [71, 12], "value": [5, 7]})
    assert "weight='value' uses it" in cd.as_graph(trade).notes[0]
    assert edges_of(cd.as_graph(trade, "value")) == weighing(5, 7)


def test_advice_on_a_square_of_two_kinds():
    with pytest.raises(ValueError, match="pass format='matrix'"):
        read(SQUARE, bipartite=True)
    assert read(SQUARE, bipartite=True, format="matrix").weights.sum() == 66


def test_advice_on_sheets_and_columns(tmp_path):
    frame = pd.DataFrame(list(PATH), columns=["p", "q"])
    frame.to_excel(tmp_path / "a.xlsx", sheet_name="ties", index=False)
    with pytest.raises(ValueError, match="The sheets are 'ties'"):
        cd.read_graph(tmp_path / "a.xlsx", sheet="edges")
    assert edges_of(cd.read_graph(tmp_path / "a.xlsx", sheet="ties")) == PATH
    with pytest.raises(ValueError, match=r"Its columns are \['p', 'q'\]"):
        cd.as_graph(frame, source="from")
    with pytest.raises(TypeError, match="as_graph takes graphs"):
        cd.read_graph(frame)
    assert edges_of(cd.as_graph(frame, source="p")) == PATH
