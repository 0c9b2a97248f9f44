"""Digests of our own source code, which key the compiled-kernel cache and the run store."""

import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

_RELATIVE_IMPORT = re.compile(r"^\s*from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imports(path: Path) -> frozenset[Path]:
    found = set()
    for dots, module, names in _RELATIVE_IMPORT.findall(_text(path)):
        base = path.parents[len(dots) - 1].joinpath(*module.split("."))
        found.add(base.with_suffix(".py"))
        found.update(base / f"{name}.py" for name in re.findall(r"\w+", names))
    return frozenset(file for file in found if file.is_file())


@cache
def source_digest(path: Path, folders: tuple[str, ...] = ("kernels", "solvers")) -> str:
    """Hash a file with all that it imports, directly or not, from the given subpackages.

    Only relative imports are followed, which is how the package imports itself.
    """
    reached, pending = {path}, [path]
    while pending:
        for file in _imports(pending.pop()) - reached:
            if any(file.is_relative_to(PACKAGE / folder) for folder in folders):
                reached.add(file)
                pending.append(file)
    texts = sorted(_text(file) for file in reached)
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]
