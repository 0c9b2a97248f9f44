"""The default solver: iterated greedy inside a population search, recombining by contraction."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator
from typing import Annotated

import numpy as np

from ....kernels.rng import uniform
from ..._options import Count, Range
from ..._run import Run
from ..goal import Goal, Objective
from ..limits import Limits, limited_solver
from .breeding import Breeder, Member, pass_cost
from .population import Population

# Edge visits, in units of `pass_cost`, that a run with no other bound spends: a second or two.
_DEFAULT_EFFORT = 12_000_000
_LARGEST_POPULATION = 150
_PARENTS = 7


@limited_solver("Memetic", initial=True)
def memetic(
    run: Run,
    limits: Limits,
    *,
    objective: Objective = "modularity",
    iterations: Count | None = None,
    patience: Count | None = None,
    population: Annotated[int, Range(1, 1000)] | None = None,
) -> None:
    """A population search for the highest modularity. Every community is connected.

    Founders come from Leiden with annealing. A child contracts the connected pieces on which up to
    seven parents agree, takes the best parent region by region, improves that by annealing and
    iterated greedy, and is annealed and polished on the full graph. Members must keep a distance
    that shrinks to nothing as the budget is spent, and a stalled population mates with new
    partitions.

    Beforehand it folds nodes that some best partition keeps together: twins, leaves with their
    neighbour, and components too light to gain from a split. It does so if that spares a tenth of
    the nodes, and not with signs, limits or `initial`.

    The search paces itself to its budget, so a 60-second run that you stop after 5 is worse than a
    5-second run. Without a time limit it keeps at most half as many threads busy as it has members
    (but at least 3), so that the result does not depend on the threads.

    Parameters
    ----------
    objective
        "cpm" is the constant Potts model: the weight inside communities, less `resolution` for
        each pair of nodes in one. Its resolution is a density, such as 0.05.
    iterations
        Partitions to make in all. With None, a run that has only a time limit uses all of that
        time; any other makes 20 to 1,300, fewer on larger graphs.
    patience
        Stop after this many partitions in a row without improvement.
    population
        Members. None takes twice the square root of the iterations that the budget allows, and at
        most 150.
    """
    goal = Goal(run, limits, objective)
    if goal.net.total == 0:
        return
    if iterations is None and (run.time_limit is None or patience is not None):
        iterations = min(max(_DEFAULT_EFFORT // pass_cost(run.net), 20), 14 * run.net.n, 1300)
    search = _Search(goal, iterations, population)
    for _ in run.iterate(iterations, patience):
        search.step()
    run.halt[0] = 1  # members still under way must not use cores after the run


class _Search:
    """Plans members ahead for the threads, and takes them in the order planned.

    How far it plans ahead depends on the threads only when time is the budget, so that a number
    of iterations gives one result on any machine.
    """

    def __init__(self, goal: Goal, iterations: int | None, size: int | None) -> None:
        self._goal, run = goal, goal.run
        self._run, self._iterations, self._size = run, iterations, size
        self._loners = goal.fold()
        self._population = Population(goal.net, run.seed)
        self._scratch = threading.local()
        self._pending: deque[Iterator[Member | None]] = deque()
        self._planned = self._founders = self._rejected = 0

    def step(self) -> None:
        """Take in the next member."""
        while len(self._pending) < self._ahead() and self._planned != self._iterations:
            self._plan()
        member = next(self._pending.popleft())
        if member is None:
            return
        quality, labels = member
        self._goal.offer(np.append(labels, self._loners), quality)
        if len(self._population) < self._founders:
            self._population.add(quality, labels)
            return
        reach = 0.5 * max(1 - self._spent() / 0.9, 0)
        accepted = self._population.compete(quality, labels, reach)
        self._rejected = 0 if accepted else self._rejected + 1

    def _spent(self) -> float:
        if self._iterations is not None:
            return self._run.iteration / self._iterations
        return self._run.seconds / (self._run.time_limit or math.inf)

    def _wanted_size(self) -> int:
        budget = self._iterations or len(self._population) / max(self._spent(), 1e-9)
        return self._size or min(max(round(2 * math.sqrt(budget)), 3), _LARGEST_POPULATION)

    def _ahead(self) -> int:
        if self._iterations is None:
            return 2 * self._run.threads - 1
        return max(self._wanted_size() // 2, 3)

    def _plan(self) -> None:
        make = self._next_member(self._run.rng(self._planned))
        self._planned += 1
        self._pending.append(self._run.map(lambda task: task(self._breeder()), [make]))

    def _next_member(self, rng: np.ndarray) -> Callable[[Breeder], Member | None]:
        # A larger population means a larger budget, which pays for slower cooling.
        founders, initial = self._founders, self._goal.initial
        wanted = founders < self._wanted_size() or not len(self._population)
        if self._planned == founders and wanted:
            self._founders += 1
            if initial is not None and founders == 0:
                return lambda breeder: breeder.polished(rng, initial)
            return lambda breeder: breeder.founder(rng, 4 + 2 * founders, founders % 4 == 3)
        base, *mates = self._population.parents(rng, _PARENTS)
        stalled = min(self._rejected / (5 * founders), 0.7)
        outcross = not mates or uniform(rng) < 0.05 + stalled
        sweeps = 6 + founders // 2
        return lambda breeder: breeder.child(rng, base, mates, outcross, sweeps)

    def _breeder(self) -> Breeder:
        if not hasattr(self._scratch, "breeder"):
            self._scratch.breeder = Breeder(self._goal)
        return self._scratch.breeder
