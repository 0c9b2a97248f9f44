"""The force-directed layout, the arguments of `plot_partition`, and the data of the view."""

import json
import re
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from matplotlib.collections import LineCollection, PathCollection
from scipy.spatial import KDTree, procrustes
from scipy.spatial.distance import pdist
from strategies import graphs

import cdlib_local as cd
from cdlib_local.viz import fonts
from cdlib_local.viz.network import forces

viz = cd.viz
NOVEL = cd.as_graph(nx.les_miserables_graph())
PLACES = pd.DataFrame({"x": [0, 1, 2, 3, 4, 5], "y": [0, 1, 0, 0, 1, 0]}, list("abcdef"))
EDGES = [("a", "b", 1), ("b", "c", 1), ("a", "c", 1), ("c", "d", 9), ("d", "e", 1), ("e", "f", 1)]
SMALL, HALVES = cd.as_graph(EDGES, node_data=PLACES), [4, 4, 4, 2, 2, 2]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def found():
    return cd.detect(NOVEL, "leiden")


def dots(ax):
    """Each drawn node's (x, y), colour and area, from left to right."""
    return sorted(
        (tuple(point), tuple(layer.get_facecolor()[0]), area)
        for layer in ax.collections
        if isinstance(layer, PathCollection)
        for point, area in np.broadcast(
            np.fromiter(layer.get_offsets().tolist(), object), layer.get_sizes()
        )
    )


def written(ax):
    return [text.get_text() for text in ax.texts]


def purity(points, labels):
    """The share of each node's five nearest neighbours on the page that are of its community."""
    return (labels[KDTree(points).query(points, 6)[1][:, 1:]] == labels[:, None]).mean()


def test_a_grid_looks_like_a_grid():
    grid = nx.grid_2d_graph(20, 20)
    assert procrustes(list(grid), viz.layout(grid))[2] < 0.02


def test_only_real_communities_stand_apart():
    noise = nx.gnm_random_graph(400, 2400, seed=0)
    labels = cd.detect(noise, "leiden").labels
    assert (
        purity(viz.layout(noise), labels) < 0.45 < 0.9 < purity(viz.layout(noise, labels), labels)
    )
    planted = nx.planted_partition_graph(8, 50, 0.2, 0.005, seed=0)
    assert purity(viz.layout(planted), np.arange(400) // 50) > 0.95


def test_weights_count_but_not_their_unit():
    heavy = np.kron(np.eye(3), np.ones((10, 10))) * 49 + 1 - 50 * np.eye(30)
    points = viz.layout(heavy)
    assert purity(points, np.arange(30) // 10) > 0.9
    assert np.allclose(points, viz.layout(heavy * 2.0**-40))


@settings(max_examples=25)
@given(graphs())
def test_the_layout_is_repeatable_and_no_nodes_coincide(graph):
    points = viz.layout(graph)
    assert pdist(points).min() > 0.01 and np.array_equal(points, viz.layout(graph))


def test_the_tree_pushes_as_all_pairs_do():
    rng = np.random.default_rng(0)
    places = rng.normal(size=(512, 2))
    points, mass = places[KDTree(places, 4).indices] @ [1, 1j], rng.uniform(1, 5, 512)
    force, bounds = np.zeros(512, complex), np.arange(0, 513, 4)
    forces._push(points, mass, bounds, np.zeros((256, 4)), np.zeros(64, np.int64), force)
    apart = points[:, None] - points
    exact = mass * (apart / (np.abs(apart) ** 2 + 1e-9) @ mass)
    assert np.median(np.abs(force / exact - 1)) < 0.05


def test_the_default_drawing_does_not_see_the_partition(found):
    first, second, discs = (
        [point for point, *_ in dots(viz.plot_partition(NOVEL, partition, pos=pos))]
        for partition, pos in ((found, None), ([0] * 77, None), (found, "discs"))
    )
    assert first == second != discs


@pytest.mark.parametrize(
    "pos",
    [
        ("x", "y"),
        PLACES[::-1],
        PLACES[["y", "x"]].assign(other=1),
        PLACES[::-1].reset_index(names="node"),
        PLACES[::-1].apply(tuple, axis=1),
        dict(zip(PLACES.index, PLACES.values, strict=True)),
    ],
)
def test_positions_are_matched_by_node(pos):
    ax = viz.plot_partition(SMALL, HALVES, pos=pos)
    assert {text.get_text(): list(text.xy) for text in ax.texts} == PLACES.T.to_dict("list")


def test_a_map_has_its_aspect_and_leaves_out_nodes_without_a_place():
    places = PLACES[:4].set_axis(["lon", "lat"], axis=1) + [0, 59.5]
    with pytest.warns(UserWarning, match="2 of 6 nodes have no 'l.*' and are not drawn"):
        ax = viz.plot_partition(cd.as_graph(EDGES, node_data=places), HALVES, pos=("lon", "lat"))
    assert len(dots(ax)) == 4 and ax.get_aspect() == pytest.approx(2)


def test_north_is_up_in_whichever_order_the_coordinates_come():
    places = PLACES.set_axis(["lng", "Latitude"], axis=1)
    graph = cd.as_graph(EDGES, node_data=places)
    for pos in (("Latitude", "lng"), places[["Latitude", "lng"]]):
        ax = viz.plot_partition(graph, HALVES, pos=pos)
        assert [point for point, *_ in dots(ax)] == list(map(tuple, PLACES.values))


def test_the_view_keeps_a_small_map_and_long_numbers():
    places = (PLACES * 1e-5 + [120, 40]).set_axis(["lon", "lat"], axis=1).assign(code=12345678.0)
    data = viz.view(cd.as_graph(EDGES, node_data=places), [0] * 6, pos=places)._data
    for level in ("whole", "opened"):
        assert np.diff(data[level]["x"]) == pytest.approx([200_000] * 5, abs=1)
    assert dict(data["columns"])["code"][0] == "12345678"


def test_highlight_takes_a_condition_on_the_description(found):
    is_large = cd.describe(NOVEL, found).communities["size"] > 15
    numbers = [at for at, members in enumerate(found.communities) if len(members) > 15]
    first, second = (viz.plot_partition(NOVEL, found, highlight=h) for h in (is_large, numbers))
    assert dots(first) == dots(second)
    with pytest.raises(ValueError, match="True, which is no community"):
        viz.plot_partition(NOVEL, found, highlight=[True, False])


def test_names_are_those_asked_for(found):
    def names(asked):
        return set(written(viz.plot_partition(NOVEL, found, names=asked)))

    strongest = pd.Series(dict(nx.les_miserables_graph().degree(weight="weight"))).nlargest(3)
    assert (
        names(["Javert", "Myriel"]) == {"Javert", "Myriel"} and names([]) == names(False) == set()
    )
    assert names(3) == set(strongest.index) and names({"Javert": "police"}) == {"police"}
    assert len(names(True)) == 77 and len(names(None)) == found.n_communities


def test_names_do_not_collide(found):
    ax = viz.plot_partition(NOVEL, found, names=30)
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_short_names_leave_nodes_that_are_too_close_to_hold_them():
    pairs = [(x + step, y) for x, y in [(0, 0), (1, 1), (2, 0)] for step in (0, 0.01)]
    ax = viz.plot_partition(SMALL, HALVES, pos=pairs)
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == 6 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_one_number_and_one_colour_everywhere(found):
    number = found["Fantine"]
    part = NOVEL.subgraph(found.communities[number])
    (alone,) = viz.plot_partition(part, found).get_legend().legend_handles
    legend = viz.plot_partition(NOVEL, found).get_legend()
    texts = [text.get_text() for text in legend.get_texts()]
    at = texts.index(
        f"{number}: {cd.describe(NOVEL, found).communities.name[number]} ({part.n_nodes})"
    )
    bars = viz.plot_sizes(found)
    assert bars.get_xticklabels()[at].get_text() == str(number)
    colours = alone.get_mfc(), legend.legend_handles[at].get_mfc(), bars.patches[at].get_facecolor()
    assert len(set(map(tuple, colours))) == 1
    assert str(number) in written(viz.plot_community_graph(NOVEL, found))


def test_size_highlight_and_edges():
    def drawn(**options):
        ax = viz.plot_partition(SMALL, HALVES, pos=("x", "y"), **options)
        lines = [c.get_segments() for c in ax.collections if isinstance(c, LineCollection)]
        return dots(ax), [sorted(segment[:, 0]) for segments in lines for segment in segments]

    areas = [
        area for *_, area in drawn(size=dict(zip("fedcba", [1, 1, 1, 4, 2, 1], strict=True)))[0]
    ]
    assert areas[2] == pytest.approx(2 * areas[1]) and areas[1] == pytest.approx(2 * areas[0])
    is_grey = [len(set(colour[:3])) == 1 for _, colour, _ in drawn(highlight=2)[0]]
    assert is_grey == [True] * 3 + [False] * 3
    assert drawn(edges="between")[1] == drawn(edges=1)[1] == [[2, 3]]
    assert len(drawn(edges="inside")[1]) == 5 and drawn(edges=False)[1] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": ["z"]}, "'z', which is not a node"),
        ({"names": "a"}, r"list of nodes such as \['a'\]"),
        ({"names": pd.Series(["a"])}, "could mean two things"),
        ({"removed": "ab"}, "Give a list of nodes"),
        ({"pos": "spring"}, "pos is 'forces', 'discs'"),
        ({"pos": PLACES.reset_index(drop=True)}, "no position for node 'a'"),
        ({"pos": PLACES.reset_index()}, "Put the nodes in its index"),
        ({"size": [1, 2]}, "for each of the 6 nodes"),
        ({"size": -1}, "a width in points"),
        ({"highlight": [0]}, "0, which is no community"),
        ({"edges": "none"}, "edges is True, False"),
        ({"legend": ["x", "y"]}, "legend is True or False"),
    ],
)
def test_an_argument_is_never_misread(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        viz.plot_partition(SMALL, HALVES, **options)


def test_true_and_false_are_a_mask_and_not_the_nodes_1_and_0():
    ax = viz.plot_partition(nx.path_graph(3), [0] * 3, names=[False, False, True])
    assert written(ax) == ["2"]


def test_letters_that_no_font_has_bring_advice(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    with pytest.warns(UserWarning, match="the letters 龘.* Install the Noto Sans font"):
        viz.plot_partition([("龘", "b")], [0, 0])


def test_another_font_stands_in_for_letters_that_ours_lacks():
    ax = viz.plot_partition([("ⓐⓑ", "b")], [0, 0])  # matplotlib's STIX fonts have them
    assert [len(text.get_fontfamily()) for text in ax.texts] == [2, 1]


def test_the_view_reports_a_selection_and_leaves_a_picture(found):
    view = viz.view(NOVEL, found)
    assert view.selection == {"community": None, "nodes": [], "node": None}
    hero = NOVEL.nodes.index("Valjean")
    view._picked = {"community": view._data["whole"]["group"][hero], "node": hero}
    members = found.communities[found["Valjean"]]
    assert view.selection == {"community": found["Valjean"], "nodes": members, "node": "Valjean"}
    assert view._repr_mimebundle_()[0]["image/png"].startswith("iVBOR")


def test_a_community_opens_into_parts_only_where_they_are_real(tmp_path):
    network = nx.disjoint_union(nx.ring_of_cliques(4, 8), nx.gnm_random_graph(40, 200, seed=0))
    page = viz.save_html(network, ["ring"] * 32 + ["</script>"] * 40, tmp_path / "v").read_text(
        "utf-8"
    )
    scene = json.loads(re.search('application/json">(.*?)</script>', page)[1])
    assert sorted(scene["opened"]["titles"]) == ["</script>.1", *(f"ring.{i}" for i in range(1, 5))]
    assert not re.search("https?:", page)


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(0),
        nx.empty_graph(7),
        nx.path_graph([(i, i) for i in range(6)], nx.DiGraph),
        cd.as_graph([(i, i + 1, (-1) ** i) for i in range(6)], signed=True),
        cd.as_graph(nx.davis_southern_women_graph(), bipartite=True),
    ],
)
def test_awkward_graphs_can_be_viewed(graph):
    n = cd.as_graph(graph).n_nodes
    view = viz.view(graph, [0] * n)
    assert len(json.loads(json.dumps(view._data, allow_nan=False))["whole"]["x"]) == n
    assert view._picture()


@pytest.mark.parametrize("names", [False, {"Valjean": "A"}])
def test_hidden_names_stay_out_of_the_legend(names):
    ax = viz.plot_partition(NOVEL, cd.detect(NOVEL, "leiden"), names=names)
    written = " ".join(text.get_text() for text in [*ax.texts, *ax.get_legend().get_texts()])
    assert written and [node for node in NOVEL.nodes if node in written] == []
