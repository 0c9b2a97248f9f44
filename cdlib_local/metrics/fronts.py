"""How good Pareto fronts of one graph are, measured against the best points of them all."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

# Objectives closer than this share of their largest magnitude are equal.
_TIE = 1e-9


def reference_front(fronts: Any) -> np.ndarray:
    """The points of several fronts that no other point dominates, as k × 2 by rising NRA.

    `fronts` is a list or a mapping of Fronts or of k × 2 arrays of objectives.
    """
    return _non_dominated(np.vstack(list(_named_points(fronts).values())))


def front_indicators(fronts: Any, reference: Any = None) -> "pd.DataFrame":
    """Score fronts of one graph against their joint reference front.

    Each objective is first scaled so that the reference front spans 0 to 1. Where it has no
    span, its magnitude is the unit instead, or 1 if that is 0. The values therefore depend on
    which fronts are compared; pass the same `reference` to compare across calls.

    Parameters
    ----------
    fronts
        A list or a mapping of Fronts or of k × 2 arrays of objectives.
    reference
        A front or array to measure against. By default, `reference_front(fronts)`.

    Returns
    -------
    DataFrame
        A row for each front, and these columns. Lower is better except for the hypervolume.

        - `coverage`: the share of its points that a reference point dominates.
        - `hypervolume`: the area that it dominates up to the point (1, 1).
        - `epsilon`: the least shift in both objectives by which it matches the whole reference.
        - `igd_plus`: the mean distance from a reference point to the region that it dominates.

    Examples
    --------
    >>> fronts = {"a": [(-4, 4), (-3, 1), (0, 0)], "b": [(-2, 2)]}
    >>> front_indicators(fronts).hypervolume.tolist()
    [0.5625, 0.25]
    """
    import moocore
    import pandas as pd

    named = _named_points(fronts)
    best = reference_front(named if reference is None else [reference])
    origin, span, size = best.min(axis=0), np.ptp(best, axis=0), np.abs(best).max(axis=0)
    unit = np.where(span > 0, span, np.where(size > 0, size, 1.0))
    best, tie = (best - origin) / unit, _TIE * size / unit
    rows = []
    for points in named.values():
        scaled = (points - origin) / unit
        rows.append(
            {
                "coverage": _dominated(scaled, best, tie).mean(),
                "hypervolume": moocore.hypervolume(scaled, ref=[1.0, 1.0]),
                "epsilon": moocore.epsilon_additive(scaled, ref=best),
                "igd_plus": moocore.igd_plus(scaled, ref=best),
            }
        )
    return pd.DataFrame(rows, index=pd.Index(list(named)))


def _named_points(fronts: Any) -> dict[Any, np.ndarray]:
    if hasattr(fronts, "objectives"):
        fronts = [fronts]
    if not isinstance(fronts, Iterable) or isinstance(fronts, str):
        raise TypeError("Give a list or a mapping of fronts, or of k x 2 arrays of objectives.")
    named = dict(fronts) if isinstance(fronts, Mapping) else dict(enumerate(fronts))
    if not named:
        raise ValueError("There is no front to score.")
    if len({len(front.nodes) for front in named.values() if hasattr(front, "nodes")}) > 1:
        raise ValueError("These fronts belong to different graphs; score each graph's apart.")
    return {name: _points(name, front) for name, front in named.items()}


def _points(name: Any, front: Any) -> np.ndarray:
    problem = f"Front {name!r} must be a Front, or k >= 1 rows of two finite objectives."
    try:
        points = np.asarray(getattr(front, "objectives", front), float)
    except (TypeError, ValueError):
        raise ValueError(problem) from None
    if points.ndim != 2 or points.shape[1] != 2 or not len(points) or not np.isfinite(points).all():
        raise ValueError(problem)
    return points


def _non_dominated(points: np.ndarray) -> np.ndarray:
    points = points[np.lexsort((points[:, 1], points[:, 0]))]
    tie = _TIE * np.abs(points).max(axis=0)
    lowest_before = np.minimum.accumulate(points[:-1, 1])
    points = points[np.r_[True, points[1:, 1] < lowest_before - tie[1]]]
    return points[np.r_[np.diff(points[:, 0]) > tie[0], True]]


def _dominated(points: np.ndarray, best: np.ndarray, tie: np.ndarray) -> np.ndarray:
    """Which points the sorted front `best` dominates. Only the nearest on the left can."""
    left = np.searchsorted(best[:, 0], points[:, 0] + tie[0], side="right") - 1
    lead = points - best[left]
    return (left >= 0) & (lead >= -tie).all(axis=1) & (lead > tie).any(axis=1)
