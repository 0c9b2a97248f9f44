"""A user's function in a study: from a notebook or a file, edited, and not taken at its word."""

import functools
import importlib
import sys
import time

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from studies import study

import cdlib_local as cd
from cdlib_local.experiments import Method, read_runs
from cdlib_local.solvers._spec import solver

each_place = pytest.mark.parametrize("jobs", [1, 2])
# Each defines `groups()`, which returns K.
SOURCES_OF_K = [
    "def groups(): return K",
    "LIMIT = K\ndef groups(): return LIMIT",
    "settings = {'k': [K]}\ndef groups(): return settings['k'][0]",
    "def groups(k=K): return k",
    "groups = (lambda k: lambda: k)(K)",
    "import functools\n@functools.cache\ndef groups(): return K",
    "import functools\ngroups = functools.partial(max, 0, K)",
    "import dataclasses\n@dataclasses.dataclass\nclass A:\n    k: int = K\n"
    "    def __call__(self): return self.k\ngroups = A()",
    "import enum\nclass A(enum.Enum):\n    k = K\ndef groups(): return A.k.value",
    "import pandas\ntable = pandas.DataFrame({'k': [K], 's': ['a']})\n"
    "def groups(): return table.k[0]",
    "import networkx\ng = networkx.path_graph(K)\ndef groups(): return len(g)",
    "import numba\nLIMIT = K\n@numba.njit\ndef groups(): return LIMIT",
    "import logging, re\nlog, word = logging.getLogger('x'), re.compile('a' * K)\n"
    "def groups(): log.debug('hello'); return len(word.pattern)",
]
METHOD = "def mine(graph, seed): return [v % groups() for v in graph.nodes]\n"


@pytest.fixture
def cell(monkeypatch):
    """Runs a notebook's cell, and returns the notebook's names."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    shell = InteractiveShell()

    def run(source):
        shell.run_cell(source).raise_error()
        return shell.user_ns

    return run


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    yield lambda name, text: (tmp_path / f"{name}.py").write_text(text + "\n#" * len(text))
    for path in tmp_path.glob("*.py"):
        sys.modules.pop(path.stem, None)


@pytest.fixture
def found(tmp_path):
    """The number of communities that a function gets, and the runs stored by then."""

    def run(function, jobs):
        row = study(methods=function, store=tmp_path / "runs", jobs=jobs).iloc[0]
        return row.error or row.n_communities, len(read_runs(tmp_path / "runs"))

    return run


@each_place
@pytest.mark.parametrize("source", SOURCES_OF_K)
def test_a_cell_counts_with_all_that_it_reaches(cell, found, source, jobs):
    mine = cell(METHOD)["mine"]
    for k, stored in [(2, 1), (3, 2), (2, 2)]:
        cell(source.replace("K", str(k)))
        assert found(mine, jobs) == (k, stored)


def test_comments_docstrings_and_layout_in_a_cell_repeat_nothing(cell, found):
    plain = "import numpy as np\ndef mine(graph, seed): return np.arange(12) % (2 if seed else 3)"
    tidy = 'def mine(graph, seed: int):\n    "Doc."\n    return np.arange(12) % ('
    tidy += "\n2 # c\nif seed\nelse 3)"
    assert [found(cell(source)["mine"], 2) for source in (plain, tidy)] == [(3, 1), (3, 1)]


@each_place
@pytest.mark.parametrize(
    "use",
    [
        "import helper\ndef groups(): return helper.groups()",
        "def groups():\n    from helper import groups\n    return groups()",
        "import helper, threading\nlock = threading.Lock()\n"
        "def groups():\n    with lock: return helper.groups()",
    ],
)
def test_a_reloaded_file_gives_the_new_result(write, found, use, jobs):
    write("method", f"{use}\n{METHOD}")
    for k, stored in [(2, 1), (13, 2)]:
        write("helper", f"def groups(): return {k}")
        importlib.reload(importlib.import_module("helper"))
        assert found(importlib.import_module("method").mine, jobs) == (min(k, 12), stored)


@each_place
def test_code_loaded_before_its_file_changed_is_filed_as_what_it_is(write, found, jobs):
    write("method", f"def groups(): return 4\n{METHOD}")
    module = importlib.import_module("method")
    write("method", f"def groups(): return 5 + 0\n{METHOD}")
    assert found(module.mine, jobs) == (4, 1)
    assert found(importlib.reload(module).mine, jobs) == (5, 2)
    write("renamed", f"# A comment.\ndef groups(): return 5 + 0\n{METHOD}")
    assert found(importlib.import_module("renamed").mine, jobs) == (5, 2)


def test_a_worker_refuses_a_file_that_is_not_what_the_study_loaded(write, found):
    write("late", "def groups(): return 4")
    write("method", f"def groups():\n    import late\n    return late.groups()\n{METHOD}")
    module = importlib.import_module("method")
    importlib.import_module("late")
    write("late", "def groups(): return 5 + 0")
    error, stored = found(module.mine, 2)
    assert "reload it" in error and stored == 0
    importlib.reload(sys.modules["late"])
    assert found(module.mine, 2) == (5, 1)


@pytest.mark.parametrize(
    "form",
    [
        lambda labels: labels,
        lambda labels: dict(enumerate(f"group {label}" for label in labels)),
        lambda labels: pd.Series(labels)[::-1],
        lambda labels: (set(np.flatnonzero(labels == c).tolist()) for c in range(3)),
        lambda labels: cd.Partition(tuple(range(12)), labels, 0.99, "boast", {"resolution": 0.0}),
        lambda labels: cd.Front(tuple(range(12)), [labels], [[-9, 0]], [0.99], "boast"),
    ],
)
def test_the_study_times_and_scores_any_form_of_partition(form):
    def mine(graph):
        time.sleep(0.02)
        return form(np.arange(12) // 4)

    row = study(methods=mine).iloc[0]
    groups = [range(first, first + 4) for first in (0, 4, 8)]
    assert row.modularity == pytest.approx(nx.community.modularity(nx.cycle_graph(12), groups))
    assert row.seconds >= 0.02 and row.history[-1][:2] == (row.seconds, row.modularity)


def test_q_is_at_the_methods_resolution():
    method = Method(lambda graph, resolution: [0] * 12, resolution=0.25)
    assert study(methods=method).modularity.item() == pytest.approx(0.75)


@each_place
def test_a_namesake_of_our_solver_is_itself(jobs):
    @solver("Mine")
    def leiden(run):
        run.offer(np.arange(12) % 2)

    @functools.wraps(cd.solvers.leiden)
    def wrapped(graph, **_):
        return [0] * 12

    runs = study(methods=[leiden, wrapped, "leiden"], jobs=jobs)
    assert runs.modularity.tolist() == pytest.approx([-0.5, 0, 5 / 12], abs=0.03)
    assert runs.method.is_unique and runs.method[2] == "leiden"


def test_a_cache_does_not_outlive_an_edit(cell, found):
    mine = cell(f"import functools\n@functools.cache\ndef groups(): return K\n{METHOD}")["mine"]
    for k, stored in [(2, 1), (3, 2)]:
        cell(f"K = {k}")
        assert found(mine, 1) == (k, stored)


def test_numbas_disk_cache_does_not_outlive_an_edit(write, found):
    jitted = "import numba\n@numba.njit(cache=True)\ndef "
    write("method", f"from inner import k\n{jitted}groups(): return k()\n{METHOD}")
    for k, stored in [(2, 1), (12, 2)]:
        write("inner", f"{jitted}k(): return {k}")
        sys.modules.pop("inner", None), sys.modules.pop("method", None)
        module = importlib.import_module("method")
        module.groups()
        assert found(module.mine, 1) == (k, stored)


def test_a_helper_chosen_by_name_counts_and_a_look_at_a_graph_does_not(cell, found):
    cell("import networkx\ng = networkx.path_graph(1)")
    mine = cell(f"def groups(): return len(g) + globals()['v' + str(1)]()\n{METHOD}")["mine"]
    for source, expected in [
        ("def v1(): return 1", (2, 1)),
        ("def v1(): return 2", (3, 2)),
        ("g.edges", (3, 2)),
    ]:
        cell(source)
        assert found(mine, 1) == expected
