"""Recognising other libraries' objects without importing those libraries."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any


def is_instance(value: Any, module: str, name: str) -> bool:
    """Whether `value` is a `module.name`. It cannot be if nobody has imported the module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def igraph_nodes(obj: Any) -> Sequence[Hashable]:
    """The ids of an igraph graph: its names if each vertex has its own, else its indices."""
    for attribute in ("name", "_nx_name"):
        if attribute in obj.vs.attributes() and len(set(obj.vs[attribute])) == obj.vcount():
            return list(obj.vs[attribute])
    return range(obj.vcount())
