"""The search for the shortest description.

Modularity leads the way, since it cannot collapse into one community as the length can. A round
is Leiden at some resolution, annealing, and a polish by the length itself. Its result is then
crossed with the best so far: the pieces on which the two agree are polished once more.
"""

import math
from typing import NamedTuple

import numpy as np

from ....graph.labels import renumber
from ....kernels.network import Network, at_resolution
from ....metrics.description import IN, INNER, OUT, SELF, Whole, nats_saved
from ..._run import Run
from ..climber import Climber
from ..limits import Limits
from ..memetic.steps import anneal
from ..space import Space
from .polish import community_rows, polish

# Edges times rounds that a search may spend.
_EFFORT = 1_000_000
_MOST_ROUNDS, _MOST_PASSES = 24, 6
# In edges. Faint communities show at about this temperature, where greedy moves follow the noise.
_HEATS = (1.2, 0.7, 0.7)
# Sweeps of annealing, times the rounds. Cooling is slow where the nats per edge are below _FAINT.
_QUICK, _SLOW, _FAINT = 15, 120, 0.1
# The search ends once this many rounds in a row have found the best so far again.
_ENOUGH_REPEATS = 3
# The resolution of each round in turn, as a multiple of the one that fits the best so far.
_FACTORS = (1.0, 1.8, 0.7, 2.5, 1.4)


class Found(NamedTuple):
    nats: float
    labels: np.ndarray
    resolution: float  # at which modularity would be the likelihood of these communities


def rounds_for(n_links: int) -> int:
    return min(max(_EFFORT // max(n_links, 1), 1), _MOST_ROUNDS)


def shortest(
    run: Run, net: Network, whole: Whole, nodes: np.ndarray, limits: Limits, rounds: int
) -> Found:
    """The best partition found of `net`, whose nodes have the rows `nodes`."""
    net = net._replace(strength=nodes[:, OUT] + 1j * nodes[:, IN], loops=0.0, total=whole.edges)
    if limits.groups is not None:
        nodes = community_rows(net, nodes, limits.groups, len(limits.load))
    space = Space(run, at_resolution(net, 1.0), limits)
    net = space.net
    lowest = net.penalty * net.total if net.penalty * net.total > 1.001 else 0.0
    climber, rng = Climber(net, run.halt, run.team), run.rng(1)
    state, levels = climber.state, climber.levels

    def polished(resolution: float) -> Found:
        saved = nats_saved(whole, community_rows(net, nodes, state.labels, net.n))
        for _ in range(min(2 + rounds, _MOST_PASSES)):
            before, model = saved.max(), int(saved.argmax())
            rows = polish(at_resolution(net, resolution), state, levels, whole, nodes, model, rng)
            saved, resolution = nats_saved(whole, rows), _fitted(whole, rows)
            if saved.max() < before + 1e-3 * (abs(before) + 1) or run.halted:
                break
        return Found(float(saved.max()), state.labels.copy(), resolution)

    best, repeats = Found(-math.inf, state.labels, 1.0), 0
    last = best
    for turn in range(rounds):
        fitting = best.resolution if best.nats > 0 else 1.0
        resolution = max(_FACTORS[turn % len(_FACTORS)] * fitting, lowest)
        level = at_resolution(net, resolution)
        space.start(climber, rng, level.penalty)
        climber.climb(level, rng)
        faint = turn > 1 and best.nats < _FAINT * whole.edges
        anneal(
            level,
            state,
            rng,
            _HEATS[turn % len(_HEATS)],
            0.0,
            min(rounds, 12) * (_SLOW if faint else _QUICK),
        )
        found = [best, polished(resolution)]
        if turn and not (limits.has_floor or run.halted):
            state.labels[:] = renumber(
                (best if best.nats > 0 else last).labels.astype(np.int64) * net.n + found[1].labels
            )
            found.append(polished(resolution))
        best = max(found, key=lambda one: round(one.nats, 3))
        last = found[1]
        repeats = repeats + 1 if abs(found[1].nats - found[0].nats) < 1e-3 and best.nats > 0 else 0
        run.iteration += 1
        if run.halted or repeats == _ENOUGH_REPEATS:
            break
    return best._replace(labels=limits.of_nodes(best.labels))


def _fitted(whole: Whole, rows: np.ndarray) -> float:
    """Newman's (2016) resolution for the densities inside and between these communities."""
    share = (rows[:, OUT] @ rows[:, IN] - rows[:, SELF].sum()) / whole.chance
    inner = (rows[:, INNER].sum() + 0.5) / (whole.edges + 1)
    if not 0 < share < inner - 1e-6:
        return 1.0
    inside, between = inner / share, (1 - inner) / (1 - share)
    return round((inside - between) / math.log(inside / between), 3)
