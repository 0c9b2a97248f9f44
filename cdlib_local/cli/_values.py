"""Values of `NAME VALUE` options."""

import ast
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import click


def pairs_option(help: str) -> Callable[[Any], Any]:
    """The repeatable option `-p NAME VALUE`, which a command receives as `pairs`."""
    return click.option(
        "-p", "--parameter", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help=help
    )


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
