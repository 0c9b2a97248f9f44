"""Reading a network from a file."""

import os
import re
from dataclasses import replace
from typing import Any

from ..graph.convert import as_graph
from ..graph.core import CHECK, Graph
from ._options import Options
from .errors import ReadError
from .formats.adjacency import is_incidence, is_matrix, read_incidence, read_matrix
from .formats.edge_list import header_recogniser, read_edge_list
from .formats.gml import parse_dict_edges
from .formats.recognise import DOCUMENTS, FORMATS, UNREAD, load_text, parse_document, reporting
from .formats.sif import read_sif
from .formats.sparse import read_matrix_market, read_metis
from .label_files import read_node_table
from .tables.sniff import Recogniser
from .tables.table import Table
from .tables.unpack import File

_KONECT = re.compile(rb"\s*% *(sym|asym|bip)\b *(?:\w*weighted|positive|\w*signed|dynamic)?\w* *\n")
_SNAP_DIRECTED = re.compile(rb"(?:#[^\n]*\n)*?# *Directed\b")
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
    bipartite: bool | None = None,
    node_data: Any = None,
) -> Graph:
    """Read an edge list, an adjacency matrix, or a file in one of the formats below.

    Tables may be delimited text or xlsx, and any file may be compressed. An argument left at None
    is found from the file. What was assumed or merged is in `Graph.notes` and in a `ReadWarning`;
    a note that may mean a wrong graph starts with "Check:".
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
        "edgelist", "matrix", "gml", "graphml", "gexf", "pajek", "json" (nodes and links), "sif",
        "metis" or "mtx".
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
        `(kind, id)`. None does so for KONECT's `bip` files and for plain incidence tables.
    node_data
        A table of nodes, as a file with a header or as a DataFrame, for `Graph.node_data`.

    Raises
    ------
    ReadError
        A `ValueError` that names the broken line, or the argument that settles a doubt.

    Notes
    -----
    docs/files.md describes the formats, how the ends are found, and each doubt.

    **Ids.** A plain integer is one that would be written back the same: 7 and -3, but not 007 or
    +3. Whole numbers that pandas or NumPy wrote as floats count too. `NA` and `null` are names like
    any other. White space around a cell is trimmed, and accents are composed (Unicode NFC). Ids
    that differ only in case, a trailing ".0", or the form of a space or quotation mark stay
    separate, with a note. In a workbook, a number with the format 000 is read as it is shown. An
    edge list's integer ids are sorted. Otherwise nodes keep the file's order, isolated ones too.

    **Direction.** Gephi's column `Type` gives it. If a KONECT or SNAP header calls the edges
    directed, that is a doubt. A matrix is undirected if only one triangle is filled, or if it is
    symmetric at the precision of its numbers: about five digits for float32, or for numbers written
    with at most nine. Where a file mixes both, each undirected edge becomes two arcs.

    **Repeats.** Repeats of an unweighted edge are one edge. Weighted repeats add, but an undirected
    edge that is listed in reverse with the same weight is that same edge. A matrix's diagonal holds
    the weights of loops. GEXF's weights over time add. In GML and GraphML, an edge that lacks the
    weight counts as 1, with a note.

    **Node data.** Attributes have the types that GraphML and GEXF declare. Elsewhere a column is
    numbers if all its cells are, apart from gaps. Coordinates become `x`, `y` and `z`, and GEXF's
    sizes and colours become `size` and `color`.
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
            raise ReadError(re.sub("^It ", "it ", str(error))) from None
        options.notes += graph.notes
    edge_data = graph._derived.get("edge_data")
    graph = replace(graph, notes=tuple(options.notes))._with_edge_data(edge_data)
    if isinstance(node_data, str | os.PathLike) or hasattr(type(node_data), "read"):
        node_data = read_node_table(node_data)
    return as_graph(graph, node_data=node_data)


def parse_graph(path: File, format: str | None, options: Options) -> Graph:
    """`read_graph` without its warning: assumptions are left in `options.notes`."""
    known = header_recogniser(options)
    data, found = load_text(path, options, known)
    format = format or found
    if format not in (None, *FORMATS):
        raise ReadError(f"this is {format}, which is not read. {UNREAD[format]}")
    if format in DOCUMENTS:
        document = parse_document(data, format, options)
        try:
            return document.to_graph(options)
        except ReadError as error:  # JSON may be one line
            place = "item" if format == "json" else "line"
            raise ReadError(re.sub(r"\bline(?= \d)", place, str(error), count=1)) from None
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
    if format == "sif":
        return read_sif(data, options)
    if format != "matrix" and (graph := _read_with_banner(data, options, known)) is not None:
        return graph
    table = Table(data, options, known).unwrapped(known)
    fits, read = (is_incidence, read_incidence) if options.bipartite else (is_matrix, read_matrix)
    if format != "edgelist" and _may_number_columns(table):
        headed = Table(data, replace(options, header=True, notes=[]), known)
        if format == "matrix" or fits(headed):
            options.notes += headed.options.notes
            options.notes.append("The first row numbers the columns; header=False makes it data.")
            headed.options = options
            return read(headed)
    if format != "edgelist" and options.bipartite is None and is_incidence(table):
        return read_incidence(table)
    if format == "matrix" or (format is None and fits(table)):
        return read(table)
    return read_edge_list(table)


def _read_with_banner(data: bytes, options: Options, known: Recogniser) -> Graph | None:
    """The graph of a KONECT file, or else None. Notes if it or SNAP's header says "directed"."""
    konect, head = _KONECT.match(data), data[: 1 << 12]
    kind = konect[1] if konect else b"asym" if _SNAP_DIRECTED.match(head) else None
    if kind == b"asym" and options.directed is None and not options.bipartite:
        options.notes.append(
            f"{CHECK}The file calls itself directed, but was read as undirected, as edge lists "
            "are; directed=True follows it, and directed=False confirms this."
        )
    if konect is None:
        return None
    options.source, options.target = options.source or 1, options.target or 2
    if kind != b"bip" or options.bipartite:
        return read_edge_list(Table(data, options, known))
    if options.directed or options.signed:
        raise ReadError(
            "it has two kinds of node (KONECT's 'bip'), and such a graph can be neither directed "
            "nor signed. Leave out directed=True and signed=True; weight=None drops the signs."
        )
    wanted, options.bipartite = options.bipartite, True
    options.notes.append("The file calls itself bipartite, so its columns are two kinds of node.")
    return as_graph(read_edge_list(Table(data, options, known)), bipartite=wanted)


def _may_number_columns(table: Table) -> bool:
    """Whether the first row may be the numbers that pandas writes above a matrix."""
    if table.names is not None or table.options.header is not None or table.width < 3:
        return False
    first, *below = table.sample
    first = first if first[-1] else first[:-1]  # after a trailing delimiter
    if first == list(map(str, range(len(first)))):
        return len(below) + 1 != len(first) or table.options.signed or bool(table.options.bipartite)
    numbers = all(map(str.isdecimal, first)) and len(set(first)) == len(first) == len(below) > 3
    return numbers and all(row[i : i + 1] in (["0"], ["0.0"]) for i, row in enumerate(below))
