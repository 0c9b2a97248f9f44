"""Writing a partition for spreadsheets and for Gephi."""

import math
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from numbers import Integral
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..graph.convert import as_graph, edge_columns
from ..graph.core import Graph
from ..graph.labels import nodes_of
from ..graph.nodes import Data, beside, data_of
from ._spreadsheet import guarded
from .atomic import atomic_path
from .export import community_column
from .frames import NOT_XML, write_workbook

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".graphml", ".gexf")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n|]|^(?:[#%\s]|//)|\s$').search
_XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\r\n"}
)
_NUMBERS = (int, float, np.integer, np.floating)


def write_partition(
    partition: Any,
    path: str | os.PathLike[str] | IO[str],
    graph: Any = None,
    *,
    attributes: bool | None = None,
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
    attributes
        Whether to write the node data too. By default GraphML and GEXF get them, and tables do
        not. An attribute that is called `community` already is kept as `community_before`.

    Notes
    -----
    The edge attributes of a GML, GraphML, GEXF or JSON file are written too; merged edges keep
    those of the first. Attributes of the graph as a whole are not kept. In XML and xlsx, control
    characters become U+FFFD, and values that are neither numbers nor text are written as text.
    A spreadsheet may show a CSV file's 007 as 7, or guess its encoding wrongly; `.xlsx` has neither
    problem.
    """
    write_partitions({"community": partition}, path, graph, attributes)


def write_partitions(
    partitions: dict[str, Any],
    path: str | os.PathLike[str] | IO[str],
    graph: Any,
    attributes: bool | None = None,
) -> None:
    """`write_partition` with a column for each of several partitions."""
    suffix = (Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else "") or ".csv"
    if suffix not in _SUFFIXES:
        raise ValueError(f"Cannot write a {suffix} file. Use one of {', '.join(_SUFFIXES)}.")
    network = None if graph is None else as_graph(graph)
    nodes = nodes_of(next(iter(partitions.values()))) if network is None else network.nodes
    if nodes is None:
        raise ValueError("These labels have no node ids: pass the graph too.")
    columns = {name: community_column(labels, nodes) for name, labels in partitions.items()}
    if network is not None and network.sides is not None:
        columns["bipartite"] = dict(enumerate(network.sides.astype(int).tolist()))
    whole = suffix in (".graphml", ".gexf")
    attributes = whole if attributes is None else attributes
    if attributes:
        data = {str(name): column for name, column in data_of(nodes).items()}
        columns = beside(data, columns if whole else {"node": dict(enumerate(nodes))} | columns)
        if not whole:
            del columns["node"]
    names = _names(nodes, xml=whole or suffix == ".xlsx")
    if whole:
        if network is None:
            raise ValueError(f"A {suffix} file holds the edges too: pass the graph.")
        labels = network.display_names if attributes else names
        edges = edge_columns(network) if attributes and "edge_data" in network._derived else {}
        edges.pop("weight", None)
        write = _graphml if suffix == ".graphml" else _gexf
        lines = write(network, list(map(_xml, names)), labels, columns, edges)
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
        if xml and NOT_XML.search(name):
            raise ValueError(f"The node {node!r} has a character that XML forbids. Write CSV.")
        written[name] = node
    return list(written)


def _delimited(names: list[str], columns: Data, delimiter: str) -> Iterator[str]:
    def cell(value: Any) -> str:
        if type(value) is int:
            return str(value)
        text = guarded(str(value))
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES(text) else text

    yield delimiter.join(map(cell, ["node", *columns])) + "\n"
    for at, name in enumerate(names):
        yield delimiter.join(map(cell, [name, *(of.get(at, "") for of in columns.values())])) + "\n"


def _write_workbook(path: Path, nodes: Sequence[Hashable], columns: Data) -> None:
    rows = (
        [node if type(node) is int else str(node), *(of.get(at) for of in columns.values())]
        for at, node in enumerate(nodes)
    )
    write_workbook(path, {"communities": [["node", *columns], *rows]})


def _xml(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return NOT_XML.sub("\ufffd", str(value)).translate(_XML_ESCAPES)


def _type(values: Iterable[Any]) -> str:
    """GraphML's name for the type of all these values."""
    kinds = set(map(type, values))
    if kinds & {bool, np.bool_}:
        return "boolean" if kinds <= {bool, np.bool_} else "string"
    if all(issubclass(kind, Integral) for kind in kinds):
        size = max((abs(int(value)) for value in values), default=0)
        return "int" if size < 2**31 else "long" if size < 2**63 else "string"
    return "double" if all(issubclass(k, _NUMBERS) for k in kinds) else "string"


def _keyed(columns: Data, prefix: str) -> list[tuple[str, str, str, dict[int, Any]]]:
    """Each column's key, name, type and values. Gephi knows `label`, `x` and `y` by their keys."""
    return [
        (
            name if re.fullmatch(r"(?!weight$)[A-Za-z]\w*", prefix + name) else f"_{prefix}{i}",
            _xml(name),
            _type(column.values()),
            column,
        )
        for i, (name, column) in enumerate(columns.items())
    ]


def _cells(form: str, keyed: list[tuple[str, str, str, dict[int, Any]]], at: int) -> str:
    return "".join(form.format(key, _xml(of[at])) for key, _, _, of in keyed if at in of)


def _edges(graph: Graph, names: list[str]) -> Iterator[tuple[str, float | None]]:
    weights = [None] * graph.n_edges if graph.weights is None else graph.weights.tolist()
    for u, v, weight in zip(graph.sources.tolist(), graph.targets.tolist(), weights, strict=True):
        yield f'source="{names[u]}" target="{names[v]}"', weight


def _graphml(
    graph: Graph, names: list[str], labels: Sequence[str], columns: Data, edges: Data
) -> Iterator[str]:
    keyed = {
        "node": _keyed({"label": dict(enumerate(labels))} | columns, ""),
        "edge": _keyed(edges, "_"),
    }
    form = '<data key="{}">{}</data>'
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, keys in keyed.items():
        for key, name, kind, _ in keys:
            yield f'  <key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    if graph.weighted:
        yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    for at, name in enumerate(names):
        yield f'    <node id="{name}">{_cells(form, keyed["node"], at)}</node>\n'
    for at, (ends, weight) in enumerate(_edges(graph, names)):
        data = "" if weight is None else form.format("weight", weight)
        yield f"    <edge {ends}>{data}{_cells(form, keyed['edge'], at) if edges else ''}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _gexf(
    graph: Graph, names: list[str], labels: Sequence[str], columns: Data, edges: Data
) -> Iterator[str]:
    if all(labels[at] == label for at, label in columns.get("label", {}).items()):
        columns = {name: column for name, column in columns.items() if name != "label"}
    keyed = {"node": _keyed(columns, ""), "edge": _keyed(edges, "_")}
    form = '<attvalue for="{}" value="{}"/>'
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" '
    yield 'xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">\n'
    yield f'  <graph defaultedgetype="{"directed" if graph.directed else "undirected"}">\n'
    for owner in ("node", "edge")[: 1 + bool(edges)]:
        yield f'    <attributes class="{owner}">\n'
        for key, name, kind, _ in keyed[owner]:
            kind = "integer" if kind == "int" else kind
            yield f'      <attribute id="{key}" title="{name}" type="{kind}"/>\n'
        yield "    </attributes>\n"
    yield "    <nodes>\n"
    for at, name in enumerate(names):
        data = f"<attvalues>{_cells(form, keyed['node'], at)}</attvalues>{_drawing(columns, at)}"
        yield f'      <node id="{name}" label="{_xml(labels[at])}">{data}</node>\n'
    yield "    </nodes>\n    <edges>\n"
    for at, (ends, weight) in enumerate(_edges(graph, names)):
        given = "" if weight is None else f' weight="{weight!r}"'
        data = _cells(form, keyed["edge"], at) if edges else ""
        end = f"><attvalues>{data}</attvalues></edge>" if data else "/>"
        yield f'      <edge id="{at}" {ends}{given}{end}\n'
    yield "    </edges>\n  </graph>\n</gexf>\n"


def _drawing(columns: Data, at: int) -> str:
    """A node's colour, place and size, in the elements that Gephi draws by."""
    x, y, z, size, colour = (columns.get(key, {}).get(at) for key in (*"xyz", "size", "color"))
    x, y, z, size = (
        float(v) if isinstance(v, _NUMBERS) and math.isfinite(v) else None for v in (x, y, z, size)
    )
    parts = ""
    if isinstance(colour, str) and re.fullmatch("#[0-9a-fA-F]{6}", colour):
        parts += '<viz:color r="{}" g="{}" b="{}"/>'.format(*bytes.fromhex(colour[1:]))
    if x is not None and y is not None:
        parts += f'<viz:position x="{x}" y="{y}" z="{z or 0.0}"/>'
        parts += f'<viz:size value="{size}"/>' if size else ""
    return parts
