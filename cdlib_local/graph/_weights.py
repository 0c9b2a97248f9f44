"""Finding and checking the weights of edges that come as Python objects."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np


def weight_name(weight: Hashable, present: Any, has_edges: bool) -> Hashable:
    if weight == "auto":
        return "weight" if "weight" in present else None
    if weight is not None and weight not in present and has_edges:
        known = ", ".join(sorted(map(repr, present))) or "none"
        raise ValueError(f"No edge has the attribute {weight!r}. The edges' attributes: {known}.")
    return weight if has_edges else None


def as_weights(
    nodes: Sequence[Hashable], sources: Any, targets: Any, values: list[Any] | None
) -> tuple[np.ndarray | None, list[str]]:
    if values is None:
        return None, []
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
                "not a number. Fix it, or pass weight=None to ignore weights."
            ) from None
    return weights, [f"{absent:,} edges have no weight and count as 1."] if absent else []


def refuse_name(weight: Hashable, what: str) -> None:
    if weight not in ("auto", None):
        raise ValueError(f"{what} has no attribute {weight!r}; weight may be 'auto' or None.")
