"""Rows and marks that are no part of the network: totals, units, and names of the axes."""

import csv
import io

import igraph
import networkx as nx
import pandas as pd
import pytest
from file_helpers import as_file, edges_of, read

import cdlib_local as cd

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NETWORK = nx.les_miserables_graph()
EDGES = nx.to_pandas_edgelist(NETWORK)
TEXT, TOTAL = EDGES.to_csv(index=False), EDGES.weight.sum()
FORMS = [read, lambda text, **given: cd.as_graph(pd.read_csv(io.StringIO(text)), **given)]


def doubts(graph):
    return " ".join(note for note in graph.notes if note.startswith("Check: "))


@pytest.mark.parametrize("form", FORMS)
def test_a_last_row_of_totals_is_refused_or_doubted(form):
    for footer in ("Total,Total", "All,-", "-,TOTAL:"):
        with pytest.raises(ValueError, match=r"totals, not a node\. Remove it"):
            form(f"{TEXT}{footer},{TOTAL}\n")
    assert "'Gesamt' was read as a node" in doubts(form(f"{TEXT}Gesamt,-,{TOTAL}\n"))
    assert "'Total' was read as a node" in doubts(form(f"{TEXT}Total,-,{TOTAL}\n", weight=None))
    assert not doubts(form(f"{TEXT}all,Valjean,1\nall,Javert,{TOTAL + 1}\n"))
    assert form(TEXT).weights.sum() == NETWORK.size("weight")


@pytest.mark.parametrize("two_kinds", [None, True])
def test_the_margins_of_a_matrix_are_refused(two_kinds):
    square = nx.to_pandas_adjacency(NETWORK)
    square["Total"] = square.sum(axis=1)
    square.loc["Total"] = square.sum()
    crossed = pd.crosstab(EDGES.source, EDGES.target, margins=True)
    apart = pd.crosstab(EDGES.source, "to " + EDGES.target, margins=True)
    for table in (square, crossed, *[apart] * bool(two_kinds)):
        for form, given in ((cd.as_graph, table), (read, table.to_csv())):
            with pytest.raises(ValueError, match="holds the table's totals"):
                form(given, bipartite=two_kinds)
    assert cd.as_graph(square.iloc[:-1, :-1]).n_edges == len(EDGES)


def test_margins_of_means_are_doubted_and_the_word_all_is_not():
    assert "'All' was read" in doubts(
        cd.as_graph(EDGES.pivot_table("weight", "source", "target", margins=True))
    )
    words = nx.to_pandas_adjacency(nx.relabel_nodes(NETWORK, {"Valjean": "all"}))
    assert not doubts(cd.as_graph(words))


@pytest.mark.parametrize("form", FORMS)
def test_a_row_of_units_is_doubted(form):
    header, body = TEXT.split("\n", 1)
    for row in ("name,name,s", "who,whom,"):
        assert "units" in doubts(form(f"{header}\n{row}\n{body}", weight=None))
    for row in ("Valjean,Nobody,unknown", "Somebody,Nobody,4"):
        assert not doubts(form(f"{header}\n{row}\n{body}", weight=None))


def test_the_name_of_a_pivot_tables_rows_is_no_node():
    table = EDGES.pivot_table(["weight"], "source", "target")
    assert set(read(table.to_csv()).nodes) == set(NETWORK)


def test_r_writes_no_name_above_its_row_names():
    table = EDGES.set_axis(["actor", "other", "weight"], axis=1).assign(year=2020)
    table.index = [str(i + 1) for i in table.index]
    text = table.to_csv(sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC)
    for given in ({}, {"header": True}):
        assert edges_of(read(text, weight="weight", **given)) == edges_of(read(TEXT))
        assert not any("title" in note for note in read(text, **given).notes)


@pytest.mark.parametrize("name", ['"AMERIA" CJSC ', 'Mine "Klodawa" ', 'The "A" and "B b"'])
def test_quotation_marks_within_a_name_stay_in_it(name):
    gml = f'graph [ node [ id 1 label "{name}" gt "x" ] node [ id 2 label "" gt "y" ] ]'
    data = read(gml).node_data
    assert (list(data), data.label[1], list(data["gt"])) == (["label", "gt"], name, ["x", "y"])
    assert read(f'*Vertices 2\n1 "{name}"\n2 "b"\n*Edges\n1 2\n').nodes == (name, "b")


def test_a_table_of_nodes_is_matched_by_name_where_a_file_renumbered_them(tmp_path):
    names = sorted(NETWORK)
    people = pd.DataFrame({"Id": range(77), "Name": names, "initial": [x[0] for x in names]})
    nx.write_gml(NETWORK, tmp_path / "a.gml")
    igraph.Graph.TupleList(NETWORK.edges).write_graphml(str(tmp_path / "a.graphml"))
    for file, key in (("a.gml", "label"), ("a.graphml", "name")):
        graph = cd.read_graph(tmp_path / file, node_data=as_file(people.to_csv(index=False)))
        assert list(graph.node_data.initial) == [name[0] for name in graph.display_names]
        assert f"node_id={key!r}" in graph.notes[-2]
        assert set(cd.read_graph(tmp_path / file, node_id=key).nodes) == set(names)
    friends = people.rename(columns={"Name": "friend"})
    assert list(cd.read_graph(tmp_path / "a.gml", node_data=friends).node_data.friend) == names
    some = graph.subgraph(graph.node_data.query("initial == 'J'"))
    assert sorted(some.display_names) == [name for name in names if name[0] == "J"]
