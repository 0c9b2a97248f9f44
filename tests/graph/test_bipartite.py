import io
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from file_helpers import read
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite

import cdlib_local as cd

pytestmark = pytest.mark.filterwarnings("ignore::cdlib_local.io.ReadWarning")

COUNTS = np.array([[2, 1, 0, 0], [0, 3, 1, 0], [0, 0, 1, 5]])
TABLE = pd.DataFrame(COUNTS, ["ann", "bob", "cy"], list("wxyz"))
PAIRS = [(1, 1), (1, 2), (2, 1), (2, 3)]


def as_table(graph):
    """The graph as rows by columns."""
    assert graph.bipartite and not graph.directed and not graph.signed
    full = nx.to_numpy_array(cd.io.to_networkx(graph))
    assert 2 * full[~graph.sides][:, graph.sides].sum() == pytest.approx(full.sum())
    return full[~graph.sides][:, graph.sides].tolist()


def test_labelled_tables_keep_their_ids():
    saved = pd.read_csv(io.StringIO(TABLE.to_csv()))
    for table in (TABLE, saved, TABLE.rename_axis("who").reset_index()):
        graph = cd.as_graph(table, bipartite=True)
        assert graph.nodes == ("ann", "bob", "cy", *"wxyz") and as_table(graph) == COUNTS.tolist()
    assert not cd.as_graph(TABLE, None, bipartite=True).weighted
    assert not cd.as_graph(TABLE > 0, bipartite=True).weighted


@pytest.mark.parametrize("make", [np.array, sparse.csr_array, sparse.coo_matrix, pd.DataFrame])
@pytest.mark.parametrize("table", [COUNTS, COUNTS[:, :3], COUNTS.T > 0, COUNTS.T / 4])
def test_tables_without_labels(make, table):
    graph = cd.as_graph(make(table), bipartite=True)
    assert as_table(graph) == table.tolist()
    assert graph.nodes[0] == ("row", 0) and graph.nodes[-1] == ("column", table.shape[1] - 1)


def test_numbers_that_could_be_edges_are_refused_with_both_ways_out():
    array = np.array(PAIRS)
    for doubtful in (array, pd.DataFrame(array)):
        with pytest.raises(ValueError, match="rename_axis.*tolist"):
            cd.as_graph(doubtful, bipartite=True)
    table = pd.DataFrame(array).rename_axis(index="row", columns="column")
    assert as_table(cd.as_graph(table, bipartite=True)) == array.tolist()
    assert as_table(cd.as_graph(array.tolist(), bipartite=True)) == [[1, 1, 0], [1, 0, 1]]


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(3, 9)), min_size=1, unique=True))
def test_columns_crosstabs_and_files_agree(pairs):
    frame = pd.DataFrame(pairs, columns=["user", "item"])
    table = pd.crosstab(frame.user, frame.item)
    ids = [("user", u) for u in table.index] + [("item", i) for i in table.columns]
    collide = bool(set(frame.user) & set(frame.item))
    for graph in (
        cd.as_graph(frame, bipartite=True),
        cd.as_graph(table, bipartite=True),
        read(frame.to_csv(index=False), bipartite=True),
        read(frame.to_csv(), bipartite=True),
    ):
        assert list(graph.nodes) == (ids if collide else [node for _, node in ids])
        assert as_table(graph) == table.to_numpy().tolist()
        assert any("(kind, id)" in note for note in graph.notes) == collide


def test_a_reversed_pair_is_another_edge_and_repeats_add():
    graph = cd.as_graph([(1, 2, 5), (2, 1, 5), (1, 2, 1)], bipartite=True)
    assert graph.nodes == (("source", 1), ("source", 2), ("target", 1), ("target", 2))
    assert as_table(graph) == [[0, 6], [5, 0]]
    ratings = pd.DataFrame({"user": [1, 1, 2], "film": [1, 2, 1], "stars": [5, 3, 4]})
    assert as_table(cd.as_graph(ratings, "stars", bipartite=True)) == [[5, 3], [4, 0]]


@pytest.mark.parametrize(
    "text, arguments",
    [
        (TABLE.to_csv(), {}),
        (TABLE.to_csv(sep=";").replace("\n", ";\n"), {}),
        (TABLE.replace(0, "").to_csv(), {}),
        (TABLE.rename_axis("who").to_csv(), {}),
        (TABLE.to_csv(index=False), {}),
        (TABLE.to_csv(index=False, header=False), {}),
        (TABLE.to_csv(header=False), {"header": False}),
        (pd.DataFrame(COUNTS).to_csv(), {}),
        (pd.DataFrame(COUNTS).to_csv(index=False), {}),
        (pd.DataFrame(COUNTS).rename_axis("user").to_csv(), {}),
        (TABLE.set_axis(range(4), axis=1).rename_axis("who").to_csv(), {"header": True}),
        ("*Vertices 7 3\n*Matrix\n2 1 0 0\n0 3 1 0\n0 0 1 5\n", {}),
        ("*Vertices 7 3\n*Edges\n1 4 2\n1 5\n2 5 3\n2 6\n3 6\n3 7 5\n", {}),
    ],
)
def test_files_of_rows_by_columns(text, arguments):
    assert as_table(read(text, bipartite=True, **arguments)) == COUNTS.tolist()


def test_matrix_market(tmp_path):
    square = COUNTS.T @ COUNTS
    for table in (COUNTS, square):
        for form in (table, sparse.coo_array(table)):
            mmwrite(tmp_path / "a.mtx", form)
            assert as_table(cd.read_graph(tmp_path / "a.mtx", bipartite=True)) == table.tolist()


def test_a_plain_incidence_table_needs_no_argument_and_another_gets_the_advice():
    saved = pd.read_csv(io.StringIO(TABLE.to_csv()))
    named = TABLE.rename_axis("who").to_csv()
    for graph in (*map(cd.as_graph, (TABLE, saved, TABLE.where(TABLE > 0))), read(named)):
        assert as_table(graph) == COUNTS.tolist()
    for table in (TABLE + 1, COUNTS + 1):
        with pytest.raises(ValueError, match="bipartite=True"):
            cd.as_graph(table)
        assert as_table(cd.as_graph(table, bipartite=True)) == (COUNTS + 1).tolist()
    with pytest.raises(cd.io.ReadError, match="bipartite=True"):
        read((TABLE + 1).to_csv())
    assert as_table(read((TABLE + 1).to_csv(), bipartite=True)) == (COUNTS + 1).tolist()


def test_kinds_from_attributes_or_from_the_edges():
    davis = nx.davis_southern_women_graph()
    plain = cd.datasets.load("davis").graph
    assert not plain.bipartite and not cd.as_graph(davis).bipartite
    bare = nx.create_empty_copy(nx.empty_graph(davis))
    bare.add_edges_from(davis.edges)
    for network in (davis, bare, plain, igraph.Graph.from_networkx(davis)):
        graph = cd.as_graph(network, bipartite=True)
        assert graph.nodes == plain.nodes and graph.sides.tolist() == [False] * 18 + [True] * 14
    assert read("3 2\n2\n1 3\n2\n", "a.graph", bipartite=True).sides.tolist() == [0, 1, 0]


def test_exports_keep_the_kinds(tmp_path):
    graph = cd.as_graph([(1, 1), (2, 2), (2, 3)], bipartite=True)  # in two pieces
    labels = [0, 1, 0, 1, 1]
    for other in (cd.io.to_networkx(graph, labels), cd.io.to_igraph(graph, labels)):
        again = cd.as_graph(other, bipartite=True)
        assert again.nodes == graph.nodes and as_table(again) == as_table(graph)
    for name in ("a.graphml", "a.gexf", "a.csv", "a.xlsx"):
        cd.io.write_partition(labels, tmp_path / name, graph)
        assert list(cd.read_labels(tmp_path / name, graph).values()) == labels
    for name in ("a.graphml", "a.gexf"):
        assert as_table(cd.read_graph(tmp_path / name, bipartite=True)) == as_table(graph)
    assert pd.read_csv(tmp_path / "a.csv").bipartite.tolist() == [0, 0, 1, 1, 1]


def test_a_graph_stays_bipartite_until_told_otherwise():
    graph = cd.as_graph(TABLE, bipartite=True)
    assert cd.as_graph(graph) is graph is cd.as_graph(graph, bipartite=True, directed=False)
    assert cd.as_graph(graph, weight=None).bipartite and pickle.loads(pickle.dumps(graph)).bipartite
    assert "bipartite" in repr(graph) and "3 nodes of one kind, 4" in graph._repr_html_()
    for other in ("directed", "signed"):
        with pytest.raises(ValueError, match="bipartite=False"):
            cd.as_graph(graph, **{other: True})
        assert getattr(cd.as_graph(graph, bipartite=False, **{other: True}), other)
    assert cd.as_graph(nx.DiGraph([(0, 1)]), bipartite=True, directed=False).bipartite
    assert cd.as_graph([], bipartite=True).bipartite


def marked(*marks):
    network = nx.path_graph(len(marks))
    nx.set_node_attributes(network, dict(enumerate(marks)), "bipartite")
    return network


@pytest.mark.parametrize(
    "given, message",
    [
        (marked(0, 1, 1), r"Edge \(1, 2\) joins two nodes of one kind"),
        (marked(0, 1, None), "Node 2 has no kind"),
        (marked(0, 1, 2), "3 kinds"),
        (nx.cycle_graph(3), r"Edge \(1, 2\).*odd"),
        (nx.Graph([(0, 1), (2, 3)]), "No path joins 0 and 2"),
        (nx.DiGraph([(0, 1)]), "directed=False"),
        (TABLE.set_axis(list("wwyz"), axis=1), "'w' occurs twice"),
        (pd.crosstab(*np.array(PAIRS).T, margins=True), "'All' holds the table's totals"),
        (np.zeros(4), "rows and columns"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(ValueError, match=message):
        cd.as_graph(given, bipartite=True)


@pytest.mark.parametrize(
    "text",
    [
        "0 1 2\n0 2 1\n1 2 3\n",
        "ann x\nann y\nbob y\n",
        "user,film,stars,comment\nann,1,5,good\nann,2,0,bad\nbob,2,4,fine\n",
        "user,film,rating,time\nann,1,5,1400000000\nbob,2,3,1400000001\ncy,2,4,1400000002\n",
    ],
)
def test_edges_are_not_taken_for_a_table(text):
    assert read(text, bipartite=True).n_edges == 3


def test_refusals_of_files():
    for table in (TABLE.assign(note="fine"), TABLE.reset_index().iloc[:, [1, 0, 2, 3, 4]]):
        with pytest.raises(cd.io.ReadError, match="line 2.*labels in the first column"):
            read(table.to_csv(index="note" in table), bipartite=True)
    with pytest.raises(ValueError, match="both bipartite and directed"):
        read("1 2\n", bipartite=True, directed=True)
    with pytest.raises(cd.io.ReadError, match="header=True"):
        read("who,10,11,12,13\nann,1,0,0,0\nbob,0,1,1,0\n", bipartite=True)
    with pytest.raises(cd.io.ReadError, match="edges.txt.*one kind"):
        read("\n".join(nx.generate_gml(marked(0, 1, 1))), bipartite=True)
