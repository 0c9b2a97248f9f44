"""Indicators for the runs of a study that return fronts."""

import pandas as pd

from ..metrics.fronts import front_indicators

_INDICATORS = ["coverage", "hypervolume", "epsilon", "igd_plus"]


def score_fronts(runs: pd.DataFrame) -> pd.DataFrame:
    """The finished runs of a study, with the columns of `metrics.front_indicators`.

    Each front is measured against the joint front of all given runs on its instance, so select
    the methods to compare first.
    """
    done = runs[runs.status == "ok"].reset_index(drop=True)
    scores = pd.DataFrame(index=done.index, columns=_INDICATORS, dtype=float)
    for _, rows in done.groupby("instance", sort=False, observed=True):
        points = {}
        for row, result in rows.result.items():
            front = result.load()
            if not hasattr(front, "objectives"):
                raise ValueError(f"{rows.method[row]} returns no front; leave out its rows.")
            points[row] = front.objectives
        scores.loc[rows.index] = front_indicators(points)
    return done.assign(**scores)
