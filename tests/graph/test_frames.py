"""Tables and matrices in memory, in the shapes that pandas and other libraries leave them."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
from file_helpers import edges_of, read
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import cdlib_local as cd

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CALLS = pd.DataFrame({"who": list("aabcd"), "whom": list("bbcde"), "minutes": [3, 4, 9, 5, 6]})
MINUTES = {("a", "b"): 7, ("b", "c"): 9, ("c", "d"): 5, ("d", "e"): 6}
NETWORK = nx.Graph([(u, v, {"weight": w}) for (u, v), w in MINUTES.items()])
MATRIX = nx.to_pandas_adjacency(NETWORK)


def test_ends_in_the_index():
    grouped = CALLS.groupby(["who", "whom"]).minutes
    assert edges_of(cd.as_graph(grouped.sum())) == MINUTES
    assert edges_of(cd.as_graph(grouped.agg(["count", "sum"]), "sum")) == MINUTES
    assert edges_of(cd.as_graph(MATRIX.stack())) == MINUTES
    for frame in (grouped.agg(["sum", "count"]), CALLS.set_index("who"), CALLS.rename_axis("id")):
        assert set(edges_of(cd.as_graph(frame, directed=True))) == set(MINUTES)
    assert set(edges_of(cd.as_graph(CALLS.set_index("who")[["whom"]]))) == set(MINUTES)
    assert edges_of(cd.as_graph(grouped.sum(), bipartite=True))[("who", "a"), ("whom", "b")] == 7


def test_whole_floats_are_integer_ids():
    frame = pd.DataFrame([(3, 0), (0, 1), (2, None)], columns=["source", "target"]).dropna()
    assert repr(cd.as_graph(frame).nodes) == repr(read(frame.to_csv()).nodes) == "(0, 1, 3)"
    assert "too long" in cd.as_graph([(1e18, 2.0)]).notes[0]
    assert cd.as_graph([(2.5, 1.0)]).nodes == (2.5, 1.0)


@pytest.mark.parametrize(
    "frame",
    [
        MATRIX.where(MATRIX > 0),
        MATRIX.where(np.triu(MATRIX) > 0),
        MATRIX.where(MATRIX > 0).astype("Int64"),
        MATRIX.where(MATRIX > 0).astype(object),
        MATRIX.where(MATRIX > 0).reset_index(),
        MATRIX.reset_index(drop=True),
        MATRIX.set_axis(range(5), axis=1),
        MATRIX.set_axis([f"V{i}" for i in range(1, 6)], axis=1),
        MATRIX.astype(pd.SparseDtype(float, 0)),
        CALLS.pivot_table("minutes", "who", "whom", "sum"),
    ],
    ids=range(10),
)
def test_matrices_in_frames(frame):
    assert edges_of(cd.as_graph(frame, directed=False)) == MINUTES
    assert set(edges_of(cd.as_graph(frame, None, directed=False))) == set(MINUTES)


def test_a_frame_and_its_file_agree_on_gaps():
    for frame in (MATRIX.where(MATRIX > 0), MATRIX.where(np.triu(MATRIX) > 0)):
        assert cd.as_graph(frame)._digest == read(frame.to_csv())._digest
        assert cd.as_graph(frame.to_numpy())._digest == read(frame.to_csv(na_rep="NaN"))._digest


def test_labels_of_any_kind():
    assert cd.as_graph(pd.DataFrame(MATRIX.values, range(101, 106))).nodes == (*range(101, 106),)
    dates = pd.date_range("2020-01-01", periods=5)
    pairs = pd.MultiIndex.from_product([["x"], range(5)])
    for labels in (dates, pairs):
        assert cd.as_graph(pd.DataFrame(MATRIX.values, labels, labels)).nodes == tuple(labels)
    alike = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 3))).corr().abs()
    assert cd.as_graph(alike).nodes == (0, 1, 2)


def test_other_labels_on_each_side_get_advice_that_works():
    frame = MATRIX.set_axis(list("ABCDZ"), axis=1)
    with pytest.raises(
        ValueError, match=r"bipartite=True.*set_axis\(frame.index, axis=1\).*source="
    ):
        cd.as_graph(frame)
    assert edges_of(cd.as_graph(frame.set_axis(frame.index, axis=1))) == MINUTES
    assert cd.as_graph(frame, bipartite=True).n_nodes == 10
    assert cd.as_graph(frame, source="A", target="B").nodes == (0, 7, 9)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_symmetry_is_judged_at_the_precision_of_the_data(dtype):
    rng = np.random.default_rng(0)
    exact = rng.random((30, 30))
    exact = (exact + exact.T).astype(dtype)
    rounded = np.where(rng.random((30, 30)) < 0.3, np.nextafter(exact, dtype(9)), exact)
    rounded[0, 1], rounded[1, 0] = 0, np.finfo(dtype).eps
    assert not cd.as_graph(rounded).directed and not cd.as_graph(pd.DataFrame(rounded)).directed
    if dtype != np.float16:
        assert not cd.as_graph(sparse.csr_array(rounded).astype(float)).directed
        assert not read(pd.DataFrame(rounded).to_csv()).directed
    rounded[2, 3] *= 1 + {np.float16: 0.1, np.float32: 1e-3, np.float64: 1e-8}[dtype]
    assert cd.as_graph(rounded).directed
    assert cd.as_graph(np.array([[0, 10**7], [10**7 + 1, 0]])).directed


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(-2, 2))),
    st.sampled_from([bool, np.uint8, float]),
    st.sampled_from(["auto", None]),
)
def test_a_sparse_matrix_means_its_dense_form(cells, dtype, weight):
    rows, columns, values = np.array(sorted(cells), int).reshape(-1, 3).T
    values, starts = values.astype(dtype), np.searchsorted(rows, range(5))
    for matrix in (
        sparse.coo_array((values, (rows, columns)), (4, 4)),
        sparse.csr_array((values, columns, starts), (4, 4)),
    ):
        stored, signed = matrix.nnz, dtype is float and weight is not None
        ours, dense = (cd.as_graph(m, weight, signed=signed) for m in (matrix, matrix.toarray()))
        assert (ours._digest, ours.notes, matrix.nnz) == (dense._digest, dense.notes, stored)


@pytest.mark.parametrize("name", ["Weight", "WEIGHTS", "edge_weight", "value", "count"])
def test_weights_under_other_names_are_used_or_warned_of(name):
    frame = pd.DataFrame([(*edge, w) for edge, w in MINUTES.items()], columns=["from", "to", name])
    network = nx.from_pandas_edgelist(frame, "from", "to", name)
    for form in (frame, network, network.edges(data=True), igraph.Graph.from_networkx(network)):
        if name in ("value", "count"):
            with pytest.warns(UserWarning, match=f"^Check: .*weight='{name}'"):
                assert not cd.as_graph(form).weighted
        assert (
            edges_of(cd.as_graph(form, name if name in ("value", "count") else "auto")) == MINUTES
        )


@pytest.mark.parametrize(
    "make", [polars.DataFrame, polars.LazyFrame, pyarrow.table, pyarrow.record_batch]
)
def test_polars_and_arrow(make):
    assert edges_of(cd.as_graph(make(CALLS.to_dict("list")), "minutes")) == MINUTES
    assert edges_of(cd.as_graph(make(MATRIX.to_dict("list")))) == MINUTES
    table = make({"node": list("edcba"), "community": [1, 1, 0, 0, 0]})
    graph = cd.as_graph(NETWORK, node_data=table)
    assert cd.metrics.coverage(graph, table) == cd.metrics.coverage(graph, "community") == 22 / 27


@pytest.mark.parametrize("directed", [False, True])
def test_networkit(directed):
    networkit = pytest.importorskip("networkit")
    theirs = networkit.Graph(5, weighted=True, directed=directed)
    for edge in ((4, 0, 2.5), (0, 1, 1), (3, 4, 1)):
        theirs.addEdge(*edge)
    theirs.removeNode(1)
    graph = cd.as_graph(theirs)
    assert graph.nodes == (0, 2, 3, 4)
    assert edges_of(graph) == {(4, 0) if directed else (0, 4): 2.5, (3, 4): 1}
    assert not cd.as_graph(networkit.Graph(2)).weighted


def test_the_advice_for_bad_weights_leads_to_the_right_graph():
    long = MATRIX.where(MATRIX > 0).reset_index(names="from").melt("from", None, "to", "weight")
    with pytest.raises(ValueError, match="drop the pairs that are no edges.$"):
        cd.as_graph(long)
    assert edges_of(cd.as_graph(long.dropna())) == MINUTES
    for edges in ([("a", "b", "x")], [("a", "b", -1)]):
        with pytest.raises(ValueError, match="If every pair is an edge.*weight=None"):
            cd.as_graph(edges)
        assert edges_of(cd.as_graph(edges, None)) == {("a", "b"): None}


RECORDS = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
NESTED = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
APART = nx.Graph([(0, 1), (2, 1), (3, 4)])


def marked(network):
    network = network.copy()
    nx.set_node_attributes(network, {node: node in (1, 4) for node in network}, "bipartite")
    return network


@pytest.mark.parametrize(
    ("given", "arguments", "advice", "follow", "n_edges"),
    [
        (RECORDS, {}, "DataFrame of such records", pd.DataFrame, 2),
        (NESTED, {}, "as a numpy array", np.array, 2),
        (NESTED, {}, "edges as tuples", lambda rows: list(map(tuple, rows)), 1),
        (MATRIX.values.tolist(), {}, "as a numpy array", np.array, 4),
        (list(CALLS.itertuples()), {}, "DataFrame itself", lambda _: CALLS, 4),
        (pd.DataFrame([*RECORDS, {"source": "c"}]), {}, "Drop it first", pd.DataFrame.dropna, 2),
        (APART, {"bipartite": True}, "attribute 'bipartite'", marked, 3),
        (APART, {"bipartite": True}, "second kind. pairs", lambda _: [(0, 1), (2, 1), (3, 4)], 3),
        ("a b\n", {}, "read_graph", lambda text: cd.read_graph(io.StringIO(text)), 1),
    ],
    ids=range(9),
)
def test_advice_on_the_form_of_a_graph_works(given, arguments, advice, follow, n_edges):
    with pytest.raises((TypeError, ValueError), match=advice):
        cd.as_graph(given, **arguments)
    assert cd.as_graph(follow(given), **arguments).n_edges == n_edges


def test_advice_on_numbers_with_a_named_index_works():
    frame = pd.DataFrame({"user": [1, 1, 2], "film": [5, 6, 5]}).rename_axis("id")
    with pytest.raises(ValueError, match="rename_axis.*source= and target="):
        cd.as_graph(frame, bipartite=True)
    assert cd.as_graph(frame, bipartite=True, source="user", target="film").nodes == (1, 2, 5, 6)


@pytest.mark.parametrize(
    ("partition", "advice", "follow"),
    [
        ([("a", 0), ("b", 0), ("c", 1)], "pairs as a dict", dict),
        ({0: ["a", "b"], 1: ["c"]}, r"list\(groups.values", lambda groups: list(groups.values())),
        (
            pd.DataFrame({"x": list("abc"), "y": [0, 0, 1]}),
            "'node' and 'community'",
            lambda frame: frame.set_axis(["node", "community"], axis=1),
        ),
    ],
)
def test_advice_on_the_form_of_a_partition_works(partition, advice, follow):
    path = [("a", "b"), ("b", "c")]
    with pytest.raises((TypeError, ValueError), match=advice):
        cd.metrics.coverage(path, partition)
    assert cd.metrics.coverage(path, follow(partition)) == 0.5
