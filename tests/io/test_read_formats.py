"""The structured formats, against what networkx, igraph and scipy write; and files of labels."""

import csv
import gzip
import io
import os
from pathlib import Path

import networkx as nx
import pytest
import scipy.io
from file_helpers import as_file, edges_of, read, zipped
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import graphs

import cdlib_local as cd
from cdlib_local.io import ReadError, ReadWarning

pytestmark = pytest.mark.filterwarnings("ignore::cdlib_local.io.ReadWarning")

NAMES = ["Zoë Müller", "007", "NA", "<b>x</b>", "50% & more", "=1+1", "a", "b", "c", "d"]
WRITERS = {"gml": nx.write_gml, "graphml": nx.write_graphml, "gexf": nx.write_gexf}
GRAPHML = """<?xml version="1.0" encoding="{}"?>
<graphml><key id="w" for="edge" attr.name="Weight"><default>2</default></key>
<graph edgedefault="undirected"><node id="é"/><node id="b"/><node id="alone"/>
<edge source="é" target="b"/><edge source="b" target="b"><data key="w">3</data></edge>
</graph></graphml>"""


def written(write, graph):
    stream = io.BytesIO()
    write(graph, stream)
    return stream.getvalue()


@pytest.mark.parametrize("format", WRITERS)
@settings(max_examples=15)
@given(graph=graphs())
def test_what_networkx_writes(format, graph):
    graph = nx.relabel_nodes(graph, dict(enumerate(NAMES)))
    data = gzip.compress(written(WRITERS[format], graph))
    ours = read(data, node_id="label" if format == "gml" else None)
    assert (ours.nodes, ours.directed) == (tuple(graph), graph.is_directed())
    assert edges_of(ours) == edges_of(graph) and ours.notes == ()


@settings(max_examples=15)
@given(graphs(weighted=True))
def test_pajek_and_edge_lists_of_networkx(graph):
    assert edges_of(read(written(nx.write_edgelist, graph), directed=graph.is_directed())) == (
        edges_of(graph)
    )
    graph = nx.relabel_nodes(graph, dict(enumerate(NAMES)))
    ours = read(written(nx.write_pajek, graph))
    assert ours.nodes == tuple(graph) and edges_of(ours) == edges_of(graph)


@pytest.mark.parametrize("format", ["gml", "graphml", "pajek"])
def test_what_igraph_writes(format, tmp_path):
    graph = cd.io.to_igraph(nx.les_miserables_graph())
    graph.write(str(tmp_path / "file"), format=format)
    ours = cd.read_graph(tmp_path / "file", node_id=None if format == "pajek" else "name")
    assert edges_of(ours) == edges_of(nx.les_miserables_graph())


@settings(max_examples=15)
@given(graphs(weighted=True), st.booleans())
def test_matrix_market_of_scipy(graph, dense):
    matrix, stream = nx.to_scipy_sparse_array(graph), io.BytesIO()
    scipy.io.mmwrite(stream, matrix.toarray() if dense else matrix)
    ours = cd.io.to_networkx(read(stream.getvalue()))
    assert list(ours) == [node + 1 for node in graph]
    assert nx.to_numpy_array(ours) == pytest.approx(matrix.toarray())


def test_metis():
    plain = read("% note\n4 2\n2\n1 4\n\n2\n", "a.graph")
    assert plain.nodes == (1, 2, 3, 4) and edges_of(plain) == {(1, 2): None, (2, 4): None}
    weighted = read(zipped({"a.metis": "3 2 011\n9 2 5\n9 1 5 3 7\n9 2 7\n"}))
    assert edges_of(weighted) == {(1, 2): 5, (2, 3): 7}


def test_pajek_sections():
    text = '*Network x\n*Vertices 4\n1 "a b" 0.1 0.2\n*Arcs\n1 2 3 c Blue\n*Edgeslist\n2 3\n'
    assert read(text).nodes == ("a b", "2", "3", "4")
    assert edges_of(read(text, node_id="id")) == {(1, 2): 3, (2, 3): 1, (3, 2): 1}
    assert edges_of(read("*Vertices 2\n*Matrix\n0 2\n0 0\n")) == {(1, 2): 2}


@pytest.mark.parametrize(
    "content",
    [
        GRAPHML.format("UTF-8").encode("utf-8-sig"),
        GRAPHML.format("UTF-8").encode("utf-16"),
        GRAPHML.format("UTF-8").encode("cp1252"),
        GRAPHML.format("ISO-8859-1").encode("latin-1"),
        ("\n\n" + GRAPHML.format("UTF-16")).replace("\n", "\r").encode(),
    ],
    ids=range(5),
)
def test_graphml_as_saved(content):
    graph = read(content)
    assert graph.nodes == ("é", "b", "alone") and edges_of(graph) == {("b", "é"): 2, ("b", "b"): 3}


def test_direction_follows_the_caller_where_the_file_is_silent():
    text = "graph [ {} node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] ]"
    assert set(edges_of(read(text.format(""), directed=True))) == {(2, 1)}
    assert set(edges_of(read(text.format("directed 0"), directed=True))) == {(1, 2), (2, 1)}


def test_gml_with_repeated_arcs_and_value():
    edge = "edge [ source 5 target 9 value 2 graphics [ width 7 ] ] "
    text = f'Creator "x [" # c\ngraph [ directed 1 node [ id 5 ] node [ id 9 ] {edge * 2}]'
    with pytest.warns(ReadWarning, match="'value'.*Merged 1"):
        assert edges_of(read(text)) == {(5, 9): 4}
    assert edges_of(read(text, weight=None, directed=False)) == {(5, 9): None}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3 .*undeclared"),
        ("a", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3 .*second time"),
        ("a", "graph [\nnode [ id 1 ]\nnode [ id", "line 3"),
        ("a", "graph [\nnode [ id 1 ]\n", "cut short"),
        ("a", "graph [ " + "a [ " * 1000, "nested"),
        ("a", "<graphml>" + "<a>" * 1000, "nested"),
        ("a", GRAPHML.format("UTF-8")[:-20], "line 4 .*XML"),
        ("a", GRAPHML.format("UTF-8").replace(">3<", ">x<"), "line 4 .*'x'"),
        ("a", '<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entity 'a'"),
        ("a", '<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]><gexf>&a;</gexf>', "entity 'a'"),
        ("a", "<graphml><graph/><graph/></graphml>", "second graph"),
        ("a", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("a", "<!DOCTYPE html><html></html>", "neither GraphML"),
        ("a", "*Vertices 2\n*Edges\n1 3\n", "line 3 .*from 1 to 2"),
        ("a", "*Vertices 99999999999\n", "limit"),
        ("a", "*Vertices 3\n*Matrix\n0 1 1\n", "3 rows"),
        ("a.graph", "99999999999 0\n", "limit"),
        ("a.graph", "3 2\n2\n1 3\n", "cut short"),
        ("a.graph", "3 1\n2\n3\n\n", "line 2 .*list it back"),
        ("a", "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "2 entries"),
        ("a", "%%MatrixMarket matrix coordinate real general\n2 2 1\n0 2 1\n", "line 3"),
        ("a", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", "not square"),
        ("a", "%%MatrixMarket matrix coordinate complex general\n2 2 0\n", "real, integer"),
    ],
    ids=lambda value: value[:30],
)
def test_broken_files_are_named(name, text, message):
    with pytest.raises(ReadError, match=message):
        read(text, name)


SEEDS = [
    GRAPHML.format("UTF-8"),
    'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]',
    '*Vertices 2\n1 "a"\n*Arcs\n1 2 3\n*Matrix\n0 1\n1 0\n',
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 2 2\n",
    'Title\nsource;target;weight\n"a";b;1,5\n# c\nb;c;2\n',
    ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n",
    "3 2 1\n2 5\n1 5 3 7\n2 7\n",
    '{"nodes": [{"id": 1, "x": 0.5}, {"id": 2}], "links": [{"source": 1, "target": 2, "w": 3}]}',
    '*Partition p\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2 1\n1 "a" 0 1 box\n*Edges :1\n1 2\n',
    "% bip positive\n2\n1 1 5 9\n1 2 3 9\n2 2 4 9\n",
    "day,n,a,b,x\n2020-01-01,1,p,q,0.5\n2020-01-02,2,q,r,NA\n2020-01-03,3,r,p,2\n2020-01-04,4,r,s,1\n",
    "0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
    "a pp b c\nb pd c\nd\n",
]


@settings(max_examples=400)
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.text('\n\t ,;"#0-é[<', max_size=2))),
    st.sampled_from(["a.txt", "a.txt", "a.graph", "a.sif"]),
)
def test_damage_never_gives_a_bare_exception(text, edits, name):
    for where, length, new in edits:
        at = int(where * len(text))
        text = text[:at] + new + text[at + length :]
    for reader in (cd.read_graph, cd.read_labels):
        try:
            assert reader(as_file(text, name)) is not None
        except ReadError as error:
            assert str(error).startswith(f"Cannot read {name}: ")


@pytest.mark.parametrize(
    "content",
    [
        "node,community\nJosé,red\n007,NA\nNA,red\n",
        "Groups\r\n\r\nClass;Age;ID\r\nred;3;José\r\nNA;4;007\r\nred;5;NA\r\n".encode("cp1252"),
        "Id\tLabel\tmodularity_class\nJosé\tx\tred\n007\ty\tNA\nNA\tz\tred\n".encode("utf-16"),
        gzip.compress("# truth\nNA  red \nJosé red\n007\tNA\n".encode()),
        "Person,Team\nJosé,red\n007,NA\nNA,red\n",
        "red\nNA\nred\n",
        "community\nred\nNA\nred\n",
    ],
    ids=range(7),
)
def test_labels_as_saved(content):
    labels = cd.read_labels(as_file(content), [("José", "007"), ("007", "NA")])
    assert labels == {"José": "red", "007": "NA", "NA": "red"}


def test_labels_take_the_types_of_the_graph():
    assert cd.read_labels(as_file("1 0\n2 0\n3 1\n")) == {1: 0, 2: 0, 3: 1}
    with pytest.warns(ReadWarning, match="Dropped the labels of 1"):
        assert cd.read_labels(as_file("1 0\n2 0\n3 1\n"), [("2", "1")]) == {"2": 0, "1": 0}
    assert cd.read_labels(as_file("*Vertices 2\n4\n5\n"), [(1, 2)]) == {1: 4, 2: 5}


def test_labels_match_through_invisible_differences():
    labels = cd.read_labels(as_file("Ann\xa0Lee,1\nJosé,2\n"), [("Ann Lee", "Jose\u0301")])
    assert labels == {"Ann Lee": 1, "Jose\u0301": 2}


def test_labels_from_a_node_attribute():
    graph = nx.karate_club_graph()
    labels = cd.read_labels(as_file(written(nx.write_graphml, graph)), label="club")
    assert labels == dict(graph.nodes(data="club"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 a\n2 a\n3 b\n", r"ids are the graph's \+1"),
        ("0 a\n1 a\n", "1 of the graph's 3 nodes have no label, such as '2'"),
        ("0 a\n1 a\n2 b\n1 b\n", "line 4 .*one community"),
        ("node,class\n0,a\n1,\n2,b\n", "line 3 has no label"),
        ("node,class\n0,\n1,\n2,\n", "line 2 has no label"),
        ("node\n0\n1\n2\n", "another of labels"),
        ("1\n1\n", "2 labels for 3 nodes"),
    ],
)
def test_broken_labels(text, message):
    with pytest.raises(ReadError, match=message):
        cd.read_labels(as_file(text), nx.path_graph(3))


def test_real_networks_match_their_manifest():
    folder = Path(os.environ.get("CDLIB_LOCAL_DATA", ""))
    if not (folder / "MANIFEST.csv").exists():
        pytest.skip("needs a CDLIB_LOCAL_DATA folder with a MANIFEST.csv")
    with (folder / "MANIFEST.csv").open() as manifest:
        rows = [row for row in csv.DictReader(manifest) if row["role"] == "edges"]
    for row in rows[:40]:
        directed = row["directed"] == "true"
        graph = cd.read_graph(
            folder / row["file"], (directed and "gml" not in row["format"]) or None
        )
        found = graph.n_nodes, (graph.sources != graph.targets).sum(), graph.directed
        assert found == (int(row["nodes"]), int(row["edges"]), directed), row["file"]
