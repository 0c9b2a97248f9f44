"""How kernels are compiled and cached, and a clock that leaves compilation out."""

import contextlib
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, cgutils, event, extending, types

from .._sources import source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# An index of this type spares numba's check for negative indices. Beware: uint64 + int64 is a
# float in numba, so cast at the point of indexing, not before arithmetic.
unsigned: Any = np.uint64
signed: Any = np.int64
intrinsic: Any = extending.intrinsic
njit: Any = numba.njit


class _DigestNamedFiles(caching.CompileResultCacheImpl):
    """Numba watches a kernel's own file only. Naming by digest also notices edited callees."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._digest = source_digest(Path(function.__code__.co_filename).resolve())
        super().__init__(function)

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return super().get_filename_base(f"{fullname}-{self._digest}", abiflags)


class _KernelCache(caching.FunctionCache):
    _impl_class = _DigestNamedFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged file can fail to unpickle in any way: compile anew
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs only the next start-up
            super().save_overload(sig, data)


def _compile(function: Function, **options: bool) -> Function:
    jit = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    compiled = jit(function)
    with contextlib.suppress(RuntimeError, OSError):  # nowhere to write: compile in each process
        compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that works in the arrays it is given.

    It counts no references, which makes it faster to run and to compile. In return it can
    neither make an array nor return one to Python.
    """
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small step that is merged into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


@intrinsic
def _load_afresh(context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, args[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return types.uint8(flag), generate


@inlined
def halted(halt: np.ndarray) -> bool:
    """Whether another thread has raised the flag. Long loops poll this and leave early."""
    return _load_afresh(halt) != 0


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(data, [context.cast(builder, args[1], signature.args[1], types.intp)])


@intrinsic
def prefetch(context: Any, array: Any, index: Any) -> Any:
    """`prefetch(array, index)` asks the processor for an element that is needed soon."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, args), cgutils.voidptr_t)
        word = cgutils.int32_t
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(hint, [address, word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.void(array, index), generate


@intrinsic
def choose(context: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`choose(condition, yes, no)` without a branch, for conditions that follow no pattern."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        choice = builder.select(*args)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return yes(types.boolean, yes, yes), generate


class _CompilerWatch(event.Listener):
    """Adds up the time under numba's compiler lock, which covers loading from the cache too."""

    def __init__(self) -> None:
        self.holders: list[None] = []
        self.paused: tuple[float, float | None] = (0.0, None)  # seconds so far, and since when

    def on_start(self, _: Any) -> None:
        self.holders.append(None)
        if self.paused[1] is None:
            self.paused = (self.paused[0], time.perf_counter())

    def on_end(self, _: Any) -> None:
        del self.holders[-1:]
        seconds, since = self.paused
        if not self.holders and since is not None:
            self.paused = (seconds + time.perf_counter() - since, None)


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("cdlib_local"):
            self.said = True
            print("cdlib-local: compiling kernels; later runs reuse them.", file=sys.stderr)

    def on_end(self, _: Any) -> None:
        pass


_watch = _CompilerWatch()
event.register("numba:compiler_lock", _watch)
event.register("numba:compile", _CompileNotice())


def clock() -> float:
    """Seconds on a clock that stands still while numba compiles or loads a kernel."""
    seconds, since = _watch.paused
    return (time.perf_counter() if since is None else since) - seconds
