"""The modified discrete bat algorithm."""

import math
from typing import Annotated, Literal, NamedTuple

import numpy as np

from ....kernels.connectivity import connected_pieces
from ....kernels.jit import halted, inlined, kernel
from ....kernels.jit.cache import record
from ....kernels.network import NODE, TIE, Network, edges_of, gain, modularity, tolerance
from ....kernels.rng import below, draw_to_front, uniform
from ....kernels.state import State, clear_links, copy_into, gather_links, recount
from ..._options import Count, Range, Share
from ..._run import SAME_Q, Run
from ..._spec import solver

_LABELS = 101
_SPREADERS = 0.4
_FADING = 0.9


@record
class Colony(NamedTuple):
    """The bats, one to a row, and what they share."""

    positions: np.ndarray  # a label for each node
    velocities: np.ndarray  # a bit for each node
    frequencies: np.ndarray
    scores: np.ndarray
    settled: np.ndarray  # the last flight moved no node, so the same again would not either
    absent: np.ndarray  # for each label, how many of the best and the worst bat lack it
    calls: np.ndarray  # the loudness and the pulse rate
    record: np.ndarray  # the best position so far
    record_score: np.ndarray


@kernel
def hatch(
    net: Network, labels: np.ndarray, rng: np.ndarray, nodes: np.ndarray, numbers: np.ndarray
) -> None:
    """Random labels, which some nodes copy to all their neighbours, numbered by appearance."""
    for v in range(net.n):
        labels[v] = below(rng, _LABELS)
    count = round(_SPREADERS * net.n)
    draw_to_front(rng, nodes, net.n, count)
    for i in range(count):
        for e in edges_of(net, nodes[i]):
            labels[net.indices[e]] = labels[nodes[i]]
    for c in range(_LABELS):  # `renumber` would need labels below n
        numbers[c] = _LABELS
    used = 0
    for v in range(net.n):
        if numbers[labels[v]] == _LABELS:
            numbers[labels[v]] = used
            used += 1
        labels[v] = numbers[labels[v]]


@inlined
def _commonest(state: State, rng: np.ndarray, count: int, own: int, foreign: bool) -> np.uint32:
    """The listed label of greatest weight. `own` wins a tie, or comes last if `foreign`."""
    links, heaviest = state.links, 0.0
    for i in range(count):
        c = state.touched[i]
        heaviest = max(heaviest, 0.0 if foreign and c == own else links[c])
    enough = heaviest * (1 - TIE)
    choice, ties = NODE(own), 0
    if foreign or links[own] < enough:
        for i in range(count):
            c = state.touched[i]
            if c != own and links[c] >= enough:
                ties += 1
                choice = c if ties == 1 or below(rng, ties) == 0 else choice
    return choice


@kernel
def follow_neighbours(net: Network, state: State, rng: np.ndarray, moving: np.ndarray) -> bool:
    """The moving nodes, or all if that is empty, adopt the commonest label around them."""
    moved = False
    for v in range(net.n):
        if (len(moving) == 0 or moving[v]) and not halted(state.halt):
            own = state.labels[v]
            count = gather_links(net, state, state.labels, v, 0)
            state.labels[v] = _commonest(state, rng, count, own, False)
            clear_links(state, count)
            moved |= state.labels[v] != own
    return moved


@kernel
def move_abroad(net: Network, state: State, rng: np.ndarray, tested: bool) -> bool:
    """Each node joins the other community that it has most links to; if `tested`, to raise Q."""
    recount(net, state)
    links, totals, moved = state.links, state.totals, False
    for v in range(net.n):
        if halted(state.halt):
            break
        own, strength = state.labels[v], net.strength[v]
        count = gather_links(net, state, state.labels, v, 0)
        c = _commonest(state, rng, count, own, True)
        bar = gain(net, links[own], strength, totals[own] - strength) + tolerance(net, strength)
        if c != own and (not tested or gain(net, links[c], strength, totals[c]) > bar):
            totals[own] -= strength
            totals[c] += strength
            state.labels[v], moved = c, True
        clear_links(state, count)
    return moved


@kernel
def _replace(net: Network, state: State, colony: Colony, bat: int, bar: float) -> bool:
    """Make the state's labels the bat's position, if their Q beats `bar`."""
    quality = modularity(net, state.labels, state.totals)
    if quality <= bar + SAME_Q:
        return False
    copy_into(colony.positions[bat], state.labels, net.n)
    colony.scores[bat], colony.settled[bat] = quality, False
    if quality > colony.record_score[0] + SAME_Q:
        copy_into(colony.record, state.labels, net.n)
        colony.record_score[0] = quality
    return True


@kernel
def _fly(
    net: Network,
    state: State,
    colony: Colony,
    rng: np.ndarray,
    best: int,
    later_pulse_rate: float,
    tested: bool,
) -> None:
    """One iteration of all the bats."""
    positions, scores, calls = colony.positions, colony.scores, colony.calls
    for bat in range(len(positions)):
        if halted(state.halt):
            return
        velocity, frequency = colony.velocities[bat], colony.frequencies[bat]
        if 2 * frequency >= 1:  # a lower frequency can never raise a bit
            for v in range(net.n):
                if not velocity[v] and frequency * colony.absent[positions[bat, v]] >= 1:
                    velocity[v], colony.settled[bat] = True, False
            if not colony.settled[bat]:
                copy_into(state.labels, positions[bat], net.n)
                colony.settled[bat] = True
                if follow_neighbours(net, state, rng, velocity):
                    _replace(net, state, colony, bat, -math.inf)
        if uniform(rng) > calls[1]:
            copy_into(state.labels, positions[best], net.n)
            if move_abroad(net, state, rng, tested):
                _replace(net, state, colony, best, scores[best])
        if uniform(rng) < calls[0]:
            copy_into(state.labels, positions[below(rng, len(positions))], net.n)
            follow_neighbours(net, state, rng, velocity[:0])
            if _replace(net, state, colony, bat, scores[bat]):
                calls[0], calls[1] = _FADING * calls[0], later_pulse_rate


def _first_near(scores: np.ndarray, value: float) -> int:
    return int((np.abs(scores - value) <= SAME_Q).argmax())


@solver("DBAT-M", connected=True)
def dbat_m(
    run: Run,
    *,
    population: Annotated[int, Range(1, 100_000)] = 100,
    pulse_rate: Share = 0.5,
    loudness: Share = 0.6,
    foreign_moves: Literal["improving", "all"] = "improving",
    iterations: Count | None = 100,
    patience: Count | None = None,
) -> None:
    """The modified discrete bat algorithm (Aggarwal and Arora, 2023).

    A bat is a label for each node. Nodes whose label the best and the worst bat both lack start
    to follow their neighbours, and the best bat tries sending nodes to other communities. We know
    the method only second-hand, from the FLMIG authors' paper and code. As there, a bat starts
    from 101 labels and never gains one, so distant groups may share a label. Ours is the last
    step, which splits the best bat into connected pieces.

    Parameters
    ----------
    population
        The number of bats.
    pulse_rate
        The chance that a bat leaves the best one alone rather than trying to improve it.
    loudness
        The first chance that a bat tries a random bat's position, after a round of label
        propagation. It falls by a tenth with every success.
    foreign_moves
        Which nodes of the best bat try the other community that they have most links to: those
        whose move is "improving" Q, or, as the FLMIG authors' code is described, "all", which
        leaves the results below their paper's.
    iterations
        Stop after this many iterations.
    patience
        Stop after this many in a row without improvement.
    """
    net, state, rng, n = run.net, run.new_state(), run.rng(), run.net.n
    colony = Colony(
        positions=np.zeros((population, n), np.uint8),
        velocities=np.zeros((population, n), bool),
        frequencies=np.array([uniform(rng) for _ in range(population)]),
        scores=np.zeros(population),
        settled=np.zeros(population, bool),
        absent=np.zeros(_LABELS),
        calls=np.array([loudness, pulse_rate]),
        record=np.zeros(n, NODE),
        record_score=np.array([-math.inf]),
    )
    nodes, numbers = np.arange(n, dtype=NODE), np.empty(_LABELS, NODE)
    offered = -math.inf

    def offer_record() -> None:
        nonlocal offered
        if colony.record_score[0] > offered:
            offered = colony.record_score[0]
            connected_pieces(net, colony.record, state.labels, state.queue)
            run.offer(state.labels)

    for bat in range(population):
        hatch(net, state.labels, rng, nodes, numbers)
        _replace(net, state, colony, bat, -math.inf)
        offer_record()
        if run.halted:
            return

    for iteration in run.iterate(iterations, patience):
        best = _first_near(colony.scores, colony.scores.max())
        worst = _first_near(colony.scores, colony.scores.min())
        colony.absent[:] = 0
        for bat in (best, worst):
            colony.absent[:] += np.bincount(colony.positions[bat], minlength=_LABELS) == 0
        later_pulse_rate = pulse_rate * -math.expm1(-_FADING * iteration)
        _fly(net, state, colony, rng, best, later_pulse_rate, foreign_moves == "improving")
        offer_record()
