"""Laying the edges of an LFR network: a random simple graph with given inner and outer degrees.

A node has one *stub* for each of its edges. `owner` gives each stub's node, `starts` each node's
first stub, and `partner` the stub at the other end of its edge, or LOOSE.
"""

import numpy as np

from ..kernels.jit import compiling_for, inlined, kernel
from ..kernels.rng import below, draw_to_front, new_rng

Stub = int | np.uint32

LOOSE = -1
_SWITCHES_PER_STUB = 5
_TRIES = 500
_TRIES_AMONG_LOOSE = 50


@compiling_for("the generator")
def wire(
    rng: np.random.Generator, degrees: np.ndarray, inner: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The edges, as rows of two nodes, and each node's community. `can_seat` must hold.

    A stub for which a simple graph has no room is left out.
    """
    state = new_rng(int(rng.integers(2**63)))
    community = _seat(state, inner, sizes)
    inner = _with_even_sums(rng, degrees, inner, community, sizes)
    edges = [_inner_edges(state, inner, community), _outer_edges(state, degrees - inner, community)]
    return np.concatenate(edges), community


def _seat(state: np.ndarray, inner: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """From the highest inner degree down, a node takes any free seat with enough neighbours."""
    by_size, nodes = np.argsort(-sizes, kind="stable"), np.argsort(-inner, kind="stable")
    seats = np.repeat(by_size, sizes[by_size])
    _draw_seats(state, seats, np.searchsorted(-sizes[seats], -inner[nodes]))
    community = np.empty_like(seats)
    community[nodes] = seats
    return community


@kernel
def _draw_seats(state: np.ndarray, seats: np.ndarray, n_fitting: np.ndarray) -> None:
    for taken in range(len(seats)):
        drawn = taken + below(state, n_fitting[taken] - taken)
        seats[taken], seats[drawn] = seats[drawn], seats[taken]


def _with_even_sums(
    rng: np.random.Generator,
    degrees: np.ndarray,
    inner: np.ndarray,
    community: np.ndarray,
    sizes: np.ndarray,
) -> np.ndarray:
    """Where a community's inner stubs cannot pair up, one node turns a stub in or out."""
    if (inner == degrees).all():  # no edge may leave its community
        return inner
    step = rng.choice([-1, 1], len(inner))
    turned = inner + step
    is_odd = np.bincount(community, inner) % 2 == 1
    may_turn = is_odd[community] & (turned > 0) & (turned <= degrees) & (turned < sizes[community])
    candidates = rng.permutation(np.flatnonzero(may_turn))
    chosen = candidates[np.unique(community[candidates], return_index=True)[1]]
    return np.where(np.isin(np.arange(len(inner)), chosen), turned, inner)


def _stubs(degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    owner = np.repeat(np.arange(len(degrees)), degrees)
    return np.append(0, np.cumsum(degrees)), owner, np.full(len(owner), LOOSE)


def _edges(owner: np.ndarray, partner: np.ndarray) -> np.ndarray:
    first = np.flatnonzero(partner > np.arange(len(partner)))
    return np.column_stack([owner[first], owner[partner[first]]])


def _inner_edges(state: np.ndarray, inner: np.ndarray, community: np.ndarray) -> np.ndarray:
    """Pairing stubs at random would fail in a dense community, so we build and then shuffle."""
    nodes = np.lexsort((-inner, community))
    free, alone = inner[nodes], np.arange(len(nodes))
    starts, owner, partner = _stubs(free)
    ends = np.cumsum(np.bincount(community))
    for first, end in zip([0, *ends[:-1].tolist()], ends.tolist(), strict=True):
        _havel_hakimi(starts, partner, free, first, end)
        _shuffle(state, starts, owner, partner, alone, starts[first], starts[end])
    return nodes[_edges(owner, partner)]


def _outer_edges(state: np.ndarray, outer: np.ndarray, community: np.ndarray) -> np.ndarray:
    starts, owner, partner = _stubs(outer)
    _pair_at_random(state, starts, owner, partner, community, np.arange(len(owner)))
    return _edges(owner, partner)


@inlined
def _join(partner: np.ndarray, stub: Stub, other: Stub) -> None:
    partner[stub], partner[other] = other, stub


@inlined
def _may_join(
    starts: np.ndarray, owner: np.ndarray, partner: np.ndarray, group: np.ndarray, a: Stub, b: Stub
) -> bool:
    """Whether the nodes of two stubs are in different groups, and not linked yet."""
    node, other = owner[a], owner[b]
    for stub in range(starts[node], starts[node + 1]):
        if partner[stub] != LOOSE and owner[partner[stub]] == other:
            return False
    return group[node] != group[other]


@kernel
def _havel_hakimi(
    starts: np.ndarray, partner: np.ndarray, free: np.ndarray, first: int, end: int
) -> None:
    """Link each node to the later ones with the most `free` stubs, which come in falling order."""
    for node in range(first, end - 1):
        last = min(node + free[node], end - 1)
        # Of the nodes that tie with the last one we take the final ones, so the order holds.
        tie, tie_end = free[last], _first_below(free, last, end, free[last])
        tie_start = _first_below(free, node + 1, last, tie + 1)
        for place in range(node + 1, last + 1):
            other = place if place < tie_start else place + tie_end - 1 - last
            if free[other] > 0:
                free[node] -= 1
                free[other] -= 1
                _join(partner, starts[node] + free[node], starts[other] + free[other])


@inlined
def _first_below(falling: np.ndarray, low: int, high: int, bound: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if falling[middle] < bound:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def _shuffle(
    state: np.ndarray,
    starts: np.ndarray,
    owner: np.ndarray,
    partner: np.ndarray,
    group: np.ndarray,
    first: int,
    end: int,
) -> None:
    """Let random pairs of edges among the stubs from `first` to `end` exchange their ends."""
    for _ in range(_SWITCHES_PER_STUB * (end - first)):
        a, b = first + below(state, end - first), first + below(state, end - first)
        far_a, far_b = partner[a], partner[b]
        if (
            min(far_a, far_b) != LOOSE
            and _may_join(starts, owner, partner, group, a, far_b)
            and _may_join(starts, owner, partner, group, b, far_a)
        ):
            _join(partner, a, far_b)
            _join(partner, b, far_a)


@kernel
def _pair_at_random(
    state: np.ndarray,
    starts: np.ndarray,
    owner: np.ndarray,
    partner: np.ndarray,
    group: np.ndarray,
    stubs: np.ndarray,
) -> None:
    """Join `stubs` across groups. One that finds no loose partner takes that of another stub."""
    n_loose = len(stubs)
    draw_to_front(state, stubs, n_loose, n_loose)
    while n_loose > 1:
        n_loose -= 1
        stub = stubs[n_loose]
        for attempt in range(_TRIES):
            place = below(state, n_loose)
            if _may_join(starts, owner, partner, group, stub, stubs[place]):
                _join(partner, stub, stubs[place])
                n_loose -= 1
                stubs[place] = stubs[n_loose]
                break
            taken = below(state, len(partner))
            freed = partner[taken]
            if (
                attempt >= _TRIES_AMONG_LOOSE
                and freed != LOOSE
                and _may_join(starts, owner, partner, group, stub, taken)
            ):
                _join(partner, stub, taken)
                stub, partner[freed] = freed, LOOSE
