"""Threads that share the numbered chunks of a job.

Chunks depend on the network alone, and any thread may take any of them. So the result is the
same with one thread or many, and a thread that comes late holds nobody up.
"""

import os
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types

from ..jit import address, inlined, intrinsic
from ..jit.cache import record
from ..network import NODE
from ..state import State, new_scratch

# A job's counters, a cache line apart: chunks taken, chunks done, and two for the job's own use.
TAKEN, DONE, TURN, TOTAL = 0, 16, 32, 48
_YIELD = "SwitchToThread" if os.name == "nt" else "sched_yield"
_SPINS = 2000


@intrinsic
def add(context: Any, counters: Any, index: Any, amount: Any) -> Any:
    """`add(counters, index, amount)` adds in one step, and returns the value before."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.atomic_rmw(
            "add", address(context, builder, signature, args), args[2], "acq_rel"
        )

    return types.int64(counters, types.intp, types.int64), generate


@intrinsic
def read(context: Any, counters: Any, index: Any) -> Any:
    """`read(counters, index)` also sees all that was written before the last `add` to it."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(address(context, builder, signature, args), "acquire", 8)

    return types.int64(counters, types.intp), generate


@intrinsic
def _give_way(context: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shape = ir.FunctionType(cgutils.int32_t, [])
        builder.call(cgutils.get_or_insert_function(builder.module, shape, _YIELD), [])
        return context.get_dummy_value()

    return types.void(), generate


@inlined
def wait(counters: np.ndarray, index: int, least: int) -> None:
    """Spin, since the wait is mostly microseconds; then let a thread without a core have ours."""
    spins = 0
    while read(counters, index) < least:
        spins += 1
        if spins > _SPINS:
            _give_way()


@record
class Buffer(NamedTuple):
    """One thread's room for rows of an adjacency, until their place is known."""

    indices: np.ndarray
    weights: np.ndarray


class Team:
    """The calling thread, and `threads - 1` helpers from a pool."""

    def __init__(self, threads: int = 1, pool: Executor | None = None) -> None:
        self._threads, self._pool = threads, pool
        self._helpers: list[dict[str, np.ndarray]] = []

    def after(self, other: "Team") -> "Team":
        """This team, with the scratch that another no longer needs."""
        if other._threads == self._threads:
            self._helpers = other._helpers
        return self

    def share(
        self, job: Callable[..., None], state: State, *arguments: Any, buffer: int = 0
    ) -> np.ndarray:
        """Run `job(counters, state, *arguments)` on all threads, and return the counters when done.

        Each thread's state has scratch of its own, and the same partition. With `buffer`, each
        also gets a Buffer of that size as its last argument.
        """

        def own_arguments() -> tuple[Any, ...]:
            return (
                (*arguments, Buffer(np.empty(buffer, NODE), np.empty(buffer)))
                if buffer
                else arguments
            )

        counters = np.zeros(64, np.int64)
        if self._pool is not None:
            if not self._helpers or len(self._helpers[0]["links"]) != len(state.links):
                self._helpers = [new_scratch(len(state.labels)) for _ in range(self._threads - 1)]
            for scratch in self._helpers:
                self._pool.submit(job, counters, state._replace(**scratch), *own_arguments())
        job(counters, state, *own_arguments())
        return counters
