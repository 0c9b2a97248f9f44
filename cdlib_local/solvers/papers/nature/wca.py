"""The discrete water cycle algorithm."""

from functools import partial

import numpy as np

from ....kernels.jit import halted, inlined, kernel
from ....kernels.network import Network
from ....kernels.rng import below, draw_to_front, uniform
from ..._options import Count, Positive, Share
from ..._run import Run
from .evolution import Acceptance, Generations, least_change, swarm_solver
from .swarm import Swarm, hamming, must_report, outshines
from .swarm_moves import MAY_CREATE, THREE_NODES, advance

_SEA = 0


def _stream_shares(merits: np.ndarray, streams: int) -> np.ndarray:
    """Whole numbers in proportion to `merits`, by largest remainder; equal if all merits are 0."""
    merits = merits if merits.any() else np.ones(len(merits))
    # Rounded, so that equal merits tie whatever their last bits.
    quotas = np.round(streams * merits / merits.sum(), 6)
    shares = quotas.astype(np.int64)
    by_remainder = np.argsort(np.round(shares - quotas, 6), kind="stable")
    shares[by_remainder[: streams - shares.sum()]] += 1
    return shares


def _first_roles(swarm: Swarm, rivers: int, rng: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The individual in each role, and the role that each flows to.

    Role 0 is the sea, the rivers follow, and the rest are streams.
    """
    # Individuals that a halt has left unmade score -inf.
    levels = np.round(np.nan_to_num(swarm.scores, neginf=swarm.scores[0]) / swarm.margin)
    drops = np.argsort(-levels, kind="stable")
    leaders, streams = drops[: rivers + 1], drops[rivers + 1 :]
    shares = _stream_shares(levels[leaders] - levels[streams[0]], len(streams))
    draw_to_front(rng, streams, len(streams), len(streams))
    followed = np.repeat(np.arange(rivers + 1), shares)
    return drops, np.concatenate([np.full(rivers + 1, _SEA), followed])


@inlined
def _promote(swarm: Swarm, drops: np.ndarray, flows_to: np.ndarray, role: int) -> None:
    """A drop that beats its leader swaps roles with it, up to the sea."""
    while outshines(swarm, drops[role], drops[flows_to[role]]):
        leader = flows_to[role]
        drops[role], drops[leader] = drops[leader], drops[role]
        role = leader


@kernel
def _cycles(
    net: Network,
    swarm: Swarm,
    rng: np.ndarray,
    drops: np.ndarray,
    flows_to: np.ndarray,
    rivers: int,
    theta: float,
    evaporation: float,
    least: float,
    count: int,
    bar: float,
) -> int:
    n, size = net.n, len(drops)
    rain, once = np.int64(MAY_CREATE + THREE_NODES), np.int64(1)
    for done in range(1, count + 1):
        for role in range(size - 1, _SEA, -1):  # streams, then rivers
            if halted(swarm.halt):
                return done
            distance = hamming(swarm.labels, drops[role], drops[flows_to[role]])
            trials = int(min(n, uniform(rng) * theta * distance))
            if trials > 0:
                fast = below(rng, n) < distance
                operator = MAY_CREATE * fast + THREE_NODES * (uniform(rng) < 0.5)
                advance(net, swarm, rng, drops[role], operator, trials, least)
                _promote(swarm, drops, flows_to, role)
        for river in range(1, rivers + 1):
            if hamming(swarm.labels, drops[river], drops[_SEA]) >= evaporation * n:
                continue
            for role in range(river, size):
                if role == river or flows_to[role] == river:
                    for _ in range(below(rng, n // 2 + 1)):
                        if halted(swarm.halt):
                            return done
                        advance(net, swarm, rng, drops[role], rain, once, -np.inf)
                    _promote(swarm, drops, flows_to, role)
        if must_report(swarm, bar):
            return done
    return count


@swarm_solver("WCA")
def wca(
    run: Run,
    swarm: Swarm,
    rng: np.ndarray,
    *,
    rivers: Count = 9,
    theta: Positive = 64.0,
    evaporation: Share = 0.05,
    accept: Acceptance = "always",
) -> Generations:
    """The water cycle algorithm of Osaba et al. (2018), for graphs of up to some hundred nodes.

    The best partition is the sea, the next best are rivers, and the others are streams, shared
    out among the sea and the rivers by merit. Each flows to its leader: at Hamming distance H it
    tries min(n, ⌊rand·θ·H⌋) random moves and takes the best, and it swaps roles with a leader
    that it beats. A river close to the sea evaporates: it and its streams get rain, up to n/2
    blind CC3 moves each.

    The paper prints the inclination as n/H but has it grow with H. We follow the words: a move
    may create a community with probability H/n.

    Parameters
    ----------
    rivers
        How many partitions are rivers.
    theta
        θ, which scales the number of trials. The paper gives no value, and ours comes from
        notebook 50. The continuous algorithm's 2 leaves a drop too few trials near its leader.
    evaporation
        A river evaporates when it differs from the sea on less than this share of the nodes.
    accept
        Whether the best trial is taken "always", as the paper's equation 4 reads, or only if it
        is "better" than staying.
    """
    if (population := len(swarm.scores)) < rivers + 2:
        raise ValueError(
            f"A population of {population} is too small for the sea, {rivers} rivers and a "
            "stream. Raise population or lower rivers."
        )
    drops, flows_to = _first_roles(swarm, rivers, rng)
    settings = (drops, flows_to, rivers, theta, evaporation, least_change(swarm, accept))
    return partial(_cycles, run.net, swarm, rng, *settings)
