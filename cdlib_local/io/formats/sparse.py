"""The formats of sparse-matrix software: METIS and Matrix Market. Both count nodes from 1."""

import re

import numpy as np

from ...graph.bipartite import table_graph, with_sides
from ...graph.build import build_graph, without_unit_weights
from ...graph.core import Graph
from ...graph.direction import DIAGONAL_NOTE, matrix_graph, with_direction
from .._options import Options, check_declared_nodes, shown
from ..errors import ReadError
from ..tables.numbers import parse_weights
from ..tables.table import Table
from .adjacency import IF_EDGES, TWO_KINDS

_BANNER = re.compile(
    rb"\s*%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+"
    rb"(general|symmetric)[^\n]*\n(?:[ \t]*+(?:%[^\n]*+)?\n)*+"
    rb"[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*\n",
    re.I,
)
_HIDDEN_SIZE = re.compile(rb"((?:\s*%[^\n]*\n)+?)%+ *(\d{1,18}) +(\d{1,18}) +(\d{1,18}) *\n(?!%)")


def read_metis(text: str, options: Options) -> Graph:
    """Each line lists one node's neighbours. Node sizes and weights are skipped."""
    rows = [
        (number, line.split())
        for number, line in enumerate(text.split("\n"), 1)
        if not line.lstrip().startswith(("%", "#"))
    ]
    start = next((i for i, (_, words) in enumerate(rows) if words), None)
    if start is None:
        raise ReadError("it holds no data.")
    (first, header), rows = rows[start], rows[start + 1 :]
    if not re.fullmatch(r"\d{1,18} \d{1,18}( [01]{1,3}( \d{1,3})?)?", " ".join(header)):
        raise ReadError(f"line {first} is not a METIS header, 'nodes edges [format]'. {IF_EDGES}")
    n, m = int(header[0]), int(header[1])
    check_declared_nodes(n, len(text), first)
    has_sizes, has_loads, weighted = map(int, "".join(header[2:3]).zfill(3))
    skip, step = has_sizes + has_loads * int(header[3] if header[3:] else 1), 1 + weighted
    neighbours: list[str] = []
    texts: list[str] = []
    lines: list[int] = []
    sources: list[int] = []
    for node, (number, words) in enumerate(rows):
        if words and node >= n:
            raise ReadError(f"line {number} is beyond the {n:,} nodes of the header. {IF_EDGES}")
        if words and (len(words) < skip or (len(words) - skip) % step):
            raise ReadError(f"line {number} lacks a weight that the header announces.")
        listed = words[skip::step]
        neighbours += listed
        texts += words[skip + 1 :: 2] * weighted
        lines += [number] * len(listed)
        sources += [node] * len(listed)
    tails, heads = np.array(sources, np.int64), _positions(neighbours, lines, n)
    loops = int((tails == heads).sum())
    if 2 * m not in (len(heads), len(heads) + loops):
        raise ReadError(
            f"the header announces {m:,} edges, each listed at both ends, but the lines hold "
            f"{len(heads):,} entries. Is the file cut short? {IF_EDGES}"
        )
    lone = np.flatnonzero(~np.isin(tails * n + heads, heads * n + tails))
    if len(lone):
        raise ReadError(
            f"line {lines[lone[0]]} lists the neighbour {neighbours[lone[0]]}, which does not list "
            f"it back. {IF_EDGES}"
        )
    once = tails <= heads
    weights = None
    if weighted and options.weight is not None:
        weights = parse_weights(texts, lines, options)[once]
    graph = build_graph(range(1, n + 1), tails[once], heads[once], weights, signed=options.signed)
    return with_sides(graph) if options.bipartite else with_direction(graph, bool(options.directed))


def read_matrix_market(data: bytes, options: Options) -> Graph:
    # Some collections comment the size out, and some of these put the number of entries first.
    if hidden := _HIDDEN_SIZE.match(data):
        count, body = int(hidden[2]), data[hidden.end() :]
        rest = [int(hidden[3]), int(hidden[4])]
        lines_below = body.strip().count(b"\n") + 1
        if lines_below in (count, rest[1]):
            size = [*rest, count] if rest[1] != lines_below else [count, *rest]
            data = hidden[1] + b"%d %d %d\n" % tuple(size) + body
    banner = _BANNER.match(data)
    if banner is None or (banner[6] is None and banner[1].lower() == b"coordinate"):
        raise ReadError(
            "a Matrix Market file must start with '%%MatrixMarket matrix', be real, integer or "
            "pattern and general or symmetric, and then give its size. " + IF_EDGES
        )
    layout, kind, symmetry = (word.lower() for word in banner.groups()[:3])
    n, n_columns, size_line = int(banner[4]), int(banner[5]), banner[0].count(b"\n")
    symmetric, dense = symmetry == b"symmetric", layout == b"array"
    if n_columns != n and (symmetric or not options.bipartite):
        advice = "" if symmetric else f" {TWO_KINDS}"
        raise ReadError(f"line {size_line}: the matrix is {n} by {n_columns}, not square.{advice}")
    check_declared_nodes(n + n_columns * bool(options.bipartite), len(data), size_line)
    width = 1 if dense else 2 if kind == b"pattern" else 3
    lines: list[int] = []
    cells: list[list[str]] = [[]] * width
    if body := data[banner.end() :].rstrip():
        layout_options = Options(header=False, delimiter=" ", comment="%", notes=options.notes)
        table = Table(b"\n" * size_line + body + b"\n", layout_options, lambda _: False)
        table.width = width
        lines, cells = table.texts(range(width))
    expected = (n * (n + 1) // 2 if symmetric else n * n_columns) if dense else int(banner[6] or 0)
    if len(lines) != expected:
        raise ReadError(
            f"line {size_line} announces {expected:,} entries, but {len(lines):,} follow."
        )
    if dense:  # column by column
        columns, rows = np.triu_indices(n) if symmetric else np.divmod(np.arange(expected), n)
    else:
        rows, columns = _positions(cells[0], lines, n), _positions(cells[1], lines, n_columns)
    weighted = width != 2 and options.weight is not None
    if weighted:
        values = parse_weights(cells[-1], lines, options)
    elif width != 2:
        values = np.array([bool(re.match(r"[^eE]*[1-9]", cell)) for cell in cells[-1]], float)
    else:
        values = np.ones(len(lines))
    nodes = range(1, n + 1)
    signed = options.signed
    if options.bipartite:
        mirrored = (rows != columns) & symmetric
        rows, columns = np.append(rows, columns[mirrored]), np.append(columns, rows[mirrored])
        ids, values = (nodes, range(1, n_columns + 1)), np.append(values, values[mirrored])
        return table_graph(ids, rows, columns, values, weighted=weighted)
    if not symmetric:
        return matrix_graph(
            nodes,
            rows,
            columns,
            values,
            weighted=weighted,
            directed=options.directed,
            signed=signed,
        )
    keep = values != 0
    if signed and (keep & (rows == columns)).any():
        keep &= rows != columns
        options.notes.append(DIAGONAL_NOTE)
    graph = build_graph(
        nodes, rows[keep], columns[keep], values[keep] if weighted else None, signed=signed
    )
    return with_direction(without_unit_weights(graph), bool(options.directed))


def _positions(words: list[str], lines: list[int], n: int) -> np.ndarray:
    numbers = np.array([int(w) if w.isdecimal() and len(w) < 19 else 0 for w in words], np.int64)
    for at in np.flatnonzero((numbers < 1) | (numbers > n))[:1]:
        raise ReadError(f"line {lines[at]} has {shown(words[at])} for a node from 1 to {n}.")
    return numbers - 1
