"""Checks of a generator's arguments."""

import math
import secrets
from numbers import Real
from typing import Any


def number(name: str, value: Any, low: float, high: float = math.inf) -> float:
    """The value as a finite float from `low` to `high`, or an error that names it."""
    if isinstance(value, Real) and not isinstance(value, bool):
        if low <= float(value) <= high and math.isfinite(value):
            return float(value)
    raise ValueError(f"{name} must be a number {_span(low, high)}, not {value!r}.")


def whole(name: str, value: Any, low: float, high: float = math.inf) -> int:
    """Like `number`, for a whole number."""
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        if low <= float(value) <= high and (floor := math.floor(value)) == value:
            return int(floor)
    raise ValueError(f"{name} must be a whole number {_span(low, high)}, not {value!r}.")


def checked_seed(seed: Any) -> int:
    """The seed, or a fresh one for None."""
    return secrets.randbits(32) if seed is None else whole("seed", seed, 0)


def _span(low: float, high: float) -> str:
    return f"of at least {low:,}" if high == math.inf else f"from {low:,} to {high:,}"
