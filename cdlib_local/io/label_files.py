"""Reading known communities from a file."""

import re
import unicodedata
from collections.abc import Hashable
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from ..graph.columns import end_columns, plain
from ..graph.convert import as_graph
from ..graph.core import CHECK
from ..graph.ends import Column as Cells
from ..graph.nodes import ID_NAMES, filled
from ._options import Column, Options, check_column, shown
from ._spreadsheet import unguarded
from .errors import ReadError
from .formats.recognise import DOCUMENTS, load_text, parse_document, reporting
from .tables.node_ids import note_lookalikes
from .tables.numbers import typed, typed_column, whole_numbers
from .tables.table import Table
from .tables.unpack import File

_LABEL_NAMES = (
    *("community", "communityid", "truth", "groundtruth", "gt", "cluster", "class", "group"),
    *("modularityclass", "membership", "partition", "module", "club", "category", "label", "value"),
)
_OWN_HEADER = ["node", "community"]  # how write_partition begins
_SERIES_HEADERS = (["", "0"], ["", "x"])  # of pandas and of R
_PAJEK_PARTITION = re.compile(rb"(?:\*partition.*\s+)?\*vertices +\d+ *(?=\n)", re.I)

Entries = list[tuple[str, str, str]]  # where it stands, the node and its label


def read_labels(
    path: File,
    graph: Any = None,
    *,
    node: str | int | None = None,
    label: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    comment: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> dict[Hashable, Hashable]:
    """Read each node's known community, as a mapping that every metric takes.

    The file is a table of nodes and labels, one label a line in the order of `graph.nodes`, one
    community a line, or a network with the labels in a node attribute. It may be saved in any way
    that `read_graph` takes.

    Parameters
    ----------
    path
        A path or an open file.
    graph
        If given, the keys are this graph's nodes. One without a label is an error, and labels of
        other nodes are dropped with a warning.
    node, label
        The columns, by name or by number counted from 1, or the node attributes.
    header, delimiter, comment, encoding, sheet
        As in `read_graph`.

    Notes
    -----
    In a table, the labels are by default in a column with a name such as `community`, or else in
    the first whose values repeat. One community a line is recognised by lines of three or more
    nodes, none of which repeats, or by a name and a colon first. One label a line, as in Pajek's
    `.clu`, needs `graph`. A node with two labels is an error.
    """
    check_column("node", node)
    check_column("label", label)
    options = Options(
        header=header, delimiter=delimiter, comment=comment, encoding=encoding, sheet=sheet
    )
    nodes = None if graph is None else as_graph(graph, weight=None).nodes
    asked = {
        plain(name) for name in (node, label) if isinstance(name, str) and not name.isdecimal()
    }

    def known(cells: list[str]) -> bool:
        names = set(map(plain, cells))
        if asked:
            return asked <= names
        ids = plain(cells[0]) in ID_NAMES or (len(cells) == 2 and plain(cells[1]) in ("id", "name"))
        if len(cells) > 1 and (ids or (cells[:2] in _SERIES_HEADERS and not any(cells[2:]))):
            return True
        return bool(names & set(_LABEL_NAMES) and (len(cells) == 1 or names & set(ID_NAMES)))

    with reporting(path, options.notes):
        data, format = load_text(path, options, known)
        if (
            format == "pajek"
            and (start := _PAJEK_PARTITION.match(data))
            and b"*" not in data[start.end() :]
        ):
            data, format = b"\n" * start[0].count(b"\n") + data[start.end() :], None
        if format in DOCUMENTS:
            entries = _from_document(data, format, node, label, options)
        elif format in (None, "metis"):
            groups = _from_lines(data, options) if node is None and label is None else None
            entries = groups or _from_table(Table(data, options, known), node, label, nodes)
        else:
            raise ReadError(f"it holds a network ({format}), not labels.")
        labels = _checked(entries)
        names = _typed(list(labels))
        if nodes is not None:
            labels, names = _of_nodes(labels, nodes, options.notes), list(nodes)
        note_lookalikes(dict.fromkeys(labels.values()), "labels", options.notes)
        values = _typed(list(labels.values()))
    return dict(zip(names, values, strict=True))


def read_node_table(path: File) -> Any:
    """A file with a header and a row for each node, as a DataFrame."""
    import pandas as pd

    def known(cells: list[str]) -> bool:
        named = _find(cells, ID_NAMES) is not None
        return named and len(cells) > 1 and end_columns(cells) is None

    options = Options()
    with reporting(path, options.notes):
        data, format = load_text(path, options, known)
        if format is not None:
            raise ReadError("node_data= takes a table with a header and a row for each node.")
        options.header = True
        table = Table(data, options, known)
        lines, cells = table.texts(range(table.width))
    columns: dict[str, list[Any]] = {}
    for i, (name, texts) in enumerate(zip(table.names or [], cells, strict=True)):
        if table.dialect.delimiter == ";":
            texts = [re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", text) for text in texts]
        values = typed_column(filled(list(map(unguarded, texts))))
        name = name if name and name not in columns else f"column {i + 1}"
        columns[name] = list(map(values.get, range(len(lines))))
    # An index that matches no node: a file's rows are told by their ids alone.
    return pd.DataFrame(columns, index=[None] * len(lines), dtype=object)


def _typed(names: list[str]) -> list[Any]:
    found = typed(names)
    return (isinstance(found[0], str) and whole_numbers(names) if found else None) or found


def _from_lines(data: bytes, options: Options) -> Entries | None:
    """A community on each line, told by lines of more than two cells in which nothing repeats."""
    if options.header:
        return None
    table = Table(data, replace(options, header=False, notes=[]), lambda _: False)
    lines = table.dialect.rows(data.decode())  # with those that look like a title
    first = list(islice(lines, 1000))
    rows = [[cell for cell in cells if cell] for _, cells in first]
    # A line may start with its community's name, as SNAP's circles do.
    named = all(row[0].endswith(":") or re.fullmatch(r"circle\d+", row[0]) for row in rows)
    cells, widths = [cell for row in rows for cell in row], set(map(len, rows))
    uneven = len(widths) > 2 and all(map(str.isdecimal, cells))
    alike = len(set(map(str.isdecimal, cells))) == 1 and _find(rows[0], ID_NAMES) is None
    if max(widths) < 3 or not (named or uneven or (alike and len(set(cells)) == len(cells))):
        return None
    options.notes.append("Each line was read as one community; node= and label= name columns.")
    groups = enumerate(chain(first, lines))
    return [
        (f"line {line}", cell, row[0].removesuffix(":") if named else str(i))
        for i, (line, row) in groups
        for cell in filter(None, row[named:])
    ]


def _find(names: list[str], wanted: tuple[str, ...], taken: int | None = None) -> int | None:
    stems = [plain(name) if i != taken else "" for i, name in enumerate(names)]
    return next((stems.index(name) for name in wanted if name in stems), None)


def _from_document(
    data: bytes, format: str, node: Column, label: Column, options: Options
) -> Entries:
    document = parse_document(data, format, options)
    if label is None:
        # In these formats `label` is the node's name.
        present = sorted({key for values in document.nodes.values() for key in values} - {"label"})
        if (
            at := 0 if format == "pajek" and len(present) == 1 else _find(present, _LABEL_NAMES)
        ) is None:
            raise ReadError(f"pass the node attribute to read as label=; there are {present[:20]}.")
        label = present[at]
        options.notes.append(f"Labels were taken from the attribute {label!r}; label= settles it.")
    names = document.node_names(options.node_id if node is None else str(node))
    if document.numbered:
        document.nodes = {n: document.nodes.get(n, {}) for n in document.node_names(None)}
    values = document.node_attribute(str(label), "label")
    return [("the file", name, value) for name, value in zip(names, values, strict=True)]


def _from_table(
    table: Table, node: Column, label: Column, nodes: tuple[Hashable, ...] | None
) -> Entries:
    one_column = len(table.data_columns()) == 1 and _find(table.names or [], ID_NAMES) is None
    if one_column and node is None:
        lines, (values,) = table.texts(table.data_columns())
        if nodes is None:
            raise ReadError("it has one column. If that is a label for each node, pass the graph.")
        if len(values) == len(nodes) + 1 and table.names is None and table.options.header is None:
            if values[0] == "0" or not (values[0].isdecimal() or values[0] in values[1:]):
                table.options.notes.append(f"{CHECK}Line {lines.pop(0)} was taken for a header.")
                del values[0]
        if len(values) != len(nodes):
            raise ReadError(f"it has {len(values):,} labels for {len(nodes):,} nodes, and no ids.")
        table.options.notes.append("The file has no ids: labels follow the order of graph.nodes.")
        names = [str(node).strip() for node in nodes]
    else:
        lines, (names, values) = table.texts(_columns(table, node, label))
        if (table.names or [])[:2] == _OWN_HEADER and not table.options.is_workbook:
            names, values = list(map(unguarded, names)), list(map(unguarded, values))
    table.note_doubtful_comments()
    entries = list(zip((f"line {line}" for line in lines), names, values, strict=True))
    if table.names is None and table.options.header is None and len(entries) > 2:
        if values.count(values[0]) == 1 and isinstance(typed(values[:1])[0], str) and nodes is None:
            table.options.notes.append(
                f"{CHECK}Line {lines[0]} was read as the node {shown(names[0])}; if it is a "
                "header, pass header=True."
            )
    return entries


def _columns(table: Table, node: Column, label: Column) -> tuple[int, int]:
    names = table.names or []
    first = None if node is None else table.column(node, "node")
    second = None if label is None else table.column(label, "label")
    first = _find(names, ID_NAMES, second) if first is None else first
    columns = table.data_columns()
    named = _find(names, _LABEL_NAMES, first) if second is None else second
    first = next((i for i in columns if i != named), None) if first is None else first
    free = [i for i in columns if i != first]
    if first is None or first == second or not (free or named is not None):
        raise ReadError("it needs one column of nodes and another of labels.")
    # A label is shared by several nodes. Gephi's `Label` is a name, and a fraction a measurement.
    cells = {i: Cells(table.sampled(i)) for i in free}
    groups = [i for i, c in cells.items() if len(c.counts) < len(c.cells) and c.kind != "fractions"]
    is_name = named is None or (
        second is None and plain(names[named]) == "label" and named not in groups
    )
    if second is None:
        second = groups[0] if is_name and groups else free[0] if named is None else named
    if len(free) > 1 and None in (node, label) and names[:2] != _OWN_HEADER:
        doubt = label is None and (second != named or is_name) and groups != [second]
        table.options.notes.append(
            f"{CHECK * doubt}Nodes were taken from {table.title(first)} and labels from "
            f"{table.title(second)}; node= and label= choose others."
        )
    return first, second


def _checked(entries: Entries) -> dict[str, str]:
    labels: dict[str, str] = {}
    for place, node, label in entries:
        if not node or not label:
            raise ReadError(f"{place} has no {'label' if node else 'node'}. Complete or remove it.")
        if labels.setdefault(node, label) != label:
            raise ReadError(
                f"{place} puts the node {shown(node)} in {shown(label)}, but it is in "
                f"{shown(labels[node])} already; a node has one community."
            )
    if not labels:
        raise ReadError("it holds no labels.")
    return labels


def _of_nodes(
    labels: dict[str, str], nodes: tuple[Hashable, ...], notes: list[str]
) -> dict[str, str]:
    def loose(name: str) -> str:
        """The name without the differences that cannot be seen, such as a no-break space."""
        return " ".join(unicodedata.normalize("NFC", name).split())

    spelled = {loose(name): name for name in labels}
    spelled |= zip(map(str, whole_numbers(list(labels)) or ()), labels, strict=False)
    names = [n if n in labels else spelled.get(loose(n), n) for n in map(str, nodes)]
    if len(set(names)) < len(names):
        raise ReadError("some of the graph's ids are written alike, as 1 and '1' are.")
    if missing := [name for name in names if name not in labels]:
        advice = " Add their labels, or keep only the labelled nodes with graph.subgraph."
        for shift in (1, -1):
            if all(isinstance(node, int) and str(node + shift) in labels for node in nodes):
                advice = f" The file's ids are the graph's {shift:+}: read it without the graph, "
                advice += "and shift them."
        raise ReadError(
            f"{len(missing):,} of the graph's {len(names):,} nodes have no label, such as "
            f"{shown(missing[0])}.{advice}"
        )
    if extra := sorted(labels.keys() - set(names)):
        notes.append(
            f"Dropped the labels of {len(extra):,} nodes that are not in the graph, such as "
            f"{shown(extra[0])}."
        )
    return {name: labels[name] for name in names}
