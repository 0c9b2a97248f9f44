"""Graphs from DataFrames, which may be matrices, tables of two kinds of node, or lists of edges."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from ._arrays import from_edges, from_matrix, refuse_doubt, table_or_edges, two_mode_table
from .bipartite import split_ends
from .columns import (
    SIGN_NAMES,
    WEIGHT_SPELLINGS,
    are_correlations,
    are_renamed,
    end_columns,
    has_row_labels,
    is_incidence_table,
    is_two_mode_table,
    names_edges,
    plain,
    united,
    weight_column,
)
from .core import Graph
from .ends import FIRST_ROWS, Sample, spread_size


def from_frame(
    frame: Any,
    weight: Hashable,
    directed: bool | None,
    signed: bool,
    bipartite: bool | None,
    ends: tuple[Hashable, Hashable],
) -> Graph:
    """The graph of a DataFrame. `ends` are the labels of the columns that the caller named."""
    if ends == (None, None) and bipartite:
        if (table := _two_mode_table(frame, weight)) is not None:
            return two_mode_table(_numbers(table), table, weight)
    elif ends == (None, None):
        if (matrix := _adjacency(frame, signed)) is not None:
            if not (matrix.index.is_unique and matrix.columns.is_unique):
                raise ValueError("The labels of an adjacency matrix must not repeat.")
            return from_matrix(matrix.to_numpy(), matrix.index.tolist(), weight, directed, signed)
        if weight in ("auto", None) and _is_cross_table(table := _labelled(frame)):
            return _from_cross_table(table, weight, directed, signed, bipartite)
    return _from_edge_table(frame, weight, directed, signed, bool(bipartite), ends)


def _from_edge_table(
    frame: Any, weight: Hashable, directed: bool | None, signed: bool, two_kinds: bool, ends: Any
) -> Graph:
    index = frame.index
    levels = [
        level
        for level, name in enumerate(index.names)
        if name not in frame.columns.tolist() and (name is not None or index.nlevels > 1)
    ]
    names = [index.names[i] or f"level_{i}" for i in levels] + frame.columns.tolist()
    columns = [*map(index.get_level_values, levels), *(c for _, c in frame.items())]

    def position(label: Hashable) -> int | None:
        if label is not None and label not in names:
            raise ValueError(f"The table has no column {label!r}. Its columns are {names}.")
        return None if label is None else names.index(label)

    source, target = map(position, ends)
    column = weight_column(names, ["weight"]) if weight == "auto" else position(weight)
    column = None if weight == "auto" and column in (source, target) else column
    free = [at for at in range(len(names)) if at not in (source, target, column)]
    if len(free) < (source is None) + (target is None):
        raise ValueError(f"A table of edges needs a source and a target column, not only {names}.")
    if len(free) > 2:  # an index, saved or not, is seldom an end
        free.sort(key=lambda at: len(levels) == 1 > at or plain(names[at]) in ("unnamed0", "index"))
    step = max(len(frame) - FIRST_ROWS, 0) // spread_size(len(frame)) + 1
    rows = np.r_[: min(FIRST_ROWS, len(frame)), FIRST_ROWS : len(frame) : step]
    sample = Sample(names, len(names), lambda at: _texts(columns[at].take(rows)), names)
    sample.if_matrix = (
        "If the rows and columns are two kinds of node, pass "
        "frame.rename_axis(index='row', columns='column') with bipartite=True."
    )
    used, notes = sample.ends(free, source, target, two_kinds)
    if weight == "auto" and column is None:
        numeric = [at for at in free if at not in used and columns[at].dtype.kind in "iuf"]
        if names == [0, 1, 2] and columns[2].dtype == object and 2 not in used:
            numeric = [2] * bool(len(sample[2].numbers))
        column, more = sample.weight(numeric, used, WEIGHT_SPELLINGS + SIGN_NAMES * signed)
        notes += more
    edges = zip(*(columns[at].tolist() for at in (*used, column) if at is not None), strict=True)
    kinds = [names[at] for at in used]
    one_kind = None if two_kinds or None not in ends else kinds if sample.names else []
    graph = from_edges(edges, "auto", two_kinds or directed, signed, one_kind)
    graph = replace(graph, notes=(*notes, *graph.notes))
    return split_ends(graph, kinds) if two_kinds else graph


def _texts(cells: Any) -> list[str]:
    return ["" if gap else str(x) for x, gap in zip(cells.tolist(), cells.isna(), strict=True)]


def _is_numeric(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def _numbers(frame: Any) -> np.ndarray:
    return frame.to_numpy(float, na_value=np.nan)


def _labelled(frame: Any) -> Any:
    """The frame with its first column as the index, if that is where `read_csv` left the labels."""
    names = frame.columns.tolist()
    if len(names) < 3 or names[0] in names[1:] or not _is_numeric(frame.iloc[:, 1:]):
        return frame
    firsts = frame.iloc[:, 0]
    if len(frame) == len(names) - 1 > 1:
        labels = firsts.tolist()
        respelled = firsts.dtype.kind == "O" and are_renamed(names[1:], labels) and len(names) > 3
        if respelled or set(map(str, labels)) == set(map(str, names[1:])):
            return frame.set_index(names[0])
    if firsts.dtype.kind == "O" and frame.index.name is None and firsts.is_unique:
        if is_incidence_table(names[1:], firsts.tolist(), _numbers(frame.iloc[:, 1:])):
            return frame.set_index(names[0])
    return frame


def _adjacency(frame: Any, signed: bool) -> Any:
    """The frame with its rows in the order of its columns if it is a matrix, or else None."""
    if len(frame) == frame.shape[1] - 1:
        frame = _labelled(frame)
    names, n = frame.columns.tolist(), len(frame)
    if n != len(names):
        return None
    rows, default = frame.index.tolist(), list(range(n))
    if set(rows) == set(names):
        if names not in ([0, 1], [0, 1, 2]):
            return frame.loc[names]
        frame = frame.loc[names]  # two or three edges under pandas' default labels are square too
    if end_columns(names) or not _is_numeric(frame):
        return None
    row = {str(label): i for i, label in enumerate(rows)}  # read_csv makes numbers of these alone
    if row.keys() == set(map(str, names)) and set(rows) != set(names):
        return frame.iloc[[row[str(name)] for name in names]]
    values = np.nan_to_num(_numbers(frame))
    symmetric = np.allclose(values, values.T, atol=0) and n > 2 and (n > 3 or names != default)
    fractions = (values[:, :2] % 1).any() or (signed and are_correlations(values))
    if set(rows) == set(names):
        return frame if fractions or not values.diagonal().any() else None
    renamed = are_renamed(names, rows) and rows != default
    if renamed and frame.index.inferred_type == "string":
        return frame
    if n > 2 and (symmetric or not values.diagonal().any() or are_correlations(values)):
        return frame if renamed else frame.set_axis(frame.columns) if rows == default else None
    return None


def _is_cross_table(frame: Any) -> bool:
    """Whether numbers stand between two sets of labels, as `crosstab` and `pivot` leave them."""
    index, names = frame.index, frame.columns.tolist()
    if not _is_numeric(frame) or names_edges([index.name, *names]):
        return False
    both_named = index.name is not None and frame.columns.name is not None
    return both_named or (index.inferred_type == "string" and len(names) > 1 and index.is_unique)


def _from_cross_table(
    frame: Any, weight: Hashable, directed: bool | None, signed: bool, bipartite: bool | None
) -> Graph:
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if (both := united(columns, rows, [frame.index.name, frame.columns.name])) is not None:
        square = frame.astype(float).reindex(index=both[0], columns=both[0], fill_value=0)
        graph = from_matrix(_numbers(square), both[0], weight, directed, signed)
        return replace(graph, notes=(both[1], *graph.notes))
    if bipartite is None and not (directed or signed):
        if is_incidence_table(columns, rows, _numbers(frame)):
            return two_mode_table(_numbers(frame), frame, weight)
    raise ValueError(
        "This looks like a matrix, but its rows and columns have different labels. If they are two "
        "kinds of node, use as_graph(frame, bipartite=True). If they are the same nodes in the "
        "same order, pass frame.set_axis(frame.index, axis=1). For a table of edges, name its "
        "ends with source= and target=."
    )


def _two_mode_table(frame: Any, weight: Hashable) -> Any:
    """The frame with its rows' labels in the index if it is a table of entries, or else None."""
    names = frame.columns.tolist()
    if frame.index.name is not None and frame.columns.name is not None and _is_numeric(frame):
        return frame
    if weight not in ("auto", None) or names_edges([*frame.index.names, *names]):
        return None
    if _is_cross_table(frame):
        return frame
    if len(names) < 2 or frame.index.nlevels > 1 or not _is_numeric(frame.iloc[:, 1:]):
        return None
    if _is_numeric(frame) and names == list(range(len(names))):
        refuse_doubt(frame.fillna(0).to_numpy(), "frame", "frame.values.tolist()")
        return frame
    firsts, rest = frame.iloc[:, 0].tolist(), frame.iloc[:, 1:].to_numpy(float, na_value=0)
    if is_two_mode_table(names, firsts, rest):
        labelled = frame.index.name is None and has_row_labels(names, firsts)
        if labelled or not _is_numeric(frame):
            name = None if names[0] == "Unnamed: 0" else names[0]
            return frame.set_index(names[0]).rename_axis(index=name)
        return frame
    if frame.index.name is not None and _is_numeric(frame):
        raise table_or_edges("frame", "the ends' columns as source= and target=")
    return None
