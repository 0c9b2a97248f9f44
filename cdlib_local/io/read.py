"""Reading a network from a file."""

import io
import os
import re
from dataclasses import replace
from typing import Any

from ..graph.convert import as_graph
from ..graph.core import Graph
from ._options import Options
from .errors import ReadError
from .formats.adjacency import is_matrix, read_matrix
from .formats.edge_list import header_recogniser, read_edge_list
from .formats.gml import parse_dict_edges
from .formats.incidence import is_incidence, read_incidence
from .formats.recognise import DOCUMENTS, FORMATS, load_text, parse_document, reporting
from .formats.sparse import read_matrix_market, read_metis
from .label_files import read_node_table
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
    signed: bool = False,
    bipartite: bool = False,
    node_data: Any = None,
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
    signed
        Allow negative weights, as in correlations. A matrix's diagonal is then dropped.
    bipartite
        Read two kinds of node: a matrix's rows and columns, the two ends in an edge list, or the
        node attribute `bipartite` or `type`. If the kinds share an id, every id becomes
        `(kind, id)`.
    node_data
        A table of nodes, as a file with a header or as a DataFrame, for `Graph.node_data`.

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
        signed=signed,
        bipartite=bipartite,
    )
    with reporting(path, options.notes):
        try:
            graph = parse_graph(path, format, options)
        except ValueError as error:  # what building the graph refuses is the file's fault too
            raise ReadError(str(error)) from None
        options.notes += graph.notes
    edge_data = graph._derived.get("edge_data")
    graph = replace(graph, notes=tuple(options.notes))._with_edge_data(edge_data)
    if isinstance(node_data, str | os.PathLike | io.IOBase):
        node_data = read_node_table(node_data)
    return as_graph(graph, node_data=node_data)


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
    fits, read = (is_incidence, read_incidence) if options.bipartite else (is_matrix, read_matrix)
    if (options.signed or options.bipartite) and format != "edgelist" and _is_numbered(table):
        headed = Table(data, replace(options, header=True, notes=[]), known)
        if format == "matrix" or fits(headed):
            options.notes += headed.options.notes
            options.notes.append("The first row numbers the columns; header=False makes it data.")
            headed.options = options
            return read(headed)
    if format == "matrix" or (format is None and fits(table)):
        return read(table)
    return read_edge_list(table)


def _is_numbered(table: Table) -> bool:
    """Whether the first row may be the 0, 1, 2, ... that pandas writes above a matrix."""
    undecided = table.names is None and table.options.header is None and table.width > 2
    return undecided and table.sample[0] == list(map(str, range(table.width)))
