"""Telling a file's format, and getting at its table or document."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ...graph.core import CHECK
from .._options import Options
from ..errors import ReadError, ReadWarning
from ..tables.decode import to_utf8
from ..tables.sniff import Recogniser
from ..tables.unpack import ZIP, File, name_of, unpack
from .document import Document
from .gml import parse_gml
from .node_link import parse_node_link
from .pajek import parse_pajek
from .xlsx import sheet_text
from .xml import parse_xml

DOCUMENTS = ("gml", "graphml", "gexf", "pajek", "json")
FORMATS = ("edgelist", "matrix", *DOCUMENTS, "sif", "metis", "mtx")
_BY_LIBRARY = "Use as_graph({}(path))."
UNREAD = {  # formats that are known and not read, each with a way out
    "UCINET's DL": "UCINET exports Pajek. Or, for one full matrix or list of edges, make the first "
    "line 'dl n=...' and give 'format=' a line of its own. "
    + _BY_LIBRARY.format("igraph.Graph.Read_DL"),
    "DIMACS": "Its edges are read with format='edgelist', comment='cpn', source=2, target=3.",
    "GDF": "Keep only what follows 'edgedef>', and pass header=True, source=1, target=2.",
    "Graphviz's DOT": "Install pydot. " + _BY_LIBRARY.format("networkx.nx_pydot.read_dot"),
    "LEDA": _BY_LIBRARY.format("networkx.read_leda"),
    "LGL": _BY_LIBRARY.format("igraph.Graph.Read_Lgl"),
    "graph6": _BY_LIBRARY.format("networkx.read_graph6"),
    "sparse6": _BY_LIBRARY.format("networkx.read_sparse6"),
    "an adjacency list": _BY_LIBRARY.format("networkx.read_adjlist"),
    "a multiline adjacency list": _BY_LIBRARY.format("networkx.read_multiline_adjlist"),
    "Netdraw's VNA": "Keep only the lines below '*tie data', which are a table of edges.",
    "TGF": "Keep only the lines below '#', which are a table of edges.",
    "Tulip's TLP": "Export it from Tulip as GML.",
}

_COMMENTS = rb"(?:\s++|[#%][^\n]*+)*+"
_GML_PREAMBLE = rb'(?:(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++)' + _COMMENTS + rb")*+"
_BY_NETWORKX = rb"#[^\n]*\n# GMT [^\n]*\n#[^\n]*\n"  # how it starts an adjacency list
_SIGNATURES = {
    "mtx": rb"\s*%+MatrixMarket",
    "gexf": rb"\s*(?:<[?!][^>]*+>\s*+)*+<gexf",
    "graphml": rb"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|graph\s|html)",
    "pajek": _COMMENTS + rb"\*(?:vertices|network|partition|vector|description)\b",
    "gml": _COMMENTS + _GML_PREAMBLE + rb"graph\s*\[",
    "json": rb'(?:\s++|//[^\n]*+)*+(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])',
    "UCINET's DL": rb"\s*dl[\s,]+(?:n[mrc]?\s*=|n\s+\d+\s+(?:format|labels|data)|format\b)",
    "DIMACS": rb"(?:\s++|c\b[^\n]*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s+[acen]\s",
    "GDF": _COMMENTS + rb"(?:node|edge)def>",
    "Graphviz's DOT": rb"(?:\s++|(?:#|//)[^\n]*+|/\*(?s:.*?)\*/)*+(?:strict\s+)?(?:di)?graph\b"
    rb'\s*(?:"[^"]*"|\w+)?\s*\{',
    "LEDA": _COMMENTS + rb"LEDA\.GRAPH",
    "graph6": rb">>graph6<<",
    "sparse6": rb">>sparse6<<",
    "a multiline adjacency list": _BY_NETWORKX + rb"(?:\S+ \d+\n)+\S+ \{",
    "an adjacency list": _BY_NETWORKX,
    "Netdraw's VNA": rb"\s*\*(?:node|tie) (?:data|properties)",
    "Tulip's TLP": rb"\s*\(tlp\b",
}
_SUFFIXES = {".graph": "metis", ".metis": "metis", ".gml": "gml", ".graphml": "graphml"}
_SUFFIXES |= {".sif": "sif", ".lgl": "LGL", ".g6": "graph6", ".s6": "sparse6"}
_SUFFIXES |= {".adjlist": "an adjacency list", ".tgf": "TGF"}


def load_text(file: File, options: Options, known: Recogniser) -> tuple[bytes, str | None]:
    """The file as UTF-8 text, and its format unless it is a plain table."""
    data, suffix = unpack(file, options.notes)
    if data.startswith(ZIP):
        options.refuse("a workbook", "delimiter", "encoding")
        options.delimiter, options.is_workbook = "\t", True
        return sheet_text(data, options, known), None
    options.refuse("a file that is no workbook", "sheet")
    data = to_utf8(data, options)
    if data.isspace():
        raise ReadError("it holds no data.")
    head = data[: 1 << 16]
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.I):
            return data, name
    return data, _SUFFIXES.get(suffix)


def parse_document(data: bytes, format: str, options: Options) -> Document:
    options.refuse(f"the format {format}", "source", "target", "header", "delimiter", "comment")
    if format == "gml":
        return parse_gml(data.decode())
    if format == "pajek":
        return parse_pajek(data.decode(), options)
    return parse_node_link(data) if format == "json" else parse_xml(data, options.notes)


@contextmanager
def reporting(file: File, notes: list[str]) -> Iterator[None]:
    """Put the file's name on an error, or give the notes as one warning, doubts first."""
    try:
        yield
    except ReadError as error:
        raise ReadError(f"Cannot read {name_of(file)}: {error}") from None
    if notes:
        lines = [note for note in notes if note.startswith(CHECK)]
        lines += [" ".join(note for note in notes if note not in lines)]
        warnings.warn(f"{name_of(file)}: " + "\n".join(lines).strip(), ReadWarning, stacklevel=4)
