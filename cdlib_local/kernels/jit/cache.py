"""Compiled kernels on disk, filed by what their code does.

Numba's own cache goes by a kernel's file: it compiles again after a comment, and misses an edit
to a callee in another file.
"""

import contextlib
import os
import pickle
import sys
import threading
import zlib
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import caching, compiler, serialize, types
from numba.misc.appdirs import user_cache_dir

from ..._code.fingerprint import jitted_fingerprint
from ..._code.syntax import digest_of

_HOME = "cdlib_local.kernels"
_settings: Any = numba.config
Record = TypeVar("Record", bound=type)


def record(kind: Record) -> Record:
    """Mark a NamedTuple that kernels take.

    Compiled code names such a class by its module, so it gets an address that no move changes.
    """
    name = f"{kind.__name__}_{digest_of(kind._fields)}"  # type: ignore[attr-defined]
    kind.__module__, kind.__qualname__ = _HOME, name
    setattr(sys.modules[_HOME], name, kind)
    return kind


def _folders() -> list[Path]:
    if _settings.CACHE_DIR:
        return [Path(_settings.CACHE_DIR, "cdlib-local")]
    return [
        Path(__file__).parents[1] / "__pycache__",
        Path(user_cache_dir("cdlib-local"), "kernels"),
    ]


def _layout(kind: Any) -> Any:
    if not isinstance(kind, tuple | types.BaseTuple):
        return str(kind)
    parts: Any = kind
    return (
        getattr(kind, "instance_class", None),
        getattr(kind, "fields", ()),
        [*map(_layout, parts)],
    )


class Naming(caching.NullCache):
    """Keeps nothing, but names a kernel before it is compiled.

    Compiled code is linked by these names, so they follow the code and not its file.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def _named(self) -> str:
        function, code = self._dispatcher.py_func, jitted_fingerprint(self._dispatcher).digest
        function.__module__, function.__qualname__ = _HOME, f"{function.__name__}_{code}"
        return function.__qualname__

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        self._named()


class KernelCache(Naming):
    """One file for each kernel, signature and processor. Trouble with a file costs only time."""

    def _file_name(self, signature: Any, context: Any) -> str:
        tools = numba.__version__, sys.implementation.cache_tag, context.codegen().magic_tuple()
        checks = _settings.BOUNDSCHECK
        return f"{self._named()}-{digest_of((_layout(signature), tools, checks))}.kernel"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        name = self._file_name(sig, target_context)
        for folder in _folders():
            with contextlib.suppress(Exception):  # a damaged file can fail in any way
                payload = pickle.loads(zlib.decompress((folder / name).read_bytes()))
                return compiler.CompileResult._rebuild(target_context, *payload)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if data.library.has_dynamic_globals:  # addresses that hold in this process alone
            return
        name = self._file_name(sig, data.target_context)
        content = zlib.compress(serialize.dumps(data._reduce()), 1)
        for folder in _folders():
            partial = folder / f"{name}.{os.getpid()}.{threading.get_ident()}"
            with contextlib.suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                try:
                    partial.write_bytes(content)
                    partial.replace(folder / name)
                    return
                finally:
                    partial.unlink(missing_ok=True)
