"""The packaging and the layering stay true to the code."""

import ast
import doctest
import re
import subprocess
import sys
import tomllib
from importlib import import_module, util
from pathlib import Path

import yaml

import cdlib_local as cd
from cdlib_local._code.origin import PACKAGE
from cdlib_local._moved import MOVED
from cdlib_local.solvers import registry

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LAYERS = [
    {"graph", "results", "kernels"},
    {"solvers", "metrics", "io"},
    {"analysis", "datasets", "generators"},
    {"experiments", "viz"},
    {"cli"},
]


def test_environment_lists_the_dependencies_of_the_package():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = {entry.replace("python-igraph", "igraph") for entry in conda + pip["pip"]}
    python = "python" + PROJECT["requires-python"]
    everywhere = [entry for entry in PROJECT["dependencies"] if ";" not in entry]
    assert listed == {*everywhere, python, "pip", "--editable ."}


def test_one_version_everywhere():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert cd.__version__ == PROJECT["version"] == citation["version"]


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, cdlib_local; print(*{'numpy', 'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def imports():
    """Each module with each name that it imports, both as paths within the package."""
    for path in PACKAGE.rglob("*.py"):
        here = path.relative_to(PACKAGE).with_suffix("").parts
        package = ".".join(["cdlib_local", *here[:-1]])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = util.resolve_name("." * node.level + (node.module or ""), package)
                yield from ((here, (*module.split(".")[1:], name.name)) for name in node.names)


def test_imports_point_one_way():
    layer = {name: rank for rank, names in enumerate(LAYERS) for name in names}
    assert [(a, b) for a, b in imports() if layer.get(b[0], 0) > layer.get(a[0], 9)] == []


def test_the_core_knows_no_paper_and_no_paper_another():
    strays = [(a, b) for a, b in imports() if b[1:2] == ("papers",) and a[:3] != b[:3]]
    assert {a for a, _ in strays} == {("experiments", "egos")}


def test_no_folder_is_crowded():
    folders = {path.parent for path in PACKAGE.rglob("__init__.py")}
    assert [folder for folder in folders if len(list(folder.glob("*.py"))) > 13] == []


def test_moved_modules_keep_their_old_names():
    from cdlib_local.experiments.scoreboard import Scoreboard
    from cdlib_local.io.datasets import load

    assert load is cd.datasets.load and Scoreboard.__name__ == "Scoreboard"
    assert all(import_module(old) is import_module(new) for old, new in MOVED.items())


def test_the_example_of_detect():
    assert doctest.testmod(registry) == (0, 2)


def test_type_checkers_see_every_export():
    source = (PACKAGE / "__init__.py").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^    from \S+ import \w+ as (\w+)$", source, re.M)) == cd.__all__
