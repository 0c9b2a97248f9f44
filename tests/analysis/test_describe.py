import re

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import fisher_exact
from strategies import graphs

import cdlib_local as cd
from cdlib_local.cli import main

NOVEL = nx.les_miserables_graph()
TRIANGLES = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d"), ("d", "e"), ("e", "f"), ("d", "f")]


def weight_by_community(network, node, community):
    weights = {}
    ends = [*network.edges(node, data="weight", default=1)]
    if network.is_directed():
        ends += [(v, u, w) for u, v, w in network.in_edges(node, data="weight", default=1)]
    for _, other, weight in ends:
        twice = other == node and not network.is_directed()
        weights[community[other]] = weights.get(community[other], 0) + weight * (1 + twice)
    return weights


@settings(max_examples=30)
@given(graphs(), st.data())
def test_roles_agree_with_a_count_by_hand(network, data):
    community = {node: data.draw(st.sampled_from([7, 3, 5])) for node in network}
    description = cd.describe(network, community)
    for node, row in zip(network, description.nodes.itertuples(), strict=True):
        weights = weight_by_community(network, node, community)
        total = sum(weights.values())
        assert (row.community, row.strength) == (community[node], pytest.approx(total))
        assert row.inner_strength == pytest.approx(weights.get(community[node], 0))
        spread = 1 - sum((weight / total) ** 2 for weight in weights.values()) if total else 0
        assert row.participation == pytest.approx(spread, abs=1e-9)
        others = {name: w for name, w in weights.items() if name != community[node] and w}
        if others:
            assert others[row.runner_up] == pytest.approx(max(others.values()))
        else:
            assert row.runner_up is pd.NA


def test_communities_agree_with_networkx():
    found = cd.detect(NOVEL, "leiden")
    description = cd.describe(NOVEL, found)
    for number, members in enumerate(found.communities):
        row, inside = description.communities.loc[number], NOVEL.subgraph(members)
        inner = pd.Series(dict(inside.degree(weight="weight")))
        assert row["size"] == len(members) and row.density == pytest.approx(nx.density(inside))
        assert row.conductance == pytest.approx(nx.conductance(NOVEL, members, weight="weight"))
        assert inner[row.hubs.split(", ")].tolist() == inner.nlargest(3).tolist()
        scores = (inner - inner.mean()) / inner.std(ddof=0)
        assert description.nodes.z_score[scores.index].tolist() == pytest.approx(scores.tolist())
    hero = description.communities.loc[found["Valjean"]]
    assert hero["name"].startswith("Valjean & ") and hero.bridges.startswith("Valjean")


def test_bridges_and_neighbours_of_two_triangles():
    table = cd.describe(TRIANGLES, list("xxxyyy")).communities
    assert table.bridges.to_dict() == {"x": "c", "y": "d"}
    assert table.neighbours.to_dict() == {"x": "y (100%)", "y": "x (100%)"}


def test_an_attribute_is_enriched_only_where_it_beats_chance():
    ring, rng = nx.ring_of_cliques(4, 20), np.random.default_rng(0)
    labels = np.arange(80) // 20
    table = pd.DataFrame({"coin": rng.integers(2, size=80), "height": rng.random(80)})
    table["team"] = np.where(np.arange(80) < 22, "red", "blue")
    description = cd.describe(cd.as_graph(ring, node_data=table), labels)
    assert set(description.enriched.attribute) == {"team"}
    assert description.communities.enriched[0] == "team: red (100%)"
    expected = fisher_exact([[20, 0], [2, 58]], alternative="greater").pvalue
    assert description.enriched.p_value[0] == pytest.approx(16 * expected)
    assert description.against("team").equals(pd.crosstab(labels, table.team))


def test_a_contingency_table_matches_by_id_and_leaves_out_gaps():
    teams = pd.Series({"f": "blue", "a": "red", "d": "red"}, name="team")
    description = cd.describe(cd.as_graph(TRIANGLES, node_data=teams), [5, 5, 5, 2, 2, 2])
    with pytest.warns(UserWarning, match="3 of 6 nodes have no 'team'"):
        assert description.against("team").to_dict("index") == {
            2: {"blue": 1, "red": 1},
            5: {"blue": 0, "red": 1},
        }
    assert description.against([set("def"), set("abc")]).values.tolist() == [[3, 0], [0, 3]]


def test_a_contingency_table_begins_with_the_largest_community():
    table = cd.describe(TRIANGLES, [0, 1, 1, 2, 2, 2]).against(list("xxxyyy"))
    assert table.index.tolist() == [2, 1, 0] and table.x.tolist() == [0, 2, 1]


def test_groups_are_not_enriched_in_the_attribute_that_defines_them():
    table = pd.DataFrame({"team": np.arange(40) // 20}).assign(shirt=lambda t: 1 - t.team)
    graph = cd.as_graph(nx.ring_of_cliques(2, 20), node_data=table)
    assert set(cd.describe(graph, "team").enriched.attribute) == {"shirt"}


@pytest.mark.parametrize(
    ("sizes", "name", "rows"),
    [
        ([3] * 20, "{}", range(20, 21)),
        ([3] * 90, "{}", range(40, 48)),
        ([3] * 20, "The National Academy of Sciences, no. {}", range(5, 12)),
        ([150, 120] + [2] * 15 + [1], "{}", range(2, 3)),
    ],
)
def test_the_latex_table_fits_a_page_and_accounts_for_every_node(sizes, name, rows, tmp_path):
    network = nx.relabel_nodes(nx.path_graph(sum(sizes)), name.format)
    description = cd.describe(network, np.repeat(np.arange(len(sizes)), sizes))
    text = description.save(tmp_path / "d.tex")[0].read_text()
    found = re.findall(r"^(\d+)( more)? & (\d+) & (?:\d\.|--)", text, re.MULTILINE)
    assert sum(not more for _, more, _ in found) in rows
    assert sum(int(first) if more else 1 for first, more, _ in found) == len(sizes)
    assert sum(int(size) for *_, size in found) == sum(sizes)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n, tmp_path):
    description = cd.describe(nx.empty_graph(n), list(range(n)))
    assert description.nodes.participation.tolist() == [0] * n
    assert "0 communities" in repr(description) and "0 communities" in description._repr_html_()
    assert all(description.save(tmp_path / f"d.{kind}") for kind in ("csv", "xlsx", "tex"))


def test_signed_and_bipartite_graphs():
    signed = cd.as_graph([(u, v, -1 if u + v == "cd" else 1) for u, v in TRIANGLES], signed=True)
    description = cd.describe(signed, [0, 0, 0, 1, 1, 1])
    assert description.notes and description.communities.conductance.tolist() == [0, 0]
    full = cd.as_graph(nx.complete_bipartite_graph(2, 3), bipartite=True)
    assert cd.describe(full, [0] * 5).communities.density[0] == 1


def test_names_stay_text_in_every_export(tmp_path):
    names = {"c": "=SUM(A1)", "d": r"<b>\x_1 & 5%"}
    description = cd.describe(nx.relabel_nodes(nx.Graph(TRIANGLES), names), list("xxxyyy"))
    assert "<b>" not in description._repr_html_() and "&lt;b&gt;" in description._repr_html_()
    first, nodes, _ = description.save(tmp_path / "d.csv")
    assert pd.read_csv(first).bridges[0] == "'=SUM(A1)" and len(pd.read_csv(nodes)) == 6
    book = openpyxl.load_workbook(description.save(tmp_path / "d.xlsx")[0])
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == "=SUM(A1)"]
    assert {cell.data_type for cell in cells} == {"s"}
    assert r"\textbackslash{}x\_1 \& 5\%" in description.save(tmp_path / "d.tex")[0].read_text()
    with pytest.raises(ValueError, match="must end in .csv, .xlsx, .tex"):
        description.save(tmp_path / "d.pdf")


def test_a_partition_keeps_its_numbers_on_a_subgraph(tmp_path):
    graph = cd.as_graph(NOVEL)
    found = cd.detect(graph, "leiden")
    last = found.n_communities - 1
    part = graph.subgraph(found.communities[last] + found.communities[2])
    assert cd.describe(part, found).communities.index.tolist() == [2, last]
    assert sorted(cd.metrics.community_scores(part, found).index) == [2, last]
    cd.io.write_partition(found, tmp_path / "part.csv", part)
    assert all(found[node] == label for node, label in pd.read_csv(tmp_path / "part.csv").values)
    expected = nx.community.modularity(
        NOVEL.subgraph(part.nodes), [found.communities[2], found.communities[last]]
    )
    assert cd.metrics.modularity(part, found) == pytest.approx(expected)
    for sides in ((found, cd.detect(part, "leiden")), (cd.detect(part, "leiden"), found)):
        with pytest.raises(ValueError, match="lacks"):
            cd.metrics.nmi(*sides)


def test_a_partition_answers_for_a_node_and_sums_itself_up():
    network = NOVEL.copy()
    network.add_nodes_from(["alone", "apart"])
    found = cd.detect(network, "leiden")
    assert "Valjean" in found.communities[found["Valjean"]] and "nobody" not in found
    with pytest.raises(KeyError, match="0 is not one of the nodes"):
        found[0]
    with pytest.raises(TypeError, match="not iterable"):
        list(found)
    html = found._repr_html_()
    assert ">Valjean, " in html and "of 77 nodes; nodes that stand alone: 2" in html


def test_the_command_line_writes_a_report_and_a_view(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(TRIANGLES, columns=["source", "target"]).to_csv("r-nodes.csv", index=False)
    command = ["detect", "r-nodes.csv", "--method", "leiden", "--report"]
    refused = CliRunner().invoke(main, [*command, "r.csv"])
    assert refused.exit_code == 2 and "the network's own file" in refused.output
    assert CliRunner().invoke(main, [*command, "r.xlsx", "--plot", "r.html"]).exit_code == 0
    assert pd.read_excel("r.xlsx").bridges.tolist() == ["c", "d"]
    assert "cdl-view" in (tmp_path / "r.html").read_text(encoding="utf-8")
