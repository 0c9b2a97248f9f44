"""Tables in delimited text whose rows and columns are two kinds of node."""

from collections import Counter
from typing import Any

import numpy as np

from ...graph.bipartite import table_graph
from ...graph.columns import has_row_labels, is_two_mode_table, names_edges
from ...graph.core import Graph
from .._options import shown
from ..errors import ReadError
from ..tables.numbers import parse_weights, typed
from ..tables.table import Table
from .adjacency import IF_EDGES, NO_EDGE, rough_numbers

_ONLY_NUMBERS = "A table has its labels in the first column, and numbers in the rest."


def is_incidence(table: Table) -> bool:
    """Whether a table is rows by columns rather than a list of edges."""
    options = table.options
    chosen = {options.source, options.target, options.weight} - {None, "auto"}
    if chosen or table.width < 2 or not table.sample or names_edges(table.names or []):
        return False
    if not (table.is_numeric(0) or table.is_numeric(1)) and table.sampled(1):
        return False
    # Stray text does not make edges of a table: it is passed over here, and refused on reading.
    width, firsts = _width(table), _firsts(table)
    rest = rough_numbers(table.sample, width)[:, 1:]
    rest = np.nan_to_num(rest[:, ~np.isnan(rest).all(axis=0)])
    if is_two_mode_table(table.names, firsts, rest):
        labelled = ", with labels in column 1" * has_row_labels(table.names, firsts)
        options.notes.append(f"The table was read as rows by columns{labelled}. {IF_EDGES}")
        return True
    if width > 3 and options.header is None and not table.names and len(rest) == width:
        raise ReadError(f"if this is rows by columns, pass format='matrix'. {IF_EDGES}")
    return False


def read_incidence(table: Table) -> Graph:
    options, names = table.options, table.names
    options.refuse("a matrix", "source", "target", "weight")
    skip = int(has_row_labels(names, _firsts(table)))
    if skip and names is None and options.header is None:
        raise ReadError(
            f"if line {table.first_line} names the columns, pass header=True, and otherwise "
            f"header=False. {IF_EDGES}"
        )
    n = _width(table) - skip
    labels: list[str] = []
    rows, columns, texts, lines = [], [], [], []
    for line, cells in table.rows():
        entries = cells[skip:]
        if any(entries[n:]) or len(entries) < n:
            raise ReadError(f"line {line} has {len(entries)} entries for {n} columns. {IF_EDGES}")
        if skip and not cells[0]:
            raise ReadError(f"line {line} has no label. Complete or remove it.")
        filled = [i for i, cell in enumerate(entries) if cell not in NO_EDGE]
        rows += [len(labels)] * len(filled)
        columns += filled
        texts += [entries[i] for i in filled]
        lines += [line] * len(filled)
        labels.append(cells[0])
    if skip and len(set(labels)) < len(labels):
        twice = Counter(labels).most_common(1)[0][0]
        raise ReadError(f"several rows have the label {shown(twice)}. {IF_EDGES}")
    try:
        values = parse_weights(texts, lines, options, table.dialect.delimiter)
    except ReadError as error:
        raise ReadError(f"{str(error).partition(' Mend')[0]} {_ONLY_NUMBERS} {IF_EDGES}") from None
    ids = (
        typed(labels) if skip else range(len(labels)),
        typed(names[skip : skip + n]) if names else range(n),
    )
    return table_graph(
        ids,
        np.array(rows, np.int64),
        np.array(columns, np.int64),
        values,
        weighted=options.weight is not None,
        names=(names[0] if names and skip else None, None),
    )


def _width(table: Table) -> int:
    """The number of columns, without the empty ones that a trailing delimiter makes."""
    named = [i for i, name in enumerate(table.names or []) if name]
    return max(named + table.data_columns(), default=0) + 1


def _firsts(table: Table) -> list[Any]:
    """The first column's cells: numbers if all are, or else text."""
    numbers = rough_numbers(table.sample, 1)[:, 0]
    return [cells[0] for cells in table.sample] if np.isnan(numbers).any() else numbers.tolist()
