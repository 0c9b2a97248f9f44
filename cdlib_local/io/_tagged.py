"""Python values as JSON. A type that JSON lacks is an object with one key, the type's tag."""

import math
from collections.abc import Callable
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any
from uuid import UUID

import numpy as np

_Convert = Callable[[Any], Any]

_CONTAINERS = {"tuple": tuple, "frozenset": frozenset, "set": set}
# Tag: the type, to JSON and back. A datetime is a date too, so it comes first.
_SCALARS: dict[str, tuple[type, _Convert, _Convert]] = {
    "float": (float, repr, float),
    "complex": (complex, repr, complex),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "datetime": (datetime, lambda moment: moment.isoformat(), datetime.fromisoformat),
    "date": (date, date.isoformat, date.fromisoformat),
    "timedelta": (
        timedelta,
        lambda t: [t.days, t.seconds, t.microseconds],
        lambda t: timedelta(*t),
    ),
    "uuid": (UUID, str, UUID),
    "decimal": (Decimal, str, Decimal),
    "fraction": (Fraction, lambda f: [f.numerator, f.denominator], lambda f: Fraction(*f)),
}


def encode(value: Any) -> Any:
    """A form that `json.dumps` takes, and that `decode` turns into an equal value."""
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind not in "mM":
        value = value.tolist()
    if isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, dict):
        return {"dict": [[encode(key), encode(item)] for key, item in value.items()]}
    for tag, container in _CONTAINERS.items():
        if isinstance(value, container):
            return {tag: [encode(item) for item in value]}
    for tag, (kind, write, read) in _SCALARS.items():
        if isinstance(value, kind) and (tag == "float" or read(write(value)) == value):
            return {tag: write(value)}
    raise TypeError(
        f"Cannot save {value!r}, of type {type(value).__name__}, without pickle. Use numbers, "
        "text, dates or tuples of them as ids, or write the partition as CSV."
    )


def decode(value: Any) -> Any:
    if isinstance(value, list):
        return [decode(item) for item in value]
    if not isinstance(value, dict):
        return value
    ((tag, content),) = value.items()
    if tag == "dict":
        return dict(decode(content))
    if tag in _CONTAINERS:
        return _CONTAINERS[tag](decode(content))
    return _SCALARS[tag][2](content)
