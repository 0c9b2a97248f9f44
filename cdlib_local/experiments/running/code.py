"""The code of a method: what it is called, its digest, and how it gets to a worker."""

import inspect
import io
import pickle
import sys
import threading
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import cloudpickle

from ... import solvers
from ..._code.fingerprint import Fingerprint, forget_stale
from ..._code.origin import home_of, origin_of_module
from ..._code.syntax import known_syntax, read, syntax_digest
from ...solvers.registry import SOLVERS
from .judging import judged

_pickling = threading.Lock()


class StaleCode(RuntimeError):
    """A worker's code for a method is not the study's."""


class Code(NamedTuple):
    """`target` is a solver's name or a function, or a function's pickle on its way to a worker."""

    name: str
    digest: str
    target: Any
    syntax: tuple[tuple[str, str], ...] = ()

    @property
    def is_solver(self) -> bool:
        return isinstance(self.target, str)


@cache
def solver_digest(name: str) -> str:
    return Fingerprint(getattr(solvers, name)).digest


def look_afresh() -> None:
    """Forget the solvers' digests, since their code can be reloaded between studies."""
    solver_digest.cache_clear()


def name_of(function: Callable[..., Any]) -> str:
    function = getattr(function, "func", function)  # a partial
    return getattr(function, "__name__", type(function).__name__)


def takes_seed(function: Callable[..., Any]) -> bool:
    parameters = inspect.signature(function).parameters
    return "seed" in parameters or any(p.kind is p.VAR_KEYWORD for p in parameters.values())


def is_ours(function: Callable[..., Any]) -> bool:
    """A wrapper can borrow our module's name, and our decorator can hold the user's search."""
    return (
        inspect.isfunction(function)
        and origin_of_module(home_of(function)) == "ours"
        and origin_of_module(function.__module__) == "ours"
    )


def _fingerprint(function: Callable[..., Any]) -> Fingerprint:
    found = Fingerprint(function)
    # A run also notes the solvers that it starts. This covers those in other processes too.
    named = [solver_digest(name) for name in sorted(found.texts & SOLVERS.keys())]
    found.add(named, None if is_ours(function) else judged)
    return found


def code_of(target: str | Callable[..., Any]) -> Code:
    if isinstance(target, str):
        return Code(target, solver_digest(target), target)
    forget_stale(Fingerprint(target))
    return Code(f"{name_of(target)}()", _fingerprint(target).digest, target)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # pickle sends a cached function by its name, which a worker cannot find in a notebook.
        if isinstance(value, type(solver_digest)) and origin_of_module(value.__module__) == "user":
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def packed(code: Code) -> Code:
    """The code, ready to be sent. The user's modules go along as they are loaded here."""
    if code.is_solver:
        return code
    found = _fingerprint(code.target)
    syntax = tuple((read(part).digest, syntax_digest(part)) for part in found.code)
    modules = found.user_modules - {"__main__"} - cloudpickle.list_registry_pickle_by_value()
    own = [sys.modules[name] for name in modules if name in sys.modules]
    with _pickling:
        for by_value in (own, []):  # a module that holds a lock, say, must be imported instead
            try:
                for module in by_value:
                    cloudpickle.register_pickle_by_value(module)
                _Pickler(buffer := io.BytesIO()).dump(code.target)
                return code._replace(target=buffer.getvalue(), syntax=syntax)
            except Exception as error:
                failure = error
            finally:
                for module in by_value:
                    cloudpickle.unregister_pickle_by_value(module)
    raise TypeError(
        f"{code.name} cannot be sent to a worker ({failure}). It uses a global that pickle "
        "refuses, such as an open file or a singledispatch function. Make that inside it, or run "
        "the study here with jobs=1 and no timeout."
    )


@lru_cache(32)
def unpacked(code: Code) -> Code:
    """In a worker: the code, ready to be called, if it is what the study has."""
    known_syntax.update(code.syntax)
    try:
        here = code_of(code.target if code.is_solver else pickle.loads(code.target))
    except Exception as error:
        raise StaleCode(f"a worker cannot load {code.name} ({error!r})") from None
    if here.digest != code.digest:
        raise StaleCode(f"a worker has other code for {code.name} or for a module it imports")
    return here
