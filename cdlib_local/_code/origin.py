"""Whose code a module is: ours, an installed library's, or the user's."""

import sys
import sysconfig
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any, Literal

from .syntax import digest_of

Origin = Literal["ours", "library", "user"]

PACKAGE = Path(__file__).resolve().parents[1]
_STANDARD = Path(sysconfig.get_path("stdlib")).resolve()
# All else rests on these, and their updates keep results, so their versions void no run.
_FOUNDATIONS = {"numpy", "numba", "llvmlite", "scipy", "pandas", *sys.stdlib_module_names}


@cache
def _origin_of_file(file: str) -> Origin:
    path = Path(file).resolve()
    if path.is_relative_to(PACKAGE):
        return "ours"
    installed = {"site-packages", "dist-packages"}.intersection(path.parts)
    return "library" if installed or path.is_relative_to(_STANDARD) else "user"


def origin_of_module(name: str) -> Origin:
    """Found without importing the module."""
    top = name.partition(".")[0]
    if top == "__main__":
        return "user"
    if top in sys.modules:
        file = getattr(sys.modules[top], "__file__", None)
    else:
        spec = util.find_spec(top)
        file = spec.origin if spec and spec.has_location else None
    if file is not None:
        return _origin_of_file(file)
    return "library" if top in sys.stdlib_module_names or _release(top) else "user"


def home_of(function: Any) -> str:
    """The module whose code a function is. Its `__module__` may be borrowed, and its file lost."""
    return function.__globals__.get("__name__") or "__main__"


def library_name(module: str, name: str = "") -> str:
    """What stands for a part of a library in a key: its name, and the release installed."""
    top = module.partition(".")[0]
    return f"{top} {name}" if top in _FOUNDATIONS else f"{module} {name} {_release(top)}"


@cache
def _release(top: str) -> str:
    """The version with a digest of the Python files, which tells two builds of a branch apart."""
    try:
        found = [metadata.distribution(top)]
    except (metadata.PackageNotFoundError, ValueError):
        found = [
            metadata.distribution(name) for name in metadata.packages_distributions().get(top, ())
        ]
    releases = []
    for distribution in found:
        lines = (distribution.read_text("RECORD") or "").splitlines()
        files = sorted(line for line in lines if line.startswith(top) and ".py," in line)
        releases.append(f"{distribution.version} {digest_of(files)}")
    return " ".join(sorted(set(releases)))
