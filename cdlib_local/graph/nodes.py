"""What is known about the nodes: their attributes, and the names to show for them."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import count
from numbers import Real
from typing import TYPE_CHECKING, Any

from ._foreign import as_pandas, is_instance

if TYPE_CHECKING:
    import pandas as pd

Data = dict[Any, dict[int, Any]]  # each attribute's values by position; a gap has no entry

ID_NAMES = ("node", "nodeid", "id", "vertex", "vertexid", "name", "nodename", "member", "user")


class Nodes(tuple[Hashable, ...]):
    """Ids that carry their attributes. So does whatever shares the ids, such as a Partition."""

    data: Data


def with_data(ids: Iterable[Hashable], data: Data) -> tuple[Hashable, ...]:
    if not any(data.values()):
        return tuple(ids)
    nodes = Nodes(ids)
    nodes.data = {name: column for name, column in data.items() if column}
    return nodes


def data_of(nodes: Any) -> Data:
    return nodes.data if isinstance(nodes, Nodes) else {}


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN or one of pandas' marks for a gap."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def filled(values: Mapping[int, Any] | list[Any]) -> dict[int, Any]:
    """The values that are neither missing nor empty text, by position."""
    column = dict(enumerate(values)) if isinstance(values, list) else dict(values)
    if set(map(type, column.values())) <= {str, int, bool} and "" not in column.values():
        return column
    return {
        at: value
        for at, value in column.items()
        if (value if isinstance(value, str) else hasattr(value, "__len__") or not is_missing(value))
    }


def by_column(rows: Iterable[Mapping[Any, Any]], places: Iterable[int] | None = None) -> Data:
    data: Data = defaultdict(dict)
    for at, row in zip(places or count(), rows, strict=False):
        for name, value in row.items():
            data[name][at] = value
    return {name: filled(data.pop(name)) for name in list(data)}


def with_coordinates(data: Data) -> Data:
    """The data with `x` and `y`, if networkx holds them in `pos`, `viz` or `graphics`."""
    for name in ("pos", "viz", "graphics"):
        if name in data and "x" not in data and "y" not in data:
            for at, place in data[name].items():
                if isinstance(place, Mapping):
                    place = place.get("position", place)
                    place = [place.get(axis) for axis in "xy"]
                place = place.tolist() if hasattr(place, "tolist") else place
                is_point = isinstance(place, list | tuple) and len(place) in (2, 3)
                if is_point and all(isinstance(x, Real) for x in place):
                    for axis, value in zip("xyz", place, strict=False):
                        data.setdefault(axis, {})[at] = value
    return data


def display_names(nodes: Sequence[Hashable]) -> tuple[str, ...]:
    """The attribute `label` or `name` if it tells most nodes apart, as a class does not."""
    columns = {str(name).lower(): column for name, column in data_of(nodes).items()}
    for column in (columns.get("label", {}), columns.get("name", {})):
        if 2 * len(set(map(str, column.values()))) > len(column):
            return tuple(str(column.get(at, node)) for at, node in enumerate(nodes))
    return tuple(map(str, nodes))


def as_frame(nodes: Sequence[Hashable]) -> "pd.DataFrame":
    import pandas as pd

    mixed = len(set(map(type, nodes))) > 1  # pandas would turn the ids 1 and 2.5 into floats
    index = pd.Index(list(nodes), dtype=object if mixed else None, name="node", tupleize_cols=False)
    columns = {}
    for name, column in data_of(nodes).items():
        values = [column.get(at) for at in range(len(nodes))]
        whole = len(column) < len(nodes) and set(map(type, column.values())) in ({int}, {bool})
        columns[name] = pd.Series(pd.array(values) if whole else values, index=index)
    return pd.DataFrame(columns, index=index)


def groups_of(
    name: str, nodes: Sequence[Hashable] | None, others: str = "were left out"
) -> dict[Hashable, Hashable]:
    """Each node's value of an attribute. A warning says what becomes of the `others`."""
    data = data_of(nodes)
    if nodes is None or name not in data:
        known = f"The nodes have {', '.join(map(repr, list(data)[:20]))}. " * bool(data)
        raise ValueError(
            f"{name!r} is no attribute of these nodes. {known}Add a table of nodes with "
            "as_graph(graph, node_data=table); where no graph is at hand, as with a loaded result, "
            f"pass graph.node_data[{name!r}]."
        )
    if absent := len(nodes) - len(data[name]):
        message = f"{absent:,} of {len(nodes):,} nodes have no {name!r} and {others}."
        warnings.warn(message, stacklevel=3)
    hashable: Any = {set: frozenset, list: tuple}
    return {
        nodes[at]: hashable[type(value)](value) if type(value) in hashable else value
        for at, value in sorted(data[name].items())
    }


def joined(
    nodes: Sequence[Hashable], table: Any
) -> tuple[tuple[Hashable, ...], list[str], list[str]]:
    """The nodes with the columns of a table, and notes and doubts on what did not match."""
    table = as_pandas(table)
    if is_instance(table, "pandas", "Series") and table.name is not None:
        table = table.to_frame()
    if not is_instance(table, "pandas", "DataFrame") or not table.columns.is_unique:
        raise TypeError(
            "node_data must be a DataFrame whose columns have different names, with the nodes in "
            "its index or in a column. For a dict of one attribute, pass "
            "pandas.Series(values, name='group'); read_graph takes a file."
        )
    columns = {name: table[name].tolist() for name in table.columns}
    position: dict[Any, int] = {str(node): at for at, node in enumerate(nodes)}
    position |= {node: at for at, node in enumerate(nodes)}

    def places(ids: Iterable[Any]) -> list[int | None]:
        return [
            position.get(x, position.get(str(x))) if isinstance(x, Hashable) else None for x in ids
        ]

    def fit(name: Any) -> tuple[int, bool]:
        named = "".join(filter(str.isalnum, str(name))).lower() in ID_NAMES
        return len(set(places(columns[name])) - {None}), named

    key, rows = max(columns, key=fit, default=None), places(table.index)
    matches, named = fit(key) if columns else (0, False)
    if table.index.name is None and table.index.dtype.kind in "iu":  # it may only count the rows
        by_index = not (matches and named) and 2 * matches <= min(len(nodes), len(table))
        by_index &= not any(fit(name) == (0, True) for name in columns if name != "name")
    else:
        by_index = len(set(rows) - {None}) >= matches
    rows = rows if by_index else places(columns[key])
    if table.index.name != "node" and (by_name := _matched_by_name(nodes, columns, rows)):
        (key, rows), by_index = by_name, False
    if not by_index:
        del columns[key]
    found = [at for at in rows if at is not None]
    if not found:
        raise ValueError(
            f"No column of the table of nodes holds the graph's ids, such as {list(nodes[:3])}. "
            "Add one that does."
        )
    if len(set(found)) < len(found):
        twice = Counter(found).most_common(1)[0][0]
        raise ValueError(f"The table of nodes has several rows for {nodes[twice]!r}. Keep one.")
    notes = [f"Node data were matched by {'the index' if by_index else f'the column {key!r}'}."]
    doubts = []
    gap = f"{len(nodes) - len(found):,} nodes have no row in the table of nodes"
    if len(found) < min(len(nodes), len(rows)):  # what is left on each side may belong together
        lacking = nodes[min(set(range(len(nodes))).difference(found))]
        doubts.append(f"{gap}, such as {lacking!r}. Is the id written otherwise there?")
    elif len(found) < len(nodes):
        notes.append(f"{gap}.")
    if len(found) < len(rows):
        notes.append(f"Left out {len(rows) - len(found):,} rows that are no nodes of the graph.")
    added = {
        name: filled({at: x for at, x in zip(rows, values, strict=True) if at is not None})
        for name, values in columns.items()
    }
    return with_data(nodes, data_of(nodes) | added), notes, doubts


def _matched_by_name(
    nodes: Sequence[Hashable], columns: dict[Any, list[Any]], rows: list[int | None]
) -> tuple[Any, list[int | None]] | None:
    """A column of the nodes' names and its rows' nodes, if it contradicts most of the `rows`.

    networkx and igraph number the nodes anew when they write a file, so that its ids mislead.
    """
    names = display_names(nodes)
    counts = Counter(names)
    position = {
        name: at
        for at, name in enumerate(names)
        if counts[name] == 1 and name != str(nodes[at]) and not name.isdecimal()
    }
    for key, cells in columns.items():
        if str(key).lower() in ("label", *ID_NAMES) or set(rows) <= {None}:
            found = [position.get(str(cell)) for cell in cells]
            others = {at for at, row in zip(found, rows, strict=True) if at not in (None, row)}
            if 2 * len(others) > min(len(nodes), len(rows)):
                return key, found
    return None


def beside(data: Data, new: Data) -> Data:
    """The new columns, and the old. One whose name is taken gets `_before` added to it."""
    result = dict(new)
    for name, column in data.items():
        if name not in new or list(map(repr, new[name].items())) != list(map(repr, column.items())):
            while name in result or (name in data and data[name] is not column):
                name = f"{name}_before"
            result[name] = column
    return result
