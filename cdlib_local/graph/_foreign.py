"""Recognising other libraries' objects without importing those libraries."""

import sys
from typing import Any


def is_instance(value: Any, module: str, name: str) -> bool:
    """Whether `value` is a `module.name`. It cannot be if nobody has imported the module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
