"""Keep the imports of earlier releases working, by giving a moved module its old name too."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_FOLDERS = {
    ("io", ""): "datasets generators",
    ("io", "datasets."): "dataset",
    ("experiments", "experiments.running."): "cluster method plan pool runs store study",
    ("experiments", "experiments.reporting."): "cells display records report rules scoreboard",
}
MOVED = {
    f"{__package__}.{old}.{name}": f"{__package__}.{new}{name}"
    for (old, new), names in _FOLDERS.items()
    for name in names.split()
}


class OldNames:
    """An entry for `sys.meta_path`."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
