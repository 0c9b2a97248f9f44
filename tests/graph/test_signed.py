import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from file_helpers import edges_of, read
from scipy import io, sparse

import cdlib_local as cd

pytestmark = pytest.mark.filterwarnings("ignore::cdlib_local.io.ReadWarning")

EDGES = [(1, 2, 1.0), (2, 3, -1.0), (1, 3, -1.0), (3, 4, 1.0)]
WEIGHTS = {(u, v): w for u, v, w in EDGES}


def network():
    graph = nx.Graph()
    graph.add_weighted_edges_from(EDGES)
    return graph


def samples(n):
    return np.random.default_rng(n).normal(size=(30, n))


def assert_correlations(graph, n, tolerance=1e-6):
    assert graph.signed and not graph.directed and graph.n_nodes == n
    expected = np.corrcoef(samples(n).T)[np.triu_indices(n, 1)]
    assert graph.weights == pytest.approx(expected, abs=tolerance)
    assert sum("diagonal was dropped" in note for note in graph.notes) == 1


@pytest.mark.parametrize(
    "given",
    [
        EDGES,
        np.array(EDGES),
        pd.DataFrame(EDGES, columns=["source", "target", "weight"]),
        network(),
        igraph.Graph.TupleList(EDGES, weights=True),
    ],
    ids=lambda given: type(given).__module__,
)
def test_a_negative_weight_is_refused_with_advice_that_works(given):
    with pytest.raises(ValueError, match=r"Edge \(\d, 3\) has weight -1.*signed=True"):
        cd.as_graph(given)
    graph = cd.as_graph(given, signed=True)
    assert graph.signed and edges_of(graph) == WEIGHTS


@pytest.mark.parametrize(
    "content, name",
    [
        ("1 2 +1\n2 3 -1\n1 3 -1\n3 4 +1\n", "a.txt"),
        ("from;to;weight\n1;2;1,0\n2;3;−1,0\n1;3;-1,0\n3;4;1,0\n", "a.csv"),
        ("\n".join(nx.generate_edgelist(network())), "a.txt"),
        ("\n".join(nx.generate_graphml(network())), "a.graphml"),
        ("\n".join(nx.generate_gexf(network())), "a.gexf"),
        ("*Vertices 4\n*Edges\n1 2 1\n2 3 -1\n1 3 -1\n3 4 1\n", "a.net"),
        ("4 4 1\n2 1 3 -1\n1 1 3 -1\n1 -1 2 -1 4 1\n3 1\n", "a.graph"),
        (",1,2,3,4\n1,1,1,-1,0\n2,,1,-1,0\n3,,,1,1\n4,,,,1\n", "a.csv"),
    ],
    ids=range(8),
)
def test_files_give_the_same_advice(content, name):
    with pytest.raises(cd.io.ReadError, match="line .*signed=True"):
        read(content, name)
    graph = read(content, name, signed=True)
    assert graph.signed and not graph.directed and edges_of(graph) == WEIGHTS


@pytest.mark.parametrize("n", [2, 3, 4, 60])
def test_correlation_matrices(n):
    frame = pd.DataFrame(samples(n))
    matrix, named = np.corrcoef(samples(n).T), frame.add_prefix("v").corr()
    single = np.corrcoef(samples(n).T.astype(np.float32), dtype=np.float32)
    blanked = np.where(np.eye(n), np.nan, matrix)
    for given in (matrix, single, blanked, sparse.csr_array(matrix), frame.corr(), named):
        assert_correlations(cd.as_graph(given, signed=True), n)
    assert cd.as_graph(named, signed=True).nodes == tuple(named.columns)


@pytest.mark.parametrize("n", [3, 4, 30])
def test_correlation_files(n, tmp_path):
    named = pd.DataFrame(samples(n)).add_prefix("v").corr()
    for text in (
        named.to_csv(),
        named.to_csv(sep=";", decimal=","),
        named.to_csv(index=False),
        named.to_csv(index=False, header=False),
        named.mask(np.eye(n, dtype=bool)).to_csv(na_rep="NA"),
        named.where(np.tri(n, dtype=bool)).to_csv(),
        pd.DataFrame(samples(n)).corr().to_csv(),
        pd.DataFrame(samples(n)).corr().to_csv(index=False),
    ):
        assert_correlations(read(text, signed=True), n)
    for symmetry in ("general", "symmetric"):
        io.mmwrite(tmp_path / "a.mtx", named.to_numpy(), symmetry=symmetry)
        assert_correlations(cd.read_graph(tmp_path / "a.mtx", signed=True), n)


def test_an_asymmetric_matrix_is_directed_even_beside_a_huge_weight():
    graph = cd.as_graph(
        np.array([[0, 1e9, -1, 1], [1e9, 0, 1, 0], [1, 1, 0, 0], [1, 0, 0, 0]]), signed=True
    )
    assert graph.directed and graph.signed and graph.n_edges == 8


def test_ratings_in_both_directions():
    text = "source,target,rating,time\na,b,5,1400000000\nb,a,-2,1400000001\nb,c,3,1400000002\n"
    graph = read(text, signed=True)
    assert edges_of(graph) == {("a", "b"): 3, ("b", "c"): 3}
    assert any("both positive and negative" in note for note in graph.notes)
    arcs = read(text, signed=True, directed=True)
    assert edges_of(arcs) == {("a", "b"): 5, ("b", "a"): -2, ("b", "c"): 3}
    joined = cd.as_graph(arcs, directed=False)
    assert joined.signed and edges_of(joined) == edges_of(graph)
    frame = pd.DataFrame(EDGES, columns=["source", "target", "sign"])
    assert edges_of(cd.as_graph(frame, signed=True)) == WEIGHTS


def test_a_graph_stays_signed_until_told_otherwise():
    graph = cd.as_graph(EDGES, signed=True)
    assert cd.as_graph(graph) is graph is cd.as_graph(graph, signed=True)
    assert pickle.loads(pickle.dumps(graph)).signed and cd.as_graph(graph, directed=True).signed
    assert "signed" in repr(graph) and "2 edges are negative" in graph._repr_html_()
    bare, positive = cd.as_graph(graph, weight=None), cd.as_graph(graph, signed=False)
    assert not bare.signed and bare.n_edges == 4 and "signs were dropped" in bare.notes[-1]
    assert not positive.signed and edges_of(positive) == {(1, 2): 1, (3, 4): 1}
    assert cd.as_graph(positive, signed=True).signed
    assert cd.as_graph([], signed=True).signed


def test_exports_keep_the_signs(tmp_path):
    graph = cd.as_graph(EDGES, signed=True)
    for other in (cd.io.to_networkx(graph), cd.io.to_igraph(graph)):
        assert edges_of(cd.as_graph(other, signed=True)) == WEIGHTS
    for name in ("a.graphml", "a.gexf"):
        cd.io.write_partition([0, 0, 1, 1], tmp_path / name, graph)
        assert edges_of(cd.read_graph(tmp_path / name, signed=True)) == WEIGHTS


@pytest.mark.parametrize(
    "given, arguments, message",
    [
        ([(1, 2)], {}, "needs weights"),
        (nx.Graph([(1, 2, {"sign": -1})]), {}, "weight="),
        (EDGES, {"weight": None}, "signs are in the weights"),
        (EDGES, {"bipartite": True}, "both bipartite and signed"),
        (np.array([[1, np.inf], [np.inf, 1]]), {}, r"\(0, 1\).*finite"),
        (np.corrcoef(samples(3).T).tolist(), {}, "numpy array"),
    ],
)
def test_refusals(given, arguments, message):
    with pytest.raises(ValueError, match=message):
        cd.as_graph(given, signed=True, **arguments)
