"""Graphs from matrices and from lists of edges, and telling these apart."""

import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from .bipartite import split_ends, table_graph
from .build import IF_UNWEIGHTED, build_graph
from .columns import (
    WEIGHT_NAMES,
    WEIGHT_SPELLINGS,
    are_correlations,
    are_entries,
    footer_doubts,
    weight_column,
)
from .core import CHECK, Graph
from .direction import matrix_graph
from .ends import two_kinds_doubt
from .nodes import is_missing


def from_array(array: Any, weight: Hashable, directed: bool | None, signed: bool) -> Graph:
    """The graph of a sparse matrix, or of a dense array of entries or of edges."""
    if not is_sparse(array) and (array.dtype.names or array.shape == (0,) or _is_edge_array(array)):
        return from_edges(array.tolist(), weight, directed, signed)
    return from_matrix(array, None, weight, directed, signed)


def two_mode_array(array: Any, weight: Hashable) -> Graph:
    if not is_sparse(array):
        if array.dtype.names or array.shape == (0,) or _holds_text(array):
            return split_ends(from_array(array, weight, True, False))
        refuse_doubt(array, "pandas.DataFrame(array)", "array.tolist()")
    return two_mode_table(array, None, weight)


def is_sparse(obj: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(obj)


def _is_edge_array(array: np.ndarray) -> bool:
    return (array.ndim == 2 and len(array) != array.shape[1] in (2, 3)) or _holds_text(array)


def _holds_text(array: np.ndarray) -> bool:
    narrow = array.ndim == 2 and array.shape[1] in (2, 3) and array.dtype.kind in "OSUT"
    return narrow and any(isinstance(x, str | bytes) for x in array.flat)


def refuse_doubt(array: np.ndarray, table: str, edges: str) -> None:
    if array.ndim == 2 and len(array) != array.shape[1] in (2, 3) and array.dtype != bool:
        if not are_entries(np.asarray(array, float)):
            raise table_or_edges(table, edges)


def table_or_edges(table: str, edges: str) -> ValueError:
    return ValueError(
        "These numbers could be a table of rows by columns, or a list of edges. For a table, pass "
        f"{table}.rename_axis(index='row', columns='column'); for edges, pass {edges}."
    )


def two_mode_table(matrix: Any, frame: Any, weight: Hashable) -> Graph:
    refuse_name(weight, "A table of rows by columns")
    if matrix.ndim != 2:
        raise ValueError(f"A table must have rows and columns, not the shape {matrix.shape}.")
    ids: Any = tuple(map(range, matrix.shape))
    names = [None, None]
    if frame is not None:
        ids, names = [axis.tolist() for axis in frame.axes], [axis.name for axis in frame.axes]
    graph = table_graph(ids, *_entries(matrix), weighted=weight is not None, names=names)
    note = f"The {len(ids[0]):,} rows are one kind of node, the {len(ids[1]):,} columns the other."
    return replace(graph, notes=(note, *graph.notes))


def from_matrix(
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
        ids, *_entries(matrix), weighted=weight is not None, directed=directed, signed=signed
    )


def _entries(matrix: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows, columns and values of the filled cells."""
    if matrix.dtype.kind not in "biufO":
        raise ValueError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    if is_sparse(matrix):
        if not getattr(matrix, "has_canonical_format", True):  # a cell may be stored in parts
            matrix = matrix.tocsr(copy=True)
            matrix.sum_duplicates()
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        matrix = np.ma.filled(matrix, 0)  # a masked entry is no edge
        try:
            if matrix.dtype == object:
                matrix = np.where(np.vectorize(is_missing, [bool])(matrix), np.nan, matrix)
            matrix = np.asarray(matrix, float if matrix.dtype == object else None)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"An adjacency matrix must hold a number in every cell, 0 for no edge ({error})."
            ) from None
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    return rows, columns, values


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
    edges: Iterable[Any],
    weight: Hashable,
    directed: bool | None,
    signed: bool,
    names: Sequence[Any] | None = None,
) -> Graph:
    """The graph of `(source, target[, weight or attributes])` items.

    `names` are those of two columns whose numbers are meant to be one kind of node.
    """
    _refuse_nested_matrix(edges, signed)
    position: dict[Any, int] = {}
    sources: Any = []
    targets: Any = []
    thirds = []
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
    notes = []
    if all(isinstance(node, Integral) or _is_whole(node) for node in nodes):
        if rounded := [x for x in nodes if _is_whole(x) and abs(x) >= 2**53]:
            notes.append(
                f"{CHECK}Ids such as {rounded[0]!r} are too long for floats, which may have made "
                "several alike. Read them as text or as integers."
            )
        # As in a file, so that on the nodes 0 to n - 1 the label at position i is that of node i.
        nodes = sorted(int(node) if _is_whole(node) else node for node in nodes)
        rank = np.argsort([position[node] for node in nodes])
        sources, targets = rank[sources], rank[targets]
        notes += [] if names is None else two_kinds_doubt(nodes, sources, targets, names)
    keys = {key for third in thirds if isinstance(third, dict) for key in third}
    name = weight_name(weight, keys or {"weight"}, bool(thirds), notes)
    values = [third.get(name) if isinstance(third, dict) else third for third in thirds]
    unweighted = weight is None or all(value is None for value in values)
    weights = as_weights(nodes, sources, targets, None if unweighted else values, notes)
    notes += footer_doubts(nodes, sources, targets, weights)
    for node in nodes:
        if type(node) is int and str(node) in position:
            notes.append(
                f"{CHECK}Ids that differ in type, such as {node} and '{node}', stay separate."
            )
            break
    return build_graph(
        nodes, sources, targets, weights, directed=bool(directed), signed=signed, notes=notes
    )


def _is_whole(node: Any) -> bool:
    """Whether an id is a whole number that a gap, or a column of weights, made a float."""
    return isinstance(node, float | np.floating) and float(node).is_integer()


def weight_name(
    weight: Hashable, present: Collection[Any], has_edges: bool, notes: list[str]
) -> Hashable:
    """The attribute of edges that holds their weights, or None."""
    if weight == "auto":
        keys = sorted(present, key=lambda key: (key != "weight", str(key)))
        if (at := weight_column(keys, WEIGHT_SPELLINGS)) is not None:
            return keys[at]
        if (at := weight_column(keys, WEIGHT_NAMES)) is not None:
            notes.append(
                f"{CHECK}The graph is unweighted; weight={keys[at]!r} would use that attribute, "
                "and weight=None confirms none."
            )
        elif keys:
            notes.append(f"The graph is unweighted; weight= can name one of {keys[:10]}.")
        return None
    if weight is not None and weight not in present and has_edges:
        known = ", ".join(sorted(map(repr, present))) or "none"
        raise ValueError(f"No edge has the attribute {weight!r}. The edges' attributes: {known}.")
    return weight if has_edges else None


def as_weights(
    nodes: Sequence[Hashable],
    sources: Any,
    targets: Any,
    values: list[Any] | None,
    notes: list[str],
) -> np.ndarray | None:
    if values is None:
        return None
    weights = np.ones(len(values))
    absent = 0
    for i, value in enumerate(values):
        try:
            if value is None:
                absent += 1
            else:
                weights[i] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"Edge {(nodes[sources[i]], nodes[targets[i]])!r} has weight {value!r}, which is "
                f"not a number. Fix or drop it. {IF_UNWEIGHTED}"
            ) from None
    if absent:
        notes.append(f"{absent:,} edges have no weight and count as 1.")
    return weights


def refuse_name(weight: Hashable, what: str) -> None:
    if weight not in ("auto", None):
        raise ValueError(f"{what} has no attribute {weight!r}; weight may be 'auto' or None.")
