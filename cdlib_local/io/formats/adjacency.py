"""Adjacency matrices in delimited text."""

from collections.abc import Hashable

import numpy as np

from ...graph.columns import are_correlations, end_columns
from ...graph.core import Graph
from ...graph.direction import DIAGONAL_NOTE, matrix_graph
from .._options import shown
from ..errors import ReadError
from ..tables.numbers import is_number, parse_weights, typed
from ..tables.table import Table

NO_EDGE = frozenset(("", "0", "0.0", "-"))
IF_EDGES = "If this is a list of edges, pass format='edgelist'."
TWO_KINDS = "If rows and columns are two kinds of node, pass bipartite=True."


def is_matrix(table: Table) -> bool:
    """Whether a table is a matrix rather than a list of edges."""
    options, names, sample = table.options, table.names, table.sample
    if not sample or options.source is not None or options.target is not None:
        return False
    if names and len(sample) > 1 and _has_row_labels(table):
        firsts = [cells[0] for cells in sample]
        if len(set(firsts)) == len(firsts) and set(firsts) <= set(names[1:]):
            return True
    if table.width < 3 or end_columns(names or []):
        return False
    entries = [cell for cells in sample[:50] for cell in cells[1:]]
    if not all(cell in NO_EDGE or is_number(cell) for cell in entries):
        return False
    square = len(sample) == table.width and all(is_number(cells[0]) for cells in sample)
    if square and table.width == 3:  # three weighted edges, unless the diagonal is empty
        square = all(cells[i : i + 1] == ["0"] for i, cells in enumerate(sample))
        square = square or (options.signed and are_correlations(rough_numbers(sample, 3)))
    if names and not names[0] and len(sample) == table.width - 1 > 2:  # numbered rows, as in R
        square = all(cells[i + 1 : i + 2] == ["0"] for i, cells in enumerate(sample))
    filled = len(table.data_columns())
    has_corner = names is not None and not names[0] and not is_number(sample[0][0])
    if (
        square
        or has_corner
        or filled > 20
        or (filled > 4 and 3 * entries.count("0") > len(entries))
    ):
        options.notes.append(f"The table was read as an adjacency matrix. {IF_EDGES}")
        return True
    return False


def rough_numbers(rows: list[list[str]], width: int) -> np.ndarray:
    """The cells as numbers, near enough to tell what kind of table they are; NaN for text."""
    values = np.zeros((len(rows), width))
    for i, cells in enumerate(rows):
        for j, cell in enumerate(cells[:width]):
            try:
                values[i, j] = 0 if cell in NO_EDGE else float(cell.replace(",", "."))
            except ValueError:
                values[i, j] = 2 if is_number(cell) else np.nan  # grouped digits: large and whole
    return values


def read_matrix(table: Table) -> Graph:
    options = table.options
    options.refuse("a matrix", "source", "target", "weight")
    skip = int(_has_row_labels(table))
    header = table.names[skip:] if table.names else None
    while header and not header[-1]:
        header.pop()
    n = len(header) if header else table.width - skip
    labels: list[str] = []
    counts, columns, texts, lines = [], [], [], []
    for line, cells in table.rows():
        entries = cells[skip:]
        # Only a triangle's rows may stop short, and not before the diagonal.
        if any(entries[n:]) or len(entries) < (len(labels) if skip else n):
            shape = f"line {line} has {len(entries)} entries for {n} columns"
            if len(labels) >= n:
                shape = f"there are more rows than the {n} columns"
            raise ReadError(f"{shape}. {IF_EDGES} {TWO_KINDS}")
        filled = [i for i, cell in enumerate(entries) if cell not in NO_EDGE]
        labels.append(cells[0])
        counts.append(len(filled))
        columns += filled
        texts += [entries[i] for i in filled]
        lines += [line] * len(filled)
    if len(labels) != n:
        raise ReadError(
            f"an adjacency matrix must be square, but this has {len(labels):,} rows and {n:,} "
            f"columns. {IF_EDGES} {TWO_KINDS}"
        )
    nodes, row_of = _align(header, labels if skip else None, n)
    rows, cols = np.repeat(row_of, counts), np.array(columns, np.int64)
    if options.signed and (diagonal := rows == cols).any():  # unparsed, since it may hold NA
        kept = np.flatnonzero(~diagonal).tolist()
        rows, cols = rows[kept], cols[kept]
        texts, lines = [texts[i] for i in kept], [lines[i] for i in kept]
        options.notes.append(DIAGONAL_NOTE)
    values = parse_weights(texts, lines, options, table.dialect.delimiter)
    directed = options.directed
    if directed is None and (rows < cols)[values != 0].any() != (rows > cols)[values != 0].any():
        directed = False
        options.notes.append(
            "Only one triangle of the matrix is filled, so it was read as undirected; "
            "directed= settles it."
        )
    weighted = options.weight is not None
    return matrix_graph(
        nodes, rows, cols, values, weighted=weighted, directed=directed, signed=options.signed
    )


def _has_row_labels(table: Table) -> bool:
    firsts = [cells[0] for cells in table.sample]
    if table.names and (not table.names[0] or set(firsts) <= set(table.names[1:])):
        return True
    return not all(cell in NO_EDGE or is_number(cell) for cell in firsts)


def _align(
    header: list[str] | None, labels: list[str] | None, n: int
) -> tuple[list[Hashable], list[int]]:
    """The nodes, and the node of each row: rows may come in another order than columns."""
    if labels and header in ([f"V{i + 1}" for i in range(n)], [f"X{name}" for name in labels]):
        header = header if set(header or []) == set(labels) else None  # R made these names up
    names = header or labels
    if names is None:
        return list(range(n)), list(range(n))
    for given in (names, labels or []):
        if len(set(given)) < len(given):
            twice = next(name for i, name in enumerate(given) if name in given[:i])
            raise ReadError(f"the label {shown(twice)} occurs twice in the matrix.")
    position = {name: i for i, name in enumerate(names)}
    for label in labels or []:
        if label not in position:
            raise ReadError(
                f"the row {shown(label)} has no column of that name; an adjacency matrix has the "
                f"same labels on both sides. {IF_EDGES} {TWO_KINDS}"
            )
    return typed(names), [position[label] for label in labels or names]
