"""Files as other tools and collections write them: read as their format, or refused by name."""

import io
import json
import re
import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy
from file_helpers import as_file, edges_of, read
from hypothesis import given, settings
from strategies import graphs

import cdlib_local as cd
from cdlib_local.io import ReadError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAW = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])
MATRIX = nx.to_pandas_adjacency(PAW, dtype=int)
PATH = {("a", "b"): None, ("b", "c"): None}


def says(graph, words):
    return any(re.search(words, note) for note in graph.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Ann Lee\tpp\tb\tc\n\nb\tinteracts with\tc\t\nalone\n",
        "# by hand\nAnn_Lee pp  b c \nalone\nb pd c\nb pp c\n",
    ],
)
def test_sif(text):
    for graph in (read(text, "a.sif"), read(text, format="sif")):
        assert graph.nodes[1:] == ("b", "c", "alone") and graph.n_edges == 3


def test_sif_that_is_something_else():
    with pytest.raises(ReadError, match="format='sif'"):
        read("a pp b c\nb pp c\nd\n")
    with pytest.raises(ReadError, match="TGF.*below '#'"):
        read(text := "1 Ann\n2 Ben\n#\n1 2\n", "a.tgf")
    assert read(text.partition("#")[2]).nodes == (1, 2)
    assert edges_of(read("1 -1 2\n2 1 3\n", "a.sif")) == {(1, 2): None, (2, 3): None}
    assert edges_of(read("source\tkind\ttarget\na\tpp\tb\nb\tpp\tc\n", "a.sif")) == PATH
    with pytest.raises(ReadError, match="line 1 has two cells.*format='edgelist'"):
        read("a b\nb c\n", "a.sif")
    assert edges_of(read("a b\nb c\n", "a.sif", format="edgelist")) == PATH


@pytest.mark.parametrize("write", [nx.node_link_data, nx.cytoscape_data])
@settings(max_examples=15)
@given(graph=graphs())
def test_json_of_networkx(write, graph):
    nx.set_node_attributes(graph, "007", "zip")
    ours = read(json.dumps(write(graph), default=float))
    assert (ours.nodes, ours.directed) == (tuple(graph), graph.is_directed())
    assert edges_of(ours) == edges_of(graph) and set(ours.node_data.get("zip", ["007"])) == {"007"}


ABC = [{"id": "a"}, {"id": "b"}, {"id": "c"}]
NAMED = [{"name": node} for node in "abc"]
LINKS = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
PLACES = [{"source": 0, "target": 1}, {"source": 1, "target": 2}]


@pytest.mark.parametrize(
    "content",
    [
        LINKS,
        [["a", "b"], ["b", "c"]],
        {"nodes": ABC, "links": PLACES},
        {"nodes": NAMED, "links": PLACES},
        {"nodes": NAMED, "links": LINKS},
        {"nodes": ABC, "edges": [{"to": "b", "from": "a"}, {"from": "b", "to": "c"}]},
        {"graph": {"directed": False, "nodes": dict.fromkeys("abc", {}), "edges": LINKS}},
        {"options": {"type": "undirected"}, "nodes": [{"key": x} for x in "abc"], "edges": LINKS},
        {"options": {"physics": False}, "nodes": ABC, "edges": LINKS},
        {"elements": [{"data": item} for item in ABC + LINKS]},
    ],
    ids=range(10),
)
def test_json_of_other_tools(content):
    graph = read(json.dumps(content))
    assert graph.display_names == tuple("abc") and not graph.directed
    assert (graph.sources.tolist(), graph.targets.tolist()) == ([0, 1], [1, 2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps({"nodes": ABC[:2], "links": LINKS}), "item 2 .*undeclared node 'c'"),
        ('{"links": [{"source": 1}]}', "link 1"),
        ('{"nodes": [', "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ('{"nodes": {"a": 1}, "links": 2}', "no list"),
    ],
    ids=range(5),
)
def test_broken_json(content, message):
    with pytest.raises(ReadError, match=message):
        read(content)


def test_konect_and_snap_headers():
    films = "% bip posweighted\n% 3 2 2\n1 1 5 1400000000\n1 2 3 1400000001\n2 1 4 1400000002\n"
    assert read(films).sides.tolist() == [0, 0, 1, 1] and read(films).weights.tolist() == [5, 3, 4]
    plain = read(films, bipartite=False)
    assert plain.n_nodes == 4 and not plain.bipartite
    with pytest.raises(ReadError, match="Leave out directed=True"):
        read(films, directed=True)
    for header in ("% asym unweighted\n", "# Directed graph: x.txt\n# FromNodeId\tToNodeId\n"):
        text = header + "1\t2\n2\t1\n"
        assert says(read(text), "^Check: .*directed=True") and not read(text).directed
        assert read(text, directed=True).n_edges == 2
        assert not says(read(text, directed=False), "Check")
    for header in ("% sym unweighted\n", "# Undirected graph: x.txt\n"):
        assert read(header + "1 2\n").notes == ()


@pytest.mark.parametrize(
    "head",
    [
        "4\n",
        "4 4\n",
        "%%MatrixMarket matrix coordinate real symmetric\n%4 4 4\n",
        "%MatrixMarket matrix coordinate real symmetric\n% note\n% 4 4 4\n",
    ],
)
def test_counts_above_the_edges(head):
    assert edges_of(read(head + "2 1 5\n3 1 6\n3 2 7\n4 3 8\n")) == {
        (1, 2): 5, (1, 3): 6, (2, 3): 7, (3, 4): 8
    }  # fmt: skip


def test_a_matrix_market_banner_above_bare_edges():
    text = "%%MatrixMarket matrix coordinate pattern symmetric\n2 1\n3 2\n"
    with pytest.raises(ReadError, match="format='edgelist'"):
        read(text)
    assert read(text, format="edgelist").n_edges == 2


def test_gexf_over_time_and_in_its_first_version():
    network = nx.Graph(mode="dynamic")
    network.add_edge("a", "b", calls=[(9.0, 1, 2), (1.0, 2, 3)])
    network.add_edge("b", "c", calls=[(2.0, 1, 2)])
    graph = read("\n".join(nx.generate_gexf(network)).replace("calls", "Weight"))
    assert edges_of(graph) == {("a", "b"): 10, ("b", "c"): 2} and says(graph, "added up")
    text = """<gexf><graph defaultedgetype="simple"><nodes><node id="a"/><node id="b"/></nodes>
    <edges><edge source="b" target="a" {}</edges></graph></gexf>"""
    assert edges_of(read(text.format('type="dir" cardinal="3"/>'))) == {("b", "a"): 3}
    slices = "".join(f'<attvalue for="weight" value="2" timestamp="{t}"/>' for t in (1, 2))
    assert edges_of(read(text.format(f'weight="1">{slices}</edge>'))) == {("a", "b"): 4}


PROJECT = """*Partition party.clu
*Vertices 3
1
1
2
*Network friends
*Vertices 3
1 "a"
2 "b"
3 "c"
*Edges :1 "likes"
1 2
*Edges :2 "helps"
2 3 [1-4]
*Vector age
*Vertices 3
0.5
1
2
*Network other
*Vertices 2
*Arcs
1 2
"""


def test_pajek_projects():
    graph = read(PROJECT)
    assert edges_of(graph) == PATH
    assert graph.node_data.to_dict("list") == {"party": [1, 1, 2], "age": [0.5, 1, 2]}
    assert says(graph, "^Check: .*2 networks") and says(graph, "^Check: .*2 relations")
    assert read(PROJECT[PROJECT.index("*Network other") :]).directed
    assert cd.read_labels(as_file(PROJECT), label="party") == {"a": 1, "b": 1, "c": 2}
    assert says(read("*Vertices 3\n*Arcs\n1: 1 2\n2: 2 3\n"), "2 relations")
    with pytest.raises(ReadError, match="line 12 "):
        read(PROJECT.replace("1 2\n*Edges", "1 9\n*Edges"))
    with pytest.raises(ReadError, match="read_labels"):
        read(partition := PROJECT[: PROJECT.index("*Network")])
    assert cd.read_labels(as_file(partition), graph) == {"a": 1, "b": 1, "c": 2}


def test_pajek_spends_nothing_on_vertices_that_it_only_counts():
    tracemalloc.start()
    graph = read("*Vertices 100000\n*Edges\n1 2\n")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert graph.nodes[-1] == 100_000 and peak < 60 * 100_000
    assert read('*Vertices 3\n1 "3"\n*Edges\n1 2\n').nodes == (1, 2, 3)


def lines(write):
    return lambda path: write(PAW, path)


ROWS = MATRIX.to_csv(sep=" ", index=False, header=False)
UNREAD = {
    "a.dl": ("DL", "dl n=4\nformat = edgelist1\ndata:\n1 2\n1 3\n2 3\n3 4\n"),
    "b.txt": ("DL", "DL N=4\nformat = fullmatrix\nlabels:\na,b,c,d\ndata:\n" + ROWS),
    "c.dl": ("DL", "dl n=4\nformat=edgelist1\nlabels embedded:\ndata:\na b\na c\nb c\nc d\n"),
    "a.dot": ("DOT", '// by hand\ngraph "G" {\n a -- b -- c -- a;\n c -- d;\n}\n'),
    "a.gw": ("LEDA", lambda path: igraph.Graph(list(PAW.edges)).write_leda(path, None, None)),
    "a.lgl": ("LGL", "# a\nb\nc\n# b\nc\n# c\nd\n"),
    "a.g6": ("graph6", lines(nx.write_graph6)),
    "s.txt": ("sparse6", lines(nx.write_sparse6)),
    "c.txt": ("adjacency list", lines(nx.write_adjlist)),
    "d.txt": ("adjacency list", lines(nx.write_multiline_adjlist)),
    "e.txt": ("adjacency list", "0 1 2\n1 2\n2 3 0 1\n3\n"),
    "e.csv": ("adjacency list", "a,b,c\nb,a,c\nc,a,b,d\nd,c\n"),
    "a.json": ("JSON", json.dumps({"a": ["b", "c"], "c": ["b", "d"]})),
    "b.json": ("JSON", json.dumps(nx.adjacency_data(PAW))),
    "a.parquet": ("Parquet", nx.to_pandas_edgelist(PAW).to_parquet),
    "a.feather": ("Feather", nx.to_pandas_edgelist(PAW).to_feather),
    "a.npy": ("numpy", lambda path: np.save(path, MATRIX)),
    "a.npz": ("sparse", lambda path: scipy.sparse.save_npz(path, scipy.sparse.csr_array(MATRIX))),
    "a.mat": ("MATLAB", lambda path: scipy.io.savemat(path, {"A": MATRIX.values})),
}  # fmt: skip


@pytest.mark.parametrize("name", UNREAD)
def test_other_formats_are_refused_by_name_with_a_call_that_reads_them(name, tmp_path):
    path, (format, content) = tmp_path / name, UNREAD[name]
    content(str(path)) if callable(content) else path.write_text(content)
    with pytest.raises(ReadError, match=format) as said:
        cd.read_graph(path)
    modules = {"igraph": igraph, "networkx": nx, "numpy": np, "pandas": pd, "scipy": scipy}
    with path.open() as file:
        known = {
            "as_graph": cd.as_graph,
            "json": json,
            "path": str(path),
            "name": "A",
            "file": file,
        }
        graph = eval(re.search(r"as_graph\(.*\)", str(said.value))[0], modules | known)
    assert nx.is_isomorphic(cd.io.to_networkx(graph).to_undirected(), PAW)


@pytest.mark.parametrize(
    ("text", "advice", "start", "arguments"),
    [
        (
            "c x\np edge 3 2\ne a b\ne b c\n",
            "DIMACS",
            "",
            dict(format="edgelist", comment="cpn", source=2, target=3),
        ),
        (
            "nodedef>name VARCHAR\na\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\nb,c\n",
            "GDF",
            "edgedef>",
            dict(header=True, source=1, target=2),
        ),
        ("*node data\nID\na\n*tie data\nfrom to\na b\nb c\n", "VNA", "*tie data", {}),
    ],
)
def test_formats_that_hold_a_table_say_how_to_read_it(text, advice, start, arguments):
    with pytest.raises(ReadError, match=advice) as said:
        read(text)
    assert start in str(said.value)
    assert all(f"{name}={value!r}" in str(said.value) for name, value in arguments.items())
    assert edges_of(read(text[text.index(start) + len(start) :], **arguments)) == PATH


NAMES = ["Ann Lee", "2b", "c-d", "e"]
LABELLED = MATRIX.set_axis(NAMES).set_axis(NAMES, axis=1)


def saved_by_numpy(array):
    np.savetxt(stream := io.StringIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        MATRIX.to_csv(index=False),
        MATRIX.astype(float).to_csv(index=False, sep="\t"),
        MATRIX.set_axis([11, 12, 15, 19], axis=1).to_csv(index=False),
        MATRIX.to_csv(index=False).replace("\n", ",\n"),
        MATRIX.astype(bool).to_csv(),
        MATRIX.where(MATRIX > 0).to_csv(),
        MATRIX.where(MATRIX > 0).to_csv(na_rep="NA", index=False, header=False, sep=" "),
        LABELLED.where(LABELLED > 0).to_csv(index=False),
        LABELLED.to_csv().replace("\n", ",\n"),
        LABELLED.to_csv(sep=";", float_format="%.1f"),
        LABELLED.set_axis(["Ann.Lee", "X2b", "c.d", "e"], axis=1).to_csv(quoting=2),
        LABELLED.astype(bool).to_csv(quoting=2, sep=" ", index_label=False).upper(),
        LABELLED.rename_axis("name").to_csv(),
        saved_by_numpy(MATRIX),
        saved_by_numpy(list(PAW.edges)),
    ],
    ids=range(15),
)
def test_matrices_of_pandas_r_and_gephi(text):
    assert read(text)._digest == cd.as_graph(PAW)._digest


@pytest.mark.parametrize("name", [int, "n{}".format])
def test_a_saved_crosstab_is_the_graph_of_its_edges(name):
    network = nx.relabel_nodes(nx.DiGraph(list(nx.karate_club_graph().edges)), name)
    edges = nx.to_pandas_edgelist(network)
    table = pd.crosstab(edges.source, edges.target)
    for graph in (read(table.to_csv(), directed=True), cd.as_graph(table, directed=True)):
        assert edges_of(graph) == edges_of(network)
    if name is int:  # under other names, they may number different things
        with pytest.raises(ReadError, match="bipartite=True"):
            read(text := table.rename_axis("user").to_csv())
        assert read(text, bipartite=True).n_nodes == sum(table.shape)


def test_a_table_whose_lines_are_json():
    assert edges_of(read(pd.DataFrame(LINKS).to_json(orient="records", lines=True))) == PATH


def test_groups_with_names():
    assert cd.read_labels(as_file("red: 1 2 3\nblue: 4\n")) == {
        1: "red",
        2: "red",
        3: "red",
        4: "blue",
    }


TEAMS = pd.Series([0, 0, 1, 1], ["Ann", "Ben", "Cy", "Di"])


@pytest.mark.parametrize(
    "text",
    [
        TEAMS.to_csv(),
        TEAMS.rename("party").to_csv(),
        TEAMS.rename("party").rename_axis("name").to_csv().replace("\n", ",\n"),
        TEAMS.rename_axis("name").astype(float).to_csv(),
        TEAMS.rename("party").rename_axis("Person").reset_index().to_csv(),
        '"","x"\n"Ann",0\n"Ben",0\n"Cy",1\n"Di",1\n',
        '"x"\n"Ann" 0\n"Ben" 0\n"Cy" 1\n"Di" 1\n',
        "Id,Label,timeset,rank,Faction\nAnn,A,,0.5,0\nBen,B,,0.5,0\nCy,C,,0.1,1\nDi,D,,0.2,1\n",
        "id,label\nAnn,0\nBen,0\nCy,1\nDi,1\n",
    ],
    ids=range(9),
)
def test_labels_of_pandas_r_and_gephi(text):
    assert repr(cd.read_labels(as_file(text))) == repr(TEAMS.to_dict())


def test_labels_without_ids():
    for text in (TEAMS.to_csv(index=False), '"x"\n0\n0\n1\n1\n', saved_by_numpy(TEAMS)):
        assert cd.read_labels(as_file(text), PAW) == dict(enumerate(TEAMS))
    assert cd.read_labels(as_file(saved_by_numpy([*enumerate(TEAMS)])), PAW)[3] == 1


@pytest.mark.parametrize("gap", ["\t", " ", ","])
@pytest.mark.parametrize("groups", [[[1, 2, 3], [4, 5, 6]], [["a"], ["b", "c", "d"], ["e", "f"]]])
def test_a_community_on_each_line(groups, gap):
    text = "".join(gap.join(map(str, group)) + "\n" for group in groups)
    assert cd.read_labels(as_file(text)) == {x: i for i, group in enumerate(groups) for x in group}
    with pytest.raises(ReadError, match="a node has one community"):
        cd.read_labels(as_file("1 2 3\n3 4\n5 6 7 8\n".replace(" ", gap)))
