"""Making the members of the memetic population: from nothing, or from several parents."""

from functools import reduce

import numpy as np

from ....kernels.aggregate import contract, new_room
from ....kernels.connectivity import connected_pieces
from ....kernels.multilevel import LEIDEN
from ....kernels.network import NODE, Network
from ....kernels.parallel.leiden import is_large
from ....kernels.rng import uniform
from ..climber import Climber
from ..goal import Goal
from .adoption import adopt
from .steps import anneal, iterated_greedy

Member = tuple[float, np.ndarray]  # Q and labels

# Each annealing draws its heat at random, since the heat that helps differs between graphs.
# The flat part is in mean edge weights, the graded part a share of the node's strength.
_FLAT_HEAT = 0.4
_GRADED_HEAT = 0.2
# Pieces are heavier than nodes, but only a small part of their strength links them to others.
_PIECES_FLAT_HEAT, _PIECES_GRADED_HEAT, _PIECES_SWEEPS = 2.0, 0.08, 20
_MIXER = NODE(2654435761)


def pass_cost(net: Network) -> int:
    """About what a pass over the network costs, in visits to an edge."""
    return 6 * net.n + int(net.indptr[net.n]) + 200


class Breeder:
    """One thread's scratch. A member depends on its arguments alone, not on earlier members."""

    def __init__(self, goal: Goal) -> None:
        net = self._net = goal.net
        self._start = goal.start
        self._climber = Climber(net, goal.run.halt)
        self._state, self._levels = self._climber.state, self._climber.levels
        self._room = new_room(net)
        self._pieces, self._best = np.empty(net.n, NODE), np.empty(net.n, NODE)

    def polished(self, rng: np.ndarray, labels: np.ndarray) -> Member:
        """The labels after one pass of Leiden."""
        self._state.labels[:] = labels
        return self._climb(rng)

    def founder(self, rng: np.ndarray, sweeps: int, finer: bool) -> Member | None:
        """Leiden, with annealing between its two passes. Gives None if halted too early.

        Annealing opens no communities, so a `finer` founder starts at a higher resolution.
        """
        net, state = self._net, self._state
        self._start(self._climber, rng)
        if finer:
            split = net._replace(penalty=net.penalty * (1 + 0.6 * uniform(rng)))
            self._pass(split, rng)
            first = None
        else:
            first = self._climb(rng)
        self._anneal(rng, _GRADED_HEAT * uniform(rng), sweeps)
        return first if state.halt[0] else self._climb(rng)

    def child(
        self,
        rng: np.ndarray,
        base: np.ndarray,
        mates: list[np.ndarray],
        outcross: bool,
        sweeps: int,
    ) -> Member | None:
        """Give `base` the local gains of `mates`, and move the pieces on which they all agree.

        With `outcross` it makes one more mate. Gives None if halted too early.
        """
        net, state, pieces = self._net, self._state, self._pieces
        if outcross:
            mates = [self._stranger(rng, base, sweeps), *mates]
        if state.halt[0]:
            return None
        # A collision of this hash only makes one piece of two.
        overlay = reduce(lambda keys, mate: keys * _MIXER + mate, mates, base)
        count = connected_pieces(net, overlay, pieces, state.queue)
        small = contract(net, pieces, count, state, self._room)
        if state.halt[0]:
            return None
        state.labels[pieces] = base
        self._recombine(small, rng, mates)
        np.take(self._best, pieces, out=state.labels)
        before = state.labels.copy()
        self._anneal(rng, 0.75 * _GRADED_HEAT * uniform(rng) ** 2, sweeps)
        if net.rules is None:  # undo what the heat has spoilt, and keep what it has gained
            adopt(net, state, self._levels, before)
        return None if state.halt[0] else self._climb(rng)

    def _recombine(self, small: Network, rng: np.ndarray, mates: list[np.ndarray]) -> None:
        """Improve the labels of the pieces into `_best`, for about a pass over the full network."""
        state, levels = self._state, self._levels
        passes = min(pass_cost(self._net) / pass_cost(small), 100)
        if small.rules is None:  # `adopt` knows no rules
            for mate in mates:
                self._best[self._pieces] = mate
                adopt(small, state, levels, self._best)
            for _ in range(min(round(passes / 3), 8)):
                before = state.labels[: small.n].copy()
                heat = _PIECES_FLAT_HEAT * uniform(rng), _PIECES_GRADED_HEAT * uniform(rng)
                anneal(small, state, rng, *heat, _PIECES_SWEEPS)
                iterated_greedy(small, state, levels, rng, LEIDEN, 0, self._best)
                adopt(small, state, levels, before)
        rounds = round(passes * (0.1 if small.rules is None else 0.6))
        iterated_greedy(small, state, levels, rng, LEIDEN, rounds, self._best)

    def _stranger(self, rng: np.ndarray, base: np.ndarray, sweeps: int) -> np.ndarray:
        """A partition from outside the population: `base` melted and set again, or a new one."""
        if uniform(rng) < 0.5:
            self._state.labels[:] = base
            self._anneal(rng, _GRADED_HEAT * (0.4 + 0.7 * uniform(rng)), sweeps)
        else:
            self._start(self._climber, rng)
        return self._climb(rng)[1]

    def _anneal(self, rng: np.ndarray, graded: float, sweeps: int) -> None:
        anneal(self._net, self._state, rng, _FLAT_HEAT * uniform(rng), graded, sweeps)

    def _pass(self, net: Network, rng: np.ndarray) -> float:
        if is_large(net):
            return self._climber.climb(net, rng)
        # One pass of Leiden, through a kernel that is needed anyway, which spares compiling one.
        return iterated_greedy(net, self._state, self._levels, rng, LEIDEN, 0, self._best)

    def _climb(self, rng: np.ndarray) -> Member:
        quality = self._pass(self._net, rng)
        return quality, self._state.labels.copy()
