"""A digest of a function with all that it reaches: other functions, classes and constants.

It reads the objects that are loaded, never their files' names. A library counts by name and
release. Of our own classes only the members that are used count, and of our own globals only
functions, classes and UPPER_CASE constants; the others hold scratch.
"""

import copyreg
import dataclasses
import hashlib
import sys
from collections.abc import Iterable
from functools import cached_property
from importlib import import_module, util
from types import CellType, FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .origin import home_of, library_name, origin_of_module
from .syntax import read, syntax_digest

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...))
# Our code's ways to a solver, a Graph and labels, which a run's key holds anyway, and to a summary.
_LOOKUPS = ("SOLVERS", "as_graph", "as_labels", "evidence_for_summary")
# Special methods that serve a reader, and that no solver of ours calls.
_DISPLAY = ("__repr__", "__str__", "Partition.__getitem__", "Partition.__contains__")

# Numba fixes a function's constants as it compiles, so from then on its digest stands.
_jitted_digests: WeakKeyDictionary[Any, "Fingerprint"] = WeakKeyDictionary()


class Fingerprint:
    """`add` values, then read `digest`.

    Attributes
    ----------
    texts
        The strings met in the user's code and data.
    user_modules, code
        The names of the user's modules that were reached, and the code of all functions read.
    caches
        The user's functions that remember results or compiled code.
    """

    def __init__(self, *values: Any) -> None:
        self.texts: set[str] = set()
        self.user_modules: set[str] = set()
        self.code: set[Any] = set()
        self.caches: list[Any] = []
        self._hash = hashlib.sha256()
        self._numbers: dict[int, tuple[int, Any]] = {}  # holds the object, so that its id stays
        self._pending: list[Any] = []
        self._names: set[str] = set()
        self._unused_members: list[tuple[str, Any]] = []
        self._enclosing: list[int] = []
        self._kernels: dict[Any, Fingerprint] = {}  # shared with the walks through them
        self._in_user_code = True
        self.add(*values)

    @property
    def digest(self) -> str:
        return self._hash.hexdigest()[:16]

    def add(self, *values: Any) -> None:
        self._value(values)
        while self._pending:
            while self._pending:
                item = self._pending.pop()
                (self._class if isinstance(item, type) else self._function)(item)
            members, self._unused_members = self._unused_members, []
            self._in_user_code = False
            for name, member in members:
                if name in self._names:
                    self._value((name, member))
                else:
                    self._unused_members.append((name, member))

    def _write(self, *words: Any) -> None:
        self._hash.update(ascii(words).encode())

    def _value(self, value: Any) -> None:
        if type(value) in _PLAIN:
            self._write(value)
            if self._in_user_code and isinstance(value, str):
                self.texts.add(value)
        elif isinstance(value, type | FunctionType):
            self._refer(value)
        elif isinstance(value, ModuleType):
            self._module(value, ())
        elif id(value) in self._enclosing:
            self._write("cycle", self._enclosing[::-1].index(id(value)))
        else:
            self._enclosing.append(id(value))
            self._object(value)
            self._enclosing.pop()

    def _refer(self, item: Any) -> None:
        """Functions and classes are numbered as they are met, and described later."""
        if id(item) not in self._numbers:
            self._numbers[id(item)] = len(self._numbers), item
            self._pending.append(item)
        self._write("#", self._numbers[id(item)][0])

    def _object(self, value: Any) -> None:
        kind = type(value)
        parts: Iterable[Any]
        if kind in (tuple, list):
            parts = value
        elif kind is dict:
            parts = value.items()
        elif kind in (set, frozenset):
            parts = sorted(value, key=lambda item: Fingerprint(item).digest)
        elif kind is np.ndarray and value.dtype.hasobject:
            parts = value.shape, value.tolist()
        elif kind is np.ndarray:
            parts = str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()
        elif hasattr(kind, "get_compile_result"):  # numba's dispatcher
            parts = [self._jitted(value)]
        elif isinstance(value, property):
            parts = value.fget, value.fset
        elif isinstance(value, cached_property):
            parts = [value.func]
        elif origin_of_module(kind.__module__) == "library" and _wrapped(value) is not None:
            parts = [_wrapped(value)]
        elif origin_of_module(kind.__module__) == "ours" and dataclasses.is_dataclass(value):
            fields = [f.name for f in dataclasses.fields(value) if f.compare and f.init]
            parts = kind, [getattr(value, name) for name in fields]
        else:
            parts = kind, _state(value)
        if hasattr(kind, "cache_clear") or hasattr(kind, "get_compile_result"):
            self.caches += [value] * _is_users(value)
        self._write(kind.__name__, "(")
        for part in parts:
            self._value(part)
        self._write(")")

    def _jitted(self, dispatcher: Any) -> str:
        if dispatcher not in self._kernels:
            self._kernels[dispatcher] = Fingerprint("a call of itself")
            self._kernels[dispatcher] = jitted_fingerprint(dispatcher, self._kernels)
        found = self._kernels[dispatcher]
        self.user_modules |= found.user_modules
        self.code |= found.code
        self.caches += found.caches
        return found.digest

    def _function(self, function: Any) -> None:
        code, origin = function.__code__, origin_of_module(home_of(function))
        cells = [_content(cell) for cell in function.__closure__ or ()]
        self._in_user_code = origin != "ours"
        if origin == "library":  # it may still be a decorator's wrapper around the user's code
            self._write(library_name(home_of(function), code.co_qualname))
            self._value([c for c in cells if type(c) in _PLAIN or callable(c)])
            self._value(_wrapped(function))
            return
        reading = read(code)
        names = reading.names | reading.texts if origin == "user" else reading.names
        self._names |= names
        self.code.add(code)
        self._write(code.co_name, syntax_digest(code))
        if origin == "user":
            self.texts |= reading.texts
            self.user_modules.add(home_of(function))
            self._value({k: v for k, v in vars(function).items() if not _is_special(k)})
        self._value((function.__defaults__, function.__kwdefaults__))
        reached = list(zip(code.co_freevars, cells, strict=True)) + [
            (name, function.__globals__[name])
            for name in reading.globals
            if name in function.__globals__ and _counts(name, function.__globals__[name], origin)
        ]
        if origin == "user" and not {"globals", "eval", "exec"}.isdisjoint(reading.globals):
            reached += [  # it may ask for any of these by name
                (name, value)
                for name, value in sorted(function.__globals__.items())
                if not name.startswith("_") and (type(value) in _PLAIN or _is_users(value))
            ]
        for module, taken in reading.imports:
            reached += _imported(module, taken, function.__globals__.get("__package__"))
        for name, value in reached:
            self._write(name)
            if isinstance(value, ModuleType):
                self._module(value, names)
            else:
                self._value(value)

    def _module(self, module: ModuleType, names: Iterable[str], within: tuple = ()) -> None:
        """The attributes of a module that a function names; all, if it may ask for any."""
        origin = origin_of_module(module.__name__)
        if origin == "library":
            self._write(library_name(module.__name__))
            return
        offered = {*dir(module), *vars(module)}
        used = offered.intersection(names)
        if origin == "user":
            self.user_modules.add(module.__name__)
            if not within and (not used or not {"getattr", "vars"}.isdisjoint(names)):
                used = offered
        for name in sorted(used):
            value = getattr(module, name, None)
            if isinstance(value, ModuleType):
                if value not in within:
                    self._module(value, names, (*within, module))
            elif _counts(name, value, origin):
                self._value((name, value))

    def _class(self, kind: type) -> None:
        origin = origin_of_module(kind.__module__)
        self._in_user_code = origin != "ours"
        if origin == "library":
            self._write(library_name(kind.__module__, kind.__qualname__))
            return
        if origin == "user":
            self.user_modules.add(kind.__module__)
        fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
        defaults = [(field.name, field.default, field.default_factory) for field in fields]
        self._value((kind.__name__, kind.__bases__, getattr(kind, "_fields", ()), defaults))
        for name, member in sorted(vars(kind).items()):
            if not _is_written(name, member, generated=bool(fields) or issubclass(kind, tuple)):
                continue
            displays = name in _DISPLAY or f"{kind.__name__}.{name}" in _DISPLAY
            if origin == "user" or (_is_special(name) and not displays):
                self._value((name, member))
            else:
                self._unused_members.append((name, member))


def forget_stale(found: Fingerprint) -> None:
    """Empty the user's caches, which may hold what earlier code gave."""
    for function in found.caches:
        if hasattr(function, "cache_clear"):
            function.cache_clear()
        elif function.stats.cache_path and type(function._cache).__module__.startswith("numba"):
            # Numba's own disk cache misses an edit to a callee in another file.
            function._cache = sys.modules["numba"].core.caching.NullCache()
            function.recompile()
            _jitted_digests.pop(function, None)


def jitted_fingerprint(dispatcher: Any, met: dict[Any, Fingerprint] | None = None) -> Fingerprint:
    """That of a function under numba, as it was compiled, or as it would be now."""
    compiled = dispatcher.overloads or getattr(dispatcher, "twin", dispatcher).overloads
    if compiled and dispatcher in _jitted_digests:
        return _jitted_digests[dispatcher]
    found = Fingerprint()
    found._kernels = {dispatcher: Fingerprint("a call of itself")} if met is None else met
    found.add(dispatcher.py_func, sorted(dispatcher.targetoptions.items()))
    found._kernels = {}  # or the entry would keep its own key alive
    _jitted_digests[dispatcher] = found
    return found


def _is_users(value: Any) -> bool:
    is_code = isinstance(_wrapped(value) or value, type | FunctionType)
    return is_code and origin_of_module(value.__module__) == "user"


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _counts(name: str, value: Any, origin: str) -> bool:
    if _is_special(name):
        return False
    if origin == "user":
        return True
    lasting = name.isupper() or callable(value) or isinstance(value, ModuleType)
    return lasting and name not in _LOOKUPS


def _is_written(name: str, member: Any, *, generated: bool) -> bool:
    """Whether a class's author wrote this member, and not Python or a decorator."""
    function = _wrapped(member) or member
    if isinstance(function, FunctionType):
        made = name == "__new__" or function.__code__.co_qualname.startswith("__create_fn__")
        return not (generated and (made or origin_of_module(home_of(function)) == "library"))
    return not (_is_special(name) or name == "_abc_impl" or hasattr(member, "__objclass__"))


def _wrapped(value: Any) -> Any:
    if isinstance(value, staticmethod | classmethod):
        return value.__func__
    return getattr(value, "__dict__", {}).get("__wrapped__")


def _content(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not yet assigned
        return None


def _imported(module: str, taken: tuple[str, ...], package: str | None) -> list[tuple[str, Any]]:
    """What an import inside a function finds. A library is named, not loaded."""
    try:
        name = util.resolve_name(module, package)
        origin = origin_of_module(name)
        if origin == "library":
            return [("import", library_name(name))]
        found = __import__(name, fromlist=taken)
        if not taken:
            return [("import", found), ("import", import_module(name))]
        parts = [(part, getattr(found, part)) for part in taken]
        return [(part, value) for part, value in parts if _counts(part, value, origin)]
    except Exception:  # the run will fail in the same way, and say why
        return []


def _state(value: Any) -> Any:
    """What pickle would keep of an object; None for such as locks and open files."""
    try:
        reducer = copyreg.dispatch_table.get(type(value))
        state = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:
        return None
    if isinstance(state, str):
        return library_name(getattr(value, "__module__", None) or "builtins", state)
    kept = [*state, None][2]
    if type(kept) is dict:  # a mere look, as at a networkx graph's edges, can fill a cache
        lazy = {k for k in kept if isinstance(getattr(type(value), str(k), None), cached_property)}
        kept = {name: part for name, part in kept.items() if name not in lazy}
    return [*state[:2], kept, *(list(items or ()) for items in state[3:5])]
