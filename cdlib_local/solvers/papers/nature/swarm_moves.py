"""The four random moves of Osaba et al. (2018), and the best of several trials.

A move takes one node or three and gives each a community drawn uniformly from those that exist,
its own among them (CE1, CE3), or from those and one new community (CC1, CC3). Nearly all moves
are tried and dropped, so a trial is scored without being made.
"""

import numpy as np

from ....kernels.jit import inlined, unsigned
from ....kernels.network import NODE, Network, edge_weight, edges_of, gain
from ....kernels.rng import random_bits
from ....kernels.state import renumber
from .swarm import Swarm

Integer = int | np.integer

# An operator is a sum of these two flags: CE1 = 0, CE3 = 1, CC1 = 2, CC3 = 3.
THREE_NODES = 1
MAY_CREATE = 2
N_OPERATORS = 4


@inlined
def _draw_step(rng: np.ndarray, n: int, choices: int) -> tuple[np.uint32, np.uint32]:
    """A node and its new label, from the two halves of one random word."""
    bits, half = random_bits(rng), unsigned(32)
    node = ((bits >> half) * unsigned(n)) >> half
    return NODE(node), NODE((unsigned(NODE(bits)) * unsigned(choices)) >> half)


@inlined
def _node_gain(net: Network, swarm: Swarm, tables: bool, i: int, v: Integer, c: Integer) -> float:
    """ΔQ of giving v the label c."""
    own = swarm.labels[i, v]
    source, target = swarm.slots[i, own], swarm.slots[i, c]
    if tables:
        return swarm.affinity[i, target, v] - swarm.affinity[i, source, v]
    if c == own:
        return 0.0
    link = 0.0
    for e in edges_of(net, unsigned(v)):
        label = swarm.labels[i, net.indices[e]]
        link += edge_weight(net, e) * (np.int64(label == c) - np.int64(label == own))
    difference = swarm.totals[i, target] - swarm.totals[i, source] + net.strength[v]
    return gain(net, link, net.strength[v], difference) / net.total


@inlined
def _interplay(
    net: Network, swarm: Swarm, tables: bool, i: int, u: Integer, a: Integer, v: Integer, b: Integer
) -> float:
    """What the gains of u → a and v → b miss, since each takes the other node to stay."""
    of_u, of_v = swarm.labels[i, u], swarm.labels[i, v]
    times = np.int64(a == b) + np.int64(of_u == of_v) - np.int64(a == of_v) - np.int64(b == of_u)
    if tables:
        return times * swarm.pairs[u, v]
    if times == 0:
        return 0.0
    link = 0.0
    for e in edges_of(net, unsigned(u)):
        if net.indices[e] == v:
            link = edge_weight(net, e)
            break
    return times * gain(net, link, net.strength[u], net.strength[v]) / net.total


@inlined
def _try_one_node(
    net: Network, swarm: Swarm, tables: bool, rng: np.ndarray, i: int, choices: int, trials: Integer
) -> float:
    best, node, label = -np.inf, NODE(0), NODE(0)
    for _ in range(trials):
        v, c = _draw_step(rng, net.n, choices)
        change = _node_gain(net, swarm, tables, i, v, c)
        if change > best + swarm.margin:
            best, node, label = change, v, c
    for step in range(3):
        swarm.move[2 * step], swarm.move[2 * step + 1] = node, label
    return best


@inlined
def _try_three_nodes(
    net: Network, swarm: Swarm, tables: bool, rng: np.ndarray, i: int, choices: int, trials: Integer
) -> float:
    best, move = -np.inf, swarm.move
    while trials > 0:
        u, a = _draw_step(rng, net.n, choices)
        v, b = _draw_step(rng, net.n, choices)
        w, c = _draw_step(rng, net.n, choices)
        if (u == v) | (u == w) | (v == w):
            continue
        trials -= 1
        change = (
            _node_gain(net, swarm, tables, i, u, a)
            + _node_gain(net, swarm, tables, i, v, b)
            + _node_gain(net, swarm, tables, i, w, c)
        ) + (
            _interplay(net, swarm, tables, i, u, a, v, b)
            + _interplay(net, swarm, tables, i, u, a, w, c)
            + _interplay(net, swarm, tables, i, v, b, w, c)
        )
        if change > best + swarm.margin:
            best = change
            move[0], move[1], move[2], move[3], move[4], move[5] = u, a, v, b, w, c
    return best


@inlined
def best_trial(
    net: Network, swarm: Swarm, rng: np.ndarray, individual: int, operator: Integer, trials: Integer
) -> float:
    """Try an operator `trials` times (at least once), each from where the individual stands.

    Leaves the best trial in `swarm.move` and returns its ΔQ. Of trials that tie, the first wins.
    """
    i, tables = unsigned(individual), len(swarm.pairs) > 0
    choices = min(net.n, swarm.counts[i] + ((operator & MAY_CREATE) != 0))
    three = (operator & THREE_NODES) != 0 and net.n >= 3
    # Four calls, so that each inlined copy is compiled for its own case.
    if tables:
        if three:
            return _try_three_nodes(net, swarm, tables, rng, i, choices, trials)
        return _try_one_node(net, swarm, tables, rng, i, choices, trials)
    if three:
        return _try_three_nodes(net, swarm, tables, rng, i, choices, trials)
    return _try_one_node(net, swarm, tables, rng, i, choices, trials)


@inlined
def _count_if_repaired(labels: np.ndarray) -> int:
    """The number of communities, or 0 if they are not numbered by first appearance."""
    count = 0
    for v in range(len(labels)):
        if labels[v] > count:
            return 0
        count += labels[v] == count
    return count


@inlined
def _repair(swarm: Swarm, i: int) -> None:
    """Number the labels by first appearance again, and let the slots follow."""
    labels, slots = swarm.labels[i], swarm.slots[i]
    new_label, old_slots = swarm.scratch[0], swarm.scratch[1]
    count = _count_if_repaired(labels)
    if count > 0:  # the usual case, and far cheaper
        swarm.counts[i] = count
        return
    n = len(labels)
    in_play = min(n, swarm.counts[i] + 1)
    swarm.counts[i] = spare = renumber(labels, n, new_label)
    for c in range(in_play):
        old_slots[c] = slots[c]
    for c in range(in_play):
        emptied = new_label[c] == n
        slots[NODE(spare) if emptied else new_label[c]] = old_slots[c]
        spare += emptied


@inlined
def make_move(net: Network, swarm: Swarm, individual: int, change: float) -> None:
    """Make the move that `best_trial` has just found for this individual, at its ΔQ."""
    i, moved = unsigned(individual), False
    for step in range(3):
        v, c = swarm.move[2 * step], swarm.move[2 * step + 1]
        if swarm.labels[i, v] == c:
            continue
        source, target = swarm.slots[i, swarm.labels[i, v]], swarm.slots[i, c]
        swarm.labels[i, v], moved = c, True
        if len(swarm.pairs):
            left, joined, row = swarm.affinity[i, source], swarm.affinity[i, target], swarm.pairs[v]
            for u in range(len(row)):
                left[u] -= row[u]
                joined[u] += row[u]
        else:
            swarm.totals[i, source] -= net.strength[v]
            swarm.totals[i, target] += net.strength[v]
    if moved:
        swarm.scores[i] += change
        _repair(swarm, i)


@inlined
def advance(
    net: Network,
    swarm: Swarm,
    rng: np.ndarray,
    i: int,
    operator: Integer,
    trials: Integer,
    bar: float,
) -> None:
    """Move an individual to the best of its trials, if that changes Q by more than `bar`."""
    change = best_trial(net, swarm, rng, i, operator, trials)
    if change > bar:
        make_move(net, swarm, i, change)
