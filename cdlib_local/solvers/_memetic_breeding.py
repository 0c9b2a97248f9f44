"""Making the members of the memetic population: from nothing, or from two parents."""

import numpy as np

from ..kernels.aggregate import contract, new_room
from ..kernels.connectivity import connected_pieces
from ..kernels.multilevel import LEIDEN, multilevel, new_levels
from ..kernels.network import NODE, Network
from ..kernels.rng import uniform
from ..kernels.state import new_state
from ._memetic_steps import anneal, iterated_greedy

Member = tuple[float, np.ndarray]  # Q and labels

_MIXER = NODE(2654435761)
K = dict(fg=0.2, fs=30, cg=0.15, cs=12, cf=0.5, ils=1.2, mg=0.15)


def pass_cost(net: Network) -> int:
    """About what a pass over the network costs, in visits to an edge."""
    return 6 * net.n + int(net.indptr[net.n]) + 200


class Breeder:
    """One thread's scratch. A member depends on its parents and its generator alone."""

    def __init__(self, net: Network, halt: np.ndarray) -> None:
        self._net = net
        self._state, self._levels = new_state(net.n, halt), new_levels(net)
        self._room = new_room(net)
        self._pieces, self._best = np.empty(net.n, NODE), np.empty(net.n, NODE)

    def founder(self, rng: np.ndarray, start: np.ndarray | None = None) -> Member:
        """Leiden, with annealing between its two passes; or one pass from `start`."""
        state = self._state
        state.labels[:] = np.arange(self._net.n) if start is None else start
        first = self._climb(rng), state.labels.copy()
        if start is not None:
            return first
        anneal(self._net, state, rng, 0.3, K["fg"] * uniform(rng), K["fs"])
        return first if state.halt[0] else (self._climb(rng), state.labels.copy())

    def child(
        self, rng: np.ndarray, base: np.ndarray, mate: np.ndarray | None
    ) -> Member | None:
        """Improve `base` by moving the connected pieces on which it agrees with `mate`.

        Without a mate, a new Leiden partition serves as one. Gives None after a halt.
        """
        net, state, pieces = self._net, self._state, self._pieces
        if mate is None:
            if uniform(rng) < K.get("mut", 0.5):
                state.labels[:] = base
                anneal(net, state, rng, 0.3, K["mg"] * (0.5 + uniform(rng)), K["cs"])
            else:
                state.labels[:] = np.arange(net.n)
            self._climb(rng)
            mate = state.labels
        # A collision of this hash only makes one piece of two.
        count = connected_pieces(net, base * _MIXER + mate, pieces, state.queue)
        small = contract(net, pieces, count, state, self._room)
        if state.halt[0]:
            return None
        state.labels[pieces] = base
        rounds = min(int(K["ils"] * pass_cost(net) / pass_cost(small)), 60)
        iterated_greedy(small, state, self._levels, rng, LEIDEN, rounds, self._best)
        np.take(self._best, pieces, out=state.labels)
        anneal(net, state, rng, K["cf"] * uniform(rng), K["cg"] * uniform(rng) ** 2, K["cs"])
        return None if state.halt[0] else (self._climb(rng), state.labels.copy())

    def _climb(self, rng: np.ndarray) -> float:
        return multilevel(self._net, self._state, self._levels, rng, LEIDEN)
