"""The study's own record of what a user's function returned. Its claims are not taken on trust."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...graph.core import Graph
from ...graph.labels import as_labels
from ...metrics.quality import modularity
from ...metrics.ratios import nra, ratio_cut
from ...results.front import Front
from ...results.partition import Partition, Step


def judged(
    found: Any, graph: Graph, name: str, options: dict[str, Any], seed: int, seconds: float
) -> Partition | Front:
    """Any form of partition, or a Front, with the measured time and scores.

    Q is at the method's option `resolution`, or else at 1, so that all rows compare.
    """
    resolution = options.get("resolution")
    if not isinstance(resolution, int | float) or options.get("objective") == "cpm":
        resolution = 1.0
    scores: dict[str, Any]
    if isinstance(found, Front):
        points = [as_labels(point, graph.nodes) for point in found]
        scores = {
            "labels": np.array(points),
            "modularity": [modularity(graph, point) for point in points],
            "objectives": [(nra(graph, point), ratio_cut(graph, point)) for point in points],
        }
    else:
        labels = as_labels(found, graph.nodes)
        scores = {"labels": labels, "modularity": modularity(graph, labels, resolution)}
        if not isinstance(found, Partition):
            found = Partition(graph.nodes, labels, math.nan, name, dict(options), seed)
        is_cpm = found.params.get("objective") == "cpm"
        if found.params.get("resolution", 1.0) != resolution and not is_cpm:
            scores["params"] = found.params | {"resolution": resolution}
    quality = float(np.max(scores["modularity"]))
    steps = found.history
    end = Step(seconds, quality, steps[-1].iteration if steps else 0)
    credible = steps and abs(steps[-1].modularity - quality) < 1e-9 and steps[-1].seconds <= seconds
    history = (*steps[:-1], end) if credible else (end,)
    return replace(found, nodes=graph.nodes, seconds=seconds, history=history, **scores)
