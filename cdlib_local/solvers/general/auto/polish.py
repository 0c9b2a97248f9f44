"""Shortening the description of a graph by moves of nodes, and then of ever larger groups."""

import numpy as np

from ....kernels.aggregate import contract
from ....kernels.jit import halted, inlined, kernel, signed
from ....kernels.multilevel import Levels, refine, visiting_order
from ....kernels.network import Network, edge_weight, edges_of
from ....kernels.rules import may_join, may_leave, may_stand_alone
from ....kernels.state import (
    State,
    attach,
    clear_links,
    detach,
    gather_links,
    open_community,
    recount,
    renumber,
)
from ....metrics.description import (
    INNER,
    NODES,
    Row,
    Terms,
    Whole,
    naming_cost,
    plus,
    row_of,
    saving,
    summed_terms,
    terms,
)

# A move must save this many nats, which is well above the rounding of the sums.
_LEAST_SAVING = 1e-4
# A community with less than this share of a node's links to its own is not worth scoring.
_LEAST_PULL = 0.3
# In nats: a loss that the slopes cannot be wrong about, and an error that calls for new ones.
_CLEAR_LOSS, _SLOPE_ERROR = 1.0, 0.05


@kernel
def _add_rows(net: Network, nodes: np.ndarray, labels: np.ndarray, rows: np.ndarray) -> None:
    for v in range(net.n):
        own, inside = labels[v], 0.0
        for e in edges_of(net, v):
            inside += edge_weight(net, e) * (labels[net.indices[e]] == own)
        for column in range(rows.shape[1]):
            rows[own, column] += nodes[v, column]
        rows[own, INNER] += inside / 2


def community_rows(net: Network, nodes: np.ndarray, labels: np.ndarray, count: int) -> np.ndarray:
    rows = np.zeros((count, nodes.shape[1]))
    _add_rows(net, nodes, labels, rows)
    return rows


@kernel
def _joined(a: Row, b: Row, times: float, link: float) -> Row:
    return (
        a[0] + times * b[0],
        a[1] + times * b[1],
        a[2] + times * b[2],
        a[3] + times * b[3],
        a[4] + times * b[4],
        a[5] + times * (b[5] + link),
    )


@kernel
def _slopes(whole: Whole, model: int, sums: Terms) -> Terms:
    """How the nats saved answer to each sum."""
    now = _net_saving(whole, model, sums)
    chance, pairs = 1e-6 * sums[1] + 1e-9, 1e-6 * sums[2] + 1e-9
    step = 1.0 if sums[4] < whole.nodes else -1.0
    return (
        1.0,
        (_net_saving(whole, model, plus(sums, (0.0, chance, 0.0, 0.0, 0.0), 1.0)) - now) / chance,
        (_net_saving(whole, model, plus(sums, (0.0, 0.0, pairs, 0.0, 0.0), 1.0)) - now) / pairs,
        (now - _net_saving(whole, model, plus(sums, (0.0, 0.0, 0.0, 0.5, 0.0), -1.0))) / 0.5,
        (_net_saving(whole, model, plus(sums, (0.0, 0.0, 0.0, 0.0, 1.0), step)) - now) * step,
    )


@kernel
def _net_saving(whole: Whole, model: int, sums: Terms) -> float:
    return saving(whole, model, sums) - naming_cost(whole, model, sums[4])


@inlined
def _dot(a: Terms, b: Terms) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4]


@inlined
def _change(whole: Whole, model: int, row: Row, node: Row, times: float, link: float) -> Terms:
    """What a community's terms change by as a node joins or leaves it."""
    return plus(
        terms(whole, model, _joined(row, node, times, link)), terms(whole, model, row), -1.0
    )


@inlined
def _best_target(
    net: Network,
    state: State,
    whole: Whole,
    model: int,
    rows: np.ndarray,
    slopes: Terms,
    node: Row,
    v: int,
    listed: int,
) -> tuple[int, Terms]:
    """The best other place for v, going by the slopes, and the change of the sums there.

    -1 is a new community, and v's own means that there is none worth a look.
    """
    own = signed(state.labels[v])
    home = state.links[own]
    pull = home
    for i in range(listed):
        pull = max(pull, state.links[state.touched[i]])
    best, best_change, to_beat = own, (0.0, 0.0, 0.0, 0.0, 0.0), -np.inf
    may_open = state.sizes[own] > 1 and may_stand_alone(net.rules, v)
    if may_open and (node[INNER] >= _LEAST_PULL * home or home <= 1):
        best, best_change = -1, terms(whole, model, node)
        to_beat = _dot(slopes, best_change) + _LEAST_SAVING
    for i in range(listed):
        c = signed(state.touched[i])
        link = state.links[c]
        if c != own and link > _LEAST_PULL * pull and may_join(net.rules, state.loads, v, c):
            change = _change(whole, model, row_of(rows, c), node, 1.0, link)
            if _dot(slopes, change) > to_beat:
                best, best_change, to_beat = c, change, _dot(slopes, change) + _LEAST_SAVING
    return best, best_change


@kernel
def _move_nodes(
    net: Network,
    state: State,
    whole: Whole,
    model: int,
    nodes: np.ndarray,
    rows: np.ndarray,
    visits: int,
) -> None:
    """Move the nodes of `state.queue`, then neighbours of those that moved, `visits` at most."""
    queue, queued, labels = state.queue, state.queued, state.labels
    sums = summed_terms(whole, model, rows)
    so_far, slopes = _net_saving(whole, model, sums), _slopes(whole, model, sums)
    for v in range(net.n):
        queued[v] = 1
    head, tail = 0, net.n
    while head != tail:
        v, head, visits = signed(queue[head]), head + 1 if head < net.n else 0, visits - 1
        queued[v], own = 0, signed(labels[v])
        if visits < 0 or halted(state.halt) or nodes[v, NODES] == 0:
            continue
        if not may_leave(net.rules, state.loads, v, own):
            continue
        listed = gather_links(net, state, labels, v, 0)
        node = row_of(nodes, v)
        c, change = _best_target(net, state, whole, model, rows, slopes, node, v, listed)
        after, saved = sums, so_far
        if c != own:
            change = plus(
                change, _change(whole, model, row_of(rows, own), node, -1.0, state.links[own]), 1.0
            )
            after = plus(sums, change, 1.0)
            # The slopes can misjudge a large move, so only one that loses clearly is spared this.
            if after[4] > 1 and _dot(slopes, change) > -_CLEAR_LOSS * (1 + node[INNER]):
                saved = _net_saving(whole, model, after)
            if saved < so_far + _LEAST_SAVING:
                c = own
            elif abs(saved - so_far - _dot(slopes, change)) > _SLOPE_ERROR:
                slopes = _slopes(whole, model, after)
        if c != own:
            sums, so_far = after, saved
            detach(net, state, v)
            c = signed(open_community(state)) if c < 0 else c
            attach(net, state, v, c)
            for column in range(rows.shape[1]):
                rows[own, column] -= nodes[v, column]
                rows[c, column] += nodes[v, column]
            rows[own, INNER] -= state.links[own]
            rows[c, INNER] += state.links[c]
            for e in edges_of(net, v):
                u = net.indices[e]
                if labels[u] != c and not queued[u]:
                    queue[tail], queued[u], tail = u, 1, tail + 1 if tail < net.n else 0
        clear_links(state, listed)


def polish(
    net: Network,
    state: State,
    levels: Levels,
    whole: Whole,
    nodes: np.ndarray,
    model: int,
    rng: np.ndarray,
) -> np.ndarray:
    """One pass up the levels from `state.labels`, as Leiden's, but moving by description length.

    The parts that are contracted grow by modularity, at the network's resolution. Returns the
    rows of the communities.
    """
    labels, parts = state.labels, levels.parts
    top, level, rooms = np.arange(net.n), net, [levels.even, levels.odd]
    while True:
        n = level.n
        rows = community_rows(level, nodes, labels, n)
        recount(level, state)
        visiting_order(rng, levels.order, n)
        state.queue[:n] = levels.order[:n]
        _move_nodes(level, state, whole, model, nodes, rows, 6 * n)
        communities = renumber(labels, n, state.queue)
        if communities == n:
            break
        refine(level, state, parts, levels.order)
        if (count := renumber(parts, n, state.queue)) > 0.8 * n:
            parts[:n], count = labels[:n], communities
        coarse = contract(level, parts, count, state, rooms[0])
        if state.halt[0]:
            break
        nodes, top = community_rows(level, nodes, parts, count), parts[top]
        labels[parts[:n]] = labels[:n].copy()
        level, rooms = coarse, rooms[::-1]
    labels[:] = labels[top]
    return rows
