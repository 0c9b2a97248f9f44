"""Package attributes that import their module on first use, to keep `import cdlib_local` quick."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_exports(
    package: str, exports: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]:
    """Return `__getattr__`, `__dir__` and `__all__` for a package.

    `exports` maps a name to the relative module that defines it, or to that module followed by
    a colon when the name stands for the module itself.
    """

    def get(name: str) -> Any:
        if name not in exports:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(exports[name].removesuffix(":"), package)
        value = module if exports[name].endswith(":") else getattr(module, name)
        setattr(sys.modules[package], name, value)
        return value

    return get, lambda: sorted(exports), sorted(exports)
