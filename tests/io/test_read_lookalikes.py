"""Headers that pass for edges, and tables that pass for edge lists."""

import pytest
from file_helpers import edges_of, read

from cdlib_local.io import ReadError

pytestmark = pytest.mark.filterwarnings("ignore::cdlib_local.io.ReadWarning")


@pytest.mark.parametrize(
    "text",
    [
        "user,friend\na,b\nb,c\n",
        "Follower_ID\tFollowee_ID\na\tb\nb\tc\n",
        '"V1","V2"\n"a","b"\n"b","c"\n',
        '"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n',
        "0,1\na,b\nb,c\n",
        "a -- b\nb -- c\n",
        "a pp b\nb pp c\n",
    ],
)
def test_only_nodes_become_nodes_and_a_note_says_how(text):
    graph = read(text)
    assert set(edges_of(graph)) == {("a", "b"), ("b", "c")} and graph.notes


def test_words_above_coded_ids_are_a_header_unless_told_otherwise():
    text = "Absender,Ziel\nu1,u2\nu2,u3\nu3,u4\n"
    assert (read(text).n_edges, read(text, header=False).n_edges) == (3, 4)


@pytest.mark.parametrize(
    "text",
    [
        "user,friend\nfriend,enemy\nenemy,foe\n",
        "parent,child\nbuyer,seller\ncat,dog\n",
        "V1,V2\nV3,V4\nV4,V5\n",
        "0,1\n2,3\n3,4\n",
        "ann,bob\ncy,di\ndi,ed\n",
        "1 2 3\n2 3 1\n3 4 2\n",
        "a hub red\nb hub red\nc hub blue\n",
    ],
)
def test_edges_that_look_like_something_else_stay_edges(text):
    assert read(text).n_edges == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: b c\nb: a c\nc: a b\n", "read_adjlist"),
        ("a,b,d\nb,a,c\nc,b,d\nd,a,c\ne,a\n", "read_adjlist"),
        ("1 2 3 4\n2 1 3 5\n3 1 2 4\n4 1 3 5\n5 2 4 1\n", "read_adjlist"),
        ("Id,Label,modularity_class\n0,a,1\n1,b,1\n", "table of nodes"),
    ],
)
def test_other_tables_are_refused_unless_columns_are_given(text, message):
    with pytest.raises(ReadError, match=message):
        read(text)
    assert read(text, source=1, target=2).n_edges > 1


def test_a_ragged_adjacency_list_gets_the_way_out():
    with pytest.raises(ReadError, match="read_adjlist"):
        read("0 1 2 3\n1 2\n2 3\n3\n")


@pytest.mark.parametrize("header", ['"","V1","V2","V3"', '"","X1","X2","X3"'])
def test_a_matrix_with_the_column_names_that_r_makes_up(header):
    graph = read(header + '\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n')
    assert edges_of(graph) == {(1, 2): None, (2, 3): None}
