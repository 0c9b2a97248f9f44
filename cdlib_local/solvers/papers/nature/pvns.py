"""Population-based variable neighbourhood search."""

from functools import partial

import numpy as np

from ....kernels.jit import halted, kernel
from ....kernels.network import Network
from ....kernels.rng import below, uniform
from ..._options import Share
from ..._run import Run
from .evolution import Generations, swarm_solver
from .swarm import Swarm, must_report
from .swarm_moves import N_OPERATORS, advance


@kernel
def _climb(
    net: Network,
    swarm: Swarm,
    rng: np.ndarray,
    operators: np.ndarray,
    switch: float,
    count: int,
    bar: float,
) -> int:
    for done in range(1, count + 1):
        for i in range(len(operators)):
            if halted(swarm.halt):
                return done
            operator = operators[i]
            if uniform(rng) < switch:
                operator = (operator + 1 + below(rng, N_OPERATORS - 1)) % N_OPERATORS
            advance(net, swarm, rng, i, operator, np.int64(1), swarm.margin)
        if must_report(swarm, bar):
            return done
    return count


@swarm_solver("PVNS")
def pvns(run: Run, swarm: Swarm, rng: np.ndarray, *, switch: Share = 0.25) -> Generations:
    """Population-based VNS (Osaba et al., 2018), for graphs of up to some hundred nodes.

    Each partition has one of the four operators as its main one, and tries one random move a
    generation. The paper states no acceptance rule: as usual in VNS, a move is made if it raises
    Q. The partitions never interact.

    Parameters
    ----------
    switch
        The probability that a move uses one of the other three operators.
    """
    operators = np.array([below(rng, N_OPERATORS) for _ in swarm.scores], np.int64)
    return partial(_climb, run.net, swarm, rng, operators, switch)
