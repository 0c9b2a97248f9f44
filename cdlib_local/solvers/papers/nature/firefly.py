"""The discrete firefly algorithm."""

import numpy as np

from ....kernels.jit import halted, kernel
from ....kernels.network import Network
from ....kernels.rng import below, uniform
from ..._options import Share
from ..._run import Run
from .evolution import Acceptance, Generations, least_change, swarm_solver
from .swarm import Swarm, hamming, must_report, outshines
from .swarm_moves import MAY_CREATE, THREE_NODES, advance


@kernel
def _flights(
    net: Network,
    swarm: Swarm,
    rng: np.ndarray,
    absorption: float,
    least: float,
    elapsed: int,
    count: int,
    bar: float,
) -> int:
    size = len(swarm.scores)
    for done in range(1, count + 1):
        light = absorption ** float(elapsed + done)
        for i in range(size):
            for j in range(size):
                if not outshines(swarm, j, i):
                    continue
                if halted(swarm.halt):
                    return done
                distance = hamming(swarm.labels, i, j)
                trials = 2 + below(rng, max(2, int(distance * light)) - 1)
                operator = MAY_CREATE * (2 * distance > net.n) + THREE_NODES * (uniform(rng) < 0.5)
                advance(net, swarm, rng, i, operator, trials, least)
        if must_report(swarm, bar):
            return done
    return count


@swarm_solver("Firefly")
def firefly(
    run: Run,
    swarm: Swarm,
    rng: np.ndarray,
    *,
    absorption: Share = 0.999,
    accept: Acceptance = "always",
) -> Generations:
    """The firefly algorithm of Osaba et al. (2018), for graphs of up to some hundred nodes.

    In generation t, each partition answers each brighter one, at Hamming distance H, by trying
    between 2 and H·γ^t random moves and taking the best. The moves may create a community if
    H > n/2. The brightest firefly stays put.

    The paper names light absorption but gives neither formula nor value. The formula here is
    one used for vehicle routing, and the value comes from notebook 50.

    Parameters
    ----------
    absorption
        γ, the share of the light that is left after each generation. At 1 it never fades.
    accept
        Whether the best trial is taken "always", as the paper's equation 4 reads, or only if it
        is "better" than staying.
    """
    least = least_change(swarm, accept)
    return lambda *batch: _flights(run.net, swarm, rng, absorption, least, run.iteration, *batch)
