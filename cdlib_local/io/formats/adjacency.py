"""Matrices in delimited text: adjacency matrices, and tables of two kinds of node."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np

from ...graph.bipartite import table_graph
from ...graph.columns import (
    NOT_AVAILABLE,
    are_correlations,
    are_renamed,
    end_columns,
    has_row_labels,
    is_incidence_table,
    is_two_mode_table,
    names_edges,
    overlap,
    united,
)
from ...graph.core import Graph
from ...graph.direction import matrix_graph
from .._options import shown
from ..errors import ReadError
from ..tables.numbers import is_number, parse_weights, typed
from ..tables.table import Table

NO_EDGE = frozenset(("", "0", "0.0", "-", "FALSE", "False"))
_TRUE = frozenset(("TRUE", "True"))
_ONLY_NUMBERS = "A table has its labels in the first column, and numbers in the rest."
IF_EDGES = "If this is a list of edges, pass format='edgelist'."
TWO_KINDS = "If rows and columns are two kinds of node, pass bipartite=True."


def is_matrix(table: Table) -> bool:
    """Whether a table is a matrix rather than a list of edges."""
    options, names, sample = table.options, table.names, table.sample
    if not sample or options.source is not None or options.target is not None:
        return False
    if names and len(sample) > 1 and _has_row_labels(table):
        firsts = [cells[0] for cells in sample]
        if len(set(firsts)) == len(firsts) and _meet(names, firsts):
            return True
    if (width := _width(table)) < 3 or end_columns(names or []):
        return False
    entries = [cell for cells in sample[:50] for cell in cells[1:]]
    if not all(map(_is_entry, entries)):
        return False
    square = len(sample) == width and all(_is_entry(cells[0]) for cells in sample)
    if square and width == 3:  # three weighted edges, unless the diagonal is empty
        square = not (values := _rough_numbers(sample, 3)).diagonal().any()
        square = square or (
            (options.signed or (values[:, 0] % 1).any()) and are_correlations(values)
        )
    if names and not names[0] and len(sample) == width - 1 > 2:  # numbered rows, as in R
        square = not _rough_numbers(sample, width).diagonal(1).any()
    filled = len(table.data_columns()) * (len(sample) <= width + 1)  # else it is too long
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


def is_incidence(table: Table) -> bool:
    """Whether a table is rows by columns. Unless the caller says `bipartite`, it must be plain."""
    options, names = table.options, table.names
    chosen = {options.source, options.target, options.weight} - {None, "auto"}
    if chosen or table.width < 2 or not table.sample or names_edges(names or []):
        return False
    if options.bipartite is None and (not names or options.directed or options.signed):
        return False
    if not all(map(_is_entry, table.sample[0][1:2] if options.bipartite else table.sample[0][1:])):
        if not (options.bipartite and table.is_numeric(0)):
            return False
    width, firsts = _width(table), _firsts(table)
    if not options.bipartite and (not isinstance(firsts[0], str) or firsts[0] in (names or ())):
        return False
    rest = _rough_numbers(table.sample, width)[:, 1:]
    if options.bipartite:
        # Stray text does not make edges of a table: it is passed over here, and refused on reading.
        rest = np.nan_to_num(rest[:, ~np.isnan(rest).all(axis=0)])
        found = is_two_mode_table(names, firsts, rest)
    else:
        found = is_incidence_table((names or [])[1:width], firsts, rest)
    if found:
        labelled = ", with labels in column 1" * has_row_labels(names, firsts)
        options.notes.append(f"The table was read as rows by columns{labelled}. {IF_EDGES}")
    elif width > 3 and options.header is None and not names and len(rest) == width:
        raise ReadError(f"if this is rows by columns, pass format='matrix'. {IF_EDGES}")
    return found


def read_matrix(table: Table) -> Graph:
    options = table.options
    skip = int(_has_row_labels(table))
    header = table.names[skip : _width(table)] if table.names else None
    n = len(header) if header else max(_width(table), len(table.sample) + skip) - skip
    n = min(n, table.width - skip)
    labels, rows, columns, texts, lines = _entries(table, skip, n, square=True)
    both = None
    if header and skip and table.names and table.names[0] and set(header) != set(labels):
        ids = typed(header + labels)  # a crosstab, which names its rows above them
        both = united(ids[:n], ids[n:], [table.names[0], "target"])
    if both is not None and header:
        _refuse_repeats(header)
        nodes, position = both[0], {node: i for i, node in enumerate(both[0])}
        places = np.array([position[node] for node in ids])
        rows, columns = places[n + rows], places[columns]
        options.notes.append(both[1])
    elif len(labels) != n:
        raise ReadError(
            f"an adjacency matrix must be square, but this has {len(labels):,} rows and {n:,} "
            f"columns. {IF_EDGES} {TWO_KINDS}"
        )
    else:
        nodes, row_of = _align(header, labels if skip else None, n)
        rows = np.array(row_of, np.int64)[rows]
    for at in np.flatnonzero((rows == columns) & options.signed).tolist():
        texts[at] = "NA"  # it is dropped, whatever it holds
    return matrix_graph(
        nodes,
        rows,
        columns,
        _values(table, texts, lines),
        weighted=options.weight is not None,
        directed=options.directed,
        signed=options.signed,
        typed=True,
    )


def read_incidence(table: Table) -> Graph:
    options, names = table.options, table.names
    skip = int(has_row_labels(names, _firsts(table)))
    if skip and names is None and options.header is None:
        raise ReadError(
            f"if line {table.first_line} names the columns, pass header=True, and otherwise "
            f"header=False. {IF_EDGES}"
        )
    n = _width(table) - skip
    labels, rows, columns, texts, lines = _entries(table, skip, n, square=False)
    try:
        values = _values(table, texts, lines)
    except ReadError as error:
        raise ReadError(f"{str(error).partition(' Mend')[0]} {_ONLY_NUMBERS} {IF_EDGES}") from None
    ids = (
        typed(labels) if skip else range(len(labels)),
        typed(names[skip : skip + n]) if names else range(n),
    )
    kinds = (names[0] if names and skip else None, None)
    return table_graph(ids, rows, columns, values, weighted=options.weight is not None, names=kinds)


def _entries(table: Table, skip: int, n: int, square: bool) -> tuple[Any, ...]:
    """The rows' labels, and the row, column, text and line of each filled cell."""
    table.options.refuse("a matrix", "source", "target", "weight")
    advice = IF_EDGES + f" {TWO_KINDS}" * square
    labels: list[str] = []
    counts, columns, texts, lines = [], [], [], []
    for line, cells in table.rows():
        entries = cells[skip:]
        # Only a triangle's rows may stop short, and not before the diagonal.
        if any(entries[n:]) or len(entries) < (min(len(labels), n) if skip and square else n):
            shape = f"line {line} has {len(entries)} entries for {n} columns"
            if square and len(labels) >= n:
                shape = f"there are more rows than the {n} columns"
            raise ReadError(f"{shape}. {advice}")
        if skip and not cells[0]:
            raise ReadError(f"line {line} has no label. Complete or remove it.")
        if square and skip and not (labels or any(entries)) and _names_the_index(table, cells[0]):
            table.options.notes.append(f"Line {line} ({shown(cells[0])}) only names the rows.")
            continue
        filled = [i for i, cell in enumerate(entries) if cell not in NO_EDGE]
        labels.append(cells[0])
        counts.append(len(filled))
        columns += filled
        texts += [entries[i] for i in filled]
        lines += [line] * len(filled)
    if skip:
        _refuse_repeats(labels)
    rows = np.repeat(np.arange(len(labels)), counts)
    return labels, rows, np.array(columns, np.int64), texts, lines


def _names_the_index(table: Table, label: str) -> bool:
    """Below several lines of header, pandas gives the name of the rows a line of its own."""
    return table.first_line > 2 and bool(table.names) and label not in (table.names or ())


def _values(table: Table, texts: list[str], lines: list[int]) -> np.ndarray:
    """The entries as numbers, with NaN for such as `NA`."""
    try:
        return parse_weights(texts, lines, table.options, table.dialect.delimiter)
    except ReadError:
        gaps = [text.lower() in NOT_AVAILABLE for text in texts]
        texts = ["1" if gap or x in _TRUE else x for x, gap in zip(texts, gaps, strict=True)]
        values = parse_weights(texts, lines, table.options, table.dialect.delimiter)
        return np.where(gaps, np.nan, values)


def _is_entry(cell: str) -> bool:
    return cell in NO_EDGE or is_number(cell) or cell in _TRUE or cell.lower() in NOT_AVAILABLE


def _rough_numbers(rows: list[list[str]], width: int) -> np.ndarray:
    """The cells as numbers, near enough to tell what kind of table they are; NaN for text."""
    values = np.zeros((len(rows), width))
    for i, cells in enumerate(rows):
        for j, cell in enumerate(cells[:width]):
            if cell not in NO_EDGE and cell.lower() not in NOT_AVAILABLE:
                try:
                    values[i, j] = float(cell.replace(",", "."))
                except ValueError:  # grouped digits are large and whole
                    values[i, j] = 1 if cell in _TRUE else 2 if is_number(cell) else np.nan
    return values


def _width(table: Table) -> int:
    """The number of columns, without the empty ones that a trailing delimiter makes."""
    names = table.names or [""] * table.width
    return next((i + 1 for i in reversed(range(table.width)) if names[i] or table.sampled(i)), 1)


def _firsts(table: Table) -> list[Any]:
    """The first column's cells: numbers if all are, or else text."""
    numbers = _rough_numbers(table.sample, 1)[:, 0]
    return [cells[0] for cells in table.sample] if np.isnan(numbers).any() else numbers.tolist()


def _meet(names: list[str], firsts: list[str]) -> bool:
    crosstab = bool(names[0]) and not is_number(names[0]) and overlap(names[1:], firsts)
    return crosstab or set(firsts) <= set(names[1:])


def _has_row_labels(table: Table) -> bool:
    firsts = [cells[0] for cells in table.sample]
    if table.names and (not table.names[0] or _meet(table.names, firsts)):
        return len(set(firsts)) == len(firsts) or not all(map(_is_entry, firsts))
    return not all(map(_is_entry, firsts))


def _refuse_repeats(labels: list[str]) -> None:
    for label, count in Counter(labels).most_common(1):
        if count > 1:
            raise ReadError(f"the label {shown(label)} occurs twice in the matrix. {IF_EDGES}")


def _align(
    header: list[str] | None, labels: list[str] | None, n: int
) -> tuple[list[Hashable], list[int]]:
    """The nodes, and the node of each row: rows may come in another order than columns."""
    if labels and header and set(header) != set(labels) and are_renamed(header, labels):
        header = None
    names = header or labels
    if names is None:
        return list(range(n)), list(range(n))
    _refuse_repeats(names)
    position = {name: i for i, name in enumerate(names)}
    for label in labels or []:
        if label not in position:
            raise ReadError(
                f"the row {shown(label)} has no column of that name; an adjacency matrix has the "
                f"same labels on both sides. {IF_EDGES} {TWO_KINDS}"
            )
    return typed(names), [position[label] for label in labels or names]
