"""How the communities change with the resolution."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from ..graph.convert import as_graph
from ..metrics.agreement import nmi
from ..metrics.quality import cpm, modularity
from ..solvers._options import NonNegative, option
from ..solvers._run import SAME_Q
from .repeats import checked_seed, child_seeds, repeat

if TYPE_CHECKING:
    import pandas as pd


def resolution_profile(
    graph: Any,
    resolutions: Iterable[float] | None = None,
    *,
    method: str = "leiden",
    runs: int = 5,
    seed: int | None = 0,
    threads: int | None = None,
    **options: Any,
) -> "pd.DataFrame":
    """Find communities over a range of resolutions. Trust a scale at which they hold still.

    Parameters
    ----------
    graph, method, threads, options
        As in `detect`. A `time_limit` holds for each run.
    resolutions
        By default 21 values from 0.1 to 10, evenly spaced on a log scale.
    runs
        Runs at each resolution, at least 2.
    seed
        The runs' seeds derive from it. None draws one.

    Returns
    -------
    DataFrame
        A row for each `resolution`, ascending. Its `partition` is the best there among the
        winners at all resolutions, with its `n_communities` and its `modularity` at the row's
        resolution. `agreement` is the mean NMI between the row's own runs, and `nmi_previous`
        the NMI with the partition of the row before.
    """
    import pandas as pd

    if resolutions is None:
        resolutions = np.logspace(-1, 1, 21)
    if not isinstance(resolutions, Iterable) or not (values := list(resolutions)):
        raise ValueError(f"resolutions must list some, like [0.5, 1, 2], not {resolutions!r}.")
    values = sorted(set(map(option("resolution", NonNegative).checked, values)))
    if "resolution" in options:
        raise TypeError("A profile covers several: pass resolutions=[...] in place of resolution.")
    graph, seed = as_graph(graph), checked_seed(seed)
    seeds, winners, agreements = child_seeds(seed, runs), [], []
    for value in values:
        found = repeat(graph, method, seeds, threads, resolution=value, **options)
        winners.append(max(found, key=lambda run: run._merit))
        agreements.append(np.mean([nmi(a.labels, b.labels) for a, b in combinations(found, 2)]))

    # The score is linear in the resolution, so two numbers score a partition at all of them.
    score: Any = cpm if options.get("objective") == "cpm" else modularity
    inside = np.array([score(graph, winner, 0) for winner in winners])
    expected = inside - [score(graph, winner, 1) for winner in winners]
    partitions = []
    for own, value in zip(winners, values, strict=True):
        scores = inside - value * expected
        if scores.max() > own._merit + SAME_Q * max(1, value, abs(own._merit)):
            other, best = winners[scores.argmax()], float(scores.max())
            own = replace(
                own,
                labels=other.labels,
                modularity=other.modularity if score is cpm else best,
                scores={"cpm": best} if score is cpm else {},
                method="resolution_profile",
                params={"method": method, **own.params},
                seed=seed,
                history=(),
            )
        partitions.append(own)
    return pd.DataFrame(
        {
            "resolution": values,
            "n_communities": [partition.n_communities for partition in partitions],
            "modularity": [partition.modularity for partition in partitions],
            "agreement": agreements,
            "nmi_previous": [math.nan, *(nmi(a.labels, b.labels) for a, b in pairwise(partitions))],
            "partition": partitions,
        }
    )
