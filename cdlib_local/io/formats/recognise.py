"""Telling a file's format, and getting at its table or document."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from .._options import Options
from ..errors import ReadError, ReadWarning
from ..tables.decode import to_utf8
from ..tables.sniff import Recogniser
from ..tables.unpack import ZIP, File, name_of, unpack
from .document import Document
from .gml import parse_gml
from .pajek import parse_pajek
from .xlsx import sheet_text
from .xml import parse_xml

FORMATS = ("edgelist", "matrix", "gml", "graphml", "gexf", "pajek", "metis", "mtx")
DOCUMENTS = ("gml", "graphml", "gexf", "pajek")

_COMMENTS = rb"(?:\s++|[#%][^\n]*+)*+"
_GML_PREAMBLE = rb'(?:(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++)' + _COMMENTS + rb")*+"
_SIGNATURES = {
    "mtx": rb"\s*%+MatrixMarket",
    "gexf": rb"\s*(?:<[?!][^>]*+>\s*+)*+<gexf",
    "graphml": rb"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|html)",
    "pajek": _COMMENTS + rb"\*(?:vertices|network)\b",
    "gml": _COMMENTS + _GML_PREAMBLE + rb"graph\s*\[",
}
_JSON = re.compile(rb'\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])')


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
    if _JSON.match(head):
        raise ReadError(
            "JSON is not read. Load it with its own library and call as_graph, or with load if "
            "it is a saved result."
        )
    by_suffix = {".graph": "metis", ".metis": "metis", ".gml": "gml", ".graphml": "graphml"}
    return data, by_suffix.get(suffix)


def parse_document(data: bytes, format: str, options: Options) -> Document:
    options.refuse(f"the format {format}", "source", "target", "header", "delimiter", "comment")
    if format == "gml":
        return parse_gml(data.decode())
    if format != "pajek":
        return parse_xml(data)
    document = parse_pajek(data.decode())
    if options.node_id is None:
        if len({values["label"] for values in document.nodes.values()}) < len(document.nodes):
            options.notes.append("The vertices' labels repeat, so their numbers are the ids.")
        elif document.nodes:
            options.node_id = "label"
    return document


@contextmanager
def reporting(file: File, notes: list[str]) -> Iterator[None]:
    """Put the file's name on an error, and on success give the notes as one warning."""
    try:
        yield
    except ReadError as error:
        raise ReadError(f"Cannot read {name_of(file)}: {error}") from None
    if notes:
        warnings.warn(f"{name_of(file)}: {' '.join(notes)}", ReadWarning, stacklevel=4)
