"""as_graph and as_labels."""

import copy
import io
import pickle
import subprocess
import sys
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from file_helpers import edges_of
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs

import cdlib_local as cd
from cdlib_local.graph.labels import as_labels, renumber


@given(graphs())
def test_every_form_gives_the_same_edges(graph):
    directed, expected = graph.is_directed(), edges_of(graph)
    for form in (graph, igraph.Graph.from_networkx(graph), cd.io.to_igraph(graph)):
        ours = cd.as_graph(form)
        assert (ours.nodes, ours.directed, edges_of(ours)) == (tuple(graph), directed, expected)
    for form in (nx.to_pandas_edgelist(graph), graph.edges(data=True), graph.edges(data="weight")):
        assert edges_of(cd.as_graph(form, directed=directed)) == expected
    matrix = nx.to_numpy_array(graph)
    for form in (matrix, nx.to_scipy_sparse_array(graph)):
        assert (nx.to_numpy_array(cd.io.to_networkx(cd.as_graph(form))) == matrix).all()


def test_a_graph_passes_through_or_is_changed_on_request():
    graph = cd.as_graph([("a", "b", 2), ("b", "a", 3), ("b", "b", 1)], directed=True)
    assert cd.as_graph(graph) is graph
    assert not cd.as_graph(graph, weight=None).weighted
    joined = cd.as_graph(graph, directed=False)
    assert edges_of(joined) == {("a", "b"): 5, ("b", "b"): 1}
    assert edges_of(cd.as_graph(joined, directed=True)) == edges_of(joined) | {("b", "a"): 5}


def test_parallel_edges_add():
    edges = [(0, 1), (1, 0), (1, 2)]
    for multigraph in (nx.MultiGraph(edges), igraph.Graph(edges)):
        assert edges_of(cd.as_graph(multigraph)) == {(0, 1): 2, (1, 2): 1}
        assert not cd.as_graph(multigraph, weight=None).weighted


def test_frames():
    frame = pd.DataFrame({"cost": [2.5], "To": ["b"], "From": ["a"]})
    assert edges_of(cd.as_graph(frame, "cost", directed=True)) == {("a", "b"): 2.5}
    with pytest.warns(UserWarning, match="^Check: The graph is unweighted.*weight='cost'"):
        assert not cd.as_graph(frame).weighted
    square = pd.DataFrame([[2, 0], [0, 2]], index=["y", "x"], columns=["x", "y"])
    assert edges_of(cd.as_graph(square)) == {("x", "y"): 2}
    assert edges_of(cd.as_graph(pd.DataFrame([(5, 6), (6, 7)]))) == {(5, 6): None, (6, 7): None}
    for n in (2, 3, 4):
        path = nx.path_graph(n)
        assert edges_of(cd.as_graph(nx.to_pandas_adjacency(path))) == edges_of(path)


def test_an_array_of_edges_keeps_whole_ids():
    graph = cd.as_graph(np.array([[1, 2, 0.5], [2, 3, 1.5]]))
    assert graph.nodes == (1, 2, 3) and {type(node) for node in graph.nodes} == {int}


@pytest.mark.parametrize(
    ("obj", "weight", "message"),
    [
        ([("a", "b", -1)], "auto", r"\('a', 'b'\)"),
        ([("a", "b", "x")], "auto", "not a number"),
        ([("a", "b", np.nan)], "auto", "nan"),
        (np.ones((4, 5)), "auto", "square"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "a"]}), "auto", "position 1"),
        (nx.karate_club_graph(), "wieght", "'weight'"),
        ("edges.csv", "auto", "read_graph"),
        ([1, 2], "auto", "An edge is"),
    ],
)
def test_bad_graphs(obj, weight, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cd.as_graph(obj, weight)


def test_small_inputs_import_no_heavy_library():
    code = (
        "import io, sys, cdlib_local as cd; cd.as_graph([(1, 2)]); "
        "cd.read_graph(io.StringIO('1 2')); "
        "print({'pandas', 'networkx', 'scipy', 'numba', 'igraph'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@given(st.lists(st.integers(0, 5) | st.integers(-(2**62), 2**62)))
def test_renumber_agrees_with_pandas(labels):
    labels = np.array(labels, np.int64)
    assert renumber(labels).tolist() == pd.factorize(labels)[0].tolist()


@pytest.mark.parametrize(
    "partition",
    [
        [7, 3, 7],
        np.array(["x", "y", "x"]),
        {"b": "y", "a": "x", "c": "x"},
        pd.Series([1, 0, 0], index=["b", "c", "a"]),
        [{"b"}, set(), {"a", "c"}],
        cd.Partition(("b", "a", "c"), np.array([0, 1, 1]), 0.0, "test"),
    ],
)
def test_every_form_of_a_partition(partition):
    assert as_labels(partition, ("a", "b", "c")).tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("partition", "message"),
    [
        ([0, 1], "2 labels for 3 nodes"),
        ({1: 0, 2: 0}, "lacks node 3"),
        ([[1, 2], [3, 4]], "unknown node 4"),
        ([[1, 2], [2, 3]], "Node 2 occurs more than once"),
        ({"1": 0, "2": 0, "3": 0}, "differ in type"),
        ([0, np.nan, 1], "position 1 has no label"),
        (pd.Series([0, None, 1], index=[1, 2, 3], dtype="Int64"), "Node 2 has no label"),
    ],
)
def test_bad_partitions(partition, message):
    with pytest.raises(ValueError, match=message):
        as_labels(partition, (1, 2, 3))


PAW = nx.Graph([(1, 2), (1, 3), (2, 3), (3, 4)])


@pytest.mark.parametrize("index_col", [0, None])
def test_a_matrix_that_went_through_read_csv(index_col):
    text = nx.to_pandas_adjacency(PAW).to_csv()
    frame = pd.read_csv(io.StringIO(text), index_col=index_col)
    assert edges_of(cd.as_graph(frame)) == edges_of(PAW)


def test_matrices_with_named_columns_alone_or_masked_entries():
    frame = pd.DataFrame(nx.to_numpy_array(PAW), columns=list("wxyz"))
    assert set(edges_of(cd.as_graph(frame))) == {("w", "x"), ("w", "y"), ("x", "y"), ("y", "z")}
    assert cd.as_graph(np.ma.masked_equal(frame.to_numpy() + 1, 1)).n_edges == 4


@pytest.mark.parametrize(
    "edges",
    [
        pd.DataFrame({"Unnamed: 0": [0, 1], "x": ["a", "b"], "y": ["b", "c"]}),
        pd.DataFrame({"score": [0.5, 0.7], "x": ["a", "b"], "y": ["b", "c"]}),
        pd.DataFrame({"x": ["a", "b"], "y": ["b", "c"]}).to_records(index=False),
        np.array([["a", "b"], ["b", "c"]], object),
    ],
)
@pytest.mark.filterwarnings("ignore:Check")
def test_the_ends_are_found_in_awkward_tables(edges):
    assert set(edges_of(cd.as_graph(edges))) == {("a", "b"), ("b", "c")}


@given(st.lists(st.tuples(st.integers(-3, 9), st.integers(-3, 9), st.integers(1, 5)), min_size=1))
@pytest.mark.filterwarnings("ignore:Check")
def test_edges_in_memory_give_the_graph_of_the_same_file(edges):
    frame = pd.DataFrame(edges, columns=["source", "target", "weight"])
    with warnings.catch_warnings(action="ignore"):
        read = cd.read_graph(io.StringIO(frame.to_csv(index=False)))
    for graph in (cd.as_graph(frame), cd.as_graph(edges)):
        assert (graph.nodes, graph._digest) == (read.nodes, read._digest)


@pytest.mark.filterwarnings("ignore:Check")
def test_ids_that_differ_in_type_are_noted():
    assert "2 and '2'" in cd.as_graph([(1, "2"), (2, "3")]).notes[0]


@pytest.mark.parametrize(
    ("obj", "message"),
    [
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "numpy array"),
        ([{"source": 1, "target": 2}], "DataFrame"),
        (list(pd.DataFrame({"x": [5], "y": [6]}).itertuples()), "DataFrame itself"),
        (pd.crosstab(pd.Series([1, 2, 3]), pd.Series([2, 3, 4])), "different labels"),
        (np.array([[0, 1, "x", 0]] * 4, object), "every cell"),
        ([([1], [2])], "ends of edge"),
    ],
)
def test_what_only_looks_like_edges_is_refused(obj, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cd.as_graph(obj)


def test_an_igraph_clustering_is_matched_by_name_if_it_has_names():
    named = igraph.Graph(3, vertex_attrs={"name": ["b", "a", "c"]})
    for graph, expected in ((named, [0, 1, 0]), (igraph.Graph(3), [0, 1, 1])):
        clustering = igraph.VertexClustering(graph, [0, 1, 1])
        assert as_labels(clustering, ("a", "b", "c")).tolist() == expected
        assert cd.metrics.nmi(clustering, ["x", "y", "y"]) == 1


def test_a_consensus_is_a_partition_and_a_set_is_not():
    partition = cd.Partition(("a", "b", "c"), np.array([0, 1, 1]), 0.0, "test")
    agreed = cd.Consensus(partition, np.ones(3), 1.0, (partition,))
    assert cd.metrics.nmi(agreed, [5, 6, 6]) == cd.metrics.omega(agreed, partition) == 1
    with pytest.raises(TypeError, match="no order"):
        as_labels({0, 1, 2}, partition.nodes)


@pytest.mark.parametrize("labels", [["x", "x", "y"], np.array([5, 5, -9]), np.array([0, 0, 2])])
def test_a_partition_made_by_hand_numbers_its_labels(labels):
    assert cd.Partition((1, 2, 3), labels, 0.0, "mine").communities == [[1, 2], [3]]
    with pytest.raises(ValueError, match="3 labels for 2 nodes"):
        cd.Partition((1, 2), labels, 0.0, "mine")


def test_results_stay_read_only_when_copied_and_leave_the_callers_array_alone():
    labels = np.array([0, 1])
    partition = cd.Partition((1, 2), labels, 0.0, "mine")
    for result in (partition, cd.Front((1, 2), [labels], [[0, 1]], [0], "mine")):
        for twin in (copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
            assert twin.labels.tolist() == result.labels.tolist()
            assert not twin.labels.flags.writeable
    assert labels.flags.writeable
