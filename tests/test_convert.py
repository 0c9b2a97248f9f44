"""as_graph and as_labels."""

import subprocess
import sys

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
    assert "Only the columns" in cd.as_graph(frame).notes[0]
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
        (np.array([[0, np.nan], [1, 0]]), "auto", "nan"),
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
