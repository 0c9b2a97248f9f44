"""Graphs from matrices, DataFrames and lists of edges, and telling these apart."""

import sys
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from ._weights import as_weights, refuse_name, weight_name
from .build import build_graph
from .columns import SIGN_NAMES, are_correlations, end_columns, plain, weight_column
from .core import Graph
from .direction import matrix_graph
from .labels import is_missing


def from_array(array: Any, weight: Hashable, directed: bool | None, signed: bool) -> Graph:
    """The graph of a sparse matrix, or of a dense array of entries or of edges."""
    if is_sparse(array):
        return _from_matrix(array, None, weight, directed, signed)
    if array.dtype.names or array.shape == (0,):
        return from_edges(array.tolist(), weight, directed, signed)
    if _is_edge_array(array):
        return from_edges(_rows(array), weight, directed, signed)
    return _from_matrix(array, None, weight, directed, signed)


def is_sparse(obj: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(obj)


def _is_edge_array(array: np.ndarray) -> bool:
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        return False
    return array.shape[0] != array.shape[1] or any(isinstance(x, str | bytes) for x in array.flat)


def _rows(edges: np.ndarray) -> list[Any]:
    rows, ends = np.array(edges, object), np.asarray(edges[:, :2])
    if ends.dtype.kind == "f" and (np.abs(ends) < 2**53).all() and (ends == ends.round()).all():
        rows[:, :2] = ends.astype(np.int64)  # a column of weights made floats of the ids
    return rows.tolist()


def _from_matrix(
    matrix: Any, nodes: list[Hashable] | None, weight: Hashable, directed: bool | None, signed: bool
) -> Graph:
    refuse_name(weight, "A matrix")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square, not of shape {matrix.shape}. An array of edges "
            "has a row for each edge and 2 or 3 columns. If rows and columns are two kinds of "
            "node, use as_graph(graph, bipartite=True)."
        )
    ids = range(matrix.shape[0]) if nodes is None else nodes
    return matrix_graph(
        ids, *entries_of(matrix), weighted=weight is not None, directed=directed, signed=signed
    )


def entries_of(matrix: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows, columns and values of the filled cells."""
    if matrix.dtype.kind not in "biufO":
        raise ValueError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    if is_sparse(matrix):
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        matrix = np.ma.filled(matrix, 0)  # a masked entry is no edge
        try:
            matrix = np.asarray(matrix, float if matrix.dtype == object else None)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"An adjacency matrix must hold a number in every cell, 0 for no edge ({error})."
            ) from None
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    return rows, columns, values


def from_frame(frame: Any, weight: Hashable, directed: bool | None, signed: bool) -> Graph:
    """The graph of a DataFrame that is an adjacency matrix or a table of edges."""
    names = frame.columns.tolist()
    numbered = names in ([0, 1], [0, 1, 2])
    if (matrix := _adjacency(frame, numbered, signed)) is not None:
        if not (matrix.index.is_unique and matrix.columns.is_unique):
            raise ValueError("The labels of an adjacency matrix must not repeat.")
        return _from_matrix(matrix.to_numpy(), matrix.index.tolist(), weight, directed, signed)
    return edge_frame(frame, weight, directed, signed)[0]


def edge_frame(
    frame: Any, weight: Hashable, directed: bool | None, signed: bool
) -> tuple[Graph, list[Any]]:
    """The graph of a table of edges, and the names of the two columns of their ends."""
    names = frame.columns.tolist()
    if len(names) < 2:
        raise ValueError(f"A table of edges needs a source and a target column, not only {names}.")
    ends = end_columns(names)
    if ends is None and is_cross_table(frame):
        raise ValueError(
            "This looks like a matrix, but its rows and columns have different labels. For a "
            "matrix, use frame.reindex(index=nodes, columns=nodes, fill_value=0); for a table of "
            "edges, name two columns 'source' and 'target'; for two kinds of node, use "
            "as_graph(frame, bipartite=True)."
        )
    if weight == "auto":
        known = ["weight", *SIGN_NAMES] if signed else ["weight"]
        column = 2 if names == [0, 1, 2] else weight_column(names, known)
    elif weight is None or weight in names:
        column = None if weight is None else names.index(weight)
    else:
        raise ValueError(f"The table has no column {weight!r}. Its columns are {names}.")
    used = list(ends or _likely_ends(frame, column))
    if len(used) < 2:
        raise ValueError(f"A table of edges needs a source and a target column beside {weight!r}.")
    used += [] if column is None else [column]
    edges = zip(*(frame.iloc[:, i].tolist() for i in used), strict=True)
    graph = from_edges(edges, "auto", directed, signed)
    if len(used) < len(names) and (ends is None or (weight == "auto" and column is None)):
        note = f"Only the columns {[names[i] for i in used]} were read, of {names}."
        if any(frame.dtypes.iloc[i].kind in "iuf" for i in range(len(names)) if i not in used):
            way_out = "Name the weights, as in as_graph(frame, 'column'), or drop the others."
            warnings.warn(f"{note} {way_out}", stacklevel=2)
        graph = replace(graph, notes=(note, *graph.notes))
    return graph, [names[i] for i in used[:2]]


def is_numeric(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def _adjacency(frame: Any, numbered: bool, signed: bool) -> Any:
    """The frame with its rows in the order of its columns if it is a matrix, or else None."""
    names = frame.columns.tolist()
    written = list(map(str, names))  # read_csv makes numbers of the rows' labels alone
    if 1 < len(frame) == len(names) - 1 and set(map(str, frame.iloc[:, 0])) == set(written[1:]):
        frame = frame.set_index(names[0])  # the labels were left in the first column
        return _adjacency(frame, False, signed) if is_numeric(frame) else None
    if len(frame) != len(names):
        return None
    if set(frame.index) == set(names):
        if signed and is_numeric(frame) and are_correlations(frame.loc[names].to_numpy(float)):
            return frame.loc[names]
        # Two or three edges under pandas' default labels are square too, but fill the diagonal.
        return None if numbered and any(frame.at[i, i] != 0 for i in names) else frame.loc[names]
    if end_columns(names) or not is_numeric(frame):
        return None
    row = {str(label): i for i, label in enumerate(frame.index)}
    if row.keys() == set(written):
        return frame.iloc[[row[name] for name in written]]
    if len(names) > 2 and frame.index.tolist() == list(range(len(names))):
        values = frame.to_numpy(float, na_value=np.nan)
        if not np.nan_to_num(values.diagonal()).any() or np.allclose(values, values.T, atol=0):
            return frame.set_axis(frame.columns)
    return None


def is_cross_table(frame: Any) -> bool:
    """Whether numbers stand between two sets of labels, as `crosstab` and `pivot` leave them."""
    both_named = frame.index.name is not None and frame.columns.name is not None
    return is_numeric(frame) and (both_named or frame.index.inferred_type == "string")


def _likely_ends(frame: Any, weight: int | None) -> list[int]:
    """The first two columns, passing over a saved index and fractions where there are others."""
    free = [i for i in range(frame.shape[1]) if i != weight]

    def holds_ids(i: int) -> bool:
        column = frame.iloc[:, i]
        if plain(column.name) in ("unnamed0", "index") and column.is_unique:
            return False
        return column.dtype.kind != "f" or bool((column.dropna() % 1 == 0).all())

    likely = list(filter(holds_ids, free))
    return (likely if len(likely) > 1 else free)[:2]


def _check_edge(edge: Any) -> None:
    if isinstance(edge, Mapping):
        advice = "Make a pandas.DataFrame of such records."
    elif getattr(edge, "_fields", ())[:1] == ("Index",):
        advice = "Pass the DataFrame itself."
    elif isinstance(edge, str | bytes) or not hasattr(edge, "__len__") or not 2 <= len(edge) <= 3:
        advice = "Give an adjacency matrix as a numpy array."
    else:
        return
    raise ValueError(
        f"An edge is (source, target) or (source, target, weight), not {edge!r}. {advice}"
    )


def _refuse_nested_matrix(edges: Any, signed: bool) -> None:
    """Three lists of three numbers with an empty diagonal, or correlations, are hardly edges."""
    if isinstance(edges, list) and len(edges) == 3:
        if all(isinstance(row, list) and len(row) == 3 for row in edges):
            numeric = all(isinstance(x, Real) for row in edges for x in row)
            empty = all(isinstance(row[i], Real) and row[i] == 0 for i, row in enumerate(edges))
            if empty or (signed and numeric and are_correlations(np.array(edges, float))):
                raise ValueError(
                    "Give an adjacency matrix as a numpy array, or these three edges as tuples."
                )


def from_edges(
    edges: Iterable[Any], weight: Hashable, directed: bool | None, signed: bool
) -> Graph:
    """The graph of `(source, target[, weight or attributes])` items."""
    _refuse_nested_matrix(edges, signed)
    position: dict[Any, int] = {}
    sources, targets, thirds = [], [], []
    for edge in edges:
        if type(edge) is not tuple or not 2 <= len(edge) <= 3:
            _check_edge(edge)
        source, target, *rest = edge
        try:
            sources.append(position.setdefault(source, len(position)))
            targets.append(position.setdefault(target, len(position)))
        except TypeError:
            raise TypeError(
                f"The ends of edge {edge!r} must be hashable, as numbers, text and tuples are."
            ) from None
        thirds.append(rest[0] if rest else None)
    nodes = list(position)
    for i, node in enumerate(nodes):
        if is_missing(node):
            at = next(k for k, ends in enumerate(zip(sources, targets, strict=True)) if i in ends)
            raise ValueError(f"The edge at position {at} lacks an end ({node!r}). Drop it first.")
    if all(isinstance(node, Integral) for node in nodes):
        # As in a file, so that on the nodes 0 to n - 1 the label at position i is that of node i.
        nodes.sort()
        rank = np.argsort([position[node] for node in nodes])
        sources, targets = rank[sources].tolist(), rank[targets].tolist()
    keys = {key for third in thirds if isinstance(third, dict) for key in third}
    name = weight_name(weight, keys or {"weight"}, bool(thirds))
    values = [third.get(name) if isinstance(third, dict) else third for third in thirds]
    unweighted = weight is None or all(value is None for value in values)
    weights, notes = as_weights(nodes, sources, targets, None if unweighted else values)
    for node in nodes:
        if type(node) is int and str(node) in position:
            notes.append(f"Ids that differ in type, such as {node} and '{node}', stay separate.")
            break
    return build_graph(
        nodes, sources, targets, weights, directed=bool(directed), signed=signed, notes=notes
    )
