"""Choosing the columns of the ends and of the weights, in files and in frames alike."""

import io
import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from file_helpers import edges_of, read

import cdlib_local as cd
from cdlib_local.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

KARATE = np.array(nx.karate_club_graph().edges)
WORDS = np.array(list(nx.les_miserables_graph()), object)
OTHERS = {
    "date": lambda rng, m: (np.datetime64("2020-01-01") + rng.integers(0, 50, m)).astype(str),
    "when": lambda rng, m: np.sort(rng.integers(1_600_000_000, 1_600_009_000, m)),
    "year": lambda rng, m: rng.integers(1990, 2024, m),
    "row": lambda rng, m: np.arange(m) + rng.integers(2),
    "record": lambda rng, m: rng.permutation(900_000)[:m] + 100_000,
    "key": lambda rng, m: [f"E{i:04}" for i in range(m)],
    "score": lambda rng, m: rng.random(m).round(rng.integers(1, 4)),
    "stars": lambda rng, m: rng.integers(1, 6, m),
    "calls": lambda rng, m: rng.geometric(0.3, m),
    "wave": lambda rng, m: [3] * m,
    "origin": lambda rng, m: ["survey"] * m,
}
END_NAMES = [("source", "target"), ("left", "right"), ("Wer", "Wen"), ("gene_a", "gene_b")]


def pairs(graph):
    return {frozenset(map(str, edge)) for edge in edges_of(graph)}


def doubts(graph):
    return [note for note in graph.notes if note.startswith("Check: ")]


def shuffled_table(rng):
    """A network's edges among one to four other columns, and its edges as sets of text."""
    n, seed = int(rng.integers(15, 70)), int(rng.integers(1000))
    network = [
        nx.gnm_random_graph(n, int(n * rng.uniform(1.5, 4)), seed),
        nx.barabasi_albert_graph(n, 2, seed),
        nx.connected_watts_strogatz_graph(n, 4, 0.2, seed=seed),
        nx.ring_of_cliques(n // 5, 4),
    ][rng.integers(4)]
    ids = [np.arange(77), np.arange(77) + 1, rng.permutation(77) * 7 + 1000, WORDS]
    edges = [*ids, np.array([f"u{i}" for i in range(77)])][rng.integers(5)][np.array(network.edges)]
    edges = rng.permutation(edges) if rng.integers(2) else edges
    columns = dict(zip(END_NAMES[rng.integers(4)], edges.T, strict=True))
    for name in rng.choice(list(OTHERS), rng.integers(1, 5), replace=False):
        columns[str(name)] = OTHERS[name](rng, len(edges))
    frame = pd.DataFrame(columns)
    return frame[rng.permutation(frame.columns)], {frozenset(map(str, edge)) for edge in edges}


FORMS = {
    "file": lambda frame: read(frame.to_csv(index=False)),
    "file without a header": lambda frame: read(frame.to_csv(index=False, header=False, sep="\t")),
    "frame": cd.as_graph,
    "frame without names": lambda frame: cd.as_graph(frame.set_axis(range(frame.shape[1]), axis=1)),
}


@pytest.mark.parametrize("form", FORMS)
def test_shuffled_columns_give_the_right_graph_or_a_refusal(form):
    rng, right = np.random.default_rng(list(FORMS).index(form)), 0
    for _ in range(100):
        frame, expected = shuffled_table(rng)
        try:
            graph = FORMS[form](frame)
        except ValueError as error:
            assert "source=" in str(error)
            continue
        assert pairs(graph) == expected, frame
        if graph.weighted and np.ptp(graph.weights):  # by a measurement, if at all
            sums = [frame[name].sum() for name in ("score", "stars", "calls") if name in frame]
            assert np.isclose(graph.weights.sum(), sums).any(), frame
        right += 1
    assert right >= 90


def karate(**columns):
    """The karate club as `u` and `v`, in the order of the arguments; None marks their places."""
    ends = dict(zip("uv", KARATE.T, strict=True))
    return pd.DataFrame({name: ends[name] if x is None else x for name, x in columns.items()})


CLASS = np.array(["1A", "1B", "2A"])[KARATE % 3]
TIMES = 20 * np.arange(78)


@pytest.mark.parametrize(
    "frame",
    [
        karate(t=TIMES, u=None, v=None, p=CLASS[:, 0], q=CLASS[:, 1]),
        karate(p=CLASS[:, 0], q=CLASS[:, 1], u=None, v=None),
        karate(u=None, p=KARATE[:, 0] % 4, v=None, q=KARATE[:, 1] % 4),
        karate(u=None, v=None, p=KARATE[:, 0] % 4, q=KARATE[:, 1] % 4),
        karate(a=TIMES + 10**9, b=TIMES + 10**9 + 20, u=None, v=None),
        karate(u=None, v=None, id=np.arange(78), again=np.arange(78) + 1),
        karate(layer=[1] * 78, u=None, v=None),
        karate(u=None, link=["->"] * 78, v=None),
    ],
    ids=range(8),
)
def test_times_and_attributes_of_nodes_are_neither_ends_nor_weights(frame):
    for form in ("file without a header", "frame without names"):
        graph = FORMS[form](frame)
        assert edges_of(graph) == dict.fromkeys(map(tuple, KARATE.tolist()))


@pytest.mark.parametrize(
    "header",
    [
        "from,to,{},{}",
        "start,end,{},{}",
        "Source,Target,{},{}",
    ],
)
def test_the_surest_names_do_not_make_nodes_of_dates(header):
    text = header.format("who", "whom") + "\n"
    text += "".join(f"3/{i % 28 + 1}/2021,4/1/2021,p{u},p{v}\n" for i, (u, v) in enumerate(KARATE))
    assert read(text).n_nodes == cd.as_graph(pd.read_csv(io.StringIO(text))).n_nodes == 34


def test_names_give_the_direction():
    frame = pd.DataFrame({"Destination airport": list("bcad"), "sourceAirport": list("abcc")})
    for graph in (cd.as_graph(frame, directed=True), read(frame.to_csv(), directed=True)):
        assert set(edges_of(graph)) == {("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")}


@pytest.mark.parametrize(
    "edges",
    [
        [(0, i) for i in range(1, 40)],
        [(i, i + 1) for i in range(40)],
        [(i, i // 2) for i in range(1, 60)],
        [(f"w{u}", f"e{v}") for u, v in KARATE],
        [(f"w{u}", 500 + v) for u, v in KARATE],
        [(u, 100 + v) for u, v in KARATE],
        [(f"0704.{u:04}", f"0704.{v:04}") for u, v in KARATE],
        [(2000 + u, 2000 + v) for u, v in KARATE],
        [(chr(0x1F600 + u), chr(0x1F600 + v)) for u, v in KARATE],
    ],
    ids=[
        "star",
        "path",
        "tree",
        "two kinds",
        "text and numbers",
        "apart",
        "decimals",
        "years",
        "emoji",
    ],
)
def test_the_usual_layout_is_kept_whatever_the_network(edges):
    weights = np.random.default_rng(0).geometric(0.5, len(edges))
    graph = read("".join(f"{u} {v} {w}\n" for (u, v), w in zip(edges, weights, strict=True)))
    assert pairs(graph) == {frozenset(map(str, edge)) for edge in edges}
    assert graph.weights.sum() == weights.sum()


def test_a_long_sorted_file_is_judged_by_rows_from_all_over():
    rng = np.random.default_rng(0)
    ends = np.c_[
        np.sort(rng.integers(3000, size=9000) * (np.arange(9000) > 1500)),
        rng.integers(3000, size=9000),
    ]
    frame = pd.DataFrame(np.c_[rng.integers(1, 6, 9000), ends])
    for form in ("file without a header", "frame"):
        assert pairs(FORMS[form](frame)) == {frozenset(map(str, edge)) for edge in ends}


def test_a_sparse_network_of_words_is_found_in_a_long_table():
    letters = np.random.default_rng(0).choice(list("abcdefgh"), (40_000, 9)).view("U9")[:, 0]
    parents = letters[(np.random.default_rng(1).random(40_000) * np.arange(40_000)).astype(int)]
    frame = pd.DataFrame({0: letters, 1: ["is", "has", "of", "in"] * 10_000, 2: parents})[1:]
    for form in ("file without a header", "frame"):
        assert FORMS[form](frame).n_nodes == len(set(letters))


def test_ids_of_the_size_of_times_are_ends():
    rng = np.random.default_rng(0)
    ends, counts = 10**18 + rng.permuted(KARATE, axis=1), rng.integers(0, 25, (78, 2))
    frame = pd.DataFrame(np.c_[counts, ends], columns=["likes", "shares", "Wer", "Wen"])
    assert {FORMS[form](frame).nodes[-1] for form in FORMS} == {10**18 + 33}


def two_networks():
    other = WORDS[np.random.default_rng(1).permutation(KARATE) + 40]
    return pd.DataFrame(np.c_[["x"] * 78, WORDS[KARATE], other], columns=list("opqrs"))


def test_a_refusal_shows_the_rows_and_arguments_that_settle_it(tmp_path):
    frame, found = two_networks(), []
    for convert, given in ((cd.as_graph, frame), (read, frame.to_csv(index=False))):
        with pytest.raises(
            ValueError, match=r"not clear.*\n +o \| p \| q.*\n +x \| Napoleon"
        ) as said:
            convert(given)
        for arguments in re.findall(r"source=\S+, target=[\w']+", str(said.value)):
            found.append(pairs(convert(given, **eval(f"dict({arguments})"))))
    expected = [{frozenset(edge) for edge in frame[list(names)].values} for names in ("pq", "rs")]
    assert len(found) == 4 and all(found.count(edges) == 2 for edges in expected)
    frame.to_csv(tmp_path / "a.csv", index=False)
    command = ["detect", str(tmp_path / "a.csv"), "--method", "leiden"]
    flags = re.search(r"--source \d --target \d", CliRunner().invoke(main, command).stderr)[0]
    assert "34 nodes" in CliRunner().invoke(main, command + flags.split()).stderr


def test_one_given_end_finds_its_partner():
    frame = two_networks()
    assert set(edges_of(cd.as_graph(frame, target="r", directed=True))) == set(
        zip(frame.s, frame.r, strict=True)
    )
    assert pairs(read(frame.to_csv(), source="q")) == pairs(cd.as_graph(frame[["p", "q"]]))


@pytest.mark.parametrize("shape", [(20, 6), (8, 5), (30, 4), (6, 30)])
@pytest.mark.parametrize("high", [2, 10, 1000])
def test_a_grid_of_numbers_is_no_list_of_edges(shape, high):
    grid = np.random.default_rng(high).integers(high, size=shape)
    frame = pd.DataFrame(grid).add_prefix("c")
    for form in FORMS.values():
        with pytest.raises(ValueError, match="bipartite=True"):
            form(frame)
    table = cd.as_graph(frame.rename_axis(index="row", columns="column"), bipartite=True)
    same = read(frame.to_csv(index=False), format="matrix", bipartite=True)
    assert table.n_edges == same.n_edges == np.count_nonzero(grid)


def test_numbers_of_two_kinds_raise_a_doubt_and_those_of_one_kind_do_not():
    rng = np.random.default_rng(0)
    ratings = pd.DataFrame({"user": rng.integers(1, 30, 600), "film": rng.integers(1, 60, 600)})
    for form in FORMS.values():
        assert "bipartite=True" in doubts(form(ratings))[0]
        assert not doubts(form(pd.DataFrame(rng.permuted(KARATE, axis=1), columns=["ego", "pal"])))
    assert cd.as_graph(ratings, bipartite=True).n_nodes == 29 + 59
    rows = "\n1,2\n2,3\n3,1\n3,4\n4,1\n"
    assert doubts(read("student_id,course_id" + rows))
    for header in ("caller,callee", "home_team,away_team", "id1,id2"):
        assert not doubts(read(header + rows))


def test_doubts_stand_out(tmp_path):
    text = "who,whom,calls\nx,y,5\ny,x,5\n"
    with pytest.warns(cd.io.ReadWarning, match="^edges.txt: Check: .*weight=3.*\n.*header.*Merged"):
        graph = read(text)
    assert "⚠ check" in graph._repr_html_()
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*Check:")
        assert read(text, weight=3, source=1, target=2).weighted
        with pytest.raises(cd.io.ReadWarning):
            read(text)
    said = CliRunner().invoke(main, ["detect", "-", "--method", "leiden"], input=text).stderr
    assert re.search(r"^Note: Merged.*\nCheck: .*--weight 3", said, re.M)


def test_a_gap_in_the_first_row_makes_no_header():
    with pytest.raises(cd.io.ReadError, match="line 1 has the weight 'n/a'.*weight=None"):
        read("a,b,n/a\nc,d,2\nd,e,3\n")
    assert read("a,b,n/a\nc,d,2\nd,e,3\n", weight=None).n_edges == 3


def test_ragged_rows_are_read_once_the_columns_are_named():
    text = "1\t2\treply\t#a\t#b\n2\t3\treply\t#a\n3\t1\treply\t#c\n"
    with pytest.raises(cd.io.ReadError, match="pass source=, target= and weight="):
        read(text)
    assert read(text, source=1, target=2, weight=None).n_edges == 3
