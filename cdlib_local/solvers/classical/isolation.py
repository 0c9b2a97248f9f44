"""Calling igraph in a child process.

igraph holds the interpreter while it works, and an interrupt inside it can corrupt its memory.
So an interrupt kills the child instead, and the caller's igraph is never touched.
"""

import os
import random
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from importlib import import_module
from typing import Any

from ... import _processes
from ..._processes import Child, ChildDied, Subject, borrowed

_turn = threading.Lock()
_held: dict[str, Any] = {}


def with_igraph(
    function: Callable[..., Any],
    subject: Subject,
    *arguments: Any,
    seed: int | None,
    starting: Callable[[], AbstractContextManager] = nullcontext,
) -> Any:
    """`function(subject, *arguments)` with igraph seeded, or on its own generator for None.

    Starting a child and its imports happen inside `starting()`.
    """
    if _processes.replies is not None:  # a study's worker, which hears no interrupt and may die
        with _turn:
            with starting():
                _load(None, function.__module__)
            if subject.key not in _held:
                _held.clear()
                _held[subject.key] = subject.make(*subject.parts)
            return _seeded(_held[subject.key], seed, function, arguments)
    try:
        with borrowed(subject.key) as child:
            if function.__module__ not in child.imported:
                with starting():
                    _ask(child, _load, None, function.__module__)
                child.imported.add(function.__module__)
            return _ask(child, _attended, subject, seed, function, arguments)
    except ChildDied as code:
        raise RuntimeError(
            f"igraph crashed or ran out of memory (exit code {code}). Try another method."
        ) from None


def _ask(child: Child, *request: Any) -> Any:
    """Wait in short spells, since Jupyter on Windows cannot interrupt an endless wait."""
    answer: Future[Any] = Future()

    def talk() -> None:
        try:
            answer.set_result(child.call(*request))
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=talk, daemon=True).start()
    while not answer.done():
        with suppress(TimeoutError):
            answer.exception(0.1)
    return answer.result()


def _load(_: Any, module: str) -> None:
    import_module("igraph")
    import_module(module)


def _attended(*call: Any) -> Any:
    with _while_the_parent_lives():
        return _seeded(*call)


def _seeded(subject: Any, seed: int | None, function: Callable[..., Any], arguments: tuple) -> Any:
    import igraph

    igraph.set_random_number_generator(None if seed is None else random.Random(seed))
    try:
        return function(subject, *arguments)
    finally:
        igraph.set_random_number_generator(random)


@contextmanager
def _while_the_parent_lives() -> Iterator[None]:
    """No other thread runs beside igraph, but a signal's handler does."""
    if not hasattr(signal, "setitimer"):
        yield
        return
    parent = os.getppid()
    signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or os._exit(0))
    signal.setitimer(signal.ITIMER_REAL, 1, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
