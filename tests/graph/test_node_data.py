"""Attributes of nodes: where they come from, what keeps them, and their use as partitions."""

import io
import pickle

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from file_helpers import as_file, edges_of, read
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_mutual_info_score
from strategies import graphs

import cdlib_local as cd
from cdlib_local.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::cdlib_local.io.ReadWarning")

PEOPLE = {
    "n0": {"label": "Zoë <Z>", "zip": "007", "age": 31, "x": 0.5, "y": -2.0, "member": True},
    "n1": {"label": "=1+1", "zip": "12", "x": 1.5, "y": 3.0, "member": False, "team": "red"},
    "n2": {"label": "Cy & co", "zip": "NA", "age": 2**40, "x": 0.0, "y": 1e-9, "team": "blue"},
}


def people():
    network = nx.Graph()
    network.add_nodes_from(PEOPLE.items())
    network.add_edge("n1", "n0", weight=2.0, since=1999, how="at <work>")
    network.add_edge("n1", "n2", weight=0.5, since=2004)
    return network


def rows(graph):
    return dict(cd.io.to_networkx(graph).nodes(data=True))


def karate(unknown=()):
    network = nx.karate_club_graph()
    for node in unknown:
        del network.nodes[node]["club"]
    return network


@pytest.mark.parametrize("generate", [nx.generate_graphml, nx.generate_gexf])
def test_files_keep_values_and_types(generate):
    graph = read("\n".join(generate(people())))
    assert repr(sorted(rows(graph)["n0"].items())) == repr(sorted(PEOPLE["n0"].items()))
    assert rows(graph) == PEOPLE and graph.display_names == ("Zoë <Z>", "=1+1", "Cy & co")
    frame = graph.node_data
    assert frame.index.tolist() == list(PEOPLE) and frame.age.dtype == "Int64"
    assert frame.team.isna().tolist() == [True, False, False]


def test_other_libraries_in_and_out():
    theirs = cd.io.to_igraph(people())
    assert theirs.vs["age"] == [31, None, 2**40]
    for network in (people(), theirs, igraph.Graph.from_networkx(people())):
        assert rows(cd.as_graph(network)) == PEOPLE
    twins = cd.as_graph(igraph.Graph(3, [(0, 1)], vertex_attrs={"name": ["a", "a", "b"]}))
    assert twins.display_names == ("a", "a", "b")
    assert cd.io.to_igraph(twins).vs["name_before"] == ["a", "a", "b"]


def test_a_class_called_label_is_no_name(tmp_path):
    network = nx.path_graph(4)
    nx.set_node_attributes(network, {0: 7, 1: 7, 2: 8, 3: 8}, "label")
    assert cd.as_graph(network).display_names == ("0", "1", "2", "3")
    for name in ("a.gexf", "a.graphml"):
        cd.io.write_partition([0, 0, 0, 1], tmp_path / name, network)
        assert cd.read_graph(tmp_path / name).node_data.label.tolist() == [7, 7, 8, 8]


@pytest.mark.parametrize(
    "text",
    [
        'graph [ node [ id 1 label "Ann" graphics [ x 0.5 y 2.0 ] ] ]',
        '*Vertices 1\n1 "Ann" 0.5 2.0 box ic Red\n',
        '<gexf><graph><nodes><node id="1" label="Ann"><viz:position x="0.5" y="2"/></node>'
        "</nodes></graph></gexf>",
        '<graphml><graph><node id="1"><data key="d6"><y:ShapeNode><y:Geometry x="0.5" y="2"/>'
        "<y:NodeLabel>Ann</y:NodeLabel></y:ShapeNode></data></node></graph></graphml>",
    ],
)
def test_drawings_give_names_and_coordinates(text):
    graph = read(text)
    assert graph.display_names == ("Ann",)
    assert graph.node_data[["x", "y"]].values.tolist() == [[0.5, 2]]


def test_a_round_trip_to_gephi_keeps_the_drawing(tmp_path):
    viz = {"color": {"r": 255, "g": 8, "b": 0}, "size": 4.0, "position": dict(x=1.0, y=2.0, z=0.0)}
    network = nx.Graph([("37", "38")])
    network.add_node("37", label="Ann", viz=viz)
    graph = read("\n".join(nx.generate_gexf(network)))
    cd.io.write_partition([0, 1], tmp_path / "a.gexf", graph)
    back = nx.read_gexf(tmp_path / "a.gexf").nodes["37"]
    back["viz"]["color"].pop("a")
    assert (back["label"], back["viz"]) == ("Ann", viz)
    assert cd.as_graph(network).node_data.y["37"] == 2
    places = nx.random_geometric_graph(3, 1, seed=0)
    assert cd.as_graph(places).node_data.x.tolist() == [x for _, (x, _) in places.nodes("pos")]


@pytest.mark.parametrize(
    ("out", "load"), [("x.gexf", nx.read_gexf), ("x.graphml", nx.read_graphml)]
)
def test_the_command_line_loses_no_attribute(out, load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network = people()
    network.add_node("n0", community="old", weight=70)
    nx.write_graphml(network, "in.graphml")
    arguments = ["detect", "in.graphml", "--method", "leiden", "--fixed", "team"]
    assert CliRunner().invoke(main, [*arguments, "--out", out]).exit_code == 0
    back = load(out)
    for node, values in PEOPLE.items():
        assert values.items() <= back.nodes[node].items()
    assert (back.nodes["n0"]["community_before"], back.nodes["n0"]["weight"]) == ("old", 70)
    assert back.nodes["n1"]["community"] != back.nodes["n2"]["community"]
    for u, v, values in network.edges(data=True):
        assert values.items() <= back.edges[u, v].items()
    assert CliRunner().invoke(main, arguments).stdout.startswith("node,community\n")
    assert ",'=1+1," in CliRunner().invoke(main, [*arguments, "--attributes"]).stdout


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.xlsx"])
def test_tables_hold_the_data_on_request_and_as_text(name, tmp_path):
    cd.io.write_partition([0, 0, 1], tmp_path / name, people(), attributes=True)
    graph = read("n0 n1\nn1 n2\n", node_data=tmp_path / name)
    assert rows(graph) == {n: PEOPLE[n] | {"community": int(n == "n2")} for n in PEOPLE}
    assert cd.read_labels(tmp_path / name) == {"n0": 0, "n1": 0, "n2": 1}
    if name == "a.xlsx":
        assert openpyxl.load_workbook(tmp_path / name).active["C3"].data_type == "s"


def test_every_change_of_a_graph_keeps_the_data_and_the_digest_ignores_them():
    graph = read("\n".join(nx.generate_graphml(people())))
    changes = [{"weight": None}, {"directed": True}, {"signed": True}, {"bipartite": True}]
    for other in (cd.as_graph(graph, **change) for change in changes):
        assert other.node_data.equals(graph.node_data)
        assert cd.io.to_networkx(other.subgraph(["n2", "n1"])).edges["n2", "n1"]["since"] == 2004
    assert rows(pickle.loads(pickle.dumps(graph))) == PEOPLE
    assert graph._digest == cd.as_graph([(0, 1, 2), (1, 2, 0.5)])._digest
    assert graph.nodes == tuple(PEOPLE) and "Zoë &lt;Z&gt;" in graph._repr_html_()


@given(graphs(), st.data())
def test_subgraphs_agree_with_networkx(network, data):
    nx.set_node_attributes(network, {node: node * 2 for node in network if node % 3}, "twice")
    chosen = [node for node in network if data.draw(st.booleans())]
    graph, expected = cd.as_graph(network), network.subgraph(chosen)
    mask = pd.Series([node in chosen for node in network], list(network), bool)
    for form in (chosen[::-1], mask[::-1], mask.to_numpy(), iter(chosen)):
        part = graph.subgraph(form)
        assert part.nodes == tuple(chosen) and edges_of(part) == edges_of(expected)
        assert rows(part) == dict(expected.nodes(data=True))


def test_subgraphs_keep_the_kinds_and_refuse_strangers():
    graph = cd.as_graph([("a", "x"), ("b", "x")], bipartite=True)
    assert graph.subgraph(["x", "b"]).sides.tolist() == [False, True]
    for nodes, message in (
        (["q"], "'q' is not a node"),
        ("ab", "list of"),
        ([True], "each of the"),
    ):
        with pytest.raises((TypeError, ValueError), match=message):
            graph.subgraph(nodes)


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"team": list("zyx")}, [2, 1, 0]),
        pd.DataFrame({"team": list("xyz"), "age": [2, 30, 40]}),
        pd.DataFrame({"team": list("zyx"), "who": [2, 1, 0]}),
        pd.DataFrame({"rank": [0, 1, 2], "Id": ["2", "1", "0"], "team": list("zyx")}),
        pd.DataFrame({"id": [70, 80, 90, 95], "new_id": [2, 1, 0, 9], "team": list("zyxw")}),
        pd.Series({1: "y", 2: "z", 0: "x"}, name="team"),
    ],
)
def test_a_table_is_matched_by_id(table):
    assert cd.as_graph(nx.path_graph(3), node_data=table).node_data.team.tolist() == list("xyz")


def test_a_file_of_nodes():
    nodes = "Staff\n\nId;Label;score\n3;Cy;NA\n1;Ann;0,5\n9;Zed;2\n"
    with pytest.warns(UserWarning, match="Check: 1 nodes have no row.* such as 2"):
        graph = read("1 2\n2 3\n", node_data=as_file(nodes))
    assert graph.display_names == ("Ann", "2", "Cy") and rows(graph)[1]["score"] == 0.5
    assert "1 nodes have no row" in graph.notes[-1] and "Left out 1 rows" in graph.notes[-2]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({"id": ["p", "q"], "team": ["x", "y"]}), "No column"),
        (pd.DataFrame({"id": [0, 1, 1], "team": list("xyz")}), "several rows for 1"),
        ({0: "x"}, "pandas.Series"),
    ],
)
def test_tables_that_do_not_fit(table, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cd.as_graph(nx.path_graph(3), node_data=table)


def test_an_attribute_is_a_partition_of_the_nodes_that_have_it():
    network, known = karate(unknown=(3, 20)), karate()
    known.remove_nodes_from((3, 20))
    clubs = dict(known.nodes(data="club"))
    groups = [{node for node in clubs if clubs[node] == club} for club in ("Mr. Hi", "Officer")]
    found = cd.detect(network, "leiden")
    with pytest.warns(UserWarning, match="2 of 34 nodes have no 'club'") as said:
        assert cd.metrics.modularity(network, "club", 2) == pytest.approx(
            nx.community.modularity(known, groups, resolution=2)
        )
        expected = adjusted_mutual_info_score(found.labels[list(clubs)], list(clubs.values()))
        assert cd.metrics.ami(found, "club") == cd.metrics.ami("club", found)
        assert cd.metrics.ami(found, "club") == pytest.approx(expected)
        sizes = cd.metrics.community_scores(network, "club")["size"]
        assert sizes.to_dict() == {"Mr. Hi": 16, "Officer": 16}
        assert cd.detect(network, "leiden", initial="club").modularity > 0.4
        assert cd.io.to_networkx(network, "club").nodes[3] == {}
        assert cd.io.to_igraph(network, "club").vs["community"][2:4] == ["Mr. Hi", None]
        cd.io.write_partition("club", stream := io.StringIO(), network)
    assert len(said) == 9 and "\n2,Mr. Hi\n3,\n" in stream.getvalue()
    pinned = cd.detect(network, "leiden", fixed=cd.as_graph(network).node_data["club"])
    assert cd.metrics.nmi(pinned.labels[list(clubs)], list(clubs.values())) == 1


@pytest.mark.parametrize("name", [name for name in cd.metrics.__all__ if "front" not in name])
def test_every_metric_takes_a_name(name):
    graph, metric = cd.as_graph(karate()), getattr(cd.metrics, name)
    groups = [list(nodes) for nodes in graph.node_data.groupby("club").groups.values()]
    agreement = name in ("nmi", "ami", "adjusted_rand", "omega")
    first = cd.Partition(graph.nodes, np.arange(34) // 9, 0.0, "mine") if agreement else graph
    more = [0.1] * (name == "cpm")
    assert np.allclose(metric(first, "club", *more), metric(first, groups, *more))
    assert pickle.loads(pickle.dumps(metric)) is metric


def test_plots_take_a_name():
    from matplotlib import pyplot

    network = karate(unknown=(3, 20))
    with pytest.warns(UserWarning, match="2 of 34"):
        ax = cd.viz.plot_partition(network, "club")
        assert [len(layer.get_offsets()) for layer in ax.collections[-3:]] == [16, 16, 2]
        assert cd.viz.plot_adjacency(network, "club").get_xlim() == (0, 32)
        ax = cd.viz.plot_comparison(cd.detect(network, "leiden"), "club")
        assert ax.get_xticklabels()[1].get_text() == "club\n2 communities"
    pyplot.close("all")


def test_an_unknown_attribute_has_ways_out(tmp_path):
    graph = cd.as_graph(karate())
    with pytest.raises(ValueError, match="The nodes have 'club'.*node_data=table"):
        cd.metrics.coverage(graph, "team")
    assert cd.metrics.coverage(cd.as_graph(graph, node_data=graph.node_data.assign(team=1)), "team")
    cd.save(found := cd.detect(graph, "leiden"), tmp_path / "a.json")
    loaded = cd.load(tmp_path / "a.json")
    with pytest.raises(ValueError, match=r"graph.node_data\['club'\]"):
        cd.metrics.nmi(loaded, "club")
    assert cd.metrics.nmi(loaded, graph.node_data["club"]) == cd.metrics.nmi(found, "club")


def test_data_sets_keep_their_attributes():
    assert cd.datasets.load("karate").graph.node_data.club.to_dict() == dict(karate().nodes("club"))
