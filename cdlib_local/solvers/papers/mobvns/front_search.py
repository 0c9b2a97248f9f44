"""What the bi-objective solvers share: the work arrays, the record, and the Front at the end."""

from typing import Annotated

import numpy as np

from ....kernels.connectivity import connected_pieces
from ....kernels.network import NODE
from ....kernels.state import renumber
from ....results.front import Front
from ....results.partition import Step
from ..._options import Range
from ..._run import Run
from .archive import SIZE, new_archive, offer
from .ratios import new_ratios, rescore

Points = Annotated[int, Range(2, 100_000)]

# Objectives closer than this share of the total weight are equal.
_TIE = 1e-12


class FrontSearch:
    """A partition under change and the archive that it feeds, in the kernels' weight units."""

    def __init__(self, run: Run, max_points: int) -> None:
        self.run, net, graph = run, run.net, run.graph
        weights = np.ones(graph.n_edges) if graph.weights is None else graph.weights
        heaviest = weights.max(initial=0.0) or 1.0
        shares = weights / heaviest
        mean = shares.sum() / net.total if net.total > 0 else 1.0
        self._unit = mean * heaviest  # the caller's weight that the kernels call 1
        loops = graph.sources == graph.targets
        loop = np.bincount(graph.sources[loops], shares[loops] / mean, net.n).astype(np.float64)
        self.state, self.ratios = run.new_state(), new_ratios(net, loop)
        self.archive = new_archive(net.n, max_points, _TIE * net.total, 2.0 * net.total)
        self._history: list[Step] = []
        self.offer(self.state.labels)

    @property
    def size(self) -> int:
        return int(self.archive.counts[SIZE])

    def partitions(self) -> np.ndarray:
        """A copy of the labels of every point."""
        return self.archive.labels[self.archive.rows[: self.size]]

    def offer(self, labels: np.ndarray) -> None:
        offer(self.archive, self.state.labels, self._score(labels))

    def offer_components(self) -> None:
        """No partition without a cut beats them, and merges and moves rarely find them.

        Offered at the start, they would dominate the constructions before a search refines them.
        """
        net, pieces = self.run.net, np.empty(self.run.net.n, NODE)
        if connected_pieces(net, np.zeros(net.n, NODE), pieces, self.state.queue) > 1:
            self.offer(pieces)

    def record(self) -> None:
        """Note the best Q on the front, for the history and for `progress`."""
        best = float(self.archive.modularity[: self.size].max())
        if best != self.run.best_modularity:
            self.run.best_modularity = best
            self._history.append(Step(self.run.seconds, best, self.run.iteration))

    def front(self) -> Front:
        self.offer_components()
        run, archive, n = self.run, self.archive, self.run.net.n
        labels, scratch = self.partitions(), np.empty(n, NODE)
        scores = np.column_stack([archive.nra, archive.cut, archive.modularity])[: self.size]
        scores[np.abs(scores[:, 1]) <= archive.tie, 1] = 0.0
        # Scoring afresh removes the rounding of incremental updates, as long as time allows.
        deadline = np.inf if run.time_limit is None else 1.03 * run.time_limit + 0.05
        if run.reason == "stopped":
            deadline = min(deadline, run.seconds + 0.2)
        for row, score in zip(labels, scores, strict=True):
            renumber(row, n, scratch)
            if run.seconds < deadline:
                score[:] = self._score(row)
        objectives = scores[:, :2] * self._unit
        order = np.lexsort((objectives[:, 1], objectives[:, 0]))
        cuts = objectives[order, 1]
        kept = order[np.r_[True, cuts[1:] < np.minimum.accumulate(cuts)[:-1]]]
        run.best_modularity = float(scores[kept, 2].max())
        seconds = run.seconds
        return Front(
            nodes=run.graph.nodes,
            labels=labels[kept],
            objectives=objectives[kept],
            modularity=scores[kept, 2],
            method=run.method,
            params=run.params,
            seed=run.seed,
            seconds=seconds,
            stop_reason=run.reason,
            history=(*self._history, Step(seconds, run.best_modularity, run.iteration)),
        )

    def _score(self, labels: np.ndarray) -> np.ndarray:
        self.state.labels[:] = labels
        rescore(self.run.net, self.state, self.ratios)
        return self.ratios.score
