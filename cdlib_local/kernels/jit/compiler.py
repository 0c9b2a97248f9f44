"""Compiling a kernel once for Python, and lightly for the kernels that call it.

Numba gives each function a wrapper for Python, optimises it and makes machine code, and then does
the last two again inside every caller. Most kernels are only ever called by others, so that took
over half of a first run. Here such a call goes to a twin that stops before those steps.
"""

import gc
import inspect
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler, registry, types

from .cache import KernelCache, Naming


class _ForLinking(codegen.JITCodeLibrary):
    inlined = False

    def _optimize_final_module(self) -> None:
        if self.inlined:  # small, and its callers run 6 % faster for it
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # a copy for the callers, made while the code is whole
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = binding.Linkage.available_externally  # no machine code
        super()._finalize_final_module()


class _Lightly(compiler.Compiler):
    def compile_extra(self, func: Any) -> Any:
        self.state.library = _ForLinking(self.state.targetctx.codegen(), func.__name__)
        self.state.library.inlined = self.state.flags.forceinline
        return super().compile_extra(func)


class _ByItsTwin(compiler.Compiler):
    """Compiles only the call of the twin, so that a kernel's own code is typed once."""

    twin: Any

    def compile_extra(self, func: Any) -> Any:
        arguments = ", ".join(inspect.signature(func).parameters)
        names = {"twin": type(self).twin, "__name__": func.__module__}
        exec(f"def call({arguments}): return twin({arguments})", names)
        names["call"].__qualname__ = f"{func.__qualname__}_call"
        return super().compile_extra(names["call"])


class _Twin(registry.CPUDispatcher):
    _cache: Any

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # Or each constant argument would get a version of its own. LLVM folds them anyway.
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class Kernel(registry.CPUDispatcher):
    def __init__(self, py_func: Any, locals: Any = None, targetoptions: Any = None) -> None:
        self.twin: Any = _Twin(py_func, {}, targetoptions | {"no_cpython_wrapper": True}, _Lightly)
        entry = type("Entry", (_ByItsTwin,), {"twin": self.twin})
        super().__init__(py_func, locals or {}, targetoptions, entry)
        self._cache, self.twin._cache = KernelCache(self), Naming(self)

    def compile(self, sig: Any) -> Any:
        collecting = gc.isenabled()
        gc.disable()  # it would search numba's many objects again and again, for nothing
        try:
            return super().compile(sig)
        finally:
            if collecting:
                gc.enable()

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self.twin)
