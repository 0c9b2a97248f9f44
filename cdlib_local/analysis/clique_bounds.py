"""Ever better bounds on a clique-partitioning problem, from HiGHS with cuts added lazily."""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from .cliques import Star, rounded, value_of, violated_stars, violated_triangles

_LARGEST_COST = 1e3  # HiGHS has absolute tolerances, which this makes small
_TRIANGLES_PER_NODE = 20
_IDLE_ROUNDS = 3


class _Program:
    """The relaxation. A pair gets a column once a cut names it; until then x is 1 if it gains."""

    def __init__(self, gains: np.ndarray, seconds_left: Callable[[], float]) -> None:
        self.n, self.seconds_left = len(gains), seconds_left
        self.unit = gains.max() / _LARGEST_COST
        self.costs = gains.ravel() / self.unit  # the pair i < j is number i · n + j
        self.uncut = float(self.costs.clip(min=0).sum()) / 2
        self.pairs = np.empty(0, np.int64)
        self.column_of = np.full(gains.size, -1, np.int32)
        self.rows = sparse.csr_array((0, gains.size))
        self.idle = np.empty(0, np.int64)
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self.highs.changeObjectiveOffset(self.uncut)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self.highs.setOptionValue("mip_feasibility_tolerance", 1e-9)

    def add(self, stars: list[Star]) -> None:
        n = self.n
        starts, pairs, signs = [0], [], []
        for apex, *leaves in stars:
            pairs += [min(apex, leaf) * n + max(apex, leaf) for leaf in leaves]
            signs += [1.0] * len(leaves)
            pairs += [i * n + j for i, j in combinations(leaves, 2)]
            signs += [-1.0] * (len(pairs) - len(signs))
            starts.append(len(pairs))
        rows = sparse.csr_array((signs, pairs, starts), (len(stars), n * n))
        new = np.unique(rows.indices[self.column_of[rows.indices] < 0])
        self.column_of[new] = len(self.pairs) + np.arange(len(new))
        self.pairs = np.r_[self.pairs, new]
        none = np.empty(0, np.int32)
        zeros, ones = np.zeros(len(new)), np.ones(len(new))
        self.highs.addCols(len(new), self.costs[new], zeros, ones, 0, none, none, np.empty(0))
        self.highs.changeObjectiveOffset(self.uncut - self.costs[self.pairs].clip(min=0).sum())
        lower, upper = np.full(len(stars), -np.inf), np.ones(len(stars))
        columns = self.column_of[rows.indices]
        self.highs.addRows(len(stars), lower, upper, rows.nnz, rows.indptr[:-1], columns, rows.data)
        self.rows = sparse.vstack([self.rows, rows], format="csr")
        self.idle = np.r_[self.idle, np.zeros(len(stars), np.int64)]

    def drop_idle_rows(self) -> None:
        keep = self.idle < _IDLE_ROUNDS
        self.highs.deleteRows(int((~keep).sum()), np.flatnonzero(~keep).astype(np.int32))
        self.rows, self.idle = self.rows[keep], self.idle[keep]

    def relax(self) -> tuple[float, np.ndarray | None]:
        """Return a bound, and the LP's optimum if it was reached.

        The bound comes from the multipliers by weak duality. It holds for any that are not
        negative, so neither HiGHS's tolerances nor an early stop can make it wrong.
        """
        solution = self._run(self.highs.cbSimplexInterrupt, self.highs.getRunTime())
        prices = np.array(solution.row_dual)
        if len(prices) != self.rows.shape[0] or not np.isfinite(prices).all():
            return np.inf, None
        prices = prices.clip(min=0)
        costs = self.costs[self.pairs]
        reduced = costs - (prices @ self.rows)[self.pairs]
        bound = self.uncut + prices.sum() + (reduced.clip(min=0) - costs.clip(min=0)).sum()
        self.idle = (self.idle + 1) * (np.array(solution.row_value) < 1 - 1e-6)
        return float(bound * self.unit), self._optimum(solution)

    def branch(self, labels: np.ndarray) -> tuple[float, np.ndarray | None]:
        """Like `relax`, with x integral, starting from a partition."""
        columns = np.arange(len(self.pairs), dtype=np.int32)
        self.highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        together = labels[self.pairs // self.n] == labels[self.pairs % self.n]
        self.highs.setSolution(len(columns), columns, together.astype(float))
        solution = self._run(self.highs.cbMipInterrupt, 0.0)
        status, bound = highspy.HighsModelStatus, self.highs.getInfo().mip_dual_bound
        if self.highs.getModelStatus() not in (status.kOptimal, status.kTimeLimit):
            return np.inf, None
        x = self._optimum(solution)
        return bound * self.unit, None if x is None else x.round()

    def _run(self, hook: Any, clock_now: float) -> Any:
        def interrupt(event: Any) -> None:
            event.data_in.user_interrupt = self.seconds_left() == -np.inf

        self.highs.setOptionValue("time_limit", clock_now + max(self.seconds_left(), 0.0))
        hook.subscribe(interrupt)
        try:
            self.highs.run()
        finally:
            hook.unsubscribe(interrupt)
        return self.highs.getSolution()

    def _optimum(self, solution: Any) -> np.ndarray | None:
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        x = (self.costs > 0).astype(float)
        x[self.pairs] = solution.col_value
        upper = np.triu(x.reshape(self.n, self.n), 1)
        return upper + upper.T


def tighten(
    gains: np.ndarray, labels: np.ndarray, slack: float, seconds_left: Callable[[], float]
) -> Iterator[tuple[float, np.ndarray]]:
    """Yield an upper bound and the best labels so far, until they are within `slack`.

    `seconds_left` gives −∞ to ask for a stop at once.
    """

    def stopped() -> bool:
        return seconds_left() <= 0

    bound, value = float(gains.clip(min=0).sum()) / 2, value_of(gains, labels)
    if bound == 0:
        yield 0.0, np.arange(len(gains))
        return
    # A pair that loses more than all can gain stays apart anyway, and would upset the scaling.
    program = _Program(gains.clip(min=-2 * bound), seconds_left)
    rng, limit = np.random.default_rng(0), _TRIANGLES_PER_NODE * len(gains)
    x: np.ndarray | None = (gains > 0).astype(float)
    bounds: list[float] = []
    integer = False
    while True:
        if x is not None and (found := value_of(gains, guess := rounded(gains, x))) > value:
            labels, value = guess, found
        yield bound, labels
        if x is None or bound - value <= slack:
            return
        cuts = violated_triangles(gains, x, limit, rng, stopped)
        if integer and not cuts:
            return
        if not integer and len(cuts) < limit / 4:
            bounds.append(bound)
            tailing_off = len(bounds) > 10 and bounds[-10] - bound < 0.02 * (bound - value)
            cuts += violated_stars(x, stopped)
            integer = tailing_off or not cuts
        if stopped():
            return
        if not integer:
            program.drop_idle_rows()
        if cuts:
            program.add(cuts)
        latest, x = program.branch(labels) if integer else program.relax()
        bound = min(bound, latest)
