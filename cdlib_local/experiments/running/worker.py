"""A run in a worker process, where it can be given a deadline."""

import faulthandler
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ... import _processes
from ...graph.core import Graph
from .code import unpacked
from .runs import Outcome, Task, execute


def work(graph: Graph, task: Task, timeout: float | None) -> Outcome:
    task = task._replace(code=unpacked(task.code))
    return execute(task, graph, partial(_watchdog, timeout, _processes.replies))


@contextmanager
def _watchdog(seconds: float | None, replies: Any) -> Iterator[None]:
    """End this process after some seconds, not counting compilation.

    faulthandler's timer is a C thread, so it also ends code that never releases the GIL.
    """
    if seconds is None:
        yield
        return
    from numba.core import event

    class Timer(event.Listener):
        def __init__(self, left: float) -> None:
            self.left, self.depth, self.since = left, 1, 0.0

        def on_start(self, _: Any) -> None:
            self.depth += 1
            if self.depth == 1:
                faulthandler.cancel_dump_traceback_later()
                self.left -= time.monotonic() - self.since

        def on_end(self, _: Any) -> None:
            self.depth -= 1
            if self.depth == 0:
                self.since = time.monotonic()
                faulthandler.dump_traceback_later(max(self.left, 1e-3), file=replies, exit=True)

    timer = Timer(seconds)
    with event.install_listener("numba:compiler_lock", timer):
        timer.on_end(None)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()
