"""Child processes that do calls for us, so that one can be killed, or crash, without harm.

A child stays for the next call, and keeps the last subject, such as a graph, that it was sent.
"""

import atexit
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any, NamedTuple

_HEADER_BYTES = 8
# The first bytes that faulthandler's watchdog writes, which land where a header belongs.
_WATCHDOG_HEADER = b"Timeout "
_FAMILY_VARIABLE = "_CDLIB_LOCAL_FAMILY"
# multiprocessing would run the caller's script again in each child, and cannot start one from
# inside a Dask worker.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

# In a child, where its answers go.
replies: IO[bytes] | None = None


class Subject(NamedTuple):
    """What many calls work on: `make(*parts)`. Subjects with one key are the same."""

    key: str
    make: Callable[..., Any]
    parts: tuple[Any, ...]


class ChildDied(RuntimeError):
    """Its argument is the exit code."""


def _send(stream: IO[bytes], message: Any) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    stream.write(len(data).to_bytes(_HEADER_BYTES, "big"))
    stream.write(data)
    stream.flush()


def _receive(stream: IO[bytes]) -> bytes:
    """The next message; TimeoutError if the watchdog ended the other side, else EOFError."""
    header = stream.read(_HEADER_BYTES)
    if header == _WATCHDOG_HEADER:
        raise TimeoutError
    size = int.from_bytes(header, "big")
    data = stream.read(size)
    if len(header) < _HEADER_BYTES or len(data) < size:
        raise EOFError
    return data


def _import_path() -> list[str]:
    return [os.path.abspath(folder) for folder in sys.path]


class Child:
    def __init__(self) -> None:
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, *_import_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | family(),
            start_new_session=True,  # the parent decides what an interrupt ends
        )
        self.holding: str | None = None
        self.imported: set[str] = set()

    def call(self, function: Callable[..., Any], subject: Subject | None, *arguments: Any) -> Any:
        """Return `function(subject, *arguments)`, or raise what it raises."""
        is_new = subject is not None and subject.key != self.holding
        request = (function, subject if is_new else None, arguments)
        try:
            _send(self.process.stdin, (_import_path(), pickle.dumps(request, 5)))
            failed, answer = pickle.loads(_receive(self.process.stdout))
        except TimeoutError:
            raise
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
            raise ChildDied(self.process.returncode) from None
        if failed:
            raise answer
        self.holding = self.holding if subject is None else subject.key
        return answer

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


_idle: list[Child] = []
_idle_lock = threading.Lock()


@contextmanager
def borrowed(key: str) -> Iterator[Child]:
    """A child, one that holds the subject `key` if there is one. An exception ends it."""
    with _idle_lock:
        _idle.sort(key=lambda child: child.holding == key)
        while _idle and _idle[-1].process.poll() is not None:
            _idle.pop().stop()
        child = _idle.pop() if _idle else None
    child = child or Child()
    try:
        yield child
    except BaseException:
        child.stop()
        raise
    with _idle_lock:
        _idle.append(child)


@atexit.register
def stop_children() -> None:
    with _idle_lock:
        while _idle:
            _idle.pop().stop()


def _disown() -> None:
    """A forked process must not talk to its parent's children."""
    global _idle_lock
    _idle_lock = threading.Lock()
    for child in _idle:
        child.process.returncode = 0
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


def family() -> dict[str, str]:
    """The environment by which a process knows the others of one run."""
    with _idle_lock:  # two threads may start their children at once
        return _family()


@cache
def _family() -> dict[str, str]:
    if _FAMILY_VARIABLE in os.environ:
        return {_FAMILY_VARIABLE: os.environ[_FAMILY_VARIABLE]}
    try:
        folder = tempfile.mkdtemp(prefix="cdlib-local-")
    except OSError:
        return {}
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return {_FAMILY_VARIABLE: folder}


def first_in_family(event: str) -> bool:
    """Whether no other process of this run has asked about `event`."""
    try:
        Path(family()[_FAMILY_VARIABLE], event).touch(exist_ok=False)
    except (KeyError, OSError) as error:
        return not isinstance(error, FileExistsError)
    return True


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue) -> None:
    try:
        while True:
            inbox.put(_receive(requests))
    finally:
        os._exit(0)  # the parent is gone, so nobody waits for the call at hand


def serve() -> None:
    """The life of a child: calls come on standard input, and answers go to standard output."""
    global replies
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a call reads or prints must stay out of the conversation.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    held = None
    while True:
        sys.path[:], request = pickle.loads(inbox.get())
        try:
            function, subject, arguments = pickle.loads(request)
            if subject is not None:
                held = subject.make(*subject.parts)
            answer = False, function(held, *arguments)
        except Exception as error:
            answer = True, error
        sys.stdout.flush()
        _send(replies, answer)
