"""The packaging, the layering and the manual stay true to the code."""

import doctest
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

import cdlib_local as cd
from cdlib_local._sources import PACKAGE, _imports
from cdlib_local.solvers import registry

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LAYERS = [
    {"graph", "results", "kernels"},
    {"solvers", "metrics", "io"},
    {"experiments", "viz"},
    {"cli"},
]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def test_environment_lists_the_dependencies_of_the_package():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = {entry.replace("python-igraph", "igraph") for entry in conda + pip["pip"]}
    python = "python" + PROJECT["requires-python"]
    assert listed == {*PROJECT["dependencies"], python, "pip", "--editable ."}


def test_one_version_everywhere():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert cd.__version__ == PROJECT["version"] == citation["version"]


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, cdlib_local; print(*{'numpy', 'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_imports_point_one_way():
    def layer(path):
        name = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        return next((i for i, names in enumerate(LAYERS) if name in names), None)

    files = [path for path in PACKAGE.rglob("*.py") if layer(path) is not None]
    assert [(a, b) for a in files for b in _imports(a) if (layer(b) or 0) > layer(a)] == []


def test_the_example_of_detect():
    assert doctest.testmod(registry) == (0, 2)


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.stem)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    """A page's examples run in order, in a folder with the small files that they name."""
    from matplotlib import pyplot

    monkeypatch.chdir(tmp_path)
    Path("edges.csv").write_text("source,target\na,b\nb,c\na,c\nc,d\nd,e\ne,f\nd,f\n")
    names = {"cd": cd}
    for example in examples(page):
        exec(compile(example, str(page), "exec"), names)
    pyplot.close("all")
    assert names["cd"] is cd


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links_of_a_page_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_type_checkers_see_every_export():
    source = (PACKAGE / "__init__.py").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^    from \S+ import \w+ as (\w+)$", source, re.M)) == cd.__all__
