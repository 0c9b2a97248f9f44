"""Cytoscape's SIF: each line has a node, a kind of link, and any number of targets."""

import re

from ...graph.core import Graph
from .._options import Options
from ..errors import ReadError
from ..tables.table import Table
from .edge_list import header_recogniser, read_edge_list


def read_sif(data: bytes, options: Options) -> Graph:
    """Tabs separate the cells if the file has any, and otherwise spaces do."""
    options.delimiter = options.delimiter or ("\t" if b"\t" in data else " ")
    gap, isolated = options.delimiter.encode(), []

    def as_triples(line: re.Match[bytes]) -> bytes:
        cells = [cell for cell in map(bytes.strip, line[0].split(gap)) if cell]
        if len(cells) == 2:
            number = data.count(b"\n", 0, line.start()) + 1
            raise ReadError(
                f"line {number} has two cells, and SIF has a node, a kind of link and targets. "
                "If this is a list of edges, pass format='edgelist'."
            )
        if len(cells) == 1:
            isolated.append(cells[0].decode())
        return b"\n".join(gap.join([*cells[:2], target]) for target in cells[2:])

    known = header_recogniser(options)
    first = data[: data.find(b"\n")].decode().split(options.delimiter)
    if options.weight not in ("auto", None) or options.header or (len(first) > 2 and known(first)):
        return read_edge_list(Table(data, options, known))  # a table that borrowed the suffix
    irregular = rb"^(?!#|[^%b\n]++%b[^%b\n]++%b[^%b\n]++$).+" % ((re.escape(gap),) * 5)
    triples = re.sub(irregular, as_triples, data, flags=re.M)
    options.header, options.weight = False, None
    options.source, options.target = options.source or 1, options.target or 3
    return read_edge_list(Table(triples, options, known), isolated)
