"""Drawings of networks and partitions, and their summaries in a notebook."""

import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.collections import PathCollection
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist
from strategies import graphs

import cdlib_local as cd
from cdlib_local.viz.colours import looks

viz = cd.viz
AWKWARD = ["<b>x</b>", "$a_1$", "50% & more", "=1+1", r"$\broken{$"]
TRIANGLES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
ON_A_LINE = {node: (node, 0) for node in range(6)}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def node_colours(ax):
    """The colour of each node, from left to right."""
    drawn = {}
    for layer in ax.collections:
        if isinstance(layer, PathCollection):
            places = layer.get_offsets()[:, 0]
            colours = np.broadcast_to(layer.get_facecolor(), (len(places), 4))
            drawn |= dict(zip(places, map(tuple, colours), strict=True))
    return [drawn[x] for x in sorted(drawn)]


def ring(k, size):
    return cd.as_graph(nx.ring_of_cliques(k, size)), np.repeat(np.arange(k), size)


@pytest.mark.parametrize(("k", "size"), [(2, 10), (8, 8), (2, 100), (200, 6), (500, 3)])
def test_layout_keeps_communities_apart(k, size):
    graph, labels = ring(k, size)
    points = viz.layout(graph, labels)
    centres = points.reshape(k, size, 2).mean(axis=1)
    assert (KDTree(centres).query(points)[1] == labels).all()


@settings(max_examples=20)
@given(graphs(), st.data())
def test_layout_is_repeatable_and_no_nodes_coincide(graph, data):
    labels = data.draw(st.lists(st.integers(0, 3), min_size=len(graph), max_size=len(graph)))
    points = viz.layout(graph, labels)
    assert pdist(points).min() > 0.01
    assert np.array_equal(points, viz.layout(graph, labels))


def test_matching_communities_keep_their_colours():
    first = [0, 0, 0, 0, 1, 1]
    second = {5: "x", 4: "x", 3: "x", 2: "y", 1: "z", 0: "z"}
    before = node_colours(viz.plot_partition(TRIANGLES, first, pos=ON_A_LINE))
    after = node_colours(viz.plot_partition(TRIANGLES, second, pos=ON_A_LINE, like=first))
    assert after[0] == before[0] != after[5] == before[5]
    assert after[2] not in before


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1))
def test_matching_never_gives_two_communities_one_look(pairs):
    labels, like = (np.unique(side, return_inverse=True)[1] for side in np.transpose(pairs))
    assert len(set(looks(labels, like))) == labels.max() + 1
    assert np.array_equal(looks(labels, labels), looks(labels))


def test_removed_nodes_are_hollow():
    ax = viz.plot_partition(TRIANGLES, [0, 0, 0, 1, 1, 1], pos=ON_A_LINE, removed=np.array([1, 4]))
    assert [i for i, colour in enumerate(node_colours(ax)) if colour == (1, 1, 1, 1)] == [1, 4]


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="no position for node 1"):
        viz.plot_partition(TRIANGLES, [0] * 6, pos={0: (0, 0)})
    with pytest.raises(ValueError, match="'9', which is not a node"):
        viz.plot_partition(TRIANGLES, [0] * 6, removed=["9"])
    with pytest.raises(ValueError, match="2 labels for 6 nodes"):
        viz.plot_adjacency(TRIANGLES, [0, 1])


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    graph, labels = nx.empty_graph(n), list(range(n))
    fig, axes = viz.figure("two", cols=5)
    viz.plot_partition(graph, labels, ax=axes[0])
    viz.plot_community_graph(graph, labels, ax=axes[1])
    viz.plot_adjacency(graph, labels, ax=axes[2])
    viz.plot_sizes(labels, ax=axes[3])
    viz.plot_comparison(labels, labels, ax=axes[4])
    fig.canvas.draw()
    assert len(axes[0].texts) == len(axes[3].patches) == n


def test_adjacency_sorts_by_community_and_keeps_direction():
    graph = nx.empty_graph(3, nx.DiGraph)
    graph.add_edges_from([(0, 1), (2, 1)])
    image = viz.plot_adjacency(graph, [0, 1, 1]).images[0].get_array()
    # The order is 1, 2, 0: the larger community first, and its hub first.
    assert np.argwhere(image.mean(axis=2) < 0.6).tolist() == [[1, 0], [2, 0]]


def test_sizes_and_flows():
    labels = [0, 1, 1, 1, 2, 2]
    assert [bar.get_height() for bar in viz.plot_sizes(labels).patches] == [3, 2, 1]
    ax = viz.plot_comparison(labels, [0, 0, 0, 1, 1, 1])
    ribbons = [path.vertices for path in ax.collections[0].get_paths()]
    assert sorted(np.ptp(v[v[:, 0] == 0, 1]) for v in ribbons) == pytest.approx([1, 1, 2, 2])


def test_large_graphs_are_summarised_or_rasterised(tmp_path):
    ax = viz.plot_partition(*ring(5001, 4))
    assert ax.texts[-1].get_text() == "Largest 200 of 5,001 communities (4.0% of nodes)"
    (pdf,) = viz.save_figure(viz.plot_partition(*ring(200, 15)), tmp_path / "network.pdf")
    assert pdf.stat().st_size < 500_000


def test_names_stay_text_in_a_drawing():
    ax = viz.plot_partition(nx.path_graph(AWKWARD, nx.DiGraph), [0, 0, 1, 1, 1])
    svg = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg, format="svg")
    for name in ("&lt;b&gt;x&lt;/b&gt;", "$a_1$", "50% &amp; more", "=1+1", r"$\broken{$"):
        assert f">{name}</text>" in svg.getvalue()


def test_summaries_escape_names_and_state_the_facts():
    network = nx.path_graph(AWKWARD)
    network.add_node("alone")
    graph = cd.as_graph(network)
    partition = cd.Partition(graph.nodes, np.array([0, 0, 1, 1, 1, 2]), 0.25, "<i>", seed=7)
    for html in (graph._repr_html_(), partition._repr_html_()):
        assert "&lt;b&gt;x&lt;/b&gt;, $a_1$" in html and "mathjax_ignore" in html
        assert "<b>" not in html and "<i>" not in html
    assert "4, undirected" in graph._repr_html_() and "isolated" in graph._repr_html_()
    assert "0.250000" in partition._repr_html_() and "seed=7" in partition._repr_html_()
    assert "Graph" in cd.as_graph(nx.Graph())._repr_html_()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plot", [viz.plot_partition, viz.plot_community_graph, viz.plot_adjacency])
def test_signed_and_bipartite_graphs_are_drawn(plot):
    mixed = [(u, v, -2 if (u, v) == (2, 3) else 1) for u, v in TRIANGLES]
    for graph in (
        cd.as_graph(mixed, signed=True),
        cd.as_graph(mixed, signed=True, directed=True),
        cd.as_graph([(u, v, -1) for u, v in TRIANGLES], signed=True),
        cd.as_graph([(0, 0), (0, 1), (1, 1), (2, 2)], bipartite=True),
    ):
        ax = plot(graph, [0, 0, 0, 1, 1, 1])
        ax.figure.canvas.draw()
        assert all((np.array(layer.get_linewidths()) >= 0).all() for layer in ax.collections)


def test_negative_edges_play_no_part_in_the_layout():
    friends, labels = [(u, v, 1) for u, v in TRIANGLES], [0, 0, 0, 1, 1, 1]
    signed = cd.as_graph([*friends, (0, 5, -9)], signed=True)
    assert (viz.layout(signed, labels) == viz.layout(friends, labels)).all()
