"""A worker process: it takes tasks on its standard input and answers on its standard output."""

import faulthandler
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any

from .runs import execute

_HEADER_BYTES = 8
# The first bytes that faulthandler's watchdog writes, which land where a header belongs.
_WATCHDOG_HEADER = b"Timeout "


def send(stream: IO[bytes], message: Any) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    stream.write(len(data).to_bytes(_HEADER_BYTES, "big"))
    stream.write(data)
    stream.flush()


def receive(stream: IO[bytes]) -> Any:
    """The next message; TimeoutError if the watchdog ended the other side, else EOFError."""
    header = stream.read(_HEADER_BYTES)
    if header == _WATCHDOG_HEADER:
        raise TimeoutError
    size = int.from_bytes(header, "big")
    data = stream.read(size)
    if len(header) < _HEADER_BYTES or len(data) < size:
        raise EOFError
    return pickle.loads(data)


@contextmanager
def _watchdog(seconds: float | None, replies: IO[bytes]) -> Iterator[None]:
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


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue) -> None:
    try:
        while True:
            inbox.put(receive(requests))
    finally:
        os._exit(0)  # the study is gone, so nobody waits for the run at hand


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the study decides what an interrupt ends
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a method reads or prints must stay out of the conversation.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    while True:
        sys.path[:], task, edges, timeout = inbox.get()
        if edges is not None:
            graph = edges.to_graph()
        outcome = execute(task, graph, partial(_watchdog, timeout, replies))
        sys.stdout.flush()
        send(replies, outcome)
