"""A pass of Leiden: on all threads while a level is large, and by `multilevel` from there."""

import math

import numpy as np

from ..aggregate import Room, new_room
from ..multilevel import LEIDEN, multilevel, new_levels
from ..network import LOOKAHEAD, NODE, Network
from ..rng import below
from ..state import State, recount, renumber
from .moves import CHUNKS, Sweeps, sweep_together
from .parts import Parts, contract_together, number_together, refine_together, sort_nodes
from .team import TOTAL, Team

# In entries of the adjacency: a network that is worth threads, a level that is not, and a chunk.
_LARGE, _SMALL_LEVEL, _CHUNK = 600_000, 20_000, 16_384
# The fewest batches in a sweep, and the most nodes in a chunk and in a run of consecutive ones.
_BATCHES, _CHUNK_NODES, _RUN = 32, 256, 32
_SCATTERED = 500_000  # nodes


def is_large(net: Network) -> bool:
    return net.rules is None and _entries(net) >= _LARGE


def _entries(net: Network) -> int:
    return int(net.indptr[net.n])


class LargeLeiden:
    """Scratch for passes over networks of n nodes."""

    def __init__(self, n: int) -> None:
        self._parts = Parts(*(np.empty(n + 1, NODE) for _ in Parts._fields))
        self._active, self._changed = np.zeros((2, n), np.uint8), np.zeros(2 * n, NODE)
        self._rooms: list[Room | None] = [None, None]
        self.groupings: list[np.ndarray] = []  # of the last pass: each level's nodes on the next

    def climb(self, net: Network, state: State, rng: np.ndarray, team: Team) -> float:
        """As `multilevel` with LEIDEN."""
        level, rough, self.groupings = net, True, []
        while _entries(level) > _SMALL_LEVEL and not state.halt[0]:
            fresh = recount(level, state) == level.n
            rough &= fresh or level is not net
            for sweep in range(4 if rough else 1):
                moves = self._move(level, state, rng, team, rough, settled=sweep > 1 or not fresh)
                if sweep and 5 * moves < level.n:  # the next level makes the rest in bulk
                    break
                if rough and level.n > _SCATTERED:  # keeps the communities left in the cache
                    renumber(state.labels, level.n, state.queue)
                    recount(level, state)
            coarse = self._contracted(level, state, rng, team, rough)
            if coarse is None:
                break
            self.groupings.append(self._parts.part[: level.n].copy())
            level = coarse
            if not rough and _entries(level) < _entries(net) // 20:
                break
        levels = new_levels(level)
        for _ in range(1 if state.halt[0] else 2):  # so small a level costs next to nothing
            quality = multilevel(level, state, levels, rng, LEIDEN)
        for grouping in reversed(self.groupings):
            state.labels[: len(grouping)] = state.labels.take(grouping)
        return quality

    def _move(
        self, net: Network, state: State, rng: np.ndarray, team: Team, once: bool, settled: bool
    ) -> int:
        run = min(max(net.n // (_BATCHES * CHUNKS), 1), _RUN)
        n_runs = -(-net.n // run)
        runs = min(-(-n_runs // (_BATCHES * CHUNKS)), _CHUNK_NODES // run)
        # Steps of a third to a half of the way round meet every run, and keep a batch's apart.
        stride = 3 * n_runs // 10 + int(below(rng, n_runs // 6 + 1))
        while math.gcd(stride, n_runs) != 1:
            stride += 1
        self._active[:, : net.n] = self._changed[: 2 * net.n] = 0
        order = run, runs, stride % n_runs, int(below(rng, n_runs)), -(-n_runs // (runs * CHUNKS))
        movers, leads = (
            np.empty((CHUNKS, 2 * run * runs + 16), NODE),
            np.empty((CHUNKS, run * runs + 8)),
        )
        plan = Sweeps(*order, once, settled, self._active, movers, leads, self._changed)
        return int(team.share(sweep_together, state, net, plan)[TOTAL])

    def _contracted(
        self, net: Network, state: State, rng: np.ndarray, team: Team, rough: bool
    ) -> Network | None:
        """The network of the parts, with their communities in `state.labels`.

        Gives None, and leaves the labels, if too few parts grow or the run is halted.
        """
        n, parts = net.n, self._parts
        communities = sort_nodes(n, state, parts)
        chunks = _chunks(parts.bounds[: communities + 1], 1 + _CHUNK * n // _entries(net))
        counts, seed = np.zeros(len(chunks) - 1, np.int64), int(below(rng, 2**31)) << 31
        team.share(refine_together, state, net, parts, chunks, seed, rough, counts)
        count = int(counts.sum())
        if count > 0.95 * n or state.halt[0]:
            return None
        room, labels = self._room(net), state.labels[:n].copy()
        team.share(
            number_together, state, net, parts, chunks, counts.cumsum() - counts, room, rough
        )
        parts.starts[count] = n

        ends = np.zeros(count + 1, NODE)
        np.cumsum(parts.volumes[:count], out=ends[1:])
        chunks = _chunks(ends, _CHUNK)
        inside, room.indptr[0] = np.zeros(len(chunks) - 1), 0
        buffer = _CHUNK + min(int(parts.volumes[:count].max()), count)
        counters = team.share(
            contract_together, state, net, parts, chunks, room, inside, buffer=buffer
        )
        if state.halt[0]:
            state.labels[:n] = labels
            return None
        room.indices[counters[TOTAL] : counters[TOTAL] + LOOKAHEAD] = 0
        return Network(count, *room[:4], net.loops + float(inside.sum()), *net[6:])

    def _room(self, net: Network) -> Room:
        side = len(self.groupings) % 2
        room = self._rooms[side]
        if (
            room is None
            or len(room.indices) < _entries(net) + LOOKAHEAD
            or len(room.strength) < net.n
        ):
            room = self._rooms[side] = None  # frees the old one first
            room = self._rooms[side] = new_room(net)
        return room


def _chunks(ends: np.ndarray, size: int) -> np.ndarray:
    """Bounds among some items, which have these running totals, at about every `size`."""
    marks = np.arange(0, ends[-1], size, dtype=ends.dtype)
    return np.append(np.searchsorted(ends, marks), len(ends) - 1)
