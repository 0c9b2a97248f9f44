"""Writing a partition for spreadsheets and for Gephi."""

import os
import re
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from ..graph.convert import as_graph
from ..graph.core import Graph
from ..graph.labels import as_labels, nodes_of
from ._spreadsheet import guarded
from .atomic import atomic_path

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".graphml", ".gexf")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n|]|^(?:[#%\s]|//)|\s$').search
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]").search
_XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\r\n"}
)
_MAX_SHEET_ROWS = 1 << 20

Columns = dict[str, list[int]]  # the values of each node attribute


def write_partition(
    partition: Any, path: str | os.PathLike[str] | IO[str], graph: Any = None
) -> None:
    """Write each node's community. A file appears whole or not at all.

    Parameters
    ----------
    partition
        A partition in any form.
    path
        The suffix picks the format. `.csv`, `.tsv`, `.txt` and `.xlsx` give the columns `node` and
        `community`; `.graphml` and `.gexf` give the whole graph, with a node attribute
        `community`. An open text stream, or a path without a suffix, gets CSV. In CSV, a name that
        a spreadsheet would run as a formula follows an apostrophe, which `read_labels` removes.
    graph
        Needed for GraphML and GEXF, and for labels that come without ids. A bipartite graph adds
        the column or attribute `bipartite`: 0 for the first kind of node, and 1 for the second.
    """
    write_partitions({"community": partition}, path, graph)


def write_partitions(
    partitions: dict[str, Any], path: str | os.PathLike[str] | IO[str], graph: Any
) -> None:
    """`write_partition` with a column for each of several partitions."""
    suffix = (Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else "") or ".csv"
    if suffix not in _SUFFIXES:
        raise ValueError(f"Cannot write a {suffix} file. Use one of {', '.join(_SUFFIXES)}.")
    network = None if graph is None else as_graph(graph)
    nodes = nodes_of(next(iter(partitions.values()))) if network is None else network.nodes
    if nodes is None:
        raise ValueError("These labels have no node ids: pass the graph too.")
    columns = {name: as_labels(labels, nodes).tolist() for name, labels in partitions.items()}
    if network is not None and network.sides is not None:
        columns["bipartite"] = network.sides.astype(int).tolist()
    names = _names(nodes, xml=suffix in (".xlsx", ".graphml", ".gexf"))
    if suffix in (".graphml", ".gexf"):
        if network is None:
            raise ValueError(f"A {suffix} file holds the edges too: pass the graph.")
        escaped = [name.translate(_XML_ESCAPES) for name in names]
        lines = (_graphml if suffix == ".graphml" else _gexf)(network, escaped, columns)
    else:
        lines = _delimited(names, columns, "," if suffix == ".csv" else "\t")
    if not isinstance(path, str | os.PathLike):
        path.writelines(lines)
        return
    with atomic_path(path) as temporary:
        if suffix == ".xlsx":
            _write_workbook(temporary, nodes, columns)
        else:
            with temporary.open("w", encoding="utf-8", newline="") as stream:
                stream.writelines(lines)


def _names(nodes: Sequence[Hashable], xml: bool) -> list[str]:
    written: dict[str, Hashable] = {}
    for node in nodes:
        name = str(node)
        if name in written:
            raise ValueError(
                f"The nodes {written[name]!r} and {node!r} would be written alike. Rename one, or "
                "use save, which keeps types."
            )
        if xml and _NOT_XML(name):
            raise ValueError(f"The node {node!r} has a character that XML forbids. Write CSV.")
        written[name] = node
    return list(written)


def _delimited(names: list[str], columns: Columns, delimiter: str) -> Iterator[str]:
    yield delimiter.join(["node", *columns]) + "\n"
    for name, *values in zip(map(guarded, names), *columns.values(), strict=True):
        cell = '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES(name) else name
        yield delimiter.join([cell, *map(str, values)]) + "\n"


def _write_workbook(path: Path, nodes: Sequence[Hashable], columns: Columns) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(nodes) >= _MAX_SHEET_ROWS:
        raise ValueError(f"A sheet has room for {_MAX_SHEET_ROWS - 1:,} nodes. Write CSV.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("communities")
    sheet.append(["node", *columns])
    for node, *values in zip(nodes, *columns.values(), strict=True):
        exact = type(node) is int and abs(node) < 10**11  # longer ones are shown rounded
        cell = WriteOnlyCell(sheet, node if exact else str(node))
        cell.data_type = "n" if exact else "s"  # never a formula
        sheet.append([cell, *values])
    book.save(path)


def _edges(graph: Graph, names: list[str]) -> Iterator[tuple[str, float | None]]:
    weights = [None] * graph.n_edges if graph.weights is None else graph.weights.tolist()
    for u, v, weight in zip(graph.sources.tolist(), graph.targets.tolist(), weights, strict=True):
        yield f'source="{names[u]}" target="{names[v]}"', weight


def _graphml(graph: Graph, names: list[str], columns: Columns) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '  <key id="label" for="node" attr.name="label" attr.type="string"/>\n'
    for key in columns:
        yield f'  <key id="{key}" for="node" attr.name="{key}" attr.type="int"/>\n'
    if graph.weighted:
        yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    for i, name in enumerate(names):
        data = "".join(f'<data key="{key}">{column[i]}</data>' for key, column in columns.items())
        yield f'    <node id="{name}"><data key="label">{name}</data>{data}</node>\n'
    for ends, weight in _edges(graph, names):
        data = "" if weight is None else f'<data key="weight">{weight!r}</data>'
        yield f"    <edge {ends}>{data}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _gexf(graph: Graph, names: list[str], columns: Columns) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'  <graph defaultedgetype="{"directed" if graph.directed else "undirected"}">\n'
    yield '    <attributes class="node">\n'
    for key in columns:
        yield f'      <attribute id="{key}" title="{key}" type="integer"/>\n'
    yield "    </attributes>\n    <nodes>\n"
    for i, name in enumerate(names):
        data = "".join(f'<attvalue for="{key}" value="{of[i]}"/>' for key, of in columns.items())
        yield f'      <node id="{name}" label="{name}"><attvalues>{data}</attvalues></node>\n'
    yield "    </nodes>\n    <edges>\n"
    for i, (ends, weight) in enumerate(_edges(graph, names)):
        given = "" if weight is None else f' weight="{weight!r}"'
        yield f'      <edge id="{i}" {ends}{given}/>\n'
    yield "    </edges>\n  </graph>\n</gexf>\n"
