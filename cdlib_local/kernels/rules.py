"""What makes a search other than plain: negative links, size limits and pinned nodes.

A plain network has None for its rules. Numba then compiles each step here to nothing.
"""

from typing import NamedTuple

import numpy as np

from .jit import inlined, unsigned
from .jit.cache import record

# A load is a number of nodes, plus this for each pinned group among them.
PIN = 1 << 32


@record
class Rules(NamedTuple):
    load: np.ndarray  # of each node
    signed: bool = False
    most: int = PIN - 1  # nodes in a community
    least: int = 0  # at least 1 if `counted`
    counted: bool = False  # the number of communities must stay


@inlined
def is_signed(rules: Rules | None) -> bool:
    if rules is None:
        return False
    return rules.signed


@inlined
def is_limited(rules: Rules | None) -> bool:
    """Whether some merges are not allowed."""
    if rules is None:
        return False
    return rules.most < PIN - 1 or rules.counted


@inlined
def has_floor(rules: Rules | None) -> bool:
    """Whether some splits are not allowed."""
    if rules is None:
        return False
    return rules.least > 0


@inlined
def shift_load(rules: Rules | None, loads: np.ndarray, v: int, c: int, times: int) -> None:
    if rules is not None:
        loads[unsigned(c)] += times * rules.load[unsigned(v)]


@inlined
def may_join(rules: Rules | None, loads: np.ndarray, v: int, c: int) -> bool:
    if rules is None:
        return True
    load = loads[unsigned(c)] + rules.load[unsigned(v)]
    return load < 2 * PIN and load % PIN <= rules.most


@inlined
def may_leave(rules: Rules | None, loads: np.ndarray, v: int, c: int) -> bool:
    if rules is None:
        return True
    rest = (loads[unsigned(c)] - rules.load[unsigned(v)]) % PIN
    return rest >= rules.least or (rest == 0 and not rules.counted)


@inlined
def may_stand_alone(rules: Rules | None, v: int) -> bool:
    if rules is None:
        return True
    return not rules.counted and rules.load[unsigned(v)] % PIN >= rules.least


@inlined
def grouped(
    rules: Rules | None, groups: np.ndarray, n: int, count: int, load: np.ndarray
) -> Rules | None:
    """The rules for the groups of n nodes, with their loads written into `load`."""
    if rules is None:
        return rules  # not None, which would make numba take the other result for optional
    for g in range(count):
        load[g] = 0
    for v in range(n):
        load[groups[v]] += rules.load[v]
    return Rules(load, rules.signed, rules.most, rules.least, rules.counted)
