"""Indicators for the runs of a study that return fronts."""

import math
from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd

from ..datasets.dataset import Dataset
from ..metrics.fronts import front_indicators
from ..metrics.ratios import nra, ratio_cut
from ..results.front import Front

_INDICATORS = ["coverage", "hypervolume", "epsilon", "igd_plus"]


def score_fronts(runs: pd.DataFrame, networks: Mapping[str, Dataset] | None = None) -> pd.DataFrame:
    """The finished runs of a study, with the columns of `metrics.front_indicators`.

    Each front is measured against the joint front of all given runs on its instance, so select
    the methods to compare first.

    With `networks`, the study's Datasets by label, a single partition counts as a front of one
    point. Two more columns then hold each front's `objectives`, and as `best_nmi` the best
    agreement of any of its points with the truth.
    """
    done = runs[runs.status == "ok"].reset_index(drop=True)
    scores = pd.DataFrame(index=done.index, columns=_INDICATORS, dtype=float)
    best_nmi = pd.Series(math.nan, done.index)
    objectives: dict[Hashable, np.ndarray] = {}
    for name, rows in done.groupby("instance", sort=False, observed=True):
        data = None if networks is None else networks[str(name)]
        points: dict[Hashable, np.ndarray] = {}
        for row, result in rows.result.items():
            found = result.load()
            if isinstance(found, Front):
                points[row] = found.objectives
                if data is not None and data.truth is not None:
                    best_nmi[row] = found.to_frame(data.truth).nmi.max()
            elif data is not None:
                points[row] = np.array([[nra(data.graph, found), ratio_cut(data.graph, found)]])
                best_nmi[row] = rows.nmi[row]
            else:
                raise ValueError(
                    f"{rows.method[row]} returns no front; leave out its rows, or pass `networks` "
                    "to score its partition as a front of one point."
                )
        scores.loc[rows.index] = front_indicators(points)
        objectives |= points
    if networks is None:
        return done.assign(**scores)
    return done.assign(**scores, objectives=pd.Series(objectives, dtype=object), best_nmi=best_nmi)
