"""Values of `NAME VALUE` options."""

import ast
import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any


def _parse(text: str) -> Any:
    for parser in (ast.literal_eval, json.loads):
        with suppress(ValueError, SyntaxError):
            value = parser(text)
            return list(value) if isinstance(value, tuple) else value
    if text.startswith("[") and text.endswith("]"):  # the shell has taken the quotes
        return [_parse(item.strip()) for item in text[1:-1].split(",")]
    return text


def parse_pairs(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """Read each value as a Python or JSON literal, or else as text."""
    return {name: _parse(text) for name, text in pairs}
