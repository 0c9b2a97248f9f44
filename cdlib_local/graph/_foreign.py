"""Recognising other libraries' objects without importing those libraries."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any


def is_instance(value: Any, module: str, name: str) -> bool:
    """Whether `value` is a `module.name`. It cannot be if nobody has imported the module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def as_pandas(obj: Any) -> Any:
    """A table of polars or Arrow as one of pandas, and anything else as it is."""
    if is_instance(obj, "polars", "LazyFrame"):
        obj = obj.collect()
    if is_instance(obj, "polars", "DataFrame"):  # its own conversion would need Arrow
        columns = {column.name: column.to_list() for column in obj}
    elif is_instance(obj, "pyarrow", "Table") or is_instance(obj, "pyarrow", "RecordBatch"):
        return obj.to_pandas()
    else:
        return obj
    import pandas as pd

    return pd.DataFrame(columns)


def id_attribute(obj: Any) -> str | None:
    """The attribute in which each vertex of an igraph graph has a name of its own."""
    names = (name for name in ("name", "_nx_name") if name in obj.vs.attributes())
    return next((name for name in names if len(set(obj.vs[name])) == obj.vcount()), None)


def igraph_nodes(obj: Any) -> Sequence[Hashable]:
    """The ids of an igraph graph: its names if each vertex has its own, else its indices."""
    return list(obj.vs[name]) if (name := id_attribute(obj)) else range(obj.vcount())
