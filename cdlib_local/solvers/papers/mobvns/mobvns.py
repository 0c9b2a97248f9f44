"""Multi-objective basic variable neighbourhood search."""

import sys
from collections.abc import Iterator
from typing import Literal

import numpy as np

from ....kernels.network import NODE, TIE
from ....kernels.rng import uniform
from ....results.front import Front
from ..._options import Count, NonNegative, Share, Whole
from ..._run import Run
from ..._spec import solver
from .archive import dominated_area
from .front_search import FrontSearch, Points
from .mobvns_merges import construct, construct_from_all_pairs, new_pairs
from .mobvns_steps import CSP, CSP_BY_MOVE, ISP, NO_SEARCH, shake_and_improve
from .mobvns_sweep import sweep

_SEARCHES = {"isp": ISP, "csp": CSP, "csp_by_move": CSP_BY_MOVE, None: NO_SEARCH}
# The share of a time limit after which no more starts are made.
_START_SHARES = {"grasp": 0.25, "random": 0.25, "sweep": 0.75}
_AUTO_WORK = 100_000


@solver("MOBVNS", front=True, resolution=False)
def mobvns(
    run: Run,
    *,
    init: Literal["grasp", "random", "sweep"] = "grasp",
    starts: Count = 100,
    alpha: Share | Literal["random"] = 0.25,
    all_pairs: bool = False,
    local_search: Literal["isp", "csp", "csp_by_move"] | None = "isp",
    k_max: Share = 0.3,
    iterations: Whole | Literal["auto"] | None = "auto",
    max_points: Points = 200,
    k_step: Share = 0.01,
    min_gain: NonNegative = 0.0,
) -> Front:
    """MOBVNS (Pérez-Peló, Sánchez-Oro, Gonzalez-Pardo and Duarte, 2021).

    Minimises `metrics.nra` and `metrics.ratio_cut` together. Each round shakes every point of the
    front by k random moves and improves it, and every partition met on the way may enter the
    front. If one does, k starts again; otherwise it grows by `k_step`, until `k_max`. Weights and
    loops count, and an arc counts as an edge.

    The local search departs from the paper for speed: each node in turn makes its best move to
    an adjacent community, where the paper restarts after the first gain among all communities.
    The components of a disconnected graph are offered to the front, which the paper does not do.

    With the defaults, nearly every round gains something, so the shake hardly grows. For a search
    that ends by itself, try `max_points=20, k_step=0.1, iterations=None`, and above 2,000 nodes
    also `min_gain=0.001`.

    Parameters
    ----------
    init
        The first front. "grasp" is the paper's construction and "random" its control. "sweep"
        goes beyond the paper and is the best choice for real work: it follows Leiden's partitions
        at many resolutions along the front, and lets moves open new communities.
    starts
        How many constructions, random partitions or resolutions. They get at most about a quarter
        of a time limit, and a sweep three quarters.
    alpha
        From 0 (greedy merges) to 1 (random ones). "random" draws it for each construction.
        That is the sense of the paper's text; its results fit 1 − alpha, so its 0.25 is 0.75.
    all_pairs
        Choose each merge among all pairs of communities, as the paper does, in O(n · m). By
        default it is chosen among the partners of one random community.
    local_search
        "isp" descends in each objective from the same partition. The paper describes its other
        search twice: "csp" changes objective at each local optimum, "csp_by_move" at each move.
    k_max
        The largest shake, as a share of the nodes. With 0, the local search runs alone until it
        adds no point.
    iterations
        The most rounds; 0 returns the first front. "auto" sets no cap under a time limit, and
        otherwise 100,000 / (nodes + edges), at least 3. None is the paper's rule alone, which
        takes very long beyond a few hundred nodes.
    max_points
        The most points on the front. Beyond that it is thinned evenly, sparing the best Q. A
        round's time grows with it.
    k_step
        The smallest shake and the step by which it grows, as a share of the nodes. It is at least
        one move, which is the paper's step.
    min_gain
        The share by which a round must enlarge the area that the front dominates, for k to start
        again. With 0, the paper's rule, the shake hardly ever grows on a large graph.
    """
    search, net, rng = FrontSearch(run, max_points), run.net, run.rng()
    if net.total == 0:
        return search.front()
    work = np.zeros((3, net.n), NODE)
    parts = (net, search.state, search.ratios, search.archive, rng, work)
    each_start = _starts(search, starts, _START_SHARES[init])
    if init == "sweep":
        sweep(search, rng, work, each_start)
    elif init == "random":
        generator = np.random.default_rng(run.seed)
        for _ in each_start:
            search.offer(generator.integers(generator.integers(net.n) + 1, size=net.n))
    else:
        pairs = new_pairs(net.n)
        for _ in each_start:
            share = uniform(rng) if alpha == "random" else alpha
            if all_pairs:
                construct_from_all_pairs(*parts, share, pairs)
            else:
                construct(*parts, share)
    starts_were_cut = run.stop_reason == "time_limit"

    if iterations == "auto":
        iterations = None if run.time_limit else max(3, _AUTO_WORK // (net.n + run.graph.n_edges))
    step = max(1, round(k_step * net.n))
    largest = max(1, round(k_max * net.n)) if k_max else 0
    moves = smallest = min(step, largest)
    record = dominated_area(search.archive)
    for _ in run.iterate(sys.maxsize if iterations is None else iterations):
        shake_and_improve(
            *parts, search.partitions(), moves, _SEARCHES[local_search], init == "sweep"
        )
        if run.iteration == 1:
            search.offer_components()
        search.record()
        area = dominated_area(search.archive)
        if area > record * (1 + min_gain + TIE):
            moves = smallest
        elif moves < largest:
            moves = min(moves + step, largest)
        else:
            run.stop_reason = "converged"
            break
        record = max(record, area)
    if starts_were_cut:
        run.stop_reason = "time_limit"
    return search.front()


def _starts(search: FrontSearch, count: int, share: float) -> Iterator[int]:
    """Count the starts, within a share of the time limit."""
    run = search.run
    for start in range(count):
        if start and run.time_limit and run.seconds > share * run.time_limit:
            run.stop_reason = "time_limit"
            return
        yield start
        search.record()
        if run.halted:
            return
