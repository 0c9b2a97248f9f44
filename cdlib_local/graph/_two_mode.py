"""Bipartite graphs from arrays and DataFrames, which may be tables of entries or lists of edges."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from ._tables import edge_frame, entries_of, from_array, is_cross_table, is_numeric, is_sparse
from ._weights import refuse_name
from .bipartite import split_ends, table_graph
from .columns import are_entries, has_row_labels, is_two_mode_table, names_edges
from .core import Graph


def two_mode_array(array: Any, weight: Hashable) -> Graph:
    if not is_sparse(array):
        if array.dtype.names or array.shape == (0,) or _holds_text(array):
            return split_ends(from_array(array, weight, True, False))
        _refuse_doubt(array, "pandas.DataFrame(array)", "array.tolist()")
    return _table(array, None, weight)


def two_mode_frame(frame: Any, weight: Hashable) -> Graph:
    names = frame.columns.tolist()
    named = frame.index.name is not None and frame.columns.name is not None
    if named and is_numeric(frame):
        return _table(frame.to_numpy(float, na_value=np.nan), frame, weight)
    listed = weight not in ("auto", None) or names_edges(names)
    if listed or (table := _as_table(frame)) is None:
        return split_ends(*edge_frame(frame, weight, True, False))
    return _table(table.to_numpy(float, na_value=np.nan), table, weight)


def _as_table(frame: Any) -> Any:
    """The frame with its rows' labels in the index if it is a table of entries, or else None."""
    names = frame.columns.tolist()
    if is_cross_table(frame):
        return frame
    if len(names) < 2 or not is_numeric(frame.iloc[:, 1:]):
        return None
    if is_numeric(frame) and names == list(range(len(names))):
        _refuse_doubt(frame.fillna(0).to_numpy(), "frame", "frame.values.tolist()")
        return frame
    firsts, rest = frame.iloc[:, 0].tolist(), frame.iloc[:, 1:].to_numpy(float, na_value=0)
    if is_two_mode_table(names, firsts, rest):
        labelled = frame.index.name is None and has_row_labels(names, firsts)
        if labelled or not is_numeric(frame):
            name = None if names[0] == "Unnamed: 0" else names[0]
            return frame.set_index(names[0]).rename_axis(index=name)
        return frame
    if frame.index.name is not None and is_numeric(frame):
        raise _doubt("frame", "frame.reset_index(drop=True)")
    return None


def _holds_text(array: np.ndarray) -> bool:
    narrow = array.ndim == 2 and array.shape[1] in (2, 3) and array.dtype.kind in "OSU"
    return narrow and any(isinstance(x, str | bytes) for x in array.flat)


def _refuse_doubt(array: np.ndarray, table: str, edges: str) -> None:
    if array.ndim == 2 and len(array) != array.shape[1] in (2, 3) and array.dtype != bool:
        if not are_entries(np.asarray(array, float)):
            raise _doubt(table, edges)


def _doubt(table: str, edges: str) -> ValueError:
    return ValueError(
        "These numbers could be a table of rows by columns, or a list of edges. For a table, pass "
        f"{table}.rename_axis(index='row', columns='column'); for edges, pass {edges}."
    )


def _table(matrix: Any, frame: Any, weight: Hashable) -> Graph:
    refuse_name(weight, "A table of rows by columns")
    if matrix.ndim != 2:
        raise ValueError(f"A table must have rows and columns, not the shape {matrix.shape}.")
    ids: Any = tuple(map(range, matrix.shape))
    names = [None, None]
    if frame is not None:
        ids, names = [axis.tolist() for axis in frame.axes], [axis.name for axis in frame.axes]
    graph = table_graph(ids, *entries_of(matrix), weighted=weight is not None, names=names)
    note = f"The {len(ids[0]):,} rows are one kind of node, the {len(ids[1]):,} columns the other."
    return replace(graph, notes=(note, *graph.notes))
