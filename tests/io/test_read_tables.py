"""Edge lists and matrices, saved in the ways that people save them."""

import bz2
import gzip
import io
import lzma
import unicodedata
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from file_helpers import edges_of, read, zipped
from hypothesis import given
from hypothesis import strategies as st

import cdlib_local as cd
from cdlib_local.io import ReadError, ReadWarning, _options
from cdlib_local.io.tables import table as _table

pytestmark = pytest.mark.filterwarnings("ignore::cdlib_local.io.ReadWarning")

CLEAN = "source,target,weight\nZoë Müller,José,1.5\nJosé,007,2\n007,NA,0.25\nNA,Zoë Müller,1234.5\n"
ROWS = [line.split(",") for line in CLEAN.splitlines()]
EXPECTED = {
    ("José", "Zoë Müller"): 1.5,
    ("007", "José"): 2,
    ("007", "NA"): 0.25,
    ("NA", "Zoë Müller"): 1234.5,
}
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def rewritten(form):
    return "".join(form.format(*row, i=i or "") + "\n" for i, row in enumerate(ROWS))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


SHEET = [ROWS[0], *([a, b, float(w)] for a, b, w in ROWS[1:])]
ENCODINGS = "utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1252 mac_roman cp850".split()
SAVED = {
    **{name: CLEAN.encode(name) for name in ENCODINGS},
    "two encodings": CLEAN[:45].encode() + CLEAN[45:].encode("cp1252"),
    "stray byte": CLEAN.encode().replace("é,0".encode(), b"\xe9,0"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "xlsx, decomposed accent": workbook(S=[*SHEET[:2], ["Jose\u0301", "007", 2], *SHEET[3:]]),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n") + "\x1a",
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "decimal commas": EUROPEAN,
    "decimal commas, no header": EUROPEAN.partition("\n")[2],
    "decimal commas, title": "Ties, 2024\n" + EUROPEAN.partition("\n")[2],
    "thousands": EUROPEAN.replace("1234", "1.234"),
    "thousands with a space": EUROPEAN.replace("1234", "1\xa0234"),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "comments": '# a "note\n% more, and more\n' + CLEAN.replace("2\n", "2\n# between\n") + "# end",
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "title": "Who knows whom,,\nExported:,2024-05-01,\n\n" + CLEAN,
    "title, no header": "Who knows whom\n" + BODY,
    "no header": BODY,
    "header in a comment": "# source,target,weight\n" + BODY,
    "unknown header": "Von,Nach,Weight (kg)\n" + BODY,
    "joined files": CLEAN.replace("007,NA", "\ufeffsource,target,weight\n007,NA"),
    "other order": rewritten("{2},x{i},{1},{0}").replace("source", "SOURCE"),
    "index column": rewritten("{i},{0},{1},{2}").replace("source,target", "who,whom"),
    "trailing delimiter": rewritten("{0},{1},{2},"),
    "margin": rewritten(",{0},{1},{2}"),
    "padded": rewritten(" {0} , {1} , {2} "),
    "quoted": rewritten('"{0}", "{1}", "{2}"'),
    "forced text": CLEAN.replace("007", '="007"'),
    "spaces and quotes": rewritten('"{0}"  "{1}" {2}'),
    "R row names": rewritten('{i} "{0}" "{1}" {2}'),
    "remarks over two lines": rewritten('{0},{1},{2},"a\nb{i}"'),
    "each line in one cell": rewritten('"{0},{1},{2}"'),
    "xlsx, each line in one cell": workbook(S=[[line] for line in CLEAN.splitlines()]),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"d/e.csv": CLEAN, "__MACOSX/d/._e.csv": "x", "README.txt": "x"}),
    "xlsx": workbook(Sheet=SHEET),
    "xlsx, offset": workbook(Sheet=[["Ties"], [], *([None, *row] for row in SHEET)]),
    "xlsx, second sheet": workbook(Nodes=[["id", "age"], ["NA", 3]], Ties=SHEET),
    "xlsx, zipped": zipped({"a.xlsx": workbook(Sheet=SHEET)}),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_graph(way):
    graph = read(SAVED[way])
    assert edges_of(graph) == EXPECTED
    assert graph.n_nodes == 4 and not graph.directed


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 10\n",
        "  1\t2 \n2      3\n\n3 \t10",
        "1 2 # first\n2 3\n3 10\n",
        "# Nodes: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t10\n",
        "My own small network\n1 2\n2 3\n3 10\n",
        "Network 2024\n1 2\n2 3\n3 10\n",
        "My network\nleft right\n1 2\n2 3\n3 10\n",
        "id_1,id_2\n1,2\n2,3\n3,10\n",
        ",0,1\n0,1,2\n1,2,3\n2,3,10\n",
        "1 2 {}\n2 3 {}\n3 10 {}\n",
        "1 2 1700000000\n2 3 1700000060\n3 10 1700000120\n",
        "1,2,2024-01-01 10:00\n2,3,2024-01-01 11:00\n3,10,2024-01-02 10:00\n",
        "1 2\n2 1\n2 3\n3 10\n2 3\n",
    ],
)
def test_bare_lists(text):
    graph = read(text)
    assert edges_of(graph) == {(1, 2): None, (2, 3): None, (3, 10): None}
    assert graph.nodes == (1, 2, 3, 10)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("007 7\n7 8\n", ("007", "7", "8")),
        ("1.0 1\n1 +1\n", ("1.0", "1", "+1")),
        ("-1 0\n0 5\n", (-1, 0, 5)),
        (f"{2**70} 1\n1 {10**17}\n", (1, 10**17, 2**70)),
        ("u v\nv w\nw u\n", ("u", "v", "w")),
        ("the,end\nfrom,to\nto,the\n", ("the", "end", "from", "to")),
        ("n1,n2\nn3,n4\n", ("n1", "n2", "n3", "n4")),
        ("protein1 protein2\nTP53 MDM2\n", ("TP53", "MDM2")),
        ("#ai,#ml\n#ml,data\n# a comment\n", ("#ai", "#ml", "data")),
        ("#ai #ml\n#ml data\n# a comment\n", ("#ai", "#ml", "data")),
        ('"Lee, Ann",Bob\nBob,"say ""hi"""\n', ("Lee, Ann", "Bob", 'say "hi"')),
        ("Lee, Ann;Ray, Bob\nRay, Bob;Poe, Ed\n", ("Lee, Ann", "Ray, Bob", "Poe, Ed")),
        ("Ann Lee\tBob Ray\nBob Ray\tEd Poe\n", ("Ann Lee", "Bob Ray", "Ed Poe")),
        ("<b>x</b>,$a_1$\n50% & more,=1+1\n", ("<b>x</b>", "$a_1$", "50% & more", "=1+1")),
        ("NA,null\nnull,True\n", ("NA", "null", "True")),
    ],
)
def test_ids_stay_as_written(text, nodes):
    assert read(text).nodes == nodes


def test_other_scripts_are_guessed_or_named():
    text = "от,кому\nИван Петров,Мария Иванова\nМария Иванова,Сергей Смирнов\n"
    assert "Сергей Смирнов" in read(text.encode("cp1251")).nodes
    assert read("Łódź,Gdańsk\n".encode("cp1250"), encoding="cp1250").nodes == ("Łódź", "Gdańsk")


@pytest.mark.parametrize(
    ("text", "note", "argument", "before", "after"),
    [
        ("1 2 5\n2 3 7\n", "weight=None ignores", {"weight": None}, [5, 7], None),
        ("1 2 0,5\n2 3 7,5\n", "column 3", {"weight": 3}, [0.5, 7.5], [0.5, 7.5]),
        ("1 2 1999\n2 3 2004\n", "looks like a time", {"weight": 3}, None, [1999, 2004]),
        ("from,to,calls\n1,2,5\n2,3,7\n", "not named as a w", {"weight": "Calls"}, None, [5, 7]),
        ("from;to;weight\n1;2;1.250\n", "decimal mark", {"decimal": ","}, [1.25], [1250]),
        ("from;to;weight\n1;2;1,250\n", "decimal mark", {"decimal": "."}, [1.25], [1250]),
    ],
)
def test_a_doubt_about_weights_is_told_and_settled(text, note, argument, before, after):
    def weights(graph):
        return graph.weights.tolist() if graph.weighted else None

    with pytest.warns(ReadWarning, match=note) as caught:
        assert weights(read(text)) == before
    assert len(caught) == 1 and "file_helpers" in caught[0].filename
    settled = read(text, **argument)
    assert weights(settled) == after and settled.notes == ()


@pytest.mark.parametrize(
    ("text", "note", "argument", "nodes"),
    [
        ("Wer,Wen\na,b\nb,c\n", "if it is a header", {"header": True}, ("a", "b", "c")),
        ("4 4\n1 2\n2 3\n3 4\n4 1\n", "numbers of nodes", {"header": True}, (1, 2, 3, 4)),
        ("from,to\nto,be\n", "if it is a header", {"header": True}, ("to", "be")),
        ("x y\n1 2\n", "read as a header", {"header": False}, ("x", "y", "1", "2")),
        ("#a,b\nb,c\n", "shaped like data", {"comment": ""}, ("#a", "b", "c")),
        ("a pp b\nb pp c\n", "source= and", {"source": 1, "target": "3"}, ("a", "b", "c")),
        ("a,b;c\nb,a;d\n", "not at ','", {"delimiter": ";"}, ("a,b", "c", "b,a", "d")),
    ],
)
def test_a_doubt_about_the_layout_is_told_and_settled(text, note, argument, nodes):
    assert note in " ".join(read(text).notes)
    settled = read(text, **argument)
    assert settled.nodes == nodes and note not in " ".join(settled.notes)


@pytest.mark.parametrize("twin", ["ann o'neil", "Ann\xa0O'Neil", "Ann O’Neil"])
def test_ids_that_look_alike_are_reported(twin):
    graph = read(f"source,target\nAnn O'Neil,b\nb,{twin}\n")
    assert graph.n_nodes == 3 and "Similar ids" in graph.notes[0]


def test_a_word_among_numbers_is_reported():
    assert "but for 'Total'" in read("source,target\n1,2\n2,3\nTotal,2\n").notes[0]


def test_a_clean_file_has_no_notes():
    assert read(CLEAN).notes == ()
    assert edges_of(cd.read_graph(io.StringIO(CLEAN))) == EXPECTED


def test_repeats_add_and_mirrors_do_not():
    text = "from,to,weight\na,b,2\nb,a,2\nb,c,1\nb,c,3\n"
    assert edges_of(read(text)) == {("a", "b"): 2, ("b", "c"): 4}
    assert edges_of(read(text, directed=True)) == {("a", "b"): 2, ("b", "a"): 2, ("b", "c"): 4}
    assert len(read(text).notes) == 2


def test_mirrors_are_a_doubt_where_other_pairs_differ_by_direction():
    text = "from,to,weight\na,b,5\nb,a,5\na,c,5\nc,a,4\n"
    assert "Check: 1 lines were taken for the mirror" in " ".join(read(text).notes)
    advised = cd.as_graph(read(text, directed=True), directed=False)
    assert edges_of(advised) == {("a", "b"): 10, ("a", "c"): 9}


def test_gephi_type_column():
    text = "Id,TARGET,Source,Type,Weight\n0,b,a,Directed,2\n1,c,b,{},3\n"
    assert edges_of(read(text.format("Directed"))) == {("a", "b"): 2, ("b", "c"): 3}
    assert edges_of(read(text.format("Undirected"))) == {
        ("a", "b"): 2,
        ("b", "c"): 3,
        ("c", "b"): 3,
    }
    assert not read(text.format("Directed"), directed=False).directed


def test_workbook_cells_and_sheets():
    data = workbook(A=[["from", "to"], [1.0, 2]], B=[["from", "to"], [7, 8]])
    assert read(data).nodes == (1, 2) and "sheet=" in read(data).notes[0]
    assert read(data, sheet="b").nodes == read(data, sheet=2).nodes == (7, 8)
    book, stream = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    book["A"]["A2"].number_format = "000"
    book.save(stream)
    assert read(stream.getvalue()).nodes == ("001", "2")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n\n# c\n3\n4 5\n", "line 4 has 1 column"),
        ("7\n1 2\n4 5\n5 6\n", "line 1 has 1 column"),
        ("Rome Paris\nNew York Rome\nParis Oslo\n", "line 2 has 3 columns"),
        ("New York Rome\nRome Paris\nParis Oslo\n", "line 1 has 3 columns"),
        ("Ann Lee,Bob Ray\nAnn Lee Ed Poe\nEd Poe,Bob Ray\n", "line 2 has no target"),
        ("from,to,weight\na,b,0,5\nb,c,1,5\n", "line 2 has 4 columns"),
        ("from,to,weight\na,b,1\nb,c,\n", "line 3 has no weight"),
        ("from,to,weight\r\na,b,1\r\nb,c,-2\r\n", "line 3 .*not negative"),
        ("from,to,weight\na,b,nan\n", "line 2 .*'nan'"),
        ("from,to,weight\na,b,1e999\n", "line 2 .*finite"),
        ("from;to;weight\na;b;0,5\nb;c;1,5\nc;d;0.5\n", "line 4 .*decimal"),
        ('from,to,weight\na,b,"1,250"\n', "line 2 .*decimals or thousands"),
        ('from,to,note\na,b,"x\nb,c,y\nc,d,z\n', "line 2 opens a quotation"),
        ('from,to\na,b\n"b,c\nc",d\n', "line 3 has a line break"),
        (workbook(S=[["from", "to"], [], ["a", "b"], ["c"]]), "line 4 has no target"),
        ("a\nb\n", "source and a target"),
        ("", "no data"),
        ("source,target\n", "no edges"),
        ('{"nodes": []}', "JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old or password"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (workbook(S=SHEET)[:-40], "cut short"),
        (zipped({"xl/workbook.xml": "<"}), "workbook cannot be read"),
        (zipped({"nodes.csv": "a", "edges.csv": "b"}), "'nodes.csv', 'edges.csv'"),
        (",a,b,c\na,0,1,1\nb,1,0,1\n", "2 rows and 3 columns"),
        (",x,y,z\na,0,1,1\nb,1,0,0\nc,1,1,0\n", "same labels"),
        ("0 1 0 0 1\n1 0 1 0 0\n0 1 0 0 0\n", "must be square"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_broken_files_are_named(content, message):
    with pytest.raises(ReadError, match=f"^Cannot read edges.txt: .*({message})"):
        read(content)


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ({"weight": "cost"}, "'source', 'target', 'weight'"),
        ({"source": 0}, "from 1 to 3"),
        ({"source": 1, "target": 1}, "different columns"),
        ({"weight": True}, "weight must be"),
        ({"format": "csv"}, "edgelist"),
        ({"encoding": "klingon"}, "unknown"),
        ({"encoding": "ascii"}, "line 2 is not valid ascii"),
        ({"sheet": 1}, "does not apply"),
        ({"directed": "yes"}, "True, False or None"),
    ],
)
def test_bad_arguments(argument, message):
    with pytest.raises(ValueError, match=message):
        read(CLEAN, **argument)


def test_limits(monkeypatch):
    nested = b"1 2\n"
    for _ in range(_options.MAX_ARCHIVE_DEPTH + 1):
        assert read(nested).n_edges == 1
        nested = gzip.compress(nested)
    with pytest.raises(ReadError, match="nested"):
        read(nested)
    with pytest.raises(ReadError, match="more columns"):
        read("a," * 200_000)
    monkeypatch.setattr(_options, "FREE_UNPACKED_BYTES", 1 << 20)
    for bomb in (gzip.compress(b"1 2\n" * 2**19), zipped({"a": b"1 2\n" * 2**19})):
        with pytest.raises(ReadError, match="unpacks to more than 1 MiB"):
            read(bomb)
    monkeypatch.setattr(_options, "MAX_BYTES", 10)
    with pytest.raises(ReadError, match="larger than"):
        read(CLEAN)


def test_a_workbook_with_entities_is_refused():
    with zipfile.ZipFile(io.BytesIO(workbook(S=SHEET))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = b'<!DOCTYPE x [<!ENTITY a "b">]>' + parts[sheet]
    with pytest.raises(ReadError, match="Entities"):
        read(zipped(parts))


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,2,0\nb,2,0,0.5\nc,0,0.5,0\n",
        "name;a;b;c\nc;;0,5;\na;;2;\nb;2;;0,5\n",
        'Ties\n"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 0.5\n"c" 0 0.5 0\n',
        "\ta\tb\tc\na\t-\t2\t0\nb\t\t-\t0.5\nc\t\t\t-\n",
        ",a,b,c\na,0\nb,2,0\nc,0,0.5,0\n",
        "a,b,c\n0,2,0\n2,0,0.5\n0,0.5,0\n",
        workbook(S=[[None, *"abc"], ["a", 0, 2, 0], ["b", 2, 0, 0.5], ["c", 0, 0.5, 0]]),
    ],
    ids=range(7),
)
def test_labelled_matrices(text):
    graph = read(text)
    assert edges_of(graph) == {("a", "b"): 2, ("b", "c"): 0.5} and not graph.directed


@pytest.mark.parametrize("n", [4, 5, 30])
@pytest.mark.parametrize("labelled", [False, True])
def test_matrices_from_pandas(n, labelled):
    matrix = np.random.default_rng(n).integers(3, size=(n, n)) / 2
    text = pd.DataFrame(matrix).to_csv(index=labelled, header=labelled)
    expected = nx.from_numpy_array(matrix, create_using=nx.DiGraph)
    assert edges_of(read(text)) == edges_of(expected)


ids = st.one_of(
    st.integers(0, 30),
    st.integers(0, 10**19),
    st.sampled_from(["007", "é", "-4", "1e3", "9:", "/"]),
)


@given(
    st.lists(st.tuples(ids, ids, st.sampled_from([1, 20, 0.5])), min_size=1, max_size=40),
    st.sampled_from([",", "\t", " ", "  ", " , ", ";"]),
    st.sampled_from([1, 60, 10_000]),
    st.sampled_from(["{}", "{}", '"{}"']),
)
def test_pieces_agree_with_a_plain_reading(edges, gap, piece_bytes, form):
    text = "".join(gap.join(map(form.format, row)) + "\n" for row in [ROWS[0], *edges])
    integers = all(isinstance(end, int) or end == "-4" for edge in edges for end in edge[:2])
    cast, expected = int if integers else str, {}
    for u, v, weight in edges:
        expected[cast(u), cast(v)] = expected.get((cast(u), cast(v)), 0) + weight
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_table, "_PIECE_BYTES", piece_bytes)
        assert edges_of(read(text, directed=True)) == expected


@given(
    st.lists(st.floats(0, 1e9), min_size=1),
    st.sampled_from(["{!r}", "{:.2f}", "{:.5f}", "{:g}", "{:.0f}", "{:.0f}.", "{:e}"]),
)
def test_weights_are_exactly_those_of_float(values, form):
    cells = [form.format(value) for value in values]
    text = "from to weight\n" + "".join(f"a.b {i} {cell}\n" for i, cell in enumerate(cells))
    for content in (text, text.replace("a.b", "a")):
        assert read(content).weights.tolist() == list(map(float, cells))


def test_a_late_fault_has_the_right_line():
    lines = [f"{i} {i + 1}" for i in range(60_000)]
    lines[30_000], lines[55_000] = "# halfway", "17"
    with pytest.raises(ReadError, match="line 55001 has 1 column"):
        read("\n".join(lines))
