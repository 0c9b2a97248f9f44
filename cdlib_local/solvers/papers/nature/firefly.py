"""The discrete firefly algorithm."""

import numpy as np

from ....kernels.jit import halted, kernel
from ....kernels.network import Network
from ....kernels.rng import uniform
from ..._options import Positive, Share
from ..._run import Run
from .evolution import Acceptance, Generations, least_change, swarm_solver
from .swarm import Swarm, hamming, must_report, outshines
from .swarm_moves import MAY_CREATE, THREE_NODES, advance


@kernel
def _flights(
    net: Network,
    swarm: Swarm,
    rng: np.ndarray,
    theta: float,
    absorption: float,
    least: float,
    elapsed: int,
    count: int,
    bar: float,
) -> int:
    n, size = net.n, len(swarm.scores)
    for done in range(1, count + 1):
        light = theta * absorption ** float(elapsed + done)
        movers = size if light * n >= 1 else 0  # in less light, none gets a trial
        for i in range(movers):
            led = False
            for j in range(size):
                if outshines(swarm, j, i):
                    led, distance = True, hamming(swarm.labels, i, j)
                elif j == size - 1 and not led:  # or a swarm of equals would stand still
                    distance = 1
                else:
                    continue
                if halted(swarm.halt):
                    return done
                trials = int(min(n, uniform(rng) * light * distance))
                if trials > 0:
                    operator = MAY_CREATE * (2 * distance > n) + THREE_NODES * (uniform(rng) < 0.5)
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
    theta: Positive = 64.0,
    absorption: Share = 0.999,
    accept: Acceptance = "always",
) -> Generations:
    """The firefly algorithm of Osaba et al. (2018), for graphs of up to some hundred nodes.

    In generation t, each partition answers each brighter one, at Hamming distance H, by trying
    min(n, ⌊rand·θ·γ^t·H⌋) random moves and taking the best. The moves may create a community if
    H > n/2. As in the classic algorithm, one that sees no brighter one moves at random, here as
    if H were 1.

    The paper has a firefly move "similarly to" WCA's equation 4, and names light absorption
    without a formula. The factor γ^t is one used for vehicle routing. Both values come from
    notebook 50.

    Parameters
    ----------
    theta
        θ, which scales the number of trials.
    absorption
        γ, the share of the light that is left after each generation. Once θ·γ^t·n is below 1,
        no firefly moves any more. At 1 the light never fades, which suits a long `time_limit`.
    accept
        Whether the best trial is taken "always", as the paper's equation 4 reads, or only if it
        is "better" than staying.
    """
    settings = (theta, absorption, least_change(swarm, accept))
    return lambda *batch: _flights(run.net, swarm, rng, *settings, run.iteration, *batch)
