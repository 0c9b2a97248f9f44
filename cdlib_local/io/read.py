"""Reading a network from a file."""

import re
from dataclasses import replace

from ..graph.core import Graph
from ._options import Options
from .formats.adjacency import is_matrix, read_matrix
from .formats.edge_list import header_recogniser, read_edge_list
from .formats.gml import parse_dict_edges
from .formats.recognise import DOCUMENTS, FORMATS, load_text, parse_document, reporting
from .formats.sparse import read_matrix_market, read_metis
from .tables.table import Table
from .tables.unpack import File

_DICT_EDGES = re.compile(rb"(?:\s++|#[^\n]*+)*+[^\s,;]+[ \t]+[^\s,;]+[ \t]+\{(?:['\"].*)?\} *\n")


def read_graph(
    path: File,
    directed: bool | None = None,
    weight: str | int | None = "auto",
    *,
    format: str | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comment: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    node_id: str | None = None,
) -> Graph:
    """Read an edge list, an adjacency matrix, GML, GraphML, GEXF, Pajek, METIS or Matrix Market.

    Tables may be delimited text or xlsx, and any file may be compressed. An argument left at None
    is found from the file. What was assumed or merged is in `Graph.notes` and in a `ReadWarning`.
    Ids are ints if all are plain integers, and otherwise text as written.

    Parameters
    ----------
    path
        A path or an open file.
    directed
        None follows the file; an edge list that does not say is undirected.
    weight
        The column or attribute of the weights, "auto" to find it, or None to ignore weights.
    format
        "edgelist", "matrix", "gml", "graphml", "gexf", "pajek", "metis" or "mtx".
    source, target
        The columns of the edges' ends. Give a column by name, or by number counted from 1.
    header
        Whether the table has a row of column names.
    delimiter
        One character; " " stands for any white space.
    decimal
        The decimal mark of the weights, "." or ",".
    comment
        The characters that start a comment line; "" for none.
    encoding
        The encoding of a file that has no byte-order mark, such as "cp1250".
    sheet
        The sheet of a workbook, by name or by number counted from 1.
    node_id
        The node attribute to use as the id, such as "label", in GML, GraphML, GEXF and Pajek.

    Raises
    ------
    ReadError
        A `ValueError` that names the broken line, or the argument that settles a doubt.
    """
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}.")
    options = Options(
        directed=directed,
        weight=weight,
        source=source,
        target=target,
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        comment=comment,
        encoding=encoding,
        sheet=sheet,
        node_id=node_id,
    )
    with reporting(path, options.notes):
        graph = parse_graph(path, format, options)
        options.notes += graph.notes
    return replace(graph, notes=tuple(options.notes))


def parse_graph(path: File, format: str | None, options: Options) -> Graph:
    """`read_graph` without its warning: assumptions are left in `options.notes`."""
    known = header_recogniser(options)
    data, found = load_text(path, options, known)
    format = format or found
    if format in DOCUMENTS:
        return parse_document(data, format, options).to_graph(options)
    options.refuse("a file without node attributes", "node_id")
    if format in ("metis", "mtx"):
        arguments = ("source", "target", "weight", "header", "delimiter", "comment")
        options.refuse(f"the format {format}", *arguments)
        if format == "metis":
            return read_metis(data.decode(), options)
        return read_matrix_market(data, options)
    if _DICT_EDGES.match(data[: 1 << 16]):
        options.refuse("networkx's edge lists", "source", "target", "header")
        return parse_dict_edges(data.decode()).to_graph(options)
    table = Table(data, options, known).unwrapped(known)
    if format == "matrix" or (format is None and is_matrix(table)):
        return read_matrix(table)
    return read_edge_list(table)
