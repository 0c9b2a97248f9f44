"""Evolutionary simulated annealing."""

import math
from functools import partial

import numpy as np

from ....kernels.jit import halted, kernel
from ....kernels.network import Network
from ....kernels.rng import below, uniform
from ..._run import Run
from .evolution import Generations, swarm_solver
from .swarm import Swarm, fittest, hamming, must_report
from .swarm_moves import N_OPERATORS, advance

_COLDEST, _HOTTEST = 0.7, 1.0


@kernel
def _anneal(
    net: Network,
    swarm: Swarm,
    rng: np.ndarray,
    operators: np.ndarray,
    temperatures: np.ndarray,
    count: int,
    bar: float,
) -> int:
    for done in range(1, count + 1):
        best = fittest(swarm)
        for i in range(len(operators)):
            if halted(swarm.halt):
                return done
            trials = 1 + below(rng, net.n) if i == best else hamming(swarm.labels, i, best)
            if trials > 0:
                # A loss passes this bar with probability exp(ΔQ / T).
                least = temperatures[i] * math.log(uniform(rng))
                advance(net, swarm, rng, i, operators[i], trials, least)
        if must_report(swarm, bar):
            return done
    return count


@swarm_solver("ESA")
def esa(run: Run, swarm: Swarm, rng: np.ndarray) -> Generations:
    """Evolutionary simulated annealing (Osaba et al., 2018), for up to some hundred nodes.

    Each partition keeps one of the four operators and a temperature T between 0.7 and 1. It
    tries as many random moves as its Hamming distance to the best partition, which itself tries
    between 1 and n (the paper leaves that bound open). The best trial is taken, a loss with
    probability exp(ΔQ/T). A move changes Q by far less than T, so nearly every loss is taken.
    """
    operators = np.array([below(rng, N_OPERATORS) for _ in swarm.scores], np.int64)
    heat = np.array([uniform(rng) for _ in swarm.scores])
    temperatures = _COLDEST + (_HOTTEST - _COLDEST) * heat
    return partial(_anneal, run.net, swarm, rng, operators, temperatures)
