"""How kernels are compiled, and a clock that leaves compilation out."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba.core import cgutils, event, extending, types

from ..._processes import first_in_family
from .compiler import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])

# An index of this type spares numba's check for negative indices. Beware: uint64 + int64 is a
# float in numba, so cast at the point of indexing, not before arithmetic.
unsigned: Any = np.uint64
signed: Any = np.int64
intrinsic: Any = extending.intrinsic


def _compile(function: Function, **options: bool) -> Function:
    shared = dict(nopython=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    return cast(Function, Kernel(function, targetoptions=shared | options))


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


def address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(data, [context.cast(builder, args[1], signature.args[1], types.intp)])


@intrinsic
def prefetch(context: Any, array: Any, index: Any) -> Any:
    """`prefetch(array, index)` asks the processor for an element that is needed soon."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = builder.bitcast(address(context, builder, signature, args), cgutils.voidptr_t)
        word = cgutils.int32_t
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(hint, [pointer, word(0), word(3), word(1)])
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
    purpose = "the metrics"

    def on_start(self, compilation: Any) -> None:
        if self.said or not isinstance(compilation.data["dispatcher"], Kernel):
            return
        self.said = True
        if first_in_family("compiling"):
            print(
                f"cdlib-local: compiling the kernels for {self.purpose}, and any others as they "
                "are first needed. Later runs reuse them.",
                file=sys.stderr,
            )

    def on_end(self, _: Any) -> None:
        pass


_watch, _notice = _CompilerWatch(), _CompileNotice()
event.register("numba:compiler_lock", _watch)
event.register("numba:compile", _notice)


def clock() -> float:
    """Seconds on a clock that stands still while numba compiles or loads a kernel."""
    seconds, since = _watch.paused
    return (time.perf_counter() if since is None else since) - seconds


@contextlib.contextmanager
def off_the_clock() -> Iterator[None]:
    """Stop `clock` for other start-up work."""
    _watch.on_start(None)
    try:
        yield
    finally:
        _watch.on_end(None)


@contextlib.contextmanager
def compiling_for(purpose: str) -> Iterator[None]:
    """Name the solver in the notice, should its kernels need compiling."""
    _notice.purpose = purpose
    try:
        yield
    finally:
        _notice.purpose = _CompileNotice.purpose
